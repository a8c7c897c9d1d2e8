"""The data rows of a grid, and what is known about their columns."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from gradcp_io.reader.bulk import STAMP, Block
from gradcp_io.reader.cells import (
    UNSAVED,
    Kind,
    fold,
    is_datum,
    kind_of,
    quote,
    quote_apart,
    suggestion,
)
from gradcp_io.reader.grid import Grid, IntArray, Row, cell_at, spread

BLOCK_ROWS = 2**17

_TIME_NAMES = {
    "year": r"(iso|mmwr|epi) ?year|years?|yr|yyyy|jahr|annee|ano|anno|jaar",
    "month": r"month|mon?|mm|monat|mois|mes|mese|maand",
    "quarter": r"quarter|qtr|quartal|trimestre",
    "week": r"((iso|mmwr|epi) ?)?week( n(o|umber))?|wk|(kalender)?woche|kw|semaine|semana",
    "day": r"day|dd|dy|tag|jour|dia",
    "hour": r"hour|hr|hh|stunde|heure|hora",
    "minute": r"minute|minuto",
    "date": r"(.* )?(date|datum|fecha|datetime|timestamp)( .*)?",
    "time": r"t|time|zeit|temps|tiempo|(time )?period|periode|nth (day|week|month)|decimal year",
}
_ZEROS = str.maketrans("123456789", "000000000")


class UnknownColumnError(ValueError):
    """No column has this name or position."""

    column: str | int


def time_role(name: str) -> str | None:
    """The part of a time that a column with this name would hold."""
    words = re.sub(r"\(.*\)|\[.*\]|[\W_]", " ", fold(name))
    words = " ".join(words.split())
    return next((role for role, names in _TIME_NAMES.items() if re.fullmatch(names, words)), None)


def commonest_kind(cells: Iterable[str]) -> Kind:
    counts: Counter[Kind] = Counter()
    for cell, count in Counter(cells).items():
        counts[kind_of(cell)] += count
    counts[Kind.MISSING] = 0
    return max(Kind, key=counts.__getitem__)


@dataclass
class Table:
    """Rows are counted from 0 within the table."""

    grid: Grid
    index: IntArray  # the grid's number of each row
    kinds: list[Kind]
    header: Row  # one name a column, empty where there is none
    other_headers: list[Row]  # units, codes and descriptions, by which a column is also known
    key: int = 0  # the column that tells data from other rows, normally the time
    code: float | None = None  # a code for "missing" that stands by itself below the data
    selected: bool = False  # whether rows of other series have been taken out
    notes: list[str] = field(default_factory=list)  # to be issued as warnings
    common_mark: str | None = field(default=None, init=False)  # decimal; "" if no column shows it
    _last_call: Any = field(default=None, init=False)
    _last_result: Any = field(default=None, init=False)

    def __len__(self) -> int:
        return len(self.index)

    @cached_property
    def head(self) -> list[Row]:
        return [self.grid.rows[i] for i in self.index[:1000].tolist()]

    @cached_property
    def _sample(self) -> list[Row]:
        return [self.grid.rows[i] for i in self.index[spread(len(self))].tolist()]

    def sample(self, column: int) -> list[str]:
        return [cell_at(row, column) for row in self._sample]

    def cell(self, row: int, column: int) -> str:
        return cell_at(self.grid.rows[self.index[row]], column)

    def blocks(self) -> Iterator[tuple[slice, IntArray]]:
        """Stretches of the table, each with the grid's numbers of its rows."""
        for start in range(0, len(self), BLOCK_ROWS):
            yield slice(start, start + BLOCK_ROWS), self.index[start : start + BLOCK_ROWS]

    def in_bulk(self, method: Callable[..., Any], *arguments: Any) -> Any:
        """What a method of `Block` gives for all rows, or None if it declines any of them."""
        # The times are asked for twice in a row: to choose the rows, and to label them.
        if self._last_call != (method, arguments):
            self._last_call, self._last_result = (method, arguments), None
            whole: Any = None
            for place, rows in self.blocks():
                block = self.grid.block(rows)
                part = method(block, *arguments) if block else None
                if part is None:
                    return None
                whole = np.empty(len(self), part.dtype) if whole is None else whole
                whole[place] = part
            self._last_result = whole
        return self._last_result

    def fixed_stamps(self, column: int) -> Any:
        """The fields of the times, if all are written in one form of a fixed width."""
        stamps = self.in_bulk(Block.stamps, column, self.cell(0, column))
        return None if stamps is None else stamps.view(STAMP)

    def typed(self, column: int, kinds: str) -> pd.Series | None:
        """The column as the file stores it, if its type is of one of these kinds of NumPy's."""
        values = self.grid.typed(self.index, column)
        return values if values is not None and values.dtype.kind in kinds else None

    def cells(self, column: int) -> list[str]:
        return [cell for _, rows in self.blocks() for cell in self.grid.cells(rows, column)]

    def distinct(self, column: int, *, shapes: bool = False) -> tuple[IntArray, list[str]]:
        """The distinct cells, and which is in each row. With `shapes`, all digits count as one."""
        codes = np.empty(len(self), np.int32)
        seen: dict[str, tuple[int, str]] = {}
        for block, rows in self.blocks():
            local, unique = pd.factorize(np.array(self.grid.cells(rows, column), dtype=object))
            found = [
                seen.setdefault(cell.translate(_ZEROS) if shapes else cell, (len(seen), cell))[0]
                for cell in unique
            ]
            codes[block] = np.array(found)[local]
        return codes, [cell for _, cell in seen.values()]

    def take(self, keep: Any) -> "Table":
        """The table of these rows, whose columns may be of other kinds than the whole's."""
        table = replace(self, index=self.index[keep], selected=True)
        table.kinds = [commonest_kind(table.sample(j)) for j in range(len(self.kinds))]
        table.find_sparse_columns()
        return table

    def find_sparse_columns(self) -> None:
        """The sample can miss every value of a column. Only so many are searched."""
        if len(self._sample) < len(self):
            for column in self.columns_of(Kind.MISSING)[:100]:
                if self.header[column] or column < 20:
                    self.kinds[column] = commonest_kind(self.distinct(column, shapes=True)[1][:200])

    def line(self, row: Any) -> str:
        """Where a row is in the file, as in "line 7"."""
        return f"{self.grid.unit} {self.grid.lines[self.index[row]]}"

    def name(self, column: int) -> str:
        return self.header[column] or f"column {column}"

    def role(self, column: int) -> str | None:
        return time_role(self.header[column])

    def columns_of(self, *kinds: Kind) -> list[int]:
        return [column for column, kind in enumerate(self.kinds) if kind in kinds]

    def listing(self, columns: list[int] | range) -> str:
        names = quote_apart([self.header[j] for j in columns])
        shown = [
            f"{j} {name}" if self.header[j] else f"{j} (starts with {quote(self.cell(0, j))})"
            for j, name in zip(columns, names, strict=False)
        ]
        return ", ".join(shown) + (", ..." if len(columns) > 20 else "")

    def named(self, name: str) -> list[int]:
        """The columns of this name."""
        everything = range(len(self.kinds))
        for names in (self.header, *self.other_headers):
            matches = [j for j in everything if cell_at(names, j) == name.strip()]
            matches = matches or [j for j in everything if fold(cell_at(names, j)) == fold(name)]
            if matches:
                return matches
        return []

    def locate(self, column: str | int, option: str) -> int:
        """The position of a column given by name or position."""
        everything = range(len(self.kinds))
        matches = self.named(column) if isinstance(column, str) else []
        if len(matches) == 1:
            return matches[0]
        if matches:
            raise ValueError(
                f"Several columns are called {column!r}: {self.listing(matches)}. "
                f"Choose one with {option}=POSITION."
            )
        if str(column).strip().isdecimal() and int(column) in everything:
            return int(column)
        hint = " If the names look wrong, pass encoding=NAME." * self.grid.guessed_encoding
        hint += suggestion(str(column), self.header) if len(everything) > 20 else ""
        how = 'where={"NAME": "VALUE"}' if option == "where" else f"{option}=NAME"
        error = UnknownColumnError(
            f"There is no column {column!r}. Choose from {self.listing(everything)} "
            f"with {how} or a position from 0.{hint}"
        )
        error.column = column
        raise error

    def check_widths(self, *, short_last_row: bool = False) -> None:
        """Refuse rows whose cells may have slipped into a neighbour's column."""
        if self.grid.separator is None:
            return
        width = len(self.kinds)
        needed = max(self.columns_of(Kind.NUMBER, Kind.DATE), default=0) + 1
        for _, rows in self.blocks():
            block = self.grid.block(rows)
            widths = block.widths() if block else None
            if widths is None:
                widths = np.array([len(self.grid.rows[i]) for i in rows.tolist()])
            full = rows[np.argmax(widths >= needed)]
            for i in rows[(widths > width) | ((widths > 1) & (widths < needed))]:
                row = self.grid.rows[i]
                if len(row) > width:
                    slipped = any(map(is_datum, filter(None, row[needed:])))
                else:
                    allowed = short_last_row and i == self.index[-1]
                    slipped = not (allowed or (i != full and self.grid.stops_early(i, full)))
                if slipped:
                    raise ValueError(
                        f"Line {self.grid.lines[i]} has {len(row)} cells where the table has "
                        f"{width} columns: {quote(self.grid.show(i))}. Correct or delete that line."
                    )

    def check_formulas(self, columns: Iterable[int]) -> None:
        """Refuse formulas whose value the workbook does not hold."""
        for column in columns if self.grid.separator is None else ():
            cells = self.cells(column)
            if UNSAVED in cells:
                raise ValueError(
                    f"{quote(self.name(column))} has a formula with no saved value in "
                    f"{cells.count(UNSAVED)} of its rows, first on "
                    f"{self.line(cells.index(UNSAVED))}. Open the workbook in a spreadsheet "
                    "program and save it, which stores the values."
                )

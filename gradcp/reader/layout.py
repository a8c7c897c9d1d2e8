"""Find the table among a file's rows: where its data start and end, and what its columns are."""

import re
from collections import Counter
from dataclasses import dataclass, field

from gradcp.reader.cells import Kind, fold, is_datum, kind_of, quote
from gradcp.reader.files import Grid, Row, spread, strip_comment_mark

_TIME_NAMES = {
    "year": r"years?|yr|yyyy|jahr|annee|ano|anno|jaar",
    "month": r"month|mon?|mm|monat|mois|mes|mese|maand",
    "quarter": r"quarter|qtr|quartal|trimestre",
    "day": r"day|dd|dy|tag|jour|dia",
    "hour": r"hour|hr|hh|stunde|heure|hora",
    "minute": r"minute|minuto",
    "date": r"(.* )?(date|datum|fecha|datetime|timestamp)( .*)?",
    "time": r"t|time|zeit|temps|tiempo|period|periode|time period|week|decimal year",
}
_SUMMARY = re.compile(r"(grand )?(totals?|sum|summe|gesamt|mean|average|median|count):?")


class UnknownColumnError(ValueError):
    """No column has this name or position."""

    column: str | int


def time_role(name: str) -> str | None:
    """The part of a time that a column with this name would hold."""
    words = re.sub(r"\(.*\)|\[.*\]|[\W_]", " ", fold(name))
    words = " ".join(words.split())
    return next((role for role, names in _TIME_NAMES.items() if re.fullmatch(names, words)), None)


@dataclass
class Table:
    """The data rows of a file, and what is known about their columns."""

    grid: Grid
    rows: list[Row]
    lines: list[int]
    kinds: list[Kind]
    header: Row  # one name a column, empty where there is none
    other_headers: list[Row]  # units, codes and descriptions, by which a column is also known
    blank_lines: list[int]  # empty rows that may stand for a missing observation
    notes: list[str] = field(default_factory=list)  # to be issued as warnings

    def cells(self, column: int) -> list[str]:
        return [_cell(row, column) for row in self.rows]

    def sample(self, column: int) -> list[str]:
        return [_cell(row, column) for row in spread(self.rows)]

    def name(self, column: int) -> str:
        return self.header[column] or f"column {column}"

    def role(self, column: int) -> str | None:
        return time_role(self.header[column])

    def columns_of(self, *kinds: Kind) -> list[int]:
        return [column for column, kind in enumerate(self.kinds) if kind in kinds]

    def listing(self, columns: list[int] | range) -> str:
        shown = [
            f"{j} {quote(self.header[j])}"
            if self.header[j]
            else f"{j} (starts with {quote(_cell(self.rows[0], j))})"
            for j in columns[:20]
        ]
        return ", ".join(shown) + (", ..." if len(columns) > 20 else "")

    def locate(self, column: str | int, option: str) -> int:
        """The position of a column given by name or position."""
        everything = range(len(self.kinds))
        if isinstance(column, str):
            for names in (self.header, *self.other_headers):
                matches = [j for j in everything if _cell(names, j) == column.strip()]
                matches = matches or [
                    j for j in everything if fold(_cell(names, j)) == fold(column)
                ]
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
        error = UnknownColumnError(
            f"There is no column {column!r}. Choose from {self.listing(everything)} "
            f"with {option}=NAME or a position from 0.{hint}"
        )
        error.column = column
        raise error

    def check_widths(self, *, short_last_row: bool = False) -> None:
        """Refuse rows whose cells may have slipped into a neighbour's column."""
        if self.grid.separator is None:
            return
        width = len(self.kinds)
        needed = max(self.columns_of(Kind.NUMBER, Kind.DATE)) + 1
        for row, line in zip(self.rows, self.lines, strict=True):
            if len(row) > width:
                slipped = any(map(is_datum, row[needed:]))
            else:
                slipped = 1 < len(row) < needed and not (short_last_row and row is self.rows[-1])
            if slipped:
                raise ValueError(
                    f"Line {line} has {len(row)} cells where the table has {width} columns: "
                    f"{_show(row, self.grid)}. Correct or delete that line."
                )


def find_table(grid: Grid) -> Table:
    """Separate the data from what stands above and below. Everything in between is data."""
    kinds = _column_kinds(grid)
    shape = _Shape(kinds)
    filled = [i for i, row in enumerate(grid.rows) if "".join(row).strip()]
    content = [i for i in filled if not shape.is_comment(grid.rows[i], grid.separator)]
    first = next((k for k, i in enumerate(content) if shape.is_data(grid.rows[i])), None)
    if first is None:
        raise ValueError("No rows of data were found. The file needs a column of numbers.")
    last = next(k for k in reversed(range(len(content))) if shape.is_data(grid.rows[content[k]]))
    while first > 0 and shape.is_damaged_data(grid.rows[content[first - 1]]):
        first -= 1
    while last + 1 < len(content) and shape.is_damaged_data(grid.rows[content[last + 1]]):
        last += 1
    if first < last and _numbers_its_columns(grid.rows[content[first]]):
        first += 1

    body = content[first : last + 1]
    _refuse_sideways(grid.rows[body[0]], grid.lines[body[0]])
    header, other_headers = _find_header(grid, body[0], kinds)
    if grid.separator != " ":
        kinds += [Kind.MISSING] * (len(header) - len(kinds))
    blank = set(range(body[0], body[-1])).difference(filled)
    table = Table(
        grid,
        rows=[grid.rows[i] for i in body],
        lines=[grid.lines[i] for i in body],
        kinds=kinds,
        header=tuple(_cell(header, j) for j in range(len(kinds))),
        other_headers=other_headers,
        blank_lines=[grid.lines[i] for i in blank if len(kinds) == 1 or len(grid.rows[i]) > 1],
    )
    # The sample can miss every value of a sparse column.
    for column in table.columns_of(Kind.MISSING):
        kinds[column] = _commonest_kind(list(set(table.cells(column)))[:200])

    for outside in (content[:first][::-1], content[last + 1 :]):
        doubtful = [i for i in outside[:1] if shape.might_be_data(grid.rows[i])]
        doubtful += [i for i in outside[1:1000] if shape.is_garbled_data(grid.rows[i])]
        table.notes += [
            f"Line {grid.lines[i]} is not read as data: {_show(grid.rows[i], grid)}. "
            "Correct it if it is an observation."
            for i in doubtful[:1]
        ]
    return table


class _Shape:
    """Tells data rows from the others by their key: the date, or else the first number."""

    def __init__(self, kinds: list[Kind]) -> None:
        self.kinds = kinds
        self.key = kinds.index(Kind.DATE if Kind.DATE in kinds else Kind.NUMBER)
        self.values = [j for j, kind in enumerate(kinds) if kind is Kind.NUMBER and j != self.key]

    def _has_key(self, row: Row) -> bool:
        return kind_of(_cell(row, self.key)) is self.kinds[self.key]

    def _has_value(self, row: Row) -> bool:
        return any(kind_of(_cell(row, j)) is Kind.NUMBER for j in self.values)

    def _is_summary(self, row: Row) -> bool:
        labels = (_cell(row, j) for j in {0, self.key})
        dated = self.kinds[self.key] is Kind.DATE and self._has_key(row)
        return not dated and any(_SUMMARY.fullmatch(fold(label)) for label in labels)

    def is_comment(self, row: Row, separator: str | None) -> bool:
        if strip_comment_mark(row[0]) is None:
            return False
        # A label such as "#12" may stand in front of real data.
        return separator == " " or self.kinds[0] is not Kind.TEXT or not self.is_data(row)

    def is_data(self, row: Row) -> bool:
        complete = self._has_key(row) and (not self.values or self._has_value(row))
        return complete and not self._is_summary(row)

    def is_damaged_data(self, row: Row) -> bool:
        """Whether a row next to the data belongs to them, so that its fault gets reported."""
        if self._is_summary(row) or _numbers_its_columns(row):
            return False
        if self._has_key(row):
            return len(row) > 1 or self.kinds[self.key] is Kind.DATE
        key = kind_of(_cell(row, self.key))
        return key is not Kind.TEXT and self._has_value(row)

    def is_garbled_data(self, row: Row) -> bool:
        key = kind_of(_cell(row, self.key))
        return key in (Kind.NUMBER, Kind.GARBLED) and self._has_value(row)

    def might_be_data(self, row: Row) -> bool:
        key = _cell(row, self.key)
        if time_role(key) or (_numbers_its_columns(row) and not row[0]):
            return False
        if kind_of(key) in (Kind.NUMBER, Kind.GARBLED) or self._has_value(row):
            return True
        return not self.values and any(map(is_datum, key.split()))


def _cell(row: Row, column: int) -> str:
    if column >= len(row):
        return ""
    cell = row[column]
    return cell.strip() if type(cell) is str else cell  # stripping would unmark a stored number


def _show(row: Row, grid: Grid) -> str:
    return quote((grid.separator or ",").join(row))


def _commonest_kind(cells: list[str]) -> Kind:
    counts = Counter(map(kind_of, cells))
    counts[Kind.MISSING] = 0
    return max(Kind, key=counts.__getitem__)


def _column_kinds(grid: Grid) -> list[Kind]:
    rows = [row for row in spread(grid.rows) if any(map(is_datum, row))]
    rows = [row for row in rows if strip_comment_mark(row[0]) is None] or rows
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda size: (widths[size], size), default=0)
    if grid.separator is None:
        width = max(widths, default=0)  # a sheet stores no empty cells at the end of a row
    else:
        rows = [row for row in rows if len(row) == width]
    kinds = [_commonest_kind([_cell(row, j) for row in rows]) for j in range(width)]
    if Kind.NUMBER not in kinds and Kind.DATE not in kinds:
        row = [row for row in grid.rows if "".join(row).strip()][-1:]
        ending = f" The last line is {_show(row[0], grid)}." if row else ""
        raise ValueError(f"No rows of data were found. The file needs a column of numbers.{ending}")
    return kinds


def _numbers_its_columns(row: Row) -> bool:
    """Whether this is the header that pandas writes for unnamed columns: 0,1,2 or ,0."""
    names = row[1:] if row and not row[0] else row
    return len(row) > 1 and names == tuple(map(str, range(len(names))))


def _refuse_sideways(row: Row, line: int) -> None:
    cells = [cell.strip() for cell in row if cell.strip()][-6:]
    years = [int(cell) for cell in cells if re.fullmatch(r"(1[5-9]|20)\d\d", cell)]
    in_order = len(years) == 6 and years == list(range(years[0], years[0] + 6))
    if in_order or (len(cells) == 6 and all(kind_of(cell) is Kind.DATE for cell in cells)):
        raise ValueError(
            f"The times run along line {line}. Transpose the table, so that each time has a row."
        )


def _find_header(grid: Grid, start: int, kinds: list[Kind]) -> tuple[Row, list[Row]]:
    """The row that best names the columns, and the other rows above the data that could."""
    numeric = [j for j, kind in enumerate(kinds) if kind in (Kind.NUMBER, Kind.GARBLED)]
    candidates: list[Row] = []
    distance = 0
    for i in reversed(range(max(start - 50, 0), start)):
        row = grid.rows[i]
        if not "".join(row).strip():
            if candidates:
                break
            continue
        # Further up, some sentence is bound to have as many words as there are columns.
        distance += 1
        if distance > 2 and strip_comment_mark(row[0]) is not None:
            continue
        if distance > 3 and grid.separator == " ":
            break
        names = _as_names(row, grid.separator)
        if grid.separator is not None and _lacks_row_label(names, kinds, grid.rows[start]):
            names = ("", *names)
        too_few = grid.separator == "," and 1 < len(names) <= max(numeric, default=0)
        if too_few and distance == 1 and any(map(time_role, names)):
            raise ValueError(
                f"Line {grid.lines[i]} names {len(names)} columns, but the rows below have "
                f"{len(kinds)}. Name them all; numbers with commas need quotation marks."
            )
        if grid.separator == " " and len(names) != len(kinds):
            continue
        if any(_cell(names, j) for j in numeric or [0]) and (len(names) > 1 or len(kinds) == 1):
            candidates.append(names)

    def merit(names: Row) -> tuple[bool, bool, int]:
        complete = all(_cell(names, j) for j in numeric)
        return complete, any(map(time_role, names)), sum(map(bool, names))

    if len(kinds) == 1:  # any title would fit, so take the nearest row that is no unit or rule
        words = [n for n in candidates if n[0][0].isalnum() and kind_of(n[0]) is Kind.TEXT]
        return min(words, key=lambda n: any(map(is_datum, n[0].split())), default=()), candidates
    # Among equals the highest row wins: units and descriptions come below the names.
    return max(reversed(candidates), key=merit, default=()), candidates


def _as_names(row: Row, separator: str | None) -> Row:
    comment = strip_comment_mark(row[0])
    names = row if comment is None else (comment, *row[1:])
    if separator == " ":
        return tuple(name.rstrip(",") for name in names if name)
    return tuple(" ".join(name.split()) for name in names)


def _lacks_row_label(names: Row, kinds: list[Kind], first_row: Row) -> bool:
    """Whether the header is one short because the first column labels the rows, as R writes."""
    labelled = kinds[0] is Kind.DATE or first_row[0] == "1"
    short = 0 < len(names) == len(kinds) - 1 and kinds[-1] is not Kind.MISSING
    if not (short and labelled):
        return False
    if len(names) == 1:
        return kinds[0] is Kind.DATE and not time_role(names[0])
    return not (kinds[0] is Kind.DATE and time_role(names[0]))

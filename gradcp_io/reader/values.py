"""Read a column of numbers: settle its decimal mark and catch codes for "missing"."""

import re
from collections.abc import Collection, Sequence
from functools import partial

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gradcp_io.reader.bulk import Block
from gradcp_io.reader.cells import (
    PLAIN_NUMBER,
    Duration,
    Kind,
    Stored,
    fold,
    is_datum,
    is_missing,
    listing,
    quote,
    split_flag,
    split_unit,
    to_number,
)
from gradcp_io.reader.table import Table

FloatArray = NDArray[np.float64]
Mask = NDArray[np.bool_]

_TRUTH = {"true": 1, "false": 0}
_NINES = [float(f"{'9' * whole or 0}.{'9' * part}") for whole in range(10) for part in range(5)]
_CODES = np.array(
    [sign * code for code in _NINES if code >= 0.99 and code != 9 for sign in (1, -1)]
    + [-888, -8888, -777, -7777, -32767, -32768]
)
_FILL_VALUE = 1e20  # climate models write this or more


def read_numbers(
    table: Table,
    column: int,
    decimal: str | None,
    na_values: Sequence[str | float] = (),
    remedy: str = "Correct it, or declare it missing with na_values=TEXT.",
) -> tuple[FloatArray, Mask]:
    """The column as floats, with NaN for what is missing, and the rows that `na_values` made so.

    Any other text is an error.
    """
    words = {word for word in (str(word).strip() for word in na_values) if not is_missing(word)}
    values, declared = plain_numbers(table, column, decimal, words), np.zeros(len(table), bool)
    if values is None:
        values, declared = _read_each(table, column, decimal, words, remedy)
    codes = [to_number(word, ".") or to_number(word, ",") for word in words]
    declared |= np.isin(values, [code for code in codes if code is not None])
    return np.where(declared, np.nan, values) if words else values, declared


def read_categories(
    table: Table, column: int, na_values: Sequence[str | float]
) -> pd.api.extensions.ExtensionArray | None:
    """A column of words as categories, or as truth values. None if it holds any number or date."""
    if table.kinds[column] not in (Kind.TEXT, Kind.GARBLED):
        return None
    table.check_formulas([column])
    codes, cells = table.distinct(column)
    if any(map(is_datum, cells)):
        return None
    # Among words, "none" is a category like any other.
    absent = {cell for cell in cells if is_missing(cell) and fold(cell) != "none"}
    words = pd.Series(cells, dtype=object).mask(lambda s: s.isin({*absent, *map(str, na_values)}))
    truth = words.str.lower().map(_TRUTH)
    found = truth.astype("boolean") if truth.count() == words.count() else words.astype("category")
    return found.array[codes]


def plain_numbers(
    table: Table, column: int, decimal: str | None = None, words: Collection[str] = ()
) -> FloatArray | None:
    """What `_read_each` gives, if the cells are stored numbers, or bare ones, or missing."""
    stored = table.typed(column, "iuf")
    if stored is not None:
        return None if np.isinf(stored).any() else stored.to_numpy(float, copy=True)
    sample = table.sample(column)
    missing = tuple(sorted({"", "NA", "NaN", *filter(is_missing, sample)}))
    digits = [cell for cell in sample if cell not in words and cell not in missing]
    marks = [mark for mark in ",." if any(mark in cell for cell in digits)]
    mark = decimal or "".join(marks[:1])
    values = table.in_bulk(Block.numbers, column, mark, missing)
    if values is None or np.isinf(values).any():
        return None
    if decimal or not mark or _evident_mark(digits) == mark:
        return values
    # All of the sample looks like 1.234. A bare 987 elsewhere would cast doubt on the mark.
    whole = np.flatnonzero((values % 1 == 0) & (np.abs(values) < 1000)).tolist()
    digits += [cell for row in whole if (cell := table.cell(row, column)) not in words]
    return values if _decimal_mark(table, digits) == mark else None


def _read_each(
    table: Table, column: int, decimal: str | None, words: set[str], remedy: str
) -> tuple[FloatArray, Mask]:
    table.check_formulas([column])
    cells = table.cells(column)
    rows = [
        i
        for i, cell in enumerate(cells)
        if cell not in words and (cell[-1:].isdigit() or not is_missing(cell))
    ]
    values = np.full(len(cells), np.nan)
    stored = [i for i in rows if isinstance(cells[i], Stored)]
    values[stored] = [float(cells[i]) for i in stored]
    if any(isinstance(cells[i], Duration) for i in stored):
        table.notes.append(f"The durations in {quote(table.name(column))} are read in seconds.")

    written = [i for i in rows if not isinstance(cells[i], Stored)]
    digits = [cells[i] for i in written]
    if all(text.lower() in _TRUTH for text in digits):
        digits = [str(_TRUTH[text.lower()]) for text in digits]
    plain = all(map(PLAIN_NUMBER.fullmatch, digits))
    halved: list[int] = []
    if not plain:
        digits, halved = _without_flags(table, column, written, digits)
        digits = _without_units(table, column, written, digits)
    mark = decimal or _decimal_mark(table, digits)
    if mark is None:
        row = written[_first_marked(digits) or 0]
        raise ValueError(
            f"{table.line(row).capitalize()}: {quote(cells[row])} in {quote(table.name(column))} "
            'may have decimals or thousands. Name the decimal mark: decimal="." or decimal=",".'
        )
    convert = float if plain and mark == "." else partial(to_number, decimal=mark)
    values[written] = np.array(list(map(convert, digits)), dtype=float)  # None becomes NaN

    unread = np.flatnonzero(~np.isfinite(values[rows]))
    if unread.size:
        row = rows[unread[0]]
        other_mark = to_number(split_unit(cells[row])[0], "," if mark == "." else ".")
        detail = f" with {mark!r} as the decimal mark" if other_mark is not None else ""
        raise ValueError(
            f"{table.line(row).capitalize()}: {quote(cells[row])} in {quote(table.name(column))} "
            f"is not a number{detail}. {remedy}"
        )
    values[halved] /= np.where(values[halved] > 0, 2, 1)
    return values, np.array([cell in words for cell in cells])


def _without_flags(
    table: Table, column: int, rows: list[int], cells: list[str]
) -> tuple[list[str], list[int]]:
    """The bare numbers, and the rows that give only an upper limit."""
    parts = [split_flag(cell) for cell in cells]
    below = [i for i, part in enumerate(parts) if part[0] in ("<", "≤")]
    above = [i for i, part in enumerate(parts) if part[0] in (">", "≥")]
    flagged = [i for i, part in enumerate(parts) if part[2]]
    flags = ", ".join(list(dict.fromkeys(parts[i][2] for i in flagged))[:5])
    for places, what, treatment in (
        (below, "is below a limit", "Half the limit is used, or the limit if it is not positive."),
        (above, "is above a limit", "The limit is used, which understates them."),
        (flagged, f"has a flag ({flags})", "The numbers are kept; see what the flags mean."),
    ):
        if places:
            table.notes.append(
                f"{quote(table.name(column))} {what} in {len(places)} of its rows, first "
                f"{quote(cells[places[0]])} on {table.line(rows[places[0]])}. {treatment}"
            )
    breaks = [table.cell(rows[i], table.key) for i in flagged if re.match(r"\W?b", parts[i][2])]
    if breaks:
        table.notes.append(
            f"{quote(table.name(column))} has the flag b at {listing(breaks)}. At Eurostat it "
            "marks a break in the series, so a change there may be one of definition or method."
        )
    return [part[1] for part in parts], [rows[i] for i in below]


def check_codes(table: Table, name: str, values: FloatArray, per_row: int) -> None:
    """Refuse a value such as -999 that stands apart from the data, and note one among them."""
    low, high = np.nanmin(values), np.nanmax(values)
    suspect = np.isin(values, _CODES[(low <= _CODES) & (high >= _CODES)])
    suspect |= values == (table.code or np.nan)
    if max(-low, high) >= _FILL_VALUE and np.any(np.abs(values) < _FILL_VALUE**0.5):
        suspect |= np.abs(values) >= _FILL_VALUE
    others = values[~suspect & ~np.isnan(values)]
    for code in np.unique(values[suspect])[:50]:
        places = np.flatnonzero(values == code)
        found = f"{quote(name)} holds {code:.10g} in {len(places)} of its rows, first on "
        found += f"{table.line(places[0] // per_row)}, which looks like a code for a missing value."
        if code == table.code or _stands_apart(code, len(places), others):
            raise ValueError(
                f"{found} Pass na_values={code:.10g} if it is one, or na_values=[] if it is data."
            )
        if code <= -99.9 or (code == -99 and len(places) > max(2, np.sum(others == -98) * 3)):
            table.notes.append(f"{found} It is kept; pass na_values={code:.10g} if it is one.")


def _stands_apart(code: float, count: int, others: FloatArray) -> bool:
    if not others.size:
        return abs(code) >= 99
    low, high = others.min(), others.max()
    gap = max(low - code, code - high)
    if gap <= 0:
        return False
    if abs(code) < 99:  # 0.99 and 9.99 are also common prices
        return bool(code < 0 and (gap > high - low or (low >= 0 and count > 1)))
    return bool(gap > (high - low) / 2 or code < 0 <= low or count > 2)


def _without_units(table: Table, column: int, rows: list[int], cells: list[str]) -> list[str]:
    pairs = [split_unit(cell) for cell in cells]
    first_with: dict[str, int] = {}
    for place, (digits, unit) in enumerate(pairs):
        if unit not in first_with and re.fullmatch(r"[-+.,\d ]*[1-9][.,\d ]*", digits):
            first_with[unit] = place
    # Tables often print a currency sign on the first row alone, but 5% and 0.05 do not mix.
    if "%" not in first_with:
        first_with.pop("", None)
    if len(first_with) > 1:
        one, other = list(first_with.values())[:2]
        raise ValueError(
            f"{quote(table.name(column))} mixes units: {quote(cells[one])} on "
            f"{table.line(rows[one])} and {quote(cells[other])} on "
            f"{table.line(rows[other])}. Write all its values in one unit."
        )
    return [digits for digits, _ in pairs]


def _evident_mark(digits: Sequence[str]) -> str | None:
    """The decimal mark that most cells need, among those that only one mark can read."""
    balance = votes = 0
    for text in digits:
        if "." in text or "," in text:
            vote = (to_number(text, ".") is not None) - (to_number(text, ",") is not None)
            balance, votes = balance + vote, votes + abs(vote)
            if votes > 100:
                break
    return None if not votes else "." if balance >= 0 else ","


def _first_marked(digits: list[str]) -> int | None:
    marked = (i for i, text in enumerate(digits) if "." in text or "," in text)
    return next((i for i in marked if to_number(digits[i], ".") is not None), None)


def _decimal_mark(table: Table, digits: list[str]) -> str | None:
    """The decimal mark of these cells, or None if it is in doubt."""
    mark = _evident_mark(digits)
    if mark or _first_marked(digits) is None:
        return mark or "."
    # Every number with a mark looks like 1,234 or 1.234, so the other columns must tell.
    if table.common_mark is None:  # found once, since thousands of columns may ask
        neighbours = [cell for j in table.columns_of(Kind.NUMBER) for cell in table.sample(j)]
        written = [split_unit(cell)[0] for cell in neighbours if not isinstance(cell, Stored)]
        table.common_mark = _evident_mark(written) or ""
    hundreds = any(re.fullmatch(r"-?\d{3}", text) for text in digits)
    doubt = hundreds or table.grid.separator == ";" or any("," in text for text in digits)
    return table.common_mark or (None if doubt else ".")

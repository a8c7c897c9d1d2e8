"""Find the columns that hold the times, and read them as an index."""

import datetime
import re
from collections.abc import Callable, Sequence
from typing import NoReturn, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from gradcp.reader.cells import (
    Date,
    Kind,
    fold,
    is_missing,
    month_number,
    quote,
    split_clock,
    to_clock,
    to_date,
)
from gradcp.reader.layout import Table
from gradcp.reader.values import FloatArray, read_numbers

IntArray = NDArray[np.int64]
T = TypeVar("T")

_REMEDY = "Correct or delete that line, or choose the times with time=NAME (time=False for none)."
# YYYYMM, then optionally the day, hour, minute and second.
_COMPACT = re.compile(
    r"(1\d{3}|2[01]\d\d)(0[1-9]|1[0-2])(?:(0[1-9]|[12]\d|3[01])(?:([01]\d|2[0-4])([0-5]\d){0,2})?)?"
)


def find_time_columns(table: Table) -> list[int]:
    """A date and perhaps its clock; or a year and its finer parts; or a number; or nothing."""
    numeric = table.columns_of(Kind.NUMBER)
    compact = [j for j in numeric if len(numeric) > 1 and _is_compact(table, j, shortest=8)]
    dates = sorted(table.columns_of(Kind.DATE) + compact)
    # A constant date is that of the export, unless the rows are times within that day.
    clocks = table.columns_of(Kind.CLOCK)[:1]
    dates = [j for j in dates if _varies(table, j)] or (dates if clocks else [])
    if dates:
        date = next((j for j in dates if table.role(j)), dates[0])
        if any(":" in cell and cell[-8:] != "00:00:00" for cell in table.sample(date)):
            return [date]
        if not _repeats(table, [date]):
            return [date]
        hours = [j for j in numeric if table.role(j) == "hour"]
        return [date, *(clocks or hours[:1])]

    if len(numeric) == 1 and table.role(numeric[0]) and _is_regular(_leading(table, numeric[0])):
        return numeric  # times that have lost their values are not values themselves
    if len(numeric) + len(table.columns_of(Kind.GARBLED)) > 1 and numeric:
        years = [j for j in numeric if table.role(j) == "year"]
        named = [j for j in numeric if table.role(j) == "date"]
        named += [j for j in numeric if table.role(j) and _is_ordered(_leading(table, j))]
        first = next((j for j in numeric if _varies(table, j)), numeric[0])
        unnamed = [j for j in dict.fromkeys([first, *numeric[:2]]) if _looks_like_years(table, j)]
        if years or (unnamed and not named):
            return _with_finer_parts(table, (years or unnamed)[0])
        if named:
            return named[:1]
        if _is_compact(table, first, shortest=6):
            return [first]

    for column in table.columns_of(Kind.GARBLED, Kind.TEXT, Kind.CLOCK):
        example = table.sample(column)[0]
        if table.role(column) and re.search(r"\d", example):
            _refuse(table, 0, example, "a known form of date")
    if len(numeric) > 1 and not table.columns_of(Kind.GARBLED):
        return [j for j in numeric[:1] if _counts_rows(table, j)]
    return []


def note_doubtful_order(table: Table, time_columns: list[int], value_columns: list[int]) -> None:
    """Say so when the series may come out backwards."""
    if time_columns:
        name = table.name(time_columns[0])
        if re.search(r"(?<![a-z])(bp|b2k|ago|age|before|bce?)(?![a-z])", fold(name)):
            table.notes.append(
                f"{quote(name)} seems to count backwards, but its smallest value is taken as the "
                "oldest. If that is wrong, give the times a minus sign and another name."
            )
        return
    for j, kind in enumerate(table.kinds):
        steps = np.diff(_leading(table, j)) if kind is Kind.NUMBER else np.zeros(0)
        ordered = steps.size > 5 and (np.all(steps > 0) or np.all(steps < 0))
        if j not in value_columns and (kind is Kind.GARBLED or table.role(j) or ordered):
            table.notes.append(
                f"{quote(table.name(j))} is not read as times, so the first row is taken as the "
                "oldest. Choose the times with time=NAME, or confirm this with time=False."
            )
            return


def read_times(
    table: Table, columns: list[int], *, dayfirst: bool | None, decimal: str | None
) -> pd.Index:
    """One label for each row of the table."""
    first = columns[0]
    name = ", ".join(table.header[j] for j in columns if table.header[j]) or None
    cells = table.cells(first)
    month_dot_year = all(re.fullmatch(r"\d\d\.\d{4}", cell) for cell in table.sample(first))
    if (
        table.kinds[first] is not Kind.NUMBER
        or _is_compact(table, first, shortest=6)
        or (month_dot_year and table.role(first) in ("date", "month"))
    ):
        return _from_dates(table, cells, columns[1:], dayfirst).rename(name)

    numbers = read_numbers(table, first, decimal, remedy=_REMEDY)
    _require(table, cells, ~np.isnan(numbers), "a time")
    if len(columns) > 1:
        _require(table, cells, (numbers % 1 == 0) & (numbers > 0) & (numbers < 1e4), "a year")
        return _from_parts(table, numbers.astype(np.int64), columns[1:]).rename(name)
    return _from_numbers(table, first, numbers).rename(name)


def month_starts(years: ArrayLike, months: ArrayLike) -> NDArray[np.datetime64]:
    return ((np.asarray(years) - 1970) * 12 + np.asarray(months) - 1).astype("datetime64[M]")


def _leading(table: Table, column: int) -> FloatArray:
    """The first numbers of a column, roughly read: enough to recognise times by."""
    cells = [row[column].replace(",", ".") for row in table.rows[:1000] if len(row) > column]
    numbers = pd.to_numeric(pd.Series(cells, dtype=object), errors="coerce").dropna()
    return numbers[np.isfinite(numbers)].to_numpy(dtype=float)


def _varies(table: Table, column: int) -> bool:
    return len(table.rows) == 1 or len(set(table.sample(column))) > 1


def _repeats(table: Table, columns: list[int]) -> bool:
    """Whether these columns leave so many rows alike that a finer part of the time is due."""
    rows = table.rows[:1000]
    distinct = {tuple(row[j].strip() for j in columns if j < len(row)) for row in rows}
    return len(distinct) < 0.7 * len(rows)


def _is_ordered(numbers: FloatArray) -> bool:
    steps = np.diff(numbers)
    steps = steps[steps != 0]
    return steps.size > 0 and abs(np.sign(steps).mean()) >= 0.8


def _is_regular(numbers: FloatArray) -> bool:
    steps = np.diff(numbers)
    steps = steps[steps != 0]
    return steps.size > 0 and np.mean(abs(steps - np.median(steps)) < abs(steps) / 4) >= 0.75


def _looks_like_years(table: Table, column: int) -> bool:
    numbers = _leading(table, column)
    if not numbers.size or not 1000 <= np.median(numbers) <= 2200:
        return False
    if np.ptp(numbers) == 0:  # a single year, if months follow; otherwise a station's number
        months = _leading(table, column + 1)
        return bool(months.size and np.isin(months, range(1, 13)).all() and _is_ordered(months))
    # A smooth series of measurements could pass for decimal years, but it would have a name.
    plausible = np.all(numbers % 1 == 0) or not table.header[column]
    return bool(plausible) and _is_regular(numbers)


def _counts_rows(table: Table, column: int) -> bool:
    numbers = _leading(table, column)
    return (
        numbers.size > 2 and np.mean(np.abs(np.diff(numbers)) == 1) > 0.9 and _is_regular(numbers)
    )


def _is_compact(table: Table, column: int, *, shortest: int) -> bool:
    cells = table.sample(column)
    hits = [cell for cell in cells if len(cell) >= shortest and _COMPACT.fullmatch(cell)]
    # Some counts and Unix times spell a date by chance; real dates keep to one length and nearly
    # all do so.
    alike = len(hits) > 0 and len(set(map(len, hits))) == 1
    return alike and len(hits) >= max(0.9 * len(cells) - 1, len(cells) / 2 + 0.5)


def _with_finer_parts(table: Table, year: int) -> list[int]:
    columns = [year]
    everything = range(len(table.kinds))
    for roles, largest in (("month quarter", 12), ("day", 31), ("hour", 24), ("minute", 59)):
        if not _repeats(table, columns):
            break
        found = [j for j in everything if table.role(j) in roles.split()]
        if largest == 12:
            found += [j for j in table.columns_of(Kind.TEXT) if _period(table.sample(j)[0])]
        following = max(columns) + 1
        if following in everything and (largest == 12 or not table.header[following]):
            numbers = _leading(table, following)
            if numbers.size and np.isin(numbers, range(largest + 1)).mean() > 0.9:
                found.append(following)
        if not found:
            break
        columns.append(found[0])
    return columns


def _refuse(table: Table, row: int, cell: str, expected: str) -> NoReturn:
    problem = " has no time" if is_missing(cell) else f": {quote(cell)} is not {expected}"
    raise ValueError(f"Line {table.lines[row]}{problem}. {_REMEDY}")


def _require(table: Table, cells: Sequence[str], valid: NDArray[np.bool_], expected: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        _refuse(table, row, cells[row], expected)


def _parse_each(
    table: Table, cells: Sequence[str], parse: Callable[[str], T | None], expected: str
) -> IntArray:
    """Parse each distinct cell once: a long file has few distinct days and clock times."""
    codes, distinct = pd.factorize(np.array(cells, dtype=object))
    parsed = [parse(cell) for cell in distinct]
    _require(table, cells, np.array([item is not None for item in parsed])[codes], expected)
    return np.array(parsed, dtype=np.int64)[codes]


def _split_stamp(cell: str) -> tuple[str, str]:
    if cell.isdecimal() and len(cell) in (10, 12, 14):
        return cell[:8], f"{cell[8:10]}:{cell[10:12] or '00'}:{cell[12:] or '00'}"
    return split_clock(cell)


def _date(text: str) -> Date | None:
    if text.isdecimal() and len(text) in (6, 8):
        return Date(int(text[:4]), int(text[4:6]), int(text[6:] or 1))
    return to_date(text)


def _clock(text: str) -> tuple[int, int] | None:
    return to_clock(f"{text}:00" if text.isdecimal() else text)


def _period(text: str) -> int | None:
    """The month that a cell names, or the first month of the quarter that it names."""
    quarter = re.fullmatch(r"q0?([1-4])", fold(text))
    return 3 * int(quarter[1]) - 2 if quarter else month_number(text)


def _from_dates(table: Table, cells: list[str], more: list[int], dayfirst: bool | None) -> pd.Index:
    if len(more) > 1:
        raise ValueError("A date can be followed by one more column of times only: its clock.")
    stamps = [_split_stamp(cell) for cell in cells]
    dates = [date for date, _ in stamps]
    clocks = table.cells(more[0]) if more else [clock for _, clock in stamps]
    year, month, day, swappable, short = _parse_each(table, dates, _date, "a date").T
    if swappable.any() and not _day_comes_first(
        table, dates, swappable * day, swappable * month, dayfirst
    ):
        month, day = np.where(swappable, day, month), np.where(swappable, month, day)
    if short.any():
        this_year = datetime.date.today().year
        year = np.where(short, this_year - (this_year - year) % 100, year)
        row = int(np.argmax(short))
        table.notes.append(
            f"The years have two digits: {quote(dates[row])} is read as {year[row]}-"
            f"{month[row]:02}-{day[row]:02}. Write them with four if that is wrong."
        )
    days = _calendar(table, dates, year, month, day)
    elapsed, zone = _parse_each(table, clocks, _clock, "a time of day").T
    # Daily data keep their local dates; finer data need UTC to stay in order when clocks change.
    shifts = np.ptp(zone) > 0 and np.ptp(elapsed) > 0
    index = pd.DatetimeIndex(days + (elapsed - zone * shifts).astype("timedelta64[us]"))
    return index.tz_localize("UTC") if shifts else index


def _day_comes_first(
    table: Table, dates: list[str], first: IntArray, second: IntArray, dayfirst: bool | None
) -> bool:
    if dayfirst is not None:
        return dayfirst
    if first.max() > 12 or second.max() > 12:
        return bool(np.sum(first > 12) >= np.sum(second > 12))
    row = int(np.argmax(first != second))
    if first[row] == second[row] or "." in dates[row]:  # nobody writes month.day.year
        return True
    raise ValueError(
        f"Line {table.lines[row]}: in {quote(dates[row])} the day or the month may come first, "
        "and no other date tells. Pass dayfirst=True or dayfirst=False."
    )


def _calendar(
    table: Table, cells: Sequence[str], year: IntArray, month: IntArray, day: IntArray
) -> NDArray[np.datetime64]:
    months = month_starts(year, month)
    days = months + (day - 1).astype("timedelta64[D]")
    exists = (year > 0) & (month >= 1) & (month <= 12) & (days.astype(months.dtype) == months)
    _require(table, cells, exists, "a possible date")
    return days.astype("datetime64[us]")


def _from_parts(table: Table, year: IntArray, columns: list[int]) -> pd.Index:
    if len(columns) > 4:
        raise ValueError("The times can have five parts at most: year, month, day, hour, minute.")
    cells = table.cells(columns[0])
    month = _parse_each(table, cells, _period, "a month or a quarter")
    role = table.role(columns[0])
    only_four = role != "month" and len(columns) == 1 and month.max() == 4 and np.ptp(year) > 0
    if (role == "quarter" or only_four) and all(map(str.isdecimal, cells)):
        month = 3 * month - 2

    parts = [np.ones_like(year), np.zeros_like(year), np.zeros_like(year)]
    limits = (("a day", 31), ("an hour", 24), ("a minute", 59))
    for place, column in enumerate(columns[1:]):
        expected, largest = limits[place]
        allowed = {f"{n:0{width}}": n for n in range(largest + 1) for width in (1, 2)}
        parts[place] = _parse_each(table, table.cells(column), allowed.get, expected)
    day, hour, minute = parts
    if len(columns) > 1:
        cells = [f"{y}-{m}-{d}" for y, m, d in zip(year, month, day, strict=True)]
    days = _calendar(table, cells, year, month, day)
    return pd.DatetimeIndex(days + (60 * hour + minute).astype("timedelta64[m]"))


def _from_numbers(table: Table, column: int, numbers: FloatArray) -> pd.Index:
    """Years and counts stay numbers; a column called "date" may count days or seconds."""
    counts = (
        ("days since 1899-12-30, as in a spreadsheet", 1e4, 8e4, 86400, -25569),
        ("seconds since 1970 (UTC)", 1e8, 5e9, 1, 0),
        ("milliseconds since 1970 (UTC)", 1e11, 5e12, 1e-3, 0),
    )
    for meaning, low, high, seconds, shift in counts:
        if table.role(column) == "date" and low <= numbers.min() and numbers.max() <= high:
            table.notes.append(f"The numbers in {quote(table.name(column))} are read as {meaning}.")
            milliseconds = np.round((numbers + shift) * seconds * 1e3).astype(np.int64)
            return pd.DatetimeIndex(milliseconds.astype("datetime64[ms]")).as_unit("us")
    whole = np.all(numbers % 1 == 0) and np.abs(numbers).max() < 2**63
    return pd.Index(numbers.astype(np.int64) if whole else numbers)

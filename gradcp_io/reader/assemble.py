"""Join the chosen columns of a file and its times into a series, oldest first."""

import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pandas as pd

from gradcp.extensions.warnings.diagnostics import DataWarning
from gradcp.inputs import checks
from gradcp.inputs.time_labels import format_label
from gradcp_io.reader.cells import quote
from gradcp_io.reader.columns import (
    Columns,
    Covariate,
    as_list,
    locate,
    month_columns,
    value_columns,
)
from gradcp_io.reader.dates import month_starts, read_times
from gradcp_io.reader.files import Request, Source, read_bytes, read_grid
from gradcp_io.reader.grid import MAX_ROWS, Grid, check_limit
from gradcp_io.reader.layout import find_table
from gradcp_io.reader.selection import refuse_stacked, select
from gradcp_io.reader.sideways import find_sideways_table
from gradcp_io.reader.table import Table
from gradcp_io.reader.timeline import find_time_columns, note_doubtful_order
from gradcp_io.reader.values import check_codes, read_categories, read_numbers


@dataclass(frozen=True, eq=False)
class Timed:
    """A file's table and its times, before any values are read."""

    grid: Grid
    table: Table
    time_columns: list[int]
    labels: list[int]  # the columns by which `where` chose the rows
    index: pd.Index  # the time of each row, in the file's order

    @property
    def notes(self) -> tuple[str, ...]:
        """The warnings so far."""
        return (*self.grid.notes, *self.table.notes)


def read_series(
    path: Source,
    column: Columns | None = None,
    *,
    time: Columns | Literal[False] | None = None,
    dayfirst: bool | None = None,
    decimal: Literal[".", ","] | None = None,
    na_values: str | float | Sequence[str | float] | None = None,
    repeated: Literal["raise", "first", "last", "mean"] = "raise",
    sheet: str | int | None = None,
    encoding: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> pd.Series | pd.DataFrame:
    """Read a time series from a text file, workbook or Parquet file, as its publisher ships it.

    The separator, header, decimal mark and times are found from the content. Where the file
    leaves one of them open, the error names the option that settles it.

    Parameters
    ----------
    path : str, path-like or open file
        A local file or a stream, which may be compressed or zipped.
    column : str, int or list of them, optional
        The values, by name (in any case) or by position from 0. It can be left out if there
        is one column of numbers besides the times, or a row a year with twelve month columns.
    time : str, int, list of them or False, optional
        The column of times; or several, as ``[date, clock]``, ``[year, week]`` or ``[year, month,
        day, hour, minute]`` as far as needed. ``False`` takes the rows as they stand.
    dayfirst : bool, optional
        Whether 01/02/2024 is in February (``True``) or in January (``False``).
    decimal : {".", ","}, optional
        The decimal mark. The other one then separates thousands.
    na_values : str, float or list of them, optional
        Further words or codes for a missing value. Without it, a value such as -999 that stands
        apart from the rest is refused; an empty list declares that all numbers are data.
    repeated : {"raise", "first", "last", "mean"}
        What to do with rows that have the same time: refuse them, keep the first or the last
        in the file, or average them.
    sheet : str or int, optional
        The sheet of a workbook or the file in a zip archive, by name or by position from 0.
    encoding : str, optional
        The encoding of a text file that is neither Unicode nor Windows-1252.
    where : dict, optional
        Keep the rows that have these values in these columns, as in ``{"Entity": "France"}``.
        Unless a column has that name, ``"table"`` chooses one of several tables (from 1), and
        ``"frequency"`` the rows by ``"year"``, ``"quarter"``, ``"month"`` or ``"day"``.

    Returns
    -------
    pandas.Series or pandas.DataFrame
        Floats, oldest first; a DataFrame if `column` is a list. Dates, weeks, months and
        quarters give a ``DatetimeIndex``, stored durations a ``TimedeltaIndex``, years and other
        numbers a numeric index, and no times a ``RangeIndex``. Missing values are trimmed at
        either end and stay as NaN inside.

    Raises
    ------
    ValueError
        If the file is ambiguous or malformed. The message gives the line and the remedy.
    OSError
        If the file cannot be opened.
    ImportError
        If xls or Parquet needs a package that is not installed.

    Warns
    -----
    DataWarning
        If the reading rests on an assumption worth checking, or if a line that might be an
        observation is left out.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> lines = ["Rates", "Datum;Kurs", "17.01.2024;1,25", "16.01.2024;.", "15.01.2024;1,5"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rates.csv")
    ...     _ = path.write_text("\\n".join(lines))
    ...     rates = read_series(path)
    >>> rates
    Datum
    2024-01-15    1.50
    2024-01-16     NaN
    2024-01-17    1.25
    Name: Kurs, dtype: float64
    """
    timed = find_rows(
        path, column, time=time, dayfirst=dayfirst, decimal=decimal, repeated=repeated,
        sheet=sheet, encoding=encoding, where=where,
    )  # fmt: skip
    table, time_columns, index = timed.table, timed.time_columns, timed.index
    months = month_columns(table, time_columns, index) if column is None else []
    table.check_widths(short_last_row=bool(months))
    columns = months or value_columns(table, column, time_columns, timed.labels)
    if time_columns:
        note_disorder(table, index)
    if months:
        name = Path(path).stem if isinstance(path, str | os.PathLike) else "value"
        codes = _codes(na_values)
        values, declared = np.stack([read_numbers(table, j, decimal, codes) for j in months], -1)
        starts = month_starts(index.to_numpy()[:, None], np.arange(1, 13)).ravel()
        timed = replace(timed, index=pd.DatetimeIndex(starts.astype("datetime64[us]")))
        found, names, declared = [values.ravel()], [name], declared.ravel() > 0
    else:
        found, declared = read_columns(table, columns, as_list(column), decimal, na_values)
        names = [table.name(j) for j in columns]
    for name, values in zip(names, found, strict=True):
        if pd.isna(values).all():
            raise ValueError(f"{quote(name)} holds no numbers. Choose another with column=NAME.")
        check_values(table, name, values, na_values, per_row=len(months) or 1)

    frame = join(timed, found, declared, repeated).set_axis(names, axis=1)
    if time is not False:
        note_doubtful_order(table, time_columns, columns + timed.labels)
    for note in timed.notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    return frame.iloc[:, 0] if column is None or isinstance(column, str | Integral) else frame


def find_rows(
    path: Source,
    column: Columns | None,
    *,
    time: Columns | Literal[False] | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    repeated: str = "raise",
    sheet: str | int | None = None,
    encoding: str | None = None,
    where: Mapping[str, Any] | None = None,
) -> Timed:
    """Find the table, keep the rows that are asked for, and read their times."""
    if dayfirst is not None:
        checks.flag("dayfirst", dayfirst)
    checks.choice("decimal", decimal, (None, ".", ","))
    checks.choice("repeated", repeated, ("raise", "first", "last", "mean"))
    where = {} if where is None else where
    if not isinstance(where, Mapping) or not all(map(pd.api.types.is_scalar, where.values())):
        raise TypeError(f"where must be a dict with one value for each column; got {where!r}.")
    if not isinstance(path, str | os.PathLike) and hasattr(path, "encoding"):
        encoding = "utf-8"  # a stream of text is decoded already
    grid = read_grid(read_bytes(path), Request(encoding, sheet, comma=decimal == ","))
    table, where = find_sideways_table(grid, where) or (find_table(grid), where)
    table = select(table, where, as_list(column), may_repeat=repeated != "raise")

    if time is None:
        time_columns = [0] if table.grid is not grid else find_time_columns(table)
    else:
        time_columns = [] if time is False else locate(table, time, "time")
    if time_columns:
        index = read_times(table, time_columns, dayfirst=dayfirst, decimal=decimal)
        if repeated == "raise":
            _refuse_repeats(table, index, time_columns)
    else:
        index = _positions(table)
    labels = [j for name in where for j in table.named(str(name))]
    return Timed(grid, table, time_columns, labels, index)


def read_columns(
    table: Table, columns: list[int], asked: list[Any], decimal: str | None, na_values: Any
) -> tuple[list[Any], Any]:
    """The values of each column, and the rows in which `na_values` made one missing."""
    found, declared, codes = [], np.zeros(len(table), bool), _codes(na_values)
    for j, name in zip(columns, asked, strict=True):
        values = read_categories(table, j, codes) if isinstance(name, Covariate) else None
        if values is None:
            values, missing = read_numbers(table, j, decimal, codes)
            declared |= missing
        found.append(values)
    return found, declared


def check_values(table: Table, name: str, values: Any, na_values: Any, per_row: int = 1) -> None:
    """Look for undeclared codes for "missing", unless an empty `na_values` says there are none."""
    if values.dtype.kind == "f" and (na_values is None or _codes(na_values)):
        check_codes(table, name, values, per_row)


def join(timed: Timed, found: list[Any], declared: Any, repeated: str) -> pd.DataFrame:
    """The columns on their times, oldest first, without empty rows at either end."""
    frame = pd.DataFrame(dict(enumerate(found)), timed.index, copy=False)
    frame = _trim(_oldest_first(frame, repeated))
    _note_trimmed(timed.table, timed.index[declared], frame.index, dated=bool(timed.time_columns))
    if timed.time_columns:
        return frame
    return frame.reindex(range(frame.index[0], frame.index[-1] + 1)).reset_index(drop=True)


def _codes(na_values: Any) -> list[Any]:
    return [] if na_values is None else as_list(na_values)


def _positions(table: Table) -> pd.Index:
    """Row numbers for a table without times, which count empty rows as missing observations."""
    grid, first = table.grid, table.index[0]
    steps = np.ones(len(table), np.int32)
    if not table.selected:
        lines = grid.lines[first : table.index[-1] + 1]
        after = np.flatnonzero(np.diff(lines) > 1) + first + 1
        empty = [grid.empty_above(i, bare=len(table.kinds) == 1) for i in after.tolist()]
        np.add.at(steps, np.searchsorted(table.index, after), np.array(empty, dtype=int))
    check_limit(int(steps.sum()), MAX_ROWS, "With the empty ones, the table has {} rows")
    return pd.RangeIndex(len(table)) if steps.max() == 1 else pd.Index(steps.cumsum() - 1)


def _refuse_repeats(table: Table, index: pd.Index, time_columns: list[int]) -> None:
    if _rises(index) or index.is_unique:
        return
    refuse_stacked(table, index, time_columns)
    again = index.duplicated()
    second = int(np.argmax(again))
    first = int(np.argmax(index == index[second]))
    time = quote(" ".join(table.cell(second, j) for j in time_columns))
    found = (
        f"Times are repeated in {again.sum()} of {len(index)} rows: {time} is on "
        f"{table.line(first)} and again on {table.line(second)}."
    )
    if len(index) > 3 and index[::2].equals(index[1::2]) and not again[::2].any():
        raise ValueError(
            f"{found} The rows seem to alternate between two quantities. "
            "Save the rows of one of them to a file of their own."
        )
    if first == 0 and second > 2 and again[second:].all():
        raise ValueError(
            f'{found} A second table seems to start there. Read the first with repeated="first".'
        )
    raise ValueError(
        f"{found} If these rows measure the same thing, keep one value for each time with "
        'repeated="first" (or last, or mean). If other columns hold the rest of the time, name '
        "them all with time=NAMES."
    )


def _rises(index: pd.Index) -> bool:
    return bool((index[1:] > index[:-1]).all())


def note_disorder(table: Table, index: pd.Index) -> None:
    if _rises(index):
        return
    fresh = np.flatnonzero(~index.duplicated())
    rising = index[fresh[1:]] > index[fresh[:-1]]
    if rising.any() and not rising.all():
        odd = np.argmax(rising != (rising.mean() >= 0.5)) + 1
        table.notes.append(
            f"The times are out of order, first at {table.line(fresh[odd])}. "
            "The rows have been sorted; check that the times are right."
        )


def _oldest_first(frame: pd.DataFrame, repeated: str) -> pd.DataFrame:
    if _rises(frame.index):
        return frame
    if repeated == "mean":
        if any(kind == "category" for kind in frame.dtypes):
            raise ValueError('Categories have no mean. Pass repeated="first" (or last).')
        return frame.groupby(level=0).mean()
    if repeated != "raise":
        frame = frame[~frame.index.duplicated(repeated)]
    return frame.sort_index()


def _note_trimmed(table: Table, declared: pd.Index, kept: pd.Index, *, dated: bool) -> None:
    """Say what `na_values` took from either end: it may have been the whole stable span."""
    for count, side, verb, edge in (
        ((declared < kept[0]).sum(), "start", "starts", kept[0]),
        ((declared > kept[-1]).sum(), "end", "ends", kept[-1]),
    ):
        if count:
            place = f", so the series {verb} at {format_label(edge, kept)}" if dated else ""
            rows = f"{count} rows" if count > 1 else "1 row"
            table.notes.append(
                f"At the {side}, na_values leaves out {rows}{place}. "
                "Check that no observations are among them."
            )


def _trim(frame: pd.DataFrame) -> pd.DataFrame:
    present = frame.notna().to_numpy().any(axis=1)
    if not present.any():
        raise ValueError("Every row that is kept for a repeated time has a missing value.")
    return frame.iloc[present.argmax() : len(present) - present[::-1].argmax()]

"""Load the command's data, cut them to the span asked for, and transform them."""

import argparse
import io
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd

import gradcp
from gradcp import datasets
from gradcp.inputs.time_labels import TimeAxis, format_label, rows_within
from gradcp_io.cli.arguments import parse_where
from gradcp_io.reader.columns import Covariate
from gradcp_io.reader.each import Each, read_each
from gradcp_io.reader.files import Source, read_bytes
from gradcp_io.reader.table import UnknownColumnError

_READER_OPTIONS = ("time", "dayfirst", "decimal", "na_values", "repeated", "sheet", "encoding")
_Read = TypeVar("_Read")


def load(options: argparse.Namespace) -> pd.DataFrame:
    """The value columns, and after them one for each name left in `options.covariates`."""
    if options.covariates and not options.column:
        raise ValueError(
            "--covariates needs --column, to say which of the file's columns they explain."
        )
    given = _reader_options(options)
    if _is_data_set(options, given):
        return _data_set(options.file)

    def read(source: Source) -> pd.DataFrame:
        if options.covariates:
            given["column"] = [*options.column, *map(Covariate, options.covariates)]
        return pd.DataFrame(gradcp.read_series(source, **given))

    return _read_file(options, read)


def load_each(options: argparse.Namespace) -> Each:
    """The columns that are named, or else all, as series of their own."""
    given = _reader_options(options)
    if _is_data_set(options, given):
        data = _data_set(options.file)
        return Each(data, faults={}, covariates=None)
    return _read_file(
        options, lambda source: read_each(source, covariates=options.covariates or [], **given)
    )


def _reader_options(options: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(options, name) for name in ("column", *_READER_OPTIONS)}
    given = {name: value for name, value in given.items() if value is not None}
    if options.where:
        given["where"] = parse_where(options.where)
    if given.get("na_values") == ["none"]:
        given["na_values"] = []
    return given


def _is_data_set(options: argparse.Namespace, given: dict[str, Any]) -> bool:
    if options.file not in datasets.NAMES or Path(options.file).is_file():
        return False
    if given or options.covariates:
        raise ValueError(
            f"{options.file} is a data set of one column. Leave out --column, --where, "
            "--covariates and the flags for reading a file."
        )
    return True


def _data_set(name: str) -> pd.DataFrame:
    series = datasets.load(name)
    return series.to_frame(series.name or name)


def _read_file(options: argparse.Namespace, read: Callable[[Source], _Read]) -> _Read:
    """Read it, and again whenever a name that is unknown can be split at its commas."""
    content = _piped_content(options.file)
    while True:
        try:
            return read(options.file if content is None else io.BytesIO(content))
        except UnknownColumnError as error:
            if not _split_at_commas(options, str(error.column)):
                raise


def _piped_content(file: str) -> bytes | None:
    """All that a pipe holds, since it can be read only once; None for an ordinary file."""
    if file == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise ValueError("Nothing is piped to standard input. Try: gradcp - < data.csv")
        return read_bytes(sys.stdin.buffer)
    if not Path(file).expanduser().exists():
        raise ValueError(
            f"There is no file {file!r}. Give the path of a local file, or one of the data sets "
            f"{', '.join(datasets.NAMES)}."
        )
    return read_bytes(file) if Path(file).is_fifo() else None


def _split_at_commas(options: argparse.Namespace, name: str) -> bool:
    """Replace "a,b" in its flag by two names, now that no column is called that, if possible."""
    lists = [getattr(options, flag) or [] for flag in ("column", "covariates", "time")]
    names = next((names for names in lists if name in names), None)
    if names is None or "," not in name:
        return False
    place = names.index(name)
    names[place : place + 1] = [part for part in name.split(",") if part.strip()]
    return True


def select(data: pd.DataFrame, start: str | None, end: str | None) -> pd.DataFrame:
    """The rows from `start` to `end`, both included, without missing values at either end."""
    axis = TimeAxis.of(data.index)
    first = 0 if start is None else _rows_within(axis, "--start", start)[0]
    stop = len(data) if end is None else _rows_within(axis, "--end", end)[1]
    present = first + np.flatnonzero(data.iloc[first:stop].notna().any(axis=1))
    if not present.size:
        raise ValueError(
            f"--start and --end leave no data. The series runs from {axis.text(0)} to "
            f"{axis.text(-1)}."
        )
    return data.iloc[present[0] : present[-1] + 1]


def last_label(labels: pd.Index, flag: str, text: str) -> Any:
    """The last label that lies in or before the time, which is written as for ``--end``."""
    axis = TimeAxis.of(labels)
    _, stop = _rows_within(axis, flag, text)
    if not stop:
        raise ValueError(f"{flag} lies before the first time, {axis.text(0)}.")
    return labels[stop - 1]


def _rows_within(axis: TimeAxis, flag: str, text: str) -> tuple[int, int]:
    try:
        return rows_within(axis, text)
    except ValueError:
        forms = "a number"
        if axis.dated:
            forms = "a time such as 1950, 1950Q2, 1950-03 or 1950-03-31"
        elif isinstance(axis.times, pd.TimedeltaIndex):
            forms = "a duration such as 36h or 2days"
        raise ValueError(
            f"{flag} must be {forms}, as the series starts at {axis.text(0)}; got {text!r}."
        ) from None


def transform(data: pd.DataFrame, name: str, missing: str, width: int) -> pd.DataFrame:
    """The changes from row to row. The columns after the first `width` are covariates."""
    incomplete = data.isna().any(axis=1)
    if incomplete.any():
        first = format_label(incomplete.idxmax(), data.index)
        found = f"Values are missing in {incomplete.sum()} of {len(data)} rows, first at {first}."
        if missing != "drop":
            raise ValueError(f"{found} Fill them, or pass --missing drop.")
        message = f"{found} The change after each gap is taken from the last value before it."
        warnings.warn(message, gradcp.DataWarning, stacklevel=1)
    words = (data.dtypes == "category").to_numpy()  # they have no differences, and stay as they are
    levels = data.loc[~incomplete, ~words].astype(float)
    if len(levels) < 2:
        raise ValueError(f"--transform needs several complete rows; there are {len(levels)}.")
    logged = np.zeros(levels.shape[1], dtype=bool)
    if name == "log-returns":
        # An indicator that shifts the logarithm of the level moves the return by its difference.
        logged = ~levels.isin([0, 1]).all().to_numpy() | (np.arange(levels.shape[1]) < width)
        _require_positive(levels.loc[:, logged], named=data.shape[1] > 1)
        levels.loc[:, logged] = np.log(levels.loc[:, logged])
    changes = levels.diff().reindex(data.index).loc[levels.index[1] :]
    prefixes = np.where(logged, "log return of ", "change in ")
    changes.columns = [f"{prefix}{column}" for prefix, column in zip(prefixes, levels, strict=True)]
    return pd.concat([changes, data.loc[changes.index, words]], axis=1)


def _require_positive(levels: pd.DataFrame, named: bool) -> None:
    rows, columns = np.nonzero(levels.to_numpy() <= 0)
    if len(rows):
        row, j = rows[0], columns[0]
        subject = f"column {levels.columns[j]!r}" if named else "the series"
        raise ValueError(
            f"log-returns needs positive values, but {subject} has {levels.iat[row, j]:g} at "
            f"{format_label(levels.index[row], levels.index)}. Use --transform diff."
        )


def describe_input(
    options: argparse.Namespace, data: pd.DataFrame, columns: list[str], used: pd.Index
) -> dict[str, Any]:
    """What was analysed, as the JSON gives it. `used` holds the labels of the rows that were."""
    return {
        "source": options.file,
        "columns": columns,
        "time": data.index.name,
        "start": format_label(used[0], used),
        "end": format_label(used[-1], used),
        "observations": len(used),
        "dropped": len(data) - len(used),
        "transform": options.transform,
    }

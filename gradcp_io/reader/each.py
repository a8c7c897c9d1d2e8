"""Read every column of a file as a series of its own, so that a bad one spoils no other."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from gradcp.extensions.warnings.diagnostics import DataWarning
from gradcp_io.reader import assemble
from gradcp_io.reader.cells import quote
from gradcp_io.reader.columns import Covariate, every_column, month_columns, value_columns
from gradcp_io.reader.files import Source
from gradcp_io.reader.grid import Grid
from gradcp_io.reader.table import Table
from gradcp_io.reader.timeline import note_doubtful_order

_MOST_IN_BULK = 100  # columns; for more, it is quicker to read cell by cell


class Each(NamedTuple):
    """The series of a file, on their common times."""

    values: pd.DataFrame  # a column that could not be read is empty; names may repeat
    faults: dict[int, str]  # why it could not, by its position in `values`
    covariates: pd.DataFrame | None


def read_each(
    path: Source,
    column: Sequence[str] | None = None,
    covariates: Sequence[str] = (),
    na_values: Any = None,
    **options: Any,
) -> Each:
    """The named columns, or else all but the times and the covariates. See `read_series`."""
    timed = assemble.find_rows(path, column, **options)
    table, time_columns = timed.table, timed.time_columns
    table.check_widths(short_last_row=bool(month_columns(table, time_columns, timed.index)))
    named = [*(column or ()), *covariates]
    located = value_columns(table, named, time_columns, timed.labels) if named else []
    columns, explaining = located[: len(column or ())], located[len(column or ()) :]
    taken = time_columns + timed.labels + explaining
    columns = columns or every_column(table, taken, timed=bool(time_columns))
    if time_columns:
        assemble.note_disorder(table, timed.index)

    if len(columns) > _MOST_IN_BULK and table.grid.separator is not None:
        table = _split_once(table)
    found, faults, declared = [], {}, np.zeros(len(table), bool)
    asked = [*columns, *map(Covariate, covariates)]
    for place, (j, name) in enumerate(zip(columns + explaining, asked, strict=True)):
        try:
            values, missing = _read_one(table, j, name, options.get("decimal"), na_values)
            declared |= missing
        except ValueError as error:
            if isinstance(name, Covariate):  # every series needs it
                raise
            values, faults[place] = np.full(len(table), np.nan), str(error)
        found.append(values)
    if len(faults) == len(columns):
        raise ValueError(f"No column can be read. {faults[0]}")

    frame = assemble.join(timed, found, declared, options.get("repeated", "raise"))
    frame.columns = [table.name(j) for j in columns + explaining]
    if options.get("time") is not False:
        read = [j for place, j in enumerate(columns + explaining) if place not in faults]
        note_doubtful_order(table, time_columns, read + timed.labels)
    for note in timed.notes:
        warnings.warn(note, DataWarning, stacklevel=2)
    width = len(columns)
    return Each(frame.iloc[:, :width], faults, frame.iloc[:, width:] if explaining else None)


def _split_once(table: Table) -> Table:
    """The same table of text, held as cells. In bulk, each column would parse every line again."""
    grid = Grid(list(table.grid.rows), table.grid.lines)
    grid.separator = table.grid.separator
    return replace(table, grid=grid)  # it shares the list of notes


def _read_one(
    table: Table, column: int, asked: Any, decimal: str | None, na_values: Any
) -> tuple[Any, Any]:
    """The column's values, and the rows in which `na_values` made one missing."""
    (values,), declared = assemble.read_columns(table, [column], [asked], decimal, na_values)
    if pd.isna(values).all():
        raise ValueError(f"{quote(table.name(column))} holds no numbers.")
    assemble.check_values(table, table.name(column), values, na_values)
    return values, declared

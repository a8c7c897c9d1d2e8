"""Choose the columns that hold the values."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from gradcp_io.reader.cells import Kind, month_number, quote
from gradcp_io.reader.table import Table
from gradcp_io.reader.values import read_numbers

Columns = str | int | Sequence[str | int]


class Covariate(str):
    """The name of a column that may hold categories or truth values in place of numbers."""


def as_list(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]


def locate(table: Table, wanted: Columns, option: str) -> list[int]:
    items = as_list(wanted)
    if not items or any(isinstance(i, bool) or not isinstance(i, str | Integral) for i in items):
        raise TypeError(f"{option} must be a name, a position or a list of them, not {wanted!r}.")
    columns = [table.locate(item, option) for item in items]
    if len(set(columns)) < len(columns):
        raise ValueError(f"The same column is chosen twice in {wanted!r}. Name each one once.")
    return columns


def value_columns(
    table: Table, column: Columns | None, time_columns: list[int], labels: list[int]
) -> list[int]:
    if column is not None:
        columns = locate(table, column, "column")
        for j in set(columns) & set(time_columns):
            raise ValueError(
                f"{quote(table.name(j))} holds the times (positions count from 0). Choose the "
                "values with column=NAME, or other times with time=NAME."
                + " If they are values and the first row is the oldest, pass time=False."
                * (table.kinds[j] is Kind.NUMBER and not table.role(j))
            )
        return columns
    columns = table.columns_of(Kind.NUMBER, Kind.GARBLED)
    columns = [j for j in columns if j not in time_columns + labels]
    if time_columns:  # a year beside the date is no value
        columns = [j for j in columns if table.role(j) != "year"] or columns
    else:  # the times must not pass for the values because those are formulas
        table.check_formulas(table.columns_of(Kind.MISSING))
    if len(columns) > 1 and columns[0] == 0 and _numbers_the_rows(table):
        columns = columns[1:]
    if len(columns) == 1:
        return columns
    if not columns:
        table.check_formulas(range(len(table.kinds)))
        raise ValueError(
            "No column of numbers was found besides the times. The columns are "
            f"{table.listing(range(len(table.kinds)))}."
        )
    pair = table.grid.separator == "," and len(table.kinds) == 2 and not table.header[1]
    raise ValueError(
        f"Several columns hold numbers: {table.listing(columns)}. Choose with column=NAME or a "
        "position." + ' If the comma is a decimal mark, pass decimal=",".' * pair
    )


def every_column(table: Table, taken: list[int], timed: bool) -> list[int]:
    """All that may be meant as a series, also named ones without a number, so that none is lost.

    `taken` holds the columns that serve another purpose, and `timed` says if times are among them.
    """
    numeric = set(table.columns_of(Kind.NUMBER, Kind.GARBLED))
    columns = [
        j for j, name in enumerate(table.header) if (name or j in numeric) and j not in taken
    ]
    if timed:  # a year beside the date is no value
        columns = [j for j in columns if table.role(j) != "year"] or columns
    if len(columns) > 1 and columns[0] == 0 and _numbers_the_rows(table):
        columns = columns[1:]
    if not columns:
        everything = table.listing(range(len(table.kinds)))
        raise ValueError(f"No column is left to analyse. The columns are {everything}.")
    return columns


def _numbers_the_rows(table: Table) -> bool:
    """Whether the first column holds the row numbers that pandas and R write without a name."""
    if table.header[0] or not all(map(str.isdecimal, table.sample(0))):
        return False
    numbers, _ = read_numbers(table, 0, ".")
    if any(table.header):  # the rows may have been filtered or sorted since they were numbered
        return pd.Index(numbers).is_unique
    return numbers[0] in (0, 1) and bool(np.all(np.diff(numbers) == 1))


def month_columns(table: Table, time_columns: list[int], index: pd.Index) -> list[int]:
    """The twelve columns of a table that has a row a year, or none."""
    if len(time_columns) != 1 or index.dtype.kind != "i":
        return []
    earliest = 1 if table.role(time_columns[0]) == "year" else 1000
    if index.min() < earliest or index.max() > 9999:
        return []
    others = [j for j in range(len(table.kinds)) if j not in time_columns]
    for names in (table.header, *table.other_headers):
        named = [j for j in others if j < len(names) and month_number(names[j])]
        named.sort(key=lambda j: month_number(names[j]) or 0)
        if [month_number(names[j]) for j in named] == list(range(1, 13)):
            return named
    # A thirteenth column is commonly the year's mean or total.
    if any(table.header) or time_columns != [0] or len(others) not in (12, 13):
        return []
    table.notes.append(
        "The twelve columns after the year have no names and are read as January to "
        "December. Pass column=POSITION to read one of them alone."
    )
    return others[:12]

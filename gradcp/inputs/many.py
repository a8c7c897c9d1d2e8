"""From a table or a dict to the separate series that `estimate_each` works on."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from gradcp.inputs import frames
from gradcp.inputs.checks import SHORTEST
from gradcp.inputs.time_labels import TimeAxis


def split(x: Any) -> tuple[pd.Index, list[Any]]:
    """The name of each series, and the series. Only what they all share is checked here."""
    if frames.library(x) and hasattr(x, "__len__"):
        x = frames.to_pandas(x)
    if isinstance(x, Mapping):
        names, members = pd.Index(list(x)), list(x.values())
    elif isinstance(x, pd.DataFrame):
        _require_rows(x.shape)
        TimeAxis.of(x.index).check_order()
        names, members = x.columns, [column for _, column in x.items()]
    elif isinstance(x, np.ndarray) and x.ndim == 2:
        _require_rows(x.shape)
        array = x if isinstance(x, np.ma.MaskedArray) else np.asarray(x)
        names, members = pd.RangeIndex(x.shape[1]), list(array.T)
    else:
        raise _refusal(x)
    if not members:
        raise ValueError("x holds no series. Pass a table with a column for each, or a dict.")
    return names.rename("series") if names.names == [None] else names, members


def _require_rows(shape: tuple[int, ...]) -> None:
    if shape[0] < SHORTEST and shape[1]:
        hint = " Rows are time: if each row is a series, transpose it." * (shape[1] >= SHORTEST)
        raise ValueError(
            f"x is too short: it has {shape[0]} rows, and a series needs at least {SHORTEST}.{hint}"
        )


def _refusal(x: Any) -> Exception:
    wanted = "x must be a DataFrame or a 2-D array with a column for each series, or a dict of them"
    if isinstance(x, pd.Series | np.ndarray):
        remedy = "For one series, call gradcp.estimate."
        if x.ndim > 2:
            remedy = "With time as the first axis, pass x.reshape(len(x), -1)."
        return ValueError(f"{wanted}; got shape {x.shape}. {remedy}")
    remedy = ""
    if isinstance(x, list | tuple):  # its items could be rows or series, and a guess could be wrong
        remedy = " If its items are series, pass dict(enumerate(x)); if rows, numpy.array(x)."
    elif isinstance(x, str):
        remedy = " To read a file, use gradcp.read_series."
    elif hasattr(x, "collect"):
        remedy = " Call its collect() first."
    return TypeError(f"{wanted}; got {type(x).__name__}.{remedy}")

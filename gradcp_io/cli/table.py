"""The table of `estimate_each` as JSON values, and as CSV that a spreadsheet can safely open."""

import csv
import io
import math
import re
import unicodedata
from typing import Any

import numpy as np
import pandas as pd

from gradcp.inputs.checks import printable
from gradcp.inputs.time_labels import jsonable

_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?")
_FORMULA_SIGNS = ("=", "+", "-", "@")


def as_records(table: pd.DataFrame) -> list[dict[str, Any]]:
    """A dict for each row, which starts with the name of its series."""
    rows = table.rename_axis("series").reset_index().to_dict("records")
    return [{key: _json_value(value) for key, value in row.items()} for row in rows]


def _json_value(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(value)
    if pd.isna(value) or (isinstance(value, float) and math.isinf(value)):
        return None
    return jsonable(value.item() if isinstance(value, np.generic) else value)


def as_csv(records: list[dict[str, Any]]) -> str:
    """A header and a line for each record. Codes are separated by spaces."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(records[0])
    writer.writerows(map(_cell, record.values()) for record in records)
    return text.getvalue().removesuffix("\n")


def _cell(value: Any) -> Any:
    if isinstance(value, list):
        return " ".join(value)
    return _inert(value) if isinstance(value, str) else value


def _inert(text: str) -> str:
    """The text on one line, with an apostrophe wherever a spreadsheet would start a formula.

    That includes the place after a semicolon, at which spreadsheets in many countries split a line.
    """
    return ";".join(
        f"'{part}" if _starts_a_formula(part) else part for part in printable(text).split(";")
    )


def _starts_a_formula(text: str) -> bool:
    plain = unicodedata.normalize("NFKC", text).lstrip().lstrip('"')  # full-width signs count too
    return plain.startswith(_FORMULA_SIGNS) and not _NUMBER.fullmatch(plain)

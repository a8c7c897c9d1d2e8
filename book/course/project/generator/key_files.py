"""Write the key twice: as CSV for programs, and as a workbook for spreadsheets.

CSV cannot say that a cell is text. A spreadsheet reads 00123 there as a number, and 1-2
as a date, and any disguise would also change what a program reads.
"""

from pathlib import Path

import pandas as pd
from openpyxl import Workbook
from openpyxl.utils import get_column_letter

FORMULA_STARTS = ("=", "+", "-", "@")
WIDEST = 40  # characters in a column of the workbook
NOTES = (
    "The reference bound is the date from gradcp.estimate, at alpha = 0.1.",
    "It compares Vogt and Dette's statistic with gradcp's default threshold. "
    "That threshold is not the paper's, and no theorem covers it.",
    "The reference date, and its interval (from, to), come from refine(), "
    "which is gradcp's too.",
)


def write_csv(rows: list[dict[str, object]], file: Path) -> None:
    """Plain values. Only an id that would run as a formula gets an apostrophe first."""
    key = pd.DataFrame(rows)
    formulas = key["student"].str.startswith(FORMULA_STARTS)
    key.loc[formulas, "student"] = "'" + key.loc[formulas, "student"]
    # With the mark at its start, spreadsheets read it as UTF-8.
    key.to_csv(file, index=False, encoding="utf-8-sig")


def write_workbook(rows: list[dict[str, object]], file: Path) -> None:
    """The same table, in which all but whole numbers is text, and its notes."""
    workbook = Workbook()
    sheet = workbook.active
    sheet.title = "key"
    sheet.freeze_panes = "B2"  # the headings and the ids stay in view
    for column, heading in enumerate(rows[0], 1):
        values = [heading, *(row[heading] for row in rows)]
        for line, value in enumerate(values, 1):
            cell = sheet.cell(line, column)
            if isinstance(value, int | None):
                cell.value = value
            else:
                cell.value = str(value)
                cell.data_type = "s"  # openpyxl takes "=1+1" for a formula
                cell.number_format = "@"  # it stays text when the cell is edited
        width = min(max(len(str(value)) for value in values), WIDEST)
        sheet.column_dimensions[get_column_letter(column)].width = width + 2
    notes = workbook.create_sheet("notes")
    for note in NOTES:
        notes.append([note])
    workbook.save(file)


def write(rows: list[dict[str, object]], folder: Path) -> None:
    """Put key.csv and key.xlsx into the folder."""
    write_csv(rows, folder / "key.csv")
    write_workbook(rows, folder / "key.xlsx")

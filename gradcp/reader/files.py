"""From the bytes of a text file or workbook to rows of text cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from gradcp.reader.cells import Stored, fold, is_datum, is_missing, quote

MAX_BYTES = 200_000_000

Row = tuple[str, ...]
T = TypeVar("T")

_OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"PAR1": "a Parquet file",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"CDF\x01": "a NetCDF file",
}
# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_STRAY_BYTES = {0xDC00 + b: bytes([b]).decode("cp1252", "replace") for b in range(128, 256)}
_COMMENT = re.compile(r"\s*(?:#+|%+|//|!)")


@dataclass(frozen=True)
class Grid:
    """Every row of a file or sheet, with the line on which it starts."""

    rows: list[Row]
    lines: Sequence[int]
    separator: str | None  # " " for runs of white space, None for a workbook
    guessed_encoding: bool = False


def read_grid(path: Path, *, encoding: str | None, sheet: str | int | None, comma: bool) -> Grid:
    """Read a file of any supported format. `comma` says that commas are decimal marks."""
    _check_size(path.stat().st_size, "The file has")
    with path.open("rb") as file:
        content = file.read(MAX_BYTES + 1)
    _check_size(len(content), "The stream has at least")  # a pipe does not tell its size
    if content.startswith(b"PK\x03\x04"):
        return _read_workbook(content, sheet)
    for start, name in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise ValueError(f"This is {name}. Save the table as CSV or xlsx.")
    if sheet is not None:
        raise ValueError(f"This is a text file, which has no sheets. Leave out sheet={sheet!r}.")

    text, guessed = _decode(content, encoding)
    if not text.strip():
        raise ValueError("The file is empty.")
    if re.match(r'\s*(?:<[!?]|<html|<table|\[?\s*\{\s*"|\[\s*[\[\d])', text, re.IGNORECASE):
        raise ValueError("This is HTML, XML or JSON, not a table. Download it as CSV or xlsx.")
    lines = re.sub(r"\r\r\n|\r\n?", "\n", text).split("\n")
    separator = _find_separator(lines, comma)
    return Grid(*_split_lines(lines, separator), separator, guessed)


def spread(items: Sequence[T], size: int = 200) -> Sequence[T]:
    """About `size` items from the whole length; the odd stride sees both of alternating rows."""
    return items[:: (len(items) // size) | 1]


def strip_comment_mark(text: str) -> str | None:
    """What follows the comment mark, or None if the text is no comment."""
    mark = _COMMENT.match(text)
    return text[mark.end() :] if mark and not is_missing(text.strip()) else None


def _check_size(size: int, subject: str) -> None:
    if size > MAX_BYTES:
        raise ValueError(
            f"{subject} {size:,} bytes; the limit is {MAX_BYTES:,}. "
            "Save the columns you need to a smaller file."
        )


def _decode(content: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether its code page is a guess."""
    for mark, name in _BYTE_ORDER_MARKS.items():
        if encoding is None and content.startswith(mark):
            encoding = name
    head = content[:1000]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    guessed = False
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise ValueError(f'Unknown encoding {encoding!r}. Try encoding="cp1252".') from None
    except UnicodeError:
        if encoding:
            raise ValueError(
                f"The file is not {encoding} text. Name its encoding with encoding=NAME."
            ) from None
        # Digits are the same in every code page, so a wrong guess can spoil only the names.
        text, guessed = content.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES), True
    if len(re.findall(r"[\x00-\x08]", text[:1000])) > 10:
        raise ValueError("This is a binary file, not a table. Save the table as CSV or xlsx.")
    return text.replace("\ufeff", "").rstrip("\x1a"), guessed


def _find_separator(lines: list[str], comma: bool) -> str:
    """The first separator that splits about as many lines into data as any other does."""
    sample = [line[:2000] for line in spread(lines, 100) if strip_comment_mark(line) is None]
    # With no tab in it, a line is one cell: the last resort for a single column.
    single = sum(map(is_datum, sample))
    votes = {
        separator: sum(_splits_into_data(line, separator) for line in sample)
        for separator in "\t;|, "
    }
    if comma:
        votes[","] -= single
    best = max(single, *votes.values())
    return next((separator for separator, count in votes.items() if 2 * count > best), "\t")


def _splits_into_data(line: str, separator: str) -> bool:
    if separator == " ":
        cells = _split_on_spaces(line)
    else:
        cells = tuple(next(csv.reader([line], delimiter=separator, skipinitialspace=True)))
    cells = cells[:20]
    if len(cells) < 2 or not any(map(is_datum, cells)):
        return False
    # In "1850 1,5" the comma leaves a cell that is itself two data.
    pieces = (cell.split() for cell in cells if not is_datum(cell))
    return not any(len(words) > 1 and all(map(is_datum, words)) for words in pieces)


def _split_on_spaces(line: str) -> Row:
    # Not str.split, which would cut a number at the no-break space between its thousands.
    if line.isascii() and '"' not in line:
        return tuple(line.split())
    line = re.sub(r"(?<!\d)\xa0|\xa0(?!\d{3}(?!\d))", " ", line)
    return tuple(word.strip('"') for word in re.findall(r'"[^"]*"|[^ \t]+', line))


def _split_lines(lines: list[str], separator: str) -> tuple[list[Row], Sequence[int]]:
    if separator == " ":
        return [_split_on_spaces(line) for line in lines], range(1, len(lines) + 1)
    rows: list[Row] = []
    starts = [1]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if reader.line_num > starts[-1] and _swallows_rows(cells, separator):
                raise csv.Error
            rows.append(tuple(cells))
            starts.append(reader.line_num + 1)
    except csv.Error:
        raise ValueError(
            f"Line {starts[-1]} has a quotation mark that is not closed, or a cell far too long. "
            "Correct that line."
        ) from None
    return rows, starts[:-1]


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether a quoted cell with line breaks holds what should have been rows of their own."""
    inner = (line.split(separator) for cell in cells for line in cell.split("\n")[1:])
    return any(len(row) >= len(cells) and any(map(is_datum, row)) for row in inner)


def _read_workbook(content: bytes, sheet: str | int | None) -> Grid:
    sheets = _load_sheets(content)
    names = list(sheets)
    listing = ", ".join(map(quote, names))
    if sheet is None:
        sizes = {
            name: sum(any(map(is_datum, row[:20])) for row in spread(rows))
            for name, rows in sheets.items()
        }
        # A sheet of notes may hold a date or a version number, but not many.
        enough = min(5, max(sizes.values(), default=0))
        matches = [name for name in names if sizes[name] >= enough]
        problem = "Several sheets hold data" if enough else "No sheet holds data"
    else:
        matches = [name for name in names if fold(name) == fold(str(sheet))]
        if isinstance(sheet, int) or (not matches and sheet.isdecimal()):
            matches = [name for place, name in enumerate(names) if place == int(sheet)]
        problem = f"There is no sheet {sheet!r}"
    if len(matches) != 1:
        raise ValueError(f"{problem}. Choose from {listing} with sheet=NAME.")
    rows = sheets[matches[0]]
    return Grid(rows, range(1, len(rows) + 1), None)


def _load_sheets(content: bytes) -> dict[str, list[Row]]:
    import openpyxl  # slow to import, and most files are text

    unreadable = ValueError(
        "This is a zip archive or a damaged workbook, not a readable xlsx file. "
        "Unpack it, or save the table again as CSV or xlsx."
    )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, NotImplementedError) as error:
        raise unreadable from error
    _check_size(unpacked, "Unpacked, the workbook has")

    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # some programs record a wrong size
                sheets[page.title] = [tuple(map(_cell_text, row)) for row in page.values]
            book.close()
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise unreadable from error
    return sheets


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    return Stored(value) if type(value) in (int, float) else str(value)

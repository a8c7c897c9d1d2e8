"""Read the class list: a text file with one student's id or name on each line."""

import codecs
import re
import unicodedata
from pathlib import Path

LONGEST = 50
# An id becomes part of a file's name, on any system, and a line holds one column only.
FORBIDDEN = '<>:"/\\|?*,;'
# Invisible, but part of the spelling in Indic scripts, Persian, Khmer and Mongolian.
JOINERS = re.compile("[\u180e\u200b-\u200d\u2060]")
# Invisible too. Programs put them around Arabic and Hebrew text, to set its direction.
DIRECTION_MARKS = re.compile("[\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]")
SPACES = re.compile(r"[^\S\t]+")  # a tab parts two columns
HEADINGS = re.compile(
    r"(student|user)?[ _-]?(id|name|number)?s?|e-?mail( address)?|login"
    r"|(full|first|last) name"
)


def identity(student: str) -> str:
    """What a record depends on. Spellings with the same identity are one student."""
    return JOINERS.sub("", student).casefold()


def lines_of(path: Path) -> list[str]:
    """The file's lines, with one spelling for accents and for spaces."""
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise ValueError(
            f"{path} is not UTF-8 text. Save the column of ids as plain text in UTF-8."
        ) from None
    text = unicodedata.normalize("NFC", DIRECTION_MARKS.sub("", text))
    return [SPACES.sub(" ", line).strip() for line in text.splitlines()]


def why_no_id(line: str) -> str | None:
    """What keeps this line from being an id, with the remedy, or None."""
    for character in JOINERS.sub("", line):
        if character in FORBIDDEN or unicodedata.category(character) in ("Cc", "Cf"):
            return (
                f"it holds {character!r}. Keep one column, without invisible "
                f"characters and without any of {' '.join(FORBIDDEN)}"
            )
    if not any(map(str.isalnum, line)):
        return "it has no letter or digit. Remove it, or put # before it."
    if len(line) > LONGEST:
        return f"it has {len(line)} characters. Shorten it to {LONGEST}."
    return None


def read(path: Path) -> list[str]:
    """The ids in their order. One error lists every line that needs mending."""
    students: list[str] = []
    lines: dict[str, int] = {}
    faults = []
    for number, line in enumerate(lines_of(path), 1):
        if not line or line.startswith("#"):
            continue
        same, fault = identity(line), None
        if reason := why_no_id(line):
            fault = f"is no id: {reason}"
        elif not students and HEADINGS.fullmatch(same):
            fault = "looks like a heading. Remove it, or put # before it."
        elif lines.setdefault(same, number) != number:
            fault = f"repeats line {lines[same]}. Give each student another id."
        if fault:
            faults.append(f"  line {number}: {line[:60]!r} {fault}")
        students.append(line)
    if faults:
        more = [f"  and {len(faults) - 10} more"] if len(faults) > 10 else []
        raise ValueError("\n".join([f"{path} needs mending:", *faults[:10], *more]))
    if not students:
        raise ValueError(f"{path} names no student. Put one id on each line.")
    return students

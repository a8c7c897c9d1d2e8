"""Write a class's folder: all of it, or nothing."""

import os
import tempfile
from pathlib import Path

from . import analysis, answers, key_files, records, roster
from .chance import Chance, stretch


def fill(folder: Path, students: list[str], secret: str) -> None:
    """`students` gets the records and nothing else. All that is hidden goes to `lecturer`."""
    public, private = folder / "students", folder / "lecturer"
    public.mkdir(parents=True)
    private.mkdir(mode=0o700)
    (private / "secret.txt").write_text(secret + "\n", encoding="utf-8")
    key, rows = stretch(secret), []
    for student in students:
        record = records.draw(Chance(key, roster.identity(student)))
        name = f"record-{student}.csv"
        (public / name).write_bytes(record.csv().encode())
        solved = analysis.analyse(record, name)
        answers.figure(solved).savefig(private / f"answer-{student}.png")
        rows.append({"student": student, "file": name} | answers.row(solved))
    key_files.write(rows, private)


def write(folder: Path, students: list[str], secret: str) -> None:
    """Make a new folder. It gets its name only once it is complete."""
    if os.path.lexists(folder):
        raise ValueError(
            f"{folder} exists already, and may hold a class's secret. Name a new folder."
        )
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(
        prefix="unfinished-", dir=folder.parent
    ) as scratch:
        draft = Path(scratch) / "class"
        fill(draft, students, secret)
        draft.rename(folder)

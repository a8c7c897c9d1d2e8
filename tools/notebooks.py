"""Execute chapters and store their outputs: python -m tools.notebooks [NOTEBOOK ...]."""

import json
import os
import sys
import time
from pathlib import Path
from typing import Any

# Build the font cache before any chapter runs: a slow build writes to stderr, which would fail it.
import matplotlib.font_manager  # noqa: F401

from gradcp import downloads
from tools.tidy import tidy

BOOK = Path(__file__).resolve().parent.parent / "book"


def chapters() -> list[Path]:
    """Every notebook of the book: the chapters, the appendices and the front page."""
    return sorted(BOOK.glob("*.ipynb"))


def numbered() -> list[Path]:
    """The chapters and the appendices, in the book's order."""
    return [path for path in chapters() if path.stem != "index"]


def missing_download(path: Path) -> str | None:
    """Why the notebook cannot run here, going by the `downloads` list in its metadata."""
    for name in json.loads(path.read_text(encoding="utf-8"))["metadata"].get("downloads", []):
        try:
            downloads.locate(name)
        except FileNotFoundError as error:
            return str(error)
    return None


def run(notebook: Any, *, allow_errors: bool = False, **environment: str) -> None:
    """Give the notebook fresh outputs, from a kernel with these further environment variables."""
    from nbclient import NotebookClient

    NotebookClient(
        notebook,
        resources={"metadata": {"path": BOOK}},
        record_timing=False,
        coalesce_streams=True,
        timeout=600,
        allow_errors=allow_errors,
    ).execute(env=os.environ | environment)


def renew(path: Path) -> None:
    """Tidy and run one notebook. Replace the file only if all of it ran, and nobody saved it."""
    import nbformat

    before = path.read_text(encoding="utf-8")
    notebook = nbformat.reads(before, as_version=4)
    tidy(notebook, path.name)
    run(notebook)
    if path.read_text(encoding="utf-8") != before:
        sys.exit(f"{path.name} was saved while it ran, and is left as it is. Run this again.")
    draft = path.with_suffix(".draft")
    nbformat.write(notebook, draft)
    draft.replace(path)


def main() -> None:
    for path in [Path(name) for name in sys.argv[1:]] or chapters():
        if reason := missing_download(path):
            print(f"{path.name}: skipped. {reason}")
            continue
        start = time.perf_counter()
        renew(path)
        print(f"{path.name}: {time.perf_counter() - start:.0f} s, {path.stat().st_size // 1000} kB")


if __name__ == "__main__":
    main()

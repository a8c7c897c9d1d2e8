"""Keep up what a chapter's author should not have to: its numbers, and what is stored collapsed."""

import re
from collections import Counter
from typing import Any

# What stands before a number, and what after. Each kind counts by itself, as on the site.
NUMBERED = re.compile(
    r"(?P<before>\\tag\{|</a>\*\*Figure|^### Exercise|"
    r"^> \*\*(?:Assumption|Corollary|Definition|Lemma|Proposition|Theorem))"
    r"(?: ?(?:\d+|[A-Z])\.\d+)?(?=[}:*]|\.\*)",
    re.MULTILINE,
)
SOLUTION = "#### Solution"
# JupyterLab leaves no gap below a closed box, so the next paragraph would seem to be its content.
DETAILS = '<details style="margin-bottom: 1em">'
HIDDEN = {"hide-input", "remove-input"}


def tidy(notebook: Any, name: str) -> None:
    """Tidy in place the notebook with this file name, as nbformat read it."""
    if chapter := re.match(r"0?(\d+|[A-Z])-", name):  # an appendix has a letter
        renumber(notebook.cells, chapter[1])
    for cell in notebook.cells:
        collapse(cell)
        if cell.cell_type == "markdown":
            cell.source = cell.source.replace("<details>", DETAILS)
    solutions = [cell.id for cell in notebook.cells if is_solution(cell)]
    notebook.metadata["colab"] = {"collapsed_sections": solutions}


def is_solution(cell: Any) -> bool:
    return cell.cell_type == "markdown" and cell.source.startswith(SOLUTION)


def renumber(cells: list[Any], chapter: str) -> None:
    """Number the equations, figures, statements, exercises and solutions in order."""
    counts: Counter[str] = Counter()

    def numbered(found: re.Match[str]) -> str:
        kind = found["before"]
        counts[kind] += 1
        return f"{kind}{'' if kind.endswith('{') else ' '}{chapter}.{counts[kind]}"

    for cell in cells:
        if is_solution(cell):
            _, newline, rest = cell.source.partition("\n")
            cell.source = f"{SOLUTION} {chapter}.{counts['### Exercise']}{newline}{rest}"
        elif cell.cell_type == "markdown":
            cell.source = NUMBERED.sub(numbered, cell.source)


def collapse(cell: Any) -> None:
    """Collapse a solution, or code that the site hides, in JupyterLab's terms and in Colab's."""
    for key in "jupyter", "cellView", "jp-MarkdownHeadingCollapsed", "id":
        cell.metadata.pop(key, None)
    if is_solution(cell):
        # Colab knows a cell by the id in its metadata.
        cell.metadata.update({"id": cell.id, "jp-MarkdownHeadingCollapsed": True})
    elif HIDDEN & set(cell.metadata.get("tags", [])):
        cell.metadata.update({"cellView": "form", "jupyter": {"source_hidden": True}})

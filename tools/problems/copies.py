"""The three copies of a problem set."""

import copy
import re

from nbformat import NotebookNode

from .source import role

# nbgrader's own stubs, so that the students' copy is the one that it would release.
CODE_GAP = r"\1# YOUR CODE HERE\n\1raise NotImplementedError()"
TEXT_GAP = "YOUR ANSWER HERE"
CLAIMS_TITLE = "# Confirm what the model answers say of these results. Students do not get this.\n"


def for_nbgrader(whole: NotebookNode) -> NotebookNode:
    """The notebook for nbgrader's source folder."""
    notebook = copy.deepcopy(whole)
    notebook.cells = [cell for cell in notebook.cells if role(cell) != "lecturer"]
    for cell in notebook.cells:
        if role(cell) == "written":
            # nbgrader refuses a mark scheme in an answer, unless it goes with the solution.
            cell.source = cell.source.replace("### END SOLUTION", "") + "\n### END SOLUTION"
    return notebook


def for_students(whole: NotebookNode) -> NotebookNode:
    """The notebook with gaps."""
    notebook = for_nbgrader(whole)
    for cell in notebook.cells:
        if role(cell) == "answer":
            solution = r"(?ms)^( *)### BEGIN SOLUTION.*?### END SOLUTION"
            cell.source = re.sub(solution, CODE_GAP, cell.source)
        elif role(cell) == "written":
            cell.source = TEXT_GAP
        if "nbgrader" in cell.metadata:
            cell.metadata.deletable = False
            cell.metadata.editable = cell.metadata.nbgrader["solution"]
    return notebook


def for_lecturer(whole: NotebookNode) -> NotebookNode:
    """The solved notebook, with words in place of its markers, and its claims folded."""
    notebook = copy.deepcopy(whole)
    notebook.cells[0].source = notebook.cells[0].source.replace(
        "\n", "\n\n**Lecturer's copy, with solutions.**\n", 1
    )
    for cell in notebook.cells:
        if role(cell) == "written":
            points = cell.metadata.nbgrader["points"]
            text = cell.source.replace("### BEGIN SOLUTION", "**Model answer.**")
            text = text.replace("=== BEGIN MARK SCHEME ===", f"\n**Marking ({points} points).**")
            cell.source = re.sub(r"\n(### END SOLUTION|=== END MARK SCHEME ===)", "", text)
        elif role(cell) == "lecturer" and cell.cell_type == "code" and "claim(" in cell.source:
            cell.source = CLAIMS_TITLE + cell.source
            cell.metadata.jupyter = {"source_hidden": True}
    return notebook

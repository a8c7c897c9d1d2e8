"""Sphinx extension that mends what the PDF would lose: links to exercises, and words in tables."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx_exercise.nodes import exercise_enumerable_node

# Widths on an A4 page, in points.
LINE, CELL_PADDING, LETTER, CODE_LETTER = 451, 12, 5, 6


def label_exercises(doctree: nodes.document) -> None:
    """Give each exercise the label that links from other pages expect.

    sphinx-exercise writes only a label of its own form, which leaves such links dead.
    """
    for exercise in doctree.findall(exercise_enumerable_node):
        label = rf"\phantomsection\label{{{exercise['docname']}:{exercise['label']}}}"
        exercise.insert(1, nodes.raw("", label, format="latex"))  # after its title


def longest_word(cell: nodes.Element) -> int:
    """The width of the longest stretch in which LaTeX may find no place to break the line."""
    widths = [0]
    for text in cell.findall(nodes.Text):
        if isinstance(text.parent, nodes.literal):  # code breaks after a dot too
            widths += [CODE_LETTER * len(word) for word in text.replace(".", ". ").split()]
        elif not isinstance(text.parent, nodes.math):
            widths += [LETTER * len(word) for word in text.split()]
    return max(widths)


def column_widths(table: nodes.table) -> list[int]:
    """Room for each column's longest word, and a share of the rest by its amount of text."""
    columns = list(zip(*(row.children for row in table.findall(nodes.row)), strict=True))
    least = [CELL_PADDING + max(map(longest_word, column)) for column in columns]
    letters = [sum(len(cell.astext()) for cell in column) for column in columns]
    spare = max(LINE - sum(least), 0)
    return [width + spare * n // sum(letters) for width, n in zip(least, letters, strict=True)]


def fit_tables(doctree: nodes.document) -> None:
    """Set the widths in tables of prose, and let those tables run on to the next page.

    LaTeX would share out the width by the amount of text alone, and cut off a column of names.
    """
    for table in doctree.findall(nodes.table):
        longest_cell = max(len(cell.astext()) for cell in table.findall(nodes.entry))
        # A table in a box, such as a cell's output, cannot break across pages.
        if LETTER * longest_cell > LINE and isinstance(table.parent, nodes.section):
            table["classes"] += ["colwidths-given", "longtable"]
            for column, width in zip(
                table.findall(nodes.colspec), column_widths(table), strict=True
            ):
                column["colwidth"] = width


def mend(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if app.builder.format == "latex":
        label_exercises(doctree)
        fit_tables(doctree)


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", mend)
    return {"parallel_read_safe": True}

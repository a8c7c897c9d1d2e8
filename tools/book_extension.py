"""Sphinx extension that builds the book from plain Jupyter notebooks and Markdown."""

import json
from typing import Any

from sphinx.application import Sphinx
from sphinx.util import logging

from tools import bibliography, myst_markup, notebooks, pages


def rewrite(app: Sphinx, docname: str, source: list[str]) -> None:
    """Turn a page into MyST, and point its citations at the bibliography's entries."""
    if not str(app.env.doc2path(docname)).endswith(".ipynb"):
        text = pages.for_the_site(source[0])
        source[0] = bibliography.link(myst_markup.numbered_links(text))
        return
    notebook = json.loads(source[0])
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cell["source"] = bibliography.link("".join(cell["source"]))
    source[0] = json.dumps(notebook | {"cells": myst_markup.convert(notebook["cells"])})


def keep_stored_outputs(app: Sphinx, config: Any) -> None:
    """Show the stored outputs of chapters whose download is not at hand."""
    for path in notebooks.chapters():
        if reason := notebooks.missing_download(path):
            logging.getLogger(__name__).info(f"{path.name} is not executed. {reason}")
            config.nb_execution_excludepatterns = [*config.nb_execution_excludepatterns, path.name]


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("config-inited", keep_stored_outputs)
    app.connect("source-read", rewrite)
    return {"parallel_read_safe": True}

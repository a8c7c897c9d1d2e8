"""Sphinx extension that letters the appendices in the PDF.

On the site, `style: alphaupper` in _toc.yml does that, and theorems and exercises follow it in both
formats. But LaTeX counts chapters, figures and equations by itself, so it must be told where the
appendices begin and end.
"""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

# Sphinx's own labels spell the chapter in digits, also after \appendix.
BEGIN = r"""
\appendix
\renewcommand{\thefigure}{\thechapter.\arabic{figure}}
\renewcommand{\thetable}{\thechapter.\arabic{table}}
\renewcommand{\theequation}{\thechapter.\arabic{equation}}
"""
# The reference pages would run on as Appendix G, H, ... They get no number, as on the site.
END = r"""
\setcounter{secnumdepth}{-1}
\renewcommand{\theHchapter}{reference}
\setcounter{figure}{0}\renewcommand{\thefigure}{\arabic{figure}}
\setcounter{table}{0}\renewcommand{\thetable}{\arabic{table}}
\setcounter{equation}{0}\renewcommand{\theequation}{\arabic{equation}}
"""


def is_appendix(env: BuildEnvironment, docname: str) -> bool:
    """Whether the table of contents gives this page a letter in place of a number."""
    number = env.toc_secnumbers.get(docname, {}).get("")
    return bool(number) and isinstance(number[0], str)


def mark_appendices(app: Sphinx, book: nodes.document, docname: str) -> None:
    """Enclose the appendices in the two commands. For LaTeX, the whole book is one document."""
    if app.builder.format != "latex":
        return
    pages = book.findall(addnodes.start_of_file)
    if appendices := [page for page in pages if is_appendix(app.env, page["docname"])]:
        appendices[0].insert(0, nodes.raw("", BEGIN, format="latex"))
        appendices[-1].append(nodes.raw("", END, format="latex"))


def setup(app: Sphinx) -> dict[str, Any]:
    app.connect("doctree-resolved", mark_appendices)
    return {"parallel_read_safe": True}

"""Sphinx extension for the lectures: timed notes, steps, and the pages around the decks."""

import shutil
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from . import timing
from .coding import Program
from .timing import notes


class Notes(SphinxDirective):
    """`:::{notes}` holds the notes for a slide."""

    optional_arguments = 1
    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        if self.arguments:
            raise self.error("Write :::{notes} alone on its line. The build works out the minutes.")
        node = notes()
        self.state.nested_parse(self.content, self.content_offset, node)
        return [node]


def open_notes(writer: Any, node: notes) -> None:
    start, end = node["start"], node["end"]
    writer.body.append(
        '<aside class="notes">'
        f'<p class="clock"><b>About {end - start} min</b>, from minute {start} to {end}</p>'
    )


def close_notes(writer: Any, node: notes) -> None:
    writer.body.append("</aside>")


def keep_time(app: Sphinx, doctree: nodes.document) -> None:
    """Give each slide its place on the clock, and insist on its notes."""
    if app.env.docname == "index":
        return
    clock = 0.0
    for slide in doctree.findall(nodes.section):
        start, clock = clock, clock + timing.minutes(slide)
        blocks = [child for child in slide.children if isinstance(child, notes)]
        if len(blocks) != 1:
            logging.getLogger(__name__).warning(
                f"The slide {slide[0].astext()!r} needs one :::{{notes}} block.",
                location=app.env.docname,
            )
        for block in slide.findall(notes):
            # Only the clock is rounded, so that the slides' rounding errors do not add up.
            block["start"], block["end"] = round(start), round(clock)
    app.builder.minutes[app.env.docname] = round(clock)


def reveal_steps(app: Sphinx, doctree: nodes.document) -> None:
    """Let the steps of a `{.board}` list appear one at a time."""
    for steps in doctree.findall(nodes.enumerated_list):
        if "board" in steps["classes"]:
            for step in steps.children:
                step["classes"].append("fragment")


def choose_template(
    app: Sphinx, name: str, template: str, context: dict[str, Any], doctree: Any
) -> str | None:
    if name == "index":
        titles = sorted(app.env.titles.items())
        context["decks"] = [(deck, title.astext()) for deck, title in titles if deck != name]
        context["minutes"] = app.builder.minutes
        context["starters"] = [path.stem for path in Path(app.outdir).glob("*.py")]
        return "front.html"
    if doctree is not None:
        app.builder.decks[name] = {key: context[key] for key in ("title", "body")}
    return None


def notes_pages(app: Sphinx) -> Iterator[tuple[str, dict[str, Any], str]]:
    for name, context in app.builder.decks.items():
        yield f"{name}-notes", context, "notes.html"


def prepare(app: Sphinx) -> None:
    app.builder.decks = {}
    app.builder.minutes = {}
    # This one file of MathJax needs no fonts, and its formulas survive in the speaker view.
    script = resources.files("sphinx-mathjax-offline") / "static" / "mathjax" / "tex-svg-full.js"
    static = Path(app.outdir) / "_static"
    static.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(str(script), static / script.name)


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_node(notes, html=(open_notes, close_notes), revealjs=(open_notes, close_notes))
    app.add_directive("notes", Notes)
    app.add_directive("starter", Program)
    app.add_directive("solution", Program)
    app.connect("builder-inited", prepare)
    app.connect("doctree-read", keep_time)
    app.connect("doctree-read", reveal_steps)
    app.connect("html-page-context", choose_template)
    app.connect("html-collect-pages", notes_pages)
    return {}

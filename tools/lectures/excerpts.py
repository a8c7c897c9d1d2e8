"""Take figures, tables and numbers from the chapters' stored outputs, and put them into Markdown.

A source asks for them in double braces, as in {{ number(1, "moves by # years") }}. A *pattern* is
a few words of the output. In it, `#` stands for a number and `...` for any text. Spacing, dollar
signs, backslashes and asterisks are ignored. Whatever is asked for must be found exactly once.
A chapter is given by its number, and an appendix by its letter, as in {{ number("E", "is #") }}.
"""

import base64
import html
import json
import re
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar

import jinja2

Found = TypeVar("Found")

CAPTION = re.compile(r'<a id="(fig-[\w-]+)"></a>\s*\*\*Figure[ A-Z\d.]*\.\*\*\s*(.+)', re.DOTALL)
EXERCISE = re.compile(r'### Exercise ([A-Z\d.]+): (.*)\n\n<a id="(ex-[\w-]+)">')
TABLE = re.compile(r"(?:^\|.*\|$\n?){3,}", re.MULTILINE)
# Also a quarter, a month, and a rate with its standard error.
NUMBER = r"(?<![\d.])([-+]?\d+(?:[.,]\d+)*(?:e[-+]\d+|Q\d|-\d\d|%(?: ± \d+(?:\.\d+)?)?)?)(?!\.?\d)"
# A picture that is higher than this share of its width leaves no room for words below it.
TALL = 0.53
REQUESTS = ("figure", "moving", "number", "printed", "table", "cell", "exercise")
USAGE = f"Double braces on one line hold a call of {', '.join(REQUESTS)}. In TeX, write {{ {{."


class ExcerptError(Exception):
    """A source asks for something that the chapters do not have, or have more than once."""


def plain(text: str) -> str:
    return " ".join(re.sub(r"[$\\*`]", "", text).split())


def compiled(pattern: str) -> re.Pattern[str]:
    parts = re.split(r"(#|\.\.\.)", plain(pattern))
    return re.compile("".join({"#": NUMBER, "...": ".*?"}.get(p, re.escape(p)) for p in parts))


def only(found: Sequence[Found], what: str) -> Found:
    if not found:
        raise ExcerptError(f"There is no {what}. Read the chapter, and mend the slide to match.")
    if len(found) > 1:
        raise ExcerptError(f"There is more than one {what} ({len(found)}). Be more specific.")
    return found[0]


def cells_of(row: str) -> list[str]:
    return [cell.strip() for cell in re.split(r"(?<!\\)\|", row)[1:-1]]


def rows_like(pattern: str, lines: Sequence[str]) -> list[str]:
    """The lines of a table whose first entries match the pattern."""
    return [line for line in lines if compiled(f"| {pattern} |").match(plain(line))]


def title_of(chapter: int | str) -> str:
    return f"Appendix {chapter}" if isinstance(chapter, str) else f"Chapter {chapter}"


def slider_positions(markup: str, wanted: Sequence[str], label: str) -> list[int]:
    """Where each wanted setting stands among those of its slider in a moving figure."""
    sliders, _ = json.JSONDecoder().raw_decode(markup.partition('{"texts": ')[2])
    try:
        return [texts.index(text) for texts, text in zip(sliders, wanted, strict=True)]
    except ValueError:
        raise ExcerptError(
            f"{label} has no setting {list(wanted)}. Choose one for each slider from {sliders}."
        ) from None


def raw(markup: str) -> str:
    return f"````{{raw}} html\n{markup}\n````"


class Book:
    """The chapters and appendices in a folder. None of them is executed."""

    def __init__(self, folder: Path) -> None:
        self.chapters: dict[int | str, list[dict[str, Any]]] = {}
        for path in sorted([*folder.glob("[0-9][0-9]-*.ipynb"), *folder.glob("[A-Z]-*.ipynb")]):
            prefix = path.name.partition("-")[0]
            cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
            self.chapters[int(prefix) if prefix.isdecimal() else prefix] = cells

    def figure(self, label: str) -> str:
        """The picture above the caption with this label. Of a moving figure, its still."""
        data, caption = self._picture(label)
        png = "".join("".join(data["image/png"]).split())
        width, height = struct.unpack(">II", base64.b64decode(png)[16:24])
        shape = "tall" if height > TALL * width else "wide"
        alt = html.escape(plain(caption))
        return raw(f'<img class="{shape}" alt="{alt}" src="data:image/png;base64,{png}">')

    def moving(self, label: str, *printed: str) -> str:
        """The figure with this label, with its sliders.

        `printed` has each slider's setting for the notes and the handout, as the slider words it.
        """
        data, _ = self._picture(label)
        if "text/html" not in data:
            raise ExcerptError(f"{label} has no sliders. Use figure() for a still.")
        markup = "".join(data["text/html"])
        if not printed:
            return raw(markup)
        positions = slider_positions(markup, printed, label)
        return raw(markup.replace("<div ", f'<div data-printed="{positions}" ', 1))

    def number(self, chapter: int | str, pattern: str) -> str:
        """The number at the pattern's first `#`."""
        if "#" not in pattern:
            raise ExcerptError(f"The pattern {pattern!r} needs a # where the number stands.")
        wanted = compiled(pattern)
        texts = self._texts(chapter, "text", "text/markdown")
        found = [match[1] for text in texts for match in wanted.finditer(plain(text))]
        return only(found, f"output of {title_of(chapter)} that reads {pattern!r}")

    def printed(self, chapter: int | str, pattern: str, lines: int | None = None) -> str:
        """The printed output that holds the pattern, or its first `lines` lines."""
        found = [t for t in self._texts(chapter, "text") if compiled(pattern).search(plain(t))]
        text = only(found, f"printed output of {title_of(chapter)} that reads {pattern!r}")
        shown = html.escape("\n".join(text.splitlines()[:lines]))
        return raw(f'<pre class="printed">{shown}</pre>')

    def table(
        self, chapter: int | str, header: str, rows: Sequence[str] = (), columns: Sequence[str] = ()
    ) -> str:
        """The table whose header holds a pattern. `rows` are patterns for how its rows begin."""
        grid = self._grid(chapter, header, rows, columns)
        return "\n".join("| " + " | ".join(row) + " |" for row in grid)

    def cell(self, chapter: int | str, header: str, row: str, column: str) -> str:
        """One entry of such a table."""
        return self._grid(chapter, header, [row], [column])[-1][0]

    def exercise(self, label: str) -> str:
        """An exercise's number in the book, and its title."""
        sources = ("".join(cell["source"]) for cells in self.chapters.values() for cell in cells)
        listed = EXERCISE.findall("\n".join(sources))
        found = [f"{number} ({title})" for number, title, name in listed if name == label]
        return only(found, f"exercise with the label {label}")

    def fill(self, source: str, name: str) -> str:
        """The source, with each request met. The error lists every line on which one fails."""
        # TeX is full of {% and {#, so Jinja's statements and comments get other marks.
        jinja = jinja2.Environment(
            "<%", "%>", "{{", "}}", "<#", "#>", undefined=jinja2.StrictUndefined
        )
        jinja.globals.update({request: getattr(self, request) for request in REQUESTS})
        filled, faults = [], []
        for place, line in enumerate(source.split("\n"), start=1):
            try:
                filled.append(jinja.from_string(line).render() if "{{" in line else line)
            except ExcerptError as error:
                faults.append(f"{name}, line {place}: {error}")
            except (jinja2.TemplateError, TypeError) as error:
                faults.append(f"{name}, line {place}: {error}. {USAGE}")
        if faults:
            raise ExcerptError("\n".join(faults))
        return "\n".join(filled)

    def _texts(self, chapter: int | str, *kinds: str) -> Iterator[str]:
        if chapter not in self.chapters:
            raise ExcerptError(
                f"There is no {title_of(chapter)}. "
                "Give a chapter's number, such as 7, or an appendix's letter in quotes."
            )
        for cell in self.chapters[chapter]:
            for output in cell.get("outputs", []):
                data = output.get("data", output)
                yield from ("".join(data[kind]) for kind in kinds if kind in data)

    def _picture(self, label: str) -> tuple[dict[str, Any], str]:
        found = []
        for cells in self.chapters.values():
            for above, cell in zip(cells, cells[1:], strict=False):
                caption = CAPTION.match("".join(cell["source"]).strip())
                if caption and caption[1] == label:
                    stored = [output.get("data", {}) for output in above.get("outputs", [])]
                    found += [(data, caption[2]) for data in stored if "image/png" in data]
        return only(found, f"stored figure with the label {label}")

    def _grid(
        self, chapter: int | str, header: str, rows: Sequence[str], columns: Sequence[str]
    ) -> list[list[str]]:
        texts = self._texts(chapter, "text/markdown")
        tables = [table.splitlines() for text in texts for table in TABLE.findall(text)]
        where = f"table of {title_of(chapter)} with the header {header!r}"
        tables = [table for table in tables if compiled(header).search(plain(table[0]))]
        if len(tables) > 1:  # the rows may tell them apart
            tables = [t for t in tables if all(rows_like(row, t) for row in rows)] or tables
        head, rule, *body = only(tables, where)
        chosen = [only(rows_like(row, body), f"row {row!r} in the {where}") for row in rows]
        grid = [cells_of(line) for line in (head, rule, *(chosen or body))]
        places = [
            only(
                [place for place, name in enumerate(grid[0]) if plain(name) == plain(column)],
                f"column {column!r} in the {where}",
            )
            for column in columns
        ]
        return [[row[place] for place in places] for row in grid] if places else grid

"""The coding exercises: run a program on a slide, and show it with what it printed."""

import contextlib
import html
import io
import traceback
from pathlib import Path

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.util.docutils import SphinxDirective

FILENAME = "<slide>"


class ProgramError(Exception):
    """A program on a slide did not run to its end, or printed nothing."""


def run(code: str) -> str:
    """What the code prints. It sees no variable of an earlier program.

    All programs run in the build's own process, since importing gradcp anew for each would take
    longer than the programs do.
    """
    printed = io.StringIO()
    try:
        with contextlib.redirect_stdout(printed):
            exec(compile(code, FILENAME, "exec"), {"__name__": "__main__"})
    except SyntaxError as error:
        raise ProgramError(f"Line {error.lineno}: SyntaxError: {error.msg}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        line = [frame.lineno for frame in frames if frame.filename == FILENAME][-1]
        raise ProgramError(f"Line {line}: {type(error).__name__}: {error}") from None
    if not printed.getvalue().strip():
        raise ProgramError("It printed nothing. Print the result that the slide should show.")
    return printed.getvalue().rstrip()


def listing(code: str, marked: list[int]) -> str:
    """The code in colour, with a yellow ground behind the lines that have these numbers."""
    formatter = HtmlFormatter(nowrap=True, noclasses=True, hl_lines=marked, style="sas")
    return f'<pre class="listing">{highlight(code, PythonLexer(), formatter).rstrip()}</pre>'


class Program(SphinxDirective):
    """`{starter}` holds what the students begin with, and a later `{solution}` completes it."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        self.assert_has_content()
        code = "\n".join(self.content) + "\n"
        marked = self.lines_to_mark()
        try:
            printed = run(code)
        except ProgramError as error:
            raise self.error(f"The {self.name}'s code failed. {error}") from None
        if self.name == "starter":
            self.save_for_students(code)
        markup = f'{listing(code, marked)}<pre class="printed output">{html.escape(printed)}</pre>'
        return [nodes.raw("", markup, format="html", classes=[self.name])]

    def lines_to_mark(self) -> list[int]:
        """In the starter the lines to fill in, and in the solution those that were filled in."""
        numbered = list(enumerate(self.content, start=1))
        starter = self.env.temp_data.get("starter")
        if self.name == "starter":
            if starter is not None:
                raise self.error("A lecture can have only one starter.")
            self.env.temp_data["starter"] = list(self.content)
            return [number for number, line in numbered if "# TODO" in line]
        if starter is None:
            raise self.error("A solution needs a {starter} block on an earlier slide.")
        for line in starter:
            if "# TODO" not in line and line not in list(self.content):
                raise self.error(f"The solution lacks the starter's line {line.strip()!r}.")
        return [number for number, line in numbered if line not in starter]

    def save_for_students(self, code: str) -> None:
        Path(self.env.app.outdir, f"{self.env.docname}.py").write_text(code, encoding="utf-8")

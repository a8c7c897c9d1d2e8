"""Word the library's messages for the shell, and print them safely."""

import json
import re
import shlex
from typing import Any, TextIO

from gradcp.inputs.checks import printable

_WHERE = re.compile(r'where=(\{"(?:[^"\\]|\\.)*": (?:"(?:[^"\\]|\\.)*"|\d+)\})')
# The library's messages name Python keywords; the first pattern that fits gives the flag.
_FLAGS: tuple[tuple[str, Any], ...] = (
    (r"\bdayfirst=True", "--day-first"),
    (r"\bdayfirst=False", "--month-first"),
    (r"\btime=False", "--no-time"),
    (r"\bna_values=\[\]", "--na-values none"),
    (r"\bna_values=(?=-\S*e)", "--na-values="),  # alone, -1e+30 would look like a flag
    (r"\bna_values[= ]", "--na-values "),
    (r'\b(?:\w+\.)?refine\(change="(\w+)"\)', r"--change \1"),
    (r'\bdirection="backward"', "--backward"),
    (r'\b(missing|repeated|encoding|feature|season|baseline)="([\w-]+)"', r"--\1 \2"),
    (r"\bseason=\[([\d., ]+)\]", lambda match: "--season " + match[1].replace(" ", "")),
    (r"(?<=\s)(column|time|decimal|sheet|encoding|alpha|season|covariates)=", r"--\1 "),
    (r"^(alpha|feature|season|covariates)( (?=must|has)|=)", r"--\1 "),
    (r"^tolerance (?=must)", "--tolerance "),
    (r"^[kp] (?=must)", "The order in --feature "),
    (r"^x (?=[a-z])", "The series "),
    (r"^(Column .*?) of x ", r"\1 "),
)
# The remedies in the library's warnings, as the command can follow them.
_REMEDIES = {
    "use its differences or log returns": "pass --transform diff or --transform log-returns",
    "use its differences": "pass --transform diff",
    ", with the differences of the covariates": "",  # --transform takes them too
    "analyse the logarithm": "analyse a column that holds the logarithm",
    "the stretches apart": "the stretches apart, with --start and --end",
    "the rows without times": "the rows without times (--no-time)",
    "The volatility of x": "The volatility",
    "divide x by": "divide the series by",
    "deviations of x from its": "deviations from the",
}


def describe(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    if isinstance(error, ValueError | TypeError | OSError | ImportError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory. Save the columns you need to a smaller file."
    return f"Unexpected {type(error).__name__}: {error}. This is a fault in gradcp."


def for_the_shell(message: str) -> str:
    message = _WHERE.sub(_where_flag, message)
    for keyword, flag in _FLAGS:
        message = re.sub(keyword, flag, message)
    return " ".join(message.splitlines())


def warning_for_the_shell(message: str, transformed: bool) -> str:
    """The same for a warning. `transformed` says that --transform is spent already."""
    if transformed:
        again = "save the transformed values to a file, and analyse that with --transform diff"
        message = re.sub("use its differences( or log returns)?", again, message)
    for remedy, words in _REMEDIES.items():
        message = message.replace(remedy, words)
    return for_the_shell(message)


def _where_flag(match: re.Match[str]) -> str:
    try:
        ((name, value),) = json.loads(match[1]).items()
    except ValueError:  # the file's own text, quoted in a message
        return match[0]
    condition = f"{name}={value}"
    # Double quotes work in every shell, but only single ones keep a POSIX shell from expanding.
    if re.fullmatch(r"[\w=.-]+", condition):
        return f"--where {condition}"
    return "--where " + (
        shlex.quote(condition) if set(condition) & set('"$`!\\') else f'"{condition}"'
    )


def write(text: str, stream: TextIO) -> None:
    """Print what the console can show, and escapes for the rest."""
    text = "\n".join(map(printable, text.split("\n")))
    encoding = stream.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)

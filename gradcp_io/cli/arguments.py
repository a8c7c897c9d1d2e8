"""The command's flags, and what their values stand for."""

import argparse
from pathlib import Path
from typing import Any, NoReturn

import gradcp
from gradcp import datasets, features
from gradcp.inputs import checks

_PLAIN = ("mean", "rank", "variance", "spread", "covariance", "distribution")
_FEATURES = f"{', '.join(_PLAIN)}, autocovariance[:P] or moments[:K]"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message}. See gradcp --help.")


def make_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="gradcp",
        usage="gradcp FILE [options]",
        description="Find when a time series starts to change gradually.",
        epilog="Try: gradcp hadcrut5 --plot warming.png",
        allow_abbrev=False,  # a new flag would break someone's abbreviation
    )
    add = parser.add_argument
    names = ", ".join(datasets.NAMES)
    add("file", metavar="FILE", help=f"a table, - for standard input, or one of: {names}")
    add("--version", action="version", version=f"gradcp {gradcp.__version__}")

    add = parser.add_argument_group("analysis").add_argument
    add("--column", action="append", metavar="C", help="name or position from 0; several: a,b")
    add("--each", action="store_true", help="analyse each column apart, and print a table as CSV")
    add("--where", action="append", metavar="NAME=VALUE", help="keep the rows that have this value")
    add("--feature", default="mean", metavar="F", help=f"{_FEATURES} (default: mean)")
    add("--alpha", type=float, default=0.1, metavar="A", help="false alarm rate (default: 0.1)")
    add("--change", choices=("first", "largest"), help="the move to refine (default: first)")
    add("--backward", action="store_true", help="look for the stable span at the end")
    add("--baseline", choices=("constant", "linear"), default="constant", help="allow a trend")
    add("--season", action="append", metavar="P", help="period in rows, or auto; several: 7,365.25")
    add("--covariates", action="append", metavar="C", help="columns that explain it; several: a,b")
    add("--start", metavar="T", help="first time to use, such as 1950, 1950-03 or 1950-03-31")
    add("--end", metavar="T", help="last time to use")
    add("--transform", choices=("diff", "log-returns"), help="analyse changes, not levels")
    add("--missing", choices=("raise", "drop"), default="raise", help="drop leaves them out")

    add = parser.add_argument_group("by when had it moved by more than a tolerance?").add_argument
    add("--tolerance", action="append", type=float, metavar="D", help="in the feature's own units")
    add("--reference", metavar="T", help="last time of the span to compare with")

    add = parser.add_argument_group("output").add_argument
    add("--plot", type=Path, metavar="OUT", help="save a figure as .png, .pdf or .svg")
    add("--json", action="store_true", help="print JSON in place of the summary or the CSV")

    reading = parser.add_argument_group("reading (needed only when a message asks for them)")
    add = reading.add_mutually_exclusive_group().add_argument
    add("--time", action="append", metavar="C", help="column of times; several: year,month")
    add("--no-time", dest="time", action="store_const", const=False, help="take rows as they stand")
    add = reading.add_mutually_exclusive_group().add_argument
    for flag, first, month in (
        ("--day-first", True, "February"),
        ("--month-first", False, "January"),
    ):
        add(flag, dest="dayfirst", action="store_const", const=first, help=f"01/02 is in {month}")
    add = reading.add_argument
    add("--decimal", choices=(".", ","), metavar="MARK", help='the decimal mark, "." or ","')
    add("--na-values", action="append", metavar="V", help='a code for missing values, or "none"')
    add("--repeated", choices=("first", "last", "mean"), help="what to keep for a repeated time")
    add("--sheet", metavar="S", help="sheet, or file in a zip: name or position from 0")
    add("--encoding", metavar="E", help="encoding of a text file, such as cp1251")
    return parser


def check_combination(options: argparse.Namespace) -> None:
    """Refuse flags that do not go together, before the file is read."""
    if options.each:
        _check_each(options)
    _check_tolerance(options)


def _check_each(options: argparse.Namespace) -> None:
    if options.tolerance or options.reference:
        raise ValueError(
            "--each does not take --tolerance or --reference. Leave it out, and choose a series "
            "with --column."
        )
    if options.plot is not None:
        raise ValueError(
            "--each prints a table, and draws no figure. Leave out --plot, or draw one series with "
            "--column in place of --each."
        )
    if options.covariates and options.transform and options.missing == "drop":
        raise ValueError(
            "--each cannot combine --covariates, --transform and --missing drop, since the "
            "covariates' changes would have to skip each series' own gaps. Fill the gaps, or "
            "choose a series with --column in place of --each."
        )


def _check_tolerance(options: argparse.Namespace) -> None:
    if options.tolerance and options.change:
        raise ValueError(
            "--change and --tolerance each choose the move to date. Leave out one of them."
        )
    if (options.tolerance is None) != (options.reference is None):
        raise ValueError(
            "--tolerance and --reference go together, as in --tolerance 0.5 --reference 1900."
        )
    if options.tolerance and (
        options.backward or options.covariates or options.baseline != "constant"
    ):
        raise ValueError(
            "--tolerance compares later rows with the average of the first ones. Leave out "
            "--backward, --baseline and --covariates."
        )


def parse_feature(text: str) -> Any:
    name, colon, order = text.lower().partition(":")
    orders = {"autocovariance": 1, "moments": 4}
    checks.choice("feature", name, (*_PLAIN, *orders))
    if colon and not (name in orders and order.isdecimal()):
        raise ValueError(f"--feature must be {_FEATURES}, with whole P and K; got {text!r}.")
    make = getattr(features, name)
    return make(int(order) if colon else orders[name]) if name in orders else make()


def parse_season(texts: list[str] | None) -> list[float] | str | None:
    if texts is None or texts == ["auto"]:
        return "auto" if texts else None
    text = ",".join(texts)
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise ValueError(
            f"--season must be auto, or periods in rows such as 12 or 7,365.25; got {text!r}."
        ) from None


def parse_where(conditions: list[str]) -> dict[str, str]:
    where = {}
    for condition in conditions:
        name, equals, value = condition.partition("=")
        if not (equals and name):
            raise ValueError(f"--where must be NAME=VALUE, as in Entity=France; got {condition!r}.")
        if name in where:
            raise ValueError(f"--where names {name!r} twice. Choose one value for it.")
        where[name] = value
    return where

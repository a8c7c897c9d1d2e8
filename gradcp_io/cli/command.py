"""The ``gradcp`` command: from a file to a dated answer."""

import argparse
import dataclasses
import json
import os
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import gradcp
from gradcp_io.cli.arguments import check_combination, make_parser, parse_feature, parse_season
from gradcp_io.cli.data import describe_input, last_label, load, select, transform
from gradcp_io.cli.each import analyse_each
from gradcp_io.cli.figure import check_plot_path, save_plot
from gradcp_io.cli.messages import describe, for_the_shell, warning_for_the_shell, write


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status: 0 for an answer, 2 for an error."""
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", gradcp.DataWarning)
            options = make_parser().parse_args(argv)
            check_combination(options)
            text, record = analyse_each(options) if options.each else _analyse(options)
        codes = _codes(caught, record)
        notes = [warning_for_the_shell(note, bool(options.transform)) for note in codes]
        for note in notes:
            write(f"gradcp: warning: {note}", sys.stderr)
        if options.json:
            record |= {"warnings": notes, "codes": list(codes.values())}
            text = json.dumps(record, indent=2, allow_nan=False)
        write(text, sys.stdout)
    except SystemExit:  # argparse has printed the help or the version
        return 0
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader of our output has left, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        write(f"gradcp: error: {for_the_shell(describe(error))}", sys.stderr)
        return 2
    return 0


def _codes(caught: list[warnings.WarningMessage], record: dict[str, Any]) -> dict[str, str]:
    """The text of each warning once, with its code. Ours concern the result, or else the input."""
    result = record.get("result", {"warnings": [], "codes": []})
    known = dict(zip(result["warnings"], result["codes"], strict=True))
    codes = {}
    for item in caught:
        text, ours = str(item.message), item.category is gradcp.DataWarning
        codes[text] = known.get(text, "input") if ours else "other"
    return codes


def _summary_with_flags(refined: gradcp.Refinement) -> str:
    """The summary, with the command's flags in place of the keywords that its warnings name."""
    summary = refined.summary()
    for note in refined.warnings:
        summary = summary.replace(note, for_the_shell(note))
    return summary


def _analyse(options: argparse.Namespace) -> tuple[str, dict[str, Any]]:
    """The answer as text and as JSON-ready values."""
    feature = parse_feature(options.feature)
    season = parse_season(options.season)
    if options.plot is not None:
        check_plot_path(options.plot, Path(options.file).expanduser())
    data = select(load(options), options.start, options.end)
    columns = list(map(str, data.columns[: data.shape[1] - len(options.covariates or [])]))
    if options.transform:
        data = transform(data, options.transform, options.missing, len(columns))

    x = data.iloc[:, : len(columns)] if len(columns) > 1 else data.iloc[:, 0]
    common = {"alpha": options.alpha, "missing": options.missing, "season": season}
    result: Any
    if options.tolerance:
        tolerance = options.tolerance if len(options.tolerance) > 1 else options.tolerance[0]
        reference = last_label(data.index, "--reference", options.reference)
        result = gradcp.exceedance(x, tolerance, reference, feature, **common)
        refined = result.refine()
    else:
        result = gradcp.estimate(
            x,
            feature,
            direction="backward" if options.backward else "forward",
            baseline=options.baseline,
            covariates=data.iloc[:, len(columns) :] if options.covariates else None,
            **common,
        )
        refined = result.refine(change=options.change or "first")
    if options.plot is not None:
        save_plot(partial(result.plot, interval=refined), options.plot)

    source = describe_input(options, data, columns, data.dropna().index)
    summary = dataclasses.replace(result, warnings=()).summary()  # they go to standard error
    text = [_heading(source), summary]
    if result.detected:
        text.append(_summary_with_flags(refined))
    record = {"input": source, "result": result.to_dict(), "refined": refined.to_dict()}
    return "\n".join(text), record


def _heading(source: dict[str, Any]) -> str:
    """The same in one line."""
    heading = f"{source['source']}: {', '.join(map(repr, source['columns']))}"
    heading += f" ({source['transform']})" if source["transform"] else ""
    heading += f" by {source['time']!r}" if source["time"] else ""
    heading += f", {source['start']} to {source['end']}, {source['observations']} observations"
    return heading + (f" ({source['dropped']} missing left out)." if source["dropped"] else ".")

"""``--each``: every column of a file as a series of its own, and one table of answers."""

import argparse
import warnings
from typing import Any

import pandas as pd

import gradcp
from gradcp.outputs.quiet import silenced
from gradcp_io.cli.arguments import parse_feature, parse_season
from gradcp_io.cli.data import describe_input, load_each, select, transform
from gradcp_io.cli.messages import for_the_shell
from gradcp_io.cli.table import as_csv, as_records

_WORTH_ALL_CORES = 500  # series; fewer are done before further processes have started


def analyse_each(options: argparse.Namespace) -> tuple[str, dict[str, Any]]:
    """The table as CSV, and the answer as JSON-ready values."""
    feature, season = parse_feature(options.feature), parse_season(options.season)
    values, unread, covariates = load_each(options)
    data = select(values, options.start, options.end)
    if covariates is not None:
        covariates = covariates.loc[data.index]
        if options.transform:
            covariates = transform(covariates, options.transform, options.missing, width=0)
    members, faults = _separate(data, options)

    table = gradcp.estimate_each(
        members,
        feature,
        change=options.change or "first",
        n_jobs=-1 if len(members) >= _WORTH_ALL_CORES else 1,
        alpha=options.alpha,
        direction="backward" if options.backward else "forward",
        missing=options.missing,
        baseline=options.baseline,
        season=season,
        covariates=covariates,
    )
    names = list(map(str, data.columns))
    records = as_records(table.set_axis(names))
    earlier_faults = faults | unread
    for place, record in enumerate(records):
        if record["error"] is not None:
            record["error"] = for_the_shell(earlier_faults.get(place, record["error"]))
    _report_failures(records)
    source = describe_input(options, data, names, data.dropna(how="all").index)
    return as_csv(records), {"input": source, "table": records}


def _separate(
    data: pd.DataFrame, options: argparse.Namespace
) -> tuple[dict[int, Any], dict[int, str]]:
    """Each column as the command would take it alone; or else None, and the reason."""
    members: dict[int, Any] = dict.fromkeys(range(data.shape[1]))
    faults, bridged = {}, 0
    for place, (_, column) in enumerate(data.items()):
        if column.isna().all():
            faults[place] = "The series has no values from --start to --end."
            continue
        column = column.loc[column.first_valid_index() : column.last_valid_index()]
        if options.transform:
            try:
                with silenced(gradcp.DataWarning):  # one warning, below, speaks for all
                    changes = transform(column.to_frame(), options.transform, options.missing, 1)
            except ValueError as error:
                faults[place] = str(error)
                continue
            bridged += column.hasnans
            column = changes.iloc[:, 0]
        members[place] = column
    if bridged:
        _warn(
            f"Values are missing inside {bridged} of {len(members)} series. The change after each "
            "gap is taken from the last value before it."
        )
    return members, faults


def _report_failures(records: list[dict[str, Any]]) -> None:
    """Failed rows are easily overlooked in a long table, and alone they are no answer."""
    failed = [record for record in records if record["error"] is not None]
    if not failed:
        return
    first = f"The first is {failed[0]['series']!r}: {failed[0]['error']}"
    if len(failed) == len(records):
        raise ValueError(f"No series could be analysed. {first}")
    _warn(f"{len(failed)} of {len(records)} series could not be analysed. {first}")


def _warn(message: str) -> None:
    warnings.warn(message, gradcp.DataWarning, stacklevel=2)

"""From counts and thresholds on the method's scale to a `Result` in the caller's terms."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from gradcp.extensions.noise import dating
from gradcp.extensions.warnings import diagnostics
from gradcp.extensions.warnings.notes import Note, codes_of, texts_of
from gradcp.inputs import checks
from gradcp.inputs.columns import in_units, own_units
from gradcp.inputs.prepare import Prepared
from gradcp.method import FloatArray, measure, steps
from gradcp.method.thresholds import Options, Thresholds
from gradcp.refine import Evidence
from gradcp.result import Baseline, Result
from gradcp.series import Clock

# Settings that only some routes have; the others report None.
OCCASIONAL = ("bandwidth", "lags", "kernel", "trends", "span", "fragile")


def assemble_result(
    data: Prepared, options: Options, gaps: FloatArray, found: Thresholds, unit: float, rng: Any
) -> Result:
    """Count the stable rows, and put the answer on the caller's axis and into the data's units."""
    clock = data.clock
    if options.threshold is not None:
        found = replace(found, first=options.threshold / unit, final=options.threshold / unit)
    weights = dating.weights_for(found, found.final)
    statistic = measure.largest(gaps, weights)
    pilot, stable = steps.count(statistic, found.first), steps.count(statistic, found.final)
    detected = stable < clock.length

    driver = int(np.argmax(gaps.max(axis=0) * found.weights))
    leader = int(np.argmax(gaps[np.argmax(statistic > found.final)] * weights))
    clearest = _clearest(gaps, found)
    if data.model is None:
        rose, baseline = detected and _rose(data, driver, stable), None
    else:
        passed = gaps[:, driver] * found.weights[driver] > found.final
        rose, baseline = _departure(data, driver, stable, int(passed.argmax()))
    notes = _warnings(data, options, clearest if detected and options.calibrated else None)
    return Result(
        detected=detected,
        u0=clock.share(stable),
        index=clock.row(stable) if detected else None,
        onset=clock.label(stable) if detected else None,
        pvalue=found.pvalue,
        pilot=clock.share(pilot),
        pilot_threshold=float(found.first * unit),
        threshold=float(found.final * unit),
        statistic=_labelled(statistic * unit, clock),
        driver=data.columns.names[driver] if detected else None,
        leader=data.columns.names[leader] if detected else None,
        trend=("up" if rose else "down") if detected else None,
        settings=_settings(data, options, found, rng),
        warnings=texts_of(notes),
        codes=codes_of(notes),
        _evidence=_evidence(data, options, stable, leader, clearest, driver),
        _baseline=baseline,
    )


def _clearest(gaps: FloatArray, found: Thresholds) -> int:
    """The first function to reach twice the threshold, which says most about the onset."""
    if gaps.shape[1] == 1:
        return 0
    weights = dating.weights_for(found, 2 * found.first)
    statistic = measure.largest(gaps, weights)
    crossing = int(np.argmax(statistic >= min(2 * found.first, statistic.max())))
    return int(np.argmax(gaps[crossing] * weights))


def _rose(data: Prepared, driver: int, stable: int) -> bool:
    """Whether the driver's average is higher after the onset than before, in the caller's time."""
    y = data.columns.values[:, driver]
    move = y[stable:].mean() - y[:stable].mean()
    return bool(move < 0 if data.clock.backward else move > 0)


def _departure(data: Prepared, driver: int, stable: int, crossing: int) -> tuple[bool, Baseline]:
    """Whether the driver rose from its baseline, and the baseline of the rows before it did.

    The fit catches up with a change, so only its beginning tells which way it went.
    """
    end = max(stable, crossing) + 1
    change, above = dating.cusum_change_point(data.columns.values[:end, driver])
    fitted = max(min(change, stable), stable // 2) if stable < data.clock.length else stable
    return above != data.clock.backward, _baseline(data, driver, fitted)


def _labelled(statistic: FloatArray, clock: Clock) -> pd.Series:
    """The statistic on the caller's labels. Rows that only supply lags or a baseline get zero."""
    values = np.pad(statistic, (len(clock.sample.rows) - len(statistic), 0))
    values = values[:: -1 if clock.backward else 1]
    values.flags.writeable = False
    return pd.Series(values, clock.sample.axis.index, name="statistic", copy=False)


def _settings(data: Prepared, options: Options, found: Thresholds, rng: Any) -> dict[str, Any]:
    settings = data.settings | options.record() | dict.fromkeys(OCCASIONAL) | found.settings
    settings["sigma"] = in_units(found.sigmas, data.columns.exponents)
    settings["rng"] = checks.recorded_seed(rng)
    return settings


def _warnings(data: Prepared, options: Options, alarm: int | None) -> tuple[Note, ...]:
    """Warnings about the data, or else about the function in which the default found a change."""
    sample, model = data.clock.sample, data.model
    call = data.call(tied_to_feature=options.sigma is not None or options.threshold is not None)
    adjusted = model.remove_from(sample.values, data.clock.backward) if model else sample.values
    notes = diagnostics.diagnose(sample, adjusted, data.columns.values, call)
    if not notes and alarm in data.columns.scale_columns:
        return diagnostics.cluster_warnings(data.unadjusted[:, alarm], model, call)
    return notes


def _baseline(data: Prepared, driver: int, stable: int) -> Baseline:
    """For the figure: the data if their mean is the feature, else the driver, and its baseline."""
    model, clock, names = data.model, data.clock, data.columns.names
    assert model is not None
    plain = data.settings["feature"] == "mean"
    chosen = list(range(len(names))) if plain else [driver]
    y = data.unadjusted[:, chosen]
    rows = model.rows_to_fit(stable, len(y))
    lags = np.full((len(clock.sample.rows) - len(y), len(chosen)), np.nan)
    with np.errstate(over="ignore"):
        shown, fitted = (
            np.r_[lags, np.ldexp(part, data.columns.exponents[chosen])]
            for part in (y, model.extrapolate(y, rows))
        )
    step = -1 if clock.backward else 1
    sample = replace(clock.sample, values=shown[::step], names=(names[driver],))
    return Baseline(
        clock.sample if plain else sample, fitted[::step], clock.position(rows - model.burn_in)
    )


def _evidence(
    data: Prepared, options: Options, stable: int, leader: int, clearest: int, driver: int
) -> Evidence:
    """What `refine` needs. A given sigma describes the column itself, which is then kept as is."""
    columns, model = data.columns, data.model
    sigma = options.sigma if isinstance(options.sigma, float) else None
    units = None
    if columns.shares or not options.standardize:
        units, _ = own_units(columns.values, columns.exponents, standardize=False)
    by_logarithms = sigma is None and model is None
    return Evidence(
        data.clock,
        stable,
        columns.values,
        columns.exponents,
        columns.deviations_by_column() if by_logarithms else {},
        sigma,
        leader,
        clearest,
        driver,
        units=units,
        baseline=None if model is None else (data.unadjusted, model.regressors, model.cycle),
    )

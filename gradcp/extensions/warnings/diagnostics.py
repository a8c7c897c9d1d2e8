"""Warnings for data that look outside the theory."""

import numpy as np

from gradcp.extensions.baseline.regression import BaselineModel
from gradcp.extensions.warnings import advice, clustering, cycles
from gradcp.extensions.warnings.notes import Note
from gradcp.inputs import time_labels
from gradcp.method import FloatArray, smoothing
from gradcp.method.smoothing import automatic_bandwidth
from gradcp.series import Sample

LONGEST_VIEW = 2**14  # points; a longer series is inspected in block means, and at its start
SAME_PERIOD = 0.05  # the relative difference within which a period is the one that was passed
SMOOTH_STEPS = 0.9  # steps with more autocorrelation than this belong to a smooth curve
WALK_CURVATURE = 0.7  # a series wanders only if it has this share of a random walk's curvature


class DataWarning(UserWarning):
    """The answer may mislead, because the data look unlike what the method assumes."""


def diagnose(
    sample: Sample, adjusted: FloatArray, columns: FloatArray, call: advice.Call
) -> tuple[Note, ...]:
    """One message for each kind of trouble. `adjusted` holds the data less their baseline."""
    notes = {"gap": _gaps(sample.axis)}
    calendar = time_labels.calendar_periods(sample.axis)
    for name, data, x in zip(sample.names, sample.values.T, adjusted.T, strict=True):
        subject = "x" if len(sample.names) == 1 else f"Column {name!r} of x"
        x = x - x[0]
        x /= np.ptp(x) or 1.0
        block, means = _block_means(x)
        z = _residuals(means)
        if z is None:
            continue
        period = _period(x, means, z, block, calendar)
        # Fitting a long season to few cycles leaves a trace of it, which is no cause for alarm.
        if np.isclose(period, call.periods, rtol=SAME_PERIOD).any() and len(x) < 5 * period:
            continue
        noise = z if block == 1 else np.diff(x, prepend=x[1])
        if period:
            grid = sample.grid(call.periods)
            notes["season"] = advice.season(
                subject, _on_the_grid(period, x, grid), data, grid, call
            )
        elif _wanders(means, z):
            notes["walk"] = advice.walk(subject, data, call)
        elif _dominated(x, noise, columns):
            place = sample.axis.text(np.abs(noise).argmax())
            notes["outliers"] = advice.outliers(subject, place, len(sample.names), call)
    return tuple(note for note in notes.values() if note)


def cluster_warnings(
    column: FloatArray, model: BaselineModel | None, call: advice.Call
) -> tuple[Note, ...]:
    """A warning if the change found in this variance (or spread) may be a cluster of volatility."""
    deviations = column if call.feature == "spread" else np.sqrt(column)
    if model is not None:  # a seasonal volatility is no cluster
        deviations = model.relative(deviations)
    return (advice.clusters(call),) if clustering.clustered(deviations[:LONGEST_VIEW]) else ()


def _block_means(x: FloatArray) -> tuple[int, FloatArray]:
    """The length of blocks that leave at most LONGEST_VIEW points, and their means."""
    block = -(-len(x) // LONGEST_VIEW)
    return block, x[: len(x) - len(x) % block].reshape(-1, block).mean(axis=1)


def _period(
    x: FloatArray, means: FloatArray, z: FloatArray, block: int, calendar: FloatArray
) -> float:
    """The period of a season in x, or 0. Its block means have the residuals z."""
    period = cycles.period(means, z, len(x) / calendar, block)
    # Block means hide a short cycle, which the first rows still show.
    if block > 1 and (first := _residuals(x[:LONGEST_VIEW])) is not None:
        short = cycles.period(x[:LONGEST_VIEW], first, LONGEST_VIEW / calendar)
        if 0 < short < 0.9 * period or not period:
            return short
    return period


def _on_the_grid(period: float, x: FloatArray, grid: time_labels.Grid) -> float:
    """The period as the argument `season` counts it, with the absent and the dropped rows."""
    if grid.sparse or (span := round(grid.places[-1]) + 1) == len(x):
        return period
    filled = np.interp(np.arange(span), grid.places, x)
    block, means = _block_means(filled)
    z = _residuals(means)
    calendar = np.array([rows for rows in grid.cycles or () if rows])  # months have no day or week
    again = 0.0 if z is None else _period(filled, means, z, block, calendar)
    return again or period * span / len(x)


def _residuals(x: FloatArray) -> FloatArray | None:
    """What a smoother leaves, or None if the series has no noise to speak of."""
    # A few straight pieces that lead to another level are a change without noise.
    kinks = np.count_nonzero(np.abs(np.diff(x, 2)) > 1e-9)
    if kinks <= 4 and abs(x[-1] - x[0]) >= np.ptp(x) / 2:
        return None
    bandwidth = 2 * automatic_bandwidth(len(x))
    return smoothing.residuals(x[:, None], bandwidth, "local-linear")[:, 0]


def _wanders(x: FloatArray, z: FloatArray) -> bool:
    """Whether the series returns to its trend no faster than a random walk does."""
    steps = np.diff(x)
    steps -= steps.mean()
    if steps[1:] @ steps[:-1] > SMOOTH_STEPS * (steps @ steps):
        return False
    if not _persistent(z, 2 * automatic_bandwidth(len(x))):
        return False
    # Steps that undo each other reveal noise around a strong trend, which is no cause for alarm.
    sign_correlation = np.mean(np.sign(steps[1:]) * np.sign(steps[:-1]))
    if sign_correlation < -max(0.12, 2.5 / np.sqrt(len(x))):  # by 2.5 standard errors at least
        return False
    # A change curves the series in a few places, and a walk everywhere: its second difference at
    # this lag adds up 2 * lag steps.
    lag = round(len(x) ** 0.5)
    curvature = np.median(np.abs(x[2 * lag :] - 2 * x[lag:-lag] + x[: -2 * lag]))
    return bool(curvature > WALK_CURVATURE * np.sqrt(2 * lag) * np.median(np.abs(steps)))


def _persistent(z: FloatArray, bandwidth: float) -> bool:
    """For a random walk, this Durbin-Watson statistic times the window stays around 12."""
    bound = min(35, 1.8 * len(z) ** 0.5)  # lower for short series, where AR noise comes close
    return bool(np.square(np.diff(z)).sum() * bandwidth * len(z) < bound * (z @ z))


def _dominated(x: FloatArray, z: FloatArray, columns: FloatArray) -> bool:
    """Whether a few points stand out in z and carry most of a function's variance.

    Both are needed: indicators bound any outlier, and the squares of harmless data are spiky.
    Rare events among zeros are no outliers, but all that the series has to say.
    """
    in_data = _share_of_few(z)
    if in_data < 0.3 or np.mean(x == np.median(x)) > 0.5:
        return False
    in_feature = max(_share_of_few(y - y.mean()) for y in columns.T)
    # Points that hold less than half of the data's variance must hold nearly all of a function's.
    return in_feature > (0.5 if in_data > 0.5 else 0.85)


def _share_of_few(z: FloatArray) -> float:
    """The share of the sum of squares in the largest 2% of the points, and five at most."""
    few = min(5, -(-len(z) // 50))
    squares = z * z
    squares.partition(-few)
    return float(squares[-few:].sum() / (squares.sum() + 1e-300))


def _gaps(axis: time_labels.TimeAxis) -> Note | None:
    large = time_labels.large_gaps(axis)
    if not len(large):
        return None
    return Note(
        "gaps",
        f"x has {len(large)} large gap{'s' if len(large) > 1 else ''} in time, the widest from "
        f"{axis.text(large[0])} to {axis.text(large[0] + 1)}. Rows are treated as equally spaced, "
        "so a change inside a gap looks like a jump. Analyse the stretches apart, or resample to a "
        "coarser step.",
    )

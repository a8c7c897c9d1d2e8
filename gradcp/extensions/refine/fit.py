"""From one column and the first estimate to the onset's quantiles, in counts of rows."""

from typing import NamedTuple

import numpy as np

from gradcp.extensions.refine import noise, shapes
from gradcp.method import FloatArray, IntArray, measure

WINDOW_CUTOFF = 10.0  # later fits end where the statistic has grown this many times
MODEL_ERROR = 0.1  # no shape is exact: a bin may miss it by about this share of the move
LACK_OF_FIT_LEVEL = 0.99  # a poor fit is reported beyond this quantile of chi-squared
CREEPING = 2.0  # reported if the data multiply the probability of the highest power by more
BINS = 64  # the most bins in a fit, which sets its cost; the first fit has half as many
MAX_FITS = 4  # each zooms in on the answer of the one before


class Window(NamedTuple):
    """Where to look for the start of a move that other moves may have preceded."""

    start: int  # the first row to fit
    latest: int  # the move is under way before this row, whatever the fit makes of it
    block: int  # what the earlier rows do over about this many rows counts as noise


class Onset(NamedTuple):
    """The median between the interval's ends, and whether the shapes describe the data there."""

    low: int
    median: int
    high: int
    quartile: int  # the lower one
    end: int  # the likeliest shape holds in the rows before this one
    window: Window | None  # None if all rows were fitted
    fits: bool
    creeps: bool  # whether the start may be flatter than any of the shapes


def locate(
    column: FloatArray,
    stable: int,
    sigma: float | None,
    is_scale: bool,
    tail: float,
    window: Window | None = None,
) -> Onset:
    """The onset's posterior median, and an interval that leaves out `tail` on either side.

    `stable` is the first estimate, and `sigma` the long-run standard deviation if it is known.
    With `is_scale`, the column holds deviations from a centre, and it is their size that changes.
    Each fit tells the next which rows precede the change, and where to bin finely.
    """
    start = window.start if window else 0
    stable -= start  # until the last lines, rows are counted from `start`
    median = bound = stable  # the change shows by the row `bound`
    pre_change = stable // 2
    fewest = min(noise.HALF_WINDOW, stable) if window else noise.HALF_WINDOW
    for attempt in range(MAX_FITS):
        y, variances = standardize(column, max(pre_change, fewest), bound, sigma, is_scale, window)
        if attempt == 0:  # a coarse look at all rows, in case the first estimate marks only noise
            edges = bin_edges(median, stable, len(y), BINS // 2)
        else:
            edges = bin_edges(median, stable, _window_end(y, variances.min(), bound), BINS)
        latest = window.latest - start if window else len(y)
        posterior = shapes.posterior(edges, *bin_means(y, variances, edges), bound, latest)

        cumulative = np.cumsum(posterior.probabilities)[:-1]
        bins = np.searchsorted(cumulative, [tail, 0.25, 0.5, 1 - tail])
        low_bin, quartile_bin, median_bin, high_bin = bins
        median = int(edges[median_bin])
        pre_change, bound = max(median, stable // 2), max(median, stable)
        if attempt > 0 and edges[median_bin + 1] == median + 1:  # it is placed to a single row
            break

    low, high = _interval(edges, low_bin, high_bin)
    must_last_until = bound + max(bound - median, noise.HALF_WINDOW // 2)
    fits = _fits(posterior.residuals, edges, must_last_until)
    return Onset(
        low=start + min(low, median),
        median=start + median,
        high=start + min(high, latest),
        quartile=start + int(edges[quartile_bin]),
        end=start + int(edges[len(posterior.residuals)]),
        window=window,
        fits=fits,
        creeps=posterior.flattest > CREEPING,
    )


def standardize(
    column: FloatArray,
    pre_change: int,
    bound: int,
    sigma: float | None,
    is_scale: bool,
    window: Window | None,
) -> tuple[FloatArray, FloatArray]:
    """The series to fit, with a range of one and a pre-change mean of zero, and its variances.

    It begins at the window's start, from which `pre_change` and `bound` are counted too.
    """
    start = window.start if window else 0
    if is_scale:
        y = noise.log_squares(column, start + pre_change, start + bound)
    else:
        y = column - column[0]
    unit = np.ptp(y) or 1.0
    y = (y - y[start : start + pre_change].mean()) / unit
    if sigma is None:
        variances = noise.variances(y[start:], pre_change)
    else:
        variances = np.full(len(y) - start, sigma / unit) ** 2
    if window:
        variances = np.maximum(variances, noise.wander(y[: start + pre_change], window.block))
    return y[start:], variances


def _window_end(y: FloatArray, variance: float, bound: int) -> int:
    """How many rows to fit. Far from the onset, a wrong shape can win on the wrong evidence.

    The window ends once the statistic dwarfs both its value at `bound` and its size by chance.
    """
    statistic = measure.gaps(y)
    by_chance = np.sqrt(variance * np.arange(bound + 1, len(y) + 1) / len(y))
    cutoff = WINDOW_CUTOFF * np.maximum(statistic[bound - 1], by_chance)
    beyond = np.flatnonzero(statistic[bound:] >= cutoff)
    return min(len(y), bound + max(beyond[0], noise.HALF_WINDOW // 2)) if len(beyond) else len(y)


def bin_edges(centre: int, stable: int, end: int, bins: int) -> IntArray:
    """Bin edges from 0 to `end`: single rows near `centre`, and ever wider away from it."""
    scale = bins / (2 * np.log(end))
    steps = np.linspace(np.arcsinh(-centre / scale), np.arcsinh((end - centre) / scale), bins)
    return np.unique(np.r_[np.rint(centre + scale * np.sinh(steps)).astype(int), centre, stable])


def bin_means(
    y: FloatArray, variances: FloatArray, edges: IntArray
) -> tuple[FloatArray, FloatArray]:
    """Each bin's weighted mean, and its precision, which allows for the model's error too."""
    weights = 1 / np.maximum(variances[: edges[-1]], 1e-24)
    totals = np.add.reduceat(weights, edges[:-1])
    means = np.add.reduceat(weights * y[: edges[-1]], edges[:-1]) / totals
    return means, 1 / (1 / totals + (MODEL_ERROR * means) ** 2)


def _interval(edges: IntArray, low_bin: int, high_bin: int) -> tuple[int, int]:
    """The interval in rows. An edge stands for the onsets up to halfway to its neighbours."""
    widths = np.diff(edges)
    low = edges[low_bin] - widths[low_bin - 1] // 2 if low_bin else 0
    return int(low), int(edges[high_bin] + widths[high_bin] // 2)


def _fits(residuals: FloatArray, edges: IntArray, until: int) -> bool:
    """Whether the likeliest shape lasts to the row `until`, and passes a chi-squared test."""
    from scipy.special import chdtrc

    bins = int(np.searchsorted(edges[:-1], until))
    if bins > len(residuals):
        return False
    # Long-run variances describe sums, so single rows would make a poor test.
    groups = np.array_split(residuals[:bins], int(np.sqrt(bins)))
    chi_squared = sum(group.sum() ** 2 / len(group) for group in groups)
    return bool(chdtrc(len(groups), chi_squared) > 1 - LACK_OF_FIT_LEVEL)

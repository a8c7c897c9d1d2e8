"""The words of each warning, with a remedy that fits the call."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gradcp.extensions.baseline import seasons
from gradcp.extensions.warnings.notes import Note
from gradcp.inputs.checks import SHORTEST
from gradcp.inputs.time_labels import Grid
from gradcp.method import FloatArray

# A season whose size drifts shows beside its own frequency, within the main lobe of a Hann taper.
MAIN_LOBE = 2  # in cycles over the record


@dataclass(frozen=True)
class Call:
    """What the caller passed, as far as it bears on a remedy."""

    feature: str
    own_center: bool  # an explicit `center`, which keeps a baseline out of the data
    line: bool
    periods: Sequence[float]
    covariates: bool
    tolerance: bool = False  # whether the call is to `exceedance`
    tied_to_feature: bool = False  # a sigma or a threshold, which would not suit another feature

    @property
    def has_baseline(self) -> bool:
        """Whether anything was taken out of the data."""
        return self.line or bool(self.periods) or self.covariates


def season(subject: str, period: float, x: FloatArray, grid: Grid, call: Call) -> Note:
    """For a cycle of `period` rows of the grid that the call leaves in the data x."""
    for passed in call.periods:
        if _is_harmonic(period, passed, grid.span):
            return Note("season-remains", _changing_season(subject, passed, x, grid, call))
    return Note(
        "season",
        f"{subject} looks seasonal, with a period of about {period:,.0f} rows, and a season can "
        f"pass for a change or hide one. {_take_it_out(period, grid, call)}",
    )


def walk(subject: str, x: FloatArray, call: Call) -> Note:
    """For data x that wander. Log returns exist only if they are positive."""
    around = " around its baseline" if call.has_baseline else ""
    remedy = "use its differences or log returns" if x.min() > 0 else "use its differences"
    if call.covariates:
        remedy += ", with the differences of the covariates"
    if call.line:
        remedy += ', and leave out baseline="linear", since the differences of a line are constant'
    if call.tolerance:
        remedy += ", with a tolerance for their size"
    return Note(
        "walk",
        f"{subject} wanders{around} like a random walk, as prices and other levels do, and then a "
        f"change is reported far too often. If it is such a level, {remedy}.",
    )


def outliers(subject: str, place: str, columns: int, call: Call) -> Note:
    """With a feature that outliers cannot sway, if one asks nearly the same question."""
    about_spread = call.feature.startswith(("variance", "spread", "covariance", "set of moments"))
    if call.tolerance or call.tied_to_feature:
        other = ""
    elif call.feature == "mean":
        other = ', or pass feature="rank"'
    else:
        other = ', or pass feature="distribution"' if about_spread and columns == 1 else ""
    return Note(
        "outliers",
        f"{subject} has a few points that carry most of the variance, the largest at {place}. They "
        "can hide a change or delay its date. Check these outliers for errors and leave them "
        f"out{other}.",
    )


def clusters(call: Call) -> Note:
    """For a change in a variance or a spread that may be a cluster of volatility."""
    divided = "the deviations of x from its baseline" if call.has_baseline else "x"
    return Note(
        "clusters",
        "The volatility of x comes in clusters, as a market's does. A long cluster cannot be told "
        "from a lasting change, so one is reported more often than alpha allows. To look for a "
        f"change beyond the clusters, divide {divided} by the volatility of a GARCH fit first. "
        "That test is weak, because the fit absorbs much of a real change too.",
    )


def _take_it_out(period: float, grid: Grid, call: Call) -> str:
    """The remedy for a season that the call does not allow for."""
    if grid.span < seasons.FEWEST_CYCLES * period:
        return (
            "It must occur twice to be told from a change: use a longer record, or subtract a "
            "seasonal pattern that is known from elsewhere."
        )
    if call.own_center:
        return (
            "Subtract the seasonal pattern first. The argument season takes it out of the data "
            "only if center is left at its default."
        )
    calendar = seasons.automatic_periods(grid)
    periods = ", ".join(f"{p:.6g}" for p in sorted([*call.periods, period]))
    by_hand = f"season=[{periods}]" if call.periods else f"season={periods}"
    if grid.sparse:
        by_the_clock = 'Pass season="auto" if it follows the clock or the calendar. Otherwise take'
        return f"{by_the_clock if calendar else 'Take'} the rows without times, and pass {by_hand}."
    # A jagged season may show most in a harmonic of its calendar period.
    usual = any(_is_harmonic(period, p, grid.span, rtol=0.05) for p in calendar)
    automatic = usual and set(call.periods) < set(calendar)
    return "Pass {} to take it out.".format('season="auto"' if automatic else by_hand)


def _changing_season(subject: str, period: float, x: FloatArray, grid: Grid, call: Call) -> str:
    """For a season that was allowed for, and is still there."""
    start = f"{subject} still looks seasonal, although a season of {period:g} rows is allowed for."
    if _grows_with_the_level(x, grid.places // period):
        units = ", with a tolerance on that scale" if call.tolerance else ""
        return f"{start} The season grows with the level, so analyse the logarithm{units}."
    if grid.places[-1] // period > SHORTEST:
        other = "the average of each whole cycle, without a season"
    else:
        other = "a shorter stretch, in which the season is steady"
    return (
        f"{start} Its size or its shape changes over time, or its period is slightly different, "
        f"and that can pass for a change or hide one. Check the period, or analyse {other}."
    )


def _is_harmonic(period: float, base: float, span: float, rtol: float = np.inf) -> bool:
    """Whether a record this long cannot tell the period from a harmonic that is fitted for base."""
    harmonics = span / base * np.arange(1, seasons.HARMONICS + 1)  # as cycles over the record
    distances = np.abs(span / period - harmonics)
    return bool((distances < np.minimum(MAIN_LOBE, rtol * harmonics[0])).any())


def _grows_with_the_level(x: FloatArray, cycle: FloatArray) -> bool:
    """Whether the cycles' standard deviations are more alike once divided by their means.

    `cycle` numbers the cycle of each row. The last one may be incomplete, and is left out.
    """
    if x.min() <= 0:
        return False
    parts = np.split(x / x.max(), 1 + np.flatnonzero(np.diff(cycle)))[:-1]
    logs = np.log([(part.std(), part.mean()) for part in parts if part.std() > 0])
    return len(logs) > 1 and bool(np.std(logs[:, 0] - logs[:, 1]) < np.std(logs[:, 0]))

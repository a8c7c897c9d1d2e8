"""The figures of a result and of an exceedance."""

import itertools
import textwrap
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from gradcp.inputs import time_labels
from gradcp.method import FloatArray
from gradcp.outputs import panels
from gradcp.refine import Fitted, Refinement
from gradcp.series import Clock, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# From Okabe and Ito's palette for colour-blind readers.
BLUE, RED, GREEN, GREY = "#0072B2", "#D55E00", "#009E73", "#666666"
COLUMN_COLOURS = (BLUE, "#E69F00", "#CC79A7", "#56B4E9", GREY)
FIT = {
    "color": "#00543D",
    "lw": 2.0,
    "zorder": 3,
}  # the refinement's green, dark enough to stand out
# A legend in the lower panel may lie on a threshold, which must not strike out its words.
OPAQUE = {"fontsize": 9, "frameon": True, "framealpha": 1, "edgecolor": "#DDDDDD"}


def plot_result(
    ax: Any,
    *,
    clock: Clock,
    stable: int,
    statistic: FloatArray,
    thresholds: tuple[float, float],
    refinement: Refinement | None,
    fitted: Fitted | None,
    baseline: tuple[Sample, FloatArray, int] | None,
    feature: str,
    function: int | None,
) -> "Axes":
    """Draw the data above the statistic, and return the upper axes.

    `function` is the one that was dated, if any. Only its columns of the data are drawn.
    """
    upper, lower = panels.two_axes(ax)
    sample = clock.sample if baseline is None else baseline[0]
    times, time_name = time_labels.plot_coordinates(sample.axis)
    columns = _columns_behind(feature, function, len(sample.names))
    _draw_data(upper, times, sample, columns)
    if baseline is not None:
        _draw_baseline(upper, times, baseline[1][:, columns], baseline[2], clock.backward)
    shown = panels.outline(statistic)
    lower.plot(times[shown], statistic[shown], color=BLUE, lw=1.4)
    pilot, final = thresholds
    if pilot != final:
        lower.axhline(pilot, color=GREY, ls=":", lw=1.2, label="pilot threshold")
    lower.axhline(final, color=RED, lw=1.0, label="threshold")
    panels.show_the_crossing(lower, max(pilot, final), statistic.max())

    if stable < clock.length:
        words = "not stable before" if clock.backward else "begun by"
        label = f"{words} {clock.phrase(clock.label(stable))}"
        _mark_date(upper, lower, times[clock.position(stable)], label)
    if refinement is not None:
        _draw_refinement(upper, times, clock, refinement)
    if fitted is not None:
        if feature == "mean" or (baseline is not None and sample.names == (fitted.name,)):
            _draw_fit(upper, times, fitted)
        elif feature == "variance" and baseline is None:
            _draw_fitted_band(upper, times, fitted, sample.values[:, columns[0]])
        else:
            _draw_fit_on_own_scale(upper, times, fitted)

    lower.set_ylabel(r"$\sqrt{T}\,\hat{\mathcal{D}}_T$")
    panels.finish(upper, lower, times, time_name)
    # The legend goes where the statistic is not: above the stable span, or else below the rest.
    short = stable < 0.4 * clock.length
    corner = f"{'lower' if short else 'upper'} {'right' if short != clock.backward else 'left'}"
    lower.legend(loc=corner, **OPAQUE)
    return upper


def plot_exceedance(
    ax: Any,
    *,
    clock: Clock,
    values: FloatArray,
    name: str,
    reference: int,
    tolerance: float,
    bound: FloatArray,
    window: tuple[int, int] | None,
    refinement: Refinement | None,
    fitted: Fitted | None,
) -> "Axes":
    """Draw a feature's column above the bound for its move, and return the upper axes."""
    upper, lower = panels.two_axes(ax)
    times, time_name = time_labels.plot_coordinates(clock.sample.axis)
    if refinement is not None:
        _draw_refinement(upper, times, clock, refinement)
    if fitted is not None:
        _draw_fit(upper, times, fitted)
    times, bound = times[clock.position(0) :], bound[clock.position(0) :]
    shown, level = panels.outline(values), values[:reference].mean()
    upper.plot(times[shown], values[shown], color=BLUE, lw=0.8)
    upper.plot(times[[0, reference - 1]], [level] * 2, color="black", label="reference average")
    band = {"color": GREY, "alpha": 0.18, "lw": 0, "label": "within the tolerance"}
    upper.fill_between(times[[reference - 1, -1]], level - tolerance, level + tolerance, **band)
    shown = panels.outline(bound)
    label = "bound: the date for each tolerance"
    lower.step(times[shown], bound[shown], where="post", color=BLUE, lw=1.4, label=label)
    lower.axhline(tolerance, color=RED, lw=1.0, label=f"tolerance {tolerance:g}")
    if window is not None:
        start, last = window[0], window[1] - 1
        label = f"exceeded by {clock.phrase(clock.label(last))}"
        average = [values[start : last + 1].mean()] * 2
        upper.plot(times[[start, last]], average, color=RED, lw=2, label="the deciding average")
        _mark_date(upper, lower, times[last], label)
    upper.set_ylabel(name, parse_math=False)
    lower.set_ylabel("moved by at least")
    panels.finish(upper, lower, times, time_name)
    lower.legend(loc="best", **OPAQUE)
    return upper


def _mark_date(upper: Any, lower: Any, time: Any, label: str) -> None:
    upper.axvline(time, color=RED, ls="--", lw=1.4, label=label)
    lower.axvline(time, color=RED, ls="--", lw=1.4)


def _columns_behind(feature: str, function: int | None, width: int) -> list[int]:
    """The columns of the data that this function is made from, if that is known."""
    if function is not None and width > 1:
        if feature in ("mean", "variance", "level", "spread"):
            return [function]
        if feature == "covariance":
            return sorted({int(side[function]) for side in np.triu_indices(width)})
    return list(range(width))


def _draw_data(ax: Any, times: Any, sample: Sample, columns: list[int]) -> None:
    in_legend = 1 < len(columns) <= len(COLUMN_COLOURS)
    for j, colour in zip(columns, itertools.cycle(COLUMN_COLOURS)):
        name, shown = sample.names[j], panels.outline(sample.values[:, j])
        # A legend skips labels that start with an underscore, unless something invisible leads.
        label = f"\u200b{name}" if name.startswith("_") else name
        label = label if in_legend else "_"
        ax.plot(times[shown], sample.values[shown, j], color=colour, lw=0.8, label=label)
    ax.set_ylabel("data" if len(columns) > 1 else sample.names[columns[0]], parse_math=False)


def _draw_refinement(ax: Any, times: Any, clock: Clock, refinement: Refinement) -> None:
    if refinement.interval is None:
        return
    start, middle, stop = (
        times[min(round(u * len(times)), len(times) - 1)]
        for u in (refinement.interval[0], refinement.u0, refinement.interval[1])
    )
    words = "refined" if refinement.change == "first" else "the move's start"
    if refinement.change != "first" and clock.backward:
        words = "the move's end"
    ax.axvline(middle, color=GREEN, lw=1.4, label=f"{words}: {clock.phrase(refinement.onset)}")
    label = f"{100 * refinement.level:g}% interval"
    ax.axvspan(start, stop, color=GREEN, alpha=0.18, lw=0, label=label)


def _draw_fit(ax: Any, times: Any, fitted: Fitted, label: str = "fitted curve") -> None:
    times, shown = times[fitted.start :][: len(fitted.values)], panels.outline(fitted.values)
    ax.plot(times[shown], fitted.values[shown], label=label, **FIT)


def _draw_fitted_band(ax: Any, times: Any, fitted: Fitted, data: FloatArray) -> None:
    """A fitted variance, as two standard deviations on either side of the data's average."""
    centre = data[fitted.start :][: len(fitted.values)].mean()
    spread = 2 * np.sqrt(np.maximum(fitted.values, 0))
    _draw_fit(ax, times, replace(fitted, values=centre + spread), "fitted \u00b12 sd")
    _draw_fit(ax, times, replace(fitted, values=centre - spread), "_")


def _draw_fit_on_own_scale(ax: Any, times: Any, fitted: Fitted) -> None:
    """A feature in other units than the data's gets an axis on the right."""
    right = ax.inset_axes((0, 0, 1, 1), sharex=ax, facecolor="none")
    _draw_fit(right, times, fitted)
    right.xaxis.set_visible(False)
    right.yaxis.tick_right()
    right.yaxis.set_label_position("right")
    right.set_ylabel(textwrap.fill(fitted.name, 30), parse_math=False)
    right.margins(y=0.25)
    right.grid(False)
    ax.plot([], [], label="fitted (right axis)", **FIT)


def _draw_baseline(ax: Any, times: Any, fitted: FloatArray, split: int, backward: bool) -> None:
    """Black where it was fitted, and grey where it is carried on."""
    parts = (slice(split + 1), slice(split, None))[:: -1 if backward else 1]
    labels = ("baseline", f"carried {'back' if backward else 'forward'}")
    for part, colour, label in zip(parts, ("black", "#999999"), labels, strict=True):
        for j, curve in enumerate(fitted[part].T):
            if len(curve) > 1:
                shown, name = panels.outline(curve), "_" if j else label
                ax.plot(times[part][shown], curve[shown], color=colour, lw=1.1, label=name)

"""The two panels that every figure of an answer has. Matplotlib is imported on first use."""

from typing import Any

import numpy as np

from gradcp.method import FloatArray

MAX_POINTS = 20_000  # a longer curve is drawn from its outline
HEADROOM = 4  # the lower panel is at most this many thresholds high


def two_axes(ax: Any) -> tuple[Any, Any]:
    import matplotlib.pyplot as plt

    if ax is None:
        ax = plt.figure(figsize=(7, 4.6), layout="constrained").add_subplot()
    axes = list(np.ravel(ax))
    if len(axes) > 2 or not all(isinstance(each, plt.Axes) for each in axes):
        raise TypeError(f"ax must be a matplotlib Axes or a pair of them; got {ax!r}.")
    if len(axes) == 2:
        return axes[0], axes[1]
    upper = axes[0]
    if upper.get_subplotspec() is None:
        left, bottom, width, height = upper.get_position().bounds
        upper.set_position((left, bottom + 0.42 * height, width, 0.58 * height))
        return upper, upper.figure.add_axes((left, bottom, width, 0.37 * height), sharex=upper)
    rows = upper.get_subplotspec().subgridspec(2, 1, height_ratios=(3, 2))
    upper.set_subplotspec(rows[0])
    return upper, upper.figure.add_subplot(rows[1], sharex=upper)


def finish(upper: Any, lower: Any, times: Any, time_name: str) -> None:
    """Label the shared time axis, and put the upper legend above its panel."""
    upper.tick_params(labelbottom=False)
    lower.set_xlabel(time_name, parse_math=False)
    if times.dtype.kind == "M":
        from matplotlib.dates import ConciseDateFormatter

        lower.xaxis.set_major_formatter(ConciseDateFormatter(lower.xaxis.get_major_locator()))
    if handles := upper.get_legend_handles_labels()[0]:
        place = {"loc": "lower left", "bbox_to_anchor": (0, 1), "borderaxespad": 0.1}
        inches = upper.get_position().width * upper.figure.bbox.width / upper.figure.dpi
        columns = min(len(handles), max(1, int(inches / 1.8)))
        legend = upper.legend(ncols=columns, frameon=False, fontsize=9, **place)
        for text in legend.get_texts():
            text.set_parse_math(False)


def show_the_crossing(ax: Any, threshold: float, highest: float) -> None:
    """If the curve dwarfs the threshold, cut the axis off, and say how high the curve goes.

    A scale that turned logarithmic would keep all of it in view, but give it a false kink.
    """
    top = HEADROOM * threshold
    if 0 < top < highest:
        ax.set_ylim(0, top)
        ax.plot([], [], " ", label=f"cut off; it reaches {highest:.3g}")


def outline(values: FloatArray) -> Any:
    """Rows enough to draw a long series as it would look whole: each block's extremes."""
    if len(values) <= MAX_POINTS:
        return slice(None)
    size = 2 * len(values) // MAX_POINTS
    blocks = values[: len(values) - len(values) % size].reshape(-1, size)
    starts = size * np.arange(len(blocks))
    ends = np.r_[0, blocks.size - 1 : len(values)]
    return np.unique(np.r_[starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1), ends])

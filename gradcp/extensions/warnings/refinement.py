"""Reasons to distrust a refined onset. Rows are counted from the stable end."""

from typing import Any

import numpy as np

from gradcp.extensions.refine import fit, noise
from gradcp.extensions.warnings.notes import Note
from gradcp.method import FloatArray

NO_SPAN = "The interval reaches the edge of the data: there may be no stable span at all."
NO_PAUSE = (
    "The interval reaches the edge of the rows that were fitted, so the move may extend "
    "further. Look at the plot for a pause that sets it apart from the rest of the record."
)
CREEPS = (
    "The change may creep in more slowly than any of the assumed shapes. The true onset then lies "
    "outside the interval, further into the stable span: trust only the interval's other end."
)
OVERRULED = (
    "The refined date lies beyond the first estimate, which may mark noise, a brief episode or a "
    "lesser change. Look at the plot, and report both."
)
IN_REFERENCE = (
    "The move seems to begin inside the reference span, which should be stable. End that span "
    "earlier, or raise the tolerance if this is only a slow drift."
)
MISFIT = (
    "The data near the onset do not fit the assumed shapes, so the interval may be too narrow or "
    "misplaced. Look at the plot for a drift, a cycle or a brief episode."
)
TIES = (
    "Most values in the stable span are equal. If they are coarsely rounded or cut off at a "
    "detection limit, the change was hidden at first, and the true onset may lie outside the "
    "interval, further into that span. Use finer measurements if there are any."
)


def onset_warnings(
    onset: fit.Onset, change: str, stable: int, data: FloatArray, settings: dict[str, Any]
) -> tuple[Note, ...]:
    """`stable` is the first estimate, or the rows of the reference span."""
    start = onset.window.start if onset.window else 0
    raised = {
        Note("no-span", _no_span_warning(settings)): onset.low == 0,
        Note("no-pause", NO_PAUSE): 0 < start == onset.low,
        Note("overruled", OVERRULED): onset.window is None and onset.median > stable,
        Note("in-reference", IN_REFERENCE): change == "exceedance" and onset.median < stable,
        Note("misfit", MISFIT): not onset.fits,
        Note("creeps", CREEPS): onset.creeps and onset.low > 0,
        Note("ties", TIES): _tied(data, onset.median),
    }
    return tuple(note for note, applies in raised.items() if applies)


def _no_span_warning(settings: dict[str, Any]) -> str:
    """It suggests only the options that the call did not use. Older pickles lack these settings."""
    unused = {
        ("a trend", 'baseline="linear"'): settings.get("baseline") != "linear",
        ("a season", "season=P"): not settings.get("season"),
        ("another cause", "covariates=C"): not settings.get("covariates"),
    }
    remedies = [remedy for remedy, applies in unused.items() if applies]
    if not remedies or "tolerance" in settings:  # `exceedance` takes no line and no covariates
        return NO_SPAN
    causes, options = map(_one_of, zip(*remedies, strict=True))
    return f"{NO_SPAN} If the series always had {causes}, allow for it with {options}."


def _one_of(words: tuple[str, ...]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]


def _tied(data: FloatArray, onset: int) -> bool:
    """Whether one value fills most of the stable span, in a column that has other values too."""
    pre_change = data[: max(onset, noise.HALF_WINDOW)]
    # A value that fills more than half of the rows is their median.
    tied = (pre_change == np.median(pre_change, axis=0)).mean(axis=0) > 1 / 2
    return bool((tied & (data != data[0]).any(axis=0)).any())

"""Warnings about the reference span and the season of `exceedance`."""

import numpy as np

from gradcp.extensions.warnings.notes import Note
from gradcp.method import FloatArray

GOOD_PART = 1 / 3  # of the tolerance: an error above this share of it is worth a warning
RANGE_OF_FOUR = 3.63  # four standard normal values lie farther apart than this 5% of the time


def reference_warnings(
    y: FloatArray, sigma: float, tolerance: float, name: str
) -> tuple[Note, ...]:
    """Warnings about the span y, whose long-run standard deviation is sigma."""
    notes, error = [], sigma / np.sqrt(len(y))
    change = np.ptp([quarter.mean() for quarter in np.array_split(y, 4)])
    # A quarter's average has twice the standard error of the whole span's.
    if change > max(GOOD_PART * tolerance, RANGE_OF_FOUR * 2 * error):
        text = (
            f"The {name} changes within the reference span: the averages of its four quarters lie "
            f"up to {change:.3g} apart, against a tolerance of {tolerance:g}. Moves are measured "
            "from the average of the whole span. Choose a steadier one, or a larger tolerance."
        )
        notes.append(Note("reference-moves", text))
    if error > GOOD_PART * tolerance:
        text = (
            f"The reference span is short for a tolerance of {tolerance:g}: it gives the {name} "
            f"with a standard error of {error:.3g}, so only a much larger move can be found. "
            "Choose a longer span, or a larger tolerance."
        )
        notes.append(Note("reference-short", text))
    return tuple(notes)


def season_warnings(move: float, cycles: float, tolerance: float) -> tuple[Note, ...]:
    """A warning if so large a move, in so few cycles, may leak into the fitted season.

    A jump shifts some phases one cycle sooner than others, and the fit takes that for a season.
    """
    if move / cycles / 2 <= GOOD_PART * tolerance:
        return ()
    text = (
        "x moves so far, in so few cycles, that the move may distort the fitted season by a good "
        "part of the tolerance, and make the date too early. Leave out the rows after the move, or "
        "subtract a seasonal pattern that is known from elsewhere."
    )
    return (Note("season-distorted", text),)

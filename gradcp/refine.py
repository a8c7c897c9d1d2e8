"""A sharper onset with a two-sided interval. This stage is gradcp's, not Vogt and Dette's."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gradcp.extensions.refine import fit, noise
from gradcp.extensions.warnings.notes import Note, codes_of, texts_of, with_codes
from gradcp.inputs import checks, time_labels
from gradcp.method import FloatArray
from gradcp.series import Clock

ASSUMPTION = (
    "This second stage is gradcp's, not Vogt and Dette's. It assumes that the feature is constant "
    "in the stable span and leaves it with a jump or like a power of time from 1/2 to 3; a change "
    "that creeps in more slowly may reach further into that span."
)
RUNS_PAST = "The interval runs past the first estimate, which may mark noise or a lesser change.\n"
NO_SPAN = "The interval reaches the edge of the data: there may be no stable span at all."
CREEPS = (
    "The change may creep in more slowly than any of the assumed shapes. The true onset then lies "
    "outside the interval, further into the stable span: trust only the interval's other end."
)
OVERRULED = (
    "The refined date lies beyond the first estimate, which may mark noise, a brief episode or a "
    "lesser change. Look at the plot, and report both."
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


@dataclass(frozen=True, eq=False)
class Evidence:
    """What a result keeps for its second stage, ordered from the stable end."""

    clock: Clock
    column: FloatArray  # the function that moved first
    sigma: float | None  # its long-run standard deviation, if the caller gave it
    stable: int  # the estimate, as a count of the column's rows
    size: bool = False  # whether `column` holds deviations from a centre, whose size is what moved


@dataclass(frozen=True, repr=False)
class Refinement:
    """What `Result.refine` found. It is frozen and can be pickled.

    Attributes
    ----------
    detected : bool
        Whether there was a change to refine. If not, `u0` is the result's, and the other places
        are None.
    u0 : float
        The refined estimate in rescaled time.
    index : int or None
        The same in the caller's rows, as in `Result`.
    onset : label or None
        The time label at `index`.
    interval : tuple of float or None
        The interval's earlier and later end, in rescaled time.
    onset_interval : tuple of labels or None
        The same as time labels.
    level : float
        The interval's nominal coverage.
    warnings : tuple of str
        Reasons to distrust the interval, or the first estimate. The summary gives them too.
    codes : tuple of str
        A short, fixed word for each warning, in the same order, for programs to act on.
    """

    detected: bool
    u0: float
    index: int | None
    onset: Any
    interval: tuple[float, float] | None
    onset_interval: tuple[Any, Any] | None
    level: float
    _summary: str = field(repr=False)
    warnings: tuple[str, ...] = ()
    codes: tuple[str, ...] = ()

    def summary(self) -> str:
        """The answer and its assumption in plain words."""
        return self._summary

    def to_dict(self) -> dict[str, Any]:
        """Every field, as values that ``json.dumps`` accepts."""
        return {
            "detected": self.detected,
            "u0": self.u0,
            "index": self.index,
            "onset": time_labels.jsonable(self.onset),
            "interval": self.interval and list(self.interval),
            "onset_interval": self.onset_interval
            and [*map(time_labels.jsonable, self.onset_interval)],
            "level": self.level,
            "warnings": list(self.warnings),
            "codes": list(self.codes),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Older ones lack the codes."""
        vars(self).update(with_codes(state))

    def __repr__(self) -> str:
        return self._summary


def refine(evidence: Evidence, level: float, settings: dict[str, Any]) -> Refinement:
    """The posterior median of the onset, and its interval. `settings` are the result's."""
    level = checks.number("level", level, 0, 1, note=", such as 0.9")
    clock = evidence.clock
    if evidence.stable == clock.length:
        text = "No change was found, so there is no onset to refine."
        return Refinement(False, clock.share(clock.length), None, None, None, None, level, text)
    low, middle, high, fits, creeps = fit.locate(
        evidence.column, evidence.stable, evidence.sigma, evidence.size, (1 - level) / 2
    )
    raised = {
        Note("no-span", _no_span_warning(settings)): low == 0,
        Note("overruled", OVERRULED): middle > evidence.stable,
        Note("misfit", MISFIT): not fits,
        Note("creeps", CREEPS): creeps and low > 0,
        Note("ties", TIES): _tied(clock, middle),
    }
    notes = tuple(note for note, applies in raised.items() if applies)
    ends = (high, low) if clock.backward else (low, high)
    onset, first, last = (clock.label(count) for count in (middle, *ends))
    text = _describe(clock, onset, (first, last), level)
    if middle <= evidence.stable < high:
        text += RUNS_PAST
    return Refinement(
        detected=True,
        u0=clock.share(middle),
        index=clock.row(middle),
        onset=onset,
        interval=(clock.share(ends[0]), clock.share(ends[1])),
        onset_interval=(first, last),
        level=level,
        _summary=text + ASSUMPTION + "".join(f"\nWarning: {note.text}" for note in notes),
        warnings=texts_of(notes),
        codes=codes_of(notes),
    )


def _describe(clock: Clock, onset: Any, ends: tuple[Any, Any], level: float) -> str:
    first, last = map(clock.phrase, ends)
    return (
        f"Refined, the change {'ended' if clock.backward else 'began'} around "
        f"{clock.phrase(onset)} ({100 * level:g}% interval: {first} to {last}).\n"
    )


def _no_span_warning(settings: dict[str, Any]) -> str:
    """It suggests only the options that the call did not use. Older pickles lack these settings."""
    unused = {
        ("a trend", 'baseline="linear"'): settings.get("baseline") != "linear",
        ("a season", "season=P"): not settings.get("season"),
        ("another cause", "covariates=C"): not settings.get("covariates"),
    }
    remedies = [remedy for remedy, applies in unused.items() if applies]
    if not remedies:
        return NO_SPAN
    causes, options = map(_one_of, zip(*remedies, strict=True))
    return f"{NO_SPAN} If the series always had {causes}, allow for it with {options}."


def _one_of(words: tuple[str, ...]) -> str:
    return f"{', '.join(words[:-1])} or {words[-1]}" if len(words) > 1 else words[0]


def _tied(clock: Clock, onset: int) -> bool:
    """Whether one value fills most of the stable span, in a column that has other values too."""
    values = clock.sample.values[:: -1 if clock.backward else 1]
    pre_change = values[: max(onset, noise.HALF_WINDOW)]
    # A value that fills more than half of the rows is their median.
    tied = (pre_change == np.median(pre_change, axis=0)).mean(axis=0) > 1 / 2
    return bool((tied & (values != values[0]).any(axis=0)).any())

"""A sharper onset with a two-sided interval. This stage is gradcp's, not Vogt and Dette's.

Pickles name this module, and the fields of its classes.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from gradcp.extensions.baseline.regression import BaselineModel
from gradcp.extensions.refine import curve, moves
from gradcp.extensions.warnings.notes import Note, codes_of, texts_of, with_codes
from gradcp.extensions.warnings.refinement import onset_warnings
from gradcp.inputs import checks, time_labels
from gradcp.method import FloatArray, IntArray
from gradcp.outputs import wording
from gradcp.series import Clock


@dataclass(frozen=True, eq=False)
class Evidence:
    """What an answer keeps for its second stage. Rows are ordered from the stable end."""

    clock: Clock
    stable: int  # the estimate, as a count of the functions' rows; or the reference span
    values: FloatArray  # (T, F): the functions, each divided by 2**exponent, less any baseline
    exponents: IntArray | None  # None in an older pickle, which kept one function and no units
    deviations: dict[int, FloatArray]  # for each variance or spread that is fitted by logarithms
    sigma: float | None = None  # the long-run standard deviation, if the caller gave it
    leader: int = 0  # the function that set the date
    clearest: int = 0  # the one that says most about its onset
    driver: int = 0  # the one that moved most
    units: FloatArray | None = None  # as in `moves.Functions`
    baseline: tuple[FloatArray, FloatArray, int] | None = None  # functions, regressors and cycle

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Older ones hold one column, which may be that of the deviations."""
        if "column" in state:
            column, is_scale = state.pop("column"), state.pop("size", False)
            state["values"] = (column**2 if is_scale else column)[:, None]
            state |= {"exponents": None, "deviations": {0: column} if is_scale else {}}
        vars(self).update(state)

    def functions(self) -> moves.Functions:
        return moves.Functions(self.values, self.deviations, self.stable, self.sigma, self.units)

    def baseline_of(self, j: int, rows: int) -> tuple[FloatArray, FloatArray]:
        """Function j as it was, and the baseline that its first rows show, or else zeros."""
        if self.baseline is None:
            return self.values[:, j], np.zeros(len(self.values))
        unadjusted, model = self.baseline[0][:, [j]], BaselineModel(*self.baseline[1:])
        fitted = model.extrapolate(unadjusted, model.rows_to_fit(rows, len(unadjusted)))
        return unadjusted[-len(self.values) :, 0], fitted[-len(self.values) :, 0]

    def level_and_distance(self) -> tuple[float | None, float | None]:
        """The driver's average in the stable span, and its average departure in the other rows."""
        y, baseline = self.baseline_of(self.driver, self.stable)
        level = y[: max(self.stable, 1)].mean()
        departures = y - (baseline if self.baseline else level)
        distance = departures[self.stable :].mean()
        return self.in_units(self.driver, level), self.in_units(self.driver, distance)

    def in_units(self, j: int, values: Any) -> Any:
        """Values of function j in its own units; None if those are unknown, or overflow."""
        if self.exponents is None:
            return None
        with np.errstate(over="ignore"):
            values = np.ldexp(values, self.exponents[j])
        return values if np.isfinite(values).all() else None


@dataclass(frozen=True, eq=False)
class Fitted:
    """The likeliest curve, for the figure."""

    function: int
    name: str
    start: int  # the position in the sample at which it starts
    values: FloatArray  # oldest first, in the function's own units


@dataclass(frozen=True, repr=False)
class Refinement:
    """What `Result.refine` or `Exceedance.refine` found. It is frozen and can be pickled.

    Attributes
    ----------
    detected : bool
        Whether there was a change to refine. If not, `u0` is 1.0 (backward: 0.0), and the other
        places are None.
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
    change : {"first", "largest", "exceedance"}
        Which move was asked for.
    driver : str or None
        The function whose move was dated. Its name includes that of its column.
    trend : {"up", "down"} or None
        The direction of that move, in the order of time, also backward.
    size : float or None
        The fitted move in the function's own units, from the onset to the end of the fit, which
        the summary names. It is negative for a fall, and measured against any baseline. Answers
        from pickles of earlier versions may lack it, `driver` and `trend`.
    warnings : tuple of str
        Reasons to distrust the interval or the first estimate, and the note of a much larger move.
        The summary gives them too.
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
    change: str = "first"
    driver: str | None = None
    trend: str | None = None
    size: float | None = None
    _fitted: Fitted | None = field(default=None, repr=False, compare=False)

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
            "change": self.change,
            "driver": self.driver,
            "trend": self.trend,
            "size": self.size,
            "warnings": list(self.warnings),
            "codes": list(self.codes),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle. Older ones lack the codes, and the fields after them."""
        vars(self).update(with_codes(state))

    def __repr__(self) -> str:
        return self._summary


def refine(
    evidence: Evidence, level: float, settings: dict[str, Any], change: str = "first"
) -> Refinement:
    """Date the first or the largest move. `settings` are the result's."""
    level = _check_level(level)
    checks.choice("change", change, ("first", "largest"))
    if evidence.stable == evidence.clock.length:
        return _nothing(evidence.clock, level, change, "No change was found")
    names = settings["functions"]
    complete = evidence.values.shape[1] == len(names)
    if change == "largest" and not complete:
        raise ValueError(
            "This result was stored by an earlier version, which kept only one of its functions. "
            'Run estimate again to use change="largest".'
        )

    functions, tail = evidence.functions(), (1 - level) / 2
    dated = moves.first(functions, evidence.clearest, evidence.leader, tail)
    further: tuple[Note, ...] = ()
    if change == "largest":
        dated = moves.largest(functions, dated, tail) or dated
    elif complete and (larger := moves.much_larger(functions, dated)):
        further = (Note("larger-move", wording.larger_move(evidence.clock, larger, names)),)
    name = names[dated.function] if complete else None
    return _answer(evidence, dated, name, change, level, settings, further)


def refine_exceedance(
    evidence: Evidence,
    passed: tuple[float, int] | None,
    name: str,
    level: float,
    settings: dict[str, Any],
) -> Refinement:
    """Date the move that `passed` a height, on the scale of the values, within so many rows."""
    level = _check_level(level)
    if passed is None:
        return _nothing(
            evidence.clock, level, "exceedance", "The tolerance was not shown to be passed"
        )
    dated = moves.beyond(evidence.functions(), *passed, tail=(1 - level) / 2)
    return _answer(evidence, dated, name, "exceedance", level, settings)


def to_draw(interval: Any, answer: Any) -> tuple[Refinement | None, Fitted | None]:
    """The refinement that `plot`'s argument stands for, and its curve."""
    if not isinstance(interval, Refinement | bool | None):
        raise TypeError(f"interval must be True or the result of refine(); got {interval!r}.")
    refinement = answer.refine() if interval is True else interval or None
    return refinement, refinement._fitted if refinement else None


def _check_level(level: Any) -> float:
    if isinstance(level, str) and level in ("first", "largest"):
        raise TypeError(f'The first argument is the level. Write refine(change="{level}").')
    return checks.number("level", level, 0, 1, note=", such as 0.9")


def _nothing(clock: Clock, level: float, change: str, reason: str) -> Refinement:
    text = f"{reason}, so there is no onset to refine."
    end = clock.share(clock.length)
    return Refinement(False, end, None, None, None, None, level, text, change=change)


def _answer(
    evidence: Evidence,
    dated: moves.Dated,
    name: str | None,
    change: str,
    level: float,
    settings: dict[str, Any],
    further: tuple[Note, ...] = (),
) -> Refinement:
    """Put a dated move on the caller's axis, into the data's units, and into words."""
    clock, onset, j = evidence.clock, dated.onset, dated.function
    step = -1 if clock.backward else 1

    y, baseline = evidence.baseline_of(j, onset.median)
    fit = curve.through(y - baseline, onset, dated.bound)
    stop = fit.start + len(fit.values)
    size = evidence.in_units(j, step * fit.size)
    drawn = evidence.in_units(j, (fit.values + baseline[fit.start : stop])[::step])
    position = min(clock.position(fit.start), clock.position(stop))
    trend = "up" if step * fit.size > 0 else "down"

    notes = onset_warnings(onset, change, evidence.stable, clock.sample.values[::step], settings)
    lines = [
        wording.best_estimate(clock, dated, change, level),
        wording.size_of_move(clock, name, trend, size, stop, evidence.baseline is not None),
        *wording.remarks(dated, change, evidence.stable),
        *texts_of(further),
        *(f"Warning: {text}" for text in texts_of(notes)),
    ]
    ends = (onset.low, onset.high)[::step]
    return Refinement(
        detected=True,
        u0=clock.share(onset.median),
        index=clock.row(onset.median),
        onset=clock.label(onset.median),
        interval=(clock.share(ends[0]), clock.share(ends[1])),
        onset_interval=(clock.label(ends[0]), clock.label(ends[1])),
        level=level,
        _summary="\n".join(lines),
        warnings=texts_of(further + notes),
        codes=codes_of(further + notes),
        change=change,
        driver=name,
        trend=trend,
        size=None if size is None else float(size),
        _fitted=Fitted(j, name, position, drawn) if name and drawn is not None else None,
    )

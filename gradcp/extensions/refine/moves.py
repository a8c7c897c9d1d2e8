"""Which move of which function is dated. Rows are counted from the stable end."""

from typing import NamedTuple

from gradcp.extensions.refine import fit, noise, trace
from gradcp.method import FloatArray, scaling


class Functions(NamedTuple):
    """The columns f(X_t), and what the first stage knows of them."""

    values: FloatArray  # (T, F)
    deviations: dict[int, FloatArray]  # for variances and spreads: what was squared, or the like
    stable: int  # the first estimate, or the rows of a reference span
    sigma: float | None = None  # the long-run standard deviation, if the caller gave it
    units: FloatArray | None = None  # (F,): their own units, if they are to be compared in those

    def to_fit(self, j: int) -> tuple[FloatArray, bool]:
        """Function j as `fit.locate` takes it, and whether that is as deviations."""
        return self.deviations.get(j, self.values[:, j]), j in self.deviations


class Dated(NamedTuple):
    """The start of one function's move."""

    function: int
    onset: fit.Onset
    bound: int  # the move shows in the rows before this one
    move: trace.Move | None = None  # if it was traced back


def first(functions: Functions, clearest: int, leader: int, tail: float) -> Dated:
    """The change that the first stage found.

    The clearest function says most about its onset, unless that one started only later.
    """

    def date(j: int) -> Dated:
        column, is_scale = functions.to_fit(j)
        onset = fit.locate(column, functions.stable, functions.sigma, is_scale, tail)
        return Dated(j, onset, functions.stable)

    dated = date(clearest)
    if leader != clearest and dated.onset.median > functions.stable:
        earlier = date(leader)
        if earlier.onset.median <= functions.stable:
            return earlier
    return dated


def largest(functions: Functions, earliest: Dated, tail: float) -> Dated | None:
    """The move that led furthest from the level before the `earliest`, if any stands out."""
    found = _find_largest(functions, earliest)
    return _trace(functions, *found, functions.stable, tail) if found else None


def much_larger(functions: Functions, earliest: Dated) -> Dated | None:
    """The largest move, if it starts well after the first estimate and dwarfs all before it."""
    found = _find_largest(functions, earliest)
    if found is None:
        return None
    j, move = found
    if move.crossing - move.pace <= functions.stable:  # a quarter of it was over by then
        return None
    dated = _trace(functions, j, move, functions.stable, tail=0.05)
    distances = _from_level(functions, j, earliest)
    later = dated.onset.quartile > functions.stable
    return dated if later and trace.dwarfs_the_past(distances, move, dated.onset.median) else None


def beyond(functions: Functions, height: float, shown: int, tail: float) -> Dated:
    """The move by which a lone function had left its reference by `height`, in `shown` rows."""
    y = functions.values[:, 0]
    move = trace.beyond(y - y[: functions.stable].mean(), height, shown)
    return _trace(functions, 0, move, 0, tail)


def _find_largest(functions: Functions, earliest: Dated) -> tuple[int, trace.Move] | None:
    """The function that moved furthest, and its move."""
    found, sizes = {}, {}
    for j in range(functions.values.shape[1]):
        y = _from_level(functions, j, earliest)
        if move := trace.largest(y, functions.stable):
            found[j], sizes[j] = move, abs(move.height) * _weight(functions, j, y, move)
    if not found:
        return None
    j = max(found, key=lambda j: sizes[j])
    return j, found[j]


def _weight(functions: Functions, j: int, y: FloatArray, move: trace.Move) -> float:
    """Functions are compared in their own units, or in standard deviations of the stable span."""
    if functions.units is not None:
        return float(functions.units[j])
    scatter = y[: max(functions.stable, noise.HALF_WINDOW)].std()
    # A sensor with coarse steps may not vary in a short span, but does before its move.
    return float(1 / (scatter or y[: max(move.crossing, 1)].std() + scaling.ROUNDING))


def _from_level(functions: Functions, j: int, earliest: Dated) -> FloatArray:
    """Function j, less its average before the first change."""
    rows = min(functions.stable, max(earliest.onset.median, noise.HALF_WINDOW // 2))
    y = functions.values[:, j] - functions.values[0, j]  # exact for a constant
    return y - y[: max(rows, 1)].mean()


def _trace(functions: Functions, j: int, move: trace.Move, stable: int, tail: float) -> Dated:
    column, is_scale = functions.to_fit(j)
    onset = trace.locate(column, move, stable, functions.sigma, is_scale, tail)
    return Dated(j, onset, move.shown, move)

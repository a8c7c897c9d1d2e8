"""The sentences of a refinement's summary, for a reader who has seen no chapter."""

from collections.abc import Sequence

from gradcp.extensions.refine.moves import Dated
from gradcp.series import Clock

MOVES = {
    "first": "",
    "largest": " of the largest move",
    "exceedance": " of the move that passed the tolerance",
}


def best_estimate(clock: Clock, dated: Dated, change: str, level: float) -> str:
    onset = dated.onset
    ends = (onset.high, onset.low) if clock.backward else (onset.low, onset.high)
    date, earlier, later = (_when(clock, count) for count in (onset.median, *ends))
    edge, verb = ("end", "ended") if clock.backward else ("start", "began")
    interval = f"{earlier} to {later}" if earlier != later else f"only {earlier}"
    return (
        f"Best estimate of the {edge}{MOVES[change]}: {date} ({100 * level:g}% interval: "
        f"{interval}), if it {verb} with a jump or a smooth bend."
    )


def size_of_move(
    clock: Clock, name: str | None, trend: str, size: float | None, rows: int, baseline: bool
) -> str:
    """What the fit to this many rows shows."""
    if clock.backward:
        span = f"From {_when(clock, rows)} to then"
    else:
        span = f"From then to {_when(clock, rows - 1)}"
    amount = "" if size is None else f" by about {rounded(abs(size))}"
    against = ", against its baseline" if baseline else ""
    verb = "rose" if trend == "up" else "fell"
    return f"{span} the {name or 'feature'} {verb}{amount}{against} (gradcp's own fit)."


def remarks(dated: Dated, change: str, stable: int) -> list[str]:
    if dated.move is not None:
        return []
    lines = []
    if change == "largest":
        lines.append("No move stands out from the rest, so this is the first change.")
    if dated.onset.median <= stable < dated.onset.high:
        lines.append(
            "The interval runs past the first estimate, which may mark noise or a lesser change."
        )
    return lines


def larger_move(clock: Clock, dated: Dated, names: Sequence[str]) -> str:
    assert dated.move is not None
    kind = "rise" if (dated.move.height > 0) != clock.backward else "fall"
    where = f" in the {names[dated.function]}" if len(names) > 1 else ""
    return (
        f"A much larger {kind}{where} {'ended' if clock.backward else 'began'} around "
        f'{_when(clock, dated.onset.median)}: see refine(change="largest").'
    )


def rounded(value: float) -> str:
    """Three digits, and no exponent for ordinary sizes."""
    return f"{float(f'{value:.3g}'):,.10g}"


def _when(clock: Clock, count: int) -> str:
    return clock.phrase(clock.label(count))

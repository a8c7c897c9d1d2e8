"""The start of the largest move, and of one beyond a tolerance: python -m benchmarks.tracing."""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy.signal import lfilter

import gradcp
from benchmarks.noises import Draw, gaussian
from benchmarks.results import save
from benchmarks.troubles import Trouble
from gradcp.method import FloatArray
from gradcp.simulate import DESIGNS, study

RUNS, SEED = 300, 21
LENGTH, ONSET = 1000, 0.6
TOLERANCE, REFERENCE = 3, 299
PAPER = ("mu1", "mu2", "mu3", "mu4", "mu5", "sigma1", "sigma2", "Sigma1", "Sigma2")


def wandering(sd: float) -> Draw:
    """White noise, plus an AR(1) process with the coefficient 0.99 and this standard deviation."""

    def draw(length: int, rng: np.random.Generator) -> FloatArray:
        shocks = gaussian(length, rng) * np.sqrt(1 - 0.99**2)
        shocks[0] = rng.standard_normal()  # so that it is stationary from the start
        return gaussian(length, rng) + sd * lfilter([1], [1, -0.99], shocks)

    return draw


def _rise(height: float, rows: int, noise: Draw, power: float = 1, step: float = 0) -> Trouble:
    t = np.arange(1, LENGTH + 1)
    mean = height * np.clip((t - ONSET * LENGTH) / rows, 0, 1) ** power + step * (t > 400)
    return Trouble(LENGTH, ONSET, lambda length, rng: mean + noise(length, rng))


RAMPS = {
    "50 sd over 50 rows, wandering noise": _rise(50, 50, wandering(0.5)),
    "10 sd over 300 rows, wandering noise": _rise(10, 300, wandering(0.5)),
    "the same, wandering twice as far": _rise(10, 300, wandering(1)),
    "a parabola of 10 sd, wandering noise": _rise(10, 300, wandering(0.5), power=2),
    "a jump of 6 sd, wandering noise": _rise(6, 1, wandering(0.5)),
    "10 sd over 300 rows, white noise": _rise(10, 300, gaussian),
    "the same, after a step of 1 sd": _rise(10, 300, gaussian, step=1),
}


def _place(name: str, refined: gradcp.Refinement) -> dict[str, float]:
    low, high = refined.interval or (np.nan, np.nan)
    return {name: refined.u0, f"{name} low": low, f"{name} high": high}


def answers(x: FloatArray, feature: object = "mean", tolerance: bool = True) -> dict[str, float]:
    result = gradcp.estimate(x, feature)
    first = result.refine()
    found = {"bound": result.u0, "note": "larger-move" in first.codes}
    found |= _place("first", first) | _place("largest", result.refine(change="largest"))
    if tolerance:
        found |= _place("tolerance", gradcp.exceedance(x, TOLERANCE, REFERENCE).refine())
    return found


def _percent(hits: pd.Series) -> str:
    return f"{100 * hits.mean():.0f}" if len(hits) else "-"


def _scores(
    runs: pd.DataFrame, name: str, onset: float, length: int, average: Callable[..., float]
) -> dict[str, str]:
    covered = (runs[f"{name} low"] <= onset) & (onset <= runs[f"{name} high"])
    return {
        f"{name}: error": f"{length * average((runs[name] - onset).abs()):.1f}",
        f"{name}: covered (%)": _percent(covered),
    }


def ramps() -> pd.DataFrame:
    rows = {}
    for name, (length, onset, draw, _) in RAMPS.items():
        runs = study(draw, length, answers, runs=RUNS, rng=SEED)
        early = runs["bound"] < onset
        rows[name] = {
            "dated early (%)": _percent(early),
            "of those, noted (%)": _percent(runs["note"][early]),
        }
        for call in "first", "largest", "tolerance":
            rows[name] |= _scores(runs, call, onset, length, np.median)
    return pd.DataFrame(rows).T.rename_axis("move")


def lone_changes(length: int = 500) -> pd.DataFrame:
    rows = {}
    for name in PAPER:
        design = DESIGNS[name]
        method = partial(answers, feature=design.tuning["feature"], tolerance=False)
        runs = study(design, length, method, runs=RUNS, rng=SEED)
        rows[name] = {"noted (%)": f"{100 * runs['note'].mean():.1f}"}
        for call in "first", "largest":
            rows[name] |= _scores(runs, call, design.u0, length, np.mean)
    return pd.DataFrame(rows).T.rename_axis("design")


if __name__ == "__main__":
    save(ramps(), "traced-ramps")
    save(lone_changes(), "traced-designs")

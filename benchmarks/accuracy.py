"""The onset's error beside other tools, and refine's intervals: python -m benchmarks.accuracy."""

from functools import partial

import numpy as np
import pandas as pd
import piecewise_regression
import ruptures

import gradcp
from benchmarks.changes import OUTSIDE, PAPER
from benchmarks.results import save
from gradcp.competitors import huskova, mallik
from gradcp.series import FloatArray
from gradcp.simulate import Design, study

RUNS = 1000
# The comparison uses the first of these draws, because piecewise-regression is slow.
COMPARED = 200


def feature_of(design: Design) -> str:
    return "mean" if design.tuning["feature"] == "mean" else "variance"


def refined(x: FloatArray, design: Design) -> dict[str, float]:
    refinement = gradcp.estimate(x, feature_of(design)).refine()
    low, high = refinement.interval or (np.nan, np.nan)
    return {"u0": refinement.u0, "low": low, "high": high}


def one_kink(y: FloatArray) -> float:
    """The breakpoint of piecewise-regression, or NaN where it does not converge."""
    np.random.seed(0)  # noqa: NPY002  (the package draws from NumPy's global generator)
    u = np.arange(1, len(y) + 1) / len(y)
    fit = piecewise_regression.Fit(u, y, n_breakpoints=1, n_boot=10)
    estimates = fit.get_results()["estimates"]
    return estimates["breakpoint1"]["estimate"] if estimates else np.nan


def everyone(x: FloatArray, design: Design) -> dict[str, float]:
    """The other tools look at a mean, so for a variance design they get the squares."""
    y, baseline = (x, 0.0) if feature_of(design) == "mean" else (x**2, 1.0)
    # Mallik's method needs the baseline and a rise, so it is told both.
    sign = np.sign(design.curve(np.array([design.u0 + 0.1]))[0] - baseline)
    return {
        "paper": gradcp.estimate(x, **design.tuning).u0,
        "refine": refined(x, design)["u0"],
        "ruptures": ruptures.Binseg(model="l2", jump=1).fit_predict(y, n_bkps=1)[0] / len(y),
        "piecewise-regression": one_kink(y),
        "Hušková": huskova(y),
        "Mallik": mallik(sign * (y - baseline), 0.0),
    }


def main() -> None:
    designs = PAPER | OUTSIDE
    rows: dict[str, dict[str, str]] = {name: {} for name in designs}
    for name, design in designs.items():
        for length in (500, 1000):
            runs = study(design, length, partial(refined, design=design), runs=RUNS, rng=1)
            covered = (runs["low"] <= design.u0) & (design.u0 <= runs["high"])
            rows[name] |= {
                f"error, T = {length}": f"{(runs['u0'] - design.u0).abs().mean():.3f}",
                f"covered (%), T = {length}": f"{100 * covered.mean():.1f}",
                f"width, T = {length}": f"{(runs['high'] - runs['low']).mean():.3f}",
            }
    save(pd.DataFrame(rows).T.rename_axis("design"), "intervals")

    for name, design in designs.items():
        runs = study(design, 500, partial(everyone, design=design), runs=COMPARED, rng=1)
        rows[name] = {}
        for tool, errors in (runs - design.u0).abs().items():
            failed = f" ({errors.isna().mean():.0%} failed)" if errors.isna().any() else ""
            rows[name][str(tool)] = f"{errors.mean():.3f}{failed}"
    save(pd.DataFrame(rows).T.rename_axis("design"), "comparison")


if __name__ == "__main__":
    main()

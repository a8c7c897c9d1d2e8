"""False alarms and delay of the default tuning: python -m benchmarks.calibration."""

from functools import partial
from typing import Any

import pandas as pd

import gradcp
from benchmarks.noises import CORE, FURTHER
from benchmarks.results import save
from gradcp.series import FloatArray
from gradcp.simulate import DESIGNS, study

RUNS = 2000
LENGTHS = (200, 500, 2000)
ALPHAS = (0.1, 0.05, 0.01)


def alarms(x: FloatArray, feature: Any) -> dict[float, bool]:
    """Whether the untuned call reports a change, at each alpha."""
    result = gradcp.estimate(x, feature)
    # A p-value above 0.1 settles the smaller levels too.
    return {
        alpha: result.detected and gradcp.estimate(x, feature, alpha=alpha).detected
        for alpha in ALPHAS[1:]
    } | {0.1: result.detected}


def both_tunings(x: FloatArray, name: str) -> dict[str, float]:
    tuning = DESIGNS[name].tuning
    feature = "variance" if name == "sigma2" else "mean"
    return {"paper": gradcp.estimate(x, **tuning).u0, "default": gradcp.estimate(x, feature).u0}


def main() -> None:
    rows = {}
    for name in ("mu1", "mu2", "mu3", "sigma2"):
        runs = study(name, 500, partial(both_tunings, name=name), runs=RUNS, rng=1)
        early = 100 * (runs < DESIGNS[name].u0).mean()
        rows[name] = {f"median, {key}": f"{value:.3f}" for key, value in runs.median().items()}
        rows[name] |= {f"early (%), {key}": f"{value:.1f}" for key, value in early.items()}
    save(pd.DataFrame(rows).T.rename_axis("design"), "delay")

    for title, noises in ("core", CORE), ("further", FURTHER):
        rows = {name: {} for name in noises}
        for name, (feature, draw) in noises.items():
            for length in LENGTHS:
                rates = study(
                    draw, length, partial(alarms, feature=feature), runs=RUNS, rng=1
                ).mean()
                rows[name][f"T = {length}"] = " / ".join(f"{100 * rates[a]:.1f}" for a in ALPHAS)
        save(pd.DataFrame(rows).T.rename_axis("feature: noise"), f"false-alarms-{title}")


if __name__ == "__main__":
    main()

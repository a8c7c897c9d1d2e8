"""The onset's error beside other tools, and refine's intervals: python -m benchmarks.accuracy.

Name tables to renew only those. With --keep-others, the columns of the slow tools are copied from
the stored table.
"""

import argparse
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

import gradcp
from benchmarks.changes import HARD, OUTSIDE, PAPER, SLOW
from benchmarks.results import load, save
from benchmarks.troubles import Trouble
from gradcp.competitors import huskova, mallik
from gradcp.method import FloatArray
from gradcp.simulate import DESIGNS, Design, study

RUNS, HARD_RUNS = 400, 200
# The comparison uses the first of these draws, because piecewise-regression is slow.
COMPARED = 200


def feature_of(design: Design) -> str:
    return "mean" if design.tuning["feature"] == "mean" else "variance"


def refined(x: FloatArray, feature: str) -> dict[str, float]:
    result = gradcp.estimate(x, feature)
    second = result.refine()
    low, high = second.interval or (np.nan, np.nan)
    notes = {"warned": bool(second.warnings), "passed": second.u0 > result.u0}
    notes["creeps"] = "creeps" in second.codes
    return {"u0": second.u0, "low": low, "high": high} | notes


def scores(runs: pd.DataFrame, onset: float) -> dict[str, str]:
    covered = (runs["low"] <= onset) & (onset <= runs["high"])
    return {
        "error": f"{(runs['u0'] - onset).abs().mean():.3f}",
        "covered (%)": f"{100 * covered.mean():.1f}",
        "width": f"{(runs['high'] - runs['low']).mean():.3f}",
    }


def aic_picker(x: FloatArray) -> float:
    """The likeliest single break between two normal samples, each with its mean and variance."""
    k = np.arange(5, len(x) - 4)
    before, after = (pd.Series(v).expanding().var(ddof=0).to_numpy() for v in (x, x[::-1]))
    criterion = k * np.log(before[k - 1]) + (len(x) - k) * np.log(after[len(x) - k - 1])
    return float(k[criterion.argmin()] / len(x))


def one_kink(y: FloatArray) -> float:
    """The breakpoint of piecewise-regression, or NaN where it does not converge."""
    import piecewise_regression

    np.random.seed(0)  # noqa: NPY002  (the package draws from NumPy's global generator)
    u = np.arange(1, len(y) + 1) / len(y)
    fit = piecewise_regression.Fit(u, y, n_breakpoints=1, n_boot=10)
    estimates = fit.get_results()["estimates"]
    return estimates["breakpoint1"]["estimate"] if estimates else np.nan


def quick_tools(x: FloatArray, design: Design) -> dict[str, float]:
    return {
        "paper": gradcp.estimate(x, **design.tuning).u0,
        "refine": refined(x, feature_of(design))["u0"],
        "AIC picker": aic_picker(x),
    }


def other_tools(x: FloatArray, design: Design) -> dict[str, float]:
    """These look at a mean, so for a variance design they get the squares."""
    import ruptures

    y, baseline = (x, 0.0) if feature_of(design) == "mean" else (x**2, 1.0)
    # Mallik's method needs the baseline and a rise, so it is told both.
    sign = np.sign(design.curve(np.array([design.u0 + 0.1]))[0] - baseline)
    return {
        "ruptures": ruptures.Binseg(model="l2", jump=1).fit_predict(y, n_bkps=1)[0] / len(y),
        "piecewise-regression": one_kink(y),
        "Hušková": huskova(y),
        "Mallik": mallik(sign * (y - baseline), 0.0),
    }


def intervals(length: int) -> pd.DataFrame:
    rows = {}
    for name, design in (PAPER | {"sigma1": DESIGNS["sigma1"]} | OUTSIDE).items():
        method = partial(refined, feature=feature_of(design))
        rows[name] = scores(study(design, length, method, runs=RUNS, rng=1), design.u0)
    return pd.DataFrame(rows).T.rename_axis("design").add_suffix(f", T = {length}")


def hard_onsets() -> pd.DataFrame:
    rows = {}
    for name, (length, onset, draw, feature) in HARD.items():
        runs = study(draw, length, partial(refined, feature=feature), runs=HARD_RUNS, rng=1)
        shares = {"found": runs["low"].notna(), "warned": runs["warned"], "passed": runs["passed"]}
        rows[name] = {"T": str(length)} | scores(runs, onset)
        rows[name] |= {f"{word} (%)": f"{100 * hit.mean():.1f}" for word, hit in shares.items()}
    return pd.DataFrame(rows).T.rename_axis("design")


def slow_starts() -> pd.DataFrame:
    """Whether the interval covers or warns, and how often the paper's designs get that warning."""
    papers = {name: Trouble(500, d.u0, d.sample, feature_of(d)) for name, d in PAPER.items()}
    rows = {}
    for name, (length, onset, draw, feature) in (SLOW | papers).items():
        runs = study(draw, length, partial(refined, feature=feature), runs=HARD_RUNS, rng=1)
        covered = (runs["low"] <= onset) & (onset <= runs["high"])
        shares = {
            "covered": covered,
            "slow start warned of": runs["creeps"],
            "any warning": runs["warned"],
            "covered or warned": covered | runs["warned"],
        }
        rows[name] = {"T": str(length)}
        rows[name] |= {f"{word} (%)": f"{100 * hit.mean():.1f}" for word, hit in shares.items()}
    return pd.DataFrame(rows).T.rename_axis("design")


def errors(tools: Callable[..., dict[str, float]]) -> pd.DataFrame:
    rows: dict[str, dict[str, str]] = {}
    for name, design in (PAPER | OUTSIDE).items():
        runs = study(design, 500, partial(tools, design=design), runs=COMPARED, rng=1)
        rows[name] = {}
        for tool, error in (runs - design.u0).abs().items():
            failed = f" ({error.isna().mean():.0%} failed)" if error.isna().any() else ""
            rows[name][str(tool)] = f"{error.mean():.3f}{failed}"
    return pd.DataFrame(rows).T.rename_axis("design")


def comparison(keep_others: bool) -> pd.DataFrame:
    quick = errors(quick_tools)
    if not keep_others:
        return quick.join(errors(other_tools))
    stored = load("comparison")
    return quick.join(stored.drop(columns=quick.columns, errors="ignore"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="TABLE")
    parser.add_argument("--keep-others", action="store_true")
    arguments = parser.parse_args()
    tables: dict[str, Callable[[], pd.DataFrame]] = {
        "hard-onsets": hard_onsets,
        "slow-starts": slow_starts,
        "intervals": lambda: intervals(500).join(intervals(1000)),
        "comparison": partial(comparison, arguments.keep_others),
    }
    if unknown := set(arguments.tables) - set(tables):
        parser.error(f"there is no table {min(unknown)}; choose from {', '.join(tables)}")
    for name in arguments.tables or tables:
        save(tables[name](), name)


if __name__ == "__main__":
    main()

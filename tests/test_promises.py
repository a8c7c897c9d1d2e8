"""Quick seeded versions of what benchmarks/ measures at full size.

Each bound is the promised range widened by 2.5 standard errors of so small a study.
"""

from functools import partial

import numpy as np
import pytest

import gradcp
from benchmarks.accuracy import refined
from benchmarks.calibration import both_tunings
from benchmarks.changes import OUTSIDE, PAPER
from benchmarks.noises import CORE, FURTHER, arma, gaussian
from gradcp.simulate import DESIGNS, study

quick = partial(study, n_jobs=1, progress=False)


def slack(share, runs):
    return 2.5 * np.sqrt(share * (1 - share) / runs)


@pytest.mark.parametrize(
    "name, low, high",
    [
        ("mean: AR(1) -0.5", 0.07, 0.13),
        ("mean: AR(1) 0.8", 0.07, 0.13),
        ("mean: AR(1) 0.5, scale 2 to 0.7", 0.07, 0.13),
        ("mean: Poisson counts, mean 2", 0.07, 0.13),
        ("variance: Gaussian", 0.05, 0.14),
        ("variance: GARCH(1,1) 0.1, 0.8", 0.05, 0.18),
    ],
)
def test_default_false_alarms_stay_near_alpha(name, low, high):
    feature, draw = (CORE | FURTHER)[name]
    rate = quick(draw, 500, lambda x: gradcp.estimate(x, feature).detected, runs=500)["u0"].mean()
    assert low - slack(low, 500) <= rate <= high + slack(high, 500)


def test_known_sigma_gives_uniform_pvalues():
    pvalues = quick(gaussian, 60, lambda x: gradcp.estimate(x, sigma=1).pvalue, runs=1000)["u0"]
    for alpha in (0.05, 0.1, 0.5):
        assert abs((pvalues <= alpha).mean() - alpha) <= slack(alpha, 1000)


@pytest.mark.parametrize("name", ["mu1", "mu2", "sigma2"])
def test_default_is_about_as_prompt_as_the_papers_tuning(name):
    runs = quick(name, 500, partial(both_tunings, name=name), runs=150)
    assert abs(runs["default"].median() - runs["paper"].median()) <= 0.015
    assert (runs["default"] < 0.5).mean() <= 0.1


@pytest.mark.parametrize("size", [3, 30, 1e4])
@pytest.mark.parametrize("length", [200, 2000])
@pytest.mark.parametrize("shape", ["mu1", "mu2", "mu4"])
def test_large_change_does_not_hide_itself(rng, size, length, shape):
    x = size * DESIGNS[shape].curve(np.arange(1, length + 1) / length) + arma([0.25])(length, rng)
    result = gradcp.estimate(x, alpha=0.01)
    assert result.detected and result.u0 < (0.8 if size == 3 else 0.6)


@pytest.mark.parametrize(
    "name, most",
    {"mu1": 0.015, "mu2": 0.035, "mu3": 0.04, "mu4": 0.045, "mu5": 0.018, "sigma2": 0.063}.items(),
)
def test_refine_is_accurate_and_covers(name, most):
    design = PAPER[name]
    runs = quick(design, 500, partial(refined, design=design), runs=80)
    errors = (runs["u0"] - design.u0).abs()
    assert errors.mean() <= most + 2.5 * errors.sem()
    covered = (runs["low"] <= design.u0) & (design.u0 <= runs["high"])
    assert covered.mean() >= 0.85 - slack(0.85, 80)


@pytest.mark.parametrize("name", ["S-curve, rising", "exponential, falling", "bell, returning"])
def test_refine_covers_outside_its_family(name):
    runs = quick(OUTSIDE[name], 500, partial(refined, design=OUTSIDE[name]), runs=80)
    assert ((runs["low"] <= 0.5) & (runs["high"] >= 0.5)).mean() >= 0.85 - slack(0.85, 80)

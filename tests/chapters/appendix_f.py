"""The claims of Appendix F, The whole rule of `exceedance`."""

import numpy as np
from scipy import stats

import gradcp
from gradcp import exceeded
from gradcp.extensions.exceedance import reference
from gradcp.extensions.noise import spans
from gradcp.method import scaling
from tests.chapters.claims import after, claim

SHORTEN = {"temperature": 3}


@after("rule-extrapolated")
def extrapolation(compared):
    claim(compared["one-sided"] < compared["two-sided"], "The one-sided value is smaller.")
    excess = compared["two-sided"] - compared["two-sided, simulated"]
    claim(excess.abs() < 0.2, "The extrapolated values are close to the simulated ones.")
    x = np.random.default_rng(0).standard_normal(40)
    paths = [gradcp.exceedance(x, 9, 19, alpha=a).settings["n_sim"] for a in (0.02, 0.01)]
    claim(paths == [exceeded.PATHS, 8000] == [4000, 8000], "4,000 paths, or 80 / alpha.")


@after("rule-jump-data")
def two_factors(backward, forward):
    smaller, larger = np.sort([forward, backward], axis=0)
    claim(min(forward[300], backward[100]) > 2, "Each is far too high once it holds the jump.")
    claim(np.median(smaller) < np.median(larger) / 2, "The smaller one is much closer.")
    claim(forward[0] > forward[180] and backward[-1] > backward[220], "High in short spans.")


@after("rule-average-code")
def short_windows(variance_of_average):
    theta, c = 0.6, 8
    local = 1 + theta + theta**2
    squared_factor = (1 - theta) ** 2 / local
    exact = (c * (1 + theta**2) - 2 * (c - 1) * theta) / c**2 / local
    stated = squared_factor / c + 2 / 3 * (1 - squared_factor) / c**2
    claim(np.isclose(exact, stated), "What the two ends add for an MA(1).")
    phi = 0.9
    capped = variance_of_average(4, np.sqrt(1 + phi) / (1 - phi), 0)
    claim(np.isclose(capped, 1 / (1 - phi)), "The cap is the variance of one row of an AR(1).")


@after("rule-comparison")
def same_as_the_library(agreement):
    claim(agreement["final bound"] > 0, "No comparison is between two curves of zeros.")
    claim(agreement["largest difference"] < 5e-4, "They agree to the digits shown.")
    claim((spans.MAX_ROWS, scaling.ROUNDING) == (8192, 1e-10), "What our code leaves out.")
    claim((reference.GOOD_PART, reference.RANGE_OF_FOUR) == (1 / 3, 3.63), "The warnings.")
    claim(round(stats.studentized_range.ppf(0.95, 4, np.inf), 2) == 3.63, "The range of four.")

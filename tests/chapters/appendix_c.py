"""The claims of Appendix C, The grid and Kolmogorov's distribution."""

import numpy as np

import gradcp
from tests.chapters.claims import after, claim


@after("e474e021")
def effect_of_the_grid(coarse_quantile, draws, grids):
    claim(
        np.abs(grids["simulated"] / grids["table"] - 1) < 0.02,
        "The table matches the simulation.",
    )
    shortfall = grids["shortfall × √n"]
    claim(shortfall.max() < 1.1 * shortfall.min(), "The last column hardly depends on n.")
    claim(np.mean(draws > coarse_quantile) > 0.115, "The coarse quantile is exceeded too often.")


@after("two-grids")
def corrected_grid(thresholds, T):
    claim(abs(thresholds["auto"] / thresholds[T] - 1) < 0.05, "The two agree.")


@after("d2d39eb2")
def kolmogorov(extrapolated, kstwobign, levels):
    claim(
        np.abs(extrapolated - kstwobign.ppf(levels)) < 0.05,
        "They match Kolmogorov's distribution.",
    )


@after("ab278395")
def formula_for_the_quantile(kstwobign):
    alphas = np.array([0.1, 0.05, 0.01])
    tabled = np.array([gradcp.critical_value(alpha) for alpha in alphas])
    claim(np.abs(tabled - np.sqrt(np.log(4 / alphas) / 2)) < 0.01, "The agreement is close.")
    claim(1.25 < tabled[-1] / tabled[0] < 1.3, "It rises by little more than a quarter.")
    claim(np.abs(2 * kstwobign.sf(tabled) / alphas - 1) < 0.05, "The bound is tight.")

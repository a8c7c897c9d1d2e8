"""The claims of Chapter 5, Asymptotic quantiles."""

import numpy as np
import pandas as pd

import gradcp
from tests.chapters.claims import after, claim

SHORTEN = {"temperature": 3}
EDITS = [
    "LAST_YEAR = 1900; BANDWIDTH = 0.5; SLOPE = 0",
    "ALPHA = 0.3; BANDWIDTH = 0.5; LAGS = 20; SLOPE = 10",
    "LAST_YEAR = 1890; BANDWIDTH = 0.05; LAGS = 20; ALPHA = 0.025",
]


@after("e5b655d3")
def pivotal_quantile(draws, steps, T, ALPHA):
    tabled = gradcp.critical_value(ALPHA, n=T)
    claim(
        abs(np.quantile(draws, 1 - ALPHA) - tabled) < 0.025,
        "The quantiles differ by simulation error.",
    )
    claim(
        np.isclose(draws[:20], [T * gradcp.time_variation(path).max() for path in steps[:20]]),
        "The short cut finds the largest gap over all pairs.",
    )
    claim(
        gradcp.critical_value(ALPHA, n=50) < tabled < gradcp.critical_value(ALPHA),
        "A coarse grid gives a threshold that is too low.",
    )


@after("7b470a98")
def square_root_law(ends, T, simulated, ALPHA):
    law = np.sqrt(ends / T) * gradcp.critical_value(ALPHA)
    claim(np.abs(simulated / law - 0.93) < 0.1, "The quantiles follow the square-root law.")
    claim(np.mean(simulated < law) > 0.5, "Most lie below it.")


@after("f50d52fb")
def autocorrelations(bracket, residual, rho, sigma, LAGS):
    for name, z in residual.items():
        band = 2 / np.sqrt(len(z))
        claim(rho[name][0] > band, "Neighbours are clearly correlated.")
        claim(np.mean(np.abs(rho[name][1:]) < band) > 0.5, "Most later bars lie within the band.")
        claim(z.sum() ** 2 / len(z) < 0.15 * sigma[name] ** 2, "All lags give almost zero.")
    black_bars = rho["temperature"][:LAGS] * (1 - np.arange(1, LAGS + 1) / (LAGS + 1))
    claim(np.isclose(bracket, 1 + 2 * black_bars.sum()), "The formula is the sum of the bars.")


@after("4075fdc2")
def thresholds_of_both_series(results, sigma, temperature, threshold, u, ONSET):
    for name, result in results.items():
        library = result.settings["sigma"], result.pilot_threshold
        claim(np.isclose((sigma[name], threshold[name]), library), "The library agrees.")
        claim(result.pvalue < 0.001, "Both have a p-value below 0.001.")
        claim(result.pilot > 0.4, "Both stay under the line for a long time.")
        claim(result.statistic.max() > 4 * threshold[name], "Then they leave it far behind.")
    crossing = u[np.argmax(results["simulated"].statistic > threshold["simulated"])]
    claim(crossing > ONSET + 0.05, "The crossing comes well after the true onset.")
    early = results["temperature"].statistic[temperature.index < 1930]
    claim(early < threshold["temperature"], "The early hump stays below the line.")


@after("3fdc6ad6")
def p_value(by_hand, library):
    claim(abs(by_hand - library) < 0.02, "The two p-values agree.")


@after("5d3a59e7")
def moving_sums(b, hac, V, z):
    claim(abs(np.mean(V**2) / hac(z, b) - 1) < 0.15, "The moving sums give about the HAC estimate.")
    stopped = [k * hac(z[:k], b) for k in range(b + 1, len(z))]
    claim(np.any(np.diff(stopped) < 0), "The paper's estimate can decrease.")


@after("623bb18e")
def general_route(by_hand, general):
    claim(abs(general.pilot_threshold / by_hand - 1) < 0.05, "They agree.")


@after("ebaf7fc7")
def early_rise(T, V):
    claim(
        np.sum(V[: T // 4] ** 2) > 0.45 * np.sum(V**2),
        "The general route finds the early rise.",
    )


@after("6c3bff31")
def crossing_rates(crossed):
    rates = pd.DataFrame(crossed).map(np.mean)
    claim(
        rates["general"].between(0.05, 0.12),
        "The general route is near 10%, or a little below.",
    )
    claim(
        rates["pivotal"] > [0.5, 0.25, 0.12],
        "The pivotal threshold is too low, above all early on.",
    )


@after("a3f2cf7f")
def bias_of_the_hac_estimate(ratios):
    claim(
        [np.median(ratios[phi], axis=0) < 1 for phi in (0.5, 0.8)],
        "For dependent noise the median is always too low.",
    )
    claim(
        np.median(ratios[0][:, -1]) < 0.95,
        "Many lags make it too low for independent noise.",
    )


@after("false-alarms")
def false_alarms(alarms, T):
    claim(0.25 < alarms[T].mean() < alarms[100].mean(), "A low estimate gives many false alarms.")


@after("1bfae029")
def bartlett(b, equal, hac, squares, T, z, zigzag):
    claim(np.isclose(squares.sum() / (T * (b + 1)), hac(z, b)), "The identity holds.")
    claim(equal < 0 <= hac(zigzag, 1), "Only equal weights give a negative estimate.")


@after("c0fcc643")
def tempting_thresholds(crossings):
    constant, *others = crossings.values()
    claim(np.abs(constant.mean() - 0.1) < 0.025, "The constant is crossed in 10%.")
    claim(np.mean(others, axis=1) > 0.14, "The other two are crossed more often.")

"""The noise level of smoothing residuals, from autoregressions that undo the smoother's bias."""

from dataclasses import dataclass

import numpy as np

from gradcp.compiled import compiled
from gradcp.series import FloatArray


@dataclass(frozen=True, eq=False)
class Autoregression:
    """What the fit says about one function's noise."""

    sigma: float  # the long-run standard deviation, adjusted to the sample's length
    doubt: float  # the standard error of log(sigma)
    order: int  # the order with the smallest AIC
    innovations: FloatArray  # the residuals, whitened with that order


def fit(z: FloatArray, parameters: float) -> Autoregression:
    """Fit residuals whose trend used up about `parameters` degrees of freedom."""
    n = len(z)
    most = int(min(n / 10, 10 * np.log10(n)))
    observed = _autocovariances(z, most)
    # Taking out a trend is like taking out the mean of every `span` observations: it lowers each
    # autocovariance by the variance of such a mean. The fit gives that variance, so iterate.
    span = max(2, round(n / parameters))
    lost = 0.0
    for _ in range(4):
        gamma = observed + lost
        coefficients, variances = _levinson(gamma)
        aic = n * np.log(variances) + 2 * np.arange(most + 1)
        order = 1 + int(aic[1:].argmin())
        lost = _variances_of_sums(gamma, coefficients[order, :order], span)[-1] / span**2

    # Averaging over the plausible orders is steadier than trusting the best.
    weights = np.exp((aic.min() - aic) / 2)
    orders = np.flatnonzero(weights > 0.02 * weights.sum())
    weights = weights[orders] / weights[orders].sum()
    sigmas = [_matching_sigma(_variances_of_sums(gamma, coefficients[p, :p], n)) for p in orders]
    # The delta method for 1 / (1 - sum of coefficients), summed up by Levinson's recursion.
    inverse = (1 - coefficients.sum(axis=1)) ** 2 / variances
    doubts = (np.cumsum(inverse) - inverse) / inverse / n
    return Autoregression(
        sigma=float(np.exp(weights @ np.log(sigmas))),
        doubt=float(min(0.5, np.sqrt(weights @ doubts[orders]))),
        order=order,
        innovations=np.convolve(z, np.append(1, -coefficients[order, :order]))[:n],
    )


@compiled(fastmath=True)
def _autocovariances(z: FloatArray, most: int) -> FloatArray:
    gamma = np.empty(most + 1)
    for lag in range(most + 1):
        later, total = z[lag:], 0.0
        for t in range(len(later)):
            total += later[t] * z[t]
        gamma[lag] = total / len(z)
    gamma[0] = gamma[0] * (1 + 1e-9) + 1e-200  # keeps a noise-free series solvable
    return gamma


@compiled()
def _levinson(gamma: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Yule-Walker coefficients (row p for order p) and innovation variances of every order."""
    coefficients, variances = np.zeros((len(gamma), len(gamma))), np.full(len(gamma), gamma[0])
    for p in range(1, len(gamma)):
        partial = gamma[p]
        for j in range(p - 1):
            partial -= coefficients[p - 1, j] * gamma[p - 1 - j]
        partial /= variances[p - 1]
        for j in range(p - 1):
            coefficients[p, j] = coefficients[p - 1, j] - partial * coefficients[p - 1, p - 2 - j]
        coefficients[p, p - 1] = partial
        variances[p] = variances[p - 1] * (1 - partial * partial)
    return coefficients, variances


@compiled()
def _variances_of_sums(gamma: FloatArray, coefficients: FloatArray, n: int) -> FloatArray:
    """The variance of a sum of k = 1 .. n consecutive values of the autoregression."""
    p = len(coefficients)
    implied, out = np.zeros(n + 1), np.empty(n)
    implied[0] = step = gamma[0]
    total = 0.0
    for k in range(1, n + 1):
        total += step
        out[k - 1] = total
        if k <= p:
            implied[k] = gamma[k]
        else:
            for j in range(p):
                implied[k] += coefficients[j] * implied[k - 1 - j]
            if abs(implied[k]) < 1e-30 * gamma[0]:
                implied[k] = 0.0  # subnormal numbers are very slow
        step += 2 * implied[k]
    return out


@compiled(fastmath=True)
def _matching_sigma(variances: FloatArray) -> float:
    """The sigma of white noise whose partial sums climb as high as this noise's do.

    Persistent noise has smooth partial sums, which peak lower than its long-run variance
    suggests; alternating noise peaks higher. For a random walk the expected peak is proportional to
    the sum of sd(S_k) / k (Spitzer's formula), which serves here as an approximation.
    """
    peak = white = 0.0
    for i in range(len(variances)):
        peak += np.sqrt(abs(variances[i])) / (i + 1)
        white += 1 / np.sqrt(i + 1.0)
    return peak / white

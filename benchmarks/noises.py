"""Change-free series, on which every reported change is a false alarm."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

from gradcp import features
from gradcp.series import FloatArray

Draw = Callable[[int, Generator], FloatArray]
BURN_IN = 200


def gaussian(length: int, rng: Generator) -> FloatArray:
    return rng.standard_normal(length)


def student(df: float) -> Draw:
    return lambda length, rng: rng.standard_t(df, length)


def arma(ar: Sequence[float] = (), ma: Sequence[float] = (), shocks: Draw = gaussian) -> Draw:
    return lambda length, rng: lfilter(
        [1, *ma], [1, *np.negative(ar)], shocks(length + BURN_IN, rng)
    )[BURN_IN:]


def garch(length: int, rng: Generator) -> FloatArray:
    """GARCH(1,1) with coefficients 0.1 and 0.8, and variance one."""
    x, variance = gaussian(length + BURN_IN, rng), 1.0
    for t in range(len(x)):
        x[t] *= variance**0.5
        variance = 0.1 + 0.1 * x[t] ** 2 + 0.8 * variance
    return x[BURN_IN:]


def calming(length: int, rng: Generator) -> FloatArray:
    return np.linspace(2, 0.7, length) * arma([0.5])(length, rng)


def pair(length: int, rng: Generator) -> FloatArray:
    return rng.multivariate_normal([0, 0], [[1, 0.5], [0.5, 1]], length)


def mixed_units(length: int, rng: Generator) -> FloatArray:
    return np.column_stack([1e6 * arma([0.5])(length, rng), 1e-3 * gaussian(length, rng)])


Noises = dict[str, tuple[Any, Draw]]

#: The noises that the default has to cope with.
CORE: Noises = {
    "mean: independent": ("mean", gaussian),
    **{f"mean: AR(1) {phi}": ("mean", arma([phi])) for phi in (-0.5, 0.25, 0.5, 0.8)},
    "mean: MA(1) 0.6": ("mean", arma(ma=[0.6])),
    "mean: AR(2) 0.3, 0.3": ("mean", arma([0.3, 0.3])),
    "mean: t, 5 df": ("mean", student(5)),
    "mean: AR(1) 0.5, scale 2 to 0.7": ("mean", calming),
    "variance: Gaussian": ("variance", gaussian),
    "variance: t, 8 df": ("variance", student(8)),
    "variance: AR(1) 0.5": ("variance", arma([0.5])),
    "covariance: two series": ("covariance", pair),
    "autocovariances to lag 2: independent": (features.autocovariance(2), gaussian),
    "autocovariances to lag 2: AR(1) 0.5": (features.autocovariance(2), arma([0.5])),
    "variance: GARCH(1,1) 0.1, 0.8": ("variance", garch),
}

#: Further noises, to see how far the rule carries.
FURTHER: Noises = {
    "mean: MA(1) -0.5": ("mean", arma(ma=[-0.5])),
    "mean: ARMA(1,1) 0.7, -0.4": ("mean", arma([0.7], [-0.4])),
    "mean: ARMA(1,1) 0.5, 0.4": ("mean", arma([0.5], [0.4])),
    "mean: AR(2) 1, -0.5": ("mean", arma([1, -0.5])),
    "mean: AR(1) 0.3, exponential": ("mean", arma([0.3], shocks=lambda n, r: r.exponential(1, n))),
    "mean: log-normal": ("mean", lambda n, r: r.lognormal(size=n)),
    "mean: Poisson counts, mean 2": ("mean", lambda n, r: r.poisson(2, n)),
    "mean: rare events, 10%": ("mean", lambda n, r: r.random(n) < 0.1),
    "mean: two columns, units 1e9 apart": ("mean", mixed_units),
    "covariance: two columns, units 1e9 apart": ("covariance", mixed_units),
    "distribution: AR(1) 0.5": (features.distribution(3), arma([0.5])),
    "mean: AR(1) 0.95": ("mean", arma([0.95])),
}

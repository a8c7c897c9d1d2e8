"""The columns f(X_t) of each feature, on a scale at which nothing overflows.

`gradcp.features` states each f. The functions here take the (T, d) data and their column names.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from gradcp.extensions.baseline.robust import Residuals
from gradcp.inputs import checks
from gradcp.method import FloatArray, smoothing

Names = Sequence[str]


@dataclass(frozen=True, eq=False)
class Columns:
    """Column j holds f_j(X_t) / 2**exponents[j], so that no power of the data can overflow."""

    values: FloatArray
    exponents: NDArray[Any]
    names: Names
    scale_columns: Sequence[int] = ()  # those of squared or absolute deviations
    deviations: Sequence[FloatArray] = ()  # for each of those, the deviations with their signs
    shares: bool = False  # whether they are indicators, whose noise follows from their mean

    def deviations_by_column(self) -> dict[int, FloatArray]:
        return dict(zip(self.scale_columns, self.deviations, strict=False))


@dataclass(frozen=True)
class Feature:
    """A family of functions, with the words that a summary uses for it."""

    name: str
    build: Callable[[FloatArray, Names], Columns]
    center: str | None = None
    # Given a baseline, this replaces `build`. Without it, the functions see the data as they are.
    from_residuals: Callable[[Residuals, Names], Columns] | None = None
    own_center: bool = False  # whether the caller chose `center`

    def __repr__(self) -> str:
        return f"<gradcp feature: {self.name}>"


def levels(x: FloatArray, names: Names) -> Columns:
    return Columns(*_normalise(x, None), _each("mean", names))


def ranks(x: FloatArray, names: Names) -> Columns:
    shares = (pd.DataFrame(x).rank().to_numpy() - 0.5) / len(x)
    return Columns(shares, np.zeros(len(names), dtype=int), _each("rank", names))


def residual_ranks(residuals: Residuals, names: Names) -> Columns:
    """Ranks in which residuals that the fit cannot tell apart are tied.

    If the noise changes its scale, the ranks are those of the standardised residuals, and are then
    given that scale back. So they answer to a shift as the data do, and the baseline applies.
    """
    standardized = residuals.values / residuals.scales
    shares = np.empty(standardized.shape)
    for j, (column, width) in enumerate(zip(standardized.T, residuals.resolution, strict=True)):
        ordered = np.sort(column)
        below = np.searchsorted(ordered, column - width, "left")
        up_to = np.searchsorted(ordered, column + width, "right")
        shares[:, j] = (below + up_to) / (2 * len(column))
    shares = 0.5 + (shares - 0.5) * residuals.scales
    return Columns(shares, np.zeros(len(names), dtype=int), _each("rank", names))


def absolute_deviations(x: FloatArray, names: Names) -> Columns:
    x, exponents = _normalise(x, None)
    x -= np.median(x, axis=0)
    return Columns(np.abs(x), exponents, _each("spread", names), range(len(names)), list(x.T))


def products(x: FloatArray, names: Names, center: str | None, cross: bool) -> Columns:
    d = x.shape[1]
    checks.check_size(len(x), d * (d + 1) // 2 if cross else d, "feature has {} functions")
    first, second = np.triu_indices(d) if cross else (np.arange(d), np.arange(d))
    x, exponents = _normalise(x, center)
    labels = [
        f"variance of {names[i]}" if i == j else f"covariance of {names[i]} and {names[j]}"
        for i, j in zip(first.tolist(), second.tolist(), strict=True)
    ]
    products = x[:, first]
    products *= x[:, second]
    return Columns(
        products,
        exponents[first] + exponents[second],
        ["variance"] if d == 1 else labels,
        np.flatnonzero(first == second).tolist(),
        list(x.T),
    )


def lagged_products(x: FloatArray, names: Names, center: str | None, p: int) -> Columns:
    _one_column(x, "autocovariance", p + 1)
    if len(x) < 2 * p + 2:
        raise ValueError(f"x is too short for p={p}: it needs {2 * p + 2} rows, and has {len(x)}.")
    x, exponent = _normalise(x, center)
    products = np.array([x[p:, 0] * x[p - lag : len(x) - lag, 0] for lag in range(p + 1)]).T
    labels = ["variance"] + [f"autocovariance at lag {lag}" for lag in range(1, p + 1)]
    return Columns(products, np.repeat(2 * exponent, p + 1), labels, [0], [x[p:, 0]])


def powers(x: FloatArray, names: Names, center: str | None, k: int) -> Columns:
    _one_column(x, "moments", k)
    x, exponent = _normalise(x, center)
    x, again = _normalise(x, None)  # centring may have left the values tiny
    orders = np.arange(1, k + 1)
    powers = np.cumprod(np.broadcast_to(x, (len(x), k)), axis=1, dtype=float)
    labels = [f"moment of order {j}" for j in orders]
    evens = range(1, k, 2)
    return Columns(powers, orders * (exponent + again), labels, evens, [x[:, 0]] * len(evens))


def indicators(x: FloatArray, names: Names, levels: Sequence[float]) -> Columns:
    _one_column(x, "distribution", len(levels))
    below = x <= np.quantile(x, levels, method="lower")
    labels = [f"share of values up to the {100 * level:.3g}% quantile" for level in levels]
    return Columns(below.astype(float), np.zeros(len(levels), dtype=int), labels, shares=True)


def residual_indicators(residuals: Residuals, names: Names, levels: Sequence[float]) -> Columns:
    """Indicators that fall from 1 to 0 along a ramp, as wide as the fit's resolution on each side.

    Sharp ones would sort tied values, such as counts, by the fit's error, and so by their time.
    """
    x = residuals.values
    sharp = indicators(x, names, levels)
    width = residuals.resolution[0] * np.median(residuals.scales)
    if width == 0:
        return sharp
    distances = (np.quantile(x, levels, method="lower") - x).clip(-width, width)
    return replace(sharp, values=(1 + distances / width) / 2)


def of_residuals(
    residuals: Residuals, names: Names, build: Callable[[FloatArray, Names], Columns]
) -> Columns:
    """Continuous functions need no care for ties, and take the residuals as they would data."""
    return build(residuals.values, names)


def apply_function(
    x: FloatArray, names: Names, function: Callable[..., Any], label: str
) -> Columns:
    out = np.ma.asarray(function(x.copy()))
    if out.ndim not in (1, 2) or len(out) != len(x) or out.size == 0:
        raise ValueError(
            f"feature must map the {x.shape} array to shape ({len(x)},) or ({len(x)}, F), one row "
            f"for each time; it returned shape {out.shape}."
        )
    if out.dtype.kind not in "biuf":
        raise TypeError(f"feature must return real numbers; it returned {out.dtype}.")
    checks.check_size(len(x), out.size // len(x), "feature has {} functions")
    values = np.ma.filled(out.astype(float), np.nan).reshape(len(x), -1)
    if (bad := ~np.isfinite(values)).any():
        raise ValueError(
            f"feature returned {bad.sum()} missing or infinite values. It must be finite for every "
            "row of x: look for a logarithm of zero or a division by zero."
        )
    suffixes = [""] if values.shape[1] == 1 else [f"[{j}]" for j in range(values.shape[1])]
    return Columns(*_normalise(values, None), [f"mean of {label}(x){s}" for s in suffixes])


def _normalise(x: FloatArray, center: str | None) -> tuple[FloatArray, NDArray[Any]]:
    """Centre, and divide by a power of two, which changes no digit."""
    _, exponents = np.frexp(np.maximum(x.max(axis=0), -x.min(axis=0)))
    exponents = exponents.clip(-1000, 1000)
    x = np.multiply(x, np.ldexp(1.0, -exponents), order="F")
    if center is not None:
        x -= x[0].copy()  # exact for a constant column, which taking out the mean is not
        x -= x.mean(axis=0)
    if center == "local" and len(x) > 4:
        span = np.ptp(x, axis=0)
        x = smoothing.residuals(x, smoothing.automatic_bandwidth(len(x)), "local-linear")
        x[:, np.ptp(x, axis=0) <= 1e-11 * span] = 0.0  # a straight line leaves only rounding
    return x, exponents


def _one_column(x: FloatArray, feature: str, width: int) -> None:
    if x.shape[1] > 1:
        raise ValueError(
            f"x has {x.shape[1]} columns, but feature {feature} takes one. Choose a column, or use "
            '"mean", "variance" or "covariance", which take several.'
        )
    checks.check_size(len(x), width, "feature has {} functions")


def _each(word: str, names: Names) -> Names:
    return [word] if len(names) == 1 else [f"{word} of {name}" for name in names]


def own_units(y: FloatArray, exponents: Any, standardize: bool) -> tuple[FloatArray | None, float]:
    """Weights that keep the functions' units, up to a common unit, which comes second.

    There are none if each function is to be divided by its noise level.
    """
    if standardize and y.shape[1] > 1:
        return None, 1.0
    ranges = np.ptp(y, axis=0)
    if not ranges.any():
        return np.zeros_like(ranges), 1.0
    top = int((exponents + np.frexp(ranges)[1])[ranges > 0].max())
    # The square of 1e160 is no floating-point number, so the report then stays on the common scale.
    return np.ldexp((ranges > 0) * 1.0, exponents - top), 2.0**top if abs(top) < 1005 else 1.0


def in_units(sigmas: FloatArray, exponents: Any) -> Any:
    """The long-run standard deviations in the data's units; None where that overflows."""
    with np.errstate(over="ignore"):
        levels = [float(s) if np.isfinite(s) else None for s in np.ldexp(sigmas, exponents)]
    return levels[0] if len(levels) == 1 else levels

"""Take a line, seasons and covariates out of the columns.

Each row is predicted from the rows before it, so a change cannot reach back into the stable span.
The errors are then put together into a series with a constant mean, on which the method runs.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gradcp.extensions.baseline import recursive, weights
from gradcp.extensions.baseline.recursive import RIDGE, ROUNDING, ols_residuals
from gradcp.method import FloatArray


@dataclass(frozen=True, eq=False)
class BaselineModel:
    """The regression that the stable span may follow. Columns with lags may lack its first rows."""

    regressors: FloatArray  # (T, terms), stable end first; a constant, then orthogonal columns
    cycle: int  # the rows in the first cycle of the longest period

    @property
    def burn_in(self) -> int:
        """The rows at the stable end that serve only to fit the baseline.

        Less than a whole cycle could predict little, and its errors would be unlike later ones.
        """
        return max(self.regressors.shape[1], self.cycle) - 1

    def residuals(self, y: FloatArray, is_scale: bool) -> FloatArray:
        """Columns with a constant mean for as long as y, stable end first, follows the baseline.

        They lack the rows of the burn-in. `is_scale` is as for `noise_scales`.
        """
        scales = self.noise_scales(y, is_scale)
        errors = recursive.residuals(self.regressors[-len(y) :], y, scales)
        return recursive.rebuild(errors[self.burn_in :], scales[self.burn_in :])

    def noise_scales(self, y: FloatArray, is_scale: bool) -> FloatArray:
        """The scale of the noise at each row of y, by which the fits are weighted.

        `is_scale` is for variances and spreads, whose noise moves with their level. A fall is then
        ignored, since more weight on the later rows would help the fit to catch up with the change.
        A rise counts by its square root: in full, it turns a steady growth into false alarms.
        """
        scales = weights.noise_scales(y, ols_residuals(self.regressors[-len(y) :], y))
        return np.sqrt(np.maximum.accumulate(scales)) if is_scale else scales

    def relative(self, deviations: FloatArray) -> FloatArray:
        """Absolute deviations over their own baseline, which is fitted to their square roots."""
        roots = np.sqrt(deviations)
        fitted = roots - ols_residuals(self.regressors[-len(deviations) :], roots)
        return deviations / (fitted**2 + ROUNDING * deviations.max())

    def rows_to_fit(self, stable: int, length: int) -> int:
        """The rows that a stable span of so many residuals stands for, or enough for a fit."""
        return min(length, max(self.burn_in + stable, int(1.5 * self.burn_in) + 2))

    def extrapolate(self, y: FloatArray, rows: int) -> FloatArray:
        """The baseline of the first `rows` rows of y, stable end first, at all its rows."""
        design = self.regressors[-len(y) :]
        # Start from the fit to all rows, and correct it on the first ones. That settles whatever
        # those leave open, such as the effect of a covariate that has yet to move.
        rest = ols_residuals(design, y)
        centre, level = design[:rows].mean(axis=0), rest[:rows].mean(axis=0)
        slopes = np.linalg.lstsq(design[:rows] - centre, rest[:rows] - level, rcond=RIDGE)[0]
        return y - rest + level + (design - centre) @ slopes

    def remove_from(self, x: FloatArray, backward: bool) -> FloatArray:
        """The data x, oldest first, rescaled and without the baseline, for the warnings to look at.

        It is fitted to differences, so that a trend or a step leaves no false season or walk.
        """
        design = np.diff(self.regressors[:: -1 if backward else 1], axis=0)
        design[:, 0] = 1.0
        steps = ols_residuals(design, np.diff(_rescale(x), axis=0))
        steps[np.abs(steps) < ROUNDING] = 0.0
        return np.r_[0 * x[:1], steps.cumsum(axis=0)]


def orthogonalize(design: FloatArray) -> FloatArray:
    """A constant, and orthogonal columns of variance one, that together span the design.

    Columns that others explain drop out. The design is centred in place.
    """
    length = len(design)
    design -= design.mean(axis=0)
    directions, singular_values, _ = np.linalg.svd(design, full_matrices=False)
    directions = np.sqrt(length) * directions[:, singular_values > 1e-9 * np.sqrt(length)]
    return np.ascontiguousarray(np.c_[np.ones(length), directions])


def standardize(x: FloatArray) -> FloatArray:
    """Each column as its distance from the first row, scaled to be at most one in size."""
    x = _rescale(x)
    x -= x[0].copy()
    x[np.abs(x) < 1e-15] = 0.0  # a constant that was computed may vary in its last digit
    return _rescale(x)


def describe(settings: dict[str, Any]) -> str:
    """The baseline in words, or nothing for a constant. Older pickles lack these settings."""
    parts = ["a straight line"] if settings.get("baseline") == "linear" else []
    if periods := settings.get("season"):
        parts.append(f"a season of {' and one of '.join(f'{p:g}' for p in periods)} rows")
    categorical = settings.get("categorical") or []
    if names := [name for name in settings.get("covariates") or () if name not in categorical]:
        parts.append(f"a linear relation to {', '.join(names)}")
    if categorical:
        parts.append(f"a level for each category of {', '.join(categorical)}")
    return ", plus ".join(parts)


def _rescale(x: FloatArray) -> FloatArray:
    return x / np.abs(x).max(axis=0).clip(1e-300)

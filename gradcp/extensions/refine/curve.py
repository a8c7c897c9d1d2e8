"""The likeliest of the shapes that leave from a given onset, with its level and its size."""

from typing import NamedTuple

import numpy as np

from gradcp.extensions.refine import fit, noise, shapes
from gradcp.method import FloatArray, IntArray


class Curve(NamedTuple):
    """A fit to the rows from the start of the onset's window on, for as long as one shape holds."""

    start: int
    values: FloatArray
    size: float  # the last value less the level before the onset


def through(y: FloatArray, onset: fit.Onset, bound: int) -> Curve:
    """Fit y, at least up to the row `bound`. Beyond it the data choose the end, as in `shapes`."""
    window = onset.window
    start = window.start if window else 0
    change, rows = onset.median - start, len(y) - start
    bound = min(max(bound - start, change + 1), rows)
    pre_change = max(change, min(noise.HALF_WINDOW, rows))
    standardized, variances = fit.standardize(y, pre_change, bound, None, False, window)
    edges = fit.bin_edges(change, bound, rows, fit.BINS)
    means, precisions = fit.bin_means(standardized, variances, edges)
    power, duration, end = _likeliest(edges, means, precisions, change, bound)

    shape = _shape(np.arange(1.0, end + 1) - change, duration, power)
    fitted, centred = y[start : start + end], shape - shape.mean()
    slope = centred @ (fitted - fitted.mean()) / (centred @ centred + 1e-300)
    return Curve(start, fitted.mean() + slope * centred, float(slope * shape[-1]))


def _shape(elapsed: FloatArray, duration: float | FloatArray, power: float) -> FloatArray:
    return np.clip(elapsed / duration, 0, 1) ** power


def _likeliest(
    edges: IntArray, y: FloatArray, w: FloatArray, change: int, bound: int
) -> tuple[float, float, int]:
    """The power, the rows up to the plateau, and the end of the fit, by weighted least squares."""
    lasts, log_rests = shapes.windows(edges, y, w, bound, stride=1)
    elapsed = shapes.middles(edges) - change
    durations = elapsed[elapsed > 0]
    powers = list(shapes.POWER_PRIOR)
    g = np.array([_shape(elapsed, durations[:, None], power) for power in powers])

    # Running sums along the bins regress y on each shape g for every end at once.
    total = np.cumsum(w)
    sum_y, sum_g = np.cumsum(w * y), np.cumsum(w * g, axis=-1)
    yy = np.cumsum(w * y * y) - sum_y**2 / total
    gy = np.cumsum(w * g * y, axis=-1) - sum_g * sum_y / total
    gg = np.cumsum(w * g * g, axis=-1) * (1 + 1e-12) - sum_g**2 / total
    unexplained = yy - gy**2 / (gg + 1e-300)

    scores = log_rests - unexplained / 2  # (powers, durations, ends)
    scores[..., edges[1:] < bound] = -np.inf
    power, plateau, last = np.unravel_index(scores.argmax(), scores.shape)
    return powers[power], float(durations[plateau]), int(edges[lasts[last] + 1])

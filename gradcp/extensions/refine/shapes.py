"""The posterior of the onset, averaged over the shapes that `refine` allows.

A shape is constant up to the onset, moves like a power of time, and then stays on a plateau. A
plateau from the first step on makes it a jump. The shape holds until an unknown end, and from there
the data follow any number of linear segments. So the data choose the window of the fit, and windows
of all lengths can be compared. Levels and slopes are fitted by weighted least squares.

Throughout, y holds the bins' means and w their precisions. Onsets, plateaus and ends are bins.
"""

from typing import NamedTuple

import numpy as np

from gradcp.method import FloatArray, IntArray
from gradcp.method.compiled import compiled

POWER_PRIOR = {0.5: 0.2, 1.0: 0.45, 2.0: 0.3, 3.0: 0.05}  # the prior probability of each power
JUMP_PRIOR = 0.25  # that of a plateau at once, and again of none at all
FIRST_ROW_ODDS = 1 / 8  # the prior odds of an onset at the first row

# These two only save time.
STRIDE = 4  # bins between the ends that are tried
NEGLIGIBLE = 16.0  # how far a log likelihood may lie below the best and still be counted


class Posterior(NamedTuple):
    """The probability of an onset at the start of each bin, and how the likeliest shape fits."""

    probabilities: FloatArray
    flattest: float  # the probability of the highest power, over its prior probability
    residuals: FloatArray  # in standard errors, for the bins up to that shape's end


def posterior(
    edges: IntArray, y: FloatArray, w: FloatArray, bound: int, latest: float = np.inf
) -> Posterior:
    """For the bins between these edges, given that a change shows by the row `bound`.

    Strong evidence can place the onset beyond `bound`, but none can place it at or after `latest`.
    """
    times = middles(edges)
    y = y - y[0]
    lasts, log_rests = windows(edges, y, w, bound, STRIDE)

    elapsed = np.maximum(times - edges[:-1, None], 0)  # (onsets, bins): the time since the onset
    rises = np.array([elapsed**power for power in POWER_PRIOR])  # (powers, onsets, bins)
    priors = np.multiply.outer(list(POWER_PRIOR.values()), _prior(edges, elapsed))
    min_gain = np.log(float(edges[-1]))
    onsets = int(np.searchsorted(edges[:-1], latest))
    mass, likeliest = _sum_over_shapes(rises, priors, y, w, lasts, log_rests, min_gain, onsets)

    power, onset, plateau, end = likeliest
    shape = np.minimum(rises[power, onset, :end] / rises[power, onset, plateau], 1)
    joint = mass / mass.sum()  # (powers, onsets)
    flattest = float(joint[-1].sum() / POWER_PRIOR[max(POWER_PRIOR)])
    return Posterior(joint.sum(axis=0), flattest, _residuals(shape, y[:end], w[:end]))


def middles(edges: IntArray) -> FloatArray:
    """The time in the middle of each bin, where the first row has time one."""
    return (edges[:-1] + 1 + edges[1:]) / 2


def windows(
    edges: IntArray, y: FloatArray, w: FloatArray, bound: int, stride: int
) -> tuple[IntArray, FloatArray]:
    """The last bin of each window that is tried, and the log probability of the bins after it."""
    rows, final = float(edges[-1]), len(y) - 1
    lasts = np.r_[np.searchsorted(edges, bound) % stride : final : stride, final]
    # Schwarz's penalty for a segment: 1/n for its place, and 1/sqrt(n) each for level and slope.
    log_rests = _segments(middles(edges), y, w, np.log(np.diff(edges) / rows**2))[lasts + 1]
    log_rests += np.log(stride) * (lasts < final)  # each end stands for those that are skipped
    # A shape that is over before the bound is an episode that the first stage let pass.
    log_rests -= np.log(rows**2) * (edges[lasts] < bound)
    return lasts, log_rests


def _prior(edges: IntArray, elapsed: FloatArray) -> FloatArray:
    """The weight of each onset (rows) and start of the plateau (columns)."""
    onsets = np.gradient(edges)[:-1]  # the rows that each stands for
    onsets[0] += FIRST_ROW_ODDS * onsets.sum()
    # Between a jump and no plateau, the weight is even in the logarithm of the time elapsed.
    plateaus = np.divide(np.diff(edges), elapsed, out=np.zeros_like(elapsed), where=elapsed > 0)
    plateaus *= (1 - 2 * JUMP_PRIOR) / plateaus.sum(axis=1, keepdims=True)
    plateaus[np.diag_indices(len(plateaus))] += JUMP_PRIOR
    plateaus[:, -1] += JUMP_PRIOR
    return onsets[:, None] * plateaus


def _residuals(shape: FloatArray, y: FloatArray, w: FloatArray) -> FloatArray:
    """What a regression on a constant and the shape leaves of y, in standard errors."""
    shape, y = ((v - np.average(v, weights=w)) * np.sqrt(w) for v in (shape, y))
    return y - shape * (shape @ y) / (shape @ shape + 1e-300)


@compiled()
def _segments(times: FloatArray, y: FloatArray, w: FloatArray, penalties: FloatArray) -> FloatArray:
    """For each bin, the log probability that linear segments take over there and give the rest.

    The recursion runs backward, and sums over the bin i in which the first segment ends.
    """
    log_rests, scores = np.zeros(len(y) + 1), np.zeros(len(y))
    for start in range(len(y) - 1, -1, -1):
        # Welford's updates of the weighted means, and of the centred squares and products.
        total = t_mean = y_mean = tt = ty = yy = 0.0
        for i in range(start, len(y)):
            dt, dy, weight = times[i] - t_mean, y[i] - y_mean, w[i] * total / (total + w[i])
            total += w[i]
            t_mean, y_mean = t_mean + dt * w[i] / total, y_mean + dy * w[i] / total
            tt, ty, yy = tt + weight * dt * dt, ty + weight * dt * dy, yy + weight * dy * dy
            unexplained = max(yy - ty**2 / (tt + 1e-300), 0.0)
            scores[i] = log_rests[i + 1] - unexplained / 2
        best = scores[start:].max()
        log_rests[start] = penalties[start] + best + np.log(np.exp(scores[start:] - best).sum())
    return log_rests


@compiled(fastmath=True)
def _sum_over_shapes(
    rises: FloatArray,
    priors: FloatArray,
    y: FloatArray,
    w: FloatArray,
    lasts: IntArray,
    log_rests: FloatArray,
    min_gain: float,
    onsets: int,
) -> tuple[FloatArray, tuple[int, int, int, int]]:
    """For each power and the first `onsets`, prior times likelihood, summed over all else.

    `priors` is (powers, onsets, plateaus). The likeliest (power, onset, plateau, end) comes second.
    A shape that gains less than `min_gain` over a constant is penalised by the difference.
    Otherwise one that hardly moves could sit anywhere, and leave the change to the segments.
    """
    # Fit a constant to each window, and segments to the rest: `flat` is that log likelihood.
    sum_w, sum_wy = np.cumsum(w), np.cumsum(w * y)
    means = sum_wy[lasts] / sum_w[lasts]
    flat = log_rests - (np.cumsum(w * y * y)[lasts] - sum_w[lasts] * means**2) / 2

    mass = np.zeros((len(rises), len(y)))  # in units of exp(best), so that it cannot overflow
    best, likeliest = -1e300, (0, 0, 0, 1)
    gains = np.empty((len(y), len(lasts)))
    for onset in range(onsets):
        for power in range(len(rises)):
            _fit_shapes(rises[power, onset], onset, y, w, sum_w, sum_wy, means, lasts, gains)
            later_prior, subtotal = priors[power, onset].sum(), 0.0
            for plateau in range(onset, len(y)):
                prior = priors[power, onset, plateau]
                for k in range(_first_window(lasts, plateau), len(lasts)):
                    gain = gains[plateau, k]
                    score = flat[k] + gain + min(gain - min_gain, 0.0)
                    if score > best:
                        mass *= np.exp(best - score)
                        subtotal *= np.exp(best - score)
                        best, likeliest = score, (power, onset, plateau, lasts[k] + 1)
                    if score >= best - NEGLIGIBLE:
                        # A shape that ends while it still moves stands for all later plateaus too.
                        weight = max(later_prior, prior) if lasts[k] == plateau else prior
                        subtotal += weight * np.exp(score - best)
                later_prior -= prior
            mass[power, onset] += subtotal
    return mass, likeliest


@compiled(fastmath=True)
def _fit_shapes(
    rise: FloatArray,
    onset: int,
    y: FloatArray,
    w: FloatArray,
    sum_w: FloatArray,
    sum_wy: FloatArray,
    means: FloatArray,
    lasts: IntArray,
    gains: FloatArray,
) -> None:
    """Fill gains[plateau, window] with what a shape adds to the log likelihood of a constant.

    The shape g follows `rise` up to the plateau. Its gain is half the sum of squares that it
    explains in the window. The running sums of w and w * y make that a few operations.
    """
    rising_g = rising_gg = rising_gy = 0.0  # weighted sums of g, g * g and g * y up to the plateau
    for plateau in range(onset, len(y)):
        height = rise[plateau]
        rising_g += w[plateau] * height
        rising_gg += w[plateau] * height * height
        rising_gy += w[plateau] * height * y[plateau]
        for k in range(_first_window(lasts, plateau), len(lasts)):
            last = lasts[k]
            on_plateau = sum_w[last] - sum_w[plateau]
            sum_g = rising_g + height * on_plateau
            sum_gg = rising_gg + height * height * on_plateau
            sum_gy = rising_gy + height * (sum_wy[last] - sum_wy[plateau])
            covariance = sum_gy - sum_g * means[k]
            variance = sum_gg * (1 + 1e-12) - sum_g * sum_g / sum_w[last]  # never quite zero
            gains[plateau, k] = covariance * covariance / variance / 2


@compiled(inline="always")
def _first_window(lasts: IntArray, plateau: int) -> int:
    """The first window that holds this bin. They end STRIDE bins apart, from lasts[0] on."""
    return max(plateau - lasts[0] + STRIDE - 1, 0) // STRIDE

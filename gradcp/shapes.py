"""The posterior of the onset, averaged over the shapes that `refine` allows.

A shape is constant up to the onset, then moves like a power of time until a bend, and after the
bend is flat or a straight line. A bend at the first step makes it a jump. The level, the size of
the move and the last slope enter linearly, so weighted least squares integrates them out.
"""

import numpy as np

from gradcp.series import FloatArray

# Prior probabilities. The rest of the bend's is spread evenly over the logarithm of its distance.
POWERS = {0.5: 0.1, 1: 0.55, 2: 0.3, 3: 0.05}
JUMP, NO_BEND, FLAT, FROM_THE_START = 0.2, 0.2, 0.7, 0.1


def onset_log_posterior(edges: FloatArray, means: FloatArray, precisions: FloatArray) -> FloatArray:
    """Up to a constant, the log probability of an onset at the start of each bin."""
    w = precisions / precisions.sum()
    y = (means - w @ means) * np.sqrt(precisions.sum())
    times = (edges[:-1] + 1 + edges[1:]) / 2
    # Rows are onsets and columns are bins, which also serve as the places of the bend.
    elapsed = np.maximum(times - edges[:-1, None], 0)
    prior = _bend_prior(elapsed, np.diff(edges))

    tail = np.maximum(times - times[:, None], 0)
    tail_w, tail_y = tail @ w, tail @ (w * y)
    tail_spread = tail**2 @ w - tail_w**2
    after_w, after_y = 1 - np.cumsum(w), -np.cumsum(w * y)
    scores = []
    for power, chance in POWERS.items():
        # Sums over the bins of the shape min(rise, rise at the bend), for every bend at once.
        rise = elapsed**power
        shape_w = np.cumsum(rise * w, axis=1) + rise * after_w
        shape_y = np.cumsum(rise * (w * y), axis=1) + rise * after_y
        spread = np.cumsum(rise**2 * w, axis=1) + rise**2 * after_w - shape_w**2
        explained = _ratio(shape_y**2, spread)
        # What the last slope adds, once the shape has been projected out of it.
        overlap = (rise - shape_w) * tail_w
        slope = _ratio(overlap, spread)
        extra = _ratio((tail_y - slope * shape_y) ** 2, tail_spread * (1 + 1e-9) - slope * overlap)
        scores.append(explained / 2 + np.log(chance * FLAT))
        # One more coefficient pays the usual price, with a prior as wide as the move itself.
        price = np.log1p(explained.max())
        scores.append((explained + extra - price) / 2 + np.log(chance * (1 - FLAT)))
    score = np.where(prior > 0, scores, -np.inf)
    best = score.max(axis=(0, 2))
    likelihood = (np.exp(np.maximum(score - best[:, None], -200)) * prior).sum(axis=(0, 2))

    onset_prior = np.gradient(edges)[:-1]
    onset_prior[0] += FROM_THE_START * onset_prior.sum()
    return best + np.log(likelihood * onset_prior)


def _bend_prior(elapsed: FloatArray, widths: FloatArray) -> FloatArray:
    prior = _ratio(widths, elapsed)
    prior *= (1 - JUMP - NO_BEND) / prior.sum(axis=1, keepdims=True)
    prior[np.diag_indices(len(prior))] += JUMP
    prior[:, -1] += NO_BEND
    return prior


def _ratio(top: FloatArray, bottom: FloatArray) -> FloatArray:
    """top / bottom, and zero where a shape does not exist or does not move."""
    return np.divide(top, bottom, out=np.zeros(bottom.shape), where=bottom > 1e-12)

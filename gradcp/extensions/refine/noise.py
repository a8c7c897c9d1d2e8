"""The scale on which the shapes are fitted, and the variance of each row on it.

`pre_change` is a number of first rows that are believed to precede the change.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from gradcp.extensions.noise import memory, spans
from gradcp.method import FloatArray, scaling
from gradcp.method.smoothing import automatic_bandwidth

HALF_WINDOW = 20  # rows on either side that give a local variance, and the fewest pre-change rows
LOG_OFFSET = 4.0  # the multiple of the lower variance from which a square enters by its logarithm


def log_squares(deviations: FloatArray, pre_change: int, bound: int) -> FloatArray:
    """log(1 + e**2 / (4 s**2)), where e is what the previous rows do not predict.

    s**2 is the lower of the variances before the change and after the row `bound`. Small squares
    enter as they are, which suits normal noise. Large ones enter by their logarithm, so a tenfold
    rise counts alike at any height, and a wild value counts little.
    """
    length = len(deviations)
    training_rows = max(pre_change, int(automatic_bandwidth(length) * length))
    squares = _innovations(deviations, training_rows) ** 2
    before = squares[:pre_change].mean()
    after = squares[min(bound, length - HALF_WINDOW) : 2 * bound + HALF_WINDOW].mean()
    offset = LOG_OFFSET * min(before, after) + scaling.ROUNDING**2 * squares.max() + 1e-300
    return np.log1p(squares / offset)


def _innovations(x: FloatArray, rows: int) -> FloatArray:
    """The residuals of an autoregression that is fitted to the first rows, with Schwarz's order.

    The very first rows have no past, and borrow the residuals that follow them.
    """
    x = x - x[:rows].mean()
    past = x[:rows][-spans.MAX_ROWS :]
    max_order = int(len(past) ** (1 / 3))
    lagged = sliding_window_view(past, 1 + max_order)[:, ::-1]  # column l holds lag l
    n = len(lagged)

    # One QR decomposition fits all orders: r's last column is what each further regressor explains.
    r = np.asarray(np.linalg.qr(np.c_[np.ones(n), lagged[:, 1:], lagged[:, 0]], mode="r"))
    unexplained = np.cumsum(r[:0:-1, -1] ** 2)[::-1] + scaling.ROUNDING**2 * (past @ past) + 1e-300
    order = int(np.argmin(n * np.log(unexplained) + np.log(n) * np.arange(len(unexplained))))
    coefficients = np.linalg.lstsq(r[: order + 1, : order + 1], r[: order + 1, -1])[0]

    residuals = np.convolve(x, np.r_[1, -coefficients[1:]], "valid") - coefficients[0]
    return np.r_[residuals[:order], residuals]


def variances(y: FloatArray, pre_change: int) -> FloatArray:
    """Each row's long-run variance: that of the pre-change rows, raised where y is noisier."""
    memory_share, floor = spans.default_bandwidth(pre_change) / 2, np.full(1, scaling.ROUNDING)
    level = spans.estimate_noise(y[:pre_change, None], floor, memory_share, shortest=1).levels()

    squares = np.maximum(memory.differences(y) ** 2, scaling.ROUNDING**2)
    return level.item() ** 2 * np.maximum(moving_average(squares) / squares[:pre_change].mean(), 1)


def moving_average(squares: FloatArray) -> FloatArray:
    """The local variance, if these are the squared differences."""
    window = np.ones(2 * HALF_WINDOW + 1)
    return np.convolve(np.pad(squares, HALF_WINDOW, "symmetric"), window, "valid") / len(window)


def wander(y: FloatArray, block: int) -> float:
    """The long-run variance that adjacent blocks of this length show, whatever made them differ.

    It is the block length times Allan's variance. Blocks are cut to a quarter of the rows.
    """
    block = max(1, min(block, len(y) // 4))
    sums = np.r_[0, np.cumsum(y - y.mean())]
    contrasts = sums[2 * block :] - 2 * sums[block:-block] + sums[: -2 * block]
    return float(np.mean(contrasts**2) / (2 * block))

"""Designs with a change: the paper's, and shapes at or beyond the edge of refine's family."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gradcp.series import FloatArray
from gradcp.simulate import DESIGNS, Design


def _after_onset(shape: Callable[[FloatArray], FloatArray]) -> Design:
    """The noise of mu1 to mu3, around a function of the time since u = 0.5."""
    return replace(DESIGNS["mu2"], curve=lambda u: shape(np.maximum(u - 0.5, 0)))


PAPER = {name: DESIGNS[name] for name in ("mu1", "mu2", "mu3", "mu4", "mu5", "sigma2")}

OUTSIDE = {
    "S-curve, rising": _after_onset(lambda s: 0.75 * (1 - np.cos(np.pi * np.minimum(s / 0.25, 1)))),
    "exponential, falling": _after_onset(lambda s: 1.5 * np.expm1(-s / 0.1)),
    "square root, rising": _after_onset(lambda s: 2 * np.sqrt(s)),
    "accelerating, falling": _after_onset(lambda s: -0.3 * np.expm1(5 * s)),
    "arch, returning": _after_onset(lambda s: 1.5 * np.sin(np.pi * np.minimum(s / 0.3, 1))),
    "bell, returning": _after_onset(lambda s: 1.5 * np.sin(np.pi * np.minimum(s / 0.3, 1)) ** 2),
    "creeping, exp(-1/s)": _after_onset(lambda s: 8 * np.exp(-0.6 / np.maximum(s, 1e-3))),
}

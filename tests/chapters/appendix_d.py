"""The claims of Appendix D, The delay and the minimax rate."""

import numpy as np

from tests.chapters.claims import after, claim


@after("120db5b6")
def delay_bound(relative):
    delays = np.array(list(relative.values()))  # a row for each length
    claim((delays > 1.25).mean(axis=1) < 0.05, "Next to none are much later than d.")
    claim((delays > 0.5).mean(axis=1) > 0.55, "The share beyond half of d does not shrink.")

"""The claims of Appendix A, The convex hull."""

import numpy as np

from tests.chapters.claims import after, claim


@after("671cbdc5")
def one_more_observation(lost, gap):
    claim(len(lost) == 4, "Four corners are removed.")
    claim(-gap.min() > gap.max(), "A still wider gap has opened below the chord.")


@after("401852bb")
def cost_of_the_hull(long, most, searches):
    claim(most < 100 and searches < 0.2 * len(long), "Corners and searches are few.")


@after("2b8668c9")
def hull_by_hand(hull, data, by_hull):
    claim([j for j, _ in hull] == [0, 1, 3, 5], "The final corners are 0, 1, 3 and 5.")
    claim(np.isclose(by_hull(np.array(data))[-1], 2 / 5), "The measure is 2/5.")

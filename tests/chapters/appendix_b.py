"""The claims of Appendix B, The limit theorem in full."""

import numpy as np

from tests.chapters.claims import after, claim


@after("8e166697")
def covariance_formula(checked):
    claim(
        (checked["formula"] - checked["simulated"]).abs() < 4 * checked["std. error"],
        "The simulation follows the formula.",
    )


@after("3fb3e274")
def peak_of_the_variance(covariance, fine):
    variances = [covariance(1, v, 1, v) for v in fine]
    claim(fine[np.argmax(variances)] < 0.45, "The strong early noise pulls the peak to the left.")


@after("db6d6d2b")
def early_and_late_gaps(covariance, points, sigma2):
    u, v, u2, v2 = points
    factorised = (1 - v2 / u2) * (sigma2(v) - v / u * sigma2(u))
    claim(np.isclose(covariance(*points), factorised), "The covariance factorises.")
    claim(factorised > 0, "For shrinking noise it is positive.")
    claim(np.isclose(covariance(*points, sigma2=lambda u: u), 0), "For stationary noise it is 0.")

"""The second stage: its algebra against least squares, and its answers' form."""

import numpy as np
import pytest

import gradcp
from gradcp import features, shapes


def test_posterior_is_the_average_over_least_squares_fits(rng):
    edges = np.array([0, 9, 14, 17, 18, 19, 21, 25, 33.0])
    times, precisions = (edges[:-1] + 1 + edges[1:]) / 2, np.diff(edges)
    y = 0.3 * np.maximum(times - 17, 0) + rng.normal(size=8) / np.sqrt(precisions)

    def explained(*regressors):
        def misfit(*columns):
            design = np.column_stack(columns) * np.sqrt(precisions)[:, None]
            target = y * np.sqrt(precisions)
            return np.sum((target - design @ np.linalg.lstsq(design, target)[0]) ** 2)

        return misfit(np.ones(8)) - misfit(np.ones(8), *regressors)

    elapsed = np.maximum(times - edges[:-1, None], 0)
    bends = shapes._bend_prior(elapsed, np.diff(edges))
    np.testing.assert_allclose(bends.sum(axis=1), 1)
    expected = np.zeros(8)
    for power, chance in shapes.POWERS.items():
        moves = {
            (k, m): np.minimum(elapsed[k], elapsed[k, m]) ** power
            for k in range(8)
            for m in range(k, 8)
        }
        price = np.log1p(max(map(explained, moves.values())))
        for (k, m), move in moves.items():
            flat = shapes.FLAT * np.exp(explained(move) / 2)
            sloped = np.exp((explained(move, np.maximum(times - times[m], 0)) - price) / 2)
            expected[k] += chance * bends[k, m] * (flat + (1 - shapes.FLAT) * sloped)
    prior = np.gradient(edges)[:-1]
    prior[0] += shapes.FROM_THE_START * prior.sum()
    found = np.exp(shapes.onset_log_posterior(edges, y, precisions))
    np.testing.assert_allclose(found, expected * prior, rtol=1e-5)


@pytest.mark.parametrize(
    "feature",
    ["mean", "covariance", features.moments(3), features.distribution(), np.abs],
    ids=str,
)
def test_backward_mirrors_forward_and_intervals_nest(ramp, feature):
    result = gradcp.estimate(ramp, feature)
    narrow, wide = result.refine(0.5), result.refine(0.99)
    assert wide.interval[0] <= narrow.interval[0] <= narrow.u0 <= narrow.interval[1]
    assert narrow.interval[1] <= wide.interval[1] and wide.u0 <= result.u0
    assert wide.onset_interval[0] <= 150 <= wide.onset_interval[1]
    mirrored = gradcp.estimate(ramp[::-1], feature, direction="backward").refine(0.99)
    assert mirrored.index == 300 - wide.index
    assert mirrored.interval == pytest.approx((1 - wide.interval[1], 1 - wide.interval[0]))


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_lags_do_not_shift_the_onset(rng, direction):
    x = rng.choice([-1.0, 1.0], 400) + 0.01 * rng.normal(size=400)
    x[200:] *= 3
    result = gradcp.estimate(x, features.autocovariance(5), direction=direction, alpha=0.001)
    assert result.refine().index == 200


def test_jump_in_a_long_series_is_located_to_a_few_rows(rng):
    x = rng.normal(size=300_000) + 2 * (np.arange(300_000) >= 123_456)
    low, high = gradcp.estimate(x, alpha=0.01).refine(0.99).onset_interval
    assert 123_456 - 30 <= low <= 123_456 <= high <= 123_456 + 30


def test_given_sigma_is_used(ramp):
    widths = [np.ptp(gradcp.estimate(ramp, sigma=s).refine().interval) for s in (1, 3)]
    assert widths[0] < widths[1]


def test_summary_states_the_assumption_and_whose_stage_it_is(ramp):
    result = gradcp.estimate(ramp)
    assert "not Vogt and Dette's. It assumes" in result.refine().summary()
    with pytest.raises(ValueError, match="^level must be"):
        result.refine(90)


def test_interval_can_pass_an_estimate_that_was_too_early(rng):
    x = rng.normal(size=400) + 3 * (np.arange(400) >= 300)
    result = gradcp.estimate(x, threshold=0.3)
    refined = result.refine()
    assert refined.index <= result.index < 250 and abs(refined.onset_interval[1] - 300) <= 5
    assert "runs past the first estimate" in refined.summary()

"""The second stage: the form of its answers, and its warnings."""

import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from benchmarks.changes import HARD
from gradcp import features
from gradcp.extensions.warnings.refinement import OVERRULED, TIES

pytestmark = pytest.mark.filterwarnings("ignore::gradcp.DataWarning")


def dated_at(result, stable):
    """The result, as if its first stage had found this many stable rows."""
    return replace(result, _evidence=replace(result._evidence, stable=stable))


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
    result = gradcp.estimate(x, features.autocovariance(5), direction=direction)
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
    assert "if it began with a jump or a smooth bend" in result.refine().summary()
    assert "gradcp's own fit" in result.refine().summary()
    with pytest.raises(ValueError, match="^level must be"):
        result.refine(90)


def test_first_estimate_is_overruled_in_words_when_it_marks_noise(rng):
    x = rng.normal(size=400) + 3 * (np.arange(400) >= 300)
    result = gradcp.estimate(x, threshold=0.5)
    refined = result.refine()
    assert result.index < 280 and abs(refined.index - 300) <= 3
    assert "overruled" in refined.codes and OVERRULED in refined.summary()


def test_false_alarm_in_the_first_rows_does_not_hide_a_later_tremor(rng):
    t = np.arange(2000)
    x = 6 * np.sin(t / 50) + np.where(t < 1200, 1, 8) * rng.normal(size=2000)
    refined = dated_at(gradcp.estimate(x, "variance", threshold=1), 30).refine()
    assert abs(refined.index - 1200) <= 5 and "overruled" in refined.codes


def test_clear_first_wave_is_dated_when_the_first_estimate_marks_the_second(rng):
    length, _, draw, feature = HARD["tremor"]  # its waves arrive at rows 400 and 550
    results = [gradcp.estimate(draw(length, rng), feature, threshold=1) for _ in range(20)]
    rows = [dated_at(result, 555).refine().index for result in results]
    assert np.mean(np.abs(np.subtract(rows, 400)) <= 10) >= 1 / 2


def test_interval_may_pass_a_first_estimate_that_the_refined_one_keeps(ramp):
    result = gradcp.estimate(ramp)
    at_the_start = dated_at(result, result.refine().index)
    assert "runs past the first estimate" in at_the_start.refine(0.99).summary()
    assert "runs past" not in dated_at(result, 220).refine(0.99).summary()


def test_warnings_reach_the_summary_and_the_record(rng):
    x = np.maximum(np.r_[np.zeros(200), np.linspace(0, 2, 200)] + 0.2 * rng.normal(size=400), 0.4)
    for values, direction in (x, "forward"), (x[::-1], "backward"):
        refined = gradcp.estimate(values, direction=direction).refine()
        assert f"Warning: {TIES}" in refined.summary()
        assert TIES in json.loads(json.dumps(refined.to_dict()))["warnings"]


def test_constant_column_beside_the_one_that_moves_is_not_taken_for_rounding(ramp):
    assert gradcp.estimate(np.column_stack([np.ones(300), ramp])).refine().warnings == ()


def test_cycle_in_place_of_a_shape_is_reported(rng):
    t = np.arange(600)
    x = 0.3 * rng.normal(size=600) + (t > 300) * (1 + 3 * np.sin((t - 300) / 2))
    assert "misfit" in gradcp.estimate(x).refine().codes


def test_pickles_without_the_later_fields_get_their_defaults(ramp):
    result = gradcp.estimate(ramp)
    refined = result.refine()
    for name in "warnings", "codes", "change":
        del vars(refined)[name]
    assert pickle.loads(pickle.dumps(refined)).to_dict() == result.refine().to_dict()


@given(
    length=st.integers(20, 120),
    seed=st.integers(0, 1000),
    share=st.floats(0.01, 0.99),
    size=st.sampled_from([0, 0.01, 3, 1e8]),
    noise=st.sampled_from([0, 1]),
    feature=st.sampled_from(["mean", "variance", "spread"]),
    threshold=st.sampled_from([None, 1e-9]),
)
def test_any_answer_is_ordered_and_inside(length, seed, share, size, noise, feature, threshold):
    before, after = np.random.default_rng(seed).normal(size=(2, length))
    x = noise * before + size * (1 + after) * (np.arange(length) > share * length)
    result = gradcp.estimate(x, feature, threshold=threshold)
    refined = result.refine()
    assert refined.detected == result.detected
    if refined.detected:
        assert 0 <= refined.interval[0] <= refined.u0 <= refined.interval[1] <= 1
        assert (refined.u0 > result.u0) == ("overruled" in refined.codes)

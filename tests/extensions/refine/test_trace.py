"""The steps of tracing a move back, against their definitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from gradcp.extensions.refine import curve, fit, noise, trace


@given(seed=st.integers(0, 10_000), length=st.integers(2, 60), level=st.floats(0.1, 3))
def test_last_crossing_is_the_least_squares_split_between_zero_and_twice_the_level(
    seed, length, level
):
    y = np.random.default_rng(seed).normal(size=length) + np.linspace(0, 3, length)
    misfit = [np.sum(y[:k] ** 2) + np.sum((y[k:] - 2 * level) ** 2) for k in range(length)]
    assert trace.last_crossing(y, level) == np.argmin(misfit) == trace.last_crossing(-y, -level)


@pytest.mark.parametrize("sign", [1, -1])
def test_crossing_and_pace_of_a_straight_rise_follow_from_its_slope(sign):
    y = sign * np.clip(np.arange(1, 1001) - 400, 0, 400.0)
    move = trace.largest(y, stable=100)
    assert move.height == pytest.approx(sign * 200, abs=1)
    assert (move.crossing, move.pace) == pytest.approx((600, 100), abs=1)
    assert trace.beyond(y, sign * 100.5, shown=700)[1:3] == (500, 50)


def test_a_spike_is_no_move_but_a_brief_event_is(rng):
    y = rng.normal(size=2000) + 3 * (np.arange(2000) >= 1500)
    y[700] = 1000
    assert abs(trace.largest(y, 100).crossing - 1500) <= 5
    y[700:730] = 20
    assert trace.largest(y, 100).crossing == 700


def test_nothing_stands_out_of_a_constant_or_an_alternation():
    assert trace.largest(np.zeros(100), 10) is None
    assert trace.largest(np.resize([1.0, -1.0], 100), 10) is None


@pytest.mark.parametrize("phi", [0, 0.6, -0.5])
def test_wander_over_long_blocks_is_the_long_run_variance(rng, phi):
    y = lfilter([1], [1, -phi], rng.normal(size=200_000))
    assert noise.wander(y, 100) == pytest.approx(1 / (1 - phi) ** 2, rel=0.15)


@pytest.mark.parametrize("power", [0.5, 1, 2, 3])
def test_curve_recovers_a_shape_of_the_family(rng, power):
    truth = 5 - 30 * np.clip((np.arange(1, 401) - 200) / 100, 0, 1) ** power
    onset = fit.Onset(190, 200, 210, 195, 400, None, True, False)
    found = curve.through(truth + rng.normal(size=400), onset, bound=250)
    assert len(found.values) == 400 and found.size == pytest.approx(-30, rel=0.05)
    assert np.abs(found.values - truth).mean() < 0.6

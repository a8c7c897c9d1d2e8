"""Dating the largest move and the one beyond a tolerance, with their sizes and their figures."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from benchmarks.tracing import RAMPS
from gradcp import features
from gradcp.simulate import DESIGNS

pytestmark = pytest.mark.filterwarnings("ignore::gradcp.DataWarning")

ROWS = np.arange(1, 601)
WIGGLE, EVENT = 1.0 * (ROWS > 120), np.clip((ROWS - 400) / 40, 0, 1)
CURVE_LABEL = "fitted curve"


@pytest.fixture
def noise(rng):
    return rng.normal(size=600)


@pytest.fixture
def two_moves(noise):
    return 1.5 * WIGGLE + 20 * EVENT + noise


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def line(ax, label):
    [found] = [each for each in ax.lines if each.get_label() == label]
    return found


def test_first_dates_the_wiggle_and_points_to_the_event(two_moves):
    result = gradcp.estimate(two_moves)
    first, largest = result.refine(), result.refine(change="largest")
    assert abs(first.index - 120) < 15 and abs(largest.index - 400) < 6
    assert (first.change, largest.change) == ("first", "largest")
    assert first.size == pytest.approx(1.5, abs=0.4) and largest.size == pytest.approx(20, abs=1)
    note = f'A much larger rise began around row {largest.index}: see refine(change="largest").'
    assert dict(zip(first.codes, first.warnings, strict=True))["larger-move"] == note
    assert note in first.summary() and "larger-move" not in largest.codes
    assert f"rose by about {largest.size:.3g}" in largest.summary()


@pytest.mark.parametrize("later", [0, 1])
def test_no_note_for_a_lone_move_or_for_a_later_one_of_like_size(noise, later):
    x = 4 * WIGGLE + 2 * later * EVENT + noise
    assert "larger-move" not in gradcp.estimate(x).refine().codes


def test_the_larger_of_two_steps_is_dated_whichever_comes_first(noise):
    early, late = ROWS > 200, ROWS > 400
    for x, row in (4 * early + 8 * late, 400), (8 * early + 4 * late, 200):
        assert abs(gradcp.estimate(x + noise).refine(change="largest").index - row) <= 2


def test_a_lesser_ramp_inside_the_window_is_mostly_cut_off(rng):
    mean = 4 * np.clip((ROWS - 360) / 20, 0, 1) + 40 * (ROWS > 400)
    samples = mean + 0.1 * rng.normal(size=(10, 600))
    assert np.median([gradcp.estimate(x).refine(change="largest").index for x in samples]) == 400


def test_an_event_that_ends_is_found_and_measured(noise):
    x = WIGGLE - 12.0 * ((ROWS > 400) & (ROWS <= 450)) + noise
    largest = gradcp.estimate(x).refine(change="largest")
    assert (largest.index, largest.trend) == (400, "down")
    assert largest.size == pytest.approx(-12, abs=1)


@pytest.mark.parametrize(
    "feature",
    ["mean", "rank", "variance", "spread", features.moments(2), features.autocovariance(1), np.abs],
    ids=str,
)
def test_every_feature_finds_the_event_and_backward_mirrors_it(noise, feature):
    grows = 1 + WIGGLE + 15 * (ROWS > 400)
    x = 0.7 * WIGGLE + 9 * (ROWS > 400) + noise if feature in ("mean", "rank") else grows * noise
    forward = gradcp.estimate(x, feature).refine(change="largest")
    backward = gradcp.estimate(x[::-1], feature, direction="backward").refine(change="largest")
    assert abs(forward.index - 400) < 20 and backward.index == 600 - forward.index
    assert (forward.trend, backward.trend) == ("up", "down")
    assert backward.size == pytest.approx(-forward.size)


def test_shares_of_a_distribution_can_be_traced(noise):
    largest = gradcp.estimate(
        0.7 * WIGGLE + 20 * (ROWS > 400) + noise, features.distribution()
    ).refine(change="largest")
    assert "quantile" in largest.driver and 0.3 < -largest.size <= 1.05
    assert abs(largest.index - 400) < 5


def test_size_of_a_variance_is_in_squared_units(rng):
    x = rng.normal(size=4000) * np.repeat([20, 50], 2000)
    assert gradcp.estimate(x, "variance").refine().size == pytest.approx(50**2 - 20**2, rel=0.15)


@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_move_is_dated_and_measured_against_a_line_a_season_and_a_covariate(noise, rng, direction):
    cause, step = rng.normal(size=600), -1 if direction == "backward" else 1
    usual = 0.05 * ROWS + 3 * np.sin(ROWS * np.pi / 6) + 2 * cause
    options = {"baseline": "linear", "season": 12, "covariates": cause[::step]}
    result = gradcp.estimate((usual + 20 * EVENT + noise)[::step], direction=direction, **options)
    largest = result.refine(change="largest")
    assert abs(largest.index - (400 if step == 1 else 200)) < 6
    assert largest.size == pytest.approx(step * 20, abs=1.5)
    rows, curve = line(result.plot(interval=largest), CURVE_LABEL).get_data()
    assert np.abs(curve - (usual + 20 * EVENT)[::step][rows.astype(int)]).mean() < 0.6


@pytest.fixture
def sensors(rng):
    means = {"idle": 0 * WIGGLE, "drifts": 3 * WIGGLE, "fails": -30 * EVENT}
    return (pd.DataFrame(means) + rng.normal(size=(600, 3))) * [1e6, 1e3, 1e-3]


def test_of_several_columns_each_answer_names_and_draws_its_own(sensors):
    result = gradcp.estimate(sensors)
    first, largest = result.refine(), result.refine(change="largest")
    assert (first.driver, largest.driver) == ("mean of drifts", "mean of fails")
    assert largest.size == pytest.approx(-0.03, rel=0.05)
    assert "A much larger fall in the mean of fails" in first.summary()
    for interval, name in (None, "drifts"), (first, "drifts"), (largest, "fails"):
        ax = result.plot(interval=interval)
        [data] = [each for each in ax.lines if each.get_color() == "#0072B2"]
        assert ax.get_ylabel() == name and np.array_equal(data.get_ydata(), sensors[name])


def test_columns_that_keep_their_units_are_compared_in_them(sensors):
    result = gradcp.estimate(sensors[["drifts", "fails"]], standardize=False)
    assert result.refine(change="largest").driver == "mean of drifts"


def test_first_stays_with_the_leader_when_a_larger_move_follows_soon(rng):
    means = np.c_[2.0 * (ROWS > 200), 50.0 * (ROWS > 260)]
    results = [gradcp.estimate(means + rng.normal(size=(600, 2))) for _ in range(10)]
    led = [result for result in results if result.leader == "mean of x0"]
    assert len(led) >= 7 and np.mean([result.refine().index < 230 for result in led]) > 0.8


@pytest.mark.parametrize("sign", [1, -1])
def test_exceedance_is_traced_back_past_its_own_date(noise, sign):
    x = pd.Series(sign * (WIGGLE + np.clip(ROWS - 300, 0, None) / 10) + noise, 1400 + ROWS)
    found = gradcp.exceedance(x, tolerance=8, reference=1500)
    start = found.refine()
    assert found.onset > 1765 and abs(start.onset - 1700) < 12
    assert (start.change, start.driver, start.trend) == ("exceedance", "mean", found.trend)
    assert start.size == pytest.approx(sign * 30, rel=0.1)
    assert line(found.plot(interval=True), CURVE_LABEL).get_xdata()[-1] == 2000


def test_exceedance_of_a_variance_with_and_without_a_season(noise):
    x = (1 + 5 * (ROWS > 400)) * noise
    plain = gradcp.exceedance(x, 5, 200, "variance").refine()
    assert abs(plain.index - 400) < 15 and plain.size == pytest.approx(35, rel=0.3)
    seasonal = gradcp.exceedance(x + 9 * np.sin(ROWS * np.pi / 6), 5, 200, "variance", season=12)
    assert abs(seasonal.refine().index - 400) < 15


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_tolerance_far_below_the_noise_does_not_overflow(two_moves):
    assert gradcp.exceedance(1e170 * two_moves, 0.1, 50).refine().index < 400


def test_start_inside_the_reference_is_warned_of(noise):
    start = gradcp.exceedance(np.clip(ROWS - 100, 0, None) / 10 + noise, 20, 200).refine()
    assert start.index < 200 and "in-reference" in start.codes


def test_nothing_to_refine_and_bad_arguments(noise):
    nothing = gradcp.estimate(noise, threshold=1e3), gradcp.exceedance(noise, 10, 100)
    for refined in nothing[0].refine(change="largest"), nothing[1].refine():
        assert (refined.detected, refined.onset, refined.size) == (False, None, None)
    with pytest.raises(ValueError, match="change must be.*largest"):
        nothing[0].refine(change="biggest")
    with pytest.raises(TypeError, match='refine\\(change="largest"\\)'):
        nothing[0].refine("largest")
    with pytest.raises(ValueError, match="^level must be"):
        nothing[1].refine(90)


def test_summary_gives_the_averages_in_the_datas_units(two_moves):
    result = gradcp.estimate(50 + 0.5 * two_moves)
    before, after = (50 + 0.5 * part.mean() for part in np.split(two_moves, [result.index]))
    assert f"averaged {before:.3g} over the {result.index} observations" in result.summary()
    assert f"higher by {after - before:.3g}" in result.summary()


def test_lower_axis_is_linear_and_shows_the_crossing(two_moves):
    result = gradcp.estimate(two_moves)
    _, lower = result.plot().figure.axes
    assert lower.get_yscale() == "linear" and lower.get_ylim()[1] < 10 * result.pilot_threshold
    assert (
        f"cut off; it reaches {result.statistic.max():.3g}" in lower.get_legend_handles_labels()[1]
    )


def test_other_features_are_drawn_as_a_band_or_on_their_own_axis(noise):
    x = pd.Series(noise * (1 + 4 * (ROWS > 400)), name="$a^$")
    band = line(gradcp.estimate(x, "variance").plot(interval=True), "fitted ±2 sd").get_ydata()
    assert (band[0], band[-1]) == pytest.approx((2, 10), rel=0.3)
    ax = gradcp.estimate(x, "spread").plot(interval=True)
    assert [right.get_ylabel() for right in ax.child_axes] == ["spread"]
    ax.figure.canvas.draw()


@given(
    length=st.integers(20, 150),
    seed=st.integers(0, 1000),
    share=st.floats(0.01, 0.99),
    size=st.sampled_from([0, 0.01, 3, -1e8]),
    noise=st.sampled_from([0, 1]),
    feature=st.sampled_from(["mean", "variance", "rank"]),
    threshold=st.sampled_from([None, 1e-9]),
    direction=st.sampled_from(["forward", "backward"]),
    exponent=st.sampled_from([-200, 7, 200]),
)
def test_any_answer_is_ordered_storable_and_free_of_units(
    length, seed, share, size, noise, feature, threshold, direction, exponent
):
    x = noise * np.random.default_rng(seed).normal(size=length)
    x += size * (np.arange(length) > share * length)
    result = gradcp.estimate(x, feature, threshold=threshold, direction=direction)
    answers = [result.refine(change="largest"), gradcp.exceedance(x, 1, 9, feature).refine()]
    for refined in answers:
        json.dumps(refined.to_dict(), allow_nan=False)
        assert pickle.loads(pickle.dumps(refined)) == refined
        if refined.detected:
            assert 0 <= refined.interval[0] <= refined.u0 <= refined.interval[1] <= 1
    if threshold is None and feature == "mean" and result.detected:
        scaled = gradcp.estimate(np.ldexp(x, exponent), direction=direction)
        scaled = scaled.refine(change="largest")
        assert scaled.interval == answers[0].interval
        assert scaled.size == pytest.approx(np.ldexp(answers[0].size, exponent), rel=1e-6, abs=0)


@pytest.mark.slow
def test_interval_covers_a_slow_ramp_in_wandering_noise(rng):
    length, onset, draw, _ = RAMPS["10 sd over 300 rows, wandering noise"]
    covered = []
    for _ in range(60):
        x = draw(length, rng)
        both = gradcp.estimate(x).refine(change="largest"), gradcp.exceedance(x, 3, 299).refine()
        covered.append([each.interval[0] <= onset <= each.interval[1] for each in both])
    assert (np.mean(covered, axis=0) > 0.75).all()  # 90%, less four standard errors


@pytest.mark.slow
@pytest.mark.parametrize("name", ["mu2", "sigma2"])
def test_a_lone_change_gets_no_note_and_much_the_same_date(rng, name):
    design = DESIGNS[name]
    results = [
        gradcp.estimate(design.sample(500, rng), design.tuning["feature"]) for _ in range(40)
    ]
    first, largest = ([r.refine(change=change) for r in results] for change in ("first", "largest"))
    assert np.mean(["larger-move" in each.codes for each in first]) <= 0.1
    errors = [np.mean([abs(each.index - 250) for each in some]) for some in (first, largest)]
    assert errors[1] < 1.5 * errors[0] + 2

"""Lines, seasons and covariates in the stable span."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from gradcp import features
from gradcp.inputs.prepare import prepare
from gradcp.outputs.quiet import silenced

pytestmark = pytest.mark.filterwarnings("error::gradcp.DataWarning")

T = 240
t = np.arange(T)
MONTHS = pd.date_range("2000", periods=T, freq="MS")
NOISE, OTHER, STEPS, SHAPE = np.random.default_rng(0).normal(size=(4, T))
WALK = STEPS.cumsum()
PATTERN = 0.1 * t + 5 * SHAPE[t % 12] + 2 * WALK
KINK = np.maximum(t - 120, 0) / 8
ALL = {"baseline": "linear", "season": 12, "covariates": WALK}


def columns(x, direction="forward", **options):
    columns = prepare(x, "mean", direction, "raise", **options).columns
    return np.ldexp(columns.values, columns.exponents)[:, 0]


def test_recursive_residuals_of_the_columns_are_those_of_statsmodels():
    design = np.c_[np.eye(12)[t % 12], t, WALK]
    expected = sm.RecursiveLS(NOISE + KINK, design).fit().resid_recursive[14:]
    z = columns(NOISE + KINK, **ALL)
    n = np.arange(1, len(z))
    np.testing.assert_allclose(
        (z[1:] - z.cumsum()[:-1] / n) * np.sqrt(n / (n + 1)), expected, atol=1e-6
    )


def test_white_noise_stays_white():
    options = {"baseline": "linear", "season": 4, "covariates": WALK[:40]}
    matrix = np.array([columns(row, **options) for row in np.eye(40)])
    matrix -= matrix.mean(axis=1, keepdims=True)
    n = matrix.shape[1]
    np.testing.assert_allclose(matrix.T @ matrix, np.eye(n) - 1 / n, atol=1e-8)


@given(st.integers(20, T - 1), st.floats(-1e3, 1e3), st.floats(-1e3, 1e3))
def test_neither_the_pattern_nor_later_rows_reach_the_columns(row, size, jump):
    plain = columns(NOISE, **ALL)
    moved = columns(NOISE + size * PATTERN + jump * (t >= row), **ALL)
    before = row - (T - len(plain))
    np.testing.assert_allclose(moved[:before], plain[:before], atol=1e-4)


def test_a_constant_covariate_changes_nothing():
    plain, same = (gradcp.estimate(NOISE + KINK, covariates=c) for c in (None, np.full(T, 0.1)))
    assert same.index == plain.index
    np.testing.assert_allclose(same.statistic, plain.statistic, atol=1e-9)


@pytest.mark.parametrize("sign", [1, -1])
def test_both_directions_find_a_kink_and_mirror_each_other(sign):
    x = PATTERN + NOISE + sign * KINK
    forward = gradcp.estimate(x, **ALL)
    backward = gradcp.estimate(x[::-1], direction="backward", **ALL | {"covariates": WALK[::-1]})
    assert 120 < forward.index < 165 and backward.index == T - forward.index
    assert (forward.trend, backward.trend) == ("up", "down")[::sign]
    for result in forward, backward:
        assert f"{'above' if sign > 0 else 'below'} that baseline" in result.summary()
        low, high = result.refine(0.99).onset_interval
        assert low <= 120 <= high


def test_an_early_jump_is_dated_and_signed_although_the_line_overshoots():
    result = gradcp.estimate(NOISE + 8 * (t >= 50), baseline="linear")
    assert result.trend == "up" and 50 <= result.index < 60


@pytest.mark.parametrize(
    "feature",
    ["variance", "spread", "covariance", features.autocovariance(2), features.moments(2), np.abs],
)
@pytest.mark.parametrize("direction", ["forward", "backward"])
def test_other_features_find_a_change_beside_a_seasonal_variance(feature, direction):
    rows = np.arange(1200)
    x = np.random.default_rng(1).normal(size=1200) * (1 + (rows % 4 == 0)) * (1 + 2 * (rows >= 600))
    x = x[:: -1 if direction == "backward" else 1]
    result = gradcp.estimate(x, feature, direction=direction, season=4, n_sim=499)
    assert abs(result.index - 600) < 100
    assert result.plot(interval=True).get_ylabel() == result.driver


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_without_noise_the_pattern_is_stable_and_a_step_is_exact(scale):
    options = ALL | {"covariates": WALK / scale}
    assert gradcp.estimate(scale * PATTERN, **options).pvalue == 1
    with silenced(gradcp.DataWarning):
        assert gradcp.estimate(scale * (PATTERN + (t >= 150)), **options).index == 150


def test_line_and_season_follow_the_dates_across_missing_rows():
    x = pd.Series(0.5 * t + 5 * SHAPE[t % 12], MONTHS).mask(np.isin(t, [3, 70, 71, 72, 200]))
    for data in x, x.dropna(), x.to_numpy():
        assert gradcp.estimate(data, baseline="linear", season=12, missing="drop").pvalue == 1


def test_a_change_in_the_second_year_of_daily_data_stays_out_of_the_first():
    days = pd.date_range("2021", periods=730)
    x = 9 * np.cos(np.arange(730) * 2 * np.pi / 365.25) + 3 * (days.day_of_week > 4)
    x += np.random.default_rng(2).normal(size=730) + 10 * (np.arange(730) >= 550)
    result = gradcp.estimate(pd.Series(x, days), season="auto", alpha=0.01)
    assert result.settings["season"] == [7, 365.25] and 550 <= result.index < 570
    assert "a season of 7 and one of 365.25 rows" in result.summary()
    assert "first 365 rows only teach" in result.summary()


@pytest.mark.parametrize(
    ("x", "word", "remedy"),
    [
        (pd.Series(5 * np.exp(np.sin(np.pi * t / 6)), MONTHS), 'season="auto"', {"season": "auto"}),
        (5 * np.sin(np.pi * t / 6) + 0.5 * t, "season=12 ", {"season": 12}),
        (9 * WALK, "random walk", {"covariates": WALK}),
    ],
)
def test_the_option_ends_its_warning(x, word, remedy):
    with pytest.warns(gradcp.DataWarning, match=word):
        gradcp.estimate(x + NOISE)
    assert gradcp.estimate(x + NOISE, **remedy).warnings == ()


def test_a_warning_stays_if_the_option_does_not_deal_with_it():
    with pytest.warns(gradcp.DataWarning, match="seasonal"):
        gradcp.estimate(5 * np.sin(np.pi * t / 6) + NOISE, baseline="linear", season=7)


def test_collinear_covariates_count_once():
    several = np.c_[WALK, 3 - 2 * WALK, t, np.ones(T)]
    np.testing.assert_allclose(
        columns(NOISE, baseline="linear", covariates=several),
        columns(NOISE, baseline="linear", covariates=WALK),
        atol=1e-8,
    )


def test_a_covariate_that_is_constant_at_first_is_learnt_when_it_moves():
    switch = 1.0 * (t >= 100)
    z = columns(NOISE + 50 * switch, covariates=switch)
    np.testing.assert_allclose(z, columns(NOISE, covariates=switch), atol=1e-8)
    assert z[99] == pytest.approx(z[:99].mean())  # row 100 has no prediction, so it tells nothing


def test_covariates_are_matched_by_label_and_incomplete_rows_can_be_dropped():
    x, walk = pd.Series(2 * WALK + NOISE + KINK, MONTHS), pd.Series(WALK, MONTHS, name="walk")
    expected = gradcp.estimate(x[10:], covariates=WALK[10:])
    assert gradcp.estimate(x[10:], covariates=walk).pvalue == expected.pvalue
    for partial in walk[10:], walk.mask(t < 10), np.where(t < 10, np.nan, WALK):
        result = gradcp.estimate(x, covariates=partial, missing="drop")
        assert (result.onset, result.index) == (expected.onset, expected.index + 10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"baseline": "line"}, "Did you mean 'linear'"),
        ({"covariates": WALK[1:]}, "covariates has 239 rows, but x has 240"),
        ({"covariates": pd.Series(WALK)}, "no label in common"),
        ({"covariates": pd.Series(WALK, MONTHS.tz_localize("UTC"))}, "no label in common"),
        ({"covariates": pd.Series(WALK, MONTHS)[2:]}, "2 of the 240 rows, the first at 2000-01"),
        ({"covariates": pd.Series(WALK, MONTHS)[:5], "missing": "drop"}, "5 rows have covariates"),
        ({"covariates": pd.Series(WALK, ["a"] * T)}, "labels repeat"),
        ({"covariates": pd.Series(["a", 1] * 120, MONTHS)}, "covariates must hold real numbers"),
        ({"covariates": pd.Series(MONTHS, MONTHS)}, "covariates must hold real numbers"),
        ({"covariates": WALK.astype(str)}, "240 categories.*numbers written as text"),
        ({"covariates": "walk"}, "covariates must be a list"),
        ({"covariates": np.eye(T)[:, :230]}, "takes 230 rows to learn"),
    ],
)
def test_bad_input_is_refused(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        gradcp.estimate(pd.Series(NOISE, MONTHS), **options)


@pytest.mark.parametrize("step", [1, -1])
def test_the_plot_carries_the_stable_pattern_on(step):
    x = (PATTERN + 0.01 * NOISE + 0.5 * (t >= 150))[::step]
    options = ALL | {"covariates": WALK[::step], "direction": "forward" if step > 0 else "backward"}
    result = pickle.loads(pickle.dumps(gradcp.estimate(x, **options)))
    lines = {line.get_label(): line for line in result.plot().lines}
    rows, values = lines["carried forward" if step > 0 else "carried back"].get_data()
    assert len(rows) >= 90
    np.testing.assert_allclose(values, PATTERN[::step][rows], atol=0.05)


def test_settings_record_the_options():
    frame = pd.DataFrame({"walk": WALK, "other": OTHER}, MONTHS)
    result = gradcp.estimate(pd.Series(NOISE, MONTHS), **ALL | {"covariates": frame})
    for fit, expected in (
        (result, ["linear", [12], ["walk", "other"]]),
        (gradcp.estimate(NOISE), ["constant", None, None]),
    ):
        settings = json.loads(json.dumps(fit.to_dict()))["settings"]
        assert [settings[name] for name in ALL] == expected


def test_no_stable_span_names_the_options():
    x = np.linspace(0, 20, 200) + np.random.default_rng(0).normal(size=200)
    assert 'baseline="linear", season=P or covariates=C' in gradcp.estimate(x).refine().summary()
    note = gradcp.estimate(x, season=4).refine().warnings[0]
    assert note.endswith(
        'a trend or another cause, allow for it with baseline="linear" or covariates=C.'
    )

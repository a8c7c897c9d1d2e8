"""What a result says, shows and keeps."""

import dataclasses
import io
import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import gradcp


def test_forward_answer_is_dated_and_worded_as_a_bound(ramp):
    x = pd.Series(ramp, pd.period_range("1990-01", periods=300, freq="M"))
    result = gradcp.estimate(x)
    assert 150 < result.index < 190 and result.onset == x.index[result.index]
    assert (result.driver, result.trend) == ("mean", "up")
    assert result.statistic.index.equals(x.index)
    assert result.u0 <= result.pilot and result.threshold <= result.pilot_threshold
    assert f"had begun by {result.onset}" in result.summary()
    assert gradcp.estimate(x, lags=0, n_sim=99).pvalue == 1 / 100


def test_backward_mirrors_forward(ramp):
    forward, backward = gradcp.estimate(ramp), gradcp.estimate(ramp[::-1], direction="backward")
    assert backward.index == 300 - forward.index
    assert backward.u0 == pytest.approx(1 - forward.u0)
    assert backward.trend == "down"
    assert f"not yet stable before row {backward.index}" in backward.summary()
    assert f"over the {forward.index} observations from then on" in backward.summary()
    assert (
        "higher by" in backward.summary() and f"the {backward.index} before" in backward.summary()
    )


@pytest.mark.parametrize("direction, u0", [("forward", 1.0), ("backward", 0.0)])
def test_no_change_is_a_normal_answer(ramp, direction, u0):
    result = gradcp.estimate(ramp[:150], direction=direction, alpha=0.01)
    assert (result.detected, result.u0, result.index, result.onset) == (False, u0, None, None)
    assert result.summary().startswith("No change found")
    refined = result.refine()
    assert (refined.detected, refined.u0, refined.interval) == (False, u0, None)
    assert "No change" in refined.summary()
    assert result.plot(interval=True).get_legend() is None


def test_driver_is_the_function_that_moved_whatever_the_units(rng):
    frame = pd.DataFrame(rng.normal(size=(600, 2)) * [1e6, 1e-3], columns=["big", "small"])
    frame.loc[300:, "small"] *= 0.2
    result = gradcp.estimate(frame, "covariance")
    assert (result.driver, result.trend) == ("variance of small", "down")
    assert "variance of small moved most" in result.summary() and "lower" in result.summary()


def test_result_is_frozen_picklable_and_independent_of_its_input(ramp):
    before = ramp.copy()
    result = gradcp.estimate(ramp, lambda x: np.abs(x))
    np.testing.assert_array_equal(ramp, before)
    refined = result.refine()
    ramp[:] = 0
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.u0 = 0.5
    copy = pickle.loads(pickle.dumps(result))
    assert copy.to_dict() == result.to_dict()
    assert copy.refine() == refined == pickle.loads(pickle.dumps(refined))
    np.testing.assert_array_equal(copy.plot().lines[0].get_ydata(), before)


def test_same_call_same_answer_and_another_seed_another_threshold(ramp):
    thresholds = [gradcp.estimate(ramp, rng=seed).threshold for seed in (0, 1, 0)]
    assert thresholds[0] == thresholds[2] == gradcp.estimate(ramp).threshold != thresholds[1]


INDEXES = {
    "period": pd.period_range("1600Q1", periods=300, freq="Q"),
    "zone": pd.date_range("2024-03-25", periods=300, freq="h", tz="Europe/Berlin"),
    "early": pd.date_range("1659-01-01", periods=300, freq="MS", unit="s"),
    "integer": pd.Index(np.arange(1700, 2000)),
    "decimal": pd.Index(1950 + np.arange(300) / 12),
    "duration": pd.timedelta_range(0, periods=300, freq="s"),
    "dates": pd.Index(pd.date_range("2001-01-01", periods=300).date),
    "names": pd.Index([f"batch {i}" for i in range(300)]),
    "pairs": pd.MultiIndex.from_product([range(1990, 2015), range(1, 13)]),
}


@pytest.mark.parametrize("kind", INDEXES)
def test_every_index_gives_its_label_json_and_a_figure(ramp, kind):
    index = INDEXES[kind]
    result = gradcp.estimate(pd.Series(ramp, index))
    assert result.onset == index[gradcp.estimate(ramp).index]
    refined = result.refine()
    assert refined.onset == index[refined.index]
    for answer in result, refined:
        assert json.loads(json.dumps(answer.to_dict(), allow_nan=False)) == answer.to_dict()
    upper = result.plot(interval=refined)
    upper.figure.savefig(io.BytesIO())
    assert len(upper.figure.axes) == 2 and len(upper.patches) == 1


def test_names_stay_text(ramp):
    names = ["<b>$x^$", "_a$b^$"]
    frame = pd.DataFrame(dict(zip(names, [ramp, ramp[::-1]], strict=True))).rename_axis("$t^$")
    for x in frame, frame[names[0]]:
        result = gradcp.estimate(x, threshold=1e9)  # with no date, all columns are drawn
        assert "&lt;b&gt;$x^$" in result._repr_html_() and "<b>" not in result._repr_html_()
        svg = io.StringIO()
        with plt.rc_context({"svg.fonttype": "none"}):
            result.plot().figure.savefig(svg, format="svg")
        assert "&lt;b&gt;$x^$" in svg.getvalue() and "$t^$" in svg.getvalue()
        assert ("_a$b^$" in svg.getvalue()) == (x is frame)


def test_plot_draws_into_the_callers_axes(ramp):
    result = gradcp.estimate(ramp)
    pair = plt.subplots(2)[1]
    assert result.plot(pair) is pair[0]
    np.testing.assert_array_equal(pair[1].lines[0].get_ydata(), result.statistic)
    assert result.threshold in [line.get_ydata()[0] for line in pair[1].lines]
    for single in plt.subplots()[1], plt.figure().add_axes((0.1, 0.1, 0.8, 0.8)):
        assert result.plot(single) is single and len(single.figure.axes) == 2


def test_long_series_is_drawn_with_its_extremes(rng):
    x = rng.normal(size=100_003)
    shown = gradcp.estimate(x).plot().lines[0].get_ydata()
    assert len(shown) < 25_000 and (shown.min(), shown.max()) == (x.min(), x.max())

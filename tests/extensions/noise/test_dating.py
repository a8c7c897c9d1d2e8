"""The date as a bound, the function that sets it, and what the summary says of the noise.

Each bound is the promised one, widened by 2.5 standard errors of so small a study.
"""

import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from benchmarks.calibration import dated, quickly
from benchmarks.changes import SLOW
from benchmarks.noises import gaussian
from benchmarks.troubles import EARLY, EARLY_WITH, IDLE, TWO_MOVES, jump, persistent
from gradcp.__main__ import main

pytestmark = pytest.mark.filterwarnings("ignore::gradcp.DataWarning")

LIMIT, SLOWER = "forgets its past within about", "Slower noise could explain"


def run(trouble, runs, options=None):
    return dated(trouble, options or {}, runs, n_jobs=1, progress=False)


def at_most(share, runs):
    return share + 2.5 * np.sqrt(share * (1 - share) / runs)


def sample(trouble, rng):
    return trouble.draw(trouble.length, rng)


@pytest.fixture
def command(tmp_path, capsys):
    """What the command prints for these columns."""

    def call(x, *flags):
        frame = pd.DataFrame(x).add_prefix("x")
        frame.to_csv(tmp_path / "data.csv", index=False)
        chosen = [word for name in frame for word in ("--column", name)]
        assert main([str(tmp_path / "data.csv"), "--no-time", *chosen, *flags]) == 0
        return capsys.readouterr().out

    return call


@pytest.mark.parametrize(
    "name", ["6 sd, AR(1) 0.8, long", "20 sd, AR(1) 0.8, by variance", *list(EARLY_WITH)[:2]]
)
def test_early_jump_in_persistent_noise_is_seldom_dated_before_it(name):
    trouble, options = EARLY_WITH.get(name) or (EARLY[name], {})
    runs = run(trouble, 100, options)
    assert runs["early"].mean() <= at_most(0.1, 100)
    assert runs["u0"].median() <= trouble.onset + 0.05


@pytest.mark.parametrize("standardize", [True, False])
def test_idle_columns_do_not_set_the_date(standardize):
    runs = run(IDLE[0.97], 20, {"standardize": standardize})
    assert runs["early"].mean() <= at_most(0.1, 20)
    assert runs["first column leads"].mean() >= 1 - at_most(0.1, 20)
    assert runs["u0"].median() <= IDLE[0.97].onset + 0.03


def test_early_jump_on_a_line_is_dated_before_the_overshoot():
    assert run(jump(300, 30, 10), 30, {"baseline": "linear"})["u0"].median() <= 0.12


@pytest.mark.parametrize("options", [{}, {"lags": 0, "bandwidth": 0.02}, {"direction": "backward"}])
def test_summary_names_the_leader_and_the_driver(rng, options):
    backward = "direction" in options
    result = gradcp.estimate(sample(TWO_MOVES, rng)[:: -1 if backward else 1], **options)
    assert (result.leader, result.driver) == ("mean of x0", "mean of x1")
    assert f"from the mean of x0, the {'last' if backward else 'first'}" in result.summary()
    assert "The mean of x1 moved most" in result.summary() and "higher" in result.summary()


def test_one_function_leads_itself_and_no_change_has_no_leader(ramp):
    result = gradcp.estimate(ramp)
    assert result.leader == result.driver == "mean" and "comes from" not in result.summary()
    assert gradcp.estimate(np.ones((50, 2))).leader is None


@given(seed=st.integers(0, 1000), standardize=st.booleans())
def test_leader_is_the_function_whose_statistic_passes_first(seed, standardize):
    rng = np.random.default_rng(seed)
    x = rng.normal(size=(150, 3)) + 4 * (np.arange(150)[:, None] >= rng.integers(40, 120, 3))
    result = gradcp.estimate(x, standardize=standardize, n_sim=99)
    j = result.settings["functions"].index(result.leader)
    row = np.argmax(result.statistic > result.threshold)
    own = np.sqrt(150) * gradcp.time_variation(x[:, j])[row]
    scale = result.settings["sigma"][j] if standardize else 1
    assert result.statistic[row] == pytest.approx(own / scale)


@pytest.mark.parametrize("length, row, size", [(200, 40, 20), (100, 20, 20), (200, 40, 200)])
def test_slower_noise_is_no_excuse_for_a_blatant_jump(length, row, size):
    assert run(jump(length, row, size), 30)["slower noise"].mean() <= at_most(0.1, 30)


@pytest.mark.parametrize("length", [20, 30])
def test_short_independent_records_keep_the_level(length):
    runs = quickly(gaussian, length, "mean", 400, n_jobs=1, progress=False)
    assert (runs["u0"] < 1).mean() <= at_most(0.1, 400)


@pytest.mark.parametrize("length, rows", [(20, 5), (53, 10), (100, 10)])
def test_every_alarm_in_a_short_record_states_the_limit_on_memory(rng, length, rows):
    results = [gradcp.estimate(persistent(0.9)(length, rng), n_sim=99) for _ in range(30)]
    assert any(result.detected for result in results)
    assert all(
        result.detected == (f"{LIMIT} {rows} rows" in result.summary()) for result in results
    )


def test_given_bandwidth_is_kept_in_a_short_record(rng):
    assert gradcp.estimate(rng.normal(size=30), bandwidth=0.2).settings["bandwidth"] == 0.2


def test_command_gives_the_leader(command, rng):
    x = sample(TWO_MOVES, rng)
    result = json.loads(command(x, "--json"))["result"]
    assert (result["leader"], result["driver"]) == ("mean of x0", "mean of x1")
    assert "comes from the mean of x0" in command(x)


@pytest.mark.parametrize("trouble", [EARLY["6 sd, AR(1) 0.8, long"], IDLE[0.97]])
def test_command_seldom_dates_a_jump_before_it(command, rng, trouble):
    dates = [json.loads(command(sample(trouble, rng), "--json"))["result"]["u0"] for _ in range(10)]
    assert np.mean(np.less(dates, trouble.onset)) <= at_most(0.1, 10)


def test_command_gives_the_notes_that_apply(command, rng):
    assert LIMIT not in command(sample(jump(200, 40, 20), rng))
    short = command(sample(jump(50, 25, 20), rng))
    assert LIMIT in short and SLOWER not in short
    assert "Warning: The change may creep in" in command(sample(SLOW["power 4, to 67 sd"], rng))
    trend = np.arange(200) / 10 + rng.normal(size=200)
    assert "no stable span" in json.loads(command(trend, "--json"))["refined"]["warnings"][0]
    assert "--baseline linear, --season P or --covariates C" in command(trend)


def test_a_given_threshold_holds_for_every_function(rng):
    """Only the second column reaches it, although the first one leads."""
    t = np.arange(300)
    x = rng.normal(size=(300, 2)) + np.c_[2 * (t > 100), 6 * (t > 200)]
    statistic = np.sqrt(300) * gradcp.time_variation(x)
    result = gradcp.estimate(x, standardize=False, threshold=15)
    assert result.index == np.sum(statistic <= 15) < 300
    np.testing.assert_allclose(result.statistic, statistic, atol=1e-12)

    default = gradcp.estimate(x)
    assert gradcp.estimate(x, threshold=default.threshold).index == default.index

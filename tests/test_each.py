"""`estimate_each` against a plain loop, and on series and options that are wrong."""

import warnings

import joblib
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gradcp
from gradcp import estimate_each, features

T = 120
NOISE = np.random.default_rng(7).normal(size=(T, 4))
RAMP = np.clip((np.arange(T) - 60) / 15, 0, 1)
FRAME = pd.DataFrame(
    {
        "steady": NOISE[:, 0],
        "up": NOISE[:, 1] + 4 * RAMP,
        "down": NOISE[:, 2] - 5 * RAMP,
        "wider": NOISE[:, 3] * (1 + 4 * RAMP),
    },
    pd.date_range("2001-01-01", periods=T, freq="MS"),
)
LABELS = ["onset", "refined", "lower", "upper"]
COLUMNS = ["detected", "pvalue", "qvalue", *LABELS, "trend", "size", "codes", "error"]


def by_hand(x, change="first", **options):
    with warnings.catch_warnings(action="ignore", category=gradcp.DataWarning):
        result = gradcp.estimate(x, **options)
    refined = result.refine(change=change)
    dates = [result.onset, refined.onset, *(refined.onset_interval or (None, None))]
    codes = result.codes + refined.codes
    return [result.detected, result.pvalue, *dates, refined.trend, refined.size, codes, None]


def rows(table):
    cells = table.drop(columns="qvalue").astype(object)
    return cells.where(cells.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"change": "largest"},
        {"direction": "backward", "change": "largest", "alpha": 0.05, "rng": 5},
        {"baseline": "linear", "season": "auto"},
        {"feature": "variance", "season": 12, "change": "largest"},
        {"covariates": FRAME["steady"].shift(1), "missing": "drop"},
        {"feature": features.autocovariance(1)},
        {"feature": "distribution", "n_sim": 200},
        {"feature": np.abs, "lags": 2, "bandwidth": 0.2},
        {"sigma": 1.0, "threshold": 1.5},
    ],
    ids=lambda options: "-".join(options),
)
def test_rows_are_those_of_single_calls(options):
    table = estimate_each(FRAME, **options)
    assert list(table) == COLUMNS and list(table.index) == list(FRAME)
    assert rows(table) == [by_hand(FRAME[name], **options) for name in FRAME]
    assert table["detected"].any()


@settings(max_examples=8)
@given(st.lists(st.integers(5, T), min_size=1, max_size=3), st.sampled_from([1, 2]))
def test_a_row_depends_neither_on_the_other_series_nor_on_the_workers(lengths, n_jobs):
    members = {k: FRAME["up"].iloc[-length:] for k, length in enumerate(lengths)}
    with joblib.parallel_config(backend="threading"):
        together = estimate_each(members, n_jobs=n_jobs)
    assert rows(together) == [rows(estimate_each({0: x}))[0] for x in members.values()]
    assert together["error"].notna().tolist() == [length < 20 for length in lengths]


@pytest.mark.parametrize("n_jobs", [1, pytest.param(2, marks=pytest.mark.slow)])
def test_each_series_starts_from_the_state_of_a_generator(n_jobs):
    ours, theirs = np.random.default_rng(3), np.random.default_rng(3)
    table = estimate_each(FRAME, lambda x: x, rng=ours, n_jobs=n_jobs)
    assert rows(table) == [by_hand(FRAME[name], rng=np.random.default_rng(3)) for name in FRAME]
    by_hand(FRAME["up"], rng=theirs)
    assert ours.random() == theirs.random()


def test_qvalues_are_statsmodels_over_the_series_that_have_a_pvalue(rng):
    multitest = pytest.importorskip("statsmodels.stats.multitest")
    x = rng.normal(size=(T, 12)) + np.outer(RAMP, np.linspace(0, 1, 12))
    x[:, 3] = np.nan
    table = estimate_each(x)
    tested = table.drop(3)
    assert np.allclose(tested["qvalue"], multitest.fdrcorrection(tested["pvalue"])[1])
    assert (tested["qvalue"] > tested["pvalue"]).any() and np.isnan(table.loc[3, "qvalue"])


def test_a_bad_series_gets_its_error_and_changes_no_other_row():
    bad = {
        "words": ("a", "must hold real numbers"),
        "dates": (FRAME.index, "put dates in the index"),
        "empty": (np.nan, "120 missing values"),
        "infinite": (FRAME["up"].mask(RAMP == 1, np.inf), "missing or infinite"),
    }
    table = estimate_each(FRAME.assign(**{name: values for name, (values, _) in bad.items()}))
    pd.testing.assert_frame_equal(table.iloc[:4], estimate_each(FRAME))
    for name, (_, message) in bad.items():
        assert message in table.loc[name, "error"] and table.loc[name, "codes"] == ()
        assert table.loc[name].drop(["codes", "error"]).isna().all()
    assert table[table["detected"]].index.equals(table.index[table["pvalue"] <= 0.1])


def test_members_of_a_dict_may_be_anything():
    members = {"none": None, "reversed": FRAME["up"][::-1], "pair": FRAME[["up", "down"]]}
    table = estimate_each(members | {"list": FRAME["up"].tolist(), "constant": np.ones(30)})
    assert "NoneType" in table["error"].iloc[0] and "newest first" in table["error"].iloc[1]
    assert rows(table)[2:4] == [by_hand(members["pair"]), by_hand(FRAME["up"].to_numpy())]
    assert rows(table)[4] == by_hand(np.ones(30)) and not table.loc["constant", "detected"]


def test_a_table_of_failures_keeps_its_columns():
    table = estimate_each({"a": [1, 2], "b": "text"})
    assert list(table) == COLUMNS and table["error"].notna().all() and table["qvalue"].isna().all()


def test_an_option_or_a_feature_that_fails_on_some_series_only_gives_rows():
    table = estimate_each({"brief": FRAME["up"][:40], "whole": FRAME["up"]}, season=24)
    assert "too long" in table.loc["brief", "error"] and table.loc["whole", "error"] is None

    def picky(x):
        return x if x[-1] > 0 else {}["key"]

    table = estimate_each(FRAME[["down", "up"]], picky)
    assert table["error"].tolist() == ["KeyError: 'key'", None]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"alpha": 2}, "alpha must be"),
        ({"alpah": 0.1}, "Did you mean 'alpha'"),
        ({"feature": "means"}, "feature must be"),
        ({"feature": lambda x: x[:3]}, "feature must map"),
        ({"change": "biggest"}, "change must be"),
        ({"missing": "skip"}, "missing must be"),
        ({"direction": "back"}, "direction must be"),
        ({"season": 100}, "too long"),
        ({"season": "yearly"}, "season must be"),
        ({"covariates": np.ones(7)}, "covariates has 7 rows"),
        ({"lags": 500}, "lags must be"),
        ({"feature": "distribution", "sigma": 1}, "sigma describes one function"),
        ({"rng": -1}, "rng must be"),
        ({"n_jobs": 0}, "n_jobs must be"),
        ({"progress": "yes"}, "progress must be"),
    ],
)
def test_an_option_that_suits_no_series_raises_before_any_work(options, message, monkeypatch):
    monkeypatch.setattr(joblib, "Parallel", pytest.fail)
    with pytest.raises((ValueError, TypeError), match=message):
        estimate_each(FRAME.assign(words="a").iloc[:, ::-1], **options)


@pytest.mark.parametrize(
    ("x", "message"),
    [
        (FRAME[[]], "no series"),
        ({}, "no series"),
        (FRAME.T, "transpose"),
        (FRAME[::-1], "newest first"),
        (FRAME["up"], "call gradcp.estimate"),
        (np.zeros((T, 2, 2)), "reshape"),
        ([NOISE[:, 0], NOISE[:, 1]], "enumerate"),
        ("wells.csv", "read_series"),
    ],
)
def test_what_is_no_set_of_series_is_refused(x, message):
    with pytest.raises((ValueError, TypeError), match=message):
        estimate_each(x)


@pytest.mark.parametrize(
    ("index", "dtype"),
    [
        (pd.RangeIndex(2**60, 2**60 + T), "Int64"),
        (1900 + np.arange(T) / 12, None),
        (FRAME.index.tz_localize("Europe/Berlin"), None),
        (FRAME.index.to_period("M"), None),
        (pd.to_timedelta(np.arange(T), "s"), None),
        ([f"lot {k}" for k in range(T)], object),
        (pd.MultiIndex.from_product([range(10), range(12)]), object),
    ],
)
def test_labels_keep_their_type_beside_rows_without_a_date(index, dtype):
    frame = FRAME[["steady", "up"]].set_axis(index).assign(empty=np.nan)
    table = estimate_each(frame)
    assert set(table[LABELS].dtypes) == {pd.api.types.pandas_dtype(dtype or frame.index.dtype)}
    assert rows(table)[:2] == [by_hand(frame["steady"]), by_hand(frame["up"])]


def test_names_may_repeat_or_have_levels():
    twice = estimate_each(FRAME[["up", "down"]].set_axis(["a", "a"], axis=1))
    assert list(twice["trend"].items()) == [("a", "up"), ("a", "down")]
    cells = pd.MultiIndex.from_product([[10, 20], [0, 5]], names=["lat", "lon"])
    assert estimate_each(FRAME.set_axis(cells, axis=1)).loc[(20, 0), "trend"] == "down"


def test_an_array_may_be_masked_and_wider_than_long(rng):
    x = np.ma.masked_array(rng.normal(size=(21, 22)))
    x[4, 1] = np.ma.masked
    errors = estimate_each(x, n_sim=50)["error"]
    assert errors.dropna().index.tolist() == [1] and len(errors) == 22


def test_frames_of_other_libraries_are_split_too():
    xarray = pytest.importorskip("xarray")
    grid = xarray.DataArray(FRAME.rename_axis(index="time", columns="cell"))
    assert rows(estimate_each(grid.T)) == rows(estimate_each(FRAME))
    assert rows(estimate_each(grid.to_dataset("cell"))) == rows(estimate_each(FRAME))


def test_warnings_become_codes_and_the_bar_comes_when_asked_for(capsys, recwarn):
    walks = {"walk": np.random.default_rng(0).normal(size=480).cumsum()}
    assert "walk" in estimate_each(walks).loc["walk", "codes"]
    assert not recwarn.list and capsys.readouterr().err == ""
    estimate_each(walks, progress=True)
    assert "series/s" in capsys.readouterr().err

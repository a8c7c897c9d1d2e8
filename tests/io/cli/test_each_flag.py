"""``--each`` and ``--change``, from a file to what is printed."""

import csv
import io
import json
import shlex

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from gradcp.__main__ import main
from gradcp_io.cli.table import as_csv
from gradcp_io.reader.each import read_each

T = 120
NOISE = np.random.default_rng(7).normal(size=(T, 4))
RAMP = np.clip((np.arange(T) - 60) / 15, 0, 1)
WELLS = pd.DataFrame(
    50 + NOISE + np.outer(RAMP, [0, 4, -5, 0]),
    pd.date_range("2001-01-01", periods=T, freq="MS", name="date"),
    ["steady", "up", "down", "heat"],
).round(3)


@pytest.fixture
def run(tmp_path, capsys):
    """The status and both streams of the command on a file that holds the frame."""

    def command(frame, flags):
        frame.to_csv(tmp_path / "data.csv")
        status = main([str(tmp_path / "data.csv"), *shlex.split(flags)])
        return status, *capsys.readouterr()

    return command


def parsed(outcome):
    status, out, err = outcome
    assert status == 0, err
    return json.loads(out, parse_constant=pytest.fail)


def test_the_csv_is_the_table_of_the_library(run):
    status, out, err = run(WELLS, "--each")
    assert (status, err) == (0, "")
    printed = pd.read_csv(io.StringIO(out), index_col=0)
    expected = gradcp.estimate_each(WELLS)
    assert list(printed) == list(expected) and printed.index.equals(expected.index)
    for name in "detected", "pvalue", "qvalue", "size":
        np.testing.assert_allclose(printed[name].astype(float), expected[name].astype(float))
    assert pd.Timestamp(printed.loc["down", "refined"]) == expected.loc["down", "refined"]
    assert printed.loc["down", "size"] < 0


@pytest.mark.parametrize(
    "flags",
    [
        "--change largest --backward --alpha 0.05",
        "--season 12 --baseline linear --start 2002 --end 2009",
        "--feature variance --transform log-returns",
        "--covariates heat --missing drop",
    ],
)
def test_each_row_is_the_answer_of_the_command_for_that_column(run, flags):
    ragged = WELLS.assign(up=WELLS["up"].iloc[7:], down=WELLS["down"].iloc[:-5])
    table = parsed(run(ragged, f"--each --json {flags}"))["table"]
    assert [row["series"] for row in table] == [name for name in WELLS if name not in flags]
    for row in table:
        alone = parsed(run(ragged, f"--column {row['series']} --json {flags}"))
        result, refined = alone["result"], alone["refined"]
        assert (row["pvalue"], row["onset"]) == (result["pvalue"], result["onset"])
        assert (row["refined"], row["size"]) == (refined["onset"], refined["size"])
        assert row["codes"] == result["codes"] + refined["codes"]


def test_a_column_that_cannot_be_read_or_analysed_gets_a_row(run):
    one_row = WELLS.index == "2003-05-01"
    frame = WELLS[["up"]].assign(
        typo=WELLS["up"].astype(object).mask(one_row, "5o.1"),
        coded=WELLS["up"].mask(one_row, -999),
        gap=WELLS["up"].mask(one_row),
        empty=np.nan,
        site="north",
    )
    status, out, err = run(frame, "--each --json")
    record = parsed((status, out, err))
    good, *failed = record["table"]
    assert good["trend"] == "up" and good["qvalue"] == good["pvalue"] and good["error"] is None
    remedies = ["'5o.1'", "--na-values -999", "--missing drop", "no numbers", "'north'"]
    for row, remedy in zip(failed, remedies, strict=True):
        assert remedy in row["error"] and row["detected"] is row["qvalue"] is row["onset"] is None
    assert err.startswith("gradcp: warning: 5 of 6 series") and err.count("\n") == 1
    assert record["codes"] == ["input"]


def test_a_wide_file_is_read_as_a_narrow_one_without_parsing_it_for_each_column(monkeypatch):
    wide = pd.concat([WELLS.iloc[:25]] * 30, axis=1, ignore_index=True).add_prefix("well ")
    content = wide.assign(typo=["1.5"] * 24 + ["l.5"]).to_csv(float_format="%.3f").encode()
    read_csv, calls = pd.read_csv, []
    monkeypatch.setattr(pd, "read_csv", lambda *a, **k: calls.append(1) or read_csv(*a, **k))
    values, faults, _ = read_each(io.BytesIO(content))
    np.testing.assert_array_equal(values.iloc[:, :-1], wide)
    assert list(faults) == [120] and "Line 26: 'l.5'" in faults[120] and len(calls) < 10


def test_gaps_under_a_transform_get_one_warning_for_all(run):
    gappy = WELLS.copy()
    gappy.iloc[30, :3] = np.nan
    record = parsed(run(gappy, "--each --json --transform diff --missing drop"))
    assert [note[:40] for note in record["warnings"]] == [
        "Values are missing inside 3 of 4 series."
    ]
    assert all(row["error"] is None for row in record["table"])


def test_named_columns_come_in_their_order_and_names_may_repeat(run):
    table = parsed(run(WELLS, "--each --json --column down,1"))["table"]
    assert [row["series"] for row in table] == ["down", "steady"]
    table = parsed(run(WELLS[["up", "down"]].set_axis(["a", "a"], axis=1), "--each --json"))[
        "table"
    ]
    assert [(row["series"], row["trend"]) for row in table] == [("a", "up"), ("a", "down")]


def test_names_stay_text_in_the_csv_and_negative_numbers_stay_numbers(run):
    names = ["=1+1", "@SUM(A1)", "-2+3", '+a,"b"']
    frame = WELLS.set_axis(names, axis=1).set_axis(pd.Index(range(-T, 0), name="time"))
    rows = list(csv.DictReader(io.StringIO(run(frame, "--each")[1])))
    assert [row["series"] for row in rows] == [f"'{name}" for name in names]
    assert int(rows[2]["refined"]) < 0 and float(rows[2]["size"]) < 0
    assert [row["series"] for row in parsed(run(frame, "--each --json"))["table"]] == names


@given(st.text(' =+-@;,"\t\r\n\x1ba(', min_size=1))
def test_no_text_starts_a_formula_or_a_line(text):
    _, line = as_csv([{"series": text, "error": text}]).split("\n")
    assert line.isprintable() and len(next(csv.reader([line]))) == 2
    for separator in ",;":
        for cell in next(csv.reader([line], delimiter=separator)):
            assert not cell.lstrip().startswith(tuple("=+-@"))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--each --plot a.png", "draws no figure"),
        ("--each --tolerance 1 --reference 2003", "does not take --tolerance"),
        ("--each --covariates heat --transform diff --missing drop", "cannot combine"),
        ("--each --alpha 2", "--alpha must be"),
        ("--each --season 100", "--season 100 is too long"),
        ("--each --column nowhere", "no column 'nowhere'"),
        ("--each --end 2001", "No series could be analysed"),
        ("--column up --change largest --tolerance 1 --reference 2003", "Leave out one"),
        ("--column up --change biggest", "invalid choice"),
    ],
)
def test_refusals(run, flags, message):
    status, out, err = run(WELLS, flags)
    assert (status, out, err.count("\n")) == (2, "", 1) and message in err


def test_the_note_of_a_larger_move_names_the_flag_which_dates_that_move(run):
    rows = pd.RangeIndex(600, name="time")
    steps = 2 * (rows > 150) + 20 * np.clip((rows - 400) / 50, 0, 1)
    x = pd.Series(steps + np.random.default_rng(0).normal(size=600), rows, name="x").round(3)
    out = run(x, "")[1]
    assert "--change largest" in out and "refine(" not in out
    assert "larger-move" in parsed(run(x, "--json"))["refined"]["codes"]
    largest = parsed(run(x, "--change largest --json"))["refined"]
    assert largest == gradcp.estimate(x).refine(change="largest").to_dict()
    assert abs(largest["onset"] - 400) < 15


def test_the_codes_of_the_json_follow_its_warnings(run):
    spiked = WELLS["steady"].mask(WELLS.index == "2003-05-01", 500).iloc[[1, 0, *range(2, T)]]
    record = parsed(run(spiked, "--json"))
    assert record["codes"] == ["input", "outliers"] and "out of order" in record["warnings"][0]

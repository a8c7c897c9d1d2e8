"""The command, from its arguments to what it prints."""

import gzip
import io
import json
import os
import shlex
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import gradcp
from gradcp.__main__ import main
from gradcp.inputs.time_labels import format_label
from gradcp_io.cli.data import select

N = 120
NOISE = np.random.default_rng(3).normal(size=(2, N))
LEVEL = pd.Series(
    (50 + NOISE[0] + np.maximum(np.arange(N) - 60, 0) / 10).round(4),
    pd.date_range("2001-01-01", periods=N, freq="MS", name="date"),
    name="level",
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    LEVEL.to_csv("one.csv")
    LEVEL.to_frame().assign(**{"other": NOISE[1], "a,b": -NOISE[1]}).to_csv("many.csv")
    LEVEL.mask(LEVEL.index == "2003-05-01").to_csv("gap.csv")
    return tmp_path


@pytest.fixture
def answer(capsys):
    def run(*arguments):
        status = main([*arguments, "--json"])
        out, err = capsys.readouterr()
        assert status == 0, err
        record = json.loads(out, parse_constant=pytest.fail)
        assert err.splitlines() == [f"gradcp: warning: {note}" for note in record["warnings"]]
        return record

    return run


@pytest.fixture
def refusal(capsys):
    def run(*arguments):
        assert main(arguments) == 2
        out, err = capsys.readouterr()
        assert out == ""
        assert err.startswith("gradcp: error: ")
        assert err.count("\n") == 1
        assert "Unexpected" not in err
        return err

    return run


def test_tolerance_asks_the_other_question(answer, folder):
    record = answer("one.csv", "--tolerance", "2", "--reference", "2004", "--plot", "a.png")
    assert record["result"] == gradcp.exceedance(LEVEL, 2, "2004").to_dict()
    assert record["refined"] == gradcp.exceedance(LEVEL, 2, "2004").refine().to_dict()
    assert record["result"]["detected"] and record["refined"]["onset"] < record["result"]["onset"]
    assert (folder / "a.png").read_bytes().startswith(b"\x89PNG")
    flags = "--column level,other --tolerance 2 --tolerance 3 --reference 2004Q2 --season 12"
    settings = answer("many.csv", *flags.split())["result"]["settings"]
    assert settings.items() >= {"tolerance": [2, 3], "reference_rows": 42, "season": [12]}.items()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--tolerance 1", "go together"),
        ("--reference 2004", "go together"),
        ("--tolerance 0 --reference 2004", "--tolerance must be"),
        ("--tolerance 1 --reference soon", "--reference must be"),
        ("--tolerance 1 --reference 1990", "before the first time"),
        ("--tolerance 1 --reference 2004 --backward", "Leave out"),
        ("--tolerance 1 --reference 2004 --baseline linear", "Leave out"),
    ],
)
def test_tolerance_refuses(refusal, flags, message):
    assert message in refusal("one.csv", *flags.split())


def as_json(result):
    return json.loads(json.dumps(result.to_dict()))


@pytest.mark.parametrize(("flag", "names"), [("a,b", ["a,b"]), ("other,3", ["other", "a,b"])])
def test_baseline_flags_give_the_answer_of_the_library(answer, flag, names):
    flags = f"--column level --baseline linear --season auto --covariates {flag} --plot out.png"
    record = answer("many.csv", *flags.split())
    expected = gradcp.estimate(LEVEL, baseline="linear", season=12, covariates=NOISE[1])
    assert record["input"]["columns"] == ["level"]
    assert record["result"]["settings"]["covariates"] == names
    assert record["result"]["pilot_threshold"] == pytest.approx(expected.pilot_threshold)
    assert answer("one.csv", "--season", "4,6.5")["result"]["settings"]["season"] == [4, 6.5]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("one.csv --season monthly", "--season must be auto, or periods"),
        ("one.csv --season 100", "--season 100 is too long"),
        ("hadcrut5 --season auto", "--season auto needs dates"),
        ("many.csv --covariates other", "needs --column"),
        ("many.csv --column level --covariates level", "twice"),
        ("many.csv --column level --covariates absent", "absent"),
    ],
)
def test_bad_baseline_flags_are_refused(refusal, flags, message):
    assert message in refusal(*flags.split())


def test_summary_names_the_column_the_span_and_the_interval(capsys):
    assert main(["one.csv"]) == 0
    result = gradcp.estimate(LEVEL)
    assert result.detected
    heading = "one.csv: 'level' by 'date', 2001-01 to 2010-12, 120 observations."
    assert (
        capsys.readouterr().out == f"{heading}\n{result.summary()}\n{result.refine().summary()}\n"
    )


def test_json_agrees_with_the_library(answer):
    record = answer("one.csv", "--alpha", "0.05", "--backward")
    result = gradcp.estimate(LEVEL, alpha=0.05, direction="backward")
    assert record["result"] == as_json(result)
    assert record["refined"] == as_json(result.refine())
    assert record["input"] == {
        "source": "one.csv",
        "columns": ["level"],
        "time": "date",
        "start": "2001-01",
        "end": "2010-12",
        "observations": 120,
        "dropped": 0,
        "transform": None,
    }


def test_no_change_is_an_answer_too(answer, folder):
    (folder / "flat.txt").write_text("5\n" * 50)
    assert answer("flat.txt", "--plot", "flat.svg")["result"]["detected"] is False


def test_bundled_data_and_a_file_of_the_same_name(answer, folder):
    assert answer("hadcrut5")["input"]["start"] == "1850"
    LEVEL.to_csv(folder / "hadcrut5")
    assert answer("hadcrut5")["input"]["start"] == "2001-01"


@pytest.mark.filterwarnings("ignore::gradcp.DataWarning")
@pytest.mark.parametrize(
    ("word", "feature"),
    [
        ("variance", "variance"),
        ("autocovariance", gradcp.features.autocovariance(1)),
        ("autocovariance:2", gradcp.features.autocovariance(2)),
        ("moments:3", gradcp.features.moments(3)),
        ("distribution", gradcp.features.distribution()),
    ],
)
def test_features(answer, word, feature):
    expected = as_json(gradcp.estimate(LEVEL, feature))
    assert answer("one.csv", "--feature", word)["result"] == expected


@pytest.mark.parametrize(
    ("flags", "columns"),
    [
        (["--column", "2"], ["other"]),
        (["--column", "a,b"], ["a,b"]),
        (["--column", "LEVEL, 2", "--feature", "covariance"], ["level", "other"]),
        (["--column", "level", "--column", "a,b"], ["level", "a,b"]),
    ],
)
def test_columns(answer, flags, columns):
    assert answer("many.csv", *flags)["input"]["columns"] == columns


@pytest.mark.parametrize(
    ("index", "start", "end", "span"),
    [
        (LEVEL.index, "2002", "2008", ("2002-01", "2008-12")),
        (LEVEL.index, "2002q2", "2008-Q1", ("2002-04", "2008-03")),
        (LEVEL.index, "2002-01-02", "2008-07", ("2002-02", "2008-07")),
        (pd.period_range("1600", periods=N, freq="M"), "1601", "1608", ("1601-01", "1608-12")),
        (pd.Index(range(1900, 1900 + N)), "1910", "1990", ("1910", "1990")),
        (pd.Index(1900 + np.arange(N) / 4), "1901.1", "1920.5", ("1901.25", "1920.5")),
        (LEVEL.index.strftime("%Y.%m"), "2002.01", "2008.1", ("2002-01", "2008-10")),
        (None, "10", "99", ("10", "99")),
    ],
)
def test_start_and_end(answer, index, start, end, span):
    series = LEVEL if index is None else LEVEL.set_axis(index)
    series.to_csv("span.csv", index=index is not None)
    used = answer("span.csv", "--start", start, "--end", end)["input"]
    assert (used["start"], used["end"]) == span


@pytest.mark.filterwarnings("ignore::gradcp.DataWarning")
@pytest.mark.parametrize(("name", "levels"), [("diff", LEVEL), ("log-returns", np.log(LEVEL))])
def test_transforms(answer, name, levels):
    record = answer("one.csv", "--transform", name)
    assert record["input"]["start"] == "2001-02"
    expected = gradcp.estimate(levels.diff().iloc[1:])
    assert record["result"]["pvalue"] == pytest.approx(expected.pvalue)


def test_a_transform_bridges_a_gap_only_when_asked_and_says_so(answer, refusal):
    assert "2003-05. Fill them, or pass --missing drop" in refusal("gap.csv", "--transform", "diff")
    record = answer("gap.csv", "--transform", "diff", "--missing", "drop")
    assert (record["input"]["observations"], record["input"]["dropped"]) == (118, 1)
    assert "last value before it" in record["warnings"][0]


def test_warnings_of_the_reader_are_listed(answer, folder):
    with (folder / "one.csv").open("a") as file:
        file.write("Total,6000\n")
    assert "Line 122 is not read" in answer("one.csv")["warnings"][0]


def test_warnings_of_the_estimator_go_to_standard_error_once(capsys):
    LEVEL.drop(LEVEL.index[20:50]).to_csv("hole.csv")
    assert main(["hole.csv"]) == 0
    out, err = capsys.readouterr()
    assert err.count("gradcp: warning: The series has 1 large gap") == 1
    assert "gap" not in out


def test_each_doubt_names_a_flag_that_settles_it(answer, refusal, folder):
    values = [f"{value:.3f}".replace(".", ",") for value in LEVEL]
    values[7] = "-999"
    rows = [f"{day:%d/%m/%Y};{value}" for day, value in zip(LEVEL.index, values, strict=True)]
    (folder / "hard.csv").write_text("\n".join(["date;x", *rows, rows[-1]]))
    flags = ["hard.csv"]
    for flag in (
        "--day-first",
        "--repeated first",
        '--decimal ","',
        "--na-values -999",
        "--missing drop",
    ):
        assert flag in refusal(*flags)
        flags += flag.replace('"', "").split()
    assert answer(*flags)["input"]["observations"] == N - 1
    assert answer(*flags[:-4], "--na-values", "none")["input"]["observations"] == N


def test_time_flags(answer, folder):
    rows = [f"{day.month},{day.year},{value}" for day, value in LEVEL.items()]
    (folder / "parts.csv").write_text("\n".join(["m,y,x", *rows]))
    assert answer("parts.csv", "--time", "y,m")["input"]["end"] == "2010-12"
    assert answer("one.csv", "--no-time")["input"]["end"] == "119"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "required: FILE"),
        ("absent.csv", "no file 'absent.csv'"),
        (".", "directory"),
        ("one.csv --colum level", "unrecognized"),
        ("one.csv --alpha much", "--alpha"),
        ("one.csv --alpha 2", "--alpha must be"),
        ("one.csv --feature varaince", "Did you mean 'variance'"),
        ("one.csv --feature mean:2", "--feature must be"),
        ("one.csv --feature moments:x", "--feature must be"),
        ("one.csv --feature moments:99", "order in --feature must be"),
        ("one.csv --start 01/02/2003", "--start must be"),
        ("one.csv --end 2003-13", "--end must be"),
        ("one.csv --start 2020", "runs from 2001-01 to 2010-12"),
        ("one.csv --start 2010-11", "too short"),
        ("one.csv --day-first --month-first", "not allowed"),
        ("one.csv --no-time --time date", "not allowed"),
        ("one.csv --plot out.txt", ".png"),
        ("one.csv --plot absent/out.png", "no folder"),
        ("many.csv", "Choose with --column NAME"),
        ("many.csv --column level,depth", "no column 'depth'"),
        ("many.csv --column other --transform log-returns", "needs positive values"),
        ("gap.csv --json", "pass --missing drop"),
        ("hadcrut5 --column 2", "Leave out --column"),
        ("hadcrut5 --where a=b", "Leave out --column, --where"),
        ("gdp --end 2007Q5", "starts at 1959Q1"),
        ("gdp --start 2020", "runs from 1959Q1 to 2009Q3"),
        ("one.csv --where level", "NAME=VALUE"),
        ("one.csv --where a=1 --where a=2", "twice"),
        ("one.csv --where a,b=1", "with --where NAME=VALUE"),
    ],
)
def test_errors_are_one_line(refusal, arguments, message):
    assert message in refusal(*arguments.split())


def test_plot_replaces_an_old_figure(answer, folder):
    (folder / "out.png").write_text("old")
    before = set(folder.iterdir())
    answer("one.csv", "--plot", "out.png")
    assert (folder / "out.png").read_bytes().startswith(b"\x89PNG")
    assert set(folder.iterdir()) == before


def test_a_failed_plot_leaves_the_old_figure(refusal, folder, monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    (folder / "out.png").write_text("old")
    before = set(folder.iterdir())
    monkeypatch.setattr("pathlib.Path.replace", full_disk)
    assert "out.png: No space left" in refusal("one.csv", "--plot", "out.png")
    assert (folder / "out.png").read_text() == "old"
    assert set(folder.iterdir()) == before


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_plot_never_overwrites_the_input(refusal, folder, link):
    before = (folder / "one.csv").read_bytes()
    try:
        link("one.csv", "link.png")
    except OSError:
        pytest.skip("links need a privilege on Windows")
    for source, target in (("one.csv", "./one.csv"), ("one.csv", "link.png"), ("link.png",) * 2):
        assert "overwrite the input" in refusal(source, "--plot", target)
    assert (folder / "one.csv").read_bytes() == before


def test_a_console_that_cannot_show_the_name(monkeypatch):
    LEVEL.rename("水位").to_csv("name.csv")
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr(sys, "stdout", console)
    assert main(["name.csv"]) == 0
    assert rb"\u6c34\u4f4d" in console.buffer.getvalue()


INDEXES = {
    "days": (pd.date_range("2001-01-01", periods=N), "2001-01-11", "2001-04-10"),
    "early": (pd.period_range("1600", periods=N, freq="M"), "1600-11", "1608-04"),
    "zoned": (
        pd.date_range("2021-03-26", periods=N, freq="h", tz="UTC"),
        "2021-03-26T10",
        "2021-03-30 03:00",
    ),
    "months": (pd.period_range("2001-03", periods=N, freq="M"), "2002", "2009Q2"),
    "quarters": (pd.period_range("1978Q3", periods=N, freq="Q"), "1981", "2003Q2"),
    "periods of a year": (pd.period_range("1901", periods=N, freq="Y"), "1911", "2000-01"),
    "years": (pd.Index(range(1901, 1901 + N)), "1911", "2000"),
    "seconds": (pd.Index(np.arange(N) / 64), "0.15", "1.55"),
    "rows": (pd.RangeIndex(N), "10", "99"),
}


@pytest.mark.parametrize("kind", INDEXES)
@pytest.mark.parametrize(
    "flags",
    [
        "--plot out.svg",
        "--transform diff --backward --alpha 0.2",
        "--transform log-returns --feature variance",
    ],
)
def test_every_flag_of_the_analysis_on_every_kind_of_index(answer, monkeypatch, kind, flags):
    index, start, end = INDEXES[kind]
    series = LEVEL.mask(np.arange(N) == 40).set_axis(index)
    monkeypatch.setattr(gradcp.datasets, "load", lambda name: series)
    record = answer("gdp", "--start", start, "--end", end, "--missing", "drop", *flags.split())
    transformed = "transform" in flags
    assert (record["input"]["observations"], record["input"]["dropped"]) == (89 - transformed, 1)
    assert record["input"]["start"] == format_label(index[10 + transformed], index)
    assert record["input"]["end"] == format_label(index[99], index)


@pytest.mark.parametrize("end", ["2007", "2007Q4", "2007-12"])
def test_the_end_of_a_data_set_of_quarters(answer, end):
    assert answer("gdp", "--end", end)["input"]["end"] == "2007Q4"


@pytest.mark.parametrize("entity", ["North", "Côte d'Or, east", 'the "$5" zone'])
def test_the_advice_for_a_stacked_file_can_be_pasted(answer, refusal, entity):
    parts = {entity: LEVEL, "South": LEVEL[:50]}
    pd.concat(parts, names=["Country name"]).to_csv("stacked.csv")
    advice = refusal("stacked.csv").partition("as in ")[2].rstrip(".\n")
    assert answer("stacked.csv", *shlex.split(advice))["input"]["observations"] == N


def test_standard_input(answer, monkeypatch, folder):
    piped = io.BytesIO(gzip.compress((folder / "many.csv").read_bytes()))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(piped))
    flags = "--column", "level,other"
    assert answer("-", *flags)["result"] == answer("many.csv", *flags)["result"]


@pytest.mark.parametrize("flags", [["--column", "1,2"], [], ["--column", "1", "--json"]])
def test_terminal_escapes_are_spelt_out(capsys, flags):
    names = ["\x1b]0;title\x07", "\x9b2J\u202e"]
    pd.DataFrame(dict.fromkeys(names, LEVEL)).rename_axis("\x1b[1m").to_csv("names.csv")
    main(["names.csv", *flags])
    shown = "".join(capsys.readouterr())
    assert "title" in shown and shown.replace("\n", "").isprintable()


def test_help(capsys):
    assert main(["--help"]) == 0
    assert "hadcrut5" in capsys.readouterr().out


@pytest.mark.slow
def test_runs_as_a_module_and_passes_on_its_status():
    done = subprocess.run(
        [sys.executable, "-m", "gradcp", "absent"], capture_output=True, text=True
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)


@pytest.mark.parametrize("zone", ["Europe/Paris", "America/Santiago", "Australia/Adelaide"])
def test_a_season_follows_the_clock_as_written(answer, zone):
    hours = pd.date_range("2023-03-10", periods=24 * 40, freq="h", tz=zone, name="date")
    noise = np.random.default_rng(0).normal(size=len(hours))
    load = pd.Series(20.0 * (hours.hour == 8) + noise, hours, name="load").round(4)
    load.to_csv("hours.csv")
    record = answer("hours.csv", "--season", "24", "--end", "2023-04-17")
    assert record["input"]["end"] == str(load["2023-04-17"].index[-1]) and not record["warnings"]
    assert record["result"]["pvalue"] == gradcp.estimate(load[:"2023-04-17"], season=24).pvalue


def test_offsets_of_no_zone_are_converted_to_utc_with_a_warning(answer):
    hours = pd.date_range("2023-01-10", periods=N, freq="h")
    labels = [f"{hour}{'+05:00' if row < 60 else '+02:00'}" for row, hour in enumerate(hours)]
    LEVEL.set_axis(pd.Index(labels, name="date")).to_csv("ship.csv")
    record = answer("ship.csv")
    assert record["input"]["start"] == "2023-01-09 19:00:00+00:00"
    assert "converted to UTC" in record["warnings"][0]


def test_one_visit_a_month_has_a_year_of_twelve_rows(answer):
    delays = pd.to_timedelta(np.random.default_rng(0).integers(0, 28, N), "D")
    level = LEVEL + 8 * np.sin(np.arange(N) * np.pi / 6)
    level.to_csv("months.csv")
    level.set_axis((LEVEL.index + delays).rename("date")).to_csv("visits.csv")
    visits, months = (
        answer(f"{f}.csv", "--season", "auto")["result"] for f in ("visits", "months")
    )
    assert visits["settings"]["season"] == [12] and visits["index"] == months["index"] > 60


@pytest.mark.parametrize("kind", [int, bool])
@pytest.mark.parametrize(("name", "levels"), [("diff", LEVEL), ("log-returns", np.log(LEVEL))])
def test_an_indicator_among_the_covariates_is_differenced(answer, kind, name, levels):
    promo = pd.Series(NOISE[1] > 0, LEVEL.index)
    LEVEL.to_frame().assign(promo=promo.astype(kind)).to_csv("promo.csv")
    result = answer("promo.csv", "--column", "level", "--covariates", "promo", "--transform", name)
    expected = gradcp.estimate(levels.diff()[1:], covariates=promo.astype(float).diff()[1:])
    assert result["result"]["settings"]["covariates"] == ["change in promo"]
    assert result["result"]["threshold"] == pytest.approx(expected.threshold)


def test_the_column_without_a_logarithm_is_named(refusal):
    flags = "--column level --covariates other --transform log-returns"
    assert "column 'other' has -" in refusal("many.csv", *flags.split())


def test_durations_are_cut_by_durations():
    data = LEVEL.set_axis(pd.to_timedelta(12 * np.arange(N), "h")).to_frame()
    assert select(data, "36h", "10days").equals(data[3:22])
    with pytest.raises(ValueError, match="--end must be a duration"):
        select(data, None, "10")

"""The course's project: the students' records, the generator's command, and the two pages."""

import contextlib
import csv
import hashlib
import re
import subprocess
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import gradcp
from book.course.project import rates
from book.course.project.generator import analysis, command, folder, key_files, records, roster
from book.course.project.generator.chance import Chance, stretch
from tools import project

KEY = b"a key for the tests"


def record(student, key=KEY):
    return records.draw(Chance(key, str(student)))


def files(place):
    found = (path for path in place.rglob("*") if path.is_file())
    return {path.relative_to(place).as_posix(): path.read_bytes() for path in found}


def generate(place, ids, *options):
    (place.parent / "class.txt").write_text("\n".join(ids), encoding="utf-8")
    command.main([str(place.parent / "class.txt"), str(place), *map(str, options)])
    return files(place)


def key_of(place):
    return pd.read_csv(place / "lecturer" / "key.csv", dtype=str, index_col="student")


@pytest.fixture(scope="module")
def crowd():
    return [record(student) for student in range(200)]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    target = tmp_path_factory.mktemp("course") / "project"
    project.build(target)
    return target


@pytest.fixture
def lecturer(tmp_path):
    """The folder of a class of two, made with a fixed secret."""
    (tmp_path / "secret.txt").write_text("a secret for the tests")
    generate(tmp_path / "autumn", ["s1", "Zoë"], "--secret", tmp_path / "secret.txt")
    return tmp_path / "autumn"


def test_students_get_different_records_of_every_kind(crowd):
    assert len({one.csv() for one in crowd}) == len(crowd)
    assert len({one.index for one in crowd}) > len(crowd) / 2
    kinds = {(one.question, one.nuisance) for one in crowd}
    assert len(kinds) == len(records.QUESTIONS) * len(records.NUISANCES)
    assert {one.shape for one in crowd} == set(records.SHAPES)


def test_the_change_begins_at_the_stated_onset(crowd, monkeypatch):
    """The same draws without a change agree on the stable span, and on no longer one."""
    some = crowd[:30]
    assert {one.question for one in some} == set(records.QUESTIONS)
    monkeypatch.setattr(records, "SHAPES", dict.fromkeys(records.SHAPES, np.sign))
    monkeypatch.setattr(records, "STRENGTH", dict.fromkeys(records.STRENGTH, 0))
    steady = [record(student).series for student in range(len(some))]
    monkeypatch.setattr(records, "STRENGTH", dict.fromkeys(records.STRENGTH, 1e6))
    for student, (one, still) in enumerate(zip(some, steady, strict=True)):
        before = np.arange(len(still)) < one.index
        stable = before if one.question.direction == "forward" else ~before
        assert (one.series == still)[stable].all()
        assert np.array_equal(record(student).series == still, stable)


def test_the_reference_drops_the_slips_and_nothing_else(crowd):
    for one in crowd:
        assert one.series.index[one.series > 4 * one.series.median()].equals(one.slips)


def test_the_source_and_an_id_do_not_give_the_onset():
    onsets = [record("s1", bytes([guess])).index for guess in range(100)]
    assert np.bincount(onsets).max() < 10


def test_nothing_but_the_change_gives_the_onset_away(crowd):
    """Neither the file's form nor its other draws depend on the onset."""
    assert len({tuple(re.findall("(?m)^[^,]*", one.csv())) for one in crowd}) == 1
    seen = pd.DataFrame(
        {
            "question": records.QUESTIONS.index(one.question),
            "season": one.nuisance == "season",
            "level": one.series.median(),
            **dict(enumerate(one.slips.asi8)),
        }
        for one in crowd
    )
    stable = [
        one.index if one.question.direction == "forward" else len(one.series) - one.index
        for one in crowd
    ]
    assert seen.corrwith(pd.Series(stable)).abs().max() < 4 / np.sqrt(len(crowd))


def test_the_reference_analysis_does_not_know_the_onset(crowd):
    first, second = (analysis.analyse(replace(crowd[0], index=index)) for index in (100, 600))
    assert first.result.index == second.result.index
    assert first.refined.onset_interval == second.refined.onset_interval


def test_students_files_hold_a_series_and_nothing_else(lecturer):
    handed = files(lecturer / "students")
    assert sorted(handed) == ["record-Zoë.csv", "record-s1.csv"]
    for content in handed.values():
        assert re.fullmatch(rb"month,\w+\n(\d{4}-\d\d,\d+\.\d\d\n){720}", content)


@pytest.mark.filterwarnings("ignore::gradcp.DataWarning")
def test_the_keys_code_gives_the_keys_dates_from_the_students_file(lecturer):
    for _, row in key_of(lecturer).iterrows():
        names = {"gradcp": gradcp}
        with contextlib.chdir(lecturer / "students"):
            exec(row["reference code"], names)
        dates = names["result"].onset, names["refined"].onset, *names["refined"].onset_interval
        assert [f"{date:%Y-%m}" for date in dates] == [*row["reference bound":"reference to"]]


def test_the_secret_repeats_a_record_whatever_the_list_and_the_case(lecturer, tmp_path):
    secret = lecturer / "lecturer" / "secret.txt"
    late = generate(tmp_path / "late", ["ZOE\N{COMBINING DIAERESIS}"], "--secret", secret)
    assert late["students/record-ZOË.csv"] == files(lecturer)["students/record-Zoë.csv"]


def test_a_name_in_devanagari_gets_its_files(tmp_path):
    name = "लक्\N{ZERO WIDTH JOINER}ष्मी राव"
    made = generate(tmp_path / "autumn", [name])
    assert {f"students/record-{name}.csv", f"lecturer/answer-{name}.png"} <= made.keys()
    assert key_of(tmp_path / "autumn").index.tolist() == [name]


def test_each_run_without_a_secret_makes_a_new_one(tmp_path):
    first, second = (generate(tmp_path / name, ["s1"]) for name in "ab")
    assert len(first["lecturer/secret.txt"]) > 32
    assert first["lecturer/secret.txt"] != second["lecturer/secret.txt"]
    assert first["students/record-s1.csv"] != second["students/record-s1.csv"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_class_list_may_come_from_any_editor(tmp_path, encoding):
    (tmp_path / "class.txt").write_bytes("# ids\r\n007\r\n\r\n Zoë \r\na.b@c".encode(encoding))
    assert roster.read(tmp_path / "class.txt") == ["007", "Zoë", "a.b@c"]


def test_names_may_be_in_any_script(tmp_path):
    names = ["प्रिया शर्मा", "தமிழ்", "น้ำฝน", "李明", "Ọ̀ṣun", "O'Brien", "ジョン・スミス", "བཀྲ་ཤིས"]
    names += ["ශ්\N{ZERO WIDTH JOINER}රී", "علی\N{ZERO WIDTH NON-JOINER}رضا"]
    (tmp_path / "class.txt").write_text("\n".join(names), encoding="utf-8")
    assert roster.read(tmp_path / "class.txt") == names


def test_marks_of_direction_and_odd_spaces_make_no_other_student(tmp_path):
    pasted = "\N{RIGHT-TO-LEFT MARK}שָׂרָה\N{LEFT-TO-RIGHT MARK}\nA\N{NO-BREAK SPACE} B"
    (tmp_path / "class.txt").write_text(pasted, encoding="utf-8")
    assert roster.read(tmp_path / "class.txt") == ["שָׂרָה", "A B"]


@given(st.from_regex(r"[^\W_][\w.@+-]{0,49}", fullmatch=True))
def test_an_id_that_release_0_2_took_is_still_the_same_student(student):
    assert roster.why_no_id(student) is None
    assert roster.identity(student) == student.casefold()


@pytest.mark.parametrize(
    ("student", "digest"),
    [("00123", "e72b5004b990"), ("Straße", "1a7461f4dd24"), ("李明", "39a41dc5c961")],
)
def test_a_student_keeps_the_record_that_release_0_2_gave(student, digest):
    drawn = records.draw(Chance(stretch("a secret for the tests"), roster.identity(student)))
    assert hashlib.sha256(drawn.csv().encode()).hexdigest().startswith(digest)


def test_the_workbook_keeps_ids_as_text_and_the_csv_runs_no_formula(tmp_path):
    plain, formulas = ["00123", "1-2", "1e5", "TRUE", "प्रिया"], ["=1+1", "+1", "-1", "@a"]
    key_files.write([{"student": one, "months": 72} for one in plain + formulas], tmp_path)
    _, *rows = openpyxl.load_workbook(tmp_path / "key.xlsx")["key"].rows
    assert [student.value for student, _ in rows] == plain + formulas
    assert {(student.data_type, months.data_type) for student, months in rows} == {("s", "n")}
    with (tmp_path / "key.csv").open(encoding="utf-8-sig", newline="") as file:
        written = [row["student"] for row in csv.DictReader(file)]
    assert written == plain + [f"'{one}" for one in formulas]


def test_both_keys_have_the_columns_of_release_0_2_and_name_the_threshold(lecturer):
    heading = (lecturer / "lecturer" / "key.csv").read_text(encoding="utf-8").splitlines()[0]
    assert heading == (
        "\N{BYTE ORDER MARK}student,file,column,feature,direction,true onset,shape,"
        "months of change,size,noise,nuisance,slips,reference bound,reference date,"
        "reference from,reference to,reference covers,reference code"
    )
    workbook = pd.read_excel(lecturer / "lecturer" / "key.xlsx", dtype=str, index_col="student")
    assert workbook.equals(key_of(lecturer))
    assert workbook["reference code"].str.contains("gradcp's default threshold").all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"\n# nobody\n", "names no student"),
        (b"Student_ID\ns1", "line 1: .* heading"),
        (b"s1\ns2\nS1", "line 3: .* repeats line 1"),
        (b"s1,Smith\n../s2", "line 1: .* no id.*\n.*line 2: .* no id"),
        (b"Student name\ns1", "line 1: .* heading"),
        (b"s1\tSmith", r"no id: it holds '\\t'"),
        ("s\N{SOFT HYPHEN}1".encode(), "no id: it holds .*invisible"),
        (b"---", "no letter or digit"),
        (b"s" * 51, "Shorten it to 50"),
        ("क्ष\nक्\N{ZERO WIDTH JOINER}ष".encode(), "line 2: .* repeats line 1"),
        (b"?\n" * 12, "and 2 more"),
        ("Zoë".encode("latin-1"), "not UTF-8"),
        (None, "class.txt: No such file"),
    ],
)
def test_a_bad_class_list_is_explained_and_nothing_is_written(tmp_path, content, message):
    if content is not None:
        (tmp_path / "class.txt").write_bytes(content)
    with pytest.raises(SystemExit, match=f"(?s){message}.*Nothing was written"):
        command.main([str(tmp_path / "class.txt"), str(tmp_path / "autumn")])
    assert {path.name for path in tmp_path.iterdir()} <= {"class.txt"}


@pytest.mark.parametrize("content", [b"short", b"the first line\nand the second", b"\xff" * 20])
def test_a_file_that_is_no_secret_is_refused(tmp_path, content):
    (tmp_path / "secret.txt").write_bytes(content)
    with pytest.raises(SystemExit, match="holds no secret"):
        generate(tmp_path / "autumn", ["s1"], "--secret", tmp_path / "secret.txt")


def test_an_existing_folder_is_left_alone(tmp_path):
    (tmp_path / "autumn").mkdir()
    (tmp_path / "autumn" / "marks.txt").write_text("kept")
    with pytest.raises(SystemExit, match="exists already"):
        generate(tmp_path / "autumn", ["s1"])
    assert files(tmp_path / "autumn") == {"marks.txt": b"kept"}


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(28, "No space left")])
def test_a_run_that_stops_halfway_leaves_nothing(tmp_path, monkeypatch, error):
    def stop(record, name):
        assert list(tmp_path.rglob(name))
        raise error

    monkeypatch.setattr(folder.analysis, "analyse", stop)
    with pytest.raises(SystemExit, match="Nothing was written"):
        generate(tmp_path / "autumn", ["s1", "s2"])
    assert [path.name for path in tmp_path.iterdir()] == ["class.txt"]


@pytest.mark.slow
def test_the_packed_generator_repeats_the_specimen_in_another_process(built, tmp_path):
    specimen = built / "specimen"
    secret = ["--secret", specimen / "lecturer" / "secret.txt"]
    line = [sys.executable, built / "generate.pyz", specimen / "class.txt", "again", *secret]
    subprocess.run(line, cwd=tmp_path, check=True)
    assert files(tmp_path / "again" / "students") == files(specimen / "students")
    assert key_of(tmp_path / "again").equals(key_of(specimen))


def test_the_brief_and_the_guide_agree_on_questions_and_marks(built):
    for name in "brief", "guide":
        page = (built / f"{name}.html").read_text(encoding="utf-8")
        marks = [*map(int, re.findall(r"\((\d+) marks\)", page))]
        assert marks == [*project.MARKS.values()] and sum(marks) == 100
        assert all(question.column in page for question in records.QUESTIONS)
        assert all((built / link).exists() for link in re.findall('href="(.*?)"', page))


def test_the_stored_rates_have_the_columns_that_their_script_makes():
    fresh, stored = rates.summarise(rates.simulate(2)), pd.read_csv(rates.FILE, index_col=0)
    assert fresh.columns.equals(stored.columns) and set(fresh.index) <= set(stored.index)
    assert fresh.loc["all", "records"] == 2

"""Results pickled by earlier versions must keep opening.

Never regenerate a file in stored/. If a class moves or changes, give it a migration.
"""

import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gradcp

pytestmark = pytest.mark.skipif(
    int(pd.__version__.partition(".")[0]) < 3,
    reason="a pickle needs the same pandas or a later one",
)


def test_result_and_refinement_from_version_0_1_open_whole():
    stored = Path(__file__).parent / "stored" / "0.1.pickle"
    result, refined, expected = pickle.loads(stored.read_bytes())
    assert result.to_dict().items() >= expected["result"].items()
    assert refined.to_dict().items() >= expected["refined"].items()
    assert result.codes == refined.codes == ()
    assert result.statistic.tolist() == expected["statistic"]
    assert result.onset == pd.Timestamp(expected["result"]["onset"])
    assert "had begun by" in result.summary() and "interval" in refined.summary()
    assert result.leader == result.to_dict()["leader"] == result.driver is not None
    assert result.refine().detected and result.plot(interval=refined).lines


@pytest.mark.parametrize("kind", ["baseline", "spread", "refinement", "exceedance"])
def test_answers_from_version_0_2_open_whole(kind):
    stored = Path(__file__).parent / "stored" / "0.2.pickle"
    answer, expected = pickle.loads(stored.read_bytes())[kind]
    assert answer.to_dict().items() >= expected.items()
    assert answer.codes == ()
    assert expected["onset"][:7] in answer.summary()
    if kind != "refinement":
        assert answer.plot() is not None
    if kind in ("baseline", "spread"):
        assert 45 <= answer.refine().index <= 65
        assert answer.leader == answer.driver is not None


@pytest.mark.parametrize("kind", ["leader", "categories", "refinement", "exceedance"])
def test_answers_from_version_0_3_open_whole(kind):
    stored = Path(__file__).parent / "stored" / "0.3.pickle"
    answer, expected = pickle.loads(stored.read_bytes())[kind]
    assert answer.to_dict().items() >= expected.items()
    assert answer.codes == (("overruled",) if kind == "refinement" else ())
    assert str(answer.onset.tz) == "Europe/Berlin" and expected["onset"][:7] in answer.summary()
    if kind != "refinement":
        assert answer.plot() is not None
    if kind == "leader":
        assert (answer.leader, answer.driver) == ("mean of first", "mean of larger")
        assert answer.refine().index >= 45


@pytest.mark.parametrize(
    "kind", ["columns", "baseline", "variance", "exceedance", "note", "largest", "traced"]
)
def test_answers_from_version_0_4_open_whole(kind):
    stored = pickle.loads((Path(__file__).parent / "stored" / "0.4.pickle").read_bytes())
    answer, expected = stored[kind]
    assert answer.to_dict().items() >= expected.items()
    assert expected["onset"][:7] in answer.summary()
    if isinstance(answer, gradcp.Refinement):
        owner, _ = stored["exceedance" if kind == "traced" else "columns"]
        assert "fitted curve" in owner.plot(interval=answer).get_legend_handles_labels()[1]
    else:
        traced = answer.refine() if kind == "exceedance" else answer.refine(change="largest")
        assert abs(traced.index - 90) <= 3 and abs(traced.size) > 20


def test_older_answers_are_traced_as_far_as_what_they_kept_allows():
    folder = Path(__file__).parent / "stored"
    two, three = (pickle.loads((folder / f"0.{n}.pickle").read_bytes()) for n in (2, 3))
    for kind in "baseline", "spread":
        largest = two[kind][0].refine(change="largest")
        assert 45 <= largest.index <= 65 and largest.size is None
    for stored in two, three:
        passed = stored["exceedance"][0]
        start = passed.refine()
        assert start.index <= passed.index and (start.size > 0) == (passed.trend == "up")
        assert stored["refinement"][0].change == "first"
    with pytest.raises(ValueError, match="Run estimate again"):
        three["leader"][0].refine(change="largest")


def test_leader_survives_a_pickle_and_is_not_guessed_for_an_older_one(ramp):
    result = gradcp.estimate(np.c_[ramp, 50.0 * (np.arange(300) > 250) + ramp[::-1] % 1])
    assert pickle.loads(pickle.dumps(result)).leader == result.leader == "mean of x0"
    del vars(result)["leader"]
    older = pickle.loads(pickle.dumps(result))
    assert older.leader is None and "comes from" not in older.summary()

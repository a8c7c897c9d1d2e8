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


def test_leader_survives_a_pickle_and_is_not_guessed_for_an_older_one(ramp):
    result = gradcp.estimate(np.c_[ramp, 50.0 * (np.arange(300) > 250) + ramp[::-1] % 1])
    assert pickle.loads(pickle.dumps(result)).leader == result.leader == "mean of x0"
    del vars(result)["leader"]
    older = pickle.loads(pickle.dumps(result))
    assert older.leader is None and "comes from" not in older.summary()

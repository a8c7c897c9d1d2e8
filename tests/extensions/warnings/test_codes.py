"""Every warning has a fixed code, also in answers that were pickled before there were codes."""

import ast
import json
import pickle
import pickletools
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gradcp
from gradcp import refine

pytestmark = pytest.mark.filterwarnings("ignore::gradcp.DataWarning")

ROOT = Path(__file__).parents[3]
ROWS = np.arange(480)
NOISE = np.random.default_rng(0).normal(size=len(ROWS))
WAVE = np.sin(2 * np.pi * ROWS / 12)
ANSWERS = {
    "gaps": lambda: gradcp.estimate(pd.Series(NOISE, ROWS + 300 * (ROWS > 200))),
    "season": lambda: gradcp.estimate(NOISE + 5 * WAVE),
    "season-remains": lambda: gradcp.estimate(NOISE + (ROWS / 20 - 12) * WAVE, season=12),
    "walk": lambda: gradcp.estimate(NOISE.cumsum()),
    "outliers": lambda: gradcp.estimate(NOISE + 100 * (ROWS == 70)),
    "reference-moves": lambda: gradcp.exceedance(NOISE + ROWS / 30, 2, 199),
    "reference-short": lambda: gradcp.exceedance(NOISE, 0.1, 19),
    "season-distorted": lambda: gradcp.exceedance(NOISE + 90 * (ROWS > 300), 1, 199, season=96),
    "no-span": lambda: gradcp.estimate(NOISE + ROWS / 20).refine(),
    "ties": lambda: gradcp.estimate(np.maximum(NOISE + (ROWS - 200).clip(0) / 20, 2)).refine(),
}


def reopened_without_codes(answer):
    del vars(answer)["codes"]
    return pickle.loads(pickle.dumps(answer))


@pytest.mark.parametrize("code", ANSWERS)
def test_a_warning_has_its_code_in_the_answer_the_json_and_any_pickle(code):
    answer = ANSWERS[code]()
    codes = answer.codes
    assert code in codes and len(codes) == len(answer.warnings)
    assert {type(item) for item in codes + answer.warnings} == {str}
    assert json.loads(json.dumps(answer.to_dict()))["codes"] == list(codes)

    stored = pickle.dumps(answer)
    strings = {argument for _, argument, _ in pickletools.genops(stored) if type(argument) is str}
    named = {text for text in strings if text.startswith("gradcp.")}
    assert named <= {"gradcp.result", "gradcp.refine", "gradcp.exceeded", "gradcp.series"}
    assert pickle.loads(stored).codes == reopened_without_codes(answer).codes == codes


# How these warnings began in versions 0.1 to 0.3.
OLDER_TEXTS = {
    "x looks seasonal, with a period of about 12 rows, which distorts the noise": "season",
    "Column 'a' of x wanders like a random walk, as prices and other levels do, and": "walk",
    "x has a few points that carry most of the variance, so they decide the answer.": "outliers",
    "The volatility of x comes in clusters, as a market's does.": "clusters",
    "The data near the onset do not fit the assumed shapes, so the interval": "misfit",
    "The change may creep in more slowly than any of the assumed shapes.": "creeps",
    "A text that no version wrote.": "other",
}


def test_older_wordings_get_their_codes_in_order():
    older = refine.Refinement(False, 1.0, None, None, None, None, 0.9, "", tuple(OLDER_TEXTS))
    assert reopened_without_codes(older).codes == tuple(OLDER_TEXTS.values())


def test_the_manual_lists_every_code_once():
    made = {
        ast.literal_eval(node.args[0])
        for path in ROOT.glob("gradcp/**/*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and ast.unparse(node.func).split(".")[-1] == "Note"
    }
    page = (ROOT / "book/reference/api.md").read_text(encoding="utf-8")
    section = page.split("### Warnings\n")[1].split("\n#")[0]
    listed = re.findall(r"^\| `([a-z-]+)` \|(?: [^|]+ \|){3}$", section, re.MULTILINE)
    assert made >= set(ANSWERS) and sorted(listed) == sorted(made)

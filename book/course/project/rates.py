"""How a competent and a careless analysis fare on many simulated students.

python -m book.course.project.rates stores the table that the marking guide shows.
"""

import warnings
from pathlib import Path

import pandas as pd
from book.course.project.generator import analysis, records
from book.course.project.generator.chance import Chance

import gradcp

FILE = Path(__file__).with_name("rates.csv")
NEAR = 24  # months
KINDS = ["question", "nuisance", "shape"]
SHARES = [
    "found",
    "bound holds",
    "interval covers",
    "near",
    "defaults near",
    "bound near",
    "largest near",
    "larger move noted",
]
MONTHS = ["delay", "error", "width"]


def score(record: records.Record, seed: int) -> dict[str, object]:
    """The reference analysis, two other dates from its result, and the bare defaults."""

    def near(index: int | None) -> bool:
        return index is not None and abs(index - record.index) <= NEAR

    competent = analysis.analyse(record, n_sim=299, rng=seed)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gradcp.DataWarning)
        careless = gradcp.estimate(record.series, n_sim=299, rng=seed)
    return competent.scores() | {
        "question": f"{record.question.feature}, {record.question.direction}",
        "nuisance": record.nuisance,
        "shape": record.shape,
        "near": near(competent.refined.index),
        "defaults near": near(careless.refine().index),
        "bound near": near(competent.result.index),
        "largest near": near(competent.result.refine(change="largest").index),
        "larger move noted": "larger-move" in competent.refined.codes,
    }


def simulate(students: int, key: bytes = b"rates") -> pd.DataFrame:
    """One row of scores for each student, with fresh simulated quantiles for each."""
    return pd.DataFrame(
        score(records.draw(Chance(key, str(n))), n) for n in range(students)
    )


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Percentages and medians: for all, and by question, nuisance and shape."""
    groups = [("all", runs)]
    for kind in KINDS:
        groups += runs.groupby(kind)
    rows = {
        name: {
            "records": len(group),
            **100 * group[SHARES].mean(),
            **group[MONTHS].median(),
        }
        for name, group in groups
    }
    return pd.DataFrame(rows).T.round().astype(int).rename_axis("kind")


def main() -> None:
    table = summarise(simulate(3000))
    draft = FILE.with_suffix(".draft")
    table.to_csv(draft, lineterminator="\n")
    draft.replace(FILE)
    print(table.to_string())


if __name__ == "__main__":
    main()

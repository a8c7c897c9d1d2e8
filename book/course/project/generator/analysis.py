"""The reference analysis: what a student who judges the record rightly would run."""

import warnings
from dataclasses import dataclass
from typing import Any

import gradcp

from .records import Record

THRESHOLD = "gradcp's default threshold, not the paper's"


@dataclass(frozen=True)
class Analysis:
    """The bound and the refined date of one record, and the code that repeats them."""

    record: Record
    result: gradcp.Result
    refined: gradcp.Refinement
    code: str

    def scores(self) -> dict[str, Any]:
        """How it compares with the truth, in months. A miss has no dates to compare."""
        if not self.result.detected:
            return {"found": False, "bound holds": True, "interval covers": False}
        truth = self.record
        sign = 1 if truth.question.direction == "forward" else -1
        delay = sign * (self.result.index - truth.index)
        first, last = self.refined.onset_interval
        return {
            "found": True,
            "bound holds": delay >= 0,
            "interval covers": first <= truth.onset <= last,
            "delay": delay,
            "error": abs(self.refined.index - truth.index),
            "width": (last - first).n,
        }


def options(record: Record) -> dict[str, Any]:
    """The arguments of `estimate`. They use the question and the nuisance, not the onset."""
    question, heavy = record.question, record.nuisance == "heavy tails"
    feature = "rank" if heavy else "mean"
    if question.feature == "variability":
        feature = "spread"  # squares flatten the start, so their date is later
    chosen: dict[str, Any] = {"feature": feature, "direction": question.direction}
    if question.feature == "trend":
        chosen["baseline"] = "linear"
    if record.nuisance == "season":
        chosen["season"] = 12
    return chosen | {"missing": "drop"}


def analyse(record: Record, file: str = "record.csv", **further: Any) -> Analysis:
    """Estimate and refine. `further` goes to `estimate`."""
    x, chosen = record.series, options(record) | further
    x = x.mask(x > 4 * x.median())
    lines = [f"x = gradcp.read_series({file!r})", "x = x.mask(x > 4 * x.median())"]
    arguments = ", ".join(f"{name}={value!r}" for name, value in chosen.items())
    lines += [f"result = gradcp.estimate(x, {arguments})", "refined = result.refine()"]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", gradcp.DataWarning)  # the result keeps them
        result = gradcp.estimate(x, **chosen)
        return Analysis(record, result, result.refine(), "\n".join(lines))

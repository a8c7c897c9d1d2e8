"""Find when a time series starts to change gradually, by Vogt and Dette's method."""

from gradcp import competitors, datasets, features, simulate
from gradcp.diagnostics import DataWarning
from gradcp.estimator import estimate
from gradcp.measure import time_variation
from gradcp.pivotal import critical_value
from gradcp.reader import read_series
from gradcp.refine import Refinement
from gradcp.result import Result

__version__ = "0.1.0"

__all__ = [
    "DataWarning",
    "Refinement",
    "Result",
    "competitors",
    "critical_value",
    "datasets",
    "estimate",
    "features",
    "read_series",
    "simulate",
    "time_variation",
]

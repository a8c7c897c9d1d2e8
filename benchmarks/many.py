"""`estimate_each` on more and more series: python -m benchmarks.many (part of make bench)."""

import argparse
import time

import numpy as np
import pandas as pd
from joblib.externals.loky import get_reusable_executor

import gradcp
from benchmarks.results import save
from gradcp.outputs.quiet import silenced

ROWS = 200
FULL_SIZE = 10_000  # series
TURNS = 2  # the fastest counts, as for the other timings


def plate(count: int) -> pd.DataFrame:
    """Series of noise. In every other one the mean starts to rise halfway."""
    ramp = np.clip(10 * (np.arange(ROWS) / ROWS - 0.5), 0, 1)
    values = np.random.default_rng(0).normal(size=(ROWS, count))
    values[:, ::2] += 2 * ramp[:, None]
    return pd.DataFrame(values)


def timed(x: pd.DataFrame, n_jobs: int) -> tuple[float, pd.DataFrame]:
    start = time.perf_counter()
    table = gradcp.estimate_each(x, n_jobs=n_jobs, progress=False)
    return time.perf_counter() - start, table


def loop_seconds(x: pd.DataFrame) -> float:
    """The same work, as a user would write it."""
    start = time.perf_counter()
    with silenced(gradcp.DataWarning):
        for _, column in x.items():
            gradcp.estimate(column).refine()
    return time.perf_counter() - start


def one_turn(x: pd.DataFrame, tenth: pd.DataFrame) -> tuple[float, float, float, float]:
    """Seconds for a loop over a tenth, for that tenth, and for all on one core and on two."""
    loop, (few, _) = loop_seconds(tenth), timed(tenth, n_jobs=1)
    one, serial = timed(x, n_jobs=1)
    two, parallel = timed(x, n_jobs=2)
    get_reusable_executor().shutdown()  # so that each turn pays for starting the workers
    pd.testing.assert_frame_equal(parallel, serial, check_exact=True)
    return loop, few, one, two


def measure(count: int) -> pd.DataFrame:
    x = plate(count)
    tenth = x.iloc[:, : count // 10]
    timed(x.iloc[:, :20], n_jobs=1)  # to warm up
    loop, few, one, two = np.min([one_turn(x, tenth) for _ in range(TURNS)], axis=0)

    small, large = f"{count // 10:,} series", f"{count:,} series"
    rows = [
        (f"{small}, one core", few, "a plain loop", loop, "about 1"),
        (f"{large}, one core", one, small, few, "about 10"),
        (f"{large}, two cores", two, "one core", one, f"at most {1 / 1.6:g}"),
    ]
    cells = [
        (work, f"{ours:.1f} s", f"{other}: {theirs:.1f} s", f"{ours / theirs:.2f}", target)
        for work, ours, other, theirs, target in rows
    ]
    columns = ["work", "estimate_each", "beside", "ratio", "target"]
    return pd.DataFrame(cells, columns=columns).set_index("work")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", type=int, nargs="?", default=FULL_SIZE)
    save(measure(parser.parse_args().series), "many-series")


if __name__ == "__main__":
    main()

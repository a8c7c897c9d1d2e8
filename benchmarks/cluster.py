"""Check that a Dask cluster gives the serial numbers: python -m benchmarks.cluster."""

from functools import partial

import joblib
import numpy as np
import pandas as pd
from dask.distributed import Client, get_task_stream

from benchmarks.many import plate
from gradcp import estimate_each
from gradcp.simulate import study


def main() -> None:
    x = plate(400)
    x[7] = np.nan  # a failure must come back as a row too
    works = {
        "runs of a study": partial(study, "sigma2", 500),
        "rows of estimate_each": partial(estimate_each, x, change="largest"),
    }
    client = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with client:
        for name, work in works.items():
            serial = work(n_jobs=1)
            with get_task_stream() as stream, joblib.parallel_config(backend="dask"):
                clustered = work()
            pd.testing.assert_frame_equal(clustered, serial, check_exact=True)
            workers = {task["worker"] for task in stream.data}
            if not workers:
                raise SystemExit(f"The {name} never reached the cluster.")
            print(f"{len(serial)} {name} on {len(workers)} Dask workers equal the serial ones.")


if __name__ == "__main__":
    main()

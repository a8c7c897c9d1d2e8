"""Check that a study on a Dask cluster gives the serial numbers: python -m benchmarks.cluster."""

import joblib
import pandas as pd
from dask.distributed import Client, get_task_stream

from gradcp.simulate import study


def main() -> None:
    serial = study("sigma2", 500, n_jobs=1)
    client = Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with client, get_task_stream() as stream, joblib.parallel_config(backend="dask"):
        clustered = study("sigma2", 500)
    pd.testing.assert_frame_equal(clustered, serial, check_exact=True)
    workers = {task["worker"] for task in stream.data}
    print(f"{len(serial)} runs on {len(workers)} Dask workers equal the serial ones.")


if __name__ == "__main__":
    main()

"""Dask clusters on this machine."""

import multiprocessing

import dask
from distributed import LocalCluster

UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.interval": "1 hour",
}


def local_cluster(workers):
    dask.config.set({"distributed.worker.multiprocessing-method": _start_method()} | UNWATCHED)
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
        silence_logs=50,
    )


def _start_method():
    """Workers are copies of a clean process that has imported the libraries, which takes seconds, only once."""
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return "spawn"
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["distributed", "dask.array", "netCDF4", "tests.season.warm_worker"])
    forkserver.ensure_running()
    return "forkserver"

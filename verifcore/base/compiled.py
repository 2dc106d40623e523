"""How Numba kernels are compiled and spread over threads.

Numba is imported with the first kernel, so that a process that only reads files starts without it.
"""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from math import inf
from typing import Any, TypeVar

import numpy as np

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_FEWEST_SHARED_STEPS = 4_000_000
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
    "no_cfunc_wrapper": True,
}
_NO_NEW_ARRAYS = {"_nrt": False}
"""Numba then counts no references, which otherwise costs a lock for each slice. It refuses an option that it lacks."""


def kernel(function: Callable[..., Any], **options: Any) -> Any:
    """Compile without the GIL. Sums may be reordered so that they vectorise; NaN keeps its meaning."""
    import numba

    from verifcore.base.kernel_cache import keep_on_disk

    compiled = numba.njit(**_OPTIONS, **options)(function)
    keep_on_disk(compiled, function)
    return compiled


def lean_kernel(function: Callable[..., Any]) -> Any:
    """One that makes no arrays, and so can take many short slices cheaply."""
    return kernel(function, **_NO_NEW_ARRAYS)


def kernel_part(function: Callable[..., Any]) -> Any:
    """For what only kernels call, and makes no arrays. It is compiled into its caller, and kept with it."""
    from numba.extending import register_jitable

    return register_jitable(**_OPTIONS, **_NO_NEW_ARRAYS, no_cpython_wrapper=True, forceinline=True)(function)


def frozen(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view: Numba would compile again for each other layout."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool per process, because threads do not survive a fork."""
    return ThreadPoolExecutor(THREADS - 1, thread_name_prefix=f"verifcore-{process}")


def in_threads(work: Callable[[Item], Result], items: Iterable[Item], steps: float = inf) -> list[Result]:
    """Map over a plain pool: Numba's own fallback threading layer aborts on concurrent callers.

    The caller does whatever the pool has not begun, so it never queues behind another caller's large task.
    `steps` is about how many times the whole work touches a cell. Waking a thread would take longer than a few.
    """
    jobs = list(items)
    if len(jobs) < 2 or THREADS == 1 or steps < _FEWEST_SHARED_STEPS:
        return [work(job) for job in jobs]
    futures = []
    try:
        for job in jobs:
            futures.append(_pool(os.getpid()).submit(work, job))
    except RuntimeError:  # There is no memory for another thread. A new pool lets go of the queued job.
        _pool.cache_clear()
    own = {n: work(jobs[n]) for n in reversed(range(len(jobs))) if n >= len(futures) or futures[n].cancel()}
    return [own[n] if n in own else futures[n].result() for n in range(len(jobs))]

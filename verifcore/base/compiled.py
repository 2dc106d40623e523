"""How Numba kernels are compiled and spread over threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, TypeVar

import numba
import numpy as np
from numba.extending import intrinsic, register_jitable

from verifcore.base.internals import changed
from verifcore.base.kernel_cache import keep_on_disk

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
    "no_cfunc_wrapper": True,
}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without the GIL. Sums may be reordered so that they vectorise; NaN keeps its meaning."""
    compiled = numba.njit(**_OPTIONS)(function)
    keep_on_disk(compiled, function)
    return compiled


def kernel_part(function: Callable[..., Any]) -> Any:
    """For what only kernels call. It compiles sooner without an entry from Python, and is kept with its caller."""
    return register_jitable(**_OPTIONS, no_cpython_wrapper=True)(function)


def _prefer_wide_vectors(typing_context: Any) -> Any:
    """Lets the calling kernel use 512-bit vectors where the processor has them. LLVM stops at 256 unasked."""

    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        attributes = getattr(builder.function, "attributes", None)
        if not isinstance(attributes, set):
            raise changed("llvmlite.ir:Function.attributes")
        set.add(
            attributes, '"prefer-vector-width"="512"'
        )  # llvmlite's own `add` knows none that has a value.

    return numba.void(), mark


prefer_wide_vectors: Any = intrinsic(_prefer_wide_vectors)


def frozen(array: np.ndarray) -> np.ndarray:
    """A contiguous read-only view: Numba would compile again for each other layout."""
    view = np.ascontiguousarray(array).view()
    view.flags.writeable = False
    return view


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool per process, because threads do not survive a fork."""
    return ThreadPoolExecutor(THREADS - 1, thread_name_prefix=f"verifcore-{process}")


def in_threads(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """Map over a plain pool: Numba's own fallback threading layer aborts on concurrent callers.

    The caller does whatever the pool has not begun, so it never queues behind another caller's large task.
    """
    jobs = list(items)
    if len(jobs) < 2 or THREADS == 1:
        return [work(job) for job in jobs]
    futures = []
    try:
        for job in jobs:
            futures.append(_pool(os.getpid()).submit(work, job))
    except RuntimeError:  # There is no memory for another thread. A new pool lets go of the queued job.
        _pool.cache_clear()
    own = {n: work(jobs[n]) for n in reversed(range(len(jobs))) if n >= len(futures) or futures[n].cancel()}
    return [own[n] if n in own else futures[n].result() for n in range(len(jobs))]

"""How Numba kernels are compiled and spread over threads."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pickle import UnpicklingError
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, register_jitable

Item = TypeVar("Item")
Result = TypeVar("Result")

THREADS = min(8, len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1)
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"reassoc", "contract"},
    "no_cfunc_wrapper": True,
}


class _OptionalCache(FunctionCache):
    """Numba's cache of machine code, but a full disk or a damaged file only costs the time to compile."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (OSError, EOFError, UnpicklingError):
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and could now point at the code of an earlier version.
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            os.unlink(self._cache_file._index_path)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile without the GIL. Sums may be reordered so that they vectorise; NaN keeps its meaning."""
    compiled = numba.njit(**_OPTIONS)(function)
    with suppress(RuntimeError):  # No folder is writable, so there is nowhere to keep the machine code.
        compiled._cache = _OptionalCache(function)  # As cache=True does with Numba's own class.
    return compiled


def kernel_part(function: Callable[..., Any]) -> Any:
    """For what only kernels call. It compiles sooner without an entry from Python, and is kept with its caller."""
    return register_jitable(**_OPTIONS, no_cpython_wrapper=True)(function)


def _prefer_wide_vectors(typing_context: Any) -> Any:
    """Lets the calling kernel use 512-bit vectors where the processor has them. LLVM stops at 256 unasked."""

    def mark(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        attributes = builder.function.attributes
        if isinstance(attributes, set):  # llvmlite's own `add` knows no attribute that has a value.
            set.add(attributes, '"prefer-vector-width"="512"')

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

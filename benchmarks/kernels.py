"""FSS and 2×2 tables beside pysteps and scores: `python -m benchmarks.kernels` prints a Markdown report."""

import contextlib
import itertools
import os
import platform
import re
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any
from unittest.mock import patch

import numpy as np
import psutil

import verifcore
from benchmarks.fields import rain_pair, with_gaps
from benchmarks.memory import peak_bytes
from verifcore.base.compiled import THREADS
from verifcore.methods.fss import gapless_kernel, window_kernel

THRESHOLDS = [0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 100]
TABLE_THRESHOLDS = [0.05, 0.1, 0.5, 1, 2, 5, 10, 15, 20, 30, 40, 50, 75, 100, 130]
WINDOWS = [1, 3, 5, 9, 15, 25, 41, 65, 101, 201]
WIDE_WINDOWS = [1, 3, 9, 25, 65, 101, 201, 401, 701, 1001]
LARGE = 4000

_seeds = itertools.count()


@dataclass(frozen=True)
class Task:
    name: str
    size: int
    rounds: int
    windows: list[int] | None = None
    """None for the 2×2 tables."""
    gaps: bool = False
    peer_thresholds: int | None = None
    """The peers take one threshold per call, so they may be timed on a few and the time scaled up."""

    @property
    def thresholds(self) -> list[float]:
        return THRESHOLDS if self.windows else TABLE_THRESHOLDS


STANDARD = Task("FSS", 1000, 3, WINDOWS)
WIDE = Task("FSS, windows to 1001", LARGE, 3, WIDE_WINDOWS, peer_thresholds=0)
GAPS = Task("FSS, half the cells missing", 1000, 3, WINDOWS, gaps=True, peer_thresholds=3)
TASKS = [
    STANDARD,
    GAPS,
    Task("FSS", 300, 5, WINDOWS),
    Task("FSS", LARGE, 1, WINDOWS, peer_thresholds=1),
    WIDE,
    Task("2×2 tables", 1000, 9),
]


def ours(task: Task, forecast: np.ndarray, observed: np.ndarray, thresholds: list[float]) -> Any:
    if task.windows:
        return verifcore.fss(forecast, observed, thresholds, task.windows)
    return verifcore.contingency(forecast, observed, thresholds).ets


def with_pysteps(task: Task, forecast: np.ndarray, observed: np.ndarray, thresholds: list[float]) -> Any:
    with contextlib.redirect_stdout(sys.stderr):  # It prints a greeting.
        from pysteps.verification import detcatscores, spatialscores

    if task.windows:
        return [spatialscores.fss(forecast, observed, t, n) for t in thresholds for n in task.windows]
    return [detcatscores.det_cat_fct(forecast, observed, t, "ETS") for t in thresholds]


def with_scores(task: Task, forecast: np.ndarray, observed: np.ndarray, thresholds: list[float]) -> Any:
    from scores.spatial import fss_2d_single_field

    return [
        fss_2d_single_field(
            forecast, observed, event_threshold=t, window_size=(n, n), threshold_operator=np.greater_equal
        )
        for t in thresholds
        for n in task.windows or ()
    ]


def timed(work: Callable[..., Any], *arguments: Any) -> float:
    start = perf_counter()
    work(*arguments)
    return perf_counter() - start


def new_fields(task: Task) -> tuple[np.ndarray, np.ndarray]:
    seed = next(_seeds)
    forecast, observed = rain_pair(task.size, seed)
    return forecast, with_gaps(observed, seed) if task.gaps else observed


def measure(task: Task) -> dict[Callable[..., Any], float]:
    """Median seconds. In each round all get the same new fields; we get two more pairs, being brief."""
    count = len(task.thresholds) if task.peer_thresholds is None else task.peer_thresholds
    peers = [] if not count else [with_pysteps, with_scores] if task.windows else [with_pysteps]
    seconds: dict[Callable[..., Any], list[float]] = {work: [] for work in (ours, *peers)}
    for _ in range(task.rounds):
        for _ in range(3 if peers else 1):
            fields = new_fields(task)
            seconds[ours].append(timed(ours, task, *fields, task.thresholds))
        some = [part[len(part) // 2] for part in np.array_split(task.thresholds, count or 1)]
        for peer in peers:
            seconds[peer].append(timed(peer, task, *fields, some) * len(task.thresholds) / count)
    return {work: median(times) for work, times in seconds.items()}


def row(task: Task, seconds: dict[Callable[..., Any], float]) -> str:
    own = seconds[ours]
    scaled = f", scaled from {task.peer_thresholds} of the thresholds" if task.peer_thresholds else ""
    peers = [
        f"{seconds[peer]:.3g} s (**{seconds[peer] / own:.0f}×**{scaled})" if peer in seconds else "not timed"
        for peer in (with_pysteps, with_scores)
    ]
    cells = [task.name, f"{task.size}²", f"{own * 1e3:.1f} ms", f"{own * 1e9 / task.size**2:.1f} ns", *peers]
    return f"| {' | '.join(cells)} |"


def warm_up() -> None:
    """Importing and compiling are not timed."""
    for task, work in itertools.product((STANDARD, TASKS[-1]), (ours, with_pysteps, with_scores)):
        work(task, *rain_pair(300, next(_seeds)), THRESHOLDS[:1])
    for task in (GAPS, WIDE):
        ours(task, *new_fields(replace(task, size=600)), THRESHOLDS[:1])


def avx512_in_numpy() -> list[str]:
    found = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    return [name for name in found if name.startswith(("AVX512", "X86_V4"))]


def rows_without_avx512() -> list[str]:
    """From a new process, in which Numba compiles for a processor with only AVX2 and NumPy is held to the same."""
    with TemporaryDirectory() as cache:
        restricted = {
            "NUMBA_CPU_NAME": "haswell",
            "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2",
            "NUMBA_CACHE_DIR": cache,
            "NPY_DISABLE_CPU_FEATURES": " ".join(avx512_in_numpy()),
        }
        with patch.dict(os.environ, restricted), ProcessPoolExecutor(1, get_context("spawn")) as process:
            return process.submit(avx2_rows).result()


def avx2_rows() -> list[str]:
    warm_up()
    for compiled in (gapless_kernel._add_gapless, window_kernel._add_narrow):
        assembly = "".join(compiled.inspect_asm().values())
        if avx512_in_numpy() or "%ymm" not in assembly or re.search(r"%zmm|%k[0-7]", assembly):
            raise RuntimeError("The code was not held to AVX2.")
    return [row(replace(task, name=f"{task.name}, AVX2 only"), measure(task)) for task in (STANDARD, GAPS)]


def widest_peak(folder: Path) -> int:
    """With the interpreter and both fields."""
    ours(WIDE, np.load(folder / "0.npy"), np.load(folder / "1.npy"), THRESHOLDS)
    return peak_bytes()


def check_large() -> tuple[int, float]:
    """The peak memory of a new process, and the largest difference from pysteps under its edge rule."""
    fields = new_fields(WIDE)
    with TemporaryDirectory() as folder, ProcessPoolExecutor(1, get_context("spawn")) as process:
        for number, field in enumerate(fields):
            np.save(Path(folder, f"{number}.npy"), field)
        peak = process.submit(widest_peak, Path(folder)).result()
    windows = [255, 1001]
    found = verifcore.fss(*fields, THRESHOLDS[0], windows, edge="zero").values
    return peak, np.abs(found - with_pysteps(Task("", LARGE, 1, windows), *fields, THRESHOLDS[:1])).max()


def hardware() -> str:
    described = Path("/proc/cpuinfo")
    lines = described.read_text().splitlines() if described.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    vectors = " with AVX-512" if any("avx512f" in line for line in lines) else ""
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "numba", "pysteps", "scores"))
    return (
        f"{names[0] if names else platform.processor()}{vectors}, {os.cpu_count()} cores, "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB; {platform.system()}, "
        f"Python {platform.python_version()}, {packages}. verifcore uses {THREADS} threads and the peers one."
    )


def main() -> None:
    print(hardware(), end="\n\n")
    warm_up()
    print("| task | grid | verifcore | per cell | pysteps | scores |\n|---|---|---|---|---|---|")
    per_cell = {}
    for task in TASKS:
        seconds = measure(task)
        per_cell[task.name, task.size] = seconds[ours] / task.size**2
        print(row(task, seconds), flush=True)
    if avx512_in_numpy():
        print(*rows_without_avx512(), sep="\n")
    slower = per_cell[WIDE.name, LARGE] / per_cell[STANDARD.name, STANDARD.size]
    peak, difference = check_large()
    print(
        f"\nMedians. FSS is for {len(THRESHOLDS)} thresholds × {len(WINDOWS)} windows, each package with its "
        f"default edge rule; the tables are for {len(TABLE_THRESHOLDS)} thresholds.\n"
        f"At {LARGE}² with windows to 1001, a cell takes {slower:.2f} times as long as at {STANDARD.size}², the "
        f"whole process peaks at {peak / 1e9:.2f} GB, and FSS with the zero edge differs from pysteps by "
        f"{difference:.0e} at most (windows 255 and 1001)."
    )


if __name__ == "__main__":
    main()

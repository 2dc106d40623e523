"""Large arrays that are seldom read, kept in a temporary file so that they need not stay in memory.

They are ordinary read-only arrays, which the system fetches from the file as they are used.
"""

import mmap
import shutil
from collections.abc import Iterable
from contextlib import suppress
from tempfile import TemporaryFile, gettempdir
from threading import Lock
from typing import IO
from weakref import WeakSet

import numpy as np

from verifcore.base.limits import SPARE_DISK_BYTES

LARGE_CELLS = 2_000_000
_ALIGNMENT = 8
_PARTS = 16

_lock = Lock()
_mappings: WeakSet[mmap.mmap] = WeakSet()


def stowed(arrays: Iterable[np.ndarray], cells: int) -> list[np.ndarray]:
    """The same arrays, in one file if they belong to a grid of many `cells`. Each is written as it comes.

    The file has no name, and goes with the last of them. What finds no room on the disk stays in memory.
    """
    if cells < LARGE_CELLS:
        return list(arrays)
    try:
        file = TemporaryFile(buffering=0, prefix="verifcore-")  # noqa: SIM115
    except OSError:
        return list(arrays)
    with file:
        places = [_written(array, file) for array in arrays]
        used = any(isinstance(place, tuple) for place in places)
        mapping = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) if used else None
    if mapping is not None:
        with _lock:
            _mappings.add(mapping)
    return [
        np.ndarray(each[0], each[1], mapping, each[2]) if isinstance(each, tuple) else each for each in places
    ]


def stowed_as_one(bands: Iterable[np.ndarray], cells: int) -> np.ndarray:
    """Bands of 8-byte numbers, joined without ever being in memory together."""
    parts = stowed(bands, cells)
    if not all(isinstance(part.base, mmap.mmap) for part in parts):
        return np.concatenate(parts)
    return np.ndarray((sum(map(len, parts)), *parts[0].shape[1:]), parts[0].dtype, parts[0].base)


def _written(array: np.ndarray, file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype, int] | np.ndarray:
    """Its shape, type and offset in the file; or the array itself, if it could not be written."""
    with suppress(OSError):
        if array.size and shutil.disk_usage(gettempdir()).free - array.nbytes > SPARE_DISK_BYTES:
            offset = file.seek(-file.tell() % _ALIGNMENT, 1)
            if file.write(np.ascontiguousarray(array).data) == array.nbytes:
                return array.shape, array.dtype, offset
    return array


def let_go() -> None:
    """Give back the memory of all that was fetched from the files. Any of it can be fetched again."""
    if _mappings and hasattr(mmap, "MADV_DONTNEED"):
        with _lock:
            mappings = list(_mappings)
        for mapping in mappings:
            mapping.madvise(mmap.MADV_DONTNEED)


def parts_of(cells: int) -> int:
    """Into how many parts to divide scattered reads. A few thousand at once would fetch all of a stowed array."""
    return 1 if cells < LARGE_CELLS else _PARTS


def picked(array: np.ndarray, index: tuple[np.ndarray, ...]) -> np.ndarray:
    """Scattered elements of an array that may be stowed. `index` has a one-dimensional array for each axis."""
    found = np.empty(len(index[0]), array.dtype)
    for some in np.array_split(np.argsort(index[0]), parts_of(array.size)):
        found[some] = array[tuple(axis[some] for axis in index)]
        let_go()
    return found

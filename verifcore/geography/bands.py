"""Going through a grid a few rows at a time, so that the work on it takes little memory."""

from collections.abc import Callable, Iterator
from math import prod
from typing import TypeVar

import numpy as np

from verifcore.base.compiled import THREADS, in_threads
from verifcore.base.stowage import let_go

CELLS_PER_BAND = 60_000

Found = TypeVar("Found")


def in_bands(work: Callable[[slice], Found], shape: tuple[int, ...], threads: bool = True) -> Iterator[Found]:
    """What `work` makes of each band of rows, in order. Without `threads`, the bands are fewer and larger."""
    cells, at_once = (CELLS_PER_BAND, THREADS) if threads else (8 * CELLS_PER_BAND, 1)
    step = max(1, cells // prod(shape[1:]))
    bands = [slice(first, min(first + step, shape[0])) for first in range(0, shape[0] or 1, step)]
    # The first goes alone, or every thread would work out what the grids then remember.
    for first in range(1 - at_once, len(bands), at_once):
        found = in_threads(work, bands[max(first, 0) : first + at_once])
        let_go()
        yield from found


def joined_bands(
    work: Callable[[slice], np.ndarray], shape: tuple[int, ...], threads: bool = True
) -> np.ndarray:
    """The arrays that `work` makes of the bands, as one."""
    whole, row = np.empty(0), 0
    for band in in_bands(work, shape, threads):
        if not row:
            whole = np.empty((shape[0], *band.shape[1:]), band.dtype)
        whole[row : row + len(band)] = band
        row += len(band)
    return whole


def true_cells(mask: np.ndarray, ranks: np.ndarray) -> tuple[np.ndarray, ...]:
    """The index of some True cells, chosen by their places among all True cells, which are never listed whole."""
    flat, found, passed = mask.ravel(), np.empty(ranks.size, np.intp), 0
    for first in range(0, flat.size, CELLS_PER_BAND):
        cells = np.flatnonzero(flat[first : first + CELLS_PER_BAND])
        here = (ranks >= passed) & (ranks < passed + cells.size)
        found[here] = first + cells[ranks[here] - passed]
        passed += cells.size
    return np.unravel_index(found, mask.shape)


def spaced_cells(mask: np.ndarray, most: int) -> tuple[np.ndarray, ...]:
    """The index of up to `most` of the True cells, at equal steps."""
    count = np.count_nonzero(mask)
    return true_cells(mask, np.arange(0, count, 1 + count // most))

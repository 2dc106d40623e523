"""One slot cut into spatial blocks, for resampling. Neighbouring cells are too alike to be drawn singly."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

_CORRELATION_LENGTHS_PER_BLOCK = 5


@dataclass(frozen=True, eq=False)
class Blocks:
    numbers: np.ndarray
    """The block of each scored point, in the points' order."""
    side_km: float

    @property
    def count(self) -> int:
        return int(self.numbers.max()) + 1

    def sums(self, values: np.ndarray) -> np.ndarray:
        return np.bincount(self.numbers, values, self.count)


def block_side(fields: Iterable[np.ndarray]) -> int:
    """In cells: five times the distance at which the fields' autocorrelation falls to 1/e."""
    lengths = [_correlation_length(np.sqrt(side)) for field in fields for side in (field, field.T)]
    return max(4, round(_CORRELATION_LENGTHS_PER_BLOCK * float(np.mean(lengths))))


def _correlation_length(values: np.ndarray) -> int:
    values = values[:: 1 + len(values) // 200]
    present = np.isfinite(values)
    anomaly = (
        np.where(present, values - values[present].mean(), 0) if present.any() else np.zeros(values.shape)
    )
    size = values.shape[1]
    products, pairs = (
        np.fft.irfft((np.abs(np.fft.rfft(series, 2 * size)) ** 2).sum(axis=0))[:size]
        for series in (anomaly, present)
    )
    covariance = products / np.maximum(pairs, 1)
    fallen = np.flatnonzero(covariance <= covariance[0] / np.e)
    return int(fallen[0]) if fallen.size else size


def number_blocks(rows: np.ndarray, columns: np.ndarray, side: float) -> np.ndarray:
    """For points at these positions, the number of their square, counting only squares that hold a point."""
    row, column = (((position - position.min()) // side).astype(np.int64) for position in (rows, columns))
    return np.unique(row * (column.max() + 1) + column, return_inverse=True)[1]

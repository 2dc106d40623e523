"""Window counts by the plainest means, to check the kernels against."""

from functools import lru_cache

import numpy as np


def counted(cells, window, wraps=False):
    """By multiplying with matrices that say which rows and columns a window holds."""
    rows, columns = cells.shape
    return _within(rows, window, False) @ cells.astype(float) @ _within(columns, window, wraps)


@lru_cache(4)
def _within(size, window, wraps):
    apart = abs(np.arange(size) - np.arange(size)[:, None])
    if wraps:
        apart = np.minimum(apart, size - apart)
    return (apart <= window // 2).astype(float)

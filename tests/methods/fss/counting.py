"""Window counts by the plainest means, to check the kernels against."""

import numpy as np


def counted(cells, window, wraps=False):
    """By multiplying with matrices that say which rows and columns a window holds."""
    down, across = (abs(np.arange(size) - np.arange(size)[:, None]) for size in cells.shape)
    if wraps:
        across = np.minimum(across, len(across) - across)
    return (down <= window // 2).astype(float) @ cells.astype(float) @ (across <= window // 2).astype(float)

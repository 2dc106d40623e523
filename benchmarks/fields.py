"""Synthetic rain for the benchmarks: a new pair for every seed, so that no cache can answer."""

import numpy as np
from scipy.ndimage import gaussian_filter, zoom


def rain_pair(size: int, seed: int) -> tuple[np.ndarray, np.ndarray]:
    """A forecast and its observations in mm, about half wet, with events at every threshold up to 100."""
    random = np.random.default_rng(seed)

    def pattern() -> np.ndarray:
        coarse = gaussian_filter(random.standard_normal((size // 4 + 1,) * 2), 3)
        return zoom(coarse / coarse.std(), 4, order=1)[:size, :size]

    truth = pattern()
    forecast, observed = (20 * np.maximum(field, 0) ** 2 for field in (0.8 * truth + 0.6 * pattern(), truth))
    return forecast, observed

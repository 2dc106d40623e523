"""Arithmetic in which an undefined result is NaN."""

import numpy as np
from numpy.typing import ArrayLike


def ratio(numerator: ArrayLike, denominator: ArrayLike) -> np.ndarray:
    """Division in which a zero denominator gives NaN, never infinity or a warning."""
    if isinstance(numerator, float | np.int64) and isinstance(denominator, float | np.int64):  # Much quicker.
        return np.float64(float(numerator) / float(denominator) if denominator else np.nan)  # type: ignore[return-value]
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(np.equal(denominator, 0), np.nan, np.divide(numerator, denominator))[()]

"""Random patterns with the grain of rain. Lengths are in grid cells."""

from functools import lru_cache

import numpy as np
from numpy.random import RandomState  # NumPy promises that its stream, unlike default_rng's, never changes.
from scipy import fft, ndimage

from verifcore.base.compiled import frozen, kernel

Vector = tuple[np.ndarray | float, np.ndarray | float]


def bell(distance: np.ndarray, width: np.ndarray | float) -> np.ndarray:
    return np.exp(-0.5 * (distance / width) ** 2)


def ramp(distance: np.ndarray, width: float) -> np.ndarray:
    """A smooth step from 0 to 1 around zero distance."""
    return 0.5 + 0.5 * np.tanh(distance / width)


def noise(random: RandomState, shape: tuple[int, ...], largest: float, slope: float = 3) -> np.ndarray:
    """Mean 0 and variance 1. Power falls as wavenumber ** -slope for waves shorter than `largest`."""
    padded = [fft.next_fast_len(size, real=True) for size in shape]
    gain = _gain(*padded, largest, slope)
    field = fft.irfft2(fft.rfft2(random.standard_normal(padded)) * gain, padded)[: shape[0], : shape[1]]
    return (field - field.mean()) / field.std()


@lru_cache(8)
def _gain(rows: int, columns: int, largest: float, slope: float) -> np.ndarray:
    wavenumber = np.hypot(fft.fftfreq(rows)[:, None], fft.rfftfreq(columns))
    return (1 + (wavenumber * largest) ** 2) ** (-slope / 4)


def patchiness(pattern: np.ndarray, strength: float) -> np.ndarray:
    """A log-normal factor with mean 1, from `noise`."""
    return np.exp(strength * pattern - strength**2 / 2)


def moved(field: np.ndarray, by: Vector, cells: float = 1) -> np.ndarray:
    """The field carried `cells` times along the vector (east, north)."""
    east, north = (frozen(np.broadcast_to(part * cells, field.shape).astype(float)) for part in by)
    _carry(frozen(field), east, north, result := np.empty(field.shape))
    return result


@kernel
def _carry(field: np.ndarray, east: np.ndarray, north: np.ndarray, result: np.ndarray) -> None:
    """Bilinear interpolation, in which the edge continues outwards."""
    rows, columns = field.shape
    for row in range(rows):
        for column in range(columns):
            y = min(max(row - north[row, column], 0.0), rows - 1.0)
            x = min(max(column - east[row, column], 0.0), columns - 1.0)
            i, j = min(int(y), rows - 2), min(int(x), columns - 2)
            v, u = y - i, x - j
            lower = field[i, j] * (1 - u) + field[i, j + 1] * u
            upper = field[i + 1, j] * (1 - u) + field[i + 1, j + 1] * u
            result[row, column] = lower * (1 - v) + upper * v


def swept(field: np.ndarray, heading: Vector, doublings: int) -> np.ndarray:
    """The trail that a pattern leaves while it travels 2 ** doublings cells."""
    for doubling in range(doublings):
        field = (field + moved(field, heading, 2**doubling)) / 2
    return field


def coarsened(rain: np.ndarray, cells: float) -> np.ndarray:
    """What a model with a mesh this many times wider could resolve, on the fine grid."""
    return ndimage.gaussian_filter(rain, cells, mode="nearest")

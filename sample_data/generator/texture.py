"""Random patterns with the grain of rain. Lengths are in grid cells."""

import numpy as np
from numpy.random import RandomState  # NumPy promises that its stream, unlike default_rng's, never changes.
from scipy import fft, ndimage

Vector = tuple[np.ndarray | float, np.ndarray | float]


def bell(distance: np.ndarray, width: np.ndarray | float) -> np.ndarray:
    return np.exp(-0.5 * (distance / width) ** 2)


def ramp(distance: np.ndarray, width: float) -> np.ndarray:
    """A smooth step from 0 to 1 around zero distance."""
    return 0.5 + 0.5 * np.tanh(distance / width)


def noise(random: RandomState, shape: tuple[int, ...], largest: float, slope: float = 3) -> np.ndarray:
    """Mean 0 and variance 1. Power falls as wavenumber ** -slope for waves shorter than `largest`."""
    padded = [fft.next_fast_len(size, real=True) for size in shape]
    wavenumber = np.hypot(fft.fftfreq(padded[0])[:, None], fft.rfftfreq(padded[1]))
    gain = (1 + (wavenumber * largest) ** 2) ** (-slope / 4)
    field = fft.irfft2(fft.rfft2(random.standard_normal(padded)) * gain, padded)[: shape[0], : shape[1]]
    return (field - field.mean()) / field.std()


def patchiness(pattern: np.ndarray, strength: float) -> np.ndarray:
    """A log-normal factor with mean 1, from `noise`."""
    return np.exp(strength * pattern - strength**2 / 2)


def moved(field: np.ndarray, by: Vector, cells: float = 1) -> np.ndarray:
    """The field carried `cells` times along the vector (east, north)."""
    rows, columns = np.indices(field.shape)
    origin = [rows - by[1] * cells, columns - by[0] * cells]
    return ndimage.map_coordinates(field, origin, order=1, mode="nearest")


def swept(field: np.ndarray, heading: Vector, doublings: int) -> np.ndarray:
    """The trail that a pattern leaves while it travels 2 ** doublings cells."""
    for doubling in range(doublings):
        field = (field + moved(field, heading, 2**doubling)) / 2
    return field


def coarsened(rain: np.ndarray, cells: float) -> np.ndarray:
    """What a model with a mesh this many times wider could resolve, on the fine grid."""
    return ndimage.gaussian_filter(rain, cells, mode="nearest")

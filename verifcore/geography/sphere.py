"""Arithmetic on a spherical Earth."""

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0


def wrap_longitude(lon: ArrayLike, centre: float = 0.0) -> np.ndarray:
    """The same longitudes within 180° of `centre`. Those already there keep their exact value."""
    lon = np.asarray(lon, float)
    return lon - 360 * np.floor((lon - centre + 180) / 360)


def unit_vectors(lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
    """Positions as (..., 3) vectors, which know no date line and no pole."""
    east, north = np.radians(np.asarray(lon, float)), np.radians(np.asarray(lat, float))
    ring = np.cos(north)
    return np.stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)], axis=-1)


def to_lon_lat(vectors: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    x, y, z = np.moveaxis(vectors, -1, 0)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def distance_km(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Great-circle distance between unit vectors."""
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(np.linalg.norm(first - second, axis=-1) / 2, 1))


def format_position(lon: float, lat: float, digits: int = 1) -> str:
    east = float(wrap_longitude(lon))
    return (
        f"{abs(lat):.{digits}f}°{'N' if lat >= 0 else 'S'} {abs(east):.{digits}f}°{'E' if east >= 0 else 'W'}"
    )

"""The ground that the rain falls on: real coasts, and mountains drawn as a few ridge lines."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pyproj
from numpy.random import RandomState
from numpy.typing import ArrayLike
from scipy import ndimage

from verifcore.geography.coast import SEA, landmass_at
from verifcore.geography.grid import Grid

from .texture import Vector, bell, coarsened, moved, noise, ramp

TAIWAN = (121.0, 23.7)
LAMBERT = {
    "grid_mapping_name": "lambert_conformal_conic",
    "standard_parallel": [20.0, 28.0],
    "longitude_of_central_meridian": TAIWAN[0],
    "latitude_of_projection_origin": TAIWAN[1],
    "false_easting": 0.0,
    "false_northing": 0.0,
    "earth_radius": 6_370_000.0,
}
_PROJECTION = pyproj.Proj(pyproj.CRS.from_cf(LAMBERT))
_VALLEY_SEED = 1

# Points along each crest: longitude, latitude, height (km), half-width (km).
_RIDGES = {
    "Central Range": [
        (120.80, 22.05, 0.3, 6),
        (120.76, 22.35, 1.0, 8),
        (120.76, 22.62, 1.9, 11),
        (120.91, 23.10, 2.6, 17),
        (121.08, 23.50, 2.9, 20),
        (121.27, 24.00, 2.8, 20),
        (121.43, 24.35, 2.8, 17),
        (121.75, 24.52, 1.0, 9),
    ],
    "Snow Mountain Range": [
        (120.98, 23.95, 1.0, 13),
        (121.20, 24.40, 2.9, 21),
        (121.45, 24.72, 1.5, 16),
        (121.85, 25.00, 0.4, 9),
    ],
    "Jade Mountain Range": [(120.65, 22.95, 0.7, 8), (120.80, 23.25, 1.8, 10), (120.96, 23.47, 3.2, 11)],
    "Alishan Range": [(120.53, 23.10, 0.5, 9), (120.76, 23.48, 2.0, 14), (120.82, 23.68, 1.4, 10)],
    "Coastal Range": [(121.18, 22.88, 0.6, 4), (121.33, 23.20, 1.0, 5), (121.56, 23.85, 0.4, 4)],
    "Yangming volcanoes": [(121.52, 25.17, 0.7, 6), (121.60, 25.19, 0.6, 6)],
    "Luzon Cordillera": [(120.80, 16.50, 1.8, 28), (121.00, 17.50, 1.6, 30), (120.95, 18.40, 0.9, 18)],
    "Fujian and Zhejiang hills": [
        (116.30, 24.00, 0.5, 45),
        (118.10, 25.70, 1.0, 45),
        (119.30, 27.20, 1.0, 45),
        (120.70, 28.50, 0.7, 40),
    ],
}


@dataclass(frozen=True)
class Landscape:
    """`x` and `y` are km east and north of Taiwan's centre, and `height` is in km."""

    grid: Grid
    step: float
    x: np.ndarray
    y: np.ndarray
    taiwan: np.ndarray
    height: np.ndarray

    def noise(self, random: RandomState, largest_km: float, slope: float = 3) -> np.ndarray:
        return noise(random, self.x.shape, largest_km / self.step, slope)

    def smoothed(self, km: float) -> "Landscape":
        """With the lower, wider mountains of a coarse model."""
        return replace(self, height=coarsened(self.height, km / self.step))

    def upslope(self, wind: Vector) -> np.ndarray:
        """Forced ascent, in the wind's units."""
        north, east = self._slope
        return np.maximum(wind[0] * east + wind[1] * north, 0)

    @cached_property
    def _slope(self) -> tuple[np.ndarray, ...]:
        """Air starts to rise ahead of a range, hence two scales."""
        felt = sum(coarsened(self.height, km / self.step) for km in (3, 14)) / 2
        return np.gradient(felt, self.step)

    def shelter(self, heading: Vector) -> np.ndarray:
        """How far, in km, the air has sunk since the last crest. Its memory of the crest fades at sea."""
        crest = self.height
        for km in (4, 8, 16, 32, 64):
            crest = np.maximum(crest, moved(crest, heading, km / self.step) * np.exp(-km / 110))
        return coarsened(crest - self.height, 5 / self.step)


def to_km(lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
    return np.array(_PROJECTION(lon, lat)) / 1000


def landscape(step: float, west: float, south: float, east: float, north: float) -> Landscape:
    """A Lambert grid whose spacing and edges are given in km from Taiwan's centre."""
    x_axis, y_axis = np.arange(west, east + 1, step), np.arange(south, north + 1, step)
    grid = Grid.projected(x_axis * 1000, y_axis * 1000, _PROJECTION.crs)
    x, y = np.meshgrid(x_axis, y_axis)
    landmass = landmass_at(grid.lon, grid.lat)
    inland = ndimage.distance_transform_edt(landmass != SEA, sampling=step)
    valleys = np.abs(noise(RandomState(_VALLEY_SEED), x.shape, 45 / step, slope=4))
    height = np.max([_ridge(x, y, crest) for crest in _RIDGES.values()], axis=0)
    height *= (0.78 + 0.3 * np.tanh(1.3 * valleys)) * ramp(inland - 4, 4) * (landmass != SEA)
    return Landscape(grid, step, x, y, landmass == landmass_at(*np.array(TAIWAN)[:, None]), height)


def _ridge(x: np.ndarray, y: np.ndarray, crest: list) -> np.ndarray:
    lon, lat, heights, widths = np.transpose(crest)
    points = np.column_stack([*to_km(lon, lat), heights, widths])
    highest = np.zeros(x.shape)
    for start, change in zip(points[:-1], np.diff(points, axis=0), strict=True):
        along = ((x - start[0]) * change[0] + (y - start[1]) * change[1]) / (change[:2] @ change[:2])
        crest_x, crest_y, height, width = np.moveaxis(start + np.clip(along, 0, 1)[..., None] * change, -1, 0)
        highest = np.maximum(highest, height * bell(np.hypot(x - crest_x, y - crest_y), width))
    return highest

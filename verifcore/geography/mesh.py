"""Cells that cover an area without forming rows and columns: MPAS meshes and reduced Gaussian grids."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from verifcore.base.lazy import cached_property
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import EARTH_RADIUS_KM, unit_vectors
from verifcore.geography.stations import Stations

OUTSIDE = -1
FEWEST_CELLS = 4
_REACH = 0.7
"""How far a cell at the rim extends, as a share of the distance to its neighbours: a square's half diagonal."""
_AROUND = 12
_AT_ONCE = 20_000
_SAMPLE = 5000
_MOST_GRID_CELLS = 4_000_000
_KM_PER_DEGREE = np.radians(EARTH_RADIUS_KM)


@dataclass(frozen=True, eq=False)
class Mesh(Stations):
    """Values lie along one dimension, as at stations, but each stands for all that is nearest to its centre."""

    def cells_at(self, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """The index of the cell that holds each place, or OUTSIDE."""
        lon, lat = np.broadcast_arrays(lon, lat)
        places = unit_vectors(lon, lat).reshape(-1, 3)
        # Without a bound, the search for a place far from a regional mesh visits most of its cells.
        distance, cells = self._tree.query(places, distance_upper_bound=10 * self._sampled_spacing.max())
        inside = np.isfinite(distance)
        near = np.flatnonzero(inside)
        met, which = np.unique(cells[near], return_inverse=True)
        doubtful = near[distance[near] > _REACH * self._spacing(met)[which]]
        for some in np.array_split(doubtful, 1 + doubtful.size // _AT_ONCE):
            inside[some] = self._surrounds(places[some])
        return np.where(inside, cells, OUTSIDE).reshape(lon.shape)

    def values_at(self, values: np.ndarray, lon: ArrayLike, lat: ArrayLike) -> np.ndarray:
        """NaN outside."""
        cells = self.cells_at(lon, lat)
        return np.where(cells == OUTSIDE, np.nan, values[cells])

    def cell_km(self) -> float:
        """The typical distance between neighbouring centres."""
        return float(np.median(self._sampled_spacing)) * EARTH_RADIUS_KM

    @property
    def is_refined(self) -> bool:
        """Whether cells differ more than twofold in width, the widest and narrowest twentieth aside."""
        narrow, wide = np.percentile(self._sampled_spacing, [5, 95])
        return bool(wide > 2 * narrow)

    def finest_km_in(self, grid: Grid) -> float:
        """The distance between centres among the smaller cells within a grid's area."""
        every = 1 + max(grid.shape) // 70
        cells = self.cells_at(grid.lon[::every, ::every], grid.lat[::every, ::every])
        met = cells[cells != OUTSIDE]
        return float(np.quantile(self._spacing(met), 0.1)) * EARTH_RADIUS_KM if met.size else self.cell_km()

    @cached_property
    def grid(self) -> Grid:
        """A regular grid over the same area and about as fine, for whatever needs rows and columns."""
        lon = np.unique(self.lon % 360)
        gaps = np.diff(lon, append=lon[0] + 360)
        west, width = lon[(gaps.argmax() + 1) % lon.size], 360 - gaps.max()
        south, north = self.lat.min(), self.lat.max()
        step = max(self.cell_km() / _KM_PER_DEGREE, np.sqrt(width * (north - south) / _MOST_GRID_CELLS))
        y = np.linspace(south, max(north, south + step / 2), max(2, round((north - south) / step) + 1))
        if gaps.max() < 2 * step:
            return Grid.regular(np.linspace(0, 360, round(360 / step), endpoint=False), y)
        step /= max(np.cos(np.radians((south + north) / 2)), 0.3)
        return Grid.regular(np.linspace(west, west + max(width, step), max(2, round(width / step) + 1)), y)

    def _spacing(self, cells: np.ndarray) -> np.ndarray:
        """To each cell's second neighbour, in radians. Even a corner has two."""
        return self._tree.query(self._tree.data[cells], k=[3])[0][:, 0]

    def _surrounds(self, places: np.ndarray) -> np.ndarray:
        """Whether the nearest centres lie on all sides of each place, as they do anywhere but beyond the rim."""
        # Where a fine part meets a coarse one, the first dozen may all lie in the fine part.
        _, around = self._tree.query(places, k=min(_AROUND * (4 if self.is_refined else 1), self.lon.size))
        offsets = self._tree.data[around] - places[:, None]
        ahead = np.cross(places, offsets[:, 0])
        aside = np.cross(places, ahead)
        bearings = np.sort(np.arctan2(*(np.einsum("nkd,nd->nk", offsets, axis) for axis in (ahead, aside))))
        return np.diff(bearings, append=bearings[:, :1] + 2 * np.pi).max(axis=1) < np.pi

    @cached_property
    def _sampled_spacing(self) -> np.ndarray:
        return self._spacing(np.arange(0, self.lon.size, 1 + self.lon.size // _SAMPLE))

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(unit_vectors(self.lon, self.lat), balanced_tree=False)


def has_cells(geometry: Grid | Stations) -> bool:
    """Whether the values cover an area, as those at gauges do not."""
    return isinstance(geometry, Grid | Mesh)

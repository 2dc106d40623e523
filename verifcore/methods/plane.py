"""A sample's grid as a flat map, for the families that measure distances and find rain areas."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from verifcore.base.lazy import cached_property
from verifcore.geography.grid import Grid
from verifcore.geography.seam import bounding_box, columns_round
from verifcore.geography.sphere import distance_km, to_lon_lat, unit_vectors
from verifcore.methods.sample import Sample

AROUND = np.ones((3, 3), bool)
"""Cells that touch at a corner are neighbours too."""


@dataclass(frozen=True, eq=False)
class Plane:
    """Rows and columns are those of the sample's arrays."""

    grid: Grid
    box: tuple[slice, slice]
    scored: np.ndarray
    wraps: bool

    @cached_property
    def columns(self) -> np.ndarray:
        """From the domain's western end to its eastern one, over the seam if need be."""
        if self.wraps:
            return columns_round(self.scored)
        return np.arange(self.scored.shape[1])[bounding_box(self.scored)[1]]

    @property
    def is_ring(self) -> bool:
        return self.wraps and self.columns.size == self.scored.shape[1]

    @cached_property
    def cell_km(self) -> np.ndarray:
        """The height and width of the cell at the domain's centre."""
        rows = bounding_box(self.scored)[0]
        centre = np.array([(rows.start + rows.stop - 1) / 2, self.columns[self.columns.size // 2]])
        return np.array([np.hypot(*self.offset_km(centre - half, centre + half)) for half in np.eye(2) / 2])

    @cached_property
    def diameter_km(self) -> float:
        """The largest distance between scored cells. It joins the first cell of a row and the last of a row."""
        inside = self.scored[:, self.columns]
        rows = np.flatnonzero(inside.any(axis=1))
        first, last = inside.argmax(axis=1)[rows], inside.shape[1] - 1 - inside[:, ::-1].argmax(axis=1)[rows]
        west, east = _outermost(-first), _outermost(last)
        height, width = self.cell_km
        apart = np.hypot(height * (rows[west, None] - rows[east]), width * (first[west, None] - last[east]))
        return float(apart.max())

    @cached_property
    def rim(self) -> np.ndarray:
        """The scored cells that lie beside one that is not."""
        return self.outline(self.scored)

    def outline(self, inside: np.ndarray) -> np.ndarray:
        wide = self.padded(inside, 1)
        return inside & ~(wide[:-2, 1:-1] & wide[2:, 1:-1] & wide[1:-1, :-2] & wide[1:-1, 2:])

    def position(self, rows: ArrayLike, columns: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude."""
        return self.grid.position(
            np.add(rows, self.box[0].start or 0), np.add(columns, self.box[1].start or 0)
        )

    def offset_km(self, start: ArrayLike, end: ArrayLike) -> tuple[float, float]:
        """True east and north from one (row, column) to another, however the grid is turned on the Earth."""
        first, second = unit_vectors(*self.position(*np.transpose([start, end])))
        lon, lat = to_lon_lat(first + second)
        east, north = np.array([unit_vectors(lon + 90, 0), unit_vectors(lon, lat + 90)]) @ (second - first)
        length = np.hypot(east, north)
        stretch = distance_km(first, second) / length if length else 0
        return float(east * stretch), float(north * stretch)

    def padded(self, values: np.ndarray, margin: int) -> np.ndarray:
        """With a margin of zeros, or of the columns beyond the seam."""
        wider = np.pad(values, ((0, 0), (margin, margin)), "wrap" if self.wraps else "constant")
        return np.pad(wider, ((margin, margin), (0, 0)))

    def label(self, inside: np.ndarray) -> np.ndarray:
        """Connected cells share a number from 1 up; the others are 0."""
        labels, count = ndimage.label(inside, AROUND)
        if not self.wraps:
            return labels
        beside = np.pad(labels[:, 0], 1)
        east, west = np.tile(labels[:, -1], 3), np.concatenate([beside[:-2], beside[1:-1], beside[2:]])
        both = (east > 0) & (west > 0)
        links = coo_array((np.ones(both.sum()), (east[both], west[both])), (count + 1, count + 1))
        return connected_components(links, directed=False)[1][labels]


def plane_of(sample: Sample) -> Plane:
    assert isinstance(sample.geometry, Grid)
    return Plane(sample.geometry, sample.box, sample.scored, sample.wraps)


def _outermost(reach: np.ndarray) -> np.ndarray:
    """The rows that reach further than all before them, or all after them."""
    before, after = (
        np.diff(np.maximum.accumulate(each), prepend=-np.inf) > 0 for each in (reach, reach[::-1])
    )
    return before | after[::-1]

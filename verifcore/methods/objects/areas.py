"""Finding the rain areas of one field, and measuring them."""

from dataclasses import dataclass

import numpy as np

from verifcore.base.lazy import cached_property
from verifcore.geography.seam import columns_round
from verifcore.methods.events import levels
from verifcore.methods.plane import Plane

_ROUND = 0.999
"""An object this wide for its length has no axis."""


@dataclass(frozen=True, eq=False)
class RainObject:
    rank: int
    """1 for the largest of its field."""
    rows: np.ndarray
    columns: np.ndarray
    """They count on past the last column where the object crosses the seam."""
    amounts: np.ndarray
    """As they are before smoothing."""
    plane: Plane

    @property
    def area(self) -> int:
        return self.rows.size

    @cached_property
    def centroid(self) -> np.ndarray:
        """Row and column."""
        return np.array([self.rows.mean(), self.columns.mean()])

    @property
    def position(self) -> tuple[float, float]:
        """Longitude and latitude of the centroid."""
        lon, lat = self.plane.position(*self.centroid)
        return float(lon), float(lat)

    @property
    def area_km2(self) -> float:
        """With the size of the cell at the centroid."""
        down, across = (
            self.plane.offset_km(self.centroid - half, self.centroid + half) for half in np.eye(2) / 2
        )
        return self.area * abs(down[0] * across[1] - down[1] * across[0])

    @cached_property
    def shape(self) -> tuple[float, float]:
        """The long axis in degrees anticlockwise from the rows' direction, and width over length."""
        height, width = self.plane.cell_km
        y, x = (self.rows - self.centroid[0]) * height, (self.columns - self.centroid[1]) * width
        # A cell is no point: its own extent adds a twelfth of its side squared.
        xx, yy, xy = (x * x).mean() + width**2 / 12, (y * y).mean() + height**2 / 12, (x * y).mean()
        excess = np.hypot(xx - yy, 2 * xy)
        aspect = float(np.sqrt((xx + yy - excess) / (xx + yy + excess)))
        return (
            (float(np.degrees(np.arctan2(2 * xy, xx - yy)) / 2), aspect) if aspect < _ROUND else (np.nan, 1.0)
        )

    @property
    def bearing(self) -> float:
        """Of the long axis, from 0° to 180° clockwise from true north."""
        if np.isnan(angle := np.radians(self.shape[0])):
            return np.nan
        step = np.array([np.sin(angle), np.cos(angle)]) / self.plane.cell_km
        return float(
            np.degrees(np.arctan2(*self.plane.offset_km(self.centroid - step, self.centroid + step))) % 180
        )

    @property
    def cut(self) -> bool:
        """Whether it borders on a coast, a gap or the domain's edge, beyond which it may go on."""
        return bool(self.plane.rim[self.rows, self.columns % self.plane.scored.shape[1]].any())


@dataclass(frozen=True, eq=False)
class RainObjects:
    labels: np.ndarray
    """Shaped like the sample's arrays: each cell's object by rank, or 0."""
    count: int
    largest: tuple[RainObject, ...]


def find_objects(
    rain: np.ndarray, plane: Plane, threshold: float, event: str, radius: int, most: int
) -> RainObjects:
    smooth = np.where(plane.scored, rain, 0)
    if radius:
        smooth = _disc_sums(smooth, plane, radius) / np.maximum(_disc_sums(plane.scored, plane, radius), 1)
    labels = plane.label((levels(smooth, np.array([threshold]), event) > 0) & plane.scored)
    rows, columns = np.nonzero(labels)
    areas = np.bincount(labels[rows, columns])[1:]
    by_size = np.argsort(-areas, kind="stable")
    ranks = np.zeros(areas.size + 1, np.int32)
    ranks[by_size + 1] = np.arange(1, areas.size + 1)
    labels = ranks[labels]
    groups = np.split(np.argsort(labels[rows, columns], kind="stable"), areas[by_size[:most]].cumsum())[:-1]
    largest = (
        RainObject(
            rank,
            rows[cells],
            _unbroken(columns[cells], plane),
            rain[rows[cells], columns[cells]].astype(float),
            plane,
        )
        for rank, cells in enumerate(groups, 1)
    )
    return RainObjects(labels, areas.size, tuple(largest))


def _disc_sums(values: np.ndarray, plane: Plane, radius: int) -> np.ndarray:
    """From running sums along the rows, which unlike an FFT leave dry cells at exactly 0."""
    rows, columns = values.shape
    running = plane.padded(values, radius + 1).cumsum(
        axis=1, dtype=np.int32 if values.dtype == bool else float
    )
    sums = np.zeros(values.shape, running.dtype)
    for step in range(-radius, radius + 1):
        half, band = int(np.sqrt(radius**2 - step**2)), running[radius + 1 + step :][:rows]
        sums += band[:, radius + 1 + half :][:, :columns] - band[:, radius - half :][:, :columns]
    return sums


def _unbroken(columns: np.ndarray, plane: Plane) -> np.ndarray:
    if not plane.wraps:
        return columns
    turn = plane.scored.shape[1]
    west = columns_round(np.bincount(columns, minlength=turn)[None] > 0)[0]
    return west + (columns - west) % turn

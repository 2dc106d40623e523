"""A structured grid: regular in latitude and longitude, projected, or known only cell by cell."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from hashlib import sha256
from typing import Any, TypeVar

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from verifcore.base.compiled import frozen
from verifcore.base.lazy import cached_property
from verifcore.base.stowage import let_go, parts_of, picked, stowed, stowed_as_one
from verifcore.errors import InputError
from verifcore.geography.bands import in_bands, spaced_cells
from verifcore.geography.sphere import distance_km, to_lon_lat, unit_vectors, wrap_longitude

SAME_GRID_TOLERANCE = 0.05
"""Cell centres closer than this share of a cell are the same point, differently rounded."""
_MOST_FACTS = 2000

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Grid:
    """Cell centres as (rows, columns) arrays. Build one with `regular`, `projected` or `curvilinear`."""

    lon: np.ndarray
    lat: np.ndarray
    axes: tuple[np.ndarray, np.ndarray] | None = None
    """One-dimensional x and y: in the units of `crs`, or longitude and latitude without one."""
    crs: pyproj.CRS | None = None

    @classmethod
    def regular(cls, lon: ArrayLike, lat: ArrayLike) -> "Grid":
        x, y = np.unwrap(np.asarray(lon, float), period=360), np.asarray(lat, float)
        _check_axes(x, y)
        _check_degrees(x, y)
        return cls(
            np.broadcast_to(x, (y.size, x.size)), np.broadcast_to(y[:, None], (y.size, x.size)), (x, y)
        )

    @classmethod
    def projected(cls, x: ArrayLike, y: ArrayLike, crs: Any) -> "Grid":
        """For map projections and rotated poles; `x` and `y` are in the units of `crs`."""
        x, y, crs = np.asarray(x, float), np.asarray(y, float), pyproj.CRS(crs)
        if crs.is_geographic:
            x = np.unwrap(x, period=360)
        _check_axes(x, y)
        east, north = np.meshgrid(x, y)
        lon, lat = _to_degrees(crs.srs).transform(east, north, inplace=True)
        _check_degrees(lon, lat)
        return cls(lon, lat, (x, y), crs).stowed()

    @classmethod
    def curvilinear(cls, lon: ArrayLike, lat: ArrayLike, crs: Any = None) -> "Grid":
        """From two-dimensional coordinates. `crs`, if known, serves only to draw printed maps."""
        lon, lat = np.asarray(lon, float), np.asarray(lat, float)
        _check_size(*lon.shape)
        _check_degrees(lon, lat)
        if crs is None and (lon == lon[:1]).all() and (lat == lat[:, :1]).all():
            return cls.regular(lon[0], lat[:, 0])
        return cls(lon, lat, None, None if crs is None else pyproj.CRS(crs)).stowed()

    def stowed(self) -> "Grid":
        """The same grid, with its cell centres out of memory if they are many."""
        lon, lat = stowed((self.lon, self.lat), self.lon.size)
        return replace(self, lon=lon, lat=lat)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.lon.shape

    @property
    def is_regular(self) -> bool:
        return self.axes is not None and self.crs is None

    @property
    def circles_the_globe(self) -> bool:
        if not self.is_regular:
            return False
        x = self.lon[0]
        step = abs(x[-1] - x[0]) / (x.size - 1)
        return bool(abs(step * x.size - 360) < step / 4)

    def upright(self) -> tuple["Grid", Callable[[np.ndarray], np.ndarray]]:
        """This grid with rows running north and columns east, and the function that turns values to match."""
        swap = False
        if self.axes:
            northward, eastward = (axis[-1] - axis[0] for axis in reversed(self.axes))
        else:
            i, j = (self.shape[0] - 1) // 2, (self.shape[1] - 1) // 2
            neighbours = ([i + 1, i], [j, j + 1])
            east = wrap_longitude(self.lon[neighbours] - self.lon[i, j]) * np.cos(np.radians(self.lat[i, j]))
            north = self.lat[neighbours] - self.lat[i, j]
            swap = abs(east[0] * north[1]) > abs(east[1] * north[0])
            northward, eastward = (north[1], east[0]) if swap else (north[0], east[1])
        row_step, column_step = (1 if northward > 0 else -1), (1 if eastward > 0 else -1)

        def turn(values: np.ndarray) -> np.ndarray:
            return (values.T if swap else values)[::row_step, ::column_step]

        if not swap and row_step == column_step == 1:
            return self, turn
        if self.axes:
            axes = (self.axes[0][::column_step], self.axes[1][::row_step])
            return Grid(turn(self.lon), turn(self.lat), axes, self.crs), turn
        return Grid.curvilinear(turn(self.lon), turn(self.lat), self.crs), turn

    def locate(self, lon: ArrayLike, lat: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Fractional (row, column) on an upright grid; centres are whole numbers. Far outside may be NaN."""
        lon, lat = np.broadcast_arrays(np.asarray(lon, float), np.asarray(lat, float))
        if self.axes is None:
            rows, columns = self._search(frozen(unit_vectors(lon, lat).reshape(-1, 3)))
            return rows.reshape(lon.shape), columns.reshape(lon.shape)
        x_axis, y_axis = self.axes
        x, y = (lon, lat) if self.crs is None else self._transformer.transform(lon, lat, direction="INVERSE")
        x, y = (np.where(np.isfinite(value), value, np.nan) for value in (x, y))
        if self.crs is None or self.crs.is_geographic:
            x = wrap_longitude(x, (x_axis[0] + x_axis[-1]) / 2)
        return _along(y, y_axis, np.arange(y_axis.size)), _along(x, x_axis, np.arange(x_axis.size))

    def _search(self, points: np.ndarray) -> np.ndarray:
        from verifcore.geography.search import search  # Reading a grid needs no Numba.

        found = []
        for some in np.array_split(points, parts_of(self.lon.size)):
            found.append(search(self._vectors, some))
            let_go()
        return np.hstack(found)

    def covers(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Whether fractional positions fall in a cell."""
        inside = (rows >= -0.5) & (rows <= self.shape[0] - 0.5)
        return inside & (self.circles_the_globe | ((columns >= -0.5) & (columns <= self.shape[1] - 0.5)))

    def position(self, rows: ArrayLike, columns: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
        """Longitude and latitude at fractional rows and columns: the inverse of `locate`."""
        rows, columns = np.asarray(rows, float), np.asarray(columns, float)
        if self.axes:
            x_axis, y_axis = self.axes
            x, y = np.broadcast_arrays(
                _along(columns, np.arange(x_axis.size), x_axis), _along(rows, np.arange(y_axis.size), y_axis)
            )
            return (x, np.clip(y, -90, 90)) if self.crs is None else self._transformer.transform(x, y)
        i = np.clip(np.floor(rows), 0, self.shape[0] - 2).astype(int)
        j = np.clip(np.floor(columns), 0, self.shape[1] - 2).astype(int)
        v, u, cells = (rows - i)[..., None], (columns - j)[..., None], self._vectors
        lower = cells[i, j] * (1 - u) + cells[i, j + 1] * u
        upper = cells[i + 1, j] * (1 - u) + cells[i + 1, j + 1] * u
        return to_lon_lat(lower * (1 - v) + upper * v)

    def spacing_km(self, mask: np.ndarray | None = None) -> tuple[float, float]:
        """Median distance between rows and between columns, over the cells of `mask` or over all."""
        rows, columns = self._sample() if mask is None or not mask.any() else spaced_cells(mask, 2000)
        rows, columns = np.minimum(rows, self.shape[0] - 2), np.minimum(columns, self.shape[1] - 2)
        here = self._vectors_at(rows, columns)
        return (
            float(np.median(distance_km(here, self._vectors_at(rows + 1, columns)))),
            float(np.median(distance_km(here, self._vectors_at(rows, columns + 1)))),
        )

    def cell_km(self, mask: np.ndarray | None = None) -> float:
        """The side of a square as large as a typical cell."""
        return self.of_cells("cell_km", mask, lambda: float(np.sqrt(np.prod(self.spacing_km(mask)))))

    def of_cells(self, what: str, mask: np.ndarray | None, find: Callable[[], Found]) -> Found:
        """A small fact about some cells. It is remembered, as a season asks it of each domain in every case."""
        key = (what, mask is not None and sha256(np.packbits(mask).tobytes()).digest())
        if len(self._facts) > _MOST_FACTS:
            self._facts.clear()
        if (found := self._facts.get(key)) is None:
            found = self._facts[key] = find()
        return found

    @cached_property
    def _facts(self) -> dict[Any, Any]:
        return {}

    def same_as(self, other: "Grid") -> bool:
        if self is other or self.shape != other.shape:
            return self is other
        sample = self._sample()
        apart = distance_km(self._vectors_at(*sample), other._vectors_at(*sample))
        return bool(apart.max() <= SAME_GRID_TOLERANCE * min(self.spacing_km()))

    def _sample(self) -> tuple[np.ndarray, np.ndarray]:
        rows, columns = (np.linspace(0, size - 1, min(size, 40)).round().astype(int) for size in self.shape)
        return np.repeat(rows, columns.size), np.tile(columns, rows.size)

    def _vectors_at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        return unit_vectors(picked(self.lon, (rows, columns)), picked(self.lat, (rows, columns)))

    @cached_property
    def _vectors(self) -> np.ndarray:
        bands = in_bands(lambda band: unit_vectors(self.lon[band], self.lat[band]), self.shape)
        return frozen(stowed_as_one(bands, self.lon.size))

    @cached_property
    def _transformer(self) -> pyproj.Transformer:
        assert self.crs is not None
        return _to_degrees(self.crs.srs)


@lru_cache(maxsize=32)
def _to_degrees(definition: str) -> pyproj.Transformer:
    """Remembered, because the search for the projection's code takes longer than scoring a small case."""
    crs = pyproj.CRS(definition)
    # A weather model's sphere shares its latitudes with the real Earth, so it needs no datum shift.
    base = crs.source_crs if crs.is_derived else crs.geodetic_crs
    on_greenwich = base is not None and base.prime_meridian is not None and base.prime_meridian.longitude == 0
    # Only a projection with a name can match a registered one perfectly.
    registered = crs.name not in ("unknown", "undefined") and crs.to_authority(min_confidence=100)
    target = base if on_greenwich and not registered else "EPSG:4326"
    found = pyproj.Transformer.from_crs(crs, target, always_xy=True)
    # Each new thread would search the database again. Where the way depends on the place, it has to.
    return (
        pyproj.Transformer.from_pipeline(found.definition) if found.definition.startswith("proj=") else found
    )


def _along(values: np.ndarray, known: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Linear interpolation that continues past both ends."""
    below = np.minimum(values - known[0], 0) * (wanted[1] - wanted[0]) / (known[1] - known[0])
    above = np.maximum(values - known[-1], 0) * (wanted[-1] - wanted[-2]) / (known[-1] - known[-2])
    return np.interp(values, known, wanted) + below + above


def _check_size(rows: int, columns: int) -> None:
    if min(rows, columns) < 2:
        raise InputError(
            "The grid has {rows} × {columns} cells, and at least 2 × 2 are needed. Give single points as a table.",
            rows=rows,
            columns=columns,
        )


def _check_axes(x: np.ndarray, y: np.ndarray) -> None:
    _check_size(y.size, x.size)
    if not all((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all() for axis in (x, y)):
        raise InputError(
            "The grid's coordinates repeat, have gaps or are out of order. Sort them and save again."
        )


def _check_degrees(lon: np.ndarray, lat: np.ndarray) -> None:
    if not (-90.001 <= lat.min() <= lat.max() <= 90.001 and -720 <= lon.min() <= lon.max() <= 720):
        raise InputError(
            "The grid's coordinates are not all latitudes and longitudes on Earth. "
            "If they are x and y, state the projection; if some are missing, cut those cells off.",
            setting="crs",
        )

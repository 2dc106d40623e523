"""The part of a grid that a map shows.

Maps are drawn in the grid's own rows and columns, which is its own projection, so no cell is resampled.
"""

from copy import copy
from typing import Any

import numpy as np
import shapely

from verifcore.base.lazy import cached_property
from verifcore.base.recent import Recent
from verifcore.geography.coast import coastlines
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.seam import bounding_box, columns_per_turn, columns_round
from verifcore.geography.sphere import wrap_longitude
from verifcore.geography.stations import Stations
from verifcore.matching.pair import Pair

_MOST_PIXELS = 1000
_MOST_HOVER_CELLS = 8_000
_MARGIN = 0.07
_LINE_DETAIL = 500
"""Lines are simplified to this many steps across the map."""

Line = tuple[np.ndarray, np.ndarray]


class Frame:
    """The verification area of a pair, or with `whole` the area of one model."""

    def __init__(self, pair: Pair, domain: np.ndarray, model: str, *, whole: bool = False) -> None:
        self.pair, self.domain, self.whole = pair, domain, whole
        self.period = pair.native[model].period
        native, scored = pair.native[model].geometry, pair.geometry
        if isinstance(native, Mesh):
            native = native.grid if whole or isinstance(scored, Grid) else _grid_around(scored.select(domain))
        grids = [grid for grid in ((native, scored) if whole else (scored, native)) if isinstance(grid, Grid)]
        self.grid = grids[0] if grids else _grid_around(scored)
        extent: tuple[slice, ...] = np.s_[0 : self.grid.shape[0], 0 : self.grid.shape[1]]
        if not whole:
            self.grid, extent = _around_domain(self.grid, scored, domain)
        self.stride = 1 + (max(side.stop - side.start for side in extent) - 1) // _MOST_PIXELS
        self.rows, self.columns = (np.arange(side.start, side.stop, self.stride) for side in extent)
        self._cells = tuple(slice(side.start, side.stop, self.stride) for side in extent)
        half = self.stride / 2
        self.x_range = (float(self.columns[0] - half), float(self.columns[-1] + half))
        self.y_range = (float(self.rows[0] - half), float(self.rows[-1] + half))
        self.lon, self.lat = self.grid.lon[self._cells], self.grid.lat[self._cells]
        shown = np.zeros(self.grid.shape, bool)
        shown[self._cells] = True
        row_km, column_km = self.grid.spacing_km(shown)
        self.cell_aspect = row_km / column_km
        self.aspect = self.columns.size / (self.rows.size * self.cell_aspect)
        """Width over height."""
        self.hover_stride = int(np.ceil(np.sqrt(self.lon.size / _MOST_HOVER_CELLS)))
        self.hover_cells = (np.s_[self.hover_stride // 2 :: self.hover_stride],) * 2

    def take(self, values: np.ndarray, grid: Grid | Mesh) -> np.ndarray:
        """The values under the map's pixels; NaN where their grid does not reach."""
        if isinstance(grid, Mesh):
            return grid.values_at(values, self.lon, self.lat)
        if grid.same_as(self.grid):
            return values[self._cells]
        rows, columns = grid.locate(self.lon, self.lat)
        inside = grid.covers(rows, columns)
        row = np.clip(np.rint(np.where(inside, rows, 0)), 0, grid.shape[0] - 1).astype(int)
        column = np.rint(np.where(inside, columns, 0)).astype(int)
        return np.where(inside, values[row, column % grid.shape[1]], np.nan)

    @cached_property
    def inside(self) -> np.ndarray:
        """Which pixels are in the domain; all of them where the domain is a set of stations."""
        if isinstance(self.pair.geometry, Stations):
            return np.ones(self.lon.shape, bool)
        return self.take(self.domain, self.pair.geometry) == 1

    @cached_property
    def hover_places(self) -> tuple[np.ndarray, ...]:
        """The columns and rows of `hover_cells`, and each one's latitude and longitude."""
        cells = self.hover_cells
        degrees = np.stack([self.lat[cells], wrap_longitude(self.lon[cells])], axis=-1)
        return tuple(
            each.astype(np.float32) for each in (self.columns[cells[1]], self.rows[cells[0]], degrees)
        )

    @cached_property
    def coast(self) -> Line:
        ends = np.array([self.lon.min(), self.lon.max()])
        middle = float(wrap_longitude(self.lon[self.rows.size // 2, self.columns.size // 2]))
        lon = wrap_longitude(
            ends if np.ptp(ends) < 180 else self.lon, middle
        )  # Ends that close stay the ends.
        east, north = coastlines(lon.min() - 0.5, self.lat.min() - 0.5, lon.max() + 0.5, self.lat.max() + 0.5)
        rows, columns = self.grid.locate(east, north)
        width, height = np.ptp(self.x_range), np.ptp(self.y_range)
        near = (np.abs(columns - np.mean(self.x_range)) < 0.7 * width) & (
            np.abs(rows - np.mean(self.y_range)) < 0.7 * height
        )
        broken = ~near | (np.abs(np.diff(columns, prepend=np.nan)) > max(width, self.grid.shape[1]) / 2)
        line = np.cumsum(broken)[~broken]
        points = np.column_stack([columns, rows])[~broken]
        long_enough = np.bincount(line)[line] > 1
        lines = (
            shapely.linestrings(
                points[long_enough], indices=np.unique(line[long_enough], return_inverse=True)[1]
            )
            if long_enough.any()
            else np.array([], object)
        )
        step = max(width, height) / _LINE_DETAIL
        return _joined(
            shapely.simplify(lines[shapely.length(lines) > 5 * step], step / 2, preserve_topology=False)
        )

    @cached_property
    def outline(self) -> Line:
        return _joined(np.array([], object)) if self.inside.all() else self.outline_of(self.inside)

    @cached_property
    def drawings(self) -> Recent[Any]:
        """What was drawn on this frame last. Most clicks leave most maps as they were."""
        return Recent(8)

    def with_domain(self, domain: np.ndarray) -> "Frame":
        """The same map with another domain on it."""
        twin = copy(self)
        twin.domain = domain
        for cached in ("inside", "outline", "drawings"):
            vars(twin).pop(cached, None)
        return twin

    def outline_of(self, pixels: np.ndarray) -> Line:
        """The edge of an area of the map, along the sides of its cells."""
        every = 1 + max(pixels.shape) // _LINE_DETAIL
        inside = np.pad(pixels[::every, ::every], 1)
        i, j = np.nonzero(inside[1:] != inside[:-1])
        across = np.stack([np.column_stack([j - 1, i]), np.column_stack([j, i])], axis=1)
        i, j = np.nonzero(inside[:, 1:] != inside[:, :-1])
        upward = np.stack([np.column_stack([j, i - 1]), np.column_stack([j, i])], axis=1)
        if not i.size:
            return _joined(np.array([], object))
        edges = shapely.multilinestrings(shapely.linestrings(np.concatenate([across, upward]).astype(float)))
        x, y = _joined(
            shapely.simplify(shapely.get_parts(shapely.line_merge(edges)), 0, preserve_topology=False)
        )
        return x * every * self.stride + self.x_range[0], y * every * self.stride + self.y_range[0]

    def drawn_domain(self, x: list[float], y: list[float]) -> str:
        """The domain inside a shape drawn on the map: a lasso's points, or two opposite corners of a box."""
        shape = (
            shapely.box(min(x), min(y), max(x), max(y))
            if len(x) < 3
            else shapely.Polygon(zip(x, y, strict=True))
        )
        # Few enough points for a URL, yet enough for straight sides to follow the projection.
        step = shape.length / 40
        columns, rows = shapely.get_coordinates(shape.exterior.simplify(step / 20).segmentize(step))[:-1].T
        lon, lat = self.grid.position(rows, columns)
        return "polygon:" + ",".join(
            f"{east:.3f},{north:.3f}" for east, north in zip(wrap_longitude(lon), lat, strict=True)
        )

    @cached_property
    def meridians(self) -> dict[float, str]:
        """Where round longitudes cross the lower edge."""
        crossings = _round_crossings(np.unwrap(self.lon[0], period=360), self.columns, 3)
        return {
            x: f"{abs(east):g}°{'E' if east >= 0 else 'W'}"
            for x, lon in crossings
            for east in [round(float(wrap_longitude(lon)), 4)]
        }

    @cached_property
    def parallels(self) -> dict[float, str]:
        return {
            y: f"{abs(lat):g}°{'N' if lat >= 0 else 'S'}"
            for y, lat in _round_crossings(self.lat[:, 0], self.rows, 5)
        }


def _around_domain(grid: Grid, scored: Grid | Stations, domain: np.ndarray) -> tuple[Grid, tuple[slice, ...]]:
    """The grid to draw on, and its rows and columns that show the domain with a margin."""
    if isinstance(scored, Grid):
        grid, columns = _in_one_piece(grid, np.flatnonzero(domain.any(axis=0)))
        spans = [(side.start, side.stop) for side in bounding_box(domain[:, columns])]
    else:
        lon, lat = scored.lon[domain], scored.lat[domain]
        grid, _columns = _in_one_piece(grid, grid.locate(lon, lat)[1])
        spans = [(int(np.nanmin(place)), int(np.nanmax(place)) + 2) for place in grid.locate(lon, lat)]
    margin = max(2, round(_MARGIN * max(stop - start for start, stop in spans)))
    return grid, tuple(
        slice(max(start - margin, 0), min(stop + margin, size))
        for (start, stop), size in zip(spans, grid.shape, strict=True)
    )


def _in_one_piece(grid: Grid, wanted: np.ndarray) -> tuple[Grid, np.ndarray | slice]:
    """A global grid whose seam parts the `wanted` columns is turned to have them in its middle.

    The second value gives the original column of each column.
    """
    if turn := columns_per_turn(grid):
        run = columns_round(np.isin(np.arange(turn), np.rint(wanted) % turn)[None])
        if run[0] > run[-1]:
            columns = (run[0] - (turn - run.size) // 2 + np.arange(turn)) % turn
            return Grid.regular(wrap_longitude(grid.lon[0, columns]), grid.lat[:, 0]), columns
    return grid, slice(None)


def _grid_around(stations: Grid | Stations) -> Grid:
    lon = wrap_longitude(stations.lon, float(stations.lon.flat[0]))
    spans = [
        np.linspace(values.min() - 0.3, values.max() + 0.3, 200)
        for values in (lon, stations.lat.clip(-89, 89))
    ]
    return Grid.regular(*spans)


def _joined(lines: np.ndarray) -> Line:
    points, line = shapely.get_coordinates(lines, return_index=True)
    x, y = np.insert(points, np.flatnonzero(np.diff(line)) + 1, np.nan, axis=0).astype(np.float32).T
    return x, y


def _round_crossings(degrees: np.ndarray, positions: np.ndarray, most: int) -> list[tuple[float, float]]:
    steps = (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60, 120)
    step = next((step for step in steps if np.ptp(degrees) / step <= most + 0.4), 120)
    band = np.floor(degrees / step)
    found = []
    for i in np.flatnonzero(np.diff(band)):
        value = max(band[i], band[i + 1]) * step
        share = (value - degrees[i]) / (degrees[i + 1] - degrees[i])
        found.append(
            (float(positions[i] + share * (positions[i + 1] - positions[i])), round(float(value), 4))
        )
    return found

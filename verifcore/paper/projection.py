"""A frame's rows and columns as places in a Cartopy projection."""

from functools import cached_property, lru_cache

import cartopy.crs as ccrs
import numpy as np
import pyproj
from numpy.typing import ArrayLike

from verifcore.figures.frame import Frame, Line
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import wrap_longitude

_SMALLEST_SHORE = 0.018
_REGIONAL_DEGREES = 6


class Projected:
    def __init__(self, frame: Frame) -> None:
        self.frame, self.grid = frame, frame.grid
        self._middle = float(self.grid.position(np.mean(frame.y_range), np.mean(frame.x_range))[0])
        self.projection = self._projection()
        rows, columns = (
            np.linspace(*span, cells.size + 1)
            for span, cells in ((frame.y_range, frame.rows), (frame.x_range, frame.columns))
        )
        self.corners = self.place(*np.meshgrid(columns, rows))
        (west, east), (south, north) = self.limits = [(np.nanmin(v), np.nanmax(v)) for v in self.corners]
        # Degrees of longitude are drawn as short as they are in the middle of the map.
        self.stretch = 1 / max(np.cos(np.radians((south + north) / 2)), 0.3) if self.grid.is_regular else 1.0
        self.aspect = float(np.clip((east - west) / ((north - south) * self.stretch), 0.1, 10))
        """Width over height."""
        if type(self.projection) is ccrs.Projection:  # Cartopy knows no edge for a projection from a file.
            margin = 0.05 * max(east - west, north - south)
            self.projection.bounds = (west - margin, east + margin, south - margin, north + margin)

    @cached_property
    def coast(self) -> Line:
        """On a large map, without the islets that would print as specks, and be taken for rain."""
        x, y = self.frame.coast
        least = _SMALLEST_SHORE * max(np.ptp(self.frame.x_range), np.ptp(self.frame.y_range))
        least *= np.ptp(self.frame.lat) > _REGIONAL_DEGREES
        lines = np.split(np.array([x, y]), np.flatnonzero(np.isnan(x)), axis=1) if x.size else []
        kept = [line for line in lines if (np.nanmax(line, 1) - np.nanmin(line, 1)).max() > least]
        return self.place(*np.hstack([np.empty((2, 0)), *kept]))

    @cached_property
    def outline(self) -> Line:
        return self.place(*self.frame.outline)

    def place(self, columns: ArrayLike, rows: ArrayLike) -> Line:
        """NaN, which parts lines, stays NaN."""
        gap = np.isnan(columns) | np.isnan(rows)
        lon, lat = self.grid.position(np.where(gap, 0, rows), np.where(gap, 0, columns))
        if self.grid.is_regular:
            x, y = lon - self._middle, lat
        else:
            x, y = _from_degrees(self.projection.srs).transform(lon, lat)
        return np.where(gap, np.nan, x), np.where(gap, np.nan, y)

    def _projection(self) -> ccrs.Projection:
        if self.grid.is_regular:
            return ccrs.PlateCarree(float(wrap_longitude(self._middle)))
        if self.grid.crs is not None and self.grid.crs.is_projected:
            return ccrs.Projection(self.grid.crs)
        return _fitted(self.grid)


@lru_cache(maxsize=8)
def _from_degrees(definition: str) -> pyproj.Transformer:
    """Remembered, because the maps of a report share it, and PROJ searches long."""
    return pyproj.Transformer.from_crs("EPSG:4326", definition, always_xy=True)


def _fitted(grid: Grid) -> ccrs.Projection:
    """For a grid that names no plane: a conformal one, upright where the grid's columns run north."""
    row = (grid.shape[0] - 1) // 2
    column = np.abs(wrap_longitude(grid.lon[row + 1] - grid.lon[row])).argmin()
    lon, lat = float(wrap_longitude(grid.lon[row, column])), float(grid.lat[row, column])
    if abs(lat) < 5:
        return ccrs.Mercator(float(wrap_longitude(grid.lon[row, grid.shape[1] // 2])))
    if np.abs(grid.lat).max() > 80:
        return ccrs.Stereographic(np.copysign(90, lat), lon)
    return ccrs.LambertConformal(lon, lat, standard_parallels=(lat,), cutoff=np.copysign(60, -lat))

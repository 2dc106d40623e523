"""From a region to the points that lie in it."""

from collections.abc import Callable
from functools import partial

import numpy as np
import shapely

from verifcore.base.folder import Folder
from verifcore.base.values import Box
from verifcore.case.region import Region, split_variable
from verifcore.geography.bands import joined_bands
from verifcore.geography.coast import SEA
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import wrap_longitude
from verifcore.geography.stations import Stations
from verifcore.matching.features import one_feature
from verifcore.matching.landmasses import landmass_number
from verifcore.matching.outlines import read_outline
from verifcore.matching.transfer import carried_mask
from verifcore.read.isolation import read_apart

_ON_THE_EDGE = 2e-5
"""Degrees: the rounding of a longitude stored in single precision."""


def region_mask(
    region: Region, geometry: Grid | Stations, land_labels: Callable[[], np.ndarray], folder: Folder
) -> np.ndarray:
    """Which cell centres or stations are in the region, edges included."""
    mask = np.ones(geometry.shape, bool)
    if region.land:
        mask &= land_labels() != SEA
    if region.landmass:
        mask &= land_labels() == landmass_number(*region.landmass)
    if region.box:
        mask &= in_box(geometry, region.box)
    if region.polygon:
        lon, lat = np.transpose(region.polygon)
        # Not made valid, which takes minutes for a scribble: crossings count even-odd either way.
        mask &= _in_outline(geometry, shapely.Polygon(np.c_[np.unwrap(lon, period=360), lat]))
    if region.file:
        mask &= _in_file(geometry, region.file, folder)
    if region.held and isinstance(region.held.data, shapely.Geometry):
        mask &= _in_outline(geometry, region.held.data)
    elif region.held:
        mask &= carried_mask(region.held.data[0], region.held.data[1], geometry)
    return mask


def in_box(geometry: Grid | Stations, box: Box) -> np.ndarray:
    west, south, east, north = box
    width = east - west if east > west else east + 360 - west

    def holds(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        within = (lat >= south - _ON_THE_EDGE) & (lat <= north + _ON_THE_EDGE)
        return within & (wrap_longitude(lon - west + _ON_THE_EDGE, 180) <= width + 2 * _ON_THE_EDGE)

    return _where(holds, geometry)


def _in_outline(geometry: Grid | Stations, outline: shapely.Geometry) -> np.ndarray:
    west, south, east, north = outline.bounds

    def holds(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
        lon = wrap_longitude(lon, (west + east) / 2)
        mask = ((lon >= west) & (lon <= east)) & ((lat >= south) & (lat <= north))
        mask[mask] = shapely.intersects_xy(outline, *(each[mask] for each in np.broadcast_arrays(lon, lat)))
        return mask

    return _where(holds, geometry)


def _where(holds: Callable[[np.ndarray, np.ndarray], np.ndarray], geometry: Grid | Stations) -> np.ndarray:
    """Of a regular grid, `holds` is given one row of longitudes and one column of latitudes."""
    lon, lat = geometry.lon, geometry.lat
    regular = isinstance(geometry, Grid) and geometry.is_regular
    return joined_bands(
        lambda band: holds(lon[:1], lat[band, :1]) if regular else holds(lon[band], lat[band]),
        geometry.shape,
        threads=False,  # They cannot share an outline.
    )


def _in_file(geometry: Grid | Stations, source: str, folder: Folder) -> np.ndarray:
    name, variable = split_variable(source)
    path = folder.file(name)
    if variable is None and (outline := read_apart(partial(read_outline, folder=folder), path)) is not None:
        return _in_outline(geometry, outline)
    if variable and (outline := one_feature(path, variable, folder)) is not None:
        return _in_outline(geometry, outline)
    from verifcore.read.mask import read_mask

    return carried_mask(*read_mask(path, variable, folder), geometry)

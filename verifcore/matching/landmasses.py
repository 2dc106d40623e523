"""Which points are on land, and on which landmass."""

from dataclasses import dataclass

import numpy as np

from verifcore.case.region import ISLANDS
from verifcore.errors import InputError
from verifcore.fields.field import Field
from verifcore.geography.bands import joined_bands, spaced_cells
from verifcore.geography.coast import SEA, landmass_at
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import format_position, wrap_longitude
from verifcore.geography.stations import Stations
from verifcore.i18n import Message
from verifcore.matching.transfer import carried_mask

SHORE_KM = 3.0
"""The coastline is simplified, so a gauge this close to it still stands on land."""
_UNCHARTED = -2
_SHORE_CELLS = 3


@dataclass(frozen=True)
class Landmass:
    domain: str
    title: Message


def label_land(geometry: Grid | Stations, model: Field | None) -> np.ndarray:
    """Each point's landmass number, or SEA. On a grid, the model's own land mask decides what is land."""
    labels = joined_bands(
        lambda band: landmass_at(geometry.lon[band], geometry.lat[band]), geometry.shape, threads=False
    )
    if isinstance(geometry, Stations):
        return _with_shore(labels, geometry.lon, geometry.lat)
    if model is None or model.land is None or not isinstance(model.geometry, Grid):
        return labels
    land = (
        model.land if model.geometry.same_as(geometry) else carried_mask(model.land, model.geometry, geometry)
    )
    return joined_bands(lambda band: np.where(land[band], _nearest_label(labels, band), SEA), geometry.shape)


def _nearest_label(labels: np.ndarray, band: slice) -> np.ndarray:
    """For a band of rows: that of the nearest land, where the coastline has any within a few cells."""
    from scipy.ndimage import distance_transform_edt

    first = max(band.start - _SHORE_CELLS, 0)
    around = labels[first : band.stop + _SHORE_CELLS]
    cells_away, nearest = distance_transform_edt(around == SEA, return_indices=True)
    charted = (cells_away <= _SHORE_CELLS) & (around != SEA).any()
    return np.where(charted, around[tuple(nearest)], _UNCHARTED)[band.start - first : band.stop - first]


def landmass_number(lon: float, lat: float) -> int:
    place = np.array([lon]), np.array([lat])
    number = int(_with_shore(landmass_at(*place), *place)[0])
    if number == SEA:
        raise InputError(
            "{place} is on water. Name a landmass by the longitude and latitude of a place well inside it.",
            place=format_position(lon, lat, 2),
            setting="domain",
        )
    return number


def largest_landmasses(geometry: Grid | Stations, labels: np.ndarray, most: int = 5) -> list[Landmass]:
    """The landmasses worth offering as domains; none if all land is one."""
    numbers, sizes = np.unique(labels[labels >= 0], return_counts=True)
    places = np.array([place for _title, place in ISLANDS.values()])
    islands = dict(zip(landmass_at(*places.T), ISLANDS, strict=True))
    found = []
    for index in np.argsort(-sizes)[: most if numbers.size > 1 else 0]:
        if sizes[index] < max(20, sizes.sum() / 200):
            break
        if name := islands.get(numbers[index]):
            found.append(Landmass(name, ISLANDS[name][0]))
            continue
        sample = spaced_cells(labels == numbers[index], 200)
        lon, lat = wrap_longitude(geometry.lon[sample]).round(2), geometry.lat[sample].round(2)
        off_centre = np.hypot(lon - np.median(lon), lat - np.median(lat))
        best = np.where(landmass_at(lon, lat) == numbers[index], off_centre, np.inf).argmin()
        title = Message("Landmass at {place}", place=format_position(lon[best], lat[best], 0))
        found.append(Landmass(f"landmass:{lon[best]:g},{lat[best]:g}", title))
    return found


def _with_shore(labels: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    bearings = np.linspace(0, 2 * np.pi, 12, endpoint=False)
    for degrees in np.array([0.25, 0.5, 1]) * SHORE_KM / 111.2:
        if (afloat := np.flatnonzero(labels == SEA)).size:
            x, y = lon[afloat, None], lat[afloat, None]
            around = landmass_at(
                x + degrees * np.sin(bearings) / np.cos(np.radians(y)), y + degrees * np.cos(bearings)
            )
            labels[afloat] = around.max(axis=1)
    return labels

"""Where each row lies: its station, or its cell if the points form a grid."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pyproj

from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import distance_km, unit_vectors
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message
from verifcore.read.grids import parse_crs, taken_as_degrees
from verifcore.read.text import lattice
from verifcore.read.text.column import BLANKS, Column, Reading, degrees, distinct_rows, numbers

SAME_PLACE_KM = 0.2
"""A station listed twice this close by is one position, differently rounded."""


@dataclass(frozen=True, eq=False)
class Places:
    """`index` gives each row's position in the flattened geometry, or -1 for a row that is left out."""

    geometry: Grid | Stations
    index: np.ndarray

    @property
    def are_gauges_in_taiwan(self) -> bool:
        if isinstance(self.geometry, Grid):
            return False
        lon, lat = self.geometry.lon, self.geometry.lat
        return bool(((lon > 118) & (lon < 122.2) & (lat > 21.7) & (lat < 26.5)).mean() > 0.9)


def has_coordinates(roles: Mapping[str, object]) -> bool:
    return {"lon", "lat"} <= roles.keys() or {"x", "y"} <= roles.keys()


def find_places(columns: Mapping[str, Column], reading: Reading, *, may_be_grid: bool = False) -> Places:
    """From columns of coordinates, and of station and name where there are any."""
    pair = [columns[role] for role in (("lon", "lat") if {"lon", "lat"} <= columns.keys() else ("x", "y"))]
    x, y, crs = _coordinates(pair, "lon" in columns and "lat" in columns, reading)
    label = columns.get("station") or columns.get("name")
    as_grid = may_be_grid and (reading.spec.points == "grid" or not (label or reading.spec.points))
    point, first = distinct_rows([x, y, *([label.index] if label and not as_grid else [])])
    x, y = x[first], y[first]
    lon, lat = _to_degrees(x, y, crs, reading)
    usable = (np.abs(lat) <= 90) & (lon >= -180) & (lon <= 360)
    if not usable.any():
        raise _not_degrees(pair, reading)
    if as_grid:
        found = _lattice(x, y, crs, lon, lat) if usable.all() else None
        if found or reading.spec.points:
            return _on_lattice(found, point, reading)
    elif may_be_grid and not reading.spec.points and usable.all() and first.size >= lattice.LARGE:
        _note_gauges_on_lattice(_lattice(x, y, crs, lon, lat), reading)

    def texts(column: Column) -> np.ndarray:
        return column.texts[column.index[first]]

    ids = texts(label).copy() if label else np.full(first.size, "", object)
    # Names repeat across a country, so only an id says that two rows are one station.
    unnamed = np.array([text.casefold() in BLANKS for text in ids], bool)
    if "station" not in columns:
        _, same, counts = np.unique(ids, return_inverse=True, return_counts=True)
        unnamed |= counts[same] > 1
    for i in np.flatnonzero(unnamed):
        ids[i] = f"{ids[i]} {pair[1].cell(first[i])}, {pair[0].cell(first[i])}".strip()
    names = texts(columns["name"]).astype(str) if "name" in columns else None
    usable &= (lon != 0) | (lat != 0)
    places = _merge_repeats(Stations(lon, lat, ids.astype(str), names), usable, reading)
    return Places(places.geometry, places.index[point])


def _coordinates(
    pair: list[Column], named_degrees: bool, reading: Reading
) -> tuple[np.ndarray, np.ndarray, pyproj.CRS | None]:
    crs = parse_crs(reading.spec.crs) if reading.spec.crs else None
    if named_degrees or crs is None or crs.is_geographic:
        x, y = (degrees(column, reading.name) for column in pair)
        if named_degrees and (crs is None or crs.is_geographic or (np.abs(x) <= 360).any()):
            return x, y, None
        if crs is None and not ((np.abs(x) <= 360) & (np.abs(y) <= 180) & (x % 1 + y % 1 > 0)).any():
            raise _not_degrees(pair, reading)
        if crs is None:
            reading.notes.append(taken_as_degrees(reading.name))
        if crs is None or crs.is_geographic:
            return x, y, None if crs is None or not crs.is_derived else crs
    return numbers(pair[0], reading.name), numbers(pair[1], reading.name), crs


def _to_degrees(
    x: np.ndarray, y: np.ndarray, crs: pyproj.CRS | None, reading: Reading
) -> tuple[np.ndarray, np.ndarray]:
    if crs is not None:
        lon, lat = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(list(x), list(y))
        return np.array(lon), np.array(lat)
    if ((np.abs(y) > 90) & (np.abs(y) <= 360) & (np.abs(x) <= 90)).sum() <= (np.abs(y) <= 90).sum():
        return x, y
    reading.notes.append(
        Caution(
            "{name}: the latitudes pass 90°, so longitude and latitude were taken to be swapped. "
            "Check the map.",
            name=reading.name,
            setting="columns",
        )
    )
    return y, x


def _not_degrees(pair: list[Column], reading: Reading) -> InputError:
    return InputError(
        "{name}: the columns {columns} do not hold longitudes and latitudes in degrees. "
        "If they are x and y, state the projection, such as EPSG:3826 for TWD97.",
        name=reading.name,
        columns=[column.header for column in pair],
        setting="crs",
    )


def _lattice(
    x: np.ndarray, y: np.ndarray, crs: pyproj.CRS | None, lon: np.ndarray, lat: np.ndarray
) -> lattice.Lattice | None:
    return lattice.along_axes(*((x, y, crs) if crs else (lon, lat))) or lattice.projected(lon, lat)


def listed_as_grid(places: Places, reading: Reading) -> Places:
    """Points that a station list has placed, as the grid that the user says they are."""
    lon, lat = places.geometry.lon, places.geometry.lat
    return _on_lattice(_lattice(lon, lat, None, lon, lat), places.index, reading)


def _on_lattice(found: lattice.Lattice | None, point: np.ndarray, reading: Reading) -> Places:
    if found is None:
        raise InputError(
            "The points of {name} do not lie on an evenly spaced lattice, so they cannot be a grid. "
            "Read them as gauges.",
            name=reading.name,
            setting="points",
            choices=["gauges"],
        )
    rows, columns = found.grid.shape
    reading.notes.append(
        Message(
            "The table's points lie on a lattice, and were made a grid of {rows} × {columns} cells. "
            "If they are gauges, set points to “gauges”.",
            rows=rows,
            columns=columns,
        )
    )
    if absent := found.grid.lon.size - found.cells.size:
        reading.notes.append(
            Message(
                "{name}: the points form a grid. Its cells that the table lacks are missing: {count:,}.",
                name=reading.name,
                count=absent,
            )
        )
    return Places(found.grid, np.where(point < 0, -1, found.cells[point]))


def _note_gauges_on_lattice(found: lattice.Lattice | None, reading: Reading) -> None:
    if found:
        reading.notes.append(
            Message(
                "The table's points lie on a lattice, but have ids or names, so they were kept as gauges. "
                "If they are cells of a grid, set points to “grid”."
            )
        )


def _merge_repeats(listed: Stations, usable: np.ndarray, reading: Reading) -> Places:
    """One station for each id. An id at two positions is left out, since either might be wrong."""
    kept = listed.select(np.flatnonzero(usable))
    _note_unplaced(listed.ids[~np.isin(listed.ids, kept.ids)], reading)
    station, first = distinct_rows([kept.ids])
    vectors = unit_vectors(kept.lon, kept.lat)
    torn = np.isin(
        np.arange(first.size), station[distance_km(vectors, vectors[first][station]) > SAME_PLACE_KM]
    )
    if torn.all():
        raise InputError(
            "{name}: no station has one usable position. "
            "Check the columns of station, longitude and latitude.",
            name=reading.name,
            setting="columns",
        )
    if torn.any():
        reading.notes.append(
            Caution(
                "{name}: stations left out because they are listed at different positions: "
                "{count:,} ({stations}).",
                name=reading.name,
                count=int(torn.sum()),
                stations=kept.ids[first[torn]][:50].tolist(),
            )
        )
    stations = kept.select(first[~torn])
    return Places(stations, pd.Index(stations.ids).get_indexer(listed.ids))


def _note_unplaced(ids: np.ndarray, reading: Reading) -> None:
    if ids.size:
        distinct = list(dict.fromkeys(ids.tolist()))
        reading.notes.append(
            Caution(
                "{name}: stations left out for lack of usable coordinates: {count:,} ({stations}).",
                name=reading.name,
                count=len(distinct),
                stations=distinct[:50],
                setting="stations" if reading.spec.stations else None,
            )
        )


def look_up(labels: Column, listed: Column, places: Places, reading: Reading) -> Places:
    """Place rows by their station, which `listed` and `places` locate in a separate list."""
    assert isinstance(places.geometry, Stations)
    exact: dict[str, set[int]] = {}
    loose: dict[str, set[int]] = {}
    for text, station in zip(listed.texts[listed.index], places.index.tolist(), strict=True):
        if text and station >= 0:
            exact.setdefault(text, set()).add(station)
            loose.setdefault(loose_id(text), set()).add(station)
    candidates = [exact.get(text) or loose.get(loose_id(text), set()) for text in labels.texts]
    found = np.array([min(stations) if len(stations) == 1 else -1 for stations in candidates], int)
    if (found < 0).all():
        raise InputError(
            "No station of {name} is in the station list. The table has {stations}; the list has {listed}.",
            name=reading.name,
            stations=list(labels.texts[:3]),
            listed=list(listed.texts[:3]),
            setting="stations",
        )
    _note_unplaced(labels.texts[found < 0], reading)
    used = np.unique(found[found >= 0])
    index = np.where(found < 0, -1, np.searchsorted(used, found))
    return Places(places.geometry.select(used), index[labels.index])


def loose_id(text: str) -> str:
    """An id as a spreadsheet might leave it: 00123 turns into 123 or 123.0."""
    return text.casefold().removesuffix(".0").lstrip("0")

"""ESRI ASCII grids: a few keywords with their numbers, then the rows from north to south."""

import re
from functools import partial
from pathlib import Path

import numpy as np
import pyproj

from verifcore.base.folder import Folder
from verifcore.errors import InputError
from verifcore.i18n import Message
from verifcore.read.grids import grid_on, no_projection, parse_crs, taken_as_degrees
from verifcore.read.layer import Layer
from verifcore.read.text.cells import as_rows, cell_amounts
from verifcore.read.text.column import Reading, tidy, to_float
from verifcore.read.unpack import first_bytes

_ENTRY = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|center|centre)|cellsize|d[xy]|[xy]dim|nodata(?:_value)?)[ \t=:]+(\S+)",
    re.IGNORECASE,
)


def is_esri(text: str) -> bool:
    return bool(_ENTRY.match(text) and re.search(r"(?im)^\s*n(cols|rows)\s", text[:1000]))


def read_esri(text: str, reading: Reading, folder: Folder) -> list[Layer]:
    header, at = {}, 0
    while entry := _ENTRY.match(text, at):
        header[entry[1].lower()], at = to_float(tidy(entry[2]).replace(",", ".")), entry.end()

    def number(*keys: str) -> float:
        return next((header[key] for key in keys if key in header), np.nan)

    def first_centre(axis: str, step: float) -> float:
        if f"{axis}llcorner" in header:
            return header[f"{axis}llcorner"] + step / 2
        return number(f"{axis}llcenter", f"{axis}llcentre")

    width, height = number("ncols"), number("nrows")
    dx, dy = number("dx", "xdim", "cellsize"), number("dy", "ydim", "cellsize")
    west, south = first_centre("x", dx), first_centre("y", dy)
    if not (all(size > 0 for size in (width, height, dx, dy)) and np.isfinite(west + south)):
        raise InputError(
            "{name} is an ESRI ASCII grid whose header lacks a usable ncols, nrows, xllcorner, yllcorner "
            "or cellsize. Export it again.",
            name=reading.name,
        )
    invalid = number("nodata_value", "nodata")
    amounts = cell_amounts(text[at:], reading, None if np.isnan(invalid) else invalid)
    values = as_rows(amounts, int(height), int(width), reading.name)
    x, y = west + dx * np.arange(int(width)), south + dy * np.arange(int(height))[::-1]
    geometry = partial(grid_on, x, y, _projection(x, y, max(dx, dy), reading, folder))
    return [Layer(reading.spec.variable or "rain", values, geometry, usual_units="mm")]


def _projection(x: np.ndarray, y: np.ndarray, step: float, reading: Reading, folder: Folder) -> pyproj.CRS:
    if reading.spec.crs:
        return parse_crs(reading.spec.crs)
    if beside := _projection_beside(reading, folder):
        return beside
    # Cells of a whole unit or more may be kilometres of a local grid, unless they cover the globe.
    is_global = np.ptp(x) + step > 359 and np.ptp(y) > 90
    if x[0] < -180.5 or x[-1] > 360.5 or np.abs(y).max() > 90 or (step >= 1 and not is_global):
        raise no_projection(reading.name)
    reading.notes.append(taken_as_degrees(reading.name))
    return parse_crs("EPSG:4326")


def _projection_beside(reading: Reading, folder: Folder) -> pyproj.CRS | None:
    """From the .prj file of the same name, if there is one and it can be understood."""
    try:
        path = folder.file(Path(re.sub(r"\.(gz|bz2)$", "", reading.name)).with_suffix(".prj"))
        crs = parse_crs(first_bytes(path, 16384).decode("utf-8-sig", "replace")) if path.is_file() else None
    except (InputError, OSError):
        return None
    if crs:
        reading.files.append(path)
        reading.notes.append(Message("The projection, {crs}, was taken from the .prj file.", crs=crs.name))
    return crs

"""Radar composites in ODIM_H5, the HDF5 layout of the European weather services."""

import re
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np
import pyproj

from verifcore.base.limits import check_cells
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError, require
from verifcore.geography.grid import Grid
from verifcore.read.choices import Candidate, Chooser, NoRain, choose_rain, selected
from verifcore.read.dataset import StoredDataset, StoredVariable
from verifcore.read.grids import grid_on, no_projection, parse_crs
from verifcore.read.layer import Contents, Layer
from verifcore.read.native import LOCK
from verifcore.read.unpack import InputFile

_RAIN = {
    "ACRR": Candidate("ACRR", "accumulated precipitation", "mm", rank=2),
    "RATE": Candidate("RATE", "rain rate", "mm/h", rank=1),
}
_MAPS = ("COMP", "IMAGE")
Attributes = dict[str, Any]


def is_odim(dataset: StoredDataset) -> bool:
    return "ODIM_H5" in str(dataset.attrs.get("Conventions", ""))


def read_odim(dataset: StoredDataset, file: InputFile, spec: SourceSpec, choose: Chooser) -> Contents:
    name = file.name
    paths = [path for path in dataset.variables if re.fullmatch(r"dataset\d+/data\d+/data", path)]
    described = _described(file, paths)
    if kinds := {str(attrs.get("object")) for attrs in described.values()} - set(_MAPS):
        raise NoRain(
            "{name} holds a radar's own scans or profiles (ODIM {kinds}), not a map of rain. "
            "Give a composite of accumulations (ACRR) or rain rates (RATE).",
            name=name,
            kinds=sorted(kinds),
        )
    quantities = list(dict.fromkeys(str(attrs.get("quantity")) for attrs in described.values()))
    if choose is choose_rain and not _RAIN.keys() & quantities:
        raise NoRain(
            "{name} is a radar composite of {quantities}, with no accumulation (ACRR) or rain rate (RATE). "
            "Reflectivity is not turned into rain here: give the provider's rain product.",
            name=name,
            quantities=quantities,
        )
    chosen, notes = choose([_RAIN.get(each, Candidate(each)) for each in quantities], spec.variable, name)
    periods = {
        path: _period(attrs) for path, attrs in described.items() if attrs.get("quantity") == chosen.name
    }
    paths = list(periods)
    if len(set(periods.values())) < len(paths):
        paths = [paths[selected("dataset", [path.removesuffix("/data") for path in paths], spec, name)]]
    layers = []
    for path in paths:
        variable, attrs = dataset.variables[path], described[path]
        check_cells(int(np.prod(variable.shape, dtype=float)), name)
        values, geometry = partial(_values, variable, attrs), partial(_grid, variable, attrs, spec.crs)
        layers.append(Layer(chosen.name, values, geometry, chosen.units, *periods[path]))
    return Contents("ODIM HDF5", layers, notes, zone_stated=True)


def _described(file: InputFile, paths: list[str]) -> dict[str, Attributes]:
    """Each array's `what` and `where`. They may stand at any level above it, and the nearest counts."""
    h5py = require("h5py", "formats")
    with file.plain() as plain, LOCK, h5py.File(plain, "r") as root:
        return {
            path: {
                key: _plain(value)
                for depth in range(3)
                for kind in ("what", "where")
                if (group := "/".join([*path.split("/")[:depth], kind])) in root
                for key, value in root[group].attrs.items()
            }
            for path in paths
        }


def _plain(value: Any) -> Any:
    value = value.item() if isinstance(value, np.ndarray) and value.size == 1 else value
    return value.decode(errors="replace").strip("\0 ") if isinstance(value, bytes) else value


def _period(attrs: Attributes) -> tuple[datetime | None, datetime | None]:
    """The start and end of a rate are those of the radars' scans, so it is a moment at the nominal time."""
    start, end, nominal = (_time(attrs, prefix) for prefix in ("start", "end", ""))
    if attrs["quantity"] == "ACRR" and start and end and start < end:
        return start, end
    return None, nominal or end


def _time(attrs: Attributes, prefix: str) -> datetime | None:
    """To the nearest minute, since scans end some seconds off."""
    date, time = attrs.get(f"{prefix}date"), attrs.get(f"{prefix}time")
    if not (date and time):
        return None
    exact = datetime.strptime(f"{date}{time:0<6}", "%Y%m%d%H%M%S")
    return (exact + timedelta(seconds=30)).replace(second=0)


def _values(variable: StoredVariable, attrs: Attributes) -> np.ndarray:
    stored = variable.stored()
    values = stored.astype(float) * float(attrs.get("gain", 1)) + float(attrs.get("offset", 0))
    for code, meaning in (("undetect", 0.0), ("nodata", np.nan)):
        if code in attrs:
            values[stored == float(attrs[code])] = meaning
    return values


def _grid(variable: StoredVariable, attrs: Attributes, given_crs: str | None) -> Grid:
    """The first row is the northernmost."""
    name, (rows, columns) = variable.file_name, variable.shape
    if not (text := given_crs or attrs.get("projdef")):
        raise no_projection(name)
    crs = parse_crs(text)
    project = pyproj.Proj(crs)
    corners = {
        corner: project(float(attrs[f"{corner}_lon"]), float(attrs[f"{corner}_lat"]))
        for corner in ("UL", "UR", "LL", "LR")
        if f"{corner}_lon" in attrs and f"{corner}_lat" in attrs
    }
    left, right = ([x for corner, (x, _) in corners.items() if corner[1] == side] for side in "LR")
    top, bottom = ([y for corner, (_, y) in corners.items() if corner[0] == side] for side in "UL")
    x, y = _axis(left, right, columns, attrs.get("xscale")), _axis(top, bottom, rows, attrs.get("yscale"))
    if x is None or y is None:
        raise InputError(
            "The corners of the composite in {name} are missing, or do not form a rectangle in its projection. "
            "State the right projection, or convert the file to NetCDF with latitudes and longitudes.",
            name=name,
            setting="crs",
        )
    return grid_on(x, y, crs)


def _axis(firsts: list[float], lasts: list[float], count: int, scale: float | None) -> np.ndarray | None:
    """Cell centres between two sides, each of which is known from one corner or two."""
    if not (firsts and lasts):
        return None
    first, last = np.mean(firsts), np.mean(lasts)
    step = (last - first) / count
    if not max(np.ptp(firsts), np.ptp(lasts)) < 2 * abs(step):
        return None
    if scale and abs(abs(last - first) / float(scale) - (count - 1)) < 0.25:
        # Some writers give the corner cells' centres, not their edges.
        return np.linspace(first, last, count)
    return first + step * (np.arange(count) + 0.5)

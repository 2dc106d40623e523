"""WRF's own output, whose rain is the sum of several totals since the start of the run."""

from collections.abc import Mapping
from functools import partial
from math import prod
from typing import Any

import numpy as np

from verifcore.base.limits import check_cells, check_records
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.i18n import Message
from verifcore.read.cf import find_land
from verifcore.read.cf_space import at, find_space
from verifcore.read.choices import only_a_part
from verifcore.read.dataset import Index, StoredDataset, StoredVariable
from verifcore.read.grids import parse_crs
from verifcore.read.layer import Contents, Layer
from verifcore.read.wrf_time import output_times, reset_times

_TOTALS = ("RAINC", "RAINNC", "RAINSH")
_RECENT = ("PREC_ACC_C", "PREC_ACC_NC")
_PROJECTIONS = {
    1: "+proj=lcc +lat_1={TRUELAT1} +lat_2={TRUELAT2} +lat_0={TRUELAT1} +lon_0={STAND_LON}",
    2: "+proj=stere +lat_0={pole} +lat_ts={TRUELAT1} +lon_0={STAND_LON}",
    3: "+proj=merc +lat_ts={TRUELAT1} +lon_0={STAND_LON}",
}


def wrf_parts(dataset: StoredDataset, wanted: str | None) -> list[str]:
    """The variables to add up; none unless this is WRF output and its rain is wanted."""
    present = dataset.variables
    if not ({"Times", "XTIME"} & present.keys()):
        return []
    if wanted is None:
        return [name for name in _TOTALS if name in present] if "RAINNC" in present else []
    parts = [part.strip().upper() for part in wanted.split("+")]
    one_kind = set(parts) <= set(_TOTALS) or set(parts) <= set(_RECENT)
    return parts if one_kind and set(parts) <= present.keys() else []


def read_wrf(dataset: StoredDataset, parts: list[str], spec: SourceSpec, name: str) -> Contents:
    variables, attrs = dataset.variables, dataset.attrs
    first = variables[parts[0]]
    near, dims = dataset.near(first), first.dims[-2:]
    check_cells(prod(first.shape[-2:]), name)
    check_records(prod(first.shape[:-2]), name)
    space, land = find_space(first, near, spec.crs), find_land(near, dims)
    terms = [(variables[part], 1.0) for part in parts]
    bucket = float(attrs.get("BUCKET_MM", -1))
    for part in (part for part in parts if part in ("RAINC", "RAINNC")):
        if bucket > 0 and f"I_{part}" in variables:
            terms.append((variables[f"I_{part}"], bucket))
        elif bucket > 0 or ("BUCKET_MM" not in attrs and f"I_{part}" in variables):
            raise InputError(
                "{name} counts rain in buckets, but lacks their count or size. "
                "Save it with I_RAINC, I_RAINNC and the attribute BUCKET_MM.",
                name=name,
            )
    notes: list[Message] = []
    times = output_times(dataset, name, notes)
    run = times.run
    starts = [run] * len(times.ends) if parts[0] in _TOTALS else reset_times(times, attrs, name, notes)
    layers = []
    for position, (start, end) in enumerate(zip(starts, times.ends, strict=True)):
        index = {first.dims[0]: position} if len(first.dims) > 2 else {}
        geometry = partial(_with_projection, partial(space.geometry, index), _projection(attrs))
        values = partial(_sum, terms, index, space.dims)
        mask = partial(land, index) if land else None
        layers.append(Layer("+".join(parts), values, geometry, "mm", start, end, run, land=mask))
    if spec.variable is None and "RAINC" not in parts and attrs.get("CU_PHYSICS") != 0:
        notes.append(only_a_part("RAINNC"))
    return Contents("WRF", layers, tuple(notes))


def _sum(terms: list[tuple[StoredVariable, float]], index: Index, dims: tuple[str, ...]) -> np.ndarray:
    total = np.zeros([terms[0][0].sizes[dim] for dim in dims])
    for variable, weight in terms:
        total += at(variable, index, dims).astype(float) * weight
    return total


def _projection(attrs: Mapping[str, Any]) -> str | None:
    keys = ("TRUELAT1", "TRUELAT2", "STAND_LON")
    if attrs.get("MAP_PROJ") not in _PROJECTIONS or not set(keys) <= attrs.keys():
        return None
    values = {key: float(attrs[key]) for key in keys}
    pole = 90 if values["TRUELAT1"] >= 0 else -90
    return _PROJECTIONS[attrs["MAP_PROJ"]].format(pole=pole, **values) + " +R=6370000"


def _with_projection(geometry: partial[Any], projection: str | None) -> Grid:
    grid = geometry()
    return (
        Grid.curvilinear(grid.lon, grid.lat, parse_crs(projection)) if projection and not grid.axes else grid
    )

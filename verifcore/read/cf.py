"""Rain in a dataset that follows the CF conventions, closely or loosely."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import product
from math import prod

import numpy as np

from verifcore.base.limits import check_cells, check_records
from verifcore.base.units import suggested_hours
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import Message
from verifcore.read.cf_space import at, find_space
from verifcore.read.cf_time import Times, find_times
from verifcore.read.cf_traits import (
    attribute_traits,
    covers_last_step,
    declared_statistic,
    described_statistic,
    time_traits,
    with_implied,
)
from verifcore.read.choices import Candidate, Chooser, selected
from verifcore.read.dataset import Index, StoredDataset, StoredVariable
from verifcore.read.layer import Contents, Layer

_COORDINATE = r"(x|nav_|grid)?(lat|lon|long|latitude|longitude)(_[a-z0-9])?|.*_(bnds|bounds)|time_offset"
_LAND_NAMES = ("landmask", "land_mask", "lsm", "land", "fr_land", "sftlf")
_RELEASE = "expver"
"""ERA5's final and preliminary data lie along this dimension. Each time has values in only one of them."""


def read_cf(dataset: StoredDataset, spec: SourceSpec, choose: Chooser, name: str) -> Contents:
    candidate, notes = choose(_candidates(dataset, spec, name), spec.variable, name)
    variable = dataset.variables[candidate.name]
    near = dataset.near(variable)
    traits = attribute_traits(variable, dataset, near)
    near = with_implied(near, traits)
    space = find_space(variable, near, spec.crs)
    check_cells(prod(variable.sizes[dim] for dim in space.dims), name)
    times = find_times(variable, near, space.dims, dataset.attrs)
    notes += times.notes
    along = [dim for dim in variable.dims if dim in times.dims]
    check_records(prod(variable.sizes[dim] for dim in along), name)
    fixed = {
        dim: selected(dim, _labels(dim, size, near, name), spec, name)
        for dim, size in variable.sizes.items()
        if dim not in (*space.dims, *along)
        and size
        and (dim != _RELEASE or spec.selection(_RELEASE) is not None)
    }
    land, hours = find_land(near, space.dims), _suggested_hours(variable, candidate)
    accumulated = "GRIB_stepType" in variable.attrs or bool(
        re.search("accum|since|累[積计积]", candidate.text)
    )
    accumulated &= hours is None
    precision = float(variable.numbers("scale_factor").max(initial=variable.step))
    layers, undated = [], 0
    for position in product(*(range(variable.sizes[dim]) for dim in along)) if all(variable.shape) else ():
        index = {**fixed, **dict(zip(along, position, strict=True))}
        start, end, run = times.at(index)
        if times.dated and end is None:
            undated += 1
            continue
        layers.append(
            Layer(
                variable.name,
                partial(_values, variable, index, space.dims),
                partial(space.geometry, index),
                candidate.units,
                start,
                end,
                run,
                land=partial(land, index) if land else None,
                hours=hours,
                precision=precision,
            )
        )
    traits |= time_traits(layers)
    since_previous = covers_last_step(variable, has_run=bool(traits["run"]))
    layers = [
        replace(
            layer,
            traits=traits,
            since_previous=since_previous,
            maybe_total=accumulated and not since_previous,
        )
        for layer in layers
    ]
    if undated:
        notes += (Message("Records without a real date were left out: {count}.", count=undated),)
    if spec.run_total and not spec.run_start and _counts_from_the_run(layers, times):
        layers = [replace(layer, run=times.epoch) for layer in layers]
        notes += (Message("The run was taken to start at the time from which the file counts its times."),)
    return Contents(dataset.format, layers, notes, zone_stated=times.zone_stated)


def _values(variable: StoredVariable, index: Index, dims: tuple[str, ...]) -> np.ndarray:
    if _RELEASE in variable.dims and _RELEASE not in (*index, *dims):
        return np.atleast_1d(np.fmax.reduce(variable.read(index, (_RELEASE, *dims))))
    return np.atleast_1d(variable.read(index, dims))


def _candidates(dataset: StoredDataset, spec: SourceSpec, name: str) -> list[Candidate]:
    bounds = {variable.text("bounds") for variable in dataset.variables.values()}
    fields = [
        variable
        for variable in dataset.variables.values()
        if variable.is_numeric
        and variable.dims
        and variable.name not in (*variable.dims, *bounds)
        and not re.fullmatch(_COORDINATE, variable.name.lower())
        and not re.search(r" since |^degrees?_[ne]", variable.units.lower())
    ]
    if not fields:
        raise InputError("{name} holds no field of numbers. Check that it is the right file.", name=name)
    return [_candidate(variable, by_name=bool(spec.variable)) for variable in fields]


def _candidate(variable: StoredVariable, by_name: bool) -> Candidate:
    """The user who names a variable overrules its description, but not what it is declared to be."""
    standard = variable.text("standard_name")
    words = variable.text("long_name") or variable.text("description") or variable.text("LongName")
    if words and " " in standard and not declared_statistic(variable):
        standard = ""  # No CF name has spaces. CHIRPS calls its total “convective precipitation rate” here.
    described = None if by_name else described_statistic(variable.name, words)
    # IMERG keeps a dozen working fields beside the one that is its product.
    is_product = "DimensionNames" in variable.attrs and variable.name in ("precipitation", "precipitationCal")
    return Candidate(
        variable.path,
        f"{standard} {words}",
        variable.units or None,
        (variable.name, f"/{variable.path}"),
        rank=int(is_product),
        statistic=declared_statistic(variable) or described,
        only_described=not declared_statistic(variable),
    )


def _labels(dim: str, size: int, near: dict[str, StoredVariable], name: str) -> list[str]:
    check_records(size, name)
    if size > 1 and dim in near and near[dim].label_dims == (dim,):
        labels = near[dim].labels().tolist()
        if len(set(labels)) == size:
            return labels
    return [str(position) for position in range(size)]


def _suggested_hours(variable: StoredVariable, candidate: Candidate) -> float | None:
    if match := re.fullmatch(r"A?PCP_A?(\d{1,3})", variable.name):
        return float(match[1]) or None
    # A cell method's interval is that of the data that were summed, so it says little where times repeat.
    lone = sum(size > 1 for size in variable.shape) <= 2
    method = re.search(r"time: *sum *\(interval:([^)]*)", variable.text("cell_methods")) if lone else None
    return suggested_hours(candidate.text) or (suggested_hours(method[1]) if method else None)


def _counts_from_the_run(layers: list[Layer], times: Times) -> bool:
    """Whether the file's clock starts one step before its first record, where hour 0 would be."""
    ends = sorted({layer.end for layer in layers if layer.end and not layer.run})
    return len(ends) > 1 and ends[0] - (ends[1] - ends[0]) == times.epoch


def find_land(near: dict[str, StoredVariable], dims: tuple[str, ...]) -> Callable[[Index], np.ndarray] | None:
    for other in near.values():
        standard = other.text("standard_name") in ("land_binary_mask", "land_area_fraction")
        if (
            (standard or other.name.lower() in _LAND_NAMES)
            and other.is_numeric
            and set(dims) <= set(other.dims)
        ):
            return partial(_land, other, dims)
    return None


def _land(variable: StoredVariable, dims: tuple[str, ...], index: Index) -> np.ndarray:
    return at(variable, index, dims) >= (50 if variable.units in ("%", "percent") else 0.5)

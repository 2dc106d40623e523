"""Rain and domains that the user holds in Python. They go through the readers of NetCDF files and of tables."""

import hashlib
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
import xarray as xr

from verifcore.base.folder import Folder
from verifcore.case.in_memory import InMemory, empty_selection, in_memory
from verifcore.case.region import Region
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.geography.mesh import Mesh
from verifcore.i18n import Caution, _
from verifcore.read.cf import read_cf
from verifcore.read.files import read_dataset, read_with
from verifcore.read.from_xarray import as_dataset, lost_bounds, may_be_resampled, misread_units, rain_name
from verifcore.read.layer import Contents, Layer
from verifcore.read.mask import choose_mask, mask_of
from verifcore.read.meshes import mesh_at
from verifcore.read.text.from_pandas import read_frame


def read_memory(held: InMemory, spec: SourceSpec, folder: Folder) -> Contents:
    data, name = held.data, str(held)
    if not isinstance(data, xr.DataArray | xr.Dataset):
        return read_frame(held, spec, folder)
    if 0 in data.sizes.values():
        raise empty_selection(name)
    if units := misread_units(data):
        raise InputError(
            "xarray has misread the times of {name}, whose units are “{units}”. "
            "Give the file's name, or open it with decode_times=False.",
            name=name,
            units=units,
        )
    if isinstance(data, xr.DataArray):
        spec = replace(spec, variable=spec.variable or rain_name(data))
    try:
        contents = read_with(partial(read_dataset, as_dataset(data, name), name), spec, name)
    except InputError as error:
        if isinstance(data, xr.DataArray) and error.setting in (None, "crs"):
            error.add_note(
                _("(A DataArray has only its own coordinates. Passing its whole Dataset may help.)")
            )
        raise
    notes, resampled = contents.notes, may_be_resampled(data)
    if (lost := lost_bounds(data)) and not spec.record_hours:
        notes += (
            Caution(
                "The periods were stated in “{bounds}”, which is no longer with the data. "
                "Pass the whole Dataset, or state the hours of each record and what its time marks.",
                bounds=lost[0],
                setting="record_hours",
            ),
        )
    layers = [replace(layer, maybe_resampled=resampled) for layer in contents.layers]
    if "lat" in data.coords and data["lat"].attrs.get("points") == "mesh":
        layers = [replace(layer, geometry=partial(_as_mesh, layer, name)) for layer in layers]
    return replace(contents, layers=layers, notes=notes)


def _as_mesh(layer: Layer, name: str) -> Mesh:
    """`open_rain` marks the cells of a mesh, which would otherwise come back as gauges."""
    points = layer.geometry()
    return mesh_at(points.lon, points.lat, name)


def region_of(domain: Any) -> tuple[str, Region]:
    """A name and a region for a boolean DataArray or a shapely geometry. The region is known by its content."""
    if isinstance(domain, shapely.Geometry):
        outline = _outline(domain)
        return "polygon", Region(held=in_memory(hashlib.sha256(outline.wkb).hexdigest(), outline))
    name = "domain"
    if not isinstance(domain, xr.DataArray) or domain.squeeze().ndim != 2:
        raise InputError(
            "A mask must be a DataArray on a grid, with two dimensions and their coordinates. "
            "Reduce any others first, as in mask.all('time').",
            setting="domain",
        )
    # A mask made by comparing rain keeps the rain's attributes and times.
    plain = domain.squeeze().rename("mask")
    plain.attrs = {key: value for key, value in plain.attrs.items() if key == "grid_mapping"}
    mask, grid = mask_of(read_cf(as_dataset(plain, name), SourceSpec((), "mask"), choose_mask, name), name)
    digest = hashlib.sha256(b"".join(np.asarray(each).tobytes() for each in (mask, grid.lon, grid.lat)))
    return "mask", Region(held=in_memory(digest.hexdigest(), (mask, grid)))


def _outline(shape: shapely.Geometry) -> shapely.Geometry:
    parts = shapely.get_parts(shapely.get_parts(shapely.make_valid(shape)))
    outline = shapely.union_all([part for part in parts if part.area > 0])
    west, south, east, north = shapely.bounds(outline)
    if not (max(-south, north) <= 90 and max(-west, east) <= 360):
        raise InputError(
            "The domain is no polygon in longitude and latitude. Give an area, not a line or a point, "
            "and convert a projected one to degrees first.",
            setting="domain",
        )
    return outline

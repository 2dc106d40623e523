"""Telling a file's format from its content, and handing it to the right reader."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import replace
from datetime import datetime
from functools import partial

import numpy as np

from verifcore.base.period import to_utc
from verifcore.base.synthetic import SYNTHETIC
from verifcore.base.written_times import parse_zone
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.read.archives import is_packed
from verifcore.read.cf import read_cf
from verifcore.read.choices import Chooser, NoRain, choose_rain
from verifcore.read.dataset import StoredDataset
from verifcore.read.foreign import refuse_foreign
from verifcore.read.geotiff import is_tiff, read_geotiff
from verifcore.read.grads import read_grads
from verifcore.read.grads_descriptor import is_descriptor
from verifcore.read.grib import read_grib
from verifcore.read.grib_messages import is_grib
from verifcore.read.layer import Contents, Layer, without_codes
from verifcore.read.mpas import mpas_parts, read_mpas
from verifcore.read.native import empty_file
from verifcore.read.netcdf import is_netcdf, open_netcdf
from verifcore.read.odim import is_odim, read_odim
from verifcore.read.qpesums import is_qpesums, read_qpesums
from verifcore.read.unpack import InputFile, first_bytes
from verifcore.read.wrf import read_wrf, wrf_parts
from verifcore.read.zarr_store import is_zarr, open_zarr

Reader = Callable[[InputFile, SourceSpec, Chooser], Contents]


def read_file(file: InputFile, spec: SourceSpec) -> Contents:
    """The rain in a file of any format, with times in UTC."""
    reader = binary_reader(file)
    if reader is None:
        from verifcore.read.text.recognise import read_text  # Only text needs pandas, which is slow to load.

        with file.plain() as path:
            return read_text(path, file.name, spec, file.folder)
    return read_with(partial(reader, file), spec, file.name)


def read_with(reader: Callable[[SourceSpec, Chooser], Contents], spec: SourceSpec, name: str) -> Contents:
    """What a reader of arrays finds, with the user's sum of variables, time zone and missing values."""
    try:
        contents = reader(spec, choose_rain)
    except NoRain:
        if "+" not in (spec.variable or ""):
            raise
        parts = [part.strip() for part in str(spec.variable).split("+")]
        contents = _added([reader(replace(spec, variable=part), choose_rain) for part in parts], name)
    zone = None if contents.zone_stated else spec.time_zone
    return replace(contents, layers=[_with_settings(layer, spec, zone) for layer in contents.layers])


def binary_reader(file: InputFile) -> Reader | None:
    """None for a file that can only be text or a workbook."""
    with file.plain() as path:
        if is_zarr(path):
            return partial(_read_arrays, open_zarr)
        if not path.is_file():
            raise InputError(
                "{name} is a folder. Name the files in it, with a pattern such as *.nc.", name=file.name
            )
        if path != file.path and is_packed(path):
            raise InputError(
                "{name} is an archive inside another. Unpack the outer one first.", name=file.name
            )
        head = first_bytes(path, 16384)
    if not head:
        raise empty_file(file.name)
    if is_netcdf(head):
        return partial(_read_arrays, open_netcdf)
    readers = (
        (is_tiff, read_geotiff),
        (is_grib, read_grib),
        (is_qpesums, read_qpesums),
        (is_descriptor, read_grads),
    )
    reader = next((reader for recognises, reader in readers if recognises(head)), None)
    if reader is read_grads and file.member:
        raise InputError(
            "{name} is a GrADS descriptor, which cannot find its binary files inside an archive. Unpack it first.",
            name=file.name,
        )
    if reader is None:
        refuse_foreign(head, file.name)
    return reader


def _read_arrays(
    opener: Callable[[InputFile], AbstractContextManager[StoredDataset]],
    file: InputFile,
    spec: SourceSpec,
    choose: Chooser,
) -> Contents:
    with opener(file) as dataset:
        if is_odim(dataset):
            return read_odim(dataset, file, spec, choose)
        return read_dataset(dataset, file.name, spec, choose)


def read_dataset(dataset: StoredDataset, name: str, spec: SourceSpec, choose: Chooser) -> Contents:
    if choose is choose_rain and (parts := wrf_parts(dataset, spec.variable)):
        contents = read_wrf(dataset, parts, spec, name)
    elif choose is choose_rain and (parts := mpas_parts(dataset, spec.variable)):
        contents = read_mpas(dataset, parts, spec, name)
    else:
        contents = read_cf(dataset, spec, choose, name)
    if str(dataset.attrs.get("source", "")).lower().startswith("synthetic"):
        return replace(contents, notes=(*contents.notes, SYNTHETIC))
    return contents


def _added(parts: list[Contents], name: str) -> Contents:
    """The sum that a name such as cp+lsp asks for."""
    described = [
        [(layer.start, layer.end, layer.run, layer.units) for layer in part.layers] for part in parts
    ]
    if any(other != described[0] for other in described):
        raise InputError(
            "The variables to be added in {name} differ in their times or units. Choose a single one.",
            name=name,
            setting="variable",
        )
    layers = [
        replace(
            group[0],
            variable="+".join(layer.variable for layer in group),
            values=partial(_sum, group),
            precision=sum(layer.precision for layer in group),
        )
        for group in zip(*(part.layers for part in parts), strict=True)
    ]
    return replace(parts[0], layers=layers)


def _sum(layers: tuple[Layer, ...]) -> np.ndarray:
    parts = np.array([layer.values() for layer in layers], float)
    # A missing-value code in one part must survive the sum, to be recognised later.
    return np.where(parts.min(axis=0) <= -1, parts.min(axis=0), parts.sum(axis=0))


def _with_settings(layer: Layer, spec: SourceSpec, zone: str | None) -> Layer:
    start, end, run = (in_utc(time, zone) for time in (layer.start, layer.end, layer.run))
    values = partial(_without, layer, spec.missing) if spec.missing else layer.values
    return replace(layer, start=start, end=end, run=run, values=values)


def in_utc(time: datetime | None, zone: str | None) -> datetime | None:
    if time is None or not zone:
        return time
    return to_utc(time.replace(tzinfo=parse_zone(zone)))


def _without(layer: Layer, codes: tuple[float, ...]) -> np.ndarray:
    return without_codes(layer.values(), codes)

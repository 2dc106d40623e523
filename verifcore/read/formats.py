"""Recognising a file by its content, since many have no extension."""

from dataclasses import replace

from verifcore.case.source_spec import SourceSpec
from verifcore.read.cf import read_cf
from verifcore.read.choices import Chooser, choose_rain
from verifcore.read.layer import Contents
from verifcore.read.netcdf import is_netcdf, open_netcdf
from verifcore.read.text import read_text
from verifcore.read.unpack import InputFile, first_bytes
from verifcore.read.wrf import read_wrf, wrf_parts
from verifcore.synthetic import SYNTHETIC

_LONGEST_BULLETIN_HEADER = 256


def read_file(file: InputFile, spec: SourceSpec, choose: Chooser = choose_rain) -> Contents:
    with file.plain() as path:
        head = first_bytes(path)
        if is_netcdf(head):
            return _read_netcdf(file, spec, choose)
        if _is_grib(head):
            from verifcore.read.grib import read_grib

            return read_grib(file, spec, choose)
        # The text readers settle zones and time marks themselves.
        return replace(read_text(path, file.name, spec, file.folder), zone_stated=True)


def _is_grib(head: bytes) -> bool:
    start = head.find(b"GRIB", 0, _LONGEST_BULLETIN_HEADER)
    return start >= 0 and head[start + 7 : start + 8] in (b"\1", b"\2")


def _read_netcdf(file: InputFile, spec: SourceSpec, choose: Chooser) -> Contents:
    with open_netcdf(file) as dataset:
        parts = wrf_parts(dataset, spec.variable) if choose is choose_rain else []
        contents = (
            read_wrf(dataset, parts, spec, file.name) if parts else read_cf(dataset, spec, choose, file.name)
        )
        if str(dataset.attrs.get("source", "")).lower().startswith("synthetic"):
            return replace(contents, notes=(*contents.notes, SYNTHETIC))
        return contents

"""GrADS: a descriptor and the headerless binary files that it describes."""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyproj

from verifcore.base.limits import MAX_DESCRIPTOR_BYTES, check_cells, check_records
from verifcore.base.units import parse_units, suggested_hours
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.i18n import Caution, Message
from verifcore.read.choices import Candidate, Chooser, selected
from verifcore.read.grads_descriptor import Descriptor, Entry, Member, bad_line, parse_descriptor, unsupported
from verifcore.read.grads_files import bare_name, data_files
from verifcore.read.grids import grid_on, parse_crs, regular_grid
from verifcore.read.layer import Contents, Layer
from verifcore.read.unpack import InputFile, first_bytes

_HEADERS = {"fileheader": "", "theader": "headerbytes", "ttrailer": "trailerbytes"}
_STORAGE = {"-1,40,1": "u1", "-1,40,2": "u2", "-1,40,2,-1": "i2", "-1,40,4": "i4"}


@dataclass(frozen=True)
class _Plane:
    """How one horizontal field is stored."""

    shape: tuple[int, int]
    kind: str
    marker_bytes: int
    undefined: float

    @property
    def data_bytes(self) -> int:
        return self.shape[0] * self.shape[1] * np.dtype(self.kind).itemsize


def read_grads(file: InputFile, spec: SourceSpec, choose: Chooser) -> Contents:
    with file.plain() as path:
        text = first_bytes(path, MAX_DESCRIPTOR_BYTES).decode("utf-8-sig", errors="replace")
    name, descriptor = file.name, parse_descriptor(text, file.name)
    candidates = [Candidate(each.name, each.description, _units(each)) for each in descriptor.variables]
    chosen, notes = choose(candidates, spec.variable, name)
    position = candidates.index(chosen)
    with _entry_of(name, "pdef"):
        shape, geometry = _grid(descriptor, name)
    with _entry_of(name, "tdef"):
        times = descriptor.times()
    with _entry_of(name, "undef"):
        planes = [_plane(descriptor, each, shape, name) for each in descriptor.variables]
    with _entry_of(name, "header"):
        skipped = {key: descriptor.count(key) + descriptor.count(other) for key, other in _HEADERS.items()}
        around = descriptor.count("xyheader"), descriptor.count("xytrailer")
    strides = [plane.data_bytes + 2 * plane.marker_bytes + sum(around) for plane in planes]
    sizes = [stride * each.levels for stride, each in zip(strides, descriptor.variables, strict=True)]
    block = skipped["theader"] + sum(sizes) + skipped["ttrailer"]
    levels = descriptor.variables[position].levels
    level = selected("level", _numbered(levels, name), spec, name)
    if "zrev" in descriptor.options:
        level = levels - 1 - level
    with _entry_of(name, "edef"):
        members = descriptor.members()
    member = _chosen_member(members, spec, name)
    with _entry_of(name, "chsub" if "chsub" in descriptor.lines else "tdef"):
        files = data_files(file, descriptor, times, members[member])
    first = (
        skipped["fileheader"]
        + skipped["theader"]
        + sum(sizes[:position])
        + level * strides[position]
        + around[0]
    )
    traits = {
        "title": descriptor.title,
        "dset": bare_name(descriptor.data_name),
        "description": chosen.description,
        "undef": "".join(descriptor.lines.get("undef", [])[:1]),
    }
    hours = suggested_hours(chosen.description)
    total = hours is None and bool(re.search("accum|total", chosen.text))
    layer = partial(
        Layer,
        chosen.name,
        geometry=geometry,
        units=chosen.units,
        hours=hours,
        maybe_total=total,
        traits=traits,
    )
    layers: list[Layer] = []
    for data in files:
        with data.file.plain() as path:
            size = path.stat().st_size - skipped["fileheader"]
        count, before = (len(members), member * len(data.steps)) if data.has_all_members else (1, 0)
        notes += _size_notes(size, block, count * len(data.steps), data.file.name)
        steps = data.steps[: max(0, size // block - before)]
        check_records(len(layers) + len(steps), name)
        with _entry_of(name, "tdef"):
            for place, step in enumerate(steps, before):
                values = partial(_values, data.file, planes[position], first + place * block)
                layers.append(layer(values, end=times.at(step)))
    return Contents("GrADS", layers, notes, tuple(data.file.path for data in files))


def _chosen_member(members: list[Member], spec: SourceSpec, name: str) -> int:
    """By its name, or else by its number."""
    names, numbers = [member.name for member in members], _numbered(len(members), name)
    wanted = spec.selection("member")
    by_number = wanted in numbers and wanted not in names
    return selected("member", numbers if by_number else names, spec, name)


@contextmanager
def _entry_of(name: str, keyword: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError, pyproj.exceptions.ProjError) as error:
        raise bad_line(name, keyword) from error


def _numbered(count: int, name: str) -> list[str]:
    check_records(count, name)
    return [str(number + 1) for number in range(count)]


def _units(entry: Entry) -> str | None:
    """Descriptors have no place for units, so writers put them in the description, mostly in brackets."""
    bracketed = re.findall(r"[(\[]([^()\[\]]+)[)\]]", entry.description)
    ending = re.findall(r"(?<![a-z])(?:mm|kg)\b.*$", entry.description)
    known = next((text for text in (*reversed(bracketed), *ending) if parse_units(text)), None)
    return known or next((text for text in bracketed if len(text) <= 6 and not suggested_hours(text)), None)


def _plane(descriptor: Descriptor, entry: Entry, shape: tuple[int, int], name: str) -> _Plane:
    if entry.storage.startswith("-1") and entry.storage not in _STORAGE:
        raise unsupported(name, entry.storage)
    order = ">" if descriptor.options & {"big_endian", "byteswapped"} else "<"
    markers = 4 if "sequential" in descriptor.options else 0
    undefined = float(descriptor.lines.get("undef", ["nan"])[0].lower().replace("d", "e"))
    return _Plane(shape, order + _STORAGE.get(entry.storage, "f4"), markers, undefined)


def _grid(descriptor: Descriptor, name: str) -> tuple[tuple[int, int], Callable[[], Grid]]:
    step = -1 if "yrev" in descriptor.options else 1
    if "pdef" not in descriptor.lines:
        with _entry_of(name, "xdef"):
            lon = descriptor.axis("xdef")
        with _entry_of(name, "ydef"):
            lat = descriptor.axis("ydef")[::step]
        return (lat.size, lon.size), partial(regular_grid, lon, lat)
    words = descriptor.lines["pdef"]
    columns, rows = int(words[0]), int(words[1])
    if words[2].lower() not in ("lcc", "lccr"):
        raise unsupported(name, f"pdef {words[2]}")
    if min(rows, columns) < 1:
        raise bad_line(name, "pdef")
    check_cells(max(rows, 2) * max(columns, 2), name)
    lat_0, lon_0, i, j, south, north, meridian, dx, dy = map(float, words[3:12])
    crs = parse_crs(f"+proj=lcc +lat_1={south} +lat_2={north} +lat_0={south} +lon_0={meridian} +R=6371200")
    x, y = pyproj.Proj(crs)(lon_0, lat_0)
    axes = x + dx * (np.arange(columns) + 1 - i), (y + dy * (np.arange(rows) + 1 - j))[::step]
    return (rows, columns), partial(grid_on, *axes, crs)


def _size_notes(size: int, block: int, steps: int, name: str) -> tuple[Message, ...]:
    """A length that is no whole number of time steps betrays a wrong grid size or a wrong option."""
    if size <= 0 or size % block:
        raise InputError(
            "{name} has {size:,} bytes of data, but its descriptor implies {block:,} for each time. "
            "Check that the file is whole, and check xdef, ydef, vars and the option sequential.",
            name=name,
            size=max(size, 0),
            block=block,
        )
    if size == block * steps:
        return ()
    return (
        Caution(
            "{name} holds {found} times, and its descriptor lists {listed}. Check that they belong together.",
            name=name,
            found=size // block,
            listed=steps,
        ),
    )


def _values(file: InputFile, plane: _Plane, offset: int) -> np.ndarray:
    with file.plain() as path, path.open("rb") as data:
        data.seek(offset)
        marker = data.read(plane.marker_bytes)
        stored = np.frombuffer(data.read(plane.data_bytes), plane.kind).reshape(plane.shape)
    if marker and plane.data_bytes not in (int.from_bytes(marker, "big"), int.from_bytes(marker, "little")):
        raise InputError(
            "The Fortran records in {name} are not one field each, as its descriptor says. "
            "Check xdef, ydef and the option sequential.",
            name=file.name,
        )
    values = _defined(stored, plane.undefined)
    if stored.dtype.kind == "f" and _absurd(values) > 2 * _absurd(
        _defined(stored.byteswap(), plane.undefined)
    ):
        raise InputError(
            "The numbers in {name} make sense only in the other byte order. "
            "In the descriptor, change the option big_endian to little_endian or the reverse.",
            name=file.name,
        )
    return values


def _defined(stored: np.ndarray, undefined: float) -> np.ndarray:
    with np.errstate(invalid="ignore"):
        values = stored.astype(float)
        return np.where(np.abs(values - undefined) <= 1e-5 * abs(undefined), np.nan, values)


def _absurd(values: np.ndarray) -> int:
    """How many values are far too large or too small to be rain."""
    size = np.abs(values)
    return int(((size > 1e9) | ((size > 0) & (size < 1e-20))).sum())

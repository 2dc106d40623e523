"""The file of saved statistics. docs/seasons.md describes the format.

It is classic NetCDF, which unlike NetCDF-4 can neither point at other files nor unpack to more than its size,
and whose checksum can be tested before any library parses it.
"""

import hashlib
import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.files import write_bytes
from verifcore.base.limits import MAX_DOMAINS, MAX_THRESHOLDS, MAX_UNPACKED_BYTES
from verifcore.errors import InputError, newer_format
from verifcore.methods.family import EVENT_RULES, Option, Quantity
from verifcore.read.native import LOCK, cannot_open
from verifcore.results import case_ends, families_of, pool
from verifcore.results.domains import has_domains, join_domains, split_domains
from verifcore.results.layout import (
    ABOUT_CASES,
    COORDINATES,
    DOMAIN,
    axes_of,
    by_domain,
    labelled,
    stated_options,
    statistics_dataset,
    statistics_of,
)
from verifcore.results.stored_notes import check_notes
from verifcore.results.totals import PLACE, has_totals, place_layout, totals_of, without_stale_totals

FORMAT_KEY = "verifcore_statistics_version"
FORMAT_VERSION = 2
"""Version 2 may have further families, named in the attribute `methods`, and the dimension `domain`.
Without either, version 1 is still written."""
_CHECKSUM_KEY = "verifcore_checksum"
_BLANK = b"sha256:" + b"0" * 64
_CHECKSUM = re.compile(rb"sha256:[0-9a-f]{64}")
_VERSION = re.compile(FORMAT_KEY.encode() + rb"\0\0\0\x04\0\0\0\x01(....)", re.DOTALL)
"""An attribute's name, its type (integer), its length (1) and its value."""
_HEAD_BYTES = 8192

_TEXTS = ("title", "domain", "box", "event", "verifcore_version", "notes_json", "unreadable_json")
_TEXTS_FOR_RESUMING = ("settings_json", "paths_checksum")


def save_statistics(result: xr.Dataset, path: Path) -> None:
    """Write a result, atomically. `load_statistics` needs nothing else to score it again."""
    # Classic NetCDF has no empty dimension and no 64-bit integer. Doubles count exactly up to 2⁵³.
    stored = result.drop_dims([dim for dim, size in result.sizes.items() if not size])
    counts = [name for name, variable in stored.data_vars.items() if variable.dtype.kind == "i"]
    stored = _in_seconds(stored.assign({name: _storable(stored.variables[name]) for name in counts}))
    version = FORMAT_VERSION if result.attrs.get("methods") or has_domains(result) else 1
    stored.attrs = {FORMAT_KEY: version, _CHECKSUM_KEY: _BLANK.decode(), **result.attrs}
    stored.attrs["notes"] = "\n".join(result.attrs.get("notes", ()))
    write_bytes(path, sealed(bytes(stored.to_netcdf(engine="scipy", format="NETCDF3_64BIT"))))


def _storable(counts: xr.Variable) -> xr.Variable:
    """There are so many counts by place that each takes as few bytes as it can."""
    if PLACE not in counts.dims:
        return counts.astype(float)
    most = counts.values.max()
    return counts.astype(next(kind for kind in (np.int8, np.int16, np.int32) if most <= np.iinfo(kind).max))


def _in_seconds(result: xr.Dataset) -> xr.Dataset:
    seconds = (result.valid.values - np.datetime64(0, "s")) / np.timedelta64(1, "s")
    return result.assign_coords(
        valid=("case", seconds, result.valid.attrs | {"units": "seconds since 1970-01-01"})
    )


def pool_selection(result: xr.Dataset) -> xr.Dataset:
    """The scores of the cases, models, thresholds and so on that a user has left in a result."""
    try:
        result = without_stale_totals(result)
        if has_domains(result) and DOMAIN.name not in result.dims:
            result = join_domains(split_domains(result), result)
        axes = [axis.name for axis in axes_of(families_of(result)) if not axis.of_names]
        ordered = _in_seconds(result.sortby(["valid", "lead", "threshold", *axes]))
        # What it takes to resume describes the whole run, not a part of it.
        ordered.attrs = {key: value for key, value in result.attrs.items() if key not in _TEXTS_FOR_RESUMING}
        return pool(_statistics(ordered))
    except InputError:
        raise
    except (AttributeError, IndexError, KeyError, TypeError, ValueError) as error:
        raise InputError(
            "This Dataset is not a result that can be pooled. Keep all its variables and at least one case, "
            "and select with lists, as in result.isel(case=[0])."
        ) from error


def sealed(content: bytes) -> bytes:
    """With its checksum filled in: that of the whole file while the checksum is blank."""
    blank = _CHECKSUM.sub(_BLANK, content, count=1)
    return blank.replace(_BLANK, b"sha256:" + hashlib.sha256(blank).hexdigest().encode(), 1)


def holds_statistics(path: Path) -> bool:
    """Whether the file claims to, even if it is damaged."""
    try:
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
    except (OSError, ValueError):
        return False
    return head.startswith((b"CDF", b"\x89HDF")) and FORMAT_KEY.encode() in head


def load_statistics(path: str | Path) -> xr.Dataset:
    """Open the statistics that ``verify(..., save=path)`` saved, and pool them into a result.

    Parameters
    ----------
    path : str or path
        The NetCDF file. The files that it was made from are not needed.

    Returns
    -------
    xarray.Dataset
        The same as `verify` returned, but without intervals. ``verify(path, intervals=True)`` adds those.

    Raises
    ------
    InputError
        If the file holds no statistics, or is damaged.

    Examples
    --------
    >>> import verifcore
    >>> result = verifcore.verify("sample:thunderstorms", thresholds=[10], save="storms.nc")
    >>> verifcore.load_statistics("storms.nc").ets.equals(result.ets)
    True
    """
    path = Path(path).expanduser()
    try:
        size = _check_bytes(path)
        with LOCK, xr.open_dataset(path.resolve(), engine="netcdf4", decode_cf=False) as file:
            if file.nbytes > size:
                raise ValueError("the header promises more than the file holds")
            stored = xr.decode_cf(file.load(), decode_times=False, decode_timedelta=False)
        return pool(_statistics(stored))
    except InputError:
        raise
    except (PermissionError, FileNotFoundError) as error:
        raise cannot_open(path.name) from error
    except Exception as error:  # The file may come from anyone, and libraries raise all kinds.
        raise InputError(
            "{name} is not a file of saved statistics, or is damaged. Choose another name, or make it again.",
            name=path.name,
        ) from error


def _check_bytes(path: Path) -> int:
    if not holds_statistics(path) or path.stat().st_size > MAX_UNPACKED_BYTES:
        path.open("rb").close()  # Raises the true reason, if the file cannot be opened at all.
        raise ValueError("not statistics")
    content = path.read_bytes()
    stated = _VERSION.search(content, endpos=_HEAD_BYTES)
    version = int.from_bytes(stated[1]) if stated else 0
    if version > FORMAT_VERSION:
        raise newer_format(version, FORMAT_VERSION)
    if not (version and content.startswith(b"CDF\2") and _CHECKSUM.search(content)):
        raise ValueError("not as it was written")
    if sealed(content) != content:
        raise ValueError("wrong checksum")
    return len(content)


def _statistics(stored: xr.Dataset) -> xr.Dataset:
    """Only what the format defines, in the types that `verify` gives."""
    families = families_of(stored)
    axes = axes_of(families)
    sizes: dict[Any, int] = {axis.name: 0 for axis in axes} | dict(stored.sizes)
    if sizes["threshold"] > MAX_THRESHOLDS or any(sizes[axis.name] > axis.most for axis in axes):
        raise ValueError("too many thresholds or windows")

    def read(name: str, dims: tuple[str, ...], kind: Any) -> np.ndarray:
        if DOMAIN.name in sizes and ("case" in dims or name == "climatology"):
            dims = by_domain(families, Quantity(name, "", dims)).dims
        if not all(shape := [sizes[dim] for dim in dims]):
            return np.zeros(shape, kind)
        values = stored.variables[name].transpose(*dims).values
        return values.astype(str).astype(object) if kind is str else values.astype(kind)

    arrays = {each.name: read(each.name, each.dims, kind) for each, kind in COORDINATES}
    arrays |= {axis.name: read(axis.name, (axis.name,), str if axis.of_names else np.int64) for axis in axes}
    if DOMAIN.name in sizes:
        arrays[DOMAIN.name] = read(DOMAIN.name, DOMAIN.dims, str)
    arrays["case_evidence"] = np.full(sizes["case"], "{}", object)  # The first release kept none.
    arrays |= {each.name: read(each.name, each.dims, str) for each in ABOUT_CASES if each.name in stored}
    for each in statistics_of(families):
        values = read(f"case_{each.name}", ("case", *each.dims), float)
        least = -np.inf if each.signed else 0
        if each.summed and not (np.isfinite(values) & (values >= least) & (values <= 2**53)).all():
            raise ValueError("not counts or sums")
        arrays[f"case_{each.name}"] = values.astype(np.int64) if each.whole else values
    attrs: dict[str, Any] = {key: str(stored.attrs[key]) for key in _TEXTS}
    attrs |= {key: str(stored.attrs[key]) for key in ("methods", *_TEXTS_FOR_RESUMING) if key in stored.attrs}
    attrs |= {"synthetic": int(stored.attrs["synthetic"]), "hours": float(stored.attrs["hours"])}
    attrs |= {
        option.name: _stated(option, stored.attrs[option.name])
        for option in stated_options(families)
        if option.name in stored.attrs or option.default is not None
    }
    statistics = statistics_dataset(families, arrays, attrs)
    if has_totals(stored) and totals_of(families):
        layout = place_layout(families, gauges="place_id" in stored, domains=DOMAIN.name in sizes)
        statistics = statistics.assign(
            {each.name: labelled(each, read(each.name, each.dims, kind)) for each, kind in layout}
        )
        if any(statistics[each.name].values.min() < 0 for each, kind in layout if kind is np.int32):
            raise ValueError("not counts")
    _check_meaning(statistics, ["threshold", *(axis.name for axis in axes if not axis.of_names)])
    return statistics


def _stated(option: Option, value: Any) -> Any:
    try:
        return option.parse(option.name, value)
    except InputError:
        raise ValueError("not an option's value") from None


def _check_meaning(statistics: xr.Dataset, ascending: list[str]) -> None:
    attrs = statistics.attrs
    for notes in {attrs["notes_json"], attrs["unreadable_json"], *statistics.case_notes.values.flat}:
        check_notes(notes)
    tables = [attrs.get("settings_json", "{}"), *statistics.case_inputs.values]
    sound = (
        all(statistics.sizes[dim] for dim in ("case", "model", "threshold")),
        attrs["event"] in EVENT_RULES,
        all(isinstance(json.loads(table), dict) for table in tables),
        all(index.is_unique for index in statistics.indexes.values()),
        statistics.sizes.get(DOMAIN.name, 0) <= MAX_DOMAINS,
        (statistics.case_domain_points > 0).any(),
        all((np.diff(statistics[name].values) > 0).all() for name in ascending),
        statistics.sizes["case"] == 1 or all(case_ends(statistics)),
    )
    if not all(sound):
        raise ValueError("not what verifcore writes")

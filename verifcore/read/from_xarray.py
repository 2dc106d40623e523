"""An xarray object as the named arrays of a NetCDF file, so that the same readers serve both."""

import sys
from contextlib import suppress
from datetime import date, datetime
from math import prod
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from verifcore.base.recent import Recent
from verifcore.read.dataset import NEVER_WRITTEN, StoredDataset, StoredVariable
from verifcore.read.time_units import epoch_of, unit_seconds

_MOVED_TO_ENCODING = ("bounds", "coordinates", "grid_mapping")
_LARGEST_BLOCK = 256 * 1024**2
_SECOND = np.timedelta64(1, "s")


def rain_name(array: xr.DataArray) -> str:
    """The variable that a DataArray becomes. Arithmetic often leaves it without a name."""
    name = array.name
    is_usable = isinstance(name, str) and name and name not in (*array.coords, *array.dims)
    return str(name).replace("/", "_") if is_usable else "rain"


def as_dataset(data: xr.DataArray | xr.Dataset, name: str) -> StoredDataset:
    """Nothing is computed but the times, and nothing of `data` is changed."""
    if isinstance(data, xr.DataArray):
        arrays = {rain_name(data): data.variable, **data.coords.variables}
        attrs = {key: value for key, value in data.attrs.items() if key == "source"}
    else:
        arrays, attrs = dict(data.variables), dict(data.attrs)
    variables = {}
    for key, array in arrays.items():
        for label, stored in _as_stored(str(key), array).items():
            dims = tuple(map(str, stored.dims))
            step = float(np.max(array.encoding.get("scale_factor", 0)))
            variables[label] = StoredVariable(
                label, dims, stored.shape, stored.dtype, stored.attrs, _Fetch(stored), name, step=step
            )
    return StoredDataset("xarray", variables, attrs)


def may_be_resampled(data: xr.DataArray | xr.Dataset) -> bool:
    """`resample` gives its times a frequency. Those that come straight from a file have none."""
    return any(
        getattr(index, "freq", None) is not None and "units" not in data[name].encoding
        for name, index in data.indexes.items()
    )


def lost_bounds(data: xr.DataArray | xr.Dataset) -> list[str]:
    """The bounds that the times refer to, but that were left behind in their Dataset."""
    present = data.coords if isinstance(data, xr.DataArray) else data.variables
    times = [each for each in data.coords.values() if each.dtype.kind in "MmO"]
    named = [each.attrs.get("bounds") or each.encoding.get("bounds") for each in times]
    return [name for name in named if name and name not in present]


def misread_units(data: xr.DataArray | xr.Dataset) -> str | None:
    """Units of time from which xarray has counted wrongly, as it does for some ways of writing a zone."""
    times = data.coords.variables if isinstance(data, xr.DataArray) else data.variables
    for units in {str(each.encoding.get("units", "")) for each in times.values() if each.dtype.kind == "M"}:
        epoch, has_zone = _epoch(units)
        if has_zone and 1700 < epoch.year < 2200:
            with suppress(ValueError):
                counted = xr.decode_cf(xr.Dataset({"zero": ((), 0, {"units": units})})).zero.values
                if counted != np.datetime64(epoch):
                    return units
    return None


def _as_stored(name: str, array: xr.Variable) -> dict[str, xr.Variable]:
    """With what xarray has decoded put back as numbers and attributes."""
    attrs = {key: array.encoding[key] for key in _MOVED_TO_ENCODING if key in array.encoding} | array.attrs
    if isinstance(array.dtype, np.dtype) and array.dtype.kind in "fiubSU":
        stored = array.to_base_variable().copy(deep=False)
        stored.attrs = _with_missing_values(attrs, array)
        return {name: stored}
    if pd.api.types.is_numeric_dtype(array.dtype):
        numbers = pd.array(array.values.ravel(), "Float64").to_numpy(float, na_value=np.nan)
        return {name: xr.Variable(array.dims, numbers.reshape(array.shape), attrs)}
    # From an index with a zone, older versions of xarray give bare nanoseconds.
    zoned = isinstance(array, xr.IndexVariable) and getattr(array.to_index(), "tz", None)
    values = array.to_index().to_numpy(object) if zoned else np.asarray(array.values)
    if (edges := _edges(values)) is None:
        return {name: _counted(array.dims, values, attrs, array)}
    bounds = _counted((*array.dims, "bound"), edges, {}, array)
    if "units" not in bounds.attrs:  # Intervals of something other than time.
        return {name: xr.Variable(array.dims, values.astype(str), attrs)}
    end = bounds[..., 1]
    end.attrs = attrs | bounds.attrs | {"bounds": f"{name}_bounds"}
    return {name: end, f"{name}_bounds": bounds}


def _with_missing_values(attrs: dict[str, Any], array: xr.Variable) -> dict[str, Any]:
    encoding = array.encoding
    if not encoding.keys() & {"scale_factor", "add_offset"}:
        # After fillna(0), a zero is dry whatever the file once meant by it.
        codes = {key: encoding.get(key) for key in ("_FillValue", "missing_value")}
        return {key: code for key, code in codes.items() if np.any(code) and np.all(code == code)} | attrs
    # xarray unpacks the values, but leaves their limits packed, and takes cells that were never written for rain.
    scale, offset = encoding.get("scale_factor", 1), encoding.get("add_offset", 0)
    packed = np.dtype(encoding.get("dtype", np.int8))
    was_float = packed.kind == "f"
    unpacked = {}
    if "_FillValue" not in encoding and packed.itemsize > 1 and array.dtype.kind == "f":
        code = np.array([NEVER_WRITTEN.get(packed.str[1:], np.nan)], array.dtype)
        code *= scale
        code += offset
        unpacked["_FillValue"] = code
    for key, slack in (("valid_range", np.array([-0.5, 0.5])), ("valid_min", -0.5), ("valid_max", 0.5)):
        limit = np.asarray(attrs.get(key, ""))
        if limit.dtype.kind in "iu" or (limit.dtype.kind == "f" and was_float):
            if str(encoding.get("_Unsigned")).lower() == "true":
                limit = limit.astype(limit.dtype.str.replace("i", "u"))
            unpacked[key] = (limit + slack) * scale + offset
    return attrs | unpacked


def _edges(values: np.ndarray) -> np.ndarray | None:
    """The two ends of pandas' intervals or periods, along a new last axis."""
    if values.dtype != object or not values.size:
        return None
    if all(isinstance(each, pd.Interval) for each in values.flat):
        pairs = [(each.left, each.right) for each in values.flat]
    elif all(isinstance(each, pd.Period) for each in values.flat):
        pairs = [(each.start_time, (each + 1).start_time) for each in values.flat]
    else:
        return None
    return np.array(pairs, object).reshape(*values.shape, 2)


def _counted(dims: Any, values: np.ndarray, attrs: dict[str, Any], original: xr.Variable) -> xr.Variable:
    """Dates and durations as seconds. Other objects are left to be read as labels."""
    first = next((each for each in values.flat if not np.all(pd.isna(each))), None)
    flat, stated = values.ravel(), str(original.encoding.get("units", ""))
    if values.dtype.kind == "m" or hasattr(first, "total_seconds"):
        seconds, about = pd.to_timedelta(flat).to_numpy() / _SECOND, {"units": "seconds"}
    elif calendar := getattr(first, "calendar", None):
        import cftime

        about = {"units": "seconds since 1970-01-01", "calendar": calendar}
        seconds = np.asarray(cftime.date2num(flat, about["units"], calendar), float)
    elif values.dtype.kind == "M" or isinstance(first, date):
        epoch, has_zone = _epoch(stated)
        has_zone |= bool(getattr(first, "tzinfo", None) or getattr(original.dtype, "tz", None))
        times = pd.to_datetime(flat, utc=True).tz_localize(None).to_numpy().astype("datetime64[ms]")
        seconds = (times - np.datetime64(epoch, "ms")) / _SECOND
        about = {"units": f"seconds since {epoch.isoformat(' ')}{' UTC' if has_zone else ''}"}
        about["calendar"] = "proleptic_gregorian"
        # Fractions of a day, above all in float32, miss the minute that they stand for.
        if np.dtype(original.encoding.get("dtype", int)).kind == "f" and (unit_seconds(stated) or 0) >= 3600:
            seconds = 60 * np.round(seconds / 60)
    else:
        labels = [each.decode(errors="replace") if isinstance(each, bytes) else str(each) for each in flat]
        return xr.Variable(dims, np.array(labels, str).reshape(values.shape), attrs)
    return xr.Variable(dims, seconds.reshape(values.shape), attrs | about)


def _epoch(units: str) -> tuple[datetime, bool]:
    """The file's own, in UTC, since a run may start there; and whether the file stated its zone."""
    try:
        stamp = epoch_of(units)
        epoch = datetime.fromisoformat(stamp.in_calendar("proleptic_gregorian").isoformat())
    except ValueError:
        return datetime(1970, 1, 1), False
    return epoch, stamp.offset is not None


class _Fetch:
    """Reads a part of an array. Dask computes whole chunks, so the chunks of the last two parts are kept."""

    def __init__(self, array: xr.Variable) -> None:
        self._array = array
        self._blocks: Recent[np.ndarray] = Recent(2)

    def __call__(self, index: tuple[int | slice, ...]) -> np.ndarray:
        if self._array.chunks is None:
            return self._array[index].values
        spans = [_chunk_of(*pair) for pair in zip(index, self._array.chunks, strict=True)]
        if prod(stop - start for start, stop in spans) * self._array.dtype.itemsize > _LARGEST_BLOCK:
            return _computed(self._array[index])
        slices = tuple(slice(*span) for span in spans)
        block = self._blocks.get(tuple(spans), lambda: _computed(self._array[slices]))
        within = (
            at if isinstance(at, slice) else at - span[0] for at, span in zip(index, spans, strict=True)
        )
        return block[tuple(within)]


def _chunk_of(position: int | slice, sizes: tuple[int, ...]) -> tuple[int, int]:
    if isinstance(position, slice):
        return 0, sum(sizes)
    stops = np.cumsum(sizes)
    chunk = int(np.searchsorted(stops, position, "right"))
    return int(stops[chunk]) - sizes[chunk], int(stops[chunk])


def _computed(array: xr.Variable) -> np.ndarray:
    """A worker computes its own chunks: workers that all wait for the cluster would wait for ever."""
    options = {}
    if distributed := sys.modules.get("distributed"):
        with suppress(ValueError):
            distributed.get_worker()
            options["scheduler"] = "synchronous"
    return array.compute(**options).values

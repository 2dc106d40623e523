"""Named arrays with attributes, as NetCDF, HDF5 and Zarr all hold them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np

from verifcore.limits import check_cells

Index = Mapping[str, int]
"""A position along some dimensions. The others are read whole."""

_NEVER_WRITTEN = {"f4": 9.969209968386869e36, "f8": 9.969209968386869e36, "i2": -32767, "i4": -2147483647}


@dataclass(frozen=True, eq=False)
class Variable:
    path: str
    dims: tuple[str, ...]
    shape: tuple[int, ...]
    dtype: np.dtype
    attrs: Mapping[str, Any]
    fetch: Callable[[tuple[int | slice, ...]], Any]
    file_name: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]

    @property
    def group(self) -> str:
        return self.path.rpartition("/")[0]

    @property
    def sizes(self) -> dict[str, int]:
        return dict(zip(self.dims, self.shape, strict=True))

    @property
    def is_numeric(self) -> bool:
        return self.dtype.kind in "fiub"

    @property
    def label_dims(self) -> tuple[str, ...]:
        """The dimensions, without the one along which characters make up a string."""
        return self.dims[:-1] if self.dtype == "S1" else self.dims

    @property
    def units(self) -> str:
        return self.text("units") or self.text("Units") or self.text("unit")

    def text(self, attribute: str) -> str:
        value = self.attrs.get(attribute, "")
        return (value.decode(errors="replace") if isinstance(value, bytes) else str(value)).strip()

    def numbers(self, attribute: str) -> np.ndarray:
        try:
            return np.asarray(self.attrs.get(attribute, ()), float).ravel()
        except (TypeError, ValueError):
            return np.empty(0)

    def stored(self, index: Index | None = None) -> np.ndarray:
        index = index or {}
        cells = prod(size for dim, size in zip(self.dims, self.shape, strict=True) if dim not in index)
        check_cells(cells * max(1, self.dtype.itemsize // 8), self.file_name)
        return np.asarray(self.fetch(tuple(index.get(dim, slice(None)) for dim in self.dims)))

    def read(self, index: Index | None = None, order: tuple[str, ...] | None = None) -> np.ndarray:
        """Unpacked floats, NaN where missing, with the remaining dimensions in `order`."""
        stored = self.stored(index)
        missing = self._filled(stored)
        if self.text("_Unsigned").lower() == "true" and stored.dtype.kind == "i":
            stored = stored.view(stored.dtype.str.replace("i", "u"))
        packed = "scale_factor" in self.attrs or "add_offset" in self.attrs
        with np.errstate(invalid="ignore"):
            values = stored.astype(np.float32 if stored.dtype == np.float32 and not packed else float)
        if packed:
            values *= self._decimal("scale_factor", 1)
            values += self._decimal("add_offset", 0)
        values[missing | self._out_of_range(stored, values)] = np.nan
        if order is None:
            return values
        remaining = [dim for dim in self.dims if dim not in (index or {})]
        return values.transpose([remaining.index(dim) for dim in order])

    def labels(self) -> np.ndarray:
        """The values as strings, shaped by `label_dims`."""
        stored = self.stored()
        if self.dtype == "S1" and stored.ndim:
            stored = np.ascontiguousarray(stored).view(f"S{stored.shape[-1]}")[..., 0]
        return np.array([_label(item) for item in stored.ravel()], str).reshape(stored.shape)

    def _decimal(self, attribute: str, default: float) -> float:
        # A float32 factor of 0.1 means one tenth, and not 0.10000000149.
        return float(str(np.ravel(self.attrs.get(attribute, default))[0]))

    def _filled(self, stored: np.ndarray) -> np.ndarray:
        names = ("_FillValue", "missing_value", "CodeMissingValue", "FillValue", "nodata")
        codes = np.concatenate([self.numbers(name) for name in names])
        if "_FillValue" not in self.attrs:
            codes = np.append(codes, _NEVER_WRITTEN.get(stored.dtype.str[1:], np.nan))
        if stored.dtype.kind == "f":
            with np.errstate(over="ignore"):
                codes = np.append(codes, codes.astype(np.float32)).astype(stored.dtype)
        return np.isin(stored, codes)

    def _out_of_range(self, stored: np.ndarray, values: np.ndarray) -> np.ndarray:
        outside = np.zeros(stored.shape, bool)
        for name, position, beyond in (
            ("valid_range", 0, np.less),
            ("valid_range", 1, np.greater),
            ("valid_min", 0, np.less),
            ("valid_max", 0, np.greater),
        ):
            if (limits := self.numbers(name)).size > position:
                # The rule is packed units, but a float limit on packed integers can only mean unpacked ones.
                unpacked = stored.dtype.kind != "f" and np.asarray(self.attrs[name]).dtype.kind == "f"
                limit = limits[position]
                if stored.dtype.kind == "u" and self.dtype.kind == "i" and not unpacked:
                    limit %= 256**stored.itemsize
                outside |= beyond(values if unpacked else stored, limit)
        return outside


@dataclass(frozen=True)
class Dataset:
    format: str
    variables: dict[str, Variable]
    attrs: Mapping[str, Any]

    def near(self, variable: Variable) -> dict[str, Variable]:
        """The variables by short name. Those in the same group, then those that it lists, come first."""
        listed = variable.text("coordinates").split()
        found: dict[str, Variable] = {}
        for other in sorted(
            self.variables.values(),
            key=lambda other: (other.group != variable.group, other.name not in listed),
        ):
            if other is not variable:
                found.setdefault(other.name, other)
        return found


def _label(item: Any) -> str:
    if isinstance(item, bytes):
        return item.decode(errors="replace").strip()
    return np.format_float_positional(item, trim="-") if isinstance(item, np.floating) else str(item).strip()

"""Opening NetCDF and HDF5 files."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from verifcore.base.limits import check_unpacked
from verifcore.errors import InputError, require
from verifcore.read.classic_header import promised_size
from verifcore.read.dataset import StoredDataset, StoredVariable
from verifcore.read.native import LOCK, damaged, reading
from verifcore.read.read_ahead import Layout, ReadAhead, stamp_of
from verifcore.read.unpack import InputFile, first_bytes

_HDF5 = b"\x89HDF\r\n\x1a\n"


def is_netcdf(head: bytes) -> bool:
    return head[:4] in (b"CDF\1", b"CDF\2", b"CDF\5") or any(
        head[offset : offset + 8] == _HDF5 for offset in (0, 512, 1024, 2048)
    )


def points_elsewhere(name: str) -> InputError:
    return InputError(
        "{name} takes its data from other files, which is not allowed here. Save it as one plain file.",
        name=name,
    )


@contextmanager
def open_netcdf(file: InputFile) -> Iterator[StoredDataset]:
    """The variables stay readable after the block: they then open the file whenever they read, so it is never left locked."""
    with file.plain() as path:
        if first_bytes(path, 3) == b"CDF":
            # The library would read the absent part of a classic file as zeros, that is, as dry.
            if promised_size(path) > path.stat().st_size:
                raise damaged(file.name)
        elif file.folder.boundary:
            _check_self_contained(path, file.name)
    handle = _Handle(file)
    with handle.opened() as root:
        variables = {variable.path: variable for variable in _variables(root, handle)}
        yield StoredDataset("NetCDF", variables, _attributes(root))


class _Handle:
    def __init__(self, file: InputFile) -> None:
        self.file = file
        self._root: Any = None

    @contextmanager
    def opened(self) -> Iterator[Any]:
        import netCDF4

        with reading(self.file.name), LOCK:
            if self._root is not None:
                yield self._root
                return
        with self.file.plain() as path, LOCK:
            try:
                with warnings.catch_warnings(action="ignore"):
                    self._root = netCDF4.Dataset(path)
            except (PermissionError, FileNotFoundError):
                raise
            except Exception:
                _explain_refusal(path, self.file.name)
                raise
            try:
                yield self._root
            finally:
                root, self._root = self._root, None
                root.close()

    @contextmanager
    def array(self, path: str) -> Iterator[Any]:
        with self.opened() as root:
            variable = root[path]
            variable.set_auto_maskandscale(False)
            variable.set_auto_chartostring(False)
            if isinstance(chunks := variable.chunking(), list):
                check_unpacked(prod(chunks) * np.dtype(variable.dtype).itemsize, self.file.name)
                variable.set_var_chunk_cache(size=0)  # Each chunk is asked for once.
            try:
                yield variable
            except RuntimeError as error:
                if "undefined filter" not in str(error):
                    raise
                raise InputError(
                    "{name} is compressed in a way that this installation of netCDF cannot unpack. "
                    "Save it with the usual compression, zlib.",
                    name=self.file.name,
                ) from error


def _explain_refusal(path: Path, name: str) -> None:
    """Raise the reason why the netCDF library does not open a file, if that is anything but damage."""
    try:
        import h5py

        with h5py.File(path, "r", locking=False) as root:
            root.visititems(lambda *item: None)
    except Exception:
        return
    raise InputError(
        "{name} is HDF5 that the netCDF library cannot open. If a program is still writing it, let that finish. "
        "Otherwise save the rain as NetCDF.",
        name=name,
    )


def _variables(group: Any, handle: _Handle) -> Iterator[StoredVariable]:
    stamp = partial(stamp_of, handle.file.path)
    for name, variable in group.variables.items():
        path, attrs = f"{group.path}/{name}".lstrip("/"), _attributes(variable)
        dims = tuple(variable.dimensions)
        stated = tuple(re.findall(r"\w+", str(attrs.get("DimensionNames", ""))))
        if len(stated) == len(dims) and any(dim.startswith("phony_dim") for dim in dims):
            dims = stated
        chunks = variable.chunking()
        chunks = chunks if isinstance(chunks, list) else [1] * len(dims)
        layout = Layout(variable.shape, tuple(chunks), np.dtype(variable.dtype))
        fetch = ReadAhead(partial(handle.array, path), layout, stamp)
        if dims == (name,):
            fetch.keep_axis()
        yield StoredVariable(path, dims, layout.shape, layout.dtype, attrs, fetch, handle.file.name, stamp)
    for child in group.groups.values():
        yield from _variables(child, handle)


def _attributes(item: Any) -> dict[str, Any]:
    found = {}
    for name in item.ncattrs():
        try:
            found[name] = item.getncattr(name)
        except (KeyError, AttributeError):
            continue  # HDF5 has types that NetCDF lacks, and no convention uses them.
    return found


def _check_self_contained(path: Path, name: str) -> None:
    h5py = require("h5py", "formats")
    with LOCK, h5py.File(path, "r") as root:
        links: list[tuple[bytes, int]] = []
        root.id.links.visit(lambda link, about: links.append((link, about.type)), info=True)
        if any(kind not in (h5py.h5l.TYPE_HARD, h5py.h5l.TYPE_SOFT) for _, kind in links):
            raise points_elsewhere(name)
        groups = [root.id]
        for link, _ in links:
            item = h5py.h5o.open(root.id, link)
            if isinstance(item, h5py.h5d.DatasetID):
                storage = item.get_create_plist()
                if storage.get_layout() == h5py.h5d.VIRTUAL or storage.get_external_count():
                    raise points_elsewhere(name)
            elif isinstance(item, h5py.h5g.GroupID):
                # The netCDF library follows a group that contains itself until the process dies.
                if item in groups:
                    raise damaged(name)
                groups.append(item)

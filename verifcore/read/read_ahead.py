"""Reading neighbouring records of an array together, so that a chunk is unpacked once and no file stays open."""

import io
import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Callable, Hashable, Iterator
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass
from itertools import count, product
from math import prod
from pathlib import Path
from typing import Any

import numpy as np

from verifcore.base.limits import MAX_UNPACKED_BYTES, SPARE_DISK_BYTES

Key = tuple[int | slice, ...]

MEMORY_BYTES = 4 * 1024**2
"""The most that is read at once. A larger batch goes piece by piece into a temporary file."""
MOST_IN_MEMORY = 8
MOST_ON_DISK = 32
_DISK_BYTES = MAX_UNPACKED_BYTES // 4
_AXIS_BYTES = 64 * 1024

_lock = threading.Lock()
_clock = count()
_readers: weakref.WeakSet["ReadAhead"] = weakref.WeakSet()
_axes: weakref.WeakValueDictionary[tuple[np.dtype, bytes], np.ndarray] = weakref.WeakValueDictionary()
"""The thousands of files of an archive share one copy of their latitudes."""


def stamp_of(path: Path) -> Hashable:
    """Changes whenever the file is written or replaced."""
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


@dataclass(frozen=True)
class Layout:
    shape: tuple[int, ...]
    chunks: tuple[int, ...]
    dtype: np.dtype


class _Batch:
    """The records that differ from `key` only along `axis`, where they lie in `steps`."""

    def __init__(self, key: Key, axis: int, steps: range, layout: Layout) -> None:
        self._key, self._axis, self._steps, self._layout = key, axis, steps, layout
        self._free = [position for position, part in enumerate(key) if isinstance(part, slice)]
        self._shape = [layout.shape[position] for position in self._free]
        self.size = len(steps) * prod(self._shape) * layout.dtype.itemsize
        self.on_disk = self.size > MEMORY_BYTES
        self.used = next(_clock)
        self._pieces: list[tuple[tuple[slice, ...], int]] = []
        self.filled = False

    def holds(self, key: Key) -> bool:
        return key[self._axis] in self._steps and all(
            part == own or axis == self._axis
            for axis, (part, own) in enumerate(zip(key, self._key, strict=True))
        )

    def fill(self, array: Any) -> None:
        if (array.shape, array.dtype) != (self._layout.shape, self._layout.dtype):
            return  # The file was rewritten.
        store = tempfile.TemporaryFile() if self.on_disk else io.BytesIO()  # noqa: SIM115
        weakref.finalize(self, _discard, store)
        for piece in self._split():
            parts = dict(zip(self._free, piece, strict=True))
            parts[self._axis] = slice(self._steps.start, self._steps.stop)
            values = array[tuple(parts.get(axis, part) for axis, part in enumerate(self._key))]
            by_record = np.moveaxis(values, sorted(parts).index(self._axis), 0)
            self._pieces.append((piece, store.tell()))
            store.write(np.ascontiguousarray(by_record, self._layout.dtype).data)
        store.flush()
        self._store, self.filled = store, True

    def record(self, key: Key) -> np.ndarray:
        values = np.empty(self._shape, self._layout.dtype)
        for piece, offset in self._pieces:
            part = values[piece]
            self._store.seek(offset + self._steps.index(key[self._axis]) * part.nbytes)  # type: ignore[arg-type]
            part[...] = np.frombuffer(self._store.read(part.nbytes), part.dtype).reshape(part.shape)
        return values

    def _split(self) -> Iterator[tuple[slice, ...]]:
        """Parts of a record that are made of whole chunks."""
        sides = [min(self._layout.chunks[axis], self._layout.shape[axis]) for axis in self._free]
        room = MEMORY_BYTES // (len(self._steps) * self._layout.dtype.itemsize)
        for axis in reversed(range(len(sides))):
            sides[axis] = min(self._shape[axis], sides[axis] * max(1, room // prod(sides)))
        cuts = (
            [slice(start, start + side) for start in range(0, size, side)]
            for size, side in zip(self._shape, sides, strict=True)
        )
        return product(*cuts)


class _Whole:
    """An array so small that all its records are kept, in whatever order they are asked for."""

    on_disk = False

    def __init__(self, layout: Layout) -> None:
        self._layout, self.size = layout, prod(layout.shape) * layout.dtype.itemsize
        self.used, self.filled = next(_clock), False

    def holds(self, key: Key) -> bool:
        return True

    def fill(self, array: Any) -> None:
        if (array.shape, array.dtype) == (self._layout.shape, self._layout.dtype):
            self._values, self.filled = np.asarray(array[...], self._layout.dtype), True

    def record(self, key: Key) -> np.ndarray:
        return np.array(self._values[key])


class ReadAhead:
    """Gives parts of one array. What it keeps goes when it does, or when `stamp` changes."""

    def __init__(
        self, opened: Callable[[], AbstractContextManager[Any]], layout: Layout, stamp: Callable[[], Hashable]
    ) -> None:
        self._opened, self._layout, self._stamp = opened, layout, stamp
        self._last_key: Key | None = None
        self._last_stamp: Hashable = None
        self._axis: tuple[np.ndarray, Hashable] | None = None
        self.batches: list[_Batch | _Whole] = []

    def keep_axis(self) -> None:
        """Call this while the file is open anyway. Opening it again costs ten times the reading of an axis."""
        shape, dtype = self._layout.shape, self._layout.dtype
        if dtype.kind not in "fiu" or prod(shape) * dtype.itemsize > _AXIS_BYTES:
            return
        with suppress(Exception), self._opened() as array:  # A fault is reported if the axis is ever wanted.
            stamp, values = self._stamp(), np.asarray(array[...])
            key = values.dtype, values.tobytes()
            self._axis = _axes.setdefault(key, np.frombuffer(key[1], values.dtype)), stamp

    def __call__(self, key: Key) -> Any:
        if self._axis and self._axis[1] == self._stamp():
            return np.array(self._axis[0][key])
        batch = self._batch(key)
        if batch and batch.filled:
            with _lock:
                batch.used = next(_clock)
                return batch.record(key)
        with self._opened() as array:
            return array[key or ...]

    def _batch(self, key: Key) -> _Batch | _Whole | None:
        axis, self._last_key = self._moving_axis(key), key
        # A forked process would share its place in the temporary files with its parent.
        if (stamp := (self._stamp(), os.getpid())) != self._last_stamp:
            self.batches, self._last_stamp = [], stamp
        if found := next((batch for batch in self.batches if batch.holds(key)), None):
            return found
        if axis is None or len(steps := self._steps(key, axis)) < 2:
            return None
        batch: _Batch | _Whole = _Whole(self._layout)
        if batch.size > MEMORY_BYTES:
            batch = _Batch(key, axis, steps, self._layout)
        # A broken neighbour or a full disk must not cost this record, which is then read alone.
        with self._opened() as array, suppress(Exception):
            batch.fill(array)
        with _lock:
            self.batches = [batch, *(other for other in self.batches if other.on_disk)]
            _readers.add(self)
            _make_room()
        return batch

    def _moving_axis(self, key: Key) -> int | None:
        """The axis along which the next records are likely to be asked for."""
        if self._layout.dtype.kind not in "fiu" or not any(isinstance(part, slice) for part in key):
            return None
        axes = [
            axis for axis, part in enumerate(key) if isinstance(part, int) and self._layout.shape[axis] > 1
        ]
        if len(axes) > 1:
            axes = [axis for axis in axes if self._last_key and key[axis] != self._last_key[axis]]
        return axes[-1] if axes else None

    def _steps(self, key: Key, axis: int) -> range:
        """Whole chunks around the record, or an even share of one that is too long to keep."""
        shape, chunk = self._layout.shape, min(self._layout.chunks[axis], self._layout.shape[axis])
        cells = prod(size for size, part in zip(shape, key, strict=True) if isinstance(part, slice))
        record = max(1, cells * self._layout.dtype.itemsize)
        position, length = key[axis], MEMORY_BYTES // record // chunk * chunk
        assert isinstance(position, int)
        if length:
            start = position - position % length
            return range(start, min(start + length, shape[axis]))
        length = max(1, min(chunk, max(MEMORY_BYTES, _disk_room()) // record))
        start = position - position % chunk % length
        return range(start, min(start + length, position - position % chunk + chunk, shape[axis]))


def _disk_room() -> int:
    try:
        return min(_DISK_BYTES, shutil.disk_usage(tempfile.gettempdir()).free - SPARE_DISK_BYTES)
    except OSError:
        return 0


def _discard(store: Any) -> None:
    with suppress(OSError):  # Closing tries once more to write what a full disk refused.
        store.close()


def _make_room() -> None:
    """Keep the batches used last, of all arrays together."""
    held = sorted((batch for reader in _readers for batch in reader.batches), key=lambda batch: -batch.used)
    kept, size = set([each for each in held if not each.on_disk][:MOST_IN_MEMORY]), 0
    for batch in [each for each in held if each.on_disk][:MOST_ON_DISK]:
        size += batch.size
        if size <= MAX_UNPACKED_BYTES:
            kept.add(batch)
    for reader in list(_readers):
        reader.batches = [batch for batch in reader.batches if batch in kept]
        if not reader.batches:
            _readers.discard(reader)

"""Small caches that threads may share. Together they can be held to a number of bytes."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from itertools import count
from threading import Lock, RLock
from typing import Any, Generic, TypeVar
from weakref import WeakSet, WeakValueDictionary

import numpy as np

Value = TypeVar("Value")
_HOLDERS_OF_ARRAYS = ("verifcore.", "scipy.sparse.")

_lock = RLock()
_clock = count()
_caches: WeakSet["Recent[Any]"] = WeakSet()
_most_bytes: int | None = None
_room = 0
"""Bytes that can surely be added before the caches have to be counted again."""


@dataclass
class _Entry(Generic[Value]):
    value: Value
    arrays: dict[int, int]
    """Bytes by the identity of each array, so that one shared by several entries counts once."""
    used: int


class Recent(Generic[Value]):
    """Keeps the `size` values used last. Callers wait for a value being made, but never for another key's."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._entries: OrderedDict[Hashable, _Entry[Value]] = OrderedDict()
        self._making: WeakValueDictionary[Hashable, Lock] = WeakValueDictionary()
        with _lock:
            _caches.add(self)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with _lock:
            making = self._making.setdefault(key, Lock())
        with making:
            with _lock:
                if entry := self._entries.get(key):
                    entry.used = next(_clock)
                    self._entries.move_to_end(key)
                    return entry.value
            value = make()
            arrays = _arrays_in(key, value) if _most_bytes else {}
            with _lock:
                self._entries[key] = _Entry(value, arrays, next(_clock))
                if len(self._entries) > self._size:
                    self._entries.popitem(last=False)
                _make_room(sum(arrays.values()))
            return value


def limit_caches(most_bytes: int | None) -> None:
    """From now on, drop what was used longest ago, in any cache, once the arrays of all pass this size."""
    global _most_bytes, _room
    _most_bytes, _room = most_bytes, 0


def _make_room(added: int) -> None:
    global _room
    _room -= added
    if not _most_bytes or _room >= 0:
        return
    held = [(entry, cache, key) for cache in _caches for key, entry in cache._entries.items() if entry.arrays]
    seen: set[int] = set()
    total = 0
    for rank, (entry, cache, key) in enumerate(sorted(held, key=lambda each: -each[0].used)):
        total += sum(size for array, size in entry.arrays.items() if array not in seen)
        seen.update(entry.arrays)
        if rank and total > _most_bytes:
            del cache._entries[key]
        else:
            _room = _most_bytes - total


def _arrays_in(*values: Any) -> dict[int, int]:
    arrays: dict[int, int] = {}
    pending, seen = list(values), set()
    for item in pending:
        if id(item) in seen:
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray) and isinstance(item.base, np.ndarray):
            pending.append(item.base)
        elif isinstance(size := getattr(item, "nbytes", None), int):
            arrays[id(item)] = size
        elif isinstance(item, Mapping):
            pending += item.values()
        elif isinstance(item, list | tuple):
            pending += item
        elif type(item).__module__.startswith(_HOLDERS_OF_ARRAYS):
            pending += list(getattr(item, "__dict__", {}).values())
    return arrays

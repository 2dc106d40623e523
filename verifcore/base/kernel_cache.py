"""Keeping kernels' machine code on disk. Numba has no public way to survive a full disk or a damaged file."""

import os
from collections.abc import Callable
from contextlib import suppress
from pickle import UnpicklingError
from typing import Any

from verifcore.base.internals import internal

_CACHE = "numba.core.caching:FunctionCache"
FunctionCache: Any = internal(_CACHE)
internal(f"{_CACHE}.__init__", takes=("self", "py_func"), uses=("_cache_file", "IndexDataCacheFile"))
internal(f"{_CACHE}.load_overload", takes=("self", "sig", "target_context"))
internal(f"{_CACHE}.save_overload", takes=("self", "sig", "data"))
internal("numba.core.caching:IndexDataCacheFile.__init__", uses=("_index_path",))
internal("numba.core.dispatcher:Dispatcher.compile", uses=("_cache", "load_overload", "save_overload"))


class _OptionalCache(FunctionCache):
    """Numba's cache of machine code, but a full disk or a damaged file only costs the time to compile."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except (OSError, EOFError, UnpicklingError):
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except OSError:
            # The index is written first, and could now point at the code of an earlier version.
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            os.unlink(self._cache_file._index_path)


def keep_on_disk(compiled: Any, function: Callable[..., Any]) -> None:
    with suppress(RuntimeError):  # No folder is writable, so there is nowhere to keep the machine code.
        compiled._cache = _OptionalCache(function)  # As cache=True does with Numba's own class.

"""ecCodes in a process of its own: on a damaged message it aborts, which would end a server for everyone."""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from verifcore.errors import require


class GribField:
    """The one message that the process holds at a time."""

    def __init__(self) -> None:
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("eccodes_worker.py")],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )

    def get(self, key: str, kind: type = int) -> Any:
        """None where the message lacks the key or marks it missing."""
        return self.ask("get", key, kind)

    def set(self, key: str, value: Any) -> None:
        self.ask("set", key, value)

    def array(self, key: str) -> Any:
        return self.ask("get_double_array", key)

    def size(self, key: str) -> int:
        return self.ask("get_size", key)

    def ask(self, *request: Any) -> Any:
        assert self.process.stdin and self.process.stdout
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            answer = pickle.load(self.process.stdout)
            if isinstance(answer, Exception):
                raise answer
        except BaseException:
            self.stop()  # After any failure the library's state, or the pipe's, cannot be trusted.
            raise
        return answer

    @property
    def usable(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def stop(self) -> None:
        with suppress(OSError), self.process:
            self.process.kill()


_lock = threading.Lock()
_running: GribField | None = None


@contextmanager
def decoded(message: bytes) -> Iterator[GribField]:
    global _running
    with _lock:
        if not (_running and _running.usable):
            if not find_spec("eccodes"):
                require("eccodes", "formats")
            _running = GribField()
        field = _running
        field.ask("new_from_message", message)
        try:
            yield field
        finally:
            if field.usable:
                field.ask("release")


@atexit.register
def _stop() -> None:
    if _running and _running.usable:
        _running.stop()

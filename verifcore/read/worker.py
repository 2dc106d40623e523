"""A child process that calls functions for its parent, and is killed if it takes too long or too much memory."""

import faulthandler
import gc
import os
import pickle
import shutil
import subprocess
import sys
import tempfile
import threading
import traceback
import weakref
from collections.abc import Callable
from contextlib import suppress
from time import monotonic
from typing import Any

from verifcore.errors import InputError, require

_WATCH_SECONDS = 0.05


class Lost(Exception):
    """The process ended without an answer. `passed` is "time" or "memory" if it was killed at a limit."""

    def __init__(self, passed: str | None) -> None:
        self.passed = passed


class Worker:
    """For one thread at a time, though any may kill it."""

    def __init__(self) -> None:
        self._psutil = require("psutil", "dashboard")
        # A killed process cannot remove its temporary files, so they go where the parent can.
        scratch = tempfile.mkdtemp(prefix="verifcore-reading-")
        settings = {"TMPDIR": scratch, "PYTHONPATH": os.pathsep.join(sys.path), "OPENBLAS_NUM_THREADS": "1"}
        self._process = self._psutil.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | settings,
        )
        self._passed: str | None = None
        self.close = weakref.finalize(self, _close, self._process, scratch)

    def call(
        self, function: Callable[..., Any], arguments: tuple[Any, ...], seconds: float, memory: int
    ) -> Any:
        request = pickle.dumps((function, arguments, seconds))
        answered = threading.Event()
        watch = threading.Thread(target=self._watch, args=(answered, seconds, memory), daemon=True)
        watch.start()
        try:
            self._process.stdin.write(request)
            self._process.stdin.flush()
            answer = pickle.load(self._process.stdout)
        except BaseException as error:
            self.close()  # Half an answer may be left in the pipe.
            if isinstance(error, Exception):
                raise Lost(self._passed) from error
            raise
        finally:
            answered.set()
            watch.join()
        if isinstance(answer, Exception):
            raise answer
        return answer

    def kill(self) -> None:
        _kill(self._process)

    def _watch(self, answered: threading.Event, seconds: float, memory: int) -> None:
        # Watched from outside, because only Linux enforces a memory limit that a process sets itself.
        deadline = monotonic() + seconds
        while not answered.wait(_WATCH_SECONDS):
            with suppress(self._psutil.Error):
                if sum(each.memory_info().rss for each in _family(self._process)) > memory:
                    self._passed = "memory"
            if monotonic() > deadline:
                self._passed = "time"
            if self._passed:
                self.kill()
                return


def _family(process: Any) -> list[Any]:
    """ecCodes runs in a grandchild, and so does Python itself in a virtual environment on Windows."""
    return [*process.children(recursive=True), process]


def _kill(process: Any) -> None:
    gone = require("psutil", "dashboard").Error
    with suppress(gone):
        for each in _family(process):
            with suppress(gone):
                each.kill()


def _close(process: Any, scratch: str) -> None:
    _kill(process)
    for pipe in (process.stdin, process.stdout):
        with suppress(OSError):
            pipe.close()
    process.wait()
    shutil.rmtree(scratch, ignore_errors=True)


def _serve() -> None:
    # Libraries print complaints, which must not mix with the answers.
    requests, answers = os.fdopen(0, "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    gc.set_threshold(20_000)  # Imports make many objects and little garbage.
    sys.modules["dask"] = None  # type: ignore[assignment]  # Or xarray would import it, for nothing.
    while requests.peek(1):
        function, arguments, seconds = pickle.load(requests)
        faulthandler.dump_traceback_later(2 * seconds, exit=True)  # In case the parent is gone.
        pickle.dump(_answer(function, arguments), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()
        faulthandler.cancel_dump_traceback_later()


def _answer(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(*arguments)
    except InputError as error:
        return error
    except Exception:
        return RuntimeError(traceback.format_exc())


if __name__ == "__main__":
    _serve()

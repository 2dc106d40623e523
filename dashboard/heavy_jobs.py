"""Work on large grids waits until it fits in a budget of memory. Work on small ones never waits here."""

import math
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from contextvars import ContextVar
from threading import Condition, get_ident
from typing import TYPE_CHECKING

from dashboard import turns

if TYPE_CHECKING:  # The server starts before the readers are imported.
    from verifcore.fields.ensemble import AnySource

BYTES_PER_CELL = 100
"""Working memory for each cell of each source. Plain scores take about half of it, and intervals nearly all."""
BYTES_PER_MEMBER_CELL = 20
LIGHT_BYTES = 100 * 1000**2
_REPORT_SECONDS = 0.5

_changed = Condition()
_budget = math.inf
_waiting: list[int] = []
"""Threads, in the order of their coming."""
_running: dict[int, int] = {}
"""Bytes by thread."""
_report: ContextVar[Callable[[int], None]] = ContextVar("report", default=lambda _ahead: None)


def set_budget(most_bytes: int) -> None:
    global _budget
    _budget = most_bytes


@contextmanager
def reporting_to(report: Callable[[int], None]) -> Iterator[None]:
    """A job that waits keeps calling `report` with the number of jobs ahead of it, and with 0 as it starts.

    If that raises, as Streamlit does once the visitor has chosen something else or left, the job gives up its place.
    """
    token = _report.set(report)
    try:
        yield
    finally:
        _report.reset(token)


def size_of(*sources: "AnySource") -> int:
    """The bytes that work on one period of these sources may take."""
    return sum(
        source.points * (BYTES_PER_CELL + BYTES_PER_MEMBER_CELL * len(getattr(source, "members", ())))
        for source in sources
    )


def job(size: int) -> AbstractContextManager[None]:
    """One that is larger than the whole budget runs alone. One within another is part of it."""
    return nullcontext() if size <= LIGHT_BYTES or get_ident() in _running else _queued(size)


@contextmanager
def _queued(size: int) -> Iterator[None]:
    me, report = get_ident(), _report.get()

    def admitted() -> bool:
        if _waiting[0] != me or (_running and sum(_running.values()) + size > _budget):
            return False
        _running[_waiting.pop(0)] = size
        _changed.notify_all()
        return True

    def ahead(patience: float) -> int:
        with _changed:
            return 0 if _changed.wait_for(admitted, patience) else len(_running) + _waiting.index(me)

    turns.give_way()
    try:
        with _changed:
            _waiting.append(me)
        if count := ahead(0):
            while count:
                report(count)
                count = ahead(_REPORT_SECONDS)
            report(0)
        yield
    finally:
        with _changed:
            if _running.pop(me, None) is None:
                _waiting.remove(me)
            _changed.notify_all()

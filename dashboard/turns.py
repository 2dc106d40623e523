"""Visitors' runs of the page take turns.

Python runs one thread at a time. Ten runs that share it all end late, while in turn only the last one does.
They would also starve the thread that sends the answers.
"""

import asyncio
import logging
import time
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Condition, Lock, get_ident
from typing import Any

from verifcore.base.internals import internal

_LONGEST_TURN_SECONDS = 0.3
"""After this a slow run goes on beside the others."""
_QUIET_SECONDS = 0.002
"""When nothing has been sent for this long, the last answer has left."""
_LONGEST_SENDING_SECONDS = 0.05
_BATCH_SECONDS = 0.15

_changed = Condition()
_line: list[int] = []
"""Threads. It has been the first one's turn since `_turn_began`."""
_turn_began = 0.0
_last_sent = 0.0
_hurried: ContextVar[bool] = ContextVar("hurried", default=False)


@contextmanager
def in_turn() -> Iterator[None]:
    try:
        _wait()
        yield
    finally:
        give_way()


def give_way() -> None:
    """End this thread's turn, if it has one."""
    _leave(get_ident())


@contextmanager
def sent_at_once() -> Iterator[None]:
    """Around a part that keeps the browser busy while the run goes on. It still waits if other visitors do."""
    before = _hurried.set(len(_line) < 2)
    try:
        yield
    finally:
        _hurried.reset(before)


def noting_sends(app: Callable[..., Awaitable[None]]) -> Callable[..., Awaitable[None]]:
    """Middleware that tells when the server last sent anything to a page."""

    async def noting(scope: dict[str, Any], receive: Any, send: Callable[[Any], Awaitable[None]]) -> None:
        async def send_and_note(message: Any) -> None:
            await send(message)
            _note_sending()

        await app(scope, receive, send_and_note if scope["type"] == "websocket" else send)

    return noting


def send_in_batches() -> None:
    """Streamlit wakes its sending thread for each of a page's hundred parts, and the browser draws again for each few.

    So a part that follows closely on others is held back for a moment, or until any other message is due, such as
    the run's end.
    """
    name = "streamlit.runtime.app_session:AppSession"
    call_soon = internal(f"{name}._call_soon_on_event_loop", takes=("self", "callback"))
    internal(f"{name}._on_scriptrunner_event", uses=("_call_soon_on_event_loop",))
    held: list[Callable[[], None]] = []
    in_order = Lock()
    next_batch: asyncio.TimerHandle | None = None
    sending = False

    def hold(session: Any, callback: Callable[[], None]) -> None:
        nonlocal sending
        with in_order:
            held.append(callback)
            waits = sending and _line[:1] == [get_ident()] and not _hurried.get()
            sending = True
        if not waits:
            _note_sending()
            call_soon(session, send)

    def send() -> None:
        nonlocal next_batch, sending
        with in_order:
            due, held[:] = held[:], []
            sending = bool(due)
        if next_batch:
            next_batch.cancel()
        next_batch = asyncio.get_running_loop().call_later(_BATCH_SECONDS, send) if due else None
        _call_all(due)

    internal(name)._call_soon_on_event_loop = hold


def _call_all(callbacks: list[Callable[[], None]]) -> None:
    for callback in callbacks:
        try:
            callback()
        except Exception:  # The rest may be other visitors'.
            logging.getLogger("verifcore").exception("A message to a page failed")
        _note_sending()


def _note_sending() -> None:
    global _last_sent
    _last_sent = time.monotonic()


def _wait() -> None:
    global _turn_began
    me = get_ident()
    with _changed:
        _line.append(me)
        if len(_line) == 1:
            _turn_began = time.monotonic()
            return
        while me in _line[1:]:  # One that wakes late may find that its turn has come and gone.
            if (left := _turn_began + _LONGEST_TURN_SECONDS - time.monotonic()) > 0:
                _changed.wait(left)
            else:
                _leave(_line[0])
    _let_the_last_answer_leave()


def _leave(thread: int) -> None:
    global _turn_began
    with _changed:
        if thread in _line:
            if _line[0] == thread:
                _turn_began = time.monotonic()
            _line.remove(thread)
            _changed.notify_all()


def _let_the_last_answer_leave() -> None:
    began = time.monotonic()
    time.sleep(_QUIET_SECONDS)
    while (now := time.monotonic()) - _last_sent < _QUIET_SECONDS and now - began < _LONGEST_SENDING_SECONDS:
        time.sleep(_QUIET_SECONDS / 2)

"""What keeps one visitor from reaching other machines, or from using up this one."""

import math
import os
import signal
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from dashboard import heavy_jobs
from verifcore.base.internals import internal
from verifcore.base.limits import MAX_SERVED_READING_SECONDS, MAX_UPLOAD_MB, MAX_VISITOR_FILES, MAX_VISITOR_MB
from verifcore.errors import InputError, require
from verifcore.i18n import Message

LOOPBACK = ("127.0.0.1", "localhost", "::1")
_KEEP_VARIABLE = "VERIFCORE_KEEP_UPLOADS_SECONDS"
_CONTAINER_LIMIT = Path("/sys/fs/cgroup/memory.max")

_guarded = False
_hosted = False


def is_shared() -> bool:
    """Whether other machines may reach this server. Only `verifcore-dashboard` on loopback is private.

    Hosts start `streamlit run` behind a proxy, which passes the whole world on to a loopback address.
    """
    import streamlit as st

    return _hosted or st.get_option("server.address") not in LOOPBACK


def stated_keep_seconds() -> float | None:
    """How long whoever started the server wants uploads to be kept, if they said."""
    if not (stated := os.environ.get(_KEEP_VARIABLE)):
        return None
    with suppress(ValueError):
        if 0 < (seconds := float(stated)) < math.inf:
            return seconds
    raise InputError(
        "{name} must be a number of seconds above 0, not “{given}”.", name=_KEEP_VARIABLE, given=stated
    )


def gaps() -> list[Message]:
    """What this server lacks of a class's confinement, because whoever started it overrode config.toml."""
    import streamlit as st
    from streamlit import config

    if config.get_option("global.appTest"):  # Streamlit's test runner has no server.
        return []
    if not _guarded:
        raise InputError(
            "This page was started without its own server, so it would have no charts and no limits on visitors. "
            "Start it with “streamlit run dashboard/app.py” or “verifcore-dashboard”."
        )
    found = []
    if st.get_option("browser.gatherUsageStats"):
        found.append(
            Message(
                "This server was started with browser.gatherUsageStats on, so the page reports its use to Streamlit."
            )
        )
    if st.get_option("client.showErrorDetails") != "none":
        found.append(
            Message(
                "This server was started with client.showErrorDetails on, so an error may show its paths and code."
            )
        )
    if not (st.get_option("server.enableCORS") and st.get_option("server.enableXsrfProtection")):
        found.append(
            Message(
                "This server was started with server.enableCORS or server.enableXsrfProtection off, "
                "so other web sites can use it through your browser."
            )
        )
    if st.get_option("server.maxUploadSize") > MAX_UPLOAD_MB:
        found.append(
            Message(
                "This server was started with server.maxUploadSize above {size} MB, so one upload may use up its memory.",
                size=MAX_UPLOAD_MB,
            )
        )
    return found


def guard(served: Path | None, *, hosted: bool) -> None:
    """Call once, before the server takes a request and before anything imports pyproj."""
    global _guarded, _hosted
    stated_keep_seconds()  # A mistake would otherwise stop the thread that removes uploads, unseen.
    _hosted = hosted
    _keep_offline()
    from verifcore.base.recent import limit_caches
    from verifcore.read.isolation import Isolation, Pool, isolate

    quarter = _memory() // 4
    heavy_jobs.set_budget(quarter)
    limit_caches(quarter)
    _limit_waiting_uploads(quarter)
    if served and served.is_dir():
        isolate(served, Isolation(Pool(MAX_SERVED_READING_SECONDS, quarter)))
    _guarded = True


def _memory() -> int:
    """In a container, the machine's own figure can be many times what this process may use."""
    total = require("psutil", "dashboard").virtual_memory().total
    with suppress(OSError, ValueError):  # There is no such file, or it says "max".
        return min(total, int(_CONTAINER_LIMIT.read_text()))
    return total


def _keep_offline() -> None:
    from streamlit import net_util

    # Streamlit asks outside services for this machine's addresses when a request has a foreign origin.
    look_ups = ("get_external_ip", "get_internal_ip")
    internal("streamlit.web.server.server_util:is_url_from_allowed_origins", uses=("net_util", *look_ups))
    for name in look_ups:
        internal(f"streamlit.net_util:{name}")
        setattr(net_util, name, cache(lambda: None))
    # Conda turns this on, and PROJ then downloads the datum grids that a file's projection calls for.
    os.environ["PROJ_NETWORK"] = "OFF"


def tidy_when_stopped() -> None:
    """These signals would end the process before it removed the uploads, so they act as Ctrl+C does."""
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (number := getattr(signal, name, None)) and signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_details: signal.raise_signal(signal.SIGINT))


def _limit_waiting_uploads(most_bytes: int) -> None:
    """Streamlit holds every file of a drop in memory until the last has arrived, however many there are."""
    from starlette.exceptions import HTTPException

    name = "streamlit.runtime.memory_uploaded_file_manager:MemoryUploadedFileManager"
    add = internal(f"{name}.add_file", takes=("self", "session_id", "file"), uses=("file_storage", "data"))
    internal(
        f"{name}.remove_file", takes=("self", "session_id", "file_id")
    )  # The drop zones free the memory.
    internal("streamlit:App._create_runtime", uses=("MemoryUploadedFileManager",))
    internal("streamlit.web.server.starlette.starlette_routes:create_upload_routes", uses=("add_file",))

    def add_if_room(manager: Any, session_id: str, file: Any) -> None:
        waiting = {
            session: [len(each.data) for each in list(files.values())]
            for session, files in list(manager.file_storage.items())
        }
        own = waiting.setdefault(session_id, [])
        own.append(len(file.data))
        too_much = len(own) > MAX_VISITOR_FILES or sum(own) > MAX_VISITOR_MB * 1024**2
        if too_much or sum(map(sum, waiting.values())) > most_bytes:
            raise HTTPException(413)
        add(manager, session_id, file)

    internal(name).add_file = add_if_room

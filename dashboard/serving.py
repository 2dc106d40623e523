"""What belongs to the server rather than to a visitor: its path, its options and its queue of messages."""

import os
from pathlib import Path
from typing import Any

from verifcore.base.internals import changed, internal

SERVED_VARIABLE = "VERIFCORE_SERVED"
_ADDRESSES = "file_urls_response"


def served_path() -> Path | None:
    """The folder or file that the dashboard was started on."""
    served = os.environ.get(SERVED_VARIABLE)
    return Path(served) if served else None


def keep_upload_addresses() -> None:
    """A browser asks where to send each drop, and Streamlit discards the answer if the page starts to run again.

    The files would then never be sent, and nothing would say so.
    """
    name = "streamlit.runtime.forward_msg_queue:ForwardMsgQueue"
    queues = internal(name)
    clear = internal(f"{name}.clear", takes=("self", "retain_lifecycle_msgs"), uses=("_queue",))
    internal("streamlit.runtime.app_session:AppSession._clear_queue", uses=("clear", "retain_lifecycle_msgs"))
    internal("streamlit.runtime.app_session:AppSession._handle_file_urls_request", uses=(_ADDRESSES,))
    if not isinstance(queues()._queue, list):
        raise changed(f"{name}._queue")

    def clear_all_else(queue: Any, retain_lifecycle_msgs: bool = False, *more: Any, **keywords: Any) -> None:
        answers = [message for message in queue._queue if message.HasField(_ADDRESSES)]
        clear(queue, retain_lifecycle_msgs, *more, **keywords)
        if retain_lifecycle_msgs:
            queue._queue += [answer for answer in answers if answer not in queue._queue]

    queues.clear = clear_all_else


def leave_options_unwatched() -> None:
    """Streamlit would look at each of its configuration files five times a second, all day."""
    name = "streamlit.web.bootstrap:_install_config_watchers"
    internal(name, takes=("flag_options",))
    internal("streamlit.web.bootstrap:_prepare_asgi_app_run_context", uses=("_install_config_watchers",))
    internal("streamlit.web:bootstrap")._install_config_watchers = lambda flag_options: None


def check_sessions() -> None:
    """Uploads belong to sessions. The thread that removes them would fail unseen, and they would stay."""
    internal("streamlit.runtime:Runtime.is_active_session", takes=("self", "session_id"))
    internal("streamlit.runtime:Runtime.exists")
    internal("streamlit.runtime:Runtime.instance")
    internal("streamlit.runtime.scriptrunner:get_script_run_ctx")
    internal(
        "streamlit.runtime.scriptrunner:ScriptRunContext.__init__", uses=("session_id", "uploaded_file_mgr")
    )

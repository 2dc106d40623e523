"""Each patch of Streamlit has its effect, and stops the start if what it patches has changed."""

import socket
import subprocess
import sys
from importlib.resources import files
from pkgutil import resolve_name
from types import SimpleNamespace

import pytest
from starlette.exceptions import HTTPException
from streamlit import config, net_util
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.forward_msg_queue import ForwardMsgQueue
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from dashboard import guards, server, serving, turns
from verifcore.base.limits import MAX_UPLOAD_MB
from verifcore.errors import InputError


@pytest.fixture(autouse=True)
def patches_are_undone(monkeypatch):
    monkeypatch.setenv("PROJ_NETWORK", "ON")
    for owner, name in [
        (net_util, "get_external_ip"),
        (net_util, "get_internal_ip"),
        (ForwardMsgQueue, "clear"),
        (MemoryUploadedFileManager, "add_file"),
        (bootstrap, "_install_config_watchers"),
    ]:
        monkeypatch.setattr(owner, name, getattr(owner, name))


def test_a_foreign_origin_sets_off_no_look_up(monkeypatch):
    tried = []

    def refuse(*arguments, **_keywords):
        tried.append(arguments)
        raise LookupError

    monkeypatch.setattr(socket, "socket", refuse)
    monkeypatch.setattr(net_util, "_make_blocking_http_get", refuse)
    with pytest.raises(LookupError):
        is_url_from_allowed_origins("http://elsewhere.invalid")
    tried.clear()
    guards._keep_offline()
    assert not is_url_from_allowed_origins("http://elsewhere.invalid")
    assert not tried


def test_no_configuration_file_is_watched(monkeypatch):
    watched = []
    monkeypatch.setattr(bootstrap, "watch_file", lambda path, *_given, **_named: watched.append(path))
    bootstrap._install_config_watchers({})
    assert watched
    watched.clear()
    serving.leave_options_unwatched()
    bootstrap._install_config_watchers({})
    assert not watched


def test_a_drop_is_answered_even_if_the_page_starts_to_run_again():
    serving.keep_upload_addresses()
    queue, answer = ForwardMsgQueue(), ForwardMsg(file_urls_response={"response_id": "drop"})
    queue.enqueue(answer)
    queue.clear(retain_lifecycle_msgs=True)
    assert queue.flush() == [answer]
    assert queue.is_empty()


def test_files_that_wait_in_memory_are_bounded():
    guards._limit_waiting_uploads(15)
    manager = MemoryUploadedFileManager("")
    manager.add_file("one", SimpleNamespace(file_id="a", data=bytes(10)))
    with pytest.raises(HTTPException, match="413"):
        manager.add_file("other", SimpleNamespace(file_id="b", data=bytes(10)))


def limit_uploads():
    guards._limit_waiting_uploads(15)


_UPLOADS = "streamlit.runtime.memory_uploaded_file_manager:MemoryUploadedFileManager"
_SESSION = "streamlit.runtime.app_session:AppSession"
_TARGETS = [
    (guards._keep_offline, "streamlit.net_util", "get_external_ip"),
    (guards._keep_offline, "streamlit.net_util", "get_internal_ip"),
    (guards._keep_offline, "streamlit.web.server.server_util", "is_url_from_allowed_origins"),
    (limit_uploads, _UPLOADS, "add_file"),
    (limit_uploads, _UPLOADS, "remove_file"),
    (limit_uploads, "streamlit:App", "_create_runtime"),
    (limit_uploads, "streamlit.web.server.starlette.starlette_routes", "create_upload_routes"),
    (serving.keep_upload_addresses, "streamlit.runtime.forward_msg_queue:ForwardMsgQueue", "clear"),
    (serving.keep_upload_addresses, _SESSION, "_clear_queue"),
    (serving.keep_upload_addresses, _SESSION, "_handle_file_urls_request"),
    (serving.leave_options_unwatched, "streamlit.web.bootstrap", "_install_config_watchers"),
    (serving.leave_options_unwatched, "streamlit.web.bootstrap", "_prepare_asgi_app_run_context"),
    (turns.send_in_batches, _SESSION, "_call_soon_on_event_loop"),
    (turns.send_in_batches, _SESSION, "_on_scriptrunner_event"),
    (serving.check_sessions, "streamlit.runtime:Runtime", "is_active_session"),
    (serving.check_sessions, "streamlit.runtime.scriptrunner:ScriptRunContext", "__init__"),
]


@pytest.mark.parametrize(("patch", "owner", "name"), _TARGETS)
def test_a_renamed_target_stops_the_start(monkeypatch, patch, owner, name):
    monkeypatch.delattr(resolve_name(owner), name)
    with pytest.raises(InputError, match=rf'{name}, which is missing or different.* install "streamlit=='):
        patch()


@pytest.mark.parametrize(("patch", "owner", "name"), _TARGETS[2:])
def test_a_rewritten_target_stops_the_start(monkeypatch, patch, owner, name):
    monkeypatch.setattr(resolve_name(owner), name, lambda self, other: None)
    with pytest.raises(InputError, match=name):
        patch()


def test_a_plotly_without_its_library_stops_the_start(monkeypatch, tmp_path):
    monkeypatch.setattr(server, "files", lambda _package: tmp_path)
    with pytest.raises(InputError, match=r'plotly.min.js, which is missing.* install "plotly=='):
        server._plotly_route()


def test_streamlit_knows_every_option_and_finds_them_beside_the_script(tmp_path):
    stated = server.stated_options()
    assert stated["server.maxUploadSize"] == MAX_UPLOAD_MB
    assert stated["logger.hideWelcomeMessage"] and not stated["browser.gatherUsageStats"]
    code = (
        "import sys; from streamlit import config; config._main_script_path = sys.argv[1]\n"
        "print([config.get_option(name) for name in sys.argv[2:]])"
    )
    command = [sys.executable, "-c", code, str(files("dashboard") / "app.py"), *stated]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == str(list(stated.values()))


def test_streamlit_run_stops_for_a_renamed_option_or_a_wrong_path(monkeypatch, tmp_path):
    with pytest.raises(SystemExit, match="does not exist"):
        server.for_streamlit_run([str(tmp_path / "absent")])
    with pytest.raises(SystemExit, match="Give one case file or folder"):
        server.for_streamlit_run(["my", "lesson"])
    monkeypatch.delitem(config.get_config_options(), "logger.hideWelcomeMessage")
    with pytest.raises(SystemExit, match="hideWelcomeMessage, which is missing"):
        server.for_streamlit_run([])


@pytest.mark.parametrize("hosted", [False, True])
@pytest.mark.parametrize("address", [None, "", "0.0.0.0", "::", "192.0.2.1", *guards.LOOPBACK])
def test_only_our_own_command_on_loopback_is_private(monkeypatch, address, hosted):
    monkeypatch.setattr("streamlit.get_option", {"server.address": address}.__getitem__)
    monkeypatch.setattr(guards, "_hosted", hosted)
    assert guards.is_shared() == (hosted or address not in ("127.0.0.1", "localhost", "::1"))


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("browser.gatherUsageStats", True),
        ("client.showErrorDetails", "full"),
        ("server.enableCORS", False),
        ("server.enableXsrfProtection", False),
        ("server.maxUploadSize", 5000),
    ],
)
def test_the_page_names_an_option_that_weakens_the_server(monkeypatch, option, value):
    options = server.stated_options()
    monkeypatch.setattr("streamlit.get_option", lambda name: options.get(name, config.get_option(name)))
    with pytest.raises(InputError, match="without its own server"):
        guards.gaps()
    monkeypatch.setattr(guards, "_guarded", True)
    assert guards.gaps() == []
    options[option] = value
    assert [option in str(gap) for gap in guards.gaps()] == [True]

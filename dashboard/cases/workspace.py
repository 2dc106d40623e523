"""A visitor's private folder for uploads, removed soon after the visitor has gone."""

import atexit
import os
import re
import shutil
import tempfile
import time
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from threading import Thread
from typing import Any

import streamlit as st
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from verifcore.errors import InputError
from verifcore.folder import Folder
from verifcore.limits import MAX_UPLOAD_MB

MOST_MB_PER_VISITOR = 4 * MAX_UPLOAD_MB
_KEEP_SECONDS = float(os.environ.get("VERIFCORE_KEEP_UPLOADS_SECONDS", 120))
"""Long enough for a dropped connection to come back."""
_SPARE_DISK_BYTES = 500 * 1024**2
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")

_workspaces: dict[str, "Workspace"] = {}


@dataclass(eq=False)
class Workspace:
    path: Path
    roles: dict[str, list[str]] = field(default_factory=dict)
    """File names, by what they were dropped as."""
    memory: dict[str, Any] = field(default_factory=dict)
    """Whatever was read from the files, so that it goes when they do."""
    last_seen: float = field(default_factory=time.monotonic)

    @property
    def folder(self) -> Folder:
        return Folder(self.path, self.path)

    def add(self, role: str, name: str, content: bytes) -> str:
        """Keep an upload. A file of the same name in another role is never overwritten."""
        name = _plain_name(name)
        if any(
            name.casefold() in map(str.casefold, names)
            for other, names in self.roles.items()
            if other != role
        ):
            name = f"{role}-{name}"
        used = sum(file.stat().st_size for file in self.path.iterdir())
        if used + len(content) > MOST_MB_PER_VISITOR * 1024**2:
            raise InputError(
                "Your uploads would pass {limit} MB. Remove some files first.", limit=MOST_MB_PER_VISITOR
            )
        if shutil.disk_usage(self.path).free - len(content) < _SPARE_DISK_BYTES:
            raise InputError(
                "The server's disk is nearly full, so {name} was not kept. Tell whoever runs it.", name=name
            )
        (self.path / name).write_bytes(content)
        self.roles[role] = sorted({*self.roles.get(role, []), name})
        return name

    def remove(self, role: str, name: str) -> None:
        self.roles[role].remove(name)
        (self.path / name).unlink(missing_ok=True)
        self.memory.clear()


def workspace() -> Workspace:
    context = get_script_run_ctx()
    assert context is not None
    if context.session_id not in _workspaces:
        _workspaces[context.session_id] = Workspace(Path(tempfile.mkdtemp(dir=_root())).resolve())
    return _workspaces[context.session_id]


def receive(label: str, role: str, **settings: Any) -> list[str]:
    """A drop zone that moves its files to the workspace and empties itself. Returns the names just kept."""
    key = f"upload_{role}_{st.session_state.get('uploads', 0)}"

    def keep() -> None:
        st.session_state.uploads = st.session_state.get("uploads", 0) + 1
        st.session_state[f"received_{role}"] = st.session_state[key]

    kept, context = [], get_script_run_ctx()
    st.file_uploader(label, accept_multiple_files=True, key=key, on_change=keep, **settings)
    for upload in st.session_state.pop(f"received_{role}", None) or []:
        assert context is not None
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
        kept.append(workspace().add(role, upload.name, upload.getvalue()))
    return kept


def _plain_name(name: str) -> str:
    """No folder, no pattern, and nothing that a file system would take for something else."""
    plain = re.sub(r'[\x00-\x1f<>:"|?*{}\[\]]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")
    plain = plain.encode()[-200:].decode(errors="ignore")
    return f"_{plain}" if not plain or _RESERVED.fullmatch(plain) else plain


@cache
def _root() -> str:
    root = tempfile.mkdtemp(prefix="verifcore-uploads-")
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    Thread(target=_sweep, name="verifcore-sweeper", daemon=True).start()
    return root


def _sweep() -> None:
    while Runtime.exists():
        time.sleep(min(10, _KEEP_SECONDS / 2))
        for session, space in list(_workspaces.items()):
            if Runtime.instance().is_active_session(session):
                space.last_seen = time.monotonic()
            elif time.monotonic() - space.last_seen > _KEEP_SECONDS:
                del _workspaces[session]
                shutil.rmtree(space.path, ignore_errors=True)

"""A browser's private folder for uploads, and what its user has said of them. Both outlast a reload."""

import atexit
import os
import re
import shutil
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from threading import Lock, RLock, Thread
from typing import Any
from uuid import uuid4

from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

from dashboard.cases.browser import browser
from dashboard.guards import is_shared, stated_keep_seconds
from verifcore.base import limits
from verifcore.base.folder import Folder
from verifcore.case.case import Case
from verifcore.errors import NO_ROOM, InputError, require
from verifcore.i18n import Message
from verifcore.read.isolation import Isolation, Pool, isolate, release

UPLOAD = "upload"
_RECONNECT_SECONDS = 120
"""Long enough for a dropped connection to come back."""
_ABANDONED_SECONDS = 600
_ROOT_PREFIX = "verifcore-uploads-"
_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")

_workspaces: dict[str, "Workspace"] = {}
_registry = RLock()
_readers = Pool(limits.MAX_UPLOAD_READING_SECONDS, limits.MAX_UPLOAD_READING_BYTES)


@dataclass(eq=False)
class Verified:
    """One press of Verify. Each reads the files anew."""

    case: Case
    name: str
    files: object
    """What it was made from. It is void once they differ."""


@dataclass
class Answers:
    """What the user has chosen and said on one way of giving files."""

    folder: Path | None = None
    picks: dict[str, list[str]] = field(default_factory=dict)
    kinds: dict[str, str] = field(default_factory=dict)
    corrections: dict[str, str] = field(default_factory=dict)
    verified: Verified | None = None


@dataclass(eq=False)
class Workspace:
    path: Path
    lasting: bool = True
    """Whether a reloaded page can find it again."""
    roles: dict[str, list[str]] = field(default_factory=dict)
    """File names, by what they were dropped as."""
    answers: defaultdict[str, Answers] = field(default_factory=lambda: defaultdict(Answers))
    """By the key of the case."""
    memory: dict[str, Any] = field(default_factory=dict)
    """Whatever was read from the files, so that it goes when they do."""
    why_empty: Message | None = None
    tabs: set[str] = field(default_factory=set)
    last_open: float = field(default_factory=time.time)
    last_used: float = field(default_factory=time.time)
    refusals: dict[str, list[Message]] = field(default_factory=dict)
    """By role, why files of the last drop were not kept."""
    replaced: dict[str, set[str]] = field(default_factory=dict)
    """By role, the files that the last drop overwrote. A browser sends a/rain.nc and b/rain.nc under one name."""
    taken: set[str] = field(default_factory=set)
    """Streamlit's names for the uploads that have been dealt with."""
    receiving: AbstractContextManager[Any] = field(default_factory=RLock)
    """Two tabs, or two runs of one page, may change the files at once."""
    _sizes: dict[str, int] = field(default_factory=dict)
    _edition: int = 0

    def __post_init__(self) -> None:
        self._start_afresh()

    @property
    def folder(self) -> Folder:
        return Folder(self.path, self.path, self._edition)

    @property
    def size(self) -> int:
        return sum(list(self._sizes.values()))

    @property
    def names(self) -> list[str]:
        return sorted(self._sizes)

    def share_cells(self, sources: int) -> None:
        """All the fields of a period are in the server's memory at once, so more of them must be smaller."""
        if is_shared():
            self._isolation.most_cells = limits.MAX_VISITOR_CELLS // max(3, sources)

    def add(self, role: str, name: str, content: bytes) -> None:
        """Keep an upload. It replaces only a file of the very same name in the same role."""
        name = _plain_name(name)
        while self._would_overwrite_another(role, name):
            name = f"{role}-{name}"
        self.path.mkdir(exist_ok=True)
        self._check_room(name, len(content))
        self._write(name, content)
        if name in self._sizes:
            self.replaced.setdefault(role, set()).add(name)
            self._start_afresh()
        self._sizes[name], self.why_empty = len(content), None
        self.roles = self.roles | {role: sorted({*self.roles.get(role, []), name})}

    def remove(self, role: str, name: str) -> None:
        with self.receiving:
            if name not in self.roles.get(role, []):  # Another tab was first.
                return
            self.roles = self.roles | {role: [each for each in self.roles[role] if each != name]}
            del self._sizes[name]
            self._start_afresh()
            with suppress(OSError):  # Windows keeps a file that is still open. It goes with the folder.
                (self.path / name).unlink()

    def empty(self, why: Message | None = None) -> None:
        """Remove the uploads, and all that was said of them."""
        self.roles, self._sizes, self.refusals, self.replaced, self.why_empty = {}, {}, {}, {}, why
        self.answers.pop(UPLOAD, None)
        self._start_afresh()
        shutil.rmtree(self.path, ignore_errors=True)

    def close(self) -> None:
        self.empty()
        release(self.path)

    def _would_overwrite_another(self, role: str, name: str) -> bool:
        """Windows and macOS take names that differ only in their capitals for one file."""
        alike = any(each.casefold() == name.casefold() for each in self._sizes)
        return alike and name not in self.roles.get(role, [])

    def _write(self, name: str, content: bytes) -> None:
        """An earlier file of this name stays whole if the disk fills up."""
        arriving = self.path / ".arriving"
        try:
            arriving.write_bytes(content)
            arriving.replace(self.path / name)
        except OSError as error:
            arriving.unlink(missing_ok=True)
            if error.errno in NO_ROOM:
                raise InputError(
                    "The disk for temporary files is too full to hold {name}. "
                    "Whoever runs verifcore must free some space.",
                    name=name,
                ) from None
            raise

    def _start_afresh(self) -> None:
        """Nothing that was read from the files so far may be used again."""
        self.memory.clear()
        self._edition += 1
        self._isolation = Isolation(_readers, most_records=limits.MAX_VISITOR_RECORDS, turn=Lock())
        self.share_cells(1)
        isolate(self.path, self._isolation)

    def _check_room(self, name: str, size: int) -> None:
        sizes = self._sizes | {name: size}
        if len(sizes) > limits.MAX_VISITOR_FILES or sum(sizes.values()) > limits.MAX_VISITOR_MB * 1024**2:
            raise InputError(
                "{name} was not kept: your uploads would pass {limit:,} MB or {files:,} files. Remove some first.",
                name=name,
                limit=limits.MAX_VISITOR_MB,
                files=limits.MAX_VISITOR_FILES,
            )
        with _registry:
            everyone = sum(space.size for space in _workspaces.values()) - self._sizes.get(name, 0)
            over_quota = everyone + size - limits.MAX_ALL_VISITORS_MB * 1024**2
            over_disk = limits.SPARE_DISK_BYTES + size - shutil.disk_usage(self.path).free
            freed = _free_abandoned(max(over_quota, over_disk), self)
        if over_quota > freed:
            raise InputError(
                "{name} was not kept: the uploads of all visitors would pass {limit:,} MB. Try again later.",
                name=name,
                limit=limits.MAX_ALL_VISITORS_MB,
            )
        limits.check_disk(self.path, size, name)


def workspace() -> Workspace:
    """That of this browser. A tab whose browser is not known has an empty one of its own."""
    context, known = get_script_run_ctx(), browser()
    assert context is not None
    owner = known.name if known else context.session_id
    with _registry:
        if owner not in _workspaces:
            _workspaces[owner] = Workspace(_root() / uuid4().hex, lasting=bool(known and known.stored))
        space = _workspaces[owner]
        space.tabs.add(context.session_id)
        space.last_open = space.last_used = time.time()
    return space


def keep_seconds() -> float:
    """How long files stay after their browser has closed the page."""
    return stated_keep_seconds() or (2 if is_shared() else 24) * 3600


def sweep(is_open: Callable[[str], bool]) -> None:
    """`is_open` tells whether a tab is connected."""
    with _registry:
        for owner, space in list(_workspaces.items()):
            if any(map(is_open, space.tabs)):
                space.last_open = time.time()
            away = time.time() - space.last_open
            if away > keep_seconds() or (away > _RECONNECT_SECONDS and not space.lasting):
                _workspaces.pop(owner).close()
            elif away > _RECONNECT_SECONDS:
                space.memory.clear()


def _free_abandoned(needed: int, asking: Workspace) -> int:
    """The longest unused go first, and none goes unless that makes room. Returns the bytes freed."""
    now, freed = time.time(), 0
    abandoned = [
        space
        for space in _workspaces.values()
        if space is not asking
        and space.size
        and (now - space.last_open > _ABANDONED_SECONDS or now - space.last_used > keep_seconds())
    ]
    if needed > sum(space.size for space in abandoned):
        return 0
    for space in sorted(abandoned, key=lambda each: each.last_used):
        if freed < needed:
            freed += space.size
            space.empty(Message("Your uploads lay unused, and were removed to make room for other people's."))
    return freed


def _plain_name(name: str) -> str:
    """No folder, no pattern, and nothing that a file system would take for something else."""
    plain = re.sub(r'[\x00-\x1f<>:"|?*{}\[\]]', "_", re.split(r"[/\\]", name)[-1]).strip(" .")
    plain = plain.encode()[-200:].decode(errors="ignore")
    return f"_{plain}" if not plain or _RESERVED.fullmatch(plain) else plain


@cache
def _root() -> Path:
    root = Path(tempfile.mkdtemp(prefix=f"{_ROOT_PREFIX}{os.getpid()}-")).resolve()
    atexit.register(shutil.rmtree, root, ignore_errors=True)
    Thread(target=_keep_sweeping, args=[root], name="verifcore-sweeper", daemon=True).start()
    return root


def _keep_sweeping(root: Path) -> None:
    remove_leftovers(root.parent)
    while Runtime.exists():
        sweep(Runtime.instance().is_active_session)
        with suppress(OSError):
            os.utime(root)
        time.sleep(min(10, keep_seconds() / 2))


def remove_leftovers(temporary: Path) -> None:
    """Those of a server that was killed. A living one touches its folder, even from another container."""
    for root in temporary.glob(f"{_ROOT_PREFIX}*"):
        with suppress(OSError):
            named = re.fullmatch(rf"{_ROOT_PREFIX}(\d{{1,9}})-\w+", root.name)
            silent = time.time() - root.stat().st_mtime > _ABANDONED_SECONDS
            if named and silent and not require("psutil", "dashboard").pid_exists(int(named[1])):
                shutil.rmtree(root)

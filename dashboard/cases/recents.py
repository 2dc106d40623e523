"""The cases and folders that were last used on this computer, kept in a file so that they outlast a restart."""

import json
import os
from pathlib import Path
from threading import Lock

from verifcore.base.files import write_bytes
from verifcore.errors import InputError

_MOST_OF_A_KIND = 8
_MOST_STORED = 50

_lock = Lock()
_unwritten: list[Path] = []
"""Those that the file could not take. They are offered until the dashboard stops."""


def cases() -> list[Path]:
    """The latest first. One on a disk that is unplugged comes back with the disk."""
    return [path for path in _all() if os.path.isfile(path)][:_MOST_OF_A_KIND]


def folders() -> list[Path]:
    return [path for path in _all() if os.path.isdir(path)][:_MOST_OF_A_KIND]


def add(*paths: Path) -> bool:
    """Whether they will be offered after a restart."""
    with _lock:
        listed = list(dict.fromkeys([*paths, *_all()]))[:_MOST_STORED]
        try:
            _file().parent.mkdir(parents=True, exist_ok=True)
            write_bytes(_file(), json.dumps([str(path) for path in listed], indent=0).encode())
        except (OSError, InputError):
            _unwritten[:] = listed
            return False
        _unwritten.clear()
        return True


def _all() -> list[Path]:
    try:
        stored = [Path(name) for name in json.loads(_file().read_bytes())]
    except (OSError, ValueError, TypeError):
        stored = []
    return list(dict.fromkeys([*_unwritten, *filter(Path.is_absolute, stored)]))


def _file() -> Path:
    return Path(os.path.expanduser(os.environ.get("VERIFCORE_CACHE") or "~/.verifcore"), "recent.json")

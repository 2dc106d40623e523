"""The folders of the user's own computer. No link names one: a path comes only from what is typed or picked."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import streamlit as st

from dashboard.guards import LOOPBACK, is_shared
from verifcore.errors import InputError
from verifcore.read.zarr_store import is_zarr

MOST_FILES = 3000
_MOST_FOLDERS = 300
_QUOTES = "\"'“”‘’「」『』"
_PROXY_HEADERS = ("Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-Ip", "Via")


@dataclass
class Listing:
    labels: dict[str, str] = field(default_factory=dict)
    """By absolute path, the names of the files and Zarr stores in a folder and below it, the nearest first."""
    subfolders: list[str] = field(default_factory=list)
    complete: bool = True
    undecodable: int = 0
    """How many names are in an encoding other than the system's."""


def on_own_machine() -> bool:
    """A server that listens on loopback may still be reached through a proxy, or under a web page's own name."""
    headers = st.context.headers
    if is_shared() or any(name in headers for name in _PROXY_HEADERS):
        return False
    return re.sub(r":\d+$", "", headers.get("Host", "")).strip("[]").lower() in LOOPBACK


def typed_path(text: str, start: Path) -> Path:
    """As a file manager, a terminal or a Chinese keyboard gives it. A relative path begins at `start`."""
    # Windows puts marks of text direction around a copied path.
    plain = re.sub("[\u200e\u202a\u202c\ufeff]", "", text).strip()
    if not plain.strip(_QUOTES) or "\0" in plain:
        raise InputError("Type the path of a folder.")
    bare = re.sub("^～", "~", plain.strip(_QUOTES))
    if bare.lower().startswith("file:///"):
        bare = url2pathname(urlsplit(bare).path)
    spellings = (plain, bare, re.sub(r"\\(.)", r"\1", bare), os.path.expandvars(bare))
    paths = [Path(os.path.abspath(start / os.path.expanduser(each))) for each in spellings]
    return next(filter(os.path.exists, paths), paths[1])


def listing(folder: Path) -> Listing:
    found, waiting = Listing(), [folder]
    for count, current in enumerate(waiting):
        if count == _MOST_FOLDERS or len(found.labels) >= MOST_FILES:
            found.complete = False
            break
        for entry in _entries(current, required=current == folder):
            path = Path(entry.path)
            if re.search("[\ud800-\udfff]", entry.name):
                found.undecodable += 1
            elif os.path.isdir(path) and not is_zarr(path):
                if current == folder:
                    found.subfolders.append(entry.name)
                if not entry.is_symlink():  # It could lead in a circle.
                    waiting.append(path)
            elif len(found.labels) >= MOST_FILES:
                found.complete = False
            elif os.path.isfile(path) or os.path.isdir(path):
                found.labels[entry.path] = path.relative_to(folder).as_posix()
    return found


def is_case_file(path: Path) -> bool:
    """Other programs keep their settings in TOML too."""
    if path.suffix.lower() != ".toml":
        return False
    with suppress(OSError), path.open("rb") as file:
        return b"observed" in file.read(1024**2).replace(b"\0", b"")
    return False


def common_folder(paths: list[str]) -> Path:
    parents = [Path(path).parent for path in paths]
    try:
        return Path(os.path.commonpath(parents))
    except ValueError:  # They are on different drives.
        return parents[0]


def _entries(folder: Path, *, required: bool) -> list[os.DirEntry[str]]:
    try:
        with os.scandir(folder) as entries:
            return sorted((each for each in entries if not each.name.startswith(".")), key=lambda e: e.name)
    except OSError as error:
        if not required:
            return []
        raise InputError(
            "The folder {name} cannot be opened ({reason}). Choose another one.",
            name=str(folder),
            reason=error.strerror,
        ) from None

"""A mark of how this code turns files into statistics. Slots with different marks are never pooled."""

import hashlib
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_DECIDING = ("base", "geography", "methods", "read", "fields", "matching", "checks", "season")


def mark_of(package: Path) -> str:
    """From the source itself, because a number that must be raised by hand would some day be forgotten."""
    digest = hashlib.sha256()
    for part in (package / name for name in _DECIDING):
        for path in sorted(part.rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


READINGS = mark_of(_PACKAGE)
"""Taken on import, so that it describes the running code even if that is upgraded meanwhile."""

"""Compressed files and archives, unpacked within a limit into temporary files."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from verifcore.base.folder import Folder
from verifcore.base.lazy import cached_property
from verifcore.base.limits import MAX_UNPACKED_BYTES, check_disk, check_unpacked
from verifcore.errors import InputError
from verifcore.read.archives import is_packed, streams
from verifcore.read.native import reading


class _Copy:
    """The unpacked files of one original, removed on request or as soon as nothing refers to them."""

    def __init__(self, original: Path, name: str) -> None:
        self._name, self.size = name, 0
        self.members: dict[str, Path] = {}
        folder = Path(tempfile.mkdtemp(prefix="verifcore-"))
        self.remove = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        try:
            with reading(name), closing(streams(original, name)) as contents:
                for number, (member, stream) in enumerate(contents, 1):
                    path = folder / f"unpacked-{number}"
                    self.members[f"{member} ({number})" if member in self.members else member] = path
                    with path.open("wb") as target:
                        while block := stream.read(1 << 22):
                            self.size += len(block)
                            check_unpacked(self.size, name)
                            check_disk(folder, len(block), name)
                            target.write(block)
            if not self.members:
                raise InputError("{name} is an archive with no data file in it.", name=name)
        except BaseException:
            self.remove()
            raise

    def path(self, member: str | None = None) -> Path:
        if member is None and len(self.members) > 1:
            raise InputError(
                "{name} is an archive of several files, and a single file is needed here. Unpack it first.",
                name=self._name,
            )
        return self.members[member or next(iter(self.members))]


def first_bytes(path: Path, count: int = 4096) -> bytes:
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(count)


@contextmanager
def unpacked(path: Path, name: str) -> Iterator[Path]:
    """`path` itself, or a temporary copy of what it holds if it is compressed or an archive of one file."""
    with reading(name):
        copy = _Copy(path, name) if is_packed(path) else None
    try:
        yield copy.path() if copy else path
    finally:
        if copy:
            copy.remove()


class Shelf:
    """Keeps the copies used last, so that a file of many records is unpacked only once."""

    def __init__(self, size: int = 1) -> None:
        self._size = size
        self._copies: list[tuple[object, _Copy]] = []

    def copy_of(self, path: Path, name: str) -> _Copy:
        status = path.stat()
        key = (path, status.st_mtime_ns, status.st_size)
        copy = dict(self._copies).get(key) or _Copy(path, name)
        kept = [(key, copy), *(each for each in self._copies if each[0] != key)][: self._size]
        while sum(each.size for _, each in kept) > MAX_UNPACKED_BYTES:
            kept.pop()
        self._copies = kept
        return copy


@dataclass(frozen=True)
class InputFile:
    """A file that has passed the folder's gate, and that can be opened again whenever values are wanted."""

    path: Path
    folder: Folder
    shelf: Shelf = field(default_factory=Shelf)
    member: str | None = None
    """Which file, in an archive of several."""

    @cached_property
    def name(self) -> str:
        label = self.folder.label(self.path)
        return f"{label}/{self.member}" if self.member else label

    @contextmanager
    def plain(self) -> Iterator[Path]:
        """The uncompressed file. Whatever goes wrong inside the block is reported under its name."""
        with reading(self.name):
            if not (self.member or is_packed(self.path)):
                yield self.path
                return
            copy = self._copy()  # Held, or another thread could drop it.
            yield copy.path(self.member)

    def members(self) -> list[str]:
        """The names of the data files inside; none unless it is packed."""
        with reading(self.name):
            return list(self._copy().members) if is_packed(self.path) else []

    def _copy(self) -> _Copy:
        return self.shelf.copy_of(self.path, self.folder.label(self.path))

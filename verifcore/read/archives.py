"""What compressed files and archives hold, as streams of bytes. A member's name is never used as a path."""

import bz2
import gzip
import lzma
import re
import tarfile
import zipfile
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import Any

from verifcore.base.limits import check_archive, check_unpacked
from verifcore.errors import InputError

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_ONE_DOCUMENT = ("[Content_Types].xml", ".zgroup", "zarr.json")
"""A zip with one of these is a workbook or a Zarr store."""
_NO_DATA = re.compile(
    r"(?i)(^|/)(__MACOSX/|\.[^/]*$|(readme|licen[cs]e|md5sum|sha256sum)[^/]*$|(provenance\.json|thumbs\.db)$)"
    r"|\.(pdf|png|jpe?g|gif|html?|md|docx?|idx|aux\.xml|ovr|tfw|prj|md5|sha256)$"
)


def is_packed(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        if file.peek(4).startswith(_ZIP):
            with zipfile.ZipFile(file) as archive:
                return not any(PurePosixPath(name).name in _ONE_DOCUMENT for name in archive.namelist())
        return _is_tar(file) or _decompressed(file) is not file


def may_be_archive(path: Path) -> bool:
    """Looks at the first bytes only. Whatever is wrong with the file is left for its reading to report."""
    with suppress(Exception):
        if path.is_file():
            with path.open("rb") as file:
                return file.peek(4).startswith(_ZIP) or _is_tar(_decompressed(file))
    return False


def streams(path: Path, name: str) -> Generator[tuple[str, Any], None, None]:
    """Each data file's name and uncompressed content, which must be read before the next is asked for."""
    with path.open("rb") as file:
        if file.peek(4).startswith(_ZIP):
            yield from _in_zip(file, name)
        elif _is_tar(stream := _decompressed(file)):
            yield from _in_tar(stream, name)
        else:
            yield path.name, stream


def _decompressed(stream: Any) -> Any:
    head = stream.peek(10)
    if head.startswith(b"\x1f\x8b"):
        return gzip.open(stream)
    if head.startswith(b"BZh") and head[4:10] == b"1AY&SY":
        return bz2.open(stream)
    return lzma.open(stream) if head.startswith(b"\xfd7zXZ\0") else stream


def _is_tar(stream: Any) -> bool:
    head = stream.read(263)
    stream.seek(0)
    return head[257:] in (b"ustar\0", b"ustar ")


def _in_zip(file: Any, name: str) -> Iterator[tuple[str, Any]]:
    with zipfile.ZipFile(file) as archive:
        files = [member for member in archive.infolist() if not member.is_dir()]
        check_archive(len(files), name)
        for member in [each for each in files if not _NO_DATA.search(each.filename)]:
            try:
                stream = archive.open(member)
            except RuntimeError as error:
                raise InputError(
                    "{name} needs a password, or is compressed by a method that cannot be opened here. "
                    "Unpack it first.",
                    name=name,
                ) from error
            with stream:
                yield member.filename, _decompressed(stream)


def _in_tar(stream: Any, name: str) -> Iterator[tuple[str, Any]]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        for count, member in enumerate(archive, 1):
            check_archive(count, name)
            check_unpacked(member.offset_data + member.size, name)  # Passing over a member unpacks it too.
            if member.isfile() and not _NO_DATA.search(member.name):
                yield member.name.removeprefix("./"), _decompressed(archive.extractfile(member))
        # The library takes a missing header for the end, so a file cut between two members would pass.
        stream.seek(archive.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise EOFError

"""Sound files of kinds that cannot be read, told by their first bytes so that the refusal can say what they are."""

import re

from verifcore.errors import InputError

_ARCHIVES = {
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"Rar!\x1a\x07": "RAR",
    b"\x28\xb5\x2f\xfd": "Zstandard",
    b"\x04\x22\x4d\x18": "LZ4",
    b"\x1f\x9d": "compress, .Z",
    b"PK\x07\x08": "split zip",
}
_DATA = {
    rb"\x0e\x03\x13\x01": "HDF4",
    rb"(?s)(.{0,80}\n|.{4}|.{8})?BUFR.{3}[\x02-\x04]": "BUFR",
    rb"\x93NUMPY": "NumPy",
    rb"MATLAB \d\.\d MAT-file": "MATLAB",
    rb"mdfs": "MICAPS 4, MDFS",
    rb"PAR1": "Parquet",
    rb"SQLite format 3": "SQLite, GeoPackage",
    rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]": "R",
    rb"AR2V\d{4}|ARCHIVE2": "NEXRAD Level II",
    rb"(?s)\0\0\x27\x0a\0{20}": "shapefile",
}
_PICTURES = {b"\x89PNG": "PNG", b"\xff\xd8\xff": "JPEG", b"GIF87a": "GIF", b"GIF89a": "GIF", b"%PDF-": "PDF"}


def refuse_foreign(head: bytes, name: str) -> None:
    if head.startswith(b"version https://git-lfs"):
        raise InputError(
            "{name} is only a Git LFS pointer to the data. Fetch the file itself with “git lfs pull”, "
            "or with the download button of its web page.",
            name=name,
        )
    if re.match(
        rb"(?is)(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head)\b", head
    ):
        raise web_page(name)
    if kind := next((kind for start, kind in _ARCHIVES.items() if head.startswith(start)), None):
        raise InputError(
            "{name} is packed in a form that cannot be opened here ({kind}). Unpack it first; "
            "zip, tar, gzip, bzip2 and xz need no unpacking.",
            name=name,
            kind=kind,
        )
    if kind := next((kind for start, kind in _DATA.items() if re.match(start, head)), None):
        raise InputError(
            "{name} is in a format that cannot be read here ({kind}). Convert it to NetCDF, or to a CSV table.",
            name=name,
            kind=kind,
        )
    if kind := next((kind for start, kind in _PICTURES.items() if head.startswith(start)), None):
        raise InputError(
            "{name} is a picture or a document ({kind}), which holds no amounts to score. "
            "Give the data that it was made from.",
            name=name,
            kind=kind,
        )


def web_page(name: str) -> InputError:
    return InputError(
        "{name} is a web page, not a data file. If a download gave it, the link may need a login or lead only "
        "to a preview. If it shows a table, save that as CSV.",
        name=name,
    )

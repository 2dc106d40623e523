"""Palette PNGs as data URLs, in three parts, so that joining other colours to the same pixels costs nothing."""

import hashlib
import struct
import zlib
from base64 import b64encode
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from verifcore.base.recent import Recent

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_EIGHT_BIT_PALETTE = bytes([8, 3, 0, 0, 0])
_FILTER_UP = 2
"""Each line is stored as its difference from the one above, which halves a picture of rain."""


class Picture(NamedTuple):
    """What stands before and after the palette. The first two parts are multiples of 3 bytes, so base64 joins."""

    head: str
    pixels: str

    def coloured(self, palette: Sequence[str]) -> str:
        return self.head + palette_part(palette) + self.pixels


_pictures: Recent[Picture] = Recent(32)


def picture(codes: np.ndarray) -> Picture:
    """The first row of `codes` is the lowest."""
    height, width = codes.shape
    rows = codes[::-1].astype(np.uint8, order="C")

    def encode() -> Picture:
        lines = np.full((height, width + 1), _FILTER_UP, np.uint8)
        lines[:, 1:] = rows
        lines[1:, 1:] -= rows[:-1]
        packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
        head = _SIGNATURE + _chunk(b"IHDR", struct.pack(">II", width, height) + _EIGHT_BIT_PALETTE)
        pixels = _chunk(b"IDAT", packer.compress(lines.data) + packer.flush()) + _chunk(b"IEND", b"")
        return Picture(f"data:image/png;base64,{b64encode(head).decode()}", b64encode(pixels).decode())

    # Most clicks leave most maps as they were, and a checksum is quicker than compressing again.
    return _pictures.get((hashlib.sha256(rows.data).digest(), codes.shape), encode)


def palette_part(palette: Sequence[str]) -> str:
    return b64encode(_chunk(b"PLTE", bytes.fromhex("".join(palette).replace("#", "")))).decode()


def _chunk(name: bytes, content: bytes) -> bytes:
    return struct.pack(">I", len(content)) + name + content + struct.pack(">I", zlib.crc32(name + content))

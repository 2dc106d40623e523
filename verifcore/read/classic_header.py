"""How long a classic NetCDF file must be, according to its own header."""

from math import prod
from pathlib import Path
from typing import BinaryIO

_TYPE_BYTES = {1: 1, 2: 1, 3: 2, 4: 4, 5: 4, 6: 8, 7: 1, 8: 2, 9: 4, 10: 8, 11: 8}


class _Header:
    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        version = file.read(4)[3]
        self.count_bytes, self.offset_bytes = (8 if version == 5 else 4), (4 if version == 1 else 8)

    def number(self, size: int | None = None) -> int:
        size = size or self.count_bytes
        if len(data := self.file.read(size)) < size:
            raise EOFError
        return int.from_bytes(data)

    def skip(self, item_bytes: int = 1) -> None:
        self.file.seek(_padded(self.number() * item_bytes), 1)

    def entries(self) -> range:
        self.number(4)
        return range(self.number())

    def skip_attributes(self) -> None:
        for _ in self.entries():
            self.skip()
            self.skip(_TYPE_BYTES[self.number(4)])


def promised_size(path: Path) -> int:
    with path.open("rb") as file:
        header = _Header(file)
        records, lengths = header.number(), []
        for _ in header.entries():
            header.skip()
            lengths.append(header.number())
        header.skip_attributes()
        fixed, growing = [0], []
        for _ in header.entries():
            header.skip()
            shape = [lengths[header.number()] for _ in range(min(header.number(), 1024))]
            header.skip_attributes()
            size = _TYPE_BYTES[header.number(4)] * prod(length or 1 for length in shape)
            header.number()
            end = header.number(header.offset_bytes) + size
            if shape[:1] == [0]:
                growing.append((end, size))
            else:
                fixed.append(end)
    stride = growing[0][1] if len(growing) == 1 else sum(_padded(size) for _, size in growing)
    return max(fixed + [end + (records - 1) * stride for end, _ in growing if records])


def _padded(size: int) -> int:
    return size + -size % 4

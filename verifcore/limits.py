"""Sizes past which input is refused before any memory is set aside for it."""

from verifcore.errors import InputError

MAX_UPLOAD_MB = 500
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_CELLS = 50_000_000
MAX_RECORDS = 500_000
MAX_THRESHOLDS = 100
MAX_WINDOWS = 50


def check_cells(cells: int, name: str) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            "{name} has {cells:,} cells in one field, and the limit is {limit:,}. "
            "Cut out the region that you need, or coarsen the grid.",
            name=name,
            cells=cells,
            limit=MAX_CELLS,
        )


def check_records(records: int, name: str) -> None:
    if records > MAX_RECORDS:
        raise InputError(
            "{name} has {records:,} records, and the limit is {limit:,}. Split it into shorter files.",
            name=name,
            records=records,
            limit=MAX_RECORDS,
        )


def check_unpacked(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            "{name} unpacks to more than {limit:.3g} GB. Cut out the times and the region that you need.",
            name=name,
            limit=MAX_UNPACKED_BYTES / 1024**3,
        )

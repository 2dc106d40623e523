"""Sizes past which input is refused before any memory is set aside for it."""

import shutil
from pathlib import Path

from verifcore.errors import InputError

MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_ARCHIVE_FILES = 20_000
MAX_CELLS = 50_000_000
MAX_RECORDS = 500_000
MAX_THRESHOLDS = 100
MAX_WINDOWS = 50
MAX_MEMBERS = 250
MAX_DOMAINS = 500
MAX_TOTALS_BYTES = 1536 * 1024**2
MAX_POLYGON_POINTS = 1000
MAX_TEXT_BYTES = 1024**3
MAX_TABLE_CELLS = 4 * MAX_CELLS
MAX_TABLE_COLUMNS = 20_000
MAX_WORKBOOK_BYTES = 400 * 1024**2
MAX_WORKBOOK_ROWS = 2**20
MAX_WORKBOOK_CELLS = 20_000_000
MAX_CASE_FILE_BYTES = 1024**2
MAX_OUTLINE_BYTES = 256 * 1024**2
MAX_DESCRIPTOR_BYTES = 4 * 1024**2
MAX_ZARR_METADATA_BYTES = 16 * 1024**2
SPARE_DISK_BYTES = 500 * 1024**2

# What visitors to the dashboard bring is held to less, because they share one machine.
MAX_UPLOAD_MB = 500
MAX_VISITOR_MB = 2000
MAX_ALL_VISITORS_MB = 20_000
MAX_VISITOR_FILES = 2000
MAX_VISITOR_FORECASTS = 30
MAX_VISITOR_RECORDS = 20_000
MAX_VISITOR_CELLS = 21_000_000
"""Shared among the observations and the forecasts of a case, and never among fewer than three."""
MAX_UPLOAD_READING_SECONDS = 60
MAX_UPLOAD_READING_BYTES = 2 * 1024**3
MAX_SERVED_READING_SECONDS = 600


def check_cells(cells: int, name: str, limit: int = MAX_CELLS) -> None:
    if cells > limit:
        raise InputError(
            "{name} has {cells:,} cells in one field, and the limit is {limit:,}. "
            "Cut out the region that you need, or coarsen the grid.",
            name=name,
            cells=cells,
            limit=limit,
        )


def check_records(records: int, name: str, limit: int = MAX_RECORDS) -> None:
    if records > limit:
        raise InputError(
            "{name} has {records:,} records, and the limit is {limit:,}. Split it into shorter files.",
            name=name,
            records=records,
            limit=limit,
        )


def check_unpacked(size: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(
            "{name} unpacks to more than {limit:.3g} GB. Cut out the times and the region that you need.",
            name=name,
            limit=MAX_UNPACKED_BYTES / 1024**3,
        )


def check_archive(count: int, name: str) -> None:
    if count > MAX_ARCHIVE_FILES:
        raise InputError(
            "{name} holds more than {limit:,} files. Unpack it, and name the files that you need.",
            name=name,
            limit=MAX_ARCHIVE_FILES,
        )


def check_ensemble(count: int, name: str) -> None:
    if count > MAX_MEMBERS:
        raise InputError(
            "{name} gives {count:,} members, and the limit is {limit}. Choose some of them.",
            name=name,
            count=count,
            limit=MAX_MEMBERS,
        )


def check_disk(folder: Path, size: int, name: str) -> None:
    if shutil.disk_usage(folder).free - size < SPARE_DISK_BYTES:
        raise disk_full(name)


def disk_full(name: str) -> InputError:
    return InputError(
        "The disk for temporary files is too full to hold {name}. Whoever runs verifcore must free some space.",
        name=name,
    )

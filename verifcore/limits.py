"""Sizes past which input is refused before any memory is set aside for it."""

from verifcore.errors import InputError

MAX_UPLOAD_MB = 500
MAX_UNPACKED_BYTES = 2 * 1024**3
MAX_CELLS = 50_000_000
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

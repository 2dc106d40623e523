"""The fractions that FSS compares, cell by cell, for maps and lessons."""

import numpy as np

from verifcore.base.compiled import frozen, kernel
from verifcore.base.wide_vectors import prefer_wide_vectors


def fraction_field(reached: np.ndarray, window: int, edge: str = "valid", wraps: bool = False) -> np.ndarray:
    """The event fraction around each cell, from levels for one threshold; NaN where a cell is not scored.

    A cell may also hold several events, one for each member of an ensemble.
    With `wraps`, windows go on from the last column to the first, and hold no cell twice.
    """
    fractions = np.empty(reached.shape)
    _slide(
        frozen(reached.astype(np.int16, copy=False)),
        int(window),
        edge == "valid",
        edge == "interior",
        bool(wraps),
        fractions,
    )
    return fractions


@kernel
def _slide(
    reached: np.ndarray, window: int, of_valid: bool, only_whole: bool, wraps: bool, fractions: np.ndarray
) -> None:
    """Counts per column follow the window down the rows, and their running sums give each window's."""
    prefer_wide_vectors()
    rows, columns = reached.shape
    reach, area = window // 2, float(window * window)
    width = min(window, columns if wraps else 2 * columns + 1)
    pad = reach % columns if wraps else width // 2
    # The running sums begin `pad` cells west of the row, so that windows need no test for the edge.
    valid, events = np.zeros(columns), np.zeros(columns)
    valid_before, events_before = np.zeros(columns + width), np.zeros(columns + width)
    for i in range(-min(reach, rows), rows):
        for row, sign in ((i + min(reach, rows), 1.0), (i - reach - 1, -1.0)):
            if 0 <= row < rows:
                cells = reached[row]
                for j in range(columns):
                    valid[j] += sign * np.float32(cells[j] >= 0)
                    events[j] += sign * np.float32(max(cells[j], np.int16(0)))
        if i < 0:
            continue
        present = found = 0.0
        for n in range(columns + width - 1):
            if (inside := 0 <= n - pad < columns) or wraps:
                column = np.uint64(n - pad if inside else (n - pad) % columns)
                present, found = present + valid[column], found + events[column]
            valid_before[n + 1], events_before[n + 1] = present, found
        valid_to, events_to = valid_before[width:], events_before[width:]
        centres, written = reached[i], fractions[i]
        for j in range(columns):
            present, found = valid_to[j] - valid_before[j], events_to[j] - events_before[j]
            scored = (centres[j] >= 0) & ((not only_whole) | (present == area))
            written[j] = found / (present if of_valid else area) if scored else np.nan

"""The compiled heart of FSS: sums over moving windows from integer summed-area tables.

Both fields share one table, the forecast's count in the low half of each unsigned word and the observed
count in the high half. The table wraps around, but a window's count is a difference of four entries and is
exact as long as it fits in half a word.
"""

import numpy as np

from verifcore.base.compiled import kernel, prefer_wide_vectors
from verifcore.methods.events import MISSING
from verifcore.methods.fss import EDGE_RULES

WIDEST_NARROW_WINDOW = 255
"""Up to here a window's count fits in 16 bits."""
LARGEST_COUNT = 2**30 - 1
"""Of one field in one window, so that the sum of both fits in 32 bits."""
_VALID, _INTERIOR = EDGE_RULES.index("valid"), EDGE_RULES.index("interior")


@kernel
def _extend(above: np.ndarray, row: np.ndarray, increments: np.ndarray, pad: int) -> None:
    """Write the table's next row. The padding repeats the ends, so windows need no test for the edge."""
    word = row.dtype.type
    columns = len(increments)
    source, target = above[pad + 1 :], row[pad + 1 :]
    running = word(0)
    for j in range(columns):
        running = word(running + increments[j])
        target[j] = source[j] + running
    target[columns:] = target[columns - 1]


@kernel
def _weigh(
    top: np.ndarray,
    bottom: np.ndarray,
    centres: np.ndarray,
    span: int,
    area: float,
    edge: int,
    weights: np.ndarray,
) -> tuple[float, float, float]:
    """Fill in 1 / D and W for each centre, 0 if it is not scored. Returns the last three of `WindowSums`."""
    prefer_wide_vectors()
    top_right, bottom_right = top[span:], bottom[span:]
    reciprocals, full = weights[0], weights[1]
    scored, squares, variance = np.int32(0), 0.0, 0.0
    for j in range(len(full)):
        present = np.int32(bottom_right[j] - bottom[j] - top_right[j] + top[j])
        counted = (centres[j] >= 0) & ((edge != _INTERIOR) | (present == area))
        divisor = np.float64(present) if edge == _VALID else area
        # A single-precision reciprocal and one Newton step: good to 1e-14, and far cheaper than a division.
        rough = np.float64(np.float32(1) / np.float32(divisor))
        reciprocal = rough * (2 - divisor * rough) if counted else 0.0
        filled = present * reciprocal
        reciprocals[j], full[j] = reciprocal, filled
        scored = np.int32(scored + np.int32(counted))
        squares += filled * filled
        variance += filled * reciprocal
    return float(scored), squares, variance


@kernel
def _add_row(top: np.ndarray, bottom: np.ndarray, span: int, weights: np.ndarray, sums: np.ndarray) -> None:
    """Add one row of windows to the first four of `WindowSums`."""
    prefer_wide_vectors()
    word = top.dtype.type
    half = word(4 * top.itemsize)
    low = word((word(1) << half) - word(1))
    top_right, bottom_right = top[span:], bottom[span:]
    reciprocals, full = weights[0], weights[1]
    apart = crossed = squares = full_products = 0.0
    for j in range(len(full)):
        both = word(bottom_right[j] - bottom[j] - top_right[j] + top[j])
        forecast, observed = np.int32(both & low), np.int32(both >> half)
        difference, fraction = np.int32(forecast - observed) * reciprocals[j], observed * reciprocals[j]
        apart += difference * difference
        crossed += difference * fraction
        squares += fraction * fraction
        full_products += full[j] * fraction
    sums[0] += apart
    sums[1] += crossed + squares
    sums[2] += squares
    sums[3] += full_products


@kernel
def _add_events(
    increments: np.ndarray, forecast: np.ndarray, observed: np.ndarray, level: int, sign: int
) -> None:
    """Add one row's events, both fields in one word. At the level MISSING, the forecast's valid cells alone."""
    prefer_wide_vectors()
    word = increments.dtype.type
    low = word(sign)
    high = word(0) if level == MISSING else word(low << word(4 * increments.itemsize))
    if forecast.itemsize > 1 and level != MISSING:  # Counts of members, in place of levels.
        for j in range(len(increments)):
            increments[j] += low * word(max(forecast[j], 0)) + high * word(max(observed[j], 0))
        return
    for j in range(len(increments)):
        increments[j] += (low if forecast[j] > level else word(0)) + (
            high if observed[j] > level else word(0)
        )


@kernel
def narrow_window_sums(
    forecast: np.ndarray,
    observed: np.ndarray,
    centres: np.ndarray,
    exceeded: np.ndarray,
    windows: np.ndarray,
    edge: int,
    word: type,
) -> np.ndarray:
    """The `WindowSums`, as one array.

    `forecast` and `observed` hold event levels. `centres` is `forecast`, with MISSING also in any columns that
    only fill their neighbours' windows. The windows share one table per threshold, of which only the
    rows that the widest can still reach are kept. Half a `word` must hold a window's count.

    In place of 8-bit levels, the fields may hold 16-bit counts of events at one threshold.
    """
    prefer_wide_vectors()
    rows, columns = forecast.shape
    reach, count = windows.max() // 2, len(exceeded)
    pad, kept = min(reach, columns), min(2 * reach + 2, rows + 1)
    tables = np.zeros((count + 1, kept, columns + 2 * pad + 1), word)  # The last counts valid cells.
    increments: np.ndarray = np.empty(columns, word)
    weights = np.empty((len(windows), 2, columns))
    weighed_height, of_row = np.zeros(len(windows), np.int64), [(0.0, 0.0, 0.0)] * len(windows)
    complete = forecast.min() >= 0
    sums = np.zeros((count, len(windows), 7))
    built = 0
    for i in range(rows):
        while built < min(i + reach + 1, rows):
            for k in range(count + 1):
                level = exceeded[k] if k < count else np.int8(MISSING)
                increments[:] = 0
                _add_events(increments, forecast[built], observed[built], level, 1)
                _extend(tables[k, built % kept], tables[k, (built + 1) % kept], increments, pad)
            built += 1
        for w in range(len(windows)):
            half = windows[w] // 2
            first, last = max(i - half, 0), min(i + half + 1, rows)
            top, bottom = first % kept, last % kept
            left, span = pad - min(half, pad), 2 * min(half, pad) + 1
            if not complete or weighed_height[w] != last - first:
                valid_top, valid_bottom = tables[count, top, left:], tables[count, bottom, left:]
                area = float(windows[w]) ** 2
                of_row[w] = _weigh(valid_top, valid_bottom, centres[i], span, area, edge, weights[w])
                weighed_height[w] = last - first
            if of_row[w][0] == 0:
                continue
            for k in range(count):
                _add_row(tables[k, top, left:], tables[k, bottom, left:], span, weights[w], sums[k, w])
                for n in range(3):
                    sums[k, w, 4 + n] += of_row[w][n]
    return sums.transpose(2, 0, 1)


@kernel
def wide_window_sums(
    forecast: np.ndarray,
    observed: np.ndarray,
    centres: np.ndarray,
    exceeded: np.ndarray,
    windows: np.ndarray,
    edge: int,
) -> np.ndarray:
    """`narrow_window_sums` for windows of any width.

    64-bit tables as tall as such a window would not fit in the processor's cache. So each keeps just the
    difference of its bottom and top rows, to which a row is added as it enters and from which it is taken
    as it leaves.
    """
    prefer_wide_vectors()
    rows, columns = forecast.shape
    count = len(exceeded)
    increments, weights = np.empty(columns, np.uint64), np.empty((2, columns))
    sums = np.zeros((count, len(windows), 7))
    for w in range(len(windows)):
        half, area = windows[w] // 2, float(windows[w]) ** 2
        pad = min(half, columns)
        bands = np.zeros((count + 1, columns + 2 * pad + 1), np.uint64)
        top, span = np.zeros_like(bands[0]), 2 * pad + 1
        for i in range(-min(half, rows), rows):
            entering, leaving = i + min(half, rows), i - half - 1
            for k in range(count + 1):
                level = exceeded[k] if k < count else np.int8(MISSING)
                increments[:] = 0
                for row, sign in ((entering, 1), (leaving, -1)):
                    if 0 <= row < rows:
                        _add_events(increments, forecast[row], observed[row], level, sign)
                _extend(bands[k], bands[k], increments, pad)
            if i < 0:
                continue
            of_row = _weigh(top, bands[count], centres[i], span, area, edge, weights)
            for k in range(count if of_row[0] else 0):
                _add_row(top, bands[k], span, weights, sums[k, w])
                for n in range(3):
                    sums[k, w, 4 + n] += of_row[n]
    return sums.transpose(2, 0, 1)

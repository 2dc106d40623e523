"""The compiled heart of FSS: sums over moving windows from integer summed-area tables.

Both fields share one table, the forecast's count in the low half of each unsigned word and the observed
count in the high half. The table wraps around, but a window's count is a difference of four entries and is
exact as long as it fits in half a word.
"""

from pathlib import Path

import numpy as np

from verifcore.base.compiled import kernel, kernel_part, lean_kernel
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.methods.events import MISSING
from verifcore.methods.fss import EDGE_RULES

WIDEST_NARROW_WINDOW = 255
"""Up to here a window's count fits in 16 bits."""
LARGEST_COUNT = 2**30 - 1
"""Of one field in one window, so that the sum of both fits in 32 bits."""
VALID, INTERIOR = EDGE_RULES.index("valid"), EDGE_RULES.index("interior")

Sums = tuple[float, float, float, float]
"""The first four of `WindowSums`."""


@kernel_part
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


@kernel_part
def _weigh(
    top: np.ndarray,
    bottom: np.ndarray,
    centres: np.ndarray,
    span: int,
    area: float,
    edge: int,
    weights: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Fill in 1 / D and W for each centre of a row, 0 if it is not scored, and the last three of `WindowSums`."""
    prefer_wide_vectors()
    top_right, bottom_right = top[span:], bottom[span:]
    reciprocals, full = weights[0], weights[1]
    scored, squares, variance = np.int32(0), 0.0, 0.0
    for j in range(len(full)):
        present = np.int32(bottom_right[j] - bottom[j] - top_right[j] + top[j])
        counted = (centres[j] >= 0) & ((edge != INTERIOR) | (present == area))
        divisor = np.float64(present) if edge == VALID else area
        # A single-precision reciprocal and one Newton step: good to 1e-14, and far cheaper than a division.
        rough = np.float64(np.float32(1) / np.float32(divisor))
        reciprocal = rough * (2 - divisor * rough) if counted else 0.0
        filled = present * reciprocal
        reciprocals[j], full[j] = reciprocal, filled
        scored = np.int32(scored + np.int32(counted))
        squares += filled * filled
        variance += filled * reciprocal
    sums[0], sums[1], sums[2] = scored, squares, variance


@kernel_part
def _counts(top: np.ndarray, bottom: np.ndarray, span: int, left: int) -> tuple[np.int32, np.int32]:
    """The forecast and the observed events in one window."""
    word = top.dtype.type
    # Numba tests a signed index for being negative, which keeps a loop from being vectorised.
    west, east = np.uint64(left), np.uint64(left + span)
    if top.ndim == 2:  # A table for each field.
        forecast = word(bottom[0, east] - bottom[0, west] - top[0, east] + top[0, west])
        observed = word(bottom[1, east] - bottom[1, west] - top[1, east] + top[1, west])
        return np.int32(forecast), np.int32(observed)
    half = word(np.iinfo(top.dtype).bits // 2)
    both = word(bottom[east] - bottom[west] - top[east] + top[west])
    return np.int32(both & word((word(1) << half) - word(1))), np.int32(both >> half)


@kernel_part
def weighted_sums(
    top: np.ndarray, bottom: np.ndarray, left: int, span: int, weights: np.ndarray, start: int, stop: int
) -> Sums:
    """Over a stretch of a row of windows, each with its own 1 / D and W. The row's first one begins at `left`."""
    prefer_wide_vectors()
    apart = crossed = squares = full_products = 0.0
    for j in range(start, stop):
        forecast, observed = _counts(top, bottom, span, left + j)
        reciprocal, full = weights[0, np.uint64(j)], weights[1, np.uint64(j)]
        difference, fraction = np.int32(forecast - observed) * reciprocal, observed * reciprocal
        apart += difference * difference
        crossed += difference * fraction
        squares += fraction * fraction
        full_products += full * fraction
    return apart, crossed + squares, squares, full_products


@kernel_part
def _add_row(sums: np.ndarray, of_events: Sums, of_centres: np.ndarray) -> None:
    for n in range(4):
        sums[n] += of_events[n]
    for n in range(3):
        sums[4 + n] += of_centres[n]


@kernel_part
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


def table_shape(shape: tuple[int, ...], windows: np.ndarray) -> tuple[int, int]:
    """A table is a ring of the rows that the widest window can still reach, padded on either side."""
    (rows, columns), reach = shape, windows.max() // 2
    return min(2 * reach + 2, rows + 1), columns + 2 * min(reach, columns) + 1


def narrow_window_sums(
    forecast: np.ndarray,
    observed: np.ndarray,
    centres: np.ndarray,
    exceeded: np.ndarray,
    windows: np.ndarray,
    edge: int,
    word: type = np.uint32,
) -> np.ndarray:
    """The `WindowSums`, as one array.

    `forecast` and `observed` hold event levels. `centres` is `forecast`, with MISSING also in any columns that
    only fill their neighbours' windows. The windows share one table per threshold, and the thresholds share
    the weights. Half a `word` must hold a window's count.

    In place of 8-bit levels, the fields may hold 16-bit counts of events at one threshold.
    """
    levels = np.append(exceeded, np.int8(MISSING))
    tables: np.ndarray = np.zeros((len(levels), *table_shape(forecast.shape, windows)), word)
    sums = np.zeros((len(exceeded), len(windows), 7))
    weights, of_centres = np.empty((len(windows), 2, forecast.shape[1])), np.empty((len(windows), 3))
    increments = np.empty(forecast.shape[1], tables.dtype)
    complete = bool(forecast.min() >= 0)
    _add_narrow(
        forecast,
        observed,
        centres,
        levels,
        windows,
        edge,
        complete,
        tables,
        increments,
        weights,
        of_centres,
        sums,
    )
    return sums.transpose(2, 0, 1)


@lean_kernel
def _add_narrow(
    forecast: np.ndarray,
    observed: np.ndarray,
    centres: np.ndarray,
    levels: np.ndarray,
    windows: np.ndarray,
    edge: int,
    complete: bool,
    tables: np.ndarray,
    increments: np.ndarray,
    weights: np.ndarray,
    of_centres: np.ndarray,
    sums: np.ndarray,
) -> None:
    """The last of the `tables` counts valid cells."""
    prefer_wide_vectors()
    rows, columns = forecast.shape
    count, kept, pad = len(sums), tables.shape[1], (tables.shape[2] - columns) // 2
    for built in range(1, rows + kept):
        for k in range(count + 1 if built <= rows else 0):
            increments[:] = 0
            _add_events(increments, forecast[built - 1], observed[built - 1], levels[k], 1)
            _extend(tables[k, (built - 1) % kept], tables[k, built % kept], increments, pad)
        for w in range(len(windows)):
            half, area = windows[w] // 2, float(windows[w] * windows[w])
            i = built - 1 - min(half, rows)
            if not 0 <= i < rows:
                continue
            top, bottom = max(i - half, 0) % kept, min(built, rows) % kept
            left, span = pad - min(half, pad), 2 * min(half, pad) + 1
            if not (complete and half < i < rows - half):  # Or the weights are those of the row before.
                valid_top, valid_bottom = tables[count, top, left:], tables[count, bottom, left:]
                _weigh(valid_top, valid_bottom, centres[i], span, area, edge, weights[w], of_centres[w])
            for k in range(count if of_centres[w, 0] else 0):
                found = weighted_sums(tables[k, top], tables[k, bottom], left, span, weights[w], 0, columns)
                _add_row(sums[k, w], found, of_centres[w])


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
    levels, columns = np.append(exceeded, np.int8(MISSING)), forecast.shape[1]
    sums = np.zeros((len(windows), len(exceeded), 7))
    for window, found in zip(windows, sums, strict=True):
        bands = np.zeros((len(levels) + 1, columns + 2 * min(window // 2, columns) + 1), np.uint64)
        _add_wide(
            forecast,
            observed,
            centres,
            levels,
            window,
            edge,
            bands,
            np.empty((2, columns)),
            np.empty(3),
            found,
        )
    return sums.T


@kernel
def _add_wide(
    forecast: np.ndarray,
    observed: np.ndarray,
    centres: np.ndarray,
    levels: np.ndarray,
    window: int,
    edge: int,
    bands: np.ndarray,
    weights: np.ndarray,
    of_centres: np.ndarray,
    sums: np.ndarray,
) -> None:
    """After the `bands` of the thresholds come that of the valid cells, and a top row that stays zero."""
    prefer_wide_vectors()
    rows, columns = forecast.shape
    count, half, area = len(sums), window // 2, float(window * window)
    pad = min(half, columns)
    top, span = bands[count + 1], 2 * pad + 1
    increments = np.empty(columns, np.uint64)
    for i in range(-min(half, rows), rows):
        entering, leaving = i + min(half, rows), i - half - 1
        for k in range(count + 1):
            increments[:] = 0
            for row, sign in ((entering, 1), (leaving, -1)):
                if 0 <= row < rows:
                    _add_events(increments, forecast[row], observed[row], levels[k], sign)
            _extend(bands[k], bands[k], increments, pad)
        if i < 0:
            continue
        _weigh(top, bands[count], centres[i], span, area, edge, weights, of_centres)
        for k in range(count if of_centres[0] else 0):
            _add_row(sums[k], weighted_sums(top, bands[k], 0, span, weights, 0, columns), of_centres)


def kernel_is_on_disk() -> bool:
    """False until the first use ever, which has to wait some seconds for the compiler."""
    folder = _add_narrow.stats.cache_path
    return folder is not None and any(Path(folder).glob("*_add_narrow*.nbi"))

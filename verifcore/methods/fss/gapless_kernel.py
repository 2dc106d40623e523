"""The sums over moving windows where every cell is valid, which can then be added up as 16-bit integers.

A window's weights are those of its row times those of its column, and the same for all the columns that are not near
a side. Each field has a summed-area table that wraps around, as in window_kernel.py.
"""

from functools import lru_cache

import numpy as np

from verifcore.base.compiled import frozen, kernel_part, lean_kernel
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.methods.fss.vector_loops import LANES, add_running_events, large_products, small_products
from verifcore.methods.fss.window_kernel import INTERIOR, VALID, Sums, table_shape, weighted_sums

_MOST_RUNS = 2**15


def gapless_window_sums(
    forecast: np.ndarray, observed: np.ndarray, exceeded: np.ndarray, windows: np.ndarray, edge: int
) -> np.ndarray:
    """`narrow_window_sums`, but quicker."""
    (down, of_rows), (across, of_columns) = (_along(size, tuple(windows), edge) for size in forecast.shape)
    kept, width = table_shape(forecast.shape, windows)
    sums = np.zeros((len(exceeded), 7, len(windows)))
    for level, found in zip(exceeded, sums, strict=True):
        table = np.zeros((kept, 2, width), np.uint16)
        _add_gapless(forecast, observed, level, windows, down, across, table, found)
    sums[:, 4:] = of_rows * of_columns
    return sums.swapaxes(0, 1)


@lru_cache(maxsize=4)
def _along(size: int, windows: tuple[int, ...], edge: int) -> tuple[np.ndarray, np.ndarray]:
    """One axis's factors of 1 / D and of W, by (window, which of the two, cell); and of the last three `WindowSums`."""
    cells, widths = np.arange(size), np.array(windows)[:, None]
    present = np.minimum(cells, widths // 2) + 1 + np.minimum(cells[::-1], widths // 2)
    divisor = present if edge == VALID else np.broadcast_to(widths, present.shape)
    scored = (present == widths) | (edge != INTERIOR)
    reciprocal, full = scored / divisor, scored * present / divisor
    totals = np.sum([scored, full * full, full * reciprocal], axis=-1)
    return frozen(np.stack([reciprocal, full], axis=1)), totals


@kernel_part
def _extend(above: np.ndarray, row: np.ndarray, levels: np.ndarray, level: int, pad: int) -> None:
    """Write the next row of one field's table. The padding repeats the ends, so windows need no test for the edge."""
    columns, source, target = len(levels), above[pad + 1 :], row[pad + 1 :]
    running = add_running_events(levels, level, source, target, columns // LANES)
    for j in range(columns - columns % LANES, columns):
        running = np.uint16(running + (levels[j] > level))
        target[j] = source[j] + running
    target[columns:] = target[columns - 1]


@kernel_part
def _integer_sums(top: np.ndarray, bottom: np.ndarray, span: int, start: int, runs: int, area: int) -> Sums:
    """`weighted_sums` for weights of 1, over `runs` × LANES windows."""
    if 2 * runs * area * area < 2**31:
        own, products, squares, events, _none = small_products(top, bottom, span, start, runs, 0)
        return float(own + squares - 2 * products), float(products), float(squares), float(events)
    half, cells = area // 2, runs * LANES
    own, products, squares, y, x = large_products(top, bottom, span, start, runs, half)
    return (
        float(own + squares - 2 * products),
        float(products + half * (x + y + half * cells)),
        float(squares + half * (2 * y + half * cells)),
        float(y + half * cells),
    )


@lean_kernel
def _add_gapless(
    forecast: np.ndarray,
    observed: np.ndarray,
    level: int,
    windows: np.ndarray,
    down: np.ndarray,
    across: np.ndarray,
    table: np.ndarray,
    sums: np.ndarray,
) -> None:
    """Each window is scored as soon as its bottom row is in the table, while that row is in the nearest cache."""
    prefer_wide_vectors()
    rows, columns = forecast.shape
    kept, pad = len(table), (table.shape[2] - columns) // 2
    for built in range(1, rows + kept):
        bottom = table[min(built, rows) % kept]
        if built <= rows:
            above = table[(built - 1) % kept]
            _extend(above[0], bottom[0], forecast[built - 1], level, pad)
            _extend(above[1], bottom[1], observed[built - 1], level, pad)
        for w in range(len(windows)):
            width, half = windows[w], windows[w] // 2
            i = built - 1 - min(half, rows)
            if not 0 <= i < rows:
                continue
            top, left, span = table[max(i - half, 0) % kept], pad - min(half, pad), 2 * min(half, pad) + 1
            start, runs = min(half, columns), min(max(columns - 2 * half, 0) // LANES, _MOST_RUNS)
            middle = _integer_sums(top, bottom, span, left + start, runs, width * width)
            west = weighted_sums(top, bottom, left, span, across[w], 0, start)
            east = weighted_sums(top, bottom, left, span, across[w], start + runs * LANES, columns)
            reciprocal, full, share = down[w, 0, i], down[w, 1, i], 1 / width
            for n in range(3):
                sums[n, w] += (west[n] + middle[n] * (share * share) + east[n]) * (reciprocal * reciprocal)
            sums[3, w] += (west[3] + middle[3] * share + east[3]) * reciprocal * full

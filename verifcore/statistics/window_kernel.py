"""The compiled heart of FSS: sums over moving windows from integer summed-area tables.

Both fields share one table, the forecast's count in the low half of each unsigned word and the observed
count in the high half. The table wraps around, but a window's count is a difference of four entries and is
exact as long as it fits in half a word. Only the rows that the widest window can still reach are kept.
"""

import numpy as np

from verifcore.case.settings import EDGE_RULES
from verifcore.compiled import kernel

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
) -> int:
    """Fill in what each centre's count is multiplied by, 0 if it is not scored. Returns how many are."""
    top_right, bottom_right = top[span:], bottom[span:]
    scored = np.int32(0)
    for j in range(len(weights)):
        present = np.int32(bottom_right[j] - bottom[j] - top_right[j] + top[j])
        counted = (centres[j] >= 0) & ((edge != _INTERIOR) | (present == area))
        divisor = np.float64(present) if edge == _VALID else area
        # A single-precision reciprocal and one Newton step: good to 1e-14, and far cheaper than a division.
        rough = np.float64(np.float32(1) / np.float32(divisor))
        weights[j] = rough * (2 - divisor * rough) if counted else 0.0
        scored = np.int32(scored + np.int32(counted))
    return int(scored)


@kernel
def _row_sums(top: np.ndarray, bottom: np.ndarray, span: int, weights: np.ndarray) -> tuple[float, float]:
    """Σ(Pf − Po)² and Σ(Pf + Po)² along one row."""
    word = top.dtype.type
    half = word(4 * top.itemsize)
    low = word((word(1) << half) - word(1))
    top_right, bottom_right = top[span:], bottom[span:]
    apart = together = 0.0
    for j in range(len(weights)):
        both = word(bottom_right[j] - bottom[j] - top_right[j] + top[j])
        forecast, observed = np.int32(both & low), np.int32(both >> half)
        difference, total = (
            np.int32(forecast - observed) * weights[j],
            np.int32(forecast + observed) * weights[j],
        )
        apart += difference * difference
        together += total * total
    return apart, together


@kernel
def window_sums(
    forecast: np.ndarray,
    observed: np.ndarray,
    exceeded: np.ndarray,
    windows: np.ndarray,
    edge: int,
    one: np.ndarray,
) -> np.ndarray:
    """Σ(Pf − Po)², Σ(Pf + Po)² and the centres scored, by threshold and window.

    `forecast` and `observed` hold event levels. The dtype of `one` is the table's word.
    """
    word = one.dtype.type
    high = word(word(1) << word(4 * one.itemsize))
    rows, columns = forecast.shape
    reach, count = windows.max() // 2, len(exceeded)
    pad, kept = min(reach, columns), min(2 * reach + 2, rows + 1)
    tables = np.zeros((count + 1, kept, columns + 2 * pad + 1), one.dtype)  # The last counts valid cells.
    increments = np.empty(columns, one.dtype)
    weights = np.empty((len(windows), columns))
    weighed_height, scored = np.zeros(len(windows), np.int64), np.zeros(len(windows), np.int64)
    complete = forecast.min() >= 0
    sums = np.zeros((3, count, len(windows)))
    built = 0
    for i in range(rows):
        while built < min(i + reach + 1, rows):
            predicted, seen = forecast[built], observed[built]
            for k in range(count + 1):
                if k < count:
                    level = exceeded[k]
                    for j in range(columns):
                        increments[j] = word(predicted[j] > level) | (high if seen[j] > level else word(0))
                else:
                    for j in range(columns):
                        increments[j] = predicted[j] >= 0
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
                scored[w] = _weigh(valid_top, valid_bottom, forecast[i], span, area, edge, weights[w])
                weighed_height[w] = last - first
            if scored[w] == 0:
                continue
            for k in range(count):
                apart, together = _row_sums(tables[k, top, left:], tables[k, bottom, left:], span, weights[w])
                sums[0, k, w] += apart
                sums[1, k, w] += together
                sums[2, k, w] += scored[w]
    return sums

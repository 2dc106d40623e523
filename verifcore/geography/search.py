"""Finding points on a grid that is known only by the latitude and longitude of its cells."""

import numpy as np

from verifcore.base.compiled import kernel, kernel_part

MARGIN = 3.0
_LANDMARKS = 12
_MOST_STEPS = 40


@kernel_part
def _nearest_landmark(cells: np.ndarray, point: np.ndarray) -> tuple[float, float]:
    rows, columns = cells.shape[:2]
    best, best_row, best_column = -2.0, 0, 0
    for a in range(_LANDMARKS):
        for b in range(_LANDMARKS):
            i, j = a * (rows - 1) // (_LANDMARKS - 1), b * (columns - 1) // (_LANDMARKS - 1)
            closeness = cells[i, j, 0] * point[0] + cells[i, j, 1] * point[1] + cells[i, j, 2] * point[2]
            if closeness > best:
                best, best_row, best_column = closeness, i, j
    return float(best_row), float(best_column)


@kernel_part
def _descend(cells: np.ndarray, point: np.ndarray, row: float, column: float) -> tuple[float, float]:
    """Gauss-Newton steps on the bilinear surface through the cell centres. NaN beyond the margin."""
    rows, columns = cells.shape[:2]
    for _ in range(_MOST_STEPS):
        i, j = min(max(int(row), 0), rows - 2), min(max(int(column), 0), columns - 2)
        v, u = row - i, column - j
        uu = uv = vv = ur = vr = facing = 0.0
        for k in range(3):
            corner = cells[i, j, k]
            across, up = cells[i, j + 1, k] - corner, cells[i + 1, j, k] - corner
            twist = cells[i + 1, j + 1, k] - corner - across - up
            along_u, along_v = across + twist * v, up + twist * u
            residual = point[k] - (corner + across * u + up * v + twist * u * v)
            uu, uv, vv = uu + along_u * along_u, uv + along_u * along_v, vv + along_v * along_v
            ur, vr = ur + along_u * residual, vr + along_v * residual
            facing += corner * point[k]
        determinant = uu * vv - uv * uv
        if not (determinant > 0 and facing > 0):
            break
        step_u, step_v = (vv * ur - uv * vr) / determinant, (uu * vr - uv * ur) / determinant
        if abs(step_u) + abs(step_v) < 1e-4:
            return row + step_v, column + step_u
        next_row = min(max(row + step_v, -MARGIN), rows - 1 + MARGIN)
        next_column = min(max(column + step_u, -MARGIN), columns - 1 + MARGIN)
        held_back = abs(next_row - row - step_v) + abs(next_column - column - step_u) > 1
        if held_back and abs(next_row - row) + abs(next_column - column) < 1:
            break
        row, column = next_row, next_column
    return np.nan, np.nan


@kernel
def search(cells: np.ndarray, points: np.ndarray) -> np.ndarray:
    """Fractional (row, column) of each of the (n, 3) `points` among the (rows, columns, 3) `cells`."""
    found = np.empty((2, len(points)))
    row = column = np.nan
    for n in range(len(points)):
        if not np.isnan(row):  # Points mostly come in order, so the last answer is a good start.
            row, column = _descend(cells, points[n], row, column)
        if np.isnan(row):
            row, column = _nearest_landmark(cells, points[n])
            row, column = _descend(cells, points[n], row, column)
        found[0, n], found[1, n] = row, column
    return found

"""The areas that the cells of two grids share."""

from collections.abc import Iterator

import numpy as np

from verifcore.base.compiled import frozen, kernel, kernel_part
from verifcore.geography.bands import in_bands, joined_bands
from verifcore.geography.grid import Grid
from verifcore.geography.sphere import EARTH_RADIUS_KM, unit_vectors


def cell_areas(grid: Grid) -> np.ndarray:
    """In km². Cells are bounded halfway between their centres."""
    return joined_bands(lambda band: _areas(*_corners(grid, band)), grid.shape)


def shared_areas(fine: Grid, coarse: Grid) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
    """Band by band: fine cells, coarse cells, and the km² that each such pair shares.

    Each fine cell is drawn in the coarse grid's own rows and columns, where coarse cells are unit squares.
    """
    turn = 360 * (coarse.shape[1] - 1) / np.ptp(coarse.lon[0]) if coarse.is_regular else np.inf

    def band_areas(band: slice) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        lon, lat = _corners(fine, band)
        rows, columns = (frozen(index + 0.5) for index in coarse.locate(lon, lat))
        starts, cells, shares = _clip_cells(
            rows, columns, *coarse.shape, float(turn), coarse.circles_the_globe
        )
        own = np.repeat(np.arange(starts.size - 1, dtype=np.int32), np.diff(starts))
        return own + band.start * fine.shape[1], cells, shares * _areas(lon, lat).ravel()[own]

    return in_bands(band_areas, fine.shape)


def _corners(grid: Grid, band: slice) -> tuple[np.ndarray, np.ndarray]:
    return grid.position(
        np.arange(band.start, band.stop + 1)[:, None] - 0.5, np.arange(grid.shape[1] + 1) - 0.5
    )


def _areas(lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    corners = unit_vectors(lon, lat)
    diagonals = np.cross(corners[1:, 1:] - corners[:-1, :-1], corners[1:, :-1] - corners[:-1, 1:])
    return EARTH_RADIUS_KM**2 / 2 * np.linalg.norm(diagonals, axis=-1)


@kernel_part
def _area_in_square(x: np.ndarray, y: np.ndarray, left: float, bottom: float) -> float:
    """Signed area of a quadrilateral inside a unit square: the integral of its height, held to 0..1."""
    area = 0.0
    for k in range(4):
        x0, y0, x1, y1 = x[k] - left, y[k] - bottom, x[(k + 1) % 4] - left, y[(k + 1) % 4] - bottom
        begin, end = min(max(x0, 0.0), 1.0), min(max(x1, 0.0), 1.0)
        if begin == end:
            continue
        slope = (y1 - y0) / (x1 - x0)
        a, b = y0 + slope * (begin - x0), y0 + slope * (end - x0)
        low, high = min(a, b), max(a, b)
        held_low, held_high = min(max(low, 0.0), 1.0), min(max(high, 0.0), 1.0)
        height = (held_low + held_high) / 2
        if high - low > 1e-9:
            height = (height * (held_high - held_low) + max(high, 1.0) - max(low, 1.0)) / (high - low)
        area -= height * (end - begin)
    return area


@kernel
def _clip_cells(
    rows: np.ndarray, columns: np.ndarray, height: int, width: int, turn: float, wraps: bool
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For the cells between these corners, a sparse row each of its share in every unit square."""
    count = (rows.shape[0] - 1) * (rows.shape[1] - 1)
    starts = np.zeros(count + 1, np.int32)
    cells, shares = [np.int32(0) for _ in range(0)], [0.0 for _ in range(0)]
    x, y = np.empty(4), np.empty(4)
    for n in range(count):
        i, j = divmod(n, rows.shape[1] - 1)
        for k in range(4):
            corner = (i + k // 2, j + (k + 1) // 2 % 2)
            x[k], y[k] = columns[corner], rows[corner]
            if abs(x[k] - x[0]) > turn / 2:  # The cell straddles the seam of the longitudes.
                x[k] -= np.sign(x[k] - x[0]) * turn
        whole = ((x[2] - x[0]) * (y[3] - y[1]) - (x[3] - x[1]) * (y[2] - y[0])) / 2
        left, right = min(x[0], x[1], x[2], x[3]), max(x[0], x[1], x[2], x[3])
        bottom, top = min(y[0], y[1], y[2], y[3]), max(y[0], y[1], y[2], y[3])
        # A cell across a projection's cut would be smeared over the whole grid.
        if abs(whole) > 0 and right - left < max(8, width / 2) and top - bottom < max(8, height / 2):
            for row in range(max(int(np.floor(bottom)), 0), min(int(np.ceil(top)), height)):
                for column in range(int(np.floor(left)), int(np.ceil(right))):
                    if wraps or 0 <= column < width:
                        share = _area_in_square(x, y, float(column), float(row)) / whole
                        if share > 1e-9:
                            cells.append(np.int32(row * width + column % width))
                            shares.append(share)
        starts[n + 1] = len(cells)
    return starts, np.array(cells), np.array(shares)

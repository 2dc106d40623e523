"""Carrying values from one grid or set of stations to another. Nothing is extrapolated."""

from collections.abc import Iterable, Iterator
from math import prod

import numpy as np

from verifcore.base.compiled import frozen, kernel
from verifcore.base.lazy import cached_property
from verifcore.base.stowage import let_go, stowed
from verifcore.geography.bands import in_bands
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import OUTSIDE, Mesh
from verifcore.geography.sphere import EARTH_RADIUS_KM, unit_vectors
from verifcore.geography.stations import Stations
from verifcore.matching.overlap import cell_areas, shared_areas

LEAST_COVER = 0.99
"""A cell is missing unless data cover all of it, to within the rounding of coordinates."""
SAME_STATION_KM = 0.5
SAME_NAMED_STATION_KM = 5.0
_ON_THE_CENTRE = 1e-3
_SAMPLES_PER_MESH_CELL = 8
"""Along each side."""
_MOST_SAMPLES = 16_000_000
_SAMPLES_AT_ONCE = 250_000

Links = tuple[np.ndarray, np.ndarray, np.ndarray]
"""Points of the target, points of the source, and the weight of each such pair. Points are flat indices."""


class Transfer:
    """Weighted means. A target's weights add up to 1 where the source covers it."""

    def __init__(
        self,
        bands: Iterable[Links],
        source: Grid | Stations,
        target: Grid | Stations,
        least_cover: float = 1 - 1e-9,
    ) -> None:
        self._source_shape, self._shape, self._least_cover = source.shape, target.shape, least_cover
        kinds = np.int32, np.int32, np.float64
        arrays = stowed(
            (each.astype(kind, copy=False) for band in bands for each, kind in zip(band, kinds, strict=True)),
            max(source.lon.size, target.lon.size),
        )
        self._bands = [tuple(map(frozen, arrays[first : first + 3])) for first in range(0, len(arrays), 3)]

    def __call__(self, values: np.ndarray) -> np.ndarray:
        flat = frozen(values.astype(float, copy=False)).reshape(prod(self._source_shape))
        means, cover = np.zeros(prod(self._shape)), np.zeros(prod(self._shape))
        for band in self._bands:
            _add_weighted(*band, flat, means, cover)
            let_go()
        covered = cover >= self._least_cover
        np.divide(means, cover, out=means, where=covered)
        means[~covered] = np.nan
        return means.reshape(self._shape)

    @cached_property
    def reached(self) -> np.ndarray:
        cover = np.zeros(prod(self._shape))
        for targets, _cells, weights in self._bands:
            np.add.at(cover, targets, weights)
            let_go()
        return frozen(cover >= self._least_cover).reshape(self._shape)


@kernel
def _add_weighted(
    targets: np.ndarray,
    cells: np.ndarray,
    weights: np.ndarray,
    values: np.ndarray,
    totals: np.ndarray,
    cover: np.ndarray,
) -> None:
    for n in range(len(weights)):
        if np.isfinite(values[cells[n]]):
            totals[targets[n]] += weights[n] * values[cells[n]]
            cover[targets[n]] += weights[n]


def from_grid(source: Grid, target: Grid | Stations, method: str) -> Transfer:
    if method == "conservative":
        assert isinstance(target, Grid)
        return Transfer(_by_area(source, target), source, target, LEAST_COVER)
    return Transfer(_by_position(source, target, method), source, target)


def carried_mask(mask: np.ndarray, source: Grid, target: Grid | Stations) -> np.ndarray:
    """The points whose nearest cell is True."""
    found, flat = np.zeros(target.lon.size, bool), mask.ravel()
    for targets, cells, _weights in _by_position(source, target, "nearest"):
        found[targets] = flat[cells] == 1
    return found.reshape(target.shape)


def _by_area(source: Grid, target: Grid) -> Iterator[Links]:
    per_area = cell_areas(target).ravel()
    np.reciprocal(per_area, out=per_area)
    coarsening = source.cell_km() <= target.cell_km()
    for fine, coarse, areas in shared_areas(source, target) if coarsening else shared_areas(target, source):
        targets, cells = (coarse, fine) if coarsening else (fine, coarse)
        yield targets, cells, per_area[targets] * areas


def _by_position(source: Grid, target: Grid | Stations, method: str) -> Iterator[Links]:
    neighbours = _nearest if method == "nearest" else _either_side

    def links(band: slice) -> Links:
        rows, columns = (index.ravel() for index in source.locate(target.lon[band], target.lat[band]))
        inside = np.flatnonzero(source.covers(rows, columns))
        cells, weights = [], []
        for row, row_weight in neighbours(rows[inside], source.shape[0], False):
            for column, column_weight in neighbours(
                columns[inside], source.shape[1], source.circles_the_globe
            ):
                cells.append(row * source.shape[1] + column)
                weights.append(row_weight * column_weight)
        targets = np.tile(inside + band.start * prod(target.shape[1:]), len(cells))
        return targets, np.concatenate(cells), np.concatenate(weights)

    return in_bands(links, target.shape)


def from_mesh(source: Mesh, target: Grid | Stations, method: str) -> Transfer:
    """Area means are taken over a lattice of samples in each target cell. Any other method takes the nearest."""
    if method != "conservative":
        cells = source.cells_at(target.lon, target.lat).ravel()
        inside = np.flatnonzero(cells != OUTSIDE)
        return Transfer([(inside, cells[inside], np.ones(inside.size))], source, target)
    assert isinstance(target, Grid)
    return Transfer(_by_sampling(source, target), source, target, LEAST_COVER)


def _by_sampling(source: Mesh, target: Grid) -> Iterator[Links]:
    (height, width), finest_km = target.shape, source.finest_km_in(target)
    wanted = np.ceil(_SAMPLES_PER_MESH_CELL * target.cell_km() / finest_km)
    side = int(max(1, min(wanted, np.sqrt(_MOST_SAMPLES / target.lon.size))))
    step, columns = max(1, _SAMPLES_AT_ONCE // (width * side**2)), np.arange(width * side)
    for first in range(0, height, step):
        rows = np.arange(min(step, height - first) * side)[:, None]
        cells = source.cells_at(
            *target.position(first + (rows + 0.5) / side - 0.5, (columns + 0.5) / side - 0.5)
        )
        targets = (first + rows // side) * width + columns // side
        pairs, samples = np.unique((targets * source.lon.size + cells)[cells != OUTSIDE], return_counts=True)
        yield pairs // source.lon.size, pairs % source.lon.size, samples / side**2


def from_stations(source: Stations, target: Grid | Stations, radius_km: float = SAME_STATION_KM) -> Transfer:
    """Each target takes the nearest station within the radius; a station first looks for its own id nearby."""
    from scipy.spatial import KDTree

    places, wanted = unit_vectors(source.lon, source.lat), unit_vectors(target.lon, target.lat).reshape(-1, 3)
    _distance, nearest = KDTree(places).query(wanted, distance_upper_bound=radius_km / EARTH_RADIUS_KM)
    if isinstance(target, Stations):
        _ids, ours, theirs = np.intersect1d(source.ids, target.ids, return_indices=True)
        near = (
            np.linalg.norm(places[ours] - wanted[theirs], axis=-1) * EARTH_RADIUS_KM <= SAME_NAMED_STATION_KM
        )
        nearest[theirs[near]] = ours[near]
    found = np.flatnonzero(nearest < len(places))
    return Transfer([(found, nearest[found], np.ones(found.size))], source, target)


def _nearest(position: np.ndarray, size: int, wraps: bool) -> list[tuple[np.ndarray, np.ndarray]]:
    index = np.floor(position + 0.5).astype(int)
    return [(index % size if wraps else np.minimum(index, size - 1), np.ones(index.size))]


def _either_side(position: np.ndarray, size: int, wraps: bool) -> list[tuple[np.ndarray, np.ndarray]]:
    position = np.where(np.abs(position - position.round()) < _ON_THE_CENTRE, position.round(), position)
    below = np.floor(position).astype(int)
    sides = [(below, 1 - (position - below)), (below + 1, position - below)]
    return [(index % size, weight * (wraps | ((index >= 0) & (index < size)))) for index, weight in sides]

"""One forecast's table while its domain, or its model's area, grows outwards in rings."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import distance_transform_edt

from verifcore.base.lazy import cached_property
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.matching.pair import Pair
from verifcore.matching.transfer import carried_mask
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.events import levels

DRY_ENLARGEMENTS = (2, 4, 8)
_STEPS = 15
_NEARLY_ALL = 0.97
"""Regridding can cost a model area its rim."""


class Rings:
    """Every point's ring around the domain: 0 inside it, and the last at the far end of `grid`."""

    def __init__(self, pair: Pair, domain: np.ndarray, model: str, grid: Grid) -> None:
        self.pair, self.domain, self.model, self.grid = pair, domain, model, grid
        distance = distance_transform_edt(~self._footprint(domain), sampling=grid.spacing_km())
        # Closer together near the domain, where a few kilometres change the most.
        steps = {float(f"{km:.2g}") for km in distance.max() * np.linspace(0, 1, _STEPS)[:-1] ** 2}
        self.radii_km = np.array([0, *sorted(km for km in steps if km >= grid.cell_km())])
        """Where each ring but the last ends."""
        self.on_grid = np.searchsorted(self.radii_km, distance).astype(np.int8)

    @cached_property
    def scored(self) -> np.ndarray:
        """The ring of each point of the pair."""
        return np.where(self.domain, 0, np.maximum(self._at(self.pair.geometry), 1))

    @cached_property
    def native(self) -> np.ndarray:
        """The ring of each point of the model's own grid."""
        return self._at(self.pair.native[self.model].geometry)

    @cached_property
    def domain_share(self) -> float:
        """The domain's share of the model's valid points."""
        return float(np.mean(self.native[np.isfinite(self.pair.native[self.model].values)] == 0))

    @cached_property
    def observed_share(self) -> float | None:
        """How much of the model area has observations; None for stations, which have no area."""
        pair, native = self.pair, self.pair.native[self.model]
        if isinstance(pair.geometry, Stations):
            return None
        observed = self._footprint(pair.present & pair.reached)
        if not isinstance(native.geometry, Grid):
            observed = observed[self._cells(native.geometry.lon, native.geometry.lat)]
        share = np.mean(observed[np.isfinite(native.values)])
        return 1.0 if share >= _NEARLY_ALL and not pair.geometry.same_as(self.grid) else float(share)

    @cached_property
    def has_observations_outside(self) -> bool:
        """Whether enough is observed beyond the domain for growing it to show anything."""
        observed = self.pair.present & self.pair.reached
        outside = np.count_nonzero(observed & ~self.domain)
        inside = np.count_nonzero(observed & self.domain)
        return bool(outside and (self.observed_share == 1 or 2 * outside >= inside))

    def grown_domain(self, ring: int) -> np.ndarray:
        return (self.scored <= ring) & self.pair.reached

    def growing_domain(self, start: Counts, threshold: float, event: str) -> Counts:
        """By ring, the table of all that lies within it. F_M and M stay those of `start`."""
        pair, amounts = self.pair, np.array([threshold])
        valid = pair.present & pair.reached
        outcome = levels(pair.forecasts[self.model], amounts, event) + 2 * levels(
            pair.observed, amounts, event
        )
        neither, false_alarms, misses, hits = self._within(self.scored[valid], outcome[valid], 4)
        return Counts.of(
            hits,
            false_alarms,
            misses,
            neither,
            model_events=start.model_events,
            model_points=start.model_points,
        )

    def growing_model(self, start: Counts, threshold: float, event: str) -> Counts:
        """By ring, the table `start` with the F_M and M of a model that ends there."""
        reached = levels(self.pair.native[self.model].values, np.array([threshold]), event)
        dry, wet = self._within(self.native[reached >= 0], reached[reached >= 0], 2)
        # A model no larger than the domain is counted at the scored points, as ETS counts it.
        dry[0], wet[0] = start.points - start.forecast_events, start.forecast_events
        return _with_model(start, wet, dry + wet)

    def _within(self, rings: np.ndarray, kinds: np.ndarray, count: int) -> np.ndarray:
        each = np.bincount(rings.astype(np.intp) * count + kinds, minlength=(self.radii_km.size + 1) * count)
        return each.reshape(-1, count).cumsum(axis=0).T

    def _footprint(self, points: np.ndarray) -> np.ndarray:
        """The cells of the grid that these points of the pair lie on."""
        geometry = self.pair.geometry
        if isinstance(geometry, Stations):
            cells = np.zeros(self.grid.shape, bool)
        elif geometry.same_as(self.grid):
            return points
        else:
            cells = carried_mask(points, geometry, self.grid)
        if not cells.any():
            cells[self._cells(geometry.lon[points], geometry.lat[points])] = True
        return cells

    def _at(self, geometry: Grid | Stations) -> np.ndarray:
        if isinstance(geometry, Grid) and geometry.same_as(self.grid):
            return self.on_grid
        return self.on_grid[self._cells(geometry.lon, geometry.lat)]

    def _cells(self, lon: np.ndarray, lat: np.ndarray) -> tuple[np.ndarray, ...]:
        places = zip(self.grid.locate(lon, lat), self.grid.shape, strict=True)
        return tuple(np.rint(np.nan_to_num(place)).clip(0, size - 1).astype(int) for place, size in places)


def with_dry_surroundings(by_ring: Counts) -> Counts:
    """`Rings.growing_model`, continued by models that are larger only by dry area."""
    events, points = by_ring.model_events, by_ring.model_points
    return _with_model(
        at_step(by_ring, 0),
        np.append(events, [events[-1]] * len(DRY_ENLARGEMENTS)),
        np.append(points, np.multiply(points[-1], DRY_ENLARGEMENTS)),
    )


def rain_on_the_whole_domain(real: Counts, domain_share: float) -> Counts:
    """The table of a forecast of the event at every point of the domain, and nowhere else."""
    observed = real.observed_events
    return Counts.of(observed, real.points - observed, 0, 0, model_events=domain_share, model_points=1)


def at_step(counts: Counts, step: int) -> Counts:
    return replace(counts, **{name: values[step] for name, values in vars(counts).items()})


def _with_model(table: Counts, events: np.ndarray, points: np.ndarray) -> Counts:
    cells = (table.hits, table.false_alarms, table.misses, table.correct_negatives)
    return Counts.of(*cells, model_events=events, model_points=points)

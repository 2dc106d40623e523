"""What went wrong with one forecast of one period. Maps, tables and the verdict all come from `diagnose`."""

from dataclasses import dataclass

import numpy as np

from verifcore.base.lazy import cached_property
from verifcore.geography.seam import longest_side
from verifcore.methods.categorical.contingency import tabulate
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.events import event_levels
from verifcore.methods.objects import ERROR_PARTS, MOST_OBJECTS, WIDEST_RADIUS
from verifcore.methods.objects.areas import RainObject, RainObjects, find_objects
from verifcore.methods.objects.interest import MATCH_AT, Candidate, candidates, reach_km
from verifcore.methods.objects.shift import Shift, best_shift
from verifcore.methods.plane import plane_of
from verifcore.methods.sample import Sample

_MOST_CANDIDATES = 500
_CELLS_PER_RADIUS = 100
LonLat = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Pairing:
    """An observed object, with the forecast object of most interest if any is within reach."""

    observed: RainObject
    candidate: Candidate | None
    shift: Shift | None
    """Only a match has one."""
    secondary: bool
    """Whether its match is that of a larger observed object too, so that its shift says little."""

    @property
    def cut(self) -> bool:
        return self.observed.cut or bool(self.shift and self.candidate and self.candidate.forecast.cut)

    @property
    def arrow(self) -> tuple[LonLat, LonLat] | None:
        """From the observed centroid along the best shift; None where no direction should be drawn."""
        if self.secondary or not (self.shift and self.shift.is_clear):
            return None
        row, column = self.observed.centroid
        lon, lat = self.observed.plane.position(row + self.shift.rows, column + self.shift.columns)
        return self.observed.position, (float(lon), float(lat))


@dataclass(frozen=True, eq=False)
class Diagnosis:
    sample: Sample
    """On a grid. Every array here is shaped like its arrays, which are `geometry[box]`."""
    threshold: float
    radius: int
    reach_km: float
    observed: RainObjects
    forecast: RainObjects
    pairings: tuple[Pairing, ...]
    """The largest observed object, called the main one, comes first."""

    @property
    def main_shift(self) -> Shift | None:
        return self.pairings[0].shift if self.pairings else None

    @property
    def shares(self) -> dict[str, float] | None:
        """Of the main match's squared error: displacement, volume and pattern. None without a clear shift or an error."""
        if not (self.main_shift and self.main_shift.is_clear):
            return None
        parts = {part: getattr(self.main_shift, part) for part in ERROR_PARTS}
        return (
            {part: error / total for part, error in parts.items()} if (total := sum(parts.values())) else None
        )

    @cached_property
    def moved_back(self) -> np.ndarray | None:
        """The whole forecast, moved by the main match's shift. Cells that nothing moves into keep their rain."""
        shift, sample = self.main_shift, self.sample
        if not (shift and shift.is_clear):
            return None
        # On the model's own grid, rain can come in from beyond the domain's box.
        source = sample.native if sample.on_own_grid else sample.forecast
        first = [(each.start or 0) if sample.on_own_grid else 0 for each in sample.box]
        rows = np.arange(sample.scored.shape[0]) + first[0] + shift.rows
        columns = np.arange(sample.scored.shape[1]) + first[1] + shift.columns
        if sample.wraps:
            columns %= columns.size
        moved = source.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip")
        known = (
            ((rows >= 0) & (rows < source.shape[0]))[:, None] & (columns >= 0) & (columns < source.shape[1])
        )
        return np.where(known & np.isfinite(moved), moved, sample.forecast)

    @cached_property
    def counts(self) -> Counts:
        """The 2×2 table of the forecast as it was issued."""
        return self._table(self.sample.forecast)

    @cached_property
    def hindsight(self) -> Counts | None:
        """That of the forecast moved back, on the same points. It uses the observations, so it is not skill."""
        return None if self.moved_back is None else self._table(self.moved_back)

    def _table(self, forecast: np.ndarray) -> Counts:
        sample, amounts = self.sample, np.array([self.threshold])
        matched = event_levels(forecast, sample.observed, amounts, sample.scored, sample.event)[0]
        table = tabulate(matched, matched.forecast, amounts, sample.event)
        cells = (table.hits, table.false_alarms, table.misses, table.correct_negatives)
        return Counts(*(each[0] for each in (*cells, table.model_events, table.model_points)))


def default_radius(sample: Sample) -> int:
    side = longest_side(sample.domain, sample.geometry)
    return int(np.clip(round(side / _CELLS_PER_RADIUS), 1, WIDEST_RADIUS))


def diagnose(sample: Sample, threshold: float, radius: int | None = None) -> Diagnosis | None:
    """None if the observations are gauges that were not gridded."""
    if (grid := sample.on_grid) is None:
        return None
    plane, radius = grid.once(plane_of), default_radius(grid) if radius is None else radius
    observed = find_objects(grid.observed, plane, threshold, grid.event, radius, MOST_OBJECTS)
    forecast = find_objects(grid.forecast, plane, threshold, grid.event, radius, _MOST_CANDIDATES)
    reach, pairings, taken = reach_km(plane), [], set()
    for one, best in zip(observed.largest, candidates(observed, forecast, plane), strict=True):
        if best and best.interest >= MATCH_AT:
            shift = best_shift(one, best.forecast, best.offset, reach)
            pairings.append(Pairing(one, best, shift, best.forecast.rank in taken))
            taken.add(best.forecast.rank)
        else:
            pairings.append(Pairing(one, best, None, False))
    return Diagnosis(grid, threshold, radius, reach, observed, forecast, tuple(pairings))

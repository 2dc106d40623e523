"""Whether the values of a series build up like totals, whatever its files say.

Rain over separate periods falls off somewhere from one record to the next. A total never does, until it starts again.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from itertools import islice, pairwise

import numpy as np

from verifcore.errors import InputError
from verifcore.fields.amounts import PACKING_MM
from verifcore.fields.records import Buckets, Record, hours_between
from verifcore.geography.stations import Stations
from verifcore.read.products.product import WHOLE_RUN

_USUAL_BUCKETS = (WHOLE_RUN, 24, 12, 6, 3, 1)
_MOST_RECORDS = 400
_MOST_POINTS = 200_000
_MOST_BITS = 5.0
"""What one rise can count, however many points share in it: neighbouring points rise together."""
_ENOUGH_BITS, _ENOUGH_HOURS = 30, 49


@dataclass(frozen=True)
class Step:
    """From one record to the next."""

    earlier: datetime
    later: datetime
    run: datetime | None
    fell: bool
    bits: float
    """How surprising it would be if these were separate periods."""

    def within(self, buckets: Buckets) -> bool:
        return buckets.start(self.earlier, self.run) == buckets.start(self.later, self.run)


@dataclass
class Buildup:
    steps: list[Step] = field(default_factory=list)

    def denies(self, buckets: Buckets) -> bool:
        return any(step.fell and step.within(buckets) for step in self.steps)

    def outlasts(self, buckets: Buckets) -> bool:
        """Whether the totals clearly go on rising where these buckets would start again."""
        across = sum(step.bits for step in self.steps if not step.within(buckets))
        return across > _MOST_BITS and not any(step.fell for step in self.steps)

    def bits(self, buckets: Buckets) -> float:
        return sum(step.bits for step in self.steps if step.within(buckets))

    def likeliest(self) -> Buckets | None:
        """The longest buckets in which no total falls and some rise."""
        return next((each for each in self._possible() if self.bits(each)), None)

    def irregular_bits(self) -> float:
        """The evidence for totals that start again at no fixed times. Separate periods fall as often as they rise."""
        falls = sum(step.fell for step in self.steps)
        return sum(step.bits for step in self.steps) if len(self.steps) >= 4 * falls else 0.0

    def settled(self) -> bool:
        """Whether more records would tell no more."""
        best, last = self.likeliest(), self.steps[-1]
        if best is None:
            return last.fell and any(step.fell and step.later == last.earlier for step in self.steps[-2:])
        seen = sum(hours_between(step.earlier, step.later) for step in self.steps)
        return self.bits(best) >= _ENOUGH_BITS and seen >= _ENOUGH_HOURS

    def _possible(self) -> Iterator[Buckets]:
        options = [Buckets(hours) for hours in _USUAL_BUCKETS]
        if falls := [step.earlier for step in self.steps if step.fell]:
            # A gauge's total for the day starts again at a local hour.
            apart = abs(hours_between(*falls[:2])) if len(falls) > 1 else 24
            options += [Buckets(hours, falls[0]) for hours in (24, apart) if hours]
        return (each for each in options if not self.denies(each))


def examine(records: list[Record]) -> Buildup:
    """Reads records in order until the matter is clear: for separate periods that is after about three."""
    buildup = Buildup()
    with suppress(InputError):  # The fault is reported when that record is needed.
        for step in islice(_steps(records), _MOST_RECORDS):
            if step.fell or step.bits:
                buildup.steps.append(step)
                if buildup.settled():
                    break
    return buildup


def series_of(records: list[Record]) -> list[list[Record]]:
    """Each run's records in order of time; all together if every record has a reference time of its own."""
    runs: dict[datetime | None, dict[datetime, Record]] = defaultdict(dict)
    for each in records:
        if each.time:
            runs[each.run][each.time] = each
    groups = list(runs.values())
    if all(len(group) == 1 for group in groups):
        groups = [{time: each for group in groups for time, each in group.items()}]
    return [[group[time] for time in sorted(group)] for group in groups]


def _steps(records: list[Record]) -> Iterator[Step]:
    for series in series_of(records):
        if len(series) < 2:
            continue
        for (first, before), (second, after) in pairwise((each, _sample(each)) for each in series):
            assert first.time and second.time
            if second.time - first.time > timedelta(days=2):
                continue
            packing = (first.layer.precision + second.layer.precision) * second.units.mm
            fell, bits = _compared(*_at_shared_points(first, before, second, after), packing)
            yield Step(first.time, second.time, first.run if first.run == second.run else None, fell, bits)


def _sample(record: Record) -> np.ndarray:
    values = record.values()
    if values.ndim == 2:
        stride = 1 + int(np.sqrt(values.size / _MOST_POINTS))
        values = values[::stride, ::stride]
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.multiply(values, record.units.factor(1), dtype=float)
    return np.where((values >= 0) & (values < np.inf), values, np.nan)


def _at_shared_points(
    first: Record, before: np.ndarray, second: Record, after: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    if before.ndim == 1 and first.file is not second.file:
        one, other = first.geometry(), second.geometry()
        if isinstance(one, Stations) and isinstance(other, Stations):
            _, here, there = np.intersect1d(one.ids, other.ids, return_indices=True)
            return before[here], after[there]
    return (before, after) if before.shape == after.shape else (np.empty(0), np.empty(0))


def _compared(before: np.ndarray, after: np.ndarray, packing: float) -> tuple[bool, float]:
    slack = max(packing, 0.002)
    change = (after - before)[(before > slack) & ~np.isnan(after)]
    stray = 0.01 * change.size  # A few gauges are emptied or corrected in any network.
    if np.count_nonzero(change < -max(slack, PACKING_MM)) > stray:
        return True, 0.0
    if np.count_nonzero(change < -slack) > stray or np.count_nonzero(change > slack) <= stray:
        return False, 0.0
    return False, min(1 + float(np.log2(change.size)) / 2, _MOST_BITS)

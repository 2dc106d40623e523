"""All the periods that a source can give."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime

from verifcore.base.period import Period
from verifcore.fields.source import Source
from verifcore.fields.timeline import uncovered


@dataclass(frozen=True)
class Overview:
    periods: list[Period]
    """In order of their ends, the shorter first."""
    runs: list[datetime]

    def by_length(self) -> dict[float | None, list[Period]]:
        groups = defaultdict(list)
        for period in sorted(self.periods, key=lambda period: period.hours or 0):
            groups[period.hours].append(period)
        return groups

    def gaps(self) -> list[tuple[datetime, datetime]] | None:
        """The stretches that no period touches; None if the periods' lengths or times are not stated."""
        spans = sorted((period.start, period.end) for period in self.periods if period.start and period.end)
        return uncovered(spans, spans[0][0], max(end for _start, end in spans)) if spans else None


def overview_of(source: Source, hours: float | None) -> Overview:
    """The periods of that length, or else of the lengths that the records naturally give."""
    lengths: list[float | None] = [hours] if hours or not source.lengths() else [*source.lengths()]
    periods = [Period(end, length) for length in lengths for end in source.ends(length)]
    periods.sort(key=lambda period: period.end or datetime.min)
    periods = periods or [source.choose(None, hours)]  # A field without a time, or the reason for none.
    runs = {run for period in periods for run in source.runs(period) if run}
    return Overview(periods, sorted(runs))

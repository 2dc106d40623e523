"""Which records to add and subtract to cover a period."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import datetime, timedelta
from itertools import pairwise

from verifcore.fields.records import ORIGIN, Record, hours_between

Span = tuple[datetime, datetime]
Recipe = list[tuple[int, list[Record]]]
"""Signs, each with the records of one span: several where files repeat or complement each other."""


class Timeline:
    """Time can be crossed by a record, or by the difference of two that start together.

    That one rule covers intervals, run totals, and totals that start again every few hours.
    """

    def __init__(self, records: Iterable[Record]) -> None:
        self._records: dict[Span, list[Record]] = defaultdict(list)
        for record in records:
            assert record.start and record.end
            self._records[record.start, record.end].append(record)
        self._ends: dict[datetime, list[datetime]] = defaultdict(list)
        self._starts: dict[datetime, list[datetime]] = defaultdict(list)
        for start, end in sorted(self._records):
            if start < end:
                self._ends[start].append(end)
                self._starts[end].append(start)
        self.times = sorted(self._starts)

    def steps(self) -> list[Span]:
        """The periods that the records naturally give, in order of their ends."""
        steps = []
        for start, ends in self._ends.items():
            between = list(pairwise(ends))
            if start != ORIGIN and (not between or ends[0] - start <= ends[1] - ends[0]):
                steps.append((start, ends[0]))
            steps += between
        return sorted(set(steps), key=lambda span: span[::-1])

    def lengths(self) -> set[float]:
        return {hours_between(*span) for span in self.steps()}

    def ends(self, length: timedelta) -> list[datetime]:
        # Times that steps join without a break need no search, which would take minutes for a long period.
        first_of: dict[datetime, datetime] = {}
        tails: set[datetime] = set()
        for start, end in self.steps():
            if end not in first_of and (start in tails or start not in first_of):
                first_of[end] = first_of.setdefault(start, start)
                tails.discard(start)
                tails.add(end)

        def covered(start: datetime, end: datetime) -> bool:
            joined = start in first_of and first_of[start] == first_of.get(end)
            return joined or bool(self.recipe(start, end))

        return [end for end in self.times if end - ORIGIN > length and covered(end - length, end)]

    def recipe(self, start: datetime, end: datetime) -> Recipe | None:
        """Long steps are tried first, so that few records are read and few roundings add up."""
        if end not in self._starts:
            return None
        came: dict[datetime, tuple[datetime, datetime]] = {}
        pending = [start]
        while pending and end not in came:
            time = pending.pop()
            for later, origin in sorted(self._moves(time, end).items()):
                if later not in came:
                    came[later] = (time, origin)
                    pending.append(later)
        if end not in came:
            return None
        signs: Counter[Span] = Counter()
        while end != start:
            time, origin = came[end]
            signs[origin, end] += 1
            # A run's hour 0 is subtracted too where it is present: a cycled model may not start from zero.
            signs[origin, time] -= (origin, time) in self._records
            end = time
        return [(sign, self._records[span]) for span, sign in sorted(signs.items()) if sign]

    def _moves(self, time: datetime, limit: datetime) -> dict[datetime, datetime]:
        """The times that one step reaches, each with the start of the records that it uses."""
        moves = {}
        for origin in (*self._starts.get(time, ()), time):
            ends = self._ends.get(origin, [])
            moves.update(dict.fromkeys(ends[bisect_right(ends, time) : bisect_right(ends, limit)], origin))
        return moves

    def gaps(self, start: datetime, end: datetime) -> list[Span]:
        """The parts of a period that no step touches."""
        return uncovered(self.steps() + [span for span in self._records if span[0] >= start], start, end)

    def last_end(self, hours: float) -> datetime | None:
        """The last time, if the records span that many hours, so that only a gap can be in the way."""
        steps = self.steps()
        return steps[-1][1] if steps and hours_between(min(steps)[0], steps[-1][1]) >= hours else None


def uncovered(spans: Iterable[Span], start: datetime, end: datetime) -> list[Span]:
    """The stretches from `start` to `end` that none of the spans touches."""
    gaps, reached = [], start
    for first, last in sorted(spans):
        if reached < first < end:
            gaps.append((reached, first))
        if first < end:
            reached = max(reached, last)
    return [*gaps, (reached, end)] if reached < end else gaps


def timelines_of(records: list[Record]) -> tuple[dict[datetime | None, Timeline], Timeline | None]:
    """One timeline for each run, and one across runs if they are analyses rather than rival forecasts."""
    runs = defaultdict(list)
    for record in sorted(records, key=lambda record: record.run or ORIGIN):
        runs[record.run].append(record)
    timelines = {run: Timeline(group) for run, group in runs.items()}
    steps = [each.steps() for each in timelines.values()]
    spans = sorted((min(each)[0], each[-1][1]) for each in steps if each)
    in_turn = all(before[1] <= after[0] for before, after in pairwise(spans))
    brief = all(each.start == each.run and (each.length or 0) <= 24 for each in records)
    analyses = in_turn or (brief and max(map(len, runs.values()), default=0) <= 3)
    return timelines, Timeline(records) if len(runs) > 1 and analyses else None

"""Building a period from records: one of them, a sum, or a difference of run totals."""

from collections import defaultdict, deque
from collections.abc import Iterable
from datetime import datetime

from verifcore.fields.intervals import Interval

Recipe = list[tuple[int, Interval]]
"""Records with their signs."""


class Timeline:
    """Times are nodes and records are the steps between them, so a period is a shortest path."""

    def __init__(self, intervals: Iterable[Interval], *, subtract: bool) -> None:
        self._steps: dict[datetime, list[tuple[datetime, int, Interval]]] = defaultdict(list)
        self.ends: set[datetime] = set()
        for interval in intervals:
            assert interval.start is not None and interval.end is not None
            self.ends.add(interval.end)
            self._steps[interval.start].append((interval.end, 1, interval))
            if subtract:
                self._steps[interval.end].append((interval.start, -1, interval))

    def recipe(self, start: datetime, end: datetime) -> Recipe | None:
        if end not in self.ends:
            return None
        reached: dict[datetime, tuple[datetime, int, Interval] | None] = {start: None}
        waiting = deque([start])
        while waiting and end not in reached:
            time = waiting.popleft()
            for to, sign, interval in self._steps.get(time, ()):
                if to not in reached and to <= end:
                    reached[to] = (time, sign, interval)
                    waiting.append(to)
        if end not in reached:
            return None
        steps = []
        while (step := reached[end]) is not None:
            end = step[0]
            steps.append(step[1:])
        return steps[::-1]


def gaps(intervals: Iterable[Interval], start: datetime, end: datetime) -> list[tuple[datetime, datetime]]:
    """The parts of a period that no record touches."""
    found, covered = [], start
    for first, last in sorted((each.start, each.end) for each in intervals if each.start and each.end):
        if covered < first and covered < end:
            found.append((covered, min(first, end)))
        covered = max(covered, last)
    return found + ([(covered, end)] if covered < end else [])

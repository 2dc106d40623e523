"""From the layers of files to intervals: what time each record covers, and how it becomes mm."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise
from pathlib import Path

import numpy as np

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.period import parse_time, to_utc
from verifcore.i18n import Message
from verifcore.read.layer import Contents, Layer
from verifcore.read.text.stamps import stated_zone
from verifcore.read.units import USUAL_UNITS, Units, parse_units

HOUR = timedelta(hours=1)
UNKNOWN_START = datetime.min
"""Where the totals of a run begin when nothing says when that was."""


@dataclass(frozen=True, eq=False)
class Interval:
    layer: Layer
    path: Path
    name: str
    units: Units
    start: datetime | None
    end: datetime | None
    run: datetime | None
    stated_hours: float | None
    time_marks_start: bool = False

    @property
    def hours(self) -> float | None:
        if self.start is None or self.end is None:
            return self.stated_hours
        return None if self.start == UNKNOWN_START else (self.end - self.start) / HOUR

    def lasting(self, hours: float) -> "Interval":
        length = timedelta(seconds=round(hours * 3600))
        if self.end is None:
            return replace(self, stated_hours=hours)
        if self.time_marks_start:
            return replace(self, start=self.end, end=self.end + length)
        return replace(self, start=self.end - length)


def intervals_of(contents: Contents, path: Path, name: str, spec: SourceSpec) -> list[Interval]:
    zone = None if contents.zone_stated else stated_zone(spec)
    run_start = parse_time(spec.run_start) if spec.run_start else None
    found = []
    for layer in contents.layers:
        start, end, run = (
            t and zone and to_utc(t.replace(tzinfo=zone)) or t for t in (layer.start, layer.end, layer.run)
        )
        if run_start and run not in (None, run_start):
            continue
        run = run or run_start
        if spec.run_total and end:
            start = run or UNKNOWN_START
        marks_start = spec.time_marks == "start" and start is None
        interval = Interval(layer, path, name, _units(layer, spec, name), start, end, run, None, marks_start)
        if start is None and (hours := spec.record_hours or layer.hours):
            interval = interval.lasting(hours)
        found.append(interval)
    return found


def with_lengths(intervals: list[Interval], spec: SourceSpec, notes: list[Message]) -> list[Interval]:
    """Records that state only a time are taken to fill the regular steps between those times."""
    vague = [each for each in intervals if each.end and each.start is None]
    by_run: dict[datetime | None, dict[datetime, Interval]] = {}
    for each in vague:
        assert each.end is not None
        by_run.setdefault(each.run, {})[each.end] = each
    steps = sorted(later - earlier for ends in by_run.values() for earlier, later in pairwise(sorted(ends)))
    if not steps and not any(each.time_marks_start for each in vague):
        return intervals
    longest = max(by_run.values(), key=len)
    if steps and spec.run_total is None and _may_be_totals([longest[end] for end in sorted(longest)]):
        raise InputError(
            "{name} may hold totals since the start of the run, or the rain of each step. Say which.",
            name=vague[0].name,
            setting="run_total",
            choices=[True, False],
        )
    if not steps or steps[len(steps) // 2] != steps[0]:
        raise InputError(
            "{name} does not say how long its records are, and their times do not tell. State the hours.",
            name=vague[0].name,
            setting="record_hours",
        )
    hours = steps[0] / HOUR
    notes.append(
        Message(
            "The records state no length, so each was taken to cover {hours:.4g} h, their spacing.",
            hours=hours,
        )
    )
    return [each.lasting(hours) if each.end and each.start is None else each for each in intervals]


def _may_be_totals(series: list[Interval]) -> bool:
    """Amounts that grow and never fall, at any point, are hardly the rain of single steps."""
    if series[0].units.per_hours:
        return False
    if series[0].layer.maybe_total:
        return True
    last = [each.layer.values() for each in series[-3:]]
    if len({values.shape for values in last}) > 1:
        return False
    changes = np.diff(last, axis=0)
    return not (changes < -0.01).any() and (changes > 0).any() and (last[0] > 0).sum() >= 20


def _units(layer: Layer, spec: SourceSpec, name: str) -> Units:
    if units := parse_units(spec.units or layer.units):
        return units
    raise InputError(
        "The units of {variable} in {name} are not known (“{units}”). State them, for example: {choices}.",
        variable=layer.variable,
        name=name,
        units=spec.units or layer.units or "",
        setting="units",
        choices=USUAL_UNITS,
    )

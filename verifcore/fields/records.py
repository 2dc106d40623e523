"""A layer whose units are known, and its place in time."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from verifcore.base.units import Units
from verifcore.errors import InputError
from verifcore.fields.gather import Opened
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution
from verifcore.read.layer import TRACE, Layer, without_codes
from verifcore.read.native import reading
from verifcore.read.products.product import WHOLE_RUN

ORIGIN = datetime.min
"""The start of run totals whose run is not dated. They serve for differences only."""
MAX_HOURS = 100 * 366 * 24


@dataclass(frozen=True, eq=False)
class Record:
    layer: Layer
    file: Opened
    units: Units
    units_text: str
    start: datetime | None
    end: datetime | None
    run: datetime | None
    hours: float | None = None
    """The length, where it is known although the start or the end is not."""
    missing: tuple[float, ...] = ()
    """The codes of its product."""
    doubt: Caution | None = None
    """Why it may be a total, and so must not be added to others."""

    @property
    def length(self) -> float | None:
        if self.start and self.end and self.start != ORIGIN:
            return hours_between(self.start, self.end)
        return self.hours

    @property
    def time(self) -> datetime | None:
        return self.end or self.start

    def values(self) -> np.ndarray:
        return self.values_and_traces()[0]

    def values_and_traces(self) -> tuple[np.ndarray, np.ndarray | None]:
        with reading(self.file.name):
            values = self.layer.values()
        values = without_codes(values, self.missing)
        traces = values == TRACE
        return (np.where(traces, 0, values), traces) if traces.any() else (values, None)

    def geometry(self) -> Grid | Stations:
        with reading(self.file.name):
            return self.layer.geometry()

    def lasting(self, hours: float) -> "Record":
        length = duration(hours)
        if self.end:
            return replace(self, start=self.end - length)
        return replace(self, end=self.start + length) if self.start else replace(self, hours=hours)


def hours_between(start: datetime, end: datetime) -> float:
    return (end - start).total_seconds() / 3600


def duration(hours: float, setting: str = "hours") -> timedelta:
    if not 1 / 3600 <= hours <= MAX_HOURS:
        raise InputError(
            "{hours:g} is not a length of time that can be used. Give a positive number of hours.",
            hours=hours,
            setting=setting,
        )
    # Ten minutes are typed as 0.167 h.
    minutes = hours * 60
    return timedelta(
        seconds=60 * round(minutes)
        if abs(minutes - round(minutes)) < min(0.03, minutes / 100)
        else round(minutes * 60)
    )


@dataclass(frozen=True)
class Buckets:
    """Totals that start again every so many hours."""

    hours: float
    origin: datetime | None = None
    """A time at which they start again; without it, the start of the run, or else 00 UTC."""

    def start(self, end: datetime, run: datetime | None) -> datetime:
        if self.hours == WHOLE_RUN or end == run:
            return run or ORIGIN
        origin, length = self.origin or run or ORIGIN, duration(self.hours, "bucket_hours")
        return end - ((end - origin) % length or length)


def in_buckets(records: list[Record], buckets: Buckets) -> list[Record]:
    """The records as totals, each from the start of its bucket."""
    if len({each.run for each in records}) == len(records) > 1 and buckets.hours != WHOLE_RUN:
        records = [replace(each, run=None) if each.start == each.run else each for each in records]
    if buckets.hours == WHOLE_RUN:
        return _as_run_totals(records)
    return [
        replace(each, start=buckets.start(each.time, each.run), end=each.time) if each.time else each
        for each in records
    ]


def _as_run_totals(records: list[Record]) -> list[Record]:
    if any(each.units.per_hours and not each.run for each in records):
        raise InputError(
            "A rate cannot be a run total. Check the units, or do not call it one.", setting="units"
        )
    totals = [replace(each, start=each.run or ORIGIN, end=each.time) for each in records if each.time]
    if len({each.end for each in totals}) > 1 or any(each.run for each in totals):
        return [each for each in totals if each.end and each.start and each.end >= each.start] or totals
    return [replace(each, start=None, end=each.time) for each in records]

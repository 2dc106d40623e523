"""Settling each layer's units and period, from what its file says and what the user says."""

from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import groupby, pairwise

import numpy as np

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.gather import Opened
from verifcore.fields.period import format_time, parse_time
from verifcore.i18n import Caution, Message
from verifcore.read.layer import Layer
from verifcore.read.native import reading
from verifcore.read.units import USUAL_UNITS, Units, parse_units

ORIGIN = datetime.min
"""The start of run totals whose run is not dated. They serve for differences only."""
MAX_HOURS = 100 * 366 * 24


@dataclass(frozen=True, eq=False)
class Record:
    layer: Layer
    file: Opened
    units: Units
    start: datetime | None
    end: datetime | None
    run: datetime | None
    hours: float | None = None
    """The length, where it is known although the start or the end is not."""

    @property
    def length(self) -> float | None:
        if self.start and self.end and self.start != ORIGIN:
            return hours_between(self.start, self.end)
        return self.hours

    @property
    def time(self) -> datetime | None:
        return self.end or self.start

    def values(self) -> np.ndarray:
        with reading(self.file.name):
            return self.layer.values()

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


def settle(files: list[Opened], spec: SourceSpec) -> tuple[list[Record], list[Message]]:
    notes: list[Message] = []
    records = [
        Record(layer, file, _units(layer, file.name, spec), layer.start, layer.end, layer.run)
        for file in files
        for layer in file.contents.layers
    ]
    _check_alike(records)
    if spec.units and (
        stated := {
            each.layer.units for each in records if parse_units(each.layer.units) not in (None, each.units)
        }
    ):
        notes.append(
            Message(
                "The files say {stated}, but were read as {given}.",
                stated=sorted(map(str, stated)),
                given=spec.units,
            )
        )
    records = _with_runs(records, spec)
    if spec.run_total:
        records = _as_totals(records)
    elif spec.record_hours is not None:
        records = _with_given_length(records, spec.record_hours, notes)
    else:
        known = [each for each in records if each.start and each.end]
        unknown = [each for each in records if not (each.start and each.end)]
        records = known + (_with_inferred_length(unknown, spec, notes) if unknown else [])
    return [each for each in records if not _before_its_run(each)] or records, notes


def _units(layer: Layer, name: str, spec: SourceSpec) -> Units:
    text = spec.units or layer.units
    if units := parse_units(text):
        return units
    if text:
        raise InputError(
            "The units of {variable} in {name} are “{units}”, which is no known amount or rate of rain. "
            "State the units, for example: {choices}.",
            variable=layer.variable,
            name=name,
            units=text,
            setting="units",
            choices=USUAL_UNITS,
        )
    raise InputError(
        "{name} does not say in which units {variable} is. State the units, for example: {choices}.",
        variable=layer.variable,
        name=name,
        setting="units",
        choices=USUAL_UNITS,
    )


def _check_alike(records: list[Record]) -> None:
    timeless = [each for each in records if each.time is None]
    if timeless and len(timeless) < len(records):
        raise InputError(
            "{name} has a record without a time, while others have one. Leave it out, or name the files "
            "with a date template such as {example}.",
            name=timeless[0].file.name,
            example="rain_{valid:%Y%m%d%H}.tif",
        )
    for each in records:
        if each.start and each.end and each.start > each.end:
            raise InputError(
                "A period in {name} ends before it starts. Correct its times.", name=each.file.name
            )


def _with_runs(records: list[Record], spec: SourceSpec) -> list[Record]:
    if all(each.run is None or each.run == each.end != each.start for each in records):
        # Analyses name their own valid time as the reference time.
        records = [replace(each, run=None) for each in records]
    if not spec.run_start:
        return records
    try:
        run = parse_time(spec.run_start)
    except InputError as error:
        error.setting = "run_start"
        raise
    kept = [replace(each, run=run) for each in records if each.run in (None, run)]
    if not kept:
        raise InputError(
            "No run starts at {time} UTC. The runs are: {choices}.",
            time=format_time(run),
            setting="run_start",
            choices=[format_time(run) for run in sorted({each.run for each in records if each.run})],
        )
    return kept


def _before_its_run(record: Record) -> bool:
    """Hour 0 of a forecast, which has been given a length like the others."""
    return bool(
        record.run and record.layer.start is None and record.start and record.start < record.run == record.end
    )


def _as_totals(records: list[Record]) -> list[Record]:
    if any(each.units.per_hours and not each.run for each in records):
        raise InputError(
            "A rate cannot be a run total. Check the units, or do not call it one.", setting="units"
        )
    totals = [replace(each, start=each.run or ORIGIN, end=each.time) for each in records if each.time]
    if len({each.end for each in totals}) > 1 or any(each.run for each in totals):
        return [each for each in totals if each.end and each.start and each.end >= each.start] or totals
    return [replace(each, start=None, end=each.time) for each in records]


def _with_given_length(records: list[Record], hours: float, notes: list[Message]) -> list[Record]:
    duration(hours, "record_hours")
    length = duration(hours).total_seconds() / 3600
    stated = sorted({each.length for each in records if each.length})
    if length in stated:
        return [each.lasting(hours) for each in records if each.length in (None, length)]
    if stated:
        notes.append(
            Caution(
                "The files state periods of {stated} h, but were read as {hours:g} h.",
                stated=stated,
                hours=hours,
            )
        )
    return [each.lasting(hours) for each in records]


def _with_inferred_length(records: list[Record], spec: SourceSpec, notes: list[Message]) -> list[Record]:
    runs: dict[datetime | None, list[Record]] = defaultdict(list)
    for each in sorted(records, key=lambda each: each.time or ORIGIN):
        runs[each.run].append(each)
    longest = max(runs.values(), key=len)
    plain = spec.run_total is None and all(each.end and not each.units.per_hours for each in records)
    growing = plain and _grows(longest)
    if (
        plain
        and all(each.layer.maybe_total and each.run for each in records)
        and (growing or len(longest) == 1)
    ):
        notes.append(
            Caution(
                "The amounts are called accumulated, and were taken as totals since the start of the run."
            )
        )
        return _as_totals(records)
    if growing and records[0].layer.maybe_total:
        raise InputError(
            "The amounts are called accumulated and never fall from one time to the next. "
            "Say whether they are totals since the start of the run, or how many hours each record covers.",
            setting="run_total",
        )
    if growing:
        notes.append(
            Caution(
                "The amounts never fall from one time to the next. "
                "If they are totals since the start of the run, say so."
            )
        )
    series = list(runs.values()) if len(longest) > 1 else [records]
    gaps = [
        hours_between(*pair)
        for group in series
        for pair in pairwise(sorted({each.time for each in group if each.time}))
    ]
    if all(each.layer.hours for each in records):
        named = sorted({each.layer.hours or 0.0 for each in records})
        if gaps and min(gaps) not in named:
            notes.append(
                Caution(
                    "Each record was taken to cover {hours} h, as its name says, although they are "
                    "{step:.4g} h apart.",
                    hours=named,
                    step=min(gaps),
                )
            )
        return [each.lasting(each.layer.hours or 0.0) for each in records]
    per = records[0].units.per_hours or 0
    hours = _regular_step(gaps, records[0].file.name) if gaps else per if per > 1 else None
    if hours is None:
        return records
    notes.append(_assumed(hours, marks_end=records[0].start is None))
    if hours > 24:
        notes.append(Caution("The records are more than a day apart. Check the hours that each one covers."))
    return [each.lasting(hours) for each in records]


def _assumed(hours: float, marks_end: bool) -> Message:
    if marks_end:
        return Message(
            "No length is stated, so each record was taken as the {hours:.4g} h up to its time.", hours=hours
        )
    return Message(
        "No length is stated, so each record was taken as the {hours:.4g} h from its time on.", hours=hours
    )


def _regular_step(gaps: list[float], name: str) -> float:
    """The spacing of the times. Records may be absent, but a step that changes for good is another matter."""
    step = min(gaps)
    whole = all(abs(gap / step - round(gap / step)) < 1e-6 for gap in gaps)
    changes = any(gap != step and len(list(repeats)) >= 3 for gap, repeats in groupby(gaps))
    if whole and not changes and Counter(gaps)[step] == max(Counter(gaps).values()):
        return step
    raise InputError(
        "{name} does not say how long each record is, and the times are unevenly spaced ({choices} h). "
        "State the hours that each record covers, or that the values are run totals.",
        name=name,
        setting="record_hours",
        choices=sorted(set(gaps)),
    )


def _grows(records: list[Record]) -> bool:
    """Whether a few records spread over the series look like a running total: somewhere more, nowhere less."""
    distinct = list({each.time: each for each in records}.values())
    if len(distinct) < (2 if distinct[0].layer.maybe_total else 3):
        return False
    sample = [
        distinct[index] for index in np.unique(np.linspace(0, len(distinct) - 1, 5).round().astype(int))
    ]
    risen = False
    try:
        for (_, before), (record, after) in pairwise((each, each.values()) for each in sample):
            slack = max(record.layer.precision, 0.001 / record.units.mm)
            if before.shape != after.shape or (after < before - slack).any():
                return False
            risen |= bool(((after > before + slack) & (before > 0)).any())
    except InputError:
        return False  # The fault is reported when that record is needed.
    return risen

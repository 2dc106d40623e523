"""The length of records whose files do not state it."""

from collections import Counter, defaultdict
from datetime import datetime
from itertools import groupby, pairwise

import numpy as np

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.records import ORIGIN, Record, as_totals, hours_between
from verifcore.i18n import Caution, Message


def with_inferred_length(records: list[Record], spec: SourceSpec, notes: list[Message]) -> list[Record]:
    """A lone record whose name gives no hint keeps its unknown length."""
    runs: dict[datetime | None, list[Record]] = defaultdict(list)
    for each in sorted(records, key=lambda each: each.time or ORIGIN):
        runs[each.run].append(each)
    longest = max(runs.values(), key=len)
    undecided = spec.run_total is None and all(each.end and not each.units.per_hours for each in records)
    if undecided and _are_totals(longest, notes):
        return as_totals(records)
    series = [sorted({each.time for each in group if each.time}) for group in runs.values()]
    if max(map(len, series)) == 1:
        series = [sorted({time for times in series for time in times})]
    gaps = [hours_between(*pair) for times in series for pair in pairwise(times)]
    if all(each.layer.hours for each in records):
        named = sorted({each.layer.hours or 0.0 for each in records})
        if gaps and min(gaps) not in named:
            notes.append(
                Caution(
                    "Each record was taken to cover {hours} h, as its description suggests, "
                    "although they are {step:.4g} h apart.",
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


def _are_totals(run: list[Record], notes: list[Message]) -> bool:
    """Run totals need both the file's word and the values' agreement. One without the other is reported."""
    records = list({each.time: each for each in run}.values())
    called = records[0].layer.maybe_total
    spread = np.unique(np.linspace(0, len(records) - 1, 5).round().astype(int))
    growing = len(records) >= (2 if called else 3) and _grows([records[index] for index in spread])
    if called and records[0].run and (growing or len(records) == 1):
        notes.append(
            Caution(
                "The amounts are called accumulated, and were taken as totals since the start of the run."
            )
        )
        return True
    # Totals that start again every day or every few hours grow only for a while.
    growing = growing or (len(records) > 4 and _grows(records[1:4]))
    if growing and called:
        raise InputError(
            "The amounts are called accumulated, and build up from one time to the next. "
            "Say whether they are totals since the start of the run, or how many hours each record covers.",
            setting="run_total",
        )
    if growing:
        notes.append(
            Caution(
                "The amounts build up from one time to the next. "
                "If they are totals since the start of the run, say so."
            )
        )
    return False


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
    """Whether wet places get wetter along the records, and no place gets drier."""
    risen = False
    try:
        for (_, before), (record, after) in pairwise((each, each.values()) for each in records):
            slack = max(record.layer.precision, 0.001 / record.units.mm)
            if before.shape != after.shape or (after < before - slack).any():
                return False
            risen |= bool(((after > before + slack) & (before > 0)).any())
    except InputError:
        return False  # The fault is reported when that record is needed.
    return risen

"""Reading records as their known product means them. Whatever the user has set stands."""

from contextlib import suppress
from dataclasses import replace
from datetime import timedelta

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.lengths import gaps_between
from verifcore.fields.records import ORIGIN, Record
from verifcore.i18n import Caution, Message
from verifcore.read.products.product import WHOLE_RUN, Product

_DAY = timedelta(days=1)


def check_usable(product: Product, name: str, spec: SourceSpec) -> None:
    if product.refused and spec.record_hours is None:
        raise InputError(
            "{name} holds {product}: {meaning}", name=name, product=product.name, meaning=product.meaning
        )


def recognised(product: Product, spec: SourceSpec) -> list[Message]:
    if _overruled(product, spec):
        return [Message("Recognised as {product}, but read as you have set it.", product=product.name)]
    notes = [Message("Recognised as {product}: {meaning}", product=product.name, meaning=product.meaning)]
    doubt = product.doubt
    if doubt and getattr(spec, str(doubt.setting)) is None:
        notes.append(doubt)
    return notes


def _overruled(product: Product, spec: SourceSpec) -> bool:
    other_length = spec.record_hours not in (None, product.hours)
    bucket = spec.bucket_hours or (WHOLE_RUN if spec.run_total else None)
    other_periods = other_length or bucket not in (None, product.bucket_hours)
    if product.refused or (other_periods and (product.hours or product.bucket_hours)):
        return True
    usual_mark = "end" if product.starts_after is None else "start"
    return bool(product.hours or usual_mark == "start") and spec.time_marks not in (None, usual_mark)


def placed(record: Record, product: Product, spec: SourceSpec) -> Record:
    """With the times that the product implies. A period that the file states in full stands."""
    traits = record.layer.traits
    layer = replace(record.layer, maybe_total=True) if product.maybe_total else record.layer
    record = replace(record, layer=layer, missing=product.missing)
    if record.start and record.end:
        return record
    with suppress(ValueError, OverflowError):  # Attributes that hold no date say nothing.
        if product.run and not record.run:
            record = replace(record, run=product.run(traits))
        if product.period and not traits.get("step"):
            (start, end), ends_it = product.period(traits), product.starts_after is None
            # Files that were joined and cut again keep the attributes of the first, whose end starts the second.
            within = record.time and (start <= record.time < end or (record.time == end and ends_it))
            if record.time is None or (spec.time_marks is None and within):
                return replace(record, start=start, end=end)
    if record.end and product.starts_after is not None and spec.time_marks is None:
        zone = product.zone_hours(traits) if product.zone_hours and not spec.time_zone else 0
        record = replace(record, start=record.end + timedelta(hours=product.starts_after - zone), end=None)
    return record


def as_whole_days(records: list[Record], spec: SourceSpec, notes: list[Message]) -> list[Record]:
    """Days whose bounds are their first and last time step. Those with fewer steps than the others stay short."""
    longest = max(each.length or 0 for each in records)
    step = timedelta(hours=24 - longest)
    if not step or _DAY % step:
        return records
    if spec.time_marks is None:
        notes.append(
            Caution(
                "The time bounds are each day's first and last time step, and were widened to the calendar day. "
                "If those times ended their steps and you did not shift them, set time_marks to end.",
                setting="time_marks",
            )
        )

    def widened(record: Record) -> Record:
        if not (record.start and record.end and record.length == longest):
            return record
        start = (
            record.start - step if spec.time_marks == "end" else record.start - (record.start - ORIGIN) % step
        )
        return replace(record, start=start, end=start + _DAY)

    return [widened(each) for each in records]


def with_known_length(records: list[Record], product: Product, notes: list[Message]) -> list[Record]:
    if not product.hours:
        return records
    gaps = gaps_between([each for each in records if each.length is None])
    if gaps and min(gaps) > product.hours:
        notes.append(
            Caution(
                "The records are {step:.4g} h apart, but each holds only {hours:g} h of rain, so they do not add up "
                "to whole periods. Download every time; or, if you have summed them, state the hours of each record.",
                step=min(gaps),
                hours=product.hours,
                setting="record_hours",
            )
        )
    return [each if each.length else each.lasting(product.hours) for each in records]

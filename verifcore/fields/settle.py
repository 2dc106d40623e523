"""Settling each layer's units and period.

The user's settings come first, then what is known of the product, then the file. The values check the last two.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import cache

from verifcore.base.period import format_time
from verifcore.base.typed_time import parse_time
from verifcore.base.units import USUAL_UNITS, Units, parse_units
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.buildup import Buildup, examine, series_of
from verifcore.fields.gather import Opened
from verifcore.fields.lengths import gaps_between, with_inferred_length
from verifcore.fields.recognition import as_whole_days, check_usable, placed, recognised, with_known_length
from verifcore.fields.records import Buckets, Record, duration, in_buckets
from verifcore.fields.totals import against_the_user, by_their_values, called_accumulated
from verifcore.i18n import Caution, Message
from verifcore.read.files import in_utc
from verifcore.read.layer import Layer
from verifcore.read.products import products_of
from verifcore.read.products.product import WHOLE_RUN, Product

_FEWEST_TO_OVERRULE = 4
"""Records: fewer can never outweigh the periods that a file states."""


def settle(files: list[Opened], spec: SourceSpec) -> tuple[list[Record], list[Message]]:
    notes: list[Message] = []
    kinds: dict[tuple[Product, ...], list[Record]] = defaultdict(list)
    for file in files:
        for layer in file.contents.layers:
            products = products_of(layer.traits)
            kinds[products].append(_record(layer, file, products[0] if products else None, spec, notes))
    _check_alike([each for records in kinds.values() for each in records])
    settled = [
        each
        for products, records in _of_the_run(kinds, spec).items()
        for each in _with_periods(records, products, spec, notes)
    ]
    return [each for each in settled if not _before_its_run(each)] or settled, list(dict.fromkeys(notes))


def _record(
    layer: Layer, file: Opened, product: Product | None, spec: SourceSpec, notes: list[Message]
) -> Record:
    if product:
        check_usable(product, file.name, spec)
    start, end = layer.start, layer.end
    if spec.time_marks == "start" and start is None:
        start, end = end, None
    record = Record(layer, file, *_units(layer, file.name, product, spec, notes), start, end, layer.run)
    return placed(record, product, spec) if product else record


def _units(
    layer: Layer, name: str, product: Product | None, spec: SourceSpec, notes: list[Message]
) -> tuple[Units, str]:
    known = (product.true_units or layer.units or product.units) if product else layer.units
    text = spec.units or known or layer.usual_units
    if not text:
        raise InputError(
            "{name} does not say in which units {variable} is. State the units, for example: {choices}.",
            variable=layer.variable,
            name=name,
            setting="units",
            choices=USUAL_UNITS,
        )
    units = parse_units(text)
    if units is None:
        raise InputError(
            "The units of {variable} in {name} are “{units}”, which is no known amount or rate of rain. "
            "State the units, for example: {choices}.",
            variable=layer.variable,
            name=name,
            units=text,
            setting="units",
            choices=USUAL_UNITS,
        )
    note: Message | None = None
    if not (spec.units or known):
        note = Caution(
            "No units are stated, so the values were taken as {units}.", units=text, setting="units"
        )
    elif parse_units(known) not in (None, units):
        note = Message("The files say {stated}, but were read as {given}.", stated=[known], given=text)
    if note and not (notes and notes[-1].values == note.values):
        notes.append(note)
    return units, text


def _with_periods(
    records: list[Record], products: tuple[Product, ...], spec: SourceSpec, notes: list[Message]
) -> list[Record]:
    buildup = cache(lambda: examine(_comparable(records)))
    product = next((each for each in products if _fits(each, buildup, spec)), None)
    if product:
        notes += recognised(product, spec)
    if any(each.bounds_are_steps for each in products):
        records = as_whole_days(records, spec, notes)
    if spec.bucket_hours is not None:
        return in_buckets(records, _given_buckets(records, spec.bucket_hours, spec))
    if spec.run_total:
        return in_buckets(records, Buckets(WHOLE_RUN))
    if spec.record_hours is not None:
        notes += against_the_user(buildup()) if spec.run_total is None else []
        given = _with_given_length(records, spec.record_hours, notes)
    elif product and product.bucket_hours:
        return in_buckets(records, Buckets(product.bucket_hours))
    else:
        given = with_known_length(records, product, notes) if product else records
        given = given if spec.run_total is False else _checked_by_values(given, buildup(), notes)
        if unknown := [each for each in given if not (each.start and each.end)]:
            given = [each for each in given if each.start and each.end] + with_inferred_length(unknown, notes)
    return _with_doubt_on_marks(records, given, product, spec, notes)


def _fits(product: Product, buildup: Callable[[], Buildup], spec: SourceSpec) -> bool:
    if product.bucket_hours is None:
        return True
    if spec.run_total is False or spec.time_marks == "start":  # A total is always named by its end.
        return False
    buckets = Buckets(product.bucket_hours)
    return not (buildup().denies(buckets) or buildup().outlasts(buckets))


def _comparable(records: list[Record]) -> list[Record]:
    """The records whose values can be asked: those without a period, or else the commonest stated intervals."""
    if unstated := [each for each in records if each.length is None]:
        return [] if unstated[0].units.per_hours else unstated
    by_length: dict[float | None, list[Record]] = defaultdict(list)
    for each in records:
        by_length[each.length].append(each)
    length, alike = max(by_length.items(), key=lambda item: len(item[1]))
    in_turn = len(alike) >= _FEWEST_TO_OVERRULE and min(gaps_between(alike), default=None) == length
    return alike if in_turn and len(by_length) == 1 else []


def _checked_by_values(records: list[Record], buildup: Buildup, notes: list[Message]) -> list[Record]:
    first = records[0]
    alone = max(map(len, series_of(records))) == 1 or len({each.run for each in records}) == len(records)
    called = first.layer.maybe_total and first.run and first.run != first.end and not first.units.per_hours
    if called and alone and all(each.length is None for each in records):
        notes.append(called_accumulated())
        return in_buckets(records, Buckets(WHOLE_RUN))
    return by_their_values(records, buildup, notes)


def _given_buckets(records: list[Record], hours: float, spec: SourceSpec) -> Buckets:
    duration(hours, "bucket_hours")
    if spec.record_hours is not None:
        raise InputError(
            "The records cannot both have one length and be totals that start again. "
            "Give either record_hours or bucket_hours.",
            setting="bucket_hours",
        )
    if all(each.run for each in records):
        return Buckets(hours)
    if 24 % hours:
        raise InputError(
            "Totals that start again every {hours:g} h do not keep to the clock. State when the run began.",
            hours=hours,
            setting="run_start",
        )
    return Buckets(hours, in_utc(records[0].time and datetime(records[0].time.year, 1, 1), spec.time_zone))


def _with_doubt_on_marks(
    stated: list[Record],
    settled: list[Record],
    product: Product | None,
    spec: SourceSpec,
    notes: list[Message],
) -> list[Record]:
    """A forecast's valid time ends its period. Elsewhere both habits are common, and nothing tells which."""
    resampled = any(each.layer.maybe_resampled and each.end and not each.start for each in stated)
    bare = any(each.end and not (each.start or each.run) for each in stated)
    lengths = {each.length for each in settled if each.end}
    hours = lengths.pop() if len(lengths) == 1 else None
    if not hours or (product and product.hours == hours):
        return settled
    if resampled and spec.time_marks is None:
        notes.append(
            Caution(
                "Each record was taken as the {hours:.4g} h up to its time, but resample() labels a period by its "
                "start unless told otherwise. State whether the times mark the start or the end.",
                hours=hours,
                setting="time_marks",
            )
        )
    elif bare and spec.time_marks is None:
        notes.append(
            Caution(
                "The files do not say whether a time ends or starts its record, "
                "so each record was taken as the {hours:.4g} h up to its time.",
                hours=hours,
                setting="time_marks",
            )
        )
    first = settled[0]
    if first.layer.maybe_resampled and first.units.per_hours not in (None, hours) and spec.units is None:
        notes.append(
            Caution(
                "The values were taken as mean rates in {units}. xarray keeps that attribute through a sum, "
                "so if you have added them up, state their units.",
                units=first.units_text,
                setting="units",
            )
        )
    return settled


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


def _of_the_run(
    kinds: dict[tuple[Product, ...], list[Record]], spec: SourceSpec
) -> dict[tuple[Product, ...], list[Record]]:
    everything = [each for records in kinds.values() for each in records]
    if all(each.run is None or each.run == each.end != each.start for each in everything):
        # Analyses name their own valid time as the reference time.
        kinds = {kind: [replace(each, run=None) for each in records] for kind, records in kinds.items()}
    if not spec.run_start:
        return kinds
    run = parse_time(spec.run_start, "run_start")
    kept = {
        kind: [replace(each, run=run) for each in records if each.run in (None, run)]
        for kind, records in kinds.items()
    }
    if not any(kept.values()):
        raise InputError(
            "No run starts at {time} UTC. The runs are: {choices}.",
            time=format_time(run),
            setting="run_start",
            choices=[format_time(run) for run in sorted({each.run for each in everything if each.run})],
        )
    return {kind: records for kind, records in kept.items() if records}


def _before_its_run(record: Record) -> bool:
    """Hour 0 of a forecast, which has been given a length like the others."""
    return bool(record.run and record.start and record.start < record.run == record.end)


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
                setting="record_hours",
            )
        )
    return [each.lasting(hours) for each in records]

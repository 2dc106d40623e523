"""Settling each layer's units and period, from what its file says and what the user says."""

from dataclasses import replace

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.gather import Opened
from verifcore.fields.lengths import with_inferred_length
from verifcore.fields.period import format_time, parse_time
from verifcore.fields.records import Record, as_totals, duration
from verifcore.i18n import Caution, Message
from verifcore.read.layer import Layer
from verifcore.read.units import USUAL_UNITS, Units, parse_units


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
        records = as_totals(records)
    elif spec.record_hours is not None:
        records = _with_given_length(records, spec.record_hours, notes)
    else:
        known = [each for each in records if each.start and each.end]
        unknown = [each for each in records if not (each.start and each.end)]
        records = known + (with_inferred_length(unknown, spec, notes) if unknown else [])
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
            )
        )
    return [each.lasting(hours) for each in records]

"""GRIB 1 and 2."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from verifcore.base.limits import check_records
from verifcore.case.source_spec import SourceSpec
from verifcore.i18n import Caution, Message
from verifcore.read.choices import Candidate, Chooser, NoRain, selected, unknown_selection
from verifcore.read.eccodes_process import GribField
from verifcore.read.grib_grid import grid_geometry, grid_shape, grid_values
from verifcore.read.grib_messages import (
    JMA,
    Pieces,
    find_fields,
    open_field,
    template_not_known,
    unknown_template,
)
from verifcore.read.grib_statistics import statistic_label, statistic_of
from verifcore.read.layer import Contents, Layer
from verifcore.read.members import of_member, wanted_members
from verifcore.read.native import damaged
from verifcore.read.unpack import InputFile

_MRMS_HOURS = {f"209.6.{2 + i}": hours for i, hours in enumerate((1.0, 3.0, 6.0, 12.0, 24.0, 48.0, 72.0) * 6)}
"""Six families of MRMS estimates, each with seven lengths, all in mm."""
_MRMS_RATE = "209.6.1"
_JMA_UNITS = {"0.1.200": "mm", "0.1.201": "mm/h", "0.1.202": "mm", "0.1.203": "mm/h"}
_TOTAL_CODES = ("0.1.8", "1.61", "2.61", "3.61")
_PRODUCT_KEYS = (
    "centre",
    "marsClass",
    "marsStream",
    "marsType",
    "stepType",
    "generatingProcessIdentifier",
    "edition",
)
_UNIT_MINUTES = {0: 1, 1: 60, 2: 1440, 10: 180, 11: 360, 12: 720, 13: 1 / 60}
_SIGN_BIT = 2**31


@dataclass(frozen=True)
class _Entry:
    pieces: Pieces
    candidate: Candidate
    grid: str


def read_grib(file: InputFile, spec: SourceSpec, choose: Chooser) -> Contents:
    with file.plain() as path:
        entries, unknown = _entries(path, file.name)
        try:
            own, notes = _chosen(entries, path, spec, choose, file.name)
        except NoRain:
            if unknown:  # The rain may well be there.
                raise unknown_template(file.name, unknown[0]) from None
            raise
        if unknown:
            notes += (
                Caution(
                    "Fields of {name} that use the GRIB template {template} could not be read and were left out.",
                    name=file.name,
                    template=unknown[0],
                ),
            )
        land = {entry.grid: entry.pieces for entry in entries if entry.candidate.name in ("lsm", "land")}
        found = []
        for entry in own:
            with open_field(path, entry.pieces) as field:
                found.append((_layer(file, entry, field, land.get(entry.grid)), _labels(field, file.name)))
    if spec.ensemble:  # All at once, because asking for each member in turn would scan the file as often.
        members = list(dict.fromkeys(labels["member"] for _, labels in found))
        wanted = wanted_members("member", members, spec, file.name) if len(members) > 1 else members
        found = [(of_member(layer, own["member"]), own) for layer, own in found if own["member"] in wanted]
    else:
        found = _narrowed(found, "member", spec, file.name)
    for key in ("statistic", "level", "grid"):
        found = _narrowed(found, key, spec, file.name)
    edition = 1 if len(entries[0].pieces) == 1 else 2
    return Contents(f"GRIB {edition}", [layer for layer, _ in found], notes)


def _entries(path: Path, name: str) -> tuple[list[_Entry], list[str]]:
    """The fields, and the templates of those that ecCodes does not know."""
    entries: list[_Entry] = []
    unknown = []
    for count, pieces in enumerate(find_fields(path), 1):
        check_records(count, name)
        with open_field(path, pieces) as field:
            if template := template_not_known(field):
                unknown.append(template)
            else:
                entries.append(_Entry(pieces, _candidate(field), field.get("md5GridSection", str)))
    if not entries:
        raise unknown_template(name, unknown[0]) if unknown else damaged(name)
    return entries, unknown


def _chosen(
    entries: list[_Entry], path: Path, spec: SourceSpec, choose: Chooser, name: str
) -> tuple[list[_Entry], tuple[Message, ...]]:
    """The fields of one parameter: its amounts, or the statistic that the user selected."""
    candidates = {entry.candidate.name: entry.candidate for entry in entries}
    chosen, notes = choose(list(candidates.values()), spec.variable, name)
    described = []
    for entry in (entry for entry in entries if entry.candidate.name == chosen.name):
        with open_field(path, entry.pieces) as field:
            described.append((entry, statistic_of(field), statistic_label(field)))
    wanted = spec.selection("statistic")
    labels = list(dict.fromkeys(label for _, _, label in described))
    if wanted is not None and labels != ["none"]:
        if wanted not in labels:
            raise unknown_selection("statistic", wanted, labels)
        described = [each for each in described if each[2] == wanted]
    if amounts := [entry for entry, statistic, _ in described if statistic is None]:
        return amounts, notes
    statistics = [(entry, statistic, label) for entry, statistic, label in described if statistic]
    offered = [(entry, statistic, label) for entry, statistic, label in statistics if statistic.may_be_chosen]
    if not offered:
        others = [entry for entry in entries if entry.candidate.name != chosen.name]
        if any(entry.candidate.rank for entry in others) and not spec.variable and wanted is None:
            return _chosen(others, path, spec, choose, name)
        # The chooser of rain refuses this, and that of a mask does not.
        choose([replace(chosen, statistic=statistics[0][1].words)], chosen.name, name)
        return [entry for entry, _, _ in statistics], notes
    words = offered[0][1].words
    if wanted is None:
        raise NoRain(
            "{variable} in {name} is {statistic}, not the amount of rain itself. "
            "To score it all the same, choose one of: {choices}.",
            variable=chosen.name,
            name=name,
            statistic=words,
            setting="select",
            choices=list(dict.fromkeys(f"statistic={label}" for _, _, label in offered)),
        )
    note = Message("{variable} is {statistic}, as selected.", variable=chosen.name, statistic=words)
    return [entry for entry, _, _ in offered], (*notes, note)


def _code(field: GribField) -> str:
    first = field.get("edition") == 1
    keys = (
        ("table2Version", "indicatorOfParameter")
        if first
        else ("discipline", "parameterCategory", "parameterNumber")
    )
    return ".".join(str(field.get(key)) for key in keys)


def _candidate(field: GribField) -> Candidate:
    code, step = _code(field), field.get("stepType", str)
    name, words, units = (field.get(key, str) or "unknown" for key in ("shortName", "name", "units"))
    if code in _MRMS_HOURS or code == _MRMS_RATE:
        return Candidate(code, "precipitation", "mm/h" if code == _MRMS_RATE else "mm", (name,), rank=1)
    if code in _JMA_UNITS and field.get("centre") == JMA:
        return Candidate(code, "precipitation", _JMA_UNITS[code], rank=2 if _JMA_UNITS[code] == "mm" else 1)
    if step == "accum":
        # Accumulating a rate gives an amount, whatever the table calls its units.
        units = re.sub(r" s\*\*-1$", "", units)
    aliases = (code, words, str(field.get("paramId")))
    if name == "tp" or code in _TOTAL_CODES or (code == "0.1.52" and step == "accum"):
        return Candidate("tp", words, "kg m-2" if units == "unknown" else units, (*aliases, "APCP"), rank=3)
    if name in ("unknown", "~"):
        return Candidate(code, "", None, ("unknown",))
    if name in ("prate", "tprate", "mtpr", "avg_tprate", "avg_prate") and step in ("avg", "instant"):
        # A mean rate gives the amount exactly, and a momentary one only samples it.
        name = name if step == "instant" or name.startswith(("avg", "m")) else f"avg_{name}"
        return Candidate(name, words, units, aliases, rank=2 if step == "avg" else 1)
    return Candidate(name, words, units, aliases)


def _layer(file: InputFile, entry: _Entry, field: GribField, land: Pieces | None) -> Layer:
    run = datetime.strptime(f"{field.get('dataDate'):08d}{field.get('dataTime'):04d}", "%Y%m%d%H%M")
    first, last = _period(field, run)
    name, instant = entry.candidate.name, field.get("stepType", str) == "instant"
    start = None if instant else first
    if name in _MRMS_HOURS:
        start = last - timedelta(hours=_MRMS_HOURS[name])
    elif start == last == run and not instant and field.get("typeOfGeneratingProcess") in (0, 8):
        start = None  # An analysis or observation that leaves its length at 0.
    binary, decimal = (field.get(f"{kind}ScaleFactor") or 0 for kind in ("binary", "decimal"))
    return Layer(
        name,
        partial(_load, file, entry.pieces, _mrms_values if name.startswith("209.") else grid_values),
        partial(_load, file, entry.pieces, grid_geometry),
        entry.candidate.units,
        start,
        last,
        run,
        land=partial(_load, file, land, _land) if land else None,
        maybe_total=instant,
        precision=2.0**binary / 10.0**decimal if field.get("bitsPerValue") else 0.0,
        traits={key: text for key in _PRODUCT_KEYS if (text := field.get(key, str))}
        | {"paramId": str(field.get("paramId"))},
    )


def _period(field: GribField, run: datetime) -> tuple[datetime, datetime]:
    length = field.get("lengthOfTimeRange") if field.get("edition") == 2 else None
    if length and length > _SIGN_BIT:
        # Canada's analyses count back from their end, with a negative number where GRIB allows none.
        count = min(2 * _SIGN_BIT - length, length - _SIGN_BIT)
        parts = ("year", "month", "day", "hour", "minute")
        end = datetime(*(field.get(f"{part}OfEndOfOverallTimeInterval") for part in parts))
        return end - timedelta(minutes=count * _UNIT_MINUTES[field.get("indicatorOfUnitForTimeRange")]), end
    field.set("stepUnits", "m")
    first, last = (run + timedelta(minutes=field.get(key) or 0) for key in ("startStep", "endStep"))
    return first, last


def _labels(field: GribField, name: str) -> dict[str, str]:
    """What may tell apart two fields of one parameter and one period."""
    shape = "x".join(str(size) for size in reversed(grid_shape(field, name)))
    return {
        "member": str(field.get("perturbationNumber") or 0),
        "statistic": statistic_label(field),
        "level": f"{field.get('typeOfLevel', str)}:{field.get('level')}",
        "grid": shape,
    }


def _narrowed(
    found: list[tuple[Layer, dict[str, str]]], key: str, spec: SourceSpec, name: str
) -> list[tuple[Layer, dict[str, str]]]:
    labels = list(dict.fromkeys(own[key] for _, own in found))
    periods = {(layer.run, layer.start, layer.end) for layer, _ in found}
    distinct = {(layer.run, layer.start, layer.end, own[key]) for layer, own in found}
    if key == "grid" and len(distinct) == len(periods) and spec.selection(key) is None:
        return found  # A model may change its grid from one period to another.
    label = labels[selected(key, labels, spec, name)]
    return [(layer, own) for layer, own in found if own[key] == label]


def _load(file: InputFile, pieces: Pieces, extract: Callable[[GribField, str], Any]) -> Any:
    with file.plain() as path, open_field(path, pieces) as field:
        return extract(field, file.name)


def _mrms_values(field: GribField, name: str) -> np.ndarray:
    """MRMS writes -1 for missing and -3 beyond the radars' reach."""
    values = grid_values(field, name)
    values[values < 0] = np.nan
    return values


def _land(field: GribField, name: str) -> np.ndarray:
    return grid_values(field, name) >= 0.5

"""The arithmetic that turns records into mm."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from verifcore.base.facts import Fact
from verifcore.errors import InputError
from verifcore.fields.doubtful import Findings, mended
from verifcore.fields.records import Record
from verifcore.fields.timeline import Recipe
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import has_cells
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message
from verifcore.read.native import damaged

PACKING_MM = 0.101
"""Run totals are often stored to 0.1 mm, so a difference may be this far below zero."""

Turn = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Amounts:
    values: np.ndarray
    geometry: Grid | Stations
    traces: Any = 0
    """How many traces went into each value; those of a record that is subtracted count against them."""


class Grids:
    """Gives one upright Grid object for all records on the same grid, so that work on it can be cached."""

    def __init__(self) -> None:
        self._known: deque[tuple[Grid, Grid, Turn]] = deque(maxlen=8)
        self._lock = threading.Lock()

    def of(self, record: Record) -> tuple[Grid | Stations, Turn]:
        stated = record.geometry()
        if isinstance(stated, Stations):
            return stated, np.asarray
        with self._lock:
            for known, upright, turn in self._known:
                if known.same_as(stated):
                    return upright, turn
            upright, turn = stated.upright()
            upright = next((other for _, other, _ in self._known if other.same_as(upright)), upright)
            self._known.append((stated, upright, turn))
            return upright, turn


def combine(recipe: Recipe, hours: float | None, grids: Grids, notes: list[Message]) -> Amounts:
    """Add and subtract the records, one at a time. `hours` is the length of those that state none."""
    total: Amounts | None = None
    findings = Findings()
    for sign, records in recipe:
        part = _merged(records, hours, grids, findings)
        if records[0].length == 0:
            part = Amounts(np.nan_to_num(part.values), part.geometry)
        if total is None:
            total = part if sign > 0 else Amounts(-part.values, part.geometry, -part.traces)
            continue
        total, part = _aligned(total, part, recipe[0][1][0], records[0])
        (np.add if sign > 0 else np.subtract)(total.values, part.values, out=total.values)
        total = replace(total, traces=total.traces + sign * part.traces)
    assert total is not None
    notes += findings.notes()
    if len(recipe) > 1:
        total.values.round(3, out=total.values)
    if any(sign < 0 for sign, _ in recipe):
        _settle_falls(total.values, recipe, notes)
    return total


def _in_mm(record: Record, hours: float | None, grids: Grids, findings: Findings) -> Amounts:
    geometry, turn = grids.of(record)
    values, traces = record.values_and_traces()
    stated = turn(values)
    if stated.shape != geometry.shape:
        raise damaged(record.file.name)
    factor = record.units.factor(hours if record.length is None else record.length)
    return Amounts(
        mended(stated, factor, findings), geometry, 0 if traces is None else turn(traces).astype(int)
    )


def _merged(records: list[Record], hours: float | None, grids: Grids, findings: Findings) -> Amounts:
    """Records of one span must agree where they overlap; lists of different stations are joined."""
    merged = _in_mm(records[0], hours, grids, findings)
    for record in records[1:]:
        other = _in_mm(record, hours, grids, findings)
        agree = isinstance(other.geometry, Stations) or other.geometry is merged.geometry
        if agree:
            merged, other = _aligned(merged, other, records[0], record)
            slack = (record.layer.precision + records[0].layer.precision) * record.units.factor(record.length)
            agree = not (np.abs(merged.values - other.values) > slack + 0.001).any()
        if not agree:
            error = InputError(
                "Different amounts are given for one period, in: {names}. "
                "Give each model, member or run as a source of its own.",
                names=list(dict.fromkeys(each.file.name for each in records)),
            )
            error.message.stating(Fact.DIFFERENT_AMOUNTS)
            raise error
        values = np.where(np.isnan(merged.values), other.values, merged.values)
        merged = Amounts(values, merged.geometry, np.maximum(merged.traces, other.traces))
    return merged


def _aligned(first: Amounts, second: Amounts, earlier: Record, later: Record) -> tuple[Amounts, Amounts]:
    one, other = first.geometry, second.geometry
    if one is other:
        return first, second
    if not (isinstance(one, Stations) and isinstance(other, Stations)) or has_cells(one) or has_cells(other):
        raise InputError(
            "The grid moves or changes between the records of this period, as a moving nest does ({names}), "
            "so they cannot be added or subtracted cell by cell. Use a fixed domain.",
            names=list(dict.fromkeys((earlier.file.name, later.file.name))),
        )
    known = {station: position for position, station in enumerate(one.ids.tolist())}
    places = np.array([known.setdefault(station, len(known)) for station in other.ids.tolist()], int)
    new = other.select(places >= one.ids.size)
    names = [each.ids if each.names is None else each.names for each in (one, new)]
    joined = Stations(
        np.append(one.lon, new.lon),
        np.append(one.lat, new.lat),
        np.append(one.ids, new.ids),
        None if one.names is None and other.names is None else np.concatenate(names),
    )
    values = np.full((2, len(known)), np.nan)
    values[0, : one.ids.size], values[1, places] = first.values, second.values
    traces = np.zeros(values.shape, int)
    traces[0, : one.ids.size], traces[1, places] = first.traces, second.traces
    return Amounts(values[0], joined, traces[0]), Amounts(values[1], joined, traces[1])


def _settle_falls(values: np.ndarray, recipe: Recipe, notes: list[Message]) -> None:
    """A total cannot fall. By a hair it is rounding, in a few places a fault, and in many no total at all."""
    packing = sum(each.layer.precision * each.units.factor(each.length) for _, (each, *_) in recipe)
    fallen = values < -max(PACKING_MM, packing)
    count = int(fallen.sum())
    if count > max(2, 0.05 * np.count_nonzero(np.abs(values) > 0)):
        raise InputError(
            "The totals fall by up to {fall:.4g} mm within this period, so they are not totals of one run. "
            "Check whether each record is an amount of its own, or the files mix runs.",
            fall=-float(np.nanmin(values)),
            setting="run_total",
        )
    if count:
        notes.append(
            Caution("Points where the run total falls were treated as missing: {count}.", count=count)
        )
        values[fallen] = np.nan
    np.maximum(values, 0, out=values)

"""The arithmetic that turns records into mm, and the checks on the outcome."""

import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from verifcore.errors import InputError
from verifcore.fields.records import Record
from verifcore.fields.timeline import Recipe
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message
from verifcore.read.native import damaged, reading

ROUNDING_MM = 0.01
"""A stated amount this little below zero is a packed 0."""
PACKING_MM = 0.101
"""Run totals are often stored to 0.1 mm, so a difference may be this far below zero."""
USUAL_CODES = (999.0, 999.9, 9999.0, 9999.9, 99999.0, 32767.0, 32766.0, 32700.0, 65535.0, 999999.0)

Turn = Callable[[np.ndarray], np.ndarray]


@dataclass(frozen=True)
class Amounts:
    values: np.ndarray
    geometry: Grid | Stations


class Grids:
    """Gives one upright Grid object for all records on the same grid, so that work on it can be cached."""

    def __init__(self) -> None:
        self._known: deque[tuple[Grid, Grid, Turn]] = deque(maxlen=8)
        self._lock = threading.Lock()

    def of(self, record: Record) -> tuple[Grid | Stations, Turn]:
        with reading(record.file.name):
            stated = record.layer.geometry()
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
    for sign, records in recipe:
        part = _merged(records, hours, grids, notes)
        if records[0].length == 0:
            part = Amounts(np.nan_to_num(part.values), part.geometry)
        if total is None:
            total = part if sign > 0 else Amounts(-part.values, part.geometry)
            continue
        total, part = _aligned(total, part, recipe[0][1][0], records[0])
        (np.add if sign > 0 else np.subtract)(total.values, part.values, out=total.values)
    assert total is not None
    if len(recipe) > 1:
        total.values.round(3, out=total.values)
    if any(sign < 0 for sign, _ in recipe):
        _settle_falls(total.values, recipe, notes)
    return total


def _in_mm(record: Record, hours: float | None, grids: Grids, notes: list[Message]) -> Amounts:
    geometry, turn = grids.of(record)
    stated = turn(record.values())
    if stated.shape != geometry.shape:
        raise damaged(record.file.name)
    factor = record.units.factor(hours if record.length is None else record.length)
    with np.errstate(over="ignore", invalid="ignore"):
        values = np.multiply(stated, factor, dtype=float, order="C")
    values[~np.isfinite(values)] = np.nan
    negative = values < -max(ROUNDING_MM, min(record.layer.precision * factor / 2, PACKING_MM))
    if negative.any():
        lowest = float(stated[negative].min())
        notes.append(
            Caution(
                "Negative amounts, down to {value:g}, were treated as missing. "
                "If that is a code, declare it.",
                value=lowest,
            )
        )
        values[negative] = np.nan
    np.maximum(values, 0, out=values)
    highest = float(np.fmax.reduce(stated, axis=None, initial=0))
    if np.isclose(highest, USUAL_CODES, rtol=1e-6).any() or highest > 1e9:
        notes.append(
            Caution(
                "The value {value:g} looks like a code for missing, but was read as rain. "
                "If it is one, declare it.",
                value=highest,
            )
        )
    return Amounts(values, geometry)


def _merged(records: list[Record], hours: float | None, grids: Grids, notes: list[Message]) -> Amounts:
    """Records of one span must agree where they overlap; lists of different stations are joined."""
    merged = _in_mm(records[0], hours, grids, notes)
    for record in records[1:]:
        other = _in_mm(record, hours, grids, notes)
        agree = isinstance(other.geometry, Stations) or other.geometry is merged.geometry
        if agree:
            merged, other = _aligned(merged, other, records[0], record)
            slack = (record.layer.precision + records[0].layer.precision) * record.units.factor(record.length)
            agree = not (np.abs(merged.values - other.values) > slack + 0.001).any()
        if not agree:
            raise InputError(
                "Different amounts are given for one period, in: {names}. "
                "Give each model, member or run as a source of its own.",
                names=list(dict.fromkeys(each.file.name for each in records)),
            )
        merged = Amounts(np.where(np.isnan(merged.values), other.values, merged.values), merged.geometry)
    return merged


def _aligned(first: Amounts, second: Amounts, earlier: Record, later: Record) -> tuple[Amounts, Amounts]:
    one, other = first.geometry, second.geometry
    if one is other:
        return first, second
    if not (isinstance(one, Stations) and isinstance(other, Stations)):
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
    return Amounts(values[0], joined), Amounts(values[1], joined)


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


def implausible(values: np.ndarray, hours: float | None) -> list[Message]:
    highest = float(np.fmax.reduce(values, axis=None, initial=-1))
    if highest < 0:
        return [Caution("Every value of this period is missing.")]
    # A little above the envelope of the world's record falls, 422 mm × hours^0.475 (Jennings 1950).
    if highest > 450 * (hours or 72) ** 0.475:
        return [
            Caution(
                "The largest amount, {value:.5g} mm, is beyond any on record. "
                "Check the units and the missing-value codes.",
                value=highest,
            )
        ]
    if (
        0 < highest < (0.5 if (hours or 24) >= 6 else 0.1)
        and np.count_nonzero(values > 0) > 0.05 * values.size
    ):
        return [
            Caution(
                "Rain is widespread, yet the largest amount is {value:.2g} mm. "
                "Check whether the values are metres or a rate.",
                value=highest,
            )
        ]
    return []

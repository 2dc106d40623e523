"""Loading the records of a recipe and adding them up in mm."""

from collections import deque
from threading import Lock

import numpy as np

from verifcore.errors import InputError
from verifcore.fields.field import Field
from verifcore.fields.intervals import Interval
from verifcore.fields.period import Period
from verifcore.fields.timeline import Recipe
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message

_ROUNDING_MM = 0.05
_RECORD_HOUR_MM, _RECORD_EXPONENT = 450, 0.5
"""World records lie just under 450 mm × √hours."""


class Assembler:
    """Gives the same Grid object for the same grid, so that masks and regridding weights can be reused."""

    def __init__(self, missing: tuple[float, ...]) -> None:
        self._missing = missing
        self._grids: deque[Grid] = deque(maxlen=4)
        self._lock = Lock()

    def field(self, recipe: Recipe, period: Period, notes: list[Message]) -> Field:
        first = recipe[0][1]
        total, geometry, land = self._load(first, period, notes, with_land=True)
        if len(recipe) > 1:
            total = recipe[0][0] * total.astype(float)
            for sign, interval in recipe[1:]:
                values, other, _land = self._load(interval, period, notes)
                total, values, geometry = _aligned(total, geometry, values, other, interval.name)
                total += sign * values.astype(float)
            slack = sum(each.layer.precision * each.units.mm for _sign, each in recipe)
            total = _without_negatives(total.round(3), slack, notes)
        notes += _doubts(total, period.hours)
        return Field(total, geometry, period, first.run, land, tuple(dict.fromkeys(notes)))

    def _load(
        self, interval: Interval, period: Period, notes: list[Message], with_land: bool = False
    ) -> tuple[np.ndarray, Grid | Stations, np.ndarray | None]:
        layer, hours = interval.layer, interval.hours or period.hours
        if interval.units.per_hours and hours is None:
            raise InputError(
                "{name} holds a rate, but not the time for which it lasted. State the hours.",
                name=interval.name,
                setting="record_hours",
            )
        geometry, values = layer.geometry(), layer.values()
        absent = ~np.isfinite(values)
        for code in self._missing:
            absent |= np.isclose(values, code, rtol=1e-6, atol=0)
        values = np.where(absent, np.nan, values)
        if (factor := interval.units.factor(hours)) != 1:
            values = (values.astype(float) * factor).round(6)
        values = _without_negatives(values, layer.precision * factor, notes)
        if isinstance(geometry, Stations):
            return values, geometry, None
        grid, turn = geometry.upright()
        land = turn(layer.land()) if with_land and layer.land else None
        return np.ascontiguousarray(turn(values)), self._known(grid), land

    def _known(self, grid: Grid) -> Grid:
        with self._lock:
            known = next((known for known in self._grids if known.same_as(grid)), None)
            if known is None:
                self._grids.append(grid)
            return known or grid


def _aligned(
    total: np.ndarray, geometry: Grid | Stations, values: np.ndarray, other: Grid | Stations, name: str
) -> tuple[np.ndarray, np.ndarray, Grid | Stations]:
    if geometry is other:
        return total, values, geometry
    if isinstance(geometry, Grid) or isinstance(other, Grid):
        raise InputError(
            "The grid in {name} moves or changes within the period, so its records cannot be added or "
            "subtracted cell by cell. Use a fixed grid, such as the parent of a moving nest.",
            name=name,
        )
    # A station that is absent from any record is missing in the sum.
    _ids, ours, theirs = np.intersect1d(geometry.ids, other.ids, return_indices=True)
    matched = np.full(total.shape, np.nan)
    matched[ours] = values[theirs]
    return total, matched, geometry


def _without_negatives(values: np.ndarray, slack: float, notes: list[Message]) -> np.ndarray:
    if not (values < 0).any():
        return values
    impossible = values < -max(slack, _ROUNDING_MM)
    if impossible.any():
        notes.append(
            Caution(
                "{count:,} amounts are negative, down to {lowest:g} mm, and were taken as missing. "
                "If that is a code, declare it as missing.",
                count=int(impossible.sum()),
                lowest=float(values[impossible].min()),
            )
        )
    return np.where(impossible, np.nan, np.maximum(values, 0))


def _doubts(values: np.ndarray, hours: float | None) -> list[Message]:
    wettest = float(np.fmax.reduce(values, axis=None, initial=0))
    if wettest > _RECORD_HOUR_MM * (hours or 72) ** _RECORD_EXPONENT or round(wettest, 1) in (999, 999.9):
        return [
            Caution(
                "The largest amount, {amount:g} mm, is hard to believe. Check the units, and whether it is a code for missing.",
                amount=wettest,
            )
        ]
    if 0 < wettest < 0.5 and (hours or 24) >= 6 and values.size > 1000:
        return [
            Caution(
                "The largest amount is only {amount:.3g} mm. Check that the values are not in metres.",
                amount=wettest,
            )
        ]
    return []

"""Statistics that are kept only as a running total at each gauge or cell, so that memory stays flat."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.limits import MAX_TOTALS_BYTES
from verifcore.errors import InputError
from verifcore.geography.sphere import distance_km, unit_vectors
from verifcore.geography.stations import Stations
from verifcore.methods.family import Arrays
from verifcore.methods.sample import Sample
from verifcore.results.layout import labelled
from verifcore.results.totals import PLACE, place_layout, place_variables, points_of_cases
from verifcore.season.plan import Plan

_MOVED_KM = 5
_SAME_CELL_KM = 0.05
_CELLS_COMPARED = 100
_PER_ROW = 2**32


@dataclass(frozen=True, eq=False)
class Tally:
    """What one slot adds to the totals. It is let go as soon as it has been added."""

    places: Stations | tuple[range, range]
    """Gauges, or the rows and columns of a box of cells."""
    lon: np.ndarray
    lat: np.ndarray
    inside: list[np.ndarray]
    """For each domain, its scored places, eight to a byte."""
    by_model: list[dict[str, Arrays]]
    """Each family's `tally`."""


def tally_of(plan: Plan, samples: Iterable[Sample], scored: Iterable[np.ndarray]) -> Tally:
    """`samples` cover all the domains together, and `scored` has each domain's points."""
    by_model = []
    for sample in samples:
        by_model.append({family.name: family.tally(sample) for family in plan.families if family.tally})
    geometry, box = sample.geometry, sample.box
    places: Any = geometry
    if not isinstance(geometry, Stations):
        places = tuple(range(size)[cut] for size, cut in zip(geometry.shape, box, strict=True))
    inside = [np.packbits(points[box]) for points in scored]
    return Tally(places, geometry.lon[box], geometry.lat[box], inside, by_model)


class RunningTotals:
    """Gauges are known by their id and cells by their row and column, so slots need not list the same ones."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self._arrays: Arrays = {}
        self._last: tuple[Any, np.ndarray] = (None, np.zeros(0, int))
        """The places of the latest slot, and where they are kept. Most slots have the same."""
        self.slots = 0
        """Counted before a slot is added, so that an interrupted addition can be told."""

    def resume(self, saved: xr.Dataset) -> None:
        self._arrays = {name: each.values.copy() for name, each in place_variables(saved).items()}
        self.slots = saved.sizes["case"]

    def add(self, tally: Tally, statistics: Arrays) -> None:
        where = self._locate(tally)
        self.slots += 1
        self._arrays["place_points"] += points_of_cases(statistics)
        # Most grids have the same cells in every slot, and are added to in place.
        in_place = where.size == self._arrays["place_lon"].size and not self._gauges
        for inside, packed in zip(np.atleast_2d(self._arrays["place_inside"]), tally.inside, strict=True):
            inside[slice(None) if in_place else where] |= np.unpackbits(packed, count=where.size).view(
                np.int8
            )
        for family in self._plan.families:
            kept = {each: self._arrays[f"place_{each.name}"] for each in family.totals}
            own = kept if in_place else {each: values.take(where, axis=-1) for each, values in kept.items()}
            for model, tallies in enumerate(tally.by_model):
                totals = {each.name: values[model] for each, values in own.items() if "model" in each.dims}
                if model == 0:
                    totals |= {each.name: values for each, values in own.items() if "model" not in each.dims}
                if family.add:
                    family.add(totals, tallies[family.name])
            if not in_place:
                for each, values in own.items():
                    kept[each][..., where] = values

    def variables(self) -> dict[str, xr.Variable]:
        if not self._arrays:
            return {}
        return {
            each.name: labelled(each, self._arrays[each.name]) for each, _kind in self._layout(self._gauges)
        }

    @property
    def _gauges(self) -> bool:
        return "place_id" in self._arrays

    def _layout(self, gauges: bool) -> list[tuple[Any, Any]]:
        return place_layout(self._plan.families, gauges=gauges, domains=bool(self._plan.domains))

    def _keys(self) -> np.ndarray:
        if self._gauges:
            return self._arrays["place_id"].astype(str)
        return self._arrays["place_row"].astype(np.int64) * _PER_ROW + self._arrays["place_column"]

    def _locate(self, tally: Tally) -> np.ndarray:
        places, gauges = tally.places, isinstance(tally.places, Stations)
        if self._arrays and gauges != self._gauges:
            raise _not_the_same_places()
        if places != self._last[0]:
            if isinstance(places, Stations):
                keys = places.ids.astype(str)
            else:
                keys = np.add.outer(np.array(places[0], np.int64) * _PER_ROW, places[1]).ravel()
            self._last = (places, self._make_room(keys, tally))
        where = self._last[1]
        some = slice(None) if gauges else slice(None, None, 1 + where.size // _CELLS_COMPARED)
        kept = (self._arrays[f"place_{name}"][where[some]] for name in ("lon", "lat"))
        apart = distance_km(unit_vectors(*kept), unit_vectors(tally.lon.flat[some], tally.lat.flat[some]))
        if gauges:
            self._arrays["place_moved"][where[apart > _MOVED_KM]] = 1
        elif (apart > _SAME_CELL_KM).any():
            raise _not_the_same_places()
        return where

    def _make_room(self, keys: np.ndarray, tally: Tally) -> np.ndarray:
        """Where these places are kept. The keys stay sorted, whatever the order of the slots."""
        gauges = isinstance(tally.places, Stations)
        known = self._keys() if self._arrays else keys[:0]
        # Cells come sorted, and sorting a million takes long.
        every = (
            keys
            if not gauges and (not known.size or np.array_equal(known, keys))
            else np.union1d(known, keys)
        )
        if every.size == known.size:
            return np.searchsorted(every, keys)
        old, where = np.searchsorted(every, known), np.searchsorted(every, keys)
        arrays = self._blank(every.size, gauges)
        arrays["place_lon"][where], arrays["place_lat"][where] = tally.lon.ravel(), tally.lat.ravel()
        if isinstance(tally.places, Stations):
            arrays["place_id"][:] = every
            arrays["place_name"][where] = "" if tally.places.names is None else tally.places.names
        else:
            arrays["place_row"][:], arrays["place_column"][:] = np.divmod(every, _PER_ROW)
        for name, values in self._arrays.items():
            arrays[name][... if name == "place_points" else (..., old)] = values
        self._arrays = arrays
        return where

    def _blank(self, places: int, gauges: bool) -> Arrays:
        plan = self._plan
        sizes = {"model": len(plan.models), "threshold": plan.thresholds.size, "domain": len(plan.domains)}
        shapes = {
            each.name: (
                [(sizes | {PLACE: places})[dim] for dim in each.dims],
                object if kind is str else kind,
            )
            for each, kind in self._layout(gauges)
        }
        needed = sum(prod(shape) * np.dtype(kind).itemsize for shape, kind in shapes.values())
        if needed > MAX_TOTALS_BYTES:
            raise InputError(
                "The score maps would need {size:.1f} GB. Choose fewer thresholds or models, or a smaller domain.",
                size=needed / 1024**3,
                setting="thresholds",
            )
        return {name: np.zeros(*layout) for name, layout in shapes.items()}


def _not_the_same_places() -> InputError:
    return InputError(
        "Score maps need the same grid in every case, and these cases are scored on different ones. "
        "Score on a grid that stays the same, or score each part of the season by itself.",
        setting="target_grid",
    )

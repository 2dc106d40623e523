"""The window at which FSS passes one half, once the rain that is in the right place is taken out."""

from bisect import bisect_left

import numpy as np
import xarray as xr

from verifcore.geography.grid import Grid
from verifcore.i18n import Message
from verifcore.methods.by_case import median
from verifcore.methods.categorical.statistics import table_of
from verifcore.methods.displacement import DRY, GAUGES, UNEQUAL
from verifcore.methods.events import MISSING, EventLevels, ranks
from verifcore.methods.family import Arrays
from verifcore.methods.fss.window_sums import window_sums
from verifcore.methods.sample import Sample

_MOST_UNEQUAL = 2


def measure(sample: Sample) -> Arrays:
    if (grid := sample.on_grid) is None:
        return {"displacement_reason": GAUGES}
    assert isinstance(grid.geometry, Grid)
    table = grid.once(table_of)
    cells, reasons = np.full((2, grid.thresholds.size), np.nan)
    for k, level in enumerate(ranks(grid.thresholds)):
        hits, wrong = table.hits[k], (table.false_alarms[k], table.misses[k])
        if not hits + min(wrong):
            reasons[k] = DRY
        elif max(wrong) > _MOST_UNEQUAL * min(wrong):  # With the hits, the areas are never more unequal.
            reasons[k] = UNEQUAL
        elif not any(wrong):
            cells[k] = 0
        else:
            cells[k] = sum(wrong) / (sum(wrong) + 2 * hits) * _reach(_without_hits(grid.levels[0], level))
    km = cells * grid.geometry.cell_km(grid.domain)
    return {"displacement_cells": cells, "displacement_km": km, "displacement_reason": reasons}


def _without_hits(matched: EventLevels, level: int) -> EventLevels:
    forecast, observed, invalid = matched.forecast > level, matched.observed > level, matched.forecast < 0
    alone = [(forecast & ~observed).view(np.int8), (observed & ~forecast).view(np.int8)]
    for events in alone:
        events[invalid] = MISSING
    return EventLevels(alone[0], alone[1], matched.wraps)


def _reach(events: EventLevels) -> int:
    """(n − 1)/2 for the window n at which FSS passes 0.5. It always does: the widest gives at least 0.8."""

    def passes(reach: int) -> bool:
        sums = window_sums(events, np.ones(1), np.array([2 * reach + 1]), "zero")
        return bool(2 * sums.difference.item() < sums.reference.item() * (1 - 1e-9))

    failed, reach = 0, 1
    while reach < max(events.forecast.shape) and not passes(reach):
        failed, reach = reach, 2 * reach
    return bisect_left(range(reach), True, failed + 1, key=passes)


def describe(pooled: Arrays, coords: Arrays) -> Arrays:
    km = pooled["displacement_km"]
    return {"median_displacement_km": median(km), "displacement_cases": np.isfinite(km).sum(axis=0)}


def notes(result: xr.Dataset) -> list[Message]:
    reasons, found = result.variables["case_displacement_reason"].values, []
    if (reasons == GAUGES).any():
        found.append(
            Message(
                "The displacement from FSS needs a grid. To have it from gauges, give a radius within which they are gridded."
            )
        )
    if (reasons == DRY).any():
        found.append(
            Message("There is no displacement from FSS where the forecast or the observations have no event.")
        )
    if (reasons == UNEQUAL).any():
        found.append(
            Message(
                "There is no displacement from FSS where false alarms and misses differ in number more than twofold."
            )
        )
    return found


def conventions(result: xr.Dataset) -> list[Message]:
    return [
        Message("The displacement from FSS has no direction, and tends to be less than the true distance.")
    ]

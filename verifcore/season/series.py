"""One place's forecast and observed rain, slot by slot. No result keeps it, so it is read from the files."""

from functools import partial

import numpy as np
import xarray as xr

from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.geography.stations import Stations
from verifcore.matching.open_case import OpenCase, Progress
from verifcore.matching.schedule import OBSERVED, Slot
from verifcore.season.runner import Runner

Place = str | tuple[int, int]
"""A gauge's id, or a cell's row and column, as `score_maps` gives them."""


def place_series(
    opened: OpenCase, settings: Settings, place: Place, progress: Progress | None = None
) -> xr.Dataset:
    """`observed` by case and `forecast` by model and case, in mm. NaN marks what is missing."""
    slots = opened.schedule(settings).slots
    found = dict(Runner(opened, progress=progress).each(partial(_amounts, settings, place), slots))
    if not any(found.values()):
        raise InputError("The place “{place}” is in none of the cases.", place=str(place))
    names = list(next(filter(None, found.values())))
    slots = tuple(sorted(slots, key=lambda slot: (str(slot.period.end), slot.lead or 0)))
    observed, *forecasts = ([found.get(slot, {}).get(name, np.nan) for slot in slots] for name in names)
    millimetres = {"units": "mm"}
    return xr.Dataset(
        {
            "observed": ("case", observed, millimetres),
            "forecast": (("model", "case"), forecasts, millimetres),
        },
        {
            "model": names[1:],
            "valid": ("case", np.array([slot.period.end for slot in slots], "datetime64[s]")),
            "lead": ("case", np.array([slot.lead for slot in slots], float)),
        },
    )


def _amounts(settings: Settings, place: Place, opened: OpenCase, slot: Slot) -> dict[str, float]:
    pair = opened.pair(slot, settings)
    geometry = pair.geometry
    if isinstance(geometry, Stations) and isinstance(place, str) and place in geometry.ids:
        index: tuple[int, ...] = (geometry.ids.tolist().index(place),)
    elif isinstance(geometry, Stations) or isinstance(place, str):
        return {}
    else:
        index = place
    if not all(0 <= at < size for at, size in zip(index, geometry.shape, strict=True)):
        return {}
    return {
        name: float(values[index]) for name, values in ({OBSERVED: pair.observed} | pair.forecasts).items()
    }

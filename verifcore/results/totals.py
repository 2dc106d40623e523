"""Running totals in a result. They hold for all of its cases together, and go when cases are selected."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from verifcore.methods.categorical import COUNT_NAMES
from verifcore.methods.family import Family, Quantity, Total

PLACE = "place"
_AT = (PLACE,)
POSITION = (
    (Quantity("place_lon", "longitude", _AT, "degrees_east"), float),
    (Quantity("place_lat", "latitude", _AT, "degrees_north"), float),
)
OF_GAUGES = (
    (Quantity("place_id", "id of the gauge", _AT), str),
    (Quantity("place_name", "name of the gauge", _AT), str),
    (Quantity("place_moved", "whether the gauge changed its position between cases", _AT), np.int8),
)
OF_CELLS = (
    (Quantity("place_row", "row of the cell in the scored grid", _AT), np.int32),
    (Quantity("place_column", "column of the cell in the scored grid", _AT), np.int32),
)
OF_DOMAIN = (
    (Quantity("place_inside", "whether the place was scored in the domain", _AT), np.int8),
    (Quantity("place_points", "scored points that the totals at the places hold", ()), np.int64),
)


def totals_of(families: Iterable[Family]) -> list[Total]:
    return [total for family in families for total in family.totals]


def has_totals(result: xr.Dataset) -> bool:
    return "place_inside" in result.variables


def place_variables(result: xr.Dataset) -> dict[Any, xr.Variable]:
    return {name: each for name, each in result.variables.items() if str(name).startswith("place_")}


def place_layout(families: Iterable[Family], *, gauges: bool, domains: bool) -> list[tuple[Quantity, Any]]:
    """Every variable that the totals bring, with its type."""
    totals = [
        (
            Quantity(
                f"place_{each.name}", f"{each.long_name}, at each place", (*each.dims, PLACE), each.units
            ),
            np.int32 if each.whole else float,
        )
        for each in totals_of(families)
    ]
    of_domain = [
        (replace(each, dims=("domain", *each.dims)) if domains else each, kind) for each, kind in OF_DOMAIN
    ]
    return [*POSITION, *(OF_GAUGES if gauges else OF_CELLS), *totals, *of_domain]


def points_of_cases(statistics: Mapping[Any, Any], prefix: str = "") -> np.ndarray:
    return np.sum([np.asarray(statistics[prefix + name])[..., 0, 0] for name in COUNT_NAMES[:4]], axis=0)


def without_stale_totals(result: xr.Dataset) -> xr.Dataset:
    totals = place_variables(result)
    return result if not totals or _totals_hold(result) else result.drop_vars(totals)


def _totals_hold(result: xr.Dataset) -> bool:
    """Every slot has points, so totals of other slots, or at fewer places, hold another number of them."""
    if not (has_totals(result) and PLACE in result.dims):
        return False
    held, by_place = result.variables["place_points"].values, result.variables["place_cases"].values
    inside = np.atleast_2d(result.variables["place_inside"].values)
    slots = set(zip(map(str, result.valid.values), map(str, result.lead.values), strict=True))
    return (
        np.array_equal(held, points_of_cases(result.variables, "case_").sum(axis=-1))
        and all(by_place.sum(where=each > 0) >= n for each, n in zip(inside, held.flat, strict=True))
        and len(slots) == result.sizes["case"]
    )

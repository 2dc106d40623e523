"""Score maps: the scores at each gauge or cell, from a result's running totals."""

from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.case.combinations import check_forecast
from verifcore.errors import InputError
from verifcore.glossary import TERMS
from verifcore.results.cases import families_of
from verifcore.results.totals import PLACE, has_totals, totals_of, without_stale_totals

FEW_AT_A_PLACE = 5
"""A place's scores are flagged if its event was observed in fewer periods."""
MAPPED_SCORES = ("ts", "bias", "pod", "far", "mean_error")
_STATED = ("title", "synthetic", "hours", "domain", "box", "event", "verifcore_version")


def score_maps(result: xr.Dataset) -> xr.Dataset:
    """The scores at each gauge or cell, over all the cases of a result.

    Parameters
    ----------
    result
        From `verify(..., methods="places")`. Select models or thresholds with lists first, to save memory.

    Returns
    -------
    xarray.Dataset
        `ts`, `bias`, `pod`, `far`, `mean_error`, the counts and the totals, with `lon` and `lat`. Gauges lie
        along `station`, and cells along `row` and `column`. Scores are NaN where they are undefined or nothing
        was scored. `few_events` marks the places whose event was observed in fewer than 5 periods.

    Examples
    --------
    >>> import verifcore
    >>> maps = verifcore.score_maps(verifcore.verify("sample:season", methods="places", lead=24))
    >>> maps.ts.dims
    ('model', 'threshold', 'row', 'column')
    """
    if not {"model", "threshold", "case"} <= set(result.dims):
        raise InputError("Select with lists, as in result.sel(threshold=[10]).")
    if not has_totals(result := without_stale_totals(result)):
        raise InputError(
            "This result has no score maps. Score its cases from their files with the method “places”.",
            setting="methods",
        )
    inside = np.atleast_2d(result.place_inside.values).any(axis=0)
    totals = {}
    for each in totals_of(families_of(result)):
        held = result.variables[f"place_{each.name}"]
        totals[each.name] = held.copy(data=np.where(inside, held.values, 0 if each.whole else np.nan))
    attrs = {key: result.attrs[key] for key in _STATED}
    if "domain" in result.coords:
        attrs["domain"] = ", ".join(np.atleast_1d(result.domain.values))
    coords = {name: result.variables[name] for name in ("model", "threshold")}
    coords |= {name: result.variables[f"place_{name}"] for name in ("lon", "lat")}
    cases_per_period = result.sizes["case"] / np.unique(result.valid.values).size
    maps = xr.Dataset(_scores(totals, cases_per_period) | totals, coords, attrs)
    if "place_id" not in result:
        return _on_grid(maps, result.place_row.values, result.place_column.values)
    labels = {"station": result.variables["place_id"], "name": result.variables["place_name"]}
    return maps.assign_coords(labels).swap_dims({PLACE: "station"}).isel(station=inside)


def difference(maps: xr.Dataset, model: str, reference: str) -> xr.Dataset:
    """The scores and the forecast total of `model`, minus those of `reference`."""
    for name in (model, reference):
        check_forecast(name, maps.model.values.tolist())
    compared = maps[[*MAPPED_SCORES, "forecast_total"]]
    found = compared.sel(model=model, drop=True) - compared.sel(model=reference, drop=True)
    return found.assign(maps[["observed_events", "few_events", "cases"]])


def _scores(totals: dict[str, xr.Variable], cases_per_period: float) -> dict[str, Any]:
    hits, forecast, observed = (
        totals[name].values for name in ("hits", "forecast_events", "observed_events")
    )
    shares = {
        "ts": (hits, forecast + observed - hits),
        "bias": (forecast, observed),
        "pod": (hits, observed),
        "far": (forecast - hits, forecast),
    }
    error = ratio(totals["forecast_total"].values - totals["observed_total"].values, totals["cases"].values)
    few = f"whether the event was observed in fewer than {FEW_AT_A_PLACE} periods"
    return {
        **{
            name: (totals["hits"].dims, ratio(*parts), {"long_name": TERMS[name].name.template})
            for name, parts in shares.items()
        },
        "mean_error": (
            ("model", PLACE),
            error,
            {"long_name": "mean of forecast minus observed", "units": "mm"},
        ),
        "few_events": (
            ("threshold", PLACE),
            observed < FEW_AT_A_PLACE * cases_per_period,
            {"long_name": few},
        ),
    }


def _on_grid(maps: xr.Dataset, rows: np.ndarray, columns: np.ndarray) -> xr.Dataset:
    axes = {
        "row": np.arange(rows.min(), rows.max() + 1),
        "column": np.arange(columns.min(), columns.max() + 1),
    }

    def spread(variable: xr.Variable) -> xr.Variable:
        if PLACE not in variable.dims:
            return variable
        shape = (*variable.shape[:-1], *(axis.size for axis in axes.values()))
        values = np.full(shape, np.nan if variable.dtype.kind == "f" else 0, variable.dtype)
        values[..., rows - rows.min(), columns - columns.min()] = variable.values
        return xr.Variable((*variable.dims[:-1], *axes), values, variable.attrs)

    return xr.Dataset(
        {name: spread(maps.variables[name]) for name in maps.data_vars},
        {name: spread(maps.variables[name]) for name in maps.coords} | axes,
        maps.attrs,
    )

"""What a result was made of: its families, its cases and their points."""

from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.period import Period, format_time
from verifcore.i18n import Message
from verifcore.methods import families_for
from verifcore.methods.counting import Counting
from verifcore.methods.family import Family

FEW_EVENTS = 30
"""Scores that rest on fewer observed events are flagged."""


def families_of(result: xr.Dataset) -> tuple[Family, ...]:
    return families_for(result.attrs.get("methods", "").split())


def leads_of(result: xr.Dataset) -> list[float]:
    leads = result.lead.values
    return np.unique(leads[np.isfinite(leads)]).tolist()


def case_ends(result: xr.Dataset) -> list[Any]:
    """The end of each case's period, as a datetime; None if the files state none."""
    return result.valid.values.astype("datetime64[s]").tolist()


def slot_keys(result: xr.Dataset) -> list[tuple[Any, float | None]]:
    """The end and the lead time by which each case is matched with its slot; None for what is not stated."""
    leads = (None if np.isnan(lead) else lead for lead in result.lead.values.tolist())
    return list(zip(case_ends(result), leads, strict=True))


def coverage(result: xr.Dataset) -> tuple[int, int]:
    """How many points were scored, and how many the domain has."""
    scored = sum(result.variables[name].values.flat[0] for name in ("points", "heavier") if name in result)
    return int(scored), int(result.variables["domain_points"].values)


def observed_by_case(result: xr.Dataset) -> np.ndarray:
    """The observed events by case and threshold, with those that graded classes leave out for some forecasts."""
    names = ["observed_in_class"] if "case_observed_in_class" in result else ["hits", "misses"]
    return np.sum([result.variables[f"case_{name}"].values[:, 0] for name in names], axis=0)


def counting_title(result: xr.Dataset) -> Message | str:
    """For titles. Empty if events are counted in the usual way."""
    counting = Counting.of(result.attrs)
    if counting.obs_radius_km:
        return Message("point-to-area, {radius:g} km", radius=counting.obs_radius_km)
    if counting.percentiles == "each":
        return Message("each field's own percentiles")
    titles = {"graded": Message("graded classes"), "interval": Message("interval classes")}
    return titles.get(counting.classes, "")


def period_of(result: xr.Dataset) -> Message:
    hours = None if np.isnan(result.attrs["hours"]) else result.attrs["hours"]
    ends = np.unique(result.valid.values.astype("datetime64[s]")).tolist()
    first = Period(ends[0], hours).describe()
    if len(ends) == 1:
        return first
    return Message(
        "{first} and {more} more until {last}", first=first, more=len(ends) - 1, last=format_time(ends[-1])
    )

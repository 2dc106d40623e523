"""The variables of a result that no family declares, and how every variable is labelled."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import xarray as xr

from verifcore.methods.family import Arrays, Axis, Family, Option, Quantity, Score, Statistic
from verifcore.methods.offices import CLIMATOLOGY

COORDINATES = (
    (Quantity("model", "forecast", ("model",)), str),
    (Quantity("threshold", "threshold of the event", ("threshold",), "mm"), float),
    (Quantity("threshold_label", "percentile or class of the threshold", ("threshold",)), str),
    (Quantity("climatology", "climatological frequency of the event", ("threshold",)), float),
    (Quantity("valid", "end of the period, UTC", ("case",)), "datetime64[s]"),
    (Quantity("lead", "lead time at the end of the period", ("case",), "h"), float),
)
DOMAIN = Quantity("domain", "verification domain", ("domain",))
"""Results have it only with the setting `domains`."""
INTERVAL_NOTES = "interval_notes_json"
"""The attribute that describes the intervals, and that goes when they go."""
ABOUT_CASES = (
    Quantity("case_notes", "notes on the case, as JSON", ("case",)),
    Quantity("case_evidence", "evidence of whether the pair was read rightly, as JSON", ("case",)),
    Quantity("case_inputs", "checksums of the case's files, as JSON", ("case",)),
)


def statistics_of(families: Iterable[Family]) -> list[Statistic]:
    return [statistic for family in families for statistic in family.statistics]


def shared_by_domains(families: Iterable[Family]) -> set[str]:
    """The variables and coordinates that never have the dimension `domain`."""
    shared = {"case_evidence", "case_inputs", *(each.name for each, _kind in COORDINATES)}
    return shared - {"climatology"} if CLIMATOLOGY in families else shared


def by_domain(families: Iterable[Family], quantity: Quantity) -> Quantity:
    shared = quantity.name in shared_by_domains(families)
    return quantity if shared else replace(quantity, dims=(DOMAIN.name, *quantity.dims))


def axes_of(families: Iterable[Family]) -> list[Axis]:
    return [axis for family in families for axis in family.axes]


def stated_options(families: Iterable[Family]) -> list[Option]:
    """Those that a result keeps among its attributes. The others are its axes."""
    return [
        option
        for family in families
        for option in family.options
        if option.name not in (axis.option for axis in family.axes)
    ]


def labelled(quantity: Quantity, values: Any) -> xr.Variable:
    units = {"units": quantity.units} if quantity.units else {}
    texts = getattr(values, "dtype", None) == "object"  # In which xarray would look for dates, slowly.
    return xr.Variable(quantity.dims, values, {"long_name": quantity.long_name, **units}, fastpath=texts)


def of_score(score: Score, form: str = "{}") -> Quantity:
    """The score, or something made from it, which `form` words around the score's name."""
    return Quantity(score.name, form.format(score.term.name.template), score.dims, score.units)


def statistics_dataset(families: Iterable[Family], arrays: Arrays, attrs: dict[str, Any]) -> xr.Dataset:
    """From the values of the coordinates, of the axes and of everything that is kept by case."""
    by_case = [
        Quantity(f"case_{each.name}", f"{each.long_name}, in each case", ("case", *each.dims), each.units)
        for each in statistics_of(families)
    ]
    coordinates = [
        by_domain(families, each) if DOMAIN.name in arrays else each for each, _kind in COORDINATES
    ]
    coordinates += [Quantity(axis.name, axis.long_name, (axis.name,)) for axis in axes_of(families)]
    by_case += ABOUT_CASES
    if DOMAIN.name in arrays:
        by_case = [by_domain(families, each) for each in by_case]
        coordinates.append(DOMAIN)
    return xr.Dataset(
        {each.name: labelled(each, arrays[each.name]) for each in by_case},
        {each.name: labelled(each, arrays[each.name]) for each in coordinates},
        attrs,
    )

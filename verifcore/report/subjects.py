"""From the Dataset that a user holds, which may be a selection, to the subject of figures and reports."""

import time
import warnings
from dataclasses import replace

import numpy as np
import xarray as xr

from verifcore.base.values import one_of
from verifcore.case.combinations import check_forecast
from verifcore.case.origin import origin_of
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.figures.colours import RAIN_SCALES
from verifcore.matching.open_case import OpenCase
from verifcore.matching.several_domains import domains_of
from verifcore.paper.subject import Subject
from verifcore.results.cases import families_of
from verifcore.results.intervals import over_cases
from verifcore.results.layout import ABOUT_CASES, COORDINATES, axes_of, statistics_of
from verifcore.results.statistics_file import pool_selection
from verifcore.verification import verify

_COUNTS = ["case_hits", "case_misses", "case_false_alarms"]


def subject_of(
    result: xr.Dataset,
    model: str | None,
    focus: float | None,
    colours: str | None,
    area: str,
    title: str,
    reference: str | None = None,
) -> Subject:
    """Without its fields, which `with_fields` adds."""
    if not isinstance(result, xr.Dataset) or "case_hits" not in result:
        raise InputError("Give the Dataset that verifcore.verify returned, with all its variables.")
    origin, result = origin_of(result), _pooled(result)
    for setting, name in (("model", model), ("reference", reference)):
        check_forecast(name, result.model.values.tolist(), setting)
    settings = origin.case.settings if origin and origin.case else Settings()
    return Subject(
        result,
        model=model,
        focus=settings.updated(focus=focus).focus,
        reference=reference,
        title=title,
        description=origin.case.description if origin and origin.case else "",
        colours=colours and one_of("colours", colours, RAIN_SCALES),
        whole=one_of("area", area, ("domain", "model")) == "model",
    )


def with_fields(subject: Subject, result: xr.Dataset) -> Subject | None:
    """With the case opened again; None if `result` does not remember one. It must still hold what was scored."""
    origin = origin_of(result)
    if not (origin and origin.case):
        return None
    opened = OpenCase(origin.case)
    if origin.case.settings.domains:
        subject = replace(subject, domains=subject.domains and subject.domains.in_case(opened))
        opened = opened.with_settings(
            domains_of(opened, origin.case.settings)[subject.result.attrs["domain"]]
        )
    subject = replace(subject, opened=opened)
    files = (path for slot in filter(None, subject.slots) for path in opened.files(slot))
    rewritten = any(origin.began < path.stat().st_mtime <= time.time() for path in files)
    if rewritten or None in subject.slots or not _scores_the_same(subject):
        raise InputError(
            "The data have changed since they were scored, so maps would not match the scores. Run verify again."
        )
    return subject


def _scores_the_same(subject: Subject) -> bool:
    """Whether the mapped case gives its counts again, which an array that was changed in place does not."""
    opened, slot = subject.opened, subject.mapped
    assert opened is not None and slot is not None
    settings = replace(opened.case.settings, valid=slot.period.end, lead=slot.lead, calibrate=(), methods=())
    settings = settings.updated(guidance="", climatology_from="")  # Neither changes a count.
    with warnings.catch_warnings(action="ignore"):  # They were given when the case was first scored.
        again = verify(opened.with_settings(settings))[_COUNTS].isel(case=0)
    then = subject.result[_COUNTS].isel(case=subject.slots.index(slot))
    again, then = xr.align(again, then, join="inner")
    return all(np.array_equal(again[name], then[name]) for name in _COUNTS)


def _pooled(selection: xr.Dataset) -> xr.Dataset:
    """A selection of cases or windows still holds the scores of the whole, so it is pooled again."""
    pooled = pool_selection(_with_all_dimensions(selection))
    if all(
        name in selection.variables and each.equals(selection.variables[name])
        for name, each in pooled.variables.items()
    ):
        paired = {"other_model": selection.model.values} if "other_model" in selection.dims else {}
        return selection.sel(paired)
    return over_cases(pooled) if "ets_low" in selection and pooled.sizes["case"] > 1 else pooled


def _with_all_dimensions(selection: xr.Dataset) -> xr.Dataset:
    """Gives the statistics back a dimension that `sel(model="a")` or the like has dropped."""
    families = families_of(selection)
    declared = {each.name: each.dims for each in (*ABOUT_CASES, *(each for each, _kind in COORDINATES))}
    declared |= {axis.name: (axis.name,) for axis in axes_of(families)}
    declared |= {f"case_{each.name}": ("case", *each.dims) for each in statistics_of(families)}
    variables = {}
    for name, each in selection.variables.items():
        dropped = [dim for dim in declared.get(str(name), ()) if dim not in each.dims]
        variables[name] = each.set_dims([*dropped, *each.dims]) if dropped else each
    coords = {name: variables.pop(name) for name in selection.coords}
    return xr.Dataset(variables, coords, selection.attrs)

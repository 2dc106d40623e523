"""Settings made definite for one case's data: thresholds in mm, the families' options, corrections."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from verifcore.case.combinations import check_conventions, check_guidance
from verifcore.case.settings import Settings
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.matching.several_domains import domains_of, points_of
from verifcore.methods import FAMILIES, families_for
from verifcore.methods.categorical.statistics import table_of
from verifcore.methods.counting import Counting
from verifcore.methods.family import Family
from verifcore.methods.focus import choose_focus
from verifcore.results.layout import axes_of
from verifcore.season.climatology import archive_name, climatology
from verifcore.season.cross_validation import Corrections, cross_validated
from verifcore.season.runner import Runner
from verifcore.season.sampling import Corrected, cut_samples
from verifcore.season.thresholds import definite_thresholds


@dataclass(frozen=True, eq=False)
class Plan:
    settings: Settings
    models: tuple[str, ...]
    thresholds: np.ndarray
    labels: tuple[str, ...]
    """For each threshold, its percentile or its agency's name for it; may be empty."""
    families: tuple[Family, ...]
    options: dict[str, Any]
    notes: tuple[Message, ...] = ()
    corrections: dict[Slot, Corrections] = field(default_factory=dict)
    domains: tuple[str, ...] = ()
    """Their names, if the setting `domains` is used."""
    frequencies: np.ndarray | None = None
    """The climatology from an archive, by threshold; and first by domain, if there are `domains`."""

    @property
    def axes(self) -> dict[str, np.ndarray]:
        return {
            axis.name: np.array(self.options[axis.option], object if axis.of_names else np.int64)
            for axis in axes_of(self.families)
        }


def make_plan(runner: Runner, slots: Sequence[Slot], settings: Settings) -> Plan:
    notes: list[Message] = []
    settings = _with_members(settings, runner.opened, notes)
    models, families = tuple(runner.opened.case.models), families_for(settings.family_names)
    check_conventions(settings, families)
    options = {option.name: settings.value(option.name) for family in families for option in family.options}
    if members := runner.opened.members:
        options["members"] = members
    thresholds = definite_thresholds(runner, slots, settings, notes)
    if thresholds.by_forecast is not None:
        options["forecast_thresholds"] = thresholds.by_forecast
    if idle := [name for name, _value in settings.options if name not in options]:
        notes.append(
            Message("These settings belong to methods that were not asked for: {names}.", names=idle)
        )
    plan = Plan(settings, models, thresholds.amounts, thresholds.labels, families, options)
    if settings.domains:
        plan = replace(plan, domains=tuple(domains_of(runner.opened, settings)))
    if len(plan.domains) > 1 and (settings.thresholds.percentiles or settings.calibrate):
        notes.append(Message("Percentiles and calibration are taken from all the domains together."))
    plan = runner.first(partial(_prepared, replace(plan, notes=tuple(notes))), slots)
    plan = _with_calibration(plan, runner, slots) if settings.calibrate else plan
    check_guidance(options.get("guidance"), plan.models)
    return _with_climatology(plan, runner, slots) if "climatology_from" in options else plan


def _with_members(settings: Settings, opened: OpenCase, notes: list[Message]) -> Settings:
    """An ensemble switches on the families that measure members."""
    if not opened.members:
        return settings
    if chosen := Counting.named_in(dict(settings.options)):
        notes.append(
            Caution(
                "Probabilities are for amounts that reach a threshold, but {name} makes another event. "
                "So only the ensemble's two means were scored.",
                name=chosen[0],
                setting=chosen[0],
            )
        )
        return settings
    added = (name for name, family in FAMILIES.items() if family.of_members)
    return replace(settings, methods=(*settings.methods, *added))


def _with_calibration(plan: Plan, runner: Runner, slots: Sequence[Slot]) -> Plan:
    found = cross_validated(runner, slots, plan.settings, plan.thresholds)
    return replace(
        plan,
        models=(*plan.models, *found.models),
        corrections=found.corrections,
        notes=(*plan.notes, *found.notes),
    )


def _with_climatology(plan: Plan, runner: Runner, slots: Sequence[Slot]) -> Plan:
    found = runner.first(partial(climatology, plan.settings, plan.thresholds, slots), slots)
    return replace(
        plan,
        frequencies=found.frequencies if plan.domains else found.frequencies[0],
        options=plan.options | {"climatology_from": archive_name(plan.settings)},
        notes=(*plan.notes, *found.notes),
    )


def _prepared(plan: Plan, opened: OpenCase, slot: Slot) -> Plan:
    """With the options that the families work out from the data of one slot."""
    notes, options, pair = list(plan.notes), dict(plan.options), opened.pair(slot, plan.settings)
    first: list[Corrected] = [(plan.models[0], np.asarray)]
    area = partial(points_of, opened, plan.settings)
    sample = next(cut_samples(area, pair, plan.settings, first, plan.thresholds, options, notes, {}))
    if any(family.at_focus for family in plan.families):
        options["focus"] = choose_focus(
            plan.thresholds, table_of(sample).observed_events, plan.settings.focus
        )
    for family in plan.families:
        options |= family.prepare(sample) if family.prepare else {}
    return replace(plan, options=options, notes=tuple(notes))

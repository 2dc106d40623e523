"""Settings made definite for one case's data: thresholds in mm, the families' options, corrections."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np

from verifcore.base.period import overlap
from verifcore.case.combinations import check_conventions, check_guidance
from verifcore.case.settings import Settings
from verifcore.case.thresholds import PRESETS, format_number
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import OBSERVED, Slot
from verifcore.matching.several_domains import domains_of, points_of
from verifcore.methods import FAMILIES, families_for
from verifcore.methods.categorical.statistics import table_of
from verifcore.methods.counting import Counting
from verifcore.methods.family import Family
from verifcore.methods.focus import choose_focus
from verifcore.results.layout import axes_of
from verifcore.season.calibration import Correction, fit, training_counts
from verifcore.season.climatology import archive_name, climatology
from verifcore.season.percentiles import forecast_thresholds, percentiles_of
from verifcore.season.runner import Runner
from verifcore.season.sampling import Corrected, cut_samples

FOLDS = 5

Corrections = dict[str, tuple[str, Correction]]
"""By the corrected forecast's name: the model that it is made from, and the map."""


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
    counting, percentiles = Counting.of(options), {}
    if settings.thresholds.percentiles:
        sources = (OBSERVED, *models) if counting.percentiles == "each" else (OBSERVED,)
        percentiles = percentiles_of(runner, slots, settings, sources)
    labels = _labelled_thresholds(percentiles.get(OBSERVED, []), slots, settings, notes)
    amounts = sorted(labels)
    if counting.percentiles == "each":
        options["forecast_thresholds"] = forecast_thresholds(percentiles, settings)
    if counting.in_classes:
        below = "<" if settings.event_rule == ">=" else "≤"
        labels |= {low: f"{labels[low]} ({below}{high:g})".strip() for low, high in pairwise(amounts)}
    if idle := [name for name, _value in settings.options if name not in options]:
        notes.append(
            Message("These settings belong to methods that were not asked for: {names}.", names=idle)
        )
    plan = Plan(settings, models, np.array(amounts), tuple(labels[a] for a in amounts), families, options)
    if settings.domains:
        plan = replace(plan, domains=tuple(domains_of(runner.opened, settings)))
    if len(plan.domains) > 1 and (settings.thresholds.percentiles or settings.calibrate):
        notes.append(Message("Percentiles and calibration are taken from all the domains together."))
    plan = runner.first(partial(_prepared, replace(plan, notes=tuple(notes))), slots)
    plan = _calibrated(plan, runner, slots) if settings.calibrate else plan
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


def _with_climatology(plan: Plan, runner: Runner, slots: Sequence[Slot]) -> Plan:
    found = runner.first(partial(climatology, plan.settings, plan.thresholds, slots), slots)
    return replace(
        plan,
        frequencies=found.frequencies if plan.domains else found.frequencies[0],
        options=plan.options | {"climatology_from": archive_name(plan.settings)},
        notes=(*plan.notes, *found.notes),
    )


def _prepared(plan: Plan, opened: OpenCase, slot: Slot) -> Plan:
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


def _labelled_thresholds(
    percentiles: list[float], slots: Sequence[Slot], settings: Settings, notes: list[Message]
) -> dict[float, str]:
    asked = settings.thresholds
    labels = dict.fromkeys(asked.amounts, "")
    if asked.preset:
        preset, hours = PRESETS[asked.preset], slots[0].period.hours
        labels |= {
            amount: f"{preset.agency} {name}" for amount, name in zip(labels, preset.classes, strict=False)
        }
        if preset.hours and hours and preset.hours != hours:
            notes.append(
                Caution(
                    "The {agency} classes are defined for {defined:g} h, but this rain fell in {hours:.4g} h.",
                    agency=preset.agency,
                    defined=preset.hours,
                    hours=hours,
                    setting="thresholds",
                )
            )
    if not asked.percentiles:
        return labels
    for percentile, amount in zip(asked.percentiles, percentiles, strict=True):
        name = f"p{format_number(percentile)}"
        if amount > 0:
            labels[amount] = f"{labels.get(amount, '')} {name}".strip()
        else:
            notes.append(
                Caution(
                    "{name} is left out: so much of the domain is dry that it is 0 mm.",
                    name=name,
                    setting="thresholds",
                )
            )
    if not labels:
        raise InputError(
            "So much of the domain is dry that these percentiles are 0 mm. Choose higher ones, or amounts.",
            setting="thresholds",
        )
    if "percentiles" not in dict(settings.options):
        notes.append(
            Message("Percentiles are of the observed amounts at the scored points, dry ones included.")
        )
    return labels


def _calibrated(plan: Plan, runner: Runner, slots: Sequence[Slot]) -> Plan:
    """Cross-validation: each stretch of the season is corrected with what was learnt from the others."""
    ends = sorted({slot.period.end for slot in slots if slot.period.end})
    if len(ends) < FOLDS or overlap(ends, slots[0].period.hours or 0):
        raise InputError(
            "Calibration is trained on other periods than it is scored on, so it needs at least {least} "
            "that do not overlap. Add more cases, or leave calibration off.",
            least=FOLDS,
            setting="calibrate",
        )
    fold = {slot: ends.index(slot.period.end) * FOLDS // len(ends) for slot in slots if slot.period.end}
    counts: dict[float | None, dict[int, np.ndarray]] = defaultdict(dict)
    for slot, found in runner.each(partial(_training, plan), slots):
        counts[slot.lead][fold[slot]] = counts[slot.lead].get(fold[slot], 0) + found
    names = {
        f"{model} + {method}": (model, method) for model in plan.models for method in plan.settings.calibrate
    }
    if taken := [name for name in names if name in plan.models]:
        raise InputError(
            "The name “{name}” is needed for a calibrated forecast. Rename that model.", name=taken[0]
        )
    fitted = {}
    for lead, by_fold in counts.items():
        for held_out, own in by_fold.items():
            training = dict(zip(plan.models, np.sum(list(by_fold.values()), axis=0) - own, strict=True))
            fitted[lead, held_out] = {
                name: (model, fit(training[model], plan.thresholds, method))
                for name, (model, method) in names.items()
            }
    notes = _calibration_notes(plan.thresholds, list(fitted.values()))
    corrections = {slot: fitted[slot.lead, fold[slot]] for slot in slots if slot not in runner.failures}
    return replace(plan, models=(*plan.models, *names), corrections=corrections, notes=(*plan.notes, *notes))


def _calibration_notes(thresholds: np.ndarray, fitted: list[Corrections]) -> list[Message]:
    trained = [correction.thresholds for each in fitted for _model, correction in each.values()]
    if trained and not any(trained):
        raise InputError(
            "Nothing could be calibrated: each lead time needs other periods in which a threshold was observed. "
            "Add more runs, lower the thresholds, or leave calibration off.",
            setting="calibrate",
        )
    notes = [
        Message(
            "Calibrated forecasts: the season was cut into {folds} stretches, and each was corrected with the "
            "other stretches only, separately for each lead time.",
            folds=FOLDS,
        )
    ]
    if rare := [amount for amount in thresholds.tolist() if amount and any(amount not in t for t in trained)]:
        notes.append(
            Caution(
                "For some cases, {thresholds} mm was observed too seldom in training to get a correction of its own.",
                thresholds=rare,
                setting="thresholds",
            )
        )
    return notes


def _training(plan: Plan, opened: OpenCase, slot: Slot) -> np.ndarray:
    pair = opened.pair(slot, plan.settings)
    scored = points_of(opened, plan.settings, pair) & pair.present
    against = (pair.observed[scored], plan.thresholds, plan.settings.event_rule)
    return np.array([training_counts(pair.forecasts[model][scored], *against) for model in plan.models])

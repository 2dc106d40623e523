"""The thresholds of a run in mm, each with its label: a percentile, an agency's class, or nothing."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from verifcore.case.settings import Settings
from verifcore.case.thresholds import PRESETS, Thresholds, format_number
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.matching.schedule import OBSERVED, Slot
from verifcore.methods.counting import Counting
from verifcore.season.percentiles import forecast_thresholds, percentiles_of
from verifcore.season.runner import Runner


class DefiniteThresholds(NamedTuple):
    amounts: np.ndarray
    labels: tuple[str, ...]
    by_forecast: dict[str, list[float]] | None
    """Each forecast's own amounts, where every field has its own percentiles."""


def definite_thresholds(
    runner: Runner, slots: Sequence[Slot], settings: Settings, notes: list[Message]
) -> DefiniteThresholds:
    counting, by_forecast = Counting.of(dict(settings.options)), None
    labels = _stated_amounts(settings.thresholds, slots[0].period.hours, notes)
    if settings.thresholds.percentiles:
        each = counting.percentiles == "each"
        sources = (OBSERVED, *runner.opened.case.models) if each else (OBSERVED,)
        found = percentiles_of(runner, slots, settings, sources)
        labels = _with_percentiles(labels, settings.thresholds.percentiles, found[OBSERVED], notes)
        if each:
            by_forecast = forecast_thresholds(found, settings)
        else:
            notes.append(
                Message("Percentiles are of the observed amounts at the scored points, dry ones included.")
            )
    amounts = sorted(labels)
    if counting.in_classes:
        below = "<" if settings.event_rule == ">=" else "≤"
        labels |= {low: f"{labels[low]} ({below}{high:g})".strip() for low, high in pairwise(amounts)}
    return DefiniteThresholds(np.array(amounts), tuple(labels[amount] for amount in amounts), by_forecast)


def _stated_amounts(asked: Thresholds, hours: float | None, notes: list[Message]) -> dict[float, str]:
    """Labels by amount."""
    labels = dict.fromkeys(asked.amounts, "")
    if not asked.preset:
        return labels
    preset = PRESETS[asked.preset]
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
    return labels | {
        amount: f"{preset.agency} {name}" for amount, name in zip(labels, preset.classes, strict=False)
    }


def _with_percentiles(
    stated: dict[float, str], percentiles: Sequence[float], amounts: list[float], notes: list[Message]
) -> dict[float, str]:
    labels = dict(stated)
    for percentile, amount in zip(percentiles, amounts, strict=True):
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
    return labels

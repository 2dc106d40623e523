"""Calibrating a season on itself: each stretch is corrected with what was learnt from the others."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from verifcore.base.period import overlap
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.matching.several_domains import points_of
from verifcore.season.calibration import Correction, fit, training_counts
from verifcore.season.runner import Runner

FOLDS = 5
Corrections = dict[str, tuple[str, Correction]]
"""By the corrected forecast's name: the model that it is made from, and the map."""


class Calibrated(NamedTuple):
    models: tuple[str, ...]
    """The names of the corrected forecasts."""
    corrections: dict[Slot, Corrections]
    notes: list[Message]


def cross_validated(
    runner: Runner, slots: Sequence[Slot], settings: Settings, thresholds: np.ndarray
) -> Calibrated:
    models = tuple(runner.opened.case.models)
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
    for slot, found in runner.each(partial(_training, settings, thresholds), slots):
        counts[slot.lead][fold[slot]] = counts[slot.lead].get(fold[slot], 0) + found
    names = {f"{model} + {method}": (model, method) for model in models for method in settings.calibrate}
    if taken := [name for name in names if name in models]:
        raise InputError(
            "The name “{name}” is needed for a calibrated forecast. Rename that model.", name=taken[0]
        )
    fitted = {}
    for lead, by_fold in counts.items():
        for held_out, own in by_fold.items():
            training = dict(zip(models, np.sum(list(by_fold.values()), axis=0) - own, strict=True))
            fitted[lead, held_out] = {
                name: (model, fit(training[model], thresholds, method))
                for name, (model, method) in names.items()
            }
    notes = _calibration_notes(thresholds, list(fitted.values()))
    corrections = {slot: fitted[slot.lead, fold[slot]] for slot in slots if slot not in runner.failures}
    return Calibrated(tuple(names), corrections, notes)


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


def _training(settings: Settings, thresholds: np.ndarray, opened: OpenCase, slot: Slot) -> np.ndarray:
    pair = opened.pair(slot, settings)
    scored = points_of(opened, settings, pair) & pair.present
    against = (pair.observed[scored], thresholds, settings.event_rule)
    return np.array(
        [training_counts(pair.forecasts[model][scored], *against) for model in opened.case.models]
    )

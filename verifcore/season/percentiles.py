"""Percentile thresholds as amounts, from the scored points of every period."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from verifcore.case.settings import Settings
from verifcore.case.thresholds import format_number
from verifcore.errors import InputError
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import OBSERVED, Slot
from verifcore.matching.several_domains import points_of
from verifcore.season.runner import Runner

Histogram = tuple[np.ndarray, np.ndarray]
"""Distinct amounts, and how often each occurs."""


def percentiles_of(
    runner: Runner, slots: Sequence[Slot], settings: Settings, sources: Sequence[str]
) -> dict[str, list[float]]:
    histograms: dict[str, Histogram] = dict.fromkeys(sources, (np.zeros(1), np.zeros(1)))
    for _slot, found in runner.each(partial(_histograms, settings, tuple(sources)), slots):
        histograms = {name: _added(histogram, found[name]) for name, histogram in histograms.items()}
    wanted = np.array(settings.thresholds.percentiles)
    return {
        name: amounts[np.searchsorted(counts.cumsum(), wanted * counts.sum() / 100)].tolist()
        for name, (amounts, counts) in histograms.items()
    }


def forecast_thresholds(found: dict[str, list[float]], settings: Settings) -> dict[str, list[float]]:
    """Each forecast's own amounts, for the percentiles at which rain was observed."""
    kept = [k for k, amount in enumerate(found[OBSERVED]) if amount > 0]
    names = [f"p{format_number(settings.thresholds.percentiles[k])}" for k in kept]
    own = {source: [amounts[k] for k in kept] for source, amounts in found.items()}
    observed = own.pop(OBSERVED)
    if alike := [name for name, amount in zip(names, observed, strict=True) if observed.count(amount) > 1]:
        raise InputError(
            "These percentiles cannot be told apart, as they fall on equal observed amounts: {names}. "
            "Choose ones that lie further apart.",
            names=alike,
            setting="percentiles",
        )
    for model, amounts in own.items():
        if dry := [name for name, amount in zip(names, amounts, strict=True) if not amount]:
            raise InputError(
                "{model} is so dry that its {names} is 0 mm. Choose higher percentiles.",
                model=model,
                names=dry,
                setting="percentiles",
            )
    return own


def _added(first: Histogram, second: Histogram) -> Histogram:
    amounts, index = np.unique(np.concatenate([first[0], second[0]]), return_inverse=True)
    return amounts, np.bincount(index, np.concatenate([first[1], second[1]]))


def _histograms(
    settings: Settings, sources: tuple[str, ...], opened: OpenCase, slot: Slot
) -> dict[str, Histogram]:
    pair = opened.pair(slot, settings)
    scored = points_of(opened, settings, pair) & pair.present
    fields = {OBSERVED: pair.observed, **pair.forecasts}
    return {
        name: np.unique(fields[name][scored].astype(float).round(3), return_counts=True) for name in sources
    }

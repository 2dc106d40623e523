"""From samples to running totals at each place, and from those to ETS_local."""

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.base.compiled import frozen, kernel
from verifcore.i18n import Caution, Message
from verifcore.methods.family import Arrays
from verifcore.methods.sample import Sample

ENOUGH_PERIODS = 20
"""Each period's own hits are 1/N of the chance hits, so with fewer, over 5 % of the skill is taken for chance."""
_RUN = 128
"""Neighbouring cells are counted together, and only at the thresholds that one of them reaches."""


def tally(sample: Sample) -> Arrays:
    matched = sample.levels[0]
    return {
        "forecast_level": matched.forecast,
        "observed_level": matched.observed,
        "forecast": sample.forecast,
        "observed": sample.observed,
    }


def add(totals: Arrays, tallied: Arrays) -> None:
    forecast, observed = (frozen(tallied[f"{side}_level"]).ravel() for side in ("forecast", "observed"))
    _count(totals["hits"], frozen(np.minimum(forecast, observed)))
    for side, reached in (("forecast", forecast), ("observed", observed)):
        if f"{side}_total" in totals:
            _count(totals[f"{side}_events"], reached)
            _sum(totals[f"{side}_total"], frozen(tallied[side]).ravel(), reached)
    if "cases" in totals:
        totals["cases"] += observed >= 0


@kernel
def _count(events: np.ndarray, reached: np.ndarray) -> None:
    for start in range(0, len(reached), _RUN):
        run = reached[start : start + _RUN]
        highest = np.int8(0)
        for i in range(len(run)):
            highest = max(highest, run[i])
        for level in range(highest):
            counts = events[level, start : start + _RUN]
            for i in range(len(run)):
                counts[i] += run[i] > level


@kernel
def _sum(total: np.ndarray, amounts: np.ndarray, reached: np.ndarray) -> None:
    for i in range(len(reached)):
        total[i] += amounts[i] if reached[i] >= 0 else 0


def describe(pooled: Arrays, coords: Arrays) -> Arrays:
    if "place_inside" not in pooled:
        return {}
    inside = slice(None) if pooled["place_inside"].all() else np.flatnonzero(pooled["place_inside"])
    hits, forecast, observed, cases = (
        pooled[f"place_{name}"][..., inside]
        for name in ("hits", "forecast_events", "observed_events", "cases")
    )
    by_threshold = zip(forecast.swapaxes(0, 1), observed, strict=True)
    chance = np.transpose([(events * (seen / cases)).sum(axis=-1) for events, seen in by_threshold])
    hits = hits.sum(axis=-1)
    either = forecast.sum(axis=-1) + observed.sum(axis=-1) - hits
    return {"ets_local": ratio(hits - chance, either - chance)}


def notes(result: xr.Dataset) -> list[Message]:
    if "place_inside" not in result.variables:
        return [
            Message(
                "There are no score maps and no ETS_local for this selection, because they are kept only for all "
                "the cases together. Score these cases, or this lead time, from their files."
            )
        ]
    found: list[Message] = []
    inside = result.variables["place_inside"].values > 0
    ends = np.unique(result.variables["valid"].values)
    periods = result.variables["place_cases"].values[inside].mean() * ends.size / result.sizes["case"]
    if round(periods) < ENOUGH_PERIODS:
        found.append(
            Caution(
                "ETS_local needs many periods, and a place has {count} on average. With fewer than {enough} it "
                "understates the skill, and with one it is 0 or undefined.",
                count=max(1, round(periods)),
                enough=ENOUGH_PERIODS,
            )
        )
    if ends.size < result.sizes["case"]:
        found.append(
            Caution(
                "The totals at each place count a period once for every lead time. Choose one lead time to see "
                "the rain that fell.",
                setting="lead",
            )
        )
    elif (np.diff(ends) / np.timedelta64(1, "h") < result.attrs["hours"]).any():
        found.append(
            Caution("The periods overlap, so the totals at each place count some rain more than once.")
        )
    if "place_moved" in result.variables and (moved := inside & (result.place_moved.values > 0)).any():
        found.append(
            Caution(
                "Gauges are joined by id, but {count} of them, such as {example}, changed position by over 5 km. "
                "Check that each id always means the same gauge.",
                count=int(moved.sum()),
                example=result.place_id.values[moved][0],
            )
        )
    return found


def conventions(result: xr.Dataset) -> list[Message]:
    if "ets_local" not in result:
        return []
    return [
        Message("ETS_local counts chance hits at each place over the periods, and adds them: R = Σ O·F / N.")
    ]

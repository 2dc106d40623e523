"""Bootstrap intervals for a result's scores and for the differences between its models."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.base.period import without_overlap
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.methods import score_named
from verifcore.methods.categorical.statistics import evidence
from verifcore.methods.family import FORECAST_DIMS, Arrays, Score
from verifcore.results.annotation import annotated
from verifcore.results.bootstrap import (
    CONFIDENCE,
    FEWEST_BLOCKS,
    RESAMPLES,
    block_length,
    effective_number,
    interval,
    resample,
)
from verifcore.results.domains import join_domains, split_domains
from verifcore.results.layout import INTERVAL_NOTES, labelled, of_score
from verifcore.results.pooling import scores_of, summed_by_case
from verifcore.results.stored_notes import dump_notes

# benchmarks/coverage.py measures the intervals on either side of these limits.
ENOUGH_UNITS = 20
"""With fewer periods or blocks, every interval is flagged as rough."""
ENOUGH_WET_UNITS = 8
"""A threshold is flagged if its observed events are, in effect, in fewer periods or blocks."""
FEWEST_WET_UNITS = 5
"""A threshold observed in fewer gets no interval: resampling cannot show what was not seen."""
_OTHER_MODEL = {"long_name": "forecast that is subtracted"}


def over_cases(result: xr.Dataset, seed: int = 0) -> xr.Dataset:
    """Resample the periods. All leads of one period stay together, since they share their observations."""
    parts = {name: _over_cases(part, seed) for name, part in split_domains(result).items()}
    return annotated(join_domains(parts, result))


def _over_cases(result: xr.Dataset, seed: int) -> xr.Dataset:
    ends, period = np.unique(result.valid.values, return_inverse=True)
    units = {}
    for name, by_case in summed_by_case(result).items():
        units[name] = np.zeros((ends.size, *by_case.shape[1:]))
        np.add.at(units[name], period, by_case)
    if ends.size == 1:
        return with_intervals(result, units, Message("one period"), seed)
    hours = result.attrs["hours"]
    length = _run_length(ends, hours)

    def count_separate(chosen: np.ndarray) -> int:
        return len(without_overlap(ends[chosen].astype("datetime64[s]").tolist(), np.nan_to_num(hours)))

    how = Message("{count} periods, drawn {length} at a time", count=ends.size, length=length)
    if (separate := count_separate(np.ones(ends.size, bool))) < ends.size:
        how = Message("{how}; they overlap, and are worth only {count}", how=how, count=separate)
    return with_intervals(result, units, how, seed, length=length, count_separate=count_separate)


def _run_length(ends: np.ndarray, hours: float) -> int:
    apart = np.median(np.diff(ends) / np.timedelta64(1, "h"))
    if apart > np.fmax(24, hours):
        return 1
    # Periods that overlap, or that share a day and so its weather, count as one.
    alike = min(ends.size, max(1, round(np.fmax(24, hours) / apart)))
    return alike * block_length(ends.size // alike)


def with_intervals(
    result: xr.Dataset,
    units: Arrays,
    how: Message,
    seed: int,
    *more: Message,
    length: int = 1,
    count_separate: Callable[[np.ndarray], int] = np.count_nonzero,
) -> xr.Dataset:
    """`units` are the summed statistics of each period or block, which are drawn `length` at a time.

    `count_separate` tells how many of the units that a mask chooses share no rain with each other.
    """
    if seed < 0:
        raise InputError("The seed must be a whole number, 0 or more.", setting="seed")
    events, points = evidence(units)
    drawn = resample(len(points), length=length, seed=seed)
    # A block that the coast cuts, or a day with few reports, counts for less than a whole one.
    enough = drawn.draws(points).round() >= FEWEST_BLOCKS
    wet = np.array([count_separate(each > 0) for each in events.T])
    given = enough & (wet >= FEWEST_WET_UNITS)
    totals = {name: drawn.totals(values) for name, values in units.items()}
    added: dict[Any, Any] = {}
    for name, samples in scores_of(result, totals).items():
        score = score_named(name)
        if "threshold" in score.dims:
            along = [-1 if dim == "threshold" else 1 for dim in score.dims]
            shown, draws = given.reshape(along), drawn.draws(events).reshape(along)
        else:
            shown, draws = enough, drawn.draws(points)
        added |= _ends(score, np.where(shown, samples, np.nan), draws)
    said: list[Message] = [Caution("The sample is too small for intervals: {how}. Add more cases.", how=how)]
    if enough:
        separate = count_separate(np.ones(len(events), bool))
        wet_in_effect = effective_number(events) * ratio(wet, np.count_nonzero(events, axis=0))
        said = [*_notes(result.threshold.values, separate, wet_in_effect, given, how, seed), *more]
    others = {
        f"other_{dim}": (f"other_{dim}", result[dim].values, _OTHER_MODEL)
        for dim in sorted(FORECAST_DIMS & result.sizes.keys())
    }
    return xr.Dataset(
        {name: result.variables[name] for name in result.data_vars} | added,
        {**result.coords.variables, **others},
        result.attrs | {INTERVAL_NOTES: dump_notes(said)},
    )


def _ends(score: Score, samples: np.ndarray, draws: np.ndarray) -> dict[Any, Any]:
    own = interval(samples, draws)
    paired = np.stack([interval(samples[:, [m]] - samples, draws) for m in range(samples.shape[1])], axis=1)
    found = {}
    for end, values, differences in zip(("low", "high"), own, paired, strict=True):
        words = f"{end} end of the {CONFIDENCE:.0%} interval"
        found[f"{score.name}_{end}"] = labelled(of_score(score, f"{{}}, {words}"), values)
        dims = (score.dims[0], f"other_{score.dims[0]}", *score.dims[1:])
        difference = of_score(score, f"{{}}, {dims[0]} minus {dims[1]}, {words}")
        found[f"{score.name}_difference_{end}"] = labelled(replace(difference, dims=dims), differences)
    return found


def _notes(
    thresholds: np.ndarray,
    separate: int,
    wet_in_effect: np.ndarray,
    given: np.ndarray,
    how: Message,
    seed: int,
) -> list[Message]:
    said = [
        Message(
            "Intervals: {confidence:.0%}, from {resamples} bootstrap resamples of {how} (seed {seed}).",
            confidence=CONFIDENCE,
            resamples=RESAMPLES,
            how=how,
            seed=seed,
        )
    ]
    if separate < ENOUGH_UNITS:
        said.append(
            Caution("The sample is small ({how}), so the intervals are rough. Add more cases.", how=how)
        )
    elif rough := thresholds[given & (wet_in_effect < ENOUGH_WET_UNITS)].tolist():
        said.append(
            Caution(
                "The intervals at {thresholds} mm are rough: a few periods or places hold many of the observed events.",
                thresholds=rough,
            )
        )
    if rare := thresholds[~given].tolist():
        said.append(
            Message("No intervals at {thresholds} mm: such rain was observed too seldom.", thresholds=rare)
        )
    return said

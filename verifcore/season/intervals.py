"""Bootstrap intervals for a result's scores and for the differences between its models."""

import json

import numpy as np
import xarray as xr

from verifcore.geography.grid import Grid
from verifcore.geography.sphere import EARTH_RADIUS_KM, wrap_longitude
from verifcore.i18n import Caution, Message, language
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.results import dims_of, dump_notes, notes, scores_of
from verifcore.scores.bootstrap import (
    CONFIDENCE,
    ENOUGH_UNITS,
    FEWEST_BLOCKS,
    RESAMPLES,
    Resampling,
    block_length,
    resample,
)
from verifcore.scores.counts import COUNT_NAMES
from verifcore.season.plan import Plan
from verifcore.season.record import model_levels
from verifcore.statistics.blocks import block_counts, block_fraction_sums, block_side, number_blocks

FEWEST_WET_UNITS = 5
"""A threshold observed in fewer cases or blocks gets no interval: resampling cannot show what was not seen."""
_RESAMPLED = (*COUNT_NAMES, "fss_difference", "fss_reference")


def over_cases(result: xr.Dataset, seed: int = 0) -> xr.Dataset:
    """Resample the periods. All leads of one period stay together, since they share their observations."""
    ends, period = np.unique(result.valid.values, return_inverse=True)
    members = (np.arange(ends.size)[:, None] == period).astype(float)
    units = {name: np.tensordot(members, result[f"case_{name}"].values, 1) for name in _RESAMPLED}
    hours_apart = np.diff(ends) / np.timedelta64(1, "h")
    consecutive = ends.size > 1 and np.median(hours_apart) <= np.fmax(24, result.attrs["hours"])
    # Periods shorter than a day share its weather, so a block is then made of whole days.
    per_day = max(1, round(24 / np.median(hours_apart))) if consecutive else 1
    length = per_day * block_length(max(1, ends.size // per_day)) if consecutive else 1
    how = Message("{count} periods, drawn in runs of {length}", count=ends.size, length=length)
    return _with_intervals(result, units, resample(ends.size, length=length, seed=seed), how, seed)


def over_blocks(result: xr.Dataset, opened: OpenCase, plan: Plan, slot: Slot, seed: int = 0) -> xr.Dataset:
    """Resample one case's spatial blocks. Forecast events outside the domain stay as they are."""
    pair = opened.pair(slot, plan.settings)
    domain = opened.domain(pair, plan.settings)
    scored, geometry = domain & pair.present, pair.geometry
    if isinstance(geometry, Grid):
        side = block_side(
            [np.where(scored, values, np.nan) for values in (pair.observed, *pair.forecasts.values())]
        )
        rows, columns = np.nonzero(scored)
        blocks, side_km = number_blocks(rows, columns, side), side * geometry.cell_km(scored)
    else:
        grids = [(f.values, f.geometry) for f in pair.native.values() if isinstance(f.geometry, Grid)]
        side_km = max((block_side([values]) * grid.cell_km() for values, grid in grids), default=np.inf)
        lon, lat = (
            np.radians(wrap_longitude(geometry.lon[scored], geometry.lon[0])),
            np.radians(geometry.lat[scored]),
        )
        blocks = number_blocks(lat, lon * np.cos(lat.mean()), side_km / EARTH_RADIUS_KM)
    matched = [levels for levels, _native in model_levels(plan, slot, pair, domain)]
    counts = np.stack([block_counts(levels, blocks, plan.thresholds.size) for levels in matched], axis=2)
    sums = np.full((2, *counts.shape[1:], plan.windows.size), np.nan)
    if isinstance(geometry, Grid):
        arguments = (blocks, plan.thresholds.size, plan.windows, plan.settings.edge)
        sums = np.stack([block_fraction_sums(levels, *arguments) for levels in matched], axis=2)
    # Where the scored cells are the model's own, its counts follow the blocks, so ETS_c is ETS on a full domain.
    own = np.array([field.values is pair.forecasts[name] for name, field in pair.native.items()])[:, None]
    model = []
    for name, inside in (
        ("model_events", own * (counts[0] + counts[1])),
        ("model_points", own * counts.sum(axis=0)),
    ):
        model.append(inside + (result[name].values - inside.sum(axis=0)) / len(inside))
    units = dict(zip(_RESAMPLED, [*counts, *model, *sums], strict=True))
    sizes = np.bincount(blocks)
    drawn = resample(sizes.size, seed=seed)
    # Blocks that the coast cuts count for less than a whole one.
    drawn = Resampling(drawn.weights, sizes.sum() ** 2 / (sizes.astype(float) ** 2).sum())
    how = Message("{count} spatial blocks of {side:.0f} km", count=sizes.size, side=side_km)
    return _with_intervals(result, units, drawn, how, seed)


def _with_intervals(
    result: xr.Dataset, units: dict[str, np.ndarray], drawn: Resampling, how: Message, seed: int
) -> xr.Dataset:
    wet = ((units["hits"] + units["misses"])[:, 0] > 0).sum(axis=0)
    samples = scores_of(
        {name: drawn.totals(values) for name, values in units.items()}, result.climatology.values
    )
    added = {}
    for name, values in samples.items():
        dims = dims_of(name)
        values[:, :, wet < FEWEST_WET_UNITS] = np.nan
        added[f"{name}_low"], added[f"{name}_high"] = ((dims, end) for end in drawn.interval(values))
        paired = np.stack([drawn.interval(values[:, [m]] - values) for m in range(values.shape[1])], axis=1)
        for end, differences in zip(("low", "high"), paired, strict=True):
            added[f"{name}_difference_{end}"] = (("model", "other_model", *dims[1:]), differences)
    said = [
        Message(
            "Intervals: {confidence:.0%}, from {resamples} bootstrap resamples of {how} (seed {seed}).",
            confidence=CONFIDENCE,
            resamples=RESAMPLES,
            how=how,
            seed=seed,
        )
    ]
    if drawn.blocks < FEWEST_BLOCKS:
        said = [Caution("The sample is too small for intervals: {how}. Add more cases.", how=how)]
    elif drawn.weights.shape[1] < ENOUGH_UNITS:
        said.append(
            Caution("The sample is small ({how}), so the intervals are rough. Add more cases.", how=how)
        )
    if drawn.blocks >= FEWEST_BLOCKS and (rare := result.threshold.values[wet < FEWEST_WET_UNITS].tolist()):
        said.append(
            Message("No intervals at {thresholds} mm: such rain was observed too seldom.", thresholds=rare)
        )
    result = result.assign(added).assign_coords(other_model=result.model.values)
    result.attrs["notes_json"] = json.dumps(
        json.loads(result.attrs["notes_json"]) + json.loads(dump_notes(said))
    )
    with language("en"):
        result.attrs["notes"] = [str(note) for note in notes(result)]
    return result

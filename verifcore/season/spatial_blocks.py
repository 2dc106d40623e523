"""Intervals for a single slot, from resampling its spatial blocks."""

from dataclasses import replace
from itertools import chain

import numpy as np
import xarray as xr

from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.seam import columns_per_turn, columns_round
from verifcore.geography.sphere import EARTH_RADIUS_KM, wrap_longitude
from verifcore.i18n import Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.pair import Pair
from verifcore.matching.schedule import Slot
from verifcore.matching.several_domains import points_of
from verifcore.methods.blocks import Blocks, block_side, number_blocks
from verifcore.methods.family import FORECAST_DIMS, Arrays, Family
from verifcore.methods.sample import Sample
from verifcore.results.annotation import annotated
from verifcore.results.domains import join_domains, split_domains
from verifcore.results.intervals import with_intervals
from verifcore.results.layout import statistics_of
from verifcore.season.plan import Plan
from verifcore.season.reduction import samples_of


def over_blocks(result: xr.Dataset, opened: OpenCase, plan: Plan, slot: Slot, seed: int = 0) -> xr.Dataset:
    parts = {name: _in_domain(part, opened, plan, slot, seed) for name, part in split_domains(result).items()}
    return annotated(join_domains(parts, result))


def _in_domain(result: xr.Dataset, opened: OpenCase, plan: Plan, slot: Slot, seed: int) -> xr.Dataset:
    pair, domain = opened.pair(slot, plan.settings), result.attrs["domain"]
    blocks = _blocks(pair, points_of(opened, plan.settings, pair, domain) & pair.present)
    notes: list[Message] = []
    by_model: list[Arrays] = []
    for sample in samples_of(plan, opened, slot, notes, domain):
        found = [
            _by_block(family, sample, blocks)
            for family in plan.families
            if (family.score or family.by_block) and (sample.members or not family.of_members)
        ]
        by_model.append({name: values for each in found for name, values in each.items()})
    units = {}
    for statistic in statistics_of(plan.families):
        if values := [each[statistic.name] for each in by_model if statistic.name in each]:
            of_each = not FORECAST_DIMS.isdisjoint(statistic.dims)
            units[statistic.name] = np.stack(values, axis=1) if of_each else values[0]
    how = Message("{count} spatial blocks of {side:.0f} km", count=blocks.count, side=blocks.side_km)
    how = how if blocks.count > 1 else Message("one spatial block")
    return with_intervals(result, units, how, seed, *dict.fromkeys(notes))


def _by_block(family: Family, sample: Sample, blocks: Blocks) -> Arrays:
    if family.by_block:
        return family.by_block(sample, blocks)
    numbers = np.full(sample.scored.shape, -1)
    numbers[sample.scored] = blocks.numbers
    found = [family.measure(replace(sample, scored=numbers == n, notes=[])) for n in range(blocks.count)]
    return {
        each.name: np.array([one[each.name] for one in found]) for each in family.statistics if each.summed
    }


def _blocks(pair: Pair, scored: np.ndarray) -> Blocks:
    geometry = pair.geometry
    if isinstance(geometry, Grid):
        fields = chain([pair.observed], pair.forecasts.values())
        rows, columns = np.nonzero(scored)
        turn = columns_per_turn(geometry)
        west = columns_round(scored[:, :turn])[0] if turn else 0
        side = block_side(np.roll(np.where(scored, values, np.nan)[:, :turn], -west, 1) for values in fields)
        columns = (columns - west) % (turn or scored.shape[1])
        return Blocks(number_blocks(rows, columns, side), side * geometry.cell_km(scored))
    grids = [(f.values, f.geometry) for f in pair.native.values() if isinstance(f.geometry, Grid)]
    grids += [
        (mesh.values_at(f.values, mesh.grid.lon, mesh.grid.lat), mesh.grid)
        for f in pair.native.values()
        if isinstance(mesh := f.geometry, Mesh)
    ]
    lon = np.radians(wrap_longitude(geometry.lon[scored], geometry.lon[0]))
    lat = np.radians(geometry.lat[scored])
    # Without a grid the rain's scale is unknown, and all the points make one block.
    side_km = max(
        (block_side([values]) * grid.cell_km() for values, grid in grids), default=2 * np.pi * EARTH_RADIUS_KM
    )
    return Blocks(number_blocks(lat, lon * np.cos(lat.mean()), side_km / EARTH_RADIUS_KM), side_km)

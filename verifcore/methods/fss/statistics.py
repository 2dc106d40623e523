"""FSS as a family: from a sample to sums, and from sums to the score."""

from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.geography.grid import Grid
from verifcore.geography.seam import longest_side
from verifcore.i18n import Caution, Message
from verifcore.methods.blocks import Blocks
from verifcore.methods.categorical.statistics import table_of
from verifcore.methods.counting import Counting
from verifcore.methods.events import MISSING, EventLevels
from verifcore.methods.family import Arrays
from verifcore.methods.fss.fraction_field import fraction_field
from verifcore.methods.fss.fractions import checked_windows
from verifcore.methods.fss.neighbourhood import fractions_skill, useful_level, useful_scale
from verifcore.methods.fss.window_sums import WindowSums, window_sums
from verifcore.methods.sample import Sample

_WINDOW_LADDER = (1, 3, 5, 9, 15, 25, 41, 65, 101, 161, 255, 401, 641, 1001)
_MOST_DEFAULT_WINDOWS = 10


def prepare(sample: Sample) -> dict[str, Any]:
    asked, grid = sample.options["windows"], sample.on_grid
    if asked == () or not Counting.of(sample.options).allows_fss:
        return {"windows": []}
    if grid is None:
        sample.notes.append(
            Message("FSS needs a grid. To have it from gauges, give a radius within which they are gridded.")
        )
        return {"windows": []}
    if asked:
        return {"windows": checked_windows(asked, grid.geometry.shape).tolist()}
    longest = longest_side(grid.domain, grid.geometry)
    sizes = [size for size in _WINDOW_LADDER if size <= longest]
    spread = np.linspace(0, len(sizes) - 1, min(len(sizes), _MOST_DEFAULT_WINDOWS))
    return {"windows": [sizes[round(position)] for position in spread]}


def sums_of(grid: Sample) -> WindowSums:
    windows = np.array(grid.options["windows"], np.int64)
    return window_sums(grid.levels[0], grid.thresholds, windows, grid.options["edge"])


def measure(sample: Sample) -> Arrays:
    grid = sample.on_grid
    if not (len(sample.options["windows"]) and grid and isinstance(grid.geometry, Grid)):
        return {}
    table, sums = grid.once(table_of), grid.once(sums_of)
    return {
        "fss_difference": sums.difference,
        "fss_reference": sums.reference,
        "fss_centres": sums.centres.astype(np.int64),
        **{f"fss_{name}": getattr(table, name) for name in ("forecast_events", "observed_events", "points")},
        "cell_km": grid.geometry.cell_km(grid.domain),
    }


def score(totals: Arrays, coords: Arrays) -> Arrays:
    return {"fss": fractions_skill(totals["fss_difference"], totals["fss_reference"])}


def describe(pooled: Arrays, coords: Arrays) -> Arrays:
    cell_km = np.median(pooled["cell_km"])
    level = useful_level(ratio(pooled["fss_observed_events"], pooled["fss_points"]))
    window = useful_scale(pooled["fss"], level, coords["window"])
    return {
        "useful_level": level,
        "useful_window": window,
        "useful_scale_km": window * cell_km,
        "scale_km": coords["window"] * cell_km,
    }


def windows_within(sample: Sample, blocks: Blocks) -> np.ndarray:
    """Wider windows reach so far into the next blocks that these are no longer independent."""
    windows = np.array(sample.options["windows"], np.int64)
    if not isinstance(sample.geometry, Grid):
        return np.zeros(windows.size, bool)
    return windows * sample.geometry.cell_km(sample.domain) <= blocks.side_km / 2


def by_block(sample: Sample, blocks: Blocks) -> Arrays:
    windows, matched = np.array(sample.options["windows"], np.int64), sample.levels[0]
    narrow = windows_within(sample, blocks)
    if not narrow.all():
        sample.notes.append(
            Message(
                "FSS has no intervals for windows of {windows} cells. For one case, they need gridded observations "
                "and a window no wider than half a block.",
                windows=windows[~narrow].tolist(),
            )
        )
    difference, reference = np.full((2, blocks.count, sample.thresholds.size, windows.size), np.nan)
    for k, w in product(range(sample.thresholds.size), np.flatnonzero(narrow)):
        difference[:, k, w], reference[:, k, w] = block_sums(
            matched, blocks, k, windows[w], sample.options["edge"]
        )
    return {"fss_difference": difference, "fss_reference": reference}


def block_sums(
    matched: EventLevels, blocks: Blocks, level: int, window: int, edge: str
) -> tuple[np.ndarray, np.ndarray]:
    """A window counts for the block of its centre."""
    valid = matched.forecast >= 0
    forecast, observed = (
        np.nan_to_num(
            fraction_field(np.where(valid, reached > level, MISSING), window, edge, matched.wraps)[valid]
        )
        for reached in (matched.forecast, matched.observed)
    )
    return blocks.sums((forecast - observed) ** 2), blocks.sums(forecast**2 + observed**2)


def notes(result: xr.Dataset) -> list[Message]:
    found: list[Message] = []
    sizes = result.variables["case_cell_km"].values
    if sizes.max() > 1.02 * sizes.min():
        found.append(
            Caution(
                "The grid spacing differs between cases, so each FSS window mixes several scales.",
                setting="target_grid",
            )
        )
    if (empty := result.variables["case_fss_centres"].values[:, 0, 0].sum(axis=0) == 0).any():
        found.append(
            Message(
                "FSS is undefined for windows of {windows} cells, because none lies wholly among valid cells.",
                windows=result.window.values[empty].tolist(),
            )
        )
    return found


def edge_rule(result: xr.Dataset) -> Message:
    return {
        "valid": Message("FSS: a window's fraction is its events divided by its valid cells."),
        "zero": Message("FSS: cells that are missing or outside the domain count as dry within a window."),
        "interior": Message("FSS: only windows that lie wholly among valid cells are scored."),
    }[result.attrs["edge"]]


def conventions(result: xr.Dataset) -> list[Message]:
    if not result.sizes["window"]:
        return []
    useful = Message("The useful level, 0.5 + f_o/2, is a convention and not a test.")
    return [edge_rule(result), useful, *unless_checked(result)]


def unless_checked(result: xr.Dataset) -> list[Message]:
    """For whatever shows the useful level without the FSS of random rain."""
    if "fss_random" in result:
        return []
    return [
        Message(
            "Randomly placed rain can reach the useful level too. The method fss-random checks whether the forecast beats it."
        )
    ]

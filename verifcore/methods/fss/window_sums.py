"""Every sum over moving windows that FSS and its random reference need, from one pass over the fields."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from verifcore.base.compiled import THREADS, frozen, in_threads
from verifcore.errors import unknown_name
from verifcore.geography.seam import bounding_box, columns_round
from verifcore.i18n import Message
from verifcore.methods.categorical.contingency import tabulate
from verifcore.methods.events import MISSING, EventLevels, ranks
from verifcore.methods.fss import EDGE_RULES
from verifcore.methods.fss.fraction_field import fraction_field
from verifcore.methods.fss.gapless_kernel import gapless_window_sums
from verifcore.methods.fss.window_kernel import WIDEST_NARROW_WINDOW, narrow_window_sums, wide_window_sums

_THRESHOLDS_PER_JOB = 5


class WindowSums(NamedTuple):
    """Each by (threshold, window), over the windows that are scored.

    A window has c valid cells. Its events divided by D are the fractions Pf and Po, and rain everywhere would
    give it the fraction W = c / D.
    """

    difference: np.ndarray
    """Σ(Pf − Po)²"""
    products: np.ndarray
    """ΣPf Po"""
    observed_squares: np.ndarray
    """ΣPo²"""
    full_products: np.ndarray
    """ΣW Po"""
    centres: np.ndarray
    """Σ1"""
    full_squares: np.ndarray
    """ΣW²"""
    variance: np.ndarray
    """Σc / D²"""

    @property
    def reference(self) -> np.ndarray:
        """ΣPf² + ΣPo²"""
        return self.difference + 2 * self.products


def window_sums(matched: EventLevels, thresholds: np.ndarray, windows: np.ndarray, edge: str) -> WindowSums:
    if edge not in EDGE_RULES:
        raise unknown_name(str(edge), EDGE_RULES, what=Message("edge rule"), setting="edge")
    # A window that would meet itself behind the globe cannot be laid out flat.
    flat = (windows <= matched.forecast.shape[1]) | (not matched.wraps)
    forecast, observed, centres = map(frozen, laid_flat(matched, windows[flat].max(initial=1) // 2))
    exceeded = ranks(thresholds)
    parts = THREADS * -(-thresholds.size // (THREADS * _THRESHOLDS_PER_JOB))
    groups = np.array_split(np.arange(thresholds.size), min(parts, thresholds.size))
    single, narrow = windows == 1, windows <= WIDEST_NARROW_WINDOW
    of_narrow = partial(narrow_window_sums, forecast, observed, centres)
    if centres.min() > MISSING:
        of_narrow = partial(gapless_window_sums, forecast, observed)
    jobs = [
        (group, np.flatnonzero(chosen), add_up)
        for chosen, add_up in (
            (flat & ~narrow, partial(wide_window_sums, forecast, observed, centres)),
            (flat & narrow & ~single, of_narrow),
        )
        if chosen.any()
        for group in groups
    ]
    sums = np.empty((len(WindowSums._fields), thresholds.size, windows.size))

    def run(job: tuple[np.ndarray, np.ndarray, Callable[..., np.ndarray]]) -> None:
        group, sizes, add_up = job
        found = add_up(exceeded[group], windows[sizes], EDGE_RULES.index(edge))
        sums[:, group[:, None], sizes] = found

    in_threads(run, jobs, 4 * forecast.size * thresholds.size * windows.size)
    for w in np.flatnonzero(~flat):
        sums[:, :, w] = np.transpose([_round_globe(matched, level, windows[w], edge) for level in exceeded])
    if single.any():
        sums[:, :, single] = _of_single_cells(matched, thresholds)[..., None]
    return WindowSums(*sums)


def laid_flat(matched: EventLevels, reach: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Forecast, observations and centres for the kernels, which know nothing of a seam."""
    valid = matched.forecast >= 0
    rows, span = bounding_box(valid)
    if not matched.wraps:
        forecast = frozen(matched.forecast[rows, span])
        return forecast, matched.observed[rows, span], forecast
    columns, size = columns_round(valid), valid.shape[1]
    # Windows that reach over the empty columns find the other end there, so it is repeated on either side.
    margin = reach if reach > size - columns.size else 0
    columns = (columns[0] + np.arange(-margin, columns.size + margin)) % size
    forecast, observed = (each[rows].take(columns, axis=1) for each in (matched.forecast, matched.observed))
    centres = forecast.copy()
    centres[:, :margin] = centres[:, columns.size - margin :] = MISSING
    return forecast, observed, centres


def _of_single_cells(matched: EventLevels, thresholds: np.ndarray) -> np.ndarray:
    """A window of one cell holds 0 or 1, so the 2×2 table has its sums."""
    table = tabulate(matched, matched.forecast[:0], thresholds, ">=")
    wrong, observed, points = table.false_alarms + table.misses, table.observed_events, table.points
    return np.array([wrong, table.hits, observed, observed, points, points, points])


def _round_globe(matched: EventLevels, level: int, window: int, edge: str) -> list[float]:
    def fractions(events: np.ndarray, rule: str) -> np.ndarray:
        return fraction_field(np.where(matched.forecast < 0, MISSING, events), window, rule, wraps=True)

    forecast, observed = (fractions(each > level, edge) for each in (matched.forecast, matched.observed))
    scored = np.isfinite(forecast)
    forecast, observed = forecast[scored], observed[scored]
    filled = fractions(matched.forecast >= 0, "zero")[scored]
    full = np.ones_like(filled) if edge == "valid" else filled
    terms = (forecast - observed) ** 2, forecast * observed, observed**2, full * observed
    return [*map(np.sum, terms), full.size, np.sum(full**2), np.sum(full**2 / filled) / float(window) ** 2]

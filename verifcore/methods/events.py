"""From amounts to events: the one place where a threshold is compared with rain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from verifcore.base.compiled import frozen, in_threads, kernel
from verifcore.base.limits import MAX_THRESHOLDS
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message
from verifcore.methods.family import EVENT_RULES

TIE_TOLERANCE = 1e-6
MISSING = -1
_FILL = 2.0**64
"""Anything larger is a fill value, such as netCDF's 9.97e36 or CMIP's 1e20."""
_MOST_COPIED = 1_000_000
BLOCK = 2048
"""Cells that a kernel keeps in the first-level cache while it goes through the thresholds."""


@dataclass(frozen=True, eq=False)
class EventLevels:
    """How many of the sorted thresholds each point reaches; MISSING where the point is not valid."""

    forecast: np.ndarray
    observed: np.ndarray
    wraps: bool = False
    """Whether the last column lies beside the first, as on a grid that circles the globe."""


def checked_thresholds(thresholds: float | Sequence[float] | np.ndarray) -> np.ndarray:
    try:
        amounts = np.atleast_1d(np.asarray(thresholds, float))
    except (TypeError, ValueError):
        amounts = np.array([np.nan])
    if amounts.ndim != 1 or not np.isfinite(amounts).all():
        raise InputError("Thresholds must be a list of numbers, such as [1, 10, 25].", setting="thresholds")
    if not 0 < amounts.size <= MAX_THRESHOLDS:
        raise InputError("Give from 1 to {limit} thresholds.", limit=MAX_THRESHOLDS, setting="thresholds")
    return amounts


def check_addable(first: object, second: object, *settings: str) -> None:
    if not all(np.array_equal(getattr(first, name), getattr(second, name)) for name in settings):
        raise InputError(
            "These were made with different settings and cannot be added. Use the same for both."
        )


def levels(values: np.ndarray, thresholds: np.ndarray, event: str = ">=") -> np.ndarray:
    """The number of `thresholds` that each value reaches, as int8; MISSING for NaN, infinity and fill values."""
    if event not in EVENT_RULES:
        raise unknown_name(str(event), EVENT_RULES, what=Message("event rule"), setting="event")
    kind = np.float32 if values.dtype == np.float32 else np.float64
    slack = TIE_TOLERANCE * np.abs(thresholds)
    exact = np.sort(thresholds - slack if event == ">=" else np.nextafter(thresholds + slack, np.inf))
    cutoffs = exact.astype(kind)
    cutoffs = np.where(cutoffs < exact, np.nextafter(cutoffs, np.inf), cutoffs)
    reached = np.empty(values.shape, np.int8)
    # In parts, because a domain's cut of a field has to be copied for the kernel.
    source, target = np.atleast_1d(values), np.atleast_1d(reached)
    rows = max(1, _MOST_COPIED * len(source) // max(values.size, 1))
    for start in range(0, len(source), rows):
        part = frozen(source[start : start + rows].astype(kind, copy=False))
        _count_reached(part.reshape(-1), cutoffs, target[start : start + rows].reshape(-1))
    return reached


def event_levels(
    forecast: np.ndarray, observed: np.ndarray, thresholds: np.ndarray, mask: np.ndarray | None, event: str
) -> tuple[EventLevels, np.ndarray]:
    """Levels at the points that are in the mask and in both fields; and the forecast's before any mask."""
    steps = 2 * forecast.size * thresholds.size
    whole, seen = in_threads(lambda values: levels(values, thresholds, event), (forecast, observed), steps)
    if mask is None and min(whole.min(initial=0), seen.min(initial=0)) > MISSING:
        return EventLevels(whole, seen), whole
    invalid = (whole | seen) < 0
    if mask is not None:
        invalid |= ~mask
    hidden = -invalid.view(np.int8)
    return EventLevels(whole | hidden, seen | hidden), whole


def ranks(thresholds: np.ndarray) -> np.ndarray:
    """For each threshold, the level that a point must exceed to be an event."""
    return np.searchsorted(np.sort(thresholds), thresholds).astype(np.int8)


@kernel
def _count_reached(values: np.ndarray, cutoffs: np.ndarray, reached: np.ndarray) -> None:
    prefer_wide_vectors()
    tally = np.empty(BLOCK, np.int32)
    for start in range(0, len(values), BLOCK):
        block, out = values[start : start + BLOCK], reached[start : start + BLOCK]
        tally[:] = 0
        for cutoff in cutoffs:
            for i in range(len(block)):
                tally[i] += block[i] >= cutoff
        for i in range(len(block)):
            out[i] = tally[i] if abs(block[i]) < _FILL else MISSING

"""The axis of scores whose best value is 1."""

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import ArrayLike

from verifcore.figures.chart import Area, Axis, Guide, Mark, Series

_STEP_BY_TOP = {0.05: 0.01, 0.1: 0.02, 0.2: 0.05, 0.3: 0.05, 0.4: 0.1, 0.5: 0.1, 0.6: 0.1, 1: 0.2}
_MARGIN = 0.05


def round_reach(highest: float) -> tuple[float, float]:
    """The first round score that is not below `highest`, and the step of ticks from 0 to there."""
    top = next((top for top in _STEP_BY_TOP if highest <= top), 1)
    return top, _STEP_BY_TOP[top]


def score_axis(title: str, marks: Iterable[Mark], floor: float = -1) -> Axis:
    """From 0, or as far below as the marks go down to `floor`, up to a round score above them all."""
    values = np.concatenate([[0.0], *(np.ravel(each) for each in _heights(marks))])
    values = values[np.isfinite(values)]
    lowest = max(float(values.min()), floor)
    # Nothing but zeros gives nothing to fit. Deep negative scores leave no room for fine ticks.
    top, step = round_reach(max(values.max(), -lowest) or 1)
    return Axis(title, (lowest - _MARGIN * top, top + _MARGIN * top), step=step, short=top < 1)


def _heights(marks: Iterable[Mark]) -> Iterator[ArrayLike]:
    for mark in marks:
        if isinstance(mark, Guide) and not mark.upright:
            yield mark.at
        elif isinstance(mark, Area):
            yield mark.y
        elif isinstance(mark, Series):
            yield from (mark.y, *(mark.interval or ()))

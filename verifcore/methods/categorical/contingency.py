"""2×2 tables for many thresholds at once."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.compiled import frozen, in_threads, kernel
from verifcore.methods.arrays import Keep, Kept, native_amounts, paired
from verifcore.methods.categorical import COUNT_NAMES, SCORE_NAMES
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.events import (
    BLOCK,
    EventLevels,
    check_addable,
    checked_thresholds,
    event_levels,
    levels,
    ranks,
)


@dataclass(frozen=True, eq=False)
class ContingencyTable(Counts):
    """The 2×2 tables that `contingency` returns, one for each threshold.

    Every count and score is an array by threshold, with any kept dimensions in front. Pool cases by adding their
    tables with ``+`` or ``sum``, never by averaging their scores. A score that is undefined is NaN.

    Parameters
    ----------
    hits, false_alarms, misses, correct_negatives : numpy.ndarray
        The points with an event in both fields, in the forecast only, in the observations only, and in neither.
    model_events, model_points : numpy.ndarray
        The forecast's events and points over its whole domain, from which ETS_c takes its chance hits.
    thresholds : numpy.ndarray
        The amounts that define the events.
    event : {">=", ">"}
        How an amount was compared with a threshold.
    kept : optional
        The labels of the dimensions that were kept. `contingency` fills them in.

    Attributes
    ----------
    ts, ets, ets_c, bias : numpy.ndarray
        The threat score, the equitable threat score, its corrected form, and the frequency bias.
    pod, far, success_ratio, pofd, accuracy, hss, pss, sedi, bias_adjusted_ets : numpy.ndarray
        The other scores of docs/scores.md.

    Examples
    --------
    >>> import verifcore
    >>> monday = verifcore.contingency([12, 0, 0, 0], [15, 0, 0, 0], 10)
    >>> tuesday = verifcore.contingency([12, 12, 12, 0], [0, 0, 0, 0], 10)
    >>> print((monday + tuesday).ts)
    [0.25]
    """

    thresholds: np.ndarray
    event: str = ">="
    kept: Kept = Kept()

    def __add__(self, other: "ContingencyTable") -> "ContingencyTable":
        if not isinstance(other, ContingencyTable):
            return NotImplemented
        check_addable(self, other, "thresholds", "event", "kept")
        return replace(self, **{name: getattr(self, name) + getattr(other, name) for name in COUNT_NAMES})

    def __radd__(self, other: int) -> "ContingencyTable":
        return self if other == 0 else NotImplemented

    def __repr__(self) -> str:
        shown = [*COUNT_NAMES[:4], "ts", "ets", "ets_c", "bias"]
        rows = self.to_dataset()[shown].to_dataframe().to_string(float_format="{:.3f}".format, max_rows=60)
        return f"ContingencyTable, event {self.event} threshold\n{rows}"

    def to_dataset(self) -> xr.Dataset:
        """All counts and scores, labelled by threshold and by the dimensions that were kept."""
        dims = (*self.kept.sizes, "threshold")
        variables = {name: (dims, getattr(self, name)) for name in (*COUNT_NAMES, *SCORE_NAMES)}
        return xr.Dataset(variables, self.kept.coords | {"threshold": self.thresholds}, {"event": self.event})


def contingency(
    forecast: Any,
    observed: Any,
    thresholds: float | Sequence[float] | np.ndarray,
    *,
    mask: Any = None,
    event: str = ">=",
    native_forecast: Any = None,
    keep: Keep = (),
) -> ContingencyTable:
    """Count hits, false alarms, misses and correct negatives at each threshold.

    All dimensions are pooled, so a stack of times gives one table, unless `keep` names some.

    Parameters
    ----------
    forecast, observed : array_like or xarray.DataArray
        Rain at the same places, in the unit of the thresholds. DataArrays are paired by the names of their
        dimensions and by their coordinates, which may run in opposite directions. A value is missing if it is
        NaN, masked, a declared ``_FillValue`` or ``missing_value``, or a huge fill such as 9.97e36.
        A code that is not declared, such as -999, counts as dry.
    thresholds : float or sequence of float
        The amounts that define the events.
    mask : array_like of bool, optional
        The domain. Only points that are True here and present in both fields are counted.
    event : {">=", ">"}, default ">="
        Whether an amount that equals the threshold is an event.
    native_forecast : array_like, optional
        The forecast on its own whole grid, if `forecast` has been cropped, regridded or taken at gauges.
        Only ETS_c uses it.
    keep : str, int or sequence of these, optional
        The dimensions, or for plain arrays the axes, that get a table for each of their positions.
        An observed DataArray may lack them, as when the forecast has several members.

    Returns
    -------
    ContingencyTable
        It has each count and score as an array by threshold, such as ``.hits``, ``.ts`` and ``.ets_c``.
        Its ``to_dataset()`` gives them all with their labels.

    Raises
    ------
    InputError
        If the arrays differ in shape, coordinates or ``units``. Nothing is regridded or converted here.

    Notes
    -----
    ETS_c [1]_ takes its chance hits from the forecast over the model's whole domain. Masking the forecast with
    ``forecast.where(land)`` removes the rest of that domain, and so changes ETS_c. Passing ``mask=land`` does
    not. The other scores are the same either way.

    References
    ----------
    .. [1] Wang (2014). Weather and Forecasting, 29, 788–798.

    Examples
    --------
    >>> import verifcore
    >>> forecast = [[12, 3, 0, 0], [25, 11, 0, 0]]
    >>> observed = [[15, 0, 0, 0], [30, 2, 0, 14]]
    >>> print(verifcore.contingency(forecast, observed, [1, 10]).ts)
    [0.6 0.5]
    >>> print(verifcore.contingency(forecast, observed, 10, keep=0).ts.round(2))
    [[1.  ]
     [0.33]]
    """
    amounts = checked_thresholds(thresholds)
    pair = paired(forecast, observed, mask, keep)
    native = None if native_forecast is None else native_amounts(native_forecast, forecast, keep, pair.kept)

    def table_at(index: tuple[int, ...]) -> ContingencyTable:
        one_forecast, one_observed, one_mask = pair.at(index)
        matched, whole = event_levels(one_forecast, one_observed, amounts, one_mask, event)
        if native is not None:
            whole = levels(np.asarray(native[index]), amounts, event)
        return tabulate(matched, whole, amounts, event)

    if not pair.kept.sizes:
        return table_at(())
    counts = np.zeros((len(COUNT_NAMES), *pair.kept.shape, amounts.size), np.int64)
    for index in np.ndindex(pair.kept.shape):
        table = table_at(index)
        counts[:, *index] = [getattr(table, name) for name in COUNT_NAMES]
    by_name = dict(zip(COUNT_NAMES, counts, strict=True))
    return ContingencyTable(**by_name, thresholds=amounts, event=event, kept=pair.kept)


def tabulate(
    matched: EventLevels, native: np.ndarray, thresholds: np.ndarray, event: str
) -> ContingencyTable:
    """The tables of levels already found; `native` holds the forecast's levels over its whole domain."""
    # Exceeding level -1 means being valid, so the first count of each kind is the number of points.
    exceeded = frozen(np.concatenate([[-1], ranks(thresholds)]).astype(np.int8))
    both, forecast, observed, model = in_threads(
        lambda reached: _count_exceeding(frozen(reached).reshape(-1), exceeded),
        (np.minimum(matched.forecast, matched.observed), matched.forecast, matched.observed, native),
        matched.forecast.size * thresholds.size,
    )
    hits = both[1:]
    return ContingencyTable(
        hits=hits,
        false_alarms=forecast[1:] - hits,
        misses=observed[1:] - hits,
        correct_negatives=both[0] - forecast[1:] - observed[1:] + hits,
        model_events=model[1:],
        model_points=np.full_like(hits, model[0]),
        thresholds=thresholds,
        event=event,
    )


@kernel
def _count_exceeding(reached: np.ndarray, exceeded: np.ndarray) -> np.ndarray:
    counts = np.zeros(len(exceeded), np.int64)
    # Each place in a block has a tally of one byte, for wide vectors. It is emptied before it can overflow.
    tallies = np.empty((len(exceeded), BLOCK), np.uint8)
    for first in range(0, len(reached), 255 * BLOCK):
        tallies[:] = 0
        for start in range(first, min(first + 255 * BLOCK, len(reached)), BLOCK):
            block = reached[start : start + BLOCK]
            for k in range(len(exceeded)):
                level, tally = exceeded[k], tallies[k]
                for i in range(len(block)):
                    tally[i] += block[i] > level
        for k in range(len(exceeded)):
            counts[k] += tallies[k].sum()
    return counts

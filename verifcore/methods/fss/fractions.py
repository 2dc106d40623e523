"""FSS for many thresholds and windows at once, from sums that add across cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.limits import MAX_WINDOWS
from verifcore.errors import InputError
from verifcore.methods.arrays import Keep, Kept, Paired, paired
from verifcore.methods.events import check_addable, checked_thresholds, event_levels
from verifcore.methods.fss import not_a_window
from verifcore.methods.fss.neighbourhood import fractions_skill
from verifcore.methods.fss.window_sums import window_sums


@dataclass(frozen=True, eq=False)
class FractionSums:
    """The sums behind the fractions skill score, as `fraction_sums` returns them.

    Each is an array by (threshold, window), with any kept dimensions in front. Pool cases by adding their sums
    with ``+`` or ``sum``, never by averaging their FSS.

    Parameters
    ----------
    difference : numpy.ndarray
        Σ(Pf − Po)², where Pf and Po are the fractions of a window with a forecast and an observed event.
    reference : numpy.ndarray
        ΣPf² + ΣPo².
    centres : numpy.ndarray
        How many windows were scored.
    thresholds, windows, edge, event
        The settings, as in `fss`. Only sums with the same settings can be added.
    kept : optional
        The labels of the dimensions that were kept. `fraction_sums` fills them in.

    Attributes
    ----------
    fss : xarray.DataArray
        The score of all that has been added.

    Examples
    --------
    >>> import verifcore
    >>> wet, dry = [[5, 5], [0, 0]], [[0, 0], [0, 0]]
    >>> both = verifcore.fraction_sums(wet, wet, 1, 1) + verifcore.fraction_sums(wet, dry, 1, 1)
    >>> print(round(both.fss.item(), 2))
    0.67
    """

    difference: np.ndarray
    reference: np.ndarray
    centres: np.ndarray
    thresholds: np.ndarray
    windows: np.ndarray
    edge: str
    event: str
    kept: Kept = Kept()

    def __add__(self, other: "FractionSums") -> "FractionSums":
        if not isinstance(other, FractionSums):
            return NotImplemented
        check_addable(self, other, "thresholds", "windows", "edge", "event", "kept")
        return replace(
            self,
            difference=self.difference + other.difference,
            reference=self.reference + other.reference,
            centres=self.centres + other.centres,
        )

    def __radd__(self, other: int) -> "FractionSums":
        return self if other == 0 else NotImplemented

    def __repr__(self) -> str:
        rows = self.fss.to_series().unstack().to_string(float_format="{:.3f}".format, max_rows=60)
        return f"FractionSums, event {self.event} threshold, edge {self.edge}. Their FSS:\n{rows}"

    @property
    def fss(self) -> xr.DataArray:
        """The score of all that has been added."""
        return xr.DataArray(
            fractions_skill(self.difference, self.reference),
            self.kept.coords | {"threshold": self.thresholds, "window": self.windows},
            (*self.kept.sizes, "threshold", "window"),
            name="fss",
            attrs={"edge": self.edge, "event": self.event},
        )


def fss(
    forecast: Any,
    observed: Any,
    thresholds: float | Sequence[float] | np.ndarray,
    windows: int | Sequence[int] | np.ndarray,
    *,
    mask: Any = None,
    edge: str = "valid",
    event: str = ">=",
    keep: Keep = (),
) -> xr.DataArray:
    """Compute the fractions skill score (FSS) for each threshold and window.

    FSS [1]_ compares the fraction of each window that has a forecast event, Pf, with the fraction that has an
    observed event, Po: it is 1 − Σ(Pf − Po)² / (ΣPf² + ΣPo²). A stack of fields is pooled by adding these sums,
    unless `keep` names its dimension.

    Parameters
    ----------
    forecast, observed : array_like or xarray.DataArray
        Rain at the same places, in the unit of the thresholds. DataArrays are paired by the names of their
        dimensions and by their coordinates, which may run in opposite directions. A value is missing if it is
        NaN, masked, a declared ``_FillValue`` or ``missing_value``, or a huge fill such as 9.97e36.
        A code that is not declared, such as -999, counts as dry.
        The map lies along the dimensions named like latitude and longitude, or x and y, or else the last two.
    thresholds : float or sequence of float
        The amounts that define the events.
    windows : int or sequence of int
        The widths of the square windows, as odd numbers of cells.
    mask : array_like of bool, optional
        The domain. A cell is valid if it is True here and present in both fields.
    edge : {"valid", "zero", "interior"}, default "valid"
        How to treat a window that reaches cells that are not valid. "valid" divides its events by its valid
        cells, "zero" counts the other cells as dry, and "interior" leaves the window out.
    event : {">=", ">"}, default ">="
        Whether an amount that equals the threshold is an event.
    keep : str, int or sequence of these, optional
        The dimensions, or for plain arrays the axes, that get a score for each of their positions.
        An observed DataArray may lack them, as when the forecast has several members.

    Returns
    -------
    xarray.DataArray
        FSS by (threshold, window), with any kept dimensions in front. It runs from 0 to a perfect 1, and is NaN
        where neither field has an event.

    Raises
    ------
    InputError
        If the arrays differ in shape, coordinates or ``units``. Nothing is regridded or converted here.

    References
    ----------
    .. [1] Roberts, N. M. and Lean, H. W. (2008). Scale-selective verification of rainfall accumulations from
       high-resolution forecasts of convective events. Monthly Weather Review, 136, 78–97.

    Examples
    --------
    A band of rain that is forecast one cell too far east has no skill cell by cell, but has some in wider windows.

    >>> import numpy as np
    >>> import verifcore
    >>> observed = np.zeros((20, 20))
    >>> observed[:, 9] = 30
    >>> forecast = np.roll(observed, 1, axis=1)
    >>> print(verifcore.fss(forecast, observed, 10, [1, 3, 5]).values.round(2))
    [[0.   0.67 0.8 ]]
    """
    pair = paired(forecast, observed, mask, keep, as_maps=True)
    return _pooled_sums(pair, thresholds, windows, edge, event).fss


def fraction_sums(
    forecast: Any,
    observed: Any,
    thresholds: float | Sequence[float] | np.ndarray,
    windows: int | Sequence[int] | np.ndarray,
    *,
    mask: Any = None,
    edge: str = "valid",
    event: str = ">=",
    keep: Keep = (),
) -> FractionSums:
    """Compute the sums behind `fss`, to pool cases that are not in memory together.

    Parameters
    ----------
    forecast, observed, thresholds, windows, mask, edge, event, keep
        The same as for `fss`.

    Returns
    -------
    FractionSums
        Sums that add with ``+`` or ``sum``. Their ``.fss`` is the score.

    Examples
    --------
    >>> import numpy as np
    >>> import verifcore
    >>> observed = np.zeros((20, 20))
    >>> observed[:, 9] = 30
    >>> days = [(np.roll(observed, shift, axis=1), observed) for shift in (0, 1)]
    >>> total = sum(verifcore.fraction_sums(forecast, seen, 10, [1, 5]) for forecast, seen in days)
    >>> print(total.fss.values.round(2))
    [[0.5 0.9]]
    """
    return _pooled_sums(
        paired(forecast, observed, mask, keep, as_maps=True), thresholds, windows, edge, event
    )


def _pooled_sums(pair: Paired, thresholds: Any, windows: Any, edge: str, event: str) -> FractionSums:
    amounts, shape = checked_thresholds(thresholds), pair.forecast.shape
    if len(shape) < 2 or not pair.forecast.size:
        raise InputError(
            "FSS needs two-dimensional fields, or a stack of them, not shape {shape}.", shape=str(shape)
        )
    sizes = checked_windows(windows, shape[-2:])
    totals = np.zeros((3, *pair.kept.shape, amounts.size, sizes.size))
    for index in np.ndindex(shape[:-2]):
        forecast, observed, mask = pair.at(index)
        sums = window_sums(event_levels(forecast, observed, amounts, mask, event)[0], amounts, sizes, edge)
        totals[:, *index[: len(pair.kept.shape)]] += [sums.difference, sums.reference, sums.centres]
    return FractionSums(
        totals[0], totals[1], totals[2].astype(np.int64), amounts, sizes, edge, event, pair.kept
    )


def checked_windows(windows: int | Sequence[int] | np.ndarray, shape: tuple[int, ...]) -> np.ndarray:
    sizes = np.atleast_1d(np.asarray(windows, object)).ravel().tolist()
    if not 0 < len(sizes) <= MAX_WINDOWS:
        raise InputError("Give from 1 to {limit} windows.", limit=MAX_WINDOWS, setting="windows")
    widest = 2 * max(shape) - 1
    for size in sizes:
        if not isinstance(size, int | float | np.number) or size < 1 or float(size) % 2 != 1:
            raise not_a_window(size)
        if size > widest:
            raise InputError(
                "A window of {window} cells is too large for a grid of {rows} × {columns}. "
                "Use at most {widest}, which covers the whole grid from every cell.",
                window=size,
                rows=shape[0],
                columns=shape[1],
                widest=widest,
                setting="windows",
            )
    return np.array(sizes, np.int64)

"""The few numbers that are kept of each slot and forecast, from which warnings are made for any set of slots."""

import json
from typing import NamedTuple

import numpy as np

from verifcore.base.stowage import picked
from verifcore.checks.fit import Fit, coincidence, correlation, sample
from verifcore.fields.field import Field
from verifcore.geography.grid import Grid
from verifcore.matching.pair import Pair

_WORTH_A_SEARCH = 0.1
_MOST_SHIFTS = 60
_SAME_MM = 1e-3


class Evidence(NamedTuple):
    """Saved statistics hold these by name. The defaults say nothing against a pair."""

    wet: float = 0
    """The sampled points with rain in either field."""
    independent: float = 0
    forecast_mean: float = 0
    observed_mean: float = 0
    forecast_intensity: float = 0
    """Σx² / Σx: the amount at which a typical drop fell, which neither dry points nor drizzle change."""
    observed_intensity: float = 0
    correlation: float = 0
    coincidence: float = 0
    forecast_turned: float = -1
    """The correlation with the forecast upside down."""
    observed_turned: float = -1
    displaced: float = -1
    """The best correlation from moving a field north or south; -1 where turning it gained too little to ask."""
    amounts: float = 0
    """How many different amounts were observed."""
    identical: float = 0


def gather_evidence(pair: Pair, observed: Field) -> dict[str, Evidence]:
    """By source, over all the points that the sources share: a misreading does not depend on the domain."""
    points = sample(pair)
    seen = pair.observed[points].astype(float)
    if not seen.size:
        return {}
    found = {}
    observed_columns = _Columns.under(observed, pair, points)
    for name, model in pair.by_source.items():
        values = pair.forecasts[model]
        predicted = values[points].astype(float)
        fit = Fit.of(predicted, seen)
        sides = ((_Columns.under(pair.native[model], pair, points), seen), (observed_columns, predicted))
        turned = [columns.turned(other) if columns else -1 for columns, other in sides]
        displaced = -1.0
        columns, other = sides[int(np.argmax(turned))]
        if columns and max(turned) > max(fit.correlation, 0) + _WORTH_A_SEARCH:
            displaced = columns.displaced(other)
        found[name] = Evidence(
            wet=fit.wet,
            independent=fit.independent,
            forecast_mean=predicted.mean(),
            observed_mean=seen.mean(),
            forecast_intensity=_intensity(predicted),
            observed_intensity=_intensity(seen),
            correlation=fit.correlation,
            coincidence=coincidence(predicted, seen),
            forecast_turned=turned[0],
            observed_turned=turned[1],
            displaced=displaced,
            amounts=np.unique(seen).size,
            identical=_same(predicted, seen) and _same(values[pair.present], pair.observed[pair.present]),
        )
    return found


def dump_evidence(by_model: dict[str, Evidence]) -> str:
    """Rounded, so that the machine that worked a slot out leaves no trace in it."""
    return json.dumps(
        {
            model: {name: float(f"{value:.5g}") for name, value in evidence._asdict().items()}
            for model, evidence in sorted(by_model.items())
        }
    )


def load_evidence(stored: str) -> dict[str, Evidence]:
    """Raises ValueError or the like for what `dump_evidence` could not have written."""
    found = {
        model: Evidence(**{name: float(values[name]) for name in Evidence._fields if name in values})
        for model, values in json.loads(stored).items()
    }
    if not all(abs(value) < np.inf for evidence in found.values() for value in evidence):
        raise ValueError("not evidence")
    return found


class _Columns(NamedTuple):
    """A field on its own grid, and the cells of it in which the sampled points lie."""

    values: np.ndarray
    rows: np.ndarray
    columns: np.ndarray

    @classmethod
    def under(cls, field: Field, pair: Pair, points: tuple[np.ndarray, ...]) -> "_Columns | None":
        grid, target = field.geometry, pair.geometry
        if not isinstance(grid, Grid):
            return None
        if any(field.values is values for values in (pair.observed, *pair.forecasts.values())):
            return cls(field.values, *points)
        places = grid.locate(picked(target.lon, points), picked(target.lat, points))
        rows, columns = (
            np.nan_to_num(place).round().clip(0, size - 1).astype(int)
            for place, size in zip(places, grid.shape, strict=True)
        )
        return cls(field.values, rows, columns)

    def turned(self, other: np.ndarray) -> float:
        return self._correlation(-1 - self.rows, other)

    def displaced(self, other: np.ndarray) -> float:
        size = len(self.values)
        shifts = range(0, size, 1 + size // _MOST_SHIFTS)
        return max(self._correlation((self.rows + shift) % size, other) for shift in shifts)

    def _correlation(self, rows: np.ndarray, other: np.ndarray) -> float:
        moved = self.values[rows, self.columns]
        # A few points that are left would fit well by chance.
        return correlation(moved, other) if np.isfinite(moved).mean() >= 0.25 else -1


def _intensity(amounts: np.ndarray) -> float:
    return float(amounts @ amounts / amounts.sum()) if amounts.sum() > 0 else 0.0


def _same(first: np.ndarray, second: np.ndarray) -> bool:
    """To a thousandth of a millimetre, and closer where the amounts themselves are tiny."""
    return bool(np.abs(first - second).max() <= _SAME_MM * min(1, second.max()))

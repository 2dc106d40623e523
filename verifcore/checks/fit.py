"""How well two fields agree in pattern, judged on a bounded sample of their points."""

from dataclasses import dataclass
from functools import lru_cache
from math import atanh, sqrt

import numpy as np

from verifcore.base.compiled import frozen
from verifcore.base.stowage import picked
from verifcore.geography.bands import true_cells
from verifcore.matching.pair import Pair

MOST_POINTS = 4000
_GOLDEN = (sqrt(5) - 1) / 2


def spread_over(count: int, most: int) -> np.ndarray:
    """Up to `most` of `count` positions. Any first few are evenly spread, and never in step with a grid's rows."""
    fractions = np.arange(min(count, most)) * _GOLDEN % 1
    return (fractions * count).astype(int) if count > 3 * most else _ranked(count)[:most]


@lru_cache(8)
def _ranked(count: int) -> np.ndarray:
    """Remembered, because most periods of a season have the same points."""
    return frozen(np.argsort(np.argsort(np.arange(count) * _GOLDEN % 1)))


def sample(pair: Pair) -> tuple[np.ndarray, ...]:
    """An index of points that every source has, in strips from west to east, so that each is near the next."""
    points = true_cells(pair.present, spread_over(int(pair.present.sum()), MOST_POINTS))
    lon, lat = picked(pair.geometry.lon, points), picked(pair.geometry.lat, points)
    strip = np.argsort(np.lexsort((lon, lat))) // max(1, round(sqrt(lat.size)))
    order = np.lexsort((lon, strip))
    return tuple(axis[order] for axis in points)


@dataclass(frozen=True, eq=False)
class Fit:
    """Sums that add over periods. They are of square roots, so that a few downpours do not decide everything."""

    products: np.ndarray
    """The sums of the products of 1, forecast and observation with each other, 3 × 3."""
    anomalies: np.ndarray
    """The same about each period's own means."""
    wet: int
    independent: float
    """About how many of the wet points would be left if those that repeat their neighbours were taken away."""

    @classmethod
    def of(cls, forecast: np.ndarray, observed: np.ndarray) -> "Fit":
        """From amounts in the order of `sample`."""
        terms = _terms(forecast, observed)
        wet = int(np.count_nonzero(terms[1] + terms[2]))
        products = terms @ terms.T
        if not wet:
            return cls(products, np.zeros((3, 3)), 0, 0.0)
        independent = max(1.0, min(map(_independent, terms[1:])))
        for roots in terms[1:]:
            roots -= roots.mean() if np.ptp(roots) else roots[0]
        return cls(products, terms @ terms.T, wet, independent)

    def __add__(self, other: "Fit") -> "Fit":
        return Fit(
            self.products + other.products,
            self.anomalies + other.anomalies,
            self.wet + other.wet,
            self.independent + other.independent,
        )

    @property
    def pattern(self) -> float:
        """The correlation within periods, to which it adds nothing that wet days meet wet days."""
        return _correlation(self.anomalies)

    @property
    def correlation(self) -> float:
        """0 if a field is the same everywhere."""
        return _correlation(self.products)

    @property
    def mismatch(self) -> float:
        """From 0 for equal amounts to 1 for rain that never coincides. Uniform fields have one too."""
        squares = self.products[1, 1] + self.products[2, 2]
        return float(1 - 2 * self.products[1, 2] / squares) if squares else 0.0


NO_FIT = Fit(np.zeros((3, 3)), np.zeros((3, 3)), 0, 0.0)


def correlation(forecast: np.ndarray, observed: np.ndarray) -> float:
    terms = _terms(forecast, observed)
    return _correlation(terms @ terms.T)


def coincidence(forecast: np.ndarray, observed: np.ndarray) -> float:
    """The correlation, in units of what unrelated fields as smooth as these have by chance."""
    terms = _terms(forecast, observed)
    return _correlation(terms @ terms.T) * sqrt(terms.shape[1]) * min(map(_roughness, terms[1:]))


def certainty(better: float, worse: float, independent: float) -> float:
    """How far apart two correlations are, in units of what chance gives (Fisher's z)."""
    first, second = (atanh(min(max(value, -0.9999), 0.9999)) for value in (better, worse))
    return (first - second) * sqrt(independent)


def _terms(forecast: np.ndarray, observed: np.ndarray) -> np.ndarray:
    both = np.isfinite(forecast) & np.isfinite(observed)
    return np.sqrt(np.array([np.ones(both.sum()), forecast[both], observed[both]]).clip(0))


def _correlation(products: np.ndarray) -> float:
    about_means = products[1:, 1:] - np.outer(products[0, 1:], products[0, 1:]) / max(products[0, 0], 1)
    spreads = about_means.diagonal()
    if (spreads <= 1e-9 * products.diagonal()[1:]).any():
        return 0.0
    return float(about_means[0, 1] / np.sqrt(spreads.prod()))


def _independent(roots: np.ndarray) -> float:
    """The points that carry the rain, less those that are like the one before them."""
    if roots.size < 2 or not np.ptp(roots):
        return 1.0
    amounts = roots**2
    return float(amounts.sum() ** 2 / (amounts @ amounts)) * _roughness(roots)


def _roughness(roots: np.ndarray) -> float:
    """From 0, where each point is like the one before it, to 1, where that tells nothing of it."""
    return min(float(np.mean(np.diff(roots) ** 2) / (2 * roots.var())), 1) if np.ptp(roots) else 0.0

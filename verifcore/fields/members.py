"""The members of an ensemble for one period, and the two single forecasts that are made of them."""

from dataclasses import dataclass

import numpy as np

from verifcore.base.lazy import cached_property


@dataclass(frozen=True, eq=False)
class MemberFields:
    names: tuple[str, ...]
    values: np.ndarray
    """In mm, with the member as first axis. A point that one member lacks is NaN in all."""

    @cached_property
    def mean(self) -> np.ndarray:
        return self.values.mean(axis=0, dtype=float).round(3)

    @cached_property
    def matched_mean(self) -> np.ndarray:
        """The probability-matched mean: the pattern of the mean, with the amounts of the members."""
        valid = np.isfinite(self.mean)
        amounts = self.values[:, valid].ravel(order="K")
        amounts.sort()
        dealt = amounts.reshape(-1, len(self.names)).mean(axis=1, dtype=float)
        _means, place, alike = np.unique(self.mean[valid], return_inverse=True, return_counts=True)
        shared = np.bincount(np.repeat(np.arange(alike.size), alike), dealt) / alike
        matched = np.full(valid.shape, np.nan)
        matched[valid] = shared[place].round(3)
        return matched

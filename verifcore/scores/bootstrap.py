"""Confidence intervals by resampling statistics that add.

A resample is a row of weights, one per case or spatial block, so its totals are a matrix product. Every model
gets the same rows, which is what pairs the differences between them.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, stdtrit

CONFIDENCE = 0.95
RESAMPLES = 1000
FEWEST_BLOCKS = 4
"""With fewer independent blocks, no interval is given."""
ENOUGH_UNITS = 20
"""With fewer cases or blocks, intervals are flagged as resting on a small sample."""
_MOST_UNDEFINED = 0.1


@dataclass(frozen=True, eq=False)
class Resampling:
    weights: np.ndarray
    """How often each unit is drawn, by (resample, unit)."""
    blocks: float
    """The number of independent draws in one resample."""

    def totals(self, statistics: np.ndarray) -> np.ndarray:
        """Resampled sums over the first axis."""
        return np.tensordot(self.weights, statistics, 1)

    def interval(self, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Low and high ends, over the first axis; NaN if the score is often undefined or blocks are too few.

        Plain percentiles are too close together in small samples, so they are moved out as far as Student's t
        lies beyond the normal distribution.
        """
        if self.blocks < FEWEST_BLOCKS:
            return np.full(samples.shape[1:], np.nan), np.full(samples.shape[1:], np.nan)
        widening = np.sqrt(self.blocks / (self.blocks - 1))
        tail = ndtr(widening * stdtrit(self.blocks - 1, (1 - CONFIDENCE) / 2))
        ordered, defined = np.sort(samples, axis=0), np.isfinite(samples).sum(axis=0)
        outside = np.floor(tail * defined).astype(int)
        low, high = (
            np.take_along_axis(ordered, rank[None], 0)[0] for rank in (outside, defined - 1 - outside)
        )
        usable = defined >= (1 - _MOST_UNDEFINED) * len(samples)
        return np.where(usable, low, np.nan), np.where(usable, high, np.nan)


def block_length(units: int) -> int:
    """For a series of consecutive days: the cube root of its length, the usual rate for block bootstraps."""
    return max(1, round(units ** (1 / 3)))


def resample(units: int, *, length: int = 1, seed: int = 0) -> Resampling:
    """Draw runs of `length` neighbouring units, wrapping at the end so that all are equally likely."""
    starts = np.random.default_rng(seed).integers(units, size=(RESAMPLES, -(-units // length)))
    drawn = ((starts[..., None] + np.arange(length)) % units).reshape(RESAMPLES, -1)[:, :units]
    flat = drawn + units * np.arange(RESAMPLES)[:, None]
    weights = np.bincount(flat.ravel(), minlength=RESAMPLES * units).reshape(RESAMPLES, units)
    return Resampling(weights.astype(float), units / length)

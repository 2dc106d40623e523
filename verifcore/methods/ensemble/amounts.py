"""What CRPS, the spread and the ranks need of each point."""

from typing import NamedTuple

import numpy as np

from verifcore.base.compiled import THREADS, frozen, in_threads, kernel
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.methods.events import TIE_TOLERANCE

_BLOCK = 256
"""Points whose members all fit in the processor's cache."""


class PointErrors(NamedTuple):
    """Arrays by point."""

    error: np.ndarray
    """The mean of |xᵢ − observed|."""
    distance: np.ndarray
    """The sum of |xᵢ − xⱼ| over i < j."""
    deviation: np.ndarray
    """The sum of (xᵢ − mean)²."""
    error_of_mean: np.ndarray
    below: np.ndarray
    """The members that are drier than the observation."""
    tied: np.ndarray


def point_errors(members: np.ndarray, observed: np.ndarray, scored: np.ndarray) -> PointErrors:
    """For the `scored` points. `members` has the member as its first axis."""
    flat, seen = frozen(members).reshape(len(members), -1), frozen(observed[scored].astype(float))
    places = frozen(np.flatnonzero(scored))
    sums, counts = np.zeros((4, places.size)), np.zeros((2, places.size), np.int32)
    edges = np.linspace(0, places.size, THREADS + 1).astype(int)
    in_threads(lambda n: _compare(flat, places, seen, edges[n], edges[n + 1], sums, counts), range(THREADS))
    return PointErrors(*sums, *counts)


def shared_ranks(errors: PointErrors, members: int, groups: np.ndarray | int, count: int) -> np.ndarray:
    """By (group, rank). A point with t members tied gives 1/(t + 1) to each rank that it could take."""
    size = members + 1
    cells = (np.asarray(groups) * size + errors.tied) * size + errors.below
    points = np.bincount(cells, minlength=count * size**2).reshape(count, size, size)
    ranks = np.zeros((count, size))
    for tied in range(size):
        reached = points[:, tied].cumsum(axis=1)
        reached[:, tied + 1 :] -= reached[:, : size - tied - 1].copy()
        ranks += reached / (tied + 1)
    return ranks


@kernel
def _compare(
    members: np.ndarray,
    places: np.ndarray,
    observed: np.ndarray,
    first: int,
    last: int,
    sums: np.ndarray,
    counts: np.ndarray,
) -> None:
    """Every pair of members is compared: along many points at once, that is faster than sorting each point."""
    prefer_wide_vectors()
    size = len(members)
    errors = np.empty((size, _BLOCK))
    for start in range(first, last, _BLOCK):
        stop = min(start + _BLOCK, last)
        here, seen = places[start:stop], observed[start:stop]
        error, distance = sums[0, start:stop], sums[1, start:stop]
        deviation, mean = sums[2, start:stop], sums[3, start:stop]
        below, tied = counts[0, start:stop], counts[1, start:stop]
        for i in range(size):
            member, own = members[i], errors[i]
            for p in range(len(seen)):
                own[p] = member[np.uint64(here[p])] - seen[p]
            for p in range(len(seen)):
                slack = TIE_TOLERANCE * abs(seen[p])
                below[p] += own[p] < -slack
                tied[p] += abs(own[p]) <= slack
            for p in range(len(seen)):
                error[p] += abs(own[p])
                mean[p] += own[p]
            for j in range(i):
                other = errors[j]
                for p in range(len(seen)):
                    distance[p] += abs(own[p] - other[p])
        for p in range(len(seen)):
            error[p] /= size
            mean[p] /= size
        for i in range(size):
            own = errors[i]
            for p in range(len(seen)):
                deviation[p] += (own[p] - mean[p]) ** 2

"""How many members have the event at each point, and the sums of probabilistic FSS that follow from that."""

import numpy as np

from verifcore.base.compiled import frozen, in_threads, kernel
from verifcore.base.wide_vectors import prefer_wide_vectors
from verifcore.methods.events import BLOCK, MISSING, EventLevels, levels, ranks
from verifcore.methods.fss import EDGE_RULES
from verifcore.methods.fss.fraction_field import fraction_field
from verifcore.methods.fss.window_kernel import LARGEST_COUNT, narrow_window_sums
from verifcore.methods.fss.window_sums import laid_flat


def count_members(members: np.ndarray, thresholds: np.ndarray, event: str = ">=") -> np.ndarray:
    """By (threshold, point…): the members that reach it, or MISSING where any member is missing."""
    reached = np.array(in_threads(lambda member: levels(member, thresholds, event), members))
    counts = np.empty((thresholds.size, members[0].size), np.int16)
    _count(frozen(reached).reshape(len(members), -1), ranks(thresholds), counts)
    return counts.reshape(thresholds.size, *members.shape[1:])


@kernel
def _count(reached: np.ndarray, exceeded: np.ndarray, counts: np.ndarray) -> None:
    prefer_wide_vectors()
    for start in range(0, reached.shape[1], BLOCK):
        for t in range(len(exceeded)):
            tally, level = counts[t, start : start + BLOCK], exceeded[t]
            tally[:] = 0
            for m in range(len(reached)):
                block = reached[m, start : start + BLOCK]
                for p in range(len(block)):
                    tally[p] += block[p] > level
        for m in range(len(reached)):
            block = reached[m, start : start + BLOCK]
            gaps = False
            for p in range(len(block)):
                gaps |= block[p] == MISSING
            if gaps:
                for t in range(len(exceeded)):
                    tally = counts[t, start : start + BLOCK]
                    for p in range(len(block)):
                        tally[p] = MISSING if block[p] == MISSING else tally[p]


def paired_counts(counts: np.ndarray, members: int, matched: EventLevels, level: int) -> EventLevels:
    """One threshold's counts, beside observations that count as all the members or as none."""
    hidden = -(matched.observed < 0).view(np.int8)
    observed = (matched.observed > level) * np.int16(members)
    return EventLevels(counts | hidden, observed | hidden, matched.wraps)


def fractions_of(paired: EventLevels, members: int, window: int, edge: str) -> tuple[np.ndarray, np.ndarray]:
    """The members' average fraction, and the observed one. NaN where a cell is not scored."""
    forecast, observed = (
        fraction_field(each, window, edge, paired.wraps) / members
        for each in (paired.forecast, paired.observed)
    )
    return forecast, observed


def probabilistic_sums(
    counts: np.ndarray, members: int, matched: EventLevels, windows: np.ndarray, edge: str
) -> np.ndarray:
    """Σ(Pf − Po)² and ΣPf² + ΣPo², by (ascending threshold, window).

    The average of the members' fractions is the fraction of their count, so the windows pass only once.
    """
    rows, columns = matched.observed.shape
    fits = np.minimum(windows, rows) * np.minimum(windows, columns) * members <= LARGEST_COUNT
    quick = fits & ((windows <= columns) | (not matched.wraps))

    def of_threshold(level: int) -> np.ndarray:
        paired, sums = paired_counts(counts[level], members, matched, level), np.empty((2, windows.size))
        if quick.any():
            forecast, observed, centres = map(frozen, laid_flat(paired, windows[quick].max() // 2))
            found = narrow_window_sums(
                forecast,
                observed,
                centres,
                np.zeros(1, np.int8),
                windows[quick],
                EDGE_RULES.index(edge),
                np.uint64,
            )
            sums[:, quick] = found[:2, 0] / members**2
        for w in np.flatnonzero(~quick):
            forecast, observed = fractions_of(paired, members, windows[w], edge)
            sums[:, w] = np.nansum((forecast - observed) ** 2), np.nansum(forecast * observed)
        return np.array([sums[0], sums[0] + 2 * sums[1]])

    return np.stack(in_threads(of_threshold, range(len(counts))), axis=1)

"""verifcore against pysteps at 1000×1000, on new fields in every round."""

from statistics import median
from time import perf_counter

from pysteps.verification import spatialscores

import verifcore
from benchmarks.fields import rain_pair

THRESHOLDS = [0.1, 0.5, 1, 2, 5, 10, 20, 30, 50, 100]
WINDOWS = [1, 3, 5, 9, 15, 25, 41, 65, 101, 201]


def speed_up(seed: int) -> float:
    forecast, observed = rain_pair(1000, seed)
    start = perf_counter()
    verifcore.fss(forecast, observed, THRESHOLDS, WINDOWS)
    between = perf_counter()
    for threshold in THRESHOLDS:
        for window in WINDOWS:
            spatialscores.fss(forecast, observed, threshold, window)
    return (perf_counter() - between) / (between - start)


if __name__ == "__main__":
    verifcore.fss(*rain_pair(1000, 0), THRESHOLDS, WINDOWS)  # Compiling is not timed.
    ratios = [speed_up(seed) for seed in range(1, 6)]
    print(f"FSS: {median(ratios):.0f}× pysteps (from {min(ratios):.0f} to {max(ratios):.0f})")

"""The outcome of every point of a map at every threshold.

A point's *kind* says how many thresholds the forecast and the observation reach there. That settles its outcome at
each of them, so one picture of kinds serves all, with a palette for each.
"""

from collections.abc import Sequence

import numpy as np

from verifcore.figures.colours import FORECAST_OUTSIDE, IN_A_HEAVIER_CLASS, MISSING, OUTCOMES
from verifcore.figures.frame import Frame
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.stations import Stations
from verifcore.methods.counting import Counting, highest_nearby
from verifcore.methods.events import levels

PALETTE = (
    MISSING,
    *(colour for _name, colour in (*OUTCOMES.values(), IN_A_HEAVIER_CLASS)),
    "#ffffff",
    FORECAST_OUTSIDE,
)
ERRORS = (2, 3)
"""The codes of false alarms and misses, whose gauges are drawn on top."""
_OUTSIDE = len(PALETTE) - 2
PER_PICTURE = 13
"""With classes, these many thresholds tell 15 levels apart. That makes 241 kinds, and a palette holds 256."""


class Outcomes:
    """Both lists of thresholds are in rising order. The forecast's differ only with percentiles of its own."""

    def __init__(
        self,
        frame: Frame,
        model: str,
        thresholds: Sequence[float],
        forecast_thresholds: Sequence[float],
        event: str,
        counting: Counting,
    ) -> None:
        pair, native = frame.pair, frame.pair.native[model]
        self._counting, self._width = counting, min(len(thresholds), PER_PICTURE) + 2
        self.stations = pair.geometry.select(frame.domain) if isinstance(pair.geometry, Stations) else None

        def shown(values: np.ndarray) -> np.ndarray:
            if isinstance(pair.geometry, Stations):
                return values[frame.domain]
            return frame.take(values, pair.geometry)

        amounts, forecast_amounts = np.array(thresholds), np.array(forecast_thresholds)
        forecast = levels(shown(pair.forecasts[model]), forecast_amounts, event)
        if radius := counting.obs_radius_km:
            reached = np.where(frame.domain & pair.present, levels(pair.observed, amounts, event), -1)
            nearby = highest_nearby(reached, pair.geometry.lon, pair.geometry.lat, radius)
            observed = np.nan_to_num(shown(nearby)).astype(np.int8)
        else:
            observed = levels(shown(pair.observed), amounts, event)
        missing = shown(pair.present) != 1
        outside = ~frame.inside if self.stations is None else np.zeros(missing.shape, bool)
        beyond = np.zeros((), np.int8)
        if frame.whole and self.stations is None and isinstance(native.geometry, Grid | Mesh):
            beyond = levels(frame.take(native.values, native.geometry), forecast_amounts, event)

        def kinds(first: int) -> np.ndarray:
            def above_first(reached: np.ndarray) -> np.ndarray:
                return np.clip(reached - np.int8(first), 0, self._width - 1).astype(np.uint8)

            found = above_first(forecast) * np.uint8(self._width) + above_first(observed)
            found[missing] = self._width**2
            np.copyto(found, above_first(beyond) + np.uint8(self._width**2 + 1), where=outside)
            return found

        self.kinds = [kinds(first) for first in range(0, len(thresholds), PER_PICTURE)]
        """By pixel or by station, for each run of PER_PICTURE thresholds."""

    def kinds_at(self, k: int) -> np.ndarray:
        return self.kinds[k // PER_PICTURE]

    def codes_of_kinds(self, k: int) -> np.ndarray:
        """For each kind, its index in PALETTE at the threshold with index `k`."""
        k, reached = k % PER_PICTURE, np.arange(self._width)
        scored = self._counting.outcomes(np.repeat(reached, self._width), np.tile(reached, self._width), k)
        outside = _OUTSIDE + self._counting.has_event(reached, k)
        return np.concatenate([scored + 1, [0], outside]).astype(np.int8)

    def drawing_order(self, k: int) -> np.ndarray:
        """Of the stations."""
        return np.argsort(np.isin(self.codes_of_kinds(k), ERRORS)[self.kinds_at(k)], kind="stable")

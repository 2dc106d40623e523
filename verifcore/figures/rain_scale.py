"""Which colours of rain suit a period and its amounts."""

from collections.abc import Iterable

import numpy as np

from verifcore.figures.colours import RAIN_SCALES, Scale
from verifcore.figures.frame import Frame

_BY_LONGEST_HOURS = {
    0.5: ("minutes", "hourly", "cwa", "typhoon"),
    6: ("hourly", "cwa", "typhoon"),
    np.inf: ("light", "cwa", "typhoon"),
}
"""The scales that a period may get, from the shortest up."""
_BEYOND_THE_TOP = 4 / 3
"""The top colour is open-ended, so a scale serves a little beyond it."""
_FEWEST_COLOURS = 4
_WET = 0.1
_MOST_POINTS = 50_000
_FEWEST_TO_DOUBT = 10
"""Among fewer points, none can be told to be an outlier."""


def rain_scale(frame: Frame, chosen: str | None = None, before: Scale | None = None) -> Scale:
    """The `chosen` scale, or else one for the observations and all forecasts of the frame's pair, in its domain."""
    if chosen in RAIN_SCALES:
        return RAIN_SCALES[chosen]

    def choose() -> Scale:
        inside = np.flatnonzero(frame.domain)
        points = inside[:: 1 + inside.size // _MOST_POINTS]
        observed, *forecasts = (
            each.take(points) for each in (frame.pair.observed, *frame.pair.forecasts.values())
        )
        return suitable_scale(frame.period.hours, observed, forecasts, before)

    return frame.drawings.get(("scale", before), choose)


def suitable_scale(
    hours: float | None,
    observed: np.ndarray,
    forecasts: Iterable[np.ndarray] = (),
    before: Scale | None = None,
) -> Scale:
    """The shortest scale for such a period that holds the heavy rain. One wild forecast among several has no say.

    The scale shown `before` stays for as long as it shows the rain, so that colours keep their meaning from
    one period to the next.
    """
    names = next(names for longest, names in _BY_LONGEST_HOURS.items() if (hours or np.inf) <= longest)
    forecast = sorted(map(_heavy_rain, forecasts)) or [0.0]
    heavy = max(_heavy_rain(observed), forecast[(len(forecast) - 1) // 2])
    scales = [RAIN_SCALES[name] for name in names]
    holding = [scale for scale in scales if heavy <= scale.steps[-1] * _BEYOND_THE_TOP] or scales[-1:]
    if before in holding and (not heavy or heavy >= before.steps[_FEWEST_COLOURS - 1]):
        return before
    return holding[0]


def _heavy_rain(values: np.ndarray) -> float:
    """The largest amount but for the wettest point, and for the wettest half per cent of those with rain."""
    wet = np.sort(values[values >= _WET])
    doubted = 1 + wet.size // 200 if np.isfinite(values).sum() >= _FEWEST_TO_DOUBT else 0
    return float(wet[-1 - doubted]) if wet.size > doubted else 0.0

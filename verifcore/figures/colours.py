"""Colours for the screen and for print: mid-tones that read on light and dark pages alike."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from verifcore.i18n import Message
from verifcore.methods.events import levels

SCORE_COLOURS = {
    "ts": "#2f7ed8",
    "ets": "#e0612b",
    "ets_c": "#12a37f",
    "ets_climatology": "#b8892b",
    "bias": "#9467bd",
    "d": "#b5569f",
    "observed_rate": "#7d8da1",
    "pod": "#c9a227",
    "hss": "#b5569f",
    "pss": "#8c6d4f",
}
SERIES_COLOURS = (
    "#2f7ed8",
    "#e0612b",
    "#12a37f",
    "#b5569f",
    "#c9a227",
    "#4fb3d9",
    "#8c6d4f",
    "#7d8da1",
    "#d64560",
)
MUTED = "#7d8da1"
GRID = "rgba(128,138,152,0.18)"
DRY = "#fbfbf8"
MISSING = "#a9adb3"
COAST = "#1d232b"
OUTLINE = "#000000"
HALO = "#ffffff"
"""Beneath coasts and outlines, which would be lost in the dark colours of heavy rain."""
RING = "#c2189b"
OUTCOMES = {
    "correct_negatives": (Message("Correct negative"), "#eceee9"),
    "false_alarms": (Message("False alarm"), "#f2a93b"),
    "misses": (Message("Miss"), "#4a5fd0"),
    "hits": (Message("Hit"), "#1c9a78"),
}
"""In the order of their codes: 1 for a forecast event plus 2 for an observed one."""
FORECAST_OUTSIDE = "#d5e6f2"
IN_A_HEAVIER_CLASS = (Message("In a heavier class"), "#d9c7e3")


@dataclass(frozen=True)
class Scale:
    """Each colour holds from its step up to the next; `below` is for what does not reach the first."""

    title: Message
    steps: tuple[float, ...]
    colours: tuple[str, ...]
    unit: str = "mm"
    below: str = DRY

    @property
    def palette(self) -> tuple[str, ...]:
        return (self.below, *self.colours)

    @property
    def caption(self) -> str:
        return self.unit or str(self.title)

    def codes(self, values: ArrayLike) -> np.ndarray:
        """Indices into the palette, and -1 for NaN."""
        return levels(np.asarray(values), np.array(self.steps, float))

    def colours_of(self, values: ArrayLike) -> list[str]:
        return np.array([*self.palette, MISSING])[self.codes(values)].tolist()


def _colours(codes: str) -> tuple[str, ...]:
    return tuple(f"#{code}" for code in codes.split())


_CWA = _colours(
    "9BFFFF 00CFFF 0198FF 0165FF 309901 32FF00 F8FF00 FFCB00 FF9A00 FA0300 CC0003 A00000 98009A C304CC F805F3 FECBFF"
)
RAIN_SCALES = {
    "minutes": Scale(
        Message("Minutes, 20 mm"), (0.05, 0.1, 0.2, 0.4, 0.6, 1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20), _CWA
    ),
    "hourly": Scale(
        Message("Hours, 100 mm"), (0.1, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 25, 30, 40, 50, 70, 100), _CWA
    ),
    # It ends in CWA's colour for that amount, so that a light day does not look like a heavy one.
    "light": Scale(
        Message("Light day, 40 mm"),
        (0.1, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 40),
        _colours("c4ecf7 93d8f2 5fb9ea 3492dc 1f68c4 1a479c 17806f 2fa84f 7fd045 c4e63c f8f52e ffcb00"),
    ),
    "cwa": Scale(
        Message("CWA, 300 mm"), (1, 2, 6, 10, 15, 20, 30, 40, 50, 70, 90, 110, 130, 150, 200, 300), _CWA
    ),
    "typhoon": Scale(
        Message("Typhoon, 1500 mm"),
        (1, 10, 25, 50, 75, 100, 150, 200, 250, 350, 500, 650, 800, 1000, 1200, 1500),
        _CWA,
    ),
    "safe": Scale(
        Message("Colour-blind safe"),
        (0.1, 1, 2.5, 5, 10, 25, 50, 100, 200, 350, 500, 1000),
        _colours("f7f4b8 e3ef9a bce395 8bd3a0 5abfae 35a5bb 2886b9 2c66ac 36479a 382b7e 2c1458 12062b"),
    ),
}
FRACTION_SCALE = Scale(
    Message("Fraction"),
    (0.001, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9),
    _colours("e4eef8 cbdff1 aacbe8 85b4dc 629bd0 4581c0 3067ab 224f90 173a70 0e264d"),
    unit="",
)


def series_colour(number: int) -> str:
    return SERIES_COLOURS[number % len(SERIES_COLOURS)]


def ordered_colours(count: int) -> list[str]:
    """From light blue to orange, for curves that have an order, such as thresholds."""
    return _blended("58b7d8 2f7ed8 8a5cc2 d64560 e89a2c", count)


def diverging_scale(title: Message, steps: tuple[float, ...], unit: str = "mm") -> Scale:
    """From brown (too dry) to blue (too wet). With an even number of steps, the middle class is neutral."""
    below, *colours = _blended("7a4409 d3a457 f6f5f0 62aecb 17437f", len(steps) + 1)
    return Scale(title, steps, tuple(colours), unit, below)


def _blended(codes: str, count: int) -> list[str]:
    stops = np.array([list(bytes.fromhex(code)) for code in codes.split()])
    places = np.linspace(0, len(stops) - 1, count)
    channels = [np.interp(places, range(len(stops)), channel).round().astype(np.uint8) for channel in stops.T]
    return [f"#{colour.tobytes().hex()}" for colour in np.column_stack(channels)]

"""A chart as plain data. `figures/screen.py` draws it with Plotly, and `paper/charts.py` with Matplotlib.

Text is plain text, which each renderer escapes. Sizes are in pixels, and print scales them.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from verifcore.figures.colours import MUTED, Scale

Dash = Literal["solid", "dash", "dot", "dashdot"]
MARKERS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "pentagon", "cross", "hexagon")
"""To tell series apart without colour. There are also "star" and "x"."""
STAR_GROWTH = 8


@dataclass(frozen=True, eq=False)
class Series:
    """A line, markers, or both. NaN leaves a gap."""

    x: ArrayLike
    y: ArrayLike
    colour: str | Sequence[str]
    """Markers without a line may have one each, such as `Scale.colours_of` gives."""
    name: str = ""
    """Marks of one name share an entry in the legend, and a click on it hides them all."""
    _: KW_ONLY
    legend: bool = True
    width: float = 2.5
    """Of the line; 0 for markers alone."""
    dash: Dash = "solid"
    marker: str = ""
    size: float = 8
    hollow: ArrayLike = False
    """For all markers, or for each."""
    starred: ArrayLike = False
    """Likewise: whether a larger star takes the marker's place."""
    edge: str = ""
    opacity: float = 1
    interval: tuple[np.ndarray, np.ndarray] | None = None
    """The low and high ends of error bars."""
    hover: str = "{name} {y:.3f}{note}"
    """May also hold {x}. Users' text belongs in `name` and `notes`. Empty for no hovering."""
    notes: Sequence[str] = ()
    picks: Sequence[object] = ()
    """What a click on each point gives the page."""


@dataclass(frozen=True, eq=False)
class Bars:
    """Several in one plot stand side by side."""

    x: ArrayLike
    y: ArrayLike
    colour: str | Sequence[str]
    name: str = ""
    _: KW_ONLY
    legend: bool = True
    hover: str = "{name} {y:.3f}{note}"
    notes: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Area:
    """Filled polygons, parted by NaN: a `band`, or the petals of a rose."""

    x: ArrayLike
    y: ArrayLike
    colour: str
    name: str = ""
    _: KW_ONLY
    legend: bool = True
    opacity: float = 0.14


@dataclass(frozen=True, eq=False)
class Cells:
    """Rectangles between the edges `x` and `y`, coloured by `values[row, column]`. NaN stays empty."""

    x: ArrayLike
    y: ArrayLike
    values: np.ndarray
    scale: Scale


@dataclass(frozen=True)
class Guide:
    """A thin line right across the plot: level at `at`, or upright there."""

    at: float
    colour: str = MUTED
    name: str = ""
    _: KW_ONLY
    dash: Dash = "solid"
    upright: bool = False


@dataclass(frozen=True)
class Text:
    x: float
    y: float
    text: str
    colour: str = MUTED
    _: KW_ONLY
    side: tuple[int, int] = (0, 0)
    """Where it stands from its point: (1, 0) is to the right, (-1, 1) above to the left."""
    gap: float = 0
    size: float = 11


Mark = Series | Bars | Area | Cells | Guide | Text


@dataclass(frozen=True)
class Axis:
    title: str = ""
    range: tuple[float, float] | None = None
    """In the data's units, on a logarithmic axis too."""
    _: KW_ONLY
    kind: Literal["linear", "log", "date"] = "linear"
    """Dates are NumPy's datetime64."""
    ticks: Mapping[float, str] | None = None
    step: float | None = None
    percent: bool = False
    """Shows 0.5 as 50%."""
    from_zero: bool = False
    short: bool = False
    """Whether it is an axis of scores that stops short of 1. The page offers to show the rest."""
    grid: bool = True
    visible: bool = True


@dataclass(frozen=True, eq=False)
class Plot:
    """Marks on one pair of axes, drawn in their order."""

    marks: Sequence[Mark]
    x: Axis
    y: Axis
    title: str = ""
    _: KW_ONLY
    share: float = 1
    """Its height, relative to the other plots in its column."""
    equal: bool = False
    """Whether a unit is as long on both axes."""
    key: Scale | None = None
    """A colour bar."""
    chosen: int | None = None
    """The category that the page's controls stand at. Print does not show it."""


@dataclass(frozen=True, eq=False)
class Chart:
    """Columns of plots. Equal axes, of plots above each other or side by side, are labelled once."""

    columns: Sequence[Sequence[Plot]]
    height: int = 340
    """In print, 100 pixels are an inch."""
    _: KW_ONLY
    widths: Sequence[float] = ()
    """Of the columns, relative to each other."""
    hover: Literal["x", "closest"] = "x"
    """Whether hovering tells of all series at one x, or of the nearest point."""
    legend: Literal["top", "right"] = "top"
    period: object = None
    """What the chart is of, if not the whole period of the result."""

    def placed(self) -> Iterator[tuple[int, int, Plot]]:
        """Each plot with its row and column, in the order of reading."""
        for row in range(max(map(len, self.columns))):
            yield from ((row, n, plots[row]) for n, plots in enumerate(self.columns) if row < len(plots))

    def shares_x(self, row: int, column: int) -> bool:
        """Whether the plot below has the same x axis."""
        plots = self.columns[column]
        return row + 1 < len(plots) and plots[row + 1].x == plots[row].x

    def shares_y(self, row: int, column: int) -> bool:
        """Whether the plot to the left has the same y axis, with a fixed range."""
        left, plots = self.columns[column - 1], self.columns[column]
        return bool(column and len(left) == len(plots) and plots[row].y.range and left[row].y == plots[row].y)


def categories(title: str, names: Sequence[str]) -> Axis:
    """Evenly spaced, at 0, 1, 2 …"""
    return Axis(title, (-0.5, len(names) - 0.5), ticks=dict(enumerate(names)), grid=False)


def band(
    x: ArrayLike, low: np.ndarray, high: np.ndarray, colour: str, name: str = "", *, legend: bool = True
) -> Area:
    """The area between two curves, broken where either is undefined. `x` holds numbers."""
    along, defined = np.asarray(x, float), np.flatnonzero(np.isfinite(low + high))
    runs = np.split(defined, np.flatnonzero(np.diff(defined) > 1) + 1)
    xs = [part for run in runs for part in (along[run], along[run[::-1]], [np.nan])]
    ys = [part for run in runs for part in (low[run], high[run[::-1]], [np.nan])]
    return Area(np.concatenate(xs), np.concatenate(ys), colour, name, legend=legend)

"""Maps side by side on the page, as high as their share of its width allows."""

import math
from dataclasses import dataclass

from dashboard.charts import MAP_TOOLS, chart
from verifcore.figures.frame import Frame, Line
from verifcore.figures.maps import fitting_height, maps_figure
from verifcore.figures.panels import Panel
from verifcore.figures.style import Figure
from verifcore.i18n import _

_PAGE_WIDTH = 1050
"""On a laptop. size.js lets the maps grow with a larger screen."""
_TALL = 0.85


@dataclass(frozen=True)
class MapRow:
    frame: Frame
    synthetic: bool
    period: object = ""
    """What the maps are of, if the page's title may name other periods."""

    def figure(self, panels: list[Panel], share: float, most: int, *, ring: Line | None = None) -> Figure:
        """`share` is of the page's width, and `most` is the greatest height."""
        height = fitting_height(self.frame, len(panels), round(_PAGE_WIDTH * share), most)
        mark = _("synthetic") if self.synthetic else ""
        return maps_figure(self.frame, panels, height=height, mark=mark, period=self.period, ring=ring)

    def draw(self, panels: list[Panel], key: str, share: float, most: int) -> None:
        chart(self.figure(panels, share, most), key, tools=MAP_TOOLS)


def is_tall(frame: Frame) -> bool:
    """Such maps leave room for charts beside them."""
    return frame.aspect < _TALL


def evenly_abreast(count: int, most: int) -> int:
    """How many of `count` maps go into each of the fewest rows that hold `most`."""
    return math.ceil(count / math.ceil(count / most))

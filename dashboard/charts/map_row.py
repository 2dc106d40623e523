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
    most_abreast: int | None = None
    """More maps than this are shared evenly among several rows."""

    def figure(self, panels: list[Panel], share: float, most: int, *, ring: Line | None = None) -> Figure:
        """`share` is of the page's width, and `most` is the greatest height."""
        abreast = math.ceil(len(panels) / math.ceil(len(panels) / (self.most_abreast or len(panels))))
        height = fitting_height(self.frame, abreast, round(_PAGE_WIDTH * share), most)
        mark = _("synthetic") if self.synthetic else ""
        return maps_figure(
            self.frame, panels, height=height, abreast=abreast, mark=mark, period=self.period, ring=ring
        )

    def draw(self, panels: list[Panel], key: str, share: float, most: int) -> None:
        chart(self.figure(panels, share, most), key, tools=MAP_TOOLS)


def is_tall(frame: Frame) -> bool:
    """Such maps leave room for charts beside them."""
    return frame.aspect < _TALL

"""Plotly figures on the page.

st.plotly_chart builds a changed chart anew, in sight or not, which takes most of a click's time and loses
the zoom. This component updates the chart in place.
"""

import zlib
from typing import Any

import numpy as np
import orjson

from dashboard import turns, ui
from verifcore.figures.chart import Chart
from verifcore.figures.screen import on_screen
from verifcore.figures.style import Figure, Part
from verifcore.i18n import _

MAP_TOOLS = ("zoom2d", "pan2d", "resetScale2d")
DRAWING_TOOLS = ("lasso2d", "select2d")
_SCRIPTS = ("size.js", "full_screen.js", "whole_axis.js", "unpack.js", "pictures.js", "host.js")


def chart(
    figure: Chart | Figure, key: str, *, tools: tuple[str, ...] = (), picking: bool = False
) -> dict[str, Any] | None:
    """With `picking`, returns once a drawn shape's `x` and `y`, or as `point` a clicked point's custom data."""
    if isinstance(figure, Chart):
        figure = on_screen(figure)
    # Plotly's own toolbar has a button that sends the chart to a cloud service.
    config = {"displayModeBar": "hover" if tools else False, "modeBarButtons": [tools] if tools else []}
    config |= {"displaylogo": False, "showTips": False, "doubleClick": "reset"}
    head = {"height": figure["layout"]["height"], "picking": picking, "words": _words()}
    data = _packed(head, figure | {"config": config})
    host = ui.component("chart", __name__, *_SCRIPTS, isolate_styles=False)
    with turns.sent_at_once():
        return host(key=key, data=data, height="content", on_picked_change=lambda: None).picked


def _words() -> dict[str, str]:
    return {
        "fullScreen": _("Full screen"),
        "close": _("Close (Esc)"),
        "zoom": _("Drag or scroll to zoom, and double-click to zoom out."),
        "wholeAxis": _("Show the axis up to 1"),
    }


def _packed(head: Part, figure: Figure) -> bytes:
    """Two lines of JSON, and then the bytes of the single-precision arrays, each once. unpack.js reads it."""
    numbers, places = bytearray(), {}

    def written(value: Any) -> Any:
        if not isinstance(value, np.ndarray) or value.dtype != np.float32:
            return value.tolist() if isinstance(value, np.ndarray | np.generic) else str(value)
        if id(value) not in places:
            start = len(numbers)
            numbers.extend(content := value.astype("<f4", copy=False).tobytes())
            # With a checksum, the text alone tells whether a figure has changed.
            about = {"shape": ",".join(map(str, value.shape)), "checksum": zlib.crc32(content)}
            places[id(value)] = about | {"bytes": (start, len(numbers))}
        return places[id(value)]

    return b"\n".join([orjson.dumps(head), orjson.dumps(figure, written), numbers])

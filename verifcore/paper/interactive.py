"""A named figure for Plotly, with the keys and the footer that the page would put beside it."""

import math

from verifcore.errors import InputError
from verifcore.figures.chart import Chart, Series
from verifcore.figures.colours import COAST, MISSING
from verifcore.figures.maps import fitting_height, maps_figure
from verifcore.figures.panels import Maps
from verifcore.figures.screen import colour_bar, on_screen, series_trace
from verifcore.figures.style import Figure, label
from verifcore.i18n import _
from verifcore.paper.footer import footer_lines
from verifcore.paper.gallery import FIGURES
from verifcore.paper.subject import Subject

_WIDTH = 900
_LINE = 15
"""Pixels for each line of the footer."""


def interactive(name: str, subject: Subject) -> Figure:
    described, subject = FIGURES[name].describe(subject), FIGURES[name].about(subject)
    if isinstance(described, Chart):
        figure = on_screen(described)
        square = len(described.columns) == 1 and described.columns[0][0].equal
        width = described.height + 40 if square else _WIDTH
    else:
        figure, width = _maps(described), _WIDTH
    lines = list(
        map(
            label,
            footer_lines(subject, (width - 70) // 6, *FIGURES[name].footer(subject), period=described.period),
        )
    )
    if subject.result.attrs["synthetic"]:
        lines.insert(0, f"<b>{_('Synthetic data')}</b>")
    layout, room = figure["layout"], _LINE * len(lines) + 26
    place = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    text = {"text": "<br>".join(lines), "align": "left", "font": {"size": 11, "color": "#555d68"}}
    layout.pop("meta", None)  # It serves only the page's scripts, and holds names unescaped.
    layout["annotations"].append(place | text | {"yshift": -layout["margin"]["b"] - 18, "showarrow": False})
    layout["margin"] = layout["margin"] | {"b": layout["margin"]["b"] + room}
    layout |= {"width": width, "height": layout["height"] + room, "template": "none", "dragmode": "zoom"}
    layout |= {"paper_bgcolor": "white", "plot_bgcolor": "white"}
    return figure


def _maps(maps: Maps) -> Figure:
    frames, panels = zip(*maps.panels, strict=True)
    frame = frames[0]
    if not all(other.grid.same_as(frame.grid) and other.x_range == frame.x_range for other in frames):
        raise InputError(
            "Plotly draws maps of one area, and these models' areas differ. Choose one with model=."
        )
    figure = maps_figure(
        frame, list(panels), height=fitting_height(frame, len(panels), _WIDTH - 90, 520) + 30
    )
    layout = figure["layout"]
    listed = {""}
    for trace in figure["data"]:
        trace["showlegend"] = trace.get("showlegend", False) and trace["name"] not in listed
        listed.add(trace.get("name", ""))
    for text, colour in (*maps.keys, (_("Missing"), MISSING)):
        key = Series(
            [math.nan],
            [math.nan],
            colour or "white",
            text,
            width=0,
            marker="square",
            size=12,
            edge=colour and COAST,
        )
        figure["data"].append(series_trace(key))
    count = len(maps.scales)
    for number, scale in enumerate(maps.scales):
        bar = colour_bar(scale, len=1 / count, y=1 - number / count, yanchor="top", tickfont={"size": 10})
        figure["data"].append(bar | {"showlegend": False})
    layout["legend"] |= {"y": 1 + 30 / layout["height"], "itemclick": False, "itemdoubleclick": False}
    layout |= {"showlegend": True, "margin": layout["margin"] | {"t": 56}}
    return figure

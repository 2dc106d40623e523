"""Draws a `Chart` with Plotly."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from verifcore.figures.chart import STAR_GROWTH, Area, Axis, Bars, Cells, Chart, Guide, Plot, Series, Text
from verifcore.figures.colours import MUTED, Scale
from verifcore.figures.style import Figure, Part, axis, figure, label, tinted

_DATES = {
    "hoverformat": "%Y-%m-%d %H:%M",
    # Numbers only, since Plotly knows the months in English alone.
    "tickformatstops": [
        {"dtickrange": [None, 86_399_999], "value": "%H:%M<br>%Y-%m-%d"},
        {"dtickrange": [86_400_000, None], "value": "%m-%d<br>%Y"},
    ],
}


def on_screen(chart: Chart) -> Figure:
    traces: list[Part] = []
    layout: Part = {"shapes": [], "annotations": [], "height": chart.height, "showlegend": True}
    layout["hovermode"] = "x unified" if chart.hover == "x" else "closest"
    placed, listed = list(chart.placed()), set()
    numbers = {(row, column): str(n + 1) if n else "" for n, (row, column, _plot) in enumerate(placed)}
    across = _spans(chart.widths or [1] * len(chart.columns), 0.04 if _shares_y(chart) else 0.09)
    for row, column, plot in placed:
        lowest = next(n for n in range(row, len(placed)) if not chart.shares_x(n, column))
        x, y = numbers[lowest, column], numbers[row, column]
        layout[f"xaxis{x}"] = _axis(plot.x) | {"domain": across[column], "anchor": f"y{x}"}
        layout[f"yaxis{y}"] = _axis(plot.y) | {"domain": _rows(chart, column)[row], "anchor": f"x{x}"}
        if chart.shares_y(row, column):
            layout[f"yaxis{y}"] |= {"showticklabels": False, "title": {"text": ""}}
        if plot.equal:
            frame = {"constrain": "domain", "showline": True, "mirror": True, "linecolor": tinted(MUTED, 0.7)}
            layout[f"xaxis{x}"] |= frame
            layout[f"yaxis{y}"] |= frame | {"scaleanchor": f"x{x}"}
        for trace in _draw(plot, f"x{x}", f"y{y}", layout):
            trace["showlegend"] = trace.get("showlegend", False) and trace["name"] not in listed
            listed |= {trace["name"]} if trace["showlegend"] else set()
            traces.append(trace | {"xaxis": f"x{x}", "yaxis": f"y{y}"})
    if chart.legend == "right":
        layout |= {"legend": {"font": {"size": 11}}, "margin": {"l": 48, "r": 4, "t": 10, "b": 44}}
    elif any(plots[0].title or plots[0].equal for plots in chart.columns):  # Both have text above them.
        above = {"orientation": "h", "x": 0, "y": 1 + 24 / chart.height, "yanchor": "bottom"}
        layout |= {"legend": above | {"font": {"size": 12}}, "margin": {"l": 48, "r": 36, "t": 30, "b": 44}}
    elif any(plot.x.percent for _row, _column, plot in placed):  # Room for half of “100%”.
        layout["margin"] = {"l": 48, "r": 24, "t": 30, "b": 44}
    if short := [f"yaxis{numbers[row, column]}" for row, column, plot in placed if plot.y.short]:
        layout["meta"] = {"short": short}
    drawn = figure(traces, **layout)
    drawn["layout"]["legend"]["traceorder"] = "normal"  # Or each name would be set apart as a group.
    return drawn


def colour_bar(scale: Scale, **place: object) -> Part:
    """A trace that shows nothing but the key to a scale."""
    ticks = {"tickvals": list(range(1, len(scale.steps) + 1)), "ticktext": [f"{s:g}" for s in scale.steps]}
    bar = ticks | {
        "title": {"text": label(scale.caption), "side": "right"},
        "thickness": 10,
        "outlinewidth": 0,
    }
    marker = {"color": [0], "cmin": 0, "cmax": len(scale.palette), "colorscale": stepped(scale.palette)}
    nothing = {"type": "scatter", "mode": "markers", "x": [None], "y": [None], "hoverinfo": "skip"}
    return nothing | {"marker": marker | {"colorbar": bar | place}}


def stepped(colours: Sequence[str]) -> list:
    """A Plotly colour scale that does not blend."""
    return [[(n + end) / len(colours), colour] for n, colour in enumerate(colours) for end in (0, 1)]


def _shares_y(chart: Chart) -> bool:
    return all(chart.shares_y(row, column) for row, column, _plot in chart.placed() if column)


def _spans(shares: Sequence[float], gap: float) -> list[list[float]]:
    unit, start, spans = (1 - gap * (len(shares) - 1)) / sum(shares), 0.0, []
    for share in shares:
        spans.append([start, min(start + share * unit, 1)])
        start += share * unit + gap
    return spans


def _rows(chart: Chart, column: int) -> list[list[float]]:
    plots = chart.columns[column]
    labelled = not all(chart.shares_x(row, column) for row in range(len(plots) - 1))
    pixels = 18 + 44 * labelled + 12 * any(plot.title for plot in plots[1:])
    return _spans([plot.share for plot in reversed(plots)], pixels / (chart.height - 74))[::-1]


def _axis(along: Axis) -> Part:
    drawn = axis(label(along.title), type=along.kind, showgrid=along.grid, visible=along.visible)
    if along.range:
        drawn["range"] = [_position(along, end) for end in along.range]
    if along.ticks is not None:
        drawn |= {"tickvals": list(along.ticks), "ticktext": list(map(_lines, along.ticks.values()))}
    if along.step:
        drawn["dtick"] = along.step
    if along.percent:
        drawn |= {"tickformat": ".2~%", "hoverformat": ".1%", "tickangle": 0}
    elif along.kind == "linear":
        drawn |= {"exponentformat": "none", "separatethousands": True}
    if along.from_zero:
        drawn["rangemode"] = "tozero"
    return drawn | (_DATES if along.kind == "date" else {})


def _position(along: Axis, value: float) -> float:
    """Ranges and annotations are in powers of ten on a logarithmic axis, unlike traces and shapes."""
    return math.log10(value) if along.kind == "log" else value


def _draw(plot: Plot, x: str, y: str, layout: Part) -> list[Part]:
    """Returns the traces, and adds the rest to `layout`."""
    traces, shapes, notes = [], layout["shapes"], layout["annotations"]
    whole = {"xref": f"{x} domain", "yref": f"{y} domain"}
    if plot.chosen is not None:
        column = {
            "name": "chosen",
            "type": "rect",
            "xref": x,
            "x0": plot.chosen - 0.4,
            "x1": plot.chosen + 0.4,
            "y0": 0,
            "y1": 1,
        }
        shade = {"fillcolor": tinted(MUTED, 0.16), "line": {"width": 0}, "layer": "below"}
        shapes.append(whole | column | shade)
    if plot.title:
        heading = {"text": f"<b>{label(plot.title)}</b>", "x": 0.5, "y": 1, "yanchor": "bottom"}
        notes.append(whole | heading | {"showarrow": False})
    for mark in plot.marks:
        match mark:
            case Series():
                traces.append(series_trace(mark))
            case Bars():
                traces.append(_named(mark) | _hover(mark) | {"type": "bar", "marker": {"color": mark.colour}})
            case Area():
                fill = {
                    "fill": "toself",
                    "fillcolor": tinted(mark.colour, mark.opacity),
                    "line": {"width": 0},
                }
                quiet = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "legendrank": 1001}
                traces.append(_named(mark) | fill | quiet)
            case Cells():
                traces.append(_cells(mark))
            case Guide():
                fixed, free, ref, along = ("x", "y", x, plot.x) if mark.upright else ("y", "x", y, plot.y)
                place = whole | {f"{fixed}ref": ref}
                ends = {f"{fixed}0": mark.at, f"{fixed}1": mark.at, f"{free}0": 0, f"{free}1": 1}
                line = {"color": mark.colour, "width": 1, "dash": mark.dash}
                shapes.append(place | ends | {"type": "line", "line": line})
                if mark.name:
                    corner = {fixed: _position(along, mark.at), free: 1, "xanchor": "right", "yanchor": "top"}
                    notes.append(place | corner | {"text": label(mark.name), "showarrow": False})
            case Text():
                at = {"x": _position(plot.x, mark.x), "y": _position(plot.y, mark.y), "xref": x, "yref": y}
                notes.append(annotation(mark) | at)
    return traces + ([colour_bar(plot.key)] if plot.key else [])


def _named(mark: Series | Bars | Area) -> Part:
    name = label(mark.name)
    entry = {"name": name, "legendgroup": name, "showlegend": bool(name) and mark.legend}
    return entry | {"x": _listed(mark.x), "y": _listed(mark.y)}


def _hover(mark: Series | Bars) -> Part:
    if not mark.hover:
        return {"hoverinfo": "skip"}
    template = mark.hover.replace("{x", "%{x").replace("{y", "%{y").replace("\n", "<br>")
    template = template.replace("{note}", "%{text}" if mark.notes else "").replace("{name}", label(mark.name))
    texts = {"text": list(map(_lines, mark.notes))} if mark.notes else {}
    hidden = {"textposition": "none"} if isinstance(mark, Bars) else {}
    return texts | hidden | {"hovertemplate": f"{template}<extra></extra>"}


def series_trace(series: Series) -> Part:
    modes = [mode for mode, drawn in (("lines", series.width), ("markers", series.marker)) if drawn]
    trace: Part = _named(series) | _hover(series) | {"type": "scatter", "mode": "+".join(modes)}
    trace["opacity"] = series.opacity
    if series.width:
        trace["line"] = {"color": series.colour, "width": series.width, "dash": series.dash}
    if series.marker:
        hollow = np.full(len(trace["x"]), series.hollow).tolist()
        starred = np.full(len(hollow), series.starred)
        shapes = np.where(starred, "star", series.marker).tolist()
        symbols = [f"{shape}-open" if each else shape for shape, each in zip(shapes, hollow, strict=True)]
        size = (series.size + STAR_GROWTH * starred).tolist() if starred.any() else series.size
        edge: Part = (
            {"color": series.edge, "width": 1} if series.edge else {"width": [1.5 * h for h in hollow]}
        )
        if series.marker == "x":
            symbols, edge = ["x-thin"] * len(hollow), {"color": series.colour, "width": 2}
        trace["marker"] = {"color": series.colour, "size": size, "symbol": symbols, "line": edge}
        trace["marker"]["opacity"] = 1  # Plotly would fade markers that differ in size.
        trace["cliponaxis"] = False
    if series.interval:
        (low, high), y = series.interval, np.asarray(series.y)
        reach = {"type": "data", "array": _listed(high - y), "arrayminus": _listed(y - low)}
        trace["error_y"] = reach | {"thickness": 1, "width": 3, "color": series.colour}
    return trace | ({"customdata": series.picks} if series.picks else {})


def _cells(cells: Cells) -> Part:
    scale = cells.scale
    codes = np.where(np.isnan(cells.values), np.nan, scale.codes(cells.values))
    place = {"x": _listed(cells.x), "y": _listed(cells.y), "z": _listed(codes), "text": _listed(cells.values)}
    colours = {"zmin": -0.5, "zmax": len(scale.palette) - 0.5, "colorscale": stepped(scale.palette)}
    hover = {"hoverongaps": False, "hovertemplate": "%{x:.3~r}, %{y:.3~r}: %{text}<extra></extra>"}
    return place | colours | hover | {"type": "heatmap", "showscale": False}


def annotation(text: Text) -> Part:
    right, up = text.side
    return {
        "text": _lines(text.text),
        "x": text.x,
        "y": text.y,
        "xanchor": ("center", "left", "right")[right],
        "yanchor": ("middle", "bottom", "top")[up],
        "xshift": right * text.gap,
        "yshift": up * text.gap,
        "borderpad": 0,
        "showarrow": False,
        "font": {"size": text.size, "color": text.colour},
    }


def _listed(values: ArrayLike) -> list:
    array = np.asarray(values)
    return (np.datetime_as_string(array, "s") if array.dtype.kind == "M" else array).tolist()


def _lines(text: str) -> str:
    return label(text).replace("\n", "<br>")

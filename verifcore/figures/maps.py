"""Maps side by side, zooming together. Grids are palette PNGs, which draw far faster than heat maps."""

import numpy as np

from verifcore.base.compiled import in_threads
from verifcore.figures.blocks import scale_legend, swatches, tag
from verifcore.figures.chart import Series, Text
from verifcore.figures.colours import COAST, DRY, HALO, MISSING, OUTLINE, RING
from verifcore.figures.frame import Frame, Line
from verifcore.figures.panels import Arrow, Panel
from verifcore.figures.pictures import picture
from verifcore.figures.screen import annotation, series_trace
from verifcore.figures.style import Figure, Part, axis, figure, label, tinted
from verifcore.i18n import _

_GAP = 0.012
_MARGIN = {"l": 42, "r": 2, "t": 26, "b": 24, "pad": 0}


def maps_figure(
    frame: Frame,
    panels: list[Panel],
    *,
    height: int = 400,
    abreast: int | None = None,
    mark: str = "",
    period: object = "",
    ring: Line | None = None,
) -> Figure:
    """`mark` is written on the first map, and `ring` drawn on all. Zoom is kept while the extent stays the same.

    A map that fills the screen states the `period`, if that is not the one in the page's title.
    The dashboard puts no more than `abreast` in a row, and `height` is that of one row.
    """
    traces: list[Part] = []
    layout: Part = {"images": [], "annotations": [], "shapes": []}
    width = (1 - _GAP * (len(panels) - 1)) / len(panels)
    pictures = in_threads(_png, panels)
    shores = np.hstack([frame.coast, np.full((2, 1), np.nan, np.float32), frame.outline])
    halo = [_line((shores[0], shores[1]), tinted(HALO, 0.75), 2.8)] if shores.shape[1] > 1 else []
    for number, panel in enumerate(panels):
        suffix = str(number + 1) if number else ""
        on = {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"}
        left = number * (width + _GAP)
        layout |= _axes(frame, suffix, (left, min(left + width, 1)))
        layout["images"].append(_image(frame, pictures[number], suffix))
        drawn = [*halo, _line(frame.coast, COAST, 0.9), _line(frame.outline, OUTLINE, 1.3)]
        drawn += [_line(ring, RING, 2.5) | {"cliponaxis": False}] if ring else []
        if panel.stations is not None:
            drawn.append(_dots(frame, panel))
        elif panel.values is not None:
            drawn.append(_hover_layer(frame, panel.values, panel.unit))
        for over in panel.marks:
            if isinstance(over, Series):
                drawn.append(series_trace(over))
            else:
                note = annotation(over) if isinstance(over, Text) else _arrow(over, suffix)
                layout["annotations"].append(note | {"xref": on["xaxis"], "yref": on["yaxis"]})
        traces += [trace | on for trace in drawn if len(trace["x"])]
        place = {"xref": f"x{suffix} domain", "yref": f"y{suffix} domain", "showarrow": False}
        layout["annotations"].append(
            place
            | {
                "text": f"<b>{label(panel.title)}</b>",
                "x": 0.5,
                "y": 1,
                "yanchor": "bottom",
                "font": {"size": 14},
            }
        )
        if mark and not number:
            corner = {
                "x": 0,
                "y": 0,
                "xanchor": "left",
                "yanchor": "bottom",
                "bgcolor": "rgba(255,255,255,0.8)",
            }
            layout["annotations"].append(
                place | corner | {"name": "mark", "text": label(mark), "font": {"size": 11, "color": COAST}}
            )
    # An axis without a trace is not drawn.
    traces += [
        {
            "type": "scatter",
            "x": [None],
            "y": [None],
            "xaxis": f"x{n + 1}" if n else "x",
            "yaxis": f"y{n + 1}" if n else "y",
        }
        for n in range(len(panels))
        if not any(trace["xaxis"] == (f"x{n + 1}" if n else "x") for trace in traces)
    ]
    arrangement = {"aspect": frame.aspect, "gap": _GAP, "abreast": abreast or len(panels)}
    return figure(
        traces,
        **layout,
        height=height,
        margin=_MARGIN,
        showlegend=False,
        dragmode="zoom",
        hovermode="closest",
        uirevision=f"{frame.x_range}{frame.y_range}",
        meta=arrangement | {"period": str(period), "maps": list(map(_alone, panels))},
    )


def _alone(panel: Panel) -> Part:
    """What the page needs to let this map fill the screen."""
    keys = {colour: name for name, colour in panel.keys}
    keys.setdefault(MISSING, _("Missing"))
    scale = [scale_legend(panel.scale, panel.scale.caption)] if panel.scale else []
    names = swatches((name, colour) for colour, name in keys.items())
    return {"title": panel.title, "legend": str(tag("div", *scale, names, cls="vc-legend"))}


def for_drawing(maps: Figure, frame: Frame) -> Figure:
    """The same maps, on which dragging draws a shape. Plotly selects only where there are markers."""
    corners = {
        "type": "scatter",
        "mode": "markers",
        "x": frame.x_range,
        "y": frame.y_range,
        "opacity": 0,
        "hoverinfo": "skip",
    }
    added = [corners | {"xaxis": image["xref"], "yaxis": image["yref"]} for image in maps["layout"]["images"]]
    return figure([*maps["data"], *added], **maps["layout"] | {"dragmode": "lasso", "uirevision": "drawing"})


def fitting_height(frame: Frame, panels: int, width: int, most: int) -> int:
    """The height at which that many maps fill `width` pixels."""
    each = (width - _MARGIN["l"]) / panels
    return int(np.clip(each / frame.aspect + _MARGIN["t"] + _MARGIN["b"], 180, most))


def _axes(frame: Frame, suffix: str, span: tuple[float, float]) -> Part:
    shared: Part = {
        "showgrid": False,
        "constrain": "domain",
        "mirror": True,
        "showline": True,
        "linecolor": "#8a94a3",
    }
    shared |= {
        "automargin": False,
        "tickfont": {"size": 11},
        "ticks": "outside",
        "ticklen": 3,
        "tickcolor": "#8a94a3",
    }
    meridians, parallels = frame.meridians, frame.parallels
    middle, width = np.mean(frame.x_range), np.ptp(frame.x_range)
    # A label at the very edge would run into the next map's.
    meridians = {x: text for x, text in meridians.items() if abs(x - middle) < 0.42 * width}
    x = axis(range=frame.x_range, domain=span, anchor=f"y{suffix}", tickangle=0, **shared)
    x |= {"tickvals": list(meridians), "ticktext": list(meridians.values())}
    y = axis(
        range=frame.y_range, anchor=f"x{suffix}", constraintoward="top", showticklabels=not suffix, **shared
    )
    y |= {"tickvals": list(parallels), "ticktext": list(parallels.values())}
    if suffix:
        return {f"xaxis{suffix}": x | {"matches": "x"}, f"yaxis{suffix}": y | {"matches": "y"}}
    return {"xaxis": x, "yaxis": y | {"scaleanchor": "x", "scaleratio": frame.cell_aspect}}


def _png(panel: Panel) -> str:
    if panel.stations is not None:
        return picture(np.zeros((1, 1))).coloured([DRY])
    return picture(panel.codes).coloured(panel.palette)


def _image(frame: Frame, source: str, suffix: str) -> Part:
    return {
        "source": source,
        "xref": f"x{suffix}",
        "yref": f"y{suffix}",
        "x": frame.x_range[0],
        "y": frame.y_range[1],
        "sizex": frame.x_range[1] - frame.x_range[0],
        "sizey": frame.y_range[1] - frame.y_range[0],
        "sizing": "stretch",
        "layer": "below",
    }


def _line(line: Line, colour: str, width: float) -> Part:
    style = {"color": colour, "width": width}
    return {
        "type": "scatter",
        "mode": "lines",
        "x": line[0],
        "y": line[1],
        "line": style,
        "hoverinfo": "skip",
    }


def _arrow(arrow: Arrow, suffix: str) -> Part:
    tail = {"ax": arrow.start[0], "ay": arrow.start[1], "axref": f"x{suffix}", "ayref": f"y{suffix}"}
    style = {"text": "", "showarrow": True, "arrowhead": 2, "arrowwidth": 2, "arrowcolor": arrow.colour}
    return {"x": arrow.end[0], "y": arrow.end[1]} | tail | style


def _hover_layer(frame: Frame, values: np.ndarray, unit: str) -> Part:
    """Invisible. On a large map it holds every few cells, each with its own position."""
    x, y, degrees = frame.hover_places
    sampled = "<br>" + _("a cell near the pointer") if frame.hover_stride * frame.stride > 1 else ""
    return {
        "type": "heatmap",
        "x": x,
        "y": y,
        "z": values[frame.hover_cells].astype(np.float32),
        "customdata": degrees,
        "opacity": 0,
        "zsmooth": "fast",
        "showscale": False,
        "hoverongaps": False,
        "hovertemplate": f"<b>%{{z:.2~f}} {unit}</b><br>%{{customdata[0]:.2f}}°, %{{customdata[1]:.2f}}°{sampled}<extra></extra>",
    }


def _dots(frame: Frame, panel: Panel) -> Part:
    stations = panel.stations
    assert stations is not None
    rows, columns = frame.grid.locate(stations.lon, stations.lat)
    names = stations.ids if stations.names is None else map("{} {}".format, stations.ids, stations.names)
    texts = [label(name) for name in names]
    if panel.values is not None:
        amounts = [
            f"{value:g} {panel.unit}" if np.isfinite(value) else _("missing") for value in panel.values
        ]
        texts = [f"<b>{amount}</b><br>{text}" for amount, text in zip(amounts, texts, strict=True)]
    size = float(np.clip(125 / np.sqrt(max(len(texts), 1)), 3.5, 10)) * (0.6 if frame.whole else 1)
    marker = {"color": [panel.palette[code] for code in panel.codes], "size": size, "opacity": 1}
    return {
        "type": "scatter",
        "mode": "markers",
        "x": columns.astype(np.float32),
        "y": rows.astype(np.float32),
        "marker": marker | {"line": {"color": COAST, "width": 0.4}},
        "hovertext": texts,
        "hoverinfo": "text",
    }

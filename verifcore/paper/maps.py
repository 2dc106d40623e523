"""Map panels in the grid's own projection, with graticule and coastlines."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from cartopy.mpl.ticker import LongitudeFormatter
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import FuncFormatter, MaxNLocator

from verifcore.figures.chart import Axis, Plot
from verifcore.figures.colours import COAST, HALO, MISSING, OUTLINE
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Arrow, Maps, Panel
from verifcore.geography.sphere import wrap_longitude
from verifcore.i18n import _
from verifcore.paper import sheet
from verifcore.paper.charts import draw_mark
from verifcore.paper.footer import short
from verifcore.paper.projection import Projected
from verifcore.paper.subject import Subject

# Inches around each map, and for each key below them.
_LEFT, _GAP, _ABOVE, _BELOW, _BAR, _KEYS = 0.5, 0.12, 0.24, 0.2, 0.42, 0.24
_LABEL = 0.16
_WIDE = 1.7
"""Maps this much wider than tall would be too small three abreast."""
_TALLEST_MAP, _TALLEST_SHEET = 3.2, 7.4


def maps_on_paper(described: Maps, subject: Subject, *stated: object) -> Figure:
    """What is `stated` goes into the footer. Call this inside `sheet.drawing`."""
    maps, scales = described.panels, described.scales
    planes = {frame: Projected(frame) for frame, _panel in maps}
    columns, width, height = _arrangement(len(maps), planes[maps[0][0]].aspect)
    rows, keys = math.ceil(len(maps) / columns), _KEYS + _BAR * len(scales)
    size = (sheet.WIDTH, rows * (_ABOVE + height + _BELOW) + keys)
    figure, footer = sheet.sheet(subject, *size, *stated, period=described.period, arranged=False)
    inches = np.tile(figure.get_size_inches(), 2)
    left = (sheet.WIDTH + _LEFT - columns * (width + _GAP)) / 2
    lines: dict[str, Any] = {}
    for number, (frame, panel) in enumerate(maps):
        row, column = divmod(number, columns)
        bottom = footer + keys + _BELOW + (rows - 1 - row) * (_ABOVE + height + _BELOW)
        place = np.array([left + column * (width + _GAP), bottom, width, height]) / inches
        axes = figure.add_axes(tuple(place), projection=planes[frame].projection)
        _draw(axes, planes[frame], panel, min(width, height))
        lines |= _marks(axes, planes[frame], panel)
        _graticule(axes, frame, width, height, latitudes=not column)
        sheet.title(axes, number, panel.title, width)
    for number, scale in enumerate(reversed(scales)):
        place = np.array([0.9, footer + _KEYS + number * _BAR + 0.24, sheet.WIDTH - 1.8, 0.11]) / inches
        bar = sheet.colour_bar(figure, scale, cax=figure.add_axes(tuple(place)), orientation="horizontal")
        bar.ax.text(
            1.02 + 1 / (len(scale.steps) - 1), 0.5, scale.caption, transform=bar.ax.transAxes, va="center"
        )
    _keys(figure, described, lines, footer / inches[1])
    return figure


def _arrangement(count: int, aspect: float) -> tuple[int, float, float]:
    """The number of columns, and each map's width and height: as large as they can be without a row too many."""

    def width(columns: int) -> float:
        tallest = min(_TALLEST_MAP, _TALLEST_SHEET / math.ceil(count / columns) - _ABOVE - _BELOW)
        return min((sheet.WIDTH - _LEFT) / columns - _GAP, max(tallest, 0.5) * aspect)

    most = 2 if aspect > _WIDE and count <= 8 else count
    columns = max(
        range(min(count, 2), min(count, most) + 1), key=lambda n: width(n) / math.ceil(count / n) ** 0.7
    )
    return columns, width(columns), width(columns) / aspect


def _draw(axes: Any, plane: Projected, panel: Panel, inches: float) -> None:
    # In the map's own coordinates, which spares Cartopy from projecting each line again.
    own: dict[str, Any] = {"transform": axes.transData}
    for line, colour, weight in ((plane.coast, COAST, 0.4), (plane.outline, OUTLINE, 0.55)):
        halo = withStroke(linewidth=weight + 0.7, foreground=HALO, alpha=0.8)
        axes.plot(*line, color=colour, linewidth=weight, zorder=3, path_effects=[halo], **own)
    if panel.stations is None:
        colours: dict[str, Any] = {
            "cmap": ListedColormap(panel.palette),
            "vmin": -0.5,
            "vmax": len(panel.palette) - 0.5,
        }
        Axes.pcolormesh(axes, *plane.corners, panel.codes, rasterized=True, **colours, **own)
    else:
        rows, columns = plane.grid.locate(panel.stations.lon, panel.stations.lat)
        side = np.clip(32 * inches / np.sqrt(max(rows.size, 1)), 1.6, 5) * (0.6 if plane.frame.whole else 1)
        dots: dict[str, Any] = {
            "s": side**2,
            "c": np.array(panel.palette)[panel.codes],
            "edgecolors": COAST,
            "linewidths": 0.15,
        }
        x, y = plane.place(columns, rows)
        Axes.scatter(axes, x, y, zorder=4, **dots, **own)
    axes.set(xlim=plane.limits[0], ylim=plane.limits[1], aspect=plane.stretch)


def _marks(axes: Axes, plane: Projected, panel: Panel) -> dict[str, Any]:
    """Returns the named ones, for the legend."""
    named, within = {}, Plot([], Axis(range=plane.limits[0]), Axis(range=plane.limits[1]))
    for mark in panel.marks:
        if isinstance(mark, Arrow):
            start, end = np.transpose(plane.place(*np.transpose([mark.start, mark.end])))
            style = {"arrowstyle": "-|>", "color": mark.colour, "shrinkA": 0, "shrinkB": 0}
            axes.annotate("", end, start, arrowprops=style, zorder=6)
        else:
            x, y = plane.place(mark.x, mark.y)
            placed: Any = replace(mark, x=x, y=y)  # type: ignore[arg-type]
            named[getattr(mark, "name", "")] = draw_mark(axes, within, placed, 5)
    return {name: handle for name, handle in named.items() if name}


def _graticule(axes: Any, frame: Frame, width: float, height: float, *, latitudes: bool) -> None:
    def ticks(inches: float, span: float) -> MaxNLocator:
        return MaxNLocator(max(3, round(inches / 0.55)), steps=[1, 3, 6, 10] if span > 100 else [1, 2, 5, 10])

    # Cartopy's own choice of meridians fails across the date line.
    lon = wrap_longitude(frame.lon, float(frame.lon[frame.rows.size // 2, frame.columns.size // 2]))
    meridians = np.array(ticks(width, np.ptp(lon)).tick_values(lon.min(), lon.max()))
    last = lon[0, -1] - np.ptp(lon[0]) * _LABEL / width  # Further right, a label would meet the next map's.
    names = {
        round(float(wrap_longitude(east)), 6): LongitudeFormatter()(wrap_longitude(east))
        if east < last
        else ""
        for east in meridians[::-1]
    }
    axes.gridlines(
        draw_labels={"bottom": "x", "left": "y"} if latitudes else {"bottom": "x"},
        xlocs=sorted(names),
        ylocs=ticks(height, np.ptp(frame.lat)),
        xformatter=FuncFormatter(lambda east, _position: names.get(round(east, 6), "")),
        x_inline=False,
        y_inline=False,
        rotate_labels=False,
        xlabel_style={"size": 6.5},
        ylabel_style={"size": 6.5},
        xpadding=3,
        ypadding=3,
        color="#6b7480",
        linewidth=0.3,
        linestyle=(0, (2, 3)),
    )


def _keys(figure: Figure, described: Maps, lines: dict[str, Any], bottom: float) -> None:
    entries: list[tuple[Any, str]] = [
        (Patch(facecolor=colour or "none", edgecolor=COAST, linewidth=0.3, visible=bool(colour)), name)
        for name, colour in (*described.keys, (_("Missing"), MISSING))
    ]
    entries += [(handle, short(name)) for name, handle in lines.items()]
    spacing = {"handlelength": 1, "handletextpad": 0.4, "columnspacing": 1.1, "borderaxespad": 0}
    sheet.legend(
        figure, entries, loc="lower center", bbox_to_anchor=(0.5, bottom), ncols=len(entries), **spacing
    )

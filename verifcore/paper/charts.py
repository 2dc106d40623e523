"""Draws a `Chart` with Matplotlib."""

import math
from typing import Any, TypeGuard

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from verifcore.export.names import text_width
from verifcore.figures.chart import (
    STAR_GROWTH,
    Area,
    Axis,
    Bars,
    Cells,
    Chart,
    Guide,
    Mark,
    Plot,
    Series,
    Text,
)
from verifcore.paper import sheet
from verifcore.paper.footer import short
from verifcore.paper.subject import Subject

_MARKERS = {"circle": "o", "square": "s", "diamond": "D", "triangle-up": "^", "triangle-down": "v"}
_MARKERS |= {"pentagon": "p", "cross": "P", "hexagon": "h", "star": "*", "x": "x", "": ""}
_DASHES = {"solid": "-", "dash": "--", "dot": ":", "dashdot": "-."}
_ONE_COLUMN = 5.6
"""Inches."""
_POINTS = 0.52
"""For each pixel of a line or a marker."""
_LETTER = 0.068
"""Inches that a letter of a tick's label takes."""


def on_paper(chart: Chart, subject: Subject, *stated: object) -> Figure:
    """What is `stated` goes into the footer. Call this inside `sheet.drawing`."""
    placed, height = list(chart.placed()), chart.height / 100
    width = sheet.WIDTH if len(chart.columns) > 1 else height + 0.3 if placed[0][2].equal else _ONE_COLUMN
    marks = [mark for _row, _column, plot in placed for mark in plot.marks if _in_legend(mark)]
    names = list(
        dict.fromkeys(mark.name for mark in sorted(marks, key=lambda m: isinstance(m, Area | Guide)))
    )
    shown = [short(name) for name in names]
    abreast = sheet.columns_for(shown, width) if names and chart.legend == "top" else 0
    legend_height = 0.17 * math.ceil(len(names) / abreast) if abreast else 0
    figure, _footer = sheet.sheet(subject, width, height + legend_height, *stated, period=chart.period)
    widths = np.array(chart.widths or [1] * len(chart.columns))
    shares = [[plot.share for plot in plots] for plots in chart.columns]
    # Columns of different heights need grids of their own, whose plots do not line up with each other.
    rows = max(shares, key=len)
    regular = all(each == rows or len(each) == 1 for each in shares)
    grid = figure.add_gridspec(len(rows), len(widths), width_ratios=widths, height_ratios=rows)
    own = [grid[:, n].subgridspec(len(s), 1, height_ratios=s) for n, s in enumerate(shares) if not regular]
    handles: dict[str, Any] = {}
    for number, (row, column, plot) in enumerate(placed):
        spanned = slice(None) if len(shares[column]) == 1 else row
        axes = figure.add_subplot(grid[spanned, column] if regular else own[column][row])
        handles = _draw(axes, plot) | handles
        inches = width * widths[column] / widths.sum() - 0.5
        _axis(axes, "x", plot.x, inches, labelled=not chart.shares_x(row, column))
        _axis(axes, "y", plot.y, math.inf, labelled=not chart.shares_y(row, column))
        if len(placed) > 1 and plot.marks:  # An empty plot only fills a row.
            sheet.title(axes, number, plot.title or plot.y.title, inches)
            axes.set_ylabel(axes.get_ylabel() if plot.title else "")
        elif plot.title:
            axes.set_title(short(plot.title, 70))
    entries = [(handles[name], text) for name, text in zip(names, shown, strict=True)]
    if abreast:
        sheet.legend(figure, entries, loc="outside upper center", ncols=abreast)
    elif entries:
        sheet.legend(figure, entries, loc="outside right upper", ncols=1 + len(names) // 20, labelspacing=0.3)
    return figure


def _in_legend(mark: Mark) -> TypeGuard[Series | Bars | Area | Guide]:
    return bool(getattr(mark, "name", "")) and getattr(mark, "legend", True)


def _draw(axes: Axes, plot: Plot) -> dict[str, Any]:
    """Returns the legend's handles, by name."""
    handles: dict[str, Any] = {}
    for order, mark in enumerate(plot.marks):
        handle = draw_mark(axes, plot, mark, 2 + order / len(plot.marks))
        if _in_legend(mark):
            handles.setdefault(mark.name, handle)
    if plot.equal:
        axes.set_aspect("equal")
    if plot.key:
        sheet.colour_bar(axes.figure, plot.key, ax=axes, fraction=0.05, aspect=30).set_label(plot.key.caption)
    axes.set_frame_on(plot.x.visible or plot.y.visible)
    return handles


def draw_mark(axes: Axes, plot: Plot, mark: Mark, zorder: float) -> Any:
    """Returns its handle for a legend."""
    match mark:
        case Series():
            return _series(axes, plot, mark, zorder)
        case Bars():
            beside, x = [each for each in plot.marks if isinstance(each, Bars)], _numbers(mark.x)
            steps = np.diff(np.unique(x))
            width = 0.8 * (steps.min() if steps.size else 1) / len(beside)
            x = x + width * (beside.index(mark) - (len(beside) - 1) / 2)
            return axes.bar(x, mark.y, width, color=mark.colour, zorder=zorder)
        case Area():
            corners = np.column_stack([mark.x, mark.y])
            parts = [
                part[np.isfinite(part[:, 0])] for part in np.split(corners, np.where(np.isnan(mark.x))[0])
            ]
            fill: Any = {"color": mark.colour, "alpha": mark.opacity, "linewidth": 0, "zorder": zorder}
            return [axes.fill(*part.T, **fill)[0] for part in parts][0]
        case Cells():
            codes = np.ma.array(mark.scale.codes(mark.values), mask=np.isnan(mark.values))
            palette = mark.scale.palette
            colours: Any = {"cmap": ListedColormap(palette), "vmin": -0.5, "vmax": len(palette) - 0.5}
            return axes.pcolormesh(mark.x, mark.y, codes, rasterized=True, zorder=zorder, **colours)
        case Guide():
            across = axes.axvline if mark.upright else axes.axhline
            return across(
                mark.at, color=mark.colour, linewidth=0.7, linestyle=_DASHES[mark.dash], zorder=zorder
            )
        case Text():
            return axes.annotate(
                mark.text,
                (mark.x, mark.y),
                tuple(side * mark.gap * _POINTS for side in mark.side),  # type: ignore[arg-type]
                textcoords="offset points",
                ha=("center", "left", "right")[mark.side[0]],
                va=("center", "bottom", "top")[mark.side[1]],
                size=mark.size * 0.6,
                color=mark.colour,
                annotation_clip=False,
                zorder=zorder + 2,
            )


def _series(axes: Axes, plot: Plot, series: Series, zorder: float) -> Any:
    x, y = _numbers(series.x), _numbers(series.y)
    # A marker on the frame is drawn whole, unless the line would then run out of the plot.
    ranges = [(values, along.range) for values, along in ((x, plot.x), (y, plot.y)) if along.range]
    leaves = any(((values < min(ends)) | (values > max(ends))).any() for values, ends in ranges)
    style: dict[str, Any] = {"alpha": series.opacity, "zorder": zorder + 0.6, "in_layout": False}
    style |= {"marker": _MARKERS[series.marker], "clip_on": leaves or not series.marker}
    size = series.size * _POINTS * (1.3 if series.marker == "star" else 1)
    hollow = np.full(x.size, series.hollow)
    if not isinstance(series.colour, str):
        style["facecolors"] = np.where(hollow, "none", series.colour)
        style["edgecolors"] = np.where(hollow, series.colour, series.edge or "none")
        return axes.scatter(x, y, size**2, linewidths=0.5, **style)
    if series.interval:
        axes.vlines(x, *series.interval, color=series.colour, linewidth=0.7, zorder=zorder)
    style |= {"color": series.colour, "markersize": size, "linewidth": series.width * _POINTS}
    style |= {"markeredgecolor": series.edge or series.colour, "markeredgewidth": 0.4 if series.edge else 0.9}
    face = "none" if series.hollow is True else series.colour
    (line,) = axes.plot(x, y, linestyle=_DASHES[series.dash] if series.width else "", mfc=face, **style)
    if series.hollow is not True and hollow.any():
        axes.plot(x[hollow], y[hollow], linestyle="", mfc="white", **style)
    if (starred := np.full(x.size, series.starred)).any():
        style |= {"marker": "*", "markersize": 1.2 * (size + STAR_GROWTH * _POINTS), "markeredgewidth": 0.5}
        axes.plot(
            x[starred], y[starred], linestyle="", mfc="white" if hollow[starred].all() else face, **style
        )
    return line


def _axis(axes: Axes, letter: str, along: Axis, inches: float, *, labelled: bool) -> None:
    drawn = getattr(axes, f"{letter}axis")
    if along.kind == "log":
        axes.set(**{f"{letter}scale": "log"})
        drawn.set_major_formatter("{x:g}")
        drawn.set_minor_locator(ticker.NullLocator())
    elif along.kind == "date":
        drawn.set_major_locator(locator := dates.AutoDateLocator(minticks=3, maxticks=8))
        within_days = np.ptp(axes.get_xlim()) < 4
        # Numbers only, since the months' names would be English.
        drawn.set_major_formatter(dates.DateFormatter("%H:%M\n%Y-%m-%d" if within_days else "%m-%d\n%Y"))
        locator.intervald[dates.DAILY] = [1, 2, 4, 7, 14]
    if along.percent:
        drawn.set_major_formatter(ticker.PercentFormatter(1))
    if along.step:
        drawn.set_major_locator(ticker.MultipleLocator(along.step))
    if along.ticks:
        texts = ["\n".join(text.split()) for text in along.ticks.values()]
        widest = max(text_width(line) for text in texts for line in text.split("\n"))
        if crowded := len(texts) * widest * _LETTER > inches:
            texts = [text.replace("\n", " ") for text in texts]
        elif along.kind == "log" and letter == "x":
            texts = _apart(np.log(list(along.ticks)), texts, inches)
        every = max(math.ceil(len(texts) * 0.12 / inches), 1)
        drawn.set_ticks(list(along.ticks)[::every], texts[::every], rotation=90 if crowded else 0)
    if along.range:
        axes.set(**{f"{letter}lim": along.range})
    elif along.from_zero:
        low, high = drawn.get_view_interval()
        axes.set(**{f"{letter}lim": (min(low, 0), max(high, 0))})
    drawn.set_label_text(along.title if labelled else "")
    drawn.set_tick_params(label1On=labelled)
    drawn.grid(along.grid)
    drawn.set_visible(along.visible)


def _apart(places: np.ndarray, texts: list[str], inches: float) -> list[str]:
    """Unevenly spaced ticks lose the labels that would touch the one before."""
    centres = places / (1.1 * np.ptp(places) or 1)  # Shares of the axis, which has a margin at each end.
    kept, free_from = [], -math.inf
    for centre, text in zip(centres, texts, strict=True):
        half = (text_width(text) + 1) * _LETTER / inches / 2
        fits = centre - half >= free_from
        kept.append(text if fits else "")
        free_from = centre + half if fits else free_from
    return kept


def _numbers(values: Any) -> np.ndarray:
    array = np.asarray(values)
    return dates.date2num(array) if array.dtype.kind == "M" else array.astype(float)

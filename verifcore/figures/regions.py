"""Domains side by side: curves laid over each other, tables, and a shaded map. Domains go by their titles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from verifcore.base.number_text import score_text
from verifcore.figures import curves
from verifcore.figures.blocks import Html, table, tag
from verifcore.figures.chart import MARKERS, Axis, Chart, Guide, Plot, Series, Text, categories
from verifcore.figures.colours import COAST, series_colour
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Maps, Panel
from verifcore.figures.score_axis import score_axis
from verifcore.figures.shading import FEW, score_name, score_scale, shaded
from verifcore.figures.style import tinted
from verifcore.i18n import _
from verifcore.results.contrast import is_thin
from verifcore.results.sentences import Point, few_events

Points = Mapping[str, Point]
"""One model at one threshold, in each domain."""
_SCORES = ("ts", "ets", "ets_c", "ets_local", "bias", "pod", "far", "fss")
_MOST_NAMED = 12
"""More names than these would hide the map."""
_LONGEST_NAME = 14


def scores_by_region(point: Point) -> list[str]:
    return [name for name in _SCORES if name in point.result and point.result[name].size]


def overlay(points: Points) -> Chart:
    """A plot for each score, with a line for each domain."""
    first = next(iter(points.values()))
    amounts = [f"{amount:g}" for amount in first.result.threshold.values]
    x, along = np.arange(len(amounts)), categories(_("Threshold (mm)"), amounts)

    def lines(score: str) -> list[Series]:
        return [
            Series(
                point.result.scale_km.values if score == "fss" else x,
                point[score] if score == "fss" else point.along_thresholds(score),
                series_colour(n),
                name,
                width=2,
                size=7,
                dash="dash" if n % 2 else "solid",
                marker=MARKERS[n % len(MARKERS)],
                hollow=is_thin(point) if score == "fss" else few_events(point.result),
            )
            for n, (name, point) in enumerate(points.items())
        ]

    skills = {name: lines(name) for name in ("ts", "ets", "ets_c") if name in first.result}
    up = score_axis("", (line for each in skills.values() for line in each))
    plots = [Plot([Guide(0), *marks], along, up, score_name(name)) for name, marks in skills.items()]
    bias = curves.bias_plot(lines("bias"), along, most_ticks=5)
    plots.append(replace(bias, y=replace(bias.y, title=""), title="Bias"))
    has_fss = bool(first.result.sizes["window"])
    if (
        len(plots) + has_fss
    ) % 2 and first.counting.classes != "graded":  # O/N takes a place that is left over.
        plots.append(Plot(lines("observed_rate"), along, Axis("", (-0.03, 1.05), percent=True), "O/N"))
    plots = [replace(plot, chosen=first.index) for plot in plots]
    if has_fss:
        title = f"FSS, {first.threshold:g} mm"
        fss = lines("fss")
        plots.append(Plot(fss, curves.scale_axis(first.result), score_axis("", fss), title))
    abreast = 3 if len(plots) > 4 else 2
    if has_fss:  # The plot above FSS has no room for the title of its axis.
        plots[-1 - abreast] = replace(plots[-1 - abreast], x=replace(along, title=""))
    return Chart([plots[n::abreast] for n in range(abreast)], 480)


def _value(point: Point, score: str, window: int | None) -> float:
    return float(
        point[score][point.result.window.values.tolist().index(window)] if score == "fss" else point[score]
    )


def _sample(name: str, point: Point) -> list[object]:
    scored = sum(point[key] for key in ("hits", "misses", "false_alarms", "correct_negatives"))
    return [f"{name} *" if is_thin(point) else name, f"{scored:,}", f"{point['observed_events']:,}"]


def _cell(name: str, point: Point, score: str, window: int | None, column: str) -> Html:
    value = _value(point, score, window)
    colour = FEW if is_thin(point) else score_scale(score).colours_of([value])[0]
    return tag(
        "td", score_text(value, 3), style=f"background:{tinted(colour, 0.4)}", data_region=f"{name}/{column}"
    )


def scores_table(points: Points) -> Html:
    """One model's scores, with a row for each domain."""
    first = next(iter(points.values()))
    windows = first.result.window.values.tolist()
    window = windows[len(windows) // 3] if windows else None
    scores = [name for name in scores_by_region(first) if name not in ("pod", "far")]
    names = {"fss": f"FSS {window}×{window}"}
    head = [_("Domain"), "N", "O", *(names.get(score, score_name(score)) for score in scores)]
    rows = [
        [*_sample(name, point), *(_cell(name, point, score, window, score) for score in scores)]
        for name, point in points.items()
    ]
    return table(head, rows, "vc-regions")


def models_table(points: Points, models: Sequence[str], score: str, window: int | None) -> Html:
    """One score, with a row for each domain and a column for each model."""
    rows = [
        [*_sample(name, point), *(_cell(name, replace(point, model=m), score, window, m) for m in models)]
        for name, point in points.items()
    ]
    return table([_("Region"), _("Scored points"), _("Observed events"), *models], rows, "vc-regions")


@dataclass(frozen=True, eq=False)
class RegionMap:
    frame: Frame
    names: Sequence[str]
    numbers: np.ndarray
    """For each pixel, the region that it shows, or -1. Where regions overlap, that is the smallest."""


def region_maps(
    drawn: RegionMap, points: Points, models: Sequence[str], score: str, window: int | None
) -> Maps:
    frame, numbers, scale = drawn.frame, drawn.numbers, score_scale(score)
    shown = {name: numbers == n for n, name in enumerate(drawn.names) if (numbers == n).any()}
    edges = [
        np.pad(frame.outline_of(pixels), ((0, 0), (0, 1)), constant_values=np.nan)
        for pixels in shown.values()
    ]
    columns, rows = np.hstack([np.empty((2, 0)), *edges])
    borders = Series(columns, rows, COAST, width=0.8, hover="", legend=False)
    middles = {name: _middle(frame, pixels) for name, pixels in shown.items()}
    few = np.array([is_thin(points[name]) for name in drawn.names])[numbers]
    panels = []
    for model in models:
        values = {name: _value(replace(points[name], model=model), score, window) for name in drawn.names}
        palette, codes = shaded(scale, np.array(list(values.values()))[numbers], few, numbers >= 0)
        texts = {name: score_text(values[name]) + ("*" if is_thin(points[name]) else "") for name in shown}
        x, y = np.reshape(list(middles.values()), (-1, 2)).T
        notes = [f"{name}: {text}" for name, text in texts.items()]
        marks: list[Series | Text] = [borders]
        if len(shown) > _MOST_NAMED:
            marks.append(Series(x, y, COAST, width=0, marker="circle", size=4, hover="{note}", notes=notes))
        else:
            for name, text in texts.items():
                ink = _ink(palette[codes[shown[name]][0]])
                marks.append(Text(*middles[name], f"{name[:_LONGEST_NAME]}\n{text}", ink))
        panels.append((frame, Panel(model, palette, codes, scale=scale, marks=marks)))
    return Maps(panels, [(_("Too few events"), FEW)])


def _ink(ground: str) -> str:
    brightness = np.dot(list(bytes.fromhex(ground[1:])), (0.3, 0.59, 0.11))
    return "#ffffff" if brightness < 125 else COAST


def _middle(frame: Frame, pixels: np.ndarray) -> tuple[float, float]:
    """The pixel that lies deepest inside, since a crooked region's centre may lie outside it."""
    (box,) = ndimage.find_objects(pixels.astype(np.int8))
    depth = ndimage.distance_transform_edt(np.pad(pixels[box], 1))[1:-1, 1:-1]
    row, column = np.unravel_index(depth.argmax(), depth.shape)
    return float(frame.columns[box[1]][column]), float(frame.rows[box[0]][row])

"""Scores against threshold, and FSS against scale, for one model."""

from dataclasses import replace

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from verifcore.base.number_text import km_text
from verifcore.figures.chart import Axis, Bars, Chart, Dash, Guide, Mark, Plot, Series, band, categories
from verifcore.figures.colours import MUTED, SCORE_COLOURS, ordered_colours
from verifcore.figures.score_axis import score_axis
from verifcore.glossary import TERMS
from verifcore.i18n import Message, _
from verifcore.results.captions import open_markers
from verifcore.results.sentences import WIDE_COVERAGE, Point, few_events, why_ets_is_undefined

THREATS = ("ts", "ets", "ets_c", "ets_climatology")
_MARKERS = {"ets": "square", "ets_c": "diamond", "ets_climatology": "triangle-up"}
_DASHES: dict[str, Dash] = {"ets_c": "dash", "ets_climatology": "dot"}
_BIAS_TICKS = (1.25, 2, 4, 10, 100)


def threshold_axis(result: xr.Dataset) -> Axis:
    """Thresholds are evenly spaced, since they span four orders of magnitude."""
    named = zip(result.threshold.values, result.threshold_label.values, strict=True)
    return categories(
        _("Threshold (mm)"), [f"{amount:g}\n{name}".strip().replace(" (", "\n(") for amount, name in named]
    )


def scale_axis(result: xr.Dataset) -> Axis:
    ticks = {km: km_text(km) for km in result.scale_km.values.tolist()}
    return Axis(_("Window width (km)"), kind="log", ticks=ticks, grid=False)


def score_line(score: str, x: ArrayLike, y: ArrayLike, name: str = "", *, marked: bool = False) -> Series:
    """A score's colour, dashes and marker, the same in every chart."""
    marker, dash = _MARKERS.get(score, "circle") if marked else "", _DASHES.get(score, "solid")
    return Series(x, y, SCORE_COLOURS[score], name or TERMS[score].symbol, dash=dash, marker=marker)


def cover_plot(x: ArrayLike, along: Axis, rates: np.ndarray, share: float, *guides: Guide) -> Plot:
    """O/N as bars, to go below other plots."""
    bars = Bars(x, rates, SCORE_COLOURS["observed_rate"], hover="O/N {y:.1%}")
    return Plot([bars, *guides], along, Axis("O/N", (0, 1.02), ticks={0: "0%", 1: "100%"}), share=share)


def bias_plot(lines: list[Series], along: Axis, *, most_ticks: int = 7) -> Plot:
    """Logarithmic and centred on 1, so that half and double are equally far off. ▼ marks a Bias of 0."""
    values = np.concatenate([np.ravel(each) for line in lines for each in (line.y, *(line.interval or ()))])
    reach = max(np.abs(np.log10(values[(values > 0) & (values < np.inf)])).max(initial=0) * 1.25, 0.14)
    far = [tick for tick in _BIAS_TICKS if reach / 5 < np.log10(tick) <= reach][-(most_ticks // 2) :]
    ticks = {tick: f"{tick:g}" for tick in sorted([1, *far, *(1 / tick for tick in far)])}
    marks: list[Mark] = [Guide(1)]
    for line in lines:
        never = np.equal(line.y, 0)
        ends = line.interval and (np.maximum(line.interval[0], 10**-reach), line.interval[1])
        marks.append(replace(line, y=np.where(never, np.nan, line.y), interval=ends))
        if never.any():
            floor = np.where(never, 10 ** (-0.88 * reach), np.nan)
            arrows = replace(line, y=floor, width=0, marker="triangle-down", size=9, interval=None)
            marks.append(replace(arrows, legend=False, hover=line.hover.replace("{y:.3f}", "0")))
    return Plot(marks, along, Axis("Bias", (10**-reach, 10**reach), kind="log", ticks=ticks))


def threshold_figure(
    point: Point, *, stacked: bool = True, height: int = 470, scores: tuple[str, ...] = THREATS
) -> Chart:
    """TS, ETS and ETS_c with the gap D; Bias and O/N below them, or beside them if not `stacked`."""
    result, values = point.result, point.along_thresholds
    x, along, few = np.arange(result.sizes["threshold"]), threshold_axis(result), few_events(result)
    notes = [f" ({_('few events')})" if flagged else "" for flagged in few]

    def line(name: str) -> Series:
        ends = (values(f"{name}_low"), values(f"{name}_high")) if f"{name}_low" in result else None
        return replace(score_line(name, x, values(name), marked=True), hollow=few, notes=notes, interval=ends)

    lines, colour = [line(name) for name in scores if name in result], SCORE_COLOURS["ets"]
    marks: list[Mark] = [Guide(0), band(x, values("ets"), values("ts"), colour, "D = TS − ETS"), *lines]
    if (undefined := x[np.isnan(values("ets"))]).size:
        name = _("ETS undefined")
        marks.append(Series(undefined, 0 * undefined, colour, name, width=0, marker="x", hover="{name}"))
    skill = Plot(marks, along, score_axis(_("Score"), marks), share=3.9, chosen=point.index)
    bias = bias_plot([replace(line("bias"), legend=False)], along, most_ticks=3)
    cover = cover_plot(x, along, values("observed_rate"), 0.85, Guide(WIDE_COVERAGE, colour, dash="dot"))
    lesser = [replace(plot, chosen=point.index) for plot in (bias, cover)]
    return Chart([[skill, *lesser]], height) if stacked else Chart([[skill], lesser], height, widths=(5, 3))


def marks_explained(point: Point) -> list[Message]:
    """What the crosses and open markers mean in one model's chart by threshold."""
    cover, thresholds = point.along_thresholds("observed_rate"), point.result.threshold.values
    # In a graded class, the reasons would not hold for the points that are left out.
    undefined = np.isnan(point.along_thresholds("ets")) & (point.counting.classes != "graded")
    said = [
        Message(
            "× at {amounts} mm. {reason}",
            amounts=thresholds[where].tolist(),
            reason=why_ets_is_undefined(rate),
        )
        for rate, where in ((1, undefined & (cover > 0)), (0, undefined & (cover == 0)))
        if where.any()
    ]
    if (few_events(point.result) & np.isfinite(point.along_thresholds("ts"))).any():
        said += open_markers(point.result)
    return said


def useful_level(point: Point) -> list[Guide]:
    level, name = float(point["useful_level"]), _("useful level at {amount:g} mm", amount=point.threshold)
    return [Guide(level, name=name, dash="dash")] if np.isfinite(level) else []


def random_rain(point: Point) -> list[Series]:
    """Its FSS depends on the observations alone, so one line serves all forecasts."""
    if "fss_random" not in point.result or not np.isfinite(fss := point["fss_random"]).any():
        return []
    name, scales = _("Random rain, {amount:g} mm", amount=point.threshold), point.result.scale_km.values
    return [Series(scales, fss, MUTED, name, width=2.2, dash="dot", marker="x", size=6)]


def at_useful_scale(point: Point) -> np.ndarray:
    return point.result.variables["window"].values == point["useful_window"]


def fss_figure(point: Point, *, height: int = 400) -> Chart:
    """A line per threshold. The chosen one is bold, and has its useful level and its random reference."""
    result, scales = point.result, point.result.scale_km.values
    amounts = result.threshold.values.tolist()
    marks: list[Mark] = [*useful_level(point)]
    for amount, colour in zip(amounts, ordered_colours(len(amounts)), strict=True):
        each, chosen = replace(point, threshold=amount), amount == point.threshold
        if not np.isfinite(fss := each["fss"]).any():
            continue
        if chosen and "fss_low" in result:
            marks.append(band(scales, each["fss_low"], each["fss_high"], colour))
        line = Series(
            scales,
            fss,
            colour,
            f"{amount:g} mm",
            width=4 if chosen else 1.4,
            marker="circle",
            size=7 if chosen else 3,
            starred=at_useful_scale(each),
            opacity=1 if chosen else 0.7,
            hover="{name}, {x:.0f} km: FSS {y:.3f}",
        )
        marks.append(line)
    marks += random_rain(point)
    plot = Plot(marks, scale_axis(result), score_axis("FSS", marks))
    return Chart([[plot]], height, hover="closest", legend="right")

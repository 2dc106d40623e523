"""The charts of the small-domain story."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from verifcore.figures.chart import Axis, Bars, Chart, Guide, Mark, Plot, Series, band, categories
from verifcore.figures.colours import COAST, MUTED, SCORE_COLOURS
from verifcore.figures.curves import cover_plot, score_line, threshold_axis
from verifcore.figures.models import against_scale
from verifcore.figures.score_axis import score_axis
from verifcore.glossary import TERMS
from verifcore.i18n import _
from verifcore.methods.categorical.counts import Counts
from verifcore.results.sentences import Point, percent
from verifcore.small_domain.idealised import SIX_COVERAGES, Idealised, nearest_coverage

_THREE = ("ts", "ets", "ets_c")
_SHARES = np.linspace(0, 1, 201).round(3)
_PERFECT = Guide(1)
"""The idealised charts keep their whole axis, so that the curves are seen to rise and fall with the sliders."""


def hits_figure(point: Point, height: int) -> Chart:
    """H beside R and R_c at each threshold, with O/N below."""
    x, along = range(point.result.sizes["threshold"]), threshold_axis(point.result)
    bars = [
        Bars(
            x,
            point.along_thresholds(key),
            SCORE_COLOURS[score],
            _("{name}: {meaning}", name=TERMS[key].symbol, meaning=TERMS[key].name),
            hover=TERMS[key].symbol + " {y:,.0f}",
        )
        for key, score in zip(("hits", "chance_hits", "chance_hits_c"), _THREE, strict=True)
    ]
    plots = (
        Plot(bars, along, Axis(_("Points"))),
        cover_plot(x, along, point.along_thresholds("observed_rate"), 0.27),
    )
    return Chart([[replace(plot, chosen=point.index) for plot in plots]], height)


def steps_figure(
    curves: dict[str, np.ndarray],
    ticks: Sequence[str],
    title: str,
    step: int,
    height: int,
    names: dict[str, str] | None = None,
) -> Chart:
    """Scores over evenly spaced steps, one of which is the chosen one. `names` replace their symbols."""
    lines = [
        score_line(score, range(len(ticks)), values, (names or {}).get(score, ""), marked=True)
        for score, values in curves.items()
    ]
    plot = Plot([Guide(0), *lines], categories(title, ticks), score_axis(_("Score"), lines), chosen=step)
    return Chart([[plot]], height)


def idealised_figure(ideal: Idealised, observed_rate: float, real: Counts, height: int) -> Chart:
    """One panel, at any O/N. The real case is marked if its O/N is this one."""
    counts = ideal.counts(observed_rate, _SHARES)
    marks = _idealised(counts, real if abs(real.observed_rate - observed_rate) < 0.005 else None, legend=True)
    along = _share_axis(f"F/N  (O/N = {observed_rate * 100:g}%)")
    return Chart([[Plot(marks, along, score_axis(_("Score"), [*marks, _PERFECT]))]], height)


def six_panels_figure(ideal: Idealised, real: Counts, height: int) -> Chart:
    tables = {coverage: ideal.counts(coverage, _SHARES) for coverage in SIX_COVERAGES}
    along = replace(_share_axis("F/N (%)"), ticks={0: "0", 0.5: "50", 1: "100"})
    lines = [score_line("ets_c", _SHARES, table.ets_c) for table in tables.values()]
    scores = replace(score_axis("", [*lines, _PERFECT]), step=0.5)
    nearest = nearest_coverage(float(real.observed_rate))
    plots = [
        Plot(
            _idealised(table, real if cover == nearest else None, legend=False),
            along,
            scores,
            f"O/N = {cover:.0%}",
        )
        for cover, table in tables.items()
    ]
    return Chart([plots[column::3] for column in range(3)], height)


def climatology_figure(table: Counts, frequency: float, height: int) -> Chart:
    """ETS with climatology against p, between ETS and ETS_c, which do not depend on it."""
    curve, colour = table.ets_climatology(_SHARES), SCORE_COLOURS["ets_climatology"]
    marks = [
        *(score_line(name, _SHARES, np.full(_SHARES.size, getattr(table, name))) for name in _THREE[1:]),
        score_line("ets_climatology", _SHARES, curve),
        Series(
            [frequency],
            [table.ets_climatology(frequency)],
            colour,
            width=0,
            marker="circle",
            size=14,
            hover="",
        ),
    ]
    along = _share_axis(_("Climatological frequency p"))
    return Chart([[Plot(marks, along, score_axis(_("Score"), marks))]], height)


def lazy_figure(point: Point, lazy: Counts, height: int) -> Chart:
    """ETS_c and ETS of rain on the whole domain, by threshold, beside the real forecast's ETS_c."""
    x, real = range(point.result.sizes["threshold"]), point.along_thresholds("ets_c")
    marks = [
        Series(x, real, MUTED, _("ETS_c, real forecast"), width=2, marker="circle"),
        score_line("ets_c", x, lazy.ets_c, _("ETS_c, rain on all land"), marked=True),
        score_line("ets", x, lazy.ets, _("ETS, rain on all land"), marked=True),
    ]
    plot = Plot(marks, threshold_axis(point.result), score_axis(_("Score"), marks), chosen=point.index)
    return Chart([[plot]], height)


def fss_trap_figure(point: Point, height: int) -> Chart:
    """FSS beside that of random rain. The axis does not start at 0, because both may be nearly 1."""
    ((plot,),) = against_scale(point.result.sel(model=[point.model]), point.threshold).columns
    return Chart([[replace(plot, y=replace(plot.y, from_zero=False))]], height)


def _idealised(counts: Counts, real: Counts | None, *, legend: bool) -> list[Mark]:
    lines = [score_line(name, _SHARES, getattr(counts, name).round(5)) for name in (*_THREE, "d")]
    lines[-1] = replace(lines[-1], width=1.5, dash="dot")
    marks: list[Mark] = [band(_SHARES, counts.ets, counts.ts, SCORE_COLOURS["ets"])]
    if real is not None:
        share, scores = float(real.forecast_rate), [float(getattr(real, name)) for name in _THREE]
        name = _("This case (O/N {cover})", cover=percent(float(real.observed_rate)))
        colours = [SCORE_COLOURS[score] for score in _THREE]
        marks.append(Series([share] * 2, [0, 1], MUTED, width=1, opacity=0.8, hover=""))
        lines.append(
            Series([share] * 3, scores, colours, name, width=0, marker="star", size=15, edge=COAST, hover="")
        )
    return [*marks, *(replace(line, legend=legend) for line in lines)]


def _share_axis(title: str) -> Axis:
    return Axis(title, (-0.02, 1.02), percent=True)

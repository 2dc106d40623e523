"""The charts and maps of the lessons."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from verifcore.figures.blocks import legend, outcome_legend, scale_legend
from verifcore.figures.chart import Axis, Chart, Dash, Guide, Mark, Plot, Series, band, categories
from verifcore.figures.colours import COAST, MUTED, OUTCOMES, RAIN_SCALES, SCORE_COLOURS
from verifcore.figures.screen import stepped
from verifcore.figures.style import Figure, Part, figure, label
from verifcore.glossary import TERMS
from verifcore.i18n import _
from verifcore.methods.categorical.counts import Counts
from verifcore.teaching import base_rate, climates, probability, rare, storm
from verifcore.teaching.points import Events
from verifcore.teaching.shuffle import Shuffles

STORM_SCALE = RAIN_SCALES["cwa"]
_OUTCOME_COLOURS = tuple(colour for name, colour in OUTCOMES.values())
_DASHES: dict[str, Dash] = {
    "ts": "dot",
    "hss": "dash",
    "pss": "dashdot",
    "accuracy": "dash",
    "pod": "dashdot",
}
_PROBABILITY_HEIGHT = 260
_COUNTABLE = 1000
"""Up to this many cells, each is drawn apart from its neighbours."""

Map = tuple[str, np.ndarray, Sequence[str]]
"""A title, and each cell's index among the colours."""


def _maps(maps: Sequence[Map], height: int) -> Figure:
    traces, notes = [], []
    axes: Part = {}
    for k, (title, codes, colours) in enumerate(maps):
        number = str(k + 1) if k else ""
        x, y, gap = f"x{number}", f"y{number}", int(codes.size <= _COUNTABLE)
        traces.append(
            {"type": "heatmap", "z": codes.tolist(), "zmin": -0.5, "zmax": len(colours) - 0.5}
            | {"colorscale": stepped(colours), "showscale": False, "hoverinfo": "skip"}
            | {"xgap": gap, "ygap": gap, "xaxis": x, "yaxis": y}
        )
        hidden = {"visible": False, "constrain": "domain"}
        axes[f"xaxis{number}"] = hidden | {
            "domain": [(k + 0.02) / len(maps), (k + 0.98) / len(maps)],
            "anchor": y,
        }
        axes[f"yaxis{number}"] = hidden | {"scaleanchor": x, "autorange": "reversed", "anchor": x}
        place = {"xref": f"{x} domain", "yref": f"{y} domain", "showarrow": False, "yanchor": "bottom"}
        notes.append(place | {"text": label(title), "x": 0.5, "y": 1, "xanchor": "center"})
    mark = {"name": "mark", "text": _("synthetic"), "x": 1, "y": 0, "xanchor": "right", "yanchor": "top"}
    notes.append(place | mark | {"font": {"size": 11, "color": MUTED}})
    margin = {"l": 0, "r": 0, "t": 24, "b": 28, "pad": 0}
    alone = [{"title": title, "legend": _legend(colours)} for title, _codes, colours in maps]
    return figure(
        traces, height=height, margin=margin, annotations=notes, images=[], meta={"maps": alone}, **axes
    )


def _legend(colours: Sequence[str]) -> str:
    key = scale_legend(STORM_SCALE) if colours == STORM_SCALE.palette else outcome_legend()
    return str(legend(key))


def _outcomes(title: str, events: Events) -> Map:
    return title, events.outcomes, _OUTCOME_COLOURS


def shuffle_maps(shuffles: Shuffles) -> Figure:
    """The table's points as issued and after the latest shuffle, folded into squares."""

    def folded(title: str, events: Events) -> Map:
        side = int(np.ceil(np.sqrt(events.observed.size)))
        codes = np.pad(events.outcomes, (0, -events.observed.size % side), constant_values=4)
        return title, codes.reshape(-1, side), (*_OUTCOME_COLOURS, "rgba(0,0,0,0)")

    issued = _("As issued: H = {hits:,}", hits=int(shuffles.counts.hits))
    latest = _("Shuffled: H = {hits:,}", hits=int(shuffles.hits[-1]))
    return _maps([folded(issued, shuffles.issued()), folded(latest, shuffles.latest())], 250)


def warning_map(events: Events) -> Figure:
    return _maps([_outcomes("", events)], 300)


def storm_maps(storms: storm.Storms) -> Figure:
    rain = [
        (title, np.digitize(amounts[storm.SHOWN], STORM_SCALE.steps), STORM_SCALE.palette)
        for title, amounts in ((_("Observed"), storms.observed), (_("Forecast"), storms.forecast))
    ]
    outcomes = (f"≥ {storm.THRESHOLD} mm", storms.events.outcomes[storm.SHOWN], _OUTCOME_COLOURS)
    return _maps([*rain, outcomes], 190)


def climate_maps(both: climates.Climates) -> Figure:
    return _maps([_outcomes(_("Wet climate"), both.wet), _outcomes(_("Dry climate"), both.dry)], 250)


def _dot(x: float, y: float, colour: str, name: str = "") -> Series:
    return Series([x], [y], colour, name, width=0, marker="circle", size=11, edge=COAST, hover="")


def _scores(x: ArrayLike, curves: Counts, at: float, now: Counts, keys: Sequence[str]) -> list[Mark]:
    """Each score's curve, with a dot where the controls stand."""
    marks: list[Mark] = []
    for key in keys:
        colour = SCORE_COLOURS.get(key, MUTED)
        name = str(TERMS[key].name) if key == "accuracy" else TERMS[key].symbol
        line = Series(x, getattr(curves, key), colour, name, dash=_DASHES.get(key, "solid"))
        marks += [line, _dot(at, getattr(now, key), colour)]
    return marks


def shuffle_figure(shuffles: Shuffles) -> Chart:
    """The hits of each shuffle and their running mean, between the levels H and R."""
    counts, times = shuffles.counts, shuffles.hits.size
    x, ends, size = np.arange(1, times + 1), (0.5, times + 0.5), 9 if times <= 30 else 4
    name, hover = _("One shuffle"), "{name} {y}"
    marks = [
        Series(x, shuffles.hits, MUTED, name, width=0, marker="circle", size=size, opacity=0.55, hover=hover),
        Series(x, shuffles.running_mean, SCORE_COLOURS["ts"], _("Mean so far")),
        Series(ends, np.full(2, counts.chance_hits), SCORE_COLOURS["ets"], "R", dash="dash", hover=""),
        Series(ends, np.full(2, counts.hits), OUTCOMES["hits"][1], "H", dash="dot", hover=""),
    ]
    along = Axis(_("Shuffles"), ends, step=1 if times <= 10 else None)
    return Chart([[Plot(marks, along, Axis(str(TERMS["hits"].name)))]], 270)


def widening_figure(curves: Counts, percent: int, now: Counts) -> Chart:
    """Accuracy and POD above, TS and ETS on a scale of their own below, as the forecast area grows."""
    x, at = range(len(rare.FORECAST_PERCENTS)), rare.FORECAST_PERCENTS.index(percent)
    along = categories(f"{TERMS['forecast_rate'].name} F/N (%)", list(map(str, rare.FORECAST_PERCENTS)))
    gap = band(x, curves.ets, curves.ts, SCORE_COLOURS["ets"], "TS − ETS")
    upper = Plot(_scores(x, curves, at, now, ("accuracy", "pod")), along, Axis("", (-0.07, 1.07), step=0.5))
    lower = Plot([Guide(0), gap, *_scores(x, curves, at, now, ("ts", "ets"))], along, Axis(), share=1.5)
    return Chart([[upper, lower]], 350)


def base_rate_figure(curves: Counts, percent: int, now: Counts) -> Chart:
    marks = _scores(base_rate.ALL_PERCENTS / 100, curves, percent / 100, now, ("ts", "pss", "hss", "ets"))
    along = Axis(f"{_('Base rate')} O/N", (0, 1), percent=True)
    scores = Axis(_("Score"), (min(float(now.pss), 0) - 0.05, 1.02))
    return Chart([[Plot([Guide(0), *marks], along, scores)]], 370)


def storm_figure(storms: storm.Storms, shift: int) -> Chart:
    """FSS against the window's width, with the useful level and scale."""
    windows, colour = storm.WINDOWS.tolist(), SCORE_COLOURS["ts"]
    level = np.full(len(windows), storms.useful_level)
    marks = [
        Series(windows, storms.fss, colour, "FSS"),
        Series(windows, level, MUTED, str(TERMS["useful_level"].name), dash="dash"),
    ]
    if not storms.events.counts.hits:  # The rule of thumb is for storms that have parted.
        name = _("Twice the shift")
        marks.append(Series([2 * shift] * 2, [0, 1], SCORE_COLOURS["ets"], name, dash="dot", hover=""))
    if np.isfinite(storms.useful_scale):
        reached = storms.fss[windows.index(int(storms.useful_scale))]
        marks.append(_dot(storms.useful_scale, reached, colour, str(TERMS["useful_scale"].name)))
    along = Axis(_("Window width (km)"), (0, windows[-1]))
    return Chart([[Plot(marks, along, Axis("FSS", (-0.03, 1.03)))]], 290)


def pooling_figure(wet_percent: int, dry_percent: int) -> Chart:
    """ETS as the wet climate's base rate changes: pooled, and with R from each climate."""
    percents, colour = climates.WET_PERCENTS, SCORE_COLOURS["ets"]
    x, every = np.divide(percents, 100), [climates.climates(percent, dry_percent) for percent in percents]
    pooled = np.array([both.pooled.ets for both in every])
    local = np.array([both.local_ets for both in every])
    marks = [
        Series(x, pooled, colour, _("Pooled")),
        Series(x, local, SCORE_COLOURS["ets_climatology"], _("R from each climate"), dash="dash"),
        _dot(wet_percent / 100, pooled[percents.index(wet_percent)], colour),
    ]
    along = Axis(_("Base rate in the wet climate"), percent=True)
    return Chart([[Plot(marks, along, Axis("ETS", (-0.04, 0.72)))]], 290)


def days_figure(chance: int) -> Chart:
    """A hundred days with the same chance of rain."""
    rainy, (y, x) = probability.rainy_days(chance), np.divmod(np.arange(100), 10)
    kinds = ((rainy, SCORE_COLOURS["ts"], _("Rainy day"), False), (~rainy, MUTED, _("Dry day"), True))
    marks = [
        Series(x[days], y[days], colour, name, width=0, marker="circle", size=11, hollow=hollow, hover="")
        for days, colour, name, hollow in kinds
    ]
    side = Axis("", (-0.6, 9.6), visible=False)
    return Chart([[Plot(marks, side, side, equal=True)]], _PROBABILITY_HEIGHT)


def honesty_figure(chance: int, said: int) -> Chart:
    """The Brier score of each probability that could be given for those days."""
    scores, colour = probability.brier(probability.ALL_PERCENTS, chance), SCORE_COLOURS["ts"]
    marks: list[Mark] = [
        Series(probability.ALL_PERCENTS / 100, scores, colour, "Brier"),
        Series([chance / 100] * 2, [0, 1], SCORE_COLOURS["ets"], _("True chance"), dash="dot", hover=""),
        _dot(said / 100, scores[said], colour),
    ]
    along = Axis(_("Forecast probability"), (-0.04, 1.04), step=0.2, percent=True)
    return Chart([[Plot(marks, along, Axis(_("Brier (0 is perfect)"), (0, 1)))]], _PROBABILITY_HEIGHT)


def expense_figure(rule: int, cost: int) -> Chart:
    """What each rule for warning costs a day."""
    rules, colour, ratio = probability.RULES, SCORE_COLOURS["ts"], cost / probability.LOSS
    spent = probability.daily_expense(probability.warnings(rules), cost)
    margin = 0.12 * np.ptp(spent)
    ends = (spent.min() - margin, spent.max() + margin)
    marks: list[Mark] = [
        Series(rules / 100, spent, colour, _("Costs and losses"), marker="circle", size=6, hover="{y:.2f}"),
        Series([ratio] * 2, ends, SCORE_COLOURS["ets"], _("Cost/loss ratio"), dash="dot", hover=""),
        _dot(rule / 100, spent[rules.tolist().index(rule)], colour),
    ]
    along = Axis(_("Warn from"), (-0.04, 1.04), step=0.2, percent=True)
    return Chart([[Plot(marks, along, Axis(_("Per day"), ends))]], _PROBABILITY_HEIGHT)

"""The charts, cards and tables of one ensemble."""

from dataclasses import replace

import numpy as np

from verifcore.base.number_text import score_text, told_from
from verifcore.figures import blocks
from verifcore.figures.blocks import Html, tag
from verifcore.figures.chart import Axis, Bars, Chart, Guide, Mark, Plot, Series, band
from verifcore.figures.colours import MISSING, MUTED, SERIES_COLOURS, Scale
from verifcore.figures.curves import bias_plot, scale_axis, score_line
from verifcore.figures.score_axis import score_axis
from verifcore.glossary import TERMS
from verifcore.i18n import Message, _
from verifcore.results import FEW_EVENTS
from verifcore.results.ensemble_sentences import EnsemblePoint
from verifcore.results.sentences import percent

_BLUES = (
    "#e6f1fd",
    "#cfe4fb",
    "#b3d5f9",
    "#94c2f6",
    "#74adf2",
    "#5596ec",
    "#397ee3",
    "#2266d6",
    "#1150c4",
    "#063bab",
)
CHANCE_SCALE = Scale(Message("Probability"), (0.1, *range(10, 100, 10)), _BLUES, "%")
"""Its darkest blue stays blue when faded, and so is not taken for the grey of missing values."""
OBSERVED_EVENT = "#ff8a00"
_OWN, _MEAN, _MATCHED = SERIES_COLOURS[:3]
_WARNING_SCORES = ("ts", "ets", "ets_c", "bias", "pod", "far")
_COST_PERCENTS = range(1, 100)
_LOWEST_VALUE = -0.5
_MOST_TICKS = 12
ABOUT = {
    "means": Message(
        "The mean is smooth, so it spreads light rain and loses the peaks. "
        "The matched mean keeps the mean's pattern, and takes its amounts from the members."
    ),
    "reliability": Message(
        "Reliable probabilities lie on the diagonal, and a flatter curve is too confident. "
        "Open markers rest on fewer than {count} points.",
        count=FEW_EVENTS,
    ),
    "roc": Message(
        "Each point is a rule to warn where at least k members forecast the event. "
        "The nearer the curve comes to the upper left corner, the better events are told from the rest."
    ),
    "ranks": Message(
        "The histogram is flat for a sound ensemble. A U means that the members are too alike, "
        "and a peak at rank 1 that they are too wet. It holds all amounts, whatever the threshold."
    ),
    "pfss": Message(
        "pFSS takes the members' average fraction as the forecast. The thin lines are the ordinary FSS of the two means."
    ),
    "value": Message(
        "A value of 1 saves as much as a perfect forecast. At 0, you do as well by always or never protecting, "
        "whichever is cheaper, and below 0 the warnings cost you money."
    ),
}
"""How to read each figure, on the page and in the report."""


def mean_titles() -> list[str]:
    return [_("Ensemble mean"), _("Matched mean")]


def _share_axis(title: str) -> Axis:
    return Axis(title, (-0.05, 1.05), step=0.25, percent=True)


def _whole_axis(title: str, last: int) -> Axis:
    every = -(-last // _MOST_TICKS)
    return Axis(title, (0.4, last + 0.6), ticks={n: str(n) for n in range(1, last + 1, every)}, grid=False)


def _diagonal(name: str) -> Series:
    return Series([0, 1], [0, 1], MUTED, name, width=1.2, dash="dash", hover="")


def reliability_figure(point: EnsemblePoint, *, height: int = 400) -> Chart:
    """How often the event followed each probability, above the number of points that got it."""
    chance, counts = point["probability"], point["k_points"]
    used, along = counts > 0, _share_axis(_("Forecast probability"))
    notes = [_("{count:,} points", count=int(count)) for count in counts[used]]
    curve = Series(
        chance[used],
        point["observed_frequency"][used],
        _OWN,
        marker="circle",
        hollow=counts[used] < FEW_EVENTS,
        hover="{x:.0%} → {y:.0%}, {note}",
        notes=notes,
    )
    marks: list[Mark] = [_diagonal(_("Reliable")), Guide(point.observed_rate, name="O/N", dash="dot"), curve]
    powers = max(1, int(np.ceil(np.log10(counts.max()))))
    ticks = {10.0**n: f"{10**n:,}" for n in range(powers % 2, powers + 1, 2 if powers > 2 else 1)}
    dots = replace(
        curve, y=counts[used], colour=MUTED, width=1, size=6, hollow=False, hover="{x:.0%}: {note}"
    )
    return Chart(
        [
            [
                Plot(marks, along, _share_axis(_("Observed frequency")), share=3),
                Plot([dots], along, Axis(_("Points"), (0.5, 2 * 10.0**powers), kind="log", ticks=ticks)),
            ]
        ],
        height,
        hover="closest",
    )


def roc_figure(point: EnsemblePoint, *, height: int = 400) -> Chart:
    """A point for each rule "at least k members", from everywhere to nowhere."""
    x, y = (np.append(point[f"warning_{name}"], 0) for name in ("pofd", "pod"))
    name = _("Area {score}", score=score_text(float(point["roc_area"])))
    rules = Series(
        x[1:-1],
        y[1:-1],
        _OWN,
        width=0,
        marker="circle",
        hover="{note}: POD {y:.2f}, POFD {x:.2f}",
        notes=[f"k ≥ {k}" for k in range(1, point.members + 1)],
    )
    marks = [_diagonal(_("No skill")), Series(x, y, _OWN, name, hover=""), rules]
    across, up = (_share_axis(f"{TERMS[key].name} ({TERMS[key].symbol})") for key in ("pofd", "pod"))
    return Chart([[Plot(marks, across, up)]], height, hover="closest")


def rank_figure(point: EnsemblePoint, *, all_dry: bool = False, height: int = 400) -> Chart:
    """With `all_dry`, the points count too that are dry in the observations and in every member."""
    counts = point["rank_histogram" if all_dry else "wet_rank_histogram"]
    shares = counts / counts.sum() if counts.sum() >= 0.5 else np.full(counts.size, np.nan)
    marks: list[Mark] = [
        Bars(np.arange(1, counts.size + 1), shares, _OWN, hover="{y:.1%}"),
        Series(
            [0.4, counts.size + 0.6],
            [1 / counts.size] * 2,
            _MEAN,
            _("Sound ensemble"),
            width=1.6,
            dash="dash",
            hover="",
        ),
    ]
    along = _whole_axis(_("Rank of the observation (1 is driest)"), counts.size)
    return Chart(
        [[Plot(marks, along, Axis(_("Share of points"), percent=True, from_zero=True))]],
        height,
        hover="closest",
    )


def pfss_figure(point: EnsemblePoint, *, height: int = 340) -> Chart:
    """Beside the ordinary FSS of the two means."""
    scales, hover = point.result.scale_km.values, "{name}, {x:.0f} km: {y:.3f}"
    marks: list[Mark] = []
    if "pfss_low" in point.result:
        marks.append(band(scales, point["pfss_low"], point["pfss_high"], _OWN))
    marks.append(Series(scales, point["pfss"], _OWN, "pFSS", width=4, marker="circle", hover=hover))
    if len(point.means) == 2:
        styles = zip(point.means, mean_titles(), (_MEAN, _MATCHED), ("square", "diamond"), strict=True)
        marks += [
            Series(scales, mean["fss"], colour, title, width=1.6, marker=marker, size=6, hover=hover)
            for mean, title, colour, marker in styles
        ]
    plot = Plot(marks, scale_axis(point.result), score_axis("FSS", marks))
    return Chart([[plot]], height, hover="closest")


def warning_figure(point: EnsemblePoint, k: int | None = None, *, height: int = 400) -> Chart:
    """TS, ETS, ETS_c and Bias of warning where at least k members forecast the event."""
    x, along = np.arange(1, point.members + 1), _whole_axis(_("Members needed to warn (k)"), point.members)
    *threats, bias = (
        score_line(name, x, point[f"warning_{name}"][1:], marked=True) for name in _WARNING_SCORES[:4]
    )
    skill = Plot([Guide(0), *threats], along, score_axis(_("Score"), threats), share=2.6)
    plots = [skill, bias_plot([replace(bias, legend=False)], along, most_ticks=3)]
    return Chart([[replace(plot, chosen=k) for plot in plots]], height)


def value_figure(
    point: EnsemblePoint, k: int | None = None, cost_percent: int | None = None, *, height: int = 400
) -> Chart:
    """Against cost/loss: trusting the probabilities, the best k in hindsight, and the rule with this `k`."""
    x, by_k = np.array(_COST_PERCENTS) / 100, np.array([point.values(each) for each in _COST_PERCENTS])
    trusting = np.array([row[point.trusting_k(each)] for row, each in zip(by_k, _COST_PERCENTS, strict=True)])
    marks: list[Mark] = [
        Guide(0),
        Series(x, by_k[:, 1:].max(axis=1), MUTED, _("Best k in hindsight"), width=1.6, dash="dash"),
        Series(x, trusting, _OWN, _("Trusting the probabilities"), width=1.6 if k else 2.5),
    ]
    if k:
        marks.append(Series(x, by_k[:, k], _MEAN, f"k = {k}", width=3.5))
    if cost_percent:
        marks.append(Guide(cost_percent / 100, upright=True, dash="dot"))
    along = Axis(_("Cost of protection / loss prevented"), (0, 1), step=0.2, percent=True)
    return Chart([[Plot(marks, along, score_axis(_("Value"), marks, _LOWEST_VALUE))]], height)


def score_cards(point: EnsemblePoint) -> Html:
    def card(key: str, digits: int, unit: str = "") -> Html:
        value = float(point[key])
        return blocks.card(key, told_from(value, 0, digits) + unit if np.isfinite(value) else _("undefined"))

    climate = "bss_climatology" in point.result and np.isfinite(point["bss_climatology"])
    return tag(
        "div",
        card("brier", 3),
        *(card(key, 2) for key in ("bss", *(["bss_climatology"] if climate else []), "roc_area")),
        card("crps", 1, " mm"),
        blocks.card("observed_rate", percent(point.observed_rate)),
        cls="vc-cards",
    )


def chance_legend(scale: Scale) -> Html:
    """Of the observed rain and of the chance beside it."""
    outline = tag("span", tag("i", style=f"border:2px solid {OBSERVED_EVENT}"), _("Observed event"))
    keys = (tag("div", outline, cls="vc-swatches"), blocks.swatches([(_("Missing"), MISSING)]))
    return blocks.legend(blocks.scale_legend(scale), blocks.scale_legend(CHANCE_SCALE, "%"), *keys)


def warning_cards(point: EnsemblePoint, k: int) -> Html:
    return blocks.cards({name: point[f"warning_{name}"][k] for name in _WARNING_SCORES})


def means_table(point: EnsemblePoint) -> Html:
    keys = [key for key in _WARNING_SCORES[:4] if key in point.result]
    rows = [
        [title, *(score_text(mean[key]) for key in keys)]
        for title, mean in zip(mean_titles(), point.means, strict=True)
    ]
    return blocks.table([_("At {amount:g} mm", amount=point.threshold), *map(blocks.term, keys)], rows)


def warning_table(point: EnsemblePoint) -> Html:
    counts = ("hits", "false_alarms", "misses")
    rows = [
        [
            f"k ≥ {k}",
            *(f"{point[f'warning_{name}'][k]:,.0f}" for name in counts),
            *(score_text(point[f"warning_{name}"][k]) for name in _WARNING_SCORES),
        ]
        for k in range(1, point.members + 1)
    ]
    head = [*(blocks.term(name, TERMS[name].name) for name in counts), *map(blocks.term, _WARNING_SCORES)]
    return blocks.table([_("At {amount:g} mm", amount=point.threshold), *head], rows)


def score_tables(point: EnsemblePoint) -> list[Html]:
    """The scores of events by threshold, and those of amounts, with any intervals."""

    def written(at: EnsemblePoint, key: str, digits: int) -> str:
        names = [name for name in (key, f"{key}_low", f"{key}_high") if name in at.result]
        value, *ends = (score_text(float(at[name]), digits) for name in names)
        return f"{value} ({' … '.join(ends)})" if ends and np.isfinite(at[names[1]]) else value

    of_events = ["brier", "fair_brier", "reliability", "resolution", "uncertainty", "bss", "bss_climatology"]
    of_events = [key for key in (*of_events, "roc_area") if key in point.result]
    of_amounts = ["crps", "fair_crps", "spread", "ensemble_rmse", "ensemble_me"]
    rows = [
        [f"{amount:g}", *(written(replace(point, threshold=amount), key, 3) for key in of_events)]
        for amount in point.result.threshold.values.tolist()
    ]
    return [
        blocks.table([_("Threshold (mm)"), *map(blocks.term, of_events)], rows),
        blocks.table(
            ["", *map(blocks.term, of_amounts)], [["mm", *(written(point, key, 2) for key in of_amounts)]]
        ),
    ]

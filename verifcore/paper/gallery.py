"""The named figures. An entry in FIGURES is in `verifcore figures`, in the report and in `verifcore.plot`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import xarray as xr

from verifcore import results
from verifcore.figures import curves, ensemble, models
from verifcore.figures.chart import Chart
from verifcore.figures.diagnosis.charts import (
    density_explained,
    quantiles_explained,
    rose_explained,
    sal_explained,
    shares_explained,
)
from verifcore.figures.diagnosis.maps import errors_explained, objects_explained
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Maps, Panel, event_title, outcome_panel, rain_panels
from verifcore.figures.performance import performance_diagram
from verifcore.figures.places import TOTALS
from verifcore.figures.rain_scale import rain_scale
from verifcore.glossary import TERMS
from verifcore.i18n import Message, _
from verifcore.methods.amounts import AMOUNTS
from verifcore.methods.fss.statistics import edge_rule
from verifcore.methods.objects import OBJECTS
from verifcore.methods.sal import SAL
from verifcore.paper import diagnosis, ensembles, where
from verifcore.paper.footer import focus_stated
from verifcore.paper.subject import Subject
from verifcore.results.captions import against_random, mapped_case, open_markers
from verifcore.results.comparison import Comparison, Measure, at_lead, ends_of
from verifcore.results.ensemble_sentences import left_out_of_ranks, when_agreed
from verifcore.results.sentences import WIDE_COVERAGE, Point
from verifcore.results.stored_notes import load_notes

Sentences = Callable[[Subject], Iterable[object]]


@dataclass(frozen=True)
class Entry:
    heading: Message
    """Of its section in the report."""
    describe: Callable[[Subject], Chart | Maps]
    applies: Callable[[Subject], object] = lambda _subject: True
    """Whether there is anything to draw."""
    footer: Sentences = lambda _subject: ()
    """What the figure states below itself."""
    introduction: Sentences = lambda _subject: ()
    """What the report says above it."""
    method: str = ""
    """The family that a result needs for it, if not a standard one."""
    across_domains: bool = False

    def about(self, subject: Subject) -> Subject:
        """The subject as the figure's footer should state it."""
        if self.across_domains and subject.domains:
            area = ", ".join(subject.domains.parts)
            boxes = {part.attrs["box"] for part in subject.domains.parts.values()}
            return replace(
                subject, area=f"{area} ({boxes.pop()})" if len(boxes) == 1 and all(boxes) else area
            )
        return subject


def _rain_maps(subject: Subject) -> Maps:
    """Observed and forecast rain; for one forecast, also its hits, misses and false alarms."""
    first = next(iter(subject.frames.values()))
    scale = rain_scale(first, subject.colours)
    panels: list[tuple[Frame, Panel]] = []
    for model, frame in subject.frames.items():
        observed, forecast = rain_panels(frame, model, scale)
        if not panels:
            panels.append((frame, observed))
        panels.append((frame, replace(forecast, title=model) if subject.compares else forecast))
    outcomes = _outcome_maps(subject)
    if subject.compares:
        return Maps(panels, period=outcomes.period)
    return replace(outcomes, panels=[*panels, *outcomes.panels])


def _outcome_maps(subject: Subject) -> Maps:
    assert subject.mapped is not None
    threshold, panels = subject.threshold, []
    for model, frame in subject.frames.items():
        panel = outcome_panel(
            frame, model, threshold, subject.result.attrs["event"], Point(subject.result, model, threshold)
        )
        panels.append((frame, replace(panel, title=model) if subject.compares else panel))
    return Maps(panels, [(event_title(subject.points[0]), ""), *panel.keys], subject.mapped.describe())


def _faded(subject: Subject) -> list[str]:
    faded = not subject.whole and not next(iter(subject.frames.values())).inside.all()
    return [_("Colours are faded outside the domain.")] if faded else []


def _which_case(subject: Subject) -> list[Message]:
    return mapped_case(subject.points[0], subject.slots.index(subject.mapped))


def _thresholds(subject: Subject) -> Chart:
    if subject.compares:
        names = ("ts", "ets", "ets_c" if "ets_c" in subject.result else "pod", "bias")
        return models.against_threshold(subject.result, *map(Measure, names))
    return curves.threshold_figure(subject.points[0], stacked=False, height=330)


def _threshold_marks(subject: Subject) -> list[object]:
    marks = open_markers(subject.result) if subject.compares else curves.marks_explained(subject.points[0])
    never = any((point.along_thresholds("bias") == 0).any() for point in subject.points)
    cover = [] if subject.compares else [f"···\u00a0O/N\u00a0=\u00a0{WIDE_COVERAGE:.0%}."]
    return [*marks, *(["▼ Bias = 0."] if never else []), *cover, *_intervals(subject)]


def _fss(subject: Subject) -> Chart:
    if subject.compares:
        return models.against_scale(subject.result, subject.threshold)
    return curves.fss_figure(subject.points[0], height=340)


def _fss_marks(subject: Subject) -> list[object]:
    point = subject.points[0]
    if subject.compares:
        shown = subject.result.sel(threshold=[point.threshold])
        marks = [*against_random(shown), *open_markers(shown)]
    else:
        marks = against_random(subject.result.sel(model=[point.model]))
    return [edge_rule(subject.result), _("Stars mark useful scales."), *marks, *_intervals(subject)]


def _performance(subject: Subject) -> Chart:
    return performance_diagram(_shown(subject), ring=subject.threshold, height=450)


def _performance_marks(subject: Subject) -> list[object]:
    lines = _(
        "Curves join equal TS and dashed lines equal Bias. Points are thresholds in mm, with a ring at {amount:g} mm.",
        amount=subject.threshold,
    )
    return [lines, *open_markers(subject.result)]


def _leads(subject: Subject) -> Chart:
    result = _shown(subject)
    if "ets_low" in result:
        by_lead = Comparison(result).by_lead
    else:
        by_lead = {lead: at_lead(result, lead) for lead in results.leads_of(result)}
    return models.against_lead(by_lead, Measure("ets"), subject.threshold)


def _dates(subject: Subject) -> Chart:
    return models.against_date(_shown(subject), Measure("ets"), subject.threshold, _first_lead(subject))


def _first_lead(subject: Subject) -> float | None:
    return min(results.leads_of(subject.result), default=None)


def _at_focus(subject: Subject) -> list[str]:
    return [
        focus_stated(subject),
        _("Open markers rest on fewer than {count} observed events.", count=results.FEW_EVENTS),
    ]


def _lead_marks(subject: Subject) -> list[str]:
    bands = [_("Bands are bootstrap intervals, from each lead time's own cases.")]
    return _at_focus(subject) + (bands if "ets_low" in subject.result else [])


def _at_first_lead(subject: Subject) -> list[str]:
    lead = _first_lead(subject)
    return [*_at_focus(subject), *([] if lead is None else [_("The lead time is {lead:g} h.", lead=lead)])]


def _shown(subject: Subject) -> xr.Dataset:
    return subject.result.sel(model=subject.models)


def _intervals(subject: Subject) -> list[Message]:
    return load_notes(subject.result.attrs.get(results.INTERVAL_NOTES, "[]"))


FIGURES = {
    "maps": Entry(Message("Maps"), _rain_maps, lambda s: s.frames, _faded, _which_case),
    "outcomes": Entry(
        Message("Hits, misses and false alarms"), _outcome_maps, lambda s: s.compares and s.frames
    ),
    "objects": Entry(
        OBJECTS.title,
        diagnosis.object_maps,
        diagnosis.has_objects,
        lambda s: [diagnosis.object_threshold(s), objects_explained()],
        _which_case,
        method=OBJECTS.name,
    ),
    "moved-back": Entry(
        Message("The forecast moved back"),
        diagnosis.moved_back_maps,
        diagnosis.movable,
        diagnosis.hindsight,
        _which_case,
        method=OBJECTS.name,
    ),
    "shares": Entry(
        Message("Share of the error"),
        diagnosis.shares,
        diagnosis.has_shares,
        lambda s: [diagnosis.object_threshold(s), shares_explained()],
        method=OBJECTS.name,
    ),
    "shifts": Entry(
        Message("Rose of displacements"),
        diagnosis.rose,
        diagnosis.has_rose,
        lambda s: [
            diagnosis.object_threshold(s),
            *rose_explained(s.result, s.models),
        ],
        method=OBJECTS.name,
    ),
    "sal": Entry(
        SAL.title, diagnosis.sal, diagnosis.has_sal, lambda s: sal_explained(s.result), method=SAL.name
    ),
    "errors": Entry(
        Message("Forecast minus observed"),
        diagnosis.error_maps,
        diagnosis.has_amounts,
        lambda s: [errors_explained(), *_faded(s)],
        _which_case,
        method=AMOUNTS.name,
    ),
    "amounts": Entry(
        Message("Amounts, point by point"),
        diagnosis.density,
        diagnosis.has_amounts,
        lambda _subject: [density_explained()],
        _which_case,
        method=AMOUNTS.name,
    ),
    "quantiles": Entry(
        Message("Percentiles of the amounts"),
        diagnosis.quantiles,
        diagnosis.has_amounts,
        lambda _subject: [quantiles_explained()],
        _which_case,
        method=AMOUNTS.name,
    ),
    "members": Entry(
        Message("The members"),
        ensembles.member_maps,
        ensembles.frame_of,
        lambda s: [*ensembles.members_shown(s), *_faded(s)],
        _which_case,
    ),
    "chance": Entry(
        Message("Chance of the event"),
        ensembles.chance_maps,
        ensembles.frame_of,
        lambda s: [*ensembles.named(s), *_faded(s)],
        _which_case,
    ),
    "reliability": Entry(
        Message("Reliability diagram"),
        lambda s: ensemble.reliability_figure(ensembles.shown(s)),
        ensembles.among,
        lambda s: [*ensembles.at_threshold(s), ensemble.ABOUT["reliability"]],
        lambda s: when_agreed(ensembles.shown(s)),
    ),
    "roc": Entry(
        Message("ROC curve"),
        lambda s: ensemble.roc_figure(ensembles.shown(s)),
        ensembles.among,
        lambda s: [*ensembles.at_threshold(s), ensemble.ABOUT["roc"]],
    ),
    "ranks": Entry(
        Message("Rank histogram"),
        lambda s: ensemble.rank_figure(ensembles.shown(s), height=280),
        ensembles.among,
        lambda s: [*ensembles.named(s), ensemble.ABOUT["ranks"], *left_out_of_ranks(ensembles.shown(s))],
    ),
    "pfss": Entry(
        TERMS["pfss"].name,
        lambda s: ensemble.pfss_figure(ensembles.shown(s), height=300),
        lambda s: ensembles.among(s) and s.result.sizes["window"],
        lambda s: [*ensembles.at_threshold(s), ensemble.ABOUT["pfss"], edge_rule(s.result), *_intervals(s)],
    ),
    "warning": Entry(
        Message("From probability to a warning"),
        lambda s: ensemble.warning_figure(ensembles.shown(s), height=360),
        ensembles.among,
        ensembles.at_threshold,
    ),
    "value": Entry(
        Message("Economic value"),
        lambda s: ensemble.value_figure(ensembles.shown(s), height=300),
        ensembles.among,
        lambda s: [*ensembles.at_threshold(s), ensemble.ABOUT["value"]],
    ),
    "thresholds": Entry(Message("Scores by threshold"), _thresholds, footer=_threshold_marks),
    "fss": Entry(TERMS["fss"].name, _fss, lambda s: s.result.sizes["window"], _fss_marks),
    "domains": Entry(
        Message("Domains side by side"),
        where.overlay,
        where.can_overlay,
        where.overlay_marks,
        across_domains=True,
    ),
    "regions": Entry(
        Message("By region"), where.region_maps, where.has_regions, where.region_marks, across_domains=True
    ),
    **{
        f"places-{name}": Entry(
            Message("Score map: {score}", score=title),
            partial(where.place_maps, quantity),
            where.has_places,
            partial(where.place_marks, quantity),
            method="places",
        )
        for name, quantity, title in (
            ("ts", "ts", "TS"),
            ("bias", "bias", "Bias"),
            ("pod", "pod", "POD"),
            ("far", "far", Message("False alarm ratio")),
            ("error", "mean_error", Message("Mean error")),
            ("totals", TOTALS, Message("Rain totals")),
        )
    },
    "performance": Entry(Message("Performance diagram"), _performance, footer=_performance_marks),
    "leads": Entry(
        Message("By lead time"), _leads, lambda s: len(results.leads_of(s.result)) > 1, _lead_marks
    ),
    "dates": Entry(
        Message("Case by case"), _dates, lambda s: len(ends_of(s.result, _first_lead(s))) > 1, _at_first_lead
    ),
}
"""In the report's order."""


def applicable(subject: Subject) -> list[str]:
    return [name for name, entry in FIGURES.items() if entry.applies(subject)]

"""The parts of the Compare page. Their controls only choose among numbers that are already worked out."""

from dataclasses import dataclass

import streamlit as st
import xarray as xr

from dashboard import controls, periods, ui, view
from dashboard.cases.choose import go_to
from dashboard.cases.loaded import Loaded
from dashboard.charts import chart
from verifcore.base.typed_time import parse_time
from verifcore.case.settings import Settings
from verifcore.export.reproduce import as_text
from verifcore.figures import models, scorecard
from verifcore.figures.blocks import sentences
from verifcore.figures.performance import performance_diagram
from verifcore.glossary import TERMS
from verifcore.i18n import _
from verifcore.results import captions, leads_of
from verifcore.results.captions import against_random
from verifcore.results.comparison import (
    USUAL_SCORE,
    Comparison,
    Measure,
    comparable_scores,
    ends_of,
    has_window,
    summary,
)


@dataclass(frozen=True)
class Shown:
    pooled: xr.Dataset
    result: xr.Dataset
    """The pooled scores or the means of the cases' scores, as the visitor chose; `by_lead` likewise."""
    by_lead: dict[float, xr.Dataset]
    measure: Measure
    reference: str


def choices(comparison: Comparison) -> Shown:
    pooled = comparison.result
    result, by_lead = pooled, comparison.by_lead
    names = {name: name for name in pooled.model.values}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        scores = {name: f"{TERMS[name].symbol} · {TERMS[name].name}" for name in comparable_scores(pooled)}
        about = TERMS[view.get("score") if view.get("score") in scores else USUAL_SCORE].help()
        score = view.choice(_("Score"), "score", scores, help=about, width=270)
        window = controls.window(pooled, _("Window"), width=210) if has_window(score) else None
        reference = next(iter(names))
        if len(names) > 1:
            about = _("Every other model is tested against this one.")
            reference = view.choice(_("Reference"), "reference", names, help=about, width=200)
        if pooled.sizes["case"] > 1:
            ways = {"pooled": _("Pooled"), "mean": _("Mean of cases")}
            about = _(
                "Pooled scores add up the counts of all cases, so large events weigh more. "
                "The mean of cases gives each case's own score the same weight."
            )
            if view.switch(_("Over the cases"), "summary", ways, help=about) == "mean":
                result, by_lead = comparison.means
    return Shown(pooled, result, by_lead, Measure(score, window), reference)


def by_threshold(shown: Shown) -> None:
    result, measure = shown.result, shown.measure
    with st.container(key="findings"):
        ui.html(sentences(summary(result, measure, shown.reference)))
    curves, diagram = st.columns([6, 5], gap="medium")
    with curves:
        draw = models.against_threshold if measure.needs_threshold else models.by_model
        chart(draw(result, measure), "by_threshold")
        markers = captions.open_markers(result) if measure.needs_threshold else []
        ui.small(*captions.bands_explained(result, measure), *markers)
    with diagram:
        chart(performance_diagram(shown.pooled, shown.reference), "performance")
        ui.small(
            _(
                "Performance diagram of the pooled counts, with thresholds in mm. Up and to the right is better; "
                "above the diagonal, the event is forecast too often."
            )
        )
    _scorecard(shown)
    if shown.by_lead and not measure.needs_threshold:
        chart(models.against_lead(shown.by_lead, measure, result.threshold.values[0]), "by_lead")


def _scorecard(shown: Shown) -> None:
    result, measure, reference = shown.result, shown.measure, shown.reference
    options = {"models": _("By model")}
    options |= {"leads": _("By lead time")} if shown.by_lead else {}
    options |= {"scales": _("FSS by scale")} if result.sizes["window"] else {}
    with st.container(horizontal=True, vertical_alignment="center"):
        ui.heading(_("Scorecard"))
        view.forget_unless("rows", options)
        rows = (
            view.switch(_("Scorecard"), "rows", options, label_visibility="collapsed")
            if len(options) > 1
            else ""
        )
    if rows == "leads":
        ui.html(scorecard.scorecard_by_lead(shown.by_lead, measure, reference))
    elif rows == "scales":
        ui.html(scorecard.scorecard_by_scale(result, reference))
    else:
        ui.html(scorecard.scorecard(result, measure.score, reference, window=measure.window))


def at_threshold(shown: Shown, settings: Settings, loaded: Loaded | None) -> float:
    """Scale, lead time and date at the threshold chosen here, which is returned. Maps need a `loaded` case."""
    result, place = shown.result, st.container()
    about = _("The charts below and the maps are for this threshold.")
    if not shown.measure.needs_threshold:
        about = _("The maps and FSS are for this threshold.")
    with st.container(width=640):
        threshold = controls.focus(result, settings, about)
    with place:
        ui.heading(_("At {amount:g} mm", amount=threshold))
    figures = {}
    if result.sizes["window"]:
        figures["by_scale"] = models.against_scale(result, threshold)
    if shown.by_lead and shown.measure.needs_threshold:
        figures["by_lead"] = models.against_lead(shown.by_lead, shown.measure, threshold)
    if figures:
        for column, (key, figure) in zip(
            st.columns(len(figures), gap="medium"), figures.items(), strict=True
        ):
            with column:
                chart(figure, key)
                if key == "by_scale" and (said := against_random(result.sel(threshold=[threshold]))):
                    ui.small(*said)
    _dates(shown, threshold, loaded)
    return threshold


def _dates(shown: Shown, threshold: float, loaded: Loaded | None) -> None:
    """One lead time at once, so that a point is the very score that its maps show."""
    result, leads = shown.pooled, periods.lead_options(leads_of(shown.pooled))
    several = len(ends_of(result)) > 1
    if several:
        at_amount = _("Case by case at {amount:g} mm", amount=threshold)
        ui.heading(at_amount if shown.measure.needs_threshold else _("Case by case"))
    row = st.container(horizontal=True, vertical_alignment="bottom")
    lead = next(iter(leads), None)
    if len(leads) > 1:
        with row:
            lead = view.choice(_("Lead time of the cases"), "date_lead", leads, width=170)
    hours = float(lead) if lead and len(leads) > 1 else None
    ends = periods.period_options(ends_of(result, hours))
    wanted = None
    if loaded:
        with row:
            wanted = _maps_control(loaded, ends)
    if several:
        figure = models.against_date(result, shown.measure, threshold, hours)
        picked = chart(figure, "by_date", picking=loaded is not None)
        if loaded and picked:
            number, end = picked["point"]
            wanted = _uncorrected(result.model.values[number], loaded), as_text(parse_time(end))
        ui.small(
            _("Click a point to open its maps. They show forecasts without calibration.")
            if loaded
            else _("Saved statistics hold no grids, so there are no maps.")
        )
    if wanted:
        go_to("explore", forecast=wanted[0], valid=wanted[1], lead=lead, focus=as_text(threshold))


def _maps_control(loaded: Loaded, ends: dict[str, str]) -> tuple[str, str | None] | None:
    """The forecast and the end of the period, once their maps are asked for."""
    view.forget_unless("date", ends)
    end = (
        view.choice(_("End of the period (UTC)"), "date", ends, width=190)
        if len(ends) > 1
        else next(iter(ends), None)
    )
    model = view.choice(_("Forecast"), "date_model", {name: name for name in loaded.case.models}, width=190)
    return (model, end) if st.button(_("Show the maps"), icon=":material/map:") else None


def _uncorrected(model: str, loaded: Loaded) -> str:
    return model if model in loaded.case.models else model.rpartition(" + ")[0]

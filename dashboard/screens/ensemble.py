"""An ensemble: its members, its probabilities, and the decision that they lead to."""

from dataclasses import replace

import streamlit as st
import xarray as xr

from dashboard import controls, takeaway, ui, view
from dashboard.cases import catalogue, cautions
from dashboard.cases.choose import case_or_statistics
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved
from dashboard.charts import chart, rain_colours
from dashboard.charts.map_row import MapRow, is_tall
from dashboard.titles import result_title
from verifcore import results
from verifcore.case.case import means_of
from verifcore.case.samples import REAL_CASE, REAL_ENSEMBLE
from verifcore.case.settings import Settings
from verifcore.export.names import domain_title
from verifcore.figures import blocks, ensemble, ensemble_maps
from verifcore.figures.colours import Scale
from verifcore.figures.ensemble_maps import MOST_MEMBERS_SHOWN
from verifcore.figures.panels import Panel
from verifcore.i18n import _
from verifcore.paper.subject import Subject
from verifcore.results import ensemble_sentences as sentences
from verifcore.results.captions import mapped_case, points_scored
from verifcore.results.ensemble_sentences import EnsemblePoint, ensembles_of

_USUAL_COST_PERCENT = 20


def show() -> None:
    if (begun := _begin()) is None:
        return
    loaded, settings, result = begun
    names = {name: name for name in ensembles_of(result)}
    view.forget_unless("ensemble", names)
    name = view.choice(_("Ensemble"), "ensemble", names, shown=len(names) > 1, width=300)
    slider, cards = st.columns([5, 6], gap="medium", vertical_alignment="center")
    with slider:
        about = _("The probabilities are those of reaching this amount.")
        point = EnsemblePoint(result, name, controls.focus(result, settings, about))
    with cards:
        ui.html(ensemble.score_cards(point))
    if isinstance(loaded, Loaded):
        _maps(loaded, settings, point)
    else:
        _reading(point)
    _probabilities(point)
    _decision(point)
    ui.heading(_("All scores"))
    ui.html(*ensemble.score_tables(point))
    ui.small(
        _("A dash marks a value that is undefined or was not reached."),
        *results.notes(result),
        *results.conventions(result),
    )
    # A report draws the first ensemble among the forecasts that it shows.
    model = None if name == next(iter(names)) else means_of(name)[1]
    takeaway.show(loaded, settings.updated(focus=point.threshold), result, model=model)


def _begin() -> tuple[Loaded | Saved, Settings, xr.Dataset] | None:
    """None while there is no ensemble to show."""
    if (loaded := case_or_statistics(catalogue.ENSEMBLE)) is None:
        return None
    if st.session_state.shown_case == REAL_CASE:
        loaded = catalogue.load(REAL_ENSEMBLE)
    if not (ensembles_of(loaded.result) if isinstance(loaded, Saved) else loaded.case.ensembles):
        _without_ensemble(loaded)
        return None
    if isinstance(loaded, Saved):
        with st.sidebar:
            result = loaded.part(None, controls.saved_domain(loaded.result))
        result_title(loaded.title, result, domain_title(result), points_scored(result))
        cautions.beside_scores(results.notes(result), [])
        return loaded, loaded.settings, result
    chosen, result = controls.scored(controls.sidebar(loaded), Loaded.result)
    result_title(loaded.title, result, domain_title(result, chosen.domain_title), points_scored(result))
    controls.warnings(chosen, result)
    return chosen.loaded, chosen.settings, result


def _without_ensemble(loaded: Loaded | Saved) -> None:
    ui.title(loaded.title)
    if isinstance(loaded, Saved):  # A warning says why, if an ensemble's probabilities were not scored.
        cautions.beside_scores(results.notes(loaded.result), [])
    ui.say(
        _(
            "This case holds no ensemble. To give your own, upload its files "
            "and answer that they are members of one ensemble."
        )
    )
    choices = dict.fromkeys(catalogue.CASE_CHOICES) | {"case": catalogue.ENSEMBLE}
    st.button(_("Show the synthetic typhoon ensemble"), type="primary", on_click=lambda: view.put(**choices))


def _reading(point: EnsemblePoint) -> None:
    ui.heading(_("What the numbers say"))
    ui.html(blocks.sentences(sentences.reading(point)))


def _maps(loaded: Loaded, settings: Settings, point: EnsemblePoint) -> None:
    model = means_of(point.name)[0]
    subject = Subject(point.result, loaded.opened.with_settings(settings), model, point.threshold)
    assert subject.mapped is not None
    frame = loaded.frame(loaded.pair_at(subject.mapped, settings), settings, model)
    scale = rain_colours.scale_for(frame)
    observed = ensemble_maps.observed_panel(frame, scale)
    row = MapRow(frame, loaded.opened.synthetic, frame.period.describe())

    maps, words = st.columns([6, 5], gap="medium")
    with maps:
        chance = ensemble_maps.chance_panel(frame, point.name, point.threshold, settings.event_rule)
        row.draw([observed, chance], "chance", 6 / 11, 400)
        ui.html(ensemble.chance_legend(scale))
        if why := mapped_case(subject.points[0], subject.slots.index(subject.mapped)):
            ui.small(*why, subject.mapped.describe())
    with words:
        _reading(point)
        ui.small(loaded.description)

    ui.heading(_("The members"))
    _members(row, point, observed, scale)

    ui.heading(_("Mean and matched mean"))
    maps, words = st.columns([7, 4], gap="medium")
    with maps:
        means = ensemble_maps.mean_panels(frame, point.name, scale)
        row.draw([observed, *means], "means", 7 / 11, 360)
    with words:
        ui.html(ensemble.means_table(point))
        ui.small(ensemble.ABOUT["means"])


def _members(row: MapRow, point: EnsemblePoint, observed: Panel, scale: Scale) -> None:
    groups = {
        str(first + 1): f"{first + 1}–{min(first + MOST_MEMBERS_SHOWN, point.members)}"
        for first in range(0, point.members, MOST_MEMBERS_SHOWN)
    }
    view.forget_unless("members", groups)
    first = int(view.choice(_("The members"), "members", groups, shown=len(groups) > 1, width=200)) - 1
    panels = [observed, *ensemble_maps.member_panels(row.frame, point.name, scale, first)]
    # Hovering over so many grids would send megabytes with every click.
    panels = [replace(each, values=None) if each.stations is None else each for each in panels]
    replace(row, most_abreast=7 if is_tall(row.frame) else 4).draw(panels, "member_maps", 1, 300)
    ui.html(blocks.legend(blocks.scale_legend(scale)))


def _probabilities(point: EnsemblePoint) -> None:
    reliability, roc = st.columns(2, gap="large")
    with reliability:
        ui.heading(_("Reliability diagram"))
        chart(ensemble.reliability_figure(point), "reliability")
        ui.small(ensemble.ABOUT["reliability"], *sentences.when_agreed(point))
    with roc:
        ui.heading(_("ROC curve"))
        chart(ensemble.roc_figure(point), "roc")
        ui.small(ensemble.ABOUT["roc"])
    ranks, scales = st.columns(2, gap="large")
    with ranks:
        ui.heading(_("Rank histogram"))
        place, left_out = st.container(), sentences.left_out_of_ranks(point)
        kinds = {"wet": _("Points with any rain"), "all": _("All points")}
        shown = view.switch(_("Points"), "ranks", kinds, shown=bool(left_out), label_visibility="collapsed")
        with place:
            chart(ensemble.rank_figure(point, all_dry=shown == "all", height=320), "ranks")
        ui.small(ensemble.ABOUT["ranks"], *(left_out if shown == "wet" else ()))
    with scales:
        ui.heading(_("Probabilistic FSS"))
        if point.result.sizes["window"]:
            chart(ensemble.pfss_figure(point, height=320), "pfss")
            ui.small(ensemble.ABOUT["pfss"])
        else:
            ui.say(_("FSS needs a grid. To have it from gauges, give a radius under More settings."))


def _decision(point: EnsemblePoint) -> None:
    ui.heading(_("From probability to a warning"))
    left, right = st.columns(2, gap="large")
    with right:
        about = _("If closing a road costs 1 and saves a loss of 5 when the rain comes, this is 20 %.")
        label = _("Cost of protection, in per cent of the loss")
        cost = view.number(label, "cost", _USUAL_COST_PERCENT, 1, 99, 1, help=about)
    with left:
        k = 1
        if point.members > 1:
            view.forget_unless("k", {str(n): "" for n in range(1, point.members + 1)})
            label = _("Warn when at least k of {members} members say so", members=point.members)
            k = view.number(label, "k", point.trusting_k(cost), 1, point.members, 1)
        ui.html(ensemble.warning_cards(point, k))
        chart(ensemble.warning_figure(point, k, height=360), "warning")
        ui.html(blocks.sentences([*sentences.warning_rule(point, k), *sentences.best_rule(point)]))
    with right:
        ui.html(blocks.sentences(sentences.worth(point, k, cost)))
        chart(ensemble.value_figure(point, k, cost, height=360), "value")
        ui.small(ensemble.ABOUT["value"])

"""What went wrong with one forecast: place, amount or pattern, in one period or over a season."""

from dataclasses import replace

import streamlit as st
import xarray as xr

from dashboard import controls, method_controls, one_forecast, periods, player, takeaway, ui, view
from dashboard.cases.choose import case_control
from dashboard.cases.loaded import Loaded
from dashboard.charts import chart, rain_colours
from dashboard.charts.map_row import MapRow, is_tall
from dashboard.controls import Choices
from verifcore import results
from verifcore.errors import InputError
from verifcore.export.reproduce import as_text
from verifcore.figures import blocks
from verifcore.figures.colours import MISSING
from verifcore.figures.diagnosis import charts, maps
from verifcore.figures.diagnosis.blocks import (
    amount_cards,
    hindsight_table,
    not_skill,
    object_table,
    sal_cards,
)
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, _
from verifcore.methods.amounts import AMOUNTS
from verifcore.methods.objects import OBJECTS
from verifcore.methods.objects.verdict import verdict
from verifcore.methods.sal import SAL
from verifcore.methods.sal.statistics import notes as sal_notes

_METHODS = (AMOUNTS.name, SAL.name, OBJECTS.name)
_MOST_PERIODS_UNASKED = 100


def show() -> None:
    if (loaded := case_control()) is None:
        return
    head = player.head()
    chosen, result = controls.scored(controls.sidebar(loaded, head, one_forecast=True), Loaded.result)
    warnings = st.container()
    slider, span = st.columns([6, 5], gap="medium", vertical_alignment="center")
    with span:
        season = _wants_season(chosen)
    with slider:
        about = _("Rain areas are found at this threshold.")
        threshold = controls.focus(result, chosen.settings, about)
    if season:
        chosen = _all_periods(chosen)
        if chosen.settings.thresholds.percentiles:  # They would be other amounts than the slider names.
            amounts = result.threshold.values.tolist()
            chosen = replace(chosen, settings=chosen.settings.updated(thresholds=amounts))
    chosen, result = controls.scored(_diagnosing(chosen, threshold), Loaded.result)
    with warnings:
        one_forecast.title(head, chosen, result)
    _verdict(result, chosen.model)
    _offer_gridding(chosen)
    if season:
        _season(chosen, result)
    else:
        _period(chosen, result)
    with st.expander(_("What was left out or assumed")):
        ui.notes([*results.notes(result), *results.conventions(result)])
    takeaway.show(chosen.loaded, chosen.settings, result, model=chosen.model, focus=threshold)


def _all_periods(chosen: Choices) -> Choices:
    return replace(chosen, settings=replace(chosen.settings, valid=chosen.loaded.settings.valid))


def _wants_season(chosen: Choices) -> bool:
    slots = chosen.loaded.opened.schedule(_all_periods(chosen).settings).slots
    if (count := len({slot.period.end for slot in slots})) == 1:
        return False
    state = st.session_state
    picked, state.diagnosed_end = state.get("diagnosed_end", view.get("valid")), view.get("valid")
    if state.diagnosed_end and picked != state.diagnosed_end:  # Whoever picks a date wants to see it.
        state.view["span"] = "period"
    spans = {"period": _("This period"), "season": _("All {count}, pooled", count=count)}
    start = "period" if view.chosen("valid") or count > _MOST_PERIODS_UNASKED else "season"
    return view.switch(_("Periods"), "span", spans, start, label_visibility="collapsed") == "season"


def _diagnosing(chosen: Choices, threshold: float) -> Choices:
    settings = chosen.settings.updated(methods=[*chosen.settings.methods, *_METHODS], focus=threshold)
    with st.sidebar:
        typed = method_controls.chosen_options(chosen.loaded, settings, OBJECTS.options, ["object_radius"])
    try:
        settings = settings.updated(**typed)
    except InputError as error:
        ui.unused_entry(error.message)
    return replace(chosen, settings=settings)


def _verdict(result: xr.Dataset, model: str) -> None:
    said = verdict(result, model)
    sentences = [each for each in said if not isinstance(each, Caution)]
    with st.container(key="verdict"):
        if sentences:
            ui.lead(sentences[0])
        if sentences[1:]:
            ui.say(" ".join(map(str, sentences[1:])))
        for caution in said:
            if isinstance(caution, Caution):
                ui.caution(caution)


def _offer_gridding(chosen: Choices) -> None:
    """The remedy that the verdict names for gauges. The sidebar reads and checks it."""
    if isinstance(chosen.loaded.pair(chosen.settings).geometry, Stations):
        start = as_text(chosen.settings.gauge_radius_km or "")
        view.text(_("Grid the gauges within (km)"), "gauge_radius_km", start, width=260)


def _period(chosen: Choices, result: xr.Dataset) -> None:
    loaded, settings, model = chosen.loaded, chosen.settings, chosen.model
    pair = loaded.pair(settings)
    if pair.on_grid:
        with loaded.heavy_job():
            shown = maps.diagnosed(loaded.frame(pair.on_grid, settings, model), settings, model, result)
        row = MapRow(shown.frame, loaded.opened.synthetic)
        _objects(row, result, model, shown)
        if maps.can_move_back(shown.found):
            _moved_back(row, shown)
    _amounts(MapRow(loaded.frame(pair, settings, model), loaded.opened.synthetic), result, model)


def _objects(row: MapRow, result: xr.Dataset, model: str, shown: maps.Diagnosed) -> None:
    found = shown.found
    if not (found.observed.count or found.forecast.count):
        _sal(result, model)
        return
    left, right = st.columns([6, 5], gap="medium")
    with left:
        row.draw([maps.object_panel(shown)], "objects", 6 / 11, 470)
        ui.html(blocks.swatches([*maps.object_keys(), (_("Missing"), MISSING)]))
        ui.small(maps.objects_explained())
    with right:
        _sal(result, model)
        _shares(result, model)
        if found.pairings:
            ui.html(object_table(found))


def _sal(result: xr.Dataset, model: str) -> None:
    ui.html(sal_cards(result, model))
    ui.small(*sal_notes(result.sel(model=[model])))


def _shares(result: xr.Dataset, model: str) -> None:
    if charts.has_shares(result, model):
        chart(charts.shares_figure(result, [model], 190), "shares")
        ui.small(charts.shares_explained())


def _moved_back(row: MapRow, shown: maps.Diagnosed) -> None:
    ui.heading(_("The forecast moved back"))
    scale = rain_colours.scale_for(shown.frame)
    left, right = st.columns([8, 3], gap="medium")
    with left:
        row.draw(maps.moved_back_panels(shown, scale), "moved_back", 8 / 11, 400)
        ui.html(blocks.legend(blocks.scale_legend(scale)))
    with right:
        ui.html(hindsight_table(shown.found))
        ui.caution(not_skill())


def _amounts(row: MapRow, result: xr.Dataset, model: str) -> None:
    ui.heading(AMOUNTS.title)
    frame = row.frame
    amounts = {model: charts.scored_amounts(frame, model)}
    if not charts.has_rain(amounts):
        ui.say(
            _("Neither the forecast nor the observations reach 0.1 mm, so there are no amounts to compare.")
        )
        return
    ui.html(amount_cards(result, model))
    tall = is_tall(frame)
    errors, density, quantiles = st.columns([6, 8, 6]) if tall else (st.container(), *st.columns(2))
    with errors:
        scale = maps.error_scale({model: frame})
        share, most = (0.3, 400) if tall else (1, 460)
        row.draw([maps.error_panel(frame, model, scale)], "errors", share, most)
        key = blocks.tag("span", maps.errors_explained(), cls="vc-small")
        ui.html(blocks.tag("div", blocks.scale_legend(scale), key, cls="vc-legend vc-diverging"))
    with density:
        chart(charts.density_figure(amounts, 350), "density")
        ui.small(charts.density_explained())
    with quantiles:
        chart(charts.quantile_figure(result, amounts, 350), "quantiles")
        ui.small(charts.quantiles_explained())


def _season(chosen: Choices, result: xr.Dataset) -> None:
    model = chosen.model
    drawn = [charts.shifts_of(result, model).size > 0, charts.has_sal(result, model)]
    rose, diagram = st.columns(2, gap="large") if all(drawn) else (st.container(), st.container())
    if drawn[0]:
        with rose:
            chart(charts.rose_figure(result, [model], 380), "rose")
            ui.small(*charts.rose_explained(result, [model]))
    if drawn[1]:
        with diagram:
            picked = chart(charts.sal_figure(result, [model], 380), "sal", picking=True)
            ui.small(*charts.sal_explained(result), _("Click a marker to see that period."))
        if picked and "point" in picked:
            view.put(span="period", valid=periods.read_end(picked["point"]))
            st.rerun()
    left, right = st.columns(2, gap="large") if charts.has_shares(result, model) else (st.container(),) * 2
    with left:
        _shares(result, model)
    with right:
        if drawn[1]:
            _sal(result, model)
        ui.html(amount_cards(result, model))

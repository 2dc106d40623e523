"""One period: the map of every forecast beside the observations."""

from dataclasses import replace

import streamlit as st

from dashboard import controls, one_forecast, player, takeaway, ui, view
from dashboard.cases.loaded import Loaded
from dashboard.charts import rain_colours
from dashboard.screens.compare.parts import in_rows, view_switch
from verifcore import results
from verifcore.figures import blocks
from verifcore.figures.panels import event_title, outcome_panel, rain_panels
from verifcore.i18n import _
from verifcore.results.sentences import Point


def show(loaded: Loaded) -> None:
    head = player.head()
    chosen, result = controls.scored(controls.sidebar(loaded, head, offices=True), Loaded.result)
    one_forecast.title(head, chosen, result, of_all=True)
    loaded, settings = chosen.loaded, chosen.settings
    with st.container(horizontal=True, vertical_alignment="center"):
        view_switch()
        kinds = {"rain": _("Rain"), "outcomes": _("Hits and misses")}
        kind = view.switch(_("Maps"), "maps", kinds, label_visibility="collapsed")
        rain_colours.menu()
    maps = st.container()
    slider, scores = st.columns([4, 7], gap="medium")
    with slider:
        threshold = controls.focus(result, settings, _("The hits, misses and scores are for this threshold."))
    points = [Point(result, model, threshold) for model in loaded.case.models]
    with scores:
        ui.html(blocks.models_table(points))
    with maps:
        _maps(chosen, points, outcomes=kind == "outcomes")
    ui.small(
        _("All forecasts are scored on the points that all have."),
        *results.notes(result),
        *results.conventions(result),
    )
    takeaway.show(loaded, settings.updated(focus=threshold), result)


def _maps(chosen: controls.Choices, points: list[Point], *, outcomes: bool) -> None:
    loaded, settings, first = chosen.loaded, chosen.settings, points[0]
    frame = loaded.frame(loaded.pair(settings), settings, first.model)
    scale = rain_colours.scale_for(frame)
    panels = rain_panels(frame, first.model, scale)[:1]
    for point in points:
        if outcomes:
            panel = outcome_panel(frame, point.model, point.threshold, settings.event_rule, point)
            panels.append(replace(panel, title=f"{point.model} · {event_title(point)}"))
        else:
            panels.append(replace(rain_panels(frame, point.model, scale)[1], title=point.model))
    in_rows(frame, panels, first.result, "side_by_side")
    if outcomes:
        ui.html(blocks.map_legend(scale, graded=first.counting.classes == "graded"))
    else:
        ui.html(blocks.legend(blocks.scale_legend(scale)))

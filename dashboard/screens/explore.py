"""One forecast against its observations: maps, scores by threshold, and FSS."""

import numpy as np
import streamlit as st

from dashboard import controls, one_forecast, second_domain, takeaway, ui, view
from dashboard.cases.choose import go_to
from dashboard.charts import DRAWING_TOOLS, MAP_TOOLS, chart, rain_colours, slider
from dashboard.charts.map_row import MapRow, is_tall
from dashboard.controls import Choices
from verifcore import results
from verifcore.figures import blocks, curves
from verifcore.figures.colours import FRACTION_SCALE, MISSING
from verifcore.figures.frame import Frame
from verifcore.figures.maps import for_drawing
from verifcore.figures.panels import fraction_panels, rain_panels
from verifcore.figures.steps import stepping_chart, stepping_maps
from verifcore.figures.style import Figure
from verifcore.glossary import TERMS
from verifcore.i18n import _
from verifcore.methods.offices.statements import why_no_fss
from verifcore.results.sentences import Point, reading


def show() -> None:
    if (begun := one_forecast.begin(offices=True)) is None:
        return
    chosen, result = begun
    control, cards = st.columns([6, 5], gap="medium", vertical_alignment="center")
    with control:
        point = one_forecast.threshold_slider(chosen, result)
    with cards:
        slider.following(point, blocks.score_cards)
    _maps_and_curves(chosen, point)
    domains = second_domain.show(chosen, point)
    words, numbers = st.columns(2, gap="large")
    with words:
        ui.heading(_("What the numbers say"))
        ui.html(*blocks.office_cards(point), blocks.sentences(reading(point)))
        if st.button(_("Was it place, amount or pattern?"), icon=":material/arrow_forward:"):
            go_to("diagnose", span="period")
        ui.small(chosen.loaded.description)
    with numbers:
        ui.heading(_("The 2×2 table at {amount:g} mm", amount=point.threshold))
        ui.html(*blocks.worked_table(point))
    _details(chosen, point)
    settings = chosen.settings.updated(focus=point.threshold)
    takeaway.show(chosen.loaded, settings, result, model=chosen.model, domains=domains)


def _maps_and_curves(chosen: Choices, point: Point) -> None:
    loaded, settings = chosen.loaded, chosen.settings
    pair, whole = loaded.pair(settings), view.get("area") == "model"
    frame = loaded.frame(pair, settings, chosen.model, whole=whole)
    beside = is_tall(frame)
    left, right = st.columns([6, 5], gap="medium") if beside else (st.container(), st.container())
    with right:  # First, so that the browser draws them while the maps are being coloured.
        scores = curves.threshold_figure(point, stacked=beside, height=460 if beside else 330)
        chart(stepping_chart(scores, point), "curves")
        ui.small(*curves.marks_explained(point))
    with left:
        maps = st.container()
        with st.container(
            horizontal=True, horizontal_alignment="center", gap="xsmall", vertical_alignment="center"
        ):
            areas = {"domain": _("Domain"), "model": _("Whole model area")}
            view.switch(_("Map area"), "area", areas, label_visibility="collapsed")
            drawing = st.toggle(
                _("Draw"),
                key=f"drawing_{hash(settings.domain)}",
                help=_("Drag a lasso or a box on a map to make it the domain."),
            )
            rain_colours.menu()
        with maps:
            scale = rain_colours.scale_for(frame)
            rain = rain_panels(frame, chosen.model, scale)
            row = MapRow(frame, loaded.opened.synthetic)
            share, most = (6 / 11, 400) if beside else (1, 330)
            figure = stepping_maps(frame, point, lambda outcome: row.figure([*rain, outcome], share, most))
            if drawing:
                _sketch(figure, frame)
            else:
                chart(figure, "maps", tools=MAP_TOOLS)
            ui.html(blocks.map_legend(scale, outside=whole, graded=point.counting.classes == "graded"))


def _sketch(maps: Figure, frame: Frame) -> None:
    shape = chart(for_drawing(maps, frame), "sketch", tools=DRAWING_TOOLS, picking=True)
    if shape and "x" in shape:
        view.put(domain=frame.drawn_domain(shape["x"], shape["y"]), box="")
        st.rerun()


def _details(chosen: Choices, point: Point) -> None:
    ui.heading(_("Fractions skill score"))
    if point.result.sizes["window"]:
        _fss(chosen, point)
    elif not point.counting.allows_fss:
        ui.say(why_no_fss(point.counting))
    else:
        ui.say(_("FSS needs a grid. To have it from gauges, give a radius under More settings."))
    ui.heading(_("All scores"))
    ui.html(blocks.score_table(point))
    ui.small(
        _("A dash marks a value that is undefined or was not reached."),
        *results.notes(point.result),
        *results.conventions(point.result),
    )


def _fss(chosen: Choices, point: Point) -> None:
    result, settings = point.result, chosen.settings
    lines, heat = st.columns(2, gap="medium")
    with lines:
        chart(curves.fss_figure(point), "fss")
    with heat:
        ui.html(blocks.fss_heat_map(point))
    ui.small(
        TERMS["fss"].help(), _("Stars mark useful scales, and underlined values reach the useful level.")
    )
    choice, maps = st.columns([1, 2], gap="medium")
    with choice:
        about = _(
            "The maps show the share of event cells in this window around each point. FSS compares the two."
        )
        window = controls.window(result, _("Window of the fraction maps"))
        ui.small(about)
        score = point["fss"][result.window.values.tolist().index(window)]
        ui.html(
            blocks.tag(
                "div",
                blocks.card("fss", f"{score:.3f}" if np.isfinite(score) else _("undefined")),
                cls="vc-cards",
            )
        )
        ui.html(blocks.scale_legend(FRACTION_SCALE, ""), blocks.swatches([(_("Not scored"), MISSING)]))
    with maps:
        pair = chosen.loaded.pair(settings).on_grid
        assert pair is not None
        frame = chosen.loaded.frame(pair, settings, chosen.model)
        panels = fraction_panels(frame, point, window)
        MapRow(frame, chosen.loaded.opened.synthetic).draw(panels, "fractions", 2 / 3, 420)

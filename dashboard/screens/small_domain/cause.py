"""Steps 1 to 4: the puzzle, and its cause seen in three ways."""

from weakref import ref

import streamlit as st

from dashboard import ui, view
from dashboard.charts import chart, rain_colours, slider
from dashboard.controls import Choices
from dashboard.screens.small_domain import parts
from dashboard.screens.small_domain.parts import ThresholdSlider
from verifcore.base.limits import MAX_THRESHOLDS
from verifcore.base.recent import Recent
from verifcore.figures import blocks, curves
from verifcore.figures import small_domain as charts
from verifcore.figures.panels import rain_panels
from verifcore.figures.steps import stepping_chart
from verifcore.i18n import _
from verifcore.methods.categorical.counts import Counts
from verifcore.results.sentences import Point, counts_at
from verifcore.small_domain import verdict
from verifcore.small_domain.growth import at_step
from verifcore.small_domain.idealised import LARGEST_SIZE, Idealised

_grown: Recent[Counts] = Recent(4 * MAX_THRESHOLDS)
"""Tables by ring. Each takes a pass over the grid, and the slider needs one for every threshold."""


def puzzle(chosen: Choices, threshold: ThresholdSlider) -> None:
    words = st.container()
    left, right = st.columns([3, 2], gap="large")
    with left:
        point, frame = threshold(), parts.frame_of(chosen)
        scale = rain_colours.scale_for(frame)
        parts.draw_maps(chosen, frame, point, rain_panels(frame, chosen.model, scale), 0.59)
        ui.html(blocks.map_legend(scale))
    with right:
        slider.following(point, lambda at: blocks.table_cards(counts_at(at), ("ts", "bias", "ets")))
        chart(
            stepping_chart(curves.threshold_figure(point, height=410, scores=("ts", "ets")), point),
            "story_curves",
        )
        ui.small(*curves.marks_explained(point))
    with words:
        slider.lead(point, lambda at: verdict.puzzle(counts_at(at)))


def chance_hits(chosen: Choices, threshold: ThresholdSlider) -> None:
    ui.lead(
        _(
            "ETS first takes away the hits that chance would give. Where rain is nearly everywhere, that is nearly all."
        )
    )
    left, right = st.columns([3, 2], gap="large")
    with left:
        point = threshold()
        chart(stepping_chart(charts.hits_figure(point, 420), point), "story_hits")
    with right:
        counts = ("hits", "chance_hits", "chance_hits_c", "observed_rate")
        worked = ("ts", "chance_hits", "ets", "chance_hits_c", "ets_c")
        slider.following(point, lambda at: blocks.table_cards(counts_at(at), counts))
        slider.say(point, verdict.cause)
        slider.following(point, lambda at: blocks.arithmetic(counts_at(at), worked))


def growth(chosen: Choices, threshold: ThresholdSlider) -> None:
    rings, event = parts.rings_of(chosen), chosen.settings.event_rule
    ui.lead(verdict.what_grows(rings))
    if rings.domain_share == 1:
        ui.say(_("Choose a smaller domain or a box in the sidebar, and it can be grown here."))
        return
    observed = rings.has_observations_outside
    left, right = st.columns(2, gap="large")
    with left:
        ring = parts.step_slider(
            _("Grow the outline"), "grow", parts.ring_names(rings, of_model=not observed)
        )
    with right:
        point = threshold()
    grow = rings.growing_domain if observed else rings.growing_model
    names = {} if observed else {"ets_c": _("ETS_c within the outline")}

    def by_ring(at: Point) -> Counts:
        return _grown.get((ref(rings), at.threshold, event), lambda: grow(counts_at(at), at.threshold, event))

    def cards(at: Point) -> blocks.Html:
        table = at_step(by_ring(at), ring)
        return blocks.cards(
            {key: getattr(table, key) for key in ("ts", "ets", "ets_c", "observed_rate")}, names=names
        )

    tables = by_ring(point)
    left, right = st.columns(2, gap="large")
    with left:
        parts.draw_maps(chosen, parts.frame_of(chosen, whole=True), point, [], 0.48, ring)
        ui.html(blocks.outcome_legend(outside=True))
    with right:
        slider.following(point, cards)
        lines = {key: getattr(tables, key) for key in ("ts", "ets", "ets_c")}
        title = _("Distance from the domain (km)")
        chart(charts.steps_figure(lines, parts.ring_ticks(rings), title, ring, 290, names), "story_growth")
        ui.say(verdict.end_of_growth(rings, at_step(tables, -1)))


def idealised(chosen: Choices, threshold: ThresholdSlider) -> None:
    ui.lead(_("No weather is needed: the more of the domain is wet, the further ETS falls below TS."))
    sliders, charts_place = st.container(), st.container()
    assumptions, case = st.columns([3, 2], gap="large")
    with case:
        real = counts_at(threshold())
        st.button(_("Set the sliders to this case"), on_click=_adopt, args=(real,))
    with sliders:
        ideal, cover = _idealised_sliders(real)
    with charts_place:
        one, six = st.columns([2, 3], gap="medium")
        with one:
            chart(charts.idealised_figure(ideal, cover, real, 340), "story_one")
        with six:
            chart(charts.six_panels_figure(ideal, real, 340), "story_six")
    with assumptions:
        table = ideal.counts(cover, 0.9 * cover)
        ui.small(_("At the chosen O/N, for a forecast with a Bias of 0.9:"))
        ui.html(blocks.table_cards(table, ("ts", "ets", "d", "ets_c")))
    ui.small(
        _(
            "Assumptions: the curves are computed from shares alone, after Wang (2014). "
            "An overlap of 100% gives the most hits that O and F allow, and 0% the hits of chance. "
            "Outside the domain the model forecasts the event on a fixed share of its area. "
            "Stars are the loaded case's own scores, in the panel nearest to its O/N if one is near."
        )
    )


def _idealised_sliders(real: Counts) -> tuple[Idealised, float]:
    places = st.columns(4, gap="medium")
    with places[0]:
        start = round(100 * float(real.observed_rate), 1)
        cover = view.number(_("Observed coverage O/N"), "cover", start, 0, 100, 0.1, format="%.1f%%")
    with places[1]:
        overlap = view.number(_("Overlap"), "overlap", 100, 0, 100, 1, format="%d%%")
    with places[2]:
        size = view.number(_("Model area, in domains (M/N)"), "size", 10, 1, LARGEST_SIZE, 1)
    with places[3]:
        outside = view.number(_("Rain forecast outside"), "outside", 10, 0, 100, 1, format="%d%%")
    return Idealised(overlap / 100, size, outside / 100), cover / 100


def _adopt(real: Counts) -> None:
    near = Idealised.nearest_to(real)
    view.put(
        cover=None,
        overlap=round(100 * near.overlap),
        size=round(near.size),
        outside=round(100 * near.outside),
    )

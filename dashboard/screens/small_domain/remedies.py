"""Steps 5 and 6: two other ideas of chance, and where ETS_c misleads."""

from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st

from dashboard import ui, view
from dashboard.charts import chart, slider
from dashboard.controls import Choices
from dashboard.method_controls import SAMPLE_ARCHIVES
from dashboard.screens.small_domain import parts
from dashboard.screens.small_domain.parts import ThresholdSlider
from verifcore.base.facts import Fact
from verifcore.figures import blocks
from verifcore.figures import small_domain as charts
from verifcore.figures.curves import THREATS, random_rain
from verifcore.figures.steps import stepping_chart
from verifcore.i18n import _
from verifcore.results import notes
from verifcore.results.captions import against_random
from verifcore.results.sentences import Point, counts_by_threshold
from verifcore.small_domain import growth, verdict

_TRIAL_PERCENT = 10.0


def side_by_side(chosen: Choices, threshold: ThresholdSlider) -> None:
    ui.lead(_("Both remedies keep the formula of ETS, and judge chance on a larger sample."))
    left, right = st.columns(2, gap="large")
    with left:
        point = threshold()
    point = _with_climatology(chosen, point)
    table, known = blocks.counts_at(point), float(point.result.climatology.values[point.index])
    given = None if np.isnan(known) else known
    with right:
        start = _TRIAL_PERCENT if given is None else 100 * given
        form = "%.2g%%" if 0 < start < 1 else "%.1f%%"
        frequency = view.number(_("Climatological frequency p"), "p", start, 0, 100, 0.1, format=form) / 100
    scores = {
        "ets": (
            "R = O·F / N",
            _("Chance as in this domain on this day. It collapses when rain covers the domain."),
        ),
        "ets_c": (
            "R_c = O·F_M / M",
            _("Chance as in the whole model area. It needs no more data, but depends on that area."),
        ),
        "ets_climatology": (
            "R = F·p",
            _("Chance as in the long run. One p serves every model, but it takes years of observations."),
        ),
    }
    for place, (key, (formula, about)) in zip(st.columns(3), scores.items(), strict=True):
        with place:
            if key == "ets_climatology":  # It waits for the server, since p may change with the threshold.
                ui.html(blocks.cards({key: table.ets_climatology(frequency)}))
            else:
                slider.following(point, partial(_card, key))
            ui.small(blocks.tag("b", formula), about)
    left, right = st.columns(2, gap="large")
    with left:
        lines = {name: point.along_thresholds(name) for name in THREATS if name in point.result}
        ticks = [f"{amount:g}" for amount in point.result.threshold.values]
        by_threshold = charts.steps_figure(lines, ticks, _("Threshold (mm)"), point.index, 290)
        chart(stepping_chart(by_threshold, point), "story_remedies")
    with right:
        chart(charts.climatology_figure(table, frequency, 290), "story_climatology")
    counted = [note for note in notes(point.result) if Fact.CLIMATOLOGY in note.facts]
    ui.small(*(verdict.trial_frequency(frequency, given) or counted))


def _card(score: str, point: Point) -> blocks.Html:
    return blocks.table_cards(blocks.counts_at(point), [score])


def _with_climatology(chosen: Choices, point: Point) -> Point:
    """A sample's archive is used here unasked, and nowhere else, so that the sample's other pages stay simple."""
    archive = SAMPLE_ARCHIVES.get(chosen.loaded.name)
    if archive is None or "ets_climatology" in point.result:
        return point
    with st.spinner(_("Scoring…")):
        return replace(point, result=chosen.loaded.result(chosen.settings.updated(climatology_from=archive)))


def pitfalls(chosen: Choices, threshold: ThresholdSlider) -> None:
    ui.lead(_("ETS_c is easy to please and depends on the model's area. Read it beside TS, ETS and Bias."))
    rings = parts.rings_of(chosen)
    left, right = st.columns(2, gap="large")
    with left:
        ui.heading(_("“Rain on all land, none at sea”"))
        point = threshold()
        real = blocks.counts_at(point)
        lazy = growth.rain_on_the_whole_domain(counts_by_threshold(point), rings.domain_share)
        chart(stepping_chart(charts.lazy_figure(point, lazy, 290), point), "story_lazy")
        slider.say(
            point, lambda at: verdict.lazy_against_real(growth.at_step(lazy, at.index), blocks.counts_at(at))
        )
        ui.small(verdict.what_land_is(rings))
    with right:
        ui.heading(_("The same forecast from a model of another size"))
        tables = growth.with_dry_surroundings(
            rings.growing_model(real, point.threshold, chosen.settings.event_rule)
        )
        names, ticks = parts.ring_names(rings, of_model=True), parts.ring_ticks(rings)
        own = len(names) - 1
        names += [
            _("{times} × the model area, the rest dry", times=times) for times in growth.DRY_ENLARGEMENTS
        ]
        ticks += [f"×{times}" for times in growth.DRY_ENLARGEMENTS]
        step = parts.step_slider(_("The model covers"), "reach", names, own)
        lines = {name: getattr(tables, name) for name in ("ts", "ets", "ets_c")}
        title = _("Distance from the domain (km), then dry area added")
        chart(charts.steps_figure(lines, ticks, title, step, 290), "story_reach")
        ui.say(verdict.other_size(tables, step, own))
    if random_rain(point):
        _fss_trap(point)


def _fss_trap(point: Point) -> None:
    ui.heading(_("FSS has a small-domain trap too"))
    left, right = st.columns(2, gap="large")
    with left:
        chart(charts.fss_trap_figure(point, 290), "story_fss")
    with right:
        ui.say(
            _(
                "When rain covers most of a small domain, wide windows hold much the same share of events everywhere. "
                "Rain placed at random, as often as it was observed, can then pass the useful level. "
                "A forecast shows skill in placing rain only where its line is above the dotted one."
            )
        )
        for failing in against_random(point.result.sel(model=[point.model], threshold=[point.threshold])):
            ui.caution(failing)

"""Every page is drawn, and what is clicked in its charts is answered. tests/pages checks what the pages say."""

import re

import numpy as np
import pytest
import xarray as xr

from tests.browser.actions import choose, expect, link_behind, settled
from tests.pages.synthetic_files import FORECAST, STORM, write_storm_case
from tests.season.archive import Archive
from verifcore.case.samples import TITLES
from verifcore.teaching.lessons import LESSONS

ALL_DRAWN = """() => {
    const charts = [...document.querySelectorAll(".vc-chart")]
    const waiting = charts.find(chart => chart.clientWidth && !chart.querySelector(".main-svg .cartesianlayer"))
    return charts.length && !waiting
}"""
FIRST_GAUGE = """() => {
    const traces = document.querySelector(".st-key-places .js-plotly-plot")?.data ?? []
    const dots = traces.findLast(trace => trace.type === "scatter" && trace.customdata && trace.xaxis === "x")
    return dots && [dots.x[0], dots.y[0], dots.customdata[0]]
}"""


def expect_charts(page, sign):
    """`sign` is a selector of something that only the awaited view has."""
    expect(page.locator(sign).first).to_be_attached()
    settled(page)
    page.wait_for_function(ALL_DRAWN, polling=100)


def click_place(page, x, y):
    """At a position in the data of the first map."""
    plot = page.locator(".st-key-places .js-plotly-plot")
    plot.scroll_into_view_if_needed()
    left, top = plot.evaluate(
        "(p, [x, y]) => [[p._fullLayout.xaxis, x], [p._fullLayout.yaxis, y]].map(([a, v]) => a._offset + a.l2p(v))",
        [x, y],
    )
    box = plot.bounding_box()
    page.mouse.move(box["x"] + left, box["y"] + top, steps=3)
    expect(plot.locator(".hovertext")).to_be_visible()
    page.mouse.click(box["x"] + left, box["y"] + top)


def test_the_lessons_lead_to_the_ensemble_and_the_story_goes_to_its_end(page, server):
    page.goto(f"{server}/learn")
    expect_charts(page, ".st-key-shuffle_maps")
    for lesson, sign in (
        (str(LESSONS["rare"].title), ".st-key-widening"),
        ("Base rate", "[data-score=pss]"),
        ("double penalty", ".vc-errors"),
        ("Pooling", ".vc-pooling"),
    ):
        page.get_by_role("radio", name=lesson).click()
        expect_charts(page, sign)
    page.get_by_role("radio", name=str(LESSONS["probability"].title)).click()
    expect_charts(page, ".st-key-honesty")
    page.get_by_role("button", name="on the Ensemble page").click()
    expect_charts(page, "[data-score=brier]")
    page.get_by_role("link", name="Why ETS is low").click()
    for step in ("Grow the domain", "Idealised", "Remedies", "Pitfalls"):
        page.get_by_role("radio", name=step).click()
        expect(page).to_have_url(re.compile(rf"step={page.get_by_role('radio', name=step).inner_text()[0]}"))
        expect_charts(page, ".vc-lead")


def test_a_marker_of_a_season_opens_its_period_on_compare_and_on_diagnose(page, server):
    page.goto(f"{server}/compare?date_lead=48")
    expect_charts(page, ".vc-scorecard")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    page.locator(".st-key-by_date .scatterlayer .trace").nth(2).locator(".point").nth(1).click(force=True)
    expect(page.locator(".vc-details", has_text="2022-05-17")).to_contain_text("forecast: wet")
    settled(page)
    assert link_behind(page) == f"{server}/compare?date_lead=48"
    page.goto(f"{server}/diagnose?case=season&lead=48")
    expect_charts(page, ".st-key-rose")
    page.locator(".st-key-sal .point").last.click(force=True)
    expect(page).to_have_url(re.compile(r"(?=.*span=period)(?=.*valid=2022)"))
    expect_charts(page, ".st-key-errors")
    choose(page, re.compile("^Case$"), "Synthetic: Mei-yu front")
    expect(page.locator("h1")).to_contain_text(["Mei-yu"])
    settled(page)
    expect(page.locator(".st-key-objects .annotation-arrow-g")).to_have_count(1)
    page.get_by_test_id("stMain").evaluate("main => main.scrollTo(0, 0)")
    expect(page.locator(".st-key-verdict .vc-lead")).to_be_in_viewport()


def test_a_clicked_place_shows_its_rain(page, shelf):
    archive = Archive(shelf[0] / "cells", range(6))
    page.goto(f"{shelf[1]}/compare?case=file:cells/case.toml&where=places&focus=1")
    a_cell_shows_its_rain(page, archive)
    choose(page, re.compile("^Case$"), f"Synthetic: {TITLES['rain-shadow']}")
    a_gauge_shows_its_rain(page)


def a_cell_shows_its_rain(page, archive):
    expect_charts(page, ".st-key-places")
    click_place(page, 5 + 3, 2 + 3)  # The map has a margin of three cells.
    plot = page.locator(".st-key-series .js-plotly-plot")
    expect(plot.locator(".bars .point").first).to_be_attached()
    series = plot.evaluate("p => Object.fromEntries(p.data.map(trace => [trace.name, trace.y]))")
    for name, source in (("Observed", "observed"), ("b", "b")):
        expected = [archive.fields[source, day, 24][2, 5] for day in range(6)]
        assert series[name] == pytest.approx(expected, abs=1e-3)
    with page.expect_download() as download:
        page.get_by_role("button", name="Score maps (NetCDF)").click()
    written = xr.load_dataset(download.value.path(), engine="scipy").ts.sel(
        model="b", threshold=1, row=2, column=5
    )
    expect(page.locator('[data-place="b/ts"]')).to_have_text(f"{written.item():.3f}")


def a_gauge_shows_its_rain(page):
    # The previous case's map stays until this one is drawn, and its ring around the cell is a point too.
    x, y, gauge = page.wait_for_function(FIRST_GAUGE, polling=100).json_value()
    expect_charts(page, ".st-key-places .scatterlayer .point")
    click_place(page, x, y)
    expect(page).to_have_url(re.compile(rf"gauge={gauge}\b"))
    expect(page.locator(".st-key-series .bars .point").first).to_be_attached()


def test_many_warnings_leave_the_gravest_and_the_scores_in_sight(chartless_page, shelf):
    coded = {f"m{n}": np.where(STORM < 1e-3, -90.0 - n, FORECAST * 10) for n in range(8)}
    write_storm_case(shelf[0] / "many", STORM, **coded, upturned=STORM[::-1])

    def expect_in_sight():
        settled(page)
        expect(page.locator(".st-key-cautions .vc-caution", has_text="upside down")).to_be_in_viewport(
            ratio=1
        )
        expect(page.get_by_text("More warnings")).to_be_in_viewport()
        expect(page.locator("[data-score=ts]").first).to_be_in_viewport(ratio=1)

    page = chartless_page
    page.goto(f"{shelf[1]}/?case=file:many/mine.toml")
    expect_in_sight()
    page.get_by_role("link", name="Why ETS is low").click()
    expect(page.get_by_role("radio", name="Pitfalls")).to_be_attached()
    expect_in_sight()

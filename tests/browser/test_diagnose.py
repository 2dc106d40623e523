import re

import pytest

from tests.browser.actions import enter, expect, settled

SOUTH = "case=meiyu&forecast=too-far-south"


def verdict(page):
    return page.locator(".st-key-verdict .vc-lead")


@pytest.mark.parametrize(
    ("code", "words", "warning"),
    [
        ("en", r"1\d\d km too far south,", "hindsight, not skill"),
        ("zh-TW", r"預報位置偏南 1\d\d km", "不是預報技術"),
        ("zh-CN", r"预报位置偏南 1\d\d km", "不是预报技巧"),
    ],
)
def test_the_verdict_comes_first_in_each_language(page, server, code, words, warning):
    page.goto(f"{server}/diagnose?{SOUTH}&lang={code}")
    expect(verdict(page)).to_contain_text(re.compile(words))
    expect(verdict(page)).to_be_in_viewport()
    expect(page.locator(".st-key-objects .annotation-arrow-g")).to_have_count(1)
    expect(page.locator(".vc-caution", has_text=warning)).to_be_visible()
    moved = page.locator("[data-hindsight=ts]").inner_text()
    expect(page.locator(".st-key-verdict .vc-say")).to_contain_text(moved)


def test_explore_and_the_lesson_lead_here(page, server):
    page.goto(f"{server}/?{SOUTH}&focus=80")
    page.get_by_role("button", name="Was it place, amount or pattern?").click()
    expect(verdict(page)).to_contain_text("80 mm or more")
    expect(page).to_have_url(re.compile("diagnose.*too-far-south"))
    page.goto(f"{server}/learn?lesson=double-penalty")
    page.get_by_role("button", name="on the Diagnose page").click()
    expect(verdict(page)).to_contain_text("too far south")


def test_a_season_has_a_rose_and_a_diagram_whose_markers_open_their_period(page, server):
    page.goto(f"{server}/diagnose?case=season&lead=48")
    expect(verdict(page)).to_contain_text("of 30 cases")
    expect(page.locator(".st-key-rose .legend")).to_contain_text("km")
    settled(page)
    page.locator(".st-key-sal .point").last.click(force=True)
    expect(page).to_have_url(re.compile(r"(?=.*span=period)(?=.*valid=2022)"))
    expect(page.locator(".st-key-errors .js-plotly-plot")).to_be_visible()
    expect(verdict(page)).not_to_contain_text("cases")


def test_gauges_give_a_reason_and_its_remedy(page, server):
    page.goto(f"{server}/diagnose?case=typhoon-gauges")
    expect(verdict(page)).to_contain_text("Gauges alone")
    expect(page.locator(".st-key-density .js-plotly-plot")).to_be_visible()
    expect(page.locator(".st-key-objects")).to_have_count(0)
    enter(page, "Grid the gauges within", "15")
    expect(verdict(page)).to_contain_text("main rain area")
    expect(page.locator(".st-key-objects .js-plotly-plot")).to_be_visible()

"""Own files across reloads, tabs and browsers. All are synthetic."""

import re

from tests.browser.actions import choose, expect, settled
from tests.pages.synthetic_files import write_day
from tests.read.builders import RAIN

BLOCKED = (
    "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('', 'SecurityError') }})"
)


def press(page, name):
    settled(page)
    page.get_by_role("button", name=name).click()


def expect_hits(page, threshold):
    expect(page.locator("[data-count=hits]")).to_have_text([str((threshold <= RAIN).sum())])


def test_uploads_outlast_a_reload_in_their_own_browser_alone(
    chartless_page, new_tab, visit, server, tmp_path
):
    page = chartless_page
    page.goto(f"{server}/?case=upload&thresholds=4.5")
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(write_day(tmp_path / "one.nc"))
    expect(page.locator(".st-key-preview_forecast")).to_be_visible()
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(write_day(tmp_path / "two.nc", 2))
    page.get_by_text("a model each").click()
    page.locator(".st-key-drop_observed input[type=file]").set_input_files(
        write_day(tmp_path / "obs.nc", 1 / 25.4, "unknown")
    )
    choose(page, "Units of the values", "inch")
    expect(page.locator(".st-key-preview_observed")).to_be_visible()
    press(page, "Verify")
    expect_hits(page, 4.5)
    choose(page, re.compile("^Forecast$"), "two")
    expect(page).to_have_url(re.compile("forecast=two"))
    link = page.url
    assert page.evaluate("localStorage['verifcore-secret']")[:6] not in link
    page.reload()
    expect_hits(page, 4.5)
    expect(page.locator(".vc-stated")).to_contain_text("units = inch")
    assert page.url == link

    elsewhere = visit(link)
    assert "made in another browser" in elsewhere.text(".vc-caution")
    assert not elsewhere.select("[class*=st-key-kept]")

    forgetful = new_tab(charts=False)
    forgetful.set_viewport_size({"width": 390, "height": 844})
    forgetful.add_init_script(BLOCKED)
    forgetful.goto(f"{server}/ensemble?case=typhoon")  # It has no ensemble, so nothing is drawn.
    way_in = forgetful.get_by_test_id("stMain").get_by_role("button", name="Use your own files")
    expect(way_in).to_be_in_viewport()
    settled(forgetful)
    way_in.click()
    expect(forgetful.locator(".vc-caution")).to_contain_text(["a reload loses these files"])
    forgetful.close()

    second = new_tab(charts=False)
    second.goto(link)
    press(second, "Change files")
    expect(second.get_by_role("radio", name="a model each")).to_be_checked()
    press(second, "Remove my uploads")
    for tab in (second, page):
        expect(tab.locator(".vc-caution")).to_have_text([re.compile("have been removed")])
        expect(tab.locator("[data-count=hits], [class*=st-key-kept], .vc-stated")).to_have_count(0)

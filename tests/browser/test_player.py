import re

import verifcore
from tests.browser.actions import expect, expect_scores, link_behind, settled


def press(page, name):
    page.get_by_role("button", name=name).click()


def expect_period(page, text):
    expect(page.locator(".vc-details")).to_contain_text([text])


def test_periods_and_leads_are_stepped_through_and_played_at_one_threshold(chartless_page, server):
    page = chartless_page
    page.goto(f"{server}/?case=season&valid=2022-06-13T00:00")
    expect_period(page, "2022-06-13 00:00 UTC · lead 24 h")
    settled(page)
    press(page, "Longer lead")
    expect_period(page, "2022-06-13 00:00 UTC · lead 48 h")
    expect(page).to_have_url(re.compile("focus="))
    threshold = float(re.search(r"focus=([\d.]+)", page.url)[1])
    press(page, "Previous period")
    expect_period(page, "2022-06-12")
    expect(page).to_have_url(re.compile("2022-06-12"))
    press(page, "Play the periods")
    expect_period(page, "2022-06-14 00:00 UTC · lead 48 h")
    expect(page.get_by_role("button", name="Next period")).to_be_disabled()
    expect(page).to_have_url(re.compile("2022-06-14"))
    assert "2022-06-12" in link_behind(page)
    last = verifcore.verify("sample:season", valid="2022-06-14", lead=48).sel(
        model="alpha", threshold=threshold
    )
    expect_scores(page, ts=f"{last.ts.item():.2f}")

    press(page, "Play the periods")
    expect_period(page, "2022-05")
    press(page, "Pause")
    expect(page.get_by_role("button", name="Play the periods")).to_be_visible()
    expect(page.locator(".st-key-step_timer")).to_have_count(0)

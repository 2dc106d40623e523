import re

import verifcore
from tests.browser.actions import expect, expect_scores, settled


def press(page, name):
    page.get_by_role("button", name=name).click()


def expect_period(page, text):
    expect(page.locator(".vc-details")).to_contain_text([text])


def test_periods_and_leads_are_stepped_through_and_played_at_one_threshold(page, server):
    page.goto(f"{server}/?case=season&valid=2022-06-13T00:00")
    expect_period(page, "2022-06-13 00:00 UTC · lead 24 h")
    settled(page)
    press(page, "Longer lead")
    expect_period(page, "2022-06-13 00:00 UTC · lead 48 h")
    expect(page).to_have_url(re.compile("focus="))
    threshold = float(re.search(r"focus=([\d.]+)", page.url)[1])
    press(page, "Previous period")
    expect_period(page, "2022-06-12")
    press(page, "Play the periods")
    expect_period(page, "2022-06-14 00:00 UTC · lead 48 h")
    expect(page.get_by_role("button", name="Next period")).to_be_disabled()
    last = verifcore.verify("sample:season", valid="2022-06-14", lead=48).sel(
        model="alpha", threshold=threshold
    )
    expect_scores(page, ts=f"{last.ts.item():.2f}")

    press(page, "Play the periods")
    expect_period(page, "2022-05")
    press(page, "Pause")
    expect(page.get_by_role("button", name="Play the periods")).to_be_visible()
    expect(page.locator(".st-key-step_timer")).to_have_count(0)


def test_compare_shows_every_forecast_beside_the_observations(page, server):
    page.goto(f"{server}/compare?where=maps&valid=2022-05-16T00:00&lead=48&focus=25")
    titles = page.locator("[class*=st-key-side_by_side] .annotation-text")
    expect(titles).to_have_text(["Observed", "synthetic", "alpha", "beta", "wet"])
    settled(page)
    press(page, "Next period")
    expect(page).to_have_url(re.compile("valid=2022-05-17"))
    page.get_by_role("radio", name="Hits and misses").click()
    expect(titles.last).to_have_text("wet · At 25 mm")
    day = verifcore.verify("sample:season", valid="2022-05-17", lead=48).sel(threshold=25)
    hits = page.locator(".vc-models tbody td:nth-child(2)")
    expect(hits).to_have_text([f"{count:,}" for count in day.hits.values])

    def in_rows(rows):
        page.wait_for_function(
            """rows => {
              const boxes = [...document.querySelectorAll('.st-key-side_by_side .nsewdrag')].map(map => map.getBBox())
              const count = (side) => new Set(boxes.map(box => Math.round(box[side]))).size
              return count('y') === rows && count('width') === 1 && boxes[0].width > 150
            }""",
            arg=rows,
        )

    in_rows(1)
    page.set_viewport_size({"width": 390, "height": 844})
    in_rows(2)

import verifcore
from tests.browser.actions import choose, expect, expect_scores, slide


def scores(threshold, *names, **settings):
    point = verifcore.verify("sample:typhoon", **settings).sel(model="good", threshold=threshold)
    return {name: f"{point[name].item():z.2f}" for name in names}


def onward(page, step):
    page.get_by_role("button", name=f"Next: {step}").click()


def test_the_story_from_start_to_end(page, server):
    page.goto(f"{server}/small-domain")
    expect(page.locator(".vc-lead")).to_contain_text("says “no skill”")
    expect_scores(page, **scores(2.5, "ts", "bias", "ets"))
    expect(page.locator(".st-key-story_maps .imagelayer image")).to_have_count(3)

    onward(page, "The cause")
    hits = verifcore.verify("sample:typhoon").sel(model="good", threshold=2.5)
    expect_scores(page, hits=f"{hits.hits.item():,}", chance_hits_c=f"{hits.chance_hits_c.item():,.0f}")

    onward(page, "Grow the domain")
    expect_scores(page, **scores(2.5, "ets", "ets_c"))
    slide(page, "Grow the outline", "End")
    whole = scores(2.5, "ets", domain="full")["ets"]
    expect_scores(page, ets=whole, ets_c=whole)

    onward(page, "Idealised")
    expect(page.locator(".st-key-story_six .annotation")).to_have_count(6)
    slide(page, "Observed coverage", "End")
    expect_scores(page, ts="0.90", ets="0.00", d="0.90", ets_c="0.88")  # (0.9 − 0.18) / (1 − 0.18)
    slide(page, "Model area", "Home")
    expect_scores(page, ets_c="0.00")

    onward(page, "Remedies")
    expect(page.get_by_text("observations in archive.nc")).to_be_visible()
    slide(page, "Climatological frequency", "Home")
    expect(page.get_by_text("This p is a trial value")).to_be_visible()
    expect_scores(page, ets_climatology=scores(2.5, "ts")["ts"], **scores(2.5, "ets", "ets_c"))

    onward(page, "Pitfalls")
    expect(page.get_by_text("ETS gives it 0. ETS_c gives it 0.99")).to_be_visible()
    slide(page, "The model covers", "Home")
    expect(page.get_by_text("ETS_c is 0.00 for this model and 0.99 for the real one")).to_be_visible()


def test_gauges_say_why_the_domain_cannot_grow(page, server):
    page.goto(f"{server}/small-domain?case=typhoon-gauges&step=3&focus=25&grow=99")
    expect(page.locator(".vc-lead")).to_contain_text("Every gauge is scored already")
    gauges = verifcore.verify("sample:typhoon-gauges").sel(model="good", threshold=25)
    expect_scores(page, ets=f"{gauges.ets.item():.2f}", ets_c=f"{gauges.ets_c.item():.2f}")


def test_the_story_follows_the_case_chosen_on_another_page(page, server):
    page.goto(f"{server}/?case=thunderstorms")
    choose(page, "Forecast", "blurred")
    expect(page).to_have_url(f"{server}/?case=thunderstorms&forecast=blurred")
    page.get_by_role("link", name="Why ETS is low").click()
    expect(page.locator(".vc-lead")).to_be_visible()
    expect(page).to_have_url(f"{server}/small-domain?case=thunderstorms&forecast=blurred")

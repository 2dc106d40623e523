import verifcore
from tests.pages.checks import assert_scores


def scores(result, *names):
    return {name: f"{result[name].item():z.2f}" for name in names}


def test_the_story_from_start_to_end(visit, server):
    land, whole = (
        verifcore.verify("sample:typhoon", **settings).sel(model="good", threshold=2.5)
        for settings in ({}, {"domain": "full"})
    )
    page = visit(f"{server}/small-domain")
    assert "says “no skill”" in page.text(".vc-lead")
    assert_scores(page, **scores(land, "ts", "bias", "ets"))
    assert len(page.charts["story_maps"]["layout"]["images"]) == 3

    page.press("Next: The cause")
    assert_scores(page, hits=f"{land.hits.item():,}", chance_hits_c=f"{land.chance_hits_c.item():,.0f}")

    page.press("Next: Grow the domain")
    assert_scores(page, **scores(land, "ets", "ets_c"))
    page.slide("Grow the outline", "last")
    assert_scores(page, **scores(whole, "ets"), ets_c=scores(whole, "ets")["ets"])

    page.press("Next: Idealised")
    assert len(page.charts["story_six"]["layout"]["annotations"]) == 6
    page.slide("Observed coverage", "last")
    assert_scores(page, ts="0.90", ets="0.00", d="0.90", ets_c="0.88")  # (0.9 − 0.18) / (1 − 0.18)
    page.slide("Model area", "first")
    assert_scores(page, ets_c="0.00")

    page.press("Next: Remedies")
    assert "observations in archive.nc" in page.text()
    page.slide("Climatological frequency", "first")
    assert "This p is a trial value" in page.text()
    assert_scores(page, ets_climatology=scores(land, "ts")["ts"], **scores(land, "ets", "ets_c"))

    page.press("Next: Pitfalls")
    assert "ETS gives it 0. ETS_c gives it 0.99" in page.text()
    page.slide("The model covers", "first")
    assert "ETS_c is 0.00 for this model and 0.99 for the real one" in page.text()


def test_gauges_say_why_the_domain_cannot_grow(visit, server):
    page = visit(f"{server}/small-domain?case=typhoon-gauges&step=3&focus=25&grow=99")
    assert "Every gauge is scored already" in page.text(".vc-lead")
    gauges = verifcore.verify("sample:typhoon-gauges").sel(model="good", threshold=25)
    assert_scores(page, **scores(gauges, "ets", "ets_c"))


def test_the_story_follows_the_case_chosen_on_another_page(visit, server):
    page = visit(f"{server}/?case=thunderstorms")
    page.choose("Forecast", "blurred")
    assert page.link == f"{server}/?case=thunderstorms&forecast=blurred"
    page.follow("Why ETS is low")
    assert page.select(".vc-lead")
    assert page.link == f"{server}/small-domain?case=thunderstorms&forecast=blurred"

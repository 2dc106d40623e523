import verifcore
from tests.browser.actions import choose, expect, expect_scores, settled


def test_a_graded_ts_is_read_off_the_page(page, server):
    graded = verifcore.verify("sample:meiyu", classes="graded").sel(model="close", threshold=50)
    page.goto(f"{server}/?case=meiyu")
    expect(page.locator("[data-score=ets_c]")).to_be_visible()
    expect(page.get_by_role("combobox", name="Rain classes")).to_have_count(0)
    usual = page.locator("[data-score=ts]").inner_text()
    settled(page)
    page.get_by_text("More settings").click()
    choose(page, "Rain classes", "Graded (分级)")
    expect_scores(page, ts=f"{float(graded.ts):.2f}")
    assert usual != f"{float(graded.ts):.2f}"
    expect(page.locator("[data-count=hits]")).to_have_text([f"{int(graded.hits):,}"])
    expect(page.locator(".vc-details")).to_contain_text("graded classes")
    expect(page.locator("[data-score=ets_c]")).to_have_count(0)
    expect(page.locator(".vc-say")).to_contain_text("FSS is left out")
    settled(page)
    choose(page, "Percentile thresholds", "From each field")
    expect(page.get_by_role("alert")).to_contain_text("Keep one of them")


def test_compare_offers_a_further_familys_score(page, server):
    result = verifcore.verify("sample:season", lead=24, methods="rain-no-rain")
    page.goto(f"{server}/compare?leads=24")
    expect(page.locator('[data-cell="wet/25"]')).to_be_visible()
    settled(page)
    page.get_by_text("More settings").click()
    page.get_by_text("Rain/no-rain accuracy (晴雨)").click()
    expect(page.get_by_text("Rain/no-rain accuracy: rain is")).to_be_attached()
    settled(page)
    page.get_by_role("combobox", name="Score", exact=True).fill("PC_rain")
    page.get_by_role("option", name="PC_rain · Rain/no-rain").click()
    expect(page.locator('[data-cell="wet"] strong')).to_have_text(f"{result.rain_accuracy.values[2]:.3f}")
    expect(page.locator(".st-key-findings")).to_contain_text("On the whole")


def test_the_story_takes_p_from_the_samples_archive_and_a_link_names_no_other(page, server):
    result = verifcore.verify("sample:typhoon", climatology_from="archive.nc", thresholds=[50], windows=[])
    page.goto(f"{server}/small-domain?step=5&focus=50&climatology_from=../season/observed.nc")
    expect_scores(page, ets_climatology=f"{result.ets_climatology.values[0, 0]:.2f}")
    expect(page.get_by_text("observations in archive.nc")).to_be_visible()
    expect(page.get_by_text("is not on offer here")).to_be_attached()
    expect(page.get_by_text("trial value")).to_have_count(0)

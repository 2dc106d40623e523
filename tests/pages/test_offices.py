import verifcore
from tests.pages.checks import assert_counts, assert_scores


def test_a_graded_ts_is_read_off_the_page(visit, server):
    graded = verifcore.verify("sample:meiyu", classes="graded").sel(model="close", threshold=50)
    page = visit(f"{server}/?case=meiyu")
    assert page.select("[data-score=ets_c]") and not page.has("Rain classes")
    assert page.values("score", "ts") != [f"{float(graded.ts):.2f}"]
    page.unfold("More settings")
    page.choose("Rain classes", "Graded (分级)")
    assert_scores(page, ts=f"{float(graded.ts):.2f}")
    assert_counts(page, hits=graded.hits)
    assert "graded classes" in page.text(".vc-details")
    assert not page.select("[data-score=ets_c]")
    assert "FSS is left out" in page.text(".vc-say")
    page.choose("Percentile thresholds", "From each field")
    assert "Keep one of them" in page.text("[role=alert]")


def test_the_story_takes_p_from_the_samples_archive_and_a_link_names_no_other(visit, server):
    result = verifcore.verify("sample:typhoon", climatology_from="archive.nc", thresholds=[50], windows=[])
    page = visit(f"{server}/small-domain?step=5&focus=50&climatology_from=../season/observed.nc")
    assert_scores(page, ets_climatology=f"{result.ets_climatology.values[0, 0]:.2f}")
    assert "observations in archive.nc" in page.text() and "is not on offer here" in page.text()
    assert "trial value" not in page.text()

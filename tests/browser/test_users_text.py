"""Names that look like HTML or Markdown stay text, and make the browser fetch nothing."""

import re
import select
from urllib.parse import urlencode

import verifcore
from tests.browser.actions import choose, expect, settled
from tests.export.odd_case import CASE_FILE, MARKUP, REGION, TITLE, write_case
from verifcore.case.samples import sample_cases


def test_bait_in_a_case_file_that_is_uploaded_with_its_data_calls_nobody(page, requested, school, tmp_path):
    case = sample_cases()["meiyu"]
    bait = f"<img src='{school.elsewhere}/a.png'> ![b]({school.elsewhere}/b.png)"
    text = case.read_text("utf-8").replace('path = "', 'path = "data/').replace("Mei-yu front", bait)
    (tmp_path / "mine.toml").write_text(text.replace("forecasts.close", f'forecasts."{bait}"'), "utf-8")
    page.goto(f"{school.address}/?case=upload")
    files = [tmp_path / "mine.toml", *case.parent.glob("*.nc")]
    page.locator(".st-key-drop_other input[type=file]").set_input_files(files)
    for file in files:
        expect(page.locator("[class*=st-key-kept_other]", has_text=file.name).first).to_be_visible()
    settled(page)
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("h1")).to_have_text(bait)
    hits = verifcore.verify(case).hits.sel(model="close", threshold=50).item()
    expect(page.locator("[data-count=hits]")).to_have_text([f"{hits:,}"])
    settled(page)
    assert [url for url in requested if not url.startswith((f"{school.address}/", "data:", "blob:"))] == []
    assert select.select([school.listener], [], [], 0)[0] == []


def test_odd_names_stay_text_on_every_page_and_in_saved_statistics(page, shelf):
    def expect_text_alone(sign):
        expect(page.get_by_text(sign).first).to_be_attached()
        settled(page)
        expect(page.locator(".vc-title h1")).to_have_text(TITLE)
        expect(page.locator("img[src=x], a[href=b], .katex")).to_have_count(0)

    (folder := shelf[0] / "odd").mkdir()
    verifcore.verify(write_case(folder), save=folder / "kept.nc")
    page.goto(f"{shelf[1]}/?{urlencode({'case': f'file:odd/{CASE_FILE}', 'domain': REGION})}")
    page.get_by_text("The same numbers from the command line").click()
    expect_text_alone("verifcore score")
    page.get_by_role("link", name="Diagnose").click()
    expect(page.locator(".st-key-verdict")).to_be_attached()
    expect_text_alone("Take it away")
    page.get_by_role("link", name="Compare").click()
    expect_text_alone("What was left out or assumed")
    expect(page.locator(".legendtext", has_text=MARKUP[:20]).first).to_be_visible()
    choose(page, re.compile("^Case$"), "Saved statistics: odd/kept.nc")
    expect(page).to_have_url(re.compile("case=saved"))
    expect_text_alone("What was left out or assumed")
    expect(page.locator(".legendtext", has_text=MARKUP[:20]).first).to_be_visible()

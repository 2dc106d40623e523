"""The documents that the pages offer, opened from the disk and printed."""

import re
from urllib.parse import urlencode

from tests.browser.actions import expect
from tests.export.odd_case import CASE_FILE, MARKUP, TITLE, write_case
from verifcore.i18n import _, language
from verifcore.teaching.exercises import exercise

A4_TEXT_WIDTH = 703


def test_the_report_opens_offline_in_the_visitors_language_and_fits_the_paper(
    page, requested, visit, shelf, tmp_path
):
    (folder := shelf[0] / "printed").mkdir()
    write_case(folder)
    view = {"case": f"file:printed/{CASE_FILE}", "lang": "zh-TW", "focus": "25.4", "forecast": MARKUP}
    shown = visit(f"{shelf[1]}/?{urlencode(view)}")
    with language("zh-TW"):
        report = shown.download(_("Report"), tmp_path)
    page.goto(report.as_uri())
    assert [url for url in requested if not url.startswith("data:")] == [report.as_uri()]
    assert (page.title(), page.get_attribute("html", "lang")) == (TITLE, "zh-TW")
    assert page.locator("[data-score=ets]").all_text_contents() == shown.values("score", "ets")
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH


def test_the_worksheet_prints_on_three_pages_and_the_key_on_a_fourth(page, visit, server, tmp_path):
    worksheet = visit(f"{server}/learn?lesson=fss&seed=12&lang=zh-TW").download("", tmp_path)
    assert worksheet.name == "worksheet-12.html"
    page.goto(worksheet.as_uri())
    expect(page.locator("html")).to_have_attribute("lang", "zh-TW")
    expect(page.locator(".answer").first).to_have_text(f"{exercise('table', 12).questions[0].answer:.2f}")
    expect(page.locator(".key")).to_have_css("break-before", "page")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 4

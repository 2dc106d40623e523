"""The tutorial's steps in the dashboard give the sentences that it quotes."""

import re
from pathlib import Path

from tests.browser.actions import choose, expect, slide, upload

ROOT = Path(__file__).parents[2]


def test_the_page_says_what_the_tutorial_quotes(page, server):
    *at_10_mm, at_100_mm = re.findall(
        r"^> (.+)", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.MULTILINE
    )
    page.goto(server)
    page.get_by_role("button", name="Use your own files").click()
    upload(page, "forecast", ROOT / "sample_data/meiyu/close.nc")
    upload(page, "observed", ROOT / "sample_data/meiyu/observed.nc")
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("[data-score=ts]")).to_be_visible()
    choose(page, "Domain", "Taiwan")
    for sentence in at_10_mm:
        expect(page.get_by_text(sentence)).to_be_visible()
    slide(page, "Threshold", "End")
    expect(page.get_by_text(at_100_mm)).to_be_visible()

"""The tutorial's steps in the dashboard give the sentences that it quotes."""

import re
from pathlib import Path

from tests.pages.checks import add_file

ROOT = Path(__file__).parents[2]


def test_the_page_says_what_the_tutorial_quotes(visit, server):
    *at_10_mm, at_100_mm = re.findall(
        r"^> (.+)", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.MULTILINE
    )
    page = visit(server)
    page.press("Use your own files")
    add_file(page, "forecast", ROOT / "sample_data/meiyu/close.nc")
    add_file(page, "observed", ROOT / "sample_data/meiyu/observed.nc")
    page.press("Verify")
    page.choose("Domain", "Taiwan")
    for sentence in at_10_mm:
        assert sentence in page.text()
    page.slide("Threshold", "last")
    assert at_100_mm in page.text()

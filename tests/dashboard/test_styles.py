import re
from importlib.resources import files


def test_no_selector_looks_through_the_whole_page_to_style_a_part_of_it():
    """With `body:has(a) b`, Chromium restyles the page whenever Plotly measures a label: seconds for each change."""
    sheets = [file.read_text("utf-8") for file in files("dashboard").iterdir() if file.name.endswith(".css")]
    selectors = re.findall(r"(?:body|html|:root|\.stApp)\S*:has\([^{]*", "\n".join(sheets))
    assert sheets and [each for each in selectors if re.search(r"\)\s+\S", each)] == []

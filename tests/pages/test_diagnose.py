import re

import pytest

SOUTH = "case=meiyu&forecast=too-far-south"


def verdict(page):
    return page.text(".st-key-verdict .vc-lead")


@pytest.mark.parametrize(
    ("code", "words", "warning"),
    [
        ("en", r"1\d\d km too far south,", "hindsight, not skill"),
        ("zh-TW", r"預報位置偏南 1\d\d km", "不是預報技術"),
        ("zh-CN", r"预报位置偏南 1\d\d km", "不是预报技巧"),
    ],
)
def test_the_verdict_comes_first_in_each_language(visit, server, code, words, warning):
    page = visit(f"{server}/diagnose?{SOUTH}&lang={code}")
    assert re.search(words, verdict(page)) and page.texts(".vc-lead, .vc-say, h2")[0] == verdict(page)
    assert sum(note["showarrow"] for note in page.charts["objects"]["layout"]["annotations"]) == 1
    assert warning in page.text(".vc-caution")
    assert page.values("hindsight", "ts")[0] in page.text(".st-key-verdict .vc-say")


def test_explore_and_the_lesson_lead_here(visit, server):
    page = visit(f"{server}/?{SOUTH}&focus=80")
    page.press("Was it place, amount or pattern?")
    assert "80 mm or more" in verdict(page)
    assert re.search("diagnose.*too-far-south", page.link)
    page = visit(f"{server}/learn?lesson=double-penalty")
    page.press("on the Diagnose page")
    assert "too far south" in verdict(page)


def test_a_season_has_a_rose_and_a_diagram_whose_markers_open_their_period(visit, server):
    page = visit(f"{server}/diagnose?case=season&lead=48")
    assert "of 30 cases" in verdict(page)
    assert any(trace["showlegend"] and "km" in trace["name"] for trace in page.charts["rose"]["data"])
    markers = [trace for trace in page.charts["sal"]["data"] if "customdata" in trace]
    page.pick("sal", markers[-1]["customdata"][-1])
    assert page.view["span"] == "period" and page.view["valid"].startswith("2022")
    assert "errors" in page.charts and "cases" not in verdict(page)


def test_gauges_give_a_reason_and_its_remedy(visit, server):
    page = visit(f"{server}/diagnose?case=typhoon-gauges")
    assert "Gauges alone" in verdict(page)
    assert "density" in page.charts and "objects" not in page.charts
    page.enter("Grid the gauges within", "15")
    assert "main rain area" in verdict(page) and "objects" in page.charts

import re

import pytest

from tests.browser.actions import choose, expect


@pytest.mark.parametrize(
    ("locale", "code", "word", "error"),
    [
        ("zh-HK", "zh-TW", "閾值", "奇數"),
        ("zh-CN", "zh-CN", "阈值", "奇数"),
        ("fr", "en", "Threshold", "odd number"),
    ],
)
def test_charts_and_errors_follow_the_browsers_language(page, server, locale, code, word, error):
    preferences = {"userAgent": page.evaluate("navigator.userAgent"), "acceptLanguage": locale}
    page.context.new_cdp_session(page).send("Emulation.setUserAgentOverride", preferences)
    page.goto(f"{server}/?windows=4")
    expect(page.locator(".st-key-curves .infolayer")).to_contain_text(word)
    expect(page.locator("html")).to_have_attribute("lang", code)
    expect(page.locator(".vc-error")).to_contain_text(error)


def test_switching_keeps_the_view(page, server):
    page.goto(f"{server}/small-domain?step=2&focus=100&forecast=coarse")
    hits = page.locator("[data-score=hits]")
    before = hits.inner_text()
    choose(page, "Language", "繁體中文")
    expect(page.locator(".st-key-story_hits .legend")).to_contain_text("命中")
    expect(hits).to_have_text(before)
    expect(page).to_have_url(
        re.compile(r"small-domain\?(?=.*step=2)(?=.*focus=100)(?=.*forecast=coarse)(?=.*lang=zh-TW)")
    )


def shown_word(element):
    return element.evaluate("element => getComputedStyle(element, '::after').content")


def test_the_uploader_is_translated(page, server):
    page.goto(f"{server}/?case=upload&lang=zh-CN")
    expect(page.locator("html")).to_have_attribute("lang", "zh-CN")
    button = page.locator("[data-testid=stFileUploaderDropzone] button p").first
    expect(button).to_have_css("font-size", "0px")
    assert "选择文件" in shown_word(button)
    assert "500 MB" in shown_word(page.locator("[data-testid=stFileUploaderDropzoneInstructions] span").first)


def test_a_phone_has_a_menu_beside_the_language(page, server):
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{server}/learn?lesson=glossary&lang=zh-TW")
    expect(page.locator(".vc-glossary")).to_be_visible()
    menu = page.get_by_test_id("stExpandSidebarButton")
    assert "選單" in shown_word(menu)
    parts = (menu, page.locator(".st-key-language"), page.get_by_test_id("stMainMenuButton"))
    boxes = [part.bounding_box() for part in parts]
    edges = [edge for box in boxes for edge in (box["x"], box["x"] + box["width"])]
    assert [*edges, 390] == sorted([*edges, 390])
    menu.click()
    expect(page.get_by_role("link", name="ETS 為何偏低")).to_be_in_viewport()

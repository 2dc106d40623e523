import re

from tests.browser.actions import choose, draw_only, expect


def test_the_page_starts_in_the_browsers_language_and_switching_keeps_the_view(page, tools, server):
    preferences = {"userAgent": page.evaluate("navigator.userAgent"), "acceptLanguage": "zh-HK"}
    tools.send("Emulation.setUserAgentOverride", preferences)
    page.goto(f"{server}/small-domain?step=2&focus=100&forecast=coarse")
    draw_only(page, "story_hits")
    expect(page.locator(".st-key-story_hits .legend")).to_contain_text("命中")
    expect(page.locator("html")).to_have_attribute("lang", "zh-TW")
    hits = page.locator("[data-score=hits]")
    before = hits.inner_text()
    choose(page, "語言", "English")
    expect(page.locator(".st-key-story_hits .legend")).to_contain_text(re.compile("[Hh]its"))
    expect(page.locator("html")).to_have_attribute("lang", "en")
    expect(hits).to_have_text(before)
    expect(page).to_have_url(
        re.compile(r"small-domain\?(?=.*step=2)(?=.*focus=100)(?=.*forecast=coarse)(?=.*lang=en)")
    )


def shown_word(element):
    return element.evaluate("element => getComputedStyle(element, '::after').content")


def test_a_phone_has_a_translated_uploader_and_a_menu_beside_the_language(chartless_page, server):
    page = chartless_page
    page.set_viewport_size({"width": 390, "height": 844})
    page.goto(f"{server}/?case=upload&lang=zh-CN")
    expect(page.locator("html")).to_have_attribute("lang", "zh-CN")
    button = page.locator("[data-testid=stFileUploaderDropzone] button p").first
    expect(button).to_have_css("font-size", "0px")
    assert "选择文件" in shown_word(button)
    assert "500 MB" in shown_word(page.locator("[data-testid=stFileUploaderDropzoneInstructions] span").first)
    menu = page.get_by_test_id("stExpandSidebarButton")
    assert "菜单" in shown_word(menu)
    parts = (menu, page.locator(".st-key-language"), page.get_by_test_id("stMainMenuButton"))
    boxes = [part.bounding_box() for part in parts]
    edges = [edge for box in boxes for edge in (box["x"], box["x"] + box["width"])]
    assert [*edges, 390] == sorted([*edges, 390])
    menu.click()
    expect(page.get_by_role("link", name="ETS 为何偏低")).to_be_in_viewport()

"""The page follows the threshold slider during a drag, and shows what the server would."""

import base64
import io

import numpy as np
from PIL import Image

from dashboard.cases.loaded import Loaded
from tests.browser.actions import choose, draw_only, expect, expect_scores, screenshot, settled
from tests.browser.test_controls import Line
from verifcore import load_case
from verifcore.figures.panels import outcome_panel
from verifcore.matching.open_case import OpenCase
from verifcore.results.sentences import Point

SHOWN = """() => ({
    cards: [...document.querySelectorAll("[data-steps]")].map(block => block.innerText),
    titles: [...document.querySelectorAll(".js-plotly-plot:has(.imagelayer image) .annotation")].map(each => each.textContent),
    markers: [...document.querySelectorAll(".st-key-curves .shapelayer path, .st-key-story_curves .shapelayer path")]
        .map(shape => Math.round(shape.getBoundingClientRect().left / 4)),
    dots: [...document.querySelectorAll(".traceoutcome .point")].map(dot => [dot.getAttribute("transform"), dot.style.fill]),
})"""
OPACITY = "part => getComputedStyle(part.closest('[data-testid=stElementContainer]')).opacity"


def opened(page, address):
    page.goto(address)
    expect(page.locator("[class*=maps] .imagelayer image").nth(2)).to_be_visible()
    expect(page.locator("[class*=curves] .shapelayer path").first).to_be_attached()
    caught_up(page)
    return page.get_by_role("slider", name="Threshold")


def caught_up(page):
    expect(page.locator("body[data-ahead]")).to_have_count(0)
    settled(page)


def place_of(slider, step):
    box, last = slider.bounding_box(), int(slider.get_attribute("max"))
    return box["x"] + 8 + (box["width"] - 16) * step / last, box["y"] + box["height"] / 2


def drag_to(page, slider, step):
    page.mouse.move(*place_of(slider, int(slider.input_value())))
    page.mouse.down()
    page.mouse.move(*place_of(slider, step), steps=3)


def painted(page):
    source = page.locator(".st-key-maps .imagelayer image").last.evaluate("image => image.href.baseVal")
    return np.array(Image.open(io.BytesIO(base64.b64decode(source.split(",")[1]))).convert("RGB"))[::-1]


def test_a_drag_is_painted_at_once_whenever_the_answers_come(new_tab, server):
    line, sent = Line(page := new_tab()), []
    page.on("websocket", lambda socket: socket.on("framesent", sent.append))
    page.on("request", lambda request: request.url.startswith("http") and sent.append(request.url))
    slider = opened(page, server)
    expect(page.locator(".st-key-fractions .imagelayer image")).to_have_count(2)
    a_drag_paints_the_servers_picture_and_sends_nothing(page, server, slider, sent)
    draw_only(page, "maps", "curves")
    late_answers_neither_move_the_thumb_nor_let_an_old_domain_be_painted(page, server, slider, line)


def a_drag_paints_the_servers_picture_and_sends_nothing(page, server, slider, sent):
    loaded = Loaded(OpenCase(load_case("sample:typhoon")), "", "", "")
    result = loaded.result(loaded.settings)
    frame = loaded.frame(loaded.pair(loaded.settings), loaded.settings, "good")
    assert any(isinstance(each, bytes) for each in sent)
    sent.clear()
    drag_to(page, slider, 0)
    for step, amount in enumerate(result.threshold.values.tolist()):  # These take two pictures.
        page.mouse.move(*place_of(slider, step))
        point = Point(result, "good", amount)
        panel = outcome_panel(frame, "good", amount, ">=")
        colours = np.array([list(bytes.fromhex(colour[1:])) for colour in panel.palette])
        expect_scores(page, ts=f"{point['ts']:.2f}", bias=f"{point['bias']:.2f}")
        assert np.array_equal(painted(page), colours[panel.codes])
        assert panel.title in page.evaluate(SHOWN)["titles"]
    page.mouse.move(*place_of(slider, 4))
    for old in (".vc-counts", ".st-key-fss .vc-chart", ".vc-heat"):
        page.wait_for_function(f"({OPACITY})(document.querySelector('{old}')) < 0.4")
    assert page.locator(".st-key-maps .vc-chart").evaluate(OPACITY) == "1"
    during, picture = page.evaluate(SHOWN), screenshot(page.locator(".st-key-maps .nsewdrag").last)
    assert sent == []
    page.mouse.up()
    expect(page).to_have_url(f"{server}/?focus=50")
    expect(page.get_by_text("The 2×2 table at 50 mm")).to_be_attached()
    caught_up(page)
    assert page.evaluate(SHOWN) == during
    assert screenshot(page.locator(".st-key-maps .nsewdrag").last) == picture


def late_answers_neither_move_the_thumb_nor_let_an_old_domain_be_painted(page, server, slider, line):
    # Away and back again, before the first answer has come with its link.
    late = line.hold_the_answer_to(lambda: slider.press("Home"))
    drag_to(page, slider, 4)
    page.mouse.up()
    newer = page.evaluate(SHOWN)
    line.deliver(late)
    expect(page.get_by_text("The 2×2 table at 0.05 mm")).to_be_attached()
    assert slider.input_value() == "4" and page.evaluate(SHOWN) == newer
    page.wait_for_function(f"({OPACITY})(document.querySelector('.vc-counts')) < 0.4")
    line.resume()
    expect(page).to_have_url(f"{server}/?focus=50")
    caught_up(page)

    answer = line.hold_the_answer_to(lambda: choose(page, "Domain", "Whole model area"))
    maps = next(n for n, message in enumerate(answer) if b'"amounts"' in message) + 1
    line.deliver(answer[:maps])
    expect(page.locator(".vc-details")).to_contain_text("Whole model area")
    expect(page.locator(".st-key-maps")).to_have_attribute("data-stale", "true")
    page.wait_for_function(f"({OPACITY})(document.querySelector('.vc-counts')) < 0.4")
    drag_to(page, slider, 6)
    expect(page.locator("[data-follows]")).to_have_count(0)
    assert page.evaluate(SHOWN) == newer
    line.deliver(answer[maps:])
    line.resume()
    expect(page.locator(".st-key-maps")).to_contain_text("At 100 mm")
    page.mouse.up()
    page.wait_for_url("**focus=100**")


def test_the_story_follows_keys_and_touch_at_gauges(page, tools, server):
    tools.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    slider = opened(page, f"{server}/small-domain?case=typhoon-gauges&thresholds=1,50,200,400&focus=1")
    first = page.evaluate(SHOWN)

    def touch(kind, *steps):
        points = [dict(zip("xy", place_of(slider, step), strict=True)) for step in steps]
        tools.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", 0)
    touch("touchMove", 1)
    touch("touchMove", 2)
    expect(page.locator(".st-key-story_maps")).to_contain_text("At 200 mm")
    during = page.evaluate(SHOWN)
    assert "focus=1&" in page.url + "&" and all(during[part] != first[part] for part in first)
    touch("touchEnd")
    page.wait_for_url("**focus=200**")
    caught_up(page)
    assert page.evaluate(SHOWN) == during
    slider.focus()
    page.keyboard.down("ArrowLeft")
    page.keyboard.down("ArrowLeft")
    assert page.evaluate(SHOWN) == first and "focus=200" in page.url
    page.keyboard.up("ArrowLeft")
    page.wait_for_url(lambda url: "focus=1&" in url + "&")

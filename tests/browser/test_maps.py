import re
from urllib.parse import parse_qs, urlsplit

import pytest

import verifcore
from tests.browser.actions import choose, draw_only, enter, expect, expect_scores, settled, slide

HOVER_VALUES = "plot => [...plot.calcdata.findLast(([each]) => each.z)?.[0].z ?? []].join()"


def test_the_typhoon_opens_without_a_click_or_the_network_and_answers_the_pointer(
    page, tools, requested, server
):
    page.goto(server)
    good = verifcore.verify("sample:typhoon").sel(model="good", threshold=200)
    expect_scores(page, ts=f"{good.ts.item():.2f}", ets=f"{good.ets.item():.2f}")
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    expect(page.locator(".st-key-fractions .imagelayer image")).to_have_count(2)
    draw_only(page, "maps", "sketch")
    hovering_tells_the_rain(page, tools)
    a_lasso_becomes_the_domain(page)
    assert [url for url in requested if not url.startswith((server, "data:", "blob:"))] == []


def hovering_tells_the_rain(page, tools):
    plot, pictures = (
        page.locator(".st-key-maps .js-plotly-plot"),
        page.locator(".st-key-maps .imagelayer image"),
    )
    expect(pictures).to_have_count(3)
    assert plot.evaluate(HOVER_VALUES) == ""
    page.locator(".st-key-maps .nsewdrag").first.hover()
    expect(page.locator(".st-key-maps .hovertext")).to_contain_text(re.compile(r"\d mm23\.\d+°, 12[01]\."))

    # New pictures need no redrawing, and their values follow when the pointer or a finger is back.
    picture, values = pictures.nth(1).get_attribute("href"), plot.evaluate(HOVER_VALUES)
    choose(page, "Forecast", "coarse")
    expect(pictures.nth(1)).not_to_have_attribute("href", picture)
    assert plot.evaluate(HOVER_VALUES) == values
    plot.hover()
    assert plot.evaluate(HOVER_VALUES) not in ("", values)
    choose(page, "Forecast", "good")
    expect(pictures.nth(1)).to_have_attribute("href", picture)
    box = pictures.first.bounding_box()
    finger = {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}
    tools.send("Input.dispatchTouchEvent", {"type": "touchStart", "touchPoints": [finger]})
    tools.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    page.wait_for_function(
        f"values => ({HOVER_VALUES})(document.querySelector('.st-key-maps .js-plotly-plot')) == values",
        arg=values,
    )


def a_lasso_becomes_the_domain(page):
    page.get_by_role("radio", name="Whole model area").click()
    page.wait_for_url("**area=model**")
    settled(page)
    page.get_by_text("Draw", exact=True).click()
    expect(page.locator(".st-key-sketch .imagelayer image")).to_have_count(3)
    area = page.locator(".st-key-sketch .nsewdrag").first
    area.hover()
    box = area.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x - 50, y - 50)
    page.mouse.down()
    for east, south in ((50, -50), (50, 50), (-50, 50)):
        page.mouse.move(x + east, y + south, steps=3)
    page.mouse.up()
    page.wait_for_url("**domain=polygon**")
    drawn = verifcore.verify("sample:typhoon", domain=parse_qs(urlsplit(page.url).query)["domain"][0])
    assert drawn.points[0, 0].item() == pytest.approx(
        301 * 376 * 100**2 / (box["width"] * box["height"]), rel=0.1
    )
    expect(page.locator(".vc-details")).to_contain_text(
        f"Drawn on the map · {drawn.points[0, 0].item():,} points"
    )


def test_charts_keep_their_zoom_and_take_the_room_that_they_need(page, server):
    page.goto(f"{server}/?preset=typed")
    draw_only(page, "maps", "fss", "curves")
    charts_are_updated_in_place_and_even_out_of_sight(page)
    maps_grow_and_fill_the_screen(page)
    a_short_axis_is_shown_whole(page)


def zoom_out(page):
    page.locator(".st-key-maps .nsewdrag").last.hover()
    page.locator(".st-key-maps .modebar-btn").last.click()


def charts_are_updated_in_place_and_even_out_of_sight(page):
    area, picture = page.locator(".st-key-maps .nsewdrag").first, page.locator(".st-key-maps image").last
    area.hover()
    whole, box = picture.get_attribute("width"), area.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 20, box["y"] + 30, steps=3)
    page.mouse.up()
    expect(picture).not_to_have_attribute("width", whole)
    zoomed = picture.get_attribute("width")
    slide(page, "Threshold", "ArrowRight")
    expect(page.locator(".st-key-maps")).to_contain_text("At 250 mm")
    expect(picture).to_have_attribute("width", zoomed)
    enter(page, "Amounts in mm", "7, 70")
    expect(page.locator(".st-key-fss .legendtext")).to_have_text(["7 mm", "70 mm", "Random rain, 70 mm"])
    expect(page.locator(".st-key-fss")).not_to_be_in_viewport()
    zoom_out(page)
    expect(picture).to_have_attribute("width", whole)


def maps_grow_and_fill_the_screen(page):
    picture = page.locator(".st-key-maps .imagelayer image")
    expect(picture).to_have_count(3)
    settled(page)

    def higher_than(pixels):
        page.wait_for_function(
            "pixels => document.querySelector('.st-key-maps .imagelayer image').getAttribute('height') > pixels",
            arg=pixels,
        )

    usual, forecast = (
        picture.first.bounding_box()["height"],
        picture.nth(1).evaluate("image => image.href.baseVal"),
    )
    page.set_viewport_size({"width": 1920, "height": 1080})
    higher_than(1.45 * usual)
    whole = picture.first.get_attribute("height")

    opener, full = (
        page.get_by_role("button", name="Full screen · Forecast", exact=True),
        page.get_by_role("dialog"),
    )
    opener.press("Enter")
    expect(picture).to_have_count(1)
    assert picture.evaluate("image => image.href.baseVal") == forecast
    higher_than(850)
    expect(full.locator(".annotation")).to_have_text(["synthetic", "Forecast"])
    expect(full.locator(".vc-scale")).to_contain_text("1500")
    expect(full.locator(".vc-title")).to_contain_text("24 h to 2009-08-09")
    full.locator(".nsewdrag").hover()
    page.mouse.down()
    page.mouse.move(1050, 700, steps=3)
    page.mouse.up()
    higher_than(1500)
    full.get_by_role("button", name="At 70 mm").click()
    expect(full.locator(".vc-legend")).to_contain_text("False alarm")
    higher_than(1500)

    page.keyboard.press("Escape")
    expect(picture).to_have_count(3)
    expect(opener).to_be_focused()
    higher_than(2 * usual)
    zoom_out(page)
    expect(picture.first).to_have_attribute("height", whole)

    page.get_by_role("radio", name="Whole model area").click()
    expect(page.locator(".st-key-maps")).to_contain_text("125°E")
    zoom_out(page)
    assert page.locator(".st-key-maps .js-plotly-plot").evaluate("plot => plot.layout.xaxis.range") == [
        -0.5,
        375.5,
    ]


def a_short_axis_is_shown_whole(page):
    enter(page, "Amounts in mm", "1000")
    top = page.locator(".st-key-curves .ytick").last
    expect(top).to_have_text("0.05")
    page.locator(".st-key-curves").get_by_role("button", name="0–1").click()
    expect(top).to_have_text("1")


def test_the_maps_of_every_forecast_stand_in_as_many_rows_as_the_width_needs(page, server):
    page.goto(f"{server}/compare?where=maps&valid=2022-05-16T00:00&lead=48&focus=25&maps=outcomes")
    draw_only(page, "side_by_side")
    expect(page.locator(".st-key-side_by_side .annotation-text").last).to_have_text("wet · At 25 mm")

    def in_rows(rows):
        page.wait_for_function(
            """rows => {
              const boxes = [...document.querySelectorAll('.st-key-side_by_side .nsewdrag')].map(map => map.getBBox())
              const count = (side) => new Set(boxes.map(box => Math.round(box[side]))).size
              return count('y') === rows && count('width') === 1 && boxes[0].width > 150
            }""",
            arg=rows,
        )

    in_rows(1)
    page.set_viewport_size({"width": 390, "height": 844})
    in_rows(2)

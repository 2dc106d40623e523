from tests.browser.actions import expect, settled


def test_maps_grow_and_fill_the_screen_and_a_short_axis_is_shown_whole(page, server):
    page.goto(server)
    picture = page.locator(".st-key-maps .imagelayer image")
    expect(picture).to_have_count(3)
    settled(page)

    def higher_than(pixels):
        page.wait_for_function(
            "pixels => document.querySelector('.st-key-maps .imagelayer image').getAttribute('height') > pixels",
            arg=pixels,
        )

    def zoom_out():
        page.locator(".st-key-maps .nsewdrag").last.hover()
        page.locator(".st-key-maps .modebar-btn").last.click()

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
    full.get_by_role("button", name="At 200 mm").click()
    expect(full.locator(".vc-legend")).to_contain_text("False alarm")
    higher_than(1500)

    page.keyboard.press("Escape")
    expect(picture).to_have_count(3)
    expect(opener).to_be_focused()
    higher_than(2 * usual)
    zoom_out()
    expect(picture.first).to_have_attribute("height", whole)

    page.get_by_role("radio", name="Whole model area").click()
    expect(page.locator(".st-key-maps")).to_contain_text("125°E")
    zoom_out()
    assert page.locator(".st-key-maps .js-plotly-plot").evaluate("plot => plot.layout.xaxis.range") == [
        -0.5,
        375.5,
    ]

    page.goto(f"{server}/?forecast=good&thresholds=1000")
    top = page.locator(".st-key-curves .ytick").last
    expect(top).to_have_text("0.05")
    page.locator(".st-key-curves").get_by_role("button", name="0–1").click()
    expect(top).to_have_text("1")

from tests.browser.actions import choose, expect


def test_new_pictures_need_no_redrawing_and_hovering_tells_their_values(page, server):
    values = "plot => [...plot.calcdata.findLast(([each]) => each.z)[0].z].join()"
    page.goto(f"{server}/?forecast=coarse")
    plot, picture = (
        page.locator(".st-key-maps .js-plotly-plot"),
        page.locator(".st-key-maps .imagelayer image").nth(1),
    )
    coarse, coarse_values = picture.get_attribute("href"), plot.evaluate(values)
    choose(page, "Forecast", "good")
    expect(picture).not_to_have_attribute("href", coarse)
    assert plot.evaluate(values) == coarse_values
    plot.hover()
    assert plot.evaluate(values) != coarse_values
    choose(page, "Forecast", "coarse")
    expect(picture).to_have_attribute("href", coarse)
    plot.hover()
    assert plot.evaluate(values) == coarse_values

from tests.browser.actions import enter, expect, settled, slide


def test_a_chart_out_of_sight_is_updated_too(page, server):
    page.goto(f"{server}/?preset=typed")
    enter(page, "Amounts in mm", "7, 70")
    expect(page.locator(".st-key-fss .legendtext")).to_have_text(["7 mm", "70 mm", "Random rain, 70 mm"])
    expect(page.locator(".st-key-fss")).not_to_be_in_viewport()


def test_zoom_survives_a_new_threshold(page, server):
    page.goto(server)
    area, picture = page.locator(".st-key-maps .nsewdrag").first, page.locator(".st-key-maps image").last
    area.hover()
    whole, box = picture.get_attribute("width"), area.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 20, box["y"] + 30, steps=8)
    page.mouse.up()
    expect(picture).not_to_have_attribute("width", whole)
    zoomed = picture.get_attribute("width")
    slide(page, "Threshold", "ArrowRight")
    expect(page.locator(".st-key-maps")).to_contain_text("At 250 mm")
    expect(picture).to_have_attribute("width", zoomed)


def test_the_first_start_ever_says_that_it_is_compiling(page, serve, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "empty"))
    monkeypatch.setenv("NUMBA_OPT", "0")  # This machine code is used once, so it need not be fast.
    with serve(tmp_path) as address:
        page.goto(address)
        expect(page.get_by_text("Compiling the scoring code")).to_be_visible()
        expect(page.locator(".vc-scores")).to_be_visible()
        settled(page)

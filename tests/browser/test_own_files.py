"""Own files across reloads, tabs and browsers, and from a local folder to a saved case. All are synthetic."""

import re

import verifcore
from tests.browser.actions import choose, enter, expect, settled, upload
from tests.read.builders import RAIN, series

BLOCKED = (
    "Object.defineProperty(window, 'localStorage', {get() { throw new DOMException('', 'SecurityError') }})"
)


def write(path, factor=1.0, units="mm"):
    data = series([24], starts=[0])
    data["rain"] = data.rain.copy(data=data.rain.values * factor).assign_attrs(units=units)
    path.parent.mkdir(exist_ok=True)
    data.to_zarr(path, consolidated=False) if path.suffix == ".zarr" else data.to_netcdf(path)
    return path


def press(page, name):
    settled(page)
    page.get_by_role("button", name=name).click()


def expect_hits(page, threshold):
    expect(page.locator("[data-count=hits]")).to_have_text([str((threshold <= RAIN).sum())])


def test_uploads_outlast_a_reload_in_their_own_browser_alone(page, new_tab, server, tmp_path):
    page.goto(f"{server}/?case=upload&thresholds=4.5")
    upload(page, "forecast", write(tmp_path / "one.nc"))
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(write(tmp_path / "two.nc", 2))
    page.get_by_text("a model each").click()
    page.locator(".st-key-drop_observed input[type=file]").set_input_files(
        write(tmp_path / "obs.nc", 1 / 25.4, "unknown")
    )
    choose(page, "Units of the values", "inch")
    expect(page.locator(".st-key-preview_observed")).to_be_visible()
    press(page, "Verify")
    expect_hits(page, 4.5)
    choose(page, re.compile("^Forecast$"), "two")
    expect(page).to_have_url(re.compile("forecast=two"))
    link = page.url
    assert page.evaluate("localStorage['verifcore-secret']")[:6] not in link
    page.reload()
    expect_hits(page, 4.5)
    expect(page.locator(".vc-stated")).to_contain_text("units = inch")
    assert page.url == link

    stranger = new_tab(stranger=True)
    stranger.set_viewport_size({"width": 390, "height": 844})
    stranger.goto(link)
    expect(stranger.locator(".vc-caution")).to_contain_text("made in another browser")
    expect(stranger.locator("[class*=st-key-kept]")).to_have_count(0)
    stranger.add_init_script(BLOCKED)
    stranger.goto(f"{server}/ensemble?case=typhoon")  # It has no ensemble, so nothing is drawn.
    way_in = stranger.get_by_test_id("stMain").get_by_role("button", name="Use your own files")
    expect(way_in).to_be_in_viewport()
    settled(stranger)
    way_in.click()
    expect(stranger.locator(".vc-caution")).to_contain_text(["a reload loses these files"])
    stranger.close()

    second = page.context.new_page()
    second.goto(link)
    press(second, "Change files")
    expect(second.get_by_role("radio", name="a model each")).to_be_checked()
    press(second, "Remove my uploads")
    for tab in (second, page):
        expect(tab.locator(".vc-caution")).to_have_text([re.compile("have been removed")])
        expect(tab.locator("[data-count=hits], [class*=st-key-kept], .vc-stated")).to_have_count(0)


def test_a_local_folder_is_opened_and_its_case_saved(page, server, tmp_path):
    (folder := tmp_path / "颱風 （七月）").mkdir()
    write(folder / "預報/model.zarr", 1 / 25.4, "unknown")
    write(folder / "obs.nc")
    (folder / "day.toml").write_text("mine")
    page.goto(f"{server}/?case=local&thresholds=4.5&folder={folder}")
    expect(page.get_by_role("textbox", name="Folder")).to_have_value("")
    enter(page, "Folder", f"{folder}-typo")
    expect(page.locator(".vc-error")).to_contain_text("does not exist")
    enter(page, "Folder", f'"{folder}"')
    choose(page, "Observation files", "obs.nc")
    page.keyboard.press("Escape")
    expect(page.locator(".st-key-preview_observed")).to_be_visible()
    choose(page, "Subfolders", "預報")
    expect(page.get_by_role("textbox", name="Folder")).to_have_value(str(folder / "預報"))
    choose(page, "Forecast files", "model.zarr")
    page.keyboard.press("Escape")
    choose(page, "Units of the values", "inch")
    expect(page.locator(".st-key-preview_forecast")).to_be_visible()
    press(page, "Verify")
    expect_hits(page, 4.5)
    assert tmp_path.name not in page.url
    settled(page)
    page.get_by_text("Save this case for tomorrow").click()
    enter(page, "Name", "day")
    press(page, re.compile("Save$"))
    expect(page.locator(".vc-caution", has_text="exists already")).to_be_visible()
    assert (folder / "day.toml").read_text() == "mine"
    press(page, "Replace it")
    expect(page.get_by_text("Saved as")).to_be_visible()
    assert verifcore.verify(folder / "day.toml").hits.item() == (RAIN >= 4.5).sum()
    choose(page, re.compile("^Case$"), f"day ({folder.name})")
    expect(page.locator("h1")).to_have_text(["day"])
    expect_hits(page, 4.5)

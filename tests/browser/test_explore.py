import re
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest
import xarray as xr

import verifcore
from tests.browser.actions import choose, enter, expect, expect_scores, upload
from verifcore.case.samples import sample_cases


def test_the_typhoon_opens_without_a_click_or_the_network_and_hovering_tells_its_rain(page, server):
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto(server)
    good = verifcore.verify("sample:typhoon").sel(model="good", threshold=200)
    expect_scores(page, ts=f"{good.ts.item():.2f}", ets=f"{good.ets.item():.2f}")
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    expect(page.locator(".st-key-maps .imagelayer image")).to_have_count(3)
    page.locator(".st-key-maps .nsewdrag").first.hover()
    expect(page.locator(".st-key-maps .hovertext")).to_contain_text(re.compile(r"\d mm23\.\d+°, 12[01]\."))
    assert [url for url in requests if not url.startswith((server, "data:", "blob:"))] == []


def test_uploaded_grib_gives_the_reference_numbers(page, server, real_data):
    page.goto(f"{server}/?case=upload")
    upload(page, "forecast", real_data / "us-west-2010/arw-fer-gep1_d01_2009123112_02400.grib")
    upload(page, "observed", real_data / "us-west-2010/ST4.2010010112.24h")
    page.get_by_role("button", name="Verify").click()
    expect(page.locator(".vc-scores")).to_be_visible()
    choose(page, "Thresholds", "Type your own…")
    enter(page, "Amounts in mm", "10")
    expect_scores(page, ts="0.38", ets="0.31", ets_c="0.34")
    expect(page.locator(".vc-details")).to_contain_text("15,480 points scored, 59%")
    enter(page, "Box", "-124.3, 40.5, -122, 43.8")
    expect_scores(page, ts="0.89", ets="0.03", ets_c="0.87")
    enter(page, "Windows", "15")
    expect_scores(page, fss="0.994")
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert ",710,38,49,6," in download.value.path().read_text("utf-8-sig")


def test_a_big5_gauge_table_is_scored(page, server, tmp_path):
    samples = sample_cases()
    rows = (samples["typhoon-gauges"].parent / "gauges.csv").read_text("utf-8").splitlines()[1:]
    (tmp_path / "雨量.csv").write_text(
        "\n".join(["站號,站名,經度,緯度,觀測時間,24小時雨量(mm)", *rows]), "big5"
    )
    page.goto(f"{server}/?case=upload&thresholds=200")
    upload(page, "forecast", samples["typhoon"].parent / "good.nc")
    upload(page, "observed", tmp_path / "雨量.csv")
    page.get_by_role("button", name="Verify").click()
    good = verifcore.verify("sample:typhoon-gauges", domain="full").sel(model="good", threshold=200)
    expect(page.locator("[data-count=hits]")).to_have_text([f"{good.hits.item():,}"])


def test_a_link_reproduces_the_view(page, server):
    page.goto(f"{server}/?focus=50")
    choose(page, "Domain", "Whole model area")
    whole = verifcore.verify("sample:typhoon", domain="full").sel(model="good", threshold=50)
    page.wait_for_url("**domain=full**")
    page.goto(page.url)
    expect(page.locator("[data-count=hits]")).to_have_text([f"{whole.hits.item():,}"])


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("windows=4", "odd number"),
        ("windows=9999", "too large"),
        ("thresholds=1O", "not a threshold"),
        ("box=0,0,1,1", "empty"),
    ],
)
def test_a_bad_entry_is_explained_and_the_rest_is_kept(page, server, entry, said):
    page.goto(f"{server}/?forecast=coarse&{entry}")
    expect(page.locator(".vc-error")).to_contain_text(said)
    coarse = verifcore.verify("sample:typhoon").sel(model="coarse", threshold=200)
    expect_scores(page, ts=f"{coarse.ts.item():.2f}")


def test_the_download_says_that_it_is_offline(page, server):
    page.goto(f"{server}/?case=us-west-2010")
    page.get_by_role("button", name="Download this case").click()
    expect(page.locator(".vc-error")).to_contain_text("offline")


def test_a_lasso_becomes_the_domain(page, server):
    page.goto(f"{server}/?area=model")
    page.get_by_text("Draw", exact=True).click()
    expect(page.locator(".st-key-sketch .imagelayer image")).to_have_count(3)
    area = page.locator(".st-key-sketch .nsewdrag").first
    area.hover()
    box = area.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x - 50, y - 50)
    page.mouse.down()
    for east, south in ((50, -50), (50, 50), (-50, 50)):
        page.mouse.move(x + east, y + south, steps=8)
    page.mouse.up()
    page.wait_for_url("**domain=polygon**")
    drawn = verifcore.verify("sample:typhoon", domain=parse_qs(urlsplit(page.url).query)["domain"][0])
    assert drawn.points[0, 0].item() == pytest.approx(
        301 * 376 * 100**2 / (box["width"] * box["height"]), rel=0.1
    )
    expect(page.locator(".vc-details")).to_contain_text(
        f"Drawn on the map · {drawn.points[0, 0].item():,} points"
    )


def test_corrections_reach_the_scores_and_the_case_file(page, server, tmp_path):
    times = np.datetime64("2020-01-01T00", "ns") + np.arange(1, 5) * np.timedelta64(1, "h")
    coords = {"time": times, "lat": np.arange(22.0, 26), "lon": np.arange(120.0, 124)}
    for name, amount, units in (("f.nc", 2, {"units": "mm"}), ("o.nc", 0.1, {})):
        rain = np.full((4, 4, 4), amount, float)
        xr.Dataset({"rain": (tuple(coords), rain, units)}, coords).to_netcdf(tmp_path / name)
    page.goto(f"{server}/?case=upload&thresholds=9")
    upload(page, "forecast", tmp_path / "f.nc")
    page.locator(".st-key-drop_observed input[type=file]").set_input_files(tmp_path / "o.nc")
    choose(page, "Units of the values", "inch")
    expect(page.locator(".st-key-preview_observed")).to_be_visible()
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("[data-count=correct_negatives]")).to_have_text(["16"])
    enter(page, "Hours", "4")
    expect(page.locator("[data-count=misses]")).to_have_text(["16"])
    expect(page.locator(".vc-details")).to_contain_text("4 h to")
    page.get_by_text("The same numbers from").click()
    expect(page.get_by_text("--hours=4")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="Case file").click()
    download.value.save_as(tmp_path / "case.toml")
    assert verifcore.verify(tmp_path / "case.toml").misses.item() == 16


def test_more_settings_hold_while_folded_away(page, server):
    page.goto(server)
    more, stated = (
        page.locator("summary", has_text="More settings"),
        page.get_by_text("count as dry within a window"),
    )
    more.click()
    choose(page, "FSS at edges and gaps", "Count the rest as dry")
    expect(stated).to_be_attached()
    more.click()
    expect(page.get_by_role("combobox", name="FSS at edges and gaps")).to_have_count(0)
    enter(page, "Windows", "7")
    expect(page).to_have_url(f"{server}/?edge=zero&windows=7")
    expect(stated).to_be_attached()

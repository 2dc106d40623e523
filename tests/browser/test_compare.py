import json
import re
import shutil

import pytest
import xarray as xr

import verifcore
from tests.browser.actions import choose, enter, expect, expect_scores, settled
from verifcore.case.samples import sample_cases


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "june.nc"


@pytest.fixture(scope="module")
def season(saved):
    return verifcore.verify("sample:season", intervals=True, save=saved)


def cell(page, name):
    return page.locator(f'[data-cell="{name}"]')


def expect_cell(page, name, value):
    expect(cell(page, name).locator("strong")).to_have_text(f"{float(value):.3f}")


def test_the_season_is_compared_at_first_start(page, server, season):
    page.goto(f"{server}/compare")
    at_25 = season.sel(threshold=25)
    expect_cell(page, "wet/25", at_25.ets.sel(model="wet"))
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    expect(cell(page, "wet/25")).to_contain_text("▼")
    expect(cell(page, "beta/25")).to_contain_text("≈")
    expect(page.locator(".st-key-findings")).to_contain_text("wet is worse than alpha at")
    expect(page.locator(".js-plotly-plot")).to_have_count(5)
    choose(page, "Reference", "wet")
    expect(cell(page, "alpha/25")).to_contain_text("▲")
    page.get_by_role("radio", name="Mean of cases").click()
    expect_cell(page, "wet/25", at_25.mean_of_cases_ets.sel(model="wet"))
    expect(page.locator(".vc-scorecard th").first).to_have_text("ETS, mean of cases")
    expect(cell(page, "alpha/25")).to_have_attribute("data-verdict", "untested")


def test_a_calibrated_forecast_is_one_more_model(page, server):
    page.goto(f"{server}/compare?leads=24&score=bias&calibrate=frequency")
    result = verifcore.verify("sample:season", lead=24, calibrate="frequency")
    expect_cell(page, "wet + frequency/25", result.bias.sel(model="wet + frequency", threshold=25))
    expect(page.locator(".vc-notes")).to_contain_text("Calibrated forecasts")


def test_a_date_leads_to_its_maps_by_a_click_or_a_button(page, server):
    def expect_maps(model, valid):
        day = verifcore.verify("sample:season", valid=valid, lead=48).sel(model=model, threshold=25)
        expect_scores(page, ts=f"{day.ts.item():.2f}", ets=f"{day.ets.item():.2f}")
        expect(page.locator(".vc-details", has_text=valid)).to_be_visible()
        expect(page.get_by_role("combobox", name="Forecast", exact=True)).to_have_value(model)
        settled(page)

    page.goto(f"{server}/compare?date_lead=48")
    point = page.locator(".st-key-by_date .scatterlayer .trace").nth(2).locator(".point").nth(1)
    expect(point).to_be_visible()
    settled(page)
    point.click(force=True)
    expect_maps("wet", "2022-05-17")
    page.get_by_role("link", name="Compare").click()
    expect(page.locator(".vc-details", has_text="29 more")).to_be_visible()
    settled(page)
    page.get_by_role("button", name="Show the maps").scroll_into_view_if_needed()
    expect(point).to_be_visible()
    choose(page, "End of the period (UTC)", "2022-05-19 00:00")
    expect(page).to_have_url(re.compile("date=2022-05-19"))
    page.get_by_role("button", name="Show the maps").click()
    expect_maps("alpha", "2022-05-19")


def test_one_case_at_gauges_is_compared_and_its_sample_called_small(page, server):
    page.goto(f"{server}/compare?case=typhoon-gauges")
    result = verifcore.verify("sample:typhoon-gauges")
    expect_cell(page, "good/200", result.ets.sel(model="good", threshold=200))
    expect(page.locator(".vc-caution", has_text="spatial block")).to_contain_text("small")
    expect(page.locator(".js-plotly-plot")).to_have_count(2)


def test_uploaded_statistics_open_without_their_grids(page, server, season, saved):
    page.goto(f"{server}/?case=upload")
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(saved)
    expect(page.get_by_text("Saved statistics hold no grids, and this page needs them.")).to_be_visible()
    page.get_by_role("button", name="Compare").click()
    expect_cell(page, "beta/50", season.ets.sel(model="beta", threshold=50))
    expect(cell(page, "wet/25")).to_contain_text("▼")
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    page.get_by_role("button", name="Change files").click()
    expect(page.locator(".st-key-drop_forecast")).to_be_visible()


def test_a_served_folder_offers_its_cases_and_statistics_and_says_what_is_wrong_with_them(
    page, serve, season, saved, tmp_path
):
    shutil.copy(saved, tmp_path)
    typhoon = sample_cases()["typhoon"].parent
    shutil.copy(typhoon / "observed.nc", tmp_path)
    shutil.copy(typhoon / "good.nc", tmp_path)
    with xr.open_dataset(typhoon / "good.nc") as good:
        across = good[max(good.data_vars, key=lambda name: good[name].size)].dims[-1]
        good.isel({across: slice(good.sizes[across] * 2 // 3)}).to_netcdf(tmp_path / "west.nc")
    for case, names in (("both", ["good", "west"]), ("one", ["good"])):
        forecasts = "".join(f'[forecasts.{name}]\npath = "{name}.nc"\n' for name in names)
        (tmp_path / f"{case}.toml").write_text(f'version = 1\n[observed]\npath = "observed.nc"\n{forecasts}')
    (tmp_path / "typo.toml").write_text("version = 1\ntreshold = 5\n")
    with serve(tmp_path, ".") as address:
        page.goto(f"{address}/compare?score=ets_c")
        expect(page.locator(".vc-caution", has_text="ETS_c values cannot be compared")).to_be_visible()
        choose(page, "Case", "typo.toml")
        expect(page.locator(".vc-error")).to_contain_text("Did you mean “thresholds”")
        choose(page, "Case", "one.toml")
        expect(page.get_by_text("This case has one forecast.")).to_be_visible()
        settled(page)
        expect(page.locator(".vc-scorecard tbody tr")).to_have_count(1)
        choose(page, "Case", "Saved statistics: june.nc")
        expect(page.locator(".vc-details", has_text="29 more")).to_be_visible()
        choose(page, re.compile("^Lead time$"), "72 h")
        alone = verifcore.verify("sample:season", lead=72)
        expect_cell(page, "beta/50", alone.ets_c.sel(model="beta", threshold=50))


def test_three_real_models_give_the_reference_numbers(page, serve, real_data, tmp_path):
    checks = json.loads((real_data.parent / "expected.json").read_text())
    expected = next(check["expect"] for check in checks if check["name"] == "icp-season")
    folder = (real_data / "icp-2005").as_posix()
    forecasts = "".join(
        f'[forecasts.{name}]\npath = "{folder}/{name}.nc"\n' for name in ("wrf2caps", "wrf4ncar", "wrf4ncep")
    )
    (tmp_path / "icp.toml").write_text(
        f'version = 1\nthresholds = [1]\nwindows = [1, 25]\n[observed]\npath = "{folder}/stage2.nc"\n{forecasts}'
    )
    with serve(tmp_path, "icp.toml") as address:
        page.goto(f"{address}/compare")
        enter(page, "Amounts in mm", "1, 5")
        for score, label in (("ets", None), ("bias", "Bias · Frequency bias")):
            if label:
                choose(page, "Score", label)
            for row in expected["categorical"]:
                expect_cell(page, f"{row['model']}/{row['threshold']}", row[score])
        page.get_by_role("radio", name="FSS by scale").click()
        for row in expected["fss"]:
            scales = page.locator(
                f'[data-cell^="{row["model"]}/"][data-cell$=" km/{row["threshold"]}"] strong'
            )
            expect(scales.nth([1, 25].index(row["window"]))).to_have_text(f"{row['fss']:.3f}")
        expect(page.locator(".vc-caution", has_text="The sample is small (9 periods")).to_be_visible()

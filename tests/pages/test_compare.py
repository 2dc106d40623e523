import json
import shutil

import pytest
import xarray as xr

import verifcore
from tests.pages.checks import assert_scores
from verifcore.case.samples import sample_cases


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "june.nc"


@pytest.fixture(scope="module")
def season(saved):
    return verifcore.verify("sample:season", intervals=True, save=saved)


def cell(page, name):
    return page.values("cell", name)[0]


def assert_cell(page, name, value):
    assert page.texts(f'[data-cell="{name}"] strong') == [f"{float(value):.3f}"]


def test_the_season_is_compared_at_first_start(visit, server, season):
    page = visit(f"{server}/compare")
    at_25 = season.sel(threshold=25)
    assert_cell(page, "wet/25", at_25.ets.sel(model="wet"))
    assert page.texts(".vc-badge") == ["Synthetic data"]
    assert "▼" in cell(page, "wet/25") and "≈" in cell(page, "beta/25")
    assert "wet is worse than alpha at" in page.text(".st-key-findings")
    assert len(page.charts) == 5
    page.choose("Reference", "wet")
    assert "▲" in cell(page, "alpha/25")
    page.choose(None, "Mean of cases")
    assert_cell(page, "wet/25", at_25.mean_of_cases_ets.sel(model="wet"))
    assert page.texts(".vc-scorecard th")[0] == "ETS, mean of cases"
    assert page.select('[data-cell="alpha/25"][data-verdict=untested]')


def test_a_calibrated_forecast_is_one_more_model(visit, server):
    page = visit(f"{server}/compare?leads=24&score=bias&calibrate=frequency")
    result = verifcore.verify("sample:season", lead=24, calibrate="frequency")
    assert_cell(page, "wet + frequency/25", result.bias.sel(model="wet + frequency", threshold=25))
    assert "Calibrated forecasts" in page.text(".vc-notes")


def test_a_date_leads_to_its_maps_by_a_click_or_a_button(visit, server):
    def assert_maps(model, valid):
        day = verifcore.verify("sample:season", valid=valid, lead=48).sel(model=model, threshold=25)
        assert_scores(page, ts=f"{day.ts.item():.2f}", ets=f"{day.ets.item():.2f}")
        assert valid in page.text(".vc-details") and page.chosen("Forecast") == model

    page = visit(f"{server}/compare?date_lead=48")
    page.pick("by_date", page.charts["by_date"]["data"][2]["customdata"][1])
    assert_maps("wet", "2022-05-17")
    page.follow("Compare")
    assert "29 more" in page.text(".vc-details")
    page.choose("End of the period (UTC)", "2022-05-19 00:00")
    assert page.view["date"].startswith("2022-05-19")
    page.press("Show the maps")
    assert_maps("alpha", "2022-05-19")


def test_every_forecast_is_shown_beside_the_observations(visit, server):
    def titles():
        return [note["text"] for note in page.charts["side_by_side"]["layout"]["annotations"]]

    page = visit(f"{server}/compare?where=maps&valid=2022-05-16T00:00&lead=48&focus=25")
    assert titles() == ["<b>Observed</b>", "synthetic", "<b>alpha</b>", "<b>beta</b>", "<b>wet</b>"]
    page.press("Next period")
    assert page.view["valid"].startswith("2022-05-17")
    page.choose(None, "Hits and misses")
    assert titles()[-1] == "<b>wet · At 25 mm</b>"
    day = verifcore.verify("sample:season", valid="2022-05-17", lead=48).sel(threshold=25)
    assert page.texts(".vc-models tbody td:nth-child(2)") == [f"{count:,}" for count in day.hits.values]


def test_one_case_at_gauges_is_compared_and_its_sample_called_small(visit, server):
    page = visit(f"{server}/compare?case=typhoon-gauges")
    result = verifcore.verify("sample:typhoon-gauges")
    assert_cell(page, "good/200", result.ets.sel(model="good", threshold=200))
    assert any("spatial block" in text and "small" in text for text in page.texts(".vc-caution"))
    assert len(page.charts) == 2


def test_a_further_familys_score_is_offered(visit, server):
    result = verifcore.verify("sample:season", lead=24, methods="rain-no-rain")
    page = visit(f"{server}/compare?leads=24")
    assert cell(page, "wet/25")
    page.unfold("More settings")
    page.tick("Rain/no-rain accuracy (晴雨)")
    assert "Rain/no-rain accuracy: rain is" in page.text()
    page.choose("Score", "PC_rain · Rain/no-rain")
    assert_cell(page, "wet", result.rain_accuracy.values[2])
    assert "On the whole" in page.text(".st-key-findings")


def test_uploaded_statistics_open_without_their_grids(visit, server, season, saved):
    page = visit(f"{server}/?case=upload")
    page.upload("forecast", saved)
    assert "Saved statistics hold no grids, and this page needs them." in page.text()
    page.press("Compare")
    assert_cell(page, "beta/50", season.ets.sel(model="beta", threshold=50))
    assert "▼" in cell(page, "wet/25")
    assert page.texts(".vc-badge") == ["Synthetic data"]
    page.press("Change files")
    assert page.select(".st-key-drop_forecast")


def test_a_served_folder_offers_its_cases_and_statistics_and_says_what_is_wrong_with_them(
    visit, shelf, season, saved
):
    (folder := shelf[0] / "offers").mkdir()
    typhoon = sample_cases()["typhoon"].parent
    for file in (saved, typhoon / "observed.nc", typhoon / "good.nc"):
        shutil.copy(file, folder)
    with xr.open_dataset(typhoon / "good.nc") as good:
        across = good[max(good.data_vars, key=lambda name: good[name].size)].dims[-1]
        good.isel({across: slice(good.sizes[across] * 2 // 3)}).to_netcdf(folder / "west.nc")
    for case, names in (("both", ["good", "west"]), ("one", ["good"])):
        forecasts = "".join(f'[forecasts.{name}]\npath = "{name}.nc"\n' for name in names)
        (folder / f"{case}.toml").write_text(f'version = 1\n[observed]\npath = "observed.nc"\n{forecasts}')
    (folder / "typo.toml").write_text("version = 1\ntreshold = 5\n")
    page = visit(f"{shelf[1]}/compare?case=file:offers/both.toml&score=ets_c")
    assert "ETS_c values cannot be compared" in page.text(".vc-caution")
    page.choose("Case", "offers/typo.toml")
    assert "Did you mean “thresholds”" in page.text(".vc-error")
    page.choose("Case", "offers/one.toml")
    assert "This case has one forecast." in page.text()
    assert len(page.select(".vc-scorecard tbody tr")) == 1
    page.choose("Case", "Saved statistics: offers/june.nc")
    assert "29 more" in page.text(".vc-details")
    page.choose("Lead time", "72 h")
    alone = verifcore.verify("sample:season", lead=72)
    assert_cell(page, "beta/50", alone.ets_c.sel(model="beta", threshold=50))


def test_three_real_models_give_the_reference_numbers(visit, shelf, real_data):
    checks = json.loads((real_data.parent / "expected.json").read_text())
    expected = next(check["expect"] for check in checks if check["name"] == "icp-season")
    folder = shutil.copytree(real_data / "icp-2005", shelf[0] / "icp", copy_function=shutil.copyfile)
    folder.chmod(0o700)
    forecasts = "".join(
        f'[forecasts.{name}]\npath = "{name}.nc"\n' for name in ("wrf2caps", "wrf4ncar", "wrf4ncep")
    )
    (folder / "icp.toml").write_text(
        f'version = 1\nthresholds = [1, 5]\nwindows = [1, 25]\n[observed]\npath = "stage2.nc"\n{forecasts}'
    )
    page = visit(f"{shelf[1]}/compare?case=file:icp/icp.toml")
    for score, label in (("ets", "ETS · "), ("bias", "Bias · Frequency bias")):
        page.choose("Score", label)
        for row in expected["categorical"]:
            assert_cell(page, f"{row['model']}/{row['threshold']}", row[score])
    page.choose(None, "FSS by scale")
    for row in expected["fss"]:
        scales = page.texts(f'[data-cell^="{row["model"]}/"][data-cell$=" km/{row["threshold"]}"] strong')
        assert scales[[1, 25].index(row["window"])] == f"{row['fss']:.3f}"
    assert "The sample is small (9 periods" in page.text(".vc-caution")

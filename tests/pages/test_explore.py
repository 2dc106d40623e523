import numpy as np
import pytest
import xarray as xr

import verifcore
from tests.pages.checks import add_file, assert_counts, assert_scores
from tests.read.builders import LAT, LON, series
from tests.servers import serving
from verifcore.case.samples import sample_cases
from verifcore.i18n import LANGUAGES


def test_uploaded_grib_gives_the_reference_numbers(visit, server, real_data, tmp_path):
    page = visit(f"{server}/?case=upload")
    add_file(page, "forecast", real_data / "us-west-2010/arw-fer-gep1_d01_2009123112_02400.grib")
    add_file(page, "observed", real_data / "us-west-2010/ST4.2010010112.24h")
    page.press("Verify")
    assert page.select(".vc-scores")
    page.choose("Thresholds", "Type your own…")
    page.enter("Amounts in mm", "10")
    assert_scores(page, ts="0.38", ets="0.31", ets_c="0.34")
    assert "15,480 points scored, 59%" in page.text(".vc-details")
    page.enter("Box", "-124.3, 40.5, -122, 43.8")
    assert_scores(page, ts="0.89", ets="0.03", ets_c="0.87")
    page.enter("Windows", "15")
    assert_scores(page, fss="0.994")
    assert ",710,38,49,6," in page.download("CSV", tmp_path).read_text("utf-8-sig")


def test_a_big5_gauge_table_is_scored(visit, server, tmp_path):
    samples = sample_cases()
    rows = (samples["typhoon-gauges"].parent / "gauges.csv").read_text("utf-8").splitlines()[1:]
    (tmp_path / "雨量.csv").write_text(
        "\n".join(["站號,站名,經度,緯度,觀測時間,24小時雨量(mm)", *rows]), "big5"
    )
    page = visit(f"{server}/?case=upload&thresholds=200")
    add_file(page, "forecast", samples["typhoon"].parent / "good.nc")
    add_file(page, "observed", tmp_path / "雨量.csv")
    page.press("Verify")
    good = verifcore.verify("sample:typhoon-gauges", domain="full").sel(model="good", threshold=200)
    assert_counts(page, hits=good.hits)


def test_a_station_list_may_be_dropped_among_the_files_of_its_stations(visit, server, tmp_path):
    series([24], starts=[0]).to_netcdf(tmp_path / "model.nc")
    places = {"A001": (0, 1), "A002": (2, 2), "A003": (2, 3)}
    listed = [f"{name},{LON[column]},{LAT[row]}" for name, (row, column) in places.items()]
    (tmp_path / "list.csv").write_text("\n".join(["station,lon,lat", *listed]))
    for name in places:
        (tmp_path / f"{name}.csv").write_text("time,rain_24h_mm\n2020-06-02 08:00,12\n")
    page = visit(f"{server}/?case=upload&thresholds=10")
    add_file(page, "forecast", tmp_path / "model.nc")
    page.upload("observed", *sorted(tmp_path.glob("*.csv")))
    page.choose("A separate file", "list.csv")
    page.enter("Zone of times that state none", "UTC+8")
    assert "time_zone = UTC+8" in page.text(".vc-stated")
    page.press("Verify")
    assert_counts(page, hits=2, misses=1)


def test_a_link_reproduces_the_view(visit, server):
    page = visit(f"{server}/?focus=50")
    page.choose("Domain", "Whole model area")
    whole = verifcore.verify("sample:typhoon", domain="full").sel(model="good", threshold=50)
    assert page.view["domain"] == "full"
    assert_counts(visit(page.link), hits=whole.hits)


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        ("windows=4", "odd number"),
        ("windows=9999", "too large"),
        ("thresholds=1O", "not a threshold"),
        ("box=0,0,1,1", "empty"),
    ],
)
def test_a_bad_entry_is_explained_and_the_rest_is_kept(visit, server, entry, said):
    page = visit(f"{server}/?forecast=coarse&{entry}")
    assert said in page.text(".vc-error")
    coarse = verifcore.verify("sample:typhoon").sel(model="coarse", threshold=200)
    assert_scores(page, ts=f"{coarse.ts.item():.2f}")


def test_the_download_says_that_it_is_offline(visit, server):
    page = visit(f"{server}/?case=us-west-2010")
    page.press("Download this case")
    assert "offline" in page.text(".vc-error")


def test_corrections_reach_the_scores_and_the_case_file(visit, server, tmp_path):
    times = np.datetime64("2020-01-01T00", "ns") + np.arange(1, 5) * np.timedelta64(1, "h")
    coords = {"time": times, "lat": np.arange(22.0, 26), "lon": np.arange(120.0, 124)}
    for name, amount, units in (("f.nc", 2, {"units": "mm"}), ("o.nc", 0.1, {})):
        rain = np.full((4, 4, 4), amount, float)
        xr.Dataset({"rain": (tuple(coords), rain, units)}, coords).to_netcdf(tmp_path / name)
    page = visit(f"{server}/?case=upload&thresholds=9")
    add_file(page, "forecast", tmp_path / "f.nc")
    page.upload("observed", tmp_path / "o.nc")
    page.choose("Units of the values", "inch")
    assert "preview_observed" in page.charts
    page.press("Verify")
    assert_counts(page, correct_negatives=16)
    page.enter("Hours", "4")
    assert_counts(page, misses=16)
    assert "4 h to" in page.text(".vc-details")
    page.unfold("The same numbers from")
    assert "--hours=4" in page.text("code")
    assert verifcore.verify(page.download("Case file", tmp_path)).misses.item() == 16


@pytest.mark.parametrize(
    ("locale", "code", "word", "error"),
    [
        ("zh-HK", "zh-TW", "閾值", "奇數"),
        ("zh-CN", "zh-CN", "阈值", "奇数"),
        ("fr", "en", "Threshold", "odd number"),
    ],
)
def test_charts_and_errors_follow_the_browsers_language(visit, server, locale, code, word, error):
    page = visit(f"{server}/?windows=4", locale=locale)
    assert word in str(page.charts["curves"]["layout"])
    assert page.chosen("", within="language") == LANGUAGES[code]
    assert error in page.text(".vc-error")


def test_the_first_start_ever_says_that_it_is_compiling_and_shows_the_case_that_it_was_given(visit, tmp_path):
    case = str(sample_cases()["meiyu"])
    # This machine code is used once, so it need not be fast.
    with serving(tmp_path, case, NUMBA_CACHE_DIR=str(tmp_path / "empty"), NUMBA_OPT="0") as address:
        page = visit(address)
    assert any("Compiling the scoring code" in text for text in page.spinners)
    assert "Mei-yu" in page.text("h1") and page.select(".vc-scores")

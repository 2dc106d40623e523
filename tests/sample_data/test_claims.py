"""What the descriptions and sample_data/README.md say of each sample, read through the product."""

from functools import cache

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import verifcore
from verifcore.case.samples import DESCRIPTIONS, REAL_CASE, TITLES, sample_cases
from verifcore.i18n import Caution
from verifcore.results import notes, pool

CASES = sample_cases()


@cache
def scores(name, **settings):
    return verifcore.verify(CASES[name], **settings)


def observed(name):
    return xr.load_dataset(CASES[name].with_name("observed.nc")).rain


def test_the_typhoon_comes_first_and_every_case_has_its_words():
    assert list(CASES) == [
        "typhoon",
        "typhoon-gauges",
        "thunderstorms",
        "meiyu",
        "season",
        "rain-shadow",
        "typhoon-ensemble",
    ]
    assert list(TITLES) == list(DESCRIPTIONS) == [*CASES, REAL_CASE]


@pytest.mark.parametrize("name", CASES)
def test_results_are_marked_synthetic_and_no_source_gets_a_warning(name):
    result = scores(name, intervals=True) if name == "season" else scores(name)
    assert any("Synthetic" in note for note in result.attrs["notes"])
    assert not [note for note in notes(result) if isinstance(note, Caution) and note.source is not None]


def test_the_ensemble_is_small_and_its_members_disagree_on_the_peak():
    path = CASES["typhoon-ensemble"].with_name("members.nc")
    rain = xr.load_dataset(path).rain.squeeze()
    assert path.stat().st_size < 2e6 and rain.sizes["member"] == 10
    assert np.ptp(rain.y[rain.max("x").argmax("y")].values) > 100e3
    result = scores("typhoon-ensemble").sel(threshold=750)
    assert result.ts.sel(model="EPS matched mean") > 2 * result.ts.sel(model="EPS mean")


def test_typhoon_peaks_on_the_southern_ranges_and_spares_the_lee():
    rain = observed("typhoon").squeeze()
    peak = rain.isel(rain.argmax(...))
    assert 1000 < peak < 1700
    assert -60e3 < peak.x < 0
    assert -150e3 < peak.y < 0
    assert rain.sel(x=55e3, y=25e3, method="nearest") < 10  # Hualien
    assert 0.35 < (rain == 0).mean() < 0.6


@pytest.mark.parametrize("name", ["typhoon", "typhoon-gauges"])
def test_ets_collapses_for_the_good_typhoon_forecast_and_ets_c_does_not(name):
    good = scores(name).sel(model="good")
    up_to_250 = good.sel(threshold=slice(0, 250))
    assert (up_to_250.ts > 0.6).all()
    assert (abs(up_to_250.bias - 1) < 0.25).all()
    assert (up_to_250.ts - up_to_250.ets_c < 0.05).all()
    assert np.isnan(good.ets.sel(threshold=0.05))
    assert good.d.sel(threshold=2.5) > 0.95
    assert good.d.sel(threshold=slice(100, 250)).values == pytest.approx(0.19, abs=0.11)
    assert good.d.sel(threshold=1000) < 0.02


def test_the_coarse_typhoon_forecast_is_worse_and_misses_the_extremes():
    good, coarse = (scores("typhoon").sel(model=name) for name in ("good", "coarse"))
    assert (coarse.ts < good.ts).sel(threshold=slice(50, None)).all()
    assert coarse.bias.sel(threshold=750) == 0


def test_southern_taiwan_is_the_wetter_part():
    south, whole = (
        scores("typhoon", domain=name).sel(threshold=200) for name in ("Southern Taiwan", "Taiwan")
    )
    assert (south.points < 0.6 * whole.points).all()
    assert (south.observed_rate > whole.observed_rate).all()


def test_every_working_gauge_is_on_taiwan_and_is_scored():
    table = pd.read_csv(CASES["typhoon-gauges"].with_name("gauges.csv"))
    assert (len(table), table.rain_24h_mm.count()) == (450, 443)
    assert table.name.str.startswith("Synthetic").all()
    assert (scores("typhoon-gauges").points == 443).all()


def test_sharp_storms_lose_on_ts_and_win_on_fss():
    result = scores("thunderstorms").sel(threshold=verifcore.load_case(CASES["thunderstorms"]).settings.focus)
    sharp, blurred = result.sel(model="sharp"), result.sel(model="blurred")
    assert sharp.ts < blurred.ts - 0.05
    assert (sharp.fss > blurred.fss + 0.05).sel(window=slice(15, None)).all()


def test_the_front_covers_part_of_taiwan_and_the_close_forecast_wins():
    result = scores("meiyu").sel(threshold=50)
    assert result.observed_rate.values == pytest.approx(0.25, abs=0.1)
    assert result.ets.sel(model="close") > result.ets.sel(model="too-far-south") + 0.2


def test_the_season_has_persistent_days_and_a_dry_one():
    daily = observed("season").mean(["x", "y"]).to_series()
    assert (len(daily), (daily == 0).sum()) == (30, 1)
    assert daily.autocorr() > 0.4


def test_skill_decays_with_lead():
    season = scores("season", intervals=True)
    by_lead = [pool(season.isel(case=season.lead == lead)) for lead in (24, 48, 72)]
    assert [result.sizes["case"] for result in by_lead] == [30, 30, 30]
    assert (np.diff([result.ets.sel(threshold=25) for result in by_lead], axis=0) < 0).all()


def test_only_some_differences_between_the_close_models_are_significant():
    pair = scores("season", intervals=True).sel(model="alpha", other_model="beta")
    significant = (pair.ets_difference_low > 0) | (pair.ets_difference_high < 0)
    assert 0 < significant.sum() < significant.size


def test_calibration_helps_the_wet_model():
    result = scores("season", calibrate="frequency").sel(threshold=50)
    wet, corrected = (result.sel(model=name) for name in result.model.values if name.startswith("wet"))
    assert wet.bias > 1.5
    assert corrected.bias.item() == pytest.approx(1, abs=0.2)
    assert corrected.ets > wet.ets

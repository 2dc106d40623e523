"""Data in memory gives the numbers that the same data gives from a file. All of it is synthetic."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import shapely
import xarray as xr

from verifcore import InputError, contingency, open_rain, verify

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
ENDS = pd.date_range("2025-07-01 06:00", periods=8, freq="6h")
COUNTS = ["case_hits", "case_misses", "case_false_alarms", "case_correct_negatives", "case_model_events"]
SETTINGS = {"thresholds": [1, 10], "windows": []}


def rain(seed):
    coords = {"time": ENDS, "lat": 23 + np.arange(8) / 10, "lon": 120 + np.arange(9) / 10}
    values = np.random.default_rng(seed).gamma(0.5, 12, (8, 8, 9)).round(1)
    return xr.DataArray(values, coords, list(coords), "rain", {"units": "mm"})


FORECAST, OBSERVED = rain(0), rain(1)


def scored(observed, forecast=FORECAST, **settings):
    return verify(forecast={"A": forecast}, observed=observed, **SETTINGS | settings)


def assert_same(found, expected):
    xr.testing.assert_equal(found[COUNTS], expected[COUNTS])


@pytest.fixture(scope="module")
def expected(tmp_path_factory):
    folder = tmp_path_factory.mktemp("files")
    FORECAST.to_netcdf(folder / "f.nc")
    OBSERVED.to_netcdf(folder / "o.nc")
    result = scored(folder / "o.nc", folder / "f.nc")
    assert result.hits.values[0].tolist() == contingency(FORECAST, OBSERVED, [1, 10]).hits.tolist()
    return result


def at(times):
    return OBSERVED.assign_coords(time=times)


STARTS = ENDS - pd.Timedelta(hours=6)
FORMS = {
    "array": lambda: OBSERVED,
    "dataset": lambda: OBSERVED.to_dataset().assign(height=OBSERVED.assign_attrs(units="m")),
    "nameless": lambda: OBSERVED.rename(None),
    "turned": lambda: OBSERVED.transpose("lon", "time", "lat")[:, ::-1, ::-1],
    "dask": lambda: OBSERVED.chunk(time=3, lat=4),
    "metres": lambda: (OBSERVED / 1000).assign_attrs(units="m"),
    "rate": lambda: (OBSERVED / 6).assign_attrs(units="mm/h"),
    "lost attributes": lambda: {"data": OBSERVED.drop_attrs(), "units": "mm"},
    "under path": lambda: {"path": OBSERVED},
    "sum": lambda: {
        "data": xr.Dataset({"cp": OBSERVED / 4, "lsp": OBSERVED * 0.75}),
        "variable": "cp+lsp",
        "units": "mm",
    },
    "one by one": lambda: [OBSERVED.sel(time=end) for end in ENDS],
    "starts": lambda: {"data": at(STARTS), "time_marks": "start"},
    "zone": lambda: {"data": at(ENDS.tz_localize("UTC").tz_convert("Asia/Taipei")), "time_zone": "+03:00"},
    "local": lambda: {"data": at(ENDS + pd.Timedelta(hours=8)), "time_zone": "+08:00"},
    "cftime": lambda: OBSERVED.convert_calendar("noleap"),
    "intervals": lambda: at(pd.IntervalIndex.from_arrays(STARTS, ENDS)),
    "periods": lambda: at(pd.PeriodIndex([pd.Period(start, "6h") for start in STARTS])),
    "text": lambda: at(ENDS.strftime("%Y-%m-%d %H:%M")),
    "long table": lambda: OBSERVED.to_dataframe("rain (mm)"),
    "series": lambda: {"data": OBSERVED.to_series(), "units": "mm"},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_numbers_of_the_file(form, expected):
    observed = FORMS[form]()
    before = pickle.loads(pickle.dumps(observed))
    assert_same(scored(observed), expected)
    if isinstance(observed, xr.DataArray | xr.Dataset):
        xr.testing.assert_identical(observed, before)


def test_a_run_with_steps_and_totals(expected):
    totals = FORECAST.cumsum("time").assign_attrs(units="mm").assign_coords(time=ENDS - STARTS[0])
    run = totals.rename(time="step").assign_coords(time=STARTS[0])
    result = scored(OBSERVED, {"data": run, "run_total": True})
    assert result.lead.values.tolist() == list(range(6, 49, 6))
    assert (result.case_hits.values == expected.case_hits.values).all()


@pytest.mark.parametrize("decode", [True, False])
def test_packed_values_keep_their_limits_and_gaps(tmp_path, decode):
    stored = (OBSERVED * 10).round().astype("u2")
    stored[:, 0, 0], stored[:, 1, 1] = 65535, 9000
    for attrs in ({}, {"valid_range": np.array([0, 5000], "u2")}):
        stored.attrs = {"units": "mm", "scale_factor": np.float32(0.1)} | attrs
        stored.to_netcdf(tmp_path / "o.nc")
        opened = xr.load_dataset(tmp_path / "o.nc", decode_cf=decode)
        assert_same(result := scored(opened), scored(tmp_path / "o.nc"))
        assert result.points[0, 0] == OBSERVED.size - 8 * (1 + len(attrs))


def test_dask_computes_each_chunk_once_and_only_when_it_is_needed():
    computed = []

    def noted(block, block_id=None):
        computed.append(block_id[0])
        return block

    lazy = OBSERVED.copy(data=OBSERVED.chunk(time=2).data.map_blocks(noted, meta=np.empty((0, 0, 0))))
    open_rain(lazy, valid=ENDS[4:6], record_hours=6, run_total=False)
    assert computed == [2]


def test_a_resampled_forecast_is_never_dated_silently():
    days = {"time": "24h"}
    forecast = FORECAST.assign_coords(time=STARTS, reference_time=STARTS[0]).resample(days).sum()
    observed = {"data": OBSERVED, "time_marks": "end"}
    with pytest.warns(UserWarning, match="resample.. labels a period by its start") as warned:
        scored(observed, forecast)
    assert warned[0].filename == __file__
    result = scored(observed, {"data": forecast, "time_marks": "start"})
    assert not any("resample" in note for note in result.attrs["notes"])
    assert (result.case_hits.values == scored(observed, hours=24).case_hits.values[::4]).all()


def test_rates_that_may_have_been_summed_are_doubted():
    with pytest.warns(UserWarning, match="mean rates in mm/h"):
        open_rain(
            OBSERVED.assign_attrs(units="mm/h").resample(time="12h").sum(), valid="all", time_marks="start"
        )


def test_bounds_that_were_left_behind_are_missed(tmp_path):
    whole = OBSERVED.to_dataset().assign(bounds=(("time", "side"), np.c_[ENDS - pd.Timedelta(hours=1), ENDS]))
    whole.time.attrs["bounds"], whole.time.encoding["units"] = "bounds", "hours since 2025-01-01"
    whole.to_netcdf(tmp_path / "o.nc")
    opened = xr.load_dataset(tmp_path / "o.nc")
    assert open_rain(opened, valid=ENDS[0]).start_time == ENDS[0] - pd.Timedelta(hours=1)
    with pytest.warns(UserWarning, match="stated in “bounds”"):
        open_rain(opened.rain, valid=ENDS[0])
    with pytest.raises(InputError, match="(?s)periods differ.*stated in “bounds”"):
        scored(opened.rain, opened)


def gauges():
    rows = OBSERVED.to_dataframe("rain").reset_index().sample(frac=1, random_state=0)
    rows = rows[(rows.lat * 170 + rows.lon * 70).round() % 5 == 0]
    return rows.assign(
        station=[f"S{a * 10:.0f}{b * 10:.0f}" for a, b in zip(rows.lat, rows.lon, strict=True)]
    )


PLACES = gauges().groupby("station")[["lon", "lat"]].first()
TABLES = {
    "long": lambda rows: rows,
    "indexed": lambda rows: rows.set_index(["station", "time"]),
    "narrow types": lambda rows: rows.astype({"rain": "float32", "station": "category", "lat": "Float64"}),
    "zoned": lambda rows: rows.assign(time=rows.time.dt.tz_localize("UTC").dt.tz_convert("Asia/Taipei")),
    "intervals": lambda rows: rows.assign(
        time=pd.IntervalIndex.from_arrays(rows.time - pd.Timedelta(hours=6), rows.time)
    ),
    "wide": lambda rows: {
        "data": rows.pivot(index="time", columns="station", values="rain"),
        "stations": PLACES,
    },
    "array": lambda rows: (
        rows.set_index(["time", "station"])
        .rain.to_xarray()
        .assign_coords(PLACES.to_xarray())
        .assign_attrs(units="mm")
    ),
}


@pytest.mark.parametrize("form", TABLES)
def test_gauges_give_the_numbers_of_their_csv(form, tmp_path):
    rows = gauges()
    rows.iloc[3, rows.columns.get_loc("rain")] = np.nan
    rows.to_csv(tmp_path / "g.csv", index=False)
    result = scored(TABLES[form](rows))
    assert_same(result, scored(tmp_path / "g.csv"))
    assert result.points[0, 0] == len(rows) - 1


@pytest.mark.parametrize(("header", "end"), [("date", "2025-07-02"), ("time", "2025-07-01")])
def test_a_midnight_under_date_is_the_whole_day(header, end):
    table = PLACES.assign(**{header: pd.Timestamp("2025-07-01"), "rain": 1.125})
    table.attrs["units"] = "inch"
    rain = open_rain(table, record_hours=24)
    assert rain.time == pd.Timestamp(end)
    np.testing.assert_allclose(rain, 28.575, 1e-6)


def test_domains_as_masks_and_shapes():
    box = (120.15, 23.15, 120.55, 23.45)
    expected = scored(OBSERVED, box=box)
    mask = OBSERVED[0].sel(lon=slice(*box[::2]), lat=slice(*box[1::2])) >= 0
    for domain in (shapely.box(*box), mask, mask.reindex_like(OBSERVED[0], fill_value=False)[::-1].T):
        assert_same(scored(OBSERVED, domain=domain), expected)
    assert expected.points[0, 0] == 8 * 12


@pytest.mark.parametrize(
    ("domain", "said"),
    [
        (OBSERVED > 1, "Reduce any others"),
        (np.ones((8, 9), bool), "must be a DataArray"),
        (OBSERVED[0], "is not a mask"),
        (shapely.Point(120, 23), "no polygon"),
        (shapely.box(2e5, 25e5, 3e5, 26e5), "no polygon"),
    ],
)
def test_what_is_no_domain(domain, said):
    with pytest.raises(InputError, match=said):
        scored(OBSERVED, domain=domain)


def test_resuming_knows_data_and_domains_by_their_content(tmp_path):
    mask, path = OBSERVED[0] > 1, tmp_path / "saved.nc"
    scored(OBSERVED[:5], domain=mask, save=path)
    corrected = OBSERVED.where(OBSERVED.time != ENDS[1], 0)
    result = scored(corrected, domain=mask.copy(), save=path)
    assert "Taken from saved.nc: 4 cases." in result.attrs["notes"]
    assert_same(result, scored(corrected, domain=mask))
    with pytest.raises(InputError, match="other settings .domain"):
        scored(corrected, domain=~mask, save=path)
    with pytest.raises(InputError, match="holds 4 cases"):
        scored(corrected[4:], domain=mask, save=path)


def test_on_a_cluster():
    distributed = pytest.importorskip("distributed")
    mask = OBSERVED[0] > 1
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, dashboard_address=None
    ) as cluster:
        result = scored(OBSERVED.chunk(time=1), domain=mask, scheduler=cluster.scheduler_address)
    assert_same(result, scored(OBSERVED, domain=mask))


@pytest.mark.parametrize(
    ("observed", "said"),
    [
        (
            OBSERVED.drop_attrs(),
            r"(?s)observed \(DataArray\) does not say in which units.*'data': …, 'units'",
        ),
        (OBSERVED.drop_vars("lat"), "no latitudes"),
        (OBSERVED.sel(lat=slice(30, 20)), "is empty"),
        (OBSERVED.expand_dims(member=[1, 2]), "member=1, member=2"),
        (PLACES[:0], "is empty"),
    ],
)
def test_errors_name_the_source_and_the_remedy(observed, said):
    with pytest.raises(InputError, match=said):
        scored(observed)


def test_forecasts_are_named():
    def models(forecast):
        return verify(forecast=forecast, observed=OBSERVED, **SETTINGS).model.values.tolist()

    assert models(FORECAST) == models({"data": FORECAST, "units": "mm"}) == ["forecast"]
    assert models({"data": FORECAST, "b::c": FORECAST}) == ["data", "b::c"]


@pytest.mark.parametrize("source", [OBSERVED, gauges()], ids=["grid", "gauges"])
def test_opened_rain_goes_back_without_any_assumption(source):
    with pytest.warns(UserWarning, match="Setting: time_"):
        days = open_rain(source, valid=["2025-07-02 00:00", "2025-07-03 08:00+08:00"], hours=24)
    assert (days.units, days.sizes["time"]) == ("mm", 2)
    assert_same(scored(days, hours=24), scored(source, hours=24).isel(case=[0, 4]))
    with warnings.catch_warnings(action="error"):
        again = open_rain(days[1])
    xr.testing.assert_equal(again, days[1])


def test_opening_one_of_several_periods_needs_a_choice():
    with pytest.raises(InputError, match="(?s)several periods.*valid='all'"):
        open_rain(OBSERVED)
    np.testing.assert_allclose(open_rain(OBSERVED, valid=OBSERVED.time[2]), OBSERVED[2], 1e-6)


@pytest.mark.parametrize(
    "name",
    [
        "formats/66_20201031_050000.prcp-c10.nc",
        "hard/chirps_daily.nc",
        "hard/era5land_00utc.nc",
        "hard/era5_daily_sum.nc",
        "hard/gefs_cfgrib.nc",
        "hard/mpas_history.nc",
        "hard/ushort_fill.nc",
        "hard/wrfout_prec_acc.nc",
    ],
)
def test_real_files_read_alike_through_xarray_and_back(real_data, name):
    options = {"valid": "all", "hours": {"hard/era5land_00utc.nc": 24}.get(name)}
    from_file = open_rain(real_data / name, **options)
    with xr.open_dataset(real_data / name) as opened:
        xr.testing.assert_allclose(open_rain(opened, **options), from_file, atol=1e-4)
    xr.testing.assert_allclose(open_rain(from_file, valid="all"), from_file)


def test_real_pairs_score_alike(real_data):
    paths = {"forecast": real_data / "icp-2005/wrf4ncar.nc", "observed": real_data / "icp-2005/stage2.nc"}
    settings = {"thresholds": [1], "windows": [5], "valid": "2005-06-01 00:00"}
    expected = verify(**paths, **settings).drop_vars("model")[[*COUNTS, "fss"]]
    with xr.open_dataset(paths["forecast"], chunks={}) as forecast:
        observed = open_rain(paths["observed"], valid=settings["valid"])
        result = verify(forecast=forecast, observed=observed, **settings)
    xr.testing.assert_equal(result.drop_vars("model")[[*COUNTS, "fss"]], expected)


def test_times_that_xarray_misreads_are_not_believed(real_data, monkeypatch):
    path = real_data / "hard/time_zone_800.nc"
    assert open_rain(xr.load_dataset(path, decode_times=False)).time == open_rain(path).time
    opened = xr.load_dataset(path)
    if opened.time.values == open_rain(path).time.values:  # cftime reads this zone rightly from 1.6.7 on.
        assert open_rain(opened).time == open_rain(path).time
        decode = xr.decode_cf
        monkeypatch.setattr(xr, "decode_cf", lambda data: decode(data) - np.timedelta64(72, "h"))
    with pytest.raises(InputError, match="decode_times=False"):
        open_rain(opened)


def test_several_domains_as_objects():
    mask, shape = OBSERVED[0] > 1, shapely.box(120.15, 23.15, 120.55, 23.45)
    listed = scored(OBSERVED, domains=[mask, ~mask, shape, "full"])
    assert listed.domain.values.tolist() == ["mask", "mask 2", "polygon", "full"]
    named = scored(OBSERVED, domains={"wet": mask, "land": shape, "everywhere": "full"})
    assert (named.hits.values == listed.drop_sel(domain="mask 2").hits.values).all()
    assert (named.hits.sel(domain="wet") == scored(OBSERVED, domain=mask).hits).all()
    assert (listed.hits.isel(domain=[0, 1]).sum("domain") == listed.hits.sel(domain="full")).all()
    assert "everywhere" in repr(named)


def test_stacked_points_and_a_time_taken_from_the_data(expected):
    result = scored(OBSERVED.stack(point=["lat", "lon"]), valid=OBSERVED.time[2])
    assert (result.hits.values == expected.case_hits.values[2]).all()

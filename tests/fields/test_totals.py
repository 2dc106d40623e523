"""Totals are never added up as separate periods, and separate periods are never taken for totals."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.fields.weather import dataset, in_buckets, refusal, settings_warned, showers
from tests.read.builders import assert_is_rain, field, hour, said, series, source
from verifcore import verify
from verifcore.errors import InputError

RAIN = showers(72)
HOURS = np.arange(1, 73)


def with_bounds(data, hours=1):
    data["time_bnds"] = (("time", "side"), np.transpose([data.time - np.timedelta64(hours, "h"), data.time]))
    data.time.encoding["units"] = "hours since 2020-06-01"
    return data


@pytest.mark.parametrize("stated", [False, True])
@pytest.mark.parametrize(("bucket", "phase"), [(3, 0), (6, 0), (12, 0), (24, 0), (24, 16), (8, 0), (999, 0)])
def test_totals_are_read_rightly_whatever_the_file_says(save, bucket, phase, stated):
    data = dataset(in_buckets(RAIN, bucket, phase), HOURS)
    read = field(*save(with_bounds(data) if stated else data), end=55, hours=24)
    assert_allclose(read.values, RAIN[31:55].sum(0), atol=2e-3)
    assert "read as totals" in said(read)
    assert settings_warned(read) == ({"run_total"} if stated else set())


def test_a_long_dry_start_hides_nothing(save):
    rain = np.concatenate([np.zeros((120, *RAIN.shape[1:])), RAIN])
    read = field(*save(dataset(in_buckets(rain, 24), range(1, 193))), end=168, hours=24)
    assert_allclose(read.values, RAIN[24:48].sum(0), atol=2e-3)


def test_a_few_rises_are_not_added_but_asked_about(save):
    where = save(dataset(in_buckets(RAIN, 6)[2:12:3], [3, 6, 9, 12]))
    assert refusal(*where, end=12, hours=12).setting == "bucket_hours"
    assert "bucket_hours" in settings_warned(field(*where, end=12, hours=3))
    assert_allclose(field(*where, end=12, hours=9, bucket_hours=6).values, RAIN[3:12].sum(0), atol=2e-3)
    where = save(series([6, 12, 18], [1, 3, 7]))
    assert refusal(*where, end=18, hours=12).setting == "run_total"
    assert_is_rain(field(*where, end=18, hours=12, run_total=False), 10)


def test_totals_that_start_again_at_odd_times_are_not_added(save):
    totals = np.concatenate([part.cumsum(0) for part in np.split(RAIN, [7, 20, 31, 50])])
    assert refusal(*save(dataset(totals, HOURS)), end=48, hours=24).setting == "run_total"


def test_the_users_word_stands_with_a_warning(save):
    where = save(dataset(RAIN.cumsum(0), HOURS))
    read = field(*where, end=2, hours=2, record_hours=1)
    assert_allclose(read.values, 2 * RAIN[0] + RAIN[1], atol=2e-3)
    assert "run_total" in settings_warned(read)
    assert "run_total" not in settings_warned(field(*where, end=2, hours=2, record_hours=1, run_total=False))


def test_buckets_follow_the_zone_and_the_run(save):
    where = save(dataset(in_buckets(RAIN, 24), HOURS))
    read = field(*where, end=16, hours=24, bucket_hours=24, time_zone="+08:00")
    assert_allclose(read.values, RAIN[:24].sum(0), atol=2e-3)
    where = save(dataset(in_buckets(RAIN, 5), HOURS))
    assert refusal(*where, bucket_hours=5).setting == "run_start"
    read = field(*where, end=12, hours=12, bucket_hours=5, run_start="2020-06-01T00:00")
    assert_allclose(read.values, RAIN[:12].sum(0), atol=2e-3)
    with pytest.raises(InputError, match="either"):
        source(*where, bucket_hours=6, record_hours=1)


def test_gauges_that_count_from_local_midnight(tmp_path):
    rain = RAIN[:, ::4, ::4].reshape(72, -1)
    for k, row in enumerate(in_buckets(rain, 24, phase=16)):
        order = np.roll(np.arange(row.size), k)
        lines = [f"S{i},{120 + i / 7},{22 + i**2 / 99},{hour(k + 1)}Z,{row[i]:.2f}" for i in order]
        (tmp_path / f"{k:02}.csv").write_text("\n".join(["station,lon,lat,time,rain_mm", *lines]))
    read = field(tmp_path, "*.csv", end=48, hours=24)
    expected = [rain[24:48, int(station[1:])].sum() for station in read.geometry.ids]
    assert_allclose(read.values, expected, atol=2e-3)


@pytest.mark.parametrize("shape", [(2, 2), (5, 5), (30, 30)])
def test_separate_periods_are_left_alone(save, shape):
    for seed in range(15):
        rain = showers(24, seed, (30, 30))[:, : shape[0], : shape[1]]
        read = field(*save(dataset(rain, HOURS[:24]), f"{seed}.nc"), end=24, hours=24, time_marks="end")
        assert_allclose(read.values, rain.sum(0), atol=2e-3)
        assert not settings_warned(read) & {"run_total", "bucket_hours"}


def test_an_unstated_mark_is_a_warning_until_it_is_set(save):
    where = save(dataset(RAIN, HOURS))
    assert settings_warned(field(*where, end=24, hours=24)) == {"time_marks"}
    assert settings_warned(field(*where, end=24, hours=24, time_marks="end")) == set()
    assert settings_warned(field(*save(with_bounds(dataset(RAIN, HOURS)), "b.nc"), end=24, hours=24)) == set()


@pytest.mark.parametrize(
    "attrs",
    [{"step_type": "avg"}, {"comment": "Mean since the previous step"}, {"cell_methods": "time: mean"}],
)
def test_mean_rates_over_uneven_steps(save, attrs):
    leads = [3, 6, 9, 12, 18, 24, 36]
    means = np.array([part.mean(0) for part in np.split(RAIN[:36], leads[:-1])]) / 3600
    data = dataset(means, leads, units="kg m-2 s-1", **attrs).assign_coords(init_time=hour(0))
    assert_allclose(field(*save(data), end=36, hours=36).values, RAIN[:36].sum(0), atol=2e-3)
    assert "gap" in str(refusal(*save(data.drop_isel(time=1), "b.nc"), end=36, hours=36))


@pytest.mark.parametrize("stated", [False, True])
def test_a_period_that_is_lost_by_reading_totals_says_so(save, stated):
    totals = RAIN[:24].cumsum(0)
    data = dataset(totals, HOURS[:24])
    where = save(with_bounds(data) if stated else data)
    for asked in ({"end": 24}, {}):
        error = refusal(*where, hours=24, **asked)
        assert error.setting == "run_total" and "read as totals" in str(error)
    assert_allclose(field(*where, end=24, hours=24, run_total=False).values, totals.sum(0), atol=2e-3)
    assert_allclose(
        field(*where, end=24, hours=24, run_start="2020-06-01T00:00").values, totals[-1], atol=2e-3
    )
    assert refusal(*where, end=30, hours=24).setting != "run_total"


@pytest.mark.parametrize("asked", [{}, {"hours": 24}, {"valid": "2020-06-02T00:00"}])
def test_verify_names_the_source_that_was_read_as_totals(save, asked):
    folder, observed = save(dataset(RAIN[:24].cumsum(0), HOURS[:24]))
    _folder, forecast = save(with_bounds(dataset(RAIN[:1], [24]), 24), "day.nc")
    with pytest.raises(InputError, match="read as totals") as caught:
        verify(forecast=folder / forecast, observed=folder / observed, **asked)
    assert (caught.value.setting, caught.value.source) == ("run_total", "")

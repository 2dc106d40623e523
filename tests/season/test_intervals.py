import numpy as np
import pytest
import xarray as xr

from benchmarks import coverage
from tests.season.archive import Archive, rain, said
from verifcore import InputError, verify
from verifcore.methods.categorical import SCORE_NAMES
from verifcore.results import pool
from verifcore.results.bootstrap import resample
from verifcore.results.intervals import over_cases

KINDS = (12, 4, 4)


@pytest.fixture(scope="module")
def climate():
    return coverage.climate(KINDS)


@pytest.fixture(scope="module")
def month(climate):
    return next(coverage.seasons(climate, 30, 0, 1, KINDS))


def retimed(result, hours):
    ends = np.datetime64("2001-01-01", "s") + np.array(hours) * np.timedelta64(1, "h")
    return pool(result.isel(case=slice(len(hours))).assign_coords(valid=("case", ends)))


def assert_near_nominal(found):
    held = found[False]
    for name in (*coverage.SCORES, "difference"):
        assert len(held[name]) >= 50 and np.mean(held[name]) >= 0.88, name
    assert np.mean(np.concatenate(list(held.values()))) < 0.99


@pytest.mark.parametrize("persistence", [0, 0.5])
def test_intervals_over_days_hold_the_truth_about_95_times_in_100(climate, persistence):
    assert_near_nominal(coverage.tally(coverage.seasons(climate, 40, persistence, 50, KINDS), climate))


def test_so_do_intervals_over_spatial_blocks():
    results = coverage.single_cases(120, 1.5, 30)
    assert_near_nominal(coverage.tally(results, coverage.pooled(results)))
    assert "spatial block" in said(results[0])


def test_every_score_has_an_interval_around_it(month):
    wet = month.sel(threshold=[1, 10])
    for name in (*SCORE_NAMES, "fss"):
        assert ((wet[f"{name}_low"] < wet[name]) & (wet[name] < wet[f"{name}_high"])).all(), name


def test_differences_are_paired_and_antisymmetric(month):
    low, high = month.ets_c_difference_low.values, month.ets_c_difference_high.values
    np.testing.assert_array_equal(low[0, 1], -high[1, 0])
    assert low[0, 0, 0] == high[0, 0, 0] == 0


def test_a_true_difference_is_found_with_its_sign(archive):
    bias = archive.verify(intervals=True).sel(model="b", other_model="a", threshold=10)
    assert 0 < bias.bias_difference_low < bias.bias_difference_high


def test_the_seed_decides_the_intervals(month):
    xr.testing.assert_identical(over_cases(month, 0), month)
    assert (over_cases(month, 1).ts_low != month.ts_low)[:, 0].all()
    with pytest.raises(InputError, match="seed"):
        over_cases(month, -1)


def test_pooling_again_drops_the_intervals_and_their_notes(month):
    part = pool(month.isel(case=slice(9)))
    assert "Intervals" in said(month) and "ntervals" not in said(part) and "ts_low" not in part


@pytest.mark.parametrize(
    ("hours", "drawn"),
    [
        (np.arange(30) * 24, "30 periods, drawn 5 at a time"),
        (np.arange(30) * 96, "30 periods, drawn 1 at a time"),
        (np.arange(128) * 3, "128 periods, drawn 32 at a time"),
        (np.arange(75) // 3 * 24, "25 periods, drawn 5 at a time"),
    ],
)
def test_consecutive_days_and_the_leads_of_a_day_are_drawn_together(climate, hours, drawn):
    assert drawn in said(over_cases(retimed(climate, hours)))


def test_a_resample_is_as_long_as_the_season_and_favours_no_day():
    weights = resample(23, length=4).weights
    assert (weights.sum(axis=1) == 23).all()
    np.testing.assert_allclose(weights.mean(axis=0), 1, atol=0.1)


@pytest.mark.parametrize("hours", [np.arange(3) * 24, np.arange(48), [0, 0, 0]])
def test_under_four_days_get_no_intervals(climate, hours):
    result = over_cases(retimed(climate.isel(case=slice(-50, None)), hours))
    assert result.ts_low.isnull().all() and "too small for intervals" in said(result)


def test_a_short_season_is_flagged(archive, month):
    assert "The sample is small (6 periods" in said(archive.verify(intervals=True))
    assert "The sample is" not in said(month)


def test_rare_rain_is_flagged_or_gets_no_interval(tmp_path):
    archive = Archive(tmp_path, range(20))
    for day in range(6):
        archive.write(
            "observed", day, np.maximum(rain("observed", day), np.eye(12, 14) * (900 if day < 2 else 300))
        )
    result = archive.verify(thresholds=[1, 200, 800], intervals=True)
    assert "The intervals at 200 mm are rough" in said(result) and "No intervals at 800 mm" in said(result)
    assert result.ts_low.notnull().values.tolist() == [[True, True, False]] * 2


def test_overlapping_periods_count_only_as_far_as_they_are_separate(climate):
    week = retimed(climate, np.arange(145))
    for name in ("case_hits", "case_misses"):  # One shower, which 24 of the periods hold.
        week[name].values[..., -1] = 5 * (np.arange(145) // 24 == 2)[:, None]
    result = over_cases(pool(week))
    assert (
        "The sample is small (145 periods, drawn 24 at a time; they overlap, and are worth only 7)"
        in said(result)
    )
    assert result.ts_low[:, -1].isnull().all() and result.ts_low[:, 0].notnull().all()


def test_one_case_gives_no_interval_for_windows_wider_than_half_a_block():
    random = np.random.default_rng(0)
    fields = coverage.rain(np.array([[coverage.pattern(random, 100, 1.5) for _source in range(3)]]))
    result = coverage.score(fields, [3, 41], intervals=True)
    assert result.fss_low[0, 0].notnull().values.tolist() == [True, False]
    assert "no intervals for windows of 41 cells" in said(result)


def test_one_storm_over_one_island_is_too_small_a_sample():
    for sample in ("typhoon", "typhoon-gauges"):
        result = verify(f"sample:{sample}", thresholds=100, windows=1, intervals=True)
        assert "spatial block" in said(result) and "Add more cases" in said(result)

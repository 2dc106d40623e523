"""Each convention against a count by hand, and through everything that a result goes through."""

import csv
import io
import json

import netCDF4
import numpy as np
import pytest
import xarray as xr

from tests.methods.offices import by_hand
from tests.season.archive import SHAPE, Archive, said
from tests.season.rain_files import write_grid
from verifcore import InputError, load_case, load_statistics, verify
from verifcore.case.toml_file import dump_case
from verifcore.export.met_stat import to_stat
from verifcore.methods.categorical import COUNT_NAMES
from verifcore.results import coverage
from verifcore.results.statistics_file import FORMAT_KEY

DAYS = range(6)
LON, LAT = np.meshgrid(120 + 0.1 * np.arange(SHAPE[1]), 23 + 0.1 * np.arange(SHAPE[0]))
EVENTS = [
    {"classes": "graded"},
    {"classes": "interval"},
    {"obs_radius_km": 12},
    {"percentiles": "each", "thresholds": "p60,p90"},
]


@pytest.fixture(scope="module")
def season(tmp_path_factory):
    return Archive(tmp_path_factory.mktemp("offices"), DAYS)


def stack(season, source):
    return np.array([season.fields[source, day, 24] for day in DAYS])


def counts(result, model, k):
    return [int(result[name].sel(model=model)[k]) for name in COUNT_NAMES[:4]]


@pytest.mark.parametrize("classes", ["graded", "interval"])
def test_classes_are_counted_as_by_hand(season, classes):
    result = season.verify(classes=classes, thresholds=[1, 4, 10])
    for k, (low, high) in enumerate([(1, 4), (4, 10), (10, np.inf)]):
        expected = by_hand.table(
            stack(season, "b"), stack(season, "observed"), low, high, classes == "graded"
        )
        assert [*counts(result, "b", k), result.heavier[1, k]] == expected
    assert result.threshold_label.values.tolist() == ["(<4)", "(<10)", ""]
    assert ("ets_c" in result) == (classes == "interval") and not result.sizes["window"]
    assert "FSS is left out" in result.attrs["conventions"] and "FSS needs" not in said(result)
    lowest = verify(result.isel(threshold=[0]))
    assert coverage(lowest) == (6 * LON.size, 6 * LON.size) and (lowest.class_end == 4).all()


def test_interval_classes_count_the_whole_models_events_in_the_class(season):
    result, amounts = season.verify(classes="interval", box="120,23,120.5,23.5"), stack(season, "a")
    assert result.model_events[0, 0] == ((amounts >= 1) & (amounts < 10)).sum()


def test_rain_at_a_scored_point_nearby_counts_as_observed(season):
    result = season.verify(obs_radius_km="12 km", box="120,23,120.55,23.55")
    inside = np.s_[..., :6, :6]
    fields = stack(season, "observed")[inside]
    nearby = [by_hand.widened(field, LON[inside], LAT[inside], 12) for field in fields]
    for k, amount in enumerate((1, 10)):
        assert counts(result, "a", k) == by_hand.table(stack(season, "a")[inside], nearby, amount)[:4]
    assert "ets_c" not in result and "scores below 1" in result.attrs["conventions"]


def test_each_fields_own_percentiles_remove_bias_from_fss(tmp_path):
    rain = np.random.default_rng(0).permutation(400).reshape(20, 20)
    sources = {
        "forecast": write_grid(tmp_path / "f.nc", 3 * rain),
        "observed": write_grid(tmp_path / "o.nc", rain),
    }
    own = verify(**sources, thresholds="p50,p90", percentiles="each", methods="fss-random")
    assert (own.fss_random < 1).all()
    assert (own.fss == 1).all() and (own.forecast_threshold == 3 * own.threshold).all()
    assert (verify(**sources, thresholds="p50,p90").fss < 0.9).all()


def test_skill_over_guidance_comes_from_the_pooled_scores(season):
    result = season.verify(guidance="b", methods="rain-no-rain", intervals=True)
    for name in ("ts", "pod", "accuracy", "rain_accuracy"):
        guidance = result[name].sel(model="b", drop=True)
        np.testing.assert_allclose(result[f"{name}_skill"], (result[name] - guidance) / (1 - guidance))
    assert (result.ts_skill_low[0] < result.ts_skill[0]).all()
    assert "ts_skill" not in verify(result.sel(model=["a"]))


def test_a_trace_makes_either_forecast_right_and_survives_a_sum(tmp_path):
    halves = {"A": "T,0", "B": "0,T", "C": "0,0", "D": "T,3", "E": "0.02,0", "F": "T,", "G": "0,0"}
    rows = [
        f"{name},{119 + 0.05 * n},22,2020-06-0{time}Z,{amount}"
        for n, (name, amounts) in enumerate(halves.items())
        for time, amount in zip(("1T12:00", "2T00:00"), amounts.split(","), strict=True)
    ]
    (tmp_path / "gauges.csv").write_text("\n".join(["station,lon,lat,time,rain_mm", *reversed(rows)]))
    wet, dry = (write_grid(tmp_path / f"{amount}.nc", np.full((3, 8), amount)) for amount in (0.1, 0.05))
    result = verify(
        forecast={"wet": wet, "dry": dry},
        observed={"path": tmp_path / "gauges.csv", "record_hours": 12},
        methods="rain-no-rain",
        thresholds=[0],
        event=">",
    )
    assert (result.traces, *result.rain_right.values, *result.rain_points.values) == (3, 4, 5, 6, 6)
    assert result.observed_events[0, 0] == 2  # Elsewhere a trace is still 0 mm.


@pytest.fixture(scope="module")
def usual_conventions(season):
    return season.verify().attrs["conventions"]


@pytest.mark.parametrize("options", [*EVENTS, {"guidance": "a"}, {"methods": "rain-no-rain"}], ids=str)
def test_a_convention_is_saved_as_format_2_and_stated(season, usual_conventions, tmp_path, run, options):
    path = tmp_path / "saved.nc"
    result = season.verify(save=path, domains="full,land", **options)
    xr.testing.assert_equal(load_statistics(path), result)
    with netCDF4.Dataset(path) as file:
        assert file.getncattr(FORMAT_KEY) == 2
    assert "6 cases" in said(season.verify(save=path, domains="full,land", **options))
    assert load_statistics(path).attrs["conventions"] == result.attrs["conventions"]
    assert result.attrs["conventions"] != usual_conventions
    name, value = next(iter(options.items()))
    if name != "methods":
        assert json.loads(run("score", path, "--format", "json")[1])[name] == value
        row = next(csv.DictReader(io.StringIO(run("score", path, "--format", "csv")[1])))
        assert row[name].removesuffix(".0") == str(value)


def test_the_defaults_change_nothing(season, tmp_path):
    season.verify(classes="cumulative", percentiles="observed", save=tmp_path / "usual.nc")
    stored = xr.load_dataset(tmp_path / "usual.nc")
    assert stored.attrs[FORMAT_KEY] == 1 and not {"classes", "percentiles", "methods"} & stored.attrs.keys()
    with pytest.raises(InputError, match="other settings .*classes"):
        season.verify(classes="graded", save=tmp_path / "usual.nc")
    assert "6 cases" in said(season.verify(guidance="a", save=tmp_path / "usual.nc"))


def test_saved_statistics_take_a_guidance(season, tmp_path):
    season.verify(save=tmp_path / "saved.nc")
    later = verify(tmp_path / "saved.nc", guidance="b")
    xr.testing.assert_equal(later.ts_skill, season.verify(guidance="b").ts_skill)


@pytest.mark.parametrize("options", EVENTS, ids=str)
def test_one_case_has_intervals_and_no_lines_for_met(options):
    result = verify(
        "sample:thunderstorms", intervals=True, domain="full", **{**options, "thresholds": "p93,p97"}
    )
    assert (result.ts_low < result.ts).all() and (result.ts < result.ts_high).all()
    with pytest.raises(InputError, match="MET would pool"):
        to_stat(result)


def test_a_case_file_keeps_them(season, tmp_path):
    season.case.with_name("own.toml").write_text(
        'classes = "graded"\nguidance = "b"\n' + season.case.read_text()
    )
    text = dump_case(load_case(season.case.with_name("own.toml")))
    assert 'classes = "graded"' in text and 'guidance = "b"' in text and "methods" not in text


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"classes": "graded", "obs_radius_km": 40}, "Keep one of them"),
        ({"classes": "grades"}, "Did you mean “graded”"),
        ({"classes": "interval", "climatology": "1=0.2"}, "classes makes another event"),
        ({"obs_radius_km": 40, "climatology_from": "observed/*.nc"}, "obs_radius_km makes another event"),
        ({"climatology": "1=0.2", "climatology_from": "observed/*.nc"}, "given twice"),
        ({"classes": "graded", "methods": "displacement"}, "usual way only: displacement"),
        ({"percentiles": "each"}, "Only percentiles"),
        ({"percentiles": "each", "thresholds": "p90", "calibrate": "frequency"}, "already remove"),
        ({"percentiles": "each", "thresholds": "p50,p50.01"}, "cannot be told apart"),
        ({"guidance": "c"}, "Unknown forecast “c”"),
        ({"obs_radius_km": -1}, "obs_radius_km"),
    ],
)
def test_a_wrong_combination_is_refused(season, options, words):
    with pytest.raises(InputError, match=words) as caught:
        season.verify(**options)
    assert caught.value.setting in options


def test_a_forecast_without_rain_has_no_percentile_and_one_alone_no_guidance(tmp_path):
    sources = {
        "forecast": {"dry": write_grid(tmp_path / "f.nc", np.zeros((4, 4)))},
        "observed": write_grid(tmp_path / "o.nc", np.arange(16).reshape(4, 4)),
    }
    with pytest.raises(InputError, match="dry is so dry that its p90"):
        verify(**sources, thresholds="p90", percentiles="each")
    with pytest.raises(InputError, match="needs another forecast"):
        verify(**sources, guidance="dry")

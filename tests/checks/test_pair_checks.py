"""Forecasts and observations that cannot both be right as read are warned of, and poor forecasts are not."""

import json

import numpy as np
import pytest
from scipy.ndimage import gaussian_filter

from tests.season.archive import said
from tests.season.rain_files import ends, write_gauges, write_grid
from verifcore import load_statistics, results, verify
from verifcore.case.sources import case_of
from verifcore.export.tables import to_json
from verifcore.fields.source import Source
from verifcore.i18n import Caution
from verifcore.matching.open_case import OpenCase


def weather(days, seed=0, skill=0.9):
    random = np.random.default_rng(seed)
    truth, error = gaussian_filter(random.standard_normal((2, days, 50, 60)), (0, 0, 2, 2)) * 7
    modelled = skill * truth + np.sqrt(1 - skill**2) * error
    return 10 * np.maximum(modelled, 0) ** 2, 10 * np.maximum(truth, 0) ** 2


def cautions(result):
    """Those about the pair. Each source has checks of its own."""
    return [
        note for note in results.notes(result) if isinstance(note, Caution) and "where" not in note.values
    ]


def remedies(result):
    return [(note.setting, note.source) for note in cautions(result)]


@pytest.fixture
def score(tmp_path):
    def score(forecasts, observed, gauges=False, hours=24, late=0, **settings):
        forecasts = forecasts if isinstance(forecasts, dict) else {"m": forecasts}
        write, name = (write_gauges, "o.csv") if gauges else (write_grid, "o.nc")
        return verify(
            forecast={m: write_grid(tmp_path / f"{m}.nc", v, hours=hours) for m, v in forecasts.items()},
            observed=write(tmp_path / name, observed, hours=hours, late=late),
            **{"thresholds": 1, "windows": 1} | settings,
        )

    return score


@pytest.mark.parametrize("gauges", [False, True])
@pytest.mark.parametrize("days", [1, 8])
@pytest.mark.parametrize("factor", [1 / 10, 1 / 25.4, 1 / 1000, 10])
def test_other_units_are_pointed_out(score, factor, days, gauges):
    forecast, observed = weather(days)
    result = score(forecast * factor, observed, gauges)
    assert [note.source for note in cautions(result)] == ["m"]
    assert cautions(result)[0].setting in ("units", "record_hours") and "times as much rain" in said(result)


def test_the_source_in_doubt_is_named(score):
    (first, observed), (second, _other) = weather(1), weather(1, skill=0.8)
    assert remedies(score(first, observed / 1000)) == [("units", "")]
    assert remedies(score({"a": first, "b": second}, observed * 10)) == [("units", "")] * 2
    assert remedies(score({"a": first, "b": second / 1000}, observed)) == [("units", "b")]
    assert remedies(score(observed / 24, observed)) == [("record_hours", "m")]


def test_one_misread_file_of_a_season_is_found(score):
    forecast, observed = weather(8)
    forecast[3] /= 1000
    assert "In 1 of 8 cases with rain: The observations have" in said(score(forecast, observed))


def test_nothing_is_corrected_and_the_text_names_the_setting(score):
    forecast, observed = weather(1)
    result = score(forecast / 1000, observed)
    assert result.forecast_events.item() == 0
    assert result.attrs["notes"][0].endswith("(Setting: units, for m.)")
    assert json.loads(to_json(result))["notes"] == result.attrs["notes"]
    assert "(Setting: thresholds.)" in said(score(forecast, observed, thresholds="0,5"))


@pytest.mark.parametrize("gauges", [False, True])
@pytest.mark.parametrize("valid", [None, ends(3)[2]])
@pytest.mark.parametrize(("late", "words", "source"), [(24, "24 h later", "m"), (-24, "24 h earlier", "")])
def test_a_period_apart_is_pointed_out(score, late, words, source, valid, gauges):
    result = score(*weather(5), gauges, late=late, valid=valid)
    assert remedies(result) == [("time_marks", source)] and words in said(result)


def test_a_lone_observed_period_is_tried_against_the_forecasts_neighbours(score):
    forecast, observed = weather(3)
    assert remedies(score(forecast, observed[0], late=24)) == [("time_marks", "m")]


def test_local_time_read_as_utc_is_pointed_out(score):
    result = score(*weather(20), hours=1, late=8)
    assert remedies(result) == [("time_zone", "")] and "8 h later" in said(result)


@pytest.mark.parametrize(("days", "gauges"), [(1, False), (8, False), (8, True)])
def test_a_field_upside_down_is_pointed_out(score, days, gauges):
    forecast, observed = weather(days)
    assert "upside down" in said(score(forecast[:, ::-1], observed, gauges))


def test_observations_upside_down_on_a_smaller_grid_are_pointed_out(score):
    forecast, observed = weather(1)
    (caution,) = cautions(score(forecast, observed[:, 34::-1]))
    assert "upside down" in str(caution) and caution.source == ""


@pytest.mark.parametrize("gauges", [False, True])
def test_identical_fields_are_pointed_out_unless_they_are_dry(score, gauges):
    observed = weather(2)[1]
    assert "m is identical to the observations" in said(score(observed, observed, gauges))
    assert not cautions(score(0 * observed, 0 * observed, gauges))


@pytest.mark.parametrize("days", [1, 8])
@pytest.mark.parametrize("seed", range(3))
def test_poor_forecasts_get_no_warning(score, days, seed):
    forecast, observed = weather(days, seed)
    unrelated = weather(days, seed + 10)[0]
    poor = {
        "displaced": np.roll(forecast, 12, 1),
        "wet": 3 * forecast,
        "random": unrelated,
        "dry": 0 * forecast,
    }
    assert not cautions(score(poor, observed))
    observed[0] = np.maximum(observed[0] - 30, 0) / 20
    assert not cautions(score(unrelated, observed))


def test_a_storm_displaced_across_the_middle_is_not_upside_down(score):
    rows, columns = np.indices((50, 60))
    north, south = (40 * np.exp(-((rows - row) ** 2 + (columns - 30) ** 2) / 50) for row in (36, 15))
    assert not cautions(score(north, south))


def test_warnings_outlive_saving_resuming_and_selecting(score, tmp_path):
    forecast, observed = weather(8)
    models = {"late": np.roll(forecast, 1, 0), "metres": forecast / 1000, "turned": forecast[:, ::-1]}
    first, resumed = (score(models, observed, save=tmp_path / "saved.nc") for _ in range(2))
    assert len(cautions(first)) == 3 and "Taken from" in said(resumed)
    for result in (resumed, load_statistics(tmp_path / "saved.nc")):
        assert cautions(result) == cautions(first) and remedies(result) == remedies(first)
    assert "times as much" not in said(verify(first.sel(model=["turned"])))


def test_a_sound_season_reads_few_extra_periods_and_only_once(tmp_path, monkeypatch):
    read, field = [], Source.field
    monkeypatch.setattr(Source, "field", lambda *given: read.append(given) or field(*given))
    sources = [write_grid(tmp_path / f"{n}.nc", values) for n, values in enumerate(weather(30, skill=0.5))]
    opened = OpenCase(case_of(*sources))
    verify(opened, windows=1)
    assert 60 < len(read) <= 76
    verify(opened, valid=ends(9)[8])
    read.clear()
    verify(opened, valid=ends(9)[8], thresholds=3)
    assert not read


def test_warnings_do_not_depend_on_the_domain(score):
    forecast, observed = weather(1)
    observed[:, :10, :10] = forecast[:, :10, :10] / 25
    assert not cautions(score(forecast, observed, box="119,22,119.4,22.4"))
    assert remedies(score(forecast / 1000, observed, box="119,22,119.4,22.4")) == [("units", "m")]


@pytest.mark.parametrize(
    ("forecast", "observed", "hours"),
    [
        ("us-west-2010/arw-fer-gep1*", "us-west-2010/ST4*", 24),
        ("us-west-2010/arw-tom-gep3*", "us-west-2010/precip24*", 24),
        ("us-2005/wrf*", "us-2005/ST2*", 3),
        ("icp-2005/wrf4ncep.nc", "icp-2005/stage2.nc", 1),
    ],
)
def test_real_pairs_are_warned_of_only_when_misread(real_data, forecast, observed, hours):
    rest = {"observed": str(real_data / observed), "hours": hours, "windows": 1}
    assert not cautions(verify(forecast=str(real_data / forecast), **rest))
    misread = verify(forecast={"m": {"path": str(real_data / forecast), "units": "m"}}, **rest)
    assert remedies(misread) == [("units", "m")]


def test_a_few_wet_days_that_meet_by_chance_are_no_evidence_of_a_shift(score):
    wetness = np.array([0, 30, 0, 30, 0])[:, None, None]
    assert not cautions(score(weather(5)[0] + wetness, weather(5, seed=1)[1] + 30 - wetness))

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from tests.season.archive import CASE, Archive, assert_same_numbers, rain, said
from verifcore import InputError, load_case, load_statistics, verify
from verifcore.cli.main import main

PAUSING_RUN = """
import sys, verifcore, verifcore.season.store as store
store._SECONDS_BETWEEN_SAVES = 0
def pause(share):
    if share > 0.6:
        print(flush=True)
        input()
verifcore.verify(sys.argv[1], save=sys.argv[2], progress=pause)
"""


@pytest.fixture
def saved(archive):
    archive.verify(save=archive.folder / "season.nc")
    return archive.folder / "season.nc"


def resume(archive, path, **options):
    """The result, and how many cases were worked out."""
    steps = []
    return archive.verify(save=path, progress=steps.append, **options), len(steps)


def test_statistics_open_without_their_grids(archive, saved, capsys):
    direct = archive.verify()
    # A run that is saved adds no random reference to its table.
    main(["score", str(archive.case), "--intervals", "--save", str(archive.folder / "again.nc")])
    printed = capsys.readouterr()
    for path in archive.folder.glob("*/*.nc"):
        path.unlink()
    assert_same_numbers(load_statistics(saved), direct)
    assert main(["score", str(saved), "--intervals"]) == 0
    assert capsys.readouterr() == printed


def test_gauges_and_undated_cases_are_saved_too(tmp_path):
    direct = verify("sample:typhoon-gauges", save=tmp_path / "gauges.nc")
    assert direct.sizes["window"] == 0
    assert_same_numbers(load_statistics(tmp_path / "gauges.nc"), direct)
    (tmp_path / "rain.csv").write_text("lon,lat,rain_mm\n121,23,5\n121.5,24,0\n120.4,23.3,30\n")
    case = 'version = 1\ntitle = "雨"\n[observed]\npath = "rain.csv"\n[forecasts."模式"]\npath = "rain.csv"'
    (tmp_path / "case.toml").write_text(case, "utf-8")
    first, again = (verify(tmp_path / "case.toml", save=tmp_path / "undated.nc") for _ in range(2))
    assert_same_numbers(load_statistics(tmp_path / "undated.nc"), first)
    assert "Taken from" in said(again) and load_statistics(tmp_path / "undated.nc").title == "雨"


def test_only_new_days_are_worked_out(archive, saved):
    assert resume(archive, saved)[1] == 0
    archive.add(7)
    archive.add(6)
    result, worked = resume(archive, saved)
    assert worked == 2 and "Taken from season.nc: 6 cases" in said(result)
    assert_same_numbers(load_statistics(saved), archive.verify())


def test_a_killed_run_is_resumed(archive):
    path = archive.folder / "season.nc"
    archive.write("observed", 1, np.nan)
    command = [sys.executable, "-c", PAUSING_RUN, archive.case, path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as run:
        run.stdout.readline()
        run.kill()
    unfinished = load_statistics(path)
    archive.assert_pools(unfinished, [0, 2])
    assert "not finished" in said(unfinished)
    result, worked = resume(archive, path)
    assert worked == 4 and "not finished" not in said(load_statistics(path))
    assert_same_numbers(result, archive.verify())


def test_an_interruption_keeps_what_was_done(archive):
    def interrupt(share):
        if share > 0.6:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        archive.verify(save=archive.folder / "season.nc", progress=interrupt)
    archive.assert_pools(load_statistics(archive.folder / "season.nc"), range(3))


def test_a_failed_write_leaves_the_old_file_whole(archive, saved, monkeypatch):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    before, files = saved.read_bytes(), set(archive.folder.iterdir())
    archive.add(6)
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        archive.verify(save=saved)
    assert saved.read_bytes() == before and set(archive.folder.iterdir()) == files


def test_other_settings_are_refused_by_name(archive, saved):
    before = saved.read_bytes()
    for setting in (
        {"thresholds": [1, 11]},
        {"windows": [1, 5]},
        {"edge": "zero"},
        {"event": ">"},
        {"box": "120,23,121,24"},
        {"domain": "polygon:120,23,121,23,121,24"},
        {"hours": 48},
        {"lead": 24},
        {"regrid": "nearest"},
        {"calibrate": "frequency"},
    ):
        with pytest.raises(InputError, match=rf"other settings \({next(iter(setting))}\)"):
            archive.verify(save=saved, **setting)
        assert saved.read_bytes() == before


@pytest.mark.parametrize("text", [CASE + 'units = "inch"', CASE.replace("forecasts.b", "forecasts.c")])
def test_other_models_or_reading_options_are_refused(archive, saved, text):
    archive.case.write_text(text)
    with pytest.raises(InputError, match=r"other settings \(forecasts\)"):
        archive.verify(save=saved)


def test_a_changed_file_is_scored_again(archive, saved):
    archive.write("b", 2, rain("b", 2) / 2)
    result, worked = resume(archive, saved)
    assert worked == 1
    archive.assert_pools(result, range(6))


def test_a_file_replaced_just_after_it_was_read_is_scored_again(archive):
    path = archive.folder / "season.nc"
    archive.verify(save=path, progress=lambda _share: archive.write("a", 0, 3))
    archive.assert_pools(archive.verify(save=path), range(6))


def test_days_that_left_the_archive_stay_unless_a_remaining_file_changed(archive, saved):
    for source, day in (("observed", 0), ("a", 0), ("b", 0), ("a", 1)):
        archive.path(source, day).unlink()
    archive.write("observed", 1, 7)
    result = archive.verify(save=saved)
    archive.assert_pools(result, [0, 2, 3, 4, 5])
    assert "files are gone: 1 saved" in said(result) and "have changed: 1 saved" in said(result)


def test_another_archive_is_not_mixed_in(archive, saved):
    case = load_case(archive.case)
    other = Archive(archive.folder / "other", range(10, 12))
    observed = replace(case.observed, paths=("observed/2020*.nc",))
    with pytest.raises(InputError, match="holds 6 cases that these files do not give"):
        verify(replace(load_case(other.case), observed=observed), save=saved)


def test_a_day_is_not_counted_twice_when_more_runs_arrive(tmp_path):
    archive, path = Archive(tmp_path, range(2)), tmp_path / "season.nc"
    archive.path("b", 0).rename(archive.path("b", 0, 48))
    assert np.isnan(archive.verify(save=path).lead[0])
    archive.add(0, leads=(24, 48))
    assert_same_numbers(archive.verify(save=path), archive.verify())


def test_a_calibrated_season_is_trained_again_when_it_grows(archive):
    path = archive.folder / "season.nc"
    archive.verify(save=path, calibrate="frequency")
    archive.add(6)
    assert_same_numbers(
        archive.verify(save=path, calibrate="frequency"), archive.verify(calibrate="frequency")
    )
    archive.path("a", 0).unlink()
    with pytest.raises(InputError, match="do not give"):
        archive.verify(save=path, calibrate="frequency")


def test_someone_elses_file_is_not_overwritten(archive):
    path = archive.path("a", 0)
    before = path.read_bytes()
    with pytest.raises(InputError, match="not a file of saved statistics"):
        archive.verify(save=path)
    assert path.read_bytes() == before

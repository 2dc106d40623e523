"""Folders of the user's own computer, and cases saved in them. All files are synthetic."""

import errno
import json
import os
import shutil
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
import shapely
import xarray as xr

import verifcore
from dashboard.cases import catalogue, local_files, recents, save_case
from dashboard.cases.workspace import Workspace
from tests.read.builders import LAT, LON, series
from verifcore.base.folder import Folder
from verifcore.case.case import Case
from verifcore.case.settings import Settings
from verifcore.case.source_spec import SourceSpec
from verifcore.cli.main import main
from verifcore.errors import InputError
from verifcore.matching.open_case import OpenCase

ODD_NAME = "雨量 （七月） [1]"
OUTLINE = shapely.to_geojson(shapely.box(LON[0] - 0.01, LAT[0] - 0.01, LON[2] + 0.01, LAT[-1] + 0.01))


@pytest.fixture(autouse=True)
def own_lists(tmp_path, monkeypatch):
    monkeypatch.setenv("VERIFCORE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(recents, "_unwritten", [])


@pytest.fixture
def space(tmp_path):
    space = Workspace(tmp_path / "uploads")
    yield space
    space.close()


@pytest.fixture
def uploaded(space, tmp_path):
    series([24], starts=[0]).to_netcdf(tmp_path / "rain.nc")
    for role in ("forecast", "observed"):
        space.add(role, f"{role}.nc", (tmp_path / "rain.nc").read_bytes())
    folder = Folder(space.path)  # With no boundary, no reader has to be started.
    return OpenCase(Case({"m": SourceSpec(("forecast.nc",))}, SourceSpec(("observed.nc",)), folder))


def tree(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("shared", "headers", "own"),
    [
        (False, {"Host": "localhost:8501"}, True),
        (False, {"Host": "[::1]:8501"}, True),
        (True, {"Host": "localhost:8501"}, False),
        (False, {"Host": "localhost.example:8501"}, False),
        (False, {"Host": "127.0.0.1:8501", "X-Forwarded-For": "192.0.2.1"}, False),
        (False, {}, False),
    ],
)
def test_only_the_own_machine_is_offered_its_folders_and_cases(tmp_path, monkeypatch, shared, headers, own):
    (case := tmp_path / "mine.toml").touch()
    recents.add(case)
    monkeypatch.setattr(local_files, "is_shared", lambda: shared)
    monkeypatch.setattr("streamlit.context", SimpleNamespace(headers=headers))
    keys = catalogue.offered()
    assert [catalogue.LOCAL in keys, catalogue.recent_key(case) in keys] == [own, own]
    assert not any("mine" in key for key in keys)


@pytest.mark.parametrize("name", [ODD_NAME, "it's", "$HOME"])
def test_a_path_is_read_however_it_was_copied(tmp_path, monkeypatch, name):
    (folder := tmp_path / name).mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path))
    typed = [f' "{folder}" ', f"'{folder}'", f"“{folder}/”", f"\u202a{folder}", folder.as_uri()]
    typed += [f"~/{name}", f'"～/{name}"', f"../{name}", str(folder).replace(" ", "\\ ")]
    assert {local_files.typed_path(text, tmp_path / "elsewhere") for text in typed} == {folder}


def test_a_listing_has_stores_as_files_and_says_when_it_is_cut_short(tmp_path, monkeypatch):
    for name in ("z.nc", "a/b.nc", "store/.zgroup", "store/rain/0", ".git/config"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    (tmp_path / "circle").symlink_to(tmp_path)
    found = local_files.listing(tmp_path)
    assert (list(found.labels.values()), found.subfolders) == (["store", "z.nc", "a/b.nc"], ["a", "circle"])
    assert found.complete
    monkeypatch.setattr(local_files, "MOST_FILES", 2)
    assert not local_files.listing(tmp_path).complete
    with pytest.raises(InputError, match="cannot be opened"):
        local_files.listing(tmp_path / "gone")


def test_recent_cases_outlast_a_restart_a_damaged_list_and_an_unplugged_disk(tmp_path, monkeypatch):
    first, second = tmp_path / f"{ODD_NAME}.toml", tmp_path / "b.toml"
    (tmp_path / "cache").mkdir()
    (tmp_path / "cache/recent.json").write_text("[1, {")
    second.touch()
    assert recents.add(first, tmp_path)
    assert recents.add(second)
    assert (recents.cases(), recents.folders(), recents._unwritten) == ([second], [tmp_path], [])
    first.touch()
    assert recents.cases() == [second, first]
    monkeypatch.setenv("VERIFCORE_CACHE", str(second))
    assert not recents.add(first)
    assert recents.cases() == [first]


@pytest.mark.parametrize("where", [ODD_NAME, "elsewhere", "."])
def test_a_saved_case_scores_as_it_was_shown(tmp_path, space, capsys, where):
    (data := tmp_path / ODD_NAME).mkdir()
    rain = series([24], starts=[0])
    rain.to_netcdf(data / "~obs.nc")
    for name, factor in (("a", 1.5), ("b", 0.6)):
        rain.assign(rain=rain.rain.copy(data=rain.rain.values * factor / 25.4)).to_netcdf(data / f"{name}.nc")
    space.add("other", "basin.geojson", OUTLINE.encode())
    forecasts = {
        "模式": SourceSpec(("a.nc",), units="inch"),
        "both": SourceSpec(("?.nc",), units="inch", ensemble=True),
    }
    case = Case(forecasts, SourceSpec((str(data / "~obs.nc"),), missing=(5.0,)), Folder(data))
    settings = Settings().updated(thresholds="3,7", event=">", domain="basin.geojson", windows="1")
    opened = OpenCase(case).with_domains_from(Folder(space.path))
    shown = verifcore.verify(opened.with_settings(settings))
    target = tmp_path / where / "明天.toml"
    save_case.save_case(opened, settings, target, space)
    space.empty()
    counts = ["hits", "misses", "false_alarms", "correct_negatives"]
    xr.testing.assert_equal(verifcore.verify(target)[counts], shown[counts])
    assert shown.hits.sum() > 0
    assert main(["score", str(target), "--format", "json"]) == 0
    assert [row["hits"] for row in json.loads(capsys.readouterr().out)["categorical"]] == list(
        shown.hits.values.ravel()
    )


def test_saved_uploads_move_with_their_folder_and_overwrite_nothing(tmp_path, space, uploaded):
    target, settings = tmp_path / "cases/day.toml", Settings().updated(thresholds="5")
    (theirs := tmp_path / "cases/day-files").mkdir(parents=True)
    (theirs / "forecast.nc").write_text("theirs")
    copies = save_case.save_case(uploaded, settings, target, space)
    before = tree(target.parent)
    with pytest.raises(FileExistsError):
        save_case.save_case(uploaded, replace(settings, domain="land"), target, space)
    assert save_case.save_case(uploaded, settings, target, space, replacing=True) == copies
    assert tree(target.parent) == before
    assert (theirs / "forecast.nc").read_text() == "theirs"
    space.empty()
    assert verifcore.verify(target.parent.rename(tmp_path / "moved") / "day.toml").ts.item() == 1


@pytest.mark.parametrize(("code", "said"), [(errno.ENOSPC, "no room"), (errno.EROFS, "Read-only")])
@pytest.mark.parametrize("step", [(shutil, "copyfile"), (os, "fsync"), (Path, "mkdir")])
@pytest.mark.parametrize("name", ["new/day.toml", "old.toml"])
def test_a_failed_save_leaves_the_disk_as_it_was(
    tmp_path, space, uploaded, monkeypatch, code, said, step, name
):
    def fail(*_arguments, **_options):
        raise OSError(code, os.strerror(code))

    (tmp_path / "old.toml").write_text("yesterday's")
    before = tree(tmp_path)
    monkeypatch.setattr(*step, fail)
    with pytest.raises(InputError, match=said):
        save_case.save_case(uploaded, Settings(), tmp_path / name, space, replacing=name == "old.toml")
    assert tree(tmp_path) == before

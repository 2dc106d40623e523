"""The limits on what visitors upload."""

import errno
import os
import time
from pathlib import Path

import pytest

from dashboard import guards
from dashboard.cases import catalogue, workspace
from dashboard.cases.uploaded_case import load_uploaded
from verifcore.base import limits
from verifcore.base.folder import Folder
from verifcore.case.samples import REAL_CASE
from verifcore.errors import InputError

MEGABYTE = bytes(1024**2)


@pytest.fixture
def visitors(tmp_path, monkeypatch):
    spaces = {}
    for name in ("one", "other"):
        (tmp_path / name).mkdir()
        spaces[name] = workspace.Workspace(tmp_path / name)
    monkeypatch.setattr(workspace, "_workspaces", spaces)
    yield spaces.values()
    for space in spaces.values():
        space.close()


def test_an_upload_stays_in_its_folder_whatever_it_is_called(visitors, tmp_path):
    one, _other = visitors
    for name in ("../other/a.nc", "..\\b.nc", "..", "*.nc"):
        one.add("forecast", name, b"1")
    one.add("observed", "A.nc", b"2")
    kept = {path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*") if path.is_file()}
    assert kept == {"one/a.nc", "one/b.nc", "one/_", "one/_.nc", "one/observed-A.nc"}


def test_disk_is_bounded_for_each_visitor_and_for_all(visitors, monkeypatch):
    one, other = visitors
    monkeypatch.setattr(limits, "MAX_VISITOR_MB", 2)
    monkeypatch.setattr(limits, "MAX_ALL_VISITORS_MB", 3)
    one.add("forecast", "a", 2 * MEGABYTE)
    with pytest.raises(InputError, match="your uploads would pass 2 MB"):
        one.add("forecast", "b", b"1")
    with pytest.raises(InputError, match="all visitors would pass 3 MB"):
        other.add("forecast", "a", 2 * MEGABYTE)
    one.remove("forecast", "a")
    other.add("forecast", "a", 2 * MEGABYTE)
    monkeypatch.setattr(limits, "SPARE_DISK_BYTES", 2**70)
    with pytest.raises(InputError, match="too full"):
        one.add("forecast", "b", b"1")


def test_abandoned_uploads_make_room_and_those_in_use_never_do(visitors, monkeypatch):
    one, other = visitors
    monkeypatch.setattr(limits, "MAX_ALL_VISITORS_MB", 3)
    one.add("forecast", "a", 2 * MEGABYTE)
    one.last_open = one.last_used = time.time() - 300
    with pytest.raises(InputError, match="all visitors"):
        other.add("forecast", "a", 2 * MEGABYTE)
    one.last_open = one.last_used = time.time() - 700
    other.add("forecast", "small", MEGABYTE)
    with pytest.raises(InputError, match="all visitors"):
        other.add("forecast", "too large anyway", 3 * MEGABYTE)
    assert (one.path / "a").exists()
    other.add("forecast", "a", 2 * MEGABYTE)
    assert not one.path.exists()
    assert "to make room" in str(one.why_empty)


@pytest.mark.parametrize(
    ("shared", "lasting", "seconds"), [(True, True, 7200), (False, True, 86_400), (True, False, 120)]
)
def test_uploads_go_at_the_stated_time_after_the_last_tab(tmp_path, monkeypatch, shared, lasting, seconds):
    space = workspace.Workspace(tmp_path / "space", lasting, tabs={"closed", "open"})
    monkeypatch.setattr(workspace, "_workspaces", {"browser": space})
    monkeypatch.setattr(workspace, "is_shared", lambda: shared)
    space.add("forecast", "a", b"1")
    for away, open_tabs, kept in (
        (10**6, {"open"}, True),
        (seconds - 30, (), True),
        (seconds + 1, (), False),
    ):
        space.last_open = time.time() - away
        workspace.sweep(open_tabs.__contains__)
        assert space.path.exists() == kept


def test_only_the_folder_of_a_dead_server_is_cleared_away(tmp_path):
    dead, now = 999_999_999, time.time()
    ages = {f"{dead}-old": 700, f"{dead}-touched": 20, f"{os.getpid()}-asleep": 700, "mine": 700}
    for name, age in ages.items():
        (root := tmp_path / f"verifcore-uploads-{name}").mkdir()
        os.utime(root, (now - age, now - age))
    workspace.remove_leftovers(tmp_path)
    assert {path.name.split("-", 2)[2] for path in tmp_path.iterdir()} == set(ages) - {f"{dead}-old"}


def test_a_disk_that_fills_up_keeps_the_earlier_file(visitors, monkeypatch):
    one, _other = visitors
    one.add("forecast", "a.nc", b"earlier")

    def fill_up(path, _content):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    with pytest.raises(InputError, match="too full to hold a"):
        one.add("forecast", "a.nc", b"later")
    assert [path.read_bytes() for path in one.path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize(("address", "offered"), [("127.0.0.1", True), ("0.0.0.0", False)])
def test_only_a_private_server_offers_the_download(monkeypatch, tmp_path, address, offered):
    monkeypatch.setenv("VERIFCORE_CACHE", str(tmp_path))
    monkeypatch.setattr("streamlit.get_option", lambda name: address)
    assert (REAL_CASE in catalogue.offered()) == offered


def test_files_from_two_folders_of_a_case_are_never_taken_for_each_other(tmp_path):
    (tmp_path / "rain.nc").touch()
    (tmp_path / "case.toml").write_text(
        'version = 1\nobserved = "obs.nc"\n[forecasts.a]\npath = "a/rain.nc"\n[forecasts.b]\npath = "b/*.nc"'
    )
    with pytest.raises(InputError, match=r"a/rain.nc and b/\*.nc would both be read from rain.nc"):
        load_uploaded("case.toml", Folder(tmp_path, tmp_path))


def test_no_upload_takes_the_place_of_another_unsaid(visitors):
    one, _other = visitors
    for name, content in (("rain.nc", b"1"), ("Rain.nc", b"2")):
        one.add("forecast", name, content)
    assert (one.names, one.replaced) == (["forecast-Rain.nc", "rain.nc"], {})
    one.add("forecast", "Rain.nc", b"3")
    assert one.replaced == {"forecast": {"forecast-Rain.nc"}}
    assert [(one.path / name).read_bytes() for name in one.names] == [b"3", b"1"]


@pytest.mark.parametrize("stated", ["2h", "0", "-1", "nan", "inf"])
def test_a_time_to_keep_uploads_that_is_none_stops_the_start(monkeypatch, stated):
    monkeypatch.setenv("VERIFCORE_KEEP_UPLOADS_SECONDS", stated)
    with pytest.raises(InputError, match="must be a number of seconds above 0"):
        guards.guard(None, hosted=False)

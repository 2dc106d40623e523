"""Every test that needs a cluster is here, because starting one takes seconds."""

import socket
from dataclasses import replace

import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client

from tests.checks.test_pair_checks import cautions, weather
from tests.methods.test_families import excess, tiny  # noqa: F401
from tests.season.archive import Archive, assert_same_numbers, said
from tests.season.clusters import local_cluster
from tests.season.rain_files import write_grid
from verifcore import InputError, load_case, verify
from verifcore.cli.main import main
from verifcore.matching.open_case import OpenCase
from verifcore.season import cluster as cluster_module


@pytest.fixture(scope="module")
def cluster():
    with local_cluster(2) as started:
        yield started


@pytest.fixture
def impatient(monkeypatch):
    for name in ("_CONNECT_SECONDS", "_SECONDS_WITHOUT_WORKERS", "_SECONDS_BETWEEN_CHECKS"):
        monkeypatch.setattr(cluster_module, name, 1)


def test_a_cluster_gives_identical_numbers_and_notes(cluster, archive):
    archive.add(6)
    archive.path("a", 2).write_bytes(b"CDF\1 cut short")
    options = {"thresholds": "1, p90", "calibrate": "optimal-ts", "intervals": True}
    remote, local = archive.verify(scheduler=cluster.scheduler_address, **options), archive.verify(**options)
    assert_same_numbers(remote, local)
    assert said(remote) == said(local) and archive.path("a", 2).name in said(remote)


def test_domains_and_score_maps_are_added_up_from_a_cluster(cluster, archive):
    options = {"methods": "places", "domains": "full,polygon:119,22,120.55,22,120.55,25,119,25"}
    remote, local = archive.verify(scheduler=cluster.scheduler_address, **options), archive.verify(**options)
    assert_same_numbers(remote, local)
    assert remote.ets_local.notnull().all()


def test_a_cluster_gives_the_same_warnings(cluster, tmp_path):
    forecast, observed = weather(4)
    models = {"late": np.roll(forecast, 1, 0), "metres": forecast / 1000}
    options = {
        "forecast": {name: write_grid(tmp_path / f"{name}.nc", rain) for name, rain in models.items()},
        "observed": write_grid(tmp_path / "observed.nc", observed),
        "thresholds": 1,
        "windows": 1,
    }
    remote = verify(scheduler=cluster.scheduler_address, **options)
    assert len(cautions(remote)) == 2 and cautions(remote) == cautions(verify(**options))


def test_a_cluster_follows_the_offices_conventions(cluster, archive):
    options = {
        "percentiles": "each",
        "thresholds": "p60,p90",
        "climatology_from": "observed/*.nc",
        "guidance": "a",
    }
    remote = archive.verify(scheduler=cluster.scheduler_address, **options)
    xr.testing.assert_equal(remote, archive.verify(**options))


@pytest.mark.usefixtures("tiny")
def test_a_family_of_ones_own_runs_on_a_cluster(cluster, archive):
    result = archive.verify(methods="tiny", cap=5, scheduler=cluster.scheduler_address)
    assert result.excess.sel(model="a") == excess(archive, "a", range(6), 5)


def test_workers_that_lack_the_files_say_so(cluster, archive):
    opened = OpenCase(load_case(archive.case))
    opened.case = replace(opened.case, folder=replace(opened.case.folder, base=archive.folder / "elsewhere"))
    with pytest.raises(InputError, match="must see the same files"):
        verify(opened, scheduler=cluster.scheduler_address)


def test_workers_with_another_version_are_refused(cluster, archive, monkeypatch):
    monkeypatch.setattr("verifcore.__version__", "99.0")
    with pytest.raises(InputError, match="Install verifcore 99.0"):
        archive.verify(scheduler=cluster.scheduler_address)


def test_a_worker_killed_midway_changes_nothing(cluster, tmp_path):
    archive, killed = Archive(tmp_path, range(40)), []

    def kill_one(_share):
        if not killed:
            workers = cluster.scheduler.workers.values()
            held = {worker: len(worker.processing) + len(worker.has_what) for worker in workers}
            busiest = max(held, key=held.get)
            killed.append(held[busiest])
            psutil.Process(cluster.workers[busiest.name].pid).kill()

    remote = archive.verify(scheduler=cluster.scheduler_address, progress=kill_one)
    assert killed[0] > 1
    assert_same_numbers(remote, archive.verify())


def test_an_unreachable_scheduler_is_a_clear_error(archive, capsys, impatient):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # Held, so that nobody else takes it, but never listening.
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert main(["score", str(archive.case), "--scheduler", address]) == 2
    assert f"No Dask scheduler answers at {address}" in capsys.readouterr().err


def test_a_scheduler_without_workers_is_a_clear_error(archive, impatient, monkeypatch):
    monkeypatch.setattr(cluster_module, "_CONNECT_SECONDS", 60)  # A busy machine is slow to connect.
    with local_cluster(0) as empty, pytest.raises(InputError, match="has no workers"):
        archive.verify(scheduler=empty.scheduler_address)


def test_a_scheduler_that_stops_midway_is_a_clear_error(archive, impatient, monkeypatch):
    with local_cluster(0) as empty:
        wait = Client.wait_for_workers
        monkeypatch.setattr(
            Client, "wait_for_workers", lambda *given, **named: (empty.close(), wait(*given, **named))
        )
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            archive.verify(scheduler=empty.scheduler_address)


@pytest.mark.parametrize(
    ("error", "words"),
    [
        (TimeoutError("slow disk"), "slow disk"),
        (OSError("stale handle"), "stale handle"),
        (MemoryError(), "memory"),
    ],
)
def test_a_job_that_its_system_fails_is_given_up_and_the_rest_go_on(cluster, error, words):
    def failing():
        raise error

    outcomes = dict(cluster_module.run_on_cluster(cluster.scheduler_address, {"bad": failing, "good": int}))
    assert outcomes["good"] == 0
    assert isinstance(outcomes["bad"], InputError) and words in str(outcomes["bad"])

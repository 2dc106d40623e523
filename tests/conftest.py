import gc
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

import verifcore

pytest_plugins = ["tests.servers"]
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# NumPy's idle threads would spin on the cores that other tests need. Servers and workers inherit this.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(200_000)


@pytest.hookimpl(wrapper=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, because tests often wait for a browser, a server or the disk."""
    return (yield) + 1


def pytest_collection_modifyitems(items):
    """One process gets the tests that share a browser and servers, so that it alone starts them."""
    items.sort(key=lambda item: {"browser", "server", "folder_server"}.isdisjoint(item.fixturenames))


def pytest_collection_finish():
    gc.freeze()  # Or every full garbage collection would walk through all the libraries.


def pytest_sessionfinish():
    gc.freeze()  # Or pytest and Python would each take seconds over what the tests have left behind.


# The fixtures import what they need, so that the process that only hands out tests starts quickly.


_MAIN = sys.modules["__main__"]


@pytest.fixture(autouse=True)
def own_main_module():
    """AppTest leaves the page as `__main__`, which a later test's child processes would import, and so become servers."""
    yield
    sys.modules["__main__"] = _MAIN


@pytest.fixture(autouse=True)
def coarse_print(monkeypatch):
    """Fewer pixels are quicker. Servers and commands in processes of their own print at the full resolution."""
    if sheet := sys.modules.get("verifcore.paper.sheet"):
        monkeypatch.setattr(sheet, "_DOTS_PER_INCH", 72)


@pytest.fixture
def blank_figures(monkeypatch):
    """For tests of a report's words. Its figures are made but not laid out, which is the slow part."""
    monkeypatch.setattr("verifcore.paper.sheet.saved", lambda _figure, _kind: b"")


@pytest.fixture(scope="session")
def real_data():
    """Other people's files, which are kept outside the project."""
    folder = Path(os.environ.get("VERIFCORE_TEST_DATA", Path(__file__).parents[2] / "shared" / "data"))
    if not folder.is_dir():
        pytest.skip("the real data files are absent; VERIFCORE_TEST_DATA names their folder")
    return folder


@pytest.fixture(scope="session")
def odd_case(tmp_path_factory):
    from tests.export.odd_case import write_case

    return write_case(tmp_path_factory.mktemp("odd"))


@pytest.fixture(scope="session")
def odd_result(odd_case):
    from tests.export.odd_case import REGION

    return verifcore.verify(odd_case, domain=REGION)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The command's exit code, output and errors, run in an empty folder."""
    from verifcore.cli.main import main

    monkeypatch.chdir(tmp_path)

    def command(*words):
        code = main([str(word) for word in words])
        return code, *capsys.readouterr()

    return command


@pytest.fixture
def archive(tmp_path):
    from tests.season.archive import Archive

    return Archive(tmp_path, range(6))

"""Real servers on loopback, for the tests of tests/pages and tests/browser."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager, suppress
from importlib.resources import files
from types import SimpleNamespace

import pytest

RELEASED_PORTS = set()
SENTINEL = "SENTINEL"
SHARED_LOOPBACK = "127.0.0.2"
"""Loopback too, yet the server takes any address but the usual ones to mean a class."""


def free_port(host):
    """If possible one that an earlier server had, whose scripts the browser still holds."""
    for port in [*RELEASED_PORTS, 0]:
        with suppress(OSError), socket.create_server((host, port)) as probe:
            RELEASED_PORTS.discard(port)
            return probe.getsockname()[1]
    raise OSError(f"No port is free on {host}")


@contextmanager
def serving(folder, *arguments, host="127.0.0.1", streamlit_run=False, **environment):
    port = free_port(host)
    if streamlit_run:
        script = str(files("dashboard") / "app.py")
        start = ["streamlit", "run", script, f"--server.address={host}", f"--server.port={port}"]
    else:
        start = ["dashboard.launch", "--no-browser", f"--host={host}", f"--port={port}"]
    command = [sys.executable, "-m", *start, *arguments]
    # The mirror is a closed port, so the server behaves as if it were offline.
    offline = {"VERIFCORE_CACHE": str(folder / "cache"), "VERIFCORE_MIRROR": "http://127.0.0.1:9"}
    process = subprocess.Popen(command, cwd=folder, env=os.environ | offline | environment)
    try:
        for _ in range(600):
            with socket.socket() as knock:
                if knock.connect_ex((host, port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://{host}:{port}"
    finally:
        process.terminate()
        try:
            process.wait(60)
        finally:
            process.kill()
        RELEASED_PORTS.add(port)


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


def case_text(forecast):
    return f"version = 1\nobserved = 'observed.nc'\n[forecasts.model]\npath = '{forecast}'\n"


@pytest.fixture(scope="session")
def folder_server(tmp_path_factory):
    """For a class, if possible. Beside its folder lie files that nobody may read, and `elsewhere` nobody may call."""
    import shapely

    from tests.read.builders import RAIN, plain
    from verifcore.case.samples import sample_cases

    root = tmp_path_factory.mktemp("school").resolve()
    served = shutil.copytree(sample_cases()["meiyu"].parent, root / "served")
    outside, temporary = root / "outside", root / "temporary"
    outside.mkdir()
    temporary.mkdir()
    plain().rename(rain=f"rain_{SENTINEL}").to_netcdf(outside / "private.nc")
    RAIN.astype("<f4").tofile(outside / "private.bin")
    (outside / "private.toml").write_text(f"version = 1\n{SENTINEL} = 1")
    (outside / "private.geojson").write_text(shapely.to_geojson(shapely.box(120, 22, 121, 23)))
    (served / "leaves.toml").write_text(case_text("../outside/private.nc"))
    settings = {"TMPDIR": str(temporary), "VERIFCORE_KEEP_UPLOADS_SECONDS": "2"}
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        serving(
            root, str(served), host="127.0.0.1" if sys.platform == "darwin" else SHARED_LOOPBACK, **settings
        ) as address,
    ):
        yield SimpleNamespace(
            address=address,
            root=root,
            outside=outside,
            temporary=temporary,
            listener=listener,
            elsewhere=f"http://127.0.0.1:{listener.getsockname()[1]}",
        )
    # On Windows, terminating allows no tidying.
    assert list(temporary.glob("verifcore-*")) == [] or os.name == "nt"


@pytest.fixture(scope="session")
def school(folder_server):
    if SHARED_LOOPBACK not in folder_server.address:
        pytest.skip("macOS has only one loopback address")
    return folder_server


@pytest.fixture(scope="session")
def shelf(folder_server):
    """A served folder and its address. Tests add cases in folders of their own, and link to them."""
    return folder_server.root / "served", folder_server.address


@pytest.fixture
def visit():
    """Opens a link without a browser. Each visitor is a stranger to the others."""
    from tests.pages.visitor import Visitor

    with ExitStack() as visitors:
        yield lambda link, **settings: visitors.enter_context(Visitor(link, **settings))

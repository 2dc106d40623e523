import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.resources import files

import pytest
from playwright.sync_api import Error, expect, sync_playwright

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=found, args=["--disable-quic"])
        except Error:
            if os.environ.get("VERIFCORE_REQUIRE_BROWSER"):
                raise
            pytest.skip("browser tests need Chromium, which was not found")
        yield launched
        launched.close()


@contextmanager
def serving(folder, *arguments, host="127.0.0.1", streamlit_run=False):
    with socket.create_server((host, 0)) as probe:
        port = probe.getsockname()[1]
    if streamlit_run:
        script = str(files("dashboard") / "app.py")
        start = ["streamlit", "run", script, f"--server.address={host}", f"--server.port={port}"]
    else:
        start = ["dashboard.launch", "--no-browser", f"--host={host}", f"--port={port}"]
    command = [sys.executable, "-m", *start, *arguments]
    # The mirror is a closed port, so the server behaves as if it were offline.
    offline = {"VERIFCORE_CACHE": str(folder / "cache"), "VERIFCORE_MIRROR": "http://127.0.0.1:9"}
    process = subprocess.Popen(command, cwd=folder, env=os.environ | offline)
    try:
        for _ in range(600):
            with socket.socket() as knock:
                if knock.connect_ex((host, port)) == 0:
                    break
            time.sleep(0.1)
        yield f"http://{host}:{port}"
    finally:
        process.terminate()
        process.wait(30)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def serve():
    return serving


@pytest.fixture
def page(browser):
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    yield context.new_page()
    context.close()

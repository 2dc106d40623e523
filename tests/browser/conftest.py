import os
import shutil
import socket
import subprocess
import sys
import time
from collections import defaultdict
from contextlib import contextmanager, suppress
from importlib.resources import files
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

from dashboard.warming import warm_up

expect.set_options(timeout=60_000)

FLAGS = [
    "--disable-quic",
    # With no graphics card, drawing directly is cheaper than imitating one.
    "--disable-gpu",
    "--disable-software-rasterizer",
    # In one process, a tab finds the scripts that an earlier tab compiled.
    "--renderer-process-limit=1",
    "--disable-site-isolation-trials",
    # A page lives too briefly to repay the optimising of its scripts.
    "--js-flags=--max-optimized-bytecode-size=0",
]
NO_SPINNERS = """{
  const sheet = new CSSStyleSheet()
  sheet.replaceSync("*, ::before, ::after { animation-duration: 0s !important; transition: none !important }")
  document.adoptedStyleSheets.push(sheet)
}"""
RELEASED_PORTS = set()


@pytest.fixture(scope="session")
def browser():
    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=found, args=FLAGS)
        except Error:
            if os.environ.get("VERIFCORE_REQUIRE_BROWSER"):
                raise
            pytest.skip("browser tests need Chromium, which was not found")
        warm_up().join()  # In a new checkout, the servers and the tests would otherwise all compile the kernels.
        yield launched
        launched.close()


def free_port(host):
    """If possible one that an earlier server had, whose scripts the browser still holds."""
    for port in [*RELEASED_PORTS, 0]:
        with suppress(OSError), socket.create_server((host, port)) as probe:
            RELEASED_PORTS.discard(port)
            return probe.getsockname()[1]
    raise OSError(f"No port is free on {host}")


@contextmanager
def serving(folder, *arguments, host="127.0.0.1", streamlit_run=False):
    port = free_port(host)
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
        try:
            process.wait(60)
        finally:
            process.kill()
        RELEASED_PORTS.add(port)


@pytest.fixture(scope="session")
def server(browser, tmp_path_factory):
    with serving(tmp_path_factory.mktemp("server")) as address:
        yield address


@pytest.fixture
def serve():
    return serving


@pytest.fixture(scope="session")
def shelf(browser, tmp_path_factory):
    """A served folder and its address. Tests add cases under names of their own, and link to them."""
    folder = tmp_path_factory.mktemp("shelf")
    with serving(folder, str(folder)) as address:
        yield folder, address


class Profile:
    """Tests share it, because loading Streamlit's and Plotly's scripts afresh costs more than most tests do."""

    def __init__(self, browser):
        self.context, self.visited = browser.new_context(viewport={"width": 1366, "height": 768}), set()
        self.context.set_default_timeout(60_000)
        self.context.add_init_script(NO_SPINNERS)
        # This tab stays, and keeps the window and the process alive between tests.
        self.tools = self.context.new_cdp_session(self.context.new_page())
        self.context.on("page", lambda tab: tab.on("framenavigated", self._remember))

    def _remember(self, frame):
        if frame.url.startswith("http"):
            self.visited.add(f"http://{urlsplit(frame.url).netloc}")

    def forget(self):
        for tab in self.context.pages[1:]:
            tab.close()
        self.context.clear_cookies()
        while self.visited:
            stored = {"origin": self.visited.pop(), "storageTypes": "local_storage"}
            self.tools.send("Storage.clearDataForOrigin", stored)


@pytest.fixture(scope="session")
def profiles(browser):
    return defaultdict(lambda: Profile(browser))


@pytest.fixture
def new_tab(profiles):
    """Opens a tab. Each test starts with no cookies and nothing stored, and a `stranger` shares neither."""
    yield lambda stranger=False: profiles[stranger].context.new_page()
    for profile in profiles.values():
        profile.forget()


@pytest.fixture
def page(new_tab):
    return new_tab()

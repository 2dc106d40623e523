import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from importlib.resources import files
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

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


@pytest.fixture(scope="session")
def profile(browser):
    """One for all tests, because loading Streamlit's and Plotly's scripts afresh costs more than most tests do."""
    context = browser.new_context(viewport={"width": 1366, "height": 768})
    context.set_default_timeout(60_000)
    context.add_init_script(NO_SPINNERS)
    context.new_page()  # It keeps the window and the process alive between tests.
    return context


@pytest.fixture
def page(profile):
    """A new tab, with no cookies and nothing stored. A second visitor needs `browser.new_context()`."""
    keeper, tab, visited = profile.pages[0], profile.new_page(), set()
    tab.on("framenavigated", lambda frame: visited.add(urlsplit(frame.url).netloc))
    yield tab
    for each in profile.pages[1:]:
        each.close()
    profile.clear_cookies()
    tools = profile.new_cdp_session(keeper)
    for place in filter(None, visited):
        tools.send(
            "Storage.clearDataForOrigin", {"origin": f"http://{place}", "storageTypes": "local_storage"}
        )
    tools.detach()

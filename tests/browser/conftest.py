import os
import shutil
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import Error, expect, sync_playwright

expect.set_options(timeout=60_000)

PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first is the same browser without its windows, and the quickest."""
FLAGS = [
    "--disable-quic",
    # With no graphics card, drawing directly is cheaper than imitating one.
    "--disable-gpu",
    "--disable-software-rasterizer",
    # In one process, a tab finds the scripts that an earlier tab compiled.
    "--renderer-process-limit=1",
    "--disable-site-isolation-trials",
    # A page lives too briefly to repay the optimising of its scripts, or the collecting of its garbage.
    "--js-flags=--max-optimized-bytecode-size=0 --single-threaded --min-semi-space-size=128 --initial-old-space-size=1000"
    # Streaming would compile again what an earlier tab has compiled.
    " --no-script-streaming",
]
UNPAINTED = """{
  const sheet = new CSSStyleSheet()
  sheet.insertRule("#root { opacity: 0 }")
  sheet.insertRule("*, ::before, ::after { animation-duration: 0s !important; transition: none !important }")
  document.adoptedStyleSheets.push(sheet)
}"""
"""The page is laid out and answers the pointer as ever, but no time goes into pixels that nobody sees."""


@pytest.fixture(scope="session")
def browser():
    found = next(filter(None, map(shutil.which, PROGRAMS)), None)
    with sync_playwright() as playwright:
        try:
            launched = playwright.chromium.launch(executable_path=found, args=FLAGS)
        except Error:
            if os.environ.get("VERIFCORE_REQUIRE_BROWSER"):
                raise
            pytest.skip("browser tests need Chromium, which was not found")
        yield launched
        launched.close()


class Profile:
    """Tests share it, because loading Streamlit's and Plotly's scripts afresh costs more than most tests do."""

    def __init__(self, browser):
        self.context, self.visited = browser.new_context(viewport={"width": 1366, "height": 768}), set()
        self.context.set_default_timeout(60_000)
        self.context.add_init_script(UNPAINTED)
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
def profile(browser):
    return Profile(browser)


@pytest.fixture
def new_tab(profile):
    """Opens a tab. Each test starts with no cookies and nothing stored."""

    def opened(charts=True):
        tab = profile.context.new_page()
        if not charts:
            tools = tab.context.new_cdp_session(tab)
            tools.send("Network.enable")
            tools.send("Network.setBlockedURLs", {"urls": ["*plotly.min.js"]})
        return tab

    yield opened
    profile.forget()


@pytest.fixture
def page(new_tab):
    return new_tab()


@pytest.fixture
def chartless_page(new_tab):
    """Plotly takes half of a page's time. Without it, charts keep their places and stay empty."""
    return new_tab(charts=False)

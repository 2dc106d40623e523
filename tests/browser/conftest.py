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
WINDOW = {"width": 1366, "height": 768}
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
    """Tests share it and its first tab, where Streamlit's and Plotly's scripts are already loaded and compiled."""

    def __init__(self, browser):
        self.context, self.visited = browser.new_context(viewport=WINDOW), set()
        self.context.set_default_timeout(60_000)
        self.context.add_init_script(UNPAINTED)
        self.context.on("page", lambda tab: tab.on("framenavigated", self._remember))
        self.tab = self.context.new_page()
        self.tools = self.context.new_cdp_session(self.tab)

    def _remember(self, frame):
        if frame.url.startswith("http"):
            self.visited.add(f"http://{urlsplit(frame.url).netloc}")

    def forget(self):
        for tab in self.context.pages[1:]:
            tab.close()
        self.tab.goto("about:blank")
        self.tab.unroute_all()
        self.tab.emulate_media(media="null")
        self.tab.set_viewport_size(WINDOW)
        self.tab.mouse.move(0, 0)
        self.context.clear_cookies()
        while self.visited:
            stored = {"origin": self.visited.pop(), "storageTypes": "local_storage"}
            self.tools.send("Storage.clearDataForOrigin", stored)
        # What a test has set through these tools ends with them.
        self.tools.detach()
        self.tools = self.context.new_cdp_session(self.tab)


def block_plotly(tools):
    """It takes half of a page's time. Without it, charts keep their places and stay empty."""
    tools.send("Network.enable")
    tools.send("Network.setBlockedURLs", {"urls": ["*plotly.min.js"]})


@pytest.fixture(scope="session")
def profile(browser):
    return Profile(browser)


@pytest.fixture
def page(profile):
    """Each test starts with no cookies and nothing stored. Nothing may go wrong in the page's scripts."""
    faults = []
    listeners = {
        "pageerror": lambda error: faults.append(str(error)),
        "console": lambda said: (
            said.type == "error" and "blob:" in said.location["url"] and faults.append(said.text)
        ),
    }
    for event, listener in listeners.items():
        profile.tab.on(event, listener)
    yield profile.tab
    for event, listener in listeners.items():
        profile.tab.remove_listener(event, listener)
    profile.forget()
    assert faults == []


@pytest.fixture
def tools(page, profile):
    """Chromium's developer tools for `page`."""
    return profile.tools


@pytest.fixture
def chartless_page(page, tools):
    block_plotly(tools)
    return page


@pytest.fixture
def requested(page):
    """The addresses that `page` has asked for."""
    addresses = []

    def note(request):
        addresses.append(request.url)

    page.on("request", note)
    yield addresses
    page.remove_listener("request", note)


@pytest.fixture
def new_tab(page):
    """For a second tab, and for changes that cannot be undone, such as holding back the server's answers."""

    def opened(charts=True):
        tab = page.context.new_page()
        if not charts:
            block_plotly(tab.context.new_cdp_session(tab))
        return tab

    return opened

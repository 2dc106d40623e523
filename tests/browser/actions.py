"""What a visitor does on any page."""

import io
import re

from PIL import Image
from playwright import sync_api


class expect:
    """Playwright's `expect`, but it first waits for the element or the address.

    Playwright's own describes the whole page at every try that fails, which takes longer than the page's answer.
    """

    def __init__(self, target):
        self._target = target

    def __getattr__(self, name):
        if name.startswith("to_") and name not in ("to_have_count", "to_be_hidden", "to_have_title"):
            self._target.first.wait_for(state="visible" if name == "to_be_visible" else "attached")
        return getattr(sync_api.expect(self._target), name)

    def to_have_url(self, wanted):
        self._target.wait_for_url(lambda url: _fits(url, wanted))


def _fits(url, wanted):
    return bool(wanted.search(url)) if isinstance(wanted, re.Pattern) else url == wanted


def choose(page, label, option, at_once=False):
    menu = page.get_by_role("combobox", name=label)
    menu.wait_for()
    if not at_once:
        settled(page)
    # Scrolling closes an open menu, and its event arrives a frame late. So unfolding and scrolling must be over first.
    page.wait_for_function(
        "!document.getAnimations().some(each => each.playState == 'running' && each.effect.target.closest('details'))"
    )
    menu.scroll_into_view_if_needed()
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    menu.click()
    page.get_by_role("option", name=option, exact=True).click()


def draw_only(page, *keys):
    """From now on, only the charts of these keys are drawn, which makes every answer quicker."""
    kept = ", ".join(f".st-key-{key} *" for key in keys)
    page.add_style_tag(content=f".vc-chart:not({kept}) {{ width: 0 !important; overflow: hidden }}")


def screenshot(part):
    """The page is otherwise left unpainted."""
    picture = part.screenshot(style="#root { opacity: 1 !important }")
    assert len(Image.open(io.BytesIO(picture)).getcolors(2**24)) > 1
    return picture


def enter(page, label, text):
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")


def expect_scores(page, **scores):
    """As lists, which wait while a rerun shows the old element beside the new. One text would fail at once."""
    for name, text in scores.items():
        expect(page.locator(f"[data-score={name}]")).to_have_text([text])


def slide(page, label, key):
    """`key` is Home, End or an arrow."""
    settled(page)
    page.get_by_role("slider", name=label).press(key)


def link_behind(page):
    """Where the browser's Back leads."""
    return page.evaluate("navigation.entries()[navigation.currentEntry.index - 1].url")


def settled(page):
    page.wait_for_function("!!document.querySelector('[data-test-script-state=notRunning]')", polling=100)

"""The dashboard against a bare Streamlit page, in Chromium: python -m benchmarks.page"""

import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path
from random import random
from statistics import median

from playwright.sync_api import Browser, Page, sync_playwright

from benchmarks.servers import serving, write_large_case

_CHANGES = 7
_STARTS = 3
_LAPTOP = 768
_WHOLE_PAGE = 2400
_WATCH = """
const painted = () => requestAnimationFrame(() => setTimeout(() => { window.paintedAt = Date.now() }))
const inView = chart => {
    const place = chart?.getBoundingClientRect()
    return place && place.bottom > 0 && place.top < innerHeight
}
new MutationObserver(changes => {
    const charts = new Set(changes.map(change => change.target.closest?.(".js-plotly-plot")))
    if ([...charts].some(inView)) painted()
}).observe(document, {subtree: true, childList: true, attributes: true})
document.addEventListener("load", event => inView(event.target.closest?.(".js-plotly-plot")) && painted(), true)
addEventListener("keydown", event => { if (event.key == "Enter") window.askedAt = Date.now() }, true)
addEventListener("pointermove", event => {
    if (event.buttons) window.askedAt = Math.round(performance.timeOrigin + event.timeStamp)
}, true)
window.askedAt = 0
"""
_TIME_PLOTLY = """() => {
    const react = Plotly.react
    window.drawings = []
    Plotly.react = (...given) => {
        const began = Date.now(), drawn = react(...given)
        drawings.push([began, Date.now()])
        return drawn
    }
}"""
_DRAWING = """drawings.filter(([began]) => began > askedAt && began < paintedAt)
    .reduce((sum, [began, ended]) => sum + ended - began, 0) / 1000"""
_QUIET = """() => window.paintedAt > window.askedAt && Date.now() - window.paintedAt > 1200
    && document.querySelector("[data-test-script-state=notRunning]")"""
_TAKEN = "(window.paintedAt - window.askedAt) / 1000"
_FIRST_CHART = "() => document.querySelector('.js-plotly-plot .scatterlayer path') && window.paintedAt"


def opened(browser: Browser, address: str, height: int = _LAPTOP) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": height})
    page.add_init_script(_WATCH)
    page.goto(f"http://{address}", wait_until="commit")
    return page


def change(page: Page, label: str, text: str) -> float:
    """Seconds from the key press until the last chart in view has been painted."""
    box = page.get_by_role("textbox", name=label)
    box.fill(text)
    box.press("Enter")
    page.wait_for_function(_QUIET, polling=100)
    return page.evaluate(_TAKEN)


def drag(page: Page, bare: Page) -> list[tuple[float, ...]]:
    """For each step, seconds from the mouse's move until the new map is painted; and a change of the bare page."""
    slider = page.get_by_role("slider", name="Threshold")
    box, last = slider.bounding_box(), int(slider.get_attribute("max") or 0)
    rounds: list[tuple[float, ...]] = []
    assert box is not None
    places = [
        (box["x"] + 8 + (box["width"] - 16) * n / last, box["y"] + box["height"] / 2) for n in range(last + 1)
    ]
    page.mouse.move(*places[0])
    page.mouse.down()
    for place in places[1 : _CHANGES + 1]:
        page.mouse.move(*place)
        page.wait_for_function(_QUIET, polling=100)
        rounds.append((page.evaluate(_TAKEN), change(bare, "Value", str(random()))))
    page.mouse.up()
    page.wait_for_function(f"!document.body.hasAttribute('data-ahead') && ({_QUIET})()", polling=100)
    return rounds


def changes(browser: Browser, height: int, name: str, *arguments: str) -> None:
    """Every value is new to the server, so no cache answers."""
    values: dict[str, tuple[str, Callable[[int], str]]] = {
        "thresholds": (
            "Amounts in mm",
            lambda n: ",".join(f"{mm + n / 10:g}" for mm in (1, 2, 5, 10, 15, 20, 30, 50, 75, 100)),
        ),
        "domain": (
            "Box",
            lambda n: (
                f"{116.1 + n / 50:g},19.1,125.9,{25 - n / 20 if name == 'typhoon' else 28.9 - n / 50:g}"
            ),
        ),
        "windows": (
            "Windows",
            lambda n: ",".join(str(size + 2 * n) for size in (1, 3, 5, 9, 13, 17, 21, 25, 31, 41)),
        ),
    }
    with serving(*arguments) as ours, serving(bare=True) as bare:
        pages = [
            opened(browser, f"{ours.address}/?preset=typed", height),
            opened(browser, bare.address, height),
        ]
        for page in pages:
            page.wait_for_function(_QUIET, polling=100)
        pages[0].evaluate(_TIME_PLOTLY)
        if height == _LAPTOP:
            report(f"a step of the drag, {name}", drag(*pages))
        for what, (label, value) in values.items():
            if what == "windows":
                pages[0].locator(".st-key-fss").evaluate("chart => chart.scrollIntoView()")
            rounds: list[tuple[float, ...]] = [
                (
                    change(pages[0], label, value(n)),
                    change(pages[1], "Value", str(random())),
                    pages[0].evaluate(_DRAWING),
                )
                for n in range(1, _CHANGES + 1)
            ]
            report(f"{what}, {name}{', whole page in view' * (height == _WHOLE_PAGE)}", rounds)
        for page in pages:
            page.close()


def start(browser: Browser, *, bare: bool) -> float:
    """Seconds from starting the server until its first chart is painted."""
    with serving(bare=bare) as server, opened(browser, server.address) as page:
        return page.wait_for_function(_FIRST_CHART, polling=20).json_value() / 1000 - server.started


def report(what: str, rounds: list[tuple[float, ...]]) -> None:
    ours, bare, *drawing = map(median, zip(*rounds, strict=True))
    share = f"{drawing[0]:.2f} s" if drawing else ""
    print(f"| {what} | {ours:.3f} s | {bare:.2f} s | {ours / bare:.2f}× | {share} |", flush=True)


def main() -> None:
    print("| change | verifcore | bare page | ratio | verifcore in Plotly |\n|---|---|---|---|---|")
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        large = str(write_large_case(Path(folder)))
        for height in (_LAPTOP, _WHOLE_PAGE):
            changes(browser, height, "typhoon")
            changes(browser, height, "1000×1000", large)
        report("start", [(start(browser, bare=False), start(browser, bare=True)) for _ in range(_STARTS)])


if __name__ == "__main__":
    main()

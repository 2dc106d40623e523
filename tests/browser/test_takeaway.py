import json
import shlex
import zipfile
from urllib.parse import urlencode

import pytest

import verifcore
from tests.browser.actions import expect, settled
from tests.export.odd_case import CASE_FILE, FORMULA, MARKUP, REGION, TITLE, write_case
from verifcore.cli.main import main
from verifcore.export.tables import to_json
from verifcore.i18n import _, language

SAVED = "kept $cores.nc"
A4_TEXT_WIDTH = 703


@pytest.fixture(scope="module")
def folder(shelf):
    folder, _address = shelf
    verifcore.verify(write_case(folder), save=folder / SAVED)
    return folder


@pytest.fixture(scope="module")
def address(shelf, folder):
    return shelf[1]


def visit(page, address, **view):
    page.goto(f"{address}?{urlencode({'case': f'file:{CASE_FILE}'} | view)}")
    expect(page.get_by_role("button", name="JSON")).to_be_visible()
    settled(page)


def download(page, label, path):
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path)
    return path


@pytest.mark.parametrize(
    ("route", "view"),
    [
        (
            "/",
            {
                "forecast": FORMULA,
                "domain": "polygon:120.2,22.1,121.9,22.5,121,24.9",
                "box": "",
                "event": ">",
            },
        ),
        ("/diagnose", {"focus": "25.4", "object_radius": "2"}),
        ("/compare", {"domain": REGION, "thresholds": "5, p90", "edge": "zero"}),
        ("/compare", {"case": f"saved:{SAVED}"}),
    ],
)
def test_the_shown_command_and_python_give_the_pages_numbers(
    page, address, folder, tmp_path, monkeypatch, capsys, route, view
):
    visit(page, address + route, **view)
    assert "is not on offer" not in page.inner_text("body")
    shown = json.loads(download(page, "JSON", tmp_path / "scores.json").read_text("utf-8"))
    page.get_by_text("The same numbers from the command line").click()
    lines = page.locator("[data-testid=stExpander] pre code")
    expect(lines).to_have_count(2)
    command, python = lines.all_text_contents()
    monkeypatch.chdir(folder)
    assert main([*shlex.split(command)[1:], "--format=json"]) == 0
    assert json.loads(capsys.readouterr().out) == shown
    exec(python, made := {})
    assert json.loads(to_json(made["result"])) == shown
    assert shown["domain"] == view.get("domain", "full")
    expect(page.locator(".vc-title h1")).to_have_text(TITLE)
    expect(page.locator("img[src=x], a[href=b], .katex")).to_have_count(0)
    if route == "/compare":
        expect(page.locator(".legendtext", has_text=MARKUP[:20]).first).to_be_visible()


def test_the_report_opens_offline_in_the_visitors_language_and_fits_the_paper(page, address, tmp_path):
    visit(page, address, lang="zh-TW", focus="25.4", forecast=MARKUP)
    scores = page.locator("[data-score=ets]").all_text_contents()
    with language("zh-TW"):
        report = download(page, _("Report"), tmp_path / "report.html")
    page.goto(report.as_uri())
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.reload()
    assert [url for url in requests if not url.startswith("data:")] == [report.as_uri()]
    assert (page.title(), page.get_attribute("html", "lang")) == (TITLE, "zh-TW")
    assert page.locator("[data-score=ets]").all_text_contents() == scores
    assert page.evaluate("[...document.images].map(image => image.naturalWidth > 0)") == [True] * 4
    page.emulate_media(media="print")
    page.set_viewport_size({"width": A4_TEXT_WIDTH, "height": 1000})
    assert page.evaluate("document.documentElement.scrollWidth") <= A4_TEXT_WIDTH


def test_figures_of_saved_statistics_come_in_three_formats(page, address, tmp_path):
    visit(page, address + "/compare", case=f"saved:{SAVED}")
    names = zipfile.ZipFile(download(page, "Figures for a paper", tmp_path / "figures.zip")).namelist()
    assert set(names) == {
        f"{n}.{kind}" for n in ("thresholds", "fss", "performance", "dates") for kind in ("png", "svg", "pdf")
    }
    expect(page.get_by_role("button", name="Case file")).to_have_count(0)

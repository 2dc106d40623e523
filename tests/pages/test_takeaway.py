import json
import shlex
import zipfile
from urllib.parse import urlencode

import pytest

import verifcore
from tests.export.odd_case import CASE_FILE, FORMULA, REGION, TITLE, write_case
from verifcore.cli.main import main
from verifcore.export.tables import to_json

SAVED = "kept $cores.nc"


@pytest.fixture(scope="module")
def folder(shelf):
    (folder := shelf[0] / "taken").mkdir(exist_ok=True)
    verifcore.verify(write_case(folder), save=folder / SAVED)
    return folder


@pytest.mark.parametrize(
    ("route", "view"),
    [
        (
            "",
            {
                "forecast": FORMULA,
                "domain": "polygon:120.2,22.1,121.9,22.5,121,24.9",
                "box": "",
                "event": ">",
            },
        ),
        ("diagnose", {"focus": "25.4", "object_radius": "2"}),
        ("compare", {"domain": REGION, "thresholds": "5, p90", "edge": "zero"}),
        ("compare", {"case": f"saved:taken/{SAVED}"}),
    ],
)
def test_the_shown_command_and_python_give_the_pages_numbers(
    visit, shelf, folder, tmp_path, monkeypatch, capsys, route, view
):
    page = visit(f"{shelf[1]}/{route}?{urlencode({'case': f'file:taken/{CASE_FILE}'} | view)}")
    assert "is not on offer" not in page.text()
    shown = json.loads(page.download("JSON", tmp_path).read_text("utf-8"))
    page.unfold("The same numbers from the command line")
    command, python = (lines.get_text() for lines in page.select("code"))
    monkeypatch.chdir(shelf[0])
    assert main([*shlex.split(command)[1:], "--format=json"]) == 0
    assert json.loads(capsys.readouterr().out) == shown
    exec(python, made := {})
    assert json.loads(to_json(made["result"])) == shown
    assert shown["domain"] == view.get("domain", "full")
    assert page.texts(".vc-title h1") == [TITLE]
    assert not page.select("img, a, script")


def test_figures_of_saved_statistics_come_in_three_formats(visit, shelf, folder, tmp_path):
    page = visit(f"{shelf[1]}/compare?{urlencode({'case': f'saved:taken/{SAVED}'})}")
    names = zipfile.ZipFile(page.download("Figures for a paper", tmp_path)).namelist()
    assert set(names) == {
        f"{n}.{kind}" for n in ("thresholds", "fss", "performance", "dates") for kind in ("png", "svg", "pdf")
    }
    assert page.has("JSON") and not page.has("Case file")

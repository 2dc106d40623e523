"""What the page proposes between giving files and saving their case. All files are synthetic."""

from importlib.resources import files

import pytest
import streamlit as st
from streamlit.testing.v1 import AppTest

import verifcore
from dashboard.cases import keeping, recents, save_form, workspace
from dashboard.cases.browser import Browser
from tests.read.builders import series

MINE = "a" * 64


@pytest.fixture
def space(tmp_path, monkeypatch):
    monkeypatch.setenv("VERIFCORE_CACHE", str(tmp_path / "cache"))
    space = workspace.Workspace(tmp_path / "uploads")
    monkeypatch.setattr(workspace, "_workspaces", {MINE: space})
    yield space
    space.close()


def give(space, role, name, ends, factor=1):
    data = series(ends, starts=[end - 24 for end in ends])
    data["rain"] = data.rain.copy(data=data.rain.values * factor)
    data.to_netcdf(file := space.path.with_name(name))
    space.add(role, name, file.read_bytes())


def opened(**query):
    page = AppTest.from_file(str(files("dashboard") / "app.py"), default_timeout=120)
    page.session_state.browser = Browser(MINE, True)
    page.query_params.update(case="upload", **query)
    return page.run()


def labelled(widgets, label):
    return next(widget for widget in widgets if widget.label == label)


def says(page, words):
    return any(words in each.proto.body for each in page.get("html"))


@pytest.mark.parametrize(
    ("ends", "kind", "refused"),
    [([24, 24], "models", False), ([24, 48], "times", False), ([24, 48, 48], "times", True)],
)
def test_files_that_all_differ_in_one_period_are_proposed_as_models(space, ends, kind, refused):
    for number, end in enumerate(ends):
        give(space, "forecast", f"{number}.nc", [end], factor=1 + number)
    page = opened()
    assert labelled(page.radio, "These files are").value == kind
    assert says(page, "each is taken as a model") == (kind == "models")
    assert says(page, "Different amounts are given") == refused
    if kind == "models":
        assert says(labelled(page.radio, "These files are").set_value("times").run(), "Different amounts")


def test_a_saved_case_keeps_every_period_unless_told_otherwise(space, tmp_path, monkeypatch):
    monkeypatch.setattr(save_form, "on_own_machine", lambda: True)
    monkeypatch.setattr(
        "dashboard.view.expander", lambda label, key: st.expander(label, key == "save", on_change="rerun")
    )
    for role in ("forecast", "observed"):
        give(space, role, f"{role}.nc", [24, 48])
    page = opened()
    # A second click on the button that led here must not remove anything.
    assert [button.label for button in page.sidebar.button] == []
    labelled(page.button, "Verify").click().run()
    page.run()
    for name, periods in (("all", 2), ("one", 1)):
        labelled(page.text_input, "Save in the folder").set_value(str(tmp_path))
        labelled(page.text_input, "Name").set_value(name)
        if periods == 1:
            labelled(page.checkbox, "Only the period and lead time shown").check()
        labelled(page.button, "Save").click().run()
        assert verifcore.verify(tmp_path / f"{name}.toml", windows=[]).sizes["case"] == periods


@pytest.mark.parametrize("own", [True, False])
def test_after_a_restart_the_owner_is_reminded_of_saved_cases(space, tmp_path, monkeypatch, own):
    monkeypatch.setattr(keeping, "on_own_machine", lambda: own)
    (saved := tmp_path / "day.toml").touch()
    recents.add(saved)
    assert says(opened(owner=f"{MINE[:6]}-earlier"), "If you saved this case") == own

"""A link that needs someone's own files says truly why they are not there."""

from importlib.resources import files

import pytest
from streamlit.testing.v1 import AppTest

from dashboard.cases import keeping, workspace
from dashboard.cases.browser import Browser

MINE, THEIRS = "a" * 64, "b" * 64


@pytest.mark.parametrize(
    ("owner", "restarted", "stored", "has_files", "said"),
    [
        (THEIRS, False, True, False, "another browser"),
        (THEIRS, True, True, True, "another browser"),
        (THEIRS, False, False, False, "blocks the site data"),
        (MINE, True, True, False, "restarted"),
        (MINE, False, True, False, "no longer here"),
    ],
)
def test_the_reason_is_given(tmp_path, monkeypatch, owner, restarted, stored, has_files, said):
    space = workspace.Workspace(tmp_path, stored)
    monkeypatch.setattr(workspace, "_workspaces", {MINE: space})
    if has_files:
        space.add("other", "notes.txt", b"1")
    page = AppTest.from_file(str(files("dashboard") / "app.py"), default_timeout=120)
    page.session_state.browser = Browser(MINE, stored)
    label = f"{owner[:6]}-{'earlier' if restarted else keeping._THIS_START}"
    page.query_params.update(case="upload", owner=label, thresholds="7")
    shown = [each.proto.body for each in page.run().get("html") if not each.proto.body.startswith("<style")]
    assert said in next(body for body in shown if 'class="vc-caution"' in body)
    # A browser's own files are never passed off as those of the link.
    assert any("Your files" in body for body in shown) != has_files
    assert page.query_params["thresholds"] in ("7", ["7"])
    space.close()

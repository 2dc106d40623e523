"""The line under a page's title says where the scores were counted, in the words of the report."""

from importlib.resources import files

import pytest
from streamlit.testing.v1 import AppTest

import verifcore
from dashboard.screens import ensemble
from dashboard.serving import SERVED_VARIABLE


def title(**query):
    page = AppTest.from_file(str(files("dashboard") / "app.py"), default_timeout=120)
    page.query_params.update(query)
    bodies = [each.proto.body for each in page.run().get("html")]
    assert not any('class="vc-error"' in body for body in bodies)
    return next(body for body in bodies if 'class="vc-title"' in body)


@pytest.mark.parametrize(
    ("domain", "box", "said"),
    [
        ("full", "", " · Whole model area · "),
        ("full", "120,22,122,25", " · Box 120,22,122,25 · "),
        ("land", "120,22,122,25", " · All land (120,22,122,25) · "),
    ],
)
def test_a_box_is_not_called_the_whole_area(domain, box, said):
    assert said in title(domain=domain, box=box)


def test_the_chosen_one_of_several_forecasts_is_named():
    """The sidebar, which also says so, is out of sight on a phone and behind a map that fills the screen."""
    assert " · forecast: good · " in title(case="typhoon", forecast="good")


def test_a_forecast_at_points_has_no_model_area(tmp_path, monkeypatch):
    rows = "".join(f"S{n},{120 + n / 10},{23 + n / 7},{7 * n}\n" for n in range(12))
    for name in ("forecast", "observed"):
        (tmp_path / f"{name}.csv").write_text(f"station,lon,lat,rain_mm\n{rows}")
    (tmp_path / "points.toml").write_text(
        'version = 1\n[observed]\npath = "observed.csv"\n[forecasts.a]\npath = "forecast.csv"\n'
    )
    monkeypatch.setenv(SERVED_VARIABLE, str(tmp_path))
    assert " · All points · 12 points" in title(domain="full")


def test_a_saved_ensemble_with_several_domains_shows_the_chosen_one(tmp_path, monkeypatch):
    settings = {"domains": ["land", "full"], "thresholds": [50], "windows": []}
    result = verifcore.verify("sample:typhoon-ensemble", save=tmp_path / "saved.nc", **settings)
    monkeypatch.setenv(SERVED_VARIABLE, str(tmp_path))
    monkeypatch.setattr("dashboard.page.import_module", lambda _name: ensemble)
    points = result.points.sel(domain="full").max().item()
    assert f" · lead 48 h · Whole model area · {points:,} points" in title(saved_domain="full")

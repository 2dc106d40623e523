"""A page that stays open shows nothing that belongs to earlier files or to another case."""

import json
import shutil
from importlib.resources import files
from pathlib import Path

import pytest
import shapely
from streamlit.testing.v1 import AppTest

from dashboard.cases import catalogue
from dashboard.serving import SERVED_VARIABLE

MEIYU = Path(__file__).parents[2] / "sample_data" / "meiyu"


@pytest.mark.parametrize(
    ("domain", "region"), [("area.geojson", ""), ("Area", '[regions.Area]\nfile = "area.geojson"')]
)
def test_an_outline_that_is_edited_in_place_is_read_again(tmp_path, monkeypatch, domain, region):
    for name in ("observed.nc", "close.nc"):
        shutil.copy(MEIYU / name, tmp_path)
    (tmp_path / "case.toml").write_text(
        f'version = 1\ndomain = "{domain}"\nobserved = "observed.nc"\n[forecasts.a]\npath = "close.nc"\n{region}'
    )
    monkeypatch.setenv(SERVED_VARIABLE, str(tmp_path))
    monkeypatch.setattr(catalogue, "_open_cases", {})

    def points_south_of(north):
        (tmp_path / "area.geojson").write_text(json.dumps(shapely.box(120, 22, 121, north).__geo_interface__))
        loaded = catalogue.load("file:case.toml")
        return loaded.result(loaded.settings).points.max()

    assert points_south_of(23.0) < points_south_of(24.25)


def test_the_climatology_of_one_case_is_not_used_for_the_next():
    page = AppTest.from_file(str(files("dashboard") / "app.py"), default_timeout=120)
    page.query_params.update(climatology="50=0.1", event=">")
    next(box for box in page.run().selectbox if box.label == "Case").set_value("meiyu").run()
    assert page.session_state.view == {"case": "meiyu", "event": ">"}

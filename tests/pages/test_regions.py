"""Where a forecast is good: a second domain, regions and score maps."""

import csv
import json

import pytest

import verifcore
from tests.season.archive import Archive

HALVES = {"west": (119.9, 120.55), "east": (120.55, 121.5), "abroad": (100, 101)}


def assert_cell(page, kind, name, value, digits=3):
    assert page.values(kind, name) == [f"{float(value):z.{digits}f}".replace("-", "−")]


@pytest.fixture(scope="module")
def served(shelf):
    archive = Archive(shelf[0] / "regions", range(6))
    features = [
        {
            "type": "Feature",
            "properties": {"code": n, "name": name},
            "geometry": {"type": "Polygon", "coordinates": [[[w, 22], [e, 22], [e, 25], [w, 25], [w, 22]]]},
        }
        for n, (name, (w, e)) in enumerate(HALVES.items())
    ]
    (archive.folder / "halves.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    return shelf[1], archive


def test_one_click_lays_the_model_area_over_the_land(visit, server):
    both = verifcore.verify("sample:typhoon", domains=["Taiwan", "full"], windows=[5])
    result = both.sel(model="good", threshold=25)
    page = visit(f"{server}/?focus=25")
    assert page.select("[data-score=ts]") and not page.select("[data-region]")
    page.tick("Lay a second domain over this one")
    for domain, title in (("Taiwan", "Taiwan"), ("full", "Whole model area")):
        for score in ("ts", "ets", "ets_c", "bias", "fss"):
            assert_cell(page, "region", f"{title}/{score}", result[score].sel(domain=domain).item())
    assert f"{result.observed_rate[0].item():.0%} of the points in “Taiwan”" in page.text(".st-key-contrast")
    assert page.view["overlay"] == "on"


def test_an_uploaded_file_gives_regions_and_the_empty_one_is_named(visit, served):
    address, archive = served
    result = archive.verify(domains="halves.geojson::name").sel(threshold=10)
    page = visit(f"{address}/compare?case=file:regions/case.toml&where=regions&focus=10")
    page.upload("other", archive.folder / "halves.geojson")
    for name in ("west", "east"):
        assert_cell(page, "region", f"{name}/b", result.ts.sel(domain=name, model="b"))
    assert any("abroad" in text and "Not scored" in text for text in page.texts(".vc-caution"))
    page.choose("Named by", "code")
    assert_cell(page, "region", "1/a", result.ts.sel(domain="east", model="a"))


def test_saved_statistics_open_with_their_domains_and_places(visit, served, tmp_path):
    address, archive = served
    path = tmp_path / "saved.nc"
    result = archive.verify(domains="halves.geojson::name", methods="places", save=path).sel(
        threshold=10, model="b"
    )
    page = visit(f"{address}/compare?case=upload&where=regions&focus=10")
    page.upload("forecast", path)
    assert_cell(page, "region", "east/b", result.ts.sel(domain="east"))
    page.choose(None, "Score maps")
    page.choose("Domain", "east")
    assert_cell(page, "chance", "b/ets_local", result.ets_local.sel(domain="east"))
    assert "places" in page.charts


def test_the_sixth_lesson_leads_to_a_gauge_and_back(visit, server, tmp_path):
    result = verifcore.verify("sample:rain-shadow", methods="places")
    page = visit(f"{server}/learn?lesson=pooling")
    page.press("See ETS_local")
    dots = [
        trace for trace in page.charts["places"]["data"] if "customdata" in trace and trace["xaxis"] == "x"
    ]
    page.pick("places", gauge := dots[-1]["customdata"][0])
    threshold, model = verifcore.load_case("sample:rain-shadow").settings.focus, result.model.values[-1]
    here = verifcore.score_maps(result).sel(station=gauge, model=model, threshold=threshold)
    assert_cell(page, "place", f"{model}/bias", here.bias)
    assert_cell(page, "place", f"{model}/observed_total", here.observed_total, 1)
    assert_cell(page, "chance", f"{model}/ets_local", result.ets_local.sel(model=model, threshold=threshold))
    observed = next(trace["y"] for trace in page.charts["series"]["data"] if trace["name"] == "Observed")
    assert sum(filter(None, observed)) == pytest.approx(float(here.observed_total), abs=0.1)
    with page.download("Scores by gauge (CSV)", tmp_path).open(encoding="utf-8-sig") as file:
        assert gauge in {row["station"] for row in csv.DictReader(file)}
    page.press("See why in lesson 6")
    assert page.select(".vc-pooling")

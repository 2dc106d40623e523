"""Where a forecast is good: a second domain, regions and score maps."""

import csv
import json
import re

import pytest
import xarray as xr

import verifcore
from tests.browser.actions import choose, expect, settled
from tests.browser.conftest import serving
from tests.season.archive import Archive

HALVES = {"west": (119.9, 120.55), "east": (120.55, 121.5), "abroad": (100, 101)}


def expect_cell(page, kind, name, value, digits=3):
    expect(page.locator(f'[data-{kind}="{name}"]')).to_have_text(
        f"{float(value):z.{digits}f}".replace("-", "−")
    )


def downloaded(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    return download.value.path()


def click_place(page, x, y):
    """At a position in the data of the first map."""
    plot = page.locator(".st-key-places .js-plotly-plot")
    settled(page)
    plot.scroll_into_view_if_needed()
    left, top = plot.evaluate(
        "(p, [x, y]) => [[p._fullLayout.xaxis, x], [p._fullLayout.yaxis, y]].map(([a, v]) => a._offset + a.l2p(v))",
        [x, y],
    )
    box = plot.bounding_box()
    page.mouse.move(box["x"] + left, box["y"] + top, steps=3)
    expect(plot.locator(".hovertext")).to_be_visible()
    page.mouse.click(box["x"] + left, box["y"] + top)


def series_on(page):
    plot = page.locator(".st-key-series .js-plotly-plot")
    expect(plot.locator(".bars .point").first).to_be_attached()
    return plot.evaluate("p => Object.fromEntries(p.data.map(trace => [trace.name, trace.y]))")


@pytest.fixture(scope="module")
def served(browser, tmp_path_factory):
    archive = Archive(tmp_path_factory.mktemp("where"), range(6))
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
    with serving(archive.folder, str(archive.case)) as address:
        yield address, archive


def test_one_click_lays_the_model_area_over_the_land(page, server):
    result = verifcore.verify("sample:typhoon", domains=["Taiwan", "full"], windows=[5]).sel(
        model="good", threshold=25
    )
    page.goto(f"{server}/?focus=25")
    expect(page.locator("[data-score=ts]")).to_be_visible()
    expect(page.locator("[data-region]")).to_have_count(0)
    page.get_by_text("Lay a second domain over this one").click()
    for domain, title in (("Taiwan", "Taiwan"), ("full", "Whole model area")):
        for score in ("ts", "ets", "ets_c", "bias", "fss"):
            expect_cell(page, "region", f"{title}/{score}", result[score].sel(domain=domain).item())
    expect(page.locator(".st-key-contrast")).to_contain_text(
        f"{result.observed_rate[0].item():.0%} of the points in “Taiwan”"
    )
    expect(page).to_have_url(re.compile("overlay=on"))


def test_an_uploaded_file_gives_regions_and_the_empty_one_is_named(page, served):
    address, archive = served
    result = archive.verify(domains="halves.geojson::name").sel(threshold=10)
    page.goto(f"{address}/compare?where=regions&focus=10")
    page.locator(".st-key-drop_other input[type=file]").set_input_files(archive.folder / "halves.geojson")
    for name in ("west", "east"):
        expect_cell(page, "region", f"{name}/b", result.ts.sel(domain=name, model="b"))
    expect(page.locator(".vc-caution", has_text="abroad")).to_contain_text("Not scored")
    choose(page, "Named by", "code")
    expect_cell(page, "region", "1/a", result.ts.sel(domain="east", model="a"))


def test_a_clicked_cell_shows_its_rain(page, served):
    address, archive = served
    page.goto(f"{address}/compare?where=places&focus=1")
    expect(page.locator(".st-key-places .js-plotly-plot")).to_be_visible()
    click_place(page, 5 + 3, 2 + 3)  # The map has a margin of three cells.
    for name, source in (("Observed", "observed"), ("b", "b")):
        assert series_on(page)[name] == pytest.approx(
            [archive.fields[source, d, 24][2, 5] for d in range(6)], abs=1e-3
        )
    written = xr.load_dataset(downloaded(page, "Score maps (NetCDF)"), engine="scipy")
    expect_cell(page, "place", "b/ts", written.ts.sel(model="b", threshold=1, row=2, column=5))


def test_saved_statistics_open_with_their_domains_and_places(page, served, tmp_path):
    address, archive = served
    path = tmp_path / "saved.nc"
    result = archive.verify(domains="halves.geojson::name", methods="places", save=path).sel(
        threshold=10, model="b"
    )
    page.goto(f"{address}/compare?case=upload&where=regions&focus=10")
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(path)
    expect_cell(page, "region", "east/b", result.ts.sel(domain="east"))
    page.get_by_text("Score maps", exact=True).click()
    choose(page, "Domain", "east")
    expect_cell(page, "chance", "b/ets_local", result.ets_local.sel(domain="east"))
    expect(page.locator(".st-key-places .js-plotly-plot")).to_be_visible()


def test_the_sixth_lesson_leads_to_a_gauge_and_back(page, server):
    result = verifcore.verify("sample:rain-shadow", methods="places")
    page.goto(f"{server}/learn?lesson=pooling")
    page.get_by_role("button", name="See ETS_local").click()
    plot = page.locator(".st-key-places .js-plotly-plot")
    expect(plot.locator(".point").first).to_be_attached()
    x, y, gauge = plot.evaluate(
        "p => { const t = p.data.filter(t => t.customdata && t.xaxis === 'x').at(-1); return [t.x[0], t.y[0], t.customdata[0]] }"
    )
    click_place(page, x, y)
    threshold, model = verifcore.load_case("sample:rain-shadow").settings.focus, result.model.values[-1]
    here = verifcore.score_maps(result).sel(station=gauge, model=model, threshold=threshold)
    expect_cell(page, "place", f"{model}/bias", here.bias)
    expect_cell(page, "place", f"{model}/observed_total", here.observed_total, 1)
    expect_cell(page, "chance", f"{model}/ets_local", result.ets_local.sel(model=model, threshold=threshold))
    assert sum(filter(None, series_on(page)["Observed"])) == pytest.approx(
        float(here.observed_total), abs=0.1
    )
    with downloaded(page, "Scores by gauge (CSV)").open(encoding="utf-8-sig") as file:
        assert gauge in {row["station"] for row in csv.DictReader(file)}
    page.get_by_role("button", name="See why in lesson 6").click()
    expect(page.locator(".vc-pooling")).to_be_visible()

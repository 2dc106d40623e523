"""A warning offers its setting, and the scores follow. All files here are synthetic."""

import re
import shlex
from contextlib import chdir

import numpy as np
import pytest
import xarray as xr

import verifcore
from tests.browser.actions import choose, enter, expect, settled, upload
from verifcore.cli.main import main

LAT, LON = np.linspace(22, 24.9, 30), np.linspace(120, 122.9, 30)
STORM = 80 * np.exp(-((LAT[:, None] - 22.8) ** 2 + (LON - 121.2) ** 2) / 0.6)
FORECAST = np.roll(STORM, 1, axis=1)
HITS = int(((FORECAST >= 20) & (STORM >= 20)).sum())


def write(path, values):
    """A day of rain that claims to be in mm."""
    clock = {"units": "hours since 2020-06-01 00:00", "bounds": "bounds"}
    xr.Dataset(
        {
            "rain": (("time", "lat", "lon"), values[None], {"units": "mm"}),
            "bounds": (("time", "n"), [[0, 24]]),
        },
        {"time": ("time", [24], clock), "lat": LAT, "lon": LON},
    ).to_netcdf(path)
    return path


def write_case(folder, observed, **forecasts):
    write(folder / "obs.nc", observed)
    tables = [
        f'[forecasts.{name}]\npath = "{write(folder / f"{name}.nc", values).name}"'
        for name, values in forecasts.items()
    ]
    (folder / "mine.toml").write_text(
        "\n".join(["version = 1", 'thresholds = "20"', 'observed = "obs.nc"', *tables])
    )


def expect_hits(page, count):
    expect(page.locator("[data-count=hits]")).to_have_text([f"{count:,}"])


def warning(page, words):
    return page.locator(".st-key-cautions .vc-caution", has_text=words)


def download(page, label, folder):
    settled(page)
    with page.expect_download() as started:
        page.get_by_role("button", name=label).click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def run_what_is_shown(page, folder):
    """The hits that the shown command and the shown Python give, by model."""
    page.get_by_text("The same numbers from").click()
    expect(page.locator("code")).to_have_count(2)
    command, python = page.locator("code").all_inner_texts()
    program, *arguments = shlex.split(command)
    with chdir(folder):
        assert (program, main([*arguments, "--save=again.nc"])) == ("verifcore", 0)
        exec(python, made := {})
    by_python = made["result"].hits.values.ravel().tolist()
    assert verifcore.verify(folder / "again.nc").hits.values.ravel().tolist() == by_python
    return command, by_python


@pytest.fixture(scope="module")
def served(shelf):
    root, _address = shelf
    for name in ("inches", "one", "many"):
        (root / name).mkdir(exist_ok=True)
    write_case(root / "inches", STORM / 25.4, model=FORECAST)
    write_case(root / "one", STORM, right=FORECAST, wrong=FORECAST / 25.4)
    coded = {f"m{n}": np.where(STORM < 1e-3, -90.0 - n, FORECAST * 10) for n in range(8)}
    write_case(root / "many", STORM, **coded, upturned=STORM[::-1])
    return shelf


def test_a_served_case_is_corrected_for_one_visitor_and_for_the_link(page, new_tab, served):
    root, address = served
    page.goto(start := f"{address}/?case=file:inches/mine.toml")
    expect(warning(page, "times as much rain")).to_be_in_viewport(ratio=1)
    expect_hits(page, 0)
    choose(page, "Observed: units", "inch")
    expect_hits(page, HITS)
    expect(warning(page, "times as much rain")).to_have_count(0)
    expect(page.locator(".vc-stated")).to_contain_text("units = inch")
    assert "units = inch" in download(page, "Report", root).read_text("utf-8")
    command, hits = run_what_is_shown(page, root)
    assert "--obs-units=inch" in command
    assert hits == [HITS]
    other = new_tab(stranger=True)
    other.goto(start)
    expect_hits(other, 0)
    other.goto(page.url)
    expect_hits(other, HITS)
    other.close()
    page.get_by_role("button", name="Undo").click()
    expect_hits(page, 0)
    expect(page).not_to_have_url(re.compile("obs_units"))


def test_one_forecast_among_several_is_corrected_on_compare(page, served):
    root, address = served
    page.goto(f"{address}/compare?case=file:one/mine.toml")
    choose(page, "Forecast: units", "inch")
    expect(page.locator(".vc-stated")).to_contain_text("wrong: units = inch")
    download(page, "Case file", root / "one")
    assert run_what_is_shown(page, root / "one")[1] == [HITS, HITS]


@pytest.mark.parametrize("path", ["", "small-domain"])
def test_many_warnings_leave_the_gravest_and_the_scores_in_sight(page, served, path):
    page.goto(f"{served[1]}/{path}?case=file:many/mine.toml")
    expect(warning(page, "upside down")).to_be_in_viewport(ratio=1)
    expect(page.get_by_text("More warnings")).to_be_in_viewport()
    expect(page.locator("[data-score=ts]").first).to_be_in_viewport(ratio=1)


def test_a_correction_that_cannot_be_used_can_be_taken_back(page, served):
    page.goto(f"{served[1]}/?case=file:one/mine.toml&obs_record_hours=soon&obs_stations=../elsewhere.csv")
    expect(page.locator(".vc-error")).to_contain_text("record_hours must be")
    page.get_by_role("button", name="Undo").click()  # The only one: a link cannot name a file.
    expect_hits(page, HITS)


def test_an_uploaded_case_file_is_corrected_beside_its_scores(page, server, tmp_path):
    write_case(tmp_path, STORM, model=FORECAST / 25.4)
    page.goto(f"{server}/?case=upload")
    page.locator(".st-key-drop_other input[type=file]").set_input_files(sorted(tmp_path.iterdir()))
    page.get_by_role("button", name="Verify").click()
    choose(page, "Forecast: units", "inch")
    expect_hits(page, HITS)
    assert verifcore.verify(download(page, "Case file", tmp_path)).hits.item() == HITS


def test_the_preview_offers_the_setting_and_forgets_it_with_the_files(page, server, tmp_path):
    page.goto(f"{server}/?case=upload&thresholds=20")
    upload(page, "forecast", write(tmp_path / "model.nc", FORECAST))
    upload(page, "observed", write(tmp_path / "obs.nc", np.where(STORM < 1e-3, 9999, STORM)))
    expect(page.locator(".vc-caution", has_text="looks like a code")).to_be_visible()
    enter(page, "Values that mean missing", "９９９９")
    expect(page.locator(".vc-caution", has_text="looks like a code")).to_have_count(0)
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("[data-count=misses]")).to_have_text(str((STORM >= 20).sum() - HITS))
    expect(page.locator(".vc-stated")).to_contain_text("missing")
    assert "missing" not in page.url
    page.get_by_role("button", name="Change files").click()
    page.locator("[class*=st-key-kept_observed]").get_by_role("button", name="Clear all").click()
    expect(page.locator(".vc-stated")).to_have_count(0)


def test_a_threshold_of_zero_is_put_right_beside_its_warning(page, server):
    page.goto(f"{server}/?thresholds=0,5")
    expect(warning(page, "threshold of 0")).to_be_visible()
    enter(page.locator(".st-key-cautions"), "Amounts in mm", "２００mm")
    expect_hits(page, verifcore.verify("sample:typhoon").hits.sel(model="good", threshold=200).item())
    expect(page.locator(".vc-caution", has_text="threshold of 0")).to_have_count(0)


def test_links_and_boxes_are_read_as_flags_are(page, server):
    page.goto(
        f"{server}/?case=season&valid=2022/5/18 08:00 UTC%2B8&lead=48h&domain=台灣&thresholds=10mm 25mm"
    )
    enter(page, "Box", "120E 23N，122E 25N")
    expected = verifcore.verify(
        "sample:season", valid="2022-05-18T00:00", lead=48, thresholds=[10, 25], box=(120, 23, 122, 25)
    )
    expect(page.locator(".vc-details")).to_contain_text("120,23,122,25")
    expect(page).to_have_url(re.compile("box="))  # The link is written last.
    page.goto(f"{page.url}&focus=25mm")
    expect_hits(page, expected.hits.isel(model=0).sel(threshold=25).item())
    expect(page.locator(".vc-error, .vc-caution:has-text('not on offer')")).to_have_count(0)

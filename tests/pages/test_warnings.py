"""A warning offers its setting, and the scores follow. All files here are synthetic."""

import shlex
from contextlib import chdir

import numpy as np
import pytest

import verifcore
from dashboard.cases.option_titles import TITLES
from tests.pages.checks import add_file, assert_counts
from tests.pages.synthetic_files import FORECAST, STORM, write_storm, write_storm_case
from verifcore.case.case import SOURCE_OPTIONS
from verifcore.cli.main import main

HITS = int(((FORECAST >= 20) & (STORM >= 20)).sum())


def warnings(page):
    return page.text(".st-key-cautions .vc-caution")


def run_what_is_shown(page, folder):
    """The hits that the shown command and the shown Python give, by model."""
    page.unfold("The same numbers from")
    command, python = (lines.get_text() for lines in page.select("code"))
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
    write_storm_case(root / "inches", STORM / 25.4, model=FORECAST)
    write_storm_case(root / "one", STORM, right=FORECAST, wrong=FORECAST / 25.4)
    return shelf


def test_a_served_case_is_corrected_for_one_visitor_and_for_the_link(visit, served):
    root, address = served
    page = visit(start := f"{address}/?case=file:inches/mine.toml")
    assert "times as much rain" in warnings(page)
    assert_counts(page, hits=0)
    page.choose("Observed: Units", "inch")
    assert_counts(page, hits=HITS)
    assert "times as much rain" not in warnings(page)
    assert "units = inch" in page.text(".vc-stated")
    assert "units = inch" in page.download("Report", root).read_text("utf-8")
    command, hits = run_what_is_shown(page, root)
    assert "--obs-units=inch" in command
    assert hits == [HITS]
    assert_counts(visit(start), hits=0)
    assert_counts(visit(page.link), hits=HITS)
    page.press("Undo")
    assert_counts(page, hits=0)
    assert "obs_units" not in page.link


def test_one_forecast_among_several_is_corrected_on_compare(visit, served):
    root, address = served
    page = visit(f"{address}/compare?case=file:one/mine.toml")
    page.choose("Forecast: Units", "inch")
    assert "wrong: units = inch" in page.text(".vc-stated")
    page.download("Case file", root / "one")
    assert run_what_is_shown(page, root / "one")[1] == [HITS, HITS]


def test_a_correction_that_cannot_be_used_can_be_taken_back(visit, served):
    page = visit(f"{served[1]}/?case=file:one/mine.toml&obs_record_hours=soon&obs_stations=../elsewhere.csv")
    assert "record_hours must be" in page.text(".vc-error")
    assert page.text().count("Undo") == 1  # A link cannot name a file.
    page.press("Undo")
    assert_counts(page, hits=HITS)


def test_an_uploaded_case_file_is_corrected_beside_its_scores(visit, server, tmp_path):
    write_storm_case(tmp_path, STORM, model=FORECAST / 25.4)
    page = visit(f"{server}/?case=upload")
    page.upload("other", *sorted(tmp_path.iterdir()))
    page.press("Verify")
    page.choose("Forecast: Units", "inch")
    assert_counts(page, hits=HITS)
    assert verifcore.verify(page.download("Case file", tmp_path)).hits.item() == HITS


def test_the_preview_offers_the_setting_and_forgets_it_with_the_files(visit, server, tmp_path):
    page = visit(f"{server}/?case=upload&thresholds=20")
    add_file(page, "forecast", write_storm(tmp_path / "model.nc", FORECAST))
    add_file(page, "observed", write_storm(tmp_path / "obs.nc", np.where(STORM < 1e-3, 9999, STORM)))
    assert "looks like a code" in page.text(".vc-caution")
    assert all(page.has(str(TITLES[option])) for option in SOURCE_OPTIONS)
    page.enter("Values that mean missing", "９９９９")
    assert "looks like a code" not in page.text(".vc-caution")
    page.press("Verify")
    assert_counts(page, misses=(STORM >= 20).sum() - HITS)
    assert "missing" in page.text(".vc-stated") and "missing" not in page.link
    page.press("Change files")
    page.clear("kept_observed")
    assert not page.select(".vc-stated")


def test_a_threshold_of_zero_is_put_right_beside_its_warning(visit, server):
    page = visit(f"{server}/?thresholds=0,5")
    assert "threshold of 0" in warnings(page)
    page.enter("Amounts in mm", "２００mm", within="cautions")
    assert_counts(page, hits=verifcore.verify("sample:typhoon").hits.sel(model="good", threshold=200))
    assert "threshold of 0" not in page.text(".vc-caution")


def test_links_and_boxes_are_read_as_flags_are(visit, server):
    page = visit(
        f"{server}/?case=season&valid=2022/5/18 08:00 UTC%2B8&lead=48h&domain=台灣&thresholds=10mm 25mm"
    )
    page.enter("Box", "120E 23N，122E 25N")
    expected = verifcore.verify(
        "sample:season", valid="2022-05-18T00:00", lead=48, thresholds=[10, 25], box=(120, 23, 122, 25)
    )
    assert "120,23,122,25" in page.text(".vc-details")
    page = visit(f"{page.link}&focus=25mm")
    assert_counts(page, hits=expected.hits.isel(model=0).sel(threshold=25))
    assert not page.select(".vc-error") and "not on offer" not in page.text(".vc-caution")

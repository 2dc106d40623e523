"""Several domains in one run give what each gives alone."""

import csv
import io
import json
import zipfile

import numpy as np
import pytest
import shapefile
import xarray as xr

from tests.season.archive import rain, said
from verifcore import InputError, load_case, load_statistics, results, verify
from verifcore.case.settings import Settings
from verifcore.case.toml_file import dump_case
from verifcore.matching.open_case import OpenCase
from verifcore.results.domains import split_domains
from verifcore.results.statistics_file import FORMAT_KEY

QUARTERS = ["north", "centre", "south", "east"]
AREAS = {"西區": (119.95, 120.55), "東區": (120.55, 121.35), "at sea": (130, 131)}


def ring(west, east):
    return [[west, 22], [west, 25], [east, 25], [east, 22], [west, 22]]


def write_areas(path, areas):
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Polygon", "coordinates": [ring(*edges)]}}
        for name, edges in areas
    ]
    path.write_text(json.dumps({"features": features}))


@pytest.fixture
def areas(archive):
    """The western area is not observed on the third day."""
    write_areas(archive.folder / "areas.json", AREAS.items())
    archive.write("observed", 2, np.where(np.arange(14) < 6, np.nan, rain("observed", 2)))
    return archive


def assert_same(part, alone):
    xr.testing.assert_equal(part.drop_vars("case_inputs"), alone.drop_vars("case_inputs"))


@pytest.mark.parametrize("options", [{}, {"intervals": True}, {"box": "120,23.2,121,24"}])
def test_each_domain_is_as_if_it_were_alone(areas, options):
    result = areas.verify(domains="full, areas.json::name", **options)
    parts = split_domains(result)
    assert result.domain.values.tolist() == ["full", *AREAS] and list(parts) == ["full", "西區", "東區"]
    for name, domain in (("full", "full"), ("西區", "areas.json::name=西區")):
        alone = areas.verify(domain=domain, **options)
        assert_same(parts[name], alone)
        assert result.ets_c.sel(domain=name).values.tolist() == alone.ets_c.values.tolist()
    assert parts["西區"].sizes["case"] == 5
    assert (parts["西區"].hits + parts["東區"].hits == parts["full"].hits).all()
    assert result.ts.sel(domain="at sea").isnull().all()


def test_notes_name_the_domains_that_they_are_true_of(areas):
    result = areas.verify(domains=["full", "areas.json::name"])
    assert "every forecast: at sea." in said(result)
    assert "西區: 1 of the 6 cases have no point here" in said(result)
    parts = split_domains(result)
    about = [note.values for note in results.notes(result) if isinstance(note.values.get("where"), list)]
    assert len(about) == 2
    for values in about:
        for name, part in parts.items():
            true = values["problem"] in results.notes(part) or part.sizes["case"] == 5
            assert true or name not in values["where"]


@pytest.mark.parametrize("sample", ["typhoon-gauges", "meiyu"])
def test_the_quarters_of_a_sample_make_up_the_island(sample):
    options = {"thresholds": [10, 50], "windows": [1, 3], "intervals": True}
    result = verify(f"sample:{sample}", domains=["Taiwan", *QUARTERS], **options)
    assert (result.points.sel(domain=QUARTERS).sum("domain") == result.points.sel(domain="Taiwan")).all()
    assert_same(split_domains(result)["Taiwan"], verify(f"sample:{sample}", **options))


def test_files_are_matched_once(areas, monkeypatch):
    calls, match = [], OpenCase.match
    monkeypatch.setattr(OpenCase, "match", lambda *given: calls.append(1) or match(*given))
    areas.verify(domains="full,areas.json::name")
    assert len(calls) == 6


def test_a_selection_is_pooled_again(areas):
    result = areas.verify(domains="full,areas.json::name")
    one = verify(result.sel(domain="西區"))
    assert one.attrs["domain"] == "西區"
    assert_same(one, areas.verify(domain="areas.json::name=西區"))
    assert list(split_domains(verify(result.isel(case=[2])))) == ["full", "東區"]
    assert "at sea" not in said(verify(result.sel(domain=["full", "東區"])))
    with pytest.raises(InputError, match="None of these domains"):
        verify(result.sel(domain="at sea"))


def test_saved_domains_are_resumed_unless_an_outline_has_changed(areas):
    path, options = areas.folder / "season.nc", {"domains": "areas.json::name"}
    xr.testing.assert_equal(areas.verify(save=path, **options), load_statistics(path))
    assert xr.load_dataset(path).attrs[FORMAT_KEY] == 2
    areas.add(6)
    resumed = areas.verify(save=path, **options)
    assert "season.nc: 6 cases" in said(resumed)
    assert_same(resumed, areas.verify(**options))
    write_areas(areas.folder / "areas.json", (AREAS | {"東區": (120.75, 121.35)}).items())
    with pytest.raises(InputError, match=r"other settings \(domains\)"):
        areas.verify(save=path, **options)


def test_every_table_names_the_domain(areas, run):
    flags = ("score", areas.case, "--domains", "areas.json::name", "--intervals")
    alone = areas.verify(domain="areas.json::name=東區", thresholds=[1, 25])
    flags += ("--thresholds", "1,25")
    content = json.loads(run(*flags, "--format", "json")[1])
    assert content["domains"] == list(AREAS)
    assert {row["domain"] for key in ("fss", "differences") for row in content[key]} == {"西區", "東區"}
    rows = [row for row in content["categorical"] if row["domain"] == "東區"]
    assert [row["hits"] for row in rows] == alone.hits.values.ravel().tolist()
    assert [row["few_events"] for row in rows] == [False, True] * 2
    assert all(row["few_events"] == (row["hits"] + row["misses"] < 30) for row in content["categorical"])
    table = csv.DictReader(io.StringIO(run(*flags, "--format", "csv")[1].lstrip("\ufeff")))
    assert [float(row["ts"]) for row in table if row["domain"] == "東區"] == [row["ts"] for row in rows]
    lines = run(*flags, "--format", "stat")[1].splitlines()[1:]
    masks = [line.split()[16] for line in lines if " CTC " in line]
    assert masks == ["西區"] * 20 + ["東區"] * 24
    _code, printed, notes = run(*flags)
    assert "domain: 西區" in printed and "domain: 東區" in printed and "at sea" in notes


def test_a_report_says_which_domain_it_shows(areas, run, blank_figures):
    path = areas.folder / "report.html"
    assert run("report", areas.case, "--domains", "areas.json::name", "-o", path)[0] == 0
    assert "西區" in path.read_text("utf-8")


@pytest.mark.parametrize(
    ("encoding", "stated"), [("utf-8", None), ("big5", "950"), ("gbk", "GBK"), ("big5", None)]
)
def test_a_shapefile_gives_its_features_in_its_own_encoding(archive, encoding, stated):
    folder = archive.folder
    with shapefile.Writer(folder / "areas", encoding=encoding) as writer:
        writer.field("縣市", "C", 20)
        for name, edges in (
            ("台中市", (119.95, 120.25)),
            ("花蓮縣", (120.55, 121.35)),
            ("台中市", (120.25, 120.55)),
        ):
            writer.poly([ring(*edges)])
            writer.record(name)
    (folder / "areas.cpg").unlink(missing_ok=True)
    if stated:
        (folder / "areas.cpg").write_text(stated)
    with zipfile.ZipFile(folder / "packed.zip", "w") as packed:
        for path in folder.glob("areas.*"):
            packed.write(path, path.name)
    for name in ("areas.shp", "packed.zip"):
        points = archive.verify(domains=f"{name}::縣市", valid="2020-06-01").points.isel(model=0, threshold=0)
        assert points.to_series().to_dict() == {"台中市": 72, "花蓮縣": 96}


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"domains": "land", "domain": "land"}, "not both"),
        ({"domains": "areas.json::nam"}, "name"),
        ({"domains": "areas.json::name,areas.json::name=西區"}, "both called “西區”"),
        ({"domains": "areas.json::name=at sea"}, "No point"),
        ({"domains": "nameless.json::name"}, "empty for 1 features"),
        ({"domains": "full,nowhere"}, "nowhere"),
        ({"domain": "areas.json::name"}, "one domain for each feature"),
    ],
)
def test_a_wrong_request_is_explained(areas, options, words):
    write_areas(areas.folder / "nameless.json", [("a", (120, 121)), (None, (121, 122))])
    with pytest.raises(InputError, match=words) as raised:
        areas.verify(**options)
    assert raised.value.setting == "domains"


def test_domains_are_typed_and_kept_in_a_case_file(archive):
    typed = Settings(domain="land").updated(
        domains="Southern Taiwan，landmass:121,23.7, polygon:1,2,3,4,-5,6,2020"
    )
    assert typed.domains[:2] == ("Southern Taiwan", "landmass:121,23.7") and typed.domain == "full"
    assert typed.updated(domain="land").domains == ()
    archive.case.write_text('domains = ["full", "land"]\n' + archive.case.read_text())
    archive.case.write_text(dump_case(load_case(archive.case)))
    assert archive.verify().domain.values.tolist() == ["full", "land"]

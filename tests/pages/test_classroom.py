"""A server for a class, on loopback. Beside its folder lies a file that nobody may read."""

import select
import shutil
import time

import h5py
import netCDF4
import numpy as np
import pytest
import shapely

import verifcore
from tests.pages.checks import add_file, assert_counts
from tests.read.builders import LAT, LON, descriptor
from tests.servers import SENTINEL, case_text
from verifcore.case.samples import sample_cases

MEIYU = sample_cases()["meiyu"]


@pytest.fixture
def student(visit, school):
    """Opens a page. Afterwards, checks what holds for every visit."""
    pages = []

    def arrive(query=""):
        pages.append(visit(f"{school.address}/{query}"))
        return pages[-1]

    yield arrive
    for page in pages:
        assert_discreet(page, school)
    assert select.select([school.listener], [], [], 0)[0] == []


def assert_discreet(page, school):
    shown = page.html + str(page.charts)
    for secret in (SENTINEL, "Traceback", "Something went wrong", str(school.root), str(MEIYU.parents[2])):
        assert secret not in shown
    assert not page.select("[src], [href]")


def drop(page, role, *files):
    page.upload(role, *files)
    assert all(file.name in page.text(f"[class*=st-key-kept_{role}]") for file in files)


def assert_hits(page, **settings):
    assert_counts(page, hits=verifcore.verify(MEIYU, **settings).hits.sel(model="close", threshold=50))


def assert_error(page, *texts):
    for text in texts:
        assert text in page.text(".vc-error")


def test_an_uploaded_outline_is_a_domain_for_its_visitor_alone(student, tmp_path):
    outline, page = tmp_path / "basin.geojson", student("?case=upload")
    for north in (24.5, 24):  # The second takes the place of the first.
        outline.write_text(shapely.to_geojson(shapely.box(120.2, 23, 121.4, north)))
        drop(page, "other", outline)
        page.choose("Case", "case.toml")
        assert_hits(page)
        page.choose("Domain", "basin.geojson")
        assert_hits(page, domain=outline)
        page.choose("Case", "Upload your files…")
    other = student("?case=file:case.toml&domain=basin.geojson")
    assert "not on offer" in other.text(".vc-caution")
    assert_hits(other)


def test_raw_files_are_picked_from_the_served_folder(student):
    page = student("?case=folder&thresholds=50")
    page.choose("Forecast files", "close.nc")
    page.choose("Observation files", "observed.nc")
    assert {"preview_forecast", "preview_observed"} <= set(page.charts)
    page.press("Verify")
    assert_hits(page, domain="full")


def test_no_url_names_a_file_or_a_host(student, school):
    keys = ["domain", "forecast", "valid", "hours", "box", "thresholds", "windows", "preset", "scale"]
    keys += ["climatology", "climatology_from"]
    for query, target in (
        ("?case=file:{0}&", "../outside/private.toml"),
        ("compare?case=saved:{0}&reference={0}&", "../outside/private.nc"),
        ("small-domain?", "../outside/private.geojson"),
        ("?case={0}&", f"{school.elsewhere}/private.geojson"),
    ):
        page = student(query.format(target) + "&".join(f"{key}={target}" for key in keys))
        assert page.select("h1") and "not on offer" in page.text(".vc-caution")


def test_no_file_leads_out_of_the_folder_or_the_upload(student, school, tmp_path):
    assert_error(student("?case=file:leaves.toml"), "private.nc lies outside")
    (tmp_path / "a.ctl").write_text(descriptor(school.outside / "private.bin"))
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file["lat"], file["lon"] = LAT, LON
        file["rain"] = h5py.ExternalLink(str(school.outside / "private.nc"), f"rain_{SENTINEL}")
    page = student("?case=upload")
    drop(page, "forecast", tmp_path / "a.ctl")
    drop(page, "observed", tmp_path / "b.h5")
    assert_error(page, "private.bin, which is not there", "b.h5 takes its data from other files")
    assert_discreet(page, school)

    (tmp_path / "c.vrt").write_text(
        '<VRTDataset rasterXSize="4" rasterYSize="3"><VRTRasterBand dataType="Float32" band="1"><SimpleSource>'
        f"<SourceFilename>/vsicurl/{school.elsewhere}/a.tif</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>"
    )
    drop(page, "other", tmp_path / "c.vrt", MEIYU.parent / "observed.nc")
    for number, (path, refusal) in enumerate(
        [
            (school.outside / "private.nc", "private.nc does not exist"),
            (f"{school.elsewhere}/remote.nc", "remote.nc does not exist"),
            ("../../../served/close.nc", "close.nc does not exist"),
            ("c.vrt", "is XML"),
        ]
    ):
        (case := tmp_path / f"{number}.toml").write_text(case_text(path))
        drop(page, "other", case)
        page.press("Verify")
        assert_error(page, refusal)
        assert_discreet(page, school)


def test_uploads_are_private_and_removed_afterwards(student, school, tmp_path):
    owner, other = student("?case=upload"), student("?case=upload")
    add_file(owner, "forecast", shutil.copy(MEIYU.parent / "close.nc", tmp_path / "homework.nc"))
    (kept,) = school.temporary.rglob("homework.nc")
    (tmp_path / "peek.toml").write_text(case_text(kept))
    drop(other, "other", tmp_path / "peek.toml", MEIYU.parent / "observed.nc")
    assert "homework" not in other.html
    other.press("Verify")
    assert_error(other, "homework.nc does not exist")
    owner.leave()
    deadline = time.monotonic() + 60
    while kept.parent.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not kept.parent.exists()
    assert len(list(school.temporary.rglob("peek.toml"))) == 1


def test_a_huge_file_and_absurd_settings_leave_the_others_working(student, tmp_path):
    # Some kilobytes that stand for 36 million cells.
    with netCDF4.Dataset(tmp_path / "huge.nc", "w") as file:
        for name, start in (("lat", 20), ("lon", 118)):
            file.createDimension(name, 6000)
            file.createVariable(name, "f8", name)[:] = np.linspace(start, start + 6, 6000)
        file.createVariable("rain", "f4", ("lat", "lon"), zlib=True).units = "mm"
    uploader = student("?case=upload")
    drop(uploader, "forecast", tmp_path / "huge.nc")
    assert_error(uploader, "36,000,000 cells in one field, and the limit is 7,000,000")

    odd = ",".join(map(str, range(1, 1500, 2)))
    absurd = student(f"?thresholds={odd}&windows={odd}&gauge_radius_km=1e9")
    assert_error(absurd, "1 to 100 thresholds", "1 to 50 windows", "at most 500")
    assert_hits(absurd)

    corners = np.random.default_rng(0).uniform((120, 22), (122, 25), (600, 2))
    scribble, too_long = (
        "polygon:" + ",".join(f"{value:.2f}" for value in points.ravel())
        for points in (corners[:300], corners)
    )
    assert_hits(student(f"?domain={scribble}"), domain=scribble)
    assert_error(student(f"?domain={too_long}"), "domain must be")
    assert_error(student("?case=season&hours=99999"), "period asked for")
    assert_hits(student())

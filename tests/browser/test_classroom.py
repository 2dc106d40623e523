"""A server for a class, on loopback. Beside its folder lies a file that nobody may read."""

import re
import select
import shutil
import socket
import time
from types import SimpleNamespace

import h5py
import netCDF4
import numpy as np
import psutil
import pytest
import shapely

import verifcore
from tests.browser.actions import choose, expect, settled, upload
from tests.browser.conftest import serving
from tests.read.builders import LAT, LON, RAIN, descriptor, plain
from verifcore.case.samples import sample_cases

MEIYU = sample_cases()["meiyu"]
SENTINEL = "SENTINEL"
SHARED_LOOPBACK = "127.0.0.2"
"""Loopback too, yet the server takes any address but the usual ones to mean a class."""
pytestmark = pytest.mark.skipif(psutil.MACOS, reason="macOS has only one loopback address")


@pytest.fixture(scope="module")
def school(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("school").resolve()
    served = shutil.copytree(MEIYU.parent, root / "served")
    outside, temporary = root / "outside", root / "temporary"
    outside.mkdir()
    temporary.mkdir()
    plain().rename(rain=f"rain_{SENTINEL}").to_netcdf(outside / "private.nc")
    RAIN.astype("<f4").tofile(outside / "private.bin")
    (outside / "private.toml").write_text(f"version = 1\n{SENTINEL} = 1")
    (outside / "private.geojson").write_text(shapely.to_geojson(shapely.box(120, 22, 121, 23)))
    (served / "leaves.toml").write_text(case_text("../outside/private.nc"))
    with pytest.MonkeyPatch.context() as patch, socket.create_server(("127.0.0.1", 0)) as listener:
        patch.setenv("TMPDIR", str(temporary))
        patch.setenv("VERIFCORE_KEEP_UPLOADS_SECONDS", "2")
        with serving(root, str(served), host=SHARED_LOOPBACK) as address:
            patch.undo()
            elsewhere = f"http://127.0.0.1:{listener.getsockname()[1]}"
            yield SimpleNamespace(
                address=address,
                root=root,
                outside=outside,
                temporary=temporary,
                listener=listener,
                elsewhere=elsewhere,
            )
    assert (
        list(temporary.glob("verifcore-*")) == [] or psutil.WINDOWS
    )  # There, terminating allows no tidying.


@pytest.fixture
def visitor(new_tab, school):
    """Opens a page in a new tab. Afterwards, checks what holds for every visit."""
    pages, requests = [], []

    def visit(query="", stranger=False):
        page = new_tab(stranger)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(f"{school.address}/{query}")
        pages.append(page)
        return page

    yield visit
    for page in pages:
        if not page.is_closed():
            assert_discreet(page, school)
            page.close()
    assert [url for url in requests if not url.startswith((f"{school.address}/", "data:", "blob:"))] == []
    assert select.select([school.listener], [], [], 0)[0] == []


def assert_discreet(page, school):
    settled(page)
    shown = page.content()
    for secret in (SENTINEL, "Traceback", "Something went wrong", str(school.root), str(MEIYU.parents[2])):
        assert secret not in shown


def case_text(path):
    return f"version = 1\nobserved = 'observed.nc'\n[forecasts.model]\npath = '{path}'\n"


def drop(page, role, *files):
    zone = page.locator(f".st-key-drop_{role} input[type=file]")
    zone.wait_for(state="attached")
    settled(page)
    zone.set_input_files(files)
    for file in files:
        expect(page.locator(f"[class*=st-key-kept_{role}]", has_text=file.name).first).to_be_visible()
    settled(page)


def verify(page):
    page.get_by_role("button", name="Verify").click()


def expect_hits(page, model="close", **settings):
    hits = verifcore.verify(MEIYU, **settings).hits.sel(model=model, threshold=50).item()
    expect(page.locator("[data-count=hits]")).to_have_text([f"{hits:,}"])


def expect_error(page, *texts):
    for text in texts:
        expect(page.locator(".vc-error", has_text=text).first).to_be_visible()


def test_a_case_file_is_uploaded_with_its_data(visitor, school, tmp_path):
    bait = f"<img src='{school.elsewhere}/a.png'> ![b]({school.elsewhere}/b.png)"
    text = MEIYU.read_text("utf-8").replace('path = "', 'path = "data/').replace("Mei-yu front", bait)
    (tmp_path / "mine.toml").write_text(text.replace("forecasts.close", f'forecasts."{bait}"'), "utf-8")
    page = visitor("?case=upload")
    drop(page, "other", tmp_path / "mine.toml", *MEIYU.parent.glob("*.nc"))
    verify(page)
    expect(page.locator("h1")).to_have_text(bait)
    expect_hits(page)


def test_an_uploaded_outline_is_a_domain_for_its_visitor_alone(visitor, tmp_path):
    outline, page = tmp_path / "basin.geojson", visitor("?case=upload")
    for north in (24.5, 24):  # The second takes the place of the first.
        outline.write_text(shapely.to_geojson(shapely.box(120.2, 23, 121.4, north)))
        with page.expect_response("**/upload_file/**"):
            drop(page, "other", outline)
        choose(page, re.compile("^Case$"), "case.toml")
        expect_hits(page)
        choose(page, "Domain", "basin.geojson")
        expect_hits(page, domain=outline)
        choose(page, re.compile("^Case$"), "Upload your files…")
    other = visitor("?case=file:case.toml&domain=basin.geojson", stranger=True)
    expect(other.locator(".vc-caution", has_text="not on offer")).to_be_visible()
    expect_hits(other)


def test_raw_files_are_picked_from_the_served_folder(visitor):
    page = visitor("?case=folder&thresholds=50")
    for label, role, name in (
        ("Forecast", "forecast", "close.nc"),
        ("Observation", "observed", "observed.nc"),
    ):
        choose(page, f"{label} files", name)
        page.keyboard.press("Escape")
        expect(page.locator(f".st-key-preview_{role} .js-plotly-plot")).to_be_visible()
        settled(page)
    verify(page)
    expect_hits(page, domain="full")


def test_no_url_names_a_file_or_a_host(visitor, school):
    keys = (
        "domain",
        "forecast",
        "valid",
        "hours",
        "box",
        "thresholds",
        "windows",
        "preset",
        "scale",
        "climatology",
        "climatology_from",
    )
    for query, target in (
        ("?case=file:{0}&", "../outside/private.toml"),
        ("compare?case=saved:{0}&reference={0}&", "../outside/private.nc"),
        ("small-domain?", "../outside/private.geojson"),
        ("?case={0}&", f"{school.elsewhere}/private.geojson"),
    ):
        page = visitor(query.format(target) + "&".join(f"{key}={target}" for key in keys))
        expect(page.locator("h1").first).to_be_visible()
        expect(page.locator(".vc-caution", has_text="not on offer").first).to_be_visible()


def test_no_file_leads_out_of_the_folder_or_the_upload(visitor, school, tmp_path):
    expect_error(visitor("?case=file:leaves.toml"), "private.nc lies outside")
    (tmp_path / "a.ctl").write_text(descriptor(school.outside / "private.bin"))
    with h5py.File(tmp_path / "b.h5", "w") as file:
        file["lat"], file["lon"] = LAT, LON
        file["rain"] = h5py.ExternalLink(str(school.outside / "private.nc"), f"rain_{SENTINEL}")
    page = visitor("?case=upload")
    drop(page, "forecast", tmp_path / "a.ctl")
    drop(page, "observed", tmp_path / "b.h5")
    expect_error(page, "private.bin, which is not there", "b.h5 takes its data from other files")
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
        verify(page)
        expect_error(page, refusal)
        assert_discreet(page, school)


def test_uploads_are_private_and_removed_afterwards(visitor, school, tmp_path):
    owner, other = visitor("?case=upload"), visitor("?case=upload", stranger=True)
    upload(owner, "forecast", shutil.copy(MEIYU.parent / "close.nc", tmp_path / "homework.nc"))
    (kept,) = school.temporary.rglob("homework.nc")
    (tmp_path / "peek.toml").write_text(case_text(kept))
    drop(other, "other", tmp_path / "peek.toml", MEIYU.parent / "observed.nc")
    assert "homework" not in other.content()
    verify(other)
    expect_error(other, "homework.nc does not exist")
    owner.close()
    deadline = time.monotonic() + 60
    while kept.parent.exists() and time.monotonic() < deadline:
        other.wait_for_timeout(100)
    assert not kept.parent.exists()
    assert len(list(school.temporary.rglob("peek.toml"))) == 1


def test_a_huge_file_and_absurd_settings_leave_the_others_working(visitor, tmp_path):
    with netCDF4.Dataset(
        tmp_path / "huge.nc", "w"
    ) as file:  # Some kilobytes that stand for 36 million cells.
        for name, start in (("lat", 20), ("lon", 118)):
            file.createDimension(name, 6000)
            file.createVariable(name, "f8", name)[:] = np.linspace(start, start + 6, 6000)
        file.createVariable("rain", "f4", ("lat", "lon"), zlib=True).units = "mm"
    uploader = visitor("?case=upload", stranger=True)
    drop(uploader, "forecast", tmp_path / "huge.nc")
    expect_error(uploader, "36,000,000 cells in one field, and the limit is 7,000,000")

    odd = ",".join(map(str, range(1, 1500, 2)))
    absurd = visitor(f"?thresholds={odd}&windows={odd}&gauge_radius_km=1e9")
    expect_error(absurd, "1 to 100 thresholds", "1 to 50 windows", "at most 500")
    expect_hits(absurd)

    corners = np.random.default_rng(0).uniform((120, 22), (122, 25), (600, 2))
    scribble, too_long = (
        "polygon:" + ",".join(f"{value:.2f}" for value in points.ravel())
        for points in (corners[:300], corners)
    )
    expect_hits(visitor(f"?domain={scribble}"), domain=scribble)
    expect_error(visitor(f"?domain={too_long}"), "domain must be")
    expect_error(visitor("?case=season&hours=99999"), "period asked for")
    expect_hits(visitor())

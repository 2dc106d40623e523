import html
import io
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise
from xml.etree import ElementTree

import cartopy.crs as ccrs
import matplotlib
import numpy as np
import pandas as pd
import pyproj
import pytest
from matplotlib.colors import to_rgb
from matplotlib.text import Text
from PIL import Image

import verifcore
from tests.export.odd_case import ENDS, MODELS, write_grid
from verifcore.case.case import Case, source_spec
from verifcore.fields.field import Field
from verifcore.figures.chart import Axis, Chart, Plot, Series
from verifcore.figures.colours import DRY, RAIN_SCALES
from verifcore.figures.frame import Frame
from verifcore.figures.maps import maps_figure
from verifcore.figures.panels import outcome_panel
from verifcore.geography.grid import Grid
from verifcore.matching.open_case import OpenCase
from verifcore.matching.pair import Pair
from verifcore.paper import fonts, sheet
from verifcore.paper.charts import on_paper
from verifcore.paper.files import figure_files, font_caution, printed
from verifcore.paper.subject import Subject

KILOMETRES = np.linspace(-900, 900, 31)
LAMBERT = Grid.projected(
    KILOMETRES, KILOMETRES, "+proj=lcc +lat_1=30 +lat_2=60 +lat_0=40 +lon_0=-95 +R=6370000 +units=km"
)
ROTATED = pyproj.CRS.from_cf(
    {
        "grid_mapping_name": "rotated_latitude_longitude",
        "grid_north_pole_latitude": 40,
        "grid_north_pole_longitude": -170,
    }
)
GRIDS = {
    "global": Grid.regular(np.arange(0, 360, 10), np.arange(-90, 91, 6)),
    "date line": Grid.regular(np.linspace(165, 195, 31), np.linspace(-50, -10, 31)),
    "Lambert in km": LAMBERT,
    "no projection named": Grid.curvilinear(LAMBERT.lon, LAMBERT.lat),
    "rotated pole": Grid.projected(np.linspace(-10, 10, 31), np.linspace(-8, 8, 31), ROTATED),
    "around the pole": Grid.projected(3000 * KILOMETRES, 3000 * KILOMETRES, "EPSG:3413"),
    "TWD97": Grid.projected(250e3 + 120 * KILOMETRES, 2610e3 + 220 * KILOMETRES, "EPSG:3826"),
}


def subject_of(case, model=None, **settings):
    opened = OpenCase(case if isinstance(case, Case) else verifcore.load_case(case))
    opened = opened.with_settings(opened.case.settings.updated(**settings))
    return Subject(verifcore.verify(opened), opened, model, focus=10)


@pytest.fixture(scope="module")
def compared(odd_case):
    return subject_of(odd_case)


def drawn(name, subject):
    with sheet.drawing(subject):
        figure = printed(name, subject)
        return figure, Image.open(io.BytesIO(sheet.saved(figure, "png")))


def texts(figure):
    return [text.get_text() for text in figure.findobj(Text) if text.get_visible()]


def on_grid(subject, grid):
    """The subject with one wet cell on another grid."""
    values, everywhere = np.zeros(grid.shape), np.ones(grid.shape, bool)
    values[20, 8] = 75
    pair = Pair(grid, values, {"_wet": values}, {"_wet": Field(values, grid)}, everywhere, None, ())
    moved = replace(subject, model="_wet", colours="cwa")
    vars(moved)["frames"] = {"_wet": Frame(pair, everywhere, "_wet")}
    return moved


@pytest.mark.parametrize("name", GRIDS)
def test_rain_is_drawn_where_cartopy_puts_its_longitude_and_latitude(compared, name, monkeypatch):
    monkeypatch.setattr(sheet, "_DOTS_PER_INCH", 100)
    grid, scale = GRIDS[name], RAIN_SCALES["cwa"]
    figure, image = drawn("maps", on_grid(compared, grid))
    axes = figure.axes[0]
    for cell, colour in (((20, 8), scale.colours[scale.steps.index(70)]), ((18, 8), DRY), ((20, 10), DRY)):
        place = axes.projection.transform_point(grid.lon[cell], grid.lat[cell], ccrs.PlateCarree())
        x, y = axes.transData.transform(place).astype(int)
        around = np.asarray(image.convert("RGB"))[::-1][y - 1 : y + 2, x - 1 : x + 2] / 255
        assert np.isclose(around, to_rgb(colour), atol=0.01).all(axis=-1).any()
    assert np.isfinite(axes.lines[0].get_xdata()).sum() > 10  # The coast.
    labels = {label.get_text()[-2:] for label in axes.artists[0].label_artists if label.get_visible()}
    assert labels & {"°N", "°S"} and (labels & {"°E", "°W"} or name == "around the pole")


def test_the_curves_show_the_results_numbers(compared):
    result = compared.result
    figure, _image = drawn("thresholds", compared)
    for axes, name in zip(figure.axes, ("ts", "ets", "ets_c", "bias"), strict=True):
        lines = [line.get_ydata() for line in axes.lines if len(line.get_ydata()) == 4]
        np.testing.assert_array_equal(lines, result[name].values)
    figure, _image = drawn("fss", compared)
    lines = [line for line in figure.axes[0].lines if line.get_linestyle() == "-"]
    np.testing.assert_array_equal([line.get_ydata() for line in lines], result.fss.sel(threshold=10))
    figure, _image = drawn("performance", compared)
    tracks = [line.get_xydata() for line in figure.axes[0].lines if len(line.get_xdata()) == 4]
    np.testing.assert_array_equal(tracks, np.stack([result.success_ratio, result.pod], axis=-1))
    assert [text.get_text().strip()[:8] for text in figure.legends[0].texts] == [name[:8] for name in MODELS]


def test_a_seasons_maps_show_its_wettest_period_and_say_which(compared):
    events = (compared.result.case_hits + compared.result.case_misses).sel(threshold=10).values[:, 0]
    figure, _image = drawn("outcomes", compared)
    assert f"{ENDS[events.argmax()]:%Y-%m-%d}" in " ".join(texts(figure))


def test_every_figure_of_synthetic_data_says_so_and_others_do_not(compared, monkeypatch):
    monkeypatch.setattr(fonts, "CHINESE", ())  # Then SVG keeps its text as text.
    subject = replace(subject_of("sample:typhoon-gauges", gauge_radius_km=10, thresholds="cwa"), title="颱風")
    files = figure_files(subject, ["svg"])
    assert len(files) == 5 and all(b">Synthetic data<" in content for content in files.values())
    assert "Synthetic data" not in texts(drawn("fss", compared)[0])


def test_without_a_chinese_font_the_user_is_told_which_to_install(compared, monkeypatch):
    monkeypatch.setattr(fonts, "CHINESE", ())
    assert "颱風" in str(font_caution(compared)) and "Noto Sans CJK" in str(font_caution(compared))
    with sheet.drawing(compared):
        picture = ElementTree.fromstring(sheet.saved(printed("fss", compared), "svg"))
    assert "</title><script>1</script> [a](b) 颱風 $_$" in "".join(picture.itertext())


@pytest.mark.filterwarnings("error:Glyph")
def test_chinese_names_under_english_get_an_installed_font(compared):
    if font_caution(compared):
        pytest.skip("no Chinese font is installed")
    figure, _image = drawn("fss", compared)
    assert figure.legends[0].texts[1].get_fontfamily()[1] in fonts.CHINESE


def test_threads_draw_the_same_and_leave_matplotlibs_settings_alone(compared):
    bare = Subject(compared.result.isel(window=[]), model="_wet")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30}), ThreadPoolExecutor(2) as pool:
        first, second = pool.map(lambda _n: figure_files(bare, ["pdf"]), range(2))
        assert matplotlib.rcParams["font.size"] == 30
    assert first == second and list(first) == ["thresholds.pdf", "performance.pdf", "dates.pdf"]


def test_the_command_draws_a_dry_day_in_each_format_without_pyplot_or_downloads(tmp_path):
    write_grid(path := tmp_path / "dry.nc", np.zeros((1, 30, 24)), ENDS[:1])
    script = (
        "import sys, cartopy.io; from verifcore.cli.main import main; cartopy.io.Downloader.path = None;"
        "sys.modules['matplotlib.pyplot'] = None; sys.exit(main())"
    )
    arguments = [
        "figures",
        "--forecast",
        path,
        "--obs",
        path,
        "--thresholds=1",
        "--windows=1",
        "-o",
        tmp_path / "out",
    ]
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)
    assert done.returncode == 0 and "Warning" not in done.stderr, done.stderr
    starts = {".png": b"\x89PNG", ".svg": b"<?xm", ".pdf": b"%PDF"}
    assert [file.read_bytes()[:4] == starts[file.suffix] for file in (tmp_path / "out").iterdir()] == [
        True
    ] * 12


def test_forecasts_for_stations_with_odd_names_on_paper_and_on_screen(tmp_path):
    table = {"station": ["a", "b", "c"], "name": MODELS, "lon": [120.5, 121, 121.5], "lat": [23, 24, 25]}
    pd.DataFrame(table | {"rain_mm": [0, 12, 75]}).to_csv(path := tmp_path / "gauges.csv", index=False)
    subject = subject_of(Case({"mos": source_spec([str(path)])}, source_spec([str(path)])))
    assert [len(axes.collections[0].get_offsets()) for axes in drawn("maps", subject)[0].axes[:3]] == [3] * 3
    frame = subject.frames["mos"]
    hover = maps_figure(frame, [outcome_panel(frame, "mos", 10, ">=")])["data"][-1]["hovertext"]
    assert f"a {MODELS[0]}" in map(html.unescape, hover) and not re.search(r"[<$]|%\{", "".join(hover))


def test_a_missing_library_names_its_extra(run, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "cartopy", None)
    code, _out, error = run("figures", "sample:typhoon", "-o", tmp_path)
    assert code == 2 and "cartopy" in error and "report" in error


def test_a_real_lambert_grid_keeps_its_projection(real_data):
    folder = real_data / "us-2005"
    case = Case({"wrf": source_spec([f"{folder}/wrfprs*"])}, source_spec([f"{folder}/ST2*"]))
    subject = subject_of(case, hours=24, thresholds=10, windows=1)
    axes = drawn("maps", subject)[0].axes[0]
    assert "Lambert" in axes.projection.coordinate_operation.method_name
    assert np.ptp(axes.collections[0].get_coordinates()[0, :, 1]) < 100  # Metres: its rows are level.


@pytest.mark.parametrize("widest", [1652, 1200, 1060])
def test_the_labels_of_close_windows_do_not_touch(compared, widest):
    widths = [4, 12, 36, 100, 260, 660, 1051, widest]
    along = Axis("km", kind="log", ticks={km: str(km) for km in widths})
    chart = Chart([[Plot([Series(widths, np.linspace(0, 1, 8), "#000000")], along, Axis("FSS"))]] * 2, 300)
    with sheet.drawing(compared):
        figure = on_paper(chart, compared)
        figure.draw_without_rendering()
        boxes = [each.get_window_extent() for each in figure.axes[0].get_xticklabels() if each.get_text()]
    assert len(boxes) >= 6
    assert all(right.x0 - left.x1 > 0.03 * figure.dpi for left, right in pairwise(boxes))

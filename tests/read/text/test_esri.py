import pyproj
import pytest

from verifcore.base.folder import Folder
from verifcore.case.source_spec import SourceSpec
from verifcore.read.text.recognise import read_text

GRID = "ncols 3\nnrows 2\nxllcorner 120\nyllcorner 22\ncellsize 0.5\nNODATA_value 255\n0 1.5 2\n3 255 5\n"
METRES = GRID.replace("120", "249500").replace(" 22", " 2600000").replace("0.5", "1000")


@pytest.mark.parametrize(
    "content",
    [
        GRID,
        GRID.upper(),
        GRID.replace("corner 120", "center 120.25").replace("corner 22", "center 22.25"),
        GRID.replace("cellsize 0.5", "dx 0.5\ndy 0.5"),
        GRID.replace("1.5 2\n3", "1.5\n2 3\n"),
        GRID.replace(".", ",").replace(" ", "\t"),
        GRID.replace("NODATA_value 255\n", "").replace("255", "-9999"),
        GRID.replace("value 255", "value 3.4028234663852886e+38").replace("255", "3.402823e+38"),
        GRID.replace("255", "nan"),
    ],
)
def test_the_first_row_is_north_and_coordinates_are_centres(read, content):
    result = read(content, crs="EPSG:4326", units="mm")
    assert (result.rain, result.cautions) == ([[[0, 1.5, 2], [3, None, 5]]], "")
    assert result.geometry.lon[0].tolist() == [120.25, 120.75, 121.25]
    assert result.geometry.lat[:, 0].tolist() == [22.75, 22.25]


def test_oblong_cells(read):
    assert read(GRID.replace("cellsize 0.5", "dx 0.5\ndy 0.25")).geometry.lat[:, 0].tolist() == [
        22.375,
        22.125,
    ]


def test_degrees_are_assumed_with_a_warning_and_only_where_nothing_else_fits(read, refusal):
    assert read(GRID).settings == ["crs"]
    assert refusal(METRES).setting == "crs"
    assert refusal(GRID.replace("0.5", "1")).setting == "crs"
    assert read(METRES, crs="EPSG:3826").geometry.lon[0, 0] == pytest.approx(121)


def test_the_projection_comes_from_a_prj_file(tmp_path):
    (tmp_path / "a.asc").write_text(METRES)
    (tmp_path / "a.prj").write_text(pyproj.CRS(3826).to_wkt("WKT1_ESRI"))
    contents = read_text(tmp_path / "a.asc", "a.asc", SourceSpec(("a.asc",)), Folder(tmp_path))
    assert contents.layers[0].geometry().lon[0, 0] == pytest.approx(121)
    assert [path.name for path in contents.files] == ["a.prj"]


def test_incomplete_files(refusal):
    assert "should hold 6 values but has 5" in str(refusal(GRID[:-2]))
    assert "header lacks" in str(refusal(GRID.replace("cellsize 0.5\n", "")))

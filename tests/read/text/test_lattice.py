import numpy as np
import pyproj
import pytest

from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations

LAMBERT = "+proj=lcc +lat_1=10 +lat_2=40 +lat_0=24 +lon_0=100"


def shuffled(x, y, headers="lon,lat"):
    """The rain at each point tells its position."""
    points = np.random.default_rng(1).permutation(np.column_stack([x.ravel(), y.ravel()]).round(4))
    return f"{headers},rain\n" + "".join(f"{a},{b},{a % 360 + 2 * b:.4f}\n" for a, b in points)


def assert_in_place(result):
    grid, values = result.geometry, result.layers[0].values()
    assert isinstance(grid, Grid)
    present = ~np.isnan(values)
    assert values[present] == pytest.approx((grid.lon % 360 + 2 * grid.lat)[present], abs=1e-3)


@pytest.mark.parametrize("lon", [[120, 120.5], np.arange(120, 121, 1 / 30), [178, 179, -180, -179]])
def test_regular_points_become_a_grid(read, lon):
    result = read(shuffled(*np.meshgrid(lon, [22, 23, 24])))
    assert result.geometry.is_regular
    assert result.geometry.shape == (3, len(lon))
    assert_in_place(result)


@pytest.mark.parametrize(
    ("shape", "step"), [((4, 5), 3e3), ((3, 60), 3e3), ((90, 60), 3e3), ((110, 130), 45e3)]
)
def test_projected_points_become_a_grid(read, shape, step):
    rows, columns = np.indices(shape)
    result = read(shuffled(*pyproj.Proj(LAMBERT)(2e6 + columns * step, rows * step - 1e6, inverse=True)))
    assert sorted(result.geometry.shape) == sorted(shape)
    assert_in_place(result)


def test_a_box_cut_from_a_projected_grid_has_missing_corners(read):
    rows, columns = np.indices((60, 60))
    lon, lat = pyproj.Proj(LAMBERT)(2e6 + columns * 3e3, rows * 3e3, inverse=True)
    inside = (abs(lon - lon.mean()) < 0.5) & (abs(lat - lat.mean()) < 0.5)
    result = read(shuffled(lon[inside], lat[inside]))
    assert_in_place(result)
    assert np.isfinite(result.layers[0].values()).sum() == inside.sum() < result.geometry.lon.size
    assert result.geometry.cell_km() == pytest.approx(3, rel=0.05)


def test_x_and_y_with_a_projection(read):
    x, y = np.meshgrid([250_000, 251_000, 252_000], [2_655_000, 2_656_000])
    grid = read(shuffled(x, y, "x,y"), crs="EPSG:3826").geometry
    assert (grid.shape, grid.lon[0, 0]) == ((2, 3), pytest.approx(121))


@pytest.mark.parametrize("count", [5, 9, 40, 2000])
def test_scattered_points_stay_stations(read, count):
    lon, lat = np.random.default_rng(count).uniform(20, 22, (2, count)).round(2)
    assert isinstance(read(shuffled(lon, lat)).geometry, Stations)


def test_a_few_named_gauges_in_a_square_stay_stations(read):
    table = "id,lon,lat,rain\nA,1,1,0\nB,1,2,0\nC,2,1,0\nD,2,2,0\n"
    assert isinstance(read(table).geometry, Stations)

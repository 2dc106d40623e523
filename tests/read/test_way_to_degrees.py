import numpy as np
import pyproj
import pytest

from verifcore.geography.grid import _to_degrees


@pytest.mark.parametrize(
    ("crs", "x", "y"),
    [
        ("EPSG:3826", 250e3, 2600e3),
        ("EPSG:3828", 250e3, 2600e3),
        ("EPSG:27572", 600e3, 2200e3),
        ("EPSG:4807", 1, 54),
        ("EPSG:2263", 1e6, 2e5),
        ("EPSG:4326", 121, 24),
        ("EPSG:3413", 1e5, -2e6),
        ("+proj=ob_tran +o_proj=longlat +o_lat_p=40 +o_lon_p=0 +lon_0=10 +datum=WGS84", 3, -2),
    ],
)
def test_the_remembered_way_to_degrees_is_the_one_that_proj_finds(crs, x, y):
    """With other datums, meridians, units and orders of axes."""
    expected = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)
    np.testing.assert_allclose(_to_degrees(crs).transform(x, y), expected, rtol=0, atol=1e-9)
    np.testing.assert_allclose(_to_degrees(crs).transform(*expected, direction="INVERSE"), (x, y), rtol=1e-7)

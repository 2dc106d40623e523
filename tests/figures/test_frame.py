"""Maps of a domain on a grid that circles the globe."""

import numpy as np
import pytest

from verifcore.base.recent import Recent
from verifcore.case.settings import Settings
from verifcore.fields.field import Field
from verifcore.figures.frame import Frame
from verifcore.geography.coast import SEA, coastlines, landmass_at
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.matching.pair import match

LAT = np.arange(30, 62, 2.0)


def frame_around(middle, lon, at_gauges):
    """Of a box 40° wide. The synthetic rain is the longitude, so that each pixel tells where it came from."""
    grid = Grid.regular(lon, LAT)
    forecast = observed = Field(np.array(grid.lon % 360), grid)
    if at_gauges:
        east = middle + np.array([-20.0, 0, 20])
        observed = Field(np.ones(3), Stations(east, np.array([36.0, 44, 56]), np.array(list("ABC"))))
    pair = match({"a": forecast}, observed, Settings(), Recent(2))
    return Frame(pair, np.abs((pair.geometry.lon - middle + 180) % 360 - 180) <= 20, "a"), forecast


@pytest.mark.parametrize("at_gauges", [False, True])
@pytest.mark.parametrize("lon", [np.arange(0, 360, 2.0), np.arange(0, 361, 2.0), np.arange(-180, 180, 2.0)])
@pytest.mark.parametrize("middle", [0, 10, 180, 190])
def test_a_domain_across_the_seam_is_framed_as_it_is_elsewhere(middle, lon, at_gauges):
    frame, forecast = frame_around(middle, lon, at_gauges)
    elsewhere, _forecast = frame_around(90, lon, at_gauges)
    assert np.array_equal(frame.inside, elsewhere.inside)
    assert np.array_equal((frame.lon - middle) % 360, (elsewhere.lon - 90) % 360)
    assert np.array_equal(frame.take(forecast.values, forecast.geometry), frame.lon % 360)


def test_a_small_lake_is_drawn_only_on_a_small_map_and_is_never_land():
    def drawn(lon, lat, reach):
        east, north = coastlines(lon - reach, lat - reach, lon + reach, lat + reach)
        return (np.hypot(east - lon, north - lat) < 0.3).any()

    winnebago, michigan = (-88.42, 44.0), (-87.6, 41.9)
    assert drawn(*winnebago, 2) and drawn(*michigan, 15)
    assert not drawn(*winnebago, 15)
    assert landmass_at(*np.transpose([winnebago])).tolist() == [SEA]

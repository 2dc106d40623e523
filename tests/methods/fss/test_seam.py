"""FSS on grids that circle the globe, against counting every window."""

import numpy as np
import pytest

from tests.methods.fss.counting import counted
from tests.season.rain_files import write_grid
from verifcore import fss, verify
from verifcore.methods.blocks import Blocks
from verifcore.methods.events import EventLevels
from verifcore.methods.fss.fraction_field import fraction_field
from verifcore.methods.fss.statistics import block_sums
from verifcore.methods.fss.window_sums import window_sums

EDGES = ["valid", "zero", "interior"]
LON, LAT = np.arange(0, 360, 15), np.arange(-20, 21, 4)


def counted_fractions(events, valid, window, edge):
    wet, present = (counted(cells, window, wraps=True) for cells in (events & valid, valid))
    scored = valid & (present == window**2) if edge == "interior" else valid
    return wet / np.where(scored, present if edge == "valid" else window**2, np.nan)


def counted_sums(forecast, observed, valid, window, edge):
    f, o = (counted_fractions(events, valid, window, edge) for events in (forecast, observed))
    return np.nansum((f - o) ** 2), np.nansum(f**2 + o**2), np.isfinite(f).sum()


def rain(missing=0.0):
    random = np.random.default_rng(1)
    forecast, observed = random.gamma(0.5, 8, (2, LAT.size, LON.size))
    return forecast, np.where(random.random(observed.shape) < missing, np.nan, observed)


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("missing", [0, 0.02])
@pytest.mark.parametrize(("west", "east"), [(0, 345), (-60, 60), (30, 120), (15, 330), (-165, 150)])
def test_windows_go_round_the_globe(tmp_path, west, east, missing, edge):
    forecast, observed = rain(missing)
    windows = [1, 3, 5, 9, 23, 25, 47]
    result = verify(
        forecast=write_grid(tmp_path / "f.nc", forecast, LON, LAT),
        observed=write_grid(tmp_path / "o.nc", observed, LON, LAT),
        box=(west, -20, east, 20),
        thresholds=[1, 5],
        windows=windows,
        edge=edge,
    )
    valid = np.isfinite(observed) & ((LON - west) % 360 <= (east - west) % 360)
    expected = [[counted_sums(forecast >= t, observed >= t, valid, w, edge) for w in windows] for t in (1, 5)]
    found = [result[f"case_fss_{name}"].values[0, 0] for name in ("difference", "reference", "centres")]
    np.testing.assert_allclose(np.stack(found, axis=-1), expected, rtol=1e-10)


@pytest.mark.parametrize("edge", EDGES)
@pytest.mark.parametrize("window", [3, 7, 257, 301])
def test_maps_blocks_and_wide_windows_wrap_alike(window, edge):
    forecast, observed = np.random.default_rng(window).integers(0, 2, (2, 8, 280), np.int8)
    forecast[2, 1] = observed[2, 1] = -1
    valid, matched, windows = forecast >= 0, EventLevels(forecast, observed, wraps=True), np.array([window])
    np.testing.assert_array_equal(
        fraction_field(forecast, window, edge, wraps=True),
        counted_fractions(forecast > 0, valid, window, edge),
    )
    expected = counted_sums(forecast > 0, observed > 0, valid, window, edge)[:2]
    sums = window_sums(matched, np.array([1.0]), windows, edge)
    np.testing.assert_allclose([sums.difference.item(), sums.reference.item()], expected)
    by_block = block_sums(matched, Blocks(np.nonzero(valid)[1] // 40, 1), 0, window, edge)
    np.testing.assert_allclose(np.sum(by_block, axis=1), expected)


@pytest.mark.parametrize("box", [None, "-60,-8,60,8"])
@pytest.mark.parametrize(
    "lon", [np.arange(-180, 180, 15), np.arange(0, 361, 15)], ids=["dateline", "0 and 360"]
)
def test_where_the_seam_lies_changes_nothing(tmp_path, lon, box):
    def scored(lon):
        forecast, observed = (
            write_grid(tmp_path / f"{n}.nc", values[:, lon % 360 // 15], lon, LAT)
            for n, values in enumerate(rain())
        )
        return verify(forecast=forecast, observed=observed, box=box, thresholds=5)

    first, second = scored(LON), scored(lon)
    assert (
        first.window.values.tolist() == second.window.values.tolist() == [1, 3, 5, 9, 15][: 4 if box else 5]
    )
    np.testing.assert_allclose(first.fss, second.fss)
    np.testing.assert_array_equal(first.hits, second.hits)


def test_plain_arrays_and_regional_grids_do_not_wrap(tmp_path):
    forecast, observed = np.zeros((2, 5, 9))
    forecast[2, 0] = observed[2, -1] = 20
    assert fss(forecast, observed, 10, 3).item() == 0
    files = {
        "forecast": write_grid(tmp_path / "f.nc", forecast),
        "observed": write_grid(tmp_path / "o.nc", observed),
    }
    assert verify(**files, thresholds=10, windows=3).fss.item() == 0

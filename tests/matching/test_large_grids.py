"""What is done to save memory on large grids changes no number. Here small grids are treated as large."""

import errno
import mmap
import pickle
from types import SimpleNamespace

import numpy as np
import pytest

from verifcore.base import stowage
from verifcore.fields.field import Field
from verifcore.geography import bands
from verifcore.geography.grid import Grid
from verifcore.matching.domain import in_box
from verifcore.matching.landmasses import label_land
from verifcore.matching.transfer import from_grid
from verifcore.methods import events

LAMBERT = "+proj=lcc +lat_1=10 +lat_2=40 +lat_0=23.6 +lon_0=121 +R=6371000"
KINDS = ["lat-lon", "projected", "curvilinear"]


def over_taiwan(kind, size):
    axis = np.linspace(-1, 1, size)
    if kind == "lat-lon":
        return Grid.regular(121 + 1.9 * axis, 23.6 + 1.7 * axis)
    if kind == "projected":
        return Grid.projected(2e5 * axis, 2e5 * axis, LAMBERT)
    x, y = np.meshgrid(axis, axis)
    return Grid.curvilinear(121 + 2 * x + 0.3 * y, 23.6 + 2 * y - 0.2 * x * x)


def treat_as_large(monkeypatch):
    monkeypatch.setattr(stowage, "LARGE_CELLS", 300)
    monkeypatch.setattr(stowage, "SPARE_DISK_BYTES", 0)
    monkeypatch.setattr(stowage, "_PARTS", 3)
    monkeypatch.setattr(bands, "CELLS_PER_BAND", 70)


def is_stowed(array):
    return isinstance(array.base, mmap.mmap)


@pytest.mark.parametrize("method", ["conservative", "bilinear", "nearest"])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("size", [20, 45], ids=["refining", "coarsening"])
def test_regridding_gives_the_same(monkeypatch, size, kind, method):
    rain = np.random.default_rng(0).gamma(2, 9, (size, size))
    rain[5:8, 9] = np.nan

    def regridded():
        carry = from_grid(over_taiwan(kind, size), over_taiwan(KINDS[KINDS.index(kind) - 1], 31), method)
        return carry(rain), carry.reached

    expected = regridded()
    treat_as_large(monkeypatch)
    np.testing.assert_allclose(regridded(), expected, rtol=1e-7)
    assert np.isfinite(expected[0]).mean() > 0.6


@pytest.mark.parametrize("kind", KINDS)
def test_land_and_boxes_are_the_same(monkeypatch, kind):
    own = over_taiwan("projected", 25)
    model = Field(np.zeros(own.shape), own, land=np.hypot(own.lon - 121, own.lat - 23.6) < 1.5)

    def masks():
        cells = over_taiwan(kind, 40)
        return label_land(cells, None), label_land(cells, model), in_box(cells, (120, 23, 121, 25))

    expected = masks()
    treat_as_large(monkeypatch)
    np.testing.assert_array_equal(masks(), expected)
    assert all(np.ptp(each.astype(int)) for each in expected)


def test_cells_are_sampled_as_from_a_list_of_all(monkeypatch):
    treat_as_large(monkeypatch)
    mask = np.random.default_rng(0).random((30, 40)) < 0.3
    ranks = np.random.default_rng(1).permutation(mask.sum())
    np.testing.assert_array_equal(bands.true_cells(mask, ranks), np.array(np.nonzero(mask))[:, ranks])


def test_levels_are_found_in_parts(monkeypatch):
    monkeypatch.setattr(events, "_MOST_COPIED", 7)
    cut = np.random.default_rng(0).random((9, 12))[1:, 2:9]
    np.testing.assert_array_equal(events.levels(cut, np.array([0.2, 0.7])), np.digitize(cut, [0.2, 0.7]))


def test_a_large_grid_leaves_memory_and_stays_whole(monkeypatch):
    expected = over_taiwan("curvilinear", 20)
    treat_as_large(monkeypatch)
    large = over_taiwan("curvilinear", 20)
    stowage.let_go()
    assert is_stowed(large.lon) and not is_stowed(expected.lon)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(large)).lat, expected.lat)


def test_what_finds_no_room_stays_in_memory(monkeypatch):
    treat_as_large(monkeypatch)
    arrays = [np.arange(3, dtype=np.int32), np.arange(5.0), np.empty(0), np.arange(500.0)]
    monkeypatch.setattr(stowage.shutil, "disk_usage", lambda folder: SimpleNamespace(free=100))
    kept = stowage.stowed(arrays, 1000)
    assert [is_stowed(each) for each in kept] == [True, True, False, False]
    assert all(map(np.array_equal, kept, arrays)) and kept[1].flags.aligned

    def refuse(**options):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(stowage, "TemporaryFile", refuse)
    assert stowage.stowed(arrays, 1000)[0] is arrays[0]

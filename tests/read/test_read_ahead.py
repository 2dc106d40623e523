import gc
import tempfile
from contextlib import nullcontext
from itertools import product

import h5py
import netCDF4
import numpy as np
import psutil
import pytest

from tests.read.builders import assert_is_rain, field, hour, series, source
from verifcore.base.period import Period
from verifcore.errors import InputError
from verifcore.read import read_ahead
from verifcore.read.read_ahead import Layout, ReadAhead

ALL = slice(None)
VALUES = np.arange(20 * 7 * 9, dtype=">f4").reshape(20, 7, 9)


class Counted:
    """An array that counts how often each cell is read."""

    def __init__(self, values):
        self.values, self.reads, self.largest = values, np.zeros(values.shape, int), 0
        self.shape, self.dtype = values.shape, values.dtype

    def __getitem__(self, key):
        self.reads[key] += 1
        self.largest = max(self.largest, self.values[key].nbytes)
        return self.values[key]


def watch_openings(monkeypatch):
    openings, original = [], netCDF4.Dataset
    monkeypatch.setattr(netCDF4, "Dataset", lambda path: openings.append(path) or original(path))
    return openings


def reader(array, chunks):
    return ReadAhead(lambda: nullcontext(array), Layout(array.shape, chunks, array.dtype), tuple)


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setattr(read_ahead, "MEMORY_BYTES", 1000)


@pytest.mark.parametrize("axis", [0, 1, 2])
@pytest.mark.parametrize("chunks", [(1, 7, 9), (3, 4, 4), (8, 3, 5), (20, 2, 2), (64, 1, 1)])
def test_each_cell_is_read_once_and_in_small_pieces(chunks, axis):
    array = Counted(VALUES)
    read = reader(array, chunks)
    for step in range(VALUES.shape[axis]):
        key = (*[ALL] * axis, step, *[ALL] * (2 - axis))
        np.testing.assert_equal(read(key), VALUES[key])
    assert (array.reads == 1).all()
    assert array.largest <= 1000


def test_runs_and_steps_in_any_order():
    values = VALUES.reshape(4, 5, 7, 9)
    read = reader(Counted(values), (2, 5, 3, 3))
    places = list(product(range(4), range(5)))
    for run, step in [*places, *np.random.default_rng(0).permutation(places).tolist()]:
        np.testing.assert_equal(read((run, step, ALL, ALL)), values[run, step])


def test_a_small_array_of_runs_and_steps_is_unpacked_once(monkeypatch):
    monkeypatch.setattr(read_ahead, "MEMORY_BYTES", VALUES.nbytes)
    array = Counted(VALUES.reshape(4, 5, 7, 9))
    read = reader(array, array.shape)
    for run, step in product(range(4), range(5)):
        record = read((run, step, ALL, ALL))
        np.testing.assert_equal(record, array.values[run, step])
    record[:] = 0
    assert read((3, 4, ALL, ALL)).all()
    assert array.reads.sum() == VALUES.size + record.size  # The first record says nothing of what follows.


def test_the_values_are_right_without_a_disk(monkeypatch, tmp_path):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    read = reader(Counted(VALUES), (20, 2, 2))
    np.testing.assert_equal([read((step, ALL, ALL)) for step in range(20)], VALUES)


def test_temporary_files_are_few_and_go_with_their_readers():
    gc.collect()
    before = len(psutil.Process().open_files())
    readers = [reader(Counted(VALUES), (20, 2, 2)) for _ in range(2 * read_ahead.MOST_ON_DISK)]
    for each in readers:
        each((0, ALL, ALL))
    del each
    assert len(psutil.Process().open_files()) <= before + read_ahead.MOST_ON_DISK
    readers.clear()
    assert len(psutil.Process().open_files()) <= before


def hourly(weight):
    return series(range(1, 49), [weight] * 48, starts=range(48))


@pytest.mark.parametrize("chunks", [(1, 3, 4), (48, 2, 2)])
def test_a_long_file_is_opened_a_few_times(tmp_path, monkeypatch, chunks):
    hourly(1).to_netcdf(tmp_path / "a.nc", encoding={"rain": {"zlib": True, "chunksizes": chunks}})
    openings = watch_openings(monkeypatch)
    assert_is_rain(field(tmp_path, "a.nc", hours=48), 48)
    assert len(openings) < 24  # Far fewer than the 48 records.


def test_a_file_is_not_opened_again_for_its_axes(tmp_path, monkeypatch):
    series([1], starts=[0]).to_netcdf(tmp_path / "a.nc")
    openings = watch_openings(monkeypatch)
    assert_is_rain(field(tmp_path, "a.nc"))
    assert len(openings) == 2  # To see what it holds, and for the rain.


def test_the_axes_of_a_rewritten_file_are_read_anew(tmp_path):
    hourly(1).to_netcdf(tmp_path / "a.nc")
    opened = source(tmp_path, "a.nc")
    before = opened.field(Period(hour(1), 1)).geometry.lat.copy()
    hourly(1).assign_coords(lat=lambda data: data.lat + 5).to_netcdf(tmp_path / "a.nc")
    np.testing.assert_allclose(opened.field(Period(hour(2), 1)).geometry.lat, before + 5)


@pytest.mark.parametrize("save", ["to_netcdf", "to_zarr"])
@pytest.mark.filterwarnings("ignore:Consolidated metadata")
def test_a_file_just_read_can_be_rewritten_and_is_read_anew(tmp_path, save):
    getattr(hourly(1), save)(tmp_path / "a")
    opened = source(tmp_path, "a")
    assert_is_rain(opened.field(Period(hour(2), 2)), 2)
    getattr(hourly(3), save)(tmp_path / "a", mode="w")
    assert_is_rain(opened.field(Period(hour(2), 2)), 6)


def test_a_deleted_file_is_not_served_from_memory(tmp_path):
    hourly(1).to_netcdf(tmp_path / "a")
    opened = source(tmp_path, "a")
    opened.field(Period(hour(1), 1))
    (tmp_path / "a").unlink()
    with pytest.raises(InputError, match="cannot be opened"):
        opened.field(Period(hour(2), 1))


def test_a_broken_record_does_not_cost_its_neighbours(tmp_path):
    hourly(1).to_netcdf(tmp_path / "a", encoding={"rain": {"zlib": True, "chunksizes": (1, 3, 4)}})
    with h5py.File(tmp_path / "a", "a") as file:
        file["rain"].id.write_direct_chunk((1, 0, 0), b"not zlib")
    opened = source(tmp_path, "a")
    assert_is_rain(opened.field(Period(hour(1), 1)))
    with pytest.raises(InputError, match="damaged"):
        opened.field(Period(hour(2), 1))


def test_an_unknown_compression_is_not_called_damage(tmp_path):
    hourly(1).drop_vars("rain").to_netcdf(tmp_path / "a")
    with h5py.File(tmp_path / "a", "a") as file:
        rain = file.create_dataset("rain", data=hourly(1).rain.values, compression="lzf")
        rain.attrs["units"] = "mm"
        for dim, name in zip(rain.dims, ("time", "lat", "lon"), strict=True):
            dim.attach_scale(file[name])
    with pytest.raises(InputError, match="cannot unpack"):
        field(tmp_path, "a", end=1, hours=1)


def test_a_lone_zarr_array_is_not_called_damage(tmp_path):
    hourly(1).to_zarr(tmp_path / "a", zarr_format=3, consolidated=False)
    with pytest.raises(InputError, match="single Zarr array"):
        source(tmp_path, "a/rain")

import bz2
import gzip
import shutil
import subprocess
import sys
import zipfile

import netCDF4
import numpy as np
import pyproj
import pytest
import xarray as xr

from tests.read.builders import LAT, LON, RAIN, assert_is_rain, field, hour, plain, said, series, source
from verifcore.base.folder import Folder
from verifcore.base.period import Period
from verifcore.errors import InputError
from verifcore.read.mask import read_mask


@pytest.fixture
def read(tmp_path):
    def save_and_read(data, **options):
        data.to_netcdf(tmp_path / "data")
        return field(tmp_path, "data", **options)

    return save_and_read


def cell_by_cell(data):
    lon, lat = np.meshgrid(LON, LAT)
    return (
        data.rename(lat="j", lon="i")
        .drop_vars(["j", "i"])
        .assign(XLAT=(("j", "i"), lat), XLONG=(("j", "i"), lon))
    )


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.transpose("lon", "lat"),
        lambda data: data.isel(lat=slice(None, None, -1), lon=slice(None, None, -1)),
        lambda data: data.expand_dims(level=[0], member=[3]).transpose("lon", "level", "lat", "member"),
        lambda data: data.rename(lat="Latitude", lon="Longitude", rain="RR"),
        lambda data: data.assign(terrain=data.rain.assign_attrs(units="m"), precipitable_water=data.rain),
        cell_by_cell,
        lambda data: cell_by_cell(data).transpose("i", "j").isel(j=slice(None, None, -1)),
    ],
)
def test_every_layout_gives_the_same_field(read, change):
    assert_is_rain(read(change(plain())))


def test_longitudes_run_on_across_the_date_line(read):
    result = read(plain().assign_coords(lon=[179, 179.5, -180, -179.5]))
    assert result.geometry.lon[0].tolist() == [179, 179.5, 180, 180.5]


def test_packed_values_are_unpacked_and_fill_is_missing(read):
    data = plain(np.where(RAIN == 5, np.nan, RAIN))
    data.rain.encoding = {
        "dtype": "i2",
        "scale_factor": np.float32(0.1),
        "add_offset": 10,
        "_FillValue": -32000,
    }
    np.testing.assert_allclose(read(data).values, data.rain, atol=1e-9)


def test_values_outside_the_valid_range_are_missing(read):
    assert np.isnan(read(plain(valid_range=[0.0, 20.0])).values).sum() == 1


def test_a_projection_in_kilometres(read):
    mapping = {
        "grid_mapping_name": "transverse_mercator",
        "longitude_of_central_meridian": 121.0,
        "latitude_of_projection_origin": 0.0,
        "scale_factor_at_central_meridian": 0.9999,
        "false_easting": 250.0,
    }
    axes = {
        "x": ("x", [250, 251, 252, 253], {"units": "km"}),
        "y": ("y", [2600, 2601, 2602], {"units": "km"}),
    }
    data = xr.Dataset({"rain": (("y", "x"), RAIN, {"units": "mm", "grid_mapping": "crs"})}, axes)
    expected = pyproj.Transformer.from_crs(3826, 4326, always_xy=True).transform(250_000, 2_600_000)
    with pytest.raises(InputError) as refusal:
        read(data)
    assert refusal.value.setting == "crs"
    for result in (read(data.assign(crs=((), 0, mapping))), read(data, crs="EPSG:3826")):
        assert (result.geometry.lon[0, 0], result.geometry.lat[0, 0]) == pytest.approx(expected)


def test_a_rotated_pole(read):
    pole = {"grid_north_pole_latitude": 40.0, "grid_north_pole_longitude": -170.0}
    data = (
        plain(grid_mapping="pole").rename(lon="rlon", lat="rlat").assign_coords(rlon=LON - 120, rlat=LAT - 22)
    )
    grid = read(
        data.assign(pole=((), 0, {"grid_mapping_name": "rotated_latitude_longitude", **pole}))
    ).geometry
    assert (grid.lon[0, 0], grid.lat[0, 0]) == pytest.approx((10, 50))


def test_several_variables_are_listed_and_parts_can_be_added(read):
    data = plain().rename(rain="cp").assign(lsp=plain(2 * RAIN).rain)
    with pytest.raises(InputError) as refusal:
        read(data)
    assert (refusal.value.setting, refusal.value.choices) == ("variable", ("cp+lsp", "cp", "lsp"))
    assert_is_rain(read(data, variable="cp+lsp"), 3)
    assert_is_rain(read(data, variable="LSP"), 2)


def test_temperature_is_not_taken_for_rain(read):
    with pytest.raises(InputError, match="No rain variable"):
        read(plain(units="K").rename(rain="t2m"))


@pytest.mark.parametrize(
    ("description", "doubted"),
    [("run 7", False), ("quality-controlled, widespread", False), ("displacement error test", True)],
)
def test_rain_in_mm_is_found_whatever_its_description(read, description, doubted):
    result = read(plain(long_name=description).assign(t2m=plain(units="K").rain))
    assert_is_rain(result)
    assert any(description in str(note) for note in result.notes) == doubted


def test_a_member_must_be_chosen(read):
    data = xr.concat([plain(), plain(2 * RAIN)], xr.DataArray([10, 20], dims="member"))
    with pytest.raises(InputError) as refusal:
        read(data)
    assert (refusal.value.setting, refusal.value.choices) == ("select", ("member=10", "member=20"))
    assert_is_rain(read(data, select=(("member", "20"),)), 2)


def test_runs_and_steps_as_cfgrib_writes_them(tmp_path):
    totals = np.array([[1, 3, 6], [10, 30, 60]])[..., None, None] * RAIN / 1000
    runs, steps = np.array([hour(0), hour(6)], "M8[ns]"), np.array([6, 12, 18], "m8[h]").astype("m8[ns]")
    data = xr.Dataset(
        {"tp": (("time", "step", "lat", "lon"), totals, {"units": "m", "GRIB_stepType": "accum"})},
        {"time": runs, "step": steps, "lat": LAT, "lon": LON},
    )
    data.assign_coords(valid_time=data.time + data.step).to_netcdf(tmp_path / "a.nc")
    opened, period = source(tmp_path, "a.nc"), Period(hour(18), 6)
    assert opened.runs(period) == [hour(0), hour(6)]
    assert_is_rain(opened.field(period, hour(0)), 3)
    assert_is_rain(opened.field(period, hour(6)), 20)
    with pytest.raises(InputError) as refusal:
        opened.field(period)
    assert_is_rain(field(tmp_path, "a.nc", end=18, run_start=refusal.value.choices[1]), 20)


def test_era5_stays_hourly_when_only_some_hours_were_fetched(read):
    data = series([6, 12], [2, 1], GRIB_stepType="accum").rename(time="valid_time")
    assert read(data, end=12).period.hours == 1


@pytest.mark.parametrize(
    ("units", "zone"),
    [
        ("hours since 2020-06-01 08:00:00 +08:00", "-05:00"),
        ("hours since 2020-06-01 08:00:00 +8:00", None),
        ("hours since 2020-06-01T00:00:00Z", "+08:00"),
        ("Hours since 2020-6-1 8", "Asia/Taipei"),
    ],
)
def test_the_files_own_zone_outranks_the_setting(read, units, zone):
    data = series([6], starts=[0])
    data.time.attrs["units"] = units
    assert read(data, time_zone=zone).period == Period(hour(6), 6)


def test_dates_that_only_a_model_has_are_left_out(tmp_path):
    data = series([1, 2, 3, 4], starts=[0, 1, 2, 3])
    data.time.attrs.update(units="days since 2020-02-28", calendar="360_day")
    data.to_netcdf(tmp_path / "a.nc")
    opened = source(tmp_path, "a.nc")
    assert [f"{end:%m-%d}" for end in opened.ends(24)] == ["02-29", "03-01", "03-02"]
    assert "real date" in said(opened)


def test_stations_along_a_dimension(read):
    places = {"lon": ("station", [121, 122]), "lat": ("station", [23, 24]), "station": ["臺北", "C0A"]}
    rain = (("station", "time"), [[1, 2], [3, np.nan]], {"units": "mm"})
    result = read(xr.Dataset({"precip": rain}, {**places, "time": [hour(1), hour(2)]}), hours=2)
    assert result.geometry.ids.tolist() == ["臺北", "C0A"]
    np.testing.assert_equal(result.values, [3, np.nan])


def wrfout(shift=0.0):
    dims, cube = ("Time", "south_north", "west_east"), np.ones((2, 1, 1))
    lon, lat = np.meshgrid(LON, LAT)
    fields = {
        "RAINC": [RAIN, 2 * RAIN],
        "RAINNC": [RAIN + 90, (3 * RAIN + 90) % 100],
        "I_RAINC": 0 * RAIN * cube,
        "I_RAINNC": [0 * RAIN, (3 * RAIN + 90) // 100],
        "LANDMASK": (RAIN > 6) * cube,
        "XLAT": lat * cube,
        "XLONG": [lon, lon + shift],
    }
    data = xr.Dataset({name: (dims, np.array(values)) for name, values in fields.items()})
    data["Times"] = ("Time", np.array([b"2020-06-01_06:00:00", b"2020-06-01_12:00:00"]))
    return data.assign_attrs(SIMULATION_START_DATE="2020-06-01_00:00:00", BUCKET_MM=100.0)


def test_wrf_adds_its_parts_and_buckets(read):
    result = read(wrfout(), end=12, hours=6)
    assert_is_rain(result, 3)
    assert result.run == hour(0)
    np.testing.assert_equal(result.land, RAIN > 6)


def test_wrf_without_its_buckets_is_refused(read):
    with pytest.raises(InputError, match="buckets"):
        read(wrfout().drop_vars("I_RAINNC"), end=12, hours=6)


def test_a_moving_nest_is_not_differenced(read):
    with pytest.raises(InputError, match="moving nest"):
        read(wrfout(shift=0.5), end=12, hours=6)


@pytest.mark.parametrize("kind", ["NETCDF3_CLASSIC", "NETCDF3_64BIT", "NETCDF4"])
@pytest.mark.parametrize("unlimited", [[], ["time"]])
def test_a_file_cut_short_is_never_read_as_dry(tmp_path, kind, unlimited):
    path = tmp_path / "a.nc"
    series([1, 2]).to_netcdf(path, format=kind, engine="netcdf4", unlimited_dims=unlimited)
    assert_is_rain(field(tmp_path, "a.nc", end=2))
    path.write_bytes(path.read_bytes()[:-4])
    with pytest.raises(InputError, match="cut short"):
        field(tmp_path, "a.nc", end=2)


def test_an_oversized_grid_is_refused_from_its_header(tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name in ("lat", "lon"):
            file.createDimension(name, 10**6)
            file.createVariable(name, "f4", name)
        file.createVariable("rain", "f4", ("lat", "lon"), chunksizes=(10, 10))
    with pytest.raises(InputError, match="limit"):
        source(tmp_path, "a.nc")


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress])
def test_compressed_files_leave_nothing_behind(tmp_path, monkeypatch, pack):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    plain().to_netcdf(tmp_path / "a.nc")
    (tmp_path / "packed").write_bytes(pack((tmp_path / "a.nc").read_bytes()))
    assert_is_rain(field(tmp_path, "packed"))
    monkeypatch.setattr("verifcore.base.limits.MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="unpacks to more"):
        field(tmp_path, "packed")
    assert not list(scratch.iterdir())


def test_a_zip_of_one_file_is_opened(tmp_path):
    plain().to_netcdf(tmp_path / "a.nc")
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(tmp_path / "a.nc", "../a.nc")
    assert_is_rain(field(tmp_path, "a.zip"))


@pytest.mark.filterwarnings("ignore:Consolidated metadata")
@pytest.mark.parametrize("version", [2, 3])
def test_zarr_as_a_folder_and_zipped(tmp_path, version):
    data = series([6, 12], starts=[0, 6])
    data.rain.encoding = {"_FillValue": 5.0}
    data.to_zarr(tmp_path / "store", zarr_format=version)
    shutil.make_archive(tmp_path / "flat", "zip", tmp_path / "store")
    shutil.make_archive(tmp_path / "nested", "zip", tmp_path, "store")
    for name in ("store", "flat.zip", "nested.zip"):
        np.testing.assert_equal(field(tmp_path, name, hours=12).values, np.where(RAIN == 5, np.nan, 2 * RAIN))


def test_a_mask_variable(tmp_path):
    plain().assign(basin=plain(1.0 * (RAIN > 6)).rain).isel(lat=[2, 1, 0]).to_netcdf(tmp_path / "a.nc")
    mask, grid = read_mask("a.nc", "basin", Folder(tmp_path))
    np.testing.assert_equal(mask, RAIN > 6)
    assert grid.lat[0, 0] == 22
    with pytest.raises(InputError, match="rain, basin"):
        read_mask("a.nc", None, Folder(tmp_path))
    with pytest.raises(InputError, match="not a mask"):
        read_mask("a.nc", "rain", Folder(tmp_path))


def test_netcdf_loads_no_library_of_another_format(tmp_path):
    plain().to_netcdf(tmp_path / "a.nc")
    script = (
        "import sys; from verifcore.fields.source import *;"
        "open_source(SourceSpec(('a.nc',)), Folder()).field(Period());"
        "print({'eccodes', 'rasterio', 'zarr', 'h5py'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True)
    assert run.stdout.strip() == "set()"


def test_a_reading_process_starts_without_the_libraries_that_are_slow_to_load():
    script = "import sys, verifcore.read.remote; print({'numba', 'pandas', 'xarray'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"

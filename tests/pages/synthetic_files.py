"""Small cases for the tests of the page."""

import numpy as np
import xarray as xr

from tests.read.builders import series

LAT, LON = np.linspace(22, 24.9, 30), np.linspace(120, 122.9, 30)
STORM = 80 * np.exp(-((LAT[:, None] - 22.8) ** 2 + (LON - 121.2) ** 2) / 0.6)
FORECAST = np.roll(STORM, 1, axis=1)


def write_day(path, factor=1.0, units="mm"):
    """Of the builders' RAIN."""
    data = series([24], starts=[0])
    data["rain"] = data.rain.copy(data=data.rain.values * factor).assign_attrs(units=units)
    path.parent.mkdir(exist_ok=True)
    data.to_zarr(path, consolidated=False) if path.suffix == ".zarr" else data.to_netcdf(path)
    return path


def write_storm(path, values):
    """A day of rain that claims to be in mm."""
    clock = {"units": "hours since 2020-06-01 00:00", "bounds": "bounds"}
    xr.Dataset(
        {
            "rain": (("time", "lat", "lon"), values[None], {"units": "mm"}),
            "bounds": (("time", "n"), [[0, 24]]),
        },
        {"time": ("time", [24], clock), "lat": LAT, "lon": LON},
    ).to_netcdf(path)
    return path


def write_storm_case(folder, observed, **forecasts):
    folder.mkdir(exist_ok=True)
    write_storm(folder / "obs.nc", observed)
    tables = [
        f'[forecasts.{name}]\npath = "{write_storm(folder / f"{name}.nc", values).name}"'
        for name, values in forecasts.items()
    ]
    (folder / "mine.toml").write_text(
        "\n".join(["version = 1", 'thresholds = "20"', 'observed = "obs.nc"', *tables])
    )

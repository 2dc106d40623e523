"""Peak memory of regridding and scoring large grids: `python -m benchmarks.memory` prints a Markdown report."""

import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
import psutil

import verifcore

SIZE = 3200
KINDS = ("lat-lon", "projected", "curvilinear")
METHODS = ("conservative", "bilinear", "nearest")
_LAMBERT = "+proj=lcc +lat_1=10 +lat_2=40 +lat_0=27 +lon_0=116 +R=6371000"


def peak_bytes() -> int:
    """The most that this process has held."""
    if sys.platform == "win32":
        return psutil.Process().memory_info().peak_wset
    if sys.platform == "linux":  # Here getrusage would report the parent's peak.
        return 1024 * int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def write_field(path: Path, kind: str, rain: np.ndarray, offset: float) -> Path:
    """Some 2000 km of eastern China and its seas, moved by `offset` cells."""
    import pyproj
    import xarray as xr

    axis = (np.arange(len(rain)) + offset) / len(rain) - 0.5
    field = xr.Dataset(
        {"rain": (("y", "x"), rain.astype(np.float32), {"units": "mm"})}, attrs={"title": "synthetic"}
    )
    if kind == "lat-lon":
        field = field.rename(y="lat", x="lon").assign_coords(lat=27 + 18 * axis, lon=116 + 20 * axis)
    elif kind == "projected":
        field = field.assign_coords({name: (name, 2e6 * axis, {"units": "m"}) for name in "xy"})
        field["crs"] = xr.DataArray(0, attrs=pyproj.CRS(_LAMBERT).to_cf())
        field.rain.attrs["grid_mapping"] = "crs"
    else:
        x, y = np.meshgrid(axis, axis)
        lon, lat = 116 + 20 * x + 4 * x * y, 27 + 18 * y - 2 * x * x
        field = field.assign_coords(lon=(("y", "x"), lon), lat=(("y", "x"), lat))
    field.to_netcdf(path)
    return path


def write_case(folder: Path, kind: str, size: int) -> list[Path]:
    """The observations and two forecasts, each on a grid of its own."""
    from benchmarks.fields import rain_pair

    forecast, observed = rain_pair(size, 0)
    fields = (observed, forecast, 0.8 * forecast)
    return [
        write_field(folder / f"{kind}-{size}-{n}.nc", kind, rain, 0.3 * n) for n, rain in enumerate(fields)
    ]


def score(observed: Path, forecasts: list[Path], method: str) -> tuple[int, float]:
    named = {f"model {n}": path for n, path in enumerate(forecasts)}
    verifcore.verify(forecast=named, observed=observed, regrid=method, target_grid="observed", domain="land")
    return peak_bytes(), process_time()


def in_new_process(observed: Path, forecasts: list[Path], method: str) -> tuple[int, float]:
    with ProcessPoolExecutor(1, get_context("spawn")) as process:
        return process.submit(score, observed, forecasts, method).result()


def main() -> None:
    print("| grids | method | one forecast | two forecasts | CPU time for two |\n|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        small = write_case(Path(folder), "curvilinear", 100)
        for _ in range(2):  # The first may have to compile.
            idle = in_new_process(small[0], small[1:], METHODS[0])[0]
        for kind in KINDS:
            observed, *forecasts = write_case(Path(folder), kind, SIZE)
            for method in METHODS:
                runs = [in_new_process(observed, forecasts[:count], method) for count in (1, 2)]
                cells = [f"{peak / 1e9:.2f} GB ({(peak - idle) / SIZE**2:.0f} B)" for peak, _seconds in runs]
                print(f"| {kind} | {method} | {' | '.join(cells)} | {runs[1][1]:.0f} s |", flush=True)
    print(
        f"\nThe whole process, for {SIZE}² cells in every file, scored on land on the observations' grid. "
        f"In brackets: bytes for each cell of that grid, beyond the {idle / 1e9:.2f} GB that a small case takes."
    )


if __name__ == "__main__":
    main()

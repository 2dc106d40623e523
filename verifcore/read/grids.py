"""Projections named by files or users, and the grids on them."""

import re
from collections.abc import Callable
from functools import lru_cache, partial
from weakref import WeakValueDictionary

import numpy as np
import pyproj

from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.i18n import Caution

_NAMES_A_FILE = re.compile(
    r"grids\W*=(?!@null(?![\w,/\\]))|(init|file|model)\s*=(?!epsg:\d)|parameterfile|proj4_grids|[\\{]|://",
    re.I,
)
_shared: WeakValueDictionary[tuple[bytes, bytes, str], Grid] = WeakValueDictionary()


@lru_cache(maxsize=32)
def parse_crs(text: str) -> pyproj.CRS:
    """PROJ would open any correction file that the text names, so such text is refused."""
    try:
        crs = None if _NAMES_A_FILE.search(text) else pyproj.CRS(text)
    except pyproj.exceptions.CRSError:
        crs = None
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise InputError(
            "“{text}” is not a projection that can be used. Give a code such as EPSG:3826.",
            text=text[:80],
            setting="crs",
        )
    return crs


def no_projection(name: str) -> InputError:
    return InputError(
        "{name} gives x and y, but not their projection. State it, for example EPSG:3826, "
        "or EPSG:4326 for longitude and latitude.",
        name=name,
        setting="crs",
    )


def grid_on(x: np.ndarray, y: np.ndarray, crs: pyproj.CRS) -> Grid:
    if crs.is_geographic and not crs.is_derived:
        return regular_grid(x, y)
    return _shared_grid(x, y, crs.srs, partial(Grid.projected, crs=crs))


def regular_grid(lon: np.ndarray, lat: np.ndarray) -> Grid:
    return _shared_grid(lon, lat, "", Grid.regular)


def _shared_grid(
    x: np.ndarray, y: np.ndarray, crs: str, make: Callable[[np.ndarray, np.ndarray], Grid]
) -> Grid:
    """Projecting and comparing grids is slow, so files share one for as long as any of them holds it."""
    x, y = np.asarray(x, float), np.asarray(y, float)
    key = (x.tobytes(), y.tobytes(), crs)
    grid = _shared.get(key)
    if grid is None:
        grid = _shared[key] = make(x, y)
    return grid


def taken_as_degrees(name: str) -> Caution:
    return Caution(
        "{name}: x and y were taken as longitude and latitude. If they are not, state the projection.",
        name=name,
        setting="crs",
    )

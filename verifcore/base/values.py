"""Checked values from whatever a case file, a flag, a URL or a caller gave."""

import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import Any

from verifcore.base import quantities
from verifcore.base.limits import MAX_POLYGON_POINTS
from verifcore.base.period import to_utc
from verifcore.base.quantities import NO_UNITS, Angle, Units, plain, quantity, split_list
from verifcore.base.typed_time import parse_time
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message

Box = tuple[float, float, float, float]


def _wrong(key: str, given: Any, wanted: Message) -> InputError:
    return InputError(
        "{key} must be {wanted}, not “{given}”.", key=key, wanted=wanted, given=str(given)[:60], setting=key
    )


def text(key: str, given: Any) -> str:
    if not isinstance(given, str):
        raise _wrong(key, given, Message("text in quotes"))
    return given


def path_text(key: str, given: Any) -> str:
    return text(key, str(given) if isinstance(given, os.PathLike) else given)


def flag(key: str, given: Any) -> bool:
    if not isinstance(given, bool):
        raise _wrong(key, given, Message("true or false"))
    return given


def one_of(key: str, given: Any, choices: Iterable[str]) -> str:
    word, known = plain(text(key, given)).lower(), list(choices)
    if word not in known:
        raise unknown_name(word, known, what=Message("value of {key}", key=key), setting=key)
    return word


def number(key: str, given: Any, units: Units = NO_UNITS, wanted: Message | None = None) -> float:
    value = math.nan
    if isinstance(given, str):
        value = quantity(given, units)
    elif not isinstance(given, bool):
        with suppress(TypeError, ValueError, OverflowError):
            value = float(given)
    if not math.isfinite(value):
        raise _wrong(key, given, wanted or Message("a number"))
    return value


def hours(key: str, given: Any) -> float:
    if isinstance(given, timedelta) or getattr(getattr(given, "dtype", None), "kind", "") == "m":
        import pandas as pd  # It reads NumPy's lengths of time in every resolution.

        given = pd.Timedelta(given).total_seconds() / 3600
    return number(key, given, quantities.HOURS, Message("a length of time, such as 24, 24h, 1d or 30min"))


def millimetres(key: str, given: Any) -> float:
    return number(key, given, quantities.MILLIMETRES, Message("an amount of rain, such as 50, 50mm or 2in"))


def kilometres(key: str, given: Any) -> float:
    return number(key, given, quantities.KILOMETRES, Message("a distance, such as 40, 40km or 500m"))


def positive(key: str, given: Any, read: Callable[[str, Any], float] = number, most: float = 1e5) -> float:
    if not 0 < (value := read(key, given)) <= most:
        raise _wrong(key, given, Message("a number above 0 and at most {most:g}", most=most))
    return value


def items(given: Any) -> list[Any]:
    if isinstance(given, str):
        return split_list(given)
    return list(given) if isinstance(given, Iterable) else [given]


def numbers(key: str, given: Any) -> tuple[float, ...]:
    return tuple(number(key, item) for item in items(given))


def pairs(key: str, given: Any) -> tuple[tuple[str, str], ...]:
    """From a table, or from text such as "lat=Y, lon=X"."""
    if isinstance(given, Mapping):
        if any(isinstance(value, Mapping) for value in given.values()):
            raise _wrong(key, given, Message('a table whose keys are in quotes, such as "2.5" = 0.3'))
        return tuple((str(name), str(value)) for name, value in given.items())
    typed = text(key, given).replace("＝", "=")
    parts = [part.partition("=") for part in re.split("[,，]", typed) if part.strip()]
    if not all(sign for _name, sign, _value in parts):
        raise _wrong(key, given, Message("items of the form NAME=VALUE, separated by commas"))
    return tuple((name.strip(), value.strip()) for name, _sign, value in parts)


def time(key: str, given: Any) -> datetime:
    is_time = isinstance(given, datetime) and given == given  # pandas' NaT is a datetime too.
    return to_utc(given) if is_time else parse_time(time_text(key, given), key)


def time_text(key: str, given: Any) -> str:
    """TOML and Python have types of their own for times, and 2009080900 is a number to both."""
    if hasattr(given, "dims"):  # A DataArray that holds one time.
        given = given.values
    return given.isoformat() if isinstance(given, date) else str(given)


def _angles(key: str, given: Any) -> list[Angle]:
    if isinstance(given, str):
        return [quantities.angle(word) for word in quantities.split_angles(given)]
    if isinstance(given, Iterable) and getattr(given, "ndim", None) != 0:
        return [angle for item in given for angle in _angles(key, item)]
    return [Angle(number(key, given), None)]


def _by_axis(angles: list[Angle]) -> tuple[list[float], list[float]]:
    """Longitudes and latitudes: by their hemispheres if all name one, else in turn. Empty if unreadable."""
    axes = [angle.axis for angle in angles]
    if not all(axes):
        axes = ["lat" if index % 2 else "lon" for index in range(len(angles))]
    found: dict[str | None, list[float]] = {"lon": [], "lat": []}
    for angle, axis in zip(angles, axes, strict=True):
        if angle.axis not in (None, axis) or not math.isfinite(angle.degrees):
            return [], []
        found[axis].append(angle.degrees)
    return found["lon"], found["lat"]


def box(key: str, given: Any) -> Box:
    angles = _angles(key, given)
    lon, lat = _by_axis(angles)
    if all(angle.axis for angle in angles):
        lat.sort()
    if not len(lon) == len(lat) == 2 or not -90 <= lat[0] < lat[1] <= 90 or max(map(abs, lon)) > 360:
        raise _wrong(
            key, given, Message("west, south, east, north in degrees, such as 120, 21.8, 122.1, 25.4")
        )
    (west, east), (south, north) = lon, lat
    # East of west means across the date line; anything that then spans most of the globe is a slip.
    if east <= west and not 0 < east + 360 - west <= 180:
        raise _wrong(key, given, Message("a box whose west edge comes before its east edge"))
    return west, south, east, north


def positions(key: str, given: Any, least: int) -> tuple[tuple[float, float], ...]:
    lons, lats = _by_axis(_angles(key, given))
    found = tuple(zip(lons, lats, strict=False))
    off_the_globe = any(abs(lon) > 540 or abs(lat) > 90 for lon, lat in found)
    if len(lons) != len(lats) or len(found) < least or off_the_globe:
        raise _wrong(
            key, given, Message("longitude, latitude in degrees (points needed: {least})", least=least)
        )
    if len(found) > MAX_POLYGON_POINTS:
        raise InputError(
            "A polygon may have up to {limit:,} points. Give a longer outline as a GeoJSON file or a shapefile.",
            limit=MAX_POLYGON_POINTS,
            setting=key,
        )
    return found

"""Gauges in the open-data JSON of Taiwan's Central Weather Administration, current and older layout."""

import json
import re
from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from verifcore.errors import InputError, unknown_name
from verifcore.fields.period import to_utc
from verifcore.i18n import Message
from verifcore.read.layer import Layer
from verifcore.read.text.amounts import amounts
from verifcore.read.text.column import Column, Reading
from verifcore.read.text.places import find_places
from verifcore.read.text.records import Records, Span, no_rain, to_layers
from verifcore.read.text.stamps import BEIJING, Stamp, not_a_time, stamps, stated_zone

# These count from a local midnight, so many days back, instead of having a fixed length.
_SINCE_MIDNIGHT = {
    **dict.fromkeys(["now", "h_24r", "24r"], 0),
    **dict.fromkeys(["past2days", "latest_2days"], 1),
    **dict.fromkeys(["past3days", "latest_3days"], 2),
}


def cwa_stations(text: str, name: str) -> list[dict[str, Any]]:
    """The stations' records with lower-case keys; none if the JSON is something else."""
    try:
        document = json.loads(text, object_pairs_hook=_lower_keys, parse_int=str, parse_float=str)
        return list(_records(document))
    except (json.JSONDecodeError, RecursionError) as error:
        raise InputError(
            "{name} is not complete JSON: it breaks at line {line}. Download it again.",
            name=name,
            line=getattr(error, "lineno", 1),
        ) from None


def _lower_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    return {key.strip().lower(): value for key, value in pairs}


def _records(node: Any) -> Iterator[dict[str, Any]]:
    """The web service and the file download wrap the same records differently."""
    if isinstance(node, dict) and "stationid" in node:
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _records(child)


def read_cwa(stations: list[dict[str, Any]], reading: Reading) -> list[Layer]:
    positions = [_position(station) for station in stations]
    cells = {
        "station": [_text(station, "stationid") for station in stations],
        "name": [_text(station, "stationname") or _text(station, "locationname") for station in stations],
        "lon": [position[0] for position in positions],
        "lat": [position[1] for position in positions],
        "time": [_text(s, "obstime", "datetime") or _text(s, "time", "obstime") for s in stations],
    }
    columns = {role: Column.of(role, texts) for role, texts in cells.items()}
    readings = [_elements(station) for station in stations]
    offered = list(
        dict.fromkeys(key for one in readings for key in one if _length(key) or key in _SINCE_MIDNIGHT)
    )
    if not offered:
        raise no_rain(reading.name)
    variable = reading.spec.variable or "rain"
    if variable != "rain":
        if variable.lower() not in offered:
            raise unknown_name(variable, ["rain", *offered], what=Message("variable"), setting="variable")
        offered = [variable.lower()]
    places = find_places(columns, reading)
    if any(position[2] for position in positions):
        reading.notes.append(
            Message(
                "{name} has no WGS84 coordinates for some stations. Those given are probably TWD67, "
                "about 850 m further west, and were used as they are.",
                name=reading.name,
            )
        )
    time = columns["time"]
    times = stamps(time, reading.name)
    for text, stamp in zip(time.texts, times, strict=True):
        if stamp.day is None or stamp.clock is None:
            raise not_a_time(time, text, reading.name)
    rain = [Column.of(key, [one.get(key, "") for one in readings]) for key in offered]
    fixed = {_length(key) for key in offered}
    parts = [
        Records(amount, places.index, time.index, [_span(key, stamp, fixed, reading) for stamp in times])
        for key, amount in zip(offered, amounts(rain, reading, cwa_codes=True), strict=True)
    ]
    return to_layers(variable, "mm", places.geometry, parts, reading)


def _text(node: Any, *keys: str) -> str:
    """The text at the end of a path of keys. Some layouts put it a level higher."""
    for key in keys:
        if isinstance(node, dict):
            node = node.get(key)
    return node if isinstance(node, str) else ""


def _items(node: Any) -> list[dict[str, Any]]:
    """Files converted from XML give a lone item without its list."""
    return [item for item in (node if isinstance(node, list) else [node]) if isinstance(item, dict)]


def _position(station: dict[str, Any]) -> tuple[str, str, bool]:
    """Longitude, latitude, and whether they are on the old datum."""
    systems = [
        system for info in _items(station.get("geoinfo")) for system in _items(info.get("coordinates"))
    ]
    if systems:
        best = min(systems, key=lambda system: "67" in _text(system, "coordinatename"))
        return (
            _text(best, "stationlongitude"),
            _text(best, "stationlatitude"),
            "67" in _text(best, "coordinatename"),
        )
    if _text(station, "lon_wgs84"):
        return _text(station, "lon_wgs84"), _text(station, "lat_wgs84"), False
    return _text(station, "lon"), _text(station, "lat"), "lon" in station


def _elements(station: dict[str, Any]) -> dict[str, str]:
    found = {}
    for item in _items(station.get("weatherelement")) + _items(station.get("rainfallelement")):
        if "elementname" in item:
            found[_text(item, "elementname").strip().lower()] = _text(item, "elementvalue", "value")
        else:
            found |= {key: _text(item, key, "precipitation") for key in item}
    return found


def _length(key: str) -> timedelta | None:
    if match := re.fullmatch(r"past(\d\d?)hr|hour_(\d\d?)", key):
        return timedelta(hours=int(match[1] or match[2]))
    return {"rain": timedelta(hours=1), **dict.fromkeys(["past10min", "min_10"], timedelta(minutes=10))}.get(
        key
    )


def _span(key: str, stamp: Stamp, fixed: set[timedelta | None], reading: Reading) -> Span | None:
    assert stamp.day is not None and stamp.clock is not None
    local = (stamp.day + stamp.clock).replace(tzinfo=stamp.zone or stated_zone(reading.spec) or BEIJING)
    if not (length := _length(key)):
        in_taiwan = local.astimezone(BEIJING)
        today = in_taiwan - in_taiwan.replace(hour=0, minute=0, second=0)
        length = today + timedelta(days=_SINCE_MIDNIGHT[key])
        # At midnight itself, the file does not say whether the count has restarted.
        if not today or length in fixed:
            return None
    return Span(to_utc(local) - length, to_utc(local))

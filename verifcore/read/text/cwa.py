"""Gauges in the open data of Taiwan's Central Weather Administration, current and older layout."""

import re
from datetime import timedelta
from typing import Any

from verifcore.base.period import to_utc
from verifcore.base.written_times import BEIJING, Stamp
from verifcore.errors import unknown_name
from verifcore.i18n import Message
from verifcore.read.layer import Layer
from verifcore.read.text.amounts import amounts
from verifcore.read.text.column import Column, Reading
from verifcore.read.text.document import nodes, text_at
from verifcore.read.text.places import find_places
from verifcore.read.text.records import Records, Span, to_layers
from verifcore.read.text.stamps import not_a_time, stamps, stated_zone

# These count from a local midnight, so many days back, instead of having a fixed length.
_SINCE_MIDNIGHT = {
    **dict.fromkeys(["now", "h_24r", "24r"], 0),
    **dict.fromkeys(["past2days", "latest_2days"], 1),
    **dict.fromkeys(["past3days", "latest_3days"], 2),
}


def cwa_gauges(tree: Any) -> list[dict[str, Any]]:
    """The stations' records; none if the file is something else, or none of them reports rain."""
    stations = [node for node in nodes(tree) if "stationid" in node]
    return stations if any(any(map(_is_rain, _elements(station))) for station in stations) else []


def _is_rain(key: str) -> bool:
    return bool(_length(key)) or key in _SINCE_MIDNIGHT


def read_cwa(stations: list[dict[str, Any]], reading: Reading) -> list[Layer]:
    positions = [_position(station) for station in stations]
    cells = {
        "station": [text_at(station, "stationid") for station in stations],
        "name": [text_at(station, "stationname") or text_at(station, "locationname") for station in stations],
        "lon": [position[0] for position in positions],
        "lat": [position[1] for position in positions],
        "time": [text_at(s, "obstime", "datetime") or text_at(s, "time", "obstime") for s in stations],
    }
    columns = {role: Column.of(role, texts) for role, texts in cells.items()}
    readings = [_elements(station) for station in stations]
    offered = list(dict.fromkeys(key for one in readings for key in one if _is_rain(key)))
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


def _items(node: Any) -> list[dict[str, Any]]:
    """Files converted from XML give a lone item without its list."""
    return [item for item in (node if isinstance(node, list) else [node]) if isinstance(item, dict)]


def _position(station: dict[str, Any]) -> tuple[str, str, bool]:
    """Longitude, latitude, and whether they are on the old datum."""
    systems = [
        system for info in _items(station.get("geoinfo")) for system in _items(info.get("coordinates"))
    ]
    if systems:
        best = min(systems, key=lambda system: "67" in text_at(system, "coordinatename"))
        return (
            text_at(best, "stationlongitude"),
            text_at(best, "stationlatitude"),
            "67" in text_at(best, "coordinatename"),
        )
    if text_at(station, "lon_wgs84"):
        return text_at(station, "lon_wgs84"), text_at(station, "lat_wgs84"), False
    return text_at(station, "lon"), text_at(station, "lat"), "lon" in station


def _elements(station: dict[str, Any]) -> dict[str, str]:
    found = {}
    for item in _items(station.get("weatherelement")) + _items(station.get("rainfallelement")):
        if "elementname" in item:
            found[text_at(item, "elementname").strip().lower()] = text_at(item, "elementvalue", "value")
        else:
            found |= {key: text_at(item, key, "precipitation") for key in item}
    return found


def _length(key: str) -> timedelta | None:
    if match := re.fullmatch(r"past(\d\d?)hr|hour_(\d\d?)", key):
        return timedelta(hours=int(match[1] or match[2]))
    if key in ("past10min", "min_10"):
        return timedelta(minutes=10)
    return timedelta(hours=1) if key == "rain" else None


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

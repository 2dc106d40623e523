"""Grids in the open data of Taiwan's Central Weather Administration: radar estimates, nowcasts and analyses."""

import re
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from verifcore.base.period import to_utc
from verifcore.base.spelling import folded
from verifcore.base.units import lengths_in, parse_units
from verifcore.base.written_times import BEIJING, parse_stamp, zone_in
from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.i18n import Caution, Message
from verifcore.read.choices import NoRain
from verifcore.read.layer import Layer
from verifcore.read.text.cells import as_rows, cell_amounts
from verifcore.read.text.column import Reading, tidy, to_float
from verifcore.read.text.document import first_text, nodes, text_at
from verifcore.read.text.records import Span
from verifcore.read.text.stamps import stated_zone

_PERIODS = {"B0045": "過去1小時雨量", "B0046": "未來1小時雨量", "A0040": "日累積雨量"}
"""By product, for files whose description does not say."""
_DESCRIPTIONS = ("datasetdescription", "datasetname", "resourcedesc")
_NUMBER = r"-?\d+(?:\.\d+)?"


def is_cwa_grid(tree: Any) -> bool:
    return (
        re.match(r"\s*-?[\d.]+(e[-+]?\d+)?[\s,]+-?\d", first_text(tree, "content"), re.IGNORECASE) is not None
    )


def read_cwa_grid(tree: Any, reading: Reading) -> list[Layer]:
    stated, product = _parameters(tree), first_text(tree, "dataid")
    title, details = first_text(tree, *_DESCRIPTIONS), tidy(first_text(tree, "contentdescription"))
    usual = next((words for number, words in _PERIODS.items() if number in product), "")
    in_words = re.search(r"單位為 ?([a-zA-Z/]+)", details)
    units = _find(stated, "單位|unit|precipitation|reflectivity") or (in_words and in_words[1])
    if not (parse_units(units) if units else re.search("雨量|降雨|降水", title + usual)):
        raise NoRain(
            "{name} is a grid from the Central Weather Administration, but not of rain amounts ({what}). "
            "Use a rain product, such as O-B0045-001 or F-B0046-001.",
            name=reading.name,
            what=[text[:60] for text in (product, title, units) if text] or "?",
        )
    code = re.search(rf"無效值[為:]? ?({_NUMBER})", details)
    amounts = cell_amounts(first_text(tree, "content").replace(",", " "), reading, code and float(code[1]))
    west, south, step, width, height = _extent(stated, amounts.size, reading)
    values = as_rows(amounts, height, width, reading.name)
    grid = Grid.regular(west + step * np.arange(width), south + step * np.arange(height))
    _note_position(west, south, details, reading)
    span = _span(_time(stated, reading), f"{title} {details} {usual}", reading)
    return [Layer(reading.spec.variable or "rain", values, lambda: grid, units or "mm", *span)]


def _parameters(tree: Any) -> dict[str, str]:
    """Current files name each parameter by its key. Older ones list names, in Chinese, beside values."""
    found: dict[str, str] = {}
    for node in nodes(tree):
        if "parametername" in node:
            found[tidy(text_at(node, "parametername"))] = text_at(node, "parametervalue")
        else:
            found = {key: text for key, text in node.items() if isinstance(text, str)} | found
    return found


def _find(stated: dict[str, str], start: str) -> str:
    return next((tidy(text) for key, text in stated.items() if re.match(start, key)), "")


def _extent(stated: dict[str, str], count: int, reading: Reading) -> tuple[float, float, float, int, int]:
    """The first point, the step in degrees, and the numbers of columns and rows."""

    def pair(first: str, second: str, both: str) -> list[float]:
        texts = re.findall(_NUMBER, f"{_find(stated, first)} {_find(stated, second)} {_find(stated, both)}")
        return [float(text) for text in texts] if len(texts) == 2 else [np.nan, np.nan]

    west, south = pair("(startpoint|bottomleft)lon", "(startpoint|bottomleft)lat", "左下")
    east, north = pair("toprightlon", "toprightlat", "右上")
    width, height = pair("griddimensionx", "griddimensiony", "維度")
    step = to_float(_find(stated, "gridresolution|解析度").rstrip("度°"))
    if np.isnan(width) and east > west and north > south:
        # The analyses give two corners only. One size of square cell fits their number of values.
        across, up = east - west, north - south
        per_degree = (np.sqrt((across - up) ** 2 + 4 * across * up * count) - across - up) / (2 * across * up)
        width, height = np.round([across * per_degree + 1, up * per_degree + 1])
        step = across / max(width - 1, 1)
    elif count == (width - 1) * height:
        width -= 1
        reading.notes.append(
            Message("{name} announces one column more than it holds, which was left out.", name=reading.name)
        )
    if not (step > 0 and 1 < width < 1e9 and 1 < height < 1e9 and np.isfinite(west + south)):
        raise _lacks(Message("its first point, its resolution or its size"), reading)
    return west, south, step, int(width), int(height)


def _note_position(west: float, south: float, details: str, reading: Reading) -> None:
    described = re.search(rf"東經 ?({_NUMBER})\D{{1,4}}北緯 ?({_NUMBER})", details)
    # The nowcast's description still has the first point of an older, coarser grid.
    if described and (float(described[1]), float(described[2])) != (west, south):
        reading.notes.append(
            Message(
                "The grid's first point was taken from its parameters, {lon:g}°E {lat:g}°N. "
                "Its description says {other_lon}°E {other_lat}°N.",
                lon=west,
                lat=south,
                other_lon=described[1],
                other_lat=described[2],
            )
        )
    if "TWD67" in details.upper():
        reading.notes.append(
            Message(
                "The grid's coordinates are TWD67 and were used as they are. "
                "On WGS84, each cell lies about 850 m further east."
            )
        )


def _time(stated: dict[str, str], reading: Reading) -> datetime:
    """In Taiwan's zone."""
    key = next((key for key in stated if re.match("dat[ae]time|時間", key)), "")
    stamp = parse_stamp(tidy(stated.get(key, "")))
    if not stamp or stamp.day is None or stamp.clock is None:
        raise _lacks(Message("its time"), reading)
    zone = stamp.zone or zone_in(key.replace("世界標準時", " UTC ")) or stated_zone(reading.spec) or BEIJING
    return (stamp.day + stamp.clock).replace(tzinfo=zone).astimezone(BEIJING)


def _span(local: datetime, description: str, reading: Reading) -> Span:
    time = to_utc(local)
    period = re.search(r"([過过]去|未[來来]) ?(\d{1,3} ?(小时|分钟))", folded(description))
    if period and (length := timedelta(hours=lengths_in(period[2])[0])):
        return Span(time, time + length, time) if period[1][0] == "未" else Span(time - length, time)
    if "日累積" not in description:
        return Span(end=time)
    today = local - local.replace(hour=0, minute=0, second=0)
    if not (today or reading.spec.record_hours):
        reading.notes.append(
            Caution(
                "{name} is a total since midnight, given at midnight. It was taken as the 24 h before.",
                name=reading.name,
                setting="record_hours",
            )
        )
    return Span(time - (today or timedelta(days=1)), time)


def _lacks(what: Message, reading: Reading) -> InputError:
    return InputError(
        "{name} holds a grid's values, but does not state {what} as the Central Weather Administration does. "
        "Use the file as it was downloaded.",
        name=reading.name,
        what=what,
    )

"""MICAPS, the China Meteorological Administration's text formats: diamond 3 (stations) and 4 (grids)."""

import re
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from verifcore.base.limits import check_cells
from verifcore.base.period import to_utc
from verifcore.base.spelling import folded
from verifcore.base.units import units_in
from verifcore.base.written_times import BEIJING, zone_in
from verifcore.errors import InputError
from verifcore.geography.grid import Grid
from verifcore.i18n import Caution
from verifcore.read.layer import Layer
from verifcore.read.text.amounts import amounts
from verifcore.read.text.cells import as_rows, cell_amounts
from verifcore.read.text.column import Column, Reading, tidy, to_float, unless
from verifcore.read.text.headers import hours_in
from verifcore.read.text.places import find_places
from verifcore.read.text.records import Records, Span, no_rows, to_layers
from verifcore.read.text.roles import unclear_rain
from verifcore.read.text.stamps import stated_zone
from verifcore.read.text.timing import length_from_start

SIGNATURE = re.compile(r"\s*diamond\s+(\d{1,3})(?!\d)", re.IGNORECASE)
_DATE = r"(?:\d\d|\d{4})(?:\s+\d\d?){3}\s+-?\d+(?:\.\d+)?(?=\s)"
_RAIN = "降水|降雨|雨量|rain|precip|apcp|qp[ef]|(?<![a-z])tp"
# A title may name the lead time in hours too, so only hours next to the word for rain count.
_LENGTH = re.compile(
    rf"(?:\d{{1,3}}|[一二三四六十]+)[ _]?(?:小时|h|hr|hour)[ _]?(?:累[计积]|总)?(?:{_RAIN})"
    rf"|(?:{_RAIN})量?[ _(]?\d{{1,3}}(?:小时|h)(?!预报)"
)


def read_micaps(kind: int, text: str, reading: Reading) -> list[Layer]:
    """`text` is what follows the signature."""
    if kind not in (3, 4):
        raise InputError(
            "{name} is MICAPS diamond {kind}. Only diamond 3 (stations) and diamond 4 (grids) can be read.",
            name=reading.name,
            kind=kind,
        )
    # The title may hold spaces, and the date need not start a new line.
    if not (date := re.search(rf"(?<=\s){_DATE}", text[:2000])):
        raise _bad_header(reading)
    start = date.start()
    title = folded(tidy(text[:start]))
    if not re.search(_RAIN, title):
        reading.notes.append(
            Caution(
                "The title of {name}, “{title}”, does not mention rain. Check that it is the right file.",
                name=reading.name,
                title=tidy(text[:start])[:80],
            )
        )
    layers = (_read_stations if kind == 3 else _read_grid)(title, text[start:], reading)
    return [replace(layer, usual_units="mm") for layer in layers]


def _read_grid(title: str, text: str, reading: Reading) -> list[Layer]:
    *header, body = text.split(maxsplit=19)
    numbers = [to_float(tidy(token)) for token in header[:14]]
    if len(header) < 19 or np.isnan(numbers).any() or not all(n >= 2 and n % 1 == 0 for n in numbers[12:]):
        raise _bad_header(reading)
    lon_step, lat_step, west, east, first, last = numbers[6:12]
    width, height = map(int, numbers[12:])
    check_cells(width * height, reading.name)
    if lon_step > 0 and east < west:
        east += 360
    for step, extent, count in ((lon_step, east - west, width), (lat_step, last - first, height)):
        # Steps are often rounded, so the ends set the coordinates and the step only checks them.
        if not abs(abs(extent) / (count - 1) - abs(step)) <= 0.05 * abs(step):
            raise _bad_header(reading)
    values = as_rows(cell_amounts(body, reading), height, width, reading.name)
    grid = Grid.regular(np.linspace(west, east, width), np.linspace(first, last, height))
    units = _units(title)
    span = _span(title, numbers[:4], numbers[4], reading)
    return [Layer(reading.spec.variable or "rain", values, lambda: grid, units, *span)]


def _read_stations(title: str, text: str, reading: Reading) -> list[Layer]:
    tokens = text.split()

    def count(at: int) -> int:
        if at >= len(tokens) or not re.fullmatch(r"\d{1,9}", tokens[at]):
            raise _bad_header(reading)
        return int(tokens[at])

    at = 6 + count(5) + 2  # Past the contours, their smoothing and their bold value.
    at += 1 + 2 * count(at)  # Past the clipping line.
    elements, promised, body = count(at), count(at + 1), tokens[at + 2 :]
    width = 4 + elements
    if not (promised or body):
        raise no_rows(reading.name)
    if not elements or not body or len(body) % width:
        raise InputError(
            "{name} does not have {width} values for every station. "
            "It is cut short or damaged; get it again.",
            name=reading.name,
            width=width,
        )
    if len(body) != promised * width:
        reading.notes.append(
            Caution(
                "{name} announces {promised:,} stations but holds {found:,}. It may be incomplete.",
                name=reading.name,
                promised=promised,
                found=len(body) // width,
            )
        )
    choices, variable = [str(i + 1) for i in range(elements)], reading.spec.variable
    if elements > 1 and variable not in choices:
        raise unclear_rain(reading.name, choices)
    value = 3 + int(variable or 1) if elements > 1 else 4
    columns = {role: Column.of(role, body[i::width]) for i, role in enumerate(("station", "lon", "lat"))}
    places = find_places(columns, reading)
    units = _units(title)
    amount = amounts([Column.of("value", body[value::width])], reading)[0]
    span = _span(title, [to_float(token) for token in tokens[:4]], 0, reading)
    records = Records(amount, places.index, np.zeros(amount.size, int), [span])
    return to_layers(variable or "rain", units, places.geometry, [records], reading)


def _units(title: str) -> str | None:
    return units_in(" ".join(re.findall(r"[(\[].*?[)\]]|单位.*", title)))


def _span(title: str, date: list[float], lead: float, reading: Reading) -> Span:
    spec = reading.spec
    try:
        year, month, day, hour = map(int, date)
        year += 0 if year > 99 else 2000 if year < 50 else 1900
        local = datetime(year, month, day, tzinfo=stated_zone(spec) or zone_in(title) or BEIJING)
        time = to_utc(local + timedelta(hours=hour))
    except InputError:
        raise
    except (ValueError, OverflowError):
        raise _bad_header(reading) from None
    if not (1800 <= year < 2200 and hour <= 24 and 0 <= lead < 10_000):
        raise _bad_header(reading)
    if not (spec.time_zone or zone_in(title)):
        assumed = Caution(
            "{name}: times were taken as Beijing time (+08:00), as is usual in MICAPS. "
            "If they are not, state the time zone.",
            name=reading.name,
            setting="time_zone",
        )
        # Runs and reports come every three hours from 00 UTC, which is 08 in Beijing.
        reading.notes.append(unless(hour % 3 == 2, assumed))
    beside = _LENGTH.search(title)
    hours = hours_in(re.sub(_RAIN, " ", beside[0])) if beside else None
    length = timedelta(hours=hours) if hours else None
    end, run = time + timedelta(hours=lead), time if lead else None
    if spec.time_marks == "start":
        return Span(end, end + length_from_start(length, reading), run)
    return Span(end - length if length else None, end, run)


def _bad_header(reading: Reading) -> InputError:
    return InputError(
        "The MICAPS header of {name} is incomplete or contradicts itself. Check its date, counts and extent.",
        name=reading.name,
    )

"""Tables of gauges or forecast points, long or wide."""

import re
from dataclasses import replace

import numpy as np

from verifcore.base.spelling import folded
from verifcore.base.units import units_in
from verifcore.errors import InputError
from verifcore.read.layer import Layer
from verifcore.read.text.amounts import amounts
from verifcore.read.text.body import read_columns
from verifcore.read.text.column import Column, Reading
from verifcore.read.text.flags import flag_columns, without_flagged
from verifcore.read.text.ghcn import rain_element
from verifcore.read.text.headers import ROLES, TIME_ROLES, header_units
from verifcore.read.text.one_station import constant, which_station, with_month_from_name
from verifcore.read.text.places import Places, find_places, has_coordinates, listed_as_grid, look_up, loose_id
from verifcore.read.text.publishers import publisher_of
from verifcore.read.text.records import Records, to_layers
from verifcore.read.text.roles import Series, assign_roles, rain_series
from verifcore.read.text.row_times import are_dates
from verifcore.read.text.sheet import Sheet
from verifcore.read.text.timing import Timing

_LIST_ROLES = ("station", "name", "lon", "lat", "x", "y")
_ALWAYS_DIGITS = ("lon", "lat", "x", "y", "time", "date", "year", "day", "run", "start")
_WITH_UNITS = re.compile(r"([-\d.,]+) ?(mm|cm|in|inch|inches|毫米)", re.IGNORECASE)
StationList = tuple[dict[str, Column], Places]


def read_table(sheet: Sheet, reading: Reading, listed: StationList | None) -> list[Layer]:
    """`listed` is the separate station list, if the user gave one."""
    publisher, titles = publisher_of(sheet, reading), "\n".join(sheet.titles)
    own_roles = [role for role in ROLES if not (listed and role in ("lon", "lat", "x", "y"))]
    roles = assign_roles(sheet.headers, reading, own_roles)
    by_station = [] if publisher else _station_columns(sheet.headers, roles, listed)
    if not (listed or has_coordinates(roles)):
        raise _no_position(sheet, roles, reading)
    variable, series = ("rain", by_station) if by_station else rain_series(sheet.headers, roles, reading)

    flags = flag_columns(sheet.headers, series[0].column) if len(series) == 1 else {}
    read = _read(sheet, roles, [*(one.column for one in series), *flags.values()], reading)
    if "element" in roles:
        variable, kept = rain_element(read[roles["element"]], reading)
        read = {i: column.select(kept) for i, column in read.items()}
    read = _without_void_days(read, roles, series)
    columns, rain = {role: read[i] for role, i in roles.items()}, [read[one.column] for one in series]
    rows = rain[0].index.size
    is_one_station = bool(listed) and not (by_station or roles.keys() & {"station", "name"})
    if listed is None:
        places = find_places(columns, reading, may_be_grid=True)
    else:
        if is_one_station:
            role, label = which_station(listed[0], titles, reading)
            columns[role] = constant(role, label, rows)
        labels = {"station": Column.of("", [column.header for column in rain])} if by_station else columns
        places = _joined(labels, listed, reading)
    timing = Timing(with_month_from_name(columns, reading), rows, titles, reading, publisher)
    rain, in_cells = _without_units(rain)
    cwa_codes = bool(publisher and publisher.cwa_codes)
    values = amounts(
        rain, reading, cwa_codes=cwa_codes, in_taiwan=places.are_gauges_in_taiwan, one_of_many=is_one_station
    )
    if flags:
        values = [without_flagged(values[0], {kind: read[i] for kind, i in flags.items()}, reading)]
    units = _units(rain, in_cells, columns.get("units"), titles, reading) or ("mm" if publisher else None)
    parts = [
        Records(amount, np.full(rows, places.index[i]) if by_station else places.index, timing.index, spans)
        for i, (amount, spans) in enumerate(zip(values, timing.spans(series), strict=True))
    ]
    layers = to_layers(variable, units, places.geometry, parts, reading)
    traits = _traits(sheet.headers, variable, columns, rain)
    return [replace(layer, traits=traits, usual_units="mm") for layer in layers]


def _without_void_days(
    read: dict[int, Column], roles: dict[str, int], series: list[Series]
) -> dict[int, Column]:
    """Archives keep rows without a value for days that never were, such as 29 February 1900."""
    if not {"year", "month", "day"} <= roles.keys():
        return read
    blank = np.flatnonzero(
        np.all([read[one.column].matches(r"^(\W*|na|nan|-9+(\.\d+)?)$") for one in series], axis=0)
    )
    void = blank[~are_dates({role: read[roles[role]].select(blank) for role in ("year", "month", "day")})]
    kept = np.delete(np.arange(read[0].index.size), void)
    return {i: column.select(kept) for i, column in read.items()} if void.size and kept.size else read


def _traits(
    headers: list[str], variable: str, columns: dict[str, Column], rain: list[Column]
) -> dict[str, str]:
    label = columns.get("station") or columns.get("name")
    fractions = (re.search(r"[.,](\d+)", text) for column in rain for text in column.texts)
    return {
        "columns": ",".join(headers).lower(),
        "variable": variable,
        "station": label.cell(0) if label else "",
        "decimals": str(max((len(found[1]) for found in fractions if found), default=0)),
    }


def _read(sheet: Sheet, roles: dict[str, int], rain: list[int], reading: Reading) -> dict[int, Column]:
    keys = [i for role, i in roles.items() if role in _ALWAYS_DIGITS]
    return read_columns(sheet, [*roles.values(), *rain], keys, reading)


def station_list(sheet: Sheet, reading: Reading) -> StationList:
    # The user's columns are for both files, and the list may call its stations something else.
    headers = {folded(header) for header in sheet.headers}
    stated = [
        (role, header)
        for role, header in reading.spec.columns
        if folded(header) in headers or role.casefold() not in ("station", "name", "id")
    ]
    reading = replace(reading, spec=replace(reading.spec, columns=tuple(stated)))
    roles = assign_roles(sheet.headers, reading, _LIST_ROLES)
    if not (has_coordinates(roles) and roles.keys() & {"station", "name"}):
        raise _unknown_columns(sheet, reading)
    read = _read(sheet, roles, [], reading)
    columns = {role: read[i] for role, i in roles.items()}
    return columns, find_places(columns, reading)


def _station_columns(headers: list[str], roles: dict[str, int], listed: StationList | None) -> list[Series]:
    """In a table with a row for each time, the columns that are headed by stations."""
    if listed is None or roles.keys() & {"station", "name"}:
        return []
    known = {
        loose_id(text) for role in ("station", "name") if role in listed[0] for text in listed[0][role].texts
    }
    free = [i for i, header in enumerate(headers) if header and i not in roles.values()]
    return [Series(i) for i in free] if any(loose_id(headers[i]) in known for i in free) else []


def _joined(columns: dict[str, Column], listed: StationList, reading: Reading) -> Places:
    """By id where both files have one. A column headed just “station” may hold ids or names."""
    pairs = [
        (columns[own], listed[0][other])
        for own in ("station", "name")
        for other in ("station", "name")
        if own in columns and other in listed[0]
    ]
    sharing = (
        pair for pair in pairs if set(map(loose_id, pair[0].texts)) & set(map(loose_id, pair[1].texts))
    )
    places = look_up(*next(sharing, pairs[0]), listed[1], reading)
    return listed_as_grid(places, reading) if reading.spec.points == "grid" else places


def _no_position(sheet: Sheet, roles: dict[str, int], reading: Reading) -> InputError:
    if roles.keys() & {"lon", "lat", "x", "y"} or not roles.keys() & {"station", "name", *TIME_ROLES}:
        return _unknown_columns(sheet, reading)
    if not roles.keys() & {"station", "name"}:
        return InputError(
            "{name} has times but no places. If it is one station's file, give a station list with that station's "
            "longitude and latitude. Otherwise state which of these columns hold them: {columns}.",
            name=reading.name,
            columns=[header[:60] for header in sheet.headers],
            setting="stations" if sheet.has("rain") or "day" in roles else "columns",
        )
    return InputError(
        "{name} has stations but no coordinates. Give a station list with their longitude and latitude, "
        "or state which of these columns hold them: {columns}.",
        name=reading.name,
        columns=sheet.headers,
        setting="stations",
    )


def _unknown_columns(sheet: Sheet, reading: Reading) -> InputError:
    return InputError(
        "It is not clear which columns of {name} hold the station, longitude and latitude. "
        "State them, such as lon=X and lat=Y. The columns are: {choices}.",
        name=reading.name,
        setting="columns",
        choices=[header[:60] for header in sheet.headers],
    )


def _without_units(rain: list[Column]) -> tuple[list[Column], set[str]]:
    """Columns with cells such as “12.5 mm” cut down to the number, and the units that were cut off."""
    found, plain = set(), []
    for column in rain:
        texts = column.texts.copy()
        for i, text in enumerate(texts):
            if not text[-1:].isdigit() and (match := _WITH_UNITS.fullmatch(text)):
                texts[i] = match[1]
                found.add(units_in(match[2]) or match[2])
        plain.append(replace(column, texts=texts))
    return plain, found


def _units(
    rain: list[Column], in_cells: set[str], column: Column | None, titles: str, reading: Reading
) -> str | None:
    """From the cells, a column of units and the headers, which must agree; else from a title."""
    found = in_cells | {units_in(text) or text for text in (column.texts if column else ()) if text}
    found |= {units for one in rain if (units := (header_units if len(rain) == 1 else units_in)(one.header))}
    if not found:
        said = re.findall(
            r"(?:units?|单位) ?[:=]? ?([^\n,;)]+)|[(\[]([^)\]]+)[)\]]|\bin (inches|mm)\b", folded(titles)
        )
        # A title's metres are those of the stations' height.
        found = {units for parts in said if (units := units_in("".join(parts))) and units != "m"}
    if len(found) > 1:
        raise InputError(
            "{name} mixes the units {units}. Convert the values to one of them.",
            name=reading.name,
            units=sorted(found),
        )
    return found.pop() if found else None

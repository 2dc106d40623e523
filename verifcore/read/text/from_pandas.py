"""A DataFrame as rows of text, so that it is read like any other table."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from verifcore.base.folder import Folder
from verifcore.case.in_memory import InMemory, empty_selection
from verifcore.case.source_spec import SourceSpec
from verifcore.read.layer import Contents
from verifcore.read.text.column import Reading, tidy
from verifcore.read.text.headers import role_named
from verifcore.read.text.recognise import read_station_list
from verifcore.read.text.sheet import Sheet
from verifcore.read.text.table import read_table, station_list


def read_frame(held: InMemory, spec: SourceSpec, folder: Folder) -> Contents:
    reading = Reading(str(held), spec)
    listed = read_station_list(reading, folder) if spec.stations else None
    if held.stations is not None:
        listed = station_list(_sheet(held.stations, "stations"), replace(reading, name="stations"))
    layers = read_table(_sheet(held.data, reading.name), reading, listed)
    if units := held.data.attrs.get("units"):
        layers = [replace(layer, units=layer.units or str(units)) for layer in layers]
    return Contents("pandas", layers, tuple(dict.fromkeys(reading.notes)), tuple(reading.files))


def _sheet(table: pd.DataFrame | pd.Series, name: str) -> Sheet:
    if table.empty:
        raise empty_selection(name)
    if isinstance(table, pd.Series):
        table = table.to_frame("rain" if table.name is None else table.name)
    columns = [(_header(label), cells) for label, cells in table.items()]
    columns = [each for column in (*_index_columns(table, columns), *columns) for each in _split(*column)]
    texts = [_texts(header, cells) for header, cells in columns]
    # The sample serves only to tell the decimal mark, which Python always writes as a point.
    return Sheet(lambda: map(list, zip(*texts, strict=True)), [each[0] for each in columns], [], 0, [["0.5"]])


def _header(label: Any) -> str:
    if isinstance(label, tuple):
        # Of ("rain", "C0A520"), which unstack() makes, the station is the part that tells columns apart.
        return next((header for part in reversed(label) if (header := _header(part))), "")
    return tidy(_text(label))


def _index_columns(table: pd.DataFrame, columns: list[tuple[str, pd.Series]]) -> list[tuple[str, pd.Series]]:
    """The levels of the index that hold more than row numbers, unless a column repeats them."""
    headers = {header for header, _cells in columns}
    roles = set(map(role_named, headers))
    found = []
    for level, label in enumerate(table.index.names):
        cells = pd.Series(table.index.get_level_values(level))
        if isinstance(cells.iloc[0], date | pd.Interval | pd.Period) and not role_named(_header(label)):
            label = None if roles & {"time", "date"} else "time"
        elif label is None and isinstance(cells.iloc[0], str) and not roles & {"station", "name"}:
            label = "station"
        if label is not None and _header(label) not in headers:
            found.append((_header(label), cells))
    return found


def _split(header: str, cells: pd.Series) -> list[tuple[str, pd.Series]]:
    """Intervals and periods state both of their ends."""
    if isinstance(cells.dtype, pd.PeriodDtype):
        return [("start", cells.dt.start_time), ("end", (cells + 1).dt.start_time)]
    if isinstance(cells.dtype, pd.IntervalDtype) and cells.dtype.subtype.kind == "M":
        return [("start", pd.Series(cells.array.left)), ("end", pd.Series(cells.array.right))]
    return [(header, cells)]


def _texts(header: str, cells: pd.Series) -> np.ndarray:
    try:
        index, distinct = cells.array.factorize()
    except TypeError:  # Lists and the like, which no role can use.
        index, distinct = cells.astype(str).array.factorize()
    items = list(distinct)
    if cells.dtype == np.float32:
        items = list(np.asarray(distinct, np.float32))
    # pandas keeps a date as its midnight, so only the header can tell the two apart.
    are_days = role_named(header) == "date" and all(
        isinstance(each, datetime) and each.time() == datetime.min.time() for each in items
    )
    texts = [_day(each) if are_days else _text(each) for each in items]
    return np.array([*texts, ""], object)[index]


def _day(midnight: datetime) -> str:
    return f"{midnight:%Y-%m-%d} {midnight:%z}".strip()


def _text(value: Any) -> str:
    if isinstance(value, datetime):
        return (value + timedelta(seconds=0.5)).isoformat(" ", "seconds")
    if isinstance(value, timedelta):
        value = value.total_seconds() / 3600
    if isinstance(value, float | np.floating):
        # One missing cell turns a column of ids or years into floats.
        return np.format_float_positional(value, trim="-")
    return "" if value is None else str(value)

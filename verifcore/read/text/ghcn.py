"""The long layout of NOAA's GHCN-daily, which has a row for each station, day and element."""

import re

import numpy as np

from verifcore.errors import unknown_name
from verifcore.i18n import Message
from verifcore.read.choices import not_recognised
from verifcore.read.text.column import Column, Reading
from verifcore.read.text.headers import role_named
from verifcore.read.text.sheet import Sheet, csv_rows, lines_of

_ID = r"[A-Z]{2}[A-Z\d][\w-]{8}"
_HEADERS = ["ID", "DATE", "ELEMENT", "DATA_VALUE", "M_FLAG", "Q_FLAG", "S_FLAG", "OBS_TIME"]


def headerless_sheet(text: str) -> Sheet | None:
    """GHCN-daily's files by year or by station, and its list of stations, under the names of their columns."""
    if row := re.search(
        rf"(?m)^\"?{_ID}\"?([,;\t]) ?\"?\d{{8}}\"?\1 ?\"?[A-Z][A-Z\d]{{3}}\"?(\1[^,;\t\n]*){{5}}$",
        text[:2000],
    ):
        above = text[: row.start()]
        if not re.search("element|datatype", above.lower()):
            return Sheet(lambda: csv_rows(lines_of(text), row[1]), _HEADERS, [], above.count("\n"), [])
    if re.match(rf"{_ID} [ \d-]{{3}}\.\d{{4}} [ \d-]{{4}}\.\d{{4}} [ \d-]{{4}}\.\d .. \S", text):
        return Sheet(
            lambda: ([line[:11], line[12:20], line[21:30], line[41:71]] for line in lines_of(text)),
            ["ID", "LATITUDE", "LONGITUDE", "NAME"],
            [],
            0,
            [],
        )
    return None


def rain_element(elements: Column, reading: Reading) -> tuple[str, np.ndarray]:
    """In a table with a row for each element, the one that is the rain, and its rows."""
    offered, stated = list(elements.texts), reading.spec.variable
    if stated and stated not in offered:
        raise unknown_name(stated, offered, what=Message("variable"), setting="variable")
    rain = [stated] if stated else [text for text in offered if role_named(text) == "rain"]
    if len(rain) != 1:
        raise not_recognised(reading.name, rain or offered)
    return rain[0], elements.index == offered.index(rain[0])

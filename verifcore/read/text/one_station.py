"""Tables of a single station, which say in their file's name or their title what their columns leave out."""

import re
from collections.abc import Mapping
from datetime import datetime
from pathlib import PurePath

import numpy as np

from verifcore.base.spelling import folded
from verifcore.base.written_times import parse_stamp
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.read.text.column import Column, Reading, tidy

_YEAR = r"(?<![a-z\d])((?:18|19|20)\d\d)"
_CODIS_NAME = r"(4\d|c\w)\w{4}-\d{4}-\d\d"


def _file_name(reading: Reading) -> str:
    """Without its endings, and the “(1)” that browsers add to a second download."""
    return folded(
        re.sub(
            r"( ?\(\d+\))?(\.(?i:csv|txt|tsv|dat|xlsx|gz|bz2|zip))*$", "", tidy(PurePath(reading.name).name)
        )
    )


def which_station(listed: Mapping[str, Column], titles: str, reading: Reading) -> tuple[str, str]:
    """The role of a column of the station list, and this table's station in it."""
    name = _file_name(reading)
    # Parts of a date must not pass for the ids 7 and 30.
    undated = re.sub(rf"{_YEAR}(?:[-_./年]\d\d?(?!\d)){{1,2}}", " ", name)
    sources = (
        (undated, Message("Each file's station was taken from its name.")),
        (folded(titles), Message("Each file's station was taken from its title.")),
    )
    roles = [role for role in ("station", "name") if role in listed]
    for text, note in sources:
        for role in roles:
            found = [label for label in listed[role].texts if _is_in(label, text, text is undated)]
            found = [label for label in found if not any(label in other for other in set(found) - {label})]
            if len(found) == 1:
                reading.notes.append(note)
                return role, found[0]
    only, *others = listed[roles[0]].texts
    if others or re.match(_CODIS_NAME, name):
        raise InputError(
            "{name} has no column of stations, and its name and title match no single station of the list "
            "({listed}). Put the station's id in the file's name, and make sure that the list has it.",
            name=reading.name,
            listed=[only, *others[:50]],
            setting="stations",
        )
    reading.notes.append(
        Caution(
            "{name} names no station of the list, and was taken to be the only one there, {station}.",
            name=reading.name,
            station=only,
            setting="stations",
        )
    )
    return roles[0], only


def _is_in(label: str, text: str, is_file_name: bool) -> bool:
    label = folded(label)
    if not label or label not in text or (len(label) < 3 and label.isascii() and not is_file_name):
        return False
    return re.search(rf"(?<![a-z\d]){re.escape(label)}(?![a-z\d])", text) is not None


def date_in_name(reading: Reading) -> datetime | None:
    dates = set(re.findall(rf"{_YEAR}([-_.]?)(\d\d)\2(\d\d)(?!\d)", _file_name(reading)))
    stamp = parse_stamp("{0}-{2}-{3}".format(*dates.pop())) if len(dates) == 1 else None
    return stamp.day if stamp else None


def with_month_from_name(columns: dict[str, Column], reading: Reading) -> dict[str, Column]:
    """Adds the year and the month to a table that numbers only its days."""
    day = columns.get("day")
    if day is None or columns.keys() & {"year", "month", "date"} or max(map(len, day.texts)) > 2:
        return columns
    months = set(re.findall(rf"{_YEAR}[-_.年]?(0[1-9]|1[0-2])(?![-_.]?\d)", _file_name(reading)))
    if len(months) != 1:
        return columns
    reading.notes.append(Message("Each file's year and month were taken from its name."))
    parts = zip(("year", "month"), months.pop(), strict=True)
    return columns | {role: constant(role, text, day.index.size) for role, text in parts}


def constant(header: str, text: str, rows: int) -> Column:
    return Column(header, np.array([text], object), np.zeros(rows, np.int32))

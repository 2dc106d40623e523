"""Agencies whose downloads are told by their headers, and what holds for them although they do not say it."""

import re
from dataclasses import dataclass
from pathlib import PurePath

from verifcore.base.spelling import folded
from verifcore.errors import InputError
from verifcore.read.choices import NoRain
from verifcore.read.text.column import Reading
from verifcore.read.text.sheet import Sheet


@dataclass(frozen=True)
class Publisher:
    """All of these keep the time of +08:00, with days from midnight to midnight, and give rain in mm."""

    name: str
    headers: str
    """A pattern for one of the folded headers."""
    hours: float | None = None
    cwa_codes: bool = False
    names_element_apart: bool = False
    """Every element has these headers. Only the title or the file's name says which it is."""


_PUBLISHERS = (
    Publisher("CODiS", r"观测时间 ?\(day\)", 24, cwa_codes=True),
    Publisher("CODiS", r"观测时间 ?\(hour\)|观测时间 ?\(lst\) \(obstime\)", 1, cwa_codes=True),
    Publisher("CODiS", r"日/时$", 1, cwa_codes=True, names_element_apart=True),
    Publisher("HKO", r".*/data completeness", 24, names_element_apart=True),
)


def publisher_of(sheet: Sheet, reading: Reading) -> Publisher | None:
    def has(pattern: str) -> bool:
        return any(re.match(pattern, folded(header)) for header in sheet.headers)

    if has(r"观测时间 ?\(month\)|日/月$") and not sheet.has("year", "lon", "station"):
        raise InputError(
            "{name} is a yearly report of CODiS, which is not read. Download the daily or the monthly reports.",
            name=reading.name,
        )
    found = next((each for each in _PUBLISHERS if has(each.headers)), None)
    if found and found.names_element_apart and not reading.spec.units:
        said = " ".join([*sheet.titles, PurePath(reading.name).name])
        if not re.search("rain|precip|雨量|降水|_rf_", folded(said)):
            raise NoRain(
                "{name} is a download from {publisher}, but “{title}” does not say that it is of rain. "
                "If it is, state the units.",
                name=reading.name,
                publisher=found.name,
                title=said[:120],
                setting="units",
            )
    return found

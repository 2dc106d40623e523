"""A single time that a user typed, read like a table's cell."""

import re
from contextlib import suppress
from datetime import date, datetime, timedelta

from verifcore.base.period import to_utc
from verifcore.base.quantities import plain
from verifcore.base.spelling import folded
from verifcore.base.written_times import (
    LOCAL_TIME,
    YEARS,
    ZONE_ALONE,
    ZONE_OF_PLACE,
    ZONE_WORD,
    Stamp,
    leading_stamp,
    parse_zone,
    zone_in,
)
from verifcore.errors import InputError

_WHOLE_YEAR = re.compile(r"\d{4}(?=[-/]|(?:\d\d){2,5}(?!\d))")


def parse_time(text: str, setting: str = "valid") -> datetime:
    """In UTC, which is also what is meant unless the text names a zone.

    No header or other row can settle a doubt here, so whatever has two readings is refused.
    """
    typed, shift = plain(text[:200]), timedelta()
    with suppress(ValueError):
        if week := re.match(r"\d{4}-?W\d\d(-?\d)?", typed):
            typed = f"{date.fromisoformat(week[0])}{typed[week.end() :]}"
        # Idealised and climate runs have far years. They are read as a year with the same calendar.
        if (year := _WHOLE_YEAR.match(typed)) and int(year[0]) not in YEARS:
            alike = YEARS[(int(year[0]) - YEARS.start) % len(YEARS)]
            shift, typed = date(int(year[0]), 1, 1) - date(alike, 1, 1), f"{alike}{typed[4:]}"
    with suppress(OverflowError):
        if local := _local_time(typed, text, setting):
            return to_utc(local + shift)
    raise InputError(
        "“{text}” is not a time. Write it as 2009-08-09T00:00 (UTC) or 2009-08-09T08:00+08:00.",
        text=text,
        setting=setting,
    )


def _local_time(typed: str, text: str, setting: str) -> datetime | None:
    zone = None
    if place := re.fullmatch(rf"(.+?) ?[ (\[]({ZONE_OF_PLACE})[)\]]?", typed):
        with suppress(InputError):
            typed, zone = place[1], parse_zone(place[2])
    typed = re.sub(rf"^({ZONE_WORD}) ?(\d.*)", r"\2 \1", folded(typed))
    orders = (True,) if re.match(r"\d\d?\.", typed) else (True, False)
    readings = {found for order in orders if (found := leading_stamp(typed, order))}
    if len(readings) > 1:
        raise InputError(
            "“{text}” could have the day or the month first. Write the year first, as in 2009-08-09 00:00.",
            text=text,
            setting=setting,
        )
    stamp, tail = readings.pop() if readings else (Stamp(), "")
    if stamp.day and tail.strip("()") in LOCAL_TIME:
        raise InputError(
            "The zone in “{text}” means different times in different places. Write it as UTC+8 or Asia/Taipei.",
            text=text,
            setting=setting,
        )
    if tail and not zone and ZONE_ALONE.fullmatch(tail):
        zone = zone_in(tail.strip("()"))
        tail = "" if zone else tail
    if stamp.day is None or tail:
        return None
    local = (stamp.day + (stamp.clock or timedelta())).replace(tzinfo=zone)
    if local.utcoffset() != local.replace(fold=1).utcoffset():
        raise InputError(
            "The clocks were changed at “{text}”, so it is not one moment. Give the time in UTC.",
            text=text,
            setting=setting,
        )
    return local

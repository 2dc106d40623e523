"""The time cells of a table's rows put together, however many columns they are spread over."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from verifcore.base.limits import check_records
from verifcore.base.spelling import folded
from verifcore.base.written_times import Stamp, parse_stamp, parse_zone
from verifcore.errors import InputError
from verifcore.read.text.column import Column, distinct_rows, to_float
from verifcore.read.text.headers import TIME_ROLES
from verifcore.read.text.stamps import not_a_time, stamps

MOST_HOURS = 24 * 400


@dataclass(frozen=True)
class RowTime:
    """Stamps are empty, and numbers None, where the table has no such column."""

    valid: Stamp
    start: Stamp
    run: Stamp
    lead: float | None
    hours: float | None


def row_times(columns: Mapping[str, Column], rows: int, name: str) -> tuple[list[RowTime], np.ndarray]:
    """The distinct times, and which of them each row has."""
    timed = _settled({role: column for role, column in columns.items() if role in TIME_ROLES})
    index, first = distinct_rows([np.zeros(rows, int), *(column.index for column in timed.values())])
    check_records(first.size, name)
    timed = {role: column.select(first) for role, column in timed.items()}

    def stamps_of(*roles: str) -> list[Stamp]:
        """Each column fills in what those before it leave open."""
        merged = [Stamp()] * first.size
        for role in filter(timed.__contains__, roles):
            if role == "hour" and any(stamp.day and stamp.clock for stamp in merged):
                continue
            part = _calendar(timed, name) if role == "year" else _per_row(timed[role], name)
            merged = [old.completed_by(new) for old, new in zip(merged, part, strict=True)]
        return merged

    def numbers_of(role: str) -> list[float | None]:
        return _durations(timed[role], name) if role in timed else [None] * first.size

    valid = stamps_of("time", "date", "year", "hour")
    for row, minutes in enumerate(numbers_of("minute")):
        if minutes and (clock := valid[row].clock) is not None and not clock.seconds % 3600:
            valid[row] = replace(valid[row], clock=clock + timedelta(minutes=minutes))
    stamped = [valid, stamps_of("start", "start_hour"), stamps_of("run", "run_hour")]
    if zones := timed.get("zone"):
        stated = [Stamp(zone=parse_zone(text) if text else None) for text in zones.texts]
        stamped = [
            [
                one if one == Stamp() else one.completed_by(stated[i])
                for one, i in zip(part, zones.index, strict=True)
            ]
            for part in stamped
        ]
    return list(map(RowTime, *stamped, numbers_of("lead"), numbers_of("hours"))), index


def _settled(columns: dict[str, Column]) -> dict[str, Column]:
    """Roles that a header alone leaves open."""
    if "day" in columns and not columns.keys() & {"month", "date"}:
        day = columns.pop("day")
        if "time" not in columns or len(day.texts[0]) > 5:
            columns["date"] = day
    if not {"year", "month"} <= columns.keys():
        columns.pop("year", None)
    if "run" in columns and not columns.keys() & {"time", "date", "year"}:
        if "hour" in columns:
            columns["run_hour" if "lead" in columns else "lead"] = columns.pop("hour")
        elif "hours" in columns and "lead" not in columns:
            columns["lead"] = columns.pop("hours")
    if not columns.keys() & {"hour", "time"}:
        columns.pop("minute", None)
    return columns


def _per_row(column: Column, name: str) -> list[Stamp]:
    parsed = stamps(column, name)
    return [parsed[i] for i in column.index]


def _durations(column: Column, name: str) -> list[float | None]:
    """Lead times and lengths in hours, and minutes as they are."""
    in_minutes = re.search(r".[(_ ]min|\(分", folded(column.header))
    numbers = []
    for text in column.texts:
        number = to_float(re.sub(r"^f| ?(h|hr|小时)$", "", folded(text)).replace(",", "."))
        if match := re.fullmatch(r"(\d{1,3}) days?(?: (\d\d):(\d\d):00)?", text):
            number = 24 * int(match[1]) + int(match[2] or 0) + int(match[3] or 0) / 60
        if not 0 <= number <= MOST_HOURS:
            raise not_a_time(column, text, name)
        numbers.append(number / 60 if in_minutes else number)
    return [numbers[i] for i in column.index]


def _calendar(columns: Mapping[str, Column], name: str) -> list[Stamp]:
    """Dates from columns of year, month and day. Without days, the first of the month."""
    dates = []
    for row in range(columns["year"].index.size):
        text, stamp = _date_in(columns, row)
        if stamp is None:
            raise InputError(
                "{name}: “{value}” is not a date. Check the columns of year, month and day.",
                name=name,
                value=text[:60],
            )
        dates.append(stamp)
    return dates


def are_dates(columns: Mapping[str, Column]) -> np.ndarray:
    """For each row of the columns of year, month and day, whether there is such a day."""
    index, first = distinct_rows(column.index for column in columns.values())
    return np.array([_date_in(columns, row)[1] is not None for row in first], bool)[index]


def _date_in(columns: Mapping[str, Column], row: int) -> tuple[str, Stamp | None]:
    era = "民国" if "民国" in folded(columns["year"].header) else ""
    cells = [columns[role].cell(row) if role in columns else "1" for role in ("year", "month", "day")]
    text = "-".join(re.sub(r"\.0$|[年月日]", "", cell) for cell in cells)
    stamp = parse_stamp(era + text)
    return text, stamp if stamp and stamp.day else None

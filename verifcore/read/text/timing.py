"""The period of each row of a table, in UTC."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property

import numpy as np

from verifcore.errors import InputError
from verifcore.fields.period import format_time, to_utc
from verifcore.i18n import Caution, Message
from verifcore.limits import check_records
from verifcore.read.text.column import Column, Reading, distinct_rows, to_float
from verifcore.read.text.headers import folded
from verifcore.read.text.records import Span
from verifcore.read.text.roles import Series
from verifcore.read.text.stamps import Stamp, not_a_time, parse_stamp, parse_zone, stamps, zone_in

TIME_ROLES = (
    "time",
    "date",
    "year",
    "month",
    "day",
    "hour",
    "minute",
    "start",
    "run",
    "lead",
    "hours",
    "zone",
)
_DAY = timedelta(days=1)
_MOST_HOURS = 24 * 400


@dataclass(frozen=True)
class _RowTime:
    valid: Stamp
    start: Stamp | None
    run: Stamp | None
    lead: float | None
    hours: float | None


class Timing:
    """`index` numbers the rows by their time cells; `spans` gives the period of each number."""

    def __init__(self, columns: Mapping[str, Column], rows: int, titles: str, reading: Reading) -> None:
        self._reading, self._titles = reading, titles
        self._columns = _settled({role: columns[role] for role in TIME_ROLES if role in columns})
        self.index, first = distinct_rows([np.zeros(rows, int), *(c.index for c in self._columns.values())])
        check_records(first.size, reading.name)
        self._first_rows = first
        self._times = self._read_times()
        self._assumed: dict[str, Message] = {}

    def spans(self, series: list[Series]) -> list[list[Span | None]]:
        """For each column of rain, the span of each distinct time."""
        check_records(len(series) * len(self._times), self._reading.name)
        valid = [[self._valid(time, one) for time in self._times] for one in series]
        every = [stamp for stamps_ in valid for stamp in stamps_ if stamp and stamp.day]
        clocks = {stamp.clock for stamp in every}
        self._whole_days = clocks == {None} and not self._columns.keys() & {"run", "start"}
        # CWA's archive writes the last hour of a day as 23:59.
        self._late = {c for c in clocks if c and c >= _DAY - timedelta(minutes=1)}
        if any(clock.seconds % 600 for clock in clocks - self._late if clock):
            self._late = set()
        local = sorted({stamp.day + (stamp.clock or timedelta()) for stamp in every if stamp.day})
        self._spacing = min((b - a for a, b in zip(local, local[1:], strict=False)), default=None)
        spans = [
            [stamp and self._span(stamp, time, one) for stamp, time in zip(stamps_, self._times, strict=True)]
            for one, stamps_ in zip(series, valid, strict=True)
        ]
        self._reading.notes.extend(self._assumed.values())
        return spans

    def _read_times(self) -> list[_RowTime]:
        valid = [Stamp()] * self._first_rows.size
        for part in (self._calendar(), *map(self._stamps, ("time", "date", "hour"))):
            valid = [
                new.completed_by(old) if new and new.day else old.completed_by(new or old)
                for old, new in zip(valid, part, strict=True)
            ]
        for i, (minutes, zone) in enumerate(zip(self._numbers("minute"), self._cells("zone"), strict=True)):
            if minutes and "hour" in self._columns and (clock := valid[i].clock) is not None:
                valid[i] = replace(
                    valid[i], clock=timedelta(hours=clock // timedelta(hours=1), minutes=minutes)
                )
            if zone:
                valid[i] = valid[i].completed_by(Stamp(zone=parse_zone(zone)))
        parts = (self._stamps("start"), self._stamps("run"), self._numbers("lead"), self._numbers("hours"))
        return [_RowTime(*row) for row in zip(valid, *parts, strict=True)]

    def _cells(self, role: str) -> list[str | None]:
        column = self._columns.get(role)
        return [column and column.cell(row) for row in self._first_rows]

    def _stamps(self, role: str) -> list[Stamp | None]:
        if (column := self._columns.get(role)) is None:
            return [None] * self._first_rows.size
        parsed = stamps(column, self._reading.name)
        return [parsed[i] for i in column.index[self._first_rows]]

    def _numbers(self, role: str) -> list[float | None]:
        numbers: list[float | None] = []
        for text in self._cells(role):
            number = (
                None
                if text is None
                else to_float(re.sub(r"^f| ?(h|hr|小时)$", "", folded(text)).replace(",", "."))
            )
            if number is not None and not (0 <= number <= _MOST_HOURS and (number or role != "hours")):
                raise not_a_time(self._columns[role], text or "", self._reading.name)
            in_minutes = (
                role != "minute" and number and re.search("min|分", folded(self._columns[role].header))
            )
            numbers.append(number / 60 if number and in_minutes else number)
        return numbers

    def _calendar(self) -> list[Stamp | None]:
        """Dates from separate columns of year, month and day."""
        if "year" not in self._columns:
            return [None] * self._first_rows.size
        dates = []
        for year, month, day in zip(*map(self._cells, ("year", "month", "day")), strict=True):
            era = "民国" if "民国" in folded(self._columns["year"].header) else ""
            text = "-".join(
                re.sub(r"\.0$|[年月日]", "", part)
                for part in (year or "", month or "", "1" if day is None else day)
            )
            if not (stamp := parse_stamp(era + text)) or not stamp.day:
                raise InputError(
                    "{name}: “{value}” is not a date. Check the columns of year, month and day.",
                    name=self._reading.name,
                    value=text[:60],
                )
            dates.append(stamp)
        return list(dates)

    def _valid(self, time: _RowTime, series: Series) -> Stamp | None:
        stamp = time.valid
        if series.stamp:
            stamp = series.stamp.completed_by(stamp) if series.stamp.day else stamp.completed_by(series.stamp)
        if series.day_of_month is not None and stamp.day:
            day = stamp.day + (series.day_of_month - 1) * _DAY
            return replace(stamp, day=day) if day.month == stamp.day.month else None
        if stamp.day is None and (stamp.clock is not None or series.day_of_month):
            dates = set(re.findall(r"\d{3,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?", self._titles))
            if len(dates) != 1 or not (title := parse_stamp(dates.pop())) or series.day_of_month:
                raise self._no_date()
            self._assumed["date"] = Message(
                "{name}: the date was taken from the title.", name=self._reading.name
            )
            return stamp.completed_by(title)
        return stamp

    def _no_date(self) -> InputError:
        return InputError(
            "{name} gives hours or days without a full date. Add a column of dates, or state which column has them.",
            name=self._reading.name,
            setting="columns",
        )

    def _span(self, stamp: Stamp, time: _RowTime, series: Series) -> Span:
        spec = self._reading.spec
        run, start = (
            part and self._utc(part.completed_by(Stamp(stamp.day))) for part in (time.run, time.start)
        )
        hours = time.hours or series.hours
        length = timedelta(hours=hours) if hours else None
        lead = series.lead if time.lead is None else time.lead
        if stamp.day is None:
            if run and lead is not None:
                moment = run + timedelta(hours=lead)
            elif start:
                is_day = time.start and time.start.clock is None and not length
                return Span(start, start + (_DAY if is_day else self._length(length)), run)
            else:
                return Span(run=run)
        elif self._whole_days:
            return self._day(stamp, length)
        else:
            moment = self._utc(replace(stamp, clock=_DAY) if stamp.clock in self._late else stamp)
            if lead is not None and run is None:
                run = moment - timedelta(hours=lead)
                self._assumed["lead"] = Caution(
                    "{name} has lead times but no initial time, so its times were taken as valid times. "
                    "If they are initial times, state that column as “run”.",
                    name=self._reading.name,
                )
        if start:
            if start >= moment:
                raise InputError(
                    "{name} has a period that ends at {end} UTC, no later than it starts. Check the time columns.",
                    name=self._reading.name,
                    end=format_time(moment),
                    setting="columns",
                )
            return Span(start, moment, run)
        if spec.time_marks == "start":
            return Span(moment, moment + self._length(length), run)
        return Span(moment - length if length else None, moment, run)

    def _length(self, stated: timedelta | None) -> timedelta:
        return length_from_start(stated or self._spacing or self._start_spacing(), self._reading)

    def _start_spacing(self) -> timedelta | None:
        starts = np.unique([self._utc(time.start) for time in self._times if time.start])
        self._spacing = np.diff(starts).min() if starts.size > 1 else None
        return self._spacing

    def _day(self, stamp: Stamp, length: timedelta | None) -> Span:
        """A date alone is the calendar day, unless the user says that times mark the end of a period."""
        end = self._utc(replace(stamp, clock=None if self._reading.spec.time_marks == "end" else _DAY))
        start = end - (length or _DAY)
        if "day" not in self._assumed:
            self._assumed["day"] = Caution(
                "{name} gives dates without hours: {date} was taken as {start} to {end} UTC. "
                "If the day runs otherwise, such as 08:00 to 08:00, write the time at which it ends.",
                name=self._reading.name,
                date=f"{stamp.day:%Y-%m-%d}",
                start=format_time(start),
                end=format_time(end),
            )
        return Span(start, end)

    def _utc(self, stamp: Stamp) -> datetime:
        if stamp.day is None:
            raise self._no_date()
        local = stamp.day + (stamp.clock or timedelta())
        return to_utc(local.replace(tzinfo=stamp.zone or self._default_zone))

    @cached_property
    def _default_zone(self) -> tzinfo:
        name = self._reading.name
        if self._reading.spec.time_zone:
            return parse_zone(self._reading.spec.time_zone)
        if zone := zone_in(self._titles):
            self._assumed["zone"] = Message(
                "{name}: the title gives the time zone, {zone}.", name=name, zone=str(zone)
            )
            return zone
        said = " ".join(f"{column.header} {column.texts[0]}" for column in self._columns.values())
        if re.search(r"(?<![a-z])(?:lst|cst|local)(?![a-z])|[当當本]地", folded(f"{said} {self._titles}")):
            raise InputError(
                "{name} is in local time. State its time zone, such as +08:00.",
                name=name,
                setting="time_zone",
            )
        self._assumed["zone"] = Caution(
            "{name} states no time zone, so its times were taken as UTC. "
            "If they are local, state the time zone, such as +08:00 for Taiwan or China.",
            name=name,
        )
        return UTC


def length_from_start(known: timedelta | None, reading: Reading) -> timedelta:
    """The length of a period whose time marks its start: without one it has no end to be named by."""
    hours = reading.spec.record_hours
    if length := (timedelta(hours=hours) if hours and 0 < hours <= _MOST_HOURS else known):
        return length
    raise InputError(
        "{name} gives the start of each period but not its length. State the hours that each record covers.",
        name=reading.name,
        setting="record_hours",
    )


def _settled(columns: dict[str, Column]) -> dict[str, Column]:
    """Roles that a header alone leaves open."""
    if "day" in columns and "month" not in columns and not columns.keys() & {"date", "time"}:
        columns["date"] = columns.pop("day")
    if not {"year", "month"} <= columns.keys():
        columns.pop("year", None)
    if "run" in columns and not columns.keys() & {"time", "date", "year", "lead"}:
        for role in ("hour", "hours"):
            if role in columns:
                return {"lead" if key == role else key: column for key, column in columns.items()}
    return columns

"""The period of each row of a table, in UTC."""

import re
from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from functools import cached_property
from itertools import pairwise

from verifcore.base.limits import check_records
from verifcore.base.period import format_time, to_utc
from verifcore.base.spelling import folded
from verifcore.base.written_times import BEIJING, Stamp, parse_stamp, parse_zone, zone_in
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.read.text.column import Column, Reading, unless
from verifcore.read.text.headers import TIME_ROLES
from verifcore.read.text.one_station import date_in_name
from verifcore.read.text.publishers import Publisher
from verifcore.read.text.records import Span
from verifcore.read.text.roles import Series
from verifcore.read.text.row_times import MOST_HOURS, RowTime, row_times

_DAY = timedelta(days=1)


class Timing:
    """`index` numbers the rows by their time cells; `spans` gives the period of each number."""

    def __init__(
        self,
        columns: Mapping[str, Column],
        rows: int,
        titles: str,
        reading: Reading,
        publisher: Publisher | None,
    ) -> None:
        self._publisher = publisher
        self._reading, self._titles = reading, titles
        self._columns = {role: column for role, column in columns.items() if role in TIME_ROLES}
        self._times, self.index = row_times(columns, rows, reading.name)
        self._assumed: dict[str, Message] = {}

    def spans(self, series: list[Series]) -> list[list[Span | None]]:
        """For each column of rain, the span of each distinct time."""
        check_records(len(series) * len(self._times), self._reading.name)
        valid = [[self._valid(time, one) for time in self._times] for one in series]
        self._dated = [stamp for column in valid for stamp in column if stamp and stamp.day]
        clocks = {stamp.clock for stamp in self._dated}
        self._whole_days = clocks == {None} and not self._columns.keys() & {"run", "start", "lead"}
        # Some archives write the last hour of a day as 23:59.
        self._late = {clock for clock in clocks if clock and clock >= _DAY - timedelta(minutes=1)}
        if any(clock.seconds % 600 for clock in clocks - self._late if clock):
            self._late = set()
        spans = [
            [
                self._span(stamp, time, one) if stamp else None
                for stamp, time in zip(column, self._times, strict=True)
            ]
            for one, column in zip(series, valid, strict=True)
        ]
        self._reading.notes.extend(self._assumed.values())
        return spans

    def _valid(self, time: RowTime, series: Series) -> Stamp | None:
        stamp = time.valid
        if series.stamp:
            stamp = series.stamp.completed_by(stamp) if series.stamp.day else stamp.completed_by(series.stamp)
        if series.day_of_month is not None and stamp.day:
            day = stamp.day + (series.day_of_month - 1) * _DAY
            return replace(stamp, day=day) if day.month == stamp.day.month else None
        if stamp.day is None and (stamp.clock is not None or series.day_of_month):
            if series.day_of_month:
                raise self._no_date()
            return stamp.completed_by(self._date_apart)
        return stamp

    @cached_property
    def _date_apart(self) -> Stamp:
        """The one date in the title, else in the file's name."""
        dates = set(re.findall(r"\d{3,4} ?[-/.年] ?\d\d? ?[-/.月] ?\d\d?", self._titles))
        title, day = parse_stamp(dates.pop()) if len(dates) == 1 else None, date_in_name(self._reading)
        if title and title.day and not (day and self._publisher):
            if day in (None, title.day):
                note = Message("{name}: the date was taken from the title.", name=self._reading.name)
            else:
                note = Caution(
                    "{name}: the date was taken from the title, {date}, although the file's name has another. "
                    "If that is wrong, correct the title.",
                    name=self._reading.name,
                    date=f"{title.day:%Y-%m-%d}",
                )
            self._assumed["date"] = note
            return title
        if day:
            self._assumed["date"] = Message("Each file's date was taken from its name.")
            return Stamp(day)
        raise self._no_date()

    def _no_date(self) -> InputError:
        return InputError(
            "{name} gives hours or days without a full date. "
            "Add a column of dates, state which column has them, or put the date in the file's name.",
            name=self._reading.name,
            setting="columns",
        )

    def _span(self, stamp: Stamp, time: RowTime, series: Series) -> Span:
        spec = self._reading.spec
        run, start = (
            None if part == Stamp() else self._utc(part.completed_by(Stamp(stamp.day, zone=stamp.zone)))
            for part in (time.run, time.start)
        )
        hours = time.hours or series.hours or (self._publisher and self._publisher.hours)
        length = timedelta(hours=hours) if hours else None
        lead = series.lead if time.lead is None else time.lead
        if stamp.day is None:
            if run and lead is not None:
                moment = run + timedelta(hours=lead)
            elif start:
                is_day = time.start.clock is None and not (length or spec.record_hours)
                if is_day:
                    self._note_day(time.start, start, start + _DAY, is_start=True)
                return Span(start, start + (_DAY if is_day else self._length(length)), run)
            else:
                return Span(run=run)
        elif self._whole_days:
            return self._day(stamp, length)
        else:
            moment = self._utc(replace(stamp, clock=_DAY) if stamp.clock in self._late else stamp)
            if lead is not None and run is None:
                run = moment - timedelta(hours=lead)
        if start:
            if start >= moment:
                raise InputError(
                    "{name} has a period that ends at {end} UTC, no later than it starts. "
                    "Check the time columns.",
                    name=self._reading.name,
                    end=format_time(moment),
                    setting="columns",
                )
            return Span(start, moment, run)
        if spec.time_marks == "start":
            return Span(moment, moment + self._length(length), run)
        return Span(moment - length if length else None, moment, run)

    def _length(self, stated: timedelta | None) -> timedelta:
        length = length_from_start(stated or self._spacing, self._reading)
        if not (stated or self._reading.spec.record_hours):
            self._assumed["length"] = Message(
                "No length is stated, so each record was taken as the {hours:.4g} h from its time on.",
                hours=length.total_seconds() / 3600,
            )
        return length

    @cached_property
    def _spacing(self) -> timedelta | None:
        marks = self._dated or [time.start for time in self._times]
        times = sorted({self._utc(stamp) for stamp in marks if stamp.day})
        return min((later - earlier for earlier, later in pairwise(times)), default=None)

    def _day(self, stamp: Stamp, length: timedelta | None) -> Span:
        """A date alone is the calendar day, unless the user says that times mark the end of a period."""
        end = self._utc(replace(stamp, clock=None if self._reading.spec.time_marks == "end" else _DAY))
        start = end - (length or _DAY)
        self._note_day(stamp, start, end)
        return Span(start, end)

    def _note_day(self, stamp: Stamp, start: datetime, end: datetime, *, is_start: bool = False) -> None:
        """`is_start` if the date's column is headed as the start, which `time_marks` does not overrule."""
        stated = bool(self._reading.spec.time_marks)
        if "day" in self._assumed or (self._publisher and not stated):
            return
        taken = Caution(
            "{name} gives dates without hours: {date} was taken as {start} to {end} UTC. "
            "If the day runs otherwise, such as 08:00 to 08:00, add the hour to each date in the file.",
            name=self._reading.name,
            date=f"{stamp.day or start:%Y-%m-%d}",
            start=format_time(start),
            end=format_time(end),
        )
        if stated or is_start:
            self._assumed["day"] = unless(stated, taken)
        else:
            self._assumed["day"] = Caution(
                "{name} gives dates without hours: {date} was taken as {start} to {end} UTC. "
                "State whether a date marks the start of its 24 hours, as assumed, or their end. "
                "For a day such as 08:00 to 08:00, add the hour at which it ends to each date in the file.",
                setting="time_marks",
                **taken.values,
            )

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
        if self._publisher:
            self._assumed["zone"] = Message(
                "The layout is that of {publisher}, so times were taken as +08:00, with days from midnight to midnight.",
                publisher=self._publisher.name,
            )
            return BEIJING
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
            setting="time_zone",
        )
        return UTC


def length_from_start(known: timedelta | None, reading: Reading) -> timedelta:
    """The length of a period whose time marks its start: without one it has no end to be named by."""
    hours = reading.spec.record_hours
    if length := (timedelta(hours=hours) if hours and 0 < hours <= MOST_HOURS else known):
        return length
    raise InputError(
        "{name} gives the start of each period but not its length. State the hours that each record covers.",
        name=reading.name,
        setting="record_hours",
    )

"""Periods and times. Inside verifcore every datetime is UTC, without a zone attached."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from verifcore.i18n import Message

MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")


@dataclass(frozen=True)
class Period:
    """Named by its end and its length. Either is None where no file and no user has stated it."""

    end: datetime | None = None
    hours: float | None = None

    @property
    def start(self) -> datetime | None:
        if self.end is None or self.hours is None:
            return None
        return self.end - timedelta(seconds=round(self.hours * 3600))

    def describe(self) -> Message:
        if self.end is None:
            if self.hours is None:
                return Message("period not stated")
            return Message("{hours:.4g} h, time not stated", hours=self.hours)
        if self.hours is None:
            return Message("ending {end} UTC, length not stated", end=format_time(self.end))
        return Message("{hours:.4g} h to {end} UTC", hours=self.hours, end=format_time(self.end))


def without_overlap(ends: Iterable[datetime], hours: float) -> list[datetime]:
    """From the first on, as many of the periods with these ends as share no time."""
    kept: list[datetime] = []
    for end in sorted(ends):
        if not kept or end - kept[-1] >= timedelta(seconds=round(hours * 3600)):
            kept.append(end)
    return kept


def overlap(ends: Collection[datetime], hours: float) -> bool:
    return len(without_overlap(ends, hours)) < len(ends)


def format_time(time: datetime) -> str:
    return time.isoformat(" ", "seconds" if time.second else "minutes")


def to_utc(time: datetime) -> datetime:
    """A plain datetime, also from a pandas Timestamp, whose range of years may be short."""
    utc = time.astimezone(UTC) if time.tzinfo else time
    return datetime.combine(utc.date(), utc.time())

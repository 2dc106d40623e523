"""Dates, clock times and zones as people and spreadsheets write them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo

from verifcore.base.period import MONTHS
from verifcore.base.quantities import plain
from verifcore.base.spelling import folded
from verifcore.errors import InputError

BEIJING = timezone(timedelta(hours=8))
_NAMED = f"({'|'.join(MONTHS)})[a-z]*\\.?"
_YEAR_FIRST = re.compile(r"(民国 ?\d\d|\d{3,4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)(?!\d) ?[日号]?(.*)")
YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?!\d)(.*)")
_COMPACT = re.compile(r"((?:18|19|20|21)\d\d|[01]\d\d)(\d\d)(\d\d)((?:\d\d)*(?!\d).*)")
_CLOCK = re.compile(
    r"(上午|下午)? ?h?(\d\d?)(?:\.0+|(?: ?[:时点h] ?(\d\d?)|(\d\d))(?:[:分]?(\d\d)(?:[.,]\d+)?秒?)?)?"
    r" ?(?:hrs?|[时点分]|h(?!kt))? ?([ap]\.?m\.?)? ?(.*)"
)
_OFFSET = r"([-+])(\d\d?)(?::?(\d\d)(?::00)?)?"
_ZONE_NAMES = {
    r"(?<![a-z])(?:bjt|hkt)(?![a-z])|(?:北京|台湾|台北|香港)(?:标准)?时": BEIJING,
    r"(?<![a-z])(?:jst|kst)(?![a-z])": timezone(timedelta(hours=9)),
    r"(?<![a-z])(?:utc|gmt)(?![a-z])|世界时|^z$|\(z\)": UTC,
}
ZONE_WORD = r"(?:utc|gmt|z|bjt|hkt|jst|kst|(?:北京|台湾|台北|香港|世界)(?:标准)?时间?)"
ZONE_ALONE = re.compile(rf"\(?{ZONE_WORD}? ?(?:{_OFFSET})?\)?")
ZONE_OF_PLACE = r"[A-Za-z]{2,}(?:/[A-Za-z][\w+-]*){1,2}"
LOCAL_TIME = ("lst", "cst", "lt")
YEARS = range(1800, 2200)
"""Those that a table may hold: one whole cycle of leap years."""


@dataclass(frozen=True)
class Stamp:
    """As much of a time as one cell gives."""

    day: datetime | None = None
    clock: timedelta | None = None
    zone: tzinfo | None = None

    def completed_by(self, other: "Stamp") -> "Stamp":
        # Spreadsheets add 00:00 to plain dates, so midnight yields to a separate hour.
        clock = self.clock if self.clock or other.clock is None else other.clock
        return Stamp(self.day or other.day, clock, self.zone or other.zone)


def zone_in(text: str) -> tzinfo | None:
    """The zone that a header, a title or the tail of a time states."""
    text = folded(text)
    if match := re.search(rf"(?:^|\((?=\+|-\d\d:)|utc ?|gmt ?){_OFFSET}(?![\dh]|[.:]\d)", text):
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(offset if match[1] == "+" else -offset) if offset <= timedelta(hours=14) else None
    if re.search(r"(utc|gmt) ?[-+]", text):
        return None
    return next((zone for pattern, zone in _ZONE_NAMES.items() if re.search(pattern, text)), None)


def parse_zone(text: str) -> tzinfo:
    """A zone as a user gives it: UTC, +08:00, UTC+8, 8 or Asia/Taipei."""
    typed = re.sub(r"^(?=\d)", "+", plain(text))
    if re.fullmatch(ZONE_OF_PLACE, typed):
        with suppress(KeyError, ValueError, OSError):
            return ZoneInfo(typed)
    elif re.fullmatch(rf"[^\d+-]*({_OFFSET})?", typed) and (zone := zone_in(typed)):
        return zone
    raise InputError(
        "“{text}” is not a time zone. Write it as UTC, +08:00 or Asia/Taipei.",
        text=text[:60],
        setting="time_zone",
    )


def parse_stamp(text: str, day_first: bool | None = None) -> Stamp | None:
    """A date, a clock time or both; None for anything else."""
    if not (found := leading_stamp(text, day_first)):
        return None
    stamp, tail = found
    zone = zone_in(tail)
    is_range = stamp.day is None and tail.startswith("-")
    if is_range or (tail and zone is None and tail not in LOCAL_TIME):
        return None
    return Stamp(stamp.day, stamp.clock, zone)


def leading_stamp(text: str, day_first: bool | None) -> tuple[Stamp, str] | None:
    """The date and the clock time that the text begins with, and what follows them."""
    text = re.sub(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", "", folded(text))
    # Weather charts and GrADS put the hour first, as in 00Z 9 Aug 2009.
    text = re.sub(r"^(\d\d(?::?\d\d)?) ?(?:z|utc),? ?(\w.*\d)$", r"\2 \1z", text)
    day = None
    if parts := _date_parts(text, day_first):
        year, month, day_of_month, text = parts
        if 0 < year < 200:  # Taiwan counts years from the founding of the Republic.
            year += 1911
        try:
            day = datetime(year, month, day_of_month)
        except ValueError:
            return None
        if year not in YEARS:
            return None
        text = re.sub(r"^\.0$|^[ ,_t]+|^[-:](?=\d\d(?!:))", "", text)
        # After a date alone, +08:00 could be a zone or the time of day.
        if not text or (ZONE_ALONE.fullmatch(text) and not text.startswith(("+", "-"))):
            return Stamp(day), text
    if not (match := _CLOCK.fullmatch(text)):
        return None
    before, hour, minute, compact_minute, second, after, tail = match.groups()
    hours, minutes, seconds = int(hour), int(minute or compact_minute or 0), int(second or 0)
    if (half := before or after) and hours <= 12:
        hours = hours % 12 + (12 if half[0] in "p下" else 0)
    clock = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if clock > timedelta(days=1) or max(minutes, seconds) > 59:
        return None
    return Stamp(day, clock), tail


def _date_parts(text: str, day_first: bool | None) -> tuple[int, int, int, str] | None:
    if match := _YEAR_FIRST.fullmatch(re.sub(r"^民国 ?(?=\d{3})", "", text)) or _COMPACT.fullmatch(text):
        return int(match[1].removeprefix("民国")), int(match[2]), int(match[3]), match[4]
    if (match := YEAR_LAST.fullmatch(text)) and day_first is not None:
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        return int(match[4]), int(month), int(day), match[5]
    if match := re.fullmatch(rf"(\d\d?)[- ]?{_NAMED}[-, ]*(\d{{4}})(.*)", text):
        return int(match[3]), MONTHS.index(match[2]) + 1, int(match[1]), match[4]
    if match := re.fullmatch(rf"{_NAMED} (\d\d?),? (\d{{4}})(.*)", text):
        return int(match[3]), MONTHS.index(match[1]) + 1, int(match[2]), match[4]
    return None

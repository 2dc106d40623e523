"""Units of time such as "hours since 2009-08-08 08:00 +8". Text is understood whole, or raises ValueError."""

import re
from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Any

from verifcore.base.spelling import normalised

_SECONDS = {
    "weeks?": 604800,
    "d|days?": 86400,
    "h|hrs?|hours?": 3600,
    "mins?|minutes?": 60,
    "s|secs?|seconds?": 1,
    "(m|milli)(s|secs?|seconds?)": 1e-3,
    "(u|μ|micro)(s|secs?|seconds?)": 1e-6,
    "(n|nano)(s|secs?|seconds?)": 1e-9,
}
_SINCE = re.compile(r"(?<![a-z])since|(?:(?<![a-z])(?:after|from|ref)|@)(?= ?\d)")
_DATE = r"(\d{1,4})[-/](\d\d?)(?:[-/](\d\d?))?(?!\d)|(\d{4})(?:(\d\d)(\d\d)?)?"
_CLOCK = r"(\d\d?):(\d\d?)(?::(\d\d?(?:\.\d*)?))?|(\d\d)(\d\d)(\d\d(?:\.\d*)?)?|(\d\d?)"
_UTC = r"(?:z|utc?|gmt)"
_OFFSET = r"([-+]?) ?(\d\d?)(?::(\d\d?)|(\d\d))?"
_STAMP = re.compile(rf"(?:{_DATE})(?:(?: ?t ?| |(?<=\d{{8}}))(?P<clock>{_CLOCK})(?![\d:.]))?(?P<zone>.*)")


@dataclass(frozen=True)
class CfDate:
    day: tuple[int, int, int]
    clock: timedelta | None
    offset: timedelta | None
    """How far its zone is ahead of UTC, if it names one."""

    def in_calendar(self, calendar: str) -> Any:
        """A cftime date, in UTC if the zone is known."""
        return _midnight(*self.day, calendar) + (self.clock or timedelta()) - (self.offset or timedelta())


@lru_cache(64)  # Every record of a file counts from the same day.
def _midnight(year: int, month: int, day: int, calendar: str) -> Any:
    import cftime

    return cftime.num2date(0, f"days since {year:04d}-{month:02d}-{day:02d}", calendar)


def counts_from_a_date(units: str) -> bool:
    return bool(_SINCE.search(_tidy(units)))


def unit_seconds(units: str) -> float | None:
    """The length of the unit with which the text begins."""
    match = re.match(r"(\d+(?:\.\d*)?)? ?([^\W\d]+)", _tidy(units))
    sizes = (size for names, size in _SECONDS.items() if match and re.fullmatch(names, match[2]))
    return next((size * float(match[1] or 1) for size in sizes if match), None)


def epoch_of(units: str) -> CfDate:
    _, epoch = _SINCE.split(_tidy(units))
    return parse_cf_date(epoch)


def parse_cf_date(text: str) -> CfDate:
    match = _STAMP.fullmatch(_tidy(text))
    if not match:
        raise ValueError(text)
    year, month, day = [*(int(part) for part in match.groups()[:6] if part), 1, 1][:3]
    clock = None
    if match["clock"]:
        hour, minute, second = [*(float(part) for part in match.groups()[7:-1] if part), 0, 0][:3]
        clock = timedelta(hours=hour, minutes=minute, seconds=second)
        if minute >= 60 or second >= 61 or clock > timedelta(days=1):
            raise ValueError(text)
    return CfDate((year, month, day), clock, _offset(match["zone"], clock is not None))


def _offset(zone: str, after_clock: bool) -> timedelta | None:
    if not zone:
        return None
    if re.fullmatch(rf" ?{_UTC}( {_UTC})?| ?\({_UTC}\)", zone):
        return timedelta()
    match = re.fullmatch(rf"(?: ?{_UTC} ?(?=[-+])| |(?=[-+])){_OFFSET}(?: ?{_UTC})?", zone)
    if not match:
        raise ValueError(zone)
    sign, hours, minutes = match[1], int(match[2]), int(match[3] or match[4] or 0)
    offset = timedelta(hours=hours, minutes=minutes)
    # Straight after a date, UDUNITS takes a signed number for the clock, and cftime for the zone.
    if hours > 14 or minutes > 59 or (offset and not after_clock and not re.match(rf" ?{_UTC}", zone)):
        raise ValueError(zone)
    return -offset if sign == "-" else offset


def _tidy(text: str) -> str:
    return re.sub(r"[\s_\0]+", " ", normalised(text).lower()).strip()

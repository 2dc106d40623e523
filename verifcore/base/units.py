"""The many spellings of a depth of water, or of a depth per time, and the lengths of time in names."""

import re
from dataclasses import dataclass

from verifcore.base.spelling import normalised

USUAL_UNITS = ("mm", "m", "inch", "mm/h", "mm/day", "kg m-2 s-1")

_DEPTHS = {
    "kg m-2": (1.0, r"(?:kg[ _/]?|l[ /]?)m(?:\^|\*\*)?-?2"),
    "mm": (1.0, r"mm|millimet(?:er|re)s?|毫米|公釐|公厘"),
    "cm": (10.0, r"cm|centimet(?:er|re)s?|厘米|公分"),
    "inch": (25.4, r"inch(?:es)?|in|英寸|英?吋"),
    "m": (1000.0, r"met(?:er|re)s?|m|米|公尺"),
}
"""By plain spelling: the depth in mm, and the pattern of all its spellings."""
_TIMES = {
    "s": (1 / 3600, r"seconds?|secs?|s|秒"),
    "min": (1 / 60, r"minutes?|mins?|分鐘|分钟"),
    "h": (1.0, r"hours?|hrs?|h|小?時|小?时"),
    "day": (24.0, r"days?|dy|d|日|天"),
}
_ALSO_WORDS = ("in", "m", "meter", "metre", "米")
"""In running text, these are units only at its end or before a rate's time."""
_PER = r"(?:(?: ?/ ?|[ _]per[ _]|[ _.](?=[a-z]+\^?-1)|_(?=h|d|s))({times})(?:\^?-1)?)?"
_LENGTH = re.compile(
    r"(?<![\d.])(?<!\d[-~])(\d{1,3})[-_ ]?(h|hrs?|hours?|hourly|小[時时]|mins?|minutes?|分[鐘钟]?|d|days?|天)(?!(?!mm)[a-z])"
)


@dataclass(frozen=True)
class Units:
    mm: float
    per_hours: float | None = None
    """For a rate, the time over which it gives that depth."""

    def factor(self, hours: float | None) -> float:
        """What turns a record of that length into mm."""
        return self.mm if self.per_hours is None or hours is None else self.mm * hours / self.per_hours


def parse_units(text: str | None) -> Units | None:
    """None unless the text is a depth, a mass per area or a rate of either, perhaps scaled (0.1 mm)."""
    plain = normalised(text or "")[:80].lower()
    plain = re.sub(r"\bper\b", "/", re.sub(r"of water( equivalent)?", "", plain))
    plain = re.sub(r"[\s*^·_(){}\[\]]|\.(?!\d)", "", plain).replace("kg/m2s", "kg/m2/s")
    for mm, depth in _DEPTHS.values():
        start = rf"(\d*\.?\d+(?:e-?\d)?)?(?:{depth})"
        if match := re.fullmatch(start, plain):
            return Units(mm * float(match[1] or 1)) if float(match[1] or 1) else None
        for hours, time in _TIMES.values():
            if match := re.fullmatch(rf"{start}(?:/([1-9]\d*)?(?:{time})|([1-9]\d*)?(?:{time})-1)", plain):
                return Units(mm * float(match[1] or 1), hours * int(match[2] or match[3] or 1))
    return None


def units_in(text: str) -> str | None:
    """Units named anywhere in a header or title, in a plain spelling; tenths of a millimetre are "0.1 mm"."""
    text = text.casefold()
    if re.search(r"0\.1 ?(mm|毫米)|1/10 ?mm|tenths?[ _]*(of)?[ _]*a?[ _]*mm|mm ?[/x*×] ?10\b", text):
        return "0.1 mm"
    if scaled := re.search(r"tenths?|hundredths?|0\.0*1 ?(in|cm|mm)\w*", text):
        return scaled[0]
    per = _PER.format(times="|".join(pattern for _, pattern in _TIMES.values()))
    for units, (_, depth) in _DEPTHS.items():
        for match in re.finditer(f"(?<![a-z])({depth}){per}(?![a-z])", text):
            after_number, at_end = (
                text[: match.start()][-1:].isdigit(),
                re.match(r"\W*$|/|[ _]per", text[match.end(1) :]),
            )
            if match[1] in _ALSO_WORDS and (not (at_end or match[2]) or (after_number and units == "m")):
                continue
            times = (name for name, (_, time) in _TIMES.items() if re.fullmatch(time, match[2] or ""))
            return "/".join([units, *times])
    return None


def lengths_in(text: str) -> list[float]:
    """The hours of each "24 h", "10min" or "3天" in lower-case text."""
    return [
        int(count) / 60 if unit[0] in "m分" else float(count) * (24 if unit[0] in "d天" else 1)
        for count, unit in _LENGTH.findall(text)
    ]


def suggested_hours(text: str) -> float | None:
    """The length in a variable's name, such as Total_precipitation_6_Hour_Accumulation, if there is just one."""
    text = re.sub(r"(mm|inch|in)\s*(/|per)\s*\w+", "", text.lower())
    if re.search(r"lead|forecast hour|\d[-_ ]?h\w* (forecast|fcst)", text):
        return None
    # 0-24h and 20200601-24h give a length, which 12-36h does not.
    text = re.sub(r"(?<![\d.])0+[-~]|\d{4}-", " ", text)
    # Here +6h and t12h are times in a run, 2d counts dimensions, and 30分 is part of a clock time.
    found = set(lengths_in(re.sub(r"[+t]\d+|\d+[-_ ]?[d天分]", "#", text))) - {0}
    return found.pop() if len(found) == 1 else None

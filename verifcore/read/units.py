"""The many spellings of a depth of water, or of a depth per time."""

import re
import unicodedata
from dataclasses import dataclass

USUAL_UNITS = ("mm", "m", "inch", "mm/h", "mm/day", "kg m-2 s-1")

_MM_PER = {
    r"mm|millimet(?:er|re)s?|毫米|公釐|公厘|(?:kg|l)(?:m-2|/m2)": 1.0,
    r"cm|centimet(?:er|re)s?|厘米|公分": 10.0,
    r"m|met(?:er|re)s?|米|公尺": 1000.0,
    r"in|inch(?:es)?|英寸|英吋": 25.4,
}
_HOURS_PER = {
    r"s|secs?|seconds?|秒": 1 / 3600,
    r"mins?|minutes?|分鐘|分钟": 1 / 60,
    r"h|hrs?|hours?|小時|小时|時|时": 1.0,
    r"d|dy|days?|日|天": 24.0,
}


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
    plain = unicodedata.normalize("NFKC", text or "")[:80].lower().replace("−", "-")
    plain = re.sub(r"\bper\b", "/", re.sub(r"of water( equivalent)?", "", plain))
    plain = re.sub(r"[\s*^·_(){}\[\]]|\.(?!\d)", "", plain).replace("kg/m2s", "kg/m2/s")
    for depth, mm in _MM_PER.items():
        start = rf"(\d*\.?\d+(?:e-?\d)?)?(?:{depth})"
        if match := re.fullmatch(start, plain):
            return Units(mm * float(match[1] or 1)) if float(match[1] or 1) else None
        for time, hours in _HOURS_PER.items():
            if match := re.fullmatch(rf"{start}(?:/([1-9]\d*)?(?:{time})|([1-9]\d*)?(?:{time})-1)", plain):
                return Units(mm * float(match[1] or 1), hours * int(match[2] or match[3] or 1))
    return None

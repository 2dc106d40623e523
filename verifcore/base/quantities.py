"""Numbers as people type them: with units, in full-width characters, and in lists."""

import math
import re
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

from verifcore.base.spelling import normalised

Units = Mapping[str, Fraction]
"""By spelling, in lower case: how many of the setting's own unit each is worth."""


def _units(worth: Mapping[str, Fraction | int]) -> Units:
    return {word: Fraction(size) for words, size in worth.items() for word in words.split()}


# A bare "m" is left out where it could be minutes or months, or a slip for mm.
HOURS = _units(
    {
        "h hr hrs hour hours 小時 小时 個小時 个小时 時 时": 1,
        "d day days 天 日": 24,
        "min mins minute minutes 分鐘 分钟 分": Fraction(1, 60),
        "s sec second seconds 秒": Fraction(1, 3600),
    }
)
MILLIMETRES = _units(
    {"mm 毫米 公釐 公厘": 1, "cm 厘米 釐米 公分": 10, "in inch inches 英寸 英吋 吋": Fraction(254, 10)}
)
KILOMETRES = _units({"km 公里 千米": 1, "m 公尺 米": Fraction(1, 1000)})
CELLS = _units({"cell cells 格 格點 格点": 1})
SHARES = _units({"%": Fraction(1, 100)})
NO_UNITS = _units({})

_UNSIGNED = r"(?:\d+(?:\.\d*)?|\.\d+)"
_QUANTITY = re.compile(rf"([-+]?{_UNSIGNED}(?:e[-+]?\d+)?) ?(\D.*)?")
_ANGLE = re.compile(
    rf"([nsew]?)([-+]?)({_UNSIGNED})"
    r"(?:(?:[°度]|deg)(?:([0-5]?\d(?:\.\d+)?)['′’分](?:([0-5]?\d(?:\.\d+)?)(?:[\"”秒]|''|′′))?)?)?([nsew]?)"
)
_HEMISPHERES = {"[東东][經经]": "e", "西[經经]": "w", "北[緯纬]": "n", "南[緯纬]": "s"}


class Angle(NamedTuple):
    degrees: float
    axis: str | None
    """Either lon or lat, if a hemisphere was named."""


def plain(text: str) -> str:
    """Without padding, invisible marks and full-width forms."""
    # The ordinal sign is often typed for the degree sign, and would become the letter o.
    return " ".join(normalised(text.replace("º", "°").replace("˚", "°")).split())


def split_list(text: str) -> list[str]:
    """Items parted by commas, semicolons or spaces, as typed on an English or a Chinese keyboard.

    A word that follows a number after a space is that number's unit, and stays with it.
    """
    joined = re.sub(r"(?<=[\d°度]) (?=[^\d\s,;、]+(?:[\s,;、]|$))", "", plain(text))
    return re.findall(r"[^\s,;、]+", joined)


def quantity(text: str, units: Units) -> float:
    """In the setting's own unit, which a bare number has. NaN for other text, and for any other unit."""
    match = _QUANTITY.fullmatch(plain(text).lower())
    if not match or (match[2] and match[2] not in units):
        return math.nan
    number = float(match[1])
    if not match[2] or abs(number) > 1e300:
        return number
    return float(Fraction(repr(number)) * units[match[2]])  # Exact, so that 3 in is 76.2 mm.


def split_angles(text: str) -> list[str]:
    """Like `split_list`. A range such as 120-122E gives its two ends."""
    text = plain(text).lower()
    for words, letter in _HEMISPHERES.items():
        text = re.sub(f"{words} ?", f" {letter}", text)
    angles = []
    for item in split_list(text.strip("()[]")):
        if ends := re.fullmatch(r"([\d.]+°?)([nsew]?)[-–~至]([\d.]+°?)([nsew])", item):
            angles += [ends[1] + (ends[2] or ends[4]), ends[3] + ends[4]]
        else:
            angles.append(item)
    return angles


def angle(text: str) -> Angle:
    """From 120, 120e, w70, 23.5°n or 23°30′n. Its degrees are NaN for other text."""
    if not (match := _ANGLE.fullmatch(text)):
        return Angle(quantity(text, NO_UNITS), None)
    before, sign, whole, minutes, seconds, after = match.groups()
    hemisphere = before + after
    if len(hemisphere) > 1 or (sign and hemisphere):
        return Angle(math.nan, None)
    size = float(whole) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
    axis = {"e": "lon", "w": "lon", "n": "lat", "s": "lat"}.get(hemisphere)
    return Angle(-size if sign == "-" or hemisphere in ("w", "s") else size, axis)

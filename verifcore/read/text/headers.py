"""What a header says, in English or Chinese: the column's role, its units and its period."""

import re
from functools import lru_cache

from verifcore.base.spelling import folded
from verifcore.base.units import lengths_in, units_in

TIME_ROLES = (
    *("time", "date", "year", "month", "day", "hour", "minute", "zone"),
    *("start", "start_hour", "run", "run_hour", "lead", "hours"),
)
ROLES = ("station", "name", "lon", "lat", "x", "y", *TIME_ROLES, "units", "element", "rain", "ignore")
_SITE = "(?:(?:rain)?(?:station|stn|sta|st|site|gauge|gage|wmo)|(?:观测|测|区|台|雨量|气象)?站点?)"
_WHEN = "(?:date|time|datetime|timestamp|日期|时间|时刻|时次|日期时间)"
_END = "(?:valid|end|ending|periodend|结束|截止|有效)"
_START = "(?:start|begin|periodstart|开始|起始)"
_RUN = "(?:init|initial|initiali[sz]ation|run|base|cycle|issue|(?:forecast)?reference|起报|初始)"
# Within a role, an earlier pattern is the surer sign.
_PATTERNS = (
    ("station", f"{_SITE}(?:id[cd]?|no|num|number|code|号|码|代码|代号|编号|编码)|sid"),
    ("station", "id|code|编号|代码|代号"),
    ("name", f"{_SITE}(?:name|名|名称)"),
    ("name", f"{_SITE}|name|名称"),
    ("name", "location(?:name)?|place|地点"),
    ("lon", f"{_SITE}?(?:x?lon|x?long|lng|longitude|经度|东经)e?"),
    ("lat", f"{_SITE}?(?:x?lat|latitude|纬度|北纬)n?"),
    ("x", "(?:tm2|utm|坐标)?x(?:coord|coordinate|坐标)?|easting|横坐标"),
    ("y", "(?:tm2|utm|坐标)?y(?:coord|coordinate|坐标)?|northing|纵坐标"),
    ("date", f"{_END}(?:date|日期)"),
    ("hour", f"{_END}(?:hour|hr)"),
    ("time", f"{_END}{_WHEN}?|to"),
    ("date", "(?:obs|observation|观测|资料)?(?:date|日期)|yyyymmdd|ymd|年月日"),
    ("time", f"(?:obs|observation|data|forecast|fcst|观测|资料|预报)?{_WHEN}|年月日时"),
    ("time", "yyyymmddhh(?:mm|nn)?(?:ss)?|ymdh"),
    ("year", "year|yr|yyyy|年份?|西元年|民国年"),
    ("month", "month|mon|mo|月份?"),
    ("day", "day|dd|dy|日"),
    ("hour", "hour|hr|hh|hhmm|hourending|时|小时"),
    ("minute", "minute|min|mi|分钟?"),
    ("start", f"{_START}{_WHEN}?|from"),
    ("start_hour", f"{_START}(?:hour|hr)"),
    ("run", f"{_RUN}{_WHEN}?"),
    ("run_hour", f"{_RUN}(?:hour|hr)"),
    ("lead", "lead(?:time)?(?:h|hours?)?|(?:f|fcst|forecast)(?:h|hr|hours?|period)"),
    ("lead", "tau|step|dtime|(?:预报)?时效"),
    ("hours", "(?:accum|accumulation|period|duration)(?:h|hours)|hours|duration|时长|累积时数|延时"),
    ("zone", "timezone|tz|utcoffset|时区"),
    ("units", "units?|单位"),
    ("element", "element|datatype"),
    ("rain", r".*(?:(?<!ter)(?<![dgt])rain|precip|pre?cp|apcp|qp[ef]|雨量|降水|降雨).*"),
    ("rain", r"(?:tp|pr|pre|prec|pcp|pcpn|ppt|pp|rr)(?:\d+(?:h|hr)?)?|(?:r|p|past)\d+(?:h|hr|min)|r24"),
    ("rain", "(?:data)?value|data0|amount|obs|observed|observation|forecast|fcst|数值|观测值?|预报值?|实况"),
)
BY_UNITS_ALONE = ("rain", 2 * len(_PATTERNS))
_NOT_AN_AMOUNT = re.compile(
    "flag|attributes|qc|quality|type|prob|duration|days$|precp(hour|max)|(?<![a-z])max|evap"
    "|时数|日数|机率|概率|质控|品管|标记|最大|蒸[發发]"
)
_REMARKS = re.compile("total|sum|acc|gauge|model|lst|cst|bjt|local")
_BRACKETS = re.compile(r"[(\[【{]([^)\]】}]*)[)\]】}]")
_QUALIFIERS = re.compile(
    r"(?<![a-z])(?:(?:utc|gmt)(?: ?[-+][\d:]+)?|lst|cst|bjt|jst|hkt|local"
    r"|deg|degrees?|north|east|km)(?![a-z])"
    r"|wgs ?_?84|twd ?_?[69]7|(?:北京|台湾|台北|世界|当地|當地|本地)时间?(?=.)|(?<=[xy][ _])m$"
)


@lru_cache(4096)
def role_of(header: str) -> tuple[str, int] | None:
    """The role, and a rank that is lower for surer signs. A header may give its name in two languages."""
    text = folded(header[:200])
    outside = _BRACKETS.sub(" ", text)
    key = re.sub(r"[\W_]", "", _QUALIFIERS.sub("", outside))
    if re.fullmatch(r"\d+时", key):  # One hour's rain in a wide table, not the column of hours.
        return None
    if re.match(r"观测时间 ?\(day\)|日/时$", text):
        return "day", 0
    spellings = [key, re.sub("[ -~]", "", key), re.sub("mm$", "", key)]
    for spelling in spellings:
        for rank, (role, pattern) in enumerate(_PATTERNS):
            if re.fullmatch(pattern, spelling) and not (role == "rain" and _NOT_AN_AMOUNT.search(text)):
                return role, 2 * rank - ("84" in text and role in ("lon", "lat"))
    if not key and re.search("utc|gmt", outside):
        return "time", 2 * len(_PATTERNS)
    return BY_UNITS_ALONE if units_in(header) in ("mm", "inch") and not _NOT_AN_AMOUNT.search(text) else None


def role_named(header: str) -> str | None:
    """The role alone."""
    return found[0] if (found := role_of(header)) else None


def header_units(header: str) -> str | None:
    """Like `units_in`, but an unknown word in brackets is passed on, so that it is never taken for mm."""
    words = [
        text.strip() for text in _BRACKETS.findall(header) if re.fullmatch(r"[A-Za-z][\w/^ ]{0,9}", text)
    ]
    unknown = (
        word for word in words if not (role_of(word) or hours_in(word) or _REMARKS.search(folded(word)))
    )
    return units_in(header) or next(unknown, None)


def hours_in(text: str) -> float | None:
    """The length of period that a rain header or title names."""
    text = folded(text)
    for word, digits in (("二十四", "24"), ("十二", "12"), ("六", "6"), ("三", "3"), ("一", "1")):
        text = re.sub(f"(?<![二三四五六七八九十]){word}(?=小时)", digits, text)
    if lengths := lengths_in(text):
        return lengths[0] or None
    if re.search(r"hourly|(?<!\d)时(?:雨量|降水)|逐时", text):
        return 1
    return 24 if re.search(r"daily|(?<![\d本今当當])日(?:雨量|降水|降雨)|逐日", text) else None

"""The times in a table's columns."""

import re
from datetime import datetime, timedelta, tzinfo

from verifcore.base.spelling import folded
from verifcore.base.written_times import YEAR_LAST, Stamp, parse_stamp, parse_zone, zone_in
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.read.text.column import Column

_EXCEL_EPOCH = datetime(1899, 12, 30)


def stated_zone(spec: SourceSpec) -> tzinfo | None:
    return parse_zone(spec.time_zone) if spec.time_zone else None


def stamps(column: Column, name: str) -> list[Stamp]:
    """The time in each of the column's distinct texts."""
    day_first, zone, parsed = _day_first(column, name), zone_in(column.header), []
    era = "民国" if "民国" in folded(column.header) else ""
    for text, plain in zip(column.texts, _spelled_out(list(column.texts)), strict=True):
        stamp = parse_stamp(plain, day_first) or parse_stamp(era + plain, day_first)
        if stamp is None:
            raise not_a_time(column, text, name)
        parsed.append(stamp.completed_by(Stamp(zone=zone)))
    return parsed


def _spelled_out(texts: list[str]) -> list[str]:
    """Times that a spreadsheet has turned into numbers. One cell cannot tell: 10 may be 10:00 or 00:10."""
    if all(re.fullmatch(r"[34]\d{4}([.,]\d+)?", text) for text in texts) and not all(
        text.endswith("00") and text.isdigit() for text in texts
    ):
        days = [float(text.replace(",", ".")) for text in texts]
        form = "%Y-%m-%d %H:%M" if any(day % 1 for day in days) else "%Y-%m-%d"
        return [f"{_EXCEL_EPOCH + timedelta(minutes=round(day * 1440)):{form}}" for day in days]
    longest = max(map(len, texts))
    if 2 < longest <= 6 and all(text.isdigit() for text in texts):
        return [text.zfill(longest + longest % 2) for text in texts]
    return texts


def not_a_time(column: Column, text: str, name: str) -> InputError:
    return InputError(
        "{name}, {place}: “{value}” in column “{column}” is not a full date and time. "
        "Write it as 2025-07-30 08:00.",
        name=name,
        place=column.place(text),
        value=text[:60],
        column=column.header,
    )


def _day_first(column: Column, name: str) -> bool:
    """Whether 03/04/2025 is in April, from the header or from dates that can be read only one way."""
    matches = [match for text in column.texts if (match := YEAR_LAST.fullmatch(text))]
    if order := re.search(r"(d)d?[-/.]mm?[-/.]y|mm?[-/.]dd?[-/.]y", column.header.casefold()):
        return bool(order[1])
    if any(int(match[1]) > 12 or match[2] == "." for match in matches):
        return True
    unclear = [match[0] for match in matches if int(match[1]) != int(match[3])]
    if unclear and not any(int(match[3]) > 12 for match in matches):
        raise InputError(
            "{name}, {place}: “{value}” could have the day or the month first. Write dates as 2025-07-30, "
            "or add (dd/mm/yyyy) or (mm/dd/yyyy) to the column's header.",
            name=name,
            place=column.place(unclear[0]),
            value=unclear[0],
        )
    return False

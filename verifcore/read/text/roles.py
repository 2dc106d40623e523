"""Decides which column holds what, and which columns hold the rain."""

import re
from collections.abc import Collection
from dataclasses import dataclass

from verifcore.base.spelling import folded
from verifcore.base.written_times import Stamp, parse_stamp
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Caution, Message
from verifcore.read.text.column import Column, Reading, tidy
from verifcore.read.text.headers import BY_UNITS_ALONE, ROLES, hours_in, role_of
from verifcore.read.text.stamps import stamps

_ALIASES = {
    "longitude": "lon",
    "latitude": "lat",
    "id": "station",
    "value": "rain",
    "end": "time",
    "init": "run",
}
_RAIN_WORDS = r"rain(?:fall)?|precip(?:itation)?|prcp|apcp|雨量|降水量?|[(\[].*[)\]]|mm$"


@dataclass(frozen=True)
class Series:
    """A column of rain, with whatever its header says about the time."""

    column: int
    hours: float | None = None
    stamp: Stamp | None = None
    day_of_month: int | None = None
    lead: float | None = None


def assign_roles(headers: list[str], reading: Reading, among: Collection[str] = ROLES) -> dict[str, int]:
    """Positions by role: as the user states, else by header. Rain is left to `rain_series` unless stated."""
    roles, ignored = {}, set()
    for typed, header in reading.spec.columns:
        role = _ALIASES.get(typed.strip().casefold(), typed.strip().casefold())
        if role not in ROLES:
            raise unknown_name(typed, ROLES, what=Message("role of a column"), setting="columns")
        if role == "ignore" and role in among:
            ignored.add(position(header, headers, "columns"))
        elif role in among:
            roles[role] = position(header, headers, "columns")
    taken = {*ignored, *roles.values()}
    ranked = {i: found for i, header in enumerate(headers) if i not in taken and (found := role_of(header))}
    ranked = _in_context(ranked, headers)
    overruled = {"rain", *roles, *(("lon", "lat") if {"x", "y"} <= roles.keys() else ())}
    for role in among:
        ranks = {i: rank for i, (found, rank) in ranked.items() if found == role}
        best = [i for i, rank in ranks.items() if rank == min(ranks.values())]
        if role in overruled or not best or (role in ("x", "y") and "lon" in roles):
            continue
        if len(best) > 1 and role != "name":
            raise InputError(
                "{name} has several columns that could be “{role}”: {columns}. State which one is.",
                name=reading.name,
                role=role,
                columns=[headers[i] for i in best],
                setting="columns",
                choices=[f"{role}={headers[i] if headers.count(headers[i]) == 1 else i + 1}" for i in best],
            )
        roles[role] = best[0]
    if "element" in roles:
        roles = _beside_elements(roles, headers, taken)
    _check_lead(roles, headers, taken, reading.name)
    return roles


def _in_context(ranked: dict[int, tuple[str, int]], headers: list[str]) -> dict[int, tuple[str, int]]:
    """Headers whose meaning depends on their neighbours."""
    ranked = dict(ranked)

    def having(role: str, pattern: str = "") -> list[int]:
        return [i for i in ranked if ranked[i][0] == role and re.search(pattern, folded(headers[i]))]

    for i in having("rain", "^mm$"):
        if i - 1 in having("year") or (i - 1 in having("hour") and i < len(headers) - 1):
            ranked[i] = ("month" if i - 1 in having("year") else "minute", 0)
    bare = having("name", "^(?!.*(name|名|location|place|地点))")
    if bare and having("name", "name|名") and not having("station"):
        ranked[bare[0]] = ("station", 0)
    if having("lead", "^dtime$") and not having("run"):  # MetEva's tables, whose time is the run.
        ranked |= dict.fromkeys(having("time", "^time$"), ("run", 0))
    for role in ("start", "run"):
        dates = having(role, "date|日期")
        if len(dates) == 1 and len(others := [i for i in having(role) if i not in dates]) == 1:
            ranked[others[0]] = (f"{role}_hour", 0)
    return ranked


def _beside_elements(roles: dict[str, int], headers: list[str], stated: Collection[int]) -> dict[str, int]:
    """Elements matter only to a column of mere values. GHCN-daily's OBS_TIME is local, and often empty."""
    is_mixed = any(re.fullmatch(r"(data[ _]?)?values?", header.lower()) for header in headers)
    idle = r"obs[ _-]?time" if is_mixed and "date" in roles else "" if is_mixed else r"element|data[ _]?type"
    return {role: i for role, i in roles.items() if i in stated or not re.fullmatch(idle, headers[i].lower())}


def _check_lead(roles: dict[str, int], headers: list[str], stated: Collection[int], name: str) -> None:
    """Beside lead times, a plain “time” is as often the initial time as the valid time."""
    role = "time" if "time" in roles else "date"
    if "lead" in roles and "run" not in roles and role in roles and roles[role] not in stated:
        header = headers[roles[role]]
        if not re.search("valid|end|obs|有效|结束|观测", folded(header)):
            raise InputError(
                "{name} has lead times, so “{column}” could be the initial or the valid time. "
                "Choose one of: {choices}.",
                name=name,
                column=header,
                setting="columns",
                choices=[f"run={header}", f"{role}={header}"],
            )


def position(header: str, headers: list[str], setting: str) -> int:
    """Of a column named by its header, with or without its units, or by its number from 1."""
    wanted = " ".join(tidy(header).split())
    for spelling in (str, folded, lambda text: re.sub(r" ?[(\[].*", "", folded(text))):
        found = [i for i, other in enumerate(headers) if spelling(other) == spelling(wanted)]
        if len(found) == 1:
            return found[0]
    if wanted in (numbered := [str(i + 1) for i in range(len(headers))]):
        return numbered.index(wanted)
    raise unknown_name(
        header, _choices(headers, range(len(headers))), what=Message("column"), setting=setting
    )


def _choices(headers: list[str], columns: Collection[int]) -> list[str]:
    return [headers[i] if headers[i] and headers.count(headers[i]) == 1 else str(i + 1) for i in columns]


def rain_series(headers: list[str], roles: dict[str, int], reading: Reading) -> tuple[str, list[Series]]:
    """The variable's name and its columns: one, or one for each time or length of period."""
    free = [i for i in range(len(headers)) if i not in roles.values()]
    wide = _time_columns(headers, free, roles, reading)
    stated = roles.get("rain")
    variable = None if "element" in roles else reading.spec.variable
    if variable and not (variable == "rain" and variable not in headers):
        stated = position(variable, headers, "variable")
    if stated is not None:
        chosen = [series for series in wide if series.column == stated]
        return variable or headers[stated], chosen or [Series(stated, hours_in(headers[stated]))]
    if wide:
        return "rain", wide
    ranks = {i: found[1] for i in free if (found := role_of(headers[i])) and found[0] == "rain"}
    vague = role_of("value") or ("", 0)
    candidates = [i for i, rank in ranks.items() if rank < vague[1]] or list(ranks)
    series = [Series(i, hours_in(headers[i])) for i in candidates]
    if len(series) == 1:
        if role_of(header := headers[candidates[0]]) == BY_UNITS_ALONE:
            reading.notes.append(
                Caution(
                    "{name}: the column “{column}” was taken as the rain by its units alone.",
                    name=reading.name,
                    column=header,
                    setting="variable",
                )
            )
        return variable or headers[candidates[0]], series
    # With a run, rain_24h and rain_48h might as well be lead times; without a time, lengths cannot be kept.
    lengths, stems = {one.hours for one in series}, {re.sub(r"\d.*", "", headers[i]) for i in candidates}
    if len(stems) == 1 and len(lengths - {None}) == len(series) and "time" in roles and "run" not in roles:
        return "rain", series
    if not free:
        raise InputError(
            "{name} has no column of rain amounts. Check that it is the right file.", name=reading.name
        )
    raise unclear_rain(reading.name, _choices(headers, candidates or free))


def unclear_rain(name: str, choices: list[str]) -> InputError:
    return InputError(
        "It is not clear which column of {name} holds the rain. Choose one of: {choices}.",
        name=name,
        setting="variable",
        choices=choices,
    )


def _time_columns(
    headers: list[str], free: list[int], roles: dict[str, int], reading: Reading
) -> list[Series]:
    """Columns headed by a date, an hour, a day of the month or a lead time."""
    bare = {i: re.sub(_RAIN_WORDS, "", folded(headers[i])).strip(" _-") for i in free}
    dated = {
        i: text
        for i, text in bare.items()
        if (stamp := parse_stamp(text, True) or parse_stamp(text, False)) and stamp.day
    }
    if dated:
        column = Column.of(headers[min(dated)], list(dated.values()))
        found = stamps(column, reading.name)
        return [Series(i, stamp=found[k]) for i, k in zip(dated, column.index, strict=True)]
    if headers == [str(i + 1) for i in range(len(headers))]:
        return []

    def numbered(pattern: str) -> dict[int, int]:
        found = {i: int(match[1]) for i, text in bare.items() if (match := re.fullmatch(pattern, text))}
        return found if len(found) > 1 else {}

    if "run" in roles and not roles.keys() & {"time", "date", "lead"}:
        leads = numbered(r"(?:f|fh|t?\+|lead|tau)?[ _]?(\d{1,3}) ?(?:h|hr|小时)?")
        return [Series(i, lead=lead) for i, lead in leads.items()]
    if "month" in roles and not roles.keys() & {"day", "date"}:
        days = numbered(r"(?:d|day)?[ _]?(\d\d?)[日号]?")
        return [Series(i, day_of_month=day) for i, day in days.items()]
    clocks = {i: parse_stamp(re.sub(r"^(?:hour|hr)[ _]?", "", text)) for i, text in bare.items()}
    hourly = [Series(i, stamp=stamp) for i, stamp in clocks.items() if stamp]
    # rain_1h, rain_3h and rain_24h are lengths, not times of day.
    lengths = any(hours_in(headers[one.column]) for one in hourly) and len(hourly) < 24
    return hourly if len(hourly) > 1 and not lengths else []

"""Which variable, member or level of a file is meant."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from verifcore.base.units import parse_units
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Caution, Message

_RAIN = re.compile(
    r"precip|(?<!ter)(?<![dg])rain|pre?cp|pcp|qp[ef]|雨|降水|(?<![a-z])(tp|pr|pre|prec|ppt|prate|rr)(?![a-z])"
)
_PLAIN_NAME = re.compile(r"(?i)(.*/)?(rain(fall)?|precip(itation)?)")
_NOT_AN_AMOUNT = re.compile(
    r"precipitable|probab|quality(?!.control)|error|uncertain|flag|categor|(?<![a-z])(type|count|cnt|std|index)(?![a-z])"
    r"|mixing|fraction|duration|anomal|(?<!wide)spread"
)
_PART = re.compile(
    r"convective|cumulus|large.scale|stratiform|grid.scale|snow|graupel|hail|frozen|freezing"
    r"|^(rainn?c|rainsh|cp|lsp|acpcp|ncpcp|prc|precc|precl) "
)


class NoRain(InputError):
    """A sound file without the variable. Among several files it is passed over, as hour 0 often must be."""


@dataclass(frozen=True)
class Candidate:
    name: str
    description: str = ""
    units: str | None = None
    aliases: tuple[str, ...] = ()
    rank: int = 0
    """Above 0 where the format itself marks this as the total rain. Only the highest rank competes."""
    statistic: Message | None = None
    """What the values are, such as a spread or a maximum, where they are a statistic of rain and no amount."""
    only_described: bool = False
    """The statistic is a guess from words, which the user overrules by naming the variable."""

    @property
    def text(self) -> str:
        return f"{self.name.rpartition('/')[2]} {self.description}".lower()


Chooser = Callable[[Sequence[Candidate], str | None, str], tuple[Candidate, tuple[Message, ...]]]
"""From a file's variables, the name that the user gave and the file's name: the choice, and notes on it."""


def choose_rain(
    candidates: Sequence[Candidate], wanted: str | None, name: str
) -> tuple[Candidate, tuple[Message, ...]]:
    chosen, notes = (named(candidates, wanted, name), ()) if wanted else _likeliest(candidates, name)
    if chosen.statistic and chosen.only_described:
        raise NoRain(
            "{variable} in {name} is described as {statistic}, not an amount of rain. "
            "If it is the amount all the same, choose it: {choices}.",
            variable=chosen.name,
            name=name,
            statistic=chosen.statistic,
            setting="variable",
            choices=[chosen.name],
        )
    if chosen.statistic:
        raise NoRain(
            "{variable} in {name} is {statistic}, not an amount of rain. Give a file with the amounts themselves.",
            variable=chosen.name,
            name=name,
            statistic=chosen.statistic,
        )
    return chosen, notes


def _likeliest(offered: Sequence[Candidate], name: str) -> tuple[Candidate, tuple[Message, ...]]:
    of_rain = [each for each in offered if each.rank or _RAIN.search(each.text)]
    if of_rain and all(each.statistic for each in of_rain):
        return of_rain[0], ()
    candidates = [each for each in offered if not each.statistic] or offered
    amounts = [each for each in candidates if not _NOT_AN_AMOUNT.search(each.text)]
    top = max((each.rank for each in candidates), default=0)
    rainy = [each for each in amounts if _RAIN.search(each.text) or _PART.match(each.text)]
    rainy = [each for each in rainy if parse_units(each.units) or _unstated(each.units)]
    totals = [each for each in rainy if not _PART.search(each.text)]
    best = [each for each in candidates if each.rank == top] if top else totals or rainy
    if len(best) > 1:
        sums = ["+".join(each.name for each in best)] if not (top or totals) and len(best) == 2 else []
        raise InputError(
            "{name} has several variables that may be the rain. Choose one of: {choices}.",
            name=name,
            setting="variable",
            choices=[*sums, *(each.name for each in best)],
        )
    if best and (top or totals):
        return best[0], ()
    if best:
        return best[0], (only_a_part(best[0].name),)
    plainly = [each for each in candidates if _PLAIN_NAME.fullmatch(each.name) and parse_units(each.units)]
    if len(plainly) == 1:
        return plainly[0], (
            Caution(
                "{variable} was taken as the rain by its name and units, although it is described as “{description}”.",
                variable=plainly[0].name,
                description=plainly[0].description.strip()[:120],
                setting="variable",
            ),
        )
    likely = [each for each in amounts if (units := parse_units(each.units)) and units.mm < 1000]
    if len(candidates) == 1 and amounts and (likely or _unstated(amounts[0].units)):
        return amounts[0], (
            Message("{variable}, the only variable, was taken as the rain.", variable=amounts[0].name),
        )
    raise not_recognised(name, [each.name for each in candidates])


def only_a_part(variable: str) -> Caution:
    return Caution("{variable} seems to be only a part of the rain.", variable=variable, setting="variable")


def not_recognised(name: str, choices: Sequence[str]) -> NoRain:
    return NoRain(
        "No rain variable was recognised in {name}. If one of these is the rain, choose it: {choices}.",
        name=name,
        setting="variable",
        choices=choices,
    )


def named(candidates: Sequence[Candidate], wanted: str, name: str) -> Candidate:
    found = [each for each in candidates if each.name == wanted] or [
        each for each in candidates if wanted.casefold() in map(str.casefold, (each.name, *each.aliases))
    ]
    if len(found) == 1:
        return found[0]
    raise NoRain(
        "{name} has no single variable called “{variable}”. Choose one of: {choices}.",
        name=name,
        variable=wanted,
        setting="variable",
        choices=[each.name for each in found or candidates],
    )


def _unstated(units: str | None) -> bool:
    return (units or "").strip().lower() in ("", "unknown", "none", "-", "~")


def selected(key: str, labels: Sequence[str], spec: SourceSpec, name: str) -> int:
    """The position that the user picked along a dimension that is neither space nor time."""
    if len(labels) == 1:
        return 0
    wanted = spec.selection(key)
    if wanted is None:
        raise InputError(
            "{name} holds several fields for one time. Choose one of: {choices}.",
            name=name,
            setting="select",
            choices=[f"{key}={label}" for label in labels],
        )
    if wanted not in labels:
        raise unknown_selection(key, wanted, labels)
    return labels.index(wanted)


def unknown_selection(key: str, wanted: str, labels: Sequence[str]) -> InputError:
    choices = [f"{key}={label}" for label in labels]
    return unknown_name(f"{key}={wanted}", choices, what=Message("selection"), setting="select")

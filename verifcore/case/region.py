"""A verification domain, as a user names it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from verifcore.base import values
from verifcore.base.folder import Folder
from verifcore.base.quantities import plain
from verifcore.case.in_memory import InMemory
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message


@dataclass(frozen=True)
class Region:
    """The points that meet every condition given; all points if none is."""

    land: bool = False
    landmass: tuple[float, float] | None = None
    """Longitude and latitude of any place on it."""
    box: values.Box | None = None
    polygon: tuple[tuple[float, float], ...] | None = None
    file: str | None = None
    """GeoJSON, a shapefile, or a gridded mask as FILE::variable."""
    held: InMemory | None = None
    """A shapely geometry, or a mask with its grid, under the checksum of its content."""


PARSERS: dict[str, Any] = {
    "land": values.flag,
    "landmass": lambda key, given: values.positions(key, given, 1)[0],
    "box": values.box,
    "polygon": partial(values.positions, least=3),
    "file": values.text,
}

ISLANDS = {
    "Taiwan": (Message("Taiwan"), (121.0, 23.7)),
    "Luzon": (Message("Luzon"), (121.0, 16.5)),
    "Hainan": (Message("Hainan"), (109.7, 19.2)),
    "Kyushu": (Message("Kyushu"), (131.0, 32.6)),
    "Shikoku": (Message("Shikoku"), (133.4, 33.7)),
    "Honshu": (Message("Honshu"), (138.2, 36.4)),
    "Hokkaido": (Message("Hokkaido"), (142.8, 43.4)),
    "Mindanao": (Message("Mindanao"), (125.1, 7.8)),
}

_OTHER_NAMES = {
    "full": "全部|全域|全[區区]域?|(整[個个])?模式([範范][圍围]|[區区]域)|all|whole model area",
    "land": "(所有|全部)?[陸陆]地|all land",
    "Taiwan": "[台臺][灣湾]",
    "Luzon": "[呂吕]宋",
    "Hainan": "海南",
    "Kyushu": "九州",
    "Shikoku": "四[國国]",
    "Honshu": "本州",
    "Hokkaido": "北海道",
    "Mindanao": "民答那峨|棉[蘭兰]老",
    "north": "北部",
    "centre": "中部",
    "south": "南部",
    "east": "[東东]部",
    "Southern Taiwan": "[台臺][灣湾]南部",
    "Oregon-California coast": "(奧勒岡|俄勒冈)至加州沿岸",
}


def standard_name(domain: str) -> str | None:
    """Our name for full, land, an island or a sample's region, from its name in English or in either Chinese script."""
    typed = re.sub("(本?[島岛]| island)$", "", plain(domain).casefold())
    return next(
        (name for name, others in _OTHER_NAMES.items() if re.fullmatch(f"{name.lower()}|{others}", typed)),
        None,
    )


def split_variable(source: str) -> tuple[str, str | None]:
    """PATH::variable as its two parts."""
    path, _mark, variable = source.partition("::")
    return path, variable or None


def resolve_domain(domain: str, regions: Mapping[str, Region], folder: Folder) -> Region:
    """From full, land, a region's or island's name, landmass:LON,LAT, polygon:LON,LAT,…, or a file."""
    named = {"full": Region(), "land": Region(land=True)}
    named |= {name: Region(landmass=place) for name, (_title, place) in ISLANDS.items()} | dict(regions)
    if domain in named:
        return named[domain]
    by_folded = {plain(name).casefold(): region for name, region in named.items()}
    for spelling in (plain(domain), standard_name(domain)):
        if spelling and spelling.casefold() in by_folded:
            return by_folded[spelling.casefold()]
    kind, _colon, rest = plain(domain).lower().partition(":")
    if kind in ("landmass", "polygon"):
        return Region(**{kind: PARSERS[kind]("domain", rest)})
    try:
        folder.file(split_variable(domain)[0])
    except InputError:
        if any(mark in domain for mark in "./\\"):
            raise
        raise unknown_name(
            domain, dict.fromkeys([*regions, *named]), what=Message("domain"), setting="domain"
        ) from None
    return Region(file=domain)

"""What to compute for a case. Case files, flags, URLs and `verify` all go through `Settings.updated`."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from datetime import datetime
from functools import partial
from typing import Any

from verifcore.base import values
from verifcore.base.quantities import SHARES, angle, plain
from verifcore.case.thresholds import PRESETS, Thresholds, parse_thresholds
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Caution, Message
from verifcore.methods import FAMILIES, all_options, optional_names
from verifcore.methods.family import EVENT_RULES

REGRID_METHODS = ("conservative", "nearest", "bilinear")
TARGET_GRIDS = ("coarser", "finer", "observed", "forecast")
GAUGE_METHODS = ("nearest", "bilinear")
CALIBRATIONS = ("frequency", "optimal-ts")


@dataclass(frozen=True)
class Settings:
    valid: datetime | None = None
    hours: float | None = None
    lead: float | None = None
    thresholds: Thresholds = parse_thresholds("general")
    focus: float | None = None
    windows: tuple[int, ...] | None = None
    edge: str = "valid"
    event: str | None = None
    domain: str = "full"
    box: values.Box | None = None
    climatology: tuple[tuple[float, float], ...] = ()
    regrid: str = "conservative"
    target_grid: str = "coarser"
    gauge_method: str = "nearest"
    gauge_radius_km: float | None = None
    calibrate: tuple[str, ...] = ()
    methods: tuple[str, ...] = ()
    domains: tuple[str, ...] = ()
    """Scored side by side, in place of `domain`."""
    options: tuple[tuple[str, Any], ...] = ()
    """The families' options that are set, but for `windows` and `edge`, which were released as fields."""

    def value(self, name: str) -> Any:
        """Of any setting, a family's option included."""
        if name in _FIELDS:
            return getattr(self, name)
        return dict(self.options).get(name, all_options()[name].default)

    @property
    def family_names(self) -> tuple[str, ...]:
        """The further families: those of `methods`, and those that an option switches on."""
        given = dict(self.options)
        return tuple(
            name
            for name, family in FAMILIES.items()
            if name in self.methods
            or (family.by_option and any(each.name in given for each in family.options))
        )

    @property
    def event_rule(self) -> str:
        """As asked, or else as the preset's agency defines its classes."""
        preset = self.thresholds.preset
        return self.event or (PRESETS[preset].event if preset else ">=")

    @property
    def notes(self) -> tuple[Caution, ...]:
        """Warnings about settings that can be used, but are probably not what was meant."""
        if 0 not in self.thresholds.amounts or self.event_rule != ">=":
            return ()
        return (
            Caution(
                "With a threshold of 0 mm and the rule ≥, every point is an event, even a dry one. "
                "A comma separates thresholds, so write a half as 0.5, not 0,5. To count any rain, use 0.1 or the rule >.",
                setting="thresholds",
            ),
        )

    def updated(self, **given: Any) -> "Settings":
        """With these values, typed or as text, checked. None keeps a setting and "" resets it."""
        known, changes = parsers(), dict(self.options)
        for key, value in given.items():
            if key not in known:
                raise unknown_name(key, known, what=Message("setting"))
            if isinstance(value, str) and not value.strip():
                changes[key] = Settings().value(key)
            elif value is not None:
                changes[key] = known[key](key, value)
        changes |= _one_way_to_name_domains(changes)
        own = {key: changes.pop(key) for key in list(changes) if key in _FIELDS}
        options = [(key, value) for key, value in changes.items() if value != Settings().value(key)]
        return replace(self, **own, options=tuple(sorted(options)))


_FIELDS = frozenset(each.name for each in fields(Settings))


def parsers() -> dict[str, Callable[[str, Any], Any]]:
    """Every setting's name, and what checks its value."""
    return _PARSERS | {name: option.parse for name, option in all_options().items()}


def _one_way_to_name_domains(changes: dict[str, Any]) -> dict[str, Any]:
    """Each of `domain` and `domains` replaces what the other said before."""
    if not changes.get("domains"):
        return {"domains": ()} if "domain" in changes else {}
    if changes.get("domain", "full") != "full":
        raise InputError(
            "Give “domain” or “domains”, not both. “domains” can list them all.", setting="domains"
        )
    return {"domain": "full"}


def _domains(key: str, given: Any) -> tuple[str, ...]:
    if not isinstance(given, str):
        listed = [given] if hasattr(given, "__fspath__") else values.items(given)
        return tuple(dict.fromkeys(values.path_text(key, item) for item in listed))
    names: list[str] = []
    for item in filter(None, map(str.strip, re.split("[,，、]", given))):
        has_positions = names and plain(names[-1]).lower().startswith(("landmass:", "polygon:"))
        if has_positions and not math.isnan(angle(plain(item).lower()).degrees):
            names[-1] += f",{item}"
        else:
            names.append(item)
    return tuple(dict.fromkeys(names))


def _methods(key: str, given: Any) -> tuple[str, ...]:
    names = {values.one_of(key, str(item).replace("_", "-"), FAMILIES) for item in values.items(given)}
    return tuple(name for name in optional_names() if name in names)


def _climatology(key: str, given: Any) -> tuple[tuple[float, float], ...]:
    if isinstance(given, str):
        given = re.sub(r"(?<=[\d%])[ ;、]+(?=[\d.])", ",", plain(given))
    found = values.pairs(key, dict(given) if isinstance(given, tuple) else given)
    frequencies = {
        values.millimetres(key, amount): values.number(key, share, SHARES) for amount, share in found
    }
    if not all(0 <= share <= 1 for share in frequencies.values()):
        raise InputError("A climatological frequency lies between 0 and 1: write 5 % as 0.05.", setting=key)
    return tuple(sorted(frequencies.items()))


_PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "valid": values.time,
    "hours": partial(values.positive, read=values.hours),
    "lead": values.hours,
    "thresholds": lambda key, given: parse_thresholds(given),
    "focus": values.millimetres,
    "event": lambda key, given: values.one_of(
        key, re.sub("[≥≧]", ">=", values.text(key, given)), EVENT_RULES
    ),
    "domain": values.path_text,
    "domains": _domains,
    "box": values.box,
    "climatology": _climatology,
    "regrid": partial(values.one_of, choices=REGRID_METHODS),
    "target_grid": partial(values.one_of, choices=TARGET_GRIDS),
    "gauge_method": partial(values.one_of, choices=GAUGE_METHODS),
    "gauge_radius_km": partial(values.positive, read=values.kilometres, most=500),
    "calibrate": lambda key, given: tuple(
        sorted({values.one_of(key, i, CALIBRATIONS) for i in values.items(given)})
    ),
    "methods": _methods,
}

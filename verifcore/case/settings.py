"""What to compute for a case. Case files, flags, URLs and `verify` all go through `Settings.updated`."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from typing import Any

from verifcore.case import values
from verifcore.case.thresholds import PRESETS, Thresholds, parse_thresholds
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message

EDGE_RULES = ("valid", "zero", "interior")
EVENT_RULES = (">=", ">")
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

    @property
    def event_rule(self) -> str:
        """As asked, or else as the preset's agency defines its classes."""
        preset = self.thresholds.preset
        return self.event or (PRESETS[preset].event if preset else ">=")

    def updated(self, **given: Any) -> "Settings":
        """With these values, typed or as text, checked. None keeps a setting and "" resets it."""
        changes = {}
        for key, value in given.items():
            if key not in PARSERS:
                raise unknown_name(key, PARSERS, what=Message("setting"))
            if isinstance(value, str) and not value.strip():
                changes[key] = getattr(Settings(), key)
            elif value is not None:
                changes[key] = PARSERS[key](key, value)
        return replace(self, **changes)


def _windows(key: str, given: Any) -> tuple[int, ...]:
    sizes = values.numbers(key, given)
    for size in sizes:
        if size < 1 or size % 2 != 1:
            raise not_a_window(f"{size:g}")
    return tuple(sorted({int(size) for size in sizes}))


def not_a_window(window: Any) -> InputError:
    return InputError(
        "“{window}” is not a window. A window is an odd number of cells, such as 1, 5 or 25, so that it has a centre.",
        window=window,
        setting="windows",
    )


def _climatology(key: str, given: Any) -> tuple[tuple[float, float], ...]:
    found = values.pairs(key, dict(given) if isinstance(given, tuple) else given)
    frequencies = {values.number(key, amount): values.number(key, share) for amount, share in found}
    if not all(0 <= share <= 1 for share in frequencies.values()):
        raise InputError("A climatological frequency lies between 0 and 1: write 5 % as 0.05.", setting=key)
    return tuple(sorted(frequencies.items()))


PARSERS: dict[str, Callable[[str, Any], Any]] = {
    "valid": values.time,
    "hours": values.positive,
    "lead": values.number,
    "thresholds": lambda key, given: parse_thresholds(given),
    "focus": values.number,
    "windows": _windows,
    "edge": partial(values.one_of, choices=EDGE_RULES),
    "event": partial(values.one_of, choices=EVENT_RULES),
    "domain": lambda key, given: values.text(key, str(given) if hasattr(given, "__fspath__") else given),
    "box": values.box,
    "climatology": _climatology,
    "regrid": partial(values.one_of, choices=REGRID_METHODS),
    "target_grid": partial(values.one_of, choices=TARGET_GRIDS),
    "gauge_method": partial(values.one_of, choices=GAUGE_METHODS),
    "gauge_radius_km": partial(values.positive, most=500),
    "calibrate": lambda key, given: tuple(
        sorted({values.one_of(key, i, CALIBRATIONS) for i in values.items(given)})
    ),
}

"""Users' names, made fit to be shown."""

import unicodedata
from pathlib import PureWindowsPath

import xarray as xr

from verifcore.case.region import ISLANDS
from verifcore.case.samples import region_title
from verifcore.i18n import _
from verifcore.results import forecast_at_points


def one_line(text: object) -> str:
    """Users' text without line breaks and control codes."""
    return "".join(letter if letter.isprintable() else " " for letter in str(text))


def text_width(text: str) -> int:
    """In Western letters, of which a Chinese character takes two."""
    return sum(2 if unicodedata.east_asian_width(letter) in "WF" else 1 for letter in text)


def shareable(label: str) -> str:
    """Figures and reports travel, and should not tell where their author keeps things."""
    path = PureWindowsPath(label)
    return path.name if path.root else label


def domain_title(result: xr.Dataset, called: str | None = None) -> str:
    """Where a result was scored. `called` replaces the usual title of a domain that is not the whole area."""
    name, box = result.attrs["domain"], result.attrs["box"]
    if name != "full":
        title = called or _usual_title(name, result.attrs.get("title", ""))
        return f"{title} ({box})" if box else title
    if box:
        return f"{_('Box')} {box}"
    return _("All points") if forecast_at_points(result) else _("Whole model area")


def _usual_title(domain: str, case_title: str) -> str:
    if domain.startswith("polygon:"):
        return _("Drawn on the map")
    if domain in ISLANDS:
        return str(ISLANDS[domain][0])
    return _("All land") if domain == "land" else region_title(shareable(domain), case_title)

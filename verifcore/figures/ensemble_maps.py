"""What the maps of an ensemble show: its members, its two means, and the chance of the event."""

from dataclasses import replace

import numpy as np

from verifcore.case.case import means_of
from verifcore.figures.chart import Series
from verifcore.figures.colours import Scale
from verifcore.figures.ensemble import CHANCE_SCALE, OBSERVED_EVENT, mean_titles
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Panel, amount_panel, rain_panels
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.stations import Stations
from verifcore.i18n import _
from verifcore.methods.ensemble.counting import count_members
from verifcore.methods.events import levels

MOST_MEMBERS_SHOWN = 23
"""With the observations, they fill four rows of six."""
_LONGEST_NAME = 14


def observed_panel(frame: Frame, scale: Scale) -> Panel:
    return amount_panel(_("Observed"), frame, frame.pair.observed, frame.pair.geometry, scale)


def member_names(frame: Frame, ensemble: str) -> tuple[str, ...]:
    members = frame.pair.native[means_of(ensemble)[0]].members
    assert members is not None
    return members.names


def member_panels(frame: Frame, ensemble: str, scale: Scale, first: int = 0) -> list[Panel]:
    """As many as can be shown together, from the `first` on."""
    values, geometry = _members(frame, ensemble)
    named = list(zip(member_names(frame, ensemble), values, strict=True))[first : first + MOST_MEMBERS_SHOWN]
    return [amount_panel(_short(name), frame, own, geometry, scale) for name, own in named]


def mean_panels(frame: Frame, ensemble: str, scale: Scale) -> list[Panel]:
    return [
        replace(rain_panels(frame, model, scale)[1], title=title)
        for model, title in zip(means_of(ensemble), mean_titles(), strict=True)
    ]


def chance_panel(frame: Frame, ensemble: str, threshold: float, event: str) -> Panel:
    """The share of members with the event, under the outline of where it was observed."""
    values, geometry = _members(frame, ensemble)
    counts = count_members(values, np.array([threshold]), event)[0]
    chance = np.where(counts < 0, np.nan, 100 * counts.astype(float) / len(values))
    title = _("Chance of {rule} {amount:g} mm", rule=event.replace(">=", "≥"), amount=threshold)
    panel = amount_panel(title, frame, chance, geometry, CHANCE_SCALE)
    return replace(
        panel, marks=[_observed_events(frame, threshold, event)], keys=[(_("Observed event"), OBSERVED_EVENT)]
    )


def _observed_events(frame: Frame, threshold: float, event: str) -> Series:
    pair, name = frame.pair, _("Observed event")
    seen = (levels(pair.observed, np.array([threshold]), event) > 0) & frame.domain & pair.present
    if isinstance(pair.geometry, Stations):
        rows, columns = frame.grid.locate(pair.geometry.lon[seen], pair.geometry.lat[seen])
        return Series(columns, rows, OBSERVED_EVENT, name, width=0, marker="circle", size=4, hover="")
    return Series(
        *frame.outline_of(frame.take(seen, pair.geometry) == 1), OBSERVED_EVENT, name, width=2, hover=""
    )


def _members(frame: Frame, ensemble: str) -> tuple[np.ndarray, Grid | Stations]:
    """As they were scored; but against gauges, or over the whole model area, on their own grid."""
    pair, native = frame.pair, frame.pair.native[means_of(ensemble)[0]]
    assert native.members is not None
    if isinstance(native.geometry, Grid | Mesh) and (frame.whole or isinstance(pair.geometry, Stations)):
        return native.members.values, native.geometry
    return pair.members[ensemble], pair.geometry


def _short(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"…{name[1 - _LONGEST_NAME :]}"

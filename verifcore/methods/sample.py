"""What a family is given to measure."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from verifcore.base.lazy import cached_property
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.i18n import Message
from verifcore.methods.counting import Counting, highest_nearby
from verifcore.methods.events import MISSING, EventLevels, event_levels, levels

Found = TypeVar("Found")


@dataclass(frozen=True, eq=False)
class Members:
    """An ensemble, with the member as first axis."""

    number: int
    """Its place among the case's ensembles."""
    values: np.ndarray
    """At the points of the sample."""
    native: np.ndarray
    """Over its model's whole grid."""


@dataclass(frozen=True, eq=False)
class Sample:
    """One forecast and the observations of one period, in mm at the same points.

    On a grid, the arrays cover only the domain's bounding box.
    """

    forecast: np.ndarray
    observed: np.ndarray
    scored: np.ndarray
    """The points of the domain that the observations and every forecast have."""
    native: np.ndarray
    """The forecast over its model's whole grid."""
    on_own_grid: bool
    """Whether the forecast was neither regridded nor taken at gauges."""
    geometry: Grid | Stations
    domain: np.ndarray
    """Shaped like the whole geometry."""
    box: Any
    """The index that cuts the arrays out of the geometry."""
    wraps: bool
    """Whether the last column lies beside the first, as on a grid that circles the globe."""
    thresholds: np.ndarray
    event: str
    options: Mapping[str, Any]
    notes: list[Message]
    """For a family to add to. They are kept with the slot."""
    gridded: "Sample | None" = None
    """The same on a grid, where the observations are gauges that were asked to be gridded."""
    shared: dict[str, Any] = field(default_factory=dict)
    """What the samples of all the domains have in common, for this forecast."""
    forecast_thresholds: np.ndarray | None = None
    """In place of `thresholds`, where the forecast has its own."""
    traces: np.ndarray | None = None
    """Where a trace was observed, if the files tell."""
    members: Members | None = None
    """Where the forecast is the mean of an ensemble."""
    _found: dict[Any, Any] = field(default_factory=dict, init=False)

    @property
    def on_grid(self) -> "Sample | None":
        return self if self.scored.ndim == 2 else self.gridded

    @cached_property
    def levels(self) -> tuple[EventLevels, np.ndarray]:
        """How many thresholds the scored points reach, and how many the whole model's points do."""
        own = self.thresholds if self.forecast_thresholds is None else self.forecast_thresholds
        matched, whole = event_levels(self.forecast, self.observed, own, self.scored, self.event)
        if own is not self.thresholds or self.counting.obs_radius_km:
            observed = np.where(matched.observed > MISSING, self._observed_levels(), matched.observed)
            matched = replace(matched, observed=observed)
        if not (self.on_own_grid and self.scored.shape == self.native.shape):
            if "levels" not in self.shared:
                self.shared["levels"] = levels(self.native, own, self.event)
            whole = self.shared["levels"]
        return replace(matched, wraps=self.wraps), whole

    @property
    def counting(self) -> Counting:
        return Counting.of(self.options)

    def _observed_levels(self) -> np.ndarray:
        reached = np.where(self.scored, levels(self.observed, self.thresholds, self.event), np.int8(MISSING))
        if radius := self.counting.obs_radius_km:
            return highest_nearby(reached, self.geometry.lon[self.box], self.geometry.lat[self.box], radius)
        return reached

    def once(self, find: Callable[["Sample"], Found]) -> Found:
        """For work that several families need."""
        if find not in self._found:
            self._found[find] = find(self)
        return self._found[find]

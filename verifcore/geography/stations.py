"""Scattered points: gauges, or forecasts made for places."""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Stations:
    """One-dimensional arrays of equal length. `ids` are unique strings; `names` are for display."""

    lon: np.ndarray
    lat: np.ndarray
    ids: np.ndarray
    names: np.ndarray | None = None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.lon.shape

    def select(self, index: np.ndarray) -> "Stations":
        names = None if self.names is None else self.names[index]
        return Stations(self.lon[index], self.lat[index], self.ids[index], names)

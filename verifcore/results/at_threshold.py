"""Reading a result's variables for one forecast at one threshold."""

from typing import Any

import xarray as xr

from verifcore.base.lazy import cached_property


class AtThreshold:
    """What `Point` and `EnsemblePoint` share. `point[name]` keeps only the dimensions that the point leaves open."""

    result: xr.Dataset
    threshold: float

    def __getitem__(self, name: str) -> Any:
        return self._cut(name, self._known_places | {"threshold": self.index})

    @cached_property
    def index(self) -> int:
        return self._position("threshold", self.threshold)

    def along_thresholds(self, name: str) -> Any:
        return self._cut(name, self._known_places)

    @cached_property
    def _known_places(self) -> dict[str, Any]:
        return self._places

    @property
    def _places(self) -> dict[str, Any]:
        """By dimension, the index that picks this forecast."""
        raise NotImplementedError

    def _position(self, dim: str, label: Any) -> int:
        return self.result.variables[dim].values.tolist().index(label)

    def _cut(self, name: str, places: dict[str, Any]) -> Any:
        variable = self.result.variables[name]
        return variable.values[tuple(places.get(str(dim), slice(None)) for dim in variable.dims)]

"""Statistics saved by `verifcore score --save`, opened without the grids that they were made from."""

from dataclasses import dataclass, field
from pathlib import Path

import xarray as xr

from dashboard.cases.loaded import stamp
from verifcore.base.recent import Recent
from verifcore.case.settings import Settings
from verifcore.read.isolation import read_apart
from verifcore.results.comparison import Comparison, at_lead
from verifcore.results.domains import split_domains
from verifcore.results.intervals import over_cases
from verifcore.results.statistics_file import load_statistics

_opened: Recent["Saved"] = Recent(4)


@dataclass(eq=False)
class Saved:
    result: xr.Dataset
    name: str
    """What the command line calls it."""
    settings: Settings = Settings()
    """Nothing can be set: the file's own settings are part of its numbers."""
    _comparisons: Recent[Comparison] = field(default_factory=lambda: Recent(8))

    @property
    def title(self) -> str:
        return self.result.attrs["title"] or self.name

    def at_lead(self, lead: float | None) -> xr.Dataset:
        return self.result if lead is None else at_lead(self.result, lead)

    def part(self, lead: float | None, domain: str | None) -> xr.Dataset:
        """Statistics with several domains need one to be chosen."""
        result = self.at_lead(lead)
        return result if domain is None else split_domains(result)[domain]

    def comparison(self, lead: float | None, domain: str | None = None) -> Comparison:
        return self._comparisons.get((lead, domain), lambda: Comparison(over_cases(self.part(lead, domain))))


def open_saved(path: Path, name: str) -> Saved:
    return _opened.get((path, stamp(path)), lambda: Saved(read_apart(load_statistics, path), name))

"""A case with its files opened. It remembers recent work, so a new threshold reads and regrids nothing."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from verifcore.base.folder import Folder
from verifcore.base.recent import Recent
from verifcore.base.synthetic import SYNTHETIC
from verifcore.case.case import Case
from verifcore.case.region import Region, resolve_domain, split_variable
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.fields.ensemble import AnySource, Ensemble
from verifcore.fields.field import Field
from verifcore.fields.source import open_source
from verifcore.geography.seam import columns_per_turn
from verifcore.geography.sphere import wrap_longitude
from verifcore.i18n import Caution, Message
from verifcore.matching.domain import in_box, region_mask
from verifcore.matching.landmasses import Landmass, label_land, largest_landmasses
from verifcore.matching.pair import Pair, match
from verifcore.matching.schedule import OBSERVED, Schedule, Slot, schedule
from verifcore.matching.transfer import Transfer

Progress = Callable[[float], None]
Finding = TypeVar("Finding")


@contextmanager
def concerning(source: str) -> Iterator[None]:
    """Record which source an error's setting belongs to."""
    try:
        yield
    except InputError as error:
        error.source = source
        raise


class OpenCase:
    """Safe to share between threads."""

    def __init__(self, case: Case, progress: Progress | None = None) -> None:
        self.case = case
        self.domain_folder = case.folder
        self.sources: dict[str, AnySource] = {}
        specs = {OBSERVED: case.observed, **case.forecasts}

        def report(share: float) -> None:
            if progress:
                progress((len(self.sources) + share) / len(specs))

        for name, spec in specs.items():
            with concerning(name):
                if spec.ensemble:
                    self.sources[name] = Ensemble(spec, case.folder, report)
                else:
                    self.sources[name] = open_source(spec, case.folder, progress=report, skip_unreadable=True)
        self._schedules: Recent[Schedule] = Recent(16)
        self._fields: Recent[dict[str, Field]] = Recent(2)
        self._pairs: Recent[Pair] = Recent(2)
        self._transfers: Recent[Transfer] = Recent(2 * len(specs))
        self._labels: Recent[np.ndarray] = Recent(4)
        self._landmasses: Recent[list[Landmass]] = Recent(4)
        self._masks: Recent[np.ndarray] = Recent(16)
        self._findings: Recent[Any] = Recent(512)

    @property
    def synthetic(self) -> bool:
        return self.case.synthetic or any(SYNTHETIC in source.notes for source in self.sources.values())

    @property
    def unreadable(self) -> list[Message]:
        return [problem for source in self.sources.values() for problem in source.unreadable]

    @property
    def members(self) -> dict[str, list[str]]:
        """The names of each ensemble's members."""
        return {name: list(each.members) for name, each in self.sources.items() if isinstance(each, Ensemble)}

    def schedule(self, settings: Settings) -> Schedule:
        key = (settings.valid, settings.hours, settings.lead)
        return self._schedules.get(key, lambda: schedule(self.sources, settings))

    def fields(self, slot: Slot) -> dict[str, Field]:
        """Each source on its own grid; the observations are under OBSERVED."""

        def read() -> dict[str, Field]:
            fields = {}
            for name, run in ((OBSERVED, None), *slot.runs):
                with concerning(name):
                    fields[name] = self.sources[name].field(slot.period, run)
            return fields

        return self._fields.get(slot, read)

    def files(self, slot: Slot) -> list[Path]:
        runs = ((OBSERVED, None), *slot.runs)
        return [path for name, run in runs for path in self.sources[name].files_for(slot.period, run)]

    def checksums_in_memory(self, slot: Slot) -> dict[str, str]:
        """Of the fields that have no file to be known by. One that cannot be read has an empty checksum."""
        found = {}
        for name, run in ((OBSERVED, None), *slot.runs):
            if self.sources[name].in_memory:
                try:
                    found[f"<memory {name}>"] = self.sources[name].field(slot.period, run).checksum()
                except InputError:
                    found[f"<memory {name}>"] = ""
        return found

    def pair(self, slot: Slot, settings: Settings) -> Pair:
        return self._pairs.get(
            (slot, self.matching(settings)), lambda: self.match(self.fields(slot), settings)
        )

    def remembers_pair(self, slot: Slot, settings: Settings) -> bool:
        return (slot, self.matching(settings)) in self._pairs

    def match(self, fields: dict[str, Field], settings: Settings) -> Pair:
        forecasts = dict(fields)
        observed = forecasts.pop(OBSERVED)
        return match(forecasts, observed, settings, self._transfers)

    @staticmethod
    def matching(settings: Settings) -> Hashable:
        """The settings on which a pair depends."""
        return settings.regrid, settings.target_grid, settings.gauge_method, settings.gauge_radius_km

    def remembered(self, key: Hashable, make: Callable[[], Finding]) -> Finding:
        """For findings that are small enough to be kept for every case of a season."""
        return self._findings.get(key, make)

    def region(self, settings: Settings) -> Region:
        return resolve_domain(settings.domain, self.case.regions, self._folder_of(settings))

    def with_settings(self, settings: Settings) -> "OpenCase":
        """The same case, sharing its memory, with other settings to start from."""
        twin = copy(self)
        twin.case = replace(self.case, settings=settings)
        return twin

    def with_region(self, name: str, region: Region) -> "OpenCase":
        """The same case, sharing its memory, with one more region to choose from."""
        twin = copy(self)
        twin.case = replace(self.case, regions=self.case.regions | {name: region})
        return twin

    def with_domains_from(self, folder: Folder) -> "OpenCase":
        """The same case, sharing its memory, for which a domain's file name is looked up in `folder`."""
        twin = copy(self)
        twin.domain_folder = folder
        return twin

    def with_room_for(self, slots: int) -> "OpenCase":
        """The same case, which keeps the fields of this many slots, so that new settings read no file."""
        twin = copy(self)
        twin._fields, twin._pairs = Recent(slots), Recent(slots)
        return twin

    def region_files(self, settings: Settings) -> list[Path]:
        source = self.region(settings).file
        return [self._folder_of(settings).file(split_variable(source)[0])] if source else []

    def in_region(self, pair: Pair, settings: Settings) -> np.ndarray:
        """The points of the chosen domain, if it has any."""
        region, geometry, folder = self.region(settings), pair.geometry, self._folder_of(settings)

        def make() -> np.ndarray:
            if settings.box:
                return self.in_region(pair, replace(settings, box=None)) & in_box(geometry, settings.box)
            mask = region_mask(region, geometry, lambda: self._land_labels(pair), folder)
            if turn := columns_per_turn(geometry):
                mask[:, turn:] = False
            return mask

        return self._masks.get((geometry, pair.land is None, region, settings.box, folder), make)

    def domain(self, pair: Pair, settings: Settings) -> np.ndarray:
        """The points of the chosen domain that the models reach, whether observed or not."""
        geometry, mask = pair.geometry, self.in_region(pair, settings) & pair.reached
        if not mask.any():
            lon, lat = geometry.lon[pair.reached], geometry.lat[pair.reached]
            if not lon.size:
                raise InputError("The forecasts have no area in common. Score them one at a time.")
            lon = wrap_longitude(lon, float(wrap_longitude(lon[lon.size // 2])))
            raise InputError(
                "The domain is empty: none of the data lies in it. The data span longitudes {west:.1f} to {east:.1f} "
                "and latitudes {south:.1f} to {north:.1f}; choose a domain and a box there.",
                west=lon.min(),
                east=lon.max(),
                south=lat.min(),
                north=lat.max(),
                setting="box" if settings.box else "domain",
            )
        return mask

    def landmasses(self, pair: Pair) -> list[Landmass]:
        return self._landmasses.get(
            pair.geometry, lambda: largest_landmasses(pair.geometry, self._land_labels(pair))
        )

    def _folder_of(self, settings: Settings) -> Folder:
        named = settings.domain.casefold() in map(str.casefold, self.case.regions)
        return self.case.folder if named else self.domain_folder

    def _land_labels(self, pair: Pair) -> np.ndarray:
        return self._labels.get(
            (pair.geometry, pair.land is None), lambda: label_land(pair.geometry, pair.land)
        )


def about(source: str, note: Message) -> Message:
    """The note with its source's name in front."""
    where = source or Message("Observations")
    if isinstance(note, Caution):
        return Caution(
            "{where}: {problem}",
            where=where,
            problem=note,
            setting=note.setting,
            source=source,
        )
    return Message("{where}: {problem}", where=where, problem=note)

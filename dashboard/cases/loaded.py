"""A case in memory, with the results and map frames made from it. Visitors share those of served cases."""

import os
from collections.abc import Callable, Hashable
from contextlib import AbstractContextManager, nullcontext, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

import xarray as xr

from dashboard import heavy_jobs
from verifcore.base.folder import Folder
from verifcore.base.recent import Recent
from verifcore.case.case import Case
from verifcore.case.combinations import with_random_reference
from verifcore.case.region import split_variable
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.figures.frame import Frame
from verifcore.i18n import Message
from verifcore.matching.open_case import OpenCase, Progress
from verifcore.matching.pair import Pair
from verifcore.matching.schedule import Slot
from verifcore.results.comparison import Comparison
from verifcore.season.climatology import SETTING as ARCHIVE
from verifcore.season.runner import Result, Runner
from verifcore.season.series import Place, place_series
from verifcore.small_domain.growth import Rings
from verifcore.verification import verify

_MOST_BYTES_PER_SEASON = 400 * 1024**2
_seasons: Recent[OpenCase] = Recent(2)
"""The seasons scored last by any visitor, with their fields."""


@dataclass(eq=False)
class Loaded:
    opened: OpenCase
    title: str | Message
    description: str | Message
    name: str
    """What the command line calls it."""
    uncorrected: Case | None = None
    """The case before the visitor's corrections, where any can be made."""
    watched: dict[Path, tuple[int, int] | None] = field(default_factory=dict)
    _results: Recent[xr.Dataset] = field(default_factory=lambda: Recent(64))
    _comparisons: Recent[Comparison] = field(default_factory=lambda: Recent(6))
    _pooled: Recent[xr.Dataset] = field(default_factory=lambda: Recent(3))
    _rings: Recent[Rings] = field(default_factory=lambda: Recent(4))
    _frames: Recent[Frame] = field(default_factory=lambda: Recent(8))
    _light_frames: Recent[Frame] = field(default_factory=lambda: Recent(128))
    """Of small grids, enough for every student of a class to have a domain of their own."""

    @property
    def case(self) -> Case:
        return self.opened.case

    @property
    def settings(self) -> Settings:
        return self.case.settings

    def result(self, settings: Settings, *, progress: Progress | None = None) -> xr.Dataset:
        settings = with_random_reference(settings)
        return self.kept(
            self._results,
            (settings, self.opened.domain_folder),
            lambda: verify(self._season(settings).with_settings(settings), progress=progress),
        )

    def comparison(self, settings: Settings, *, progress: Progress | None = None) -> Comparison:
        settings = with_random_reference(settings)

        def make() -> Comparison:
            opened = self._season(settings).with_settings(settings)
            return Comparison(verify(opened, intervals=True, progress=progress))

        return self.kept(self._comparisons, (settings, self.opened.domain_folder), make)

    def pooled(self, settings: Settings, *, progress: Progress | None = None) -> xr.Dataset:
        """By region or by place. Such results are large, so few are kept."""
        return self.kept(
            self._pooled,
            (settings, self.opened.domain_folder),
            lambda: verify(self._season(settings).with_settings(settings), progress=progress),
        )

    def series(self, settings: Settings, place: Place, *, progress: Progress | None = None) -> xr.Dataset:
        key = (place, self.opened.schedule(settings).slots, self.opened.matching(settings))

        def make() -> xr.Dataset:
            return place_series(self._season(replace(settings, lead=None)), settings, place, progress)

        return self.kept(self._results, key, make)

    def heavy_job(self) -> AbstractContextManager[None]:
        """Around whatever reads, regrids or scores this case's fields."""
        return heavy_jobs.job(self._job_size)

    @property
    def _job_size(self) -> int:
        return heavy_jobs.size_of(*self.opened.sources.values())

    def kept(self, recent: Recent[Result], key: Hashable, make: Callable[[], Result]) -> Result:
        """A job takes its place first: one that held the key while it waited could block one that is running."""
        with nullcontext() if key in recent else self.heavy_job():
            return recent.get(key, make)

    def _season(self, settings: Settings) -> OpenCase:
        """With room for every period, unless they are too large: then each is read, scored and forgotten."""

        def size(opened: OpenCase, slot: Slot) -> int:
            pair, fields = opened.pair(slot, settings), opened.fields(slot).values()
            arrays = [pair.observed, *pair.forecasts.values(), *(read.values for read in fields)]
            return sum(array.nbytes for array in arrays)

        slots = len(self.opened.schedule(settings).slots)
        if slots == 1 or slots * self._first(settings, size) > _MOST_BYTES_PER_SEASON:
            return self.opened
        season = _seasons.get((self._comparisons, slots), lambda: self.opened.with_room_for(slots))
        return season.with_domains_from(self.opened.domain_folder)

    def pair(self, settings: Settings) -> Pair:
        """Of the first period and lead that can be read."""
        return self._first(settings, lambda _opened, slot: self.pair_at(slot, settings))

    def pair_at(self, slot: Slot, settings: Settings) -> Pair:
        with nullcontext() if self.opened.remembers_pair(slot, settings) else self.heavy_job():
            return self.opened.pair(slot, settings)

    def _first(self, settings: Settings, task: Callable[[OpenCase, Slot], Result]) -> Result:
        return Runner(self.opened).first(task, self.opened.schedule(settings).slots)

    def frame(self, pair: Pair, settings: Settings, model: str, *, whole: bool = False) -> Frame:
        native = pair.native[model].geometry
        key = (pair, native, settings.domain, settings.box, whole, self.opened.domain_folder)
        frames = self._frames if self._job_size > heavy_jobs.LIGHT_BYTES else self._light_frames
        return self.kept(
            frames, key, lambda: Frame(pair, self.opened.domain(pair, settings), model, whole=whole)
        )

    def rings(self, frame: Frame, model: str) -> Rings:
        """Around the domain of a frame of the whole model area."""
        return self.kept(
            self._rings, (frame, model), lambda: Rings(frame.pair, frame.domain, model, frame.grid)
        )

    def with_domains_from(self, folder: Folder) -> "Loaded":
        return replace(self, opened=self.opened.with_domains_from(folder))

    def watch(self, case_file: Path) -> None:
        """Remember the state of the files, and of their folders, in which a pattern may find new ones."""
        paths = {case_file, *(path for source in self.opened.sources.values() for path in source.files)}
        settings, outlines = self.settings, (region.file for region in self.case.regions.values())
        for name in filter(None, (*outlines, settings.domain, *settings.domains, settings.value(ARCHIVE))):
            with suppress(
                InputError
            ):  # Most domains are no file, and a missing one is reported when it is used.
                paths.update(self.case.folder.matches(split_variable(name)[0]))
        self.watched = {path: stamp(path) for path in paths | {path.parent for path in paths}}

    def is_current(self) -> bool:
        return all(stamp(path) == seen for path, seen in self.watched.items())


def stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size

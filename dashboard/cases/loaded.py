"""A case in memory, with the results and map frames made from it. Visitors share those of served cases."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

import xarray as xr

from verifcore.case.case import Case
from verifcore.case.settings import Settings
from verifcore.figures.frame import Frame
from verifcore.folder import Folder
from verifcore.i18n import Message
from verifcore.matching.open_case import OpenCase, Progress
from verifcore.matching.pair import Pair
from verifcore.recent import Recent
from verifcore.verification import verify


@dataclass(eq=False)
class Loaded:
    opened: OpenCase
    title: str | Message
    description: str | Message
    name: str
    """What the command line calls it."""
    watched: dict[Path, tuple[int, int] | None] = field(default_factory=dict)
    _results: Recent[xr.Dataset] = field(default_factory=lambda: Recent(64))
    _frames: Recent[Frame] = field(default_factory=lambda: Recent(8))

    @property
    def case(self) -> Case:
        return self.opened.case

    @property
    def settings(self) -> Settings:
        return self.case.settings

    def result(self, settings: Settings, *, progress: Progress | None = None) -> xr.Dataset:
        key = (settings, self.opened.domain_folder)
        return self._results.get(key, lambda: verify(self.opened.with_settings(settings), progress=progress))

    def pair(self, settings: Settings) -> Pair:
        """For settings that single out one period and lead."""
        return self.opened.pair(self.opened.schedule(settings).slots[0], settings)

    def frame(self, pair: Pair, settings: Settings, model: str, *, whole: bool = False) -> Frame:
        native = pair.native[model].geometry
        key = (pair, native, settings.domain, settings.box, whole, self.opened.domain_folder)
        return self._frames.get(
            key, lambda: Frame(pair, self.opened.domain(pair, settings), model, whole=whole)
        )

    def with_domains_from(self, folder: Folder) -> "Loaded":
        return replace(self, opened=self.opened.with_domains_from(folder))

    def watch(self, case_file: Path) -> None:
        """Remember the state of the files, and of their folders, in which a pattern may find new ones."""
        paths = {case_file, *(path for source in self.opened.sources.values() for path in source.files)}
        self.watched = {path: stamp(path) for path in paths | {path.parent for path in paths}}

    def is_current(self) -> bool:
        return all(stamp(path) == seen for path, seen in self.watched.items())


def stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size

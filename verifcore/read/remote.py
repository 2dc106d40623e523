"""The layers of a file in an isolated folder. Each asks a child process for its values when they are wanted."""

import pickle
from collections import deque
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any
from uuid import uuid4
from weakref import WeakValueDictionary

from verifcore.base.folder import Folder
from verifcore.base.limits import check_cells, check_records
from verifcore.base.recent import Recent
from verifcore.case.source_spec import SourceSpec
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.stations import Stations
from verifcore.read.files import read_file
from verifcore.read.isolation import Isolation
from verifcore.read.layer import Contents
from verifcore.read.meshes import mesh_at
from verifcore.read.native import damaged, reading
from verifcore.read.unpack import InputFile, Shelf

_PARTS = ("values", "geometry", "land")
_stations: WeakValueDictionary[bytes, Stations] = WeakValueDictionary()
"""In the parent: equal lists of stations are one object, as they are when read in place."""
_opened: Recent[Contents] = Recent(512)
_shelf = Shelf(8)
_grids: deque[Grid] = deque(maxlen=8)
"""In the child: a projected grid that nothing held would be worked out again for every record."""


@dataclass(frozen=True)
class _Opening:
    """All that a child needs to open the file again, since the one that first did may be gone."""

    path: Path
    folder: Folder
    member: str | None
    spec: SourceSpec
    token: str = field(default_factory=lambda: uuid4().hex)

    @property
    def file(self) -> InputFile:
        return InputFile(self.path, self.folder, _shelf, self.member)

    @property
    def name(self) -> str:
        return self.file.name

    def contents(self) -> Contents:
        return _opened.get(self.token, partial(read_file, self.file, self.spec))


def read_remote(file: InputFile, spec: SourceSpec, isolation: Isolation) -> Contents:
    """What `read_file` gives."""
    # A source may name thousands of paths, which would travel with every request.
    opening = _Opening(file.path, file.folder, file.member, replace(spec, paths=()))
    contents = isolation.call(file.folder, file.name, _describe, opening, isolation.most_records)
    layers = []
    for index, layer in enumerate(contents.layers):
        place = (index, layer.start, layer.end, layer.run)
        parts: dict[str, Any] = {
            part: partial(_fetch, isolation, opening, place, part) for part in _PARTS if getattr(layer, part)
        }
        layers.append(replace(layer, **parts))
    return replace(contents, layers=layers)


def remote_members(file: InputFile, isolation: Isolation) -> list[str]:
    """What `file.members` gives."""
    return isolation.call(file.folder, file.name, _members, file.path, file.folder)


def _members(path: Path, folder: Folder) -> list[str]:
    return InputFile(path, folder, _shelf).members()


def _fetch(isolation: Isolation, opening: _Opening, place: tuple[Any, ...], part: str) -> Any:
    found = isolation.call(opening.folder, opening.name, _load, opening, place, part, isolation.most_cells)
    if isinstance(found, Mesh):
        return mesh_at(found.lon, found.lat, opening.name)
    if isinstance(found, Stations):
        return _stations.setdefault(pickle.dumps(found), found)
    if isinstance(found, Grid):
        return found.stowed()
    return Grid.regular(*found) if isinstance(found, tuple) else found


def _describe(opening: _Opening, most_records: int) -> Contents:
    """In the child: the contents, with a flag in place of each function."""
    with reading(opening.name):
        contents = opening.contents()
    check_records(len(contents.layers), opening.name, most_records)
    layers = []
    for layer in contents.layers:
        flags: dict[str, Any] = {part: bool(getattr(layer, part)) for part in _PARTS}
        layers.append(replace(layer, **flags))
    return replace(contents, layers=layers)


def _load(opening: _Opening, place: tuple[Any, ...], part: str, most_cells: int) -> Any:
    """In the child: one part of one layer. A regular grid travels as its axes."""
    with reading(opening.name):
        layer = opening.contents().layers[place[0]]
        if (layer.start, layer.end, layer.run) != place[1:]:  # The file was rewritten since it was described.
            raise damaged(opening.name)
        found = getattr(layer, part)()
    check_cells((found.lon if part == "geometry" else found).size, opening.name, most_cells)
    if isinstance(found, Grid):
        if found.axes and found.crs and found not in _grids:
            _grids.append(found)
        return found.axes if found.is_regular else replace(found)  # The copy leaves cached properties behind.
    return found

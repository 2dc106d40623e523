"""Reading the descriptions of all the files of one source."""

import re
from collections import defaultdict
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from verifcore.base.folder import Folder
from verifcore.base.limits import check_records
from verifcore.case.in_memory import InMemory, empty_selection
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import Message
from verifcore.read.archives import may_be_archive
from verifcore.read.choices import NoRain
from verifcore.read.files import in_utc, read_file
from verifcore.read.isolation import apart, isolation_of
from verifcore.read.layer import Contents, Layer
from verifcore.read.members import read_members
from verifcore.read.memory import read_memory
from verifcore.read.native import reading
from verifcore.read.paths import Found, find_files
from verifcore.read.remote import read_remote, remote_members
from verifcore.read.unpack import InputFile, Shelf
from verifcore.read.zarr_store import store_files


@dataclass(frozen=True, eq=False)
class Opened:
    name: str
    contents: Contents
    files: tuple[Path, ...]
    """The file, and those that it draws on."""


@dataclass
class Gathered:
    opened: list[Opened] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    unreadable: list[Message] = field(default_factory=list)


def gather(
    spec: SourceSpec, folder: Folder, progress: Callable[[float], None] | None, skip_unreadable: bool
) -> Gathered:
    held = [_open_memory(each, spec, folder) for each in spec.paths if isinstance(each, InMemory)]
    paths = tuple(path for path in spec.paths if not isinstance(path, InMemory))
    gathered = Gathered()
    if paths or not held:
        gathered = _gather_files(replace(spec, paths=paths), folder, progress, skip_unreadable)
    gathered.opened += held
    gathered.notes += _folded([note for each in gathered.opened for note in each.contents.notes])
    return gathered


def _open_memory(held: InMemory, spec: SourceSpec, folder: Folder) -> Opened:
    name = str(held)
    with reading(name):
        contents = read_members(lambda one: read_memory(held, one, folder), spec, name)
    if not contents.layers:
        raise empty_selection(name)
    return Opened(name, contents, (folder.file(spec.stations),) if spec.stations else ())


def _gather_files(
    spec: SourceSpec, folder: Folder, progress: Callable[[float], None] | None, skip_unreadable: bool
) -> Gathered:
    name = ", ".join(map(folder.label, spec.paths[:2])) + (", …" if len(spec.paths) > 2 else "")
    # Matching a pattern of many wildcards can take for ever.
    found, shelf = apart(folder, name, find_files, spec.paths, folder), Shelf()
    isolation, records = isolation_of(folder), 0
    station_list = (folder.file(spec.stations),) if spec.stations else ()
    found = [each for each in found if each.path not in station_list] or found
    opened: dict[InputFile, Opened] = {}
    failures: dict[InputFile, InputError] = {}
    for done, each in enumerate(found):
        whole = InputFile(each.path, folder, shelf)
        try:
            inside = _files_in(whole)
        except InputError as error:
            inside, failures[whole] = {}, error.with_traceback(None)
        for count, (file, own_name) in enumerate(inside.items(), 1):
            try:
                opened[file] = _open(file, own_name, each, spec, station_list)
            except InputError as error:
                failures[file] = error.with_traceback(None)
            else:
                records += len(opened[file].contents.layers)
            if isolation:
                check_records(records, name, isolation.most_records)
            if progress:
                progress((done + count / len(inside)) / len(found))
    # A binary that was given along with its descriptor is no source of its own.
    described = {path for each in opened.values() for path in each.contents.files}
    beside = _beside_the_totals(opened, [*opened, *failures])
    failures = {
        file: error for file, error in failures.items() if not (file.path in described or file in beside)
    }
    gathered = Gathered(
        [each for file, each in opened.items() if not (file.path in described or file in beside)]
    )
    rainless = [
        file.name for file in (*beside, *failures) if file in beside or isinstance(failures[file], NoRain)
    ]
    for fault in sorted(failures.values(), key=lambda fault: (isinstance(fault, NoRain), not fault.setting)):
        if not gathered.opened or not (isinstance(fault, NoRain) or (skip_unreadable and not fault.setting)):
            raise fault
        if not isinstance(fault, NoRain):
            gathered.unreadable.append(fault.message)
    if rainless:
        gathered.notes.append(
            Message("Files without the rain variable were left out: {names}.", names=rainless)
        )
    return gathered


def _folded(notes: list[Message]) -> list[Message]:
    """Notes that differ only in their file's name become one, which names the first few files."""
    alike: dict[str, list[Message]] = defaultdict(list)
    for note in notes:
        rest = {key: value for key, value in note.values.items() if key != "name"}
        alike[f"{note.template}{rest}"].append(note)
    folded = []
    for first, *others in alike.values():
        names = list(dict.fromkeys(note.values.get("name") for note in (first, *others)))
        if len(names) > 1:
            first = copy(first)
            first.values = first.values | {"name": names if len(names) < 4 else [names[0], "…", names[-1]]}
        folded.append(first)
    return folded


def _files_in(file: InputFile) -> dict[InputFile, str]:
    """The file or an archive's members, each with its own name."""
    members = []
    if may_be_archive(file.path):
        isolation = isolation_of(file.folder)
        members = remote_members(file, isolation) if isolation else file.members()
    if len(members) > 1:
        return {replace(file, member=member): PurePosixPath(member).name for member in members}
    return {file: PurePosixPath(members[0]).name if members else file.path.name}


def _beside_the_totals(opened: dict[InputFile, Opened], files: list[InputFile]) -> list[InputFile]:
    """The Climate Data Store zips one file for each type of step. Rates in the others would pass for rain too."""
    totals = {
        file.path
        for file, each in opened.items()
        if "stepType-accum" in (file.member or "") and each.contents.layers[0].variable == "tp"
    }
    return [
        file for file in files if file.path in totals and re.search("stepType-(?!accum)", file.member or "")
    ]


def _open(
    file: InputFile, own_name: str, found: Found, spec: SourceSpec, station_list: tuple[Path, ...]
) -> Opened:
    with reading(file.name):
        isolation = isolation_of(file.folder)
        contents = read_members(
            lambda one: read_remote(file, one, isolation) if isolation else read_file(file, one),
            spec,
            file.name,
        )
        own = store_files(file.path) if file.path.is_dir() else [file.path]
    if not contents.layers:
        raise InputError(
            "{name} holds no record of rain. Check that it was written to the end.", name=file.name
        )
    origin = {"file": own_name, "format": contents.format}
    layers = [
        replace(_dated(layer, found, spec), traits={**layer.traits, **origin}) for layer in contents.layers
    ]
    contents = replace(contents, layers=layers)
    return Opened(file.name, contents, (*own, *contents.files, *station_list))


def _dated(layer: Layer, found: Found, spec: SourceSpec) -> Layer:
    """A date template supplies only what the file itself does not state."""
    start, end, run = (in_utc(time, spec.time_zone) for time in (found.start, found.end, found.run))
    if layer.start or layer.end:
        start, end = layer.start, layer.end
    return replace(layer, start=start, end=end, run=layer.run or run)

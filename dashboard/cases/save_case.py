"""Writing a case, with its corrections and settings, so that it gives the same numbers from another folder."""

import filecmp
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from dashboard.cases.workspace import Workspace
from verifcore.base.files import write_bytes, writing
from verifcore.base.folder import Folder
from verifcore.case.case import Case
from verifcore.case.region import resolve_domain, split_variable
from verifcore.case.settings import Settings
from verifcore.case.source_spec import SourceSpec
from verifcore.case.toml_file import dump_case
from verifcore.errors import InputError
from verifcore.matching.open_case import OpenCase


def save_case(
    opened: OpenCase, settings: Settings, target: Path, space: Workspace, *, replacing: bool = False
) -> Path | None:
    """Returns the folder into which uploads were copied, if the case needs any.

    Raises FileExistsError if `target` exists, unless `replacing`. After any failure the disk is as it was.
    """
    if not replacing and os.path.lexists(target):
        raise FileExistsError(target)
    uploads = uploads_needed(opened, space)
    with ExitStack() as undo:
        with writing(target):
            if not os.path.lexists(target.parent):
                target.parent.mkdir()
                undo.callback(_quietly, target.parent.rmdir)
            copies = _copy([space.path / name for name in uploads], target, undo) if uploads else None
            if not replacing:  # The name is taken in one step, in case another program wants it too.
                target.touch(exist_ok=False)
                undo.callback(_quietly, target.unlink)

        def place(name: str, folder: Folder) -> str:
            base = copies if copies and folder.base == space.path else folder.base.resolve()
            return _seen_from(target.parent, base / (name if folder.boundary else os.path.expanduser(name)))

        case = _moved(opened, settings, place)
        write_bytes(target, dump_case(replace(case, title=case.title or target.stem)).encode())
        undo.pop_all()
    return copies


def uploads_needed(opened: OpenCase, space: Workspace) -> list[str]:
    """A descriptor's binary and a shapefile's parts are named nowhere, so a file's companions go with it."""
    if opened.case.folder.base == space.path:
        return space.names
    return space.roles.get("other", []) if opened.domain_folder.base == space.path else []


def _copy(files: list[Path], target: Path, undo: ExitStack) -> Path:
    """Into a new folder beside the case file, unless an earlier one holds the very same files."""
    for folder in _folder_names(target):
        if not os.path.lexists(folder):
            break
        names = [file.name for file in files]
        if folder.is_dir() and sorted(os.listdir(folder)) == sorted(names):
            same, _different, _unread = filecmp.cmpfiles(files[0].parent, folder, names, shallow=False)
            if len(same) == len(names):
                return folder
    folder.mkdir()
    undo.callback(shutil.rmtree, folder, ignore_errors=True)
    for file in files:
        shutil.copyfile(file, folder / file.name)
    return folder


def _folder_names(target: Path) -> Iterator[Path]:
    yield target.with_name(f"{target.stem}-files")
    for number in count(2):
        yield target.with_name(f"{target.stem}-files-{number}")


def _seen_from(folder: Path, path: Path) -> str:
    """Relative if it lies inside, so that the folder can be moved as a whole."""
    path = Path(os.path.abspath(path))
    inside = [base for base in (folder, folder.resolve()) if path.is_relative_to(base)]
    name = (path.relative_to(inside[0]) if inside else path).as_posix()
    if "::" in name or "\\" in name:
        raise InputError("A case file cannot name {name}, which holds :: or \\. Rename it.", name=name)
    return f"./{name}" if name.startswith("~") else name


def _moved(opened: OpenCase, settings: Settings, place: Callable[[str, Folder], str]) -> Case:
    """With `place` applied to every path that the case or the settings hold."""
    case = opened.case

    def source(given: str, folder: Folder = case.folder) -> str:
        path, variable = split_variable(given)
        return place(path, folder) + (f"::{variable}" if variable else "")

    def spec(old: SourceSpec) -> SourceSpec:
        paths = tuple(place(path, case.folder) for path in old.paths)
        return replace(old, paths=paths, stations=old.stations and place(old.stations, case.folder))

    def domain(name: str) -> str:
        is_file = (
            name not in case.regions and resolve_domain(name, case.regions, opened.domain_folder).file == name
        )
        return source(name, opened.domain_folder) if is_file else name

    settings = replace(settings, domain=domain(settings.domain), domains=tuple(map(domain, settings.domains)))
    if archive := settings.value("climatology_from"):
        settings = settings.updated(climatology_from=source(archive))
    return replace(
        case,
        observed=spec(case.observed),
        forecasts={name: spec(each) for name, each in case.forecasts.items()},
        regions={
            name: replace(area, file=area.file and source(area.file)) for name, area in case.regions.items()
        },
        settings=settings,
    )


def _quietly(remove: Callable[[], None]) -> None:
    with suppress(OSError):
        remove()

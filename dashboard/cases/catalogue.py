"""The cases on offer. A URL can only pick from this list; it never names a path."""

import os
from collections.abc import Callable, Iterable
from hashlib import sha256
from itertools import islice
from pathlib import Path
from threading import Lock

from dashboard.cases import recents
from dashboard.cases.loaded import Loaded
from dashboard.cases.local_files import on_own_machine
from dashboard.cases.saved import Saved, open_saved
from dashboard.cases.workspace import UPLOAD
from dashboard.guards import is_shared
from dashboard.serving import served_path
from verifcore.base.folder import Folder
from verifcore.case.case import Case
from verifcore.case.download import downloaded_real_case
from verifcore.case.samples import DESCRIPTIONS, REAL_CASE, REAL_ENSEMBLE, TITLES, sample_cases
from verifcore.case.toml_file import SAMPLE_PREFIX, load_case
from verifcore.errors import InputError
from verifcore.i18n import _
from verifcore.matching.open_case import OpenCase, Progress
from verifcore.results.statistics_file import holds_statistics

TYPHOON = "typhoon"
SEASON = "season"
ENSEMBLE = "typhoon-ensemble"
FOLDER_FILES = "folder"
LOCAL = "local"
OWN_FILES = (UPLOAD, LOCAL, FOLDER_FILES)
RECENT = "recent:"
SAVED = "saved:"
SERVED = "file:"
CASE_CHOICES = (
    *("forecast", "hours", "valid", "lead", "preset", "thresholds", "focus"),
    *("domain", "box", "windows", "window", "scale", "gauge_radius_km", "object_radius", "span"),
    *("periods", "leads", "calibrate", "reference", "date", "date_lead", "date_model"),
    *("second", "saved_domain", "region_score", "map_model", "minus", "gauge", "cell"),
    *("climatology", "climatology_from", "p", "guidance", "choosing", "owner"),
)
"""The parts of the view that mean nothing for another case."""
_MOST_FILES = 3000
_MOST_OPEN_CASES = 8

_open_cases: dict[str, Loaded] = {}
_opening: dict[str, Lock] = {}


def served_folder() -> Folder | None:
    path = served_path()
    return Folder(path, path) if path and path.is_dir() else None


def served_files() -> list[str]:
    """Relative names, without hidden files and without links that lead out of the folder."""
    if (folder := served_folder()) is None:
        return []
    names = []
    for root, folders, files in islice(os.walk(folder.base), _MOST_FILES):
        stores = [name for name in folders if name.endswith(".zarr")]
        folders[:] = sorted(name for name in folders if not name.startswith(".") and name not in stores)
        for name in sorted(files + stores):
            path = Path(root, name)
            if not name.startswith(".") and (
                not path.is_symlink() or path.resolve().is_relative_to(folder.base)
            ):
                names.append(path.relative_to(folder.base).as_posix())
        if len(names) >= _MOST_FILES:
            break
    return names[:_MOST_FILES]


def offered() -> dict[str, str]:
    """By key, the label of each choice: what was served comes first."""
    served = {f"{SERVED}{name}": name for name in _served_cases()}
    served |= {f"{SAVED}{name}": _("Saved statistics: {name}", name=name) for name in _served_statistics()}
    samples = {name: _("Synthetic: {title}", title=TITLES[name]) for name in sample_cases()}
    # No visitor of a class may make the server contact another host.
    if not is_shared() or downloaded_real_case():
        samples[REAL_CASE] = str(TITLES[REAL_CASE])
    recent = {key: f"{path.stem} ({path.parent.name})" for key, path in recent_cases().items()}
    return served | recent | samples | ways_to_give_files()


def ways_to_give_files() -> dict[str, str]:
    ways = {UPLOAD: _("Upload your files…")}
    if on_own_machine():
        ways[LOCAL] = _("Open a folder on this computer…")
    if served_folder():
        ways[FOLDER_FILES] = _("Choose files in the folder…")
    return ways


def recent_cases() -> dict[str, Path]:
    """The case files and statistics that the user has opened or saved on this computer."""
    return {recent_key(path): path for path in recents.cases()} if on_own_machine() else {}


def recent_key(path: Path) -> str:
    return RECENT + sha256(bytes(path)).hexdigest()[:12]


def is_statistics(key: str) -> bool:
    return key.startswith(SAVED) or (key.startswith(RECENT) and holds_statistics(_file_of(key)[0]))


def starting_case(options: Iterable[str], sample: str) -> str:
    """The first case that was served, else the files of the served folder, else this sample."""
    first = next(iter(options))
    if first.startswith((SERVED, SAVED)):
        return first
    return FOLDER_FILES if served_files() else sample


def load_saved(key: str) -> Saved:
    return open_saved(*_file_of(key))


def load(key: str, progress: Progress | None = None) -> Loaded:
    """Open a sample or a served case file, or return it as it was opened for an earlier visitor."""
    with _opening.setdefault(key, Lock()):
        loaded = _open_cases.pop(key, None)
        if loaded is None or not loaded.is_current():
            loaded = _open(key, progress)
        _open_cases[key] = loaded
        for oldest in list(_open_cases)[:-_MOST_OPEN_CASES]:
            _open_cases.pop(oldest, None)
        return loaded


def _open(key: str, progress: Progress | None) -> Loaded:
    if key.startswith((SERVED, RECENT)):
        return open_served(key, progress, lambda case: case)
    name, sample = SAMPLE_PREFIX + key, REAL_CASE if key == REAL_ENSEMBLE else key
    return Loaded(OpenCase(load_case(name), progress), TITLES[sample], DESCRIPTIONS[sample], name)


def open_served(key: str, progress: Progress | None, correct: Callable[[Case], Case]) -> Loaded:
    path, name = _file_of(key)
    folder = served_folder() if key.startswith(SERVED) else None
    case = load_case(path, boundary=folder.boundary if folder else None)
    loaded = Loaded(OpenCase(correct(case), progress), case.title, case.description, name, case)
    loaded.watch(path)
    return loaded


def _file_of(key: str) -> tuple[Path, str]:
    """With what the command line calls it."""
    if recent := recent_cases().get(key):
        return recent, str(recent)
    name = key.partition(":")[2]
    folder, path = served_folder(), served_path()
    if path is None:
        raise InputError("The dashboard was started without a folder.")
    return folder.file(name) if folder else path, name


def _served_statistics() -> list[str]:
    if (path := served_path()) is None:
        return []
    if not path.is_dir():
        return [path.name] if holds_statistics(path) else []
    return [
        name
        for name in served_files()
        if name.lower().endswith((".nc", ".nc4")) and holds_statistics(path / name)
    ]


def _served_cases() -> list[str]:
    if (path := served_path()) and not path.is_dir():
        return [] if holds_statistics(path) else [path.name]
    return [
        name
        for name in served_files()
        if name.lower().endswith(".toml") and Path(name).name != "pyproject.toml"
    ]

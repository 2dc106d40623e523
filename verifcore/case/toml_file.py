"""Reading and writing case files. docs/case-file.md describes the format."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import tomli_w

from verifcore.base import values
from verifcore.base.decode import decode, is_binary
from verifcore.base.folder import Folder
from verifcore.base.limits import MAX_CASE_FILE_BYTES
from verifcore.case import region, settings
from verifcore.case.case import Case, as_ensemble, joined_forecasts, source_spec
from verifcore.case.download import downloaded_real_case
from verifcore.case.region import Region
from verifcore.case.samples import REAL_CASE, REAL_ENSEMBLE, sample_cases
from verifcore.case.settings import Settings
from verifcore.case.source_spec import SourceSpec
from verifcore.case.thresholds import Thresholds
from verifcore.errors import InputError, newer_format, unknown_name
from verifcore.i18n import Message

VERSION = 2
"""Version 2 adds ensembles. Without any, version 1 is still written."""
SAMPLE_PREFIX = "sample:"
_ABOUT: dict[str, Any] = {"title": values.text, "description": values.text, "synthetic": values.flag}


def load_case(path: str | Path, *, boundary: Path | None = None) -> Case:
    """Read a case file, which names the forecasts, the observations and the settings to start from.

    Parameters
    ----------
    path : str or path
        A TOML file as described in docs/case-file.md, or ``"sample:NAME"`` for one of the sample cases.
    boundary : path, optional
        A folder outside which the case may reach no file. Set it for case files that come from other people.

    Returns
    -------
    Case
        The case, to pass to `verify`. Its data files have not been opened yet.

    Raises
    ------
    InputError
        If the file is not a case file, or has a key or a value that is not known.

    Examples
    --------
    >>> import verifcore
    >>> case = verifcore.load_case("sample:thunderstorms")
    >>> list(case.forecasts) == list(verifcore.verify(case, thresholds=[10]).model.values)
    True
    """
    if isinstance(path, str) and path.startswith(SAMPLE_PREFIX) and boundary is None:
        if path == SAMPLE_PREFIX + REAL_ENSEMBLE:
            return as_ensemble(load_case(SAMPLE_PREFIX + REAL_CASE), "WRF")
        path = _sample(path.removeprefix(SAMPLE_PREFIX))
    outer = Folder(boundary or Path(), boundary)
    file, name = outer.file(path), outer.label(path)
    if not file.is_file() or file.stat().st_size > MAX_CASE_FILE_BYTES or is_binary(file.read_bytes()):
        raise InputError(
            "{name} is not a case file. Give a .toml file, or name the forecast and the observations.",
            name=name,
        )
    with _place(name):
        text, notes = decode(file.read_bytes(), name)
        content = _parse(text)
        _check_version(content.pop("version", None))
        _check_keys(content, _keys())
        if not content.get("observed") or not (content.get("forecasts") or content.get("ensembles")):
            raise InputError(
                "A case needs an [observed] table and at least one [forecasts.NAME] table, each with a path."
            )
        about: dict[str, Any] = {"title": file.stem}
        about |= {key: read(key, content[key]) for key, read in _ABOUT.items() if key in content}
        return Case(
            joined_forecasts(_sources("forecasts", content), _sources("ensembles", content)),
            _source("observed", content["observed"]),
            Folder(file.parent, boundary),
            regions={title: _region(title, table) for title, table in _table("regions", content).items()},
            settings=Settings().updated(
                **{key: content[key] for key in settings.parsers() if key in content}
            ),
            notes=tuple(notes),
            **about,
        )


def dump_case(case: Case) -> str:
    """The text of a case file that loads as `case` when saved in its folder."""
    content: dict[str, Any] = {"version": VERSION if case.ensembles else 1}
    content |= {key: getattr(case, key) for key in _ABOUT if getattr(case, key)}
    content |= changed_values(case.settings)
    content["observed"] = _source_table(case.observed)
    for name, spec in case.forecasts.items():
        tables = content.setdefault("ensembles" if spec.ensemble else "forecasts", {})
        tables[name] = _source_table(replace(spec, ensemble=False))
    if case.regions:
        content["regions"] = {name: changed_values(area) for name, area in case.regions.items()}
    return tomli_w.dumps(content)


def changed_values(record: Settings | Region | SourceSpec) -> dict[str, Any]:
    """The fields that differ from their defaults, as plain values that the parsers read back."""
    changed: dict[str, Any] = {}
    for option in fields(record):
        value = getattr(record, option.name)
        if value == option.default:
            continue
        if isinstance(value, Thresholds):
            value = str(value)
        elif isinstance(value, datetime):
            value = value.replace(tzinfo=UTC)
        elif option.name == "climatology" or option.metadata.get("kind") == "pairs":
            value = {str(name): item for name, item in value}
        changed[option.name] = value
    options = dict(changed.pop("options", ()))
    return changed | options


def _keys() -> list[str]:
    return ["version", *_ABOUT, *settings.parsers(), "observed", "forecasts", "ensembles", "regions"]


def _sample(name: str) -> Path:
    bundled = sample_cases()
    if name in bundled:
        return bundled[name]
    if name != REAL_CASE:
        raise unknown_name(name, [*bundled, REAL_CASE, REAL_ENSEMBLE], what=Message("sample"))
    if (path := downloaded_real_case()) is None:
        raise InputError("This case has not been downloaded yet. Run: verifcore download")
    return path


def _source_table(spec: SourceSpec) -> dict[str, Any]:
    table = changed_values(spec)
    paths = table.pop("paths")
    return {"path": paths[0] if len(paths) == 1 else paths, **table}


@contextmanager
def _place(where: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError("{where}: {problem}", where=where, problem=error.message) from None


def _parse(text: str) -> dict[str, Any]:
    lines = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    # Web pages and Chinese keyboards leave other spaces around keys, where TOML allows only plain ones.
    lines = re.sub(r"(?m)^[^\S\n]*([\w-]+)[^\S\n]*=[^\S\n]*", r"\1 = ", lines)
    try:
        return tomllib.loads(lines)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        number = re.search(r"line (\d+)", str(error))
        line = lines.split("\n")[int(number[1]) - 1] if number else lines.strip().rpartition("\n")[2]
        raise InputError(
            "This line is not valid TOML: {line} ({reason}). Put text, and names that are not plain English, "
            "in straight quotes, and write paths with / in place of \\.",
            line=line.strip()[:80] if line.isprintable() else "…",
            reason=str(error),
        ) from None


def _check_version(version: Any) -> None:
    if version is None:
        raise InputError("The first line is missing. Begin the file with: version = {version}", version=1)
    if str(version) not in map(str, range(1, VERSION + 1)):
        raise newer_format(repr(version), VERSION)


def _check_keys(table: dict[str, Any], known: Iterable[str]) -> None:
    for key in table:
        if key not in known:
            raise unknown_name(key, known, what=Message("key"))


def _table(key: str, content: dict[str, Any]) -> dict[str, Any]:
    table = content.get(key, {})
    if not isinstance(table, dict) or not all(isinstance(item, dict) for item in table.values()):
        raise InputError("Give each entry a table with its own name, as in [{key}.NAME].", key=key)
    return table


def _refuse_settings(table: dict[str, Any], known: Iterable[str]) -> None:
    """In TOML, a line added at the end of the file falls into the last table."""
    for key in table:
        if key in _keys() and key not in known:
            raise InputError("“{key}” belongs at the top of the file, above the first [table].", key=key)


def _sources(key: str, content: dict[str, Any]) -> dict[str, SourceSpec]:
    return {name: _source(f"{key}.{name}", table) for name, table in _table(key, content).items()}


def _source(name: str, table: Any) -> SourceSpec:
    with _place(f"[{name}]"):
        options = dict(table) if isinstance(table, dict) else {"path": table}
        _refuse_settings(options, ())
        given = options.pop("path", [])
        paths = [values.text("path", path) for path in (given if isinstance(given, list) else [given])]
        if any(not path.isprintable() and re.search("[\t\n\r\b\f]", path) for path in paths):
            raise InputError(
                "A \\ in the path was read as a control character. Write paths with / in place of \\."
            )
        spec = source_spec([path.replace("\\", "/") for path in paths], **options)
        if not spec.paths:
            raise InputError('Add the file, as in: path = "rain.nc"')
        return spec


def _region(name: str, table: dict[str, Any]) -> Region:
    with _place(f"[regions.{name}]"):
        _refuse_settings(table, region.PARSERS)
        _check_keys(table, region.PARSERS)
        if not table:
            raise InputError("Define the region with one of: {choices}.", choices=list(region.PARSERS))
        return Region(**{key: region.PARSERS[key](key, value) for key, value in table.items()})

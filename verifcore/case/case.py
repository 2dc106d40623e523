"""A case: forecasts, observations, and the settings to start from."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import PurePath
from typing import Any

from verifcore.base import values
from verifcore.base.folder import Folder
from verifcore.case.in_memory import InMemory
from verifcore.case.region import Region, split_variable
from verifcore.case.settings import Settings
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError, unknown_name
from verifcore.i18n import Message

SOURCE_OPTIONS = {option.name: option.metadata for option in fields(SourceSpec) if option.metadata}
_READERS: dict[str, Any] = {
    "text": values.text,
    "number": partial(values.positive, read=values.hours),  # Each of them is a length of time.
    "flag": values.flag,
    "numbers": values.numbers,
    "pairs": values.pairs,
}


@dataclass(frozen=True)
class Case:
    forecasts: dict[str, SourceSpec]
    """Ensembles among them."""
    observed: SourceSpec
    folder: Folder = Folder()
    title: str = ""
    description: str = ""
    synthetic: bool = False
    regions: dict[str, Region] = field(default_factory=dict)
    settings: Settings = Settings()
    notes: tuple[Message, ...] = field(default=(), compare=False)
    """What had to be assumed to read the case file."""

    @property
    def ensembles(self) -> list[str]:
        return [name for name, spec in self.forecasts.items() if spec.ensemble]

    @property
    def models(self) -> dict[str, str]:
        """The single forecasts that are scored, each with the name of its source. An ensemble gives two."""
        return {
            model: name
            for name, spec in self.forecasts.items()
            for model in (means_of(name) if spec.ensemble else [name])
        }


def means_of(ensemble: str) -> tuple[str, str]:
    """The models that an ensemble adds."""
    return f"{ensemble} mean", f"{ensemble} matched mean"


def joined_forecasts(
    single: dict[str, SourceSpec], ensembles: dict[str, SourceSpec]
) -> dict[str, SourceSpec]:
    names = [*single, *(name for each in ensembles for name in (each, *means_of(each)))]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(
            "The name “{name}” is needed for an ensemble or its mean, and is given twice. Rename one of them.",
            name=twice[0],
        )
    return single | {name: replace(spec, ensemble=True) for name, spec in ensembles.items()}


def as_ensemble(case: Case, name: str) -> Case:
    """With all its forecasts as the members of one ensemble. The options are those of the first."""
    specs = list(case.forecasts.values())
    paths = tuple(dict.fromkeys(path for spec in specs for path in spec.paths))
    return replace(case, forecasts={name: replace(specs[0], paths=paths, ensemble=True)})


def ensemble_names(specs: list[SourceSpec]) -> list[str]:
    """For ensembles that were given none. What the names of several members share is seldom a name."""
    own = [
        name if len(spec.paths) == 1 and _before_wildcards(spec.paths[0]) == spec.paths[0] else ""
        for name, spec in zip(model_names(specs), specs, strict=True)
    ]
    return [name or f"ensemble{number if len(specs) > 1 else ''}" for number, name in enumerate(own, 1)]


def source_spec(sources: list[str], **options: Any) -> SourceSpec:
    """From paths or globs, any of which may end in ::variable, and options as users give them."""
    parts = [(each, None) if isinstance(each, InMemory) else split_variable(each) for each in sources]
    variable = next((variable for _path, variable in reversed(parts) if variable), None)
    return with_options(SourceSpec(tuple(path for path, _variable in parts), variable=variable), **options)


def with_options(spec: SourceSpec, /, **options: Any) -> SourceSpec:
    changes: dict[str, Any] = {}
    for key, given in options.items():
        if key not in SOURCE_OPTIONS:
            raise unknown_name(key, ["path", *SOURCE_OPTIONS], what=Message("key"))
        if given is not None:
            changes[key] = _reader(key)(key, given)
    return replace(spec, **changes)


def _reader(option: str) -> Callable[[str, Any], Any]:
    about = SOURCE_OPTIONS[option]
    if about["choices"]:
        return partial(values.one_of, choices=about["choices"])
    return values.time_text if option == "run_start" else _READERS[about["kind"]]


def model_names(specs: list[SourceSpec]) -> list[str]:
    """Names for forecasts that were given none: the least of their paths that tells them apart."""
    paths = [PurePath(_before_wildcards(os.path.commonprefix(spec.paths))) for spec in specs]
    stems = [
        re.sub(r"(\.(nc4?|gri?b2?|ctl|csv|txt|tiff?|h5|zarr|gz))+$", "", path.name).strip("_-. ")
        for path in paths
    ]
    # Ensemble members often share a long tail, as in gep1_d01_2009123112 and gep2_d01_2009123112.
    shared_end = os.path.commonprefix([stem[::-1] for stem in stems])[::-1]
    tail = re.search(r"_.*", shared_end) if len(stems) > 1 else None
    for names in (
        [stem.removesuffix(tail[0]) for stem in stems] if tail else stems,
        [spec.variable or "" for spec in specs],
        [path.parent.name for path in paths],
    ):
        if all(names) and len(set(names)) == len(names):
            return names
    return [f"forecast{number}" for number in range(1, len(specs) + 1)]


def _before_wildcards(path: str) -> str:
    """Brackets in the name of a file or folder that exists are no wildcards."""
    for rest_of_name in re.finditer(r"[*?\[{][^/\\]*", path):
        if not os.path.exists(os.path.expanduser(path[: rest_of_name.end()])):
            return path[: rest_of_name.start()]
    return path

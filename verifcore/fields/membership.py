"""Which records of an ensemble's files belong to which member."""

import glob
import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from verifcore.base.folder import Folder
from verifcore.base.limits import check_ensemble
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.gather import Gathered, Opened, gather
from verifcore.i18n import Caution, Message
from verifcore.read.isolation import apart
from verifcore.read.members import MEMBER
from verifcore.read.paths import MEMBER_FIELD, member_names

_WAYS_TO_SPLIT = (r"[^/\\_.\-]+", r"\d+|[^\W\d_]+")
"""A path's words. Digits are parted from letters only if need be, as in m01f024."""

Part = tuple[str, Opened]
"""A member's label within a file, which may be empty, and its records there."""


def gather_members(
    spec: SourceSpec, folder: Folder, progress: Callable[[float], None] | None
) -> tuple[dict[str, list[Opened]], Gathered]:
    """Each member's files by its name, and what was found of all the files together."""
    if any(MEMBER_FIELD in path for path in spec.paths):
        named, whole = _by_template(spec, folder, progress)
    else:
        whole = gather(spec, folder, progress, True)
        named = _by_file_name([part for each in whole.opened for part in _parts(each)])
    labels: dict[str, set[str]] = defaultdict(set)
    for name, (label, _opened) in named:
        labels[name].add(label)
    members: dict[str, list[Opened]] = defaultdict(list)
    for name, (label, opened) in named:
        members[name if name and len(labels[name]) == 1 else f"{name} {label}".strip()].append(opened)
    if unnamed := members.pop("", None):
        stem = os.path.commonprefix([os.path.basename(each.name) for each in unnamed])
        members[stem if stem and stem not in members else unnamed[0].name] = unnamed
    check_ensemble(len(members), whole.opened[0].name)
    whole.notes += _gaps(list(members))
    return {name: members[name] for name in sorted(members, key=_natural)}, whole


def _by_template(
    spec: SourceSpec, folder: Folder, progress: Callable[[float], None] | None
) -> tuple[list[tuple[str, Part]], Gathered]:
    """A path without the field, such as that of a control run, is one more member."""
    paths: dict[str, list[str]] = defaultdict(list)
    for path in spec.paths:
        if MEMBER_FIELD not in path:
            paths[folder.label(path)].append(path)
            continue
        for name in apart(folder, folder.label(path), member_names, path, folder):
            paths[name].append(path.replace(MEMBER_FIELD, glob.escape(name)))
    check_ensemble(len(paths), folder.label(spec.paths[0]))
    named, whole = [], Gathered()
    for done, (name, own) in enumerate(paths.items(), 1):
        found = gather(replace(spec, paths=tuple(own)), folder, None, True)
        named += [(name, part) for each in found.opened for part in _parts(each)]
        whole = Gathered(
            whole.opened + found.opened, whole.notes + found.notes, whole.unreadable + found.unreadable
        )
        if progress:
            progress(done / len(paths))
    return named, whole


def _parts(opened: Opened) -> list[Part]:
    layers = defaultdict(list)
    for layer in opened.contents.layers:
        layers[layer.traits.get(MEMBER, "")].append(layer)
    return [
        (label, replace(opened, contents=replace(opened.contents, layers=own)))
        for label, own in layers.items()
    ]


def _by_file_name(parts: list[Part]) -> list[tuple[str, Part]]:
    """Files that hold the same time are different members, and the words in which they differ name those."""
    rivals: dict[Any, set[str]] = defaultdict(set)
    for label, opened in parts:
        for side in (0, -1):
            layer = opened.contents.layers[side]
            rivals[label, side, layer.run, layer.start, layer.end].add(opened.name)
    groups, paths = list(rivals.values()), {opened.name for _label, opened in parts}
    if all(len(group) == 1 for group in groups):
        return [("", part) for part in parts]
    one_each = any(group == paths for group in groups)
    for pattern in _WAYS_TO_SPLIT:
        names = _differing_words(paths, groups, pattern)
        if not names or any(len({names[path] for path in group}) < len(group) for group in groups):
            continue
        # A name that no two files share holds the time as well.
        if one_each or len(set(names.values())) < len(paths):
            return [(names[part[1].name], part) for part in parts]
    if one_each:
        shared = len(os.path.commonpath([os.path.dirname(os.path.join(".", path)) for path in paths]))
        return [(part[1].name[shared:].lstrip("/\\"), part) for part in parts]
    raise InputError(
        "It is not clear which files belong to which member: {names}. "
        "Mark the member's name in the path, as in {example}.",
        names=sorted(paths),
        example=f"run/{MEMBER_FIELD}/rain_*.nc",
    )


def _differing_words(paths: set[str], groups: Iterable[set[str]], pattern: str) -> dict[str, str]:
    words = {path: re.findall(pattern, path) for path in paths}
    if len(lengths := {len(each) for each in words.values()}) > 1:
        return {}
    places = [
        n
        for n in range(lengths.pop())
        if any(len({words[path][n] for path in group}) > 1 for group in groups)
    ]
    return {path: "-".join(dict.fromkeys(own[n] for n in places)) for path, own in words.items()}


def _natural(name: str) -> list[str]:
    return [word.zfill(20) if word.isdecimal() else word for word in re.split(r"(\d+)", name)]


def _gaps(names: list[str]) -> list[Message]:
    """Members that are numbered in a row, but for a few."""
    rows: dict[tuple[str, str], list[str]] = defaultdict(list)
    for name in names:
        if numbered := re.fullmatch(r"(\D*)(\d{1,4})(\D*)", name):
            rows[numbered[1], numbered[3]].append(numbered[2])
    absent = []
    for (before, after), digits in rows.items():
        numbers, width = set(map(int, digits)), min(map(len, digits))
        skipped = sorted(set(range(min(numbers), max(numbers))) - numbers)
        if len(skipped) < len(numbers):
            absent += [f"{before}{number:0{width}}{after}" for number in skipped]
    if not absent:
        return []
    return [
        Caution(
            "Going by their numbers, these members are missing: {names}. The others were scored.",
            names=absent,
        )
    ]

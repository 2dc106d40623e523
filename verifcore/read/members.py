"""Reading every member that one file holds. Each layer's traits name its member."""

import re
from collections.abc import Callable
from dataclasses import replace

from verifcore.base.limits import check_ensemble
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.read.choices import unknown_selection
from verifcore.read.layer import Contents, Layer

MEMBER = "ensemble member"
_MEMBER_KEY = re.compile(
    r"(?i)(.*_)?(member|mem|mbr|ens|ensemble|number|reali[sz]ation|perturbation|成[员員])s?\d*(_.*)?"
)
_SEVERAL = re.compile(r"\*|.+(\.\.|\+).+")


def member_choices(error: InputError, spec: SourceSpec | None = None) -> tuple[str, list[str]] | None:
    """If the error asks which member to read: the dimension's name, and its labels."""
    if error.setting != "select" or not error.choices:
        return None
    key = str(error.choices[0]).partition("=")[0]
    if _MEMBER_KEY.fullmatch(key) or (spec and _SEVERAL.fullmatch(spec.selection(key) or "")):
        return key, [str(choice).partition("=")[2] for choice in error.choices]
    return None


def read_members(read: Callable[[SourceSpec], Contents], spec: SourceSpec, name: str) -> Contents:
    """What `read` gives. For an ensemble, it is asked for each member in turn."""
    if not spec.ensemble:
        return read(spec)
    try:
        return read(spec)
    except InputError as error:
        if not (offered := member_choices(error, spec)):
            raise
    key, labels = offered
    if len(set(labels)) < len(labels):
        raise InputError("Several members of {name} have the same label. Give each its own.", name=name)
    others = tuple(pair for pair in spec.select if pair[0].casefold() != key.casefold())
    parts = {
        label: read(replace(spec, select=(*others, (key, label))))
        for label in wanted_members(key, labels, spec, name)
    }
    return replace(
        next(iter(parts.values())),
        layers=[of_member(layer, label) for label, part in parts.items() for layer in part.layers],
        notes=tuple(dict.fromkeys(note for part in parts.values() for note in part.notes)),
        files=tuple(dict.fromkeys(path for part in parts.values() for path in part.files)),
    )


def of_member(layer: Layer, label: str) -> Layer:
    return replace(layer, traits={**layer.traits, MEMBER: label})


def wanted_members(key: str, labels: list[str], spec: SourceSpec, name: str) -> list[str]:
    """All of them, or those of a selection such as member=1..20 or member=a+b."""
    wanted = []
    for item in map(str.strip, (spec.selection(key) or "*").split("+")):
        if item == "*":
            found = labels
        elif span := re.fullmatch(r"(\d+)\.\.(\d+)", item):
            found = [
                each for each in labels if each.isdecimal() and int(span[1]) <= int(each) <= int(span[2])
            ]
        else:
            found = [each for each in labels if each == item]
        if not found:
            raise unknown_selection(key, item, labels)
        wanted += found
    check_ensemble(len(wanted), name)
    return wanted

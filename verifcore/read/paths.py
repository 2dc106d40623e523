"""The files that paths, globs and date templates name, and the times that templates give them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path

from verifcore.base.folder import Folder
from verifcore.errors import InputError

_FIELD = re.compile(r"\{(valid|start|run|lead)(?::([^{}]*))?\}")
MEMBER_FIELD = "{member}"
_DIGITS = {"Y": 4, "y": 2, "m": 2, "d": 2, "j": 3, "H": 2, "M": 2, "S": 2}
_SIDECARS = (".idx", ".aux.xml", ".ovr", ".tfw", ".prj", ".md5", ".sha256")


@dataclass(frozen=True)
class Found:
    """A file, and what its name says."""

    path: Path
    start: datetime | None = None
    end: datetime | None = None
    run: datetime | None = None


def find_files(patterns: tuple[str, ...], folder: Folder) -> list[Found]:
    found: dict[Path, Found] = {}
    for pattern in patterns:
        named = _dated(pattern, folder) if _FIELD.search(pattern) else map(Found, folder.matches(pattern))
        for each in named:
            found.setdefault(each.path, each)
    if not found:
        raise InputError("No file was given. Name a file or a pattern.")
    # Other tools leave these beside the data, where a glob picks them up.
    return [each for each in found.values() if not each.path.name.endswith(_SIDECARS)] or list(found.values())


def member_names(template: str, folder: Folder) -> list[str]:
    """What stands for the member in the names that match."""
    mark = "\ue000"  # A letter for private use, which means nothing to a glob or an expression.
    template = Path(folder.expanded(template)).as_posix()
    wildcard, expression, _parts = _translated(template.replace(MEMBER_FIELD, mark))
    expression = expression.replace(mark, "(?P<member>[^/]+?)", 1).replace(mark, "(?P=member)")
    names = (Path(name).as_posix() for name in folder.names(wildcard.replace(mark, "?*")))
    matches = (re.fullmatch(expression, name) for name in names if not name.endswith(_SIDECARS))
    if found := sorted({match["member"] for match in matches if match}):
        return found
    raise folder.no_match(template)


def _dated(template: str, folder: Folder) -> list[Found]:
    template = Path(folder.expanded(template)).as_posix()
    wildcard, expression, parts = _translated(template)
    found = []
    with suppress(InputError):
        for name in folder.names(wildcard):
            if match := re.fullmatch(expression, Path(name).as_posix()):
                with suppress(ValueError, OverflowError):
                    found.append(
                        Found(folder.file(name), *_times(list(zip(parts, match.groups(), strict=True))))
                    )
    if found:
        return found
    raise folder.no_match(template)


def _translated(template: str) -> tuple[str, str, list[tuple[str, str]]]:
    """A glob, a regular expression, and for each of its groups the field and the strftime letter.

    The glob leaves the digits to the expression, so that its only brackets are the user's.
    """
    wildcard, expression, parts = "", "", []
    pieces = _FIELD.split(template)
    for position in range(0, len(pieces), 3):
        wildcard += pieces[position]
        expression += _literal(pieces[position])
        if position + 1 == len(pieces):
            break
        field, form = pieces[position + 1], pieces[position + 2]
        if field == "lead":
            wildcard, expression = wildcard + "?*", expression + r"(\d+)"
            parts.append((field, "H"))
            continue
        for token in re.findall(r"%?.", form or "%Y%m%d%H"):
            if not token.startswith("%"):
                wildcard, expression = wildcard + token, expression + re.escape(token)
                continue
            if token[1:] not in _DIGITS:
                raise _bad_template(template)
            wildcard += "?" * _DIGITS[token[1]]
            expression += rf"(\d{{{_DIGITS[token[1]]}}})"
            parts.append((field, token[1]))
    for field in {field for field, _ in parts} - {"lead"}:
        letters = {letter for name, letter in parts if name == field}
        if not (letters & {"Y", "y"} and ("j" in letters or {"m", "d"} <= letters)):
            raise _bad_template(template)
    return wildcard, expression, parts


def _bad_template(template: str) -> InputError:
    return InputError(
        "The date template in {name} must give year, month and day, using only these codes: {codes}.",
        name=Path(template).name,
        codes=[f"%{letter}" for letter in _DIGITS],
    )


def _literal(text: str) -> str:
    wild = {"*": "[^/]*?", "?": "[^/]"}
    tokens = re.findall(r"\[[^\]/]+\]|.", text)
    return "".join(
        f"(?:{re.escape(token)}|[^/])" if len(token) > 1 else wild.get(token, re.escape(token))
        for token in tokens
    )


def _times(found: list[tuple[tuple[str, str], str]]) -> tuple[datetime | None, ...]:
    fields: dict[str, dict[str, str]] = {}
    for (field, letter), digits in found:
        fields.setdefault(field, {})[letter] = digits
    lead = timedelta(hours=int(fields.pop("lead")["H"])) if "lead" in fields else None
    start, end, run = (_time(fields[key]) if key in fields else None for key in ("start", "valid", "run"))
    if lead is not None:
        end, run = end or (run + lead if run else None), run or (end - lead if end else None)
    return start, end, run


def _time(digits: dict[str, str]) -> datetime:
    midnight = digits.get("H") == "24"
    digits = {**digits, "H": "00"} if midnight else digits
    form = " ".join(f"%{letter}" for letter in digits)
    return datetime.strptime(" ".join(digits.values()), form) + timedelta(days=midnight)

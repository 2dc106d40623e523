"""The one gate between a name in a case, descriptor or URL and a file on disk."""

import glob
import os
import re
from dataclasses import dataclass
from pathlib import Path, PurePath

from verifcore.errors import InputError


@dataclass(frozen=True)
class Folder:
    """Where relative names start. With a `boundary`, nothing outside that folder can be reached."""

    base: Path = Path()
    boundary: Path | None = None
    edition: int = 0
    """Raised when a file is replaced, so that nothing cached under its name is used again."""

    def file(self, name: str | Path) -> Path:
        """The absolute path of an existing file or folder, links followed."""
        path = self._allowed(name)
        if not os.path.exists(path):
            raise InputError(
                "{name} does not exist. Check the spelling; in a case file, paths start from the file's own folder.",
                name=self.label(name),
            )
        return path

    def matches(self, pattern: str) -> list[Path]:
        """The files that a path or glob names, in order of name."""
        if os.path.exists(self._allowed(pattern)) or not re.search(r"[*?\[]", pattern):
            return [self.file(pattern)]
        found = [(self.base / name).resolve() for name in self.names(pattern)]
        if not found:
            raise self.no_match(pattern)
        return found

    def names(self, pattern: str) -> list[str]:
        """The names that a glob matches, in order, with links not followed.

        Brackets are a set of letters only where they match no name as they stand, so “run [1]” can be a folder.
        """
        self._allowed(pattern)
        parts = list(PurePath(self.expanded(pattern)).parts)
        for index, part in enumerate(parts):
            literal = part.replace("[", "[[]")
            if literal != part and any(glob.iglob(os.path.join(*parts[:index], literal), root_dir=self.base)):
                parts[index] = literal
        names = sorted(glob.glob(str(PurePath(*parts)), root_dir=self.base))
        return [name for name in names if self._inside((self.base / name).resolve())]

    def label(self, path: str | Path) -> str:
        """A name for messages, which never reveals where a confined folder lies."""
        path, base = Path(path), self.base.resolve()
        if path.is_absolute() and path.is_relative_to(base):
            return path.relative_to(base).as_posix()
        return path.name if path.is_absolute() and self.boundary else path.as_posix()

    def no_match(self, pattern: str) -> InputError:
        return InputError(
            "No file matches {name}. Check the folder and the pattern.", name=self.label(pattern)
        )

    def expanded(self, name: str | Path) -> str:
        """With the home folder in place of ~, unless this folder is confined."""
        return str(name) if self.boundary else os.path.expanduser(name)

    def _inside(self, path: Path) -> bool:
        return self.boundary is None or path.is_relative_to(self.boundary.resolve())

    def _allowed(self, name: str | Path) -> Path:
        if "://" in str(name) or "\0" in str(name):
            raise InputError(
                "{name} is not a file name. Download the data first, then give its path.", name=name
            )
        joined = Path(os.path.abspath(self.base.resolve() / self.expanded(name)))
        # Checked before links are followed too: merely resolving a Windows share would contact its host.
        if not (self._inside(joined) and self._inside(joined.resolve())):
            raise InputError(
                "{name} lies outside the folder that may be read. Put the file in that folder, or upload it.",
                name=Path(name).name,
            )
        return joined.resolve()

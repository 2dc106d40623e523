"""The one error that users are meant to see."""

import errno
import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from importlib import import_module
from types import ModuleType
from typing import Any

from verifcore.i18n import Message

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_NO_MEMORY_TO_LOAD = re.compile(
    "failed to map segment|cannot map zero-fill|Cannot allocate memory|can't start new thread"
)


class InputError(ValueError):
    """Input that cannot be used. The text gives the cause and the remedy, in the reader's language.

    It is a ValueError, and the only error that verifcore raises on purpose.

    Parameters
    ----------
    template : str
        The English text, with named placeholders.
    setting : str, optional
        The option that would settle the matter. The command line shows it as a flag and the page as a widget.
    choices : sequence, optional
        The values that the option could take.
    **values
        What fills the placeholders.

    Attributes
    ----------
    source : str or None
        If the setting belongs to one source, this is the forecast's name, or "" for the observations.

    Examples
    --------
    >>> import verifcore
    >>> try:
    ...     verifcore.fss([[0, 5]], [[5, 0]], thresholds=1, windows=2)
    ... except verifcore.InputError as error:
    ...     print(error.setting)
    windows
    """

    def __init__(
        self, template: str, /, *, setting: str | None = None, choices: Sequence[Any] = (), **values: Any
    ) -> None:
        super().__init__(template)
        self.message = Message(template, choices=list(choices), **values)
        self.setting = setting
        self.choices = tuple(choices)
        self.source: str | None = None

    def __str__(self) -> str:
        return str(self.message)


def unknown_name(name: str, known: Iterable[str], *, what: Message, setting: str | None = None) -> InputError:
    """The error for a name that is none of `known`, with the likely misspelling pointed out."""
    choices = list(known)
    by_folded = {choice.casefold(): choice for choice in choices}
    if close := get_close_matches(name.casefold(), by_folded, n=1):
        return InputError(
            "Unknown {what} “{name}”. Did you mean “{close}”? The choices are: {choices}.",
            what=what,
            name=name,
            close=by_folded[close[0]],
            choices=choices,
            setting=setting,
        )
    return InputError(
        "Unknown {what} “{name}”. The choices are: {choices}.",
        what=what,
        name=name,
        choices=choices,
        setting=setting,
    )


def newer_format(found: object, known: int) -> InputError:
    return InputError(
        "The file has format version {found}, and this verifcore reads version {version}. Upgrade verifcore.",
        found=found,
        version=known,
    )


def shortage(error: BaseException) -> InputError | None:
    """The error to show if this one, or one that led to it, means that memory or disk space ran out."""
    code = getattr(error, "errno", None)
    loading = isinstance(error, ImportError | OSError | RuntimeError)
    if (
        isinstance(error, MemoryError)
        or code == errno.ENOMEM
        or (loading and _NO_MEMORY_TO_LOAD.search(str(error)))
    ):
        return InputError(
            "There is not enough memory. Close other programs, score fewer forecasts at once, "
            "or cut the region that you need out of the files."
        )
    if isinstance(error, OSError) and (code in NO_ROOM or "No usable temporary directory" in str(error)):
        return InputError(
            "A disk is full: the one for the output, for temporary files or for caches. "
            "Free some space, or set TMPDIR to a folder that has room."
        )
    earlier = error.__cause__ or error.__context__
    return shortage(earlier) if earlier else None


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise shortage(error) or _not_installed(module.partition(".")[0], extra) from error


def _not_installed(module: str, extra: str) -> InputError:
    """Names the extra's own packages, which works whether verifcore came from a folder, a wheel or git."""
    from importlib.metadata import PackageNotFoundError, requires

    try:
        declared = [line.partition(";") for line in requires("verifcore") or ()]
    except PackageNotFoundError:
        declared = []
    packages = [
        f'"{name.strip()}"' for name, _sign, marker in declared if re.search(f"['\"]{extra}['\"]", marker)
    ]
    return InputError(
        "This needs the package {module}, from the extra “{extra}”. In verifcore's Python environment, run: {command}",
        module=module,
        extra=extra,
        command=f"python -m pip install {' '.join(packages)}"
        if packages
        else f'python -m pip install ".[{extra}]"',
    )

"""Parts of other libraries that are not public, and so may change in any release.

Code that patches or uses one gets it through `internal`, so that a change stops verifcore with a clear error
instead of leaving a guard without effect.
"""

import inspect
from functools import reduce
from importlib import import_module
from types import CodeType
from typing import Any

from verifcore.errors import InputError, shortage

_KNOWN_TO_WORK = {"llvmlite": "0.50", "numba": "0.68", "plotly": "7.2", "streamlit": "1.68"}


def internal(name: str, *, takes: tuple[str, ...] = (), uses: tuple[str, ...] = ()) -> Any:
    """The object `module:Class.attribute`.

    If it is a function, its parameters must begin with `takes`, and its code must mention the names in `uses`.
    """
    module, _colon, path = name.partition(":")
    try:
        found: Any = reduce(getattr, path.split("."), import_module(module))
        parameters = tuple(inspect.signature(found).parameters) if takes else ()
        mentioned = _names_in(inspect.unwrap(found).__code__) if uses else set()
    except (ImportError, AttributeError, TypeError, ValueError) as error:
        raise shortage(error) or changed(name) from error
    if parameters[: len(takes)] != takes or not mentioned.issuperset(uses):
        raise changed(name)
    return found


def changed(name: str) -> InputError:
    """The error for a private part, whose name begins with its library's, that is not as verifcore needs it."""
    library = name.replace(":", ".").partition(".")[0]
    return InputError(
        "verifcore relies on {name}, which is missing or different in {library} {version}. "
        "Update verifcore, or install a release that is known to work: {command}",
        name=name.replace(":", "."),
        library=library,
        version=import_module(library).__version__,
        command=f'python -m pip install "{library}=={_KNOWN_TO_WORK[library]}.*"',
    )


def _names_in(code: CodeType) -> set[str]:
    """Of globals, attributes and keywords, in inner functions too."""
    names = set(code.co_names)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names |= _names_in(constant)
        elif isinstance(constant, tuple):
            names.update(each for each in constant if isinstance(each, str))
    return names

"""Calling the C libraries behind the formats."""

import errno
import os
import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from verifcore.base.limits import disk_full
from verifcore.errors import NO_ROOM, InputError

LOCK = threading.RLock()
"""HDF5 and netCDF keep global state. Hold this around every call, when writing too."""
_SYSTEM_FAULTS = (errno.EIO, errno.EMFILE, errno.ENFILE, errno.ESTALE, errno.ETIMEDOUT, errno.EROFS)
_LACKS_A_CODEC = re.compile("missing codec|codec not available", re.I)


def damaged(name: str) -> InputError:
    return InputError("{name} is damaged or cut short. Copy or download it again.", name=name)


def empty_file(name: str) -> InputError:
    return InputError("{name} is empty. Copy or download it again.", name=name)


def cannot_open(name: str) -> InputError:
    return InputError(
        "{name} cannot be opened. Check that it is still there and that you may read it.", name=name
    )


def too_large_for_memory(name: str) -> InputError:
    return InputError(
        "There is not enough memory to read {name}. Cut out the region that you need.", name=name
    )


@contextmanager
def reading(name: str) -> Iterator[None]:
    """Report a failure as a fault of the file: libraries raise all kinds, and quote full paths."""
    try:
        yield
    except (InputError, ImportError):  # A broken installation is not the file's fault.
        raise
    except (PermissionError, FileNotFoundError) as error:
        if "No usable temporary directory" in str(error):
            raise disk_full(name) from error
        raise cannot_open(name) from error
    except MemoryError as error:
        raise too_large_for_memory(name) from error
    except Exception as error:
        raise _explained(error, name) from error


def _explained(error: Exception, name: str) -> InputError:
    """Only a failure to decode the bytes shows damage."""
    code = error.errno if isinstance(error, OSError) else None
    if code in NO_ROOM:
        return disk_full(name)
    if code in _SYSTEM_FAULTS:
        return InputError(
            "The system could not read {name} ({reason}). Check the disk or the network, and try again.",
            name=name,
            reason=os.strerror(code),
        )
    if _LACKS_A_CODEC.search(f"{error} {error.__cause__}"):
        return InputError(
            "{name} is compressed with a codec that is not installed here. "
            "Where it can be opened, save it with the usual compression, deflate.",
            name=name,
        )
    if isinstance(
        error, LookupError | TypeError | AttributeError | ArithmeticError | NotImplementedError | ValueError
    ):
        return InputError(
            "{name} is laid out in a way that could not be understood. If other programs open it, "
            "save the rain as plain NetCDF with its coordinates and times. If not, copy or download it again.",
            name=name,
        )
    return damaged(name)

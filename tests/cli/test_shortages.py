"""Full disks and exhausted memory, simulated with mocks and with limits on a child process."""

import errno
import os
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import pytest

from verifcore import errors
from verifcore.base import compiled
from verifcore.cli import commands
from verifcore.cli.main import main

needs_limits = pytest.mark.skipif(os.name != "posix", reason="needs resource limits")
LIMIT = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))\n"
FULL = OSError(errno.ENOSPC, "No space left on device")


def raising(error):
    def fail(*_given, **_named):
        raise error

    return fail


@needs_limits
def test_printing_to_a_full_disk(tmp_path):
    script = "import sys; from verifcore.cli.main import main\n" + LIMIT.format(size=10)
    script += "sys.exit(main(['inspect', sys.argv[1]]))"
    sample = Path(__file__).parents[2] / "sample_data/typhoon/observed.nc"
    with (tmp_path / "printed").open("wb") as file:
        done = subprocess.run(
            [sys.executable, "-Bc", script, sample], stdout=file, stderr=subprocess.PIPE, text=True
        )
    assert done.returncode == 2 and done.stderr.startswith("verifcore: A disk is full")
    assert done.stderr.count("\n") == 1


@pytest.mark.parametrize(
    ("failure", "said"),
    [
        (raising(FULL), "disk is full"),
        (raising(FileNotFoundError(errno.ENOENT, "No usable temporary directory found in []")), "TMPDIR"),
        (lambda _arguments, **_options: np.empty(2**60, np.uint8), "not enough memory"),
        (raising(OSError(errno.ENOMEM, "")), "not enough memory"),
        (raising(ImportError("a.so: failed to map segment from shared object")), "not enough memory"),
    ],
)
def test_a_shortage_is_put_into_words(failure, said, monkeypatch, capsys):
    monkeypatch.setattr(commands, "evaluate", failure)
    assert main(["score", "sample:typhoon"]) == 2
    assert said in capsys.readouterr().err


def test_other_faults_are_not_hidden(monkeypatch):
    monkeypatch.setattr(commands, "evaluate", raising(ZeroDivisionError()))
    with pytest.raises(ZeroDivisionError):
        main(["score", "sample:typhoon"])


def test_a_package_that_does_not_fit_in_memory_is_not_called_absent(monkeypatch):
    monkeypatch.setattr(
        errors, "import_module", raising(ImportError("failed to map segment from shared object"))
    )
    with pytest.raises(errors.InputError, match="not enough memory"):
        errors.require("cartopy", "report")


def test_netcdf_output_without_room_for_temporary_files(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tempfile, "mkdtemp", raising(FULL))
    assert main(["score", "sample:typhoon", "--windows", "1", "-o", str(tmp_path / "a.nc")]) == 2
    assert "TMPDIR" in capsys.readouterr().err


def test_work_goes_on_when_no_thread_can_start(monkeypatch):
    compiled._pool.cache_clear()
    monkeypatch.setattr(compiled, "THREADS", 4)
    monkeypatch.setattr(threading.Thread, "start", raising(RuntimeError("can't start new thread")))
    assert compiled.in_threads(abs, [-1, -2, -3]) == [1, 2, 3]

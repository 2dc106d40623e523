"""Machine code that is kept on disk, when the disk is full or the files are damaged."""

import os
import subprocess
import sys

from tests.cli.test_shortages import LIMIT, needs_limits

KERNEL = """
from verifcore.base.compiled import kernel
@kernel
def answer():
    return {value}
print(answer(), sum(answer.stats.cache_hits.values()))
"""


@needs_limits
def test_kernels_run_rightly_whatever_becomes_of_their_cache(tmp_path):
    def answer(value=None, first=""):
        if value:
            (tmp_path / "example.py").write_text(KERNEL.format(value=value))
        settings = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}
        command = [sys.executable, "-c", f"{first}import example"]
        done = subprocess.run(
            command, cwd=tmp_path, env=os.environ | settings, capture_output=True, text=True
        )
        assert done.stderr == ""
        return done.stdout.split()

    assert answer(1) == ["1", "0"]
    assert answer() == ["1", "1"]
    # There is room for the new index, but not for the new code, so the old code stays on the disk.
    (index,) = tmp_path.rglob("*.nbi")
    assert answer(22, LIMIT.format(size=index.stat().st_size + 100)) == ["22", "0"]
    assert answer() == ["22", "0"]
    index.write_bytes(b"")
    assert answer() == ["22", "0"]

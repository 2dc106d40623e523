"""Install into .venv and open the dashboard. `python3 start.py test` runs the tests instead."""

import os
import subprocess
import sys
from pathlib import Path

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("verifcore needs Python 3.11 or newer.")

root = Path(__file__).resolve().parent
python = root / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
testing = sys.argv[1:2] == ["test"]
extras = "all,test" if testing else "all"
installed = root / ".venv" / f"installed-{extras}"
wanted = f"{root}\n".encode() + (root / "pyproject.toml").read_bytes()

try:
    if not installed.exists() or installed.read_bytes() != wanted:
        print("Installing verifcore. This needs the network, once.", flush=True)
        subprocess.run([sys.executable, "-m", "venv", root / ".venv"], check=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", "-e", f".[{extras}]"], cwd=root, check=True
        )
        installed.write_bytes(wanted)
    if testing:
        arguments = sys.argv[2:] or ["--numprocesses=auto"]
        # The tests start dozens of processes, and each would have to compile the whole source.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        sys.exit(subprocess.call([python, "-m", "pytest", *arguments], cwd=root))
    # -P, or a dashboard.py in the user's folder would be run instead.
    sys.exit(subprocess.call([python, "-P", "-m", "dashboard.launch", *sys.argv[1:]]))
except subprocess.CalledProcessError:
    sys.exit(
        "The installation failed; the cause is above. On Debian or Ubuntu, python3-venv must be installed."
    )
except KeyboardInterrupt:
    pass

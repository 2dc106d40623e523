"""The command and the Python that give a view's numbers again."""

import shlex
from datetime import datetime
from typing import Any

from verifcore.case.settings import Settings
from verifcore.case.toml_file import changed_values


def overrides(case: Settings, view: Settings) -> dict[str, str]:
    """The settings in which a view differs from its case, as text; "" resets one to its default."""
    before, after = changed_values(case), changed_values(view)
    return {
        key: as_text(after.get(key, "")) for key in {**before, **after} if before.get(key) != after.get(key)
    }


def as_text(value: Any) -> str:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None).isoformat(timespec="seconds" if value.second else "minutes")
    if isinstance(value, dict):
        return ",".join(f"{key}={item}" for key, item in value.items())
    if isinstance(value, tuple):
        return ",".join(map(as_text, value))
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def command_line(case: str, settings: dict[str, str], *, intervals: bool = False) -> str:
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in settings.items()]
    name = f"./{case}" if case.startswith("-") else case
    return shlex.join(["verifcore", "score", name, *flags, *["--intervals"] * intervals])


def python_lines(case: str, settings: dict[str, str], *, intervals: bool = False, saved: bool = False) -> str:
    arguments = [
        repr(case),
        *(f"{key}={value!r}" for key, value in settings.items()),
        *["intervals=True"] * intervals,
    ]
    call = f"{'load_statistics' if saved else 'verify'}({', '.join(arguments)})"
    return f'import verifcore\n\nresult = verifcore.{call}\nprint(result[["ts", "ets", "ets_c", "bias"]].to_dataframe())'

"""Data that the user holds in Python, standing where the name of a file would."""

from typing import Any

from verifcore.errors import InputError


class InMemory(str):
    """The name by which messages and fingerprints know the data."""

    data: Any
    stations: Any
    """A DataFrame with the coordinates of the gauges in `data`, or None."""


def in_memory(name: str, data: Any, stations: Any = None) -> InMemory:
    held = InMemory(name)
    held.data, held.stations = data, stations
    return held


def comes_from(value: Any, *packages: str) -> bool:
    """Whether one of the packages made the value. None is imported, so that `--help` stays instant."""
    return any(kind.__module__.partition(".")[0] in packages for kind in type(value).__mro__)


def is_labelled(value: Any) -> bool:
    """True for a DataArray, Dataset, DataFrame or Series."""
    return comes_from(value, "xarray", "pandas") and hasattr(value, "attrs")


def empty_selection(name: str) -> InputError:
    return InputError("{name} is empty. Check the selection that made it.", name=name)

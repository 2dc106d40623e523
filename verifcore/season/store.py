"""Saved statistics: a NetCDF file that a season is resumed from, extended in, and opened from."""

import hashlib
import json
import os
from dataclasses import replace
from functools import cache
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np
import xarray as xr

from verifcore.case.toml_file import changed_values
from verifcore.errors import InputError
from verifcore.export.files import checksum, replacing
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.read.native import LOCK
from verifcore.results import load_notes, pool, stack
from verifcore.season.plan import Plan
from verifcore.season.record import STATISTICS, Record

FORMAT_KEY = "verifcore_statistics_version"
FORMAT_VERSION = 1
_SECONDS_BETWEEN_SAVES = 5
_CORRECTIONS = "<corrections>"
_MOST_VALUES = 200_000_000


def save_statistics(result: xr.Dataset, path: Path) -> None:
    """Write a result, atomically. `load_statistics` needs nothing else to score it again."""
    attrs = {key: value for key, value in result.attrs.items() if key != "notes"}
    stored = result.copy()
    stored.attrs = attrs | {FORMAT_KEY: FORMAT_VERSION}
    seconds = {"units": "seconds since 1970-01-01", "dtype": "float64"}
    with replacing(path) as partial, LOCK:
        stored.to_netcdf(partial, engine="netcdf4", encoding={"valid": seconds})


def load_statistics(path: str | Path) -> xr.Dataset:
    """The result saved by `verify(..., save=path)`, without any of its grids."""
    name = Path(path).name
    try:
        with LOCK, xr.open_dataset(Path(path).resolve(), engine="netcdf4", decode_timedelta=False) as file:
            version = int(file.attrs[FORMAT_KEY])
            if version > FORMAT_VERSION:
                raise InputError(
                    "The file has format version {found}, and this verifcore reads version {version}. Upgrade verifcore.",
                    found=version,
                    version=FORMAT_VERSION,
                )
            if sum(variable.size for variable in file.variables.values()) > _MOST_VALUES:
                raise ValueError("too large")
            stored = file.load()
        return pool(stored.assign_coords(valid=stored.valid.astype("datetime64[s]")))
    except InputError:
        raise
    except (OSError, KeyError, ValueError, AttributeError, TypeError, IndexError, RuntimeError) as error:
        raise InputError(
            "{name} is not a file of saved statistics, or is damaged. Choose another name, or make it again.",
            name=name,
        ) from error


def holds_statistics(path: Path) -> bool:
    try:
        with LOCK, xr.open_dataset(path, engine="netcdf4", decode_cf=False) as file:
            return FORMAT_KEY in file.attrs
    except (OSError, ValueError, RuntimeError):
        return False


def fingerprint(opened: OpenCase, plan: Plan, hours: float | None) -> dict[str, Any]:
    """Everything but the input files that decides a case's statistics."""
    settings, case = plan.settings, opened.case
    chosen = ("edge", "box", "regrid", "target_grid", "gauge_method", "gauge_radius_km", "valid", "lead")
    found = {key: getattr(settings, key) for key in chosen} | {
        "hours": hours,
        "event": settings.event_rule,
        "domain": [changed_values(opened.region(settings)), *map(checksum, opened.region_files(settings))],
        "thresholds": plan.thresholds.tolist(),
        "windows": plan.windows.tolist(),
        "forecasts": [
            [name, changed_values(replace(spec, paths=()))] for name, spec in case.forecasts.items()
        ],
        "observed": changed_values(replace(case.observed, paths=())),
        "calibrate": settings.calibrate,
    }
    return json.loads(json.dumps(found, default=str))


class Store:
    """The records of one file while a season is being worked on."""

    def __init__(self, path: Path, opened: OpenCase, plan: Plan, attrs: dict[str, Any]) -> None:
        self.path, self.opened, self.plan = path, opened, plan
        self._checksum = cache(checksum)
        self._saved_at = monotonic()
        paths = [spec.paths for spec in (opened.case.observed, *opened.case.forecasts.values())]
        settings = fingerprint(opened, plan, None if np.isnan(attrs["hours"]) else attrs["hours"])
        self.attrs = attrs | {"settings_json": json.dumps(settings), "paths_json": json.dumps(paths)}
        self._same_paths = True
        self._earlier: dict[tuple[Any, Any], Record] = {}
        if path.exists():
            earlier = load_statistics(path)
            stored = json.loads(earlier.attrs.get("settings_json", "{}"))
            if differing := [key for key, value in settings.items() if stored.get(key, ...) != value]:
                raise InputError(
                    "{name} was made with other settings ({keys}). Use the same ones, or save under another name.",
                    name=path.name,
                    keys=differing,
                )
            self._same_paths = earlier.attrs["paths_json"] == self.attrs["paths_json"]
            self._earlier = {(record.valid, record.lead): record for record in _records(earlier)}

    def inputs(self, slot: Slot) -> dict[str, str]:
        found = {
            self.opened.case.folder.label(path): self._checksum(path) for path in self.opened.files(slot)
        }
        if corrections := self.plan.corrections.get(slot):
            found[_CORRECTIONS] = hashlib.sha256(repr(corrections).encode()).hexdigest()
        return found

    def reusable(self, slots: tuple[Slot, ...]) -> tuple[list[Record], list[Slot], list[Message]]:
        """The saved records that still hold, the slots left to work out, and notes on both."""
        earlier, kept, left = dict(self._earlier), [], []
        for slot in slots:
            record = earlier.pop((slot.period.end, slot.lead), None)
            if record and list(record.inputs.values()) == list(self.inputs(slot).values()):
                kept.append(record)
            else:
                left.append(slot)
        if earlier and not self._same_paths:
            raise InputError(
                "{name} holds {count} cases that these files do not give. Include their files, or save under another name.",
                name=self.path.name,
                count=len(earlier),
            )
        archived = [record for record in earlier.values() if self._unchanged(record)]
        notes: list[Message] = []
        if kept or archived:
            notes.append(
                Message(
                    "Taken from {name}: {count} cases.", count=len(kept) + len(archived), name=self.path.name
                )
            )
        if dropped := len(earlier) - len(archived):
            notes.append(
                Caution("Dropped, because their files have changed: {count} saved cases.", count=dropped)
            )
        return kept + archived, left, notes

    def checkpoint(self, records: list[Record], *, now: bool = False) -> None:
        if records and (now or monotonic() - self._saved_at > _SECONDS_BETWEEN_SAVES):
            unfinished = [
                Caution("This run was not finished. Run it again to add the remaining cases.").to_json()
            ]
            save_statistics(
                stack(records, self.plan, self.attrs | {"notes_json": json.dumps(unfinished)}), self.path
            )
            self._saved_at = monotonic()

    def _unchanged(self, record: Record) -> bool:
        """Files that have left a rolling archive do not unmake their statistics."""
        base = self.opened.case.folder.base
        return all(
            not os.path.exists(base / label) or self._checksum((base / label).resolve()) == digest
            for label, digest in record.inputs.items()
            if label != _CORRECTIONS
        )


def _records(stored: xr.Dataset) -> list[Record]:
    values = {name: stored[f"case_{name}"].values for name in (*STATISTICS, "cell_km", "notes", "inputs")}
    ends = stored.valid.values.astype("datetime64[s]").tolist()
    return [
        Record(
            end,
            None if np.isnan(lead) else lead,
            {name: values[name][n] for name in STATISTICS},
            float(values["cell_km"][n]),
            tuple(load_notes(values["notes"][n])),
            json.loads(values["inputs"][n]),
        )
        for n, (end, lead) in enumerate(zip(ends, stored.lead.values.tolist(), strict=True))
    ]

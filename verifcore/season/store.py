"""Resuming and extending a season from its saved statistics."""

import hashlib
import json
import os
from dataclasses import astuple, replace
from functools import cache
from itertools import count
from pathlib import Path
from time import monotonic
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.files import checksum, write_bytes
from verifcore.case.region import split_variable
from verifcore.case.settings import Settings, parsers
from verifcore.case.toml_file import changed_values
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import Slot
from verifcore.matching.several_domains import domains_of
from verifcore.methods import all_options
from verifcore.results import families_of
from verifcore.results.cases import slot_keys
from verifcore.results.domains import has_domains
from verifcore.results.layout import statistics_of
from verifcore.results.statistics_file import load_statistics, save_statistics
from verifcore.results.stored_notes import dump_notes
from verifcore.results.totals import has_totals, totals_of
from verifcore.season.plan import Plan
from verifcore.season.readings import READINGS
from verifcore.season.reduction import Reduced, stack
from verifcore.season.totals import RunningTotals

_SECONDS_BETWEEN_SAVES = 5
_SHARE_FOR_SAVING = 0.05
"""Of the time. Running totals make a file large, so it is then saved less often."""
_LEAVE_STATISTICS_ALONE = ("focus", "climatology")
_SCORING_ONLY = ("climatology_from", "guidance")
"""The families' options that leave the statistics alone."""
_CORRECTIONS, _READINGS = "<corrections>", "<readings>"


def fingerprint(opened: OpenCase, plan: Plan, hours: float | None) -> dict[str, Any]:
    """Everything but the input files that decides a slot's statistics. A new setting is in it unless it is exempted."""
    settings, case = plan.settings, opened.case
    summed = cache(checksum)

    def known_by(domain: Settings) -> list[Any]:
        """A domain's file is known by its content, wherever it lies."""
        region = opened.region(domain)
        region = replace(region, file=region.file and split_variable(region.file)[1])
        return [changed_values(region), *map(summed, opened.region_files(domain))]

    domains = domains_of(opened, settings)
    given = {
        name: settings.value(name)
        for name in parsers()
        if name not in (*_LEAVE_STATISTICS_ALONE, *all_options())
    }
    definite = {
        "hours": hours,
        "event": settings.event_rule,
        "domain": known_by(settings),
        "domains": [[name, *known_by(domains[name])] for name in plan.domains],
        "thresholds": plan.thresholds.tolist(),
        "forecasts": [
            [name, changed_values(replace(spec, paths=()))] for name, spec in case.forecasts.items()
        ],
        "observed": changed_values(replace(case.observed, paths=())),
    }
    options = {name: value for name, value in plan.options.items() if name not in _SCORING_ONLY}
    return _as_stored(given | options | definite)


def _differences(stored: dict[str, Any], settings: dict[str, Any]) -> list[str]:
    """A setting that a file does not mention is newer than the file, and so had its default."""
    defaults = _as_stored({name: Settings().value(name) for name in parsers()})
    return [
        key
        for key in settings | stored
        if stored.get(key, defaults.get(key)) != settings.get(key, defaults.get(key))
    ]


def _as_stored(settings: dict[str, Any]) -> dict[str, Any]:
    return json.loads(json.dumps(settings, default=str))


class Store:
    """The slots of one file while a season is being worked on."""

    def __init__(
        self, path: Path, opened: OpenCase, plan: Plan, attrs: dict[str, Any], totals: RunningTotals
    ) -> None:
        self.path, self.opened, self.plan = path, opened, plan
        self._checksum = cache(_checksum_if_readable)
        self._totals, self._saved = totals, xr.Dataset()
        self._pause: float = _SECONDS_BETWEEN_SAVES
        self._saved_at = monotonic()
        paths = [spec.paths for spec in (opened.case.observed, *opened.case.forecasts.values())]
        settings = fingerprint(opened, plan, None if np.isnan(attrs["hours"]) else attrs["hours"])
        self.attrs = attrs | {"settings_json": json.dumps(settings), "paths_checksum": _digest(paths)}
        self._same_paths = True
        self._earlier: dict[tuple[Any, Any], Reduced] = {}
        self._copy: Path | None = None
        """Where the file is to be copied before it is first written, if it holds slots of other readings."""
        # A pipe or a device cannot be read back, and takes the finished file only.
        self._is_stream = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
        if os.path.exists(path) and not self._is_stream:
            self._saved = earlier = load_statistics(path)
            stored = json.loads(earlier.attrs.get("settings_json", "{}"))
            if differing := _differences(stored, settings):
                raise InputError(
                    "{name} was made with other settings ({keys}). Use the same ones, or save under another name.",
                    name=path.name,
                    keys=differing,
                )
            # Data in memory has no path to show that it continues the same archive.
            in_memory = any(source.in_memory for source in opened.sources.values())
            self._same_paths = not in_memory and earlier.attrs.get("paths_checksum") == _digest(paths)
            self._earlier = {(reduced.valid, reduced.lead): reduced for reduced in _reductions(earlier)}
            if any(map(_outdated, self._earlier.values())):
                self._copy = _name_for_copy(path)

    def inputs(self, slot: Slot) -> dict[str, str]:
        """Checksums by file name, the observations' first. Each file is summed once in a run."""
        found = {
            self.opened.case.folder.label(path): self._checksum(path) for path in self.opened.files(slot)
        } | self.opened.checksums_in_memory(slot)
        if corrections := self.plan.corrections.get(slot):
            found[_CORRECTIONS] = _digest([astuple(mapping) for _model, mapping in corrections.values()])
        return found | {_READINGS: READINGS}

    def reusable(self, slots: tuple[Slot, ...]) -> tuple[list[Reduced], list[Slot], list[Message]]:
        """The saved slots that still hold, the slots left to work out, and notes on both."""
        earlier, kept, left = dict(self._earlier), [], []
        for slot in slots:
            # Summed before any is read: a file that is replaced during the run then shows as changed next time.
            inputs = self.inputs(slot)
            reduced = earlier.pop((slot.period.end, slot.lead), None)
            if reduced and list(reduced.inputs.values()) == list(inputs.values()):
                kept.append(replace(reduced, inputs=inputs))
            else:
                left.append(slot)
        # A calibration is trained on the whole season, so it cannot go on without some of its days.
        if earlier and (self.plan.corrections or not self._same_paths):
            raise InputError(
                "{name} holds {count} cases that these files do not give. Include their files, or save under another name.",
                name=self.path.name,
                count=len(earlier),
            )
        earlier = {key: reduced for key, reduced in earlier.items() if not _outdated(reduced)}
        # A slot without a lead stands for its whole period, which must not be counted twice.
        ends = {slot.period.end for slot in slots}
        whole = {slot.period.end for slot in slots if slot.lead is None}
        archived = [
            reduced
            for (end, lead), reduced in earlier.items()
            if end not in (ends if lead is None else whole) and self._archived(reduced)
        ]
        if not self._resume_totals(len(kept), len(archived)):
            again = Message("The score maps held cases that have changed, so all cases were scored again.")
            dropped = self._notes(0, 0, len(earlier))
            return [], list(slots), [again, *dropped] if kept else dropped
        notes = self._notes(len(kept), len(archived), len(earlier) - len(archived))
        return kept + archived, left, notes

    def _resume_totals(self, kept: int, archived: int) -> bool:
        """No slot can be taken out of a running total, so it goes on only if every saved slot still holds."""
        saved, self._saved = self._saved, xr.Dataset()
        if not (totals_of(self.plan.families) and self._earlier):
            return True
        if has_totals(saved) and kept + archived == len(self._earlier):
            self._totals.resume(saved)
            return True
        if archived:
            raise InputError(
                "The score maps of {name} hold cases that have changed, and cannot be summed again because the "
                "files of {count} other cases are gone. Put those files back, or save under another name.",
                name=self.path.name,
                count=archived,
            )
        return False

    def outdated_notes(self, scored: list[Reduced]) -> list[Message]:
        """What became of the saved slots that another version had read."""
        outdated = {key for key, reduced in self._earlier.items() if _outdated(reduced)}
        again = outdated & {(reduced.valid, reduced.lead) for reduced in scored}
        notes = (
            [
                Message(
                    "Scored again, because they were saved by a version of verifcore that may have read the files "
                    "differently: {count} cases.",
                    count=len(again),
                )
            ]
            if again
            else []
        )
        if lost := outdated - again:
            notes.append(
                Caution(
                    "Left out, because they were saved by a version of verifcore that may have read the files "
                    "differently, and today's files do not give them: {count} cases. "
                    "To include them, put their files back and run again.",
                    count=len(lost),
                )
            )
        return notes + self._copy_note()

    def save(self, statistics: xr.Dataset) -> None:
        if self._copy and not os.path.lexists(self._copy):
            write_bytes(self._copy, self.path.read_bytes())
        save_statistics(statistics, self.path)

    def checkpoint(self, reductions: list[Reduced], *, now: bool = False) -> None:
        if self._is_stream or (not now and monotonic() - self._saved_at < self._pause):
            return
        scored, began = [reduced for reduced in reductions if reduced.statistics], monotonic()
        half_added = totals_of(self.plan.families) and self._totals.slots != len(scored)
        if scored and not half_added:
            unfinished = Caution("This run was not finished. Run it again to add the remaining cases.")
            notes = [unfinished, *self._copy_note()]
            statistics = stack(scored, self.plan, self.attrs | {"notes_json": dump_notes(notes)})
            self.save(statistics.assign(self._totals.variables()))
            self._saved_at = monotonic()
            if totals_of(self.plan.families):
                self._pause = max(_SECONDS_BETWEEN_SAVES, (self._saved_at - began) / _SHARE_FOR_SAVING)

    def _copy_note(self) -> list[Message]:
        if not self._copy:
            return []
        return [
            Message(
                "The statistics that another version of verifcore saved are kept in {copy}.",
                copy=self._copy.name,
            )
        ]

    def _archived(self, reduced: Reduced) -> bool:
        """Whether files of it have left a rolling archive, and those that remain are unchanged."""
        files = {label: digest for label, digest in reduced.inputs.items() if label != _READINGS}
        remaining = {}
        for label, digest in files.items():
            try:
                remaining[self.opened.case.folder.file(label)] = digest
            except InputError:
                continue
        unchanged = all(self._checksum(path) == digest for path, digest in remaining.items())
        return unchanged and len(remaining) < len(files)

    def _notes(self, kept: int, archived: int, dropped: int) -> list[Message]:
        notes: list[Message] = []
        if kept or archived:
            notes.append(
                Message("Taken from {name}: {count} cases.", count=kept + archived, name=self.path.name)
            )
        if archived:
            notes.append(Message("Kept, although their files are gone: {count} saved cases.", count=archived))
        if dropped:
            notes.append(
                Caution("Dropped, because their files have changed: {count} saved cases.", count=dropped)
            )
        return notes


def _outdated(reduced: Reduced) -> bool:
    return reduced.inputs.get(_READINGS) != READINGS


def _name_for_copy(path: Path) -> Path:
    names = (path.with_name(f"{path.stem}.earlier-{n}{path.suffix}") for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _checksum_if_readable(path: Path) -> str:
    try:
        return checksum(path)
    except OSError:
        return ""  # Reading it will fail too, and name it.


def _digest(values: Any) -> str:
    return hashlib.sha256(json.dumps(values).encode()).hexdigest()


def _reductions(stored: xr.Dataset) -> list[Reduced]:
    names = [each.name for each in statistics_of(families_of(stored))]
    values = {
        name: stored.variables[f"case_{name}"].transpose("case", ...).values
        for name in (*names, "notes", "evidence", "inputs")
    }
    return [
        Reduced(
            end,
            lead,
            {name: values[name][n] for name in names},
            values["notes"][n].tolist() if has_domains(stored) else values["notes"][n],
            values["evidence"][n],
            json.loads(values["inputs"][n]),
        )
        for n, (end, lead) in enumerate(slot_keys(stored))
    ]

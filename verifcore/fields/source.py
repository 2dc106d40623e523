"""A forecast or a set of observations: the periods that its files can give, and the field for each."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from verifcore.base.facts import Fact
from verifcore.base.folder import Folder
from verifcore.base.period import Period, format_time
from verifcore.case.in_memory import InMemory
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.amounts import Grids, combine
from verifcore.fields.doubtful import implausible
from verifcore.fields.field import Field
from verifcore.fields.gather import Gathered, gather
from verifcore.fields.records import ORIGIN, Record, duration
from verifcore.fields.settle import settle
from verifcore.fields.timeline import Recipe, Timeline, timelines_of
from verifcore.geography.grid import Grid
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message
from verifcore.read.native import reading


def open_source(
    spec: SourceSpec,
    folder: Folder,
    *,
    progress: Callable[[float], None] | None = None,
    skip_unreadable: bool = False,
) -> "Source":
    """Read what the files hold, leaving the values for later.

    With `skip_unreadable`, a broken file among several is listed in `Source.unreadable` instead of raising.
    """
    reopen = partial(open_source, spec, folder, skip_unreadable=skip_unreadable)
    return Source(spec, gather(spec, folder, progress, skip_unreadable), Grids(), reopen)


class Source:
    """Thread-safe. It pickles as `reopen`, which reads the files' descriptions again."""

    def __init__(
        self, spec: SourceSpec, gathered: Gathered, grids: Grids, reopen: Callable[[], "Source"] | None = None
    ) -> None:
        self._reopen, self._spec, self._gathered = reopen, spec, gathered
        records, notes = settle(gathered.opened, spec)
        self.files: list[Path] = list(dict.fromkeys(path for each in gathered.opened for path in each.files))
        self.in_memory = any(isinstance(path, InMemory) for path in spec.paths)
        self.format = ", ".join(dict.fromkeys(each.contents.format for each in gathered.opened))
        variables = list(dict.fromkeys(each.layer.variable for each in records))
        self.variable = ", ".join(variables)
        self.units = ", ".join(dict.fromkeys(each.units_text for each in records))
        self.unreadable = gathered.unreadable
        self.timed = records[0].time is not None
        dated = [each for each in records if each.start and each.end]
        self._loose = [] if dated else records
        self._timelines, self._chain = timelines_of(dated)
        self._lands = list({each.file: each for each in records if each.layer.land}.values())[:4]
        self._grids = grids
        self._first_records, self._points = records[:3], 0
        if dated and len(dated) < len(records):
            count = len(records) - len(dated)
            notes.append(Message("Records of unknown length were left out: {count}.", count=count))
        if len(variables) > 1 and len({each.file.contents.layers[0].variable for each in records}) > 1:
            notes.append(Message("The files hold the rain under different names: {names}.", names=variables))
        self.notes: tuple[Message, ...] = tuple(dict.fromkeys(gathered.notes + notes))
        self._check_usable(records)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._reopen, ()

    @property
    def points(self) -> int:
        """How many cells or stations a record has, found without its values; 0 if the first ones cannot be read."""
        for record in self._first_records:
            with suppress(InputError):
                self._points = self._points or record.geometry().lon.size
        return self._points

    def lengths(self) -> list[float]:
        """The hours of the periods that the records naturally give; none if unknown."""
        lengths = {hours for timeline in self._timelines.values() for hours in timeline.lengths()}
        return sorted(lengths | {each.hours for each in self._loose if each.hours})

    def ends(self, hours: float | None) -> list[datetime]:
        """The end of every period of that length that can be built."""
        if self._loose:
            return sorted({end for each in self._loose if (end := _loose_end(each, hours))})
        timelines = [*self._timelines.values(), *filter(None, [self._chain])]
        length = None if hours is None else duration(hours)
        return sorted({end for each in timelines for end in (each.ends(length) if length else each.times)})

    def ends_if_not_totals(self, hours: float | None) -> list[datetime]:
        """What `ends` would give if records that were taken for totals by their values are separate amounts."""
        if any(Fact.READ_AS_TOTALS in note.facts for note in self.notes):
            with suppress(InputError):
                return Source(replace(self._spec, run_total=False), self._gathered, self._grids).ends(hours)
        return self.ends(hours)

    def runs(self, period: Period) -> list[datetime | None]:
        """The runs that can each build the period; [None] if the files name no run, or several must chain."""
        return list(self._recipes(period))

    def files_for(self, period: Period, run: datetime | None = None) -> list[Path]:
        _, recipe = self._recipe(self._completed(period), run)
        return list(dict.fromkeys(path for _, group in recipe for each in group for path in each.file.files))

    def field(self, period: Period, run: datetime | None = None) -> Field:
        period = self._completed(period)
        run, recipe = self._recipe(period, run)
        records = [each for _, group in recipe for each in group]
        notes = list(self.notes)
        if len(recipe) > 1 and (doubt := next((each.doubt for each in records if each.doubt), None)):
            raise InputError(
                "The records were not added up, because they may be totals. {doubt}",
                doubt=doubt,
                setting=doubt.setting,
            )
        if self._loose:
            period = self._loose_period(period, records[0], notes)
        if len({each.run for each in records}) > 1:
            notes.append(Message("Records with different reference times were added up to cover the period."))
        amounts = combine(recipe, period.hours, self._grids, notes)
        notes += implausible(amounts.values, period.hours)
        land = self._land(amounts.geometry, records[-1:] + self._lands)
        traces = amounts.traces > 0 if np.any(amounts.traces) else None
        return Field(
            amounts.values, amounts.geometry, period, run, land, tuple(dict.fromkeys(notes)), traces=traces
        )

    def choose(self, end: datetime | None, hours: float | None) -> Period:
        """The one period that is meant; if there are several, the error lists them."""
        if hours is None and (lengths := self.lengths()):
            if end and self.timed:
                lengths = [each for each in lengths if self._recipes(Period(end, each))] or lengths[:1]
            if len(lengths) > 1:
                raise InputError(
                    "The files hold periods of several lengths. Choose the hours: {choices}.",
                    setting="hours",
                    choices=lengths,
                )
            hours = lengths[0]
        if self.timed and end is None:
            ends = self.ends(hours)
            if len(ends) > 1:
                raise InputError(
                    "The files hold several periods. Choose the end, in UTC: {choices}.",
                    setting="valid",
                    choices=[format_time(each) for each in ends],
                )
            end = ends[0] if ends else None
        period = Period(end if self.timed else None, hours)
        if not self._recipes(period):
            raise self._cannot_build(period, None)
        return period

    def _completed(self, period: Period) -> Period:
        return period if period.end and period.hours is not None else self.choose(period.end, period.hours)

    def _recipes(self, period: Period) -> dict[datetime | None, Recipe]:
        length = None if period.hours is None else duration(period.hours)
        if self._loose:
            runs = defaultdict(list)
            for each in self._loose:
                fits = not (each.hours and length) or duration(each.hours or 0) == length
                if fits and (not self.timed or _loose_end(each, period.hours) == period.end):
                    runs[each.run].append(each)
            return {run: [(1, records)] for run, records in runs.items()}
        if period.end is None or length is None or period.end - ORIGIN <= length:
            return {}
        span = (period.end - length, period.end)
        found = {run: recipe for run, each in self._timelines.items() if (recipe := each.recipe(*span))}
        if not found and self._chain and (recipe := self._chain.recipe(*span)):
            return {None: recipe}
        return found

    def _recipe(self, period: Period, run: datetime | None) -> tuple[datetime | None, Recipe]:
        recipes = self._recipes(period)
        if not recipes:
            raise self._cannot_build(period, run)
        if None in recipes and len(recipes) > 1:
            # Choosing by run would silently pass over the one kind or the other.
            names = (each.file.name for recipe in recipes.values() for _, group in recipe for each in group)
            raise InputError(
                "The period ({period}) is given both by files that name their run and by files that do not: "
                "{names}. Keep one kind.",
                period=period.describe(),
                names=list(dict.fromkeys(names)),
            )
        if run in recipes:
            return run, recipes[run]
        if len(recipes) == 1 and (run is None or None in recipes):
            return next(iter(recipes.items()))
        raise InputError(
            "These runs cover the period ({period}). Choose one by its start, in UTC: {choices}.",
            period=period.describe(),
            setting="run_start",
            choices=[format_time(each) for each in recipes if each],
        )

    def _cannot_build(self, period: Period, run: datetime | None) -> InputError:
        possible = self.ends(period.hours)
        lost = sorted(set(self.ends_if_not_totals(period.hours)) - set(possible))
        if lost and period.end in (None, *lost):
            return _without_first_total(Period(period.end or lost[0], period.hours))
        ends = [format_time(each) for each in possible]
        sparse = [note for note in self.notes if getattr(note, "setting", None) == "record_hours"]
        if sparse and not ends:
            return InputError(
                "The period ({period}) cannot be built. {doubt}",
                period=period.describe(),
                doubt=sparse[0],
                setting="record_hours",
            )
        timeline = self._timelines.get(run) or self._chain or self._nearest(period.end)
        if timeline and period.hours and (end := period.end or timeline.last_end(period.hours)):
            length = duration(period.hours)
            gaps = timeline.gaps(end - length, end) if end - ORIGIN > length else []
            if gaps and gaps != [(end - length, end)]:
                spans = [f"{format_time(first)} – {format_time(last)}" for first, last in gaps]
                return InputError(
                    "The period ({period}) has a gap: there is no record for {gaps} UTC. "
                    "Add the missing files, or choose another period.",
                    period=Period(end, period.hours).describe(),
                    gaps=spans,
                    setting="valid" if ends else "hours",
                    choices=ends or self.lengths(),
                )
        if ends:
            return InputError(
                "The files do not cover the period ({period}). "
                "Periods that they cover end at, in UTC: {choices}.",
                period=period.describe(),
                setting="valid",
                choices=ends,
            )
        return InputError(
            "The period ({period}) cannot be built from records of these lengths, in hours: {choices}. "
            "Choose one of them, or add files.",
            period=period.describe(),
            setting="hours",
            choices=self.lengths(),
        )

    def _nearest(self, end: datetime | None) -> Timeline | None:
        timelines = [each for each in self._timelines.values() if each.times]
        target = end or ORIGIN
        return min(timelines, key=lambda each: min(abs(time - target) for time in each.times), default=None)

    def _loose_period(self, period: Period, record: Record, notes: list[Message]) -> Period:
        hours = record.hours or period.hours
        if hours is None and (record.units.per_hours or (record.start and not record.end)):
            raise InputError(
                "{name} does not say how long its record is, and that is needed here. "
                "State the hours that it covers.",
                name=record.file.name,
                setting="record_hours",
            )
        if hours and not record.hours and (self.timed or record.units.per_hours):
            notes.append(
                Caution(
                    "No length is stated, so the record was taken as the {hours:.4g} h asked for.",
                    hours=hours,
                    setting="record_hours",
                )
            )
        if self.timed:
            return Period(period.end, hours)
        return Period(None, hours if record.units.per_hours else record.hours)

    def _land(self, geometry: Grid | Stations, records: list[Record]) -> np.ndarray | None:
        for record in records:
            if record.layer.land and isinstance(geometry, Grid):
                grid, turn = self._grids.of(record)
                if grid is geometry:
                    with reading(record.file.name):
                        return np.ascontiguousarray(turn(record.layer.land()))
        return None

    def _check_usable(self, records: list[Record]) -> None:
        first = records[0]
        if not self._loose and not self.lengths():
            raise InputError(
                "{name} holds only the start of a run, when no rain has fallen yet. Add later times.",
                name=first.file.name,
            )
        formats = {each.file.contents.format: each for each in records}.values()
        if len(formats) > 1:
            kinds = {isinstance(self._grids.of(each)[0], Grid): each.file.name for each in formats}
            if len(kinds) > 1:
                raise InputError(
                    "{grid} holds a grid and {stations} holds stations, which cannot be scored together. "
                    "Remove one of them.",
                    grid=kinds[True],
                    stations=kinds[False],
                )
        if not self.timed and len(records) > 1 and isinstance(self._grids.of(first)[0], Grid):
            raise InputError(
                "There are several fields, but no times. "
                "Give one file, or name the files with a date template "
                "such as {example}.",
                example="rain_{valid:%Y%m%d%H}.tif",
            )


def _without_first_total(period: Period) -> InputError:
    return InputError(
        "The amounts build up from one time to the next, so they were read as totals, and the total at the start "
        "of the period ({period}) is not known. If each record is an amount of its own, say that these are not "
        "run totals. If they are totals, add the earlier record or state when the run began.",
        period=period.describe(),
        setting="run_total",
    )


def _loose_end(record: Record, hours: float | None) -> datetime | None:
    if record.end or record.start is None:
        return record.end
    return record.start + (timedelta() if hours is None else duration(hours))

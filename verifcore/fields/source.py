"""The files of one forecast or of the observations, and the periods that can be built from them."""

from collections import Counter, defaultdict
from collections.abc import Callable
from datetime import datetime
from functools import cache
from itertools import pairwise
from pathlib import Path

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.assemble import Assembler
from verifcore.fields.field import Field
from verifcore.fields.intervals import HOUR, Interval, intervals_of, with_lengths
from verifcore.fields.period import Period, format_time
from verifcore.fields.timeline import Recipe, Timeline, gaps
from verifcore.folder import Folder
from verifcore.i18n import Message
from verifcore.read.choices import NoRain
from verifcore.read.formats import read_file
from verifcore.read.unpack import InputFile, Shelf


def open_source(
    spec: SourceSpec,
    folder: Folder,
    *,
    progress: Callable[[float], None] | None = None,
    skip_unreadable: bool = False,
) -> "Source":
    """Read what the files hold, but not yet their values."""
    paths = list(dict.fromkeys(path for pattern in spec.paths for path in folder.matches(pattern)))
    companions = (folder.file(spec.stations),) if spec.stations else ()
    paths = [path for path in paths if path not in companions] or paths
    intervals: list[Interval] = []
    notes: list[Message] = []
    errors: list[InputError] = []
    formats, extra_files, shelf = [], {}, Shelf()
    for done, path in enumerate(paths, 1):
        file = InputFile(path, folder, shelf)
        try:
            contents = read_file(file, spec)
        except InputError as error:
            if not isinstance(error, NoRain) and (error.setting or not skip_unreadable):
                raise
            errors.append(error)
        else:
            intervals += intervals_of(contents, path, file.name, spec)
            notes += contents.notes
            formats.append(contents.format)
            extra_files[path] = (*contents.files, *companions)
        if progress:
            progress(done / len(paths))
    intervals = [each for each in with_lengths(intervals, spec, notes) if each.hours != 0]
    if not intervals:
        raise (
            errors[0]
            if errors
            else InputError(
                "{name} holds no rain for any period. Check the file.", name=folder.label(paths[0])
            )
        )
    notes += [
        Message("Passed over: {problem}", problem=error.message)
        for error in errors
        if isinstance(error, NoRain)
    ]
    unreadable = [error.message for error in errors if not isinstance(error, NoRain)]
    return Source(spec, intervals, ", ".join(dict.fromkeys(formats)), extra_files, notes, unreadable)


class Source:
    """Keeps no gridded values, so a season's memory stays flat. Safe to share between threads."""

    def __init__(
        self,
        spec: SourceSpec,
        intervals: list[Interval],
        format: str,
        extra_files: dict[Path, tuple[Path, ...]],
        notes: list[Message],
        unreadable: list[Message],
    ) -> None:
        _check_distinct(intervals)
        self.format, self.notes, self.unreadable = format, tuple(dict.fromkeys(notes)), unreadable
        self.variable, self.units = intervals[0].layer.variable, spec.units or intervals[0].layer.units
        self.timed = intervals[0].end is not None
        self._intervals, self._extra_files, self._assembler = intervals, extra_files, Assembler(spec.missing)
        self.files = self._with_extra_files(intervals)
        self._by_run: dict[datetime | None, list[Interval]] = defaultdict(list)
        self._ending: dict[datetime | None, list[Interval]] = defaultdict(list)
        for each in intervals:
            self._ending[each.end].append(each)
            if each.start and each.end:
                self._by_run[each.run].append(each)
        self._timelines = {
            run: Timeline(own, subtract=_shares_starts(own)) for run, own in self._by_run.items()
        }
        # An analysis names each record's own start as its "run", and such records follow on from each other.
        alone = [
            own[0]
            for own in self._by_run.values()
            if len(own) == 1 and own[0].run in (own[0].start, own[0].end)
        ]
        self._chain = Timeline(alone, subtract=False)
        self.ends = cache(self._ends)

    def lengths(self) -> list[float]:
        """In hours: the records' own, and for run totals the steps between them."""
        found = {each.hours for each in self._intervals if each.end is None}
        for own in self._by_run.values():
            by_start = defaultdict(list)
            for each in own:
                by_start[each.start].append(each)
            for totals in by_start.values():
                ends = sorted(each.end for each in totals if each.end)
                found |= {(later - earlier) / HOUR for earlier, later in pairwise(ends)} or {totals[0].hours}
        return sorted(hours for hours in found if hours)

    def runs(self, period: Period) -> list[datetime | None]:
        """The runs that can each give the period; None stands for observations and undated runs."""
        return list(self._recipes(period))

    def files_for(self, period: Period, run: datetime | None = None) -> list[Path]:
        return self._with_extra_files([interval for _sign, interval in self._recipe(period, run)])

    def field(self, period: Period, run: datetime | None = None) -> Field:
        recipe = self._recipe(period, run)
        first, notes = recipe[0][1], []
        if first.start is None and first.hours is None and period.hours:
            notes.append(
                Message(
                    "The file states no length, so it was taken to cover {hours:.4g} h.", hours=period.hours
                )
            )
        return self._assembler.field(
            recipe, period if self.timed else Period(None, first.hours or period.hours), notes
        )

    def choose(self, end: datetime | None, hours: float | None) -> Period:
        """The one period that fits what the user has given."""
        lengths: list[float | None] = [hours] if hours else [*self.lengths()] or [None]
        if not self.timed:
            return Period(None, lengths[0])
        fitting = [length for length in lengths if end is None or end in self.ends(length)] or lengths[:1]
        if len(fitting) > 1:
            raise InputError(
                "The source has periods of several lengths. Choose the hours: {choices}.",
                choices=fitting,
                setting="hours",
            )
        ends = [end] if end else self.ends(fitting[0])
        if len(ends) > 1:
            choices = [format_time(end) for end in ends]
            raise InputError(
                "The source has several periods. Choose the end: {choices}.", choices=choices, setting="valid"
            )
        return Period(ends[0] if ends else max(end for end in self._ending if end), fitting[0])

    def _ends(self, hours: float | None) -> list[datetime]:
        return sorted(end for end in self._ending if end and self._recipes(Period(end, hours)))

    def _recipes(self, period: Period) -> dict[datetime | None, Recipe]:
        if not self.timed:
            only = self._intervals[0]
            return (
                {None: [(1, only)]}
                if None in (period.hours, only.hours) or period.hours == only.hours
                else {}
            )
        found: dict[datetime | None, Recipe] = {}
        for each in self._ending.get(period.end, ()):
            if each.start is None:
                found[each.run] = [(1, each)]
            elif (
                period.start
                and period.end
                and (recipe := self._timelines[each.run].recipe(period.start, period.end))
            ):
                found[each.run] = recipe
        if (
            not found
            and period.start
            and period.end
            and (recipe := self._chain.recipe(period.start, period.end))
        ):
            found[None] = recipe
        return found

    def _recipe(self, period: Period, run: datetime | None) -> Recipe:
        recipes = self._recipes(period)
        if run in recipes or (run is None and len(recipes) == 1):
            return recipes.get(run) or next(iter(recipes.values()))
        if recipes:
            choices = [format_time(start) for start in recipes if start]
            raise InputError(
                "Several runs give this period. Choose the start: {choices}.",
                choices=choices,
                setting="run_start",
            )
        name = self._intervals[0].name
        if (
            self._by_run
            and period.start
            and period.end
            and (lacking := gaps(self._intervals, period.start, period.end))
        ):
            raise InputError(
                "{name} and the files given with it do not cover {period}. Lacking: {gaps} UTC. "
                "Add those records, or choose another period.",
                name=name,
                period=period.describe(),
                gaps=[f"{format_time(first)} – {format_time(last)}" for first, last in lacking],
            )
        raise InputError(
            "{period} cannot be built from the records of {name}. Choose from: {records}.",
            period=period.describe(),
            name=name,
            records=[Period(each.end, each.hours).describe() for each in self._intervals],
        )

    def _with_extra_files(self, intervals: list[Interval]) -> list[Path]:
        return list(
            dict.fromkeys(path for each in intervals for path in (each.path, *self._extra_files[each.path]))
        )


def _shares_starts(intervals: list[Interval]) -> bool:
    """Only totals from a common start may be subtracted."""
    return len({each.start for each in intervals}) < len(intervals)


def _check_distinct(intervals: list[Interval]) -> None:
    if len(intervals) > 1 and (undated := next((each for each in intervals if each.end is None), None)):
        raise InputError(
            "{name} states no time, so it cannot be put in order with the other records. Give one field at a time.",
            name=undated.name,
        )
    key, count = Counter((each.run, each.start, each.end) for each in intervals).most_common(1)[0]
    if count > 1:
        twins = [each for each in intervals if (each.run, each.start, each.end) == key]
        raise InputError(
            "There are several records of {period}, in {names}. Give each model or member as a forecast of its own.",
            period=Period(twins[0].end, twins[0].hours).describe(),
            names=list(dict.fromkeys(each.name for each in twins)),
        )

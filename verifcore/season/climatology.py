"""How often each threshold is reached in a domain, counted in an archive of observations."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import timedelta
from pathlib import Path, PurePath

import numpy as np

from verifcore.base.facts import Fact
from verifcore.base.period import Period, format_time, overlap, without_overlap
from verifcore.case.case import source_spec
from verifcore.case.settings import Settings
from verifcore.case.source_spec import SourceSpec
from verifcore.case.toml_file import changed_values
from verifcore.errors import InputError
from verifcore.fields.field import Field
from verifcore.fields.source import Source, open_source
from verifcore.geography.mesh import has_cells
from verifcore.i18n import Caution, Message
from verifcore.matching.open_case import OpenCase
from verifcore.matching.pair import Pair
from verifcore.matching.schedule import OBSERVED, Slot
from verifcore.matching.several_domains import domains_of, points_of
from verifcore.methods.events import levels

SETTING = "climatology_from"
FEWEST_YEARS, FEWEST_PERIODS = 5, 100
"""An archive with fewer of either is called short."""


@dataclass(frozen=True)
class Climatology:
    frequencies: np.ndarray
    """By domain and threshold. NaN for a domain in which the archive has no observation."""
    notes: tuple[Message, ...]


def archive_name(settings: Settings) -> str:
    """Results travel, and should not tell where their author keeps things."""
    path = PurePath(settings.value(SETTING))
    return path.name if path.is_absolute() else path.as_posix()


def archive_files(opened: OpenCase, settings: Settings) -> list[Path]:
    return _archive(opened, settings).files if SETTING in dict(settings.options) else []


def climatology(
    settings: Settings, thresholds: np.ndarray, slots: Sequence[Slot], opened: OpenCase, slot: Slot
) -> Climatology:
    """`slots` are all that are scored, and `slot` is one that can be read."""
    archive = _archive(opened, settings)
    period = opened.fields(slot)[OBSERVED].period
    period = Period(period.end or slot.period.end, period.hours or slot.period.hours)
    periods = _periods(archive, period)
    key = (SETTING, settings, tuple(thresholds), slot, opened.domain_folder)
    tally, read, said = opened.remembered(key, lambda: _tally(opened, slot, settings, thresholds, periods))
    reaching = tally[:, ::-1].cumsum(axis=1)[:, ::-1]
    if not reaching.any():
        raise InputError(
            "The archive {name} has no observation in the domain. Give one that covers it.",
            name=archive_name(settings),
            setting=SETTING,
        )
    frequencies = reaching[:, 1:] / np.where(reaching[:, :1], reaching[:, :1], np.nan)
    notes = [*_about(archive_name(settings), read, [each.period for each in slots]), *said]
    if never := thresholds[(frequencies == 0).any(axis=0)].tolist():
        notes.append(
            Caution(
                "In at least one domain the archive never reaches {amounts} mm, so p is 0 there and ETS_clim is TS.",
                amounts=never,
                setting=SETTING,
            )
        )
    return Climatology(frequencies, (*notes, *_inherited(opened, archive)))


def _spec(opened: OpenCase, settings: Settings) -> SourceSpec:
    given, observed = source_spec([settings.value(SETTING)]), opened.case.observed
    return replace(observed, paths=given.paths, variable=given.variable or observed.variable)


def _archive(opened: OpenCase, settings: Settings) -> Source:
    def read() -> Source:
        with _in_the_archive():
            return open_source(_spec(opened, settings), opened.case.folder, skip_unreadable=True)

    return opened.remembered((SETTING, settings.value(SETTING)), read)


@contextmanager
def _in_the_archive() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise _refusal(error.message) from None


def _refusal(problem: Message) -> InputError:
    return InputError("In the climatology's archive: {problem}", problem=problem, setting=SETTING)


def _of_archive(note: Message) -> Message:
    if isinstance(note, Caution):
        return Caution("In the climatology's archive: {problem}", problem=note, setting=SETTING)
    return Message("In the climatology's archive: {problem}", problem=note)


def _periods(archive: Source, scored: Period) -> list[Period]:
    """Of the scored length. Where they could overlap, those that end at the scored time of day are preferred."""
    if not archive.timed or not scored.hours:
        raise InputError(
            "A climatology needs times in the archive, and the length of the scored period. "
            "State the hours that each record covers, or name the files with a date template.",
            setting=SETTING,
        )
    ends, length = archive.ends(scored.hours), timedelta(hours=scored.hours)
    if not ends:
        raise InputError(
            "The archive has no period of {hours:.4g} h, the length that is scored. Give one that has.",
            hours=scored.hours,
            setting=SETTING,
        )
    if scored.end and overlap(ends, scored.hours):
        ends = [end for end in ends if not (end - scored.end) % length] or ends
    return [Period(end, scored.hours) for end in without_overlap(ends, scored.hours)]


def _tally(
    opened: OpenCase, slot: Slot, settings: Settings, thresholds: np.ndarray, periods: list[Period]
) -> tuple[np.ndarray, list[Period], list[Message]]:
    """By domain, the observations at each level; the periods that have any; and what was remarked."""
    archive, pair = _archive(opened, settings), opened.pair(slot, settings)
    # A frequency depends on the size of the cells, so a grid is carried to the scored points. Gauges stay.
    onto = replace(settings, target_grid="forecast", gauge_radius_km=None)
    scored = {"scored": Field(pair.observed, pair.geometry)}
    masks = _masks(opened, pair, settings)
    tally, read = np.zeros((len(masks), thresholds.size + 1), np.int64), []
    notes: dict[str, Message] = {}
    failures = list(archive.unreadable)
    for period in periods:
        try:
            field = archive.field(period)
        except InputError as error:
            failures.append(error.message)
            continue
        with _in_the_archive():
            others = scored if has_cells(field.geometry) else opened.fields(slot)
            carried = opened.match({**others, OBSERVED: field}, onto)
            here = masks if has_cells(field.geometry) else _masks(opened, carried, settings)
        reached = levels(carried.observed, thresholds, settings.event_rule)
        found = np.array([np.bincount(reached[mask] + 1, minlength=thresholds.size + 2)[1:] for mask in here])
        tally += found
        read += [period] if found.any() else []
        remarks = [*field.notes, *(carried.notes if others is scored else ())]
        notes |= {note.template: note for note in remarks if note.template not in notes}
    if failures and not read:
        raise _refusal(failures[0])
    said = [_of_archive(note) for note in notes.values()]
    if failures:
        said.append(
            Caution(
                "Left out of the climatology: {count} files or periods that cannot be read. The first: {problem}",
                count=len(failures),
                problem=failures[0],
            )
        )
    return tally, read, said


def _masks(opened: OpenCase, pair: Pair, settings: Settings) -> list[np.ndarray]:
    return [points_of(opened, settings, pair, name) for name in domains_of(opened, settings)]


def _about(name: str, read: list[Period], scored: list[Period]) -> list[Message]:
    ends = [period.end for period in read if period.end]
    years, length = len({end.year for end in ends}), timedelta(hours=read[0].hours or 0)
    notes = [
        Message(
            "The frequency p is the share of the domain's observations in {name} that reach the threshold: "
            "{count:,} periods, ending from {first} to {last} UTC.",
            name=name,
            count=len(ends),
            first=format_time(ends[0]),
            last=format_time(ends[-1]),
        ).stating(Fact.CLIMATOLOGY)
    ]
    if years < FEWEST_YEARS or len(ends) < FEWEST_PERIODS:
        notes.append(
            Caution(
                "The archive is short (periods: {count:,}; calendar years: {years}), so p may be far from the climate. "
                "Give at least {periods} periods from {least} years.",
                count=len(ends),
                years=years,
                periods=FEWEST_PERIODS,
                least=FEWEST_YEARS,
                setting=SETTING,
            )
        )
    wanted = {period.end for period in scored if period.end}
    if held := sum(any(abs(end - other) < length for other in ends) for end in wanted):
        notes.append(
            Caution(
                "The archive holds rain that is scored (periods: {count}), so p is not independent of it.",
                count=held,
                setting=SETTING,
            )
        )
    return notes


def _inherited(opened: OpenCase, archive: Source) -> list[Message]:
    names = [name for name in changed_values(opened.case.observed) if name not in ("paths", "variable")]
    if not names or set(archive.files) & set(opened.sources[OBSERVED].files):
        return []
    return [
        Caution(
            "The archive was read with the observations' options: {names}. Check that they suit its files too.",
            names=names,
            setting=SETTING,
        )
    ]

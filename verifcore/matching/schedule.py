"""Which periods, and which runs of each model, all the sources have."""

from bisect import bisect
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta

from verifcore.base.facts import Fact
from verifcore.base.period import Period, format_time, overlap
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.fields.ensemble import AnySource
from verifcore.i18n import Caution, Message

OBSERVED = ""
"""The observations' name among the sources."""
_DAY = 24.0


@dataclass(frozen=True)
class Slot:
    """One thing to score: a period, and the run of each model that forecast it."""

    period: Period
    lead: float | None
    runs: tuple[tuple[str, datetime | None], ...]

    def describe(self) -> Message:
        if self.lead is None:
            return self.period.describe()
        return Message("{period}, lead {lead:g} h", period=self.period.describe(), lead=self.lead)


@dataclass(frozen=True)
class Schedule:
    slots: tuple[Slot, ...]
    notes: tuple[Message, ...]


def source_title(name: str) -> str | Message:
    return name or Message("the observations")


def schedule(sources: dict[str, AnySource], settings: Settings) -> Schedule:
    timed = {name: source for name, source in sources.items() if source.timed}
    models = [name for name in sources if name != OBSERVED]
    notes: list[Message] = []
    if untimed := [source_title(name) for name in sources if name not in timed]:
        notes.append(
            Message(
                "No time is stated in {names}, so it was not checked that the periods agree.", names=untimed
            )
        )
    if not timed:
        period = Period(settings.valid, settings.hours or _common_length(sources.values()))
        return Schedule((Slot(period, None, tuple((name, None) for name in models)),), tuple(notes))
    hours = settings.hours or _length(sources, timed, settings.valid)
    offered = {name: set(source.ends(hours)) for name, source in timed.items()}
    ends = sorted(set.intersection(*offered.values()))
    if settings.valid:
        _require(timed, offered, Period(settings.valid, hours))
        ends = [settings.valid]
    elif not ends:
        _blame_totals(timed, [hours], None)
        raise _nothing_shared(timed, hours)
    elif untimed and len(ends) > 1:
        raise InputError(
            "No time is stated in {names}, and the other files hold several periods. Choose the end: {choices}.",
            names=untimed,
            choices=[format_time(end) for end in ends],
            setting="valid",
        )
    else:
        notes += _left_out(offered, ends, hours)
    slots = _slots({name: sources[name] for name in models}, [Period(end, hours) for end in ends], notes)
    return Schedule(_at_lead(slots, settings.lead), tuple(notes))


def _common_length(sources: Iterable[AnySource]) -> float | None:
    return next((length for source in sources for length in source.lengths()), None)


def _length(
    sources: dict[str, AnySource], timed: dict[str, AnySource], valid: datetime | None
) -> float | None:
    """The one length of period that every source can build."""
    stated = sorted({length for source in sources.values() for length in source.lengths()})
    if not stated:
        return None

    def shared(hours: float) -> bool:
        ends = set.intersection(*(set(source.ends(hours)) for source in timed.values()))
        return valid in ends if valid else bool(ends)

    possible = [hours for hours in stated if shared(hours)]
    if len(possible) > 1:
        # No record need be a day long, yet a day is what most people verify.
        if max(possible) < _DAY and shared(_DAY):
            possible.append(_DAY)
        raise InputError(
            "The files can be compared over periods of several lengths. Choose the hours: {choices}.",
            choices=possible,
            setting="hours",
        )
    if possible:
        return possible[0]
    if valid and len(stated) == 1:
        return stated[0]
    _blame_totals(timed, stated, valid)
    raise _nothing_shared(timed, None, valid)


def _blame_totals(
    timed: dict[str, AnySource], lengths: Iterable[float | None], valid: datetime | None
) -> None:
    """Raise that source's own error, if a period would be shared had it not been taken for totals."""
    for hours in lengths:
        shared = set.intersection(*(set(source.ends_if_not_totals(hours)) for source in timed.values()))
        if shared and valid in (None, *shared):
            offered = {name: set(source.ends(hours)) for name, source in timed.items()}
            _require(timed, offered, Period(valid or min(shared), hours))


def _require(timed: dict[str, AnySource], offered: dict[str, set[datetime]], period: Period) -> None:
    for name, source in timed.items():
        if period.end not in offered[name]:
            try:
                source.field(period)  # It knows exactly what is lacking.
            except InputError as error:
                error.source = name
                raise
            raise _nothing_shared(timed, period.hours, period.end)


def _nothing_shared(
    timed: dict[str, AnySource], hours: float | None, valid: datetime | None = None
) -> InputError:
    offers = [
        Message("{periods} in {name}", name=source_title(name), periods=_offers(source))
        for name, source in timed.items()
    ]
    unreadable = [problem for source in timed.values() for problem in source.unreadable]
    if unreadable:
        return InputError("No period is left to score. {problems}", problems=unreadable)
    if hours or valid:
        return InputError(
            "The files do not all have the period asked for ({period}): {offers}. "
            "Choose another period, add the missing files, or check the time zones.",
            period=Period(valid, hours).describe(),
            offers=offers,
            setting="hours" if hours else "valid",
        )
    return InputError(
        "The periods differ: {offers}. Add the missing files, check the time zones, "
        "or give a number of hours that all can be summed to.",
        offers=offers,
        setting="hours",
    )


def _offers(source: AnySource) -> list[Message]:
    offers = []
    lengths: list[float | None] = [*source.lengths()] or [None]
    for hours in lengths:
        ends = source.ends(hours)
        if len(ends) == 1:
            offers.append(Period(ends[0], hours).describe())
        elif ends:
            first, last = Period(ends[0], hours).describe(), format_time(ends[-1])
            offers.append(
                Message("{first} and {more} more until {last}", first=first, more=len(ends) - 1, last=last)
            )
    return offers


def _left_out(offered: dict[str, set[datetime]], ends: list[datetime], hours: float | None) -> list[Message]:
    notes: list[Message] = []
    # Observations that reach beyond the forecasts are no loss.
    forecast = set().union(*(times for name, times in offered.items() if name != OBSERVED))
    # Nor are the periods in between, which hourly records could also be summed to.
    length, scored = timedelta(hours=hours or 0), [datetime.min, *ends, datetime.max]
    forecast = {
        end
        for end in forecast
        if min(end - scored[(after := bisect(scored, end)) - 1], scored[after] - end) >= length
    }
    for name, times in offered.items():
        if lacking := [format_time(end) for end in sorted(forecast - times)]:
            notes.append(
                Message(
                    "Left out, because they are not in {name}: {count} periods, ending {ends}.",
                    name=source_title(name),
                    count=len(lacking),
                    ends=lacking,
                ).stating(Fact.LEFT_OUT)
            )
    if hours and overlap(ends, hours):
        notes.append(
            Caution("The periods overlap, so the same rain is counted more than once.", setting="hours")
        )
    return notes


def _slots(models: dict[str, AnySource], periods: list[Period], notes: list[Message]) -> list[Slot]:
    by_lead = {
        period: {
            name: {_lead(period, run): run for run in source.runs(period)} for name, source in models.items()
        }
        for period in periods
    }
    several_runs = any(len(runs) > 1 for offers in by_lead.values() for runs in offers.values())
    slots, dropped = list[Slot](), list[Slot]()
    for period, offers in by_lead.items():
        leads = sorted({lead for runs in offers.values() for lead in runs if lead is not None})
        if not several_runs or not leads:
            chosen = tuple((name, next(iter(runs.values()))) for name, runs in offers.items())
            slots.append(Slot(period, leads[0] if len(leads) == 1 else None, chosen))
            if len(leads) > 1:
                notes.append(
                    Caution("The models are compared at different lead times: {leads} h.", leads=leads)
                )
            continue
        for lead in leads:
            slot = Slot(period, lead, tuple((name, runs.get(lead)) for name, runs in offers.items()))
            (slots if all(lead in runs or None in runs for runs in offers.values()) else dropped).append(slot)
    if not slots:
        raise InputError(
            "The models share no lead time for these periods. Score them one at a time, or add their other runs."
        )
    if dropped:
        names = [slot.describe() for slot in dropped]
        note = Message("Left out, because not every model has that run: {cases}.", cases=names)
        notes.append(note.stating(Fact.LEFT_OUT))
    return slots


def _lead(period: Period, run: datetime | None) -> float | None:
    return None if run is None or period.end is None else (period.end - run) / timedelta(hours=1)


def _at_lead(slots: list[Slot], lead: float | None) -> tuple[Slot, ...]:
    chosen = tuple(slot for slot in slots if lead is None or slot.lead == lead)
    if not chosen:
        leads = sorted({slot.lead for slot in slots if slot.lead is not None})
        if not leads:
            raise InputError(
                "The forecasts state no common lead time, so none can be chosen.", setting="lead"
            )
        raise InputError(
            "No forecast has a lead of {lead:g} h. The leads are: {choices}.",
            lead=lead,
            choices=leads,
            setting="lead",
        )
    return chosen

"""An ensemble as one source. Each member is a source of its own, so it gets all that a single forecast gets."""

from collections.abc import Callable, Iterable
from copy import copy
from datetime import datetime
from pathlib import Path

import numpy as np

from verifcore.base.folder import Folder
from verifcore.base.period import Period, format_time
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.fields.amounts import Grids
from verifcore.fields.field import Field
from verifcore.fields.gather import Gathered
from verifcore.fields.members import MemberFields
from verifcore.fields.membership import gather_members
from verifcore.fields.source import Source
from verifcore.geography.mesh import has_cells
from verifcore.geography.stations import Stations
from verifcore.i18n import Caution, Message

_SAMPLED_POINTS = 5003
_FEWEST_WET_POINTS = 30


class Ensemble:
    """Offers what a `Source` does. Its field is the members' mean, and carries the members.

    It offers every period that any member has, so that one which a member lacks is refused by that member's name.
    """

    def __init__(
        self, spec: SourceSpec, folder: Folder, progress: Callable[[float], None] | None = None
    ) -> None:
        files, whole = gather_members(spec, folder, progress)
        grids = Grids()
        self.members = {name: Source(spec, Gathered(own), grids) for name, own in files.items()}
        sources = self.members.values()
        self.files: list[Path] = list(dict.fromkeys(path for each in sources for path in each.files))
        self.format, self.variable, self.units = (
            ", ".join(dict.fromkeys(getattr(each, key) for each in sources))
            for key in ("format", "variable", "units")
        )
        self.in_memory = any(each.in_memory for each in sources)
        self.timed = any(each.timed for each in sources)
        self.unreadable = whole.unreadable
        self._own_notes = (*whole.notes, self._size_note())
        self.notes = tuple(
            dict.fromkeys((*self._own_notes, *(note for each in sources for note in each.notes)))
        )

    @property
    def points(self) -> int:
        return next(iter(self.members.values())).points

    def lengths(self) -> list[float]:
        return sorted({hours for each in self.members.values() for hours in each.lengths()})

    def ends(self, hours: float | None) -> list[datetime]:
        return sorted({end for each in self.members.values() for end in each.ends(hours)})

    def ends_if_not_totals(self, hours: float | None) -> list[datetime]:
        return sorted({end for each in self.members.values() for end in each.ends_if_not_totals(hours)})

    def runs(self, period: Period) -> list[datetime | None]:
        """Members from different runs, one each, make a time-lagged ensemble, which counts as its latest run."""
        offered = [each.runs(period) for each in self.members.values()]
        dated = sorted({run for runs in offered for run in runs if run})
        if all(len(runs) == 1 for runs in offered):
            dated = dated[-1:]
        if dated:
            return [*dated]
        return [None] if any(offered) else []

    def files_for(self, period: Period, run: datetime | None = None) -> list[Path]:
        own = self._own_runs(period, run)
        return list(
            dict.fromkeys(path for name in own for path in self.members[name].files_for(period, own[name]))
        )

    def field(self, period: Period, run: datetime | None = None) -> Field:
        runs, names = self._own_runs(period, run), tuple(self.members)
        if not runs:
            self.members[names[0]].field(period, run)  # It knows exactly what is lacking.
        if lacking := [name for name in names if name not in runs]:
            raise InputError(
                "These of the {count} members lack the period ({period}): {names}. Ensembles of different sizes "
                "are not pooled. Add their files, or leave them out of the ensemble.",
                count=len(names),
                period=period.describe(),
                names=lacking,
            )
        first = self._member_field(names[0], period, runs[names[0]])
        values = np.empty((len(names), *first.values.shape), np.float32)
        said, missing = {}, np.zeros(first.values.shape, bool)
        for n, name in enumerate(names):
            field = self._member_field(name, period, runs[name]) if n else first
            values[n] = _at_points_of(first, field, [names[0], name])
            missing |= ~np.isfinite(values[n])
            said[name] = field.notes
        notes = [*self._own_notes, *_folded(said), *_with_gaps(names, values, missing, period)]
        values[:, missing] = np.nan
        members = MemberFields(names, values)
        notes += [*_lagged(runs.values()), *_suspects(members)]
        latest = max(filter(None, runs.values()), default=None)
        return Field(
            members.mean,
            first.geometry,
            first.period,
            latest,
            first.land,
            tuple(dict.fromkeys(notes)),
            members,
        )

    def _own_runs(self, period: Period, run: datetime | None) -> dict[str, datetime | None]:
        """Of the members that have the period."""
        offered = {name: each.runs(period) for name, each in self.members.items()}
        if all(len(runs) == 1 for runs in offered.values()):
            return {name: runs[0] for name, runs in offered.items()}
        return {
            name: run
            for name, runs in offered.items()
            if runs and (run is None or run in runs or None in runs)
        }

    def _member_field(self, name: str, period: Period, run: datetime | None) -> Field:
        try:
            return self.members[name].field(period, run)
        except InputError as error:
            error.message = Message("Member {name}: {problem}", name=name, problem=error.message)
            raise

    def _size_note(self) -> Message:
        if len(self.members) > 1:
            return Message("{count} members: {names}.", count=len(self.members), names=list(self.members))
        return Caution(
            "Only one member was found, so every probability is 0 or 1, and the fair scores are undefined. "
            "If the files hold more, mark the member's name in the path, as in {example}.",
            example="run/{member}/rain_*.nc",
        )


AnySource = Source | Ensemble


def _at_points_of(first: Field, field: Field, names: list[str]) -> np.ndarray:
    one, other = first.geometry, field.geometry
    if one is other:
        return field.values
    if isinstance(one, Stations) and isinstance(other, Stations):
        if np.array_equal(one.lon, other.lon) and np.array_equal(one.lat, other.lat):
            return field.values
        if not (has_cells(one) or has_cells(other)):
            by_id = dict(zip(other.ids.tolist(), field.values, strict=True))
            return np.array([by_id.get(station, np.nan) for station in one.ids.tolist()])
    raise InputError(
        "These members lie on different grids: {names}. Put them on one grid, or give them as separate forecasts.",
        names=names,
    )


def _folded(said: dict[str, tuple[Message, ...]]) -> list[Message]:
    """One member's note stands for all of its kind, or fifty members would give fifty warnings."""
    kinds: dict[str, dict[str, list[Message]]] = {}
    for name, notes in said.items():
        for note in notes:
            kinds.setdefault(note.template, {}).setdefault(name, []).append(note)
    folded: list[Message] = []
    for by_member in kinds.values():
        name, own = next(iter(by_member.items()))
        if all(by_member.get(other) == own for other in said):
            folded += own
            continue
        for note in own:
            about = Message(
                "{note} (This is member {name}. Members with such a note: {count}.)",
                note=note,
                name=name,
                count=len(by_member),
            )
            folded.append(copy(note))
            folded[-1].template, folded[-1].values = about.template, about.values
    return folded


def _with_gaps(
    names: tuple[str, ...], values: np.ndarray, missing: np.ndarray, period: Period
) -> list[Message]:
    """Members that lack points which others have."""
    absent = np.isnan(values[:, missing])
    partly = ~absent.all(axis=0)
    if not partly.any():
        return []
    if empty := [name for name, own in zip(names, absent, strict=True) if missing.all() and own.all()]:
        raise InputError(
            "These members hold only missing values for the period ({period}): {names}. "
            "Mend their files, or leave them out of the ensemble.",
            period=period.describe(),
            names=empty,
        )
    return [
        Caution(
            "{count:,} points were left out, because they are missing in some of these members: {names}.",
            count=int(partly.sum()),
            names=[name for name, own in zip(names, absent, strict=True) if own[partly].any()],
        )
    ]


def _lagged(runs: Iterable[datetime | None]) -> list[Message]:
    starts = sorted(set(filter(None, runs)))
    if len(starts) < 2:
        return []
    return [
        Caution(
            "The members come from different runs ({starts} UTC). The lead time is that of the latest.",
            starts=[format_time(each) for each in starts],
        )
    ]


def _suspects(members: MemberFields) -> list[Message]:
    """A pattern easily picks up a copy of a member, or the ensemble's mean, which would narrow the spread.

    The checks of a pair see only the mean, so a member in other units must be found here too.
    """
    wet = np.flatnonzero(members.mean > 0.5)
    wet = wet[:: 1 + wet.size // _SAMPLED_POINTS]
    if wet.size < _FEWEST_WET_POINTS:
        return []
    values, mean = members.values.reshape(len(members.names), -1)[:, wet], members.mean.ravel()[wet]
    alike: dict[bytes, list[str]] = {}
    for name, own in zip(members.names, values, strict=True):
        alike.setdefault(own.tobytes(), []).append(name)
    notes: list[Message] = [
        Caution("These members are identical, and each was counted: {names}.", names=names)
        for names in alike.values()
        if len(names) > 1
    ]
    totals = values.sum(axis=1)
    if (odd := np.abs(np.log10((totals + 1e-9) / (np.median(totals) + 1e-9))) > 2).any():
        notes.append(
            Caution(
                "These members have over 100 times more or less rain than most: {names}. Check their files and units.",
                names=np.array(members.names)[odd].tolist(),
            )
        )
    away = np.abs(values - mean).mean(axis=1)
    if away.min() < 0.05 * np.median(away):
        notes.append(
            Caution(
                "{name} is nearly the mean of the other members. If it is no member, leave its file out.",
                name=members.names[away.argmin()],
            )
        )
    return notes

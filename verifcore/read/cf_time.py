"""When a variable's records hold: valid times, bounds, reference times and leads, in any combination."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from verifcore.base.limits import check_records
from verifcore.base.typed_time import parse_time
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message
from verifcore.read.cf_coverage import find_coverage
from verifcore.read.dataset import Index, StoredVariable
from verifcore.read.time_units import counts_from_a_date, epoch_of, parse_cf_date, unit_seconds

_RUN = r"(forecast_)?ref(erence)?_?time\d*|init(ial(ization)?)?(_?time.*)?|analysis_time|run(_?time)?"
_START = r"start_?time|time_start|begin_time"
_END = r"valid_?time|end_?time|time_end"
_TIME = r"x?times?\d*|t|date|datetime|time_counter|時間|时间"
_LEAD = r"forecast_period|step|lead(_?time)?|forecast_(time\d*|hour)|fhr|dtime|prediction_timedelta"
_SLACK = timedelta(minutes=1)


@dataclass(frozen=True)
class _Series:
    dims: tuple[str, ...]
    items: np.ndarray

    def at(self, index: Index) -> Any:
        return self.items[tuple(index.get(dim, 0) for dim in self.dims)]


@dataclass(frozen=True)
class Times:
    series: dict[str, _Series] = field(default_factory=dict)
    zone_stated: bool = False
    epoch: datetime | None = None
    """The time from which the valid times are counted."""
    notes: tuple[Message, ...] = ()

    @property
    def dims(self) -> set[str]:
        return {dim for series in self.series.values() for dim in series.dims}

    @property
    def dated(self) -> bool:
        return bool(self.series.keys() & {"end", "bounds"}) or self.series.keys() >= {"run", "lead"}

    def at(self, index: Index) -> tuple[datetime | None, datetime | None, datetime | None]:
        """Start, end and run of one record."""
        found = {role: series.at(index) for role, series in self.series.items()}
        start, end, run, lead = (found.get(role) for role in ("start", "end", "run", "lead"))
        if lead is not None and end is None and run is not None:
            end = run + lead
        elif lead is not None and run is None and end is not None:
            run = end - lead
        if "lead_bounds" in found and run is not None and None not in list(found["lead_bounds"]):
            start, end = (run + bound for bound in sorted(found["lead_bounds"]))
        if "bounds" in found and None not in list(found["bounds"]):
            first, last = sorted(found["bounds"])
            # The length is kept, because a model's calendar may lack the day that follows.
            start = _real(first)
            end = start + (last - first) if start else None
        start, end, run = _real(start), _real(end), _real(run)
        if start and end and end.second == 59 and start.second == 0:
            end += timedelta(seconds=1)
        return (None if start == end != run else start), end, run


def find_times(
    variable: StoredVariable,
    near: dict[str, StoredVariable],
    space: tuple[str, ...],
    attrs: Mapping[str, Any] | None = None,
) -> Times:
    """`attrs` are the file's global attributes."""
    if (valid := variable.numbers("valid_time_ut")).size:
        return _met_times(variable, float(valid[0]))
    others = {dim: size for dim, size in variable.sizes.items() if dim not in space}
    bounds = {other.text("bounds") for other in near.values()}
    usable = [
        other
        for other in near.values()
        if other.name not in bounds
        and all(others.get(dim, 1) == other.sizes[dim] for dim in other.label_dims)
    ]
    dates = [other for other in usable if _holds_dates(other)]
    run, start = _first(dates, _RUN), _first(dates, _START)
    dates = [other for other in dates if other not in (run, start)]
    time = _first([other for other in dates if other.label_dims], _TIME) or _first(dates, _TIME)
    time = time or next((other for other in dates if other.label_dims and other.name in others), None)
    end = next((other for other in dates if re.fullmatch(_END, other.name.lower())), time)
    lead = _first([other for other in usable if other.is_numeric and unit_seconds(other.units)], _LEAD)
    if lead and time and not run and (end is not time or not set(lead.dims) <= set(time.dims)):
        run, end = time, (None if end is time else end)
    if start and not end:
        return Times({"start": _series(start, _dates)}, _states_zone(start))
    series = {
        role: _series(each, _dates) for role, each in (("run", run), ("start", start), ("end", end)) if each
    }
    if lead:
        series["lead"] = _series(lead, _durations)
    notes: list[Message] = []
    for role, of, owner, decode in (
        ("bounds", "end", end, _dates),
        ("lead_bounds", "lead", lead, _durations),
    ):
        if owner and (edges := _bounds(owner, near)):
            axis = next(i for i, dim in enumerate(edges.dims) if dim not in owner.dims)
            check_records(int(np.prod(edges.shape)) // 2, edges.file_name)
            items = np.moveaxis(decode(_description(edges, owner), edges), axis, -1)
            stated = _Series(edges.dims[:axis] + edges.dims[axis + 1 :], items)
            series[role] = _believable(stated, series[of], notes)
    if not (end or run) and all(size == 1 for size in others.values()):
        covered = find_coverage(attrs or {})
        series |= _constant({"start": covered.start, "end": covered.end})
        return Times(series, covered.zone_stated, None, (*notes, *covered.notes))
    clock = end or run
    epoch = _real(_counted(end, np.zeros(1))[0]) if end and _is_counted(end) else None
    return Times(series, bool(clock and _states_zone(clock)), epoch, tuple(dict.fromkeys(notes)))


def _believable(bounds: _Series, times: _Series, notes: list[Message]) -> _Series:
    """The bounds of each time, or None twice where they contradict it."""
    items = np.full((*times.items.shape, 2), None)
    owners: dict[tuple[Any, ...], Any] = {}
    for position in np.ndindex(times.items.shape):
        pair, time = tuple(bounds.at(dict(zip(times.dims, position, strict=True)))), times.items[position]
        if None in pair:
            continue
        first, last = sorted(pair)
        apart = timedelta() if time is None else max(first - time, time - last)
        if first == last and apart > _SLACK:
            notes.append(
                Message("The time bounds have no length and differ from the time, so they were ignored.")
            )
        elif apart > last - first + _SLACK or (
            time is not None and owners.setdefault((first, last), time) != time
        ):
            notes.append(
                Caution(
                    "The time bounds contradict the times, and were ignored. Check the hours that each record covers.",
                    setting="record_hours",
                )
            )
            # One pair for several times is no record's period, the first's included.
            if (first, last) in owners:
                return _Series(times.dims, np.full(items.shape, None))
        else:
            items[position] = first, last
            if apart > _SLACK:
                notes.append(Caution("A time lies outside its bounds. The bounds were taken as the period."))
    return _Series(times.dims, items)


def _constant(times: Mapping[str, datetime | None]) -> dict[str, _Series]:
    return {role: _Series((), np.array(time, object)) for role, time in times.items() if time}


def _met_times(variable: StoredVariable, valid: float) -> Times:
    """MET's tools put times in attributes, as seconds since 1970."""
    seconds = {"end": valid}
    if (length := variable.numbers("accum_time_sec")).any():
        seconds["start"] = valid - length[0]
    if (run := variable.numbers("init_time_ut")).any():
        seconds["run"] = run[0]
    times = {role: datetime(1970, 1, 1) + timedelta(seconds=count) for role, count in seconds.items()}
    return Times(_constant(times), True)


def _first(variables: Iterable[StoredVariable], names: str) -> StoredVariable | None:
    for variable in variables:
        if any(re.fullmatch(names, text) for text in (variable.name.lower(), variable.text("standard_name"))):
            return variable
    return None


def _holds_dates(variable: StoredVariable) -> bool:
    if variable.is_numeric:
        return _is_counted(variable) or bool(re.search(r"yyyymmdd|%y%m%d", variable.units.lower()))
    return (
        variable.dtype.kind in "SUOTM" and _first([variable], f"{_RUN}|{_START}|{_END}|{_TIME}") is not None
    )


def _is_counted(variable: StoredVariable) -> bool:
    return variable.is_numeric and counts_from_a_date(variable.units)


def _states_zone(variable: StoredVariable) -> bool:
    try:
        stamp = (
            epoch_of(variable.units) if _is_counted(variable) else parse_cf_date(variable.labels().flat[0])
        )
    except (ValueError, IndexError):
        return False
    return stamp.offset is not None


def _description(edges: StoredVariable, owner: StoredVariable) -> StoredVariable:
    """Bounds may have units of their own, but always share their owner's calendar."""
    if edges.units and _is_counted(edges) == _is_counted(owner):
        return replace(edges, attrs={"units": edges.units, "calendar": owner.text("calendar")})
    return owner


def _bounds(owner: StoredVariable, near: dict[str, StoredVariable]) -> StoredVariable | None:
    for name in (owner.text("bounds"), f"{owner.name}_bnds", f"{owner.name}_bounds"):
        edges = near.get(name)
        if edges and [size for dim, size in edges.sizes.items() if dim not in owner.dims] == [2]:
            return edges
    return None


def _series(
    variable: StoredVariable, decode: Callable[[StoredVariable, StoredVariable], np.ndarray]
) -> _Series:
    check_records(int(np.prod(variable.shape[: len(variable.label_dims)], dtype=float)), variable.file_name)
    return _Series(variable.label_dims, decode(variable, variable))


def _durations(described: StoredVariable, variable: StoredVariable) -> np.ndarray:
    seconds = variable.read().astype(float) * (unit_seconds(described.units) or 0)
    items = [timedelta(seconds=round(each)) if abs(each) < 1e10 else None for each in seconds.ravel()]
    return np.array(items, object).reshape(seconds.shape)


def _dates(described: StoredVariable, variable: StoredVariable) -> np.ndarray:
    """The times in `variable`, by the units and calendar of `described`; None where one is missing."""
    try:
        if _is_counted(described):
            numbers = variable.read().astype(float)
            return np.array(_counted(described, numbers.ravel()), object).reshape(numbers.shape)
        labels = variable.labels()
        return np.array([_written(text) for text in labels.ravel()], object).reshape(labels.shape)
    except (ValueError, OverflowError) as error:
        raise InputError(
            "The times in {name} cannot be read from “{variable}”, whose units are “{units}”. "
            "Save them with units such as “hours since 2009-08-08 00:00 +08:00”.",
            name=variable.file_name,
            variable=variable.name,
            units=described.units[:80],
        ) from error


def _written(text: str) -> datetime:
    if match := re.fullmatch(r"(\d{8})(\.\d+)", text):
        return parse_time(match[1]) + timedelta(minutes=round(float(match[2]) * 1440))
    return parse_time(text.replace("_", "T"))


def _counted(described: StoredVariable, numbers: np.ndarray) -> list[Any]:
    unit = unit_seconds(described.units)
    if unit is None:
        raise ValueError(described.units)
    origin = epoch_of(described.units).in_calendar(described.text("calendar").lower() or "standard")
    # Fractions of a day, above all in float32, miss the minute that they stand for.
    step = 60 if unit >= 3600 and described.dtype.kind == "f" else 1
    return [
        origin + timedelta(seconds=step * round(each / step))
        if abs(each) < 1e12 and abs(number) < 9e18
        else None
        for number, each in zip(numbers, numbers * unit, strict=True)
    ]


def _real(time: Any) -> datetime | None:
    """The real date of the same name; None for a model's 30 February."""
    try:
        return time and datetime(time.year, time.month, time.day, time.hour, time.minute, time.second)
    except ValueError:
        return None

"""The verdict on place, amount and shape, held to rain whose faults are known."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pytest
import xarray as xr
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.methods.diagnosis.showers import CELL_KM, SHAPE, sample_of, shower
from tests.results.sentences.ledger import Ledger, number, shows
from verifcore.i18n import Caution
from verifcore.methods.objects import OBJECTS
from verifcore.methods.objects.diagnosis import diagnose
from verifcore.methods.objects.statistics import statistics_of
from verifcore.methods.objects.verdict import verdict

LEDGER = Ledger("verifcore/methods/objects/verdict.py")
claim, check = LEDGER.claim, LEDGER.check
THRESHOLD = 1e-7
"""So low that an object is a whole shower, however it is scaled."""


@dataclass(frozen=True)
class Day:
    """The forecast is the observed shower, moved and scaled. Other kinds change that in one way."""

    north: int = 0
    east: int = 0
    factor: float = 1
    kind: str = "shower"

    @property
    def fields(self):
        observed = shower(6 if self.kind == "at the edge" else 24)
        forecast = self.factor * np.roll(observed, (self.north, self.east), (0, 1))
        other = np.zeros((2, *SHAPE))
        if self.kind == "flat":
            other[0, 14:24, 8:24], other[1, 10:20, 10:20] = 5 * self.factor, 5
        elif self.kind == "cores apart":
            other[:, 20:24] = 0.1
            other[0, 21, -1] = other[1, 21, 0] = 100
        elif self.kind == "far":
            other = shower(5, 5, 2, 2), shower(40, 55, 2, 2)
        elif self.kind == "one cell":
            other[1, 20, 20] = 2 * THRESHOLD
        elif self.kind == "others in place":
            other[:, 38:47, 2:58:2] = other[:, 2:11, 2:58:2] = 1
            return forecast + other[0], observed + other[1]
        elif self.kind == "not observed":
            return forecast, other[1]
        elif self.kind != "dry":
            return forecast, observed
        return other

    @property
    def has_shift(self):
        return self.kind in ("shower", "at the edge", "others in place") and self.factor > 0

    @property
    def shift(self):
        return CELL_KM * np.array([self.east, self.north])

    @property
    def times(self):
        return {"flat": 1.6 * self.factor, "cores apart": 1}.get(self.kind, self.factor)

    def ts(self, moved):
        forecast, observed = (each > THRESHOLD for each in self.fields)
        rows, columns = np.indices(SHAPE) + moved * np.array([self.north, self.east])[:, None, None]
        inside = (rows >= 0) & (rows < SHAPE[0]) & (columns >= 0) & (columns < SHAPE[1])
        forecast = np.where(inside, forecast[rows % SHAPE[0], columns % SHAPE[1]], forecast)
        return (forecast & observed).sum() / (forecast | observed).sum()

    @property
    def errors(self):
        """Sums of squares: of place, amount and pattern."""
        observed = shower(6 if self.kind == "at the edge" else 24)
        forecast = self.factor * np.roll(observed, (self.north, self.east), (0, 1))
        left = ((self.factor - 1) ** 2 * observed**2).sum()
        amount = ((self.factor - 1) * observed.sum()) ** 2 / (forecast + observed > THRESHOLD).sum()
        return np.array([((forecast - observed) ** 2).sum() - left, amount, left - amount])


@dataclass(frozen=True)
class Days:
    all: tuple
    event: str = ">="
    hours_apart: int = 24

    one = property(lambda self: self.all[0])
    clear = property(lambda self: [day for day in self.all if day.has_shift])
    times = property(lambda self: np.median([day.times for day in self.clear or self.all]))
    shift = property(lambda self: np.median([day.shift for day in self.clear], axis=0))
    length = property(lambda self: np.median([np.hypot(*day.shift) for day in self.clear]))

    @property
    def distinct(self):
        return len({n * self.hours_apart // 24 for n, day in enumerate(self.all) if day.has_shift})


def is_km(text, km):
    return abs(float(text) - km) <= (0.52 if km > 9 else 0.06)


claim("{amount:g} mm or more", lambda days, amount: (days.event, float(amount)) == (">=", THRESHOLD))
claim("more than {amount:g} mm", lambda days, amount: (days.event, float(amount)) == (">", THRESHOLD))
WAYS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")
for _n, _way in enumerate(WAYS):
    claim(
        f"{{km}} km too far {_way}",
        lambda days, km, bearing=_n * np.pi / 4: (
            is_km(km, np.hypot(*days.shift))
            and days.shift @ [np.sin(bearing), np.cos(bearing)]
            >= np.hypot(*days.shift) * np.cos(np.pi / 8)
            > 0
        ),
    )
claim("about the right amount", lambda days: abs(days.times - 1) < 0.106)
claim(
    "{percent}% too much", lambda days, percent: shows(percent, 100 * (days.times - 1)) and days.times > 1.1
)
claim(
    "{percent}% too little", lambda days, percent: shows(percent, 100 * (1 - days.times)) and days.times < 0.9
)
claim("{times:.1f} times", lambda days, times: shows(times, days.times))
claim("almost none", lambda days: days.times < 0.01)

claim("Gauges alone", lambda days: days is None)
claim("No rain area of", lambda days, rain: check(days, rain) and days.one.kind in ("dry", "one cell"))
claim(
    "A rain area of {rain} was forecast",
    lambda days, rain: check(days, rain) and days.one.kind == "not observed",
)
claim("A rain area of {rain} was observed", lambda days, rain: check(days, rain) and days.one.factor == 0)
claim("No forecast rain area", lambda days, rain: check(days, rain) and days.one.kind == "far")
claim("Some cells have", lambda days: days.one.kind == "one cell")
claim("A coast, a gap", lambda days: days.one.kind in ("at the edge", "cores apart"))
claim("Several shifts", lambda days: days.one.kind == "flat")
claim(
    "The best shift lies", lambda days, km: days.one.kind == "cores apart" and 290 < number(km) < 59 * CELL_KM
)
claim(
    "The main rain area of {rain} was forecast with {amount}.",
    lambda days, rain, amount: check(days, rain, amount) and not days.one.has_shift,
)
claim(
    "The main rain area of {rain} was forecast with {amount}, and",
    lambda days, rain, amount: check(days, rain, amount) and not days.shift.any(),
)
claim(
    "The main rain area of {rain} was forecast {too_far}", lambda days, **parts: check(days, *parts.values())
)


def _both_scores(days, moved, issued):
    return shows(moved, days.one.ts(1)) and shows(issued, days.one.ts(0))


claim(
    "Moved back",
    lambda days, moved, issued: _both_scores(days, moved, issued) and number(moved) > number(issued),
)
claim(
    "Moving the",
    lambda days, moved, issued: _both_scores(days, moved, issued) and number(moved) <= number(issued),
)


@claim("Of the squared error")
def _(days, place, amount, pattern):
    errors, shown = sum(day.errors for day in days.clear), [int(place), int(amount), int(pattern)]
    return sum(shown) == 100 and shown == pytest.approx(100 * errors / errors.sum(), abs=0.7)


claim(
    "In none of",
    lambda days, total, rain: check(days, rain) and not days.clear and int(total) == len(days.all),
)
claim(
    "In {count} of {total} cases",
    lambda days, count, total, rain, amount: (
        check(days, rain, amount) and (int(count), int(total)) == (len(days.clear), len(days.all))
    ),
)
claim(
    "In {count} of these",
    lambda days, count: int(count) == sum(day.kind == "at the edge" for day in days.clear),
)
claim(
    "The median shift is {km} km long. Fewer",
    lambda season, km, days: is_km(km, season.length) and season.distinct < int(days),
)


def _agreeing(days):
    return sum(day.shift @ days.shift > 1e-6 for day in days.clear)


@claim("The displacement is systematic")
def _(days, too_far, count):
    return (
        check(days, too_far)
        and days.distinct >= 5
        and int(count) == _agreeing(days) >= 2 / 3 * len(days.clear)
    )


@claim("The median shift is {km} km long, and")
def _(days, km):
    alike = len({(day.north, day.east) for day in days.clear}) == 1 and days.shift.any()
    return is_km(km, days.length) and not alike


@cache
def diagnosed(day, event):
    return diagnose(sample_of(*day.fields, event=event), THRESHOLD, int(day.kind == "one cell"))


def result_of(days):
    cases = [statistics_of(diagnosed(day, days.event)) for day in days.all]
    variables = {}
    for each in OBJECTS.statistics:
        values = np.array([case[each.name] for case in cases], float)
        variables[f"case_{each.name}"] = ("case", *each.dims), values[:, None] if each.dims else values
    valid = np.datetime64("2020-06-01T00", "s") + np.timedelta64(days.hours_apart, "h") * np.arange(
        len(cases)
    )
    return xr.Dataset(variables, {"model": ["a"], "valid": ("case", valid)}, {"event": days.event})


ODD = ("flat", "cores apart", "far", "one cell", "not observed", "dry")
steps, factors = st.integers(-4, 4), st.sampled_from([0.003, 0.5, 0.88, 0.95, 1, 1.1, 1.2, 1.996, 3])
any_day = (
    st.builds(Day, steps, steps, factors)
    | st.builds(Day, st.integers(0, 4), steps, factors, st.just("at the edge"))
    | st.builds(Day, kind=st.sampled_from(ODD))
)
SPECIAL = [
    *(Day(kind=kind) for kind in ODD),
    *(Day(north, east, 0.5) for north in (-3, 0, 3) for east in (-3, 0, 3)),
    *(Day(1, 2, factor) for factor in (0, 0.003, 1.2, 3)),
    Day(0, 1, kind="others in place"),
    Day(),
]


def hold(days):
    said = verdict(result_of(days), "a")
    assert 1 <= sum(not isinstance(each, Caution) for each in said) <= 3
    check(days, *said)
    if len(days.all) == 1:
        assert any("cuts this rain" in str(each) for each in said) == (
            days.one.kind in ("at the edge", "cores apart")
        )


@settings(max_examples=60, deadline=None)
@given(st.lists(any_day, min_size=1, max_size=9), st.sampled_from([">=", ">"]), st.sampled_from([6, 24]))
@example([Day(-2, 1)] * 5, ">", 24)
@example([Day(-2, 1)] * 12, ">=", 6)
@example([Day(2, 0, kind="at the edge"), Day(-2, 0)] * 3, ">=", 24)
@example([Day(kind="dry"), Day(kind="flat")], ">=", 24)
def any_days(days, event, hours_apart):
    hold(Days(tuple(days), event, hours_apart))


def special_days():
    at_gauges = result_of(Days((Day(),)))
    at_gauges["case_object_at_gauges"].values[:] = 1
    check(None, *verdict(at_gauges, "a"))
    for day in SPECIAL:
        hold(Days((day,)))


def test_every_sentence_is_true():
    LEDGER.verify(any_days, special_days)


def test_shifts_in_random_directions_are_seldom_called_systematic():
    random, ways = np.random.default_rng(0), [Day(north, east) for north in (-3, 0, 3) for east in (-3, 0, 3)]
    every = result_of(Days(tuple(ways)))
    called = 0
    for size in random.integers(5, 30, 200):
        season = every.isel(case=random.integers(0, 9, size))
        season["valid"] = "case", every.valid.values[0] + np.timedelta64(1, "D") * np.arange(size)
        called += "is systematic" in str(verdict(season, "a")[1])
    assert called <= 4

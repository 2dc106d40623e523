"""Synthetic rain, its result, and an oracle that counts from the fields in exact fractions."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr
from hypothesis import strategies as st

import verifcore
from tests.methods.diagnosis.showers import sample_of
from tests.methods.fss.counting import counted
from tests.season.rain_files import write_gauges, write_grid
from verifcore.methods.categorical import COUNT_NAMES
from verifcore.methods.fss_random import statistics as random_rain
from verifcore.results import pool

SHAPE = (18, 36)
THRESHOLDS = (1, 10, 25)
WINDOWS = (1, 5, 15)
GRIDS = {
    "even": {},
    "fine": {"lon": 119 + 0.0005 * np.arange(36), "lat": 22 + 0.0005 * np.arange(18)},
    "globe": {"lon": np.arange(0, 360, 10), "lat": np.arange(-85, 90, 10)},
}
CELL_KM = {"even": 5.35, "fine": 0.0535}


def quotient(top, bottom):
    return Fraction(top) / bottom if bottom else None


@dataclass(frozen=True)
class Table:
    """H, F, O, N, F_M and M. An undefined score is None."""

    hits: int
    forecast: int
    observed: int
    points: int
    model_events: int = 0
    model_points: int = 1

    @classmethod
    def counted(cls, forecast, observed, scored, native):
        """From yes-or-no fields, and the forecast's valid points."""
        fields = (forecast & observed & scored, forecast & scored, observed & scored, scored)
        return cls(*(int(field.sum()) for field in (*fields, forecast & native, native)))

    def __add__(self, other):
        return Table(*(a + b for a, b in zip(vars(self).values(), vars(other).values(), strict=True)))

    def beyond(self, chance):
        return quotient(self.hits - chance, self.forecast + self.observed - self.hits - chance)

    cover = property(lambda self: Fraction(self.observed, self.points))
    chance = property(lambda self: self.cover * self.forecast)
    chance_c = property(lambda self: Fraction(self.observed * self.model_events, self.model_points))
    bias = property(lambda self: quotient(self.forecast, self.observed))
    ts = property(lambda self: self.beyond(0))
    ets = property(lambda self: self.beyond(self.chance))
    ets_c = property(lambda self: self.beyond(self.chance_c))
    gain = property(lambda self: 0 if self.ets_c is None else self.ets_c - (self.ets or 0))
    most_hits = property(lambda self: min(self.forecast, self.observed))


@dataclass(frozen=True)
class Layout:
    """How many points of each kind a field has at 10 mm. All others are missing."""

    hits: int
    false_alarms: int
    misses: int
    neither: int
    wet_outside: int = 0
    dry_outside: int = 0
    seed: int = 0
    """0 keeps each kind together, and others scatter them."""
    drizzle: bool = True

    def fields(self, event):
        """Forecast and observed amounts, of which many tie with a threshold."""
        counts = list(vars(self).values())[:6]
        kinds = np.repeat(np.arange(7), [*counts, np.prod(SHAPE) - sum(counts)])
        random = np.random.default_rng(self.seed)
        kinds = (random.permutation(kinds) if self.seed else kinds).reshape(SHAPE)
        wet, dry = ([10, 25, 40], [0, 1, 5]) if event == ">=" else ([11, 25, 40], [0, 1, 10])
        if not self.drizzle:
            dry = [0]
        return tuple(
            np.select(
                [np.isin(kinds, each) for each in sets], [random.choice(x, SHAPE) for x in (wet, dry)], np.nan
            )
            for sets in (([0, 1, 4], [2, 3, 5]), ([0, 2], [1, 3]))
        )


_counts = st.sampled_from([0, 0, 1, 2]) | st.integers(0, 60)
_outside = st.just(0) | st.integers(0, 200)
layouts = st.builds(Layout, *[_counts] * 4, _outside, _outside, st.integers(0, 3), st.booleans()).filter(
    lambda layout: layout.hits + layout.false_alarms + layout.misses + layout.neither
)


@cache
def _blank(kind, models, methods):
    """A real result of such files, for its notes and coordinates."""
    rain = np.random.default_rng(0).gamma(0.5, 8, (3, *SHAPE))
    with TemporaryDirectory() as name:
        folder, grid = Path(name), GRIDS.get(kind, {})
        write, ending = (write_gauges, "csv") if kind == "points" else (write_grid, "nc")
        return verifcore.verify(
            forecast={m: write(folder / f"{m}.{ending}", rain[n], **grid) for n, m in enumerate(models)},
            observed=write_grid(folder / "seen.nc", rain[2], **grid),
            methods=methods,
            thresholds=THRESHOLDS,
            windows=() if kind == "points" else WINDOWS,
        )


def result_of(statistics, days, leads, kind="even", **attrs):
    """The result of cases with these statistics, by (case, model, threshold)."""
    blank = _blank(
        kind, "ab"[: len(statistics["hits"][0])], "fss-random" if "random_products" in statistics else ""
    )
    kept = {
        name: (each.dims, np.array(statistics.get(name[5:], np.repeat(each.values, len(days), 0))))
        for name, each in blank.variables.items()
        if name.startswith("case_")
    }
    ends = np.datetime64("2020-06-02", "s") + np.array(days) * np.timedelta64(1, "D")
    coords = dict(blank.coords.variables) | {
        "valid": ("case", ends),
        "lead": ("case", np.array(leads, float)),
    }
    return pool(xr.Dataset(kept, coords, blank.attrs | attrs))


class Scene:
    """A field for each day, scored at `leads` lead times."""

    def __init__(self, *days, leads=1, event=">=", kind="even", random=False):
        self.days, self.leads, self.event, self.kind, self.random = days, leads, event, kind, random
        self.fields = [day.fields(event) for day in days]

    def __repr__(self):
        return f"Scene(*{self.days}, leads={self.leads}, event={self.event!r}, kind={self.kind!r}, random={self.random})"

    def result(self):
        cases = [self._statistics(*pair) for pair in self.fields for _lead in range(self.leads)]
        days, leads = np.divmod(np.arange(len(cases)), self.leads)
        statistics = {name: [case[name] for case in cases] for name in cases[0]}
        return result_of(statistics, days, 24 * (1 + leads), self.kind, event=self.event)

    def _statistics(self, forecast, observed):
        table = verifcore.contingency(forecast, observed, THRESHOLDS, event=self.event)
        found = {name: [getattr(table, name)] for name in COUNT_NAMES}
        found |= {"fss_observed_events": [table.observed_events], "fss_points": [table.points]}
        if self.kind != "points":
            sums = verifcore.fraction_sums(forecast, observed, THRESHOLDS, WINDOWS, event=self.event)
            found |= {"fss_difference": [sums.difference], "fss_reference": [sums.reference]}
            if self.random:
                rule = {"thresholds": THRESHOLDS, "windows": WINDOWS, "event": self.event, "edge": "valid"}
                found |= random_rain.measure(sample_of(forecast, observed, **rule))
        return found | {"domain_points": np.isfinite(forecast).sum()}

    def _events(self, threshold):
        reaches = np.greater_equal if self.event == ">=" else np.greater
        return [(reaches(f, threshold), reaches(o, threshold), o >= 0, f >= 0) for f, o in self.fields]

    def table(self, threshold):
        first, *others = [Table.counted(*day) for day in self._events(threshold)] * self.leads
        return sum(others, first)

    def events_by_day(self, threshold):
        return [int(day[1].sum()) for day in self._events(threshold)]

    def fss(self, threshold, window):
        shares = []
        for forecast, observed, scored, _native in self._events(threshold):
            f, o, n = (counted(x & scored, window)[scored] for x in (forecast, observed, scored))
            shares.append([f / n, o / n])
        f, o = np.hstack(shares)
        return 2 * (f @ o) / (f @ f + o @ o)

    def random_fss(self, threshold, window):
        """Of events drawn at the observed rate: a window's fraction then has a binomial mean and variance."""
        rate, shares = float(self.table(threshold).cover), []
        for _forecast, observed, scored, _native in self._events(threshold):
            o, n = (counted(x & scored, window)[scored] for x in (observed, scored))
            shares.append([o / n, rate**2 + rate * (1 - rate) / n])
        o, squares = np.hstack(shares)
        return 2 * rate * o.sum() / (o @ o + squares.sum())


scenes = st.builds(
    lambda days, **more: Scene(*days, **more),
    st.lists(layouts, min_size=1, max_size=2),
    leads=st.sampled_from([1, 1, 3]),
    event=st.sampled_from([">=", ">"]),
    kind=st.sampled_from([*GRIDS, "points"]),
    random=st.booleans(),
)
WORST = Scene(Layout(40, 30, 30, 0, 0, 400))
TYPHOON = Scene(Layout(90, 4, 3, 3, 10, 400))
SOAKED = Scene(Layout(20, 0, 0, 0, 10, 400))


@dataclass(frozen=True)
class At:
    scene: Scene
    threshold: int

    @property
    def table(self):
        return self.scene.table(self.threshold)

    @property
    def events(self):
        """That really happened, whatever the number of leads."""
        return sum(self.scene.events_by_day(self.threshold))

    @property
    def everywhere(self):
        return [At(self.scene, threshold) for threshold in THRESHOLDS]

    def names_area(self, text):
        return text == (
            "all the forecast's points" if self.scene.kind == "points" else "the whole model area"
        )


def has_skill(table):
    """Bias within a factor of 1.5, and a quarter of the way from the hits of chance to the most possible."""
    fair = table.bias is not None and 2 <= 3 * table.bias <= 4.5
    return fair and 4 * (table.hits - table.chance) >= table.most_hits - table.chance


def claim_undefined_ets(ledger, table_of):
    ledger.claim(
        "ETS is undefined (0/0): the event was neither",
        lambda facts: table_of(facts).forecast == table_of(facts).observed == 0,
    )
    ledger.claim(
        "ETS is undefined (0/0): the event was forecast",
        lambda facts: table_of(facts).hits == table_of(facts).points,
    )

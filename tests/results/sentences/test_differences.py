"""What is said of a season: findings, the scorecard, and the notes on intervals."""

import re
from dataclasses import dataclass
from html import unescape

import numpy as np
from hypothesis import example, given, settings
from hypothesis import strategies as st

import verifcore
from tests.results.sentences.ledger import Ledger, number, numbers, shows, shows_beside
from tests.results.sentences.scenes import CELL_KM, THRESHOLDS, WINDOWS, Table, quotient, result_of
from tests.season.rain_files import write_gauges, write_grid
from verifcore.figures.chart import Series
from verifcore.figures.scorecard import scorecard
from verifcore.i18n import Caution
from verifcore.methods.categorical import COUNT_NAMES
from verifcore.paper.gallery import FIGURES
from verifcore.paper.subject import Subject
from verifcore.results import INTERVAL_NOTES, case_scores
from verifcore.results.captions import bands_explained
from verifcore.results.comparison import Measure, averaged, summary, verdicts
from verifcore.results.intervals import over_cases
from verifcore.results.stored_notes import load_notes

LEDGER = Ledger(
    "verifcore/results/comparison.py",
    "verifcore/results/captions.py",
    "verifcore/figures/scorecard.py",
    "verifcore/i18n.py",
    "verifcore/results/intervals.py",
    "verifcore/season/spatial_blocks.py",
    "verifcore/methods/fss/statistics.py",
)
claim, check = LEDGER.claim, LEDGER.check
_POINTS = 10**6
_MERITS = {
    "ts": lambda table: table.ts,
    "ets": lambda table: table.ets,
    "far": lambda table: quotient(table.hits, table.forecast),
    "bias": lambda table: min(table.bias, 1 / table.bias),
}
"""Higher is better."""


@dataclass(frozen=True)
class Season:
    """Two models' counts on days a week apart. Model b has so many more hits and false alarms than a."""

    days: int
    leads: int
    hits: int
    false_alarms: int
    noise: int
    heavy_days: int
    score: str
    models: int = 2
    seed: int = 0

    def events(self):
        """By (day, threshold). The highest is reached on `heavy_days` only, and widely on the first."""
        events = np.tile([200_000, 4_000, 160], (self.days, 1))
        events[0, 2], events[self.heavy_days :, 2] = 2_000, 0
        return events

    def counts(self):
        """By (count, day, model, threshold)."""
        random, events = np.random.default_rng(self.seed), self.events()[:, None]
        more = np.reshape([0, self.hits, 0, self.false_alarms], (2, 1, 2, 1))[:, :, : self.models]
        noise = random.integers(-self.noise, self.noise + 1, (2, self.days, self.models, 3))
        weather = random.integers(-20, 21, (2, self.days, 1, 3))
        hits, alarms = (events // 2 + more + noise + weather) * (events > 0)
        cells = [hits, alarms, events - hits, _POINTS - events - alarms]
        return np.array([*cells, hits + alarms, np.full_like(hits, _POINTS)])

    def result(self):
        statistics = dict(zip(COUNT_NAMES, self.counts().repeat(self.leads, 1), strict=True))
        days, leads = np.divmod(np.arange(self.days * self.leads), self.leads)
        return over_cases(result_of(statistics, 7 * days, 24 * (1 + leads)), self.seed)

    def table(self, model, threshold):
        cells = self.counts()[:4, :, "ab".index(model), THRESHOLDS.index(threshold)].sum(axis=1).tolist()
        return Table(cells[0], cells[0] + cells[1], cells[0] + cells[2], sum(cells))


@dataclass(frozen=True)
class Compared:
    season: Season
    result: object
    reference: str
    threshold: int = THRESHOLDS[0]

    def interval(self, model, threshold):
        """Of the difference from the reference, or the reference's own. test_intervals.py tests their coverage."""
        m, r, k = "ab".index(model), "ab".index(self.reference), THRESHOLDS.index(threshold)
        name, place = ("", (m, k)) if m == r else ("_difference", (m, r, k))
        return [
            self.result.variables[f"{self.season.score}{name}_{end}"].values[place] for end in ("low", "high")
        ]

    def significant(self, model, threshold):
        low, high = self.interval(model, threshold)
        return low > 0 or high < 0

    def lead(self, model, threshold):
        """How much better than the reference the model's pooled counts are."""
        own, other = (
            _MERITS[self.season.score](self.season.table(m, threshold)) for m in (model, self.reference)
        )
        return own - other

    @property
    def other(self):
        return "ab".replace(self.reference, "")


def finding(opening, holds):
    claim(
        opening,
        lambda c, model, reference, amounts: (
            (model, reference) == (c.other, c.reference)
            and all(
                c.significant(model, amount) and holds(c, c.lead(model, amount))
                for amount in numbers(amounts)
            )
        ),
    )


finding("{model} is better", lambda c, lead: lead > 0)
finding("{model} is worse", lambda c, lead: lead < 0)
finding("{model} differs", lambda c, lead: c.season.score == "bias")
claim(
    "This sample cannot tell",
    lambda c, model, reference: not any(c.significant(model, amount) for amount in THRESHOLDS),
)
claim("By {score}, counting", lambda c, score: score.lower() == c.season.score)
claim("This case has one forecast", lambda c: c.season.models == 1)
claim("Bands are each model's own", lambda c: np.isfinite(c.interval(c.reference, THRESHOLDS[0])).all())


@claim("These are means of each case's own score")
def _(c):
    hits, alarms, misses = c.season.counts()[:3, :, 0, 2]
    each = [h / (h + a + m) for h, a, m in zip(hits, alarms, misses, strict=True) if h + a + m]
    means = averaged(c.result)
    return "ts_low" not in means and np.isclose(means.ts[0, 2], np.mean(each or np.nan), equal_nan=True)


claim("{score}, mean of cases", lambda c, score: score.lower() == c.season.score)
claim("{score} at {km", lambda window, score, km: abs(float(km) - window * CELL_KM["even"]) < 0.6)

claim(
    "significantly better", lambda c: c.significant(c.other, c.threshold) and c.lead(c.other, c.threshold) > 0
)
claim(
    "significantly worse", lambda c: c.significant(c.other, c.threshold) and c.lead(c.other, c.threshold) < 0
)
claim("significantly different", lambda c: c.significant(c.other, c.threshold) and c.season.score == "bias")
claim(
    "no significant",
    lambda c: c.interval(c.other, c.threshold)[0] <= 0 <= c.interval(c.other, c.threshold)[1],
)
claim("not tested", lambda c: np.isnan(c.interval(c.other, c.threshold)).all())
claim("{model} (reference)", lambda c, model: model == c.reference)
claim(
    "{model} against {reference}",
    lambda c, model, reference, verdict: (model, reference) == (c.other, c.reference) and check(c, verdict),
)


def gives_interval(c, model, confidence, low, high):
    ends = zip((low, high), c.interval(model, c.threshold), strict=True)
    return confidence == "95%" and all(shows_beside(text, end, 0) for text, end in ends)


claim("{confidence:.0%} interval of", lambda c, **shown: gives_interval(c, c.other, **shown))
claim("{confidence:.0%} interval:", lambda c, **shown: gives_interval(c, c.reference, **shown))
claim(
    "A difference is significant when",
    lambda c, confidence, tests, odds: (
        (confidence, odds) == ("95%", "20")
        and number(tests) == sum(np.isfinite(c.interval(c.other, amount)[0]) for amount in THRESHOLDS)
    ),
)


@claim("Beside each score is its difference")
def _(c):
    card = scorecard(c.result, c.season.score, c.reference)
    for amount, shown in re.findall(r'data-cell="./(\d+)"><strong>[^<]*</strong><small>. ([^<]*)', card):
        tables = [c.season.table(model, int(amount)) for model in (c.other, c.reference)]
        own, other = (
            1 - quotient(t.hits, t.forecast) if c.season.score == "far" else getattr(t, c.season.score)
            for t in tables
        )
        assert shows(shown, own - other) and (number(shown) or not c.significant(c.other, int(amount)))
    return "<small>" in card


def wet_days(c, amount):
    return c.season.events()[:, THRESHOLDS.index(amount)]


claim("one period", lambda c: c.season.days == 1)
claim("{count} periods, drawn", lambda c, count, length: (number(count), length) == (c.season.days, "1"))
claim("The sample is too small", lambda c, how: check(c, how) and bool(c.result.ts_low.isnull().all()))
claim("The sample is small", lambda c, how: check(c, how) and c.season.days < 20)
claim(
    "Intervals: ",
    lambda c, confidence, resamples, how, seed: (
        check(c, how) and (confidence, resamples, number(seed)) == ("95%", "1000", c.season.seed)
    ),
)
claim(
    "The intervals at",
    lambda c, thresholds: all(8 * wet_days(c, x).max() > wet_days(c, x).sum() for x in numbers(thresholds)),
)
claim(
    "No intervals at",
    lambda c, thresholds: all(
        np.count_nonzero(wet_days(c, x)) < 5 and np.isnan(c.interval(c.reference, x)[0])
        for x in numbers(thresholds)
    ),
)

_shifts = st.sampled_from([-20, -1, 0, 1, 20])
seasons = st.builds(
    Season,
    st.sampled_from([1, 3, 6, 22]),
    st.sampled_from([1, 3]),
    _shifts,
    _shifts,
    st.sampled_from([0, 2, 20]),
    st.sampled_from([0, 2, 6, 22]),
    st.sampled_from(list(_MERITS)),
    st.sampled_from([2, 2, 2, 1]),
    st.integers(0, 9),
)


@settings(max_examples=25)
@given(seasons, st.booleans())
@example(Season(22, 1, 1, 0, 0, 6, "ts"), False)  # Significant, yet 0.000 when rounded.
@example(Season(22, 3, 1, 0, 0, 2, "ets"), True)
@example(Season(22, 1, 20, 0, 20, 22, "bias"), False)
@example(Season(6, 1, 0, 0, 0, 6, "far"), False)
@example(Season(1, 3, 0, 0, 0, 0, "ts", models=1), False)
@example(Season(22, 1, 1, 0, 0, 22, "bias"), False)
@example(Season(6, 1, 20, 0, 2, 6, "ts"), False)
def comparing(season, swapped):
    result, measure = season.result(), Measure(season.score)
    reference = "b" if swapped and season.models == 2 else "a"
    facts, means = Compared(season, result, reference), averaged(result)
    check(
        facts, *summary(result, measure, reference), *summary(means, measure, reference), measure.title(means)
    )
    check(facts, *bands_explained(result, measure), *load_notes(result.attrs[INTERVAL_NOTES]))
    for window in WINDOWS:
        check(window, Measure("fss", window).title(result))
    card = unescape(scorecard(result, season.score, reference))
    check(facts, *re.findall(r"<b>(. \(reference\))", card))
    for key in re.findall(r'"vc-small">(Beside.*?)</p>', card):
        check(facts, *re.split(r" (?=A difference)", key))
    for tip, amount in re.findall(r'data-tip="([^"]*)"[^>]* data-cell="./(\d+)"', card):
        check(Compared(season, result, reference, int(amount)), *re.split(r" (?=95%)", tip))


@claim("{how}; they overlap")
def _(season, how, count):
    days, days_long = season
    return how.startswith(f"{days} periods") and number(count) == len(range(0, days, days_long)) < days


@settings(max_examples=5)
@given(st.integers(2, 30), st.integers(2, 5))
def overlapping(days, days_long):
    statistics = dict(zip(COUNT_NAMES, Season(days, 1, 0, 0, 0, 0, "ts").counts(), strict=True))
    result = over_cases(result_of(statistics, np.arange(days), np.full(days, 24), hours=24.0 * days_long))
    check((days, days_long), load_notes(result.attrs[INTERVAL_NOTES])[0].values["how"])


@dataclass(frozen=True)
class OneCase:
    side: int
    gauges: bool
    result: object


claim("one spatial block", lambda case: bool(case.result.ts_low.isnull().all()))


@claim("{count} spatial blocks")
def _(case, count, side):
    across = np.ceil(case.side / round(float(side) / CELL_KM["even"]))
    return 1 < number(count) <= (across + 1) ** 2 if case.gauges else number(count) == across**2


@claim("FSS has no intervals for windows")
def _(case, windows):
    lacking = case.result.fss_low.isnull().all(["model", "threshold"])
    return numbers(windows) == case.result.window[lacking].values.tolist()


def one_case(folder):
    @settings(max_examples=3)
    @given(st.sampled_from([3, 40, 60]), st.booleans(), st.integers(0, 9))
    @example(3, False, 0)
    @example(60, False, 0)
    def resampling(side, gauges, seed):
        rain, name = np.random.default_rng(seed).gamma(1, 8, (2, side, side)), f"{side}-{seed}"
        result = verifcore.verify(
            forecast=write_grid(folder / f"f{name}.nc", rain[0]),
            observed=write_gauges(folder / f"o{name}.csv", rain[1], side**2 // 2)
            if gauges
            else write_grid(folder / f"o{name}.nc", rain[1]),
            thresholds=[5],
            windows=[1, side | 1],
            intervals=True,
        )
        for note in load_notes(result.attrs[INTERVAL_NOTES]):
            check(OneCase(side, gauges, result), note.values.get("how", note))

    return resampling


claim(
    "{note} (Setting: {key}.)",
    lambda caution, note, key: (note, key, None) == (str(caution), caution.setting, caution.source),
)
claim(
    "{note} (Setting: {key}, for",
    lambda caution, note, name, key: (
        (note, key) == (str(caution), caution.setting)
        and name == {"": "the observations"}.get(caution.source, caution.source)
    ),
)


@settings(max_examples=20)
@given(st.sampled_from(["units", "record_hours"]), st.sampled_from([None, "", "WRF", "{模式}"]))
@example("box", None)
@example("units", "")
def warning(setting, source):
    caution = Caution("A doubt.", setting=setting, source=source)
    check(caution, caution.with_setting())


def test_every_sentence_is_true_and_is_reached(tmp_path):
    LEDGER.verify(comparing, overlapping, one_case(tmp_path), warning)


def test_a_higher_ets_c_is_not_called_better_if_the_models_cover_different_areas(tmp_path):
    observed, forecast = np.random.default_rng(0).gamma(2, 8, (2, 6, 12, 12))
    result = verifcore.verify(
        forecast={
            "small": write_grid(tmp_path / "small.nc", forecast),
            "large": write_grid(tmp_path / "large.nc", np.pad(forecast, [(0, 0), (0, 12), (0, 12)])),
        },
        observed=write_grid(tmp_path / "seen.nc", observed),
        thresholds=[10],
        intervals=True,
    )
    assert verdicts(result, Measure("ets_c"), "small")[1, 0] == "different"


FOOTERS = Ledger("verifcore/paper/gallery.py")


@FOOTERS.claim("The lead time is")
def _(drawn, lead):
    """Each lead time has hits of its own, so the curve tells which one it shows."""
    shown, by_lead = drawn
    return np.allclose(shown, by_lead[float(lead)])


@settings(max_examples=8)
@given(st.lists(st.sampled_from([6, 24, 36.5, 120]), min_size=1, max_size=3, unique=True))
def dates_footer(leads):
    counts = Season(3 * len(leads), 1, 0, 0, 20, 0, "ts", models=1).counts()
    days, which = np.divmod(np.arange(3 * len(leads)), len(leads))
    result = result_of(dict(zip(COUNT_NAMES, counts, strict=True)), days, np.array(leads)[which])
    subject, ets = Subject(result, focus=THRESHOLDS[1]), case_scores(result)["ets"][:, 0, 1]
    curve = next(
        mark for mark in FIGURES["dates"].describe(subject).columns[0][0].marks if isinstance(mark, Series)
    )
    by_lead = {lead: ets[which == n] for n, lead in enumerate(leads)}
    FOOTERS.check((curve.y, by_lead), FIGURES["dates"].footer(subject)[-1])


def test_the_figure_by_date_names_the_lead_time_that_it_shows():
    FOOTERS.verify(dates_footer)

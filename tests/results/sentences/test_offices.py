"""What is said, and mapped, where an office's convention defines the event."""

from dataclasses import dataclass

import numpy as np
import pytest

from tests.methods.offices import by_hand
from tests.results.sentences.ledger import Ledger, number, shows, shows_share
from tests.season.rain_files import write_grid
from verifcore import verify
from verifcore.case.sources import case_of
from verifcore.figures import models
from verifcore.figures.panels import outcome_panel
from verifcore.figures.scorecard import scorecard
from verifcore.matching.open_case import OpenCase
from verifcore.paper.subject import Subject
from verifcore.report.document import report_html
from verifcore.results.captions import bands_explained
from verifcore.results.comparison import Measure, findings
from verifcore.results.sentences import Point, reading

LEDGER = Ledger("verifcore/results/sentences.py")
claim, check = LEDGER.claim, LEDGER.check
LON, LAT = np.meshgrid(119 + 0.05 * np.arange(7), 22 + 0.05 * np.arange(6))
THRESHOLDS = [1, 5, 20]


@dataclass(frozen=True)
class Scene:
    fields: dict
    options: dict
    k: int

    def bounds(self, model):
        """Where the event begins in the observations, and in the forecast."""
        if "percentiles" not in self.options:
            return THRESHOLDS[self.k], THRESHOLDS[self.k]
        return [by_hand.percentile(self.fields[name], (50, 70, 90)[self.k]) for name in ("observed", model)]

    def table(self, model="a"):
        observed, (low, forecast_low) = self.fields["observed"], self.bounds(model)
        if radius := self.options.get("obs_radius_km"):
            observed = by_hand.widened(observed, LON, LAT, radius)
        classes = self.options.get("classes")
        high = [*THRESHOLDS, np.inf][self.k + 1] if classes else np.inf
        return by_hand.table(self.fields[model], observed, low, high, classes == "graded", forecast_low)

    def ts(self, model):
        return self.table(model)[0] / sum(self.table(model)[:3])


claim(
    "This graded class", lambda s, count: s.options["classes"] == "graded" and number(count) == s.table()[4]
)
claim("With interval classes", lambda s: s.options["classes"] == "interval")
claim(
    "The event begins at",
    lambda s, observed, forecast: np.allclose([float(observed), float(forecast)], s.bounds("a")),
)
claim(
    "Rain within",
    lambda s, radius, score: number(radius) == s.options["obs_radius_km"] and shows(score, s.ts("observed")),
)
claim(
    "The table has no hit",
    lambda s, misses, false_alarms: s.table()[:3] == [0, number(false_alarms), number(misses)],
)
claim(
    "Its skill in TS",
    lambda s, model, score: model == "g" and shows(score, (s.ts("a") - s.ts("g")) / (1 - s.ts("g"))),
)


@claim("At {amount:g} mm the forecast caught")
def _(s, amount, pod, far):
    hits, alarms, misses = s.table()[:3]
    shares = shows_share(pod, hits / (hits + misses)) and shows_share(far, alarms / (hits + alarms))
    return shares and np.isclose(float(amount), s.bounds("a")[0])


@claim("Few events were observed ({count}), so these scores could change much by luck.")
def _(s, count):
    hits, _alarms, misses = s.table("observed")[:3]
    return number(count) == hits + misses < 30


CONVENTIONS = [{"classes": "graded"}, {"classes": "interval"}, {"obs_radius_km": 6}, {"percentiles": "each"}]


def scored(folder, seed, options):
    random = np.random.default_rng(seed)
    observed = random.gamma(0.8, 6, LON.shape)
    fields = {"observed": observed} | {m: observed * random.lognormal(0, 0.4 + seed, LON.shape) for m in "ag"}
    fields = {name: values.round(1) for name, values in fields.items()}
    sources = {name: write_grid(folder / f"{name}{seed}.nc", values) for name, values in fields.items()}
    opened = OpenCase(case_of({model: sources[model] for model in "ag"}, sources["observed"]))
    thresholds = "p50,p70,p90" if "percentiles" in options else THRESHOLDS
    opened = opened.with_settings(
        opened.case.settings.updated(thresholds=thresholds, guidance="g", **options)
    )
    return fields, opened, verify(opened, windows=[])


def test_every_sentence_is_true_and_the_map_shows_the_table(tmp_path):
    def scenes():
        for seed, options in ((seed, options) for seed in range(4) for options in CONVENTIONS):
            fields, opened, result = scored(tmp_path, seed, options)
            frame = Subject(result, opened).frames["a"]
            for k, amount in enumerate(result.threshold.values.tolist()):
                scene, point = Scene(fields, options, k), Point(result, "a", amount)
                check(scene, *reading(point))
                codes = outcome_panel(frame, "a", amount, ">=", point).codes[frame.inside]
                assert [np.count_nonzero(codes == code) for code in (4, 2, 3, 1, 5)] == scene.table()

    LEDGER.verify(scenes)


@pytest.mark.parametrize("model", ["a", None])
def test_the_report_states_the_convention_and_shows_no_score_that_is_left_out(tmp_path, model, blank_figures):
    _fields, opened, result = scored(tmp_path, 0, {"classes": "graded", "methods": "rain-no-rain"})
    page = report_html(Subject(result, opened, model))
    assert "graded classes" in page and "Rain/no-rain accuracy" in page and "TS_skill" in page
    assert page.count("ETS_c") == page.count("ETS_c is left out") == 1


OVERALL = Ledger("verifcore/results/comparison.py", "verifcore/results/captions.py")
"""For a score that needs no threshold. The facts are the ends of the paired interval, and the model's gain."""
OVERALL.claim(
    "On the whole, {model} is better", lambda ends, model, reference: ends[0] * ends[1] > 0 and ends[2] > 0
)
OVERALL.claim(
    "On the whole, {model} is worse", lambda ends, model, reference: ends[0] * ends[1] > 0 and ends[2] < 0
)
OVERALL.claim("On the whole, {model} differs", lambda ends, model, reference: ends[0] * ends[1] > 0)
OVERALL.claim("On the whole, this sample", lambda ends, model, reference: ends[0] <= 0 <= ends[1])
OVERALL.claim("Bars are each model's", lambda ends: np.isfinite(ends).all())


def test_a_score_without_a_threshold_is_told_and_drawn_once(tmp_path):
    observed, noise = np.random.default_rng(0).gamma(2, 4, (2, 8, 6, 6))
    errors = {"a": 1, "better": 0.2, "worse": 3, "opposite": -1.01, "alike": 1}
    wiggle = np.random.default_rng(1).normal(0, 0.1, (len(errors), *observed.shape))
    forecasts = {
        name: write_grid(
            tmp_path / f"{name}.nc", observed + 5 + error + (name != "alike") * (noise - 8) * each
        )
        for (name, error), each in zip(errors.items(), wiggle, strict=True)
    }
    seen = write_grid(tmp_path / "seen.nc", observed + 5)
    result = verify(forecast=forecasts, observed=seen, methods="amounts", intervals=True, windows=[])
    measure = Measure("me")

    def sentences():
        for m, sentence in enumerate(findings(result, measure, "a"), 1):
            ends = [result[f"me_difference_{end}"].values[m, 0] for end in ("low", "high")]
            gain = abs(result.me.values[0]) - abs(result.me.values[m])
            OVERALL.check((*ends, gain), sentence, *bands_explained(result, measure))

    OVERALL.verify(sentences)
    assert scorecard(result, "me").count("data-cell") == len(errors) and "4 such tests" in scorecard(
        result, "me"
    )
    assert list(models.by_model(result, measure).columns[0][0].x.ticks.values()) == list(errors)

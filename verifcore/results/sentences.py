"""What the numbers mean, in a few sentences. docs/scores.md gives the rules by which they are chosen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from verifcore import results
from verifcore.base.number_text import hundredths, km_text, score_text, told_from
from verifcore.i18n import Caution, Message
from verifcore.methods.categorical import COUNT_NAMES
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.counting import Counting
from verifcore.methods.focus import choose_focus
from verifcore.results import FEW_EVENTS
from verifcore.results.at_threshold import AtThreshold
from verifcore.results.cases import observed_by_case

WIDE_COVERAGE = 0.2
"""From about this O/N on, chance hits are so many that ETS can understate skill."""
_CLEAR_GAIN = 0.05
_FAIR_OVERLAP = 0.25
_FAIR_BIAS = 1.5
_NEAR_HUNDREDTHS = 10


@dataclass(frozen=True)
class Point(AtThreshold):
    """One model at one threshold: `point["ets"]` is a number, and `point["fss"]` an array by window."""

    result: xr.Dataset
    model: str
    threshold: float

    @property
    def counting(self) -> Counting:
        return Counting.of(self.result.attrs)

    @property
    def forecast_threshold(self) -> float:
        return float(self["forecast_threshold"]) if "forecast_threshold" in self.result else self.threshold

    @property
    def _places(self) -> dict[str, Any]:
        return {"model": self._position("model", self.model)}


def counts_at(point: Point) -> Counts:
    return Counts(*(point[name] for name in COUNT_NAMES))


def counts_by_threshold(point: Point) -> Counts:
    return Counts(*map(point.along_thresholds, COUNT_NAMES))


def focus_threshold(result: xr.Dataset, wanted: float | None) -> float:
    return choose_focus(result.threshold.values, result.observed_events.values[0], wanted)


def percent(share: float) -> str:
    """Never rounds a share to 0 % or 100 % unless it is just that."""
    if share in (0, 1) or 0.01 <= share <= 0.99:
        return f"{share:.0%}"
    return "<0.1%" if share < 0.001 else ">99.9%" if share > 0.999 else f"{share:.1%}"


def distinct_events(result: xr.Dataset) -> np.ndarray:
    """By threshold, the observed events with each counted once, however many lead times were scored against it."""
    ends, period = np.unique(result.variables["valid"].values, return_inverse=True)
    by_period = np.zeros((ends.size, result.sizes["threshold"]), int)
    np.maximum.at(by_period, period, observed_by_case(result))
    return by_period.sum(axis=0)


def few_events(result: xr.Dataset) -> np.ndarray:
    return distinct_events(result) < FEW_EVENTS


def model_area(result: xr.Dataset) -> Message:
    """What F_M and M are counted over."""
    if results.forecast_at_points(result):
        return Message("all the forecast's points")
    return Message("the whole model area")


def why_ets_is_undefined(observed_rate: float) -> Message:
    if observed_rate == 0:
        return Message(
            "ETS is undefined (0/0): the event was neither forecast nor observed at any scored point."
        )
    return Message(
        "ETS is undefined (0/0): the event was forecast and observed at every scored point, so chance gives every hit."
    )


def raised(tables: Counts) -> np.ndarray:
    """Whether ETS_c is clearly above ETS, or above 0 where ETS is undefined."""
    return tables.ets_c - np.nan_to_num(tables.ets) >= _CLEAR_GAIN


def well_placed(tables: Counts) -> np.ndarray:
    """Whether the forecast has skill to understate: ETS_c rewards any that keeps its rain inside the domain."""
    room = np.minimum(tables.observed_events, tables.forecast_events) - tables.chance_hits
    overlaps = tables.hits - tables.chance_hits >= _FAIR_OVERLAP * room
    return overlaps & (tables.bias >= 1 / _FAIR_BIAS) & (tables.bias <= _FAIR_BIAS)


def _understated(tables: Counts) -> np.ndarray:
    wide = (tables.observed_rate >= WIDE_COVERAGE) & np.isfinite(tables.ets)
    return wide & raised(tables) & well_placed(tables)


def reading(point: Point) -> list[Message]:
    if point.counting.is_usual:
        sentences = [_outcome(point), _bias(point), *_chance(point)]
    else:
        sentences = [_convention(point), _caught(point) if point["hits"] else _no_hit(point)]
    sentences += [_scale(point), _over_guidance(point), _luck(point)]
    return [sentence for sentence in sentences if sentence]


def _convention(point: Point) -> Message | None:
    if point.counting.classes == "graded":
        return Message(
            "This graded class leaves out the points where the forecast or the observation is heavier: {count:,}.",
            count=point["heavier"],
        )
    if point.counting.in_classes:
        return Message(
            "With interval classes, a hit needs the forecast and the observation in the same class."
        )
    if not point.counting.obs_radius_km:
        return Message(
            "The event begins at {observed:g} mm in the observations and at {forecast:g} mm in the forecast, "
            "so Bias says nothing about the amounts.",
            observed=point.threshold,
            forecast=point.forecast_threshold,
        )
    if not point["observed_events"]:
        return None
    return Message(
        "Rain within {radius:g} km counts as observed, so a forecast of the exact amounts would get a TS of {score}.",
        radius=point.counting.obs_radius_km,
        score=score_text(point["point_events"] / point["observed_events"]),
    )


def _no_hit(point: Point) -> Message:
    return Message(
        "The table has no hit. Misses: {misses:,}. False alarms: {false_alarms:,}.",
        misses=point["misses"],
        false_alarms=point["false_alarms"],
    )


def _over_guidance(point: Point) -> Message | None:
    guidance = point.result.attrs.get("guidance")
    if "ts_skill" not in point.result or guidance == point.model or np.isnan(point["ts_skill"]):
        return None
    return Message(
        "Its skill in TS over the guidance, {model}, is {score}.",
        model=guidance,
        score=score_text(point["ts_skill"]),
    )


def _outcome(point: Point) -> Message:
    amount = point.threshold
    rain = (
        Message("{amount:g} mm or more", amount=amount)
        if point.result.attrs["event"] == ">="
        else Message("more than {amount:g} mm", amount=amount)
    )
    if point["observed_events"] == 0:
        if point["forecast_events"] == 0:
            return Message(
                "Rain of {rain} was neither forecast nor observed at the scored points, so there is nothing to score.",
                rain=rain,
            )
        return Message(
            "Rain of {rain} was not observed at the scored points, so every forecast event ({count:,}) "
            "is a false alarm and Bias is undefined.",
            rain=rain,
            count=point["forecast_events"],
        )
    if point["forecast_events"] == 0:
        return Message(
            "Rain of {rain} was observed, but forecast at none of the scored points: every event is a miss.",
            rain=rain,
        )
    return _caught(point)


def _caught(point: Point) -> Message:
    return Message(
        "At {amount:g} mm the forecast caught {pod} of the observed events, and {far} of the forecast events were false alarms.",
        amount=point.threshold,
        pod=percent(point["pod"]),
        far=percent(point["far"]),
    )


def _bias(point: Point) -> Message | None:
    """In points, which are areas neither at gauges nor in cells of many sizes."""
    if not point["bias"] > 0:
        return None
    bias, excess = score_text(point["bias"]), hundredths(point["bias"]) - 100
    if abs(excess) <= _NEAR_HUNDREDTHS:
        said = Message("It forecast this rain at about the right number of points (Bias {bias}).", bias=bias)
    elif excess > 0:
        said = Message("It forecast this rain at too many points (Bias {bias}).", bias=bias)
    else:
        said = Message("It forecast this rain at too few points (Bias {bias}).", bias=bias)
    if results.cells_differ(point.result):
        return Message("{bias} The cells differ much in size, so that does not compare areas.", bias=said)
    return said


def _chance(point: Point) -> list[Message]:
    table = counts_at(point)
    if table.observed_rate < WIDE_COVERAGE:
        return _other_thresholds(point)
    if not table.hits:
        return []
    return [_chance_hits(table), *_corrected(table, model_area(point.result))]


def _chance_hits(table: Counts) -> Message:
    if np.isnan(table.ets):
        return why_ets_is_undefined(1)
    counts: dict[str, Any] = {
        "cover": percent(float(table.observed_rate)),
        "chance": told_from(float(table.chance_hits), int(table.hits), 0),
        "hits": table.hits,
    }
    if _understated(table):
        return Caution(
            "This rain fell at {cover} of the scored points, so ETS understates skill: it puts {chance} hits down to chance, "
            "and the forecast has {hits:,}.",
            **counts,
        )
    if table.ets < 0:
        return Message(
            "This rain fell at {cover} of the scored points, so chance alone would give {chance} hits. "
            "The forecast has only {hits:,}: it places this rain no better than chance would.",
            **counts,
        )
    return Message(
        "This rain fell at {cover} of the scored points, so ETS puts {chance} hits down to chance. "
        "The forecast has {hits:,}.",
        **counts,
    )


def _corrected(table: Counts, area: Message) -> list[Message]:
    if np.isnan(table.ets_c):
        return []
    if (table.model_points, table.model_events) == (table.points, table.forecast_events):
        return [Message("All the forecast's points are scored, so ETS_c equals ETS.")]
    score = score_text(float(table.ets_c))
    if np.isfinite(table.ets) and hundredths(table.ets_c) < hundredths(table.ets):
        return [
            Message(
                "ETS_c is lower ({score}): this rain is forecast more often over {area} than at the scored points.",
                score=score,
                area=area,
            )
        ]
    if raised(table) and table.ets < 0:
        return [
            Message(
                "ETS_c is higher ({score}) only because this rain is forecast more often at the scored points than over {area}.",
                score=score,
                area=area,
            )
        ]
    return [Message("With chance judged over {area}, ETS_c is {score}.", score=score, area=area)]


def _other_thresholds(point: Point) -> list[Message]:
    if not (amounts := point.result.threshold.values[_understated(counts_by_threshold(point))].tolist()):
        return []
    return [
        Message(
            "At {amounts} mm, rain fell at a fifth of the scored points or more, and there ETS understates skill.",
            amounts=amounts,
        )
    ]


def _scale(point: Point) -> Message | None:
    defined = np.isfinite(point["fss"])
    if not defined.any() or not point["observed_events"]:
        return None
    level, window = score_text(point["useful_level"]), point["useful_window"]
    if np.isnan(window):
        return Message(
            "FSS stays below the useful level ({level}) at every chosen window, up to {width}.",
            level=level,
            width=_width(point.result, point.result.window.values[defined].max()),
        )
    if window == 1:
        reached = Message(
            "FSS reaches the useful level ({level}) already at the scale of single cells.", level=level
        )
    else:
        reached = Message(
            "FSS reaches the useful level ({level}) at a scale of {width}.",
            level=level,
            width=_width(point.result, window),
        )
    return _against_random(point, reached)


def _against_random(point: Point, reached: Message) -> Message:
    if "fss_random" not in point.result:
        # In single cells random rain scores f_o, which is below the useful level unless it rained everywhere.
        if point["useful_window"] == 1 and point["useful_level"] < 1:
            return reached
        return Message(
            "{reached} Whether it beats randomly placed rain there was not checked.", reached=reached
        )
    if point["useful_beats_random"]:
        return reached
    there = point.result.variables["window"].values == point["useful_window"]
    return Message(
        "{reached} But randomly placed rain would score {random} there, and the forecast does no better ({fss}).",
        reached=reached,
        random=score_text(point["fss_random"][there].item(), 3),
        fss=score_text(point["fss"][there].item(), 3),
    )


def _width(result: xr.Dataset, window: float) -> Message | str:
    """In cells, where a window has no one width in km."""
    if results.cells_differ(result):
        return Message("{count} × {count} cells", count=int(window))
    return f"{km_text(result.scale_km.values[result.window.values == window].item())} km"


def _luck(point: Point) -> Message | None:
    count = distinct_events(point.result)[point.index]
    if not 0 < count < FEW_EVENTS:
        return None
    if count < point["observed_events"]:
        return Caution(
            "Few events were observed ({count}), so these scores could change much by luck. "
            "The table counts each again for every lead time.",
            count=count,
        )
    return Caution(
        "Few events were observed ({count}), so these scores could change much by luck.", count=count
    )

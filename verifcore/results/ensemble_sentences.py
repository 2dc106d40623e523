"""What an ensemble's numbers mean. docs/ensembles.md gives the rules by which the sentences are chosen."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.number_text import score_text, told_from
from verifcore.case.case import means_of
from verifcore.i18n import Caution, Message
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.ensemble.notes import WET_DOMAIN
from verifcore.methods.ensemble.scores import at_least, economic_value
from verifcore.results import FEW_EVENTS
from verifcore.results.at_threshold import AtThreshold
from verifcore.results.sentences import Point, few_events, percent

FEW_PERIODS = 20
_CLEARLY = 1.25
"""By this factor, two shares must differ to be called different."""


@dataclass(frozen=True)
class EnsemblePoint(AtThreshold):
    """One ensemble at one threshold: `point["brier"]` is a number, and `point["k_points"]` an array by k."""

    result: xr.Dataset
    name: str
    threshold: float

    @property
    def members(self) -> int:
        return int(self.result.variables["members"].values[self._position("ensemble", self.name)])

    @property
    def observed_rate(self) -> float:
        return float(self["k_events"].sum() / self["k_points"].sum())

    @property
    def means(self) -> list[Point]:
        """The mean and the matched mean, as far as the result holds them."""
        models = self.result.variables["model"].values
        return [Point(self.result, model, self.threshold) for model in means_of(self.name) if model in models]

    def values(self, cost_percent: float) -> np.ndarray:
        """By k from 0, the value of protecting where at least k members forecast the event."""
        return economic_value(self._tables, cost_percent / 100)

    def trusting_k(self, cost_percent: int) -> int:
        """The fewest members whose share exceeds cost/loss."""
        return self.members * cost_percent // 100 + 1

    @property
    def _places(self) -> dict[str, Any]:
        own = slice(self.members + 1)  # The axes are as long as the largest ensemble needs.
        return {"ensemble": self._position("ensemble", self.name), "k": own, "rank": own}

    @property
    def _tables(self) -> Counts:
        return at_least(self["k_points"], self["k_events"], self["k_points"])


def ensembles_of(result: xr.Dataset) -> list[str]:
    return result.variables["ensemble"].values.tolist() if "brier" in result else []


def reading(point: EnsemblePoint) -> list[Message]:
    return [*_skill(point), *_frequency(point), *_confidence(point), *_sample_size(point)]


def _skill(point: EnsemblePoint) -> list[Message]:
    rate, brier = point.observed_rate, told_from(float(point["brier"]), 0, 3)
    if rate in (0, 1):
        return [
            Message(
                "The event was observed at {share} of the points, so Brier skill and the ROC area are undefined. "
                "The Brier score is {brier}.",
                share=percent(rate),
                brier=brier,
            )
        ]
    shown = {
        "brier": brier,
        "share": percent(rate),
        "reference": told_from(float(point["uncertainty"]), 0, 3),
        "skill": told_from(float(point["bss"]), 0, 2),
    }
    if point["bss"] > 0:
        return [
            Message(
                "The probabilities beat a forecast of {share} everywhere, which is how often the event was observed: "
                "their Brier score is {brier} against {reference}, a skill of {skill}.",
                **shown,
            )
        ]
    if rate >= WET_DOMAIN:
        return [
            Message(
                "Brier skill collapses here, to {skill}, just as ETS does. The event covers {share} of the points, "
                "so forecasting that share everywhere already scores {reference}, which is hard to beat. "
                "Read the Brier score itself, {brier}, or give a climatology as the reference.",
                **shown,
            )
        ]
    return [
        Message(
            "The probabilities do not beat a forecast of {share} everywhere, which is how often the event was "
            "observed: their Brier score is {brier} against {reference}, a skill of {skill}.",
            **shown,
        )
    ]


def _frequency(point: EnsemblePoint) -> list[Message]:
    forecast = float(np.average(point["probability"], weights=point["k_points"]))
    observed = point.observed_rate
    shown = {"amount": point.threshold, "forecast": percent(forecast), "observed": percent(observed)}
    if shown["forecast"] != shown["observed"] and forecast > _CLEARLY * observed:
        return [
            Message(
                "At {amount:g} mm the members were too wet: on average they had the event at {forecast} of the "
                "points, against {observed} observed.",
                **shown,
            )
        ]
    if shown["forecast"] != shown["observed"] and observed > _CLEARLY * forecast:
        return [
            Message(
                "At {amount:g} mm the members were too dry: on average they had the event at {forecast} of the "
                "points, against {observed} observed.",
                **shown,
            )
        ]
    return [
        Message(
            "On average the members reached {amount:g} mm at {forecast} of the points, against {observed} observed.",
            **shown,
        )
    ]


def _confidence(point: EnsemblePoint) -> list[Message]:
    """From the ends of the rank histogram. One high end is a bias, and only two are too little spread."""
    ranks = point["wet_rank_histogram"]
    if point.members == 1 or ranks.sum() < 0.5:
        return []
    low, high, fair = float(ranks[0] / ranks.sum()), float(ranks[-1] / ranks.sum()), 1 / ranks.size
    ends = Message(
        "Of the points with any rain, the observation ranked driest at {low} and wettest at {high}; "
        "a sound ensemble has {fair} each.",
        low=percent(low),
        high=percent(high),
        fair=percent(fair),
    )
    if min(low, high) > _CLEARLY * fair:
        return [Message("The ensemble was too confident, because its members were too alike."), ends]
    if low > _CLEARLY * fair:
        return [Message("Over all amounts, the ranks suggest that the members were too wet."), ends]
    if high > _CLEARLY * fair:
        return [Message("Over all amounts, the ranks suggest that the members were too dry."), ends]
    if max(low, high) < fair / _CLEARLY:
        return [
            Message("The ensemble was too cautious, because its members differed more than needed."),
            ends,
        ]
    return [Message("The ranks give no sign that the ensemble was too confident."), ends]


def _sample_size(point: EnsemblePoint) -> list[Message]:
    periods = np.unique(point.result.variables["valid"].values).size
    said: list[Message] = []
    if periods == 1:
        said.append(
            Caution(
                "One case is too few to judge an ensemble. Neighbouring points share their weather, "
                "so all this tells of that case alone."
            )
        )
    elif periods < FEW_PERIODS:
        said.append(
            Caution(
                "{count} periods are few to judge an ensemble, so more may tell otherwise.", count=periods
            )
        )
    if point.observed_rate and few_events(point.result)[point.index]:
        said.append(
            Caution(
                "Fewer than {count} events were observed at this threshold, so its scores could change much by luck.",
                count=FEW_EVENTS,
            )
        )
    return said


def when_agreed(point: EnsemblePoint) -> list[Message]:
    """The two ends of the reliability diagram."""
    points, frequency, said = point["k_points"], point["observed_frequency"], []
    if points[-1]:
        said.append(
            Message(
                "Where every member forecast the event, it was observed at {share} of {count:,} points.",
                share=percent(frequency[-1]),
                count=int(points[-1]),
            )
        )
    if points[0]:
        said.append(
            Message(
                "Where no member forecast it, the event was observed at {share} of {count:,} points.",
                share=percent(frequency[0]),
                count=int(points[0]),
            )
        )
    return said


def left_out_of_ranks(point: EnsemblePoint) -> list[Message]:
    if not (count := int(point["all_dry_points"])):
        return []
    return [
        Message(
            "The ranks leave out {count:,} points that are dry in the observations and in every member.",
            count=count,
        )
    ]


def warning_rule(point: EnsemblePoint, k: int) -> list[Message]:
    """What a warning from `k` members on would have done."""
    hits, false_alarms, misses = (
        int(point[f"warning_{name}"][k]) for name in ("hits", "false_alarms", "misses")
    )
    return [
        Message(
            "Warning where at least {k} of {members} members say so catches {hits:,} of the {events:,} observed "
            "events, with {false_alarms:,} false alarms.",
            k=k,
            members=point.members,
            hits=hits,
            events=hits + misses,
            false_alarms=false_alarms,
        )
    ]


def best_rule(point: EnsemblePoint) -> list[Message]:
    ets = point["warning_ets"][1:]
    if point.members == 1 or not (ets > 0).any():
        return []
    return [
        Message(
            "In hindsight, no rule has a higher ETS than k = {k}, with {score}. Other cases may favour another k.",
            k=int(np.nanargmax(ets)) + 1,
            score=score_text(np.nanmax(ets)),
        )
    ]


def worth(point: EnsemblePoint, k: int, cost_percent: int) -> list[Message]:
    """What that warning is worth to someone whose protection costs this share of the loss."""
    trusted = Message(
        "If the probabilities can be trusted, protection that costs {cost}% of the loss pays from k = {k} on.",
        cost=cost_percent,
        k=point.trusting_k(cost_percent),
    )
    value = float(point.values(cost_percent)[k])
    if point.observed_rate in (0, 1):
        return [trusted, Message("No value can be given, because the same happened at every point.")]
    if value > 0:
        gain = Message(
            "Here, k = {k} brings {share} of what a perfect forecast would save.", k=k, share=percent(value)
        )
    elif cost_percent / 100 < point.observed_rate:
        gain = Message("Here, k = {k} saves nothing over protecting everywhere.", k=k)
    else:
        gain = Message("Here, k = {k} saves nothing over never protecting.", k=k)
    return [trusted, gain]

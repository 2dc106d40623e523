"""What is said of an ensemble, held to counts made from its synthetic members."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import product

import numpy as np
import pytest

from tests.fields.members import daily, labelled, scored
from tests.results.sentences.ledger import Ledger, number, shows, shows_beside, shows_share
from verifcore import verify
from verifcore.paper import ensembles
from verifcore.paper.subject import Subject
from verifcore.results import ensemble_sentences as sentences

LEDGER = Ledger(
    "verifcore/results/ensemble_sentences.py", "verifcore/paper/ensembles.py", "verifcore/paper/footer.py"
)
claim, check = LEDGER.claim, LEDGER.check
THRESHOLDS = [0.5, 2, 10, 40, 5000]
CLEARLY = 1.25


@dataclass(frozen=True, eq=False)
class Scene:
    members: np.ndarray
    observed: np.ndarray
    threshold: float = 0
    k: int = 1
    cost: int = 1

    size = property(lambda self: len(self.members))
    votes = cached_property(lambda self: (self.members >= self.threshold).sum(axis=0))
    seen = cached_property(lambda self: self.observed >= self.threshold)
    rate = property(lambda self: Fraction(int(self.seen.sum()), self.seen.size))
    forecast_rate = property(lambda self: Fraction(int(self.votes.sum()), self.members.size))
    brier = property(lambda self: np.mean((self.votes / self.size - self.seen) ** 2))
    reference = property(lambda self: np.mean((float(self.rate) - self.seen) ** 2))
    dry = property(lambda self: (self.observed == 0) & (self.members == 0).all(axis=0))

    @cached_property
    def ends(self):
        """The shares of the first and the last rank, over that of a flat histogram."""
        members, observed = self.members[:, ~self.dry], self.observed[~self.dry]
        share = 1 / (1 + (members == observed).sum(axis=0))
        ends = ((members >= observed).all(axis=0), (members <= observed).all(axis=0))
        return [np.mean(share * end) * (self.size + 1) for end in ends]

    def table(self, k):
        warned = self.votes >= k
        return [int(each.sum()) for each in (warned & self.seen, warned & ~self.seen, ~warned & self.seen)]

    def ets(self, k):
        hits, alarms, misses = self.table(k)
        chance = (hits + alarms) * self.rate
        return (hits - chance) / (hits + alarms + misses - chance)

    def expense(self, protected):
        return self.cost * int(protected.sum()) + 100 * int((self.seen & ~protected).sum())

    spent = property(lambda self: self.expense(self.votes >= self.k))
    always = property(lambda self: self.expense(np.ones_like(self.seen)))
    never = property(lambda self: self.expense(np.zeros_like(self.seen)))


def skill_shown(s, share, brier, reference, skill):
    scores = shows_beside(brier, s.brier, 0) and shows_beside(reference, s.reference, 0)
    return scores and shows_share(share, s.rate) and shows(skill, 1 - s.brier / s.reference)


def rates_shown(s, amount, forecast, observed):
    shares = shows_share(forecast, s.forecast_rate) and shows_share(observed, s.rate)
    return shares and float(amount) == s.threshold


def frequency_shown(s, votes, share, count):
    return number(count) == (s.votes == votes).sum() and shows_share(share, s.seen[s.votes == votes].mean())


claim(
    "The event was observed at",
    lambda s, share, brier: s.rate in (0, 1) and shows_share(share, s.rate) and shows(brier, s.brier),
)
claim("The probabilities beat", lambda s, **shown: s.brier < s.reference and skill_shown(s, **shown))
claim("The probabilities do not", lambda s, **shown: s.brier >= s.reference and skill_shown(s, **shown))
claim(
    "Brier skill collapses",
    lambda s, **shown: s.rate >= 0.9 and s.brier >= s.reference and skill_shown(s, **shown),
)
claim(
    "At {amount:g} mm the members were too wet",
    lambda s, **shown: s.forecast_rate > CLEARLY * s.rate and rates_shown(s, **shown),
)
claim(
    "At {amount:g} mm the members were too dry",
    lambda s, **shown: s.rate > CLEARLY * s.forecast_rate and rates_shown(s, **shown),
)
claim("On average the members", rates_shown)
claim(
    "Of the points with any rain",
    lambda s, low, high, fair: all(
        shows_share(text, times / (s.size + 1))
        for text, times in zip((low, high, fair), (*s.ends, 1), strict=True)
    ),
)
claim("The ensemble was too confident", lambda s: min(s.ends) > CLEARLY)
claim("The ensemble was too cautious", lambda s: max(s.ends) < 1 / CLEARLY)
claim("The ranks give no sign", lambda s: max(s.ends) <= CLEARLY)
claim(
    "Over all amounts, the ranks suggest that the members were too wet",
    lambda s: s.ends[0] > CLEARLY >= s.ends[1],
)
claim(
    "Over all amounts, the ranks suggest that the members were too dry",
    lambda s: s.ends[1] > CLEARLY >= s.ends[0],
)
claim("One case is too few", lambda s: len(s.observed) == 1)
claim("{count} periods are few", lambda s, count: 1 < number(count) == len(s.observed) < 20)
claim("Fewer than {count} events", lambda s, count: 0 < s.seen.sum() < number(count))
claim("Where every member", lambda s, **shown: frequency_shown(s, s.size, **shown))
claim("Where no member", lambda s, **shown: frequency_shown(s, 0, **shown))
claim("The ranks leave out", lambda s, count: number(count) == s.dry.sum())
claim("No value can be given", lambda s: s.rate in (0, 1))
claim("Here, k = {k} saves nothing over protecting", lambda s, k: s.always <= min(s.spent, s.never))
claim("Here, k = {k} saves nothing over never", lambda s, k: s.never <= min(s.spent, s.always))
claim("Ensemble {name}, with", lambda s, name, count: (name, number(count)) == ("E", s.size))
claim("Only the first", lambda s, count: number(count) < s.size)
claim("The scores are for", lambda s, amount: float(amount) == s.threshold)


@claim("Warning where at least")
def _(s, k, members, hits, events, false_alarms):
    shown = list(map(number, (k, members, hits, false_alarms, events)))
    return shown == [s.k, s.size, *s.table(s.k)[:2], s.seen.sum()]


@claim("In hindsight")
def _(s, k, score):
    return s.ets(int(k)) == max(map(s.ets, range(1, s.size + 1))) and shows(score, s.ets(int(k)))


@claim("If the probabilities can be trusted")
def _(s, cost, k):
    return number(cost) == s.cost and 100 * (int(k) - 1) <= s.cost * s.size < 100 * int(k) <= 100 * s.size


@claim("Here, k = {k} brings")
def _(s, k, share):
    without = min(s.always, s.never)
    value = Fraction(without - s.spent, without - s.expense(s.seen))
    return number(k) == s.k and value > 0 and shows_share(share, value)


def drawn(seed, size, days=1, spread=0.5, wetness=1, base=0):
    """Whole mm, so that there are ties. A `spread` of 0.5 and a `wetness` of 1 make a sound ensemble."""
    random = np.random.RandomState(seed)
    weather = base + random.gamma(0.6, 12, (days, 12, 14))
    members = wetness * weather * random.lognormal(0, spread, (size, *weather.shape))
    return Scene(members.round(), (weather * random.lognormal(0, 0.5, weather.shape)).round())


def said_of(scene):
    result = scored(scene.members, scene.observed, thresholds=THRESHOLDS)
    for threshold in THRESHOLDS:
        point, at = sentences.EnsemblePoint(result, "E", threshold), replace(scene, threshold=threshold)
        for tell in (
            sentences.reading,
            sentences.when_agreed,
            sentences.left_out_of_ranks,
            sentences.best_rule,
        ):
            check(at, *tell(point))
        subject = Subject(result, focus=threshold)
        check(at, *ensembles.members_shown(subject), *ensembles.at_threshold(subject))
        for k, cost in product({1, scene.size // 2 + 1, scene.size}, (1, 25, 50, 99)):
            said = (*sentences.warning_rule(point, k), *sentences.worth(point, k, cost))
            check(replace(at, k=k, cost=cost), *said)


@pytest.mark.filterwarnings("ignore:.*(Only one member|beyond any on record)")
def test_what_is_said_of_an_ensemble_is_true():
    kinds = [
        {"size": 4, "days": 3},
        {"size": 1},
        {"size": 25},
        {"size": 5, "spread": 0.05},
        {"size": 5, "spread": 1.6, "base": 3},
        {"size": 6, "wetness": 2.5},
        {"size": 6, "wetness": 0.3, "base": 2},
    ]
    LEDGER.verify(*(lambda n=n, kind=kind: said_of(drawn(n, **kind)) for n, kind in enumerate(kinds)))


def test_a_smaller_ensemble_beside_a_larger_is_read_to_its_own_size():

    scene = drawn(0, 6)
    given = {"large": daily(labelled(scene.members)), "small": daily(labelled(scene.members[:2]))}
    result = verify(ensemble=given, observed=daily(labelled(scene.observed)), thresholds=[2])
    point = sentences.EnsemblePoint(result, "small", 2)
    said = (*sentences.reading(point), *sentences.when_agreed(point), *sentences.worth(point, 2, 50))
    assert check(Scene(scene.members[:2], scene.observed, 2, 2, 50), *said)

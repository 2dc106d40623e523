"""Several models side by side: their scores by lead and by date, and which differences are significant."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import xarray as xr

from verifcore.base.facts import Fact
from verifcore.base.lazy import cached_property
from verifcore.base.number_text import km_text
from verifcore.glossary import TERMS
from verifcore.i18n import Message
from verifcore.methods import score_named
from verifcore.results import case_scores, families_of, leads_of, mean_of_cases, notes, pool
from verifcore.results.intervals import over_cases

BETTER, WORSE, DIFFERENT, UNCLEAR, UNTESTED = "better", "worse", "different", "unclear", "untested"
USUAL_SCORE = "ets"


def comparable_scores(result: xr.Dataset) -> list[str]:
    """The scores of this result by which models can be compared, the usual ones first."""
    scores = [
        score
        for family in families_of(result)
        for score in family.scores
        if score.in_menu and score.name in result and result[score.name].size
    ]
    return [
        score.name
        for score in sorted(scores, key=lambda score: (score.name != USUAL_SCORE, not score.averaged))
    ]


def has_window(score: str) -> bool:
    return "window" in score_named(score).dims


def ends_of(result: xr.Dataset, lead: float | None = None) -> list[datetime]:
    """The stated ends of the periods, of one lead time or of any."""
    ends = result.valid.values if lead is None else result.valid.values[result.lead.values == lead]
    return np.unique(ends[~np.isnat(ends)]).astype("datetime64[s]").tolist()


def at_lead(result: xr.Dataset, lead: float) -> xr.Dataset:
    """The pooled scores of one lead time, without intervals."""
    return pool(result.isel(case=result.lead.values == lead))


def left_out(result: xr.Dataset) -> list[Message]:
    """The notes that tell of periods or runs that are not in the scores."""
    return [note for note in notes(result) if Fact.LEFT_OUT in note.facts]


def averaged(result: xr.Dataset) -> xr.Dataset:
    """With the mean of the cases' own scores in place of each pooled score. Means have no intervals."""
    means = {
        name: result.variables[name].copy(data=mean_of_cases(each))
        for name, each in case_scores(result).items()
    }
    intervals = [name for name in result.data_vars if str(name).endswith(("_low", "_high"))]
    return result.drop_vars(intervals).assign(means).assign_attrs(averaged=1)


@dataclass(frozen=True, eq=False)
class Comparison:
    """A result, and what is derived from it, worked out once."""

    result: xr.Dataset

    @cached_property
    def by_lead(self) -> dict[float, xr.Dataset]:
        """Each lead time with intervals of its own; empty unless there are several."""
        leads = leads_of(self.result)
        return {lead: over_cases(at_lead(self.result, lead)) for lead in leads} if len(leads) > 1 else {}

    @cached_property
    def means(self) -> tuple[xr.Dataset, dict[float, xr.Dataset]]:
        """`result` and `by_lead`, as means of per-case scores."""
        return averaged(self.result), {lead: averaged(part) for lead, part in self.by_lead.items()}


@dataclass(frozen=True)
class Measure:
    """A score, and its window in cells if it has one."""

    score: str
    window: int | None = None

    @property
    def needs_threshold(self) -> bool:
        return score_named(self.score).by_threshold

    def of(self, result: xr.Dataset, suffix: str = "") -> np.ndarray:
        """The score, or the variable named by it and `suffix`, with the threshold as last axis.

        Intervals that the result lacks are NaN.
        """
        if self.score + suffix in result.variables:
            return self.by_threshold(result, result.variables[self.score + suffix].values)
        dims = ("model", "model", "threshold") if "difference" in suffix else ("model", "threshold")
        return np.full([result.sizes[dim] for dim in dims], np.nan)

    def has_intervals(self, result: xr.Dataset) -> bool:
        return bool(np.isfinite(self.of(result, "_low")).any())

    def by_threshold(self, result: xr.Dataset, values: np.ndarray) -> np.ndarray:
        """The score's values in its window. One that needs no threshold is the same at each."""
        if not self.needs_threshold:
            return np.repeat(values[..., None], result.sizes["threshold"], axis=-1)
        return self.in_window(result, values)

    def in_window(self, result: xr.Dataset, values: np.ndarray) -> np.ndarray:
        return (
            values[..., result.window.values.tolist().index(self.window)]
            if has_window(self.score)
            else values
        )

    def title(self, result: xr.Dataset) -> Message | str:
        name: Message | str = TERMS[self.score].symbol
        if has_window(self.score) and self.window:
            name = Message(
                "{score} at {km:.4g} km",
                score=name,
                km=float(km_text(float(self.in_window(result, result.scale_km.values)))),
            )
        return Message("{score}, mean of cases", score=name) if result.attrs.get("averaged") else name


def verdicts(result: xr.Dataset, measure: Measure, reference: str) -> np.ndarray:
    """By (model, threshold): what the paired interval of the difference from `reference` shows."""
    r = result.model.values.tolist().index(reference)
    low, high = (measure.of(result, f"_difference_{end}")[:, r] for end in ("low", "high"))
    sign = (low > 0).astype(int) - (high < 0)
    score = score_named(measure.score)
    if score.two_sided:
        # The lower of two is nearer to perfect just when their middle lies above it: that must be sure too.
        join, perfect = (np.multiply, 1) if score.term.perfect == "1" else (np.add, 0)
        least, most = measure.of(result, "_low"), measure.of(result, "_high")
        gain = sign * ((join(most, most[r]) < perfect).astype(int) - (join(least, least[r]) > perfect))
    elif score.needs_like_domains and any(Fact.UNEQUAL_MODEL_AREAS in note.facts for note in notes(result)):
        gain = np.zeros_like(sign)
    else:
        gain = sign * {"1": 1, "0": -1, "": 0}[score.term.perfect]
    tests = [np.isnan(low + high), gain > 0, gain < 0, sign != 0]
    return np.select(tests, [UNTESTED, BETTER, WORSE, DIFFERENT], UNCLEAR)


def summary(result: xr.Dataset, measure: Measure, reference: str) -> list[Message]:
    """The findings with their heading, or why there are none."""
    if result.attrs.get("averaged"):
        return [
            Message(
                "These are means of each case's own score, without the cases in which it is undefined. "
                "Only pooled scores have intervals and tests."
            )
        ]
    if result.sizes["model"] == 1:
        return [Message("This case has one forecast. Give it another to have their differences tested.")]
    if found := findings(result, measure, reference):
        return [
            Message("By {score}, counting significant differences only:", score=measure.title(result)),
            *found,
        ]
    return []


def _overall(verdict: str, **names: str) -> Message:
    return {
        BETTER: Message("On the whole, {model} is better than {reference}.", **names),
        WORSE: Message("On the whole, {model} is worse than {reference}.", **names),
        DIFFERENT: Message(
            "On the whole, {model} differs from {reference}, but is not clearly better or worse.", **names
        ),
        UNCLEAR: Message("On the whole, this sample cannot tell {model} from {reference}.", **names),
    }[verdict]


def findings(result: xr.Dataset, measure: Measure, reference: str) -> list[Message]:
    """For each other model, at which thresholds it differs significantly from `reference`."""
    said = []
    for model, row in zip(result.model.values, verdicts(result, measure, reference), strict=True):
        if model == reference or (row == UNTESTED).all():
            continue
        if not measure.needs_threshold:
            said.append(_overall(row[0], model=model, reference=reference))
            continue
        better, worse, different = (
            result.threshold.values[row == v].tolist() for v in (BETTER, WORSE, DIFFERENT)
        )
        names = {"model": model, "reference": reference}
        if better:
            said.append(
                Message("{model} is better than {reference} at {amounts} mm.", amounts=better, **names)
            )
        if worse:
            said.append(Message("{model} is worse than {reference} at {amounts} mm.", amounts=worse, **names))
        if different:
            said.append(
                Message("{model} differs from {reference} at {amounts} mm.", amounts=different, **names)
            )
        if not (better or worse or different):
            said.append(
                Message("This sample cannot tell {model} from {reference} at any threshold.", **names)
            )
    return said

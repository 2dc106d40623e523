"""Every model against a reference, by threshold, as an HTML block styled by scorecard.css."""

from collections.abc import Mapping

import numpy as np
import xarray as xr

from verifcore.base.number_text import km_text, score_text, told_from
from verifcore.figures.blocks import Html, table, tag
from verifcore.i18n import Message, _
from verifcore.methods import score_named
from verifcore.results.bootstrap import CONFIDENCE
from verifcore.results.captions import thin_thresholds
from verifcore.results.comparison import BETTER, DIFFERENT, UNCLEAR, UNTESTED, WORSE, Measure, verdicts

Rows = Mapping[str, tuple[xr.Dataset, Measure]]
"""What each model's rows show, by their heading."""

_MARKS = {
    BETTER: ("▲", Message("significantly better")),
    WORSE: ("▼", Message("significantly worse")),
    DIFFERENT: ("◆", Message("significantly different, but not clearly better or worse")),
    UNCLEAR: ("≈", Message("no significant difference")),
    UNTESTED: ("?", Message("not tested")),
}


def scorecard(
    result: xr.Dataset, score: str = "ets", reference: str | None = None, *, window: int | None = None
) -> Html:
    """A row for each model, with its key. The reference is the first model unless named; FSS needs `window`.

    Differences are tested only if the result has intervals.
    """
    return _card({"": (result, Measure(score, window))}, reference or result.model.values[0])


def scorecard_by_lead(by_lead: Mapping[float, xr.Dataset], measure: Measure, reference: str) -> Html:
    return _card({f"{lead:g} h": (part, measure) for lead, part in by_lead.items()}, reference)


def scorecard_by_scale(result: xr.Dataset, reference: str) -> Html:
    sizes = zip(result.window.values.tolist(), result.scale_km.values, strict=True)
    return _card({f"{km_text(km)} km": (result, Measure("fss", window)) for window, km in sizes}, reference)


def _card(rows: Rows, reference: str) -> Html:
    result, measure = next(iter(rows.values()))
    models = result.model.values.tolist()
    found = {heading: verdicts(*row, reference) for heading, row in rows.items()}
    body = []
    for model in sorted(models, key=lambda name: name != reference):
        name = _("{model} (reference)", model=model) if model == reference and len(models) > 1 else model
        for number, (heading, row) in enumerate(rows.items()):
            cells = _cells(*row, model, reference, found[heading][models.index(model)], heading)
            body.append([tag("span", tag("b", name) if number == 0 else "", tag("i", heading)), *cells])
    names = zip(result.threshold.values, result.threshold_label.values, strict=True)
    head = [tag("span", f"{amount:g} mm", tag("small", label)) for amount, label in names]
    score = score_named(measure.score)
    if not score.by_threshold:
        head = [tag("span", score.term.name, tag("small", score.units))]
    title = (measure if len({row[1] for row in rows.values()}) == 1 else Measure("fss")).title(result)
    others = np.delete(np.array(list(found.values())), models.index(reference), axis=1)
    luck = _luck(rows) if score.by_threshold else []
    others = others if score.by_threshold else others[..., :1]
    return tag("div", table([title, *head], body, "vc-scorecard"), *_key(others), *luck)


def _luck(rows: Rows) -> list[Html]:
    """Rows of different lead times can rest on different events."""
    said = {heading: thin_thresholds(result) for heading, (result, _measure) in rows.items()}
    first = next(iter(said.values()))
    if all(each == first for each in said.values()):
        return [tag("p", caution, cls="vc-small") for caution in first]
    return [
        tag("p", tag("b", heading), " ", caution, cls="vc-small")
        for heading, cautions in said.items()
        for caution in cautions
    ]


def _cells(
    result: xr.Dataset, measure: Measure, model: str, reference: str, found: np.ndarray, heading: str
) -> list[Html]:
    m, r = (result.model.values.tolist().index(name) for name in (model, reference))
    values = measure.of(result)
    low, high = (
        measure.of(result, f"_{end}")[m] if m == r else measure.of(result, f"_difference_{end}")[m, r]
        for end in ("low", "high")
    )
    cells, by_threshold = [], score_named(measure.score).by_threshold
    for k, amount in enumerate(result.threshold.values if by_threshold else [None]):
        content, about = [tag("strong", score_text(values[m, k], 3))], []
        difference = values[m, k] - values[r, k]
        compared = m != r and np.isfinite(difference)
        if compared:
            mark, meaning = _MARKS[found[k]]
            content.append(tag("small", f"{mark} {_signed(difference, found[k])}"))
            about.append(
                _(
                    "{model} against {reference}: {verdict}.",
                    model=model,
                    reference=reference,
                    verdict=meaning,
                )
            )
        if np.isfinite(low[k]) and (compared or m == r):
            ends = {
                "confidence": CONFIDENCE,
                "low": told_from(low[k], 0, 3),
                "high": told_from(high[k], 0, 3),
            }
            about.append(
                _("{confidence:.0%} interval of the difference: {low} to {high}.", **ends)
                if compared
                else _("{confidence:.0%} interval: {low} to {high}.", **ends)
            )
        cells.append(
            tag(
                "td",
                *content,
                cls="vc-term" if about else "",
                tabindex=0 if about else None,
                data_tip=" ".join(about),
                data_verdict=found[k] if compared else None,
                data_cell="/".join(filter(None, (model, heading, "" if amount is None else f"{amount:g}"))),
            )
        )
    return cells


def _signed(difference: float, verdict: str) -> str:
    """A significant difference is never rounded to 0."""
    shown = round(difference, 3) if verdict in (UNCLEAR, UNTESTED) else difference
    return f"{'+' if shown > 0 else ''}{told_from(shown, 0, 3)}"


def _key(found: np.ndarray) -> list[Html]:
    if not found.size:
        return []
    marks = [
        tag("span", tag("b", mark, data_mark=verdict), meaning)
        for verdict, (mark, meaning) in _MARKS.items()
        if verdict in found
    ]
    said = [_("Beside each score is its difference from the reference.")]
    if tests := int((found != UNTESTED).sum()):
        said.append(
            _(
                "A difference is significant when its paired {confidence:.0%} interval excludes 0. "
                "This card makes {tests} such tests with no correction for multiple comparisons: between equally good "
                "models, about 1 in {odds:.0f} would be marked by luck. Trust patterns more than single marks.",
                confidence=CONFIDENCE,
                odds=1 / (1 - CONFIDENCE),
                tests=tests,
            )
        )
    return [tag("div", *marks, cls="vc-marks"), tag("p", " ".join(said), cls="vc-small")]

"""Legends, tables and sentences as HTML, styled by blocks.css. All text is escaped here."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from html import escape
from importlib.resources import files
from typing import Any

import numpy as np

from verifcore.base.number_text import km_text, score_text
from verifcore.figures.colours import (
    FORECAST_OUTSIDE,
    IN_A_HEAVIER_CLASS,
    MISSING,
    OUTCOMES,
    SCORE_COLOURS,
    Scale,
)
from verifcore.figures.panels import event_title
from verifcore.figures.style import tinted
from verifcore.glossary import TERMS
from verifcore.i18n import Caution, Message, _, current_language
from verifcore.methods.categorical.counts import Counts
from verifcore.methods.family import BY_THRESHOLD
from verifcore.methods.fss.neighbourhood import beats_random
from verifcore.methods.fss.statistics import unless_checked
from verifcore.results.sentences import Point, counts_at, percent

_WORKED = ("ts", "bias", "chance_hits", "ets", "chance_hits_c", "ets_c")


class Html(str):
    """Text that is already markup, and is not escaped again."""


def stylesheet(package: str = "verifcore.figures") -> str:
    sheets = sorted((file for file in files(package).iterdir() if file.name.endswith(".css")), key=str)
    return "".join(sheet.read_text(encoding="utf-8") for sheet in sheets)


def tag(name: str, *content: object, **attributes: object) -> Html:
    """An element. In attribute names, `cls` is class and _ is a hyphen."""
    written = inner = ""
    for key, value in attributes.items():
        if value not in (None, ""):
            written += f' {"class" if key == "cls" else key.replace("_", "-")}="{escape(str(value))}"'
    for item in content:
        inner += item if isinstance(item, Html) else escape(str(item))
    return Html(f"<{name}{written}>{inner}</{name}>")


def term(key: str, text: object = None) -> Html:
    """A term that explains itself when pointed at or tapped."""
    return _term(key, text if isinstance(text, str) else str(text or ""), current_language())


@lru_cache(maxsize=1024, typed=True)
def _term(key: str, text: str, _language: str) -> Html:
    about = TERMS[key]
    return tag("span", text or about.symbol or about.name, cls="vc-term", tabindex=0, data_tip=about.help())


def table(head: Sequence[object], rows: Iterable[Sequence[object]], cls: str = "") -> Html:
    """The first cell of each row is its heading. A cell that is already a <td> is kept as it is."""

    def cell(item: object) -> Html:
        return item if isinstance(item, Html) and item.startswith("<td") else tag("td", item)

    body = [tag("tr", tag("th", row[0]), *map(cell, row[1:])) for row in rows]
    heading = tag("thead", tag("tr", *(tag("th", item) for item in head)))
    return tag("div", tag("table", heading, tag("tbody", *body)), cls=f"vc-table {cls}".strip())


def sentences(messages: Iterable[Message | str]) -> Html:
    return tag(
        "div",
        *(tag("p", m, cls="vc-caution" if isinstance(m, Caution) else "") for m in messages),
        cls="vc-sentences",
    )


def scale_legend(scale: Scale, unit: str = "mm") -> Html:
    steps = [
        tag(
            "span",
            tag("i", style=f"background:{colour}"),
            tag("b", f"{step:g}" if not 0 < step < 0.01 else ">0"),
        )
        for step, colour in zip(scale.steps, scale.colours, strict=True)
    ]
    return tag(
        "div",
        tag("span", tag("i", style=f"background:{scale.below}")),
        *steps,
        tag("em", unit),
        cls="vc-scale",
    )


def swatches(colours: Iterable[tuple[object, str]]) -> Html:
    return tag(
        "div",
        *(tag("span", tag("i", style=f"background:{c}"), name) for name, c in colours),
        cls="vc-swatches",
    )


def outcome_legend(*, outside: bool = False, graded: bool = False) -> Html:
    keys: list[tuple[object, str]] = [
        (term(key, name), colour) for key, (name, colour) in reversed(OUTCOMES.items())
    ]
    if graded:
        keys.append(IN_A_HEAVIER_CLASS)
    keys.append((_("Missing"), MISSING))
    if outside:
        keys.append((_("Forecast, outside the domain"), FORECAST_OUTSIDE))
    return swatches(keys)


def legend(*keys: Html) -> Html:
    return tag("div", *keys, cls="vc-legend")


def map_legend(scale: Scale, *, outside: bool = False, graded: bool = False) -> Html:
    return legend(scale_legend(scale), outcome_legend(outside=outside, graded=graded))


def card(key: str, value: str, name: object = None) -> Html:
    colour = SCORE_COLOURS.get(key, SCORE_COLOURS["observed_rate"])
    return tag(
        "div",
        term(key, name),
        tag("strong", value, data_score=key, cls="vc-word" if value.isalpha() else ""),
        style=f"border-color:{colour}",
    )


def cards(values: Mapping[str, Any], digits: int = 2, names: Mapping[str, str] | None = None) -> Html:
    """Scores, shares and counts by their keys in TERMS, each written in its own way."""

    def written(key: str, value: float) -> str:
        if key == "useful_scale":
            return f"{km_text(value)} km" if np.isfinite(value) else "–"
        if not np.isfinite(value):
            return _("undefined")
        if "hits" in key:
            return f"{value:,.0f}"
        return percent(value) if key.endswith("_rate") else score_text(value, digits)

    return tag(
        "div",
        *(card(key, written(key, float(value)), (names or {}).get(key)) for key, value in values.items()),
        cls="vc-cards",
    )


def table_cards(counts: Counts, keys: Sequence[str], digits: int = 2, **more: float) -> Html:
    return cards({key: getattr(counts, key) for key in keys} | more, digits)


def score_cards(point: Point) -> Html:
    keys = ("ts", "ets", "ets_c", "bias", "observed_rate")
    return table_cards(counts_at(point), [key for key in keys if key in point.result])


def office_cards(point: Point) -> list[Html]:
    """The scores that offices add, where the result has any."""
    values = {"ts_skill": point["ts_skill"]} if "ts_skill" in point.result else {}
    for key in ("rain_accuracy", "rain_accuracy_skill"):
        values |= {key: point.along_thresholds(key)} if key in point.result else {}
    return [cards(values, names={key: str(TERMS[key].name) for key in values})] if values else []


def worked_table(point: Point) -> list[Html]:
    """The 2×2 table, and the arithmetic of the scores that the result has."""
    counts = counts_at(point)
    return [two_by_two(counts), arithmetic(counts, _WORKED if "ets_c" in point.result else _WORKED[:-2])]


def two_by_two(counts: Counts) -> Html:
    """One table, with its sums."""

    def count(key: str) -> Html:
        name, colour = OUTCOMES[key]
        number = tag("strong", f"{getattr(counts, key):,}", data_count=key)
        return tag("td", number, term(key, name), style=f"background:{tinted(colour, 0.22)}")

    rows = [
        [_("Forecast: yes"), count("hits"), count("false_alarms"), f"F = {counts.forecast_events:,}"],
        [_("Forecast: no"), count("misses"), count("correct_negatives"), ""],
        ["", f"O = {counts.observed_events:,}", "", f"N = {counts.points:,}"],
    ]
    return table(["", _("Observed: yes"), _("Observed: no"), ""], rows, "vc-counts")


def arithmetic(counts: Counts, keys: Sequence[str] = _WORKED) -> Html:
    """Each score's formula, then the same with this table's numbers."""
    whole = {"H": counts.hits, "O": counts.observed_events, "F": counts.forecast_events, "N": counts.points}
    whole |= {"F_M": counts.model_events, "M": counts.model_points}
    numbers = {symbol: f"{value:,.0f}" for symbol, value in whole.items()}
    numbers |= {
        "R": score_text(float(counts.chance_hits), 1),
        "R_c": score_text(float(counts.chance_hits_c), 1),
    }
    numbers = {symbol: text.replace(",", "") for symbol, text in numbers.items()}
    numbers |= {
        TERMS[key].symbol: score_text(getattr(counts, key), 3) for key in ("ts", "ets", "pod", "pofd")
    }
    rows = []
    for key in keys:
        formula, value = TERMS[key].formula, float(getattr(counts, key))
        filled = re.sub(
            r"[A-Z][A-Za-z_]*", lambda symbol: numbers.get(symbol[0], symbol[0]), formula
        ).replace("·", " × ")
        answer = (
            score_text(value, 1 if key.startswith("chance") else 3) if np.isfinite(value) else _("undefined")
        )
        steps = [tag("span", f"= {formula}"), " ", tag("span", f"= {filled}"), " "]
        rows += [term(key), tag("div", *steps, tag("span", "= ", tag("strong", answer, data_result=key)))]
    return tag("div", *rows, cls="vc-arithmetic")


def fss_heat_map(point: Point) -> Html:
    """FSS by threshold and scale, shaded by value, and bold where it reaches the useful level."""
    result, rows = point.result, []
    levels, useful = point.along_thresholds("useful_level"), point.along_thresholds("useful_scale_km")
    scores = point.along_thresholds("fss")
    reached = scores >= levels[:, None] - 1e-12
    failing = np.zeros_like(reached)
    if "fss_random" in result:
        failing = reached & ~beats_random(scores, point.along_thresholds("fss_random"))
    shades, chosen = np.round(0.62 * np.nan_to_num(scores) ** 2, 2).tolist(), point.index
    windows = result.variables["window"].values.tolist()
    for k, amount in enumerate(result.threshold.values.tolist()):
        cells = [
            tag(
                "td",
                score_text(value) + ("†" if failing[k, w] else ""),
                style=f"background:{tinted(SCORE_COLOURS['ts'], shades[k][w])}",
                cls="vc-useful" if reached[k, w] else "",
                data_fss=f"{amount:g}/{window}",
            )
            for w, (window, value) in enumerate(zip(windows, scores[k].tolist(), strict=True))
        ]
        heading = f"▸ {amount:g}" if k == chosen else f"{amount:g}"
        scale = f"{km_text(useful[k])} km" if np.isfinite(useful[k]) else "–"
        rows.append([heading, *cells, scale + ("†" if failing[k, reached[k].argmax()] else "")])
    head = ["mm \\ km", *map(km_text, result.scale_km.values), term("useful_scale")]
    key = unless_checked(result)
    if failing.any():
        key = [Message("† reaches the useful level, but is no better than randomly placed rain.")]
    return Html(table(head, rows[::-1], "vc-heat") + "".join(tag("p", each, cls="vc-small") for each in key))


def models_table(points: Sequence[Point]) -> Html:
    """A row for each point's model. They share a result and a threshold."""
    counts = ("hits", "false_alarms", "misses")
    scores = [key for key in ("ts", "ets", "ets_c", "bias") if key in points[0].result]
    rows = [
        [point.model, *(f"{point[key]:,}" for key in counts), *(score_text(point[key]) for key in scores)]
        for point in points
    ]
    head = [event_title(points[0]), *(term(key, TERMS[key].name) for key in counts), *map(term, scores)]
    return table(head, rows, "vc-models")


def score_table(point: Point) -> Html:
    """Every count and score of the point's model."""
    counts = ("hits", "false_alarms", "misses", "correct_negatives")
    scores = [key for key in TERMS if key in point.result and key not in (*counts, "useful_level")]
    scores = [key for key in scores if point.result.variables[key].dims == BY_THRESHOLD]
    columns = [[f"{count:,}" for count in point.along_thresholds(key).tolist()] for key in counts]
    columns += [
        [score_text(v, 0 if key.startswith("chance") else 3) for v in point.along_thresholds(key).tolist()]
        for key in scores
    ]
    names = [
        f"{amount:g} {name}"
        for amount, name in zip(
            point.result.threshold.values, point.result.threshold_label.values, strict=True
        )
    ]
    head = ["mm", *(term(key, TERMS[key].name) for key in counts), *map(term, scores)]
    return table(head, list(zip(names, *columns, strict=True)), "vc-scores")

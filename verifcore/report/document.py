"""The report's sections, in the current language."""

import base64
from datetime import UTC, datetime

import verifcore
from verifcore import results
from verifcore.figures import blocks
from verifcore.figures.blocks import Html, tag
from verifcore.figures.scorecard import scorecard, scorecard_by_lead
from verifcore.glossary import TERMS
from verifcore.i18n import Caution, Message, _, current_language
from verifcore.methods import score_named
from verifcore.paper import ensembles
from verifcore.paper.files import figure_files
from verifcore.paper.gallery import FIGURES
from verifcore.paper.subject import Subject
from verifcore.report.diagnosis import what_went_wrong
from verifcore.report.ensembles import about_ensemble
from verifcore.report.inputs import inputs
from verifcore.report.where import where_it_is_good
from verifcore.results.captions import points_scored
from verifcore.results.cases import counting_title
from verifcore.results.comparison import Comparison, Measure, findings
from verifcore.results.sentences import Point, reading
from verifcore.results.stored_notes import load_notes

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_NOT_TABULATED = ("d", "chance_hits", "chance_hits_c", "forecast_rate", "success_ratio", "pofd", "accuracy")
"""They follow from the other columns, and a printed page has no room for them."""
_THRESHOLDS_PER_CARD = 15


def report_html(subject: Subject) -> str:
    pictures, diagnosis = figure_files(subject, ["svg"]), what_went_wrong(subject)
    body = [
        _head(subject),
        *(
            _section(
                _("Ensemble {name} at {amount:g} mm", name=each.name, amount=each.threshold),
                *about_ensemble(each),
            )
            for each in ensembles.among(subject)
        ),
        *([_section(_("What went wrong"), *diagnosis)] if diagnosis else []),
        *(_comparison(subject) if subject.compares else [_at_focus(subject.points[0])]),
        *(
            [_section(_("Where the forecast is good"), *where)]
            if (where := where_it_is_good(subject))
            else []
        ),
        *(_figure(subject, name.removesuffix(".svg"), svg) for name, svg in pictures.items()),
        *(section for point in subject.points for section in _tables(subject, point)),
        *_small_print(subject),
    ]
    head = [
        Html('<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">'),
        Html(f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'),
        tag("title", subject.heading),
        tag("style", Html(blocks.stylesheet() + blocks.stylesheet("verifcore.report"))),
    ]
    return (
        f"<!doctype html>\n{tag('html', tag('head', *head), tag('body', *body), lang=current_language())}\n"
    )


def _section(heading: object, *content: object) -> Html:
    return tag("section", tag("h2", heading), *content)


def _small(*texts: object) -> Html:
    return tag("p", " ".join(map(str, texts)), cls="vc-small")


def _head(subject: Subject) -> Html:
    result = subject.result
    details = [
        "" if subject.compares else subject.models[0],
        subject.period,
        subject.domain,
        points_scored(result),
        counting_title(result),
    ]
    badge = [tag("span", _("Synthetic data"), cls="vc-badge")] if result.attrs["synthetic"] else []
    return tag(
        "header",
        tag("h1", subject.heading, " ", *badge),
        tag("p", " · ".join(str(detail) for detail in details if detail)),
        _small(subject.description),
        blocks.sentences(note for note in _notes(subject) if isinstance(note, Caution)),
    )


def _notes(subject: Subject) -> list[Message]:
    return [note.with_setting() for note in results.notes(subject.result)]


def _at_focus(point: Point) -> Html:
    cards = [blocks.score_cards(point), *blocks.office_cards(point)]
    words = _section(_("What the numbers say"), *cards, blocks.sentences(reading(point)))
    heading = _("The 2×2 table at {amount:g} mm", amount=point.threshold)
    return tag("div", words, _section(heading, *blocks.worked_table(point)), cls="vc-pair")


def _comparison(subject: Subject) -> list[Html]:
    result, windows = subject.result, subject.result.window.values.tolist()
    reference = subject.reference or subject.models[0]
    measures = [Measure("ets"), Measure("ts"), Measure("bias")]
    measures += [Measure("fss", windows[len(windows) // 3])] if windows else []
    measures += [
        Measure(name) for name in ("ts_skill", "rain_accuracy", "rain_accuracy_skill") if name in result
    ]
    starts = range(0, result.sizes["threshold"], _THRESHOLDS_PER_CARD)
    cuts = [{"threshold": slice(start, start + _THRESHOLDS_PER_CARD)} for start in starts]
    about = [_("All forecasts are scored on the points that all have.")]
    if "ets_low" not in result:
        about.append(_("To test the differences, add --intervals, or intervals=True in Python."))
    sections = [
        _section(
            TERMS[measure.score].name,
            blocks.sentences(findings(result, measure, reference)),
            *(
                scorecard(result[cut], measure.score, reference, window=measure.window)
                for cut in (cuts if score_named(measure.score).by_threshold else cuts[:1])
            ),
        )
        for measure in measures
    ]
    if "ets_low" in result and (by_lead := Comparison(result).by_lead):
        parts = [{lead: part[cut] for lead, part in by_lead.items()} for cut in cuts]
        cards = [scorecard_by_lead(part, measures[0], reference) for part in parts]
        stored = (part.attrs[results.INTERVAL_NOTES] for part in by_lead.values())
        drawn = dict.fromkeys(note for notes in stored for note in load_notes(notes))
        sections.append(_section(f"ETS · {_('Lead time')}", *cards, _small(*drawn)))
    return [_small(*about), *sections]


def _figure(subject: Subject, name: str, svg: bytes) -> Html:
    entry, source = FIGURES[name], f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
    image = Html(tag("img", src=source, alt=entry.heading, data_figure=name).removesuffix("</img>"))
    return _section(entry.heading, *map(_small, entry.introduction(subject)), image)


def _tables(subject: Subject, point: Point) -> list[Html]:
    narrow = Point(point.result.drop_vars(_NOT_TABULATED, errors="ignore"), point.model, point.threshold)
    dash = _small(_("A dash marks a value that is undefined or was not reached."))
    heading = [point.model, blocks.sentences(reading(point))] if subject.compares else [_("All scores")]
    sections = [_section(*heading, blocks.score_table(narrow), dash)]
    if point.result.sizes["window"]:
        about = _small(_("Underlined values reach the useful level."))
        sections.append(_section(f"{point.model} · FSS", blocks.fss_heat_map(point), about))
    return sections


def _small_print(subject: Subject) -> list[Html]:
    result = subject.result
    keys = [key for key in TERMS if key in result and key not in _NOT_TABULATED and TERMS[key].formula]
    terms = [[TERMS[key].symbol, TERMS[key].help()] for key in keys if TERMS[key].symbol]
    symbols = _(
        "H: hits. F: forecast events. O: observed events. N: scored points. "
        "F_M and M: forecast events and points in the whole model domain. R = O·F / N and R_c = O·F_M / M."
    )
    made = _(
        "Made by verifcore {version} on {time} UTC.",
        version=verifcore.__version__,
        time=f"{datetime.now(UTC):%Y-%m-%d %H:%M}",
    )
    lists = {
        _("What was left out or assumed"): _notes(subject),
        _("Conventions"): results.conventions(result),
    }
    return [
        *(
            _section(title, tag("ul", *(tag("li", n) for n in notes)))
            for title, notes in lists.items()
            if notes
        ),
        _section(_("Definitions"), _small(symbols), blocks.table([], terms, "vc-text vc-terms")),
        tag("section", tag("h2", _("Inputs")), *inputs(subject), cls="vc-long"),
        tag("footer", _small(made, _("Coastlines: GSHHG (Wessel and Smith).") if subject.frames else "")),
    ]

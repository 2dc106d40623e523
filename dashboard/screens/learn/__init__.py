"""Seven short lessons, each a question, an experiment, a takeaway and an exercise; and the glossary."""

import streamlit as st

from dashboard import ui, view
from dashboard.cases import catalogue
from dashboard.cases.choose import go_to
from dashboard.screens.learn import exercises
from dashboard.screens.learn.experiments import EXPERIMENTS
from verifcore.figures import lesson_blocks
from verifcore.figures.blocks import tag
from verifcore.i18n import _
from verifcore.teaching.lessons import LESSONS, SYMBOLS


def show() -> None:
    titles = {name: f"{number} · {lesson.title}" for number, (name, lesson) in enumerate(LESSONS.items(), 1)}
    titles["glossary"] = _("Glossary")
    name = view.choice(
        _("Lesson"), "lesson", titles, widget=st.pills, required=True, label_visibility="collapsed"
    )
    if name not in LESSONS:
        view.get("seed")  # Keeps the class's set in the URL.
        ui.title(titles[name])
        ui.say(SYMBOLS)
        ui.html(lesson_blocks.glossary())
        return
    lesson = LESSONS[name]
    # Finley's table is real, and so may be the counts that a visitor types.
    ui.title(lesson.question, synthetic=name != "table")
    ui.say(lesson.task)
    with st.container(key="experiment"):
        EXPERIMENTS[name]()
    point, *more = lesson.takeaway
    ui.html(tag("div", tag("strong", point), *(tag("p", text) for text in more), cls="vc-takeaway"))
    if name == "double-penalty":
        _to_diagnosis()
    elif name == "pooling" and st.button(
        _("See ETS_local, the remedy, on a season"), icon=":material/arrow_forward:"
    ):
        go_to("compare", **dict.fromkeys(catalogue.CASE_CHOICES) | {"case": "rain-shadow", "where": "places"})
    elif name == "probability" and st.button(
        _("See probabilities for a typhoon on the Ensemble page"), icon=":material/arrow_forward:"
    ):
        go_to("ensemble", **dict.fromkeys(catalogue.CASE_CHOICES) | {"case": catalogue.ENSEMBLE})
    with st.container(key="exercise"):
        exercises.show(name)


def _to_diagnosis() -> None:
    """On the visitor's case, or else on a sample whose rain is misplaced."""
    if st.button(_("Measure a forecast's shift on the Diagnose page"), icon=":material/arrow_forward:"):
        sample = {"case": "meiyu", "forecast": "too-far-south"}
        go_to("diagnose", **({} if "shown_case" in st.session_state else sample))

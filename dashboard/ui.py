"""Putting things on the page. Text goes out as escaped HTML, never as Markdown, so users' text stays text."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from importlib.resources import files
from time import monotonic
from typing import Any

import streamlit as st

from verifcore.figures.blocks import Html, stylesheet, tag
from verifcore.i18n import _, current_language, language

_QUIET_SECONDS = 0.4


def styles() -> None:
    st.html(_stylesheets())


@cache
def _stylesheets() -> str:
    """In one line and without comments, since Streamlit goes through the text in every run."""
    rules = re.sub(r"/\*.*?\*/", "", stylesheet() + stylesheet("dashboard"), flags=re.DOTALL)
    return f"<style>{' '.join(rules.split())}</style>"


@cache
def component(name: str, package: str, *scripts: str, isolate_styles: bool = True) -> Callable[..., Any]:
    """From JavaScript files of a package. They are joined into one module, since a component has one script."""
    script = "\n".join((files(package) / each).read_text(encoding="utf-8") for each in scripts)
    return st.components.v2.component(name, js=script, isolate_styles=isolate_styles)


def html(*blocks: Html) -> None:
    st.html("".join(blocks))


def title(text: object, *details: object, synthetic: bool = False) -> None:
    badge = tag("span", _("Synthetic data"), cls="vc-badge") if synthetic else ""
    about = tag("span", " · ".join(str(detail) for detail in details if detail), cls="vc-details")
    html(tag("div", tag("h1", text), badge, about, cls="vc-title"))


def heading(text: object) -> None:
    html(tag("h2", text, cls="vc-heading"))


def lead(text: object) -> None:
    """The one sentence that a view is there to show."""
    html(tag("p", text, cls="vc-lead"))


def say(text: object) -> None:
    html(tag("p", text, cls="vc-say"))


def small(*texts: object) -> None:
    if texts:
        html(tag("p", *(part for text in texts for part in (text, " ")), cls="vc-small"))


def caution(text: object) -> None:
    html(tag("p", text, cls="vc-caution", role="status"))


def notes(texts: Iterable[object]) -> None:
    html(tag("ul", *(tag("li", text) for text in texts), cls="vc-notes"))


def stated(label: str, text: str) -> None:
    st.html(tag("span", tag("b", label), " ", text, cls="vc-stated"), width="content")


def error(text: object) -> None:
    html(tag("p", text, cls="vc-error", role="alert"))


def unused_entry(problem: object) -> None:
    error(_("{problem} Until then, that entry is not used.", problem=problem))


def waiting(place: Any, ahead: int) -> None:
    """Stays in sight wherever the page is scrolled to, until nothing is `ahead`."""
    if not ahead:
        place.empty()
        return
    text = _(
        "Waiting for memory: these grids are large. The page will go on by itself. Jobs ahead of yours: {count}.",
        count=ahead,
    )
    place.html(tag("p", text, cls="vc-waiting", role="status"))


def download(label: str, name: str, make: Callable[[], bytes], **settings: Any) -> None:
    """The file is made only on a click, in a thread that does not know the visitor's language."""
    code = current_language()

    def translated() -> bytes:
        with language(code):
            return make()

    st.download_button(label, translated, name, on_click="ignore", icon=":material/download:", **settings)


@contextmanager
def progress(text: str) -> Iterator[Callable[[float], None]]:
    """A bar that appears only once the work turns out to be slow."""
    place, began = st.empty(), monotonic()
    shown_at = began

    def report(share: float) -> None:
        nonlocal shown_at
        if monotonic() - shown_at > _QUIET_SECONDS:
            shown_at = monotonic()
            place.progress(min(share, 1.0), text)

    try:
        yield report
    finally:
        if shown_at != began:
            place.empty()

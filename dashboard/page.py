"""What Streamlit runs for every visitor: the frame of the page, and the last line of defence."""

import logging
from functools import cache, partial
from importlib import import_module
from importlib.resources import files

import streamlit as st

from dashboard import guards, heavy_jobs, languages, player, turns, ui, view, warming
from dashboard.cases import cautions
from verifcore.errors import InputError, shortage
from verifcore.i18n import Message, _, language

_PAGES = {
    "explore": Message("Explore"),
    "diagnose": Message("Diagnose"),
    "small-domain": Message("Why ETS is low"),
    "compare": Message("Compare"),
    "ensemble": Message("Ensemble"),
    "learn": Message("Learn"),
}


def _screen(path: str) -> None:
    warming.wait_for_kernels()
    import_module(f"dashboard.screens.{path.replace('-', '_')}").show()


def _own_fault() -> str:
    logging.getLogger("verifcore").exception("The page failed")
    return _(
        "Something went wrong in verifcore itself. The details are in the server's log; your choices are kept."
    )


def show() -> None:
    with turns.in_turn():
        _frame()


@cache
def _drawing(name: str) -> str:
    return (files("dashboard") / f"{name}.svg").read_text(encoding="utf-8")


def _frame() -> None:
    # A Material icon would be fetched from the internet.
    st.set_page_config("verifcore", _drawing("icon"), layout="wide", initial_sidebar_state=270)
    st.logo(_drawing("logo"))
    ui.styles()
    view.begin()
    with language(languages.chosen()):
        pages = [
            st.Page(partial(_screen, path), title=str(title), url_path=path, default=path == "explore")
            for path, title in _PAGES.items()
        ]
        page = st.navigation(pages, position="top")
        languages.control()
        view.tidy_history()
        try:
            for gap in guards.gaps():
                ui.caution(gap)
            with heavy_jobs.reporting_to(partial(ui.waiting, st.empty())):
                page.run()
        except InputError as error:
            cautions.failed_page(error)
        except Exception as error:
            ui.error(shortage(error) or _own_fault())
    player.play_on()
    view.end()

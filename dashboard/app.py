"""The script that Streamlit runs for every visitor: language, navigation, and the last line of defence."""

import logging
from importlib import import_module
from importlib.resources import files

import streamlit as st

from dashboard import ui, view
from dashboard.serving import wait_for_kernels
from verifcore.errors import InputError
from verifcore.figures.blocks import stylesheet
from verifcore.i18n import LANGUAGES, _, closest_language, language


def _page(module: str, title: str, icon: str, path: str) -> st.Page:
    def show() -> None:
        import_module(f"dashboard.screens.{module}").show()

    return st.Page(show, title=title, icon=f":material/{icon}:", url_path=path or module, default=not path)


def _navigation() -> st.Page:
    pages = [
        _page("explore", _("Explore"), "map", ""),
        _page("small_domain", _("Small domain"), "crop_free", "small-domain"),
        _page("compare", _("Compare"), "leaderboard", "compare"),
        _page("learn", _("Learn"), "school", "learn"),
    ]
    return st.navigation(pages, position="top")


def main() -> None:
    here = files("dashboard")
    st.set_page_config("verifcore", ":material/rainy:", layout="wide", initial_sidebar_state=270)
    st.logo((here / "logo.svg").read_text(encoding="utf-8"))
    st.html(f"<style>{stylesheet()}{(here / 'style.css').read_text(encoding='utf-8')}</style>")
    view.begin()
    browser = closest_language(st.context.locale)
    asked = view.get("lang", browser)
    code = asked if asked in LANGUAGES else closest_language(asked)
    with language(code):
        page = _navigation()
        with st.sidebar:
            view.choice("Language 語言", "lang", LANGUAGES, code, label_visibility="collapsed", icon=":material/translate:")
        try:
            wait_for_kernels()
            page.run()
        except InputError as error:
            ui.error(error)
        except Exception:
            logging.getLogger("verifcore").exception("The page %r failed", page.url_path)
            ui.error(_("Something went wrong in verifcore itself. The details are in the server's log; your choices are kept."))
    view.end()


main()

"""The script that Streamlit runs for every visitor: the frame of the page, and the last line of defence."""

import logging
from importlib.resources import files

import streamlit as st

from dashboard import ui, view
from dashboard.screens import explore
from dashboard.serving import wait_for_kernels
from verifcore.errors import InputError
from verifcore.figures.blocks import stylesheet
from verifcore.i18n import _


def main() -> None:
    here = files("dashboard")
    # A Material icon would be fetched from the internet.
    icon = (here / "icon.svg").read_text(encoding="utf-8")
    st.set_page_config("verifcore", icon, layout="wide", initial_sidebar_state=270)
    st.logo((here / "logo.svg").read_text(encoding="utf-8"))
    st.html(f"<style>{stylesheet()}{(here / 'style.css').read_text(encoding='utf-8')}</style>")
    view.begin()
    try:
        wait_for_kernels()
        explore.show()
    except InputError as error:
        ui.error(error)
    except Exception:
        logging.getLogger("verifcore").exception("The page failed")
        ui.error(
            _(
                "Something went wrong in verifcore itself. The details are in the server's log; your choices are kept."
            )
        )
    view.end()


main()

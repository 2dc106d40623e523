"""The visitor's language: the one in the URL, or else the browser's."""

import json

import streamlit as st

from dashboard import view
from verifcore.i18n import LANGUAGES, _, closest_language, current_language


def chosen() -> str:
    asked = closest_language(view.get("lang"))
    if asked:  # Written our way, such as zh-TW for zh_tw.
        st.session_state.view["lang"] = asked
    accepted = [
        tag.partition(";")[0].strip() for tag in st.context.headers.get("Accept-Language", "").split(",")
    ]
    return asked or next(filter(None, map(closest_language, [st.context.locale or "", *accepted])), "en")


def control() -> None:
    code = current_language()
    with st.container(key="language"):
        view.choice(_("Language"), "lang", LANGUAGES, code, label_visibility="collapsed", filter_mode=None)
        # Browsers pick the forms of Chinese characters, and screen readers their voice, by this attribute.
        st.html(f"<script>document.documentElement.lang = '{code}'</script>", unsafe_allow_javascript=True)
        st.html(f"<style>:root {{ {_frame_words()} }}</style>")


def _frame_words() -> str:
    """Streamlit's own words are English only, so languages.css shows these in their place."""
    words = {
        "menu": _("Menu"),
        "more": _("More pages"),
        "skip": _("Skip to main content"),
        "offline": _("Not connected"),
        "no-charts": _("The code that draws the charts did not arrive from the server. Reload the page."),
        "upload": _("Choose files"),
        "drop": _("Drop the files here"),
        "all": _("Select all"),
        "matches": _("Select all that match"),
        "no-match": _("Nothing matches"),
        "limit": _("Up to {size} MB per file", size=st.get_option("server.maxUploadSize")),
    }
    return " ".join(f"--vc-{name}: {json.dumps(text, ensure_ascii=False)};" for name, text in words.items())

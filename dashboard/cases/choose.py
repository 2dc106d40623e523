"""The case control, and what it takes to get the chosen case open."""

import streamlit as st

from dashboard import ui, view
from dashboard.cases import catalogue, intake
from dashboard.cases.loaded import Loaded
from verifcore.i18n import _
from verifcore.samples import DESCRIPTIONS, REAL_CASE, TITLES, download_real_case, downloaded_real_case

CASE_CHOICES = (
    *("forecast", "hours", "valid", "lead", "preset", "thresholds", "focus"),
    *("domain", "box", "windows", "window", "scale", "gauge_radius_km"),
)
"""The parts of the view that mean nothing for another case."""


def case_control() -> Loaded | None:
    """None while the visitor still has files to give or to download."""
    with st.sidebar:
        options = catalogue.offered()
        about = _("A sample, a case in the served folder, or your own files.")
        key = view.choice(_("Case"), "case", options, resets=CASE_CHOICES, help=about)
    if key in (catalogue.UPLOAD, catalogue.FOLDER_FILES):
        return intake.own_case(uploading=key == catalogue.UPLOAD)
    if key == REAL_CASE and downloaded_real_case() is None:
        ui.title(TITLES[key])
        ui.say(DESCRIPTIONS[key])
        if st.button(_("Download this case (1 MB)"), type="primary", icon=":material/download:"):
            with ui.progress(_("Downloading…")) as progress:
                download_real_case(progress=progress)
            st.rerun()
        return None
    with ui.progress(_("Reading the files…")) as progress:
        return catalogue.load(key, progress)

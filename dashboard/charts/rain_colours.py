"""The colours of rain on every page: the visitor's choice, or else those that suit the rain."""

import streamlit as st

from dashboard import view
from verifcore.figures.colours import RAIN_SCALES, Scale
from verifcore.figures.frame import Frame
from verifcore.figures.rain_scale import rain_scale
from verifcore.i18n import _

_SERIES = ("case", "domain", "box")
"""While these choices and the length of the period stay, the maps are a series, and try to keep their colours."""


def menu() -> None:
    titles = {"auto": _("Automatic colours")} | {name: str(each.title) for name, each in RAIN_SCALES.items()}
    view.choice(_("Rain colours"), "scale", titles, label_visibility="collapsed", width=185)


def scale_for(frame: Frame) -> Scale:
    """One scale for the observations and all the forecasts of the frame's period."""
    if (chosen := view.get("scale")) in RAIN_SCALES:
        return RAIN_SCALES[chosen]
    state = st.session_state
    series = (frame.period.hours, *map(state.view.get, _SERIES))
    last_series, before = state.get("automatic_scale", (None, None))
    scale = rain_scale(frame, before=before if series == last_series else None)
    state.automatic_scale = series, scale
    return scale

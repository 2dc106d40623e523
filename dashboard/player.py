"""Previous, next and play, for a choice among periods or lead times."""

from collections.abc import Callable
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import ui, view
from verifcore.i18n import _


def head() -> DeltaGenerator:
    """The row for the title and the buttons. These go in before the work, and so outlast a period that fails."""
    return st.container(key="head", horizontal=True)


@dataclass(frozen=True)
class Steps:
    key: str
    """The choice in the view."""
    values: tuple[str, ...]

    def go(self, value: str) -> None:
        """The threshold stays as it is shown. Left to itself, it would follow each period's rain."""
        view.put(**{self.key: value}, focus=st.session_state.get("shown_focus"))

    def move(self, by: int, shown: str) -> None:
        """Counts from the view, which is ahead of what is `shown` after quick clicks."""
        now = view.get(self.key)
        place = self.values.index(now if now in self.values else shown) + by
        st.session_state.playing = None
        self.go(self.values[min(max(place, 0), len(self.values) - 1)])

    def play(self, shown: str) -> None:
        st.session_state.playing = self
        self.go(self.values[0] if shown == self.values[-1] else shown)


def buttons(steps: Steps, shown: str, name: str, *, previous: str, following: str, play: str) -> None:
    state, place = st.session_state, steps.values.index(shown)
    is_last = place == len(steps.values) - 1
    playing = state.get("playing") == steps and not is_last
    if playing:
        state.next_step = steps.values[place + 1]

    def button(role: str, label: str, icon: str, action: Callable[[], None], disabled: bool = False) -> None:
        key, icon = f"{role}_{steps.key}", f":material/{icon}:"
        st.button(label, key, help=label, on_click=action, type="tertiary", icon=icon, disabled=disabled)

    with st.container(
        key=f"steps_{steps.key}", horizontal=True, vertical_alignment="center", gap=None, width="content"
    ):
        ui.stated(name, f"{place + 1}/{len(steps.values)}")
        button("previous", previous, "chevron_left", lambda: steps.move(-1, shown), place == 0)
        if playing:
            button("play", _("Pause"), "pause", _pause)
        else:
            button("play", play, "play_arrow", lambda: steps.play(shown))
        button("next", following, "chevron_right", lambda: steps.move(1, shown), is_last)


def play_on() -> None:
    """Call when the page is complete, so that a slow step is shown as long as a quick one."""
    state = st.session_state
    if (value := state.next_step) is None:
        state.playing = None
        return

    def due() -> None:
        if state.playing:
            state.playing.go(value)

    ui.component("step_timer", __package__, "player.js")(key="step_timer", data=value, on_due_change=due)


def _pause() -> None:
    st.session_state.playing = None
    view.put()

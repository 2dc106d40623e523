"""Which browser a tab belongs to. The secret stays in that browser's storage, and is never part of a link."""

import re
from dataclasses import dataclass
from hashlib import sha256

import streamlit as st

from dashboard import ui, view


@dataclass(frozen=True)
class Browser:
    name: str
    """A digest of the secret."""
    stored: bool
    """False where storage is blocked, so that the secret is lost with the tab."""


def browser() -> Browser | None:
    """None until the browser has answered, and for one that has never had files."""
    return st.session_state.get("browser")


def ask(*, needed: bool, removal: str = "") -> None:
    """Once in a run. A browser answers if it has a secret, and makes one only if it is `needed`.

    A new `removal` makes the browser's other tabs run again.
    """
    data = {"known": browser() is not None, "needed": needed, "removal": removal}
    with st.container(key="browser_place"):
        # An answer may overtake the page's new URL, and would then be taken for the browser's Back.
        answer = ui.component("browser", __package__, "browser.js")(
            key="browser_answer", data=data, on_identity_change=view.put, on_removal_change=view.put
        ).identity
    if not browser() and isinstance(answer, dict) and re.fullmatch("[0-9a-f]{64}", str(answer.get("secret"))):
        name = sha256(answer["secret"].encode()).hexdigest()
        st.session_state.browser = Browser(name, answer.get("stored") is True)

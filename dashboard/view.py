"""The view: every choice a visitor has made, as text, mirrored in the URL so that a link reproduces it.

Streamlit's own URL binding stores the translated label and drops a bad value without a word, so it is not used.
"""

import math
from collections import deque
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from importlib.resources import files
from typing import Any

import streamlit as st

from dashboard import ui
from verifcore.base import values
from verifcore.base.quantities import plain
from verifcore.errors import InputError
from verifcore.i18n import _, current_language

_LONGEST_VALUE = 4000
_MOST_STEPS_BEHIND = 8
_HISTORY_SCRIPT = (files("dashboard") / "history.js").read_text(encoding="utf-8")


def begin() -> None:
    """Take in the URL, unless this run comes from a widget, whose browser may still hold the previous URL."""
    state = st.session_state
    page = st.context.url
    _settle_doubts()
    view, url = state.setdefault("view", {}), st.query_params.to_dict()
    if not state.pop("view_changed", False) and (url != state.get("written") or page != state.get("page")):
        if page == state.get("page"):  # The browser's Back or Forward.
            for key in state.get("written", {}):
                view.pop(key, None)
        for key, text in url.items():
            view[key] = text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
    state.page, state.used, state.drawn = page, set(), {}
    state.setdefault("in_browser", {})
    state.corrections_shown, state.next_step = False, None


def _settle_doubts() -> None:
    """A browser sends all its controls with each action, and may not yet have a value that the page gave one.

    So a value that the page had replaced is the visitor's choice only if the visitor did nothing else.
    """
    state = st.session_state
    doubts = state.pop("doubts", [])
    if not state.get("view_changed"):
        for take in doubts:
            take()


def end() -> None:
    """Write the choices that this page used into the URL."""
    state = st.session_state
    state.in_browser = state.drawn
    url = st.query_params.to_dict()
    # The link that was written last may have reached the browser only after it asked for this run.
    on_its_way = state.get("written", url)
    state.written = {key: value for key, value in state.view.items() if key in state.used}
    if not state.written == url == on_its_way:
        st.query_params.from_dict(state.written)


def tidy_history() -> None:
    with st.container(key="history"):
        st.html(f"<script>{_HISTORY_SCRIPT}</script>", unsafe_allow_javascript=True)


def get(key: str, default: str = "") -> str:
    st.session_state.used.add(key)
    return st.session_state.view.get(key, default)


def chosen(key: str) -> bool:
    st.session_state.used.add(key)
    return key in st.session_state.view


def keep_in_link(keys: Iterable[str]) -> None:
    st.session_state.used.update(keys)


def put(**choices: object) -> None:
    """Change the view, from a callback. None returns a choice to its default."""
    st.session_state.view_changed = True
    for key, value in choices.items():
        if value is None:
            st.session_state.view.pop(key, None)
        else:
            st.session_state.view[key] = str(value)


def forget_unless(key: str, options: Mapping[str, str]) -> None:
    """For a choice whose options follow other controls, and so may have changed under it."""
    if get(key) not in options:
        st.session_state.view.pop(key, None)


def choice(
    label: str,
    key: str,
    options: Mapping[str, str],
    default: str | None = None,
    *,
    widget: Callable[..., Any] = st.selectbox,
    resets: tuple[str, ...] = (),
    shown: bool = True,
    read: Callable[[str], str] = lambda text: plain(text).lower(),
    **settings: Any,
) -> str:
    """One of `options` (value: label), by selectbox, radio, select_slider, pills or segmented_control.

    Only a selectbox shows its labels as plain text, so users' names go in no other widget.
    `read` turns what was typed into a link, such as 24h, into the options' own spelling.
    """
    fallback = default if default is not None and default in options else next(iter(options))
    value = get(key, fallback)
    if value not in options:
        with suppress(InputError):
            if (spelt := read(value)) in options:
                value = st.session_state.view[key] = spelt
    if value not in options:
        _not_on_offer(value, options[fallback])
        value = fallback
    if shown:
        labels = _distinct(options)
        bound = _bound(key, value, resets, labels)
        if widget in (st.selectbox, st.radio):
            bound["index"] = list(options).index(value)
        else:
            bound["value" if widget == st.select_slider else "default"] = value
        widget(label, list(options), format_func=labels.__getitem__, **bound, **settings)
    return value


def switch(
    label: str, key: str, options: Mapping[str, str], default: str | None = None, **settings: Any
) -> str:
    """A row of buttons of which one is always pressed."""
    return choice(label, key, options, default, widget=st.segmented_control, required=True, **settings)


def text(label: str, key: str, default: str = "", *, shown: bool = True, **settings: Any) -> str:
    value = get(key, default)
    if shown:
        st.text_input(label, value, **_bound(key, value), **settings)
    return value


def expander(label: str, key: str) -> Any:
    """One whose `.open` tells whether to fill it: every widget, seen or not, slows each click."""
    return st.expander(label, key=key, on_change=put)


def number(
    label: str,
    key: str,
    default: float,
    low: float,
    high: float,
    step: float,
    *,
    widget: Callable[..., Any] = st.slider,
    **settings: Any,
) -> Any:
    """A number from `low` to `high`, by slider or number_input. It is an int if `step` is one."""
    kind, given = type(step), get(key, str(default))
    try:
        value = values.number(key, given)
    except InputError:
        value = math.nan
    if not low <= value <= high or kind(value) != value:
        _not_on_offer(given, f"{default:g}")
        value = default
    widget(label, kind(low), kind(high), kind(value), step=step, **_bound(key, kind(value)), **settings)
    return kind(value)


def _not_on_offer(value: str, shown: str) -> None:
    ui.caution(_("“{value}” is not on offer here, so “{shown}” is shown.", value=value[:60], shown=shown))


def _distinct(options: Mapping[str, str]) -> dict[str, str]:
    """Streamlit tells options apart by their labels."""
    labels = list(options.values())
    return {
        value: f"{label} ({value})" if labels.count(label) > 1 else label for value, label in options.items()
    }


def _bound(
    key: str, value: Any, resets: tuple[str, ...] = (), labels: Mapping[str, str] | None = None
) -> dict[str, Any]:
    return bind(key, value, lambda new: put(**dict.fromkeys(resets), **{key: new}), labels)


def bind(
    name: str, value: Any, changed: Callable[[Any], None], labels: Mapping[str, str] | None = None
) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and call `changed` with the visitor's new one.

    Give `value` as the widget's default too: a browser shows that whenever it builds the widget anew.
    """
    state = st.session_state
    # Other labels make another widget: the browser would otherwise keep showing the old ones.
    key = f"{name}_{current_language()}_{hash(tuple((labels or {}).items())):x}"
    while key in state.drawn:  # The same choice is offered in a second place.
        key += "+"
    state.drawn[key] = value
    replaced = state.setdefault("replaced", {})
    if key in state and state[key] != value:
        replaced.setdefault(key, deque(maxlen=_MOST_STEPS_BEHIND)).append(state[key])
    # A value that is sent needlessly can arrive late, and undo what the visitor has chosen meanwhile.
    if not all(key in known and known[key] == value for known in (state, state.in_browser)):
        state[key] = value

    def take(new: Any) -> None:
        replaced.pop(key, None)
        changed(new)

    def remember() -> None:
        nonlocal value
        # Streamlit also calls this for a control that the page has put away and the browser still sends.
        if state[key] == value:
            return
        new = value = state.in_browser[key] = state[key]
        if new in replaced.get(key, ()):
            state.setdefault("doubts", []).append(lambda: take(new))
        else:
            take(new)

    return {"key": key, "on_change": remember}

"""Finding a browser's files again after a reload, saying why when that fails, and removing them."""

import secrets

import streamlit as st

from dashboard import ui, view
from dashboard.cases import browser, recents
from dashboard.cases.catalogue import OWN_FILES
from dashboard.cases.local_files import on_own_machine
from dashboard.cases.workspace import UPLOAD, keep_seconds, workspace
from dashboard.guards import is_shared
from verifcore.i18n import Message, _

LABEL = "owner"
"""In a link that needs the visitor's own files. It opens nothing, and serves only to say why they are missing."""
_THIS_START = secrets.token_hex(3)


def wait_for_browser(*, own_case: bool) -> bool:
    """Whether the page has to. One that needs no files of the visitor's never does."""
    state, needed = st.session_state, own_case or view.chosen(LABEL)
    # Compare's view by region has a drop zone of its own.
    browser.ask(needed=needed or state.view.get("where") == "regions", removal=state.get("removal", ""))
    if waiting := needed and browser.browser() is None:
        ui.small(_("Looking for this browser's files…"))
        view.keep_in_link(state.view)
    return waiting


def find_files(case: str) -> bool:
    """Whether the page can go on. If the link's files are missing, it says why."""
    state = st.session_state
    with st.container(key="missing_files"):
        if browser.browser() is None:
            return True
        linked, present = view.get(LABEL), has_files(case if case in OWN_FILES else UPLOAD)
        in_use = present and (case in OWN_FILES or _uses_an_outline())
        if in_use and linked not in ("", _label(), state.get("explained")):
            view.keep_in_link(state.view)
            ui.caution(_why_missing(linked, case))
            st.button(_("Show this browser's own files"), on_click=view.put, kwargs={LABEL: _label()})
            return False
        if in_use:
            # Written once: written again after the browser's Back, it would undo that step.
            if linked or not state.get("labelled"):
                state.view[LABEL] = state.labelled = _label()
        elif linked and (linked != _label() or not state.get("labelled") and not present):
            state.explained = linked
            ui.caution(_why_missing(linked, case))
        else:
            state.view.pop(LABEL, None)
            state.labelled = None
            if case == UPLOAD and workspace().why_empty:
                ui.caution(workspace().why_empty)
    return True


def has_files(way: str) -> bool:
    space = workspace()
    return any((space.roles if way == UPLOAD else space.answers[way].picks).values())


def terms(way: str) -> None:
    """Under the files, once the last drop has been taken in: how long they stay."""
    if browser.browser() is None:
        return
    if has_files(way) and not st.session_state.get("labelled"):
        st.session_state.view[LABEL] = st.session_state.labelled = _label()
    if not workspace().lasting:
        ui.caution(
            _(
                "This browser blocks site data, so a reload loses these files and your corrections. "
                "Allow site data for this address to keep them."
            )
        )
    if way == UPLOAD:
        ui.small(_how_long())


def removal_button(place: str) -> None:
    def remove() -> None:
        with workspace().receiving:
            workspace().empty(Message("Your uploads and their corrections have been removed."))
        st.session_state.removal = secrets.token_hex(4)
        view.put(files=None, file=None)

    if has_files(UPLOAD):
        st.button(
            _("Remove my uploads"),
            f"remove_{place}",
            on_click=remove,
            type="tertiary",
            icon=":material/delete:",
            help=_how_long(),
        )


def _how_long() -> str:
    if not workspace().lasting:
        return _("Uploads are removed about two minutes after you close or reload the page.")
    kept = _(
        "Only this browser can see your uploads, and a reload keeps them. "
        "They are removed {time} after you close the page, or when the dashboard stops.",
        time=_kept_time(),
    )
    crowded = _(
        "If the server runs out of room, unused uploads go sooner. On a shared computer, remove yours."
    )
    return f"{kept} {crowded}" if is_shared() else kept


def _kept_time() -> str:
    if (seconds := keep_seconds()) >= 3600:
        return _("{hours:g} h", hours=seconds / 3600)
    return _("{minutes:.3g} min", minutes=seconds / 60)


def _label() -> str:
    known = browser.browser()
    assert known is not None
    return f"{known.name[:6]}-{_THIS_START}"


def _why_missing(linked: str, case: str) -> str | Message:
    if linked.partition("-")[0] != _label().partition("-")[0]:
        if not workspace().lasting:
            return _(
                "A link carries no files, and this browser blocks the site data that would find its own again. "
                "Give the files again."
            )
        return _(
            "A link carries no files: they stay private to the browser that gave them. This link was made in "
            "another browser, at another address, or before site data was cleared. Give the same files to see its view."
        )
    if linked != _label() and on_own_machine() and recents.cases():
        return _(
            "The dashboard has been restarted, and no longer has the files of this link. "
            "If you saved this case, choose it in the Case menu. Otherwise give the files again."
        )
    if linked != _label():
        return _(
            "The dashboard has been restarted, and no longer has the files of this link. Give them again."
        )
    return (case == UPLOAD and workspace().why_empty) or _(
        "The files of this link are no longer here. They stay until you remove them, "
        "or for {time} after you close the page. Give them again.",
        time=_kept_time(),
    )


def _uses_an_outline() -> bool:
    chosen, others = st.session_state.view, workspace().roles.get("other", [])
    return chosen.get("domain") in others or (bool(others) and chosen.get("where") == "regions")

"""On the user's own computer, the form that saves the case shown."""

import os
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import streamlit as st

from dashboard import ui, view
from dashboard.cases import catalogue, recents
from dashboard.cases.loaded import Loaded
from dashboard.cases.local_files import on_own_machine, typed_path
from dashboard.cases.save_case import save_case, uploads_needed
from dashboard.cases.workspace import workspace
from verifcore.case.settings import Settings
from verifcore.errors import InputError
from verifcore.export.reproduce import command_line
from verifcore.i18n import Message, _

_USUAL_FOLDER = "~/verifcore-cases"
_NOT_IN_A_NAME = r'[\x00-\x1f<>:"/\\|?*{}]'


@dataclass(frozen=True)
class _Outcome:
    target: Path | None = None
    problem: Message | None = None
    in_the_way: bool = False
    copies: Path | None = None
    listed: bool = True


def show(loaded: Loaded, settings: Settings) -> None:
    if not on_own_machine() or not (place := view.expander(_("Save this case for tomorrow"), "save")).open:
        return
    space, case = workspace(), st.session_state.shown_case
    uploaded = loaded.case.folder.base == space.path
    folder = os.path.expanduser(_USUAL_FOLDER) if uploaded else str(loaded.case.folder.base)
    name = "" if case in catalogue.OWN_FILES else Path(loaded.name).stem
    first, *others = loaded.case.forecasts
    untitled = Path(folder).name if others and not uploaded else first
    name = name or re.sub(_NOT_IN_A_NAME, "_", loaded.case.title or untitled)
    keys = [f"save_{part}_{hash((folder, name)):x}" for part in ("folder", "name", "narrow")]
    every_period = replace(settings, valid=loaded.settings.valid, lead=loaded.settings.lead)

    def save(confirmed: Path | None = None) -> None:
        typed_folder, typed_name, narrow = map(st.session_state.get, keys)
        chosen = settings if narrow else every_period
        st.session_state.saved = _save(loaded, chosen, str(typed_folder), str(typed_name), confirmed)
        view.put()

    with place:
        ui.small(
            _("A case file keeps the sources, your corrections and the settings shown."),
            _("Your uploads are copied beside it.")
            if uploads_needed(loaded.opened, space)
            else _("The data files stay where they are."),
        )
        with st.form("save_case", border=False, enter_to_submit=False):
            if every_period != settings:
                st.checkbox(_("Only the period and lead time shown"), key=keys[2])
            with st.container(horizontal=True, vertical_alignment="bottom"):
                st.text_input(_("Save in the folder"), folder, key=keys[0])
                st.text_input(_("Name"), name, key=keys[1], width=260)
                st.form_submit_button(_("Save"), on_click=save, type="primary", icon=":material/save:")
        if outcome := st.session_state.pop("saved", None):
            _tell(outcome)
            if outcome.in_the_way:
                st.button(_("Replace it"), on_click=partial(save, outcome.target))


def _save(loaded: Loaded, settings: Settings, folder: str, name: str, confirmed: Path | None) -> _Outcome:
    """`confirmed` is the file that the user has agreed to replace."""
    try:
        target = confirmed or typed_path(folder, Path.home()) / _file_name(name)
        copies = save_case(loaded.opened, settings, target, workspace(), replacing=confirmed is not None)
    except FileExistsError:
        return _Outcome(target, in_the_way=True)
    except InputError as error:
        return _Outcome(problem=error.message)
    return _Outcome(target, copies=copies, listed=recents.add(target, target.parent))


def _file_name(typed: str) -> str:
    name = re.sub(r"(?i)\.toml$", "", typed.strip())
    if not name.strip(". ") or name.startswith(".") or re.search(_NOT_IN_A_NAME, name):
        raise InputError(
            "Give the case a name that starts with no dot and has none of these: {marks}",
            marks='/ \\ : * ? " < > | { }',
        )
    return f"{name}.toml"


def _tell(outcome: _Outcome) -> None:
    if outcome.problem:
        ui.error(_("Nothing was saved. {problem}", problem=outcome.problem))
    elif outcome.in_the_way:
        ui.caution(_("{name} exists already. Give another name, or replace it.", name=outcome.target))
    else:
        ui.say(_("Saved as {name}.", name=outcome.target))
        if outcome.copies:
            ui.small(_("The uploads are in {name}.", name=outcome.copies))
        if outcome.listed:
            ui.small(_("It is now in the Case menu, and will be after a restart. This command scores it:"))
        else:
            ui.caution(
                _("The list of recent cases cannot be written, so after a restart open this file's folder.")
            )
        st.code(command_line(str(outcome.target), {}), None, wrap_lines=True)

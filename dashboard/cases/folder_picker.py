"""Opening a folder of the user's own computer, or a case file in it."""

import os
from pathlib import Path

import streamlit as st

from dashboard import ui, view
from dashboard.cases import catalogue, corrections, recents
from dashboard.cases.catalogue import LOCAL
from dashboard.cases.local_files import Listing, is_case_file, listing, typed_path
from dashboard.cases.workspace import workspace
from verifcore.errors import InputError
from verifcore.i18n import _
from verifcore.read.zarr_store import is_zarr
from verifcore.results.statistics_file import holds_statistics

_MENU_WIDTH = 230


def show() -> dict[str, str]:
    """Returns the data files of the open folder: their names by their paths."""
    folder, found = workspace().answers[LOCAL].folder, Listing()
    mistyped, problem = st.session_state.get("mistyped_folder") or ("", None)
    try:
        found = listing(folder) if folder else found
    except InputError as error:
        problem = problem or error.message
    with st.container(key="folder_row", horizontal=True, vertical_alignment="bottom"):
        shown = mistyped or str(folder or "")
        st.text_input(
            _("Folder"),
            shown,
            placeholder=_("Paste or type a path, and press Enter"),
            **view.bind("folder", shown, _typed),
        )
        if folder:
            up, top = folder.parent, folder.parent == folder
            st.button(_("Up"), on_click=_open, args=[up], disabled=top, icon=":material/arrow_upward:")
        if folder and found.subfolders:
            _menu(_("Subfolders"), {str(folder / name): name for name in found.subfolders})
        usual = dict.fromkeys(map(str, (*recents.folders(), os.path.expanduser("~"), Path.cwd())))
        _menu(_("Recent folders"), {path: f"{Path(path).name} ({Path(path).parent})" for path in usual})
    cases = {path: name for path, name in found.labels.items() if is_case_file(Path(path))}
    data = {path: name for path, name in found.labels.items() if not name.lower().endswith(".toml")}
    with st.container(key="folder_notes"):
        if problem:
            ui.error(problem)
        elif folder and not (cases or data):
            ui.caution(_("This folder holds no files. Open another one."))
        if not found.complete:
            ui.caution(
                _("This folder holds too much to list in full. If a file is missing, open its subfolder.")
            )
        if found.undecodable:
            ui.caution(
                _(
                    "Names that are not in this computer's text encoding are left out: {count}. Rename those files.",
                    count=found.undecodable,
                )
            )
        if cases:
            _menu(_("Open a case file of this folder, or pick files below"), cases, width=460)
    return data


def _menu(label: str, options: dict[str, str], width: int = _MENU_WIDTH) -> None:
    """It opens the path that is chosen, and is empty again."""
    st.selectbox(
        label,
        list(options),
        None,
        format_func=lambda path: options.get(path, path),
        placeholder=_("Choose…"),
        width=width,
        **view.bind(label, None, _open, options),
    )


def _typed(text: str) -> None:
    try:
        path = typed_path(text, workspace().answers[LOCAL].folder or Path.cwd())
        if not os.path.exists(path):
            raise InputError(
                "{name} does not exist, or may not be read. Check the spelling, or copy the path from your file manager.",
                name=str(path),
            )
    except InputError as error:
        st.session_state.mistyped_folder = (text, error.message)
        view.put()
    else:
        _open(path)


def _open(path: Path | str | None) -> None:
    """A folder, a case file or saved statistics. Any other file opens the folder that holds it."""
    view.put()
    if not path:
        return
    st.session_state.mistyped_folder, path = None, Path(path)
    is_folder = os.path.isdir(path) and not is_zarr(path)
    workspace().answers[LOCAL].folder = path if is_folder else path.parent
    if os.path.isfile(path) and (path.suffix.lower() == ".toml" or holds_statistics(path)):
        recents.add(path, path.parent)
        view.put(**dict.fromkeys(corrections.case_choices()) | {"case": catalogue.recent_key(path)})

"""A zone into which files are dropped, with the list of those that have arrived."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard import ui
from dashboard.cases.workspace import workspace
from verifcore.errors import InputError
from verifcore.i18n import Message

_MOST_NAMED = 3


def drop_zone(title: str, role: str) -> list[str]:
    with st.container(key=f"drop_{role}"):
        _receive(title, role)
    names = list(workspace().roles.get(role, []))
    if names:
        key = f"kept_{role}_{hash(tuple(names))}_{workspace().folder.edition}"

        def forget() -> None:
            for name in set(names) - set(st.session_state[key]):
                workspace().remove(role, name)

        st.multiselect(title, names, names, key=key, on_change=forget, label_visibility="collapsed")
    return names


def _receive(label: str, role: str) -> None:
    """Move the files to the workspace.

    The zone is never replaced by an empty one, which would lose the files that are still on their way.
    Instead, style.css hides those that have arrived.
    """
    context, space = get_script_run_ctx(), workspace()
    assert context is not None
    listed = st.file_uploader(label, accept_multiple_files=True, key=f"upload_{role}")
    with space.receiving:
        new = [each for each in listed if isinstance(each, UploadedFile) and each.file_id not in space.taken]
        if new:
            space.refusals[role], space.replaced[role] = [], set()
        for upload in new:
            space.taken.add(upload.file_id)
            try:
                space.add(role, upload.name, upload.getvalue())
            except InputError as error:
                space.refusals[role].append(error.message)
            finally:
                context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)  # type: ignore[attr-defined]
        replaced = sorted(space.replaced.get(role, set()) & set(space.names))
    if replaced:
        ui.caution(
            Message(
                "An earlier file of the same name was replaced: {names}. To keep both, rename one and drop them again.",
                names=replaced if len(replaced) <= _MOST_NAMED else [*replaced[:_MOST_NAMED], "…"],
            )
        )
    refusals = space.refusals.get(role, [])
    for refusal in refusals[:_MOST_NAMED]:
        ui.error(refusal)
    if len(refusals) > _MOST_NAMED:
        ui.error(Message("More files that were not kept: {count}.", count=len(refusals) - _MOST_NAMED))

"""From a visitor's own files to a case: give them, see what was understood, correct it, verify."""

from dataclasses import replace
from pathlib import PurePosixPath

import streamlit as st

from dashboard import ui, view
from dashboard.cases.catalogue import served_files, served_folder
from dashboard.cases.loaded import Loaded, stamp
from dashboard.cases.preview import corrected, offer_remedy, preview
from dashboard.cases.workspace import receive, workspace
from verifcore.case.case import Case, model_names
from verifcore.case.source_spec import SourceSpec
from verifcore.case.toml_file import load_case
from verifcore.errors import InputError
from verifcore.folder import Folder
from verifcore.i18n import _
from verifcore.matching.open_case import OpenCase

CASE_FILE = "case.toml"


def own_case(*, uploading: bool) -> Loaded | None:
    memory, slot = workspace().memory, "uploaded" if uploading else "picked"
    if slot in memory:
        st.sidebar.button(_("Change files"), on_click=memory.pop, args=(slot,), icon=":material/edit:")
        return memory[slot]
    ui.title(_("Your files"))
    ui.small(
        _(
            "NetCDF, GRIB, wrfout, GrADS, GeoTIFF, MICAPS, QPESUMS, or tables of gauges, on any grids. "
            "Uploads last until you close or reload the page."
        )
    )
    folder = workspace().folder if uploading else served_folder()
    assert folder is not None
    columns = dict(zip(("forecast", "observed"), st.columns(2, gap="large"), strict=True))
    titles = {"forecast": _("Forecast files"), "observed": _("Observation files")}
    names = {}
    for role, column in columns.items():
        with column:
            names[role] = _files(titles[role], role, uploading)
    others = (
        _files(_("Other files: a case file, a station list or a domain's outline"), "other", uploading)
        if uploading
        else []
    )
    case_files = [name for name in others if name.lower().endswith(".toml")]
    if case_files:
        case: Case | None = _from_case_file(case_files[-1], folder)
    else:
        specs = {}
        for role, column in columns.items():
            with column:
                specs[role] = _sources(role, names[role], folder)
        case = Case(specs["forecast"], specs["observed"][""], folder) if all(specs.values()) else None
    if st.button(_("Verify"), type="primary", disabled=case is None, icon=":material/check:") and case:
        with ui.progress(_("Reading the files…")) as progress:
            memory[slot] = Loaded(
                OpenCase(case, progress), case.title or _("Your files"), case.description, CASE_FILE
            )
        view.put()
        st.rerun()
    return None


def _files(title: str, role: str, uploading: bool) -> list[str]:
    if not uploading:
        return st.multiselect(title, served_files(), key=f"picked_{role}", persist_state="session")
    with st.container(key=f"drop_{role}"):
        receive(title, role)
    names = list(workspace().roles.get(role, []))
    if names:
        key = f"kept_{role}_{hash(tuple(names))}_{st.session_state.get('uploads')}"

        def forget() -> None:
            for name in set(names) - set(st.session_state[key]):
                workspace().remove(role, name)

        st.multiselect(title, names, names, key=key, on_change=forget, label_visibility="collapsed")
    return names


def _sources(role: str, names: list[str], folder: Folder) -> dict[str, SourceSpec]:
    """By model name, or under "" for the observations; empty until they can be read."""
    if not names:
        return {}
    groups = [tuple(names)]
    if role == "forecast" and len(names) > 1:
        kinds = {"times": _("times of one model"), "models": _("a model each")}
        if view.choice(_("These files are"), "files", kinds, widget=st.radio, horizontal=True) == "models":
            groups = [(name,) for name in names]
    place = st.container()
    try:
        shared = corrected(role, SourceSpec(groups[0]))
        specs = [replace(shared, paths=group) for group in groups]
        with place:
            preview(role, specs[0], folder, tuple(stamp(folder.base / name) for name in names))
    except InputError as error:
        with place:
            ui.error(error)
            offer_remedy(role, error, [*names, *workspace().roles.get("other", [])])
        return {}
    return dict(zip(model_names(specs) if role == "forecast" else [""], specs, strict=True))


def _from_case_file(name: str, folder: Folder) -> Case:
    """A browser uploads files without their folders, so the case's paths are cut to their last part."""
    case = load_case(name, boundary=folder.boundary)

    def flat(path: str | None) -> str | None:
        return path and PurePosixPath(path).name

    def flattened(spec: SourceSpec) -> SourceSpec:
        return replace(
            spec, paths=tuple(PurePosixPath(path).name for path in spec.paths), stations=flat(spec.stations)
        )

    return replace(
        case,
        observed=flattened(case.observed),
        forecasts={model: flattened(spec) for model, spec in case.forecasts.items()},
        regions={title: replace(region, file=flat(region.file)) for title, region in case.regions.items()},
    )

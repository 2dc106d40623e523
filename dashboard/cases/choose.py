"""The case control, and what it takes to get the chosen case open."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import ui, view
from dashboard.cases import catalogue, corrections, intake, keeping
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved, open_saved
from dashboard.cases.workspace import UPLOAD, workspace
from verifcore.base.quantities import plain
from verifcore.case.download import download_real_case, downloaded_real_case
from verifcore.case.samples import DESCRIPTIONS, REAL_CASE, TITLES
from verifcore.figures.blocks import tag
from verifcore.i18n import _
from verifcore.results.statistics_file import holds_statistics


def case_control() -> Loaded | None:
    """For pages that need grids. None while the visitor has none, and has been told what to do."""
    chosen = case_or_statistics(catalogue.TYPHOON)
    if not isinstance(chosen, Saved):
        return chosen
    ui.title(chosen.title, synthetic=bool(chosen.result.attrs["synthetic"]))
    ui.say(
        _("Saved statistics hold no grids, and this page needs them. Their scores are on the Compare page.")
    )
    if st.button(_("Compare"), type="primary", icon=":material/arrow_forward:"):
        go_to("compare")
    return None


def go_to(path: str, **choices: object) -> None:
    """Open another page with these choices. Unless they name a case, it keeps the one that is shown now."""
    view.put(**{"case": st.session_state.get("shown_case")} | choices)
    # The browser's history keeps this URL, so it has to name the same view.
    link = {key: view.get(key) for key in (*st.query_params, "case", *choices) if view.chosen(key)}
    st.switch_page(st.Page(lambda: None, title=path, url_path=path), query_params=link)


def case_or_statistics(sample: str) -> Loaded | Saved | None:
    """Starts from `sample` unless a case was served. None while files are still to be given or downloaded."""
    options = catalogue.offered()
    start = catalogue.starting_case(options, sample)
    asked = view.get("case", start)
    candidates = {asked} if asked in options else {start, plain(asked).lower()}
    # No control is drawn meanwhile: the browser's answer could bring its old value back with it.
    if keeping.wait_for_browser(own_case=not candidates.isdisjoint(catalogue.OWN_FILES)):
        return None
    with st.sidebar.container(key="case"):
        about = _("A sample, a case in the served folder, or your own files.")
        resets = corrections.case_choices()
        key = view.choice(_("Case"), "case", options, start, resets=resets, help=about)
        ui.html(tag("span", options[key], cls="vc-case", aria_hidden="true"))
    # Pages start from different samples, so the case can change without its control being touched.
    if st.session_state.get("shown_case", key) != key and not view.chosen("case"):
        for name in set(resets) - set(st.query_params):
            st.session_state.view.pop(name, None)
    if st.session_state.get("shown_case") != key:
        for name in ("choosing_files", "shown_files", "labelled"):
            st.session_state.pop(name, None)
    st.session_state.shown_case = key
    if not keeping.find_files(key):
        return None
    if key in catalogue.OWN_FILES:
        return _own_files(key, resets)
    places = _own_buttons(_("Use your own files"), "upload_file", partial(_open_own_files, resets), "primary")
    for place in places if key == sample and not view.chosen("case") else ():
        with place:
            ui.small(_("Or start with this sample. The Learn page explains the scores."))
    if catalogue.is_statistics(key):
        return catalogue.load_saved(key)
    if key == REAL_CASE and downloaded_real_case() is None:
        ui.title(TITLES[key])
        ui.say(DESCRIPTIONS[key])
        if st.button(_("Download this case (1 MB)"), type="primary", icon=":material/download:"):
            with ui.progress(_("Downloading…")) as progress:
                download_real_case(progress=progress)
            st.rerun()
        return None
    with ui.progress(_("Reading the files…")) as progress:
        if corrections.given():
            return corrections.opened(key, partial(catalogue.open_served, key, progress))
        return catalogue.load(key, progress)


def _open_own_files(resets: tuple[str, ...]) -> None:
    """Where the visitor has given files already, there."""
    way = next(filter(keeping.has_files, catalogue.ways_to_give_files()), UPLOAD)
    view.put(**dict.fromkeys(resets) | {"case": way, "choosing": 1 if keeping.has_files(way) else None})


def _places() -> dict[str, DeltaGenerator]:
    """One in the sidebar, and one in the page, which cases.css shows only while the sidebar is folded."""
    return {
        "side": st.sidebar.container(key="way_side"),
        "top": st.container(key="way_top", horizontal=True, vertical_alignment="center"),
    }


def _own_buttons(
    label: str, icon: str, action: Callable[[], None], kind: Literal["primary", "secondary"] = "secondary"
) -> list[DeltaGenerator]:
    places = _places()
    for name, place in places.items():
        with place:
            width: Literal["stretch", "content"] = "stretch" if name == "side" else "content"
            st.button(
                label, f"way_in_{name}", on_click=action, type=kind, icon=f":material/{icon}:", width=width
            )
            keeping.removal_button(name)
    return list(places.values())


def _own_files(way: str, resets: tuple[str, ...]) -> Loaded | Saved | None:
    if found := _statistics(way):
        path, take_out = found
        _own_buttons(_("Change files"), "edit", take_out)
        return open_saved(path, path.name)
    # The buttons come first, so that they are there if the files can no longer be read.
    if intake.is_verified(way):
        _own_buttons(_("Change files"), "edit", partial(view.put, choosing=1))
        return intake.scored_files(way)
    view.keep_in_link(catalogue.CASE_CHOICES)
    ui.title(_("Your files"))
    ways = catalogue.ways_to_give_files()
    if len(ways) > 1:
        labels = {key: label.rstrip("…") for key, label in ways.items()}
        view.switch(
            _("Where the files are"), "case", labels, way, resets=resets, label_visibility="collapsed"
        )
    ui.small(
        _(
            "NetCDF, GRIB, HDF5, wrfout, GrADS, GeoTIFF, ESRI ASCII, MICAPS, QPESUMS, CWA's JSON and XML, "
            "or tables of gauges, on any grids, zipped or not."
        )
    )
    said_missing = not keeping.has_files(way) and (view.chosen(keeping.LABEL) or workspace().why_empty)
    try:
        intake.give_files(way)
    finally:
        keeping.terms(way)
        # Not in the sidebar, where it would come under a second click on the button that led here.
        keeping.removal_button("foot")
    if _statistics(way) or (said_missing and keeping.has_files(way)):
        view.put()
        st.rerun()
    return None


def _statistics(way: str) -> tuple[Path, Callable[[], None]] | None:
    """Saved statistics are recognised wherever they were dropped or picked. With what takes them out again."""
    space = workspace()
    if way == UPLOAD:
        for role, names in space.roles.items():
            for name in names:
                if holds_statistics(space.path / name):
                    return space.path / name, partial(space.remove, role, name)
    if way == catalogue.LOCAL:
        picks = space.answers[way].picks
        for role, names in picks.items():
            for name in names:
                if holds_statistics(Path(name)):
                    return Path(name), partial(picks.update, {role: [each for each in names if each != name]})
    return None

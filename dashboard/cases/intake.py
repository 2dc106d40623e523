"""From a visitor's own files to a case: give them, see what was understood, correct it, verify."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from dashboard import ui, view
from dashboard.cases import catalogue, cautions, corrections, folder_picker, keeping, recents
from dashboard.cases.catalogue import LOCAL, served_files, served_folder
from dashboard.cases.corrections import EVERY_FORECAST, Target
from dashboard.cases.drop_zone import drop_zone
from dashboard.cases.loaded import Loaded, stamp
from dashboard.cases.local_files import common_folder
from dashboard.cases.preview import preview
from dashboard.cases.uploaded_case import load_uploaded
from dashboard.cases.workspace import UPLOAD, Answers, Verified, workspace
from verifcore.base.facts import Fact
from verifcore.base.folder import Folder
from verifcore.base.limits import MAX_VISITOR_FORECASTS
from verifcore.case.case import Case, ensemble_names, model_names
from verifcore.case.region import Region
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import _
from verifcore.matching.open_case import OpenCase
from verifcore.matching.schedule import OBSERVED
from verifcore.read.isolation import apart
from verifcore.read.members import member_choices

CASE_FILE = "case.toml"
_MOST_FILES_IN_SIGHT = 2
_WITH_MEMBERS = "files with members"
_RIVALS = "files of one period"


def is_verified(way: str) -> bool:
    """Whether Verify was pressed for the files as they are now, and this tab is not choosing others."""
    if view.chosen("choosing") or st.session_state.get("choosing_files"):
        return False
    verified = _answers().verified
    return verified is not None and verified.files == _files_given(way)


def scored_files(way: str) -> Loaded:
    verified = _answers().verified
    assert verified is not None
    before, st.session_state.shown_files = (
        st.session_state.get("shown_files"),
        (verified, corrections.given()),
    )
    with st.container(key="other_tab"):
        if before and before != st.session_state.shown_files:
            ui.caution(_("The files or their corrections were changed in another tab. These scores follow."))
    return _opened(verified, way)


def give_files(way: str) -> None:
    """`way` is the key of the case: uploads, the served folder, or a folder of this computer."""
    # Verify in another tab must not take the drop zones away from this one.
    st.session_state.choosing_files = not view.chosen("choosing")
    with st.container(key="other_tab"):
        if (
            st.session_state.pop("shown_files", None)
            and keeping.has_files(way)
            and not view.chosen("choosing")
        ):
            ui.caution(_("The files were changed in another tab. Check them, and verify again."))
    offered = {name: name for name in served_files()} if way == catalogue.FOLDER_FILES else {}
    if way == LOCAL:
        offered = folder_picker.show()
        if not (offered or keeping.has_files(way)):
            return
    columns = dict(zip(("forecast", "observed"), st.columns(2, gap="large"), strict=True))
    titles = {"forecast": _("Forecast files"), "observed": _("Observation files")}
    names = {}
    for role, column in columns.items():
        with column, st.container(key=f"zone_{role}"):
            names[role] = _files(titles[role], role, way, offered)
    outlines = {path: name for path, name in offered.items() if name.lower().endswith((".geojson", ".shp"))}
    if way == UPLOAD:
        title = _("Only if needed: a case file, a station list, a domain's outline or saved statistics")
        names["other"] = _files(title, "other", way, offered)
    elif way == LOCAL and (outlines or _answers().picks.get("other")):
        names["other"] = _files(_("Only if needed: outlines to offer as domains"), "other", way, outlines)
    case_files = [name for group in names.values() for name in group if name.lower().endswith(".toml")]
    if by_case_file := way == UPLOAD and bool(case_files):
        folder = workspace().folder
        case: Case | None = apart(folder, case_files[-1], load_uploaded, case_files[-1], folder)
        ui.say(_("The case file {name} says which file is which.", name=case_files[-1]))
    else:
        specs = {}
        for role, column in columns.items():
            if not names[role]:
                corrections.forget(observed=role == "observed")
            with column:
                specs[role] = _sources(role, names[role], _folder(way, names[role])) if names[role] else {}
        case = _case(way, specs, names) if all(specs.values()) else None
    if case and len(case.forecasts) > MAX_VISITOR_FORECASTS:
        raise InputError(
            "Up to {limit} forecasts can be given here. For more, start the dashboard on a case file.",
            limit=MAX_VISITOR_FORECASTS,
        )
    if way == UPLOAD:
        workspace().share_cells(1 + len(case.forecasts) if case else 1)
    cautions.corrections_made()
    with st.container(key="verify_row", horizontal=True, vertical_alignment="center"):
        pressed = st.button(_("Verify"), type="primary", disabled=case is None, icon=":material/check:")
        ui.small(_next_step(names, ready=case is not None))
    if pressed and case:
        _verify(Verified(case, case_files[-1] if by_case_file else CASE_FILE, _files_given(way)), way)


def _next_step(names: dict[str, list[str]], *, ready: bool) -> str:
    if ready:
        return _("Check the units and the periods above first.")
    if names["forecast"] and names["observed"]:
        return _("First settle the problem shown above.")
    if names["forecast"]:
        return _("The observations are still needed.")
    return (
        _("A forecast is still needed.") if names["observed"] else _("Give a forecast and its observations.")
    )


def _verify(verified: Verified, way: str) -> None:
    _opened(verified, way)
    _answers().verified = verified
    if way == LOCAL and (folder := _answers().folder):
        recents.add(folder)
    st.session_state.choosing_files = False
    view.put(choosing=None)
    st.rerun()


def _answers() -> Answers:
    return workspace().answers[st.session_state.shown_case]


def _files_given(way: str) -> object:
    if way != UPLOAD:
        return dict(_answers().picks)
    roles = workspace().roles  # An outline that arrives later changes nothing.
    case_files = [name for name in roles.get("other", []) if name.lower().endswith(".toml")]
    return roles.get("forecast"), roles.get("observed"), case_files, workspace().folder


def _folder(way: str, names: list[str]) -> Folder:
    if way == LOCAL:
        return Folder(common_folder(names))
    folder = workspace().folder if way == UPLOAD else served_folder()
    assert folder is not None
    return folder


def _case(way: str, specs: dict[str, dict[str, SourceSpec]], names: dict[str, list[str]]) -> Case:
    folder = _folder(way, [name for group in names.values() for name in group])
    case = Case(specs["forecast"], specs["observed"][OBSERVED], folder)
    if way != LOCAL:
        return case
    return replace(case, regions={folder.label(path): Region(file=path) for path in names.get("other", [])})


def _opened(verified: Verified, way: str) -> Loaded:
    case = verified.case

    def open_with(correct: Callable[[Case], Case]) -> Loaded:
        opened = OpenCase(correct(case), progress)
        if opened.members:  # Only now is it known how many fields a period has.
            workspace().share_cells(len(opened.sources) + sum(map(len, opened.members.values())))
        loaded = Loaded(opened, case.title or _("Your files"), case.description, verified.name, case)
        if way != UPLOAD:  # Other programs may rewrite these files while the page is open.
            loaded.watch(case.folder.base / case.observed.paths[0])
        return loaded

    with ui.progress(_("Reading the files…")) as progress:
        return corrections.opened(verified, open_with)


def outline_zone(title: str) -> None:
    """For a page that takes outlines while any case is shown."""
    _files(title, "other", UPLOAD, {})
    keeping.terms(UPLOAD)


def _files(title: str, role: str, way: str, offered: dict[str, str]) -> list[str]:
    names = drop_zone(title, role) if way == UPLOAD else _picked(title, role, offered)
    if len(names) > _MOST_FILES_IN_SIGHT:
        ui.small(_("Files: {count:,}", count=len(names)))
    return names


def _picked(title: str, role: str, offered: dict[str, str]) -> list[str]:
    """Files stay picked when another folder is opened, so the forecast and the observations may lie apart."""
    picks = _answers().picks
    names = picks.get(role, [])
    labels = offered | {name: name for name in names if name not in offered}

    def pick(chosen: list[str]) -> None:
        picks[role] = list(chosen)
        view.put()

    st.multiselect(
        title,
        list(labels),
        names,
        format_func=lambda name: labels.get(name, name),
        placeholder=_("Choose, or type part of a name"),
        filter_mode="contains",
        **view.bind(f"picked_{role}", names, pick, labels),
    )
    return names


def _sources(role: str, names: list[str], folder: Folder) -> dict[str, SourceSpec]:
    """Uncorrected, by model name or under "" for the observations; empty until they can be read."""
    scope, stated = OBSERVED if role == "observed" else EVERY_FORECAST, corrections.given()
    # A station list is often dropped together with the readings.
    data = [name for name in names if name != stated.get(Target(scope, "stations"))] or names
    memory = workspace().memory
    holding_members = role == "forecast" and memory.get(_WITH_MEMBERS) == data
    rivals = role == "forecast" and memory.get(_RIVALS) == data
    kind = _kind_of_files(len(data), holding_members, rivals) if role == "forecast" else "times"
    groups = [(name,) for name in data] if kind == "models" else [tuple(data)]
    specs = [SourceSpec(group, ensemble=kind == "ensemble") for group in groups]
    naming = ensemble_names if kind == "ensemble" else model_names
    sources = dict(zip(naming(specs) if role == "forecast" else [OBSERVED], specs, strict=True))
    if role == "forecast":
        corrections.forget_models_but(sources)
    place = st.container()
    with st.expander(_("Correct what was understood")):
        corrections.form(scope, columns=2)
    # A station list or a descriptor's binary may be among the other files.
    state = [stamp(folder.base / name) for name in (*names, *workspace().roles.get("other", []))]
    with place:
        if rivals and kind == "models":
            ui.small(_("These files give different amounts for one period, so each is taken as a model."))
        if len(groups) > 1:
            ui.small(_("Shown: {name}. Corrections apply to every model.", name=groups[0][0]))
        try:
            shown = corrections.corrected_spec(specs[0], next(iter(sources)), corrections.given())
            preview(role, scope, shown, folder, state)
        except InputError as error:
            if role == "forecast" and (found := _revealed(error, data)) and memory.get(found) != data:
                memory[found] = data
                view.put()
                st.rerun()
            cautions.refusal(error, scope)
            if role == "forecast" and kind == "times" and len(data) > 1 and not error.setting:
                ui.small(_("If these are different models, or the members of an ensemble, say so above."))
            return {}
    return sources


def _revealed(error: InputError, files: list[str]) -> str | None:
    """What a refusal shows of the forecast files, if that changes the usual answer to what they are."""
    if member_choices(error):
        return _WITH_MEMBERS
    clashing = error.message.values["names"] if Fact.DIFFERENT_AMOUNTS in error.message.facts else ()
    return _RIVALS if 1 < len(clashing) == len(files) <= MAX_VISITOR_FORECASTS else None


def _kind_of_files(count: int, holding_members: bool, rivals: bool) -> str:
    members = {"ensemble": _("members of one ensemble")}
    if count > 1:
        kinds = {"times": _("times of one model"), "models": _("a model each")} | members
        usual = "ensemble" if holding_members else "models" if rivals else "times"
        return _kind(_("These files are"), "files", kinds, usual)
    if holding_members:
        kinds = members | {"times": _("forecasts, of which I choose one")}
        return _kind(_("This file holds"), "file", kinds, "ensemble")
    return "times"


def _kind(question: str, key: str, kinds: dict[str, str], usual: str) -> str:
    """The answer stays with the files, since the link of their scores does not hold it."""
    answers = _answers().kinds
    kind = view.choice(question, key, kinds, answers.get(key, usual), widget=st.radio, horizontal=True)
    if view.chosen(key):
        answers[key] = kind
    return kind

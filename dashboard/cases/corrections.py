"""What a visitor states about the sources of the case shown, over what the files and the case file say.

Those of a served case are part of the view, and so of a link. Those of the visitor's own files are not: they
stay with the files, or a link would apply them to whatever was uploaded next.
"""

from collections.abc import Callable, Container, MutableMapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import cycle
from typing import Any

import streamlit as st

from dashboard import view
from dashboard.cases import catalogue
from dashboard.cases.loaded import Loaded
from dashboard.cases.local_files import listing
from dashboard.cases.option_titles import TITLES, help_of
from dashboard.cases.workspace import workspace
from verifcore.base.units import USUAL_UNITS
from verifcore.case.case import SOURCE_OPTIONS, Case, with_options
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import unknown_name
from verifcore.i18n import Message, _
from verifcore.matching.open_case import concerning
from verifcore.matching.schedule import OBSERVED

EVERY_FORECAST = None
_FLAGS = {"true": True, "false": False}


@dataclass(frozen=True)
class Target:
    """One option of the observations, of the forecast with this name, or of every forecast."""

    source: str | None
    option: str

    @property
    def key(self) -> str:
        """As the command line's flag is called, with the name of a single forecast after a colon."""
        if self.source == OBSERVED:
            return f"obs_{self.option}"
        return f"forecast_{self.option}:{self.source}" if self.source else f"forecast_{self.option}"

    @staticmethod
    def of(key: str) -> "Target | None":
        flag, _colon, name = key.partition(":")
        side, _underscore, option = flag.partition("_")
        target = Target(OBSERVED if side == "obs" else name or EVERY_FORECAST, option)
        return target if option in SOURCE_OPTIONS and target.key == key else None


def possible(option: str | None) -> bool:
    """Samples are right as they are, and a link must not be able to name a file."""
    if option not in SOURCE_OPTIONS:
        return False
    return _own_files() or (
        _shown_case().startswith((catalogue.SERVED, catalogue.RECENT)) and option != "stations"
    )


def given() -> dict[Target, str]:
    found = {target: text for key, text in _kept().items() if (target := Target.of(key))}
    stated = {target: text for target, text in found.items() if text.strip() and possible(target.option)}
    if not _own_files():
        view.keep_in_link(target.key for target in stated)
    return stated


def case_choices() -> tuple[str, ...]:
    """The parts of the view, corrections included, that go when another case is opened."""
    return (*catalogue.CASE_CHOICES, *filter(Target.of, st.session_state.view))


def state(targets: list[Target], text: str | None) -> None:
    """From a callback. Empty text takes the correction back."""
    view.put()
    st.session_state.pop("shown_files", None)
    for target in targets:
        if text and text.strip():
            _kept()[target.key] = text.strip()
        else:
            _kept().pop(target.key, None)


def forget(*, observed: bool) -> None:
    """Those of the observations, or else of all forecasts."""
    for target in given():
        if (target.source == OBSERVED) == observed:
            del _kept()[target.key]


def forget_models_but(models: Container[str]) -> None:
    for target in given():
        if target.source and target.source not in models:
            del _kept()[target.key]


def corrected_spec(spec: SourceSpec, source: str, stated: dict[Target, str]) -> SourceSpec:
    for scope in (source,) if source == OBSERVED else (EVERY_FORECAST, source):
        options = {
            target.option: _FLAGS.get(text, text) if _is_flag(target.option) else text
            for target, text in stated.items()
            if target.source == scope
        }
        with concerning(source):
            spec = with_options(spec, **options)
    return spec


def corrected_case(case: Case, stated: dict[Target, str]) -> Case:
    for target in stated:
        if target.source and target.source not in case.forecasts:
            raise unknown_name(target.source, case.forecasts, what=Message("forecast"))
    return replace(
        case,
        observed=corrected_spec(case.observed, OBSERVED, stated),
        forecasts={name: corrected_spec(spec, name, stated) for name, spec in case.forecasts.items()},
    )


def opened(identity: object, open_with: Callable[[Callable[[Case], Case]], Loaded]) -> Loaded:
    """The case as corrected, kept for this visitor alone until `identity`, a correction or a file changes."""
    # Two tabs may show different cases.
    memory: Any = workspace().memory if _own_files() else st.session_state
    slot, stated = f"corrected_{_shown_case()}" if _own_files() else "corrected", given()
    known = memory.get(slot)
    if known is None or known[0] != (identity, stated) or not known[1].is_current():
        known = memory[slot] = ((identity, stated), open_with(partial(corrected_case, stated=stated)))
    return known[1]


def form(source: str | None, columns: int) -> None:
    """A widget for every option."""
    places = cycle(st.columns(columns))
    for option in filter(possible, SOURCE_OPTIONS):
        with next(places):
            widget(str(TITLES[option]), [Target(source, option)], help=help_of(option))


def widget(label: str, targets: list[Target], choices: tuple[Any, ...] = (), **settings: Any) -> None:
    """One widget for the same option of all `targets`. `choices` are values that are known to be possible."""
    option, stated = targets[0].option, given()
    value = stated.get(targets[0], "")
    name = "+".join(target.key for target in targets)
    settings.setdefault("placeholder", _("as in the file"))
    labels = _labels(option, choices)
    if not labels:
        st.text_input(label, value, **view.bind(name, value, partial(state, targets)), **settings)
        return
    if value:
        labels.setdefault(value, value)
    st.selectbox(
        label,
        list(labels),
        list(labels).index(value) if value else None,
        format_func=lambda each: labels.get(each, each),
        accept_new_options=option == "units",
        **view.bind(name, value or None, partial(state, targets), labels),
        **settings,
    )


def _labels(option: str, choices: tuple[Any, ...]) -> dict[str, str]:
    if _is_flag(option):
        return {"true": _("Yes"), "false": _("No")}
    if option == "stations":
        return _files()
    if SOURCE_OPTIONS[option]["kind"] in ("pairs", "numbers") and option != "select":
        return {}  # These take several items at once.
    usual = USUAL_UNITS if option == "units" else SOURCE_OPTIONS[option]["choices"]
    return {str(choice): str(choice) for choice in choices or usual}


def _files() -> dict[str, str]:
    if _shown_case() == catalogue.LOCAL:
        folder = workspace().answers[catalogue.LOCAL].folder
        return listing(folder).labels if folder else {}
    if _shown_case() == catalogue.FOLDER_FILES:
        return {name: name for name in catalogue.served_files()}
    roles = workspace().roles
    return {name: name for role in ("other", "observed", "forecast") for name in roles.get(role, [])}


def _is_flag(option: str) -> bool:
    return bool(SOURCE_OPTIONS[option]["kind"] == "flag")


def _shown_case() -> str:
    return st.session_state.get("shown_case", "")


def _own_files() -> bool:
    return _shown_case() in catalogue.OWN_FILES


def _kept() -> MutableMapping[str, str]:
    if _own_files():
        return workspace().answers[_shown_case()].corrections
    return st.session_state.view

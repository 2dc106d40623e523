"""The choice of further families, and the widgets of the families' options, drawn from their declarations."""

from collections.abc import Container, Iterable
from functools import partial

import streamlit as st

from dashboard import view
from dashboard.cases.loaded import Loaded
from verifcore.case.settings import Settings
from verifcore.export.names import shareable
from verifcore.export.reproduce import as_text
from verifcore.i18n import _
from verifcore.methods.family import Family, Option

_NONE = "-"
SAMPLE_ARCHIVES = {"sample:typhoon": "archive.nc", "sample:typhoon-gauges": "../typhoon/archive.nc"}


def chosen_methods(settings: Settings, offered: Iterable[Family], *, shown: bool) -> str:
    """A box to tick for each family. Those that are not offered stay as the case has them."""
    families = list(offered)
    ticked = view.get("methods", as_text(settings.methods)).split(",")

    def tick(name: str, on: bool) -> None:
        others = [each for each in ticked if each and each != name]
        view.put(methods=",".join([*others, name] if on else others))

    for family in families if shown else ():
        on = family.name in ticked
        st.checkbox(
            str(family.title), on, **view.bind(f"method_{family.name}", on, partial(tick, family.name))
        )
    names = [family.name for family in families]
    return ",".join([*(n for n in settings.methods if n not in names), *(n for n in names if n in ticked)])


def chosen_options(
    loaded: Loaded, settings: Settings, options: Iterable[Option], shown: Container[str]
) -> dict[str, str]:
    return {option.name: _widget(loaded, settings, option, option.name in shown) for option in options}


def _widget(loaded: Loaded, settings: Settings, option: Option, shown: bool) -> str:
    value = settings.value(option.name)
    label, start = str(option.label or option.about), "" if value is None else as_text(value)
    about = str(option.about) if option.label else None
    if option.choices:
        labels = dict(zip(option.choices, map(str, option.choice_labels or option.choices), strict=True))
        return view.choice(label, option.name, labels, start, shown=shown, help=about)
    if not option.names or (option.names == "file" and loaded.case.folder.boundary):
        hint = _("to suit the domain") if option.name == "object_radius" else None
        return view.text(label, option.name, start, shown=shown, help=about, placeholder=hint)
    # Where no boundary confines the case, a file is picked from a list, so that a link can name no path.
    known = list(loaded.case.models) if option.names == "model" else [SAMPLE_ARCHIVES.get(loaded.name, "")]
    labels = {_NONE: _("None")} | {name: shareable(name) for name in (*known, start) if name}
    if len(labels) == 1:
        return ""
    name = view.choice(label, option.name, labels, start, shown=shown, help=about)
    return "" if name == _NONE else name

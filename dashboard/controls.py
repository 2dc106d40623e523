"""The sidebar's settings. A value that cannot be used is reported, and the page goes on without it."""

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import streamlit as st
import xarray as xr
from streamlit.delta_generator import DeltaGenerator

from dashboard import method_controls, periods, ui, view
from dashboard.cases import cautions
from dashboard.cases.loaded import Loaded
from dashboard.cases.workspace import workspace
from dashboard.charts.slider import slider
from verifcore import results
from verifcore.base.number_text import km_text
from verifcore.base.quantities import plain
from verifcore.case.region import ISLANDS, standard_name
from verifcore.case.samples import region_title
from verifcore.case.settings import Settings, parsers
from verifcore.case.thresholds import PRESETS, format_number
from verifcore.errors import InputError
from verifcore.export.reproduce import as_text
from verifcore.i18n import _
from verifcore.matching.pair import REGRID_WORDS, Pair
from verifcore.methods import FAMILIES, STANDARD, all_options, optional_names
from verifcore.methods.counting import Counting
from verifcore.methods.family import Family, Option
from verifcore.methods.fss.fractions import checked_windows
from verifcore.methods.offices import CLIMATOLOGY, RAIN_NO_RAIN
from verifcore.paper.domains import Domains
from verifcore.results.domains import has_domains
from verifcore.results.sentences import focus_threshold

_TYPED = "typed"
Scores = TypeVar("Scores")


@dataclass(frozen=True)
class Choices:
    loaded: Loaded
    settings: Settings
    model: str
    domain_title: str


def sidebar(
    loaded: Loaded,
    steps: DeltaGenerator | None = None,
    *,
    one_forecast: bool = False,
    comparing: bool = False,
    offices: bool = False,
) -> Choices:
    """Controls for any periods pooled or, given a place for the `steps` from one to the next, for one period.

    `comparing` adds what only Compare shows.
    A page that does not take the `offices`' ways of counting events gets the usual one.
    """
    offices = offices or comparing
    problems = st.container()

    def attempt(
        settings: Settings, check: Callable[[Settings], object] | None = None, **given: str
    ) -> Settings:
        try:
            changed = settings.updated(**given)
            if check:
                check(changed)
        except InputError as error:
            with problems:
                ui.unused_entry(error.message)
            return settings
        return changed

    with st.sidebar:
        models = {name: name for name in loaded.case.models}
        about = _("All forecasts are scored on the points that all have.")
        model = next(iter(models))
        if one_forecast:
            model = view.choice(_("Forecast"), "forecast", models, help=about)
        if loaded.case.ensembles and one_forecast:
            ui.small(_("The members and their probabilities are on the Ensemble page."))
        settings = periods.starting_hours(loaded, loaded.settings)
        hours = loaded.opened.schedule(settings).slots[0].period.hours
        if hours and any(
            len(source.ends(n)) > 1 or n != hours
            for source in loaded.opened.sources.values()
            for n in source.lengths()
        ):
            settings = attempt(settings, loaded.opened.schedule, hours=periods.typed_hours(hours))
        if steps is None:
            settings = periods.pooled(loaded, settings, calibrating=comparing)
        else:
            settings = periods.single(loaded, settings, steps)
        settings = attempt(settings, thresholds=_thresholds(settings))
        domain_place, more = st.container(), view.expander(_("More settings"), "more")
        with more:
            for key, value in _conventions(settings, parsers() if more.open else ()).items():
                settings = attempt(settings, None, **{key: value})
            if offices:
                methods = method_controls.chosen_methods(settings, _offered(comparing), shown=more.open)
                settings = settings.updated(methods=methods)
            else:
                with problems:
                    settings = _counted_as_usual(settings)
            options, shown = _options(settings, offices), parsers() if more.open else ()
            for key, value in method_controls.chosen_options(loaded, settings, options, shown).items():
                settings = attempt(settings, None, **{key: value})
        pair = loaded.pair(settings)
        with domain_place:
            loaded, domain, title = _domain(loaded, pair, settings)
            settings = settings.updated(domain=domain)
            box = _typed_box(settings)
            settings = attempt(
                settings, lambda changed: changed.box and loaded.opened.domain(pair, changed), box=box
            )
            if (grid := pair.on_grid) and Counting.of(dict(settings.options)).allows_fss:
                shape = grid.geometry.shape
                settings = attempt(
                    settings,
                    lambda changed: changed.windows and checked_windows(changed.windows, shape),
                    windows=_typed_windows(settings),
                )
    return Choices(loaded, settings, model, title)


def scored(chosen: Choices, score: Callable[..., Scores]) -> tuple[Choices, Scores]:
    """`score` is a method of `Loaded`. An extra that the data do not allow is reported, and left out."""
    settings = chosen.settings
    try:
        with ui.progress(_("Scoring…")) as progress:
            return chosen, score(chosen.loaded, settings, progress=progress)
    except InputError as error:
        extras = ("calibrate", "methods", *dict(settings.options))
        if error.setting not in extras or (without := settings.updated(**{error.setting: ""})) == settings:
            raise
        ui.unused_entry(error.message)
        return scored(replace(chosen, settings=without), score)


def _offered(comparing: bool) -> list[Family]:
    """The further families that add a score to Compare's menu, or a card to Explore."""
    families = (FAMILIES[name] for name in optional_names() if comparing or name == RAIN_NO_RAIN.name)
    return [family for family in families if any(score.in_menu for score in family.scores)]


def _counted_as_usual(settings: Settings) -> Settings:
    if names := Counting.named_in(dict(settings.options)):
        ui.caution(
            _("This page counts events in the usual way, and does not use the setting {names}.", names=names)
        )
    return settings.updated(**dict.fromkeys(names, ""))


def _options(settings: Settings, offices: bool) -> list[Option]:
    """Those under More settings. The windows have a place of their own."""
    families = [
        each
        for each in FAMILIES.values()
        if each in STANDARD
        or each.name in settings.methods
        or (each.by_option and (offices or each is CLIMATOLOGY))
    ]
    return [option for family in families for option in family.options if option.name != "windows"]


def warnings(chosen: Choices, result: xr.Dataset) -> None:
    """The result's cautions. Where one names a setting of the sidebar, that control is repeated beside it."""

    def offer(setting: str) -> None:
        boxes = {"thresholds": _typed_thresholds, "box": _typed_box, "windows": _typed_windows}
        with st.container(width=cautions.CONTROL_WIDTH):
            if setting in boxes:
                boxes[setting](chosen.settings)
            elif setting == "hours":
                periods.typed_hours(result.attrs["hours"])
            elif option := all_options().get(setting):
                method_controls.chosen_options(chosen.loaded, chosen.settings, [option], [setting])
            else:
                _conventions(chosen.settings, [setting])

    cautions.beside_scores(results.notes(result), list(chosen.loaded.case.forecasts), offer, chosen.model)


def _typed_box(settings: Settings) -> str:
    about = _("West, south, east, north in degrees. It narrows the domain to the cell centres inside.")
    return view.text(_("Box"), "box", as_text(settings.box or ""), placeholder="W, S, E, N", help=about)


def _typed_windows(settings: Settings) -> str:
    return view.text(
        _("Windows (cells)"),
        "windows",
        as_text(settings.windows or ""),
        placeholder=_("to suit the domain"),
        help=_("Widths of the FSS windows, as odd numbers of cells."),
    )


def focus(result: xr.Dataset, settings: Settings, about: str, *, followed: bool = False) -> float:
    """A slider over the result's thresholds. A page that is to follow the drag takes it as `followed`."""
    amounts = {as_text(amount): amount for amount in result.threshold.values.tolist()}
    names = zip(amounts, result.threshold_label.values, strict=True)
    labels = {text: f"{amounts[text]:g} mm {name}".strip() for text, name in names}
    nearest = as_text(focus_threshold(result, settings.updated(focus=view.get("focus") or None).focus))
    if view.chosen("focus"):  # The thresholds may have changed under it.
        st.session_state.view["focus"] = nearest
    st.session_state.shown_focus = nearest
    if len(labels) == 1:
        return amounts[nearest]
    if followed:
        slider(_("Threshold"), "focus", amounts, labels, nearest, about)
        return amounts[nearest]
    return amounts[view.choice(_("Threshold"), "focus", labels, nearest, widget=st.select_slider, help=about)]


def window(result: xr.Dataset, label: str, **settings: Any) -> int:
    sizes = zip(result.window.values, result.scale_km.values, strict=True)
    labels = {
        str(window): _("{window} × {window} cells, {km} km", window=window, km=km_text(km))
        for window, km in sizes
    }
    view.forget_unless("window", labels)
    return int(view.choice(label, "window", labels, list(labels)[len(labels) // 3], **settings))


def _thresholds(settings: Settings) -> str:
    own = settings.thresholds
    options = {name: str(preset.title) for name, preset in PRESETS.items()} | {_TYPED: _("Type your own…")}
    about = _(
        "An event is rain of at least this amount. The agencies' classes differ, even where their names agree."
    )
    preset = view.choice(
        _("Thresholds"),
        "preset",
        options,
        _TYPED if view.chosen("thresholds") else own.preset or _TYPED,
        resets=("thresholds",),
        help=about,
    )
    return _typed_thresholds(settings) if preset == _TYPED else preset


def _typed_thresholds(settings: Settings) -> str:
    own = settings.thresholds
    start = ", ".join(map(format_number, own.amounts)) if own.preset else str(replace(own, preset=None))
    return view.text(_("Amounts in mm, or percentiles such as p90"), "thresholds", start) or start


def outlines() -> list[str]:
    """Those that the visitor has uploaded."""
    uploads = workspace().roles.get("other", [])
    return [name for name in uploads if name.lower().endswith((".geojson", ".json", ".shp", ".zip"))]


def finding(loaded: Loaded, domain: str) -> Loaded:
    """The case, able to find a domain that may be an upload."""
    return loaded.with_domains_from(workspace().folder) if domain in outlines() else loaded


def domain_options(loaded: Loaded, pair: Pair) -> dict[str, str]:
    regions = loaded.case.regions
    options = {
        name: _("{name} (land)", name=ISLANDS[name][0])
        if name in ISLANDS and regions[name].landmass
        else region_title(name, loaded.case.title)
        for name in regions
    }
    options |= {"full": _("Whole model area"), "land": _("All land")}
    options |= {
        mass.domain: str(mass.title) for mass in loaded.opened.landmasses(pair) if mass.domain not in options
    }
    return options | {name: name for name in outlines()}


def saved_domain(result: xr.Dataset) -> str | None:
    """The one chosen among those of saved statistics. None if they have only one."""
    if not has_domains(result):
        return None
    options = {part.attrs["domain"]: title for title, part in Domains.of(result).parts.items()}
    view.forget_unless("saved_domain", options)
    return view.choice(_("Domain"), "saved_domain", options)


def _domain(loaded: Loaded, pair: Pair, settings: Settings) -> tuple[Loaded, str, str]:
    options = domain_options(loaded, pair)
    options.setdefault(settings.domain, settings.domain)
    if view.get("domain").startswith("polygon:"):
        options[view.get("domain")] = _("Drawn on the map")
    about = _("Where the scores are counted. ETS depends strongly on this choice.")

    def read(text: str) -> str:
        offered = {plain(name).casefold(): name for name in options}
        return offered.get(plain(text).casefold()) or offered.get(str(standard_name(text)).casefold(), text)

    domain = view.choice(_("Domain"), "domain", options, settings.domain, read=read, help=about)
    return finding(loaded, domain), domain, options[domain]


def _conventions(settings: Settings, shown: Container[str]) -> dict[str, str]:
    def choice(label: str, key: str, options: dict[str, str], default: str) -> str:
        return view.choice(label, key, options, default, shown=key in shown)

    def text(label: str, key: str, default: str, placeholder: str | None = None) -> str:
        return view.text(label, key, default, shown=key in shown, placeholder=placeholder)

    methods = {name: str(words) for name, words in REGRID_WORDS.items()}
    grids = {
        "coarser": _("the coarser"),
        "finer": _("the finer"),
        "observed": _("the observations'"),
        "forecast": _("the forecast's"),
    }
    at_gauges = {name: methods[name] for name in ("nearest", "bilinear")}
    event = choice(
        _("Event"),
        "event",
        {">=": _("amount ≥ threshold"), ">": _("amount > threshold")},
        settings.event_rule,
    )
    return {
        **({"event": event} if event != settings.event_rule else {}),
        "regrid": choice(_("Regridding"), "regrid", methods, settings.regrid),
        "target_grid": choice(_("Grid to score on"), "target_grid", grids, settings.target_grid),
        "gauge_method": choice(_("Forecast at a gauge"), "gauge_method", at_gauges, settings.gauge_method),
        "gauge_radius_km": text(
            _("Grid gauges for FSS within (km)"), "gauge_radius_km", as_text(settings.gauge_radius_km or "")
        ),
        "climatology": text(
            _("Climatological frequencies"),
            "climatology",
            as_text(dict(settings.climatology)),
            placeholder="50=0.1, 200=0.01",
        ),
    }

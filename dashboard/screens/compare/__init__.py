"""Is one model better than another, and where, and at which thresholds, scales and lead times?"""

import streamlit as st
import xarray as xr

from dashboard import controls, periods, takeaway, ui, view
from dashboard.cases import cautions
from dashboard.cases.catalogue import SEASON
from dashboard.cases.choose import case_or_statistics
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved
from dashboard.screens.compare import places, regions, sections, side_by_side
from dashboard.screens.compare.parts import view_switch
from dashboard.titles import result_title
from verifcore import results
from verifcore.export.names import domain_title
from verifcore.i18n import _
from verifcore.results import leads_of
from verifcore.results.cases import counting_title
from verifcore.results.comparison import left_out


def show() -> None:
    source = case_or_statistics(SEASON)
    if source is None:
        return
    if isinstance(source, Loaded) and view.get("where") == "maps":
        side_by_side.show(source)
        return
    if isinstance(source, Saved):
        with st.sidebar:
            settings = source.settings.updated(lead=periods.pooled_lead(leads_of(source.result)))
            saved_domain = controls.saved_domain(source.at_lead(settings.lead))
            ui.small(_("Thresholds, windows and the domain are fixed in saved statistics."))
        comparison, domain = source.comparison(settings.lead, saved_domain), None
    else:
        chosen, comparison = controls.scored(controls.sidebar(source, comparing=True), Loaded.comparison)
        source, settings, domain = chosen.loaded, chosen.settings, chosen.domain_title
    result = comparison.result
    _head(source, result, domain)
    if isinstance(source, Saved):
        cautions.beside_scores(results.notes(result), [])
    else:
        controls.warnings(chosen, result)
    with st.container():
        ui.small(*left_out(result))
    where = view_switch(with_maps=isinstance(source, Loaded))
    if where != "overall":
        {"regions": regions.show, "places": places.show}[where](source, settings, result)
        return
    shown = sections.choices(comparison)
    sections.by_threshold(shown)
    threshold = sections.at_threshold(shown, settings, source if isinstance(source, Loaded) else None)
    ui.heading(_("What was left out or assumed"))
    ui.notes(results.notes(result))
    ui.small(_("All forecasts are scored on the points that all have."), *results.conventions(result))
    takeaway.show(source, settings.updated(focus=threshold), result, intervals=True)


def _head(source: Loaded | Saved, result: xr.Dataset, domain: str | None) -> None:
    area = domain_title(result, domain)
    if view.get("where") == "regions":  # They take the domain's place, but a box still narrows them.
        area = result.attrs["box"] and f"{_('Box')} {result.attrs['box']}"
    result_title(source.title, result, area, counting_title(result))

"""Compare, by region: a shaded map and a table."""

from dataclasses import replace

import streamlit as st
import xarray as xr

from dashboard import controls, takeaway, ui, view
from dashboard.cases import intake
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved
from dashboard.cases.workspace import workspace
from dashboard.screens.compare import parts
from verifcore.base.recent import Recent
from verifcore.case.settings import Settings
from verifcore.figures import regions
from verifcore.figures.blocks import sentences
from verifcore.figures.shading import score_name
from verifcore.i18n import _
from verifcore.matching.features import feature_fields
from verifcore.paper.domains import Domains
from verifcore.results.contrast import overlapping, thin_or_empty
from verifcore.results.domains import has_domains

_OWN = "case"
_maps: Recent[regions.RegionMap] = Recent(4)


def show(source: Loaded | Saved, settings: Settings, overall: xr.Dataset) -> None:
    row, body = st.container(horizontal=True, vertical_alignment="bottom"), st.container()
    if isinstance(source, Saved):
        result = source.at_lead(settings.lead)
        if not has_domains(result):
            ui.say(
                _(
                    "These statistics were saved with one domain. Score the case with --domains to have regions."
                )
            )
            return
        domains = Domains.of(result)
    else:
        with st.expander(_("Your own regions"), expanded=not source.case.regions):
            intake.outline_zone(_("A GeoJSON file, or a shapefile (zipped, or with its .dbf and .prj)"))
        with row:
            source, named = _chosen_regions(source)
        if not named:
            with body:
                ui.say(_("This case names no regions. Give a file of counties or catchments below."))
            return
        settings = replace(settings.updated(domains=named), windows=tuple(overall.window.values.tolist()))
        with body, ui.progress(_("Scoring…")) as progress:
            result = source.pooled(settings, progress=progress)
        domains = Domains.of(result, source.opened.with_settings(settings))
    first, models = next(iter(domains.parts.values())), result.model.values.tolist()
    with row:
        any_point = next(iter(domains.points(models[0], result.threshold.values[0]).values()))
        scores = {name: score_name(name) for name in regions.scores_by_region(any_point)}
        score = view.choice(_("Score"), "region_score", scores, width=130)
        window = controls.window(first, _("Window"), width=210) if score == "fss" else None
        threshold = controls.focus(first, settings, _("The maps and the table are for this threshold."))
    points = domains.points(models[0], threshold)
    with body:
        if isinstance(source, Loaded):
            opened, pair = source.opened, source.pair(settings)
            key = (pair, settings.domains, settings.box, opened.domain_folder, *domains.parts)
            drawn = source.kept(_maps, key, lambda: domains.on_map(opened, pair))
            parts.draw(regions.region_maps(drawn, points, models, score, window), result, "regions")
        ui.html(
            regions.models_table(points, models, score, window),
            sentences(thin_or_empty(points, ())),
        )
        ui.small(
            overlapping()
            if isinstance(source, Loaded)
            else _("Saved statistics hold no grids, so there are no maps."),
            _(
                "Wet and dry regions reach different scores with equal skill, so compare the models within a region."
            ),
        )
        parts.further_cautions(result, overall)
    takeaway.show(source, settings.updated(focus=threshold), result)


def _chosen_regions(loaded: Loaded) -> tuple[Loaded, tuple[str, ...]]:
    """The case's own regions, or the features of an upload."""
    own, uploads = loaded.settings.domains or tuple(loaded.case.regions), controls.outlines()
    options = {name: name for name in uploads} | ({_OWN: _("The case's regions")} if own else {})
    if not uploads:
        return loaded, own
    view.forget_unless("regions", options)
    if (name := view.choice(_("Regions"), "regions", options, width=200)) == _OWN:
        return loaded, own
    folder = workspace().folder
    if not (fields := {field: field for field in feature_fields(folder.file(name), folder)}):
        ui.caution(_("The features of this file have no names, so they are scored as one region."))
        return loaded.with_domains_from(folder), (name,)
    view.forget_unless("field", fields)
    usual = next((field for field in fields if "name" in field.lower() or "名" in field), None)
    field = view.choice(_("Named by"), "field", fields, usual, width=160)
    return loaded.with_domains_from(folder), (f"{name}::{field}",)

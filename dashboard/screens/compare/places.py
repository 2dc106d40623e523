"""Compare, place by place: score maps, one place's series, and ETS_local."""

from dataclasses import replace
from functools import partial

import streamlit as st
import xarray as xr

from dashboard import controls, periods, takeaway, ui, view
from dashboard.cases.choose import go_to
from dashboard.cases.loaded import Loaded
from dashboard.cases.saved import Saved
from dashboard.charts import chart
from dashboard.screens.compare import parts
from verifcore.base.recent import Recent
from verifcore.case.settings import Settings
from verifcore.export.places import places_csv, places_netcdf
from verifcore.figures import places
from verifcore.geography.sphere import format_position
from verifcore.i18n import _
from verifcore.results.comparison import ends_of
from verifcore.results.contrast import few_at_places, local_chance
from verifcore.results.sentences import Point
from verifcore.results.totals import has_totals
from verifcore.season.series import Place

_NONE = "-"
_maps: Recent[tuple[places.PlaceMap, xr.Dataset]] = Recent(2)
"""By the id of a result, which is kept so that the id stays its own."""


def show(source: Loaded | Saved, settings: Settings, overall: xr.Dataset) -> None:
    if isinstance(source, Saved):
        result = overall
        if not has_totals(result):
            ui.say(
                _(
                    "Saved statistics have score maps only if they were scored with --methods places, "
                    "and only for all their lead times together."
                )
            )
            return
    elif len(ends_of(overall)) < 2:
        ui.say(
            _("Score maps need many periods. For one period, Explore maps the hits, misses and false alarms.")
        )
        return
    else:
        settings = settings.updated(
            methods=[*(name for name in settings.methods if name != "places"), "places"]
        )
        with ui.progress(_("Scoring…")) as progress:
            result = source.pooled(settings, progress=progress)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        quantity = view.choice(_("Map of"), "map", places.quantities(), width=160)
        models = _models(result)
        threshold = controls.focus(result, settings, _("The maps and the table are for this threshold."))
    drawn = _maps.get(id(result), lambda: (places.PlaceMap.of(result), result))[0]
    maps, readable = places.maps_at(result, models, threshold), isinstance(source, Loaded)
    described = places.place_maps(drawn, maps, quantity)
    place = _chosen_place(drawn, maps) if readable else None
    if place is not None:
        described = places.ringed(described, _at(maps, place))
    if (picked := parts.draw(described, result, "places", picking=readable)) and "point" in picked:
        _choose(picked["point"])
    ui.small(*([] if quantity in places.IN_MM else [few_at_places()]))
    parts.further_cautions(result, overall)
    if isinstance(source, Loaded):
        _one_place(source, settings, maps, place)
    with st.container(horizontal=True):
        if "station" in maps.dims:
            ui.download(_("Scores by gauge (CSV)"), "gauges.csv", partial(places_csv, result))
        ui.download(_("Score maps (NetCDF)"), "score-maps.nc", partial(places_netcdf, result))
    _chance(result, threshold)
    takeaway.show(source, settings.updated(focus=threshold), result)


def _models(result: xr.Dataset) -> list[str]:
    """A forecast, and perhaps another that is taken from it."""
    names = {name: name for name in result.model.values.tolist()}
    if len(names) == 1:
        return list(names)
    model = view.choice(_("Forecast"), "map_model", names, list(names)[-1], width=160)
    others = {name: name for name in names if name != model} | {_NONE: _("None")}
    view.forget_unless("minus", others)
    other = view.choice(_("Compared with"), "minus", others, width=160)
    return [model] if other == _NONE else [model, other]


def _choose(point: str | dict[str, float]) -> None:
    """A gauge's id, or a cell's latitude and longitude. The view keeps that position, which holds on any grid."""
    if isinstance(point, str):
        view.put(gauge=point)
    else:
        view.put(cell=",".join(f"{degrees:.4f}" for degrees in point.values()))
    st.rerun()


def _chosen_place(drawn: places.PlaceMap, maps: xr.Dataset) -> Place | None:
    if "station" in maps.dims:
        view.forget_unless("gauge", places.gauge_names(maps))
        return view.get("gauge") or None
    try:
        return drawn.cell_at(maps, *map(float, view.get("cell").split(",")))
    except (OverflowError, TypeError, ValueError):
        return None


def _at(maps: xr.Dataset, place: Place) -> xr.Dataset:
    return maps.sel(station=place) if isinstance(place, str) else maps.sel(row=place[0], column=place[1])


def _one_place(loaded: Loaded, settings: Settings, maps: xr.Dataset, place: Place | None) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if "station" in maps.dims:
            view.choice(_("Gauge"), "gauge", {"": _("None")} | places.gauge_names(maps), width=260)
        if place is None:
            ui.small(_("Click a place on a map, and its forecast and observed rain appear here."))
            return
        leads = periods.lead_options(slot.lead for slot in loaded.opened.schedule(settings).slots)
        if len(leads) > 1:
            view.forget_unless("date_lead", leads)
            lead = view.choice(_("Lead time of the cases"), "date_lead", leads, width=170)
            settings = replace(settings, lead=float(lead))
    here = _at(maps, place)
    with ui.progress(_("Reading the files…")) as progress:
        series = loaded.series(settings, place, progress=progress)
    chart(places.series_figure(series, float(maps.threshold)), "series")
    ui.html(places.place_table(here))
    ui.small(
        format_position(float(here.lon), float(here.lat), 2) + ".",
        _("The table pools the same cases as the maps. The curves show forecasts without calibration."),
    )


def _chance(result: xr.Dataset, threshold: float) -> None:
    ui.heading(_("Chance, counted place by place"))
    numbers, words = st.columns(2, gap="large")
    with numbers:
        ui.html(
            places.chance_table([Point(result, model, threshold) for model in result.model.values.tolist()])
        )
    with words:
        ui.say(local_chance())
        if st.button(_("See why in lesson 6"), icon=":material/arrow_forward:"):
            go_to("learn", lesson="pooling")

"""What several steps share."""

from collections.abc import Callable

import streamlit as st

from dashboard import view
from dashboard.charts import MAP_TOOLS, chart
from dashboard.charts.map_row import MapRow
from dashboard.controls import Choices
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Panel
from verifcore.figures.steps import stepping_maps
from verifcore.i18n import _
from verifcore.results.sentences import Point
from verifcore.small_domain.growth import Rings

ThresholdSlider = Callable[[], Point]
"""Draws the slider where it is called."""


def frame_of(chosen: Choices, *, whole: bool = False) -> Frame:
    loaded, settings = chosen.loaded, chosen.settings
    return loaded.frame(loaded.pair(settings), settings, chosen.model, whole=whole)


def rings_of(chosen: Choices) -> Rings:
    return chosen.loaded.rings(frame_of(chosen, whole=True), chosen.model)


def step_slider(label: str, key: str, names: list[str], default: int = 0) -> int:
    if view.chosen(key) and view.get(key).isdecimal():  # Another case or domain may have fewer steps.
        st.session_state.view[key] = str(min(int(view.get(key)), len(names) - 1))
    options = {str(number): name for number, name in enumerate(names)}
    return int(view.choice(label, key, options, str(default), widget=st.select_slider))


def ring_names(rings: Rings, *, of_model: bool) -> list[str]:
    """The smallest model is the scored points, which gauges or gaps make fewer than the domain's."""
    first = _("the scored points") if of_model else _("the domain")
    return [first, *(f"+{km:g} km" for km in rings.radii_km[1:]), _("the whole model area")]


def ring_ticks(rings: Rings) -> list[str]:
    return [*(f"{km:g}" for km in rings.radii_km), _("all")]


def draw_maps(
    chosen: Choices, frame: Frame, point: Point, rain: list[Panel], share: float, ring: int | None = None
) -> None:
    """The outcome map comes after those of `rain`. With a `ring`, it is of the domain grown that far, if that is observed."""
    scored, outline = frame, None
    if ring is not None:
        rings = rings_of(chosen)
        if rings.has_observations_outside:
            scored = frame.with_domain(rings.grown_domain(ring))
        if ring:
            outline = frame.outline_of(frame.take(rings.on_grid, frame.grid) <= ring)
    row = MapRow(frame, chosen.loaded.opened.synthetic)
    maps = stepping_maps(
        scored, point, lambda outcome: row.figure([*rain, outcome], share, 370, ring=outline)
    )
    chart(maps, "story_maps", tools=MAP_TOOLS)

"""What the views of Compare share."""

from collections.abc import Mapping
from typing import Any

import xarray as xr

from dashboard import ui, view
from dashboard.charts import MAP_TOOLS, chart
from dashboard.charts.map_row import MapRow, is_tall
from verifcore import results
from verifcore.figures import shading
from verifcore.figures.blocks import sentences
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Maps, Panel
from verifcore.i18n import Caution, _


def view_switch(*, with_maps: bool = True) -> str:
    """Saved statistics hold no grids, and so no maps of the rain."""
    views = {"overall": _("Overall")} | ({"maps": _("Rain maps")} if with_maps else {})
    views |= {"regions": _("By region"), "places": _("Score maps")}
    return view.switch(_("View"), "where", views, label_visibility="collapsed")


def draw(maps: Maps, result: xr.Dataset, key: str, *, picking: bool = False) -> Mapping[str, Any] | None:
    """Above their legend. With `picking`, returns once what was clicked."""
    picked = in_rows(maps.panels[0][0], shading.with_keys(maps), result, key, picking=picking)
    ui.html(shading.legend(maps))
    return picked


def in_rows(
    frame: Frame, panels: list[Panel], result: xr.Dataset, key: str, *, picking: bool = False
) -> Mapping[str, Any] | None:
    abreast = 5 if is_tall(frame) else 4 if frame.aspect < 1.3 else 3
    row = MapRow(frame, bool(result.attrs["synthetic"]), most_abreast=abreast)
    return chart(row.figure(panels, 1, 400), key, tools=MAP_TOOLS, picking=picking)


def further_cautions(result: xr.Dataset, shown: xr.Dataset) -> None:
    """Those that the page has not given for the result that it `shown` first."""
    known = set(map(str, results.notes(shown)))
    new = [note for note in results.notes(result) if isinstance(note, Caution) and str(note) not in known]
    if new:
        ui.html(sentences(new))

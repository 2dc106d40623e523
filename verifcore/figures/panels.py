"""What each map shows, as colour codes: the same for the screen and for print."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from verifcore.base.compiled import in_threads
from verifcore.figures.chart import Series, Text
from verifcore.figures.colours import (
    COAST,
    FORECAST_OUTSIDE,
    FRACTION_SCALE,
    IN_A_HEAVIER_CLASS,
    MISSING,
    OUTCOMES,
    Scale,
)
from verifcore.figures.frame import Frame
from verifcore.figures.outcomes import PALETTE, Outcomes
from verifcore.geography.grid import Grid
from verifcore.geography.mesh import Mesh
from verifcore.geography.seam import window_box
from verifcore.geography.stations import Stations
from verifcore.i18n import _
from verifcore.methods.counting import Counting
from verifcore.methods.events import levels
from verifcore.methods.fss.fraction_field import fraction_field
from verifcore.results.sentences import Point

_FADING = 0.62


@dataclass(frozen=True)
class Arrow:
    start: tuple[float, float]
    end: tuple[float, float]
    colour: str = COAST


@dataclass(frozen=True, eq=False)
class Panel:
    title: str
    palette: tuple[str, ...]
    codes: np.ndarray
    """Indices into the palette: by the frame's pixels, or by `stations`."""
    values: np.ndarray | None = None
    """What hovering shows, with `unit`."""
    unit: str = ""
    stations: Stations | None = None
    scale: Scale | None = None
    """For the colour bar."""
    marks: Sequence[Series | Text | Arrow] = ()
    """Drawn on top, at (column, row) of the frame's grid, as `Frame.outline_of` gives them."""
    keys: Sequence[tuple[str, str]] = ()
    """The names of colours that are not on the scale, for when the map is shown alone."""


@dataclass(frozen=True, eq=False)
class Maps:
    """A figure of maps, with a colour bar for each scale among them."""

    panels: Sequence[tuple[Frame, Panel]]
    keys: Sequence[tuple[str, str]] = ()
    """Names and their colours; a name without a colour is a heading. Named lines among the marks join them."""
    period: object = None
    """What the maps are of, if not the whole period of the result."""

    @property
    def scales(self) -> list[Scale]:
        return list({id(panel.scale): panel.scale for _frame, panel in self.panels if panel.scale}.values())


def event_title(point: Point) -> str:
    if point.counting.percentiles == "each":
        return str(point.result.threshold_label.values[point.index])
    if point.counting.in_classes and np.isfinite(point["class_end"]):
        return f"{point.threshold:g}–{point['class_end']:g} mm"
    return _("At {amount:g} mm", amount=point.threshold)


def outcome_keys(counting: Counting, *, outside: bool) -> list[tuple[str, str]]:
    keys = [(str(name), colour) for name, colour in reversed(OUTCOMES.values())]
    if counting.classes == "graded":
        keys.append((str(IN_A_HEAVIER_CLASS[0]), IN_A_HEAVIER_CLASS[1]))
    if outside:
        keys.append((_("Forecast, outside the domain"), FORECAST_OUTSIDE))
    return keys


def rain_panels(frame: Frame, model: str, scale: Scale) -> list[Panel]:
    pair, native = frame.pair, frame.pair.native[model]
    forecast = (pair.forecasts[model], pair.geometry)
    if isinstance(native.geometry, Grid | Mesh) and (frame.whole or isinstance(pair.geometry, Stations)):
        forecast = (native.values, native.geometry)

    def panel(title: str, source: str | None, field: tuple[np.ndarray, Grid | Stations]) -> Panel:
        return frame.drawings.get((title, source, scale), lambda: amount_panel(title, frame, *field, scale))

    return [panel(_("Observed"), None, (pair.observed, pair.geometry)), panel(_("Forecast"), model, forecast)]


def amount_panel(
    title: str, frame: Frame, values: np.ndarray, geometry: Grid | Stations, scale: Scale
) -> Panel:
    """In the verification area's view, what lies outside the domain is faded."""
    palette = (MISSING, *scale.palette)
    if not isinstance(geometry, Grid | Mesh):
        shown = np.flatnonzero(frame.domain if geometry is frame.pair.geometry else np.ones(geometry.shape))
        shown = shown[np.argsort(np.nan_to_num(values[shown], nan=-1), kind="stable")]  # The wettest on top.
        stations = geometry.select(shown)
        return Panel(
            title, palette, scale.codes(values[shown]) + 1, values[shown], scale.unit, stations, scale
        )
    taken = frame.take(values, geometry)
    codes = scale.codes(taken) + 1
    if not frame.whole:
        codes += ~frame.inside * np.int8(len(palette))
    return Panel(title, (*palette, *map(_faded, palette)), codes, taken, scale.unit, scale=scale)


def outcome_panel(
    frame: Frame, model: str, threshold: float, event: str, point: Point | None = None
) -> Panel:
    """With the `point` of a result, events are counted as they are in that result."""
    counting = point.counting if point else Counting()
    title = event_title(point) if point else _("At {amount:g} mm", amount=threshold)
    end = [point["class_end"]] if point and counting.in_classes and np.isfinite(point["class_end"]) else []
    own = point.forecast_threshold if point else threshold
    outcomes = Outcomes(frame, model, [threshold, *end], [own, *end], event, counting)
    codes = outcomes.codes_of_kinds(0)[outcomes.kinds_at(0)]
    keys = outcome_keys(counting, outside=frame.whole)
    if outcomes.stations is None:
        return Panel(title, PALETTE, codes, keys=keys)
    order = outcomes.drawing_order(0)
    return Panel(title, PALETTE, codes[order], stations=outcomes.stations.select(order), keys=keys)


def fraction_panels(frame: Frame, point: Point, window: int) -> list[Panel]:
    """The frame must be that of a pair on a grid."""
    pair, edge, event = frame.pair, point.result.attrs["edge"], point.result.attrs["event"]
    box, wraps = window_box(frame.domain, pair.geometry)
    scored = (frame.domain & pair.present)[box]
    observed, forecast = (
        np.where(scored, levels(values[box], np.array([amount]), event), np.int8(-1))
        for values, amount in (
            (pair.observed, point.threshold),
            (pair.forecasts[point.model], point.forecast_threshold),
        )
    )

    def panel(titled: tuple[str, np.ndarray]) -> Panel:
        fractions = np.full(pair.geometry.shape, np.nan, np.float32)
        fractions[box] = fraction_field(titled[1], window, edge, wraps)
        return amount_panel(titled[0], frame, fractions, pair.geometry, FRACTION_SCALE)

    return in_threads(panel, [(_("Observed fraction"), observed), (_("Forecast fraction"), forecast)])


def _faded(colour: str) -> str:
    return "#" + bytes(round(part + (255 - part) * _FADING) for part in bytes.fromhex(colour[1:])).hex()

"""The rain areas and their shifts, the errors, and the forecast moved back."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from verifcore.case.settings import Settings
from verifcore.figures.chart import Series, Text
from verifcore.figures.colours import COAST, DRY, MISSING, Scale, diverging_scale
from verifcore.figures.frame import Frame
from verifcore.figures.panels import Arrow, Panel, amount_panel
from verifcore.i18n import Message, _
from verifcore.methods.objects.diagnosis import Diagnosis, diagnose
from verifcore.methods.plane import plane_of
from verifcore.season.sampling import cut_samples

NUMBERED = 5
"""So many of the largest observed objects have their rank written on the map."""
_OBSERVED, _FORECAST, _BOTH, _OUTSIDE = "#b7c1f2", "#fad9a3", "#9fd8c3", "#e9ebed"
_OBSERVED_EDGE, _FORECAST_EDGE = "#3446b0", "#d9730d"
_ERROR_STEPS = (0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500)
_STEPS_EACH_WAY = 5
_RANK_ASIDE = 0.025
"""A rank stands this share of the map from the centroid, so that it hides neither the arrow nor a small object."""


@dataclass(frozen=True, eq=False)
class Diagnosed:
    """A diagnosis, and the map that it is drawn on."""

    frame: Frame
    found: Diagnosis

    def on_whole_grid(self, values: np.ndarray) -> np.ndarray:
        """An array of the diagnosis, with NaN wherever nothing is scored."""
        sample = self.found.sample
        whole = np.full(sample.geometry.shape, np.nan, np.float32)
        whole[sample.box] = np.where(sample.scored, values, np.nan)
        return whole


def threshold_of(result: xr.Dataset) -> float:
    """NaN if no case had a grid to find objects on."""
    return float(np.fmax.reduce(result.variables["case_object_threshold"].values))


def diagnosed(frame: Frame, settings: Settings, model: str, result: xr.Dataset) -> Diagnosed:
    """With the threshold and the smoothing of the result's objects. The frame is that of a pair on a grid."""
    threshold = threshold_of(result)
    forecasts, amounts = [(model, np.asarray)], np.array([threshold])
    (sample,) = cut_samples(lambda _pair: frame.domain, frame.pair, settings, forecasts, amounts, {}, [], {})
    found = diagnose(sample, threshold, int(result.attrs["object_radius"]))
    assert found is not None
    return Diagnosed(frame, found)


def object_panel(shown: Diagnosed, title: str = "") -> Panel:
    frame, found = shown.frame, shown.found
    kinds = shown.on_whole_grid((found.forecast.labels > 0) + 2 * (found.observed.labels > 0))
    kinds = frame.take(kinds, found.sample.once(plane_of).grid)
    codes = np.where(frame.inside, np.nan_to_num(kinds, nan=4), 5).astype(np.int8)
    outlines = [
        Series(*frame.outline_of(np.isin(codes, own)), colour, width=1.6, hover="")
        for own, colour in (((2, 3), _OBSERVED_EDGE), ((1, 3), _FORECAST_EDGE))
    ]
    palette = (DRY, _FORECAST, _OBSERVED, _BOTH, MISSING, _OUTSIDE)
    title = title or _("Objects at {amount:g} mm", amount=found.threshold)
    return Panel(title, palette, codes, marks=[*outlines, *_arrows_and_ranks(shown)], keys=object_keys())


def _arrows_and_ranks(shown: Diagnosed) -> list[Series | Text | Arrow]:
    frame, marks = shown.frame, list[Series | Text | Arrow]()
    aside = _RANK_ASIDE * max(np.ptp(frame.x_range), np.ptp(frame.y_range))

    def place(lon: float, lat: float) -> np.ndarray:
        return np.ravel(frame.grid.locate(np.array([lon]), np.array([lat])))[::-1]

    for pairing in shown.found.pairings:
        start, behind = place(*pairing.observed.position), np.array([0, 1])
        if pairing.arrow and pairing.shift and (pairing.shift.rows or pairing.shift.columns):
            step = place(*pairing.arrow[1]) - start
            # One that crosses the seam of a global map would run the wrong way round the world.
            if abs(step[0] - pairing.shift.columns) < frame.grid.shape[1] / 2:
                marks.append(Arrow(tuple(start.tolist()), tuple((start + step).tolist())))
                behind = -step / np.hypot(*step)
        if pairing.observed.rank <= NUMBERED:
            x, y = np.clip(start + aside * behind, *np.transpose([frame.x_range, frame.y_range])).tolist()
            disc = Series(
                [x], [y], "#ffffff", width=0, marker="circle", size=17, edge=_OBSERVED_EDGE, hover=""
            )
            marks += [disc, Text(x, y, str(pairing.observed.rank), COAST, size=12)]
    return marks


def object_keys() -> list[tuple[str, str]]:
    return [(_("Observed"), _OBSERVED), (_("Forecast"), _FORECAST), (_("Both"), _BOTH)]


def objects_explained() -> Message:
    return Message(
        "Objects are smoothed rain areas. An arrow runs from an observed object to where its rain was forecast; "
        "an object without a clear shift has none. Numbers rank the observed objects by their cells, and 1 is the main one."
    )


def errors_of(frame: Frame, model: str) -> np.ndarray:
    """Forecast minus observed, at every point of the pair."""
    return np.where(frame.pair.present, frame.pair.forecasts[model] - frame.pair.observed, np.nan)


def error_scale(frames: dict[str, Frame]) -> Scale:
    """The same for all these forecasts, and as far each way. About one error in a hundred lies beyond its ends."""
    sizes = np.concatenate([np.abs(errors_of(frame, model)[frame.domain]) for model, frame in frames.items()])
    wrong = sizes[sizes >= _ERROR_STEPS[0]]
    reached = int(np.searchsorted(_ERROR_STEPS, np.percentile(wrong, 99), "right")) if wrong.size else 0
    steps = _ERROR_STEPS[: max(reached, _STEPS_EACH_WAY)][-_STEPS_EACH_WAY:]
    return diverging_scale(Message("Forecast minus observed"), (*(-step for step in steps[::-1]), *steps))


def error_panel(frame: Frame, model: str, scale: Scale, title: str = "") -> Panel:
    errors = errors_of(frame, model)
    panel = amount_panel(title or str(scale.title), frame, errors, frame.pair.geometry, scale)
    if panel.stations is None or panel.values is None:
        return panel
    order = np.argsort(np.nan_to_num(np.abs(panel.values), nan=-1), kind="stable")  # The worst on top.
    return replace(
        panel,
        codes=panel.codes[order],
        values=panel.values[order].astype(float).round(2),
        stations=panel.stations.select(order),
    )


def errors_explained() -> Message:
    return Message("Blue is too wet, and brown too dry.")


def can_move_back(found: Diagnosis) -> bool:
    shift = found.main_shift
    return bool(shift and shift.is_clear and (shift.rows or shift.columns))


def moved_back_panels(shown: Diagnosed, scale: Scale) -> list[Panel]:
    """Observed, forecast and moved back, each on the scored cells alone."""
    frame, found = shown.frame, shown.found
    assert found.moved_back is not None
    fields = {
        _("Observed"): found.sample.observed,
        _("Forecast"): found.sample.forecast,
        _("Moved back (hindsight)"): found.moved_back,
    }
    return [
        amount_panel(title, frame, shown.on_whole_grid(values), frame.pair.geometry, scale)
        for title, values in fields.items()
    ]

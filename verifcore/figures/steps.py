"""Figures that carry what they show at every threshold, so that a page can step through them without asking.

It goes into `layout.meta.steps`, and the parts that change have names. dashboard/charts/slider/repaint.js reads both.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from verifcore.figures.chart import Chart
from verifcore.figures.frame import Frame
from verifcore.figures.outcomes import ERRORS, PALETTE, PER_PICTURE, Outcomes
from verifcore.figures.panels import Panel, event_title, outcome_keys
from verifcore.figures.pictures import palette_part, picture
from verifcore.figures.screen import on_screen
from verifcore.figures.style import Figure, Part, label
from verifcore.results.sentences import Point

_OUTCOME = "outcome"


def at_each_threshold(point: Point) -> list[Point]:
    return [replace(point, threshold=amount) for amount in _thresholds(point)]


def stepping_chart(chart: Chart, point: Point) -> Figure:
    """For a chart by threshold in which nothing but the marker depends on the chosen one."""
    return _with_steps(on_screen(chart), point, {})


def stepping_maps(frame: Frame, point: Point, draw: Callable[[Panel], Figure]) -> Figure:
    """`draw` is given the outcome map, and must make it the last of its maps."""
    points, k = at_each_threshold(point), point.index
    rules = (tuple(_thresholds(point)), tuple(each.forecast_threshold for each in points))
    given = (point.model, *rules, point.result.attrs["event"], point.counting)
    outcomes: Outcomes = frame.drawings.get(given, lambda: Outcomes(frame, *given))
    codes = [outcomes.codes_of_kinds(n) for n in range(len(points))]
    titles, kinds = list(map(event_title, points)), outcomes.kinds_at(k)
    palettes = np.array(PALETTE, object)[codes].tolist()
    steps: Part = {"titles": titles, "perPicture": PER_PICTURE}
    panel = Panel(
        titles[k], tuple(palettes[k]), kinds, keys=outcome_keys(point.counting, outside=frame.whole)
    )
    if outcomes.stations is None:
        maps = draw(panel)
        maps["layout"]["images"][-1]["name"] = _OUTCOME
        steps["palettes"] = list(map(palette_part, palettes))
        # The figure has the pixels of its own threshold already.
        steps["pixels"] = [None if each is kinds else picture(each).pixels for each in outcomes.kinds]
    else:
        order = outcomes.drawing_order(k)
        maps = draw(replace(panel, codes=kinds[order], stations=outcomes.stations.select(order)))
        next(trace for trace in reversed(maps["data"]) if "hovertext" in trace)["uid"] = _OUTCOME
        steps["dots"] = {"stations": order, "kinds": outcomes.kinds, "codes": codes}
        steps["dots"] |= {"colours": PALETTE, "onTop": ERRORS}
    notes = reversed(maps["layout"]["annotations"])
    next(note for note in notes if note["text"] == f"<b>{label(titles[k])}</b>")["name"] = _OUTCOME
    return _with_steps(maps, point, steps)


def _with_steps(figure: Figure, point: Point, steps: Part) -> Figure:
    meta = figure["layout"].setdefault("meta", {})
    meta["steps"] = steps | {"thresholds": _thresholds(point), "drawn": point.index}
    return figure


def _thresholds(point: Point) -> list[float]:
    return point.result.variables["threshold"].values.tolist()

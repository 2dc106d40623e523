"""Roebber's (2009) performance diagram: POD against success ratio, over lines of equal TS and Bias."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base.number_text import score_text
from verifcore.figures.chart import Axis, Chart, Mark, Plot, Series, Text
from verifcore.figures.colours import MUTED
from verifcore.figures.models import model_line
from verifcore.figures.score_axis import round_reach
from verifcore.glossary import TERMS
from verifcore.results.comparison import Measure
from verifcore.results.sentences import few_events

_BIASES = (0.25, 0.5, 0.8, 1, 1.25, 2, 4)
_SIDES = ((1, -1), (-1, 1), (1, 0), (-1, 0), (0, -1), (0, 1), (1, 1), (-1, -1))
_RING = 17
_AROUND = 110
"""Pixels of the chart's height that are not the square."""

Box = tuple[float, float, float, float]
"""Left, bottom, right and top, in pixels."""


def performance_diagram(
    result: xr.Dataset, labelled: str | None = None, *, ring: float | None = None, height: int = 380
) -> Chart:
    """A line for each model through its thresholds, which are written beside the `labelled` model's points, or all."""
    amounts, few = result.threshold.values.tolist(), few_events(result)
    ratio, pod, ts, bias = (Measure(name).of(result) for name in ("success_ratio", "pod", "ts", "bias"))
    lines, labels = [], []
    for m, model in enumerate(result.model.values):
        notes = [
            f"{amount:g} mm\nTS {score_text(ts[m, k], 3)}, Bias {score_text(bias[m, k])}"
            for k, amount in enumerate(amounts)
        ]
        line = model_line(result, m, ratio[m], pod[m], few)
        lines.append(replace(line, notes=notes, hover="{name}, {note}\nPOD {y:.3f}, SR {x:.3f}"))
        for amount, x, y in zip(amounts, ratio[m].tolist(), pod[m].tolist(), strict=True):
            if amount == ring:
                circle = Series([x], [y], line.colour, width=0, marker="circle", size=_RING, hollow=True)
                lines.append(replace(circle, hover=""))
            if labelled in (None, model) and np.isfinite(x + y):
                gap = 1 + (_RING if amount == ring else line.size) / 2
                text = Text(x, y, f"{amount:g}", str(line.colour), gap=gap)
                labels.append([replace(text, side=side) for side in _SIDES])
    top, step = round_reach(np.fmax.reduce([ratio, pod], axis=None, initial=0) or 1)
    scores = (step / 2 * np.arange(1, 20)).round(3)
    scores = scores[scores < top / (2 - top)]  # The TS of the upper right corner.
    for score in scores.tolist():
        end, words = _partner(score, top), f"TS {score:g}" if score == scores[0] else f"{score:g}"
        text = Text(top, end, words, side=(-1, 1), gap=2, size=10)
        labels.append([text, replace(text, x=end, y=top, side=(1, -1))])
    marks = [*_guides(scores, top), *lines, *_clear_of(lines, labels, height - _AROUND, top)]
    across = Axis(f"{TERMS['success_ratio'].name} (1 − FAR)", (0, top), step=step, grid=False)
    plot = Plot(marks, across, replace(across, title=f"{TERMS['pod'].name} (POD)"), equal=True)
    return Chart([[plot]], height, hover="closest")


def _partner(ts: Any, given: Any) -> Any:
    """The POD that gives this TS with a success ratio, or the other way round."""
    return 1 / (1 / ts + 1 - 1 / given)


def _guides(scores: np.ndarray, top: float) -> list[Mark]:
    """Curves of equal TS, and rays of equal Bias with their labels outside the square."""
    ts = scores[:, None]
    ratio = top * (_partner(ts, top) / top) ** np.append(np.linspace(1, 0, 24), np.nan)
    pod = _partner(ts, ratio)
    ends = {bias: (top * min(1, 1 / bias), top * min(1, bias)) for bias in _BIASES}
    rays = np.transpose([place for end in ends.values() for place in ((0, 0), end, (np.nan, np.nan))])
    return [
        Series(ratio.ravel().round(4), pod.ravel().round(4), MUTED, width=1, opacity=0.4, hover=""),
        Series(rays[0], rays[1], MUTED, width=1, dash="dash", opacity=0.6, hover=""),
        Text(0, top, "Bias", side=(1, 1), gap=5, size=10),
        *(
            Text(x, y, f"{b:g}", side=(int(b <= 1), int(b >= 1)), gap=5, size=10)
            for b, (x, y) in ends.items()
        ),
    ]


def _clear_of(lines: list[Series], labels: Iterable[list[Text]], side: float, top: float) -> list[Text]:
    """For each label, the first of its places that covers no marker and no other label, if there is one."""
    taken: list[Box] = [
        (x - line.size / 2, y - line.size / 2, x + line.size / 2, y + line.size / 2)
        for line in lines
        for x, y in (side / top * np.column_stack([line.x, line.y])).tolist()
    ]
    placed = []
    for places in labels:
        for text in places:
            box = _box(text, side / top)
            covers = any(_overlap(box, other) for other in taken)
            if not covers and min(box) >= 0 and max(box) <= side:
                placed.append(text)
                taken.append(box)
                break
    return placed


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def _box(text: Text, pixels_per_unit: float) -> Box:
    width, height = 0.64 * text.size * len(text.text), 1.2 * text.size
    x = text.x * pixels_per_unit + text.side[0] * (text.gap + width / 2)
    y = text.y * pixels_per_unit + text.side[1] * (text.gap + height / 2)
    return x - width / 2, y - height / 2, x + width / 2, y + height / 2

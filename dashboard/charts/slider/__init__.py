"""The threshold slider that the page follows while it is dragged. The server hears of it only on release.

What is to follow carries its own content for every threshold: text from `following`, and charts from
`verifcore.figures.steps`. Everything else is dimmed until the server has caught up.
"""

from collections.abc import Callable, Mapping
from typing import Any

import orjson
import streamlit as st

from dashboard import ui, view
from verifcore.figures.blocks import Html, tag
from verifcore.figures.steps import at_each_threshold
from verifcore.results.sentences import Point

_KEY = "threshold_slider"


def slider(
    label: str, key: str, amounts: Mapping[str, float], labels: Mapping[str, str], value: str, about: str
) -> None:
    """`amounts` and `labels` are by value. A release puts the value into the view, under `key`."""
    data = {
        "label": label,
        "about": about,
        "values": list(amounts),
        "amounts": list(amounts.values()),
        "labels": list(labels.values()),
        "value": value,
        "answers": _last_move().get("id"),
        "rest": str(hash(frozenset((st.session_state.view | {key: ""}).items()))),
    }
    control = ui.component("slider", __name__, "repaint.js", "slider.js", isolate_styles=False)
    control(key=_KEY, data=data, on_move_change=lambda: view.put(**{key: _last_move().get("value")}))


def following(point: Point, block: Callable[[Point], Html]) -> None:
    """Shows `block(point)`."""
    ui.html(_with_steps(point, [block(each) for each in at_each_threshold(point)]))


def say(point: Point, sentence: Callable[[Point], object]) -> None:
    following(point, lambda at: tag("p", sentence(at), cls="vc-say"))


def lead(point: Point, sentence: Callable[[Point], object]) -> None:
    """As `ui.lead`. It keeps room for its longest sentence, or the slider below would move under the pointer."""
    texts = [str(sentence(each)) for each in at_each_threshold(point)]
    blocks = [tag("p", text, cls="vc-lead") for text in texts]
    ui.html(_with_steps(point, blocks, data_longest=max(texts, key=len)))


def _with_steps(point: Point, blocks: list[Html], **attributes: object) -> Html:
    steps = list(zip(point.result.variables["threshold"].values.tolist(), blocks, strict=True))
    return tag("div", blocks[point.index], data_steps=orjson.dumps(steps).decode(), **attributes)


def _last_move() -> Mapping[str, Any]:
    move = st.session_state.get(_KEY, {}).get("move")
    return move if isinstance(move, Mapping) else {}

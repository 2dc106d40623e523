"""The colours of scores on a map. Where events are few, a colour of its own takes the score's place."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from verifcore.figures import blocks
from verifcore.figures.blocks import Html, scale_legend, swatches
from verifcore.figures.colours import MISSING, Scale, diverging_scale
from verifcore.figures.panels import Maps, Panel
from verifcore.glossary import TERMS
from verifcore.i18n import Message, _

FEW = "#d9c7e3"
NOT_SCORED = "#ffffff"
_POOR_TO_GOOD = (
    *("#b5402a", "#d66a35", "#ea9749", "#f3c36b", "#efe595"),
    *("#c3dd98", "#8bc8a0", "#52aca5", "#2f87a3", "#235d91"),
)
_TENTHS = tuple(n / 10 for n in range(1, 10))


def score_name(score: str) -> str:
    return "ETS_local" if score == "ets_local" else TERMS[score].symbol


def score_scale(score: str) -> Scale:
    """Red is poor and blue good, whichever way the score runs. Bias goes from too dry to too wet."""
    if score == "bias":
        return diverging_scale(TERMS[score].name, (0.25, 0.5, 0.67, 0.9, 1.1, 1.5, 2, 4), "Bias")
    below, *colours = _POOR_TO_GOOD[::-1] if score == "far" else _POOR_TO_GOOD
    return Scale(Message("Score"), _TENTHS, tuple(colours), score_name(score), below)


def round_step(values: ArrayLike, count: int) -> float:
    """A round number, of which `count` reach nearly all the values."""
    sizes = np.abs(np.asarray(values, float))
    sizes = sizes[sizes > 0]
    wanted = float(np.percentile(sizes, 98)) / count if sizes.size else 1
    power = 10 ** np.floor(np.log10(wanted))
    return float(next(each * power for each in (1, 2, 5, 10) if each * power >= wanted * 0.8))


def signed_scale(values: ArrayLike, unit: str, *, higher_is_better: bool | None = None) -> Scale:
    """Even about 0: from too dry to too wet, or for a score from red (worse) to blue (better)."""
    step = round_step(values, 8)
    steps = tuple(float(f"{step * n:.3g}") for n in (-8, -4, -2, -1, 1, 2, 4, 8))
    scale = diverging_scale(Message("Difference"), steps, unit)
    if higher_is_better is None:
        return scale
    palette = ("#9c2a22", "#cf5b40", "#ee9a74", "#f8d3bd", *scale.palette[4:])
    below, *colours = palette if higher_is_better else palette[::-1]
    return replace(scale, below=below, colours=tuple(colours))


def shaded(
    scale: Scale, values: np.ndarray, few: np.ndarray, scored: np.ndarray
) -> tuple[tuple[str, ...], np.ndarray]:
    """A palette, and an index into it for each value."""
    codes = np.where(few, 1, scale.codes(values) + 3)
    return (NOT_SCORED, FEW, MISSING, *scale.palette), np.where(scored, codes, 0).astype(np.int8)


def with_keys(maps: Maps) -> list[Panel]:
    return [replace(panel, keys=_keys(maps)) for _frame, panel in maps.panels]


def _keys(maps: Maps) -> list[tuple[str, str]]:
    return [*maps.keys, (_("undefined"), MISSING)]


def legend(maps: Maps) -> Html:
    scales = [scale_legend(scale, scale.caption) for scale in maps.scales]
    return blocks.legend(*scales, swatches(_keys(maps)))

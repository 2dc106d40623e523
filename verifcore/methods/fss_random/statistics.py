"""The sums behind the FSS of random rain. They depend on the observations alone, and come with those of FSS."""

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.i18n import Message
from verifcore.methods.family import Arrays
from verifcore.methods.fss import statistics as fss
from verifcore.methods.fss.neighbourhood import beats_random
from verifcore.methods.sample import Sample


def measure(sample: Sample) -> Arrays:
    grid = sample.on_grid
    if not (len(sample.options["windows"]) and grid):
        return {}
    sums = grid.once(fss.sums_of)
    return {
        "random_products": sums.full_products,
        "random_observed_squares": sums.observed_squares,
        "random_full_squares": sums.full_squares[0],
        "random_variance": sums.variance[0],
    }


def describe(pooled: Arrays, coords: Arrays) -> Arrays:
    rate = ratio(pooled["fss_observed_events"], pooled["fss_points"])[..., None]
    forecast_squares = rate**2 * pooled["random_full_squares"] + rate * (1 - rate) * pooled["random_variance"]
    random = ratio(2 * rate * pooled["random_products"], pooled["random_observed_squares"] + forecast_squares)
    random = np.minimum(random, 1)
    useful = fss.describe(pooled, coords)["useful_window"]
    beats = (beats_random(pooled["fss"], random) & (coords["window"] == useful[..., None])).any(axis=-1)
    return {"fss_random": random, "useful_beats_random": np.where(np.isnan(useful), np.nan, beats)}


def notes(result: xr.Dataset) -> list[Message]:
    thresholds, models, beats = (
        result.variables[name].values for name in ("threshold", "model", "useful_beats_random")
    )
    failing: dict[tuple[float, ...], list[str]] = {}
    for model, flags in zip(models, beats, strict=True):
        failing.setdefault(tuple(thresholds[flags == 0].tolist()), []).append(model)
    return [
        Message(
            "{models}: {note}",
            models=names,
            note=Message(
                "At {amounts} mm, FSS at the useful scale is no better than that of randomly placed rain.",
                amounts=amounts,
            ),
        )
        for amounts, names in failing.items()
        if amounts
    ]


def conventions(result: xr.Dataset) -> list[Message]:
    if not result.sizes["window"]:
        return []
    return [Message("Random rain has events at the observed rate, placed independently in each cell.")]

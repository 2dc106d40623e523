"""A map that carries every threshold shows, at each, the outcomes that were counted."""

import base64
import io

import numpy as np
import pytest
import xarray as xr
from PIL import Image

from verifcore import verify
from verifcore.case.sources import case_of
from verifcore.figures import frame as framing
from verifcore.figures.colours import FORECAST_OUTSIDE, IN_A_HEAVIER_CLASS, MISSING, OUTCOMES
from verifcore.figures.maps import maps_figure
from verifcore.figures.steps import at_each_threshold, stepping_maps
from verifcore.matching.open_case import OpenCase
from verifcore.results.sentences import Point

PLACE = {"lat": 22 + np.arange(24) / 20, "lon": 120 + np.arange(21) / 20}
BOX = "120.12,22.12,120.83,22.98"
MANY = list(range(1, 31))
HEAD = len("data:image/png;base64,") + 44


def scene(**options):
    """Synthetic whole numbers, so that many amounts equal a threshold, with gaps in both fields."""
    random = np.random.default_rng(0)
    fields = random.integers(0, 34, (2, 24, 21)).astype(float)
    fields[random.random(fields.shape) < 0.05] = np.nan
    forecast, observed = (xr.DataArray(values, PLACE, attrs={"units": "mm"}) for values in fields)
    opened = OpenCase(case_of({"a": forecast}, observed))
    settings = opened.case.settings.updated(**{"thresholds": MANY, "box": BOX, "windows": []} | options)
    result = verify(opened.with_settings(settings))
    pair = opened.pair(opened.schedule(settings).slots[0], settings)
    frame = framing.Frame(pair, opened.domain(pair, settings), "a", whole=True)
    return fields, frame, Point(result, "a", result.threshold.values[1])


def pictures(frame, point):
    """Put together as the browser does it."""
    layout = stepping_maps(frame, point, lambda outcome: maps_figure(frame, [outcome]))["layout"]
    steps, own = layout["meta"]["steps"], layout["images"][0]["source"]
    for k, palette in enumerate(steps["palettes"]):
        source = (
            own[:HEAD] + palette + (steps["pixels"][k // steps["perPicture"]] or own[HEAD + len(palette) :])
        )
        assert source == own or k != point.index
        image = Image.open(io.BytesIO(base64.b64decode(source.split(",")[1], validate=True)))
        yield np.array(image.convert("RGB"))[::-1]


def coloured(picture, colour):
    return (picture == list(bytes.fromhex(colour[1:]))).all(axis=-1)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"event": ">"},
        {"classes": "graded"},
        {"classes": "interval"},
        {"obs_radius_km": 8},
        {"percentiles": "each", "thresholds": "p30,p60,p90"},
    ],
)
def test_each_step_shows_the_table_of_its_threshold(options):
    fields, frame, point = scene(**options)
    for at, picture in zip(at_each_threshold(point), pictures(frame, point), strict=True):
        assert {key: coloured(picture, colour).sum() for key, (_name, colour) in OUTCOMES.items()} == {
            key: at[key] for key in OUTCOMES
        }
        heavier = at["heavier"] if options.get("classes") == "graded" else 0
        assert coloured(picture, IN_A_HEAVIER_CLASS[1]).sum() == heavier
        assert np.array_equal(coloured(picture, MISSING), np.isnan(fields).any(axis=0) & frame.domain)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_thinned_map_has_each_outcome_in_its_place(monkeypatch):
    monkeypatch.setattr(framing, "_MOST_PIXELS", 12)
    fields, frame, point = scene()
    (forecast, observed), inside = fields[:, ::2, ::2], frame.domain[::2, ::2]
    for amount, picture in zip(MANY, pictures(frame, point), strict=True):
        missed = inside & (forecast < amount) & (observed >= amount)
        assert np.array_equal(coloured(picture, OUTCOMES["misses"][1]), missed)
        assert np.array_equal(coloured(picture, FORECAST_OUTSIDE), ~inside & (forecast >= amount))

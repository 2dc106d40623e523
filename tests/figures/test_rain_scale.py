"""The automatic colours of rain, on synthetic showers."""

import numpy as np
import pytest

from verifcore.base.period import Period
from verifcore.base.recent import Recent
from verifcore.case.settings import Settings
from verifcore.fields.field import Field
from verifcore.figures.colours import RAIN_SCALES
from verifcore.figures.frame import Frame
from verifcore.figures.rain_scale import rain_scale, suitable_scale
from verifcore.geography.grid import Grid
from verifcore.matching.pair import match


def rain(most):
    return np.r_[np.zeros(300), np.linspace(0, most, 100), np.nan]


@pytest.mark.parametrize(
    ("hours", "most", "name"),
    [
        *((1 / 6, most, "minutes") for most in (0, 2, 20)),
        (1 / 6, 40, "hourly"),
        *((hours, most, "hourly") for hours in (1, 3, 6) for most in (0, 3, 120)),
        (6, 250, "cwa"),
        *((hours, 15, "light") for hours in (12, 24, None)),
        *((24, most, "cwa") for most in (70, 390)),
        *((24, most, "typhoon") for most in (450, 5000)),
    ],
)
def test_the_scale_follows_the_period_and_the_amounts_but_not_one_outlier(hours, most, name):
    assert suitable_scale(hours, rain(most)) is RAIN_SCALES[name]
    assert suitable_scale(hours, np.r_[rain(most), 9999]) is RAIN_SCALES[name]


def test_each_of_a_few_gauges_counts():
    assert suitable_scale(24, np.array([5, 20, 700.0])) is RAIN_SCALES["typhoon"]


def test_forecasts_lengthen_the_scale_unless_one_stands_alone():
    assert suitable_scale(24, rain(5), [rain(200)]) is RAIN_SCALES["cwa"]
    assert suitable_scale(24, rain(5), [rain(8), rain(9000), rain(12)]) is RAIN_SCALES["light"]


def test_from_day_to_day_the_scale_changes_only_when_it_must():
    scale, shown = None, []
    for most in (30, 80, 30, 0, 15, 600, 200, 30, 5):
        scale = suitable_scale(24, rain(most), before=scale)
        shown.append(scale.steps[-1])
    assert shown == [40, 300, 300, 300, 300, 1500, 1500, 40, 40]


def test_all_models_get_one_scale_from_the_rain_in_the_domain():
    grid = Grid.regular(np.linspace(120, 122, 20), np.linspace(22, 24, 20))
    west = grid.lon < 121

    def field(inside):
        return Field(np.where(west, inside, 900.0), grid, Period(hours=1))

    pair = match({"a": field(2), "b": field(300)}, field(4), Settings(), Recent(2))
    assert {rain_scale(Frame(pair, west, model)) for model in "ab"} == {RAIN_SCALES["hourly"]}
    assert rain_scale(Frame(pair, west, "a"), "safe") is RAIN_SCALES["safe"]

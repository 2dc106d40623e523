import numpy as np
import pytest
import xarray as xr

import verifcore
from verifcore.figures.chart import Guide, Series, band
from verifcore.figures.performance import performance_diagram
from verifcore.figures.score_axis import score_axis


def line(*scores, **more):
    return Series(range(len(scores)), scores, "#000000", **more)


@pytest.mark.parametrize(
    ("marks", "top"),
    [
        ([line(0.01, 0.18, np.nan)], 0.2),
        ([line(0.01, 0.03)], 0.05),
        ([line(0.1, 0.7)], 1),
        ([line(0, np.nan)], 1),
        ([line(0.1, interval=(np.array([0.0]), np.array([0.25])))], 0.3),
        ([line(0.1), band([0, 1], np.zeros(2), np.full(2, 0.35), "#000000")], 0.4),
        ([line(0.1), Guide(0.51), Guide(0.9, upright=True)], 0.6),
    ],
)
def test_the_axis_ends_at_the_first_round_score_above_all_that_is_drawn(marks, top):
    axis = score_axis("", marks)
    assert axis.range[1] == pytest.approx(1.05 * top) and axis.short == (top < 1)


def test_zero_and_every_score_are_in_view_between_a_few_ticks():
    random = np.random.default_rng(0)
    for scores in random.uniform(-0.4, 1, (300, 3)) * random.random((300, 1)) ** 2:
        axis = score_axis("", [line(*scores)])
        low, high = axis.range
        assert low < min(*scores, 0) and high > max(*scores, 0)
        assert 4 <= (high - low) / axis.step <= 13


@pytest.fixture(scope="module")
def poor():
    """Synthetic rain of which 15 % is hit, without bias: TS is 0.08."""
    places = {"lat": np.linspace(22, 24, 20), "lon": np.linspace(120, 122, 20)}
    observed = np.repeat([5.0, 0], [20, 380]).reshape(20, 20)
    fields = [xr.DataArray(v, places, attrs={"units": "mm"}) for v in (np.roll(observed, 17), observed)]
    return verifcore.verify(forecast=fields[0], observed=fields[1], thresholds=[1], windows=[1])


@pytest.mark.parametrize(("kind", "top"), [("thresholds", 0.105), ("performance", 0.2)])
def test_low_scores_get_a_short_axis_on_paper_and_on_screen(poor, kind, top):
    assert verifcore.plot(poor, kind).axes[0].get_ylim()[1] == pytest.approx(top)
    assert verifcore.plot(poor, kind, backend="plotly").layout.yaxis.range[1] == pytest.approx(top)


def test_a_short_performance_diagram_has_true_curves_of_equal_ts_from_edge_to_edge(poor):
    curves = performance_diagram(poor).columns[0][0].marks[0]
    ratio, pod = (np.reshape(each, (4, -1))[:, :-1] for each in (curves.x, curves.y))
    assert np.allclose(1 / (1 / ratio + 1 / pod - 1).T, [0.025, 0.05, 0.075, 0.1], atol=2e-4)
    assert np.allclose([pod[:, 0], ratio[:, -1]], 0.2)

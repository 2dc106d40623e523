"""Every sum over windows, against its definition."""

import numpy as np
import pytest

from tests.methods.fss.counting import counted
from verifcore.base.compiled import frozen
from verifcore.methods.events import EventLevels
from verifcore.methods.fss.gapless_kernel import gapless_window_sums
from verifcore.methods.fss.window_kernel import narrow_window_sums
from verifcore.methods.fss.window_sums import window_sums

THRESHOLDS = np.array([2.0, 1.0])


def defined(matched, level, window, edge):
    valid = matched.forecast >= 0
    present = counted(valid, window, matched.wraps)
    scored = valid & (present == window**2) if edge == "interior" else valid
    divisor = present[scored] if edge == "valid" else window**2
    f, o, full = (
        counted(cells, window, matched.wraps)[scored] / divisor
        for cells in (matched.forecast > level, matched.observed > level, valid)
    )
    return [np.sum(each) for each in ((f - o) ** 2, f * o, o * o, full * o, scored, full**2, full / divisor)]


def check(matched, windows, edge):
    expected = [[defined(matched, level, window, edge) for window in windows] for level in (1, 0)]
    found = window_sums(matched, THRESHOLDS, np.array(windows), edge)
    np.testing.assert_allclose(np.stack(found, axis=-1), expected, rtol=1e-12)


@pytest.mark.parametrize("edge", ["valid", "zero", "interior"])
@pytest.mark.parametrize("wraps", [False, True], ids=["box", "globe"])
@pytest.mark.parametrize("gaps", [False, True], ids=["whole", "gaps"])
def test_the_sums_are_as_defined(gaps, wraps, edge):
    fields = np.random.default_rng(0).integers(0, 3, (2, 30, 270), np.int8)
    if gaps:
        fields[:, 4:9, 100:130] = fields[:, 20, 3] = fields[:, 25] = -1
    check(EventLevels(*fields, wraps), [1, 3, 9, 41, 255, 257, 301], edge)


@pytest.mark.parametrize("edge", ["valid", "zero", "interior"])
@pytest.mark.parametrize("shape", [(256, 300), (46, 1100), (3, 16), (3, 35), (1, 7), (7, 1)])
def test_rain_nearly_everywhere_overflows_nothing(shape, edge):
    fields = np.where(np.random.default_rng(0).random((2, *shape)) < 0.001, 1, 2).astype(np.int8)
    check(EventLevels(*fields), [3, 43, 45, 181, 183, 255], edge)


@pytest.mark.parametrize("window", [3, 41, 257])
def test_a_perfect_forecast_and_one_that_is_far_off_score_exactly(window):
    observed = np.zeros((20, 600), np.int8)
    observed[:, :30] = np.random.default_rng(0).integers(0, 3, (20, 30))
    perfect, far = (
        window_sums(EventLevels(forecast, observed), THRESHOLDS, np.array([window]), "valid")
        for forecast in (observed, observed[:, ::-1])
    )
    assert not perfect.difference.any() and perfect.reference.all()
    assert (far.difference == far.reference).all()


@pytest.mark.parametrize("wet", [0.001, 0.5, 0.999])
def test_a_long_row_of_wide_windows_adds_up_as_it_does_with_floats(wet):
    """The tables wrap around along it, and so do the sums of products."""
    forecast, observed = map(frozen, (np.random.default_rng(0).random((2, 256, 3000)) < wet).astype(np.int8))
    given = np.zeros(1, np.int8), np.array([41, 65, 181, 255]), 0
    expected = narrow_window_sums(forecast, observed, forecast, *given)
    np.testing.assert_allclose(gapless_window_sums(forecast, observed, *given), expected, rtol=1e-12)

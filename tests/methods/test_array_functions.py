"""`fss` and `contingency` on large grids, and on what a notebook hands them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from scipy.ndimage import uniform_filter

from verifcore import InputError, contingency, fraction_sums, fss


def sums_by_convolution(forecast, observed, window, edge):
    valid = np.isfinite(forecast + observed)
    present, f, o = (
        (window**2 * uniform_filter((cells & valid).astype(float), window, mode="constant")).round()
        for cells in (valid, forecast >= 1, observed >= 1)
    )
    scored = present == window**2 if edge == "interior" else valid
    f, o = (count[scored] / (present[scored] if edge == "valid" else window**2) for count in (f, o))
    return ((f - o) ** 2).sum(), (f**2 + o**2).sum(), scored.sum()


@pytest.mark.parametrize("edge", ["valid", "zero", "interior"])
@pytest.mark.parametrize("shape", [(420, 330), (40, 700), (700, 40)])
def test_wide_windows_equal_a_convolution(edge, shape):
    forecast, observed = np.random.default_rng(2).gamma([[[9]], [[2]]], 1, (2, *shape))
    observed[:30, :20] = np.nan
    windows = [301, 255, 3, 257, 839]
    found = fraction_sums(forecast, observed, [1000, 1], windows, edge=edge)
    expected = np.transpose([sums_by_convolution(forecast, observed, n, edge) for n in windows])
    np.testing.assert_allclose(
        [found.difference[1], found.reference[1], found.centres[1]], expected, rtol=1e-11
    )
    assert not found.reference[0].any()


@pytest.mark.parametrize("window", [255, 257, 1001])
def test_sums_far_beyond_32_bits_are_exact(window):
    """One dry cell in all-wet fields is off by exactly 1/n² in each of the n² windows that hold it."""
    forecast = np.ones((2003, 2003), np.float32)
    observed = forecast.copy()
    observed[1001, 1001] = 0
    found = fraction_sums(forecast, observed, 1, window, edge="interior")
    area, centres = window**2, (2004 - window) ** 2
    assert found.centres.item() == centres
    assert found.difference.item() == pytest.approx(1 / area, rel=1e-12)
    assert found.reference.item() == pytest.approx(2 * centres - 2 + 1 / area, rel=1e-12)


def test_counts_of_a_large_wet_grid_are_exact():
    rain = np.full(3_000_001, 5.0)
    table = contingency(rain, rain, [1, 10])
    assert (table.hits.tolist(), table.correct_negatives.tolist()) == ([rain.size, 0], [0, rain.size])


@pytest.mark.parametrize("order", ["tyx", "yxt", "xty"])
def test_a_labelled_mask_follows_its_dimensions(order):
    rain = xr.DataArray(np.random.default_rng(3).gamma(1, 5, (4, 4, 4)), dims=list("tyx"))
    turned = rain.transpose(*order)
    for mask in (rain[0] > 4, rain[0, 0] > 4):
        assert contingency(turned, rain, 3, mask=mask).hits[0] == ((rain >= 3) & mask).sum()


def test_fss_pairs_transposed_fields_by_name():
    forecast, observed = xr.DataArray(np.random.default_rng(4).gamma(1, 5, (2, 7, 7)), dims=list("kyx"))
    plain = fss(forecast.values.tolist(), observed.values, 4, 3, mask=observed.values < 9)
    xr.testing.assert_equal(fss(forecast, observed.T, 4, 3, mask=observed.T < 9), plain)


def test_masked_points_are_missing_also_in_a_list_of_days():
    day = np.ma.masked_equal([5, -999, 0], -999)
    assert contingency(day, [5, 5, 0], 1).points[0] == 2
    assert contingency([day, day], [[5, 5, 0]] * 2, 1).points[0] == 4


def test_pandas_objects_are_not_paired_by_position():
    gauges = pd.Series([1, 5, None], ["a", "b", "c"], "Float64")
    assert contingency(gauges, gauges, 3, mask=gauges.notna()).points[0] == 2
    for table in (gauges, gauges.astype(float).to_frame()):
        assert contingency(table, table[::-1], 3).ts == 1
        with pytest.raises(InputError, match="Sort or reindex"):
            contingency(table, table.rename(index={"a": "z"}), 3)


@pytest.mark.parametrize(
    ("field", "settings"), [(np.ones((0, 3)), {}), (np.ones((3, 3)), {"edge": None}), ([[1]], {"event": 1})]
)
def test_unusable_arguments_are_input_errors(field, settings):
    with pytest.raises(InputError):
        fss(field, field, 1, 1, **settings)


def test_results_show_their_scores():
    forecast, observed = [[5, 5], [0, 0]], [[5, 0], [0, 0]]
    assert repr(contingency(forecast, observed, 1)).split()[-8:] == [
        "1",
        "1",
        "0",
        "2",
        "0.500",
        "0.333",
        "0.333",
        "2.000",
    ]
    assert repr(fraction_sums(forecast, observed, 1, 1)).endswith("0.667")


def test_a_mask_taken_from_one_day_serves_all_days():
    rain = xr.DataArray([[[1.0, 9]], [[9, 9]]], dims=("time", "y", "x"), coords={"time": [1, 2]})
    assert contingency(rain, rain, [5], mask=rain[0] < 5).points.item() == 2

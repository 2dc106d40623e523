import numpy as np
import pyproj
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from tests.methods.diagnosis.showers import CELL_KM, GLOBE, SHAPE, sample_of, shower
from verifcore import verify
from verifcore.geography.grid import Grid
from verifcore.methods.objects.diagnosis import diagnose
from verifcore.methods.objects.verdict import too_far, verdict

steps = st.integers(-6, 6)


@settings(max_examples=40, deadline=None)
@given(steps, steps, st.floats(0.6, 2), st.integers(0, 2))
def test_a_known_shift_and_scaling_are_recovered(north, east, factor, radius):
    observed = shower()
    found = diagnose(sample_of(factor * shower(24 + north, 30 + east), observed), 1e-4, radius)
    shift = found.main_shift
    assert (shift.rows, shift.columns, shift.is_clear, shift.rain_lost) == (north, east, True, 0)
    assert (shift.north_km, shift.east_km) == pytest.approx((north * CELL_KM, east * CELL_KM), abs=0.01)
    np.testing.assert_allclose(found.moved_back, factor * observed, atol=1e-9)
    assert found.hindsight.ts == 1 and not found.pairings[0].cut
    assert shift.volume == pytest.approx(((factor - 1) * observed.sum() / shift.points) ** 2)
    total = shift.displacement + shift.volume + shift.pattern
    assert total * shift.points == pytest.approx(((found.sample.forecast - observed) ** 2).sum())
    assert (shift.volume + shift.pattern) * shift.points == pytest.approx(
        ((factor - 1) ** 2 * observed**2).sum()
    )


@pytest.mark.parametrize("radius", [0, 1, 3])
def test_objects_are_the_mean_of_a_discs_valid_cells_above_the_threshold(radius):
    random = np.random.default_rng(radius)
    rain = np.where(random.random(SHAPE) < 0.1, np.nan, random.gamma(0.3, 4, SHAPE))
    disc = np.hypot(*np.indices((2 * radius + 1,) * 2) - radius) <= radius
    sums, cells = (
        ndimage.convolve(each, disc, mode="constant")
        for each in (np.nan_to_num(rain), np.isfinite(rain) * 1.0)
    )
    labels, count = ndimage.label(np.isfinite(rain) & (sums >= 1.5 * cells), np.ones((3, 3)))
    found = diagnose(sample_of(rain, rain), 1.5, radius).observed
    assert found.count == count and ((found.labels > 0) == (labels > 0)).all()
    assert [each.area for each in found.largest] == sorted(np.bincount(labels.flat)[1:], reverse=True)[:50]
    assert all((found.labels[each.rows, each.columns] == each.rank).all() for each in found.largest)


def test_attributes_and_interest_worked_by_hand():
    observed, forecast = np.zeros((2, *SHAPE))
    observed[10:14, 10:26], forecast[16:20, 10:18] = 5, 5
    found = diagnose(sample_of(forecast, observed), 1, 0)
    one, best = found.pairings[0].observed, found.pairings[0].candidate
    assert (one.area, one.bearing, one.shape[1]) == pytest.approx((64, 90, 0.25), abs=0.01)
    assert one.area_km2 == pytest.approx(64 * CELL_KM**2, rel=1e-3)
    scale = np.sqrt(np.hypot(47, 59) * CELL_KM / 3000)
    assert found.reach_km == pytest.approx(800 * scale, rel=1e-4)
    centroids = (600 - np.hypot(6, 4) * CELL_KM / scale) / 540
    gap, angle = 1 - 3 * CELL_KM / scale / 400, (0.75**2 / 1.0625 * 0.5**2 / 1.25) ** 0.15
    assert best.interest == pytest.approx((centroids + 4 * gap + angle + 0.5 / 0.8) / (8 + angle), rel=1e-4)


def test_a_round_object_has_no_axis():
    assert np.isnan(diagnose(sample_of(shower(), shower(width=7)), 1, 0).pairings[0].observed.bearing)


def test_tied_shifts_have_no_arrow_and_move_nothing():
    observed, forecast = np.zeros((2, *SHAPE))
    observed[10:20, 10:20], forecast[14:24, 8:24] = 5, 5
    found = diagnose(sample_of(forecast, observed), 1, 0)
    assert found.main_shift.tied and (found.main_shift.rows, found.main_shift.columns) == (4, 0)
    assert found.pairings[0].arrow is found.moved_back is found.hindsight is found.shares is None


def test_a_fragment_that_shares_a_match_has_no_arrow():
    found = diagnose(sample_of(shower(25, 33, 9, 13), shower() + shower(24, 44, 2, 2)), 1, 0)
    assert [(bool(each.shift), bool(each.arrow)) for each in found.pairings] == [(True, True), (True, False)]


def test_a_coast_cuts_the_rain_and_the_models_rain_at_sea_is_moved_in():
    land = np.zeros(SHAPE, bool)
    land[18:40, 5:55] = True
    found = diagnose(sample_of(shower(21), shower(), domain=land), 1, 0)
    assert found.pairings[0].cut and found.main_shift.rows == -3 and found.hindsight.ts == 1


@pytest.mark.parametrize("turn", [0, 27, 30, 31, 38])
def test_the_seam_changes_nothing(turn):
    rain = [np.roll(each, turn, axis=1) for each in (shower(26, 31), shower())]
    found = diagnose(sample_of(*rain, grid=GLOBE), 1, 2)
    (main,) = found.pairings
    assert found.forecast.count == 1 and not main.cut and found.hindsight.ts == 1
    assert (main.shift.rows, main.shift.columns) == (2, 1) and main.candidate.offset == pytest.approx([2, 1])
    assert main.observed.position[0] % 360 == pytest.approx((180 + 6 * turn) % 360)
    assert main.shift.east_km == pytest.approx(667, abs=2)


def test_a_gap_across_the_seam_is_measured_the_short_way():
    grid = Grid.regular(np.arange(720) / 2, np.arange(-10, 10) / 2)
    observed, forecast = np.zeros((2, 20, 720))
    observed[5:12, 356:360], forecast[5:12, 360:364] = 5, 5
    interests = [
        diagnose(sample_of(*np.roll([forecast, observed], turn, axis=2), grid=grid), 1, 0)
        .pairings[0]
        .candidate.interest
        for turn in (0, 360)
    ]
    assert interests[0] == pytest.approx(interests[1]) and interests[0] > 0.6


def _layouts():
    x, y = 5000.0 * (np.arange(60) - 30), 5000.0 * (np.arange(60) - 30)
    yield "descending", *np.meshgrid(122 - x / 1e5, 24 - y / 1e5)
    yield "southern", *np.meshgrid(147 + x / 1e5, -42 + y / 1e5)
    yield "date line", *np.meshgrid((360 + x / 1e5) % 360 - 180, -17 + y / 1e5)
    for name, crs, centre in (
        ("far from its meridian", "+proj=stere +lat_0=90 +lon_0=-105 +R=6371000", (-20, 60)),
        ("southern cone", "+proj=lcc +lat_1=-30 +lat_2=-60 +lon_0=100 +R=6371000", (170, -45)),
        ("turned", "+proj=omerc +lat_0=24 +lonc=121 +alpha=40 +gamma=0 +R=6371000", (121, 24)),
    ):
        project = pyproj.Proj(crs)
        east, north = project(*centre)
        yield name, *project(*np.meshgrid(east + x, north + y), inverse=True)


@pytest.mark.parametrize(
    ("name", "lon", "lat"), list(_layouts()), ids=lambda each: each if isinstance(each, str) else ""
)
def test_the_compass_is_true_on_any_grid(name, lon, lat, tmp_path):
    earth = pyproj.Geod(a=6371000, b=6371000)

    def write(path, bearing, metres):
        centre = earth.fwd(lon[30, 30], lat[30, 30], bearing, metres)[:2]
        apart = earth.inv(lon, lat, *(np.full(lon.shape, each) for each in centre))[2]
        rain = ("y", "x"), np.maximum(60 - apart / 1000, 0), {"units": "mm"}
        xr.Dataset({"rain": rain}, {"lon": (("y", "x"), lon), "lat": (("y", "x"), lat)}).to_netcdf(
            path, engine="scipy"
        )
        return path

    ways = {"north": 0, "east": 90, "south-west": 225}
    forecasts = {way: write(tmp_path / f"{way}.nc", bearing, 40000) for way, bearing in ways.items()}
    observed = write(tmp_path / "observed.nc", 0, 0)
    result = verify(forecast=forecasts, observed=observed, methods="objects", thresholds=[5], windows=[1])
    for way, bearing in ways.items():
        assert f"km too far {way}," in str(verdict(result, way)[0])
        main = result.sel(model=way, observed_rank=1).isel(case=0)
        true = 40 * np.sin(np.radians(bearing)), 40 * np.cos(np.radians(bearing))
        assert (main.case_object_dx_km, main.case_object_dy_km) == pytest.approx(true, abs=1)
        assert (main.case_object_cra_dx_km, main.case_object_cra_dy_km) == pytest.approx(true, abs=4)


def test_the_front_of_the_sample_is_too_far_south():
    """Its recipe moves it 60 km, and its tilt and waves make that 80 to 100 km where the main band lies."""
    for domain in ("Taiwan", "full"):
        result = verify("sample:meiyu", methods="objects", domain=domain, windows=[1])
        assert "km too far south," in str(verdict(result, "too-far-south")[0])
        assert -110 < result.median_dy_km.sel(model="too-far-south") < -80


def test_the_recipes_60_km_are_recovered_when_nothing_else_differs():
    from sample_data.generator.front import Front, frontal_rain, landscape, weather

    land = landscape(4, -420, -320, 420, 360)
    patterns = weather(land, np.random.RandomState(605))
    patterns[0] = 0  # No waves.
    observed, forecast = (frontal_rain(land, Front(north, 0.27, 1.1), patterns) for north in (85, 25))
    step = 4 / 111.195
    grid = Grid.regular(step * np.arange(observed.shape[1]), step * (np.arange(observed.shape[0]) - 85))
    found = diagnose(sample_of(forecast, observed, grid=grid), 50)
    assert str(too_far(found.main_shift.east_km, found.main_shift.north_km)).endswith("km too far south")
    # Sliding along the front, whose slope is 0.27, does not move it.
    assert found.main_shift.north_km - 0.27 * found.main_shift.east_km == pytest.approx(-60, abs=8)

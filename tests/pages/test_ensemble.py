import numpy as np

from tests.pages.checks import add_file, assert_scores
from tests.read.builders import RAIN, series
from verifcore import verify


def test_the_synthetic_typhoon_leads_to_a_warning(visit, server):
    at = verify("sample:typhoon-ensemble").sel(ensemble="EPS", threshold=200)
    page = visit(f"{server}/ensemble")
    assert_scores(page, brier=f"{at.brier.item():.3f}", ets_c=f"{at.warning_ets_c.sel(k=3).item():.2f}")
    assert page.texts(".vc-badge") == ["Synthetic data"]
    assert "One case is too few" in page.text(".vc-caution")
    assert f"brings {at.value.sel(cost_percent=20).item():.0%} of what" in page.text()
    page.slide("Warn when at least k of 10", "last")
    assert_scores(page, ts=f"{at.warning_ts.sel(k=10).item():.2f}")
    assert page.view["k"] == "10"
    page.choose("Case", "Synthetic: Mei-yu front")
    page.press("Show the synthetic typhoon ensemble")
    assert_scores(page, brier=f"{at.brier.item():.3f}")


def test_six_real_members_give_the_reference_brier_score(visit, server, real_data):
    folder = real_data / "us-west-2010"
    page = visit(f"{server}/ensemble?case=upload&thresholds=1,10&focus=10")
    page.upload("forecast", *sorted(folder.glob("arw*")))
    assert "Files: 6" in page.text()
    add_file(page, "observed", folder / "ST4.2010010112.24h")
    page.choose(None, "members of one ensemble")
    assert "6 members: " in page.text()
    page.press("Verify")
    assert_scores(page, brier="0.103", bss="−0.06", roc_area="0.88", crps="3.4 mm")
    assert "At 10 mm the members were too wet" in page.text()
    page.enter("Box", "-124.3, 40.5, -122, 43.8")
    assert_scores(page, brier="0.075")
    page.slide("Threshold", "first")
    assert_scores(page, brier="0.008", bss="−0.33")
    assert "Brier skill collapses here" in page.text()


def test_a_file_with_a_member_dimension_is_offered_as_an_ensemble(visit, server, tmp_path):
    one, factors = series([24], starts=[0]), np.array([0.2, 0.9, 3])
    one.to_netcdf(tmp_path / "observed.nc")
    members = one.rain.expand_dims(member=[1, 2, 3])
    scaled = members.copy(data=members.values * factors[:, None, None, None])
    one.assign({"rain": scaled}).to_netcdf(tmp_path / "eps.nc")
    page = visit(f"{server}/ensemble?case=upload&thresholds=5")
    add_file(page, "forecast", tmp_path / "eps.nc")
    assert "3 members" in page.text()
    add_file(page, "observed", tmp_path / "observed.nc")
    page.press("Verify")
    chance = (RAIN * factors[:, None, None] >= 5).mean(axis=0)
    assert_scores(page, brier=f"{np.mean((chance - (RAIN >= 5)) ** 2):.3f}")

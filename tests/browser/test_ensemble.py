import re

import numpy as np

from tests.browser.actions import choose, enter, expect, expect_scores, settled, slide, upload
from tests.read.builders import RAIN, series
from verifcore import verify


def test_the_synthetic_typhoon_leads_to_a_warning(page, server):
    at = verify("sample:typhoon-ensemble").sel(ensemble="EPS", threshold=200)
    page.goto(f"{server}/ensemble")
    expect_scores(page, brier=f"{at.brier.item():.3f}", ets_c=f"{at.warning_ets_c.sel(k=3).item():.2f}")
    expect(page.locator(".vc-badge")).to_have_text("Synthetic data")
    expect(page.locator(".vc-caution")).to_contain_text("One case is too few")
    expect(page.get_by_text(f"brings {at.value.sel(cost_percent=20).item():.0%} of what")).to_be_attached()
    slide(page, "Warn when at least k of 10", "End")
    expect_scores(page, ts=f"{at.warning_ts.sel(k=10).item():.2f}")
    expect(page).to_have_url(re.compile("k=10"))
    choose(page, "Case", "Synthetic: Mei-yu front")
    page.get_by_role("button", name="Show the synthetic typhoon ensemble").click()
    expect_scores(page, brier=f"{at.brier.item():.3f}")


def test_six_real_members_give_the_reference_brier_score(page, server, real_data):
    folder = real_data / "us-west-2010"
    page.goto(f"{server}/ensemble?case=upload&thresholds=1,10&focus=10")
    page.locator(".st-key-drop_forecast input[type=file]").set_input_files(sorted(folder.glob("arw*")))
    expect(page.get_by_text("Files: 6")).to_be_visible()
    upload(page, "observed", folder / "ST4.2010010112.24h")
    page.get_by_text("members of one ensemble").click()
    expect(page.get_by_text("6 members: ")).to_be_visible()
    settled(page)
    page.get_by_role("button", name="Verify").click()
    expect_scores(page, brier="0.103", bss="−0.06", roc_area="0.88", crps="3.4 mm")
    expect(page.get_by_text("At 10 mm the members were too wet")).to_be_visible()
    enter(page, "Box", "-124.3, 40.5, -122, 43.8")
    expect_scores(page, brier="0.075")
    slide(page, "Threshold", "Home")
    expect_scores(page, brier="0.008", bss="−0.33")
    expect(page.get_by_text("Brier skill collapses here")).to_be_visible()


def test_a_file_with_a_member_dimension_is_offered_as_an_ensemble(page, server, tmp_path):
    one, factors = series([24], starts=[0]), np.array([0.2, 0.9, 3])
    one.to_netcdf(tmp_path / "observed.nc")
    members = one.rain.expand_dims(member=[1, 2, 3])
    one.assign({"rain": members.copy(data=members.values * factors[:, None, None, None])}).to_netcdf(
        tmp_path / "eps.nc"
    )
    page.goto(f"{server}/ensemble?case=upload&thresholds=5")
    upload(page, "forecast", tmp_path / "eps.nc")
    expect(page.get_by_role("radio", name="members of one ensemble")).to_be_checked()
    upload(page, "observed", tmp_path / "observed.nc")
    page.get_by_role("button", name="Verify").click()
    chance = (RAIN * factors[:, None, None] >= 5).mean(axis=0)
    expect_scores(page, brier=f"{np.mean((chance - (RAIN >= 5)) ** 2):.3f}")

"""Many files, dropped in any order. All are synthetic."""

from tests.browser.actions import draw_only, expect, settled
from tests.read.builders import RAIN, series


def zone(page, role):
    return page.locator(f".st-key-drop_{role} input[type=file]")


def test_no_file_is_lost_while_others_are_arriving(page, server, tmp_path):
    files = {
        role: [tmp_path / f"{role}{hour}.nc" for hour in range(1, 7)] for role in ("forecast", "observed")
    }
    for paths in files.values():
        for hour, path in enumerate(paths, 1):
            series([hour], starts=[hour - 1]).to_netcdf(path)
    page.goto(f"{server}/?case=upload&thresholds=30&hours=6")
    draw_only(page, "preview_forecast")
    zone(page, "observed").wait_for(state="attached")
    held = []
    page.route("**/upload_file/**", lambda route: held.append(route))
    zone(page, "observed").set_input_files(files["observed"][:3])
    while len(held) < 3:
        page.wait_for_timeout(50)
    page.route("**/upload_file/**", lambda route: route.continue_())
    for path in files["forecast"]:
        zone(page, "forecast").set_input_files(path)
    expect(page.locator(".st-key-preview_forecast .js-plotly-plot")).to_be_visible()
    for route in held:
        route.continue_()
    zone(page, "observed").set_input_files(files["observed"][3:])
    for role, paths in files.items():
        for path in paths:
            expect(page.locator(f"[class*=st-key-kept_{role}]").first).to_contain_text(path.name)
    settled(page)
    expect(page.get_by_test_id("stFileChip").locator("visible=true")).to_have_count(0)
    page.get_by_role("button", name="Verify").click()
    expect(page.locator("[data-count=hits]")).to_have_text(str((6 * RAIN >= 30).sum()))

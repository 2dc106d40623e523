"""`streamlit run dashboard/app.py`, as a host starts it: from another folder, under a path, behind a proxy."""

from urllib.parse import urlsplit

from tests.browser.actions import draw_only, expect, settled
from tests.servers import serving


def test_streamlit_run_gives_the_whole_page_and_confines_it(page, requested, new_tab, visit, tmp_path):
    (tmp_path / "lesson").mkdir()
    (tmp_path / "temporary").mkdir()
    (tmp_path / "lesson" / "out.toml").write_text(
        'version = 1\nobserved = "../secret.csv"\n[forecasts.a]\npath = "../secret.csv"\n'
    )
    (tmp_path / "secret.csv").write_text("station,lon,lat,rain_mm\nS,121,23,7\n")
    arguments = "--server.baseUrlPath=class/rain", "--", "lesson"
    with serving(tmp_path, *arguments, streamlit_run=True, TMPDIR=str(tmp_path / "temporary")) as address:
        page.goto(f"{address}/class/rain?case=typhoon")
        draw_only(page, "maps")
        expect(page.locator(".st-key-maps image").first).to_be_visible()
        settled(page)
        expect(page.locator(".stApp")).to_have_css("color", "rgb(27, 38, 51)")
        expect(page.get_by_text("This server was started")).to_have_count(0)

        page.get_by_test_id("stSidebar").get_by_role("button", name="Use your own files").click()
        page.locator("input[type=file]").first.set_input_files(tmp_path / "secret.csv")
        while not any((tmp_path / "temporary").rglob("secret.csv")):
            expect(page.get_by_text("secret.csv").locator("visible=true").first).to_be_visible()

        chartless = new_tab(charts=False)
        chartless.on("request", lambda request: requested.append(request.url))
        chartless.goto(f"{address}/class/rain/learn?lesson=rare")
        said = "getComputedStyle(document.querySelector('.vc-chart') ?? document.body, '::before').content"
        chartless.wait_for_function(f"{said}.includes('Reload the page')")

        assert "outside" in visit(f"{address}/class/rain/?case=file:out.toml", base="/class/rain").text(
            ".vc-error"
        )
    sent = [urlsplit(url) for url in requested if url.startswith("http")]
    assert {url.netloc for url in sent} == {urlsplit(address).netloc}
    assert all(url.path.startswith("/class/rain") for url in sent)
    assert not any((tmp_path / "temporary").rglob("secret.csv"))

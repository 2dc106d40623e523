import verifcore
from tests.pages.checks import assert_counts
from tests.pages.synthetic_files import write_day
from tests.read.builders import RAIN


def test_a_local_folder_is_opened_and_its_case_saved(visit, server, tmp_path):
    (folder := tmp_path / "颱風 （七月）").mkdir()
    write_day(folder / "預報/model.zarr", 1 / 25.4, "unknown")
    write_day(folder / "obs.nc")
    (folder / "day.toml").write_text("mine")
    hits = (RAIN >= 4.5).sum()
    page = visit(f"{server}/?case=local&thresholds=4.5&folder={folder}")
    assert page.typed("Folder") == ""
    page.enter("Folder", f"{folder}-typo")
    assert "does not exist" in page.text(".vc-error")
    page.enter("Folder", f'"{folder}"')
    page.choose("Observation files", "obs.nc")
    assert "preview_observed" in page.charts
    page.choose("Subfolders", "預報")
    assert page.typed("Folder") == str(folder / "預報")
    page.choose("Forecast files", "model.zarr")
    page.choose("Units of the values", "inch")
    assert "preview_forecast" in page.charts
    page.press("Verify")
    assert_counts(page, hits=hits)
    assert tmp_path.name not in page.link
    page.unfold("Save this case for tomorrow")
    page.enter("Name", "day")
    page.press("Save")
    assert "exists already" in page.text(".vc-caution")
    assert (folder / "day.toml").read_text() == "mine"
    page.press("Replace it")
    assert "Saved as" in page.text()
    assert verifcore.verify(folder / "day.toml").hits.item() == hits
    page.choose("Case", f"day ({folder.name})")
    assert page.texts("h1") == ["day"]
    assert_counts(page, hits=hits)

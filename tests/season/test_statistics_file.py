import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr

from tests.season.archive import Archive, said
from verifcore import InputError, load_statistics
from verifcore.cli.main import main
from verifcore.results.statistics_file import holds_statistics, save_statistics

REFUSED = "not a file of saved statistics, or is damaged"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return Archive(tmp_path_factory.mktemp("archive"), range(3)).verify()


@pytest.fixture(scope="module")
def original(result, tmp_path_factory):
    save_statistics(result, path := tmp_path_factory.mktemp("original") / "season.nc")
    return path


@pytest.fixture
def path(original, tmp_path):
    return Path(shutil.copy(original, tmp_path))


def note(template, **values):
    return {"template": template, "values": values, "caution": False}


def nested(template, depth):
    return note(template, x=nested(template, depth - 1) if depth else "'")


def test_other_programs_can_read_it(result, path):
    with xr.open_dataset(path) as file:
        assert file.ets_c.sel(model="b", threshold=10) == result.ets_c.sel(model="b", threshold=10)
        np.testing.assert_array_equal(file.valid, result.valid)


def test_a_newer_version_asks_for_an_upgrade(path, capsys):
    with netCDF4.Dataset(path, "a") as file:
        file.verifcore_statistics_version = np.int32(3)
    assert main(["score", str(path)]) == 2
    assert "format version 3, and this verifcore reads version 2. Upgrade" in capsys.readouterr().err


def test_any_changed_bit_or_lost_tail_is_refused(path):
    whole = path.read_bytes()
    for place in np.linspace(0, len(whole) - 1, 150).astype(int):
        for content in (whole[:place], whole[:place] + bytes([whole[place] ^ 1]) + whole[place + 1 :]):
            path.write_bytes(content)
            with pytest.raises(InputError, match=REFUSED):
                load_statistics(path)


def test_a_cut_file_is_called_damaged_on_the_command_line(path, capsys):
    path.write_bytes(path.read_bytes()[:2000])
    assert main(["score", str(path)]) == 2
    assert REFUSED in capsys.readouterr().err


def test_foreign_files_are_refused(tmp_path):
    xr.Dataset({"rain": ("x", [1.0])}).to_netcdf(tmp_path / "rain.nc")
    (tmp_path / "text.nc").write_text("verifcore_statistics_version")
    for name in ("rain.nc", "text.nc"):
        assert not holds_statistics(tmp_path / name)
        with pytest.raises(InputError, match=f"{name} is {REFUSED}"):
            load_statistics(tmp_path / name)
    with pytest.raises(InputError, match="absent.nc cannot be opened"):
        load_statistics(tmp_path / "absent.nc")


@pytest.mark.parametrize(
    "change",
    [
        lambda result: result.drop_vars("case_misses"),
        lambda result: result.assign(case_hits=-result.case_hits),
        lambda result: result.assign(case_hits=result.case_hits * np.nan),
        lambda result: result.assign(case_hits=result.case_fss_centres),
        lambda result: result.assign(case_inputs=("case", ["[]"] * 3)),
        lambda result: result.assign_coords(model=["a", "a"]),
        lambda result: result.assign_coords(threshold=[10.0, 1.0]),
        lambda result: result.assign_coords(valid=("case", np.full(3, "NaT", "datetime64[s]"))),
        lambda result: result.assign_attrs(edge="other"),
    ],
)
def test_nonsense_with_a_right_checksum_is_refused(result, path, change):
    save_statistics(change(result), path)
    with pytest.raises(InputError, match=REFUSED):
        load_statistics(path)


@pytest.mark.parametrize("place", ["notes_json", "unreadable_json", "case_notes"])
@pytest.mark.parametrize(
    "stored",
    [
        note("{x.__class__}", x="a"),
        note("{x[0]}", x="a"),
        note("{x:>9999999}", x="a"),
        note("{x:.9999999f}", x=1.0),
        note("{x:{y}}", x="a", y=9999999),
        note("{x:g}", x="a"),
        note("{0} {}"),
        note("{absent}"),
        note("{"),
        note("{problem}", problem=note("{x.upper}", x="a")),
        note("{x}", x=[[note("{x.upper}", x="a")]]),
        nested("{x}" * 10, 12),
        nested("{x!r}", 20),
        "text",
    ],
)
def test_a_stored_template_cannot_abuse_formatting(result, path, stored, place):
    text = json.dumps([stored])
    in_cases = place == "case_notes"
    save_statistics(
        result.assign({place: ("case", [text] * 3)}) if in_cases else result.assign_attrs({place: text}), path
    )
    with pytest.raises(InputError, match=REFUSED):
        load_statistics(path)


def test_a_note_in_words_no_longer_used_still_reads_and_its_values_stay_text(result, path):
    old = note(
        "Once worded so: {problem}, {share:.1%} of {count:,}.", problem="{x.y}.nc", share=0.5, count=1200
    )
    save_statistics(result.assign(case_notes=("case", [json.dumps([old])] * 3)), path)
    assert "Once worded so: {x.y}.nc, 50.0% of 1,200." in said(load_statistics(path))

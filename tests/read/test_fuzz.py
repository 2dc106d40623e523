"""Damaged files either give a field or a refusal, and never another error."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.read.builders import RAIN, descriptor, field, geotiff, grib, qpesums, series
from verifcore.base.units import parse_units
from verifcore.errors import InputError

EDITS = st.lists(st.tuples(st.integers(0, 2000), st.integers(0, 255)), min_size=1, max_size=4)
WORDS = st.sampled_from(
    ["", "0", "-1", "2", "1e99", "nan", "9" * 11, "x", "\n", "levels", "1mo", "%y4", "^", "雨"]
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzz")
    series([6], starts=[0]).to_netcdf(folder / "classic", format="NETCDF3_CLASSIC")
    (folder / "qpesums").write_bytes(qpesums())
    (folder / "grib1").write_bytes(grib(edition=1))
    (folder / "grib2").write_bytes(grib())
    (folder / "rain.bin").write_bytes(RAIN.astype("<f4").tobytes())
    return folder


def assert_sound_or_refused(folder, data):
    (folder / "damaged").unlink(missing_ok=True)  # Overwriting would wait for the disk.
    (folder / "damaged").write_bytes(data)
    try:
        result = field(folder, "damaged")
    except InputError as error:
        assert str(folder) not in str(error)
    else:
        assert result.values.shape == result.geometry.shape
        assert not ((result.values < 0) | np.isinf(result.values)).any()


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", ["classic", "qpesums", "grib1", "grib2"])
@settings(max_examples=150)
@given(edits=EDITS, kept=st.none() | st.integers(0, 700))
def test_changed_bytes(folder, name, edits, kept):
    data = bytearray((folder / name).read_bytes())
    for position, value in edits:
        data[position % len(data)] = value
    assert_sound_or_refused(folder, data[:kept])


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@settings(max_examples=300)
@given(edits=st.lists(st.tuples(st.integers(0, 60), WORDS), min_size=1, max_size=3))
def test_changed_words_in_a_descriptor(folder, edits):
    words = descriptor().replace("\n", " \n ").split(" ")
    for position, word in edits:
        words[position % len(words)] = word
    assert_sound_or_refused(folder, " ".join(words).encode())


@pytest.mark.filterwarnings("error")
def test_a_tiff_with_damaged_metadata_is_refused_without_a_traceback(tmp_path, capfd):
    geotiff(tmp_path / "a.tif")
    (tmp_path / "a.tif").write_bytes((tmp_path / "a.tif").read_bytes().replace(b"<Item", b"<I\xd7em"))
    with pytest.raises(InputError, match="damaged"):
        field(tmp_path, "a.tif", units="mm")
    assert capfd.readouterr().err == ""


@given(st.text("mkgsh/-^*. 0123ein", max_size=12))
def test_units_are_positive_or_unknown(text):
    units = parse_units(text)
    assert units is None or units.factor(1) > 0

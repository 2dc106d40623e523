from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.folder import Folder
from verifcore.read.text import read_text

SOUND = [
    "station,lon,lat,time,rain\nA,121,23,2025-07-30 08:00,1.5\nB,121.5,24,2025-07-30 08:00,T\n",
    "diamond 4 24h\n2017 03 29 08 060 0\n1 -1 90 92 45 44 3 2 2.5 0 100 0 0\n1 2 3\n4 5 6\n",
    "diamond 3 24h\n17 03 31 15 -1\n0\n1 25 0\n1 2\n58607 115.9 28.5 1 14.4\n58704 115.3 27.6 1 9999\n",
    "ADPSFC A 20100101_120000 34.0 -118.4 -9999 61 24 -9999 NA 0.5\n" * 2,
    '{"records":{"Station":[{"StationId":"A","StationName":"a","ObsTime":{"DateTime":"2025-11-11T18:50:00+08:00"},'
    '"GeoInfo":{"Coordinates":[{"StationLatitude":24.8,"StationLongitude":121.1}]},'
    '"RainfallElement":{"Past24hr":{"Precipitation":15.0}}}]}}',
]
PIECES = st.sampled_from(["", "0", "-", "9" * 12, "e99", "nan", ",", " ", "\n", '"', "時", "[]", "."])


@pytest.mark.parametrize("text", SOUND, ids=["table", "diamond4", "diamond3", "met", "cwa"])
@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(0, 280), st.integers(0, 6), PIECES), max_size=3))
def test_a_damaged_file_is_read_consistently_or_refused_in_words(tmp_path_factory, text, edits):
    for at, length, piece in edits:
        text = text[: at % len(text)] + piece + text[at % len(text) + length :]
    path = tmp_path_factory.getbasetemp() / "fuzzed"
    path.write_text(text, "utf-8")
    with suppress(*[InputError] * bool(edits)):
        for layer in read_text(path, "rain", SourceSpec(("rain",)), Folder(path.parent)).layers:
            assert layer.values().shape == layer.geometry().shape
            assert np.abs(layer.geometry().lat).max() <= 90.001

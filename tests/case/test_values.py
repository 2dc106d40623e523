"""What people type into flags, case files, Python and the page, all of which go through the same parsers."""

from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st

from verifcore.base.folder import Folder
from verifcore.base.typed_time import parse_time
from verifcore.case.case import source_spec
from verifcore.case.region import ISLANDS, Region, resolve_domain
from verifcore.case.settings import Settings, parsers
from verifcore.errors import InputError
from verifcore.export.names import domain_title
from verifcore.i18n import LANGUAGES, language
from verifcore.read.text.stamps import parse_stamp

MIDNIGHT = datetime(2009, 8, 9)
TIMES = """2009-08-09|20090809|2009080900|200908090000|2009080900Z|20090809T0000|2009-08-09T00|2009-08-08T24:00
2009-08-08 24Z|2009-08-09T00:00:00.000Z|2009-08-09 00:00 UTC|2009-08-09 UTC|2009-08-09T08:00+08:00|2009080908+08
2009-08-08T19:00-05:00|2009-08-09T05:30+0530|2009-W32-7|2009/8/9 00:00|2009.8.9|2009-08-09_00:00:00
2009-08-09 08:00 UTC+8|2009-08-09 08:00 (GMT+08:00)|2009-08-09 08:00 (+08)|2009-08-09 09:00 JST|2009-08-09 08:00 HKT
2009-08-09 08:00 Asia/Taipei|2009-08-08 20:00 America/New_York|2009年8月9日0時|2009年8月9日 上午8點 臺灣時間
北京时间2009年8月9日08时|民國98年8月9日|098/08/09|２００９／０８／０９　０８：００　ＵＴＣ＋８|9 Aug 2009|Aug 9, 2009 12:00 AM
Sun, 09 Aug 2009 00:00:00 GMT|00Z09AUG2009|0000 UTC 9 August 2009|9.8.2009|2009-08-09 0000 hrs"""


def read(key, typed):
    return getattr(Settings().updated(**{key: typed}), key)


@pytest.mark.parametrize(
    "typed",
    [*TIMES.replace("\n", "|").split("|"), 2009080900, date(2009, 8, 9), np.datetime64("2009-08-09", "ns")],
)
def test_one_moment_in_many_spellings(typed):
    assert read("valid", typed) == MIDNIGHT


def test_dates_that_have_one_reading():
    assert parse_time("13/08/2009") == parse_time("8/13/2009") == datetime(2009, 8, 13)
    assert parse_time("08/08/2009") == datetime(2009, 8, 8)
    assert parse_time("2009-08-09 UTC+8") == datetime(2009, 8, 8, 16)
    assert parse_time("0001-01-01T06:00:00") == datetime(1, 1, 1, 6)
    assert parse_time("2400022824") == datetime(2400, 2, 29)


@given(
    st.datetimes(datetime(1, 1, 2), datetime(9999, 12, 30)), st.sampled_from(["", "Z", "+08:00", "-03:30"])
)
def test_iso_times_of_any_year(time, zone):
    text = time.isoformat(timespec="seconds") + zone
    stated = datetime.fromisoformat(text)
    assert parse_time(text) == (stated.astimezone(UTC) if zone else stated).replace(tzinfo=None)


def test_tables_take_the_same_times():
    for text in ("00Z09AUG2009", "2009-08-09 08:00 HKT", "2009-08-09 UTC"):
        stamp = parse_stamp(text)
        assert (stamp.day + (stamp.clock or timedelta())).replace(tzinfo=stamp.zone) == MIDNIGHT.replace(
            tzinfo=UTC
        )


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        *(
            ("hours", typed, 24)
            for typed in ("24h", "24 H", "1d", "24小時", "２４小时", "1天", "1440 min", timedelta(1))
        ),
        ("hours", "30min", 0.5),
        ("hours", "10分鐘", 1 / 6),
        ("hours", np.timedelta64(6 * 3600 * 10**9, "ns"), 6),
        ("lead", "+2d", 48),
        ("focus", "200mm", 200),
        ("focus", "3 in", 76.2),
        ("focus", "５０毫米", 50),
        ("gauge_radius_km", "40km", 40),
        ("gauge_radius_km", "500公尺", 0.5),
        ("windows", "１ 5、9 cells", (1, 5, 9)),
        ("event", "≥", ">="),
        ("edge", "ＺＥＲＯ", "zero"),
        ("climatology", "2in＝5% 10mm=0.2", ((10, 0.2), (50.8, 0.05))),
        *(
            ("box", typed, (120, 21.5, 122, 25))
            for typed in (
                "120 21.5 122 25",
                "120E,21.5N,122E,25N",
                "120 °E 122° E 21°30′N 25ºN",
                "25N 120E 21.5N 122E",
                "120-122E，21.5~25°N",
                "東經120度 北緯21.5度 东经122 北纬25",
                "(120, 21.5, 122, 25)",
                ["120E", 21.5, 122, "25N"],
                np.array([120, 21.5, 122, 25]),
            )
        ),
        ("box", "70W 10S 60W 5N", (-70, -10, -60, 5)),
        ("box", "170E −10 170W 1e1", (170, -10, -170, 10)),
    ],
)
def test_values_with_units(key, typed, meant):
    assert read(key, typed) == meant


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("10 25 50", "10,25,50"),
        ("10, 25, 50 mm", "10,25,50"),
        ("１０毫米、２５公釐", "10,25"),
        ("0.1in 2 in 5mm p90", "2.54,5,50.8,p90"),
        ("10 90 %", "10,p90"),
        (["1mm", "5cm"], "1,50"),
        ("ＣＷＡ", "cwa"),
    ],
)
def test_thresholds(typed, meant):
    assert str(read("thresholds", typed)) == meant


@pytest.mark.parametrize(
    ("key", "typed", "said"),
    [
        ("valid", "08/09/2009", "day or the month"),
        ("valid", "2009-08-09 08:00 CST", "different places"),
        ("valid", "2009-11-01 01:30 America/New_York", "clocks were changed"),
        *(
            ("valid", typed, "not a time")
            for typed in (
                "09/08/09",
                "08:00",
                "2009-02-30",
                "2009-08-09+08:00",
                "0000-01-01",
                "2300-02-29",
                "9999-12-31T24:00",
                "2009-08-09 25:00",
                "2009-08-09 08:00 UTC 8",
                "2009-08-09 08:00 Asia/Nowhere",
                "2009年8月9日8點半 UTC",
                "2009-08-09 00:00 to 2009-08-10 00:00 UTC",
            )
        ),
        *(("hours", typed, "length of time") for typed in ("24mm", "30m", "24 48", "1,5h")),
        ("hours", "0h", "above 0"),
        ("focus", "24h", "amount of rain"),
        ("gauge_radius_km", "1°", "distance"),
        ("windows", "25km", "number of cells"),
        *(("thresholds", typed, "not a threshold") for typed in ("10mm/h", "10 km", "10m", "1,000", "p90mm")),
        ("thresholds", "1, 2 in", "unclear"),
        *(
            ("box", typed, "west, south")
            for typed in ("21N,120,25,122", "-70W,10S,60W,5N", "120E,121E,122E,25N", "120km,21,122,25")
        ),
    ],
)
def test_what_is_wrong_or_unclear_is_refused(key, typed, said):
    with pytest.raises(InputError, match=said) as refusal:
        read(key, typed)
    assert refusal.value.setting == key


@given(st.sampled_from(list(parsers())), st.text("0129.,:/-+ eENWhdmin°′%=年月日時()Z", max_size=24))
def test_any_text_is_read_or_refused(key, typed):
    try:
        assert isinstance(Settings().updated(**{key: typed}), Settings)
    except InputError as error:
        assert error.setting == key


def test_source_options_take_the_same_forms():
    spec = source_spec(
        ["a.nc"], record_hours="30min", bucket_hours="6h", run_start=MIDNIGHT, missing="−９９ -9"
    )
    assert (spec.record_hours, spec.bucket_hours, spec.missing) == (0.5, 6, (-99, -9))
    assert parse_time(spec.run_start) == MIDNIGHT


@pytest.mark.parametrize("code", LANGUAGES)
@pytest.mark.parametrize("name", ["full", "land", *ISLANDS])
def test_a_domain_can_be_typed_as_it_is_shown(name, code):
    with language(code):
        shown = domain_title(xr.Dataset({"case_notes": ("case", ["[]"])}, attrs={"domain": name, "box": ""}))
    assert resolve_domain(shown, {}, Folder()) == resolve_domain(name, {}, Folder())


@pytest.mark.parametrize(
    "typed", ["台灣", "臺灣本島", "台湾", " ｔａｉｗａｎ ", "Taiwan Island", "landmass：23.7°N，121°E"]
)
def test_taiwan(typed):
    assert resolve_domain(typed, {}, Folder()) == Region(landmass=(121, 23.7))


def test_a_case_s_own_regions_come_first():
    own = Region(box=(120, 22, 122, 25))
    assert resolve_domain("台灣", {"台灣": own}, Folder()) == own
    assert resolve_domain("台灣", {"Taiwan": own}, Folder()) == own


def test_a_threshold_that_everything_reaches_gets_a_warning():
    (warning,) = Settings().updated(thresholds="0,5").notes
    assert warning.setting == "thresholds" and "0.5" in str(warning)
    assert Settings().updated(thresholds="0,5", event=">").notes == ()
    assert Settings().updated(thresholds="0.5").notes == ()

"""Estimates from satellites. Most name a period by its start."""

import re
from datetime import datetime, timedelta

from verifcore.i18n import Caution, Message
from verifcore.read.products.product import DAY_FROM_ITS_TIME, Product, Traits

_CHIRPS = "Climate Hazards Center, the attributes of its NetCDF files"
_JAXA = "JAXA, the readme and descriptors of GSMaP version 8"
_NASA = "NASA GES DISC, the attributes of 3B42 and IMERG files"
_GSMAP_CODES = (-4, -8, -99, -999.9)
_CMORPH = r"^(bias.corrected |NOAA .*\()?CMORPH"
_TIME_IS_START = Message("a record's time is the start of its period.")


def _granule(traits: Traits) -> tuple[datetime, datetime]:
    stamps = re.findall(r"GranuleDateTime=([-\dT:.]+)", traits.get("FileHeader", ""))
    if "BeginDate" in traits:
        stamps = [f"{traits[f'{side}Date']}T{traits[f'{side}Time']}" for side in ("Begin", "End")]
    start, last = (datetime.fromisoformat(stamp.rstrip("Z")) for stamp in stamps)
    return start, (last + timedelta(seconds=30)).replace(second=0, microsecond=0)


def _day_in_name(traits: Traits) -> tuple[datetime, datetime]:
    day = datetime.strptime(re.findall(r"\d{4}\.\d\d\.\d\d", traits["file"])[0], "%Y.%m.%d")
    return day, day + timedelta(days=1)


PRODUCTS = (
    Product(
        "CHIRPS",
        DAY_FROM_ITS_TIME,
        _CHIRPS,
        (
            {"title": "^CHIRPS?( |$)", "units": "mm/day"},
            {"long_name": "^Climate Hazards group InfraRed Precipitation", "units": "mm/day"},
        ),
        hours=24,
        starts_after=0,
        missing=(-9999,),
    ),
    Product(
        "CHIRPS",
        Message("the file holds mm for the day in its name."),
        _CHIRPS,
        ({"file": r"^chirps?-v\d\.\d\.(\w+\.)?\d{4}\.\d\d\.\d\d\.(tiff?|cog)"},),
        period=_day_in_name,
        units="mm",
        missing=(-9999,),
    ),
    Product(
        "GSMaP",
        Message("each record covers the day from 12 UTC before its date."),
        _JAXA,
        ({"dset": "^gsmap_.*p12Z-11Z"}, {"file": "^gsmap_.*p12Z-11Z"}),
        hours=24,
        starts_after=-12,
        units="mm/h",
        missing=_GSMAP_CODES,
    ),
    Product(
        "GSMaP",
        DAY_FROM_ITS_TIME,
        _JAXA,
        ({"dset": "^gsmap_.*00Z-23Z"}, {"file": "^gsmap_.*00Z-23Z"}),
        hours=24,
        starts_after=0,
        units="mm/h",
        missing=_GSMAP_CODES,
    ),
    Product(
        "GSMaP",
        _TIME_IS_START,
        _JAXA,
        (
            {"title": "^GSMaP"},
            {"dset": "^gsmap_"},
            {"file": r"^gsmap_\w+\.\d{8}"},
            {"variable": "^hourlyPrecipRate"},
        ),
        starts_after=0,
        missing=_GSMAP_CODES,
    ),
    Product(
        "CMORPH",
        _TIME_IS_START,
        "NOAA CPC, the descriptor of CMORPH_V1.0_ADJ_0.25deg-DLY_EOD",
        ({"dset": "^CMORPH.*_EOD"}, {"file": "^CMORPH_V.*_EOD"}),
        starts_after=0,
        doubt=Caution(
            "In this version of CMORPH each country's day ends at its gauges' hour, but days were taken from 00 UTC. "
            "Set the time zone in which your region's day starts at midnight.",
            setting="time_zone",
        ),
    ),
    Product(
        "CMORPH",
        _TIME_IS_START,
        "NOAA CPC's CMORPH, as the IRI Data Library names its periods",
        ({"title": _CMORPH}, {"dset": "^CMORPH"}, {"file": "^CMORPH_V"}, {"variable": "^cmorph"}),
        starts_after=0,
    ),
    Product(
        "IMERG",
        _TIME_IS_START,
        _NASA,
        ({"FileHeader": "AlgorithmID=3IMERG", "dims": "time"}, {"title": "^GPM IMERG", "dims": "time"}),
        period=_granule,
        starts_after=0,
    ),
    Product(
        Message("a TRMM or GPM file"),
        Message("its period is in its global attributes."),
        _NASA,
        (
            {"BeginDate": ".", "BeginTime": ".", "EndDate": ".", "EndTime": ".", "step": "^$"},
            {"FileHeader": "StartGranuleDateTime=.*StopGranuleDateTime=", "step": "^$"},
        ),
        period=_granule,
    ),
    Product(
        "TRMM 3B42",
        Message("each record covers the 3 hours around its time."),
        _NASA,
        ({"FileHeader": "AlgorithmID=3B42", "step": "^3$"}, {"dset": r"^3B42(RT)?\..*%h2"}),
        hours=3,
        starts_after=-1.5,
    ),
)

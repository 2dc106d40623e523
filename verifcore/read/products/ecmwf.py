"""ERA5 and ECMWF's forecasts, as they are downloaded, converted, or summed to days by CDO."""

import re

from verifcore.i18n import Caution, Message
from verifcore.read.products.product import DAY_FROM_ITS_TIME, PERIODS_DROPPED, WHOLE_RUN, Product, Traits

_CONVERSIONS = "ECMWF, “Conversion table for accumulated variables”, confluence.ecmwf.int page 197702790"
_DAILY = "ECMWF, “ERA5 family post-processed daily statistics documentation”"
_ECMWF_RAIN = r"^(tp|cp|lsp|sf|mtpr|avg_tprate)$"
_UNDATED = {"GRIB_centre": "^(ecmf)?$", "GRIB_edition": "^1?$", "GRIB_stepType": "^(accum|avg)$", "run": "^$"}
_CDS = _UNDATED | {"dims": "valid_time"}
_RENAMED_CDS = _UNDATED | {"GRIB_paramId": "^(142|143|144|228|235055)$"}
_ERA5_STEPS = {"GRIB_centre": "ecmf", "GRIB_edition": "1", "GRIB_stepType": "accum", "lead": r"^(\d|1[012])$"}
_ERA5 = (_CDS, _RENAMED_CDS, _ERA5_STEPS | {"run": "^06,18$"})
_TENTH_DEGREE = {"spacing": r"^0\.1$"}
_CDO_DAYS = r"cdo [^\n]*\bday(sum|mean|avg)\b"
_OLD_CDS = {"history": r"grib_to_netcdf.*(adaptor\.mars|/cache/)", "variable": _ECMWF_RAIN}
_CFGRIB = {"GRIB_centre": "ecmf", "variable": "^(tp|cp|lsp|sf)$"}
_MONTHLY = "moda|mnth|edmo|edmm|msmm"
_DAILY_TOTALS = Message("the records are totals that start again each day at 00 UTC.")


def _era5_zone(traits: Traits) -> float:
    """The Climate Data Store shifts sums by an hour less than the zone, since an hour's rain is named by its end."""
    found = re.search(r"(-?\d+) days \+?(\d+):(\d+)", traits.get("time_shift", ""))
    if not found:
        return 0
    hours = 24 * int(found[1]) + int(found[2]) + int(found[3]) / 60
    # In files that were merged, the times and the history are those of another variable.
    merged = re.search(r"daily_reduce\((?![^,]*precip)", traits.get("history", ""))
    return hours if merged and hours != -1 else hours + 1


PRODUCTS = (
    Product(
        Message("ECMWF's monthly means"),
        Message(
            "each value is a month's average, not the rain of one period. Download hourly or daily data."
        ),
        _CONVERSIONS,
        (
            {"marsStream": f"^({_MONTHLY})$"},
            {"history": rf'"stream": \["({_MONTHLY})"'},
            {"GRIB_stepType": "^avg(ad|id|as|ua)$"},
            _OLD_CDS | {"step": "month"},
            {"GRIB_centre": "ecmf", "dims": r"\bdate\b|valid_time", "step": "month"},
        ),
        refused=True,
    ),
    Product(
        Message("ERA5's daily extremes"),
        Message("each value is the rain of a day's wettest or driest hour. Download the daily sum."),
        _DAILY,
        ({"history": r"daily_reduce\([^,]*precip[^,]*, how=(max|min)"},),
        refused=True,
    ),
    Product(
        Message("ERA5's daily means"),
        Message("each record is the mean hourly rain of the day that starts at its time."),
        _DAILY,
        (_UNDATED | {"history": r"daily_reduce\([^,]*precip[^,]*, how=mean", "units": "^m$"},),
        hours=24,
        starts_after=0,
        zone_hours=_era5_zone,
        true_units="m/h",
    ),
    Product(
        Message("ERA5's daily sums"),
        DAY_FROM_ITS_TIME,
        _DAILY,
        (_UNDATED | {"history": r"daily_reduce\([^,]*precip[^,]*, how=(sum|mean)"},),
        hours=24,
        starts_after=0,
        zone_hours=_era5_zone,
    ),
    Product(
        Message("ERA5's daily statistics"),
        DAY_FROM_ITS_TIME,
        _DAILY,
        (_UNDATED | {"history": "daily_reduce"}, _UNDATED | {"time_shift": "."}),
        hours=24,
        starts_after=0,
        zone_hours=_era5_zone,
        doubt=Caution(
            "The file does not say which daily statistic of rain it holds, so it was taken as the sum. "
            "If you downloaded the daily mean, set the units to m/h.",
            setting="units",
        ),
    ),
    Product(
        Message("ERA5-Land's totals added up by CDO"),
        Message(
            "its hourly values already count from 00 UTC, so their sum or mean is not the day's rain. "
            "Give the hourly file itself, or set record_hours if you took differences first."
        ),
        _CONVERSIONS,
        tuple(
            sign
            | _TENTH_DEGREE
            | {"history": rf"^(?!.*(deltat|sub,? |selhour|seltime)).*{_CDO_DAYS}{origin}"}
            for sign, origin in ((_RENAMED_CDS, ""), ({"variable": "^tp$"}, r".*adaptor\.mars"))
        ),
        refused=True,
    ),
    Product(
        Message("days made by CDO"),
        Message("each record covers one day."),
        "Max Planck Institute for Meteorology, CDO's forum, “cdo daymean”",
        ({"history": _CDO_DAYS, "longest": r"^(1[2-9]|2[0-4])(\.|$)"},),
        bounds_are_steps=True,
    ),
    Product(
        "ERA5-Land",
        _DAILY_TOTALS,
        _CONVERSIONS,
        (_RENAMED_CDS | _TENTH_DEGREE | {"GRIB_stepType": "accum", "dims": r"\btime", "step": "^24$"},),
        bucket_hours=24,
        doubt=Caution(
            "The file has been edited. If you moved its times to the start of each day, "
            "set time_marks to start and record_hours to 24.",
            setting="time_marks",
        ),
    ),
    Product(
        "ERA5-Land",
        _DAILY_TOTALS,
        _CONVERSIONS,
        (
            {"marsClass": "^l5$", "stepType": "accum|instant"},
            _CDS | _TENTH_DEGREE | {"GRIB_stepType": "accum"},
            _RENAMED_CDS | _TENTH_DEGREE | {"GRIB_stepType": "accum"},
            _OLD_CDS | _TENTH_DEGREE,
        ),
        bucket_hours=24,
    ),
    Product(
        Message("ERA5's ensemble"),
        Message("each record covers the 3 hours up to its time."),
        _CONVERSIONS,
        (
            _UNDATED | {"history": r'"stream": \["enda"'},
            *(sign | {"GRIB_totalNumber": "^10$"} for sign in _ERA5),
        ),
        hours=3,
    ),
    Product(
        "ERA5",
        Message("each record covers the hour up to its time, however far apart the times are."),
        _CONVERSIONS,
        (*_ERA5, _OLD_CDS | {"dims": "^(?!.*number)"}),
        hours=1,
    ),
    Product(
        Message("an ECMWF forecast"),
        Message("the records are totals since the start of the run."),
        _CONVERSIONS,
        (
            {"stepType": "instant", "paramId": "^(142|143|144|228)$"},
            _CFGRIB | {"GRIB_stepType": "instant"},
            _CFGRIB | {"GRIB_stepType": "accum", "GRIB_edition": "2"},
        ),
        bucket_hours=WHOLE_RUN,
    ),
    Product(
        Message("ECMWF data converted from GRIB"),
        PERIODS_DROPPED,
        _CONVERSIONS,
        (_CFGRIB, {"history": "grib_to_netcdf", "variable": "^(tp|cp|lsp|sf)$"}),
        maybe_total=True,
    ),
)

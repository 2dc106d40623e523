"""NCEP's forecasts, once a conversion from GRIB has dropped their periods."""

from datetime import datetime, timedelta

from verifcore.i18n import Caution, Message
from verifcore.read.products.product import PERIODS_DROPPED, Product, Traits

_WGRIB2 = "NCEP, wgrib2's manual, “-ncep_norm”"


def _wgrib2_run(traits: Traits) -> datetime:
    return datetime(1970, 1, 1) + timedelta(seconds=float(traits["time:reference_time"]))


PRODUCTS = (
    Product(
        Message("NCEP's mean rates converted from GRIB"),
        Message("each record is the mean since the last whole 6 hours of the run."),
        _WGRIB2,
        ({"GRIB_centre": "kwbc", "GRIB_stepType": "^avg$", "run": "."},),
        bucket_hours=6,
        doubt=Caution(
            "GFS and GEFS start their means again every 6 h, but the file does not name its model. "
            "For another model, state the hours after which they start again.",
            setting="bucket_hours",
        ),
    ),
    Product(
        Message("NCEP data converted from GRIB"),
        PERIODS_DROPPED,
        _WGRIB2,
        ({"GRIB_centre": "kwbc", "GRIB_stepType": "accum"},),
        maybe_total=True,
    ),
    Product(
        Message("a forecast converted by wgrib2"),
        PERIODS_DROPPED,
        _WGRIB2,
        ({"time:long_name": "wgrib2", "time:reference_time_type": "^3$", "time:reference_time": r"^\d"},),
        run=_wgrib2_run,
        maybe_total=True,
    ),
)

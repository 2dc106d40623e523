"""The files of China's MetEva, and NOAA's archives of gauges."""

from verifcore.i18n import Caution, Message
from verifcore.read.products.product import Product

_GHCN = {"variable": "^PRCP$", "station": "^[A-Z]{2}[01CEMNRSW][-_0-9A-Z]{8}$"}

PRODUCTS = (
    Product(
        "MetEva",
        Message("its time is the start of the run, and dtime the lead in hours."),
        "National Meteorological Centre of China, MetEva's source",
        ({"dims": r"\btime\b.*\bdtime\b", "dtime:units": "^$", "dtime_units": "^(hours?)?$"},),
        implied={"dtime": {"units": "hours"}},
        doubt=Caution(
            "MetEva's files do not state their time zone, so UTC was taken. For Beijing time, state +08:00.",
            setting="time_zone",
        ),
    ),
    Product(
        "GSOD",
        Message("PRCP is in inches, and 99.99 means missing."),
        "NOAA NCEI, the readme of the Global Summary of the Day",
        ({"columns": "frshtt|temp_attributes", "variable": "^PRCP$"},),
        units="inch",
        missing=(99.99,),
    ),
    Product(
        "GHCN-daily",
        Message("PRCP is in tenths of a millimetre."),
        "NOAA NCEI, the readme of GHCN-daily",
        (_GHCN | {"decimals": "^0$"},),
        units="0.1 mm",
        missing=(-9999,),
    ),
    Product(
        Message("GHCN-daily from Climate Data Online"),
        Message("PRCP has two decimals, as it does in inches."),
        "NOAA NCEI, Climate Data Online's documentation of GHCN-daily",
        (_GHCN | {"decimals": "^2$"},),
        units="inch",
        doubt=Caution("If you ordered metric units, set the units to mm.", setting="units"),
    ),
)

"""Any source that `verify` can read, as a DataArray in mm."""

import warnings
from typing import Any

import numpy as np
import xarray as xr

from verifcore.base import values
from verifcore.base.folder import Folder
from verifcore.base.period import Period
from verifcore.base.synthetic import SYNTHETIC
from verifcore.case.case import SOURCE_OPTIONS
from verifcore.case.in_memory import empty_selection
from verifcore.case.settings import Settings
from verifcore.case.sources import GivenSource, spec_of
from verifcore.errors import InputError
from verifcore.fields.source import Source, open_source
from verifcore.fields.to_xarray import as_data_array
from verifcore.i18n import Caution, _


def open_rain(
    source: GivenSource, *, valid: Any = None, hours: float | None = None, **options: Any
) -> xr.DataArray:
    """Read rain from any format that `verify` reads, and give the amount in mm that fell in a period.

    Rates become amounts, short records are added up, and totals since the start of a run are subtracted
    from each other. The result can go straight back into `verify`.

    Parameters
    ----------
    source : str, path, list, DataArray, Dataset or DataFrame
        A file, a pattern such as ``"radar/*.nc"``, a list of these, or data in memory.
    valid : str, datetime or list of these, optional
        The end of the period, in UTC unless it names a zone. It is needed if the source holds several periods.
        A list, or ``"all"``, gives several periods along the dimension ``time``, and loads them all.
    hours : float, optional
        The length of the period. By default it is that of the records.
    **options
        The reading options of docs/inputs.md, such as ``variable``, ``units``, ``time_zone`` or ``run_start``.

    Returns
    -------
    xarray.DataArray
        Amounts in mm, NaN where they are missing, with the coordinates ``lat`` and ``lon``. Its dimensions are
        (lat, lon) for a regular grid, (y, x) for other grids, and (station) for gauges. Where they are known,
        ``start_time`` and ``time`` give the two ends of the period and ``reference_time`` the start of the run.
        ``attrs["notes"]`` lists what was assumed.

    Warns
    -----
    UserWarning
        For each assumption that could change the numbers.

    Raises
    ------
    InputError
        If the source cannot be read, or does not cover the period.

    Examples
    --------
    >>> import pandas as pd
    >>> import verifcore
    >>> times = pd.to_datetime(["2025-07-30 01:00Z", "2025-07-30 02:00Z"])
    >>> gauge = pd.DataFrame({"station": "A", "lon": 121.5, "lat": 25.0, "time": times, "rain": [1.0, 0.5]})
    >>> rain = verifcore.open_rain(gauge, hours=2, units="inch", time_marks="end")
    >>> print(f"{rain.item():.1f} {rain.units}")
    38.1 mm
    """
    given = dict(source) if isinstance(source, dict) else {"path": source}
    several = (isinstance(valid, str) and valid == "all") or np.ndim(valid) > 0
    try:
        opened = open_source(spec_of(given | options, "source"), Folder())
        periods = _periods(opened, valid, Settings().updated(hours=hours).hours)
        fields = [opened.field(period) for period in periods]
        rain = as_data_array(fields)
    except InputError as error:
        if error.setting in (*SOURCE_OPTIONS, "valid", "hours"):
            example = "valid=… / valid='all'" if error.setting == "valid" else f"{error.setting}=…"
            error.add_note(_("(Use {example}.)", example=example))
        raise
    notes = list(dict.fromkeys(note for field in fields for note in field.notes))
    rain.attrs["notes"] = [str(note.with_setting()) for note in notes]
    if SYNTHETIC in notes:
        rain.attrs["source"] = "synthetic"
    for note in notes:
        if isinstance(note, Caution):
            warnings.warn(str(note.with_setting()), stacklevel=2)
    return rain if several else rain.isel(time=0)


def _periods(source: Source, valid: Any, hours: float | None) -> list[Period]:
    if valid is None:
        return [source.choose(None, hours)]
    if isinstance(valid, str) and valid == "all":
        lengths = [hours] if hours else source.lengths()
        # Where the length is open or nothing can be built, `choose` says why.
        ends = source.ends(lengths[0] if lengths else None) if len(lengths) < 2 else []
        return [source.choose(end, hours) for end in ends] or [source.choose(None, hours)]
    asked = np.ravel(valid if np.asarray(valid).dtype.kind == "M" else np.asarray(valid, object))
    if not asked.size:
        raise empty_selection("valid")
    return [source.choose(values.time("valid", end), hours) for end in _as_times(asked)]


def _as_times(times: np.ndarray) -> list[Any]:
    return times.astype("datetime64[s]").tolist() if times.dtype.kind == "M" else times.tolist()

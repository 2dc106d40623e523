"""A small synthetic archive with one file for each day and source, and its scores by brute force."""

from datetime import datetime, timedelta
from functools import cache

import numpy as np
import xarray as xr

from verifcore import contingency, fraction_sums, verify

SHAPE = (12, 14)
THRESHOLDS, WINDOWS = [1, 10], [1, 3]
CASE = """version = 1
synthetic = true
thresholds = [1, 10]
windows = [1, 3]
[observed]
path = "observed/*.nc"
record_hours = 24
[forecasts.a]
path = "a/{valid:%Y%m%d}_{lead}.nc"
record_hours = 24
[forecasts.b]
path = "b/{valid:%Y%m%d}_{lead}.nc"
record_hours = 24
"""


def end(day):
    return datetime(2020, 6, 1) + timedelta(days=day)


def rain(source, day, lead=24):
    """Model b is twice too wet. Whole tenths of a millimetre, so that some amounts tie with a threshold."""
    observed = np.random.RandomState(day).gamma(0.5, 6 + 3 * (day % 3), SHAPE)
    error = np.random.RandomState([day, lead, len(source), ord(source[0])]).lognormal(0, 0.5, SHAPE)
    return {"observed": observed, "a": observed * error, "b": 2 * observed * error}[source].round(1)


@cache
def _file_of(day, amounts):
    """Most tests write the same days, and xarray takes longer to write one than verifcore to score it."""
    values = np.frombuffer(amounts, np.float32).reshape(1, *SHAPE)
    coords = {"time": [end(day)], "lat": 23 + 0.1 * np.arange(12), "lon": 120 + 0.1 * np.arange(14)}
    return bytes(
        xr.DataArray(values, coords, tuple(coords), "rain", {"units": "mm"}).to_netcdf(engine="scipy")
    )


class Archive:
    def __init__(self, folder, days, leads=(24,)):
        self.folder, self.case = folder, folder / "case.toml"
        self.fields = {}
        for day in days:
            self.add(day, leads)
        self.case.write_text(CASE)

    def add(self, day, leads=(24,)):
        self.write("observed", day, rain("observed", day))
        for model in "ab":
            for lead in leads:
                self.write(model, day, rain(model, day, lead), lead)

    def path(self, source, day, lead=24):
        return self.folder / source / f"{end(day):%Y%m%d}{'' if source == 'observed' else f'_{lead}'}.nc"

    def write(self, source, day, values, lead=24):
        self.fields[source, day, lead] = values = np.broadcast_to(values, SHAPE).astype(np.float32)
        (self.folder / source).mkdir(parents=True, exist_ok=True)
        self.path(source, day, lead).write_bytes(_file_of(day, values.tobytes()))

    def verify(self, **options):
        return verify(self.case, **options)

    def expected(self, model, days):
        """Tables and FSS sums of each day, on the points that every source has."""
        tables, sums = [], []
        for day in days:
            fields = {source: self.fields[source, day, 24] for source in ("observed", "a", "b")}
            common = np.isfinite(sum(fields.values()))
            tables.append(contingency(fields[model], fields["observed"], THRESHOLDS, mask=common))
            sums.append(fraction_sums(fields[model], fields["observed"], THRESHOLDS, WINDOWS, mask=common))
        return tables, sums

    def assert_pools(self, result, days):
        assert result.valid.values.astype("datetime64[s]").tolist() == [end(day) for day in days]
        for model in "ab":
            table, sums = map(sum, self.expected(model, days))
            for name in ("hits", "false_alarms", "misses", "correct_negatives", "ets_c"):
                np.testing.assert_array_equal(result[name].sel(model=model), getattr(table, name))
            np.testing.assert_allclose(result.fss.sel(model=model), sums.fss, rtol=1e-12)


def said(result):
    return "\n".join(result.attrs["notes"])


def assert_same_numbers(first, second):
    texts = ["case_inputs", "case_notes"]
    xr.testing.assert_equal(first.drop_vars(texts), second.drop_vars(texts))

"""How often the 95 % intervals hold the true score, in synthetic seasons and single cases.

Two equally good models are scored, so every paired difference that is called significant is a false positive.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import xarray as xr
from scipy.ndimage import fourier_gaussian
from scipy.special import ndtr, ndtri

from verifcore import verify
from verifcore.base.folder import Folder
from verifcore.case.case import Case, source_spec
from verifcore.i18n import Caution
from verifcore.results import notes, pool
from verifcore.results.intervals import over_cases

SCORES = ("ts", "ets", "ets_c", "bias", "fss")
KINDS = (30, 8, 8)
"""Days differ in wetness, in how well both models do, and in which does better. These are the steps of each."""
THRESHOLDS = (1, 10, 25, 50)
SEASONS, SINGLE_CASES = 400, 200
_DAY = np.timedelta64(24, "h")
_FIRST = np.datetime64("2001-01-01", "s")

Tally = dict[str, list[bool]]


def pattern(random: np.random.Generator, size: int, smoothing: float) -> np.ndarray:
    """A random field with variance 1."""
    spectrum = fourier_gaussian(np.fft.rfft2(random.standard_normal((size, size))), smoothing, n=size)
    return np.fft.irfft2(spectrum) * 2 * smoothing * np.sqrt(np.pi)


def rain(field: np.ndarray) -> np.ndarray:
    return (8 * np.maximum(field, 0) ** 2).astype(np.float32)


def score(days: np.ndarray, windows: list[int], *, intervals: bool = False) -> xr.Dataset:
    """From rain by (day, source, row, column). A rim is left out of the domain, so that ETS_c is not ETS."""
    size = days.shape[-1]
    degrees = 0.03 * np.arange(size)
    coords = {"time": _FIRST + _DAY * np.arange(len(days)), "lat": degrees, "lon": degrees}
    with TemporaryDirectory() as folder:
        for number, name in enumerate(("observed", "a", "b")):
            field = xr.DataArray(days[:, number], coords, tuple(coords), "rain", {"units": "mm"})
            field.to_netcdf(Path(folder, f"{name}.nc"))
        observed, a, b = (
            source_spec([f"{name}.nc"], record_hours=24, time_marks="end") for name in ("observed", "a", "b")
        )
        box = [degrees[size // 10]] * 2 + [degrees[-1 - size // 10]] * 2
        case = Case({"a": a, "b": b}, observed, Folder(Path(folder)), synthetic=True)
        return verify(case, thresholds=THRESHOLDS, windows=windows, box=box, intervals=intervals)


def climate(kinds: tuple[int, int, int] = KINDS) -> xr.Dataset:
    """One day of every kind. Its pooled scores are the true ones, and are the same for both models."""
    random = np.random.default_rng(0)
    days = np.empty((*kinds, 3, 32, 32), np.float32)
    for kind in np.ndindex(*kinds[:2], kinds[2] // 2):
        wetness, ease, advantage = ndtri((np.array(kind) + 0.5) / kinds)
        truth, level = pattern(random, 32, 2.5), 0.7 * wetness - 0.3
        fields = [truth]
        for likeness in np.tanh(1 + 0.25 * ease + 0.15 * advantage * np.array([1, -1])):
            error = np.sqrt(1 - likeness**2) * pattern(random, 32, 2.5) + 0.2 * random.standard_normal()
            fields.append(likeness * truth + error)
        days[kind] = rain(np.array(fields) + level)
        days[kind[0], kind[1], -1 - kind[2]] = days[kind][[0, 2, 1]]
    return score(days.reshape(-1, 3, 32, 32), [9])


def seasons(
    days: xr.Dataset, length: int, persistence: float, count: int, kinds: tuple[int, int, int] = KINDS
) -> Iterator[xr.Dataset]:
    """Consecutive days whose three traits each have a day-to-day correlation of `persistence`."""
    random = np.random.default_rng([length, round(100 * persistence)])
    for seed in range(count):
        shocks = np.sqrt(1 - persistence**2) * random.standard_normal((3, 50 + length))
        traits = np.array(list(accumulate(shocks.T, lambda before, shock: persistence * before + shock))[50:])
        chosen = np.ravel_multi_index(tuple((ndtr(traits) * kinds).astype(int).T), kinds)
        season = days.isel(case=chosen).assign_coords(valid=("case", _FIRST + _DAY * np.arange(length)))
        yield over_cases(pool(season), seed)


def single_cases(size: int, smoothing: float, count: int) -> list[xr.Dataset]:
    """Cases drawn from one and the same weather."""
    random, results = np.random.default_rng(size), []
    for _ in range(count):
        truth = pattern(random, size, smoothing)
        fields = [truth, *(0.8 * truth + 0.6 * pattern(random, size, smoothing) for _model in "ab")]
        results.append(score(rain(np.array([fields]) - 0.3), [3, 9], intervals=True))
    return results


def pooled(results: list[xr.Dataset]) -> xr.Dataset:
    """With a few hundred cases, as good as the true scores."""
    names = [name for name in results[0].data_vars if str(name).startswith("case_")]
    cases = [result[names] for result in results]
    return pool(xr.concat(cases, "case", coords="minimal", compat="override"))


def tally(results: Iterable[xr.Dataset], truth: xr.Dataset) -> dict[bool, Tally]:
    """Whether each interval holds the truth, by whether it was flagged as rough and by score."""
    found: dict[bool, Tally] = {False: defaultdict(list), True: defaultdict(list)}
    for result in results:
        cautions = [note for note in notes(result) if isinstance(note, Caution)]
        for k, threshold in enumerate(THRESHOLDS):
            rough = any(threshold in note.values.get("thresholds", THRESHOLDS) for note in cautions)
            for name in SCORES:
                for key, prefix, where, true in (
                    (name, name, (0, k), truth.variables[name].values[0, k]),
                    ("difference", f"{name}_difference", (0, 1, k), 0),
                ):
                    low, high = (result.variables[f"{prefix}_{end}"].values[where] for end in ("low", "high"))
                    found[rough][key] += ((low <= true) & (true <= high))[np.isfinite(low)].tolist()
    return found


def report(sample: str, found: dict[bool, Tally]) -> None:
    for rough, held in found.items():
        if len(held["ts"]) >= 100:
            shares = [*(np.mean(held[name]) for name in SCORES), 1 - np.mean(held["difference"])]
            figures = "".join(f"{100 * share:7.1f}" for share in shares)
            print(f"{sample:<28}{'rough' if rough else '':<7}{len(held['ts']):6}{figures}", flush=True)


def main() -> None:
    print(f"{'sample':<28}{'flag':<7}{'tried':>6}{''.join(f'{name:>7}' for name in SCORES)} false positives")
    days = climate()
    for persistence in (0, 0.5, 0.8):
        for length in (10, 30, 90):
            found = tally(seasons(days, length, persistence, SEASONS), days)
            report(f"{length} days, persistence {persistence}", found)
    for size in (80, 160, 240):
        results = single_cases(size, 2.5, SINGLE_CASES)
        report(f"one case of {size}×{size}", tally(results, pooled(results)))


if __name__ == "__main__":
    main()

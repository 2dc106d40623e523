"""A result as MET's CTC, NBRCNT, PCT and ECNT lines, one set per period and lead, for METviewer or Stat-Analysis to pool."""

import hashlib
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from pathlib import PureWindowsPath

import numpy as np
import xarray as xr

from verifcore.base.arithmetic import ratio
from verifcore.base.facts import Fact
from verifcore.case.thresholds import format_number
from verifcore.errors import InputError
from verifcore.export.met_ensemble import NEEDED, ecnt_columns, pct_columns, probability_bins
from verifcore.i18n import Message
from verifcore.methods import STANDARD
from verifcore.methods.categorical import COUNT_NAMES
from verifcore.methods.fss.neighbourhood import fractions_skill, useful_level
from verifcore.results import case_ends
from verifcore.results.cases import counting_title
from verifcore.results.domains import has_domains, split_domains
from verifcore.results.layout import statistics_of
from verifcore.results.pooling import case_scores, summed_by_case
from verifcore.results.stored_notes import load_notes

VERSION = "V12.0.0"
"""The MET release whose columns these are. Readers look the columns up by it."""
HEADER = (
    "VERSION MODEL DESC FCST_LEAD FCST_VALID_BEG FCST_VALID_END OBS_LEAD OBS_VALID_BEG OBS_VALID_END "
    "FCST_VAR FCST_UNITS FCST_LEV OBS_VAR OBS_UNITS OBS_LEV OBTYPE VX_MASK INTERP_MTHD INTERP_PNTS "
    "FCST_THRESH OBS_THRESH COV_THRESH ALPHA LINE_TYPE"
)
NA = "NA"
_LONGEST_NAME = 40
"""METviewer's database holds no longer model name."""
_EXPECTED_CORRECT = 0.5

Statistics = dict[str, np.ndarray]


def has_times(result: xr.Dataset) -> bool:
    return not np.isnat(result.valid.values).any()


def to_stat(result: xr.Dataset) -> str:
    if not has_times(result):
        raise InputError(
            "MET's lines need a time, and the files state none. Give the end of the period.", setting="valid"
        )
    if title := counting_title(result):
        raise InputError(
            "MET would pool these counts ({convention}) with ordinary ones, so they are not written as its lines. "
            "Write CSV, JSON or NetCDF.",
            convention=title,
        )
    parts, box = split_domains(result), result.attrs["box"]
    # Several domains have short names already, in which a slash is part of the name.
    short = parts if has_domains(result) else [PureWindowsPath(name).name for name in parts]
    masks = ["FULL" if name == "full" else name for name in short]
    masks = _words([f"{mask}_{box}" if box else mask for mask in masks])
    lines = (line for part, mask in zip(parts.values(), masks, strict=True) for line in _lines(part, mask))
    return "\n".join([HEADER, *lines]) + "\n"


def _lines(result: xr.Dataset, mask: str) -> list[str]:
    attrs, lines = result.attrs, []
    description = ("synthetic_" if attrs["synthetic"] else "") + f"edge_{attrs['edge']}"
    ensembles = result.ensemble.values.tolist() if "ensemble" in result.dims else []
    field, models = _field(attrs["hours"]), _words([*result.model.values.tolist(), *ensembles])
    of_members = summed_by_case(result) | case_scores(result) if ensembles else {}
    statistics = {
        each.name: result.variables[f"case_{each.name}"].values
        for each in statistics_of(STANDARD)
        if each.dims
    }
    for slot, end in enumerate(case_ends(result)):
        times = _times(end, float(result.lead.values[slot]))
        kind, matching = _matching(load_notes(result.variables["case_notes"].values[slot]))
        for m, k in np.ndindex(result.sizes["model"], result.sizes["threshold"]):
            rule = attrs["event"] + format_number(result.threshold.values[k])
            start = f"{VERSION} {models[m]} {description} {times} {field} {field} {kind} {mask}"
            here = {name: values[slot, m, k] for name, values in statistics.items()}
            for method, numbers in [(matching, _counts(here)), *_fractions(here, result.window.values)]:
                lines.append(f"{start} {method} {rule} {rule} {NA} {NA} {numbers}")
        for e, name in enumerate(models[result.sizes["model"] :]):
            here = {key: of_members[key][slot, e] for key in NEEDED} | {"members": int(result.members[e])}
            start, end_of_head = f"{VERSION} {name} {description} {times}", f"{kind} {mask} {matching}"
            variable, _units, level = field.split()
            for k, threshold in enumerate(result.threshold.values):
                rule, bins = attrs["event"] + format_number(threshold), probability_bins(here["members"])
                numbers = " ".join(map(_number, pct_columns(here, k)))
                chance = f"PROB({variable}{rule}) {NA} {level}"
                lines.append(f"{start} {chance} {field} {end_of_head} {bins} {rule} {NA} {NA} PCT {numbers}")
            numbers = " ".join(map(_number, ecnt_columns(here)))
            lines.append(f"{start} {field} {field} {end_of_head} {NA} {NA} {NA} {NA} ECNT {numbers}")
    return lines


def _counts(here: Statistics) -> str:
    """TOTAL FY_OY FY_ON FN_OY FN_ON EC_VALUE"""
    counts = [int(here[name]) for name in COUNT_NAMES[:4]]
    return " ".join(map(str, ["CTC", sum(counts), *counts, _EXPECTED_CORRECT]))


def _fractions(here: Statistics, windows: np.ndarray) -> Iterator[tuple[str, str]]:
    """TOTAL, then FBS FSS AFSS UFSS F_RATE O_RATE, each with two columns for an interval."""
    forecast, observed = (
        ratio(here[f"fss_{n}_events"], here["fss_points"]) for n in ("forecast", "observed")
    )
    asymptote = ratio(2 * forecast * observed, forecast**2 + observed**2)
    for window, difference, reference, centres in zip(
        windows, here["fss_difference"], here["fss_reference"], here["fss_centres"], strict=True
    ):
        if centres:
            fss = fractions_skill(difference, reference)
            scores = (difference / centres, fss, asymptote, useful_level(observed), forecast, observed)
            # Readers pool FSS through FBS / (1 − FSS), which MET's own five decimals would spoil.
            columns = " ".join(f"{_number(score)} {NA} {NA}" for score in scores)
            yield f"NBRHD_SQUARE {window**2}", f"NBRCNT {centres} {columns}"


def _number(value: np.ndarray | float) -> str:
    if not np.isfinite(value):
        return NA
    return np.format_float_positional(float(value), precision=12, fractional=False, trim="-")


def _matching(notes: list[Message]) -> tuple[str, str]:
    """OBTYPE, and INTERP_MTHD with INTERP_PNTS."""
    for note in notes:
        if Fact.NEAREST_AT_POINTS in note.facts:
            return "ADPSFC", "NEAREST 1"
        if Fact.BILINEAR_AT_POINTS in note.facts:
            return "ADPSFC", "BILIN 4"
    return "ANALYS", "NEAREST 1"


def _times(end: datetime, lead: float) -> str:
    valid = f"{end:%Y%m%d_%H%M%S}"
    return f"{_duration(lead) if np.isfinite(lead) else NA} {valid} {valid} 000000 {valid} {valid}"


def _field(hours: float) -> str:
    """The variable, its units and its level, as MET names accumulated rain."""
    if np.isnan(hours):
        return f"APCP kg/m^2 {NA}"
    length = _duration(hours).removesuffix("0000")
    return f"APCP_{length} kg/m^2 A{length}"


def _duration(hours: float) -> str:
    minutes, seconds = divmod(round(abs(hours) * 3600), 60)
    return f"{'-' if hours < 0 else ''}{minutes // 60:02}{minutes % 60:02}{seconds:02}"


def _words(names: Sequence[str]) -> list[str]:
    """Each name as one short word. One that is cut, or would equal another, ends in its own checksum."""
    words = [re.sub(r"[^\w.+-]", "_", name) for name in names]
    return [
        word
        if 0 < len(word) <= _LONGEST_NAME and word != NA and (word == name or words.count(word) == 1)
        else f"{word[: _LONGEST_NAME - 7]}_{hashlib.sha256(name.encode()).hexdigest()[:6]}"
        for name, word in zip(names, words, strict=True)
    ]

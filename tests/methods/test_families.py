"""A family that the rest of verifcore has never heard of gets everything for nothing."""

import csv
import io
import json
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import verifcore
from tests.season.archive import said
from verifcore import InputError, load_case, load_statistics, methods, verify
from verifcore.base import values
from verifcore.case.toml_file import dump_case
from verifcore.figures import models, scorecard
from verifcore.glossary import TERMS, Term
from verifcore.i18n import Message
from verifcore.methods.family import BY_MODEL, Family, Option, Score, Statistic, Table
from verifcore.results.comparison import BETTER, Measure, comparable_scores, verdicts
from verifcore.results.statistics_file import FORMAT_KEY


@pytest.fixture
def tiny():
    """The mean error of amounts that are capped, and each case's largest forecast."""

    def measure(sample):
        forecast, observed = (
            np.minimum(each[sample.scored], sample.options["cap"], dtype=float)
            for each in (sample.forecast, sample.observed)
        )
        return {"error": (forecast - observed).sum(), "pairs": forecast.size, "peak": forecast.max()}

    family = Family(
        "tiny",
        Message("Tiny"),
        options=(Option("cap", Message("The cap."), values.positive, 1000.0),),
        statistics=(
            Statistic("error", "sum of errors", BY_MODEL, "mm", signed=True),
            Statistic("pairs", "pairs", BY_MODEL, whole=True),
            Statistic("peak", "largest amount", BY_MODEL, "mm", summed=False),
        ),
        measure=measure,
        scores=(
            Score(
                "excess",
                Term("X", Message("Excess"), Message("Too much."), perfect="0"),
                BY_MODEL,
                "mm",
                two_sided=True,
                paired=True,
            ),
        ),
        score=lambda totals, coords: {"excess": totals["error"] / totals["pairs"]},
        tables=(
            Table("tiny", BY_MODEL, ("excess",), {"excess": "X"}),
            Table("peaks", ("model", "case"), ("peak",)),
        ),
    )
    methods.register(family)
    yield family
    del methods.FAMILIES["tiny"], TERMS["excess"]


def excess(archive, model, days, cap=1000):
    amounts = (
        np.minimum([archive.fields[name, day, 24] for day in days], cap) for name in (model, "observed")
    )
    return pytest.approx(np.subtract(*amounts, dtype=float).mean())


def test_it_is_run_pooled_and_labelled_only_when_asked_for(tiny, archive):
    assert "excess" not in archive.verify()
    assert "not asked for: cap" in said(archive.verify(cap=5))
    result = archive.verify(methods="tiny", cap=5)
    assert result.excess.sel(model="b") == excess(archive, "b", range(6), 5)
    assert verify(result.isel(case=[1, 4])).excess.sel(model="a") == excess(archive, "a", [1, 4], 5)
    assert (result.case_peak == 5).all() and result.attrs["cap"] == 5
    assert result.excess.attrs == {"long_name": "Excess", "units": "mm"}


def test_it_has_intervals_and_is_compared(tiny, archive):
    for day in range(6, 24):
        archive.add(day)
    result = archive.verify(methods=["tiny"], intervals=True)
    assert (result.excess_low < result.excess).all() and (result.excess < result.excess_high).all()
    assert [name for name, variable in result.variables.items() if not variable.attrs.get("long_name")] == []
    assert "excess" in comparable_scores(result)
    assert (verdicts(result, Measure("excess"), "b")[0] == BETTER).all()
    assert f"{result.excess.values[1]:.2f}" in scorecard.scorecard(result, "excess", "a")
    assert models.against_threshold(result, Measure("excess"))


def test_one_case_has_intervals_from_its_blocks(tiny):
    result = verify("sample:thunderstorms", methods="tiny", domain="full", intervals=True, windows=[1])
    assert (result.excess_low < result.excess).all() and (result.excess < result.excess_high).all()


def test_it_is_saved_and_resumed(tiny, archive):
    path = archive.folder / "season.nc"
    first = archive.verify(methods="tiny", cap=5, save=path)
    xr.testing.assert_equal(load_statistics(path), first)
    assert xr.load_dataset(path).attrs[FORMAT_KEY] == 2
    archive.add(6)
    resumed = archive.verify(methods="tiny", cap=5, save=path)
    assert "season.nc: 6 cases" in said(resumed)
    assert resumed.excess.sel(model="a") == excess(archive, "a", range(7), 5)
    for other, key in (({"methods": "tiny", "cap": 6}, "cap"), ({}, "methods")):
        with pytest.raises(InputError, match=f"other settings .*{key}"):
            archive.verify(save=path, **other)


def test_a_file_with_an_unknown_family_is_not_called_damaged(tiny, archive, monkeypatch):
    archive.verify(methods="tiny", save=archive.folder / "season.nc")
    with monkeypatch.context() as patch, pytest.raises(InputError, match="does not know the methods tiny"):
        patch.delitem(methods.FAMILIES, "tiny")
        load_statistics(archive.folder / "season.nc")


def test_it_has_flags_keys_and_tables(tiny, archive, run):
    flags = ("score", archive.case, "--methods", "tiny", "--cap", "5")
    expected = excess(archive, "a", range(6), 5)
    content = json.loads(run(*flags, "--format", "json")[1])
    assert content["tiny"][0] == {"model": "a", "excess": expected} and content["cap"] == 5
    assert content["peaks"][0] == {"model": "a", "valid": "2020-06-01T00:00:00Z", "lead": 24, "peak": 5}
    assert float(next(csv.DictReader(io.StringIO(run(*flags, "--format", "csv")[1])))["excess"]) == expected
    assert f"{expected.expected:.3f}" in run(*flags)[1]
    archive.case.write_text('methods = ["tiny"]\ncap = 5\n' + archive.case.read_text())
    archive.case.write_text(dump_case(load_case(archive.case)))
    assert archive.verify().excess.sel(model="a") == expected


def test_the_machinery_names_no_family():
    package = Path(verifcore.__file__).parent
    modules = "results/pooling results/layout results/intervals results/statistics_file export/tables export/terminal"
    paths = [*package.glob("season/*.py"), *(package / f"{name}.py" for name in modules.split())]
    assert [path.name for path in paths if "fss" in path.read_text("utf-8").lower()] == []

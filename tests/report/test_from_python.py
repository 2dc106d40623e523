import io
import os
import pickle
import time
from pathlib import Path

import matplotlib.figure
import numpy as np
import plotly.graph_objects as go
import pytest
import xarray as xr
from matplotlib.text import Text

import verifcore
from tests.export.odd_case import ENDS, LAT, LON, MODELS, rain, write_grid
from tests.season import rain_files
from verifcore import InputError, plot, verify

SMALL = {"thresholds": [1, 10], "windows": [1]}


def curve(figure, name):
    return next(trace.y for trace in figure.data if trace.name == name and trace.showlegend)


def mapped_rain(figure):
    """What hovering over the observed and the first forecast map shows."""
    return [np.nanmax(trace.z) for trace in figure.data if trace.type == "heatmap"][:2]


def in_memory(seed):
    return xr.DataArray(rain(seed, (LAT.size, LON.size)), {"lat": LAT, "lon": LON}, attrs={"units": "mm"})


@pytest.fixture
def files(tmp_path, monkeypatch):
    """The result of three days, scored from names relative to a folder that is then left."""
    for seed, name in enumerate(("seen.nc", "model.nc")):
        write_grid(tmp_path / name, rain(seed, (3, LAT.size, LON.size)), ENDS[:3])
    monkeypatch.chdir(tmp_path)
    result = verify(forecast="model.nc", observed="seen.nc", save="saved.nc", **SMALL)
    monkeypatch.chdir(tmp_path.parent)
    return result


def test_matplotlibs_figure_shows_in_a_notebook_and_keeps_its_look_when_saved_later(odd_result):
    figure = plot(odd_result, "fss", focus=10)
    assert isinstance(figure, matplotlib.figure.Figure) and figure._repr_png_().startswith(b"\x89PNG")
    with matplotlib.rc_context({"font.size": 30, "xtick.labelsize": 30, "ytick.labelsize": 30}):
        figure.savefig(io.BytesIO(), dpi=40)
    assert max(text.get_size() for text in figure.findobj(Text) if text.get_text()) < 10


@pytest.mark.parametrize("kind", ["maps", "outcomes", "thresholds", "fss", "performance", "dates"])
def test_plotlys_figures_say_what_they_show_and_keep_names_as_text(odd_result, kind):
    figure = plot(odd_result, kind, backend="plotly", lang="zh-CN")
    assert isinstance(figure, go.Figure) and "阈值" in figure.layout.annotations[-1].text
    assert "<script>" not in str(figure.to_dict()) and "<img" not in str(figure.to_dict())


@pytest.mark.parametrize("cases", [[1, 2], 4])
def test_a_selection_of_cases_is_pooled_again(odd_result, cases):
    figure = plot(odd_result.isel(case=cases), "thresholds", backend="plotly", model="_wet")
    pooled = verify(odd_result.isel(case=np.ravel(cases)))
    np.testing.assert_array_equal(curve(figure, "TS"), pooled.ts.sel(model="_wet"))
    assert pooled.ts[2, 1] != odd_result.ts[2, 1]


def test_one_model_at_one_threshold_can_be_selected_without_lists(odd_result):
    selection = odd_result.sel(model="_wet", threshold=10)
    assert curve(plot(selection, "thresholds", backend="plotly"), "TS") == (selection.ts.item(),)
    assert len(plot(selection, "maps", backend="plotly").layout.images) == 3


def test_a_selection_of_models_keeps_its_intervals_and_their_pairing(odd_result, tmp_path, monkeypatch):
    monkeypatch.setattr("verifcore.report.document.report_html", lambda subject: seen.append(subject) or "")
    seen, whole, two = [], verify(odd_result, intervals=True, seed=5), [MODELS[2], MODELS[1]]
    verifcore.write_report(whole.sel(model=two), tmp_path / "report.html")
    wanted = whole.ts_difference_low.sel(model=two, other_model=two)
    np.testing.assert_array_equal(seen[0].result.ts_difference_low, wanted)


def test_maps_are_of_the_selected_case_even_after_pickling_and_pooling(files):
    selection = verify(pickle.loads(pickle.dumps(files)).isel(case=[1]))
    wettest = [rain(seed, (3, LAT.size, LON.size))[1].max() for seed in (0, 1)]
    assert mapped_rain(plot(selection, "maps", backend="plotly")) == pytest.approx(wettest)


def test_maps_are_of_the_selected_domain():
    result = verify("sample:thunderstorms", domains=["land", "full"], **SMALL)
    first, second = (
        plot(each, "maps", backend="plotly").layout for each in (result, result.sel(domain="full"))
    )
    assert "All land" in first.annotations[-1].text and "Whole model area" in second.annotations[-1].text
    assert "faded" in first.annotations[-1].text and "faded" not in second.annotations[-1].text


def test_data_in_memory_is_mapped_but_stays_out_of_a_pickle():
    result = verify(forecast=in_memory(1), observed=in_memory(0), **SMALL)
    figure = plot(result.copy(deep=True), "maps", backend="plotly")
    assert mapped_rain(figure) == pytest.approx([in_memory(seed).values.max() for seed in (0, 1)])
    assert len(pickle.dumps(result.encoding)) < 300
    with pytest.raises(InputError, match="does not know where its fields are"):
        plot(pickle.loads(pickle.dumps(result)), "maps")


def test_an_array_that_was_changed_in_place_is_not_mapped():
    forecast = in_memory(1)
    result = verify(forecast=forecast, observed=in_memory(0), **SMALL)
    forecast *= 2
    with pytest.raises(InputError, match="have changed since"):
        plot(result, "maps")


def test_a_rewritten_file_is_not_mapped_and_the_curves_need_no_file(files, tmp_path):
    os.utime(tmp_path / "model.nc", (time.time(),) * 2)
    with pytest.raises(InputError, match="have changed since"):
        plot(files, "maps")
    (tmp_path / "model.nc").unlink()
    assert curve(plot(files, "thresholds", backend="plotly"), "TS") == tuple(files.ts.values[0])


def test_a_report_has_maps_only_while_the_fields_can_be_read(files, tmp_path, blank_figures):
    def has_maps(result):
        return 'data-figure="maps"' in verifcore.write_report(result, tmp_path / "r.html").read_text("utf-8")

    saved = verifcore.load_statistics(tmp_path / "saved.nc")
    assert has_maps(files) and not has_maps(saved)
    with pytest.raises(InputError, match="Saved statistics never do"):
        plot(saved, "maps")
    (tmp_path / "model.nc").unlink()
    with pytest.warns(UserWarning, match="no maps. .*model.nc"):
        assert not has_maps(files)


@pytest.mark.parametrize(
    ("kind", "options", "said"),
    [
        ("map", {}, "Did you mean “maps”"),
        ("ETS", {}, "in the figure “thresholds”"),
        ("everything", {}, "thresholds, maps, outcomes, fss, performance"),
        ("leads", {}, "Its figures are: maps, outcomes, thresholds, fss, performance, dates"),
        ("fss", {"backend": "bokeh"}, "matplotlib, plotly"),
        ("fss", {"model": "wet"}, "Did you mean “_wet”"),
        ("fss", {"lang": "fr"}, "zh-TW"),
    ],
)
def test_a_wrong_request_names_the_choices(odd_result, kind, options, said):
    with pytest.raises(InputError, match=said):
        plot(odd_result, kind, **options)


def test_the_scores_are_drawn_unless_another_figure_is_named(files):
    assert curve(plot(files, backend="plotly"), "TS") == tuple(files.ts.values[0])


def test_html_under_the_name_of_a_pdf_is_warned_of(files, tmp_path, blank_figures):
    with pytest.warns(UserWarning, match="paper.pdf was written in the format “html”"):
        verifcore.write_report(verifcore.load_statistics(tmp_path / "saved.nc"), tmp_path / "paper.pdf")


def test_only_a_result_can_be_drawn(odd_result):
    with pytest.raises(InputError, match="Give the Dataset"):
        plot(odd_result.ts, "thresholds")


def test_maps_need_neither_the_calibrated_guidance_nor_the_climatologys_archive(tmp_path):
    fields = np.random.default_rng(0).gamma(2, 8, (3, 6, 8, 8))
    forecast, observed, archive = (
        rain_files.write_grid(tmp_path / f"{n}.nc", each) for n, each in enumerate(fields)
    )
    result = verifcore.verify(
        forecast={"a": forecast},
        observed=observed,
        thresholds=[10],
        windows=[1],
        calibrate="frequency",
        guidance="a + frequency",
        climatology_from=archive["path"],
    )
    Path(archive["path"]).unlink()
    assert plot(result, "maps", model="a", backend="plotly").data

"""What users' scripts are written against. Add to these lists; changing an entry breaks a promise."""

import inspect
import re

import pytest

import verifcore
from dashboard import launch
from verifcore.cli.parser import parse

ARRAYS = "(forecast, observed, thresholds, windows, *, mask=None, edge='valid', event='>=', keep=())"
SIGNATURES = {
    "ContingencyTable": "(hits, false_alarms, misses, correct_negatives, model_events, model_points, "
    "thresholds, event='>=', kept=Kept())",
    "FractionSums": "(difference, reference, centres, thresholds, windows, edge, event, kept=Kept())",
    "InputError": "(template, /, *, setting=None, choices=(), **values)",
    "contingency": "(forecast, observed, thresholds, *, mask=None, event='>=', native_forecast=None, keep=())",
    "fraction_sums": ARRAYS,
    "fss": ARRAYS,
    "load_case": "(path, *, boundary=None)",
    "load_statistics": "(path)",
    "open_rain": "(source, *, valid=None, hours=None, **options)",
    "score_maps": "(result)",
    "verify": "(case=None, *, forecast=None, observed=None, ensemble=None, intervals=False, seed=0, save=None, "
    "scheduler=None, progress=None, **settings)",
    "plot": "(result, kind='thresholds', *, backend='matplotlib', model=None, focus=None, colours=None, "
    "area='domain', title='', lang=None)",
    "write_report": "(result, path, *, model=None, focus=None, reference=None, colours=None, area='domain', "
    "title='', lang=None)",
}
SCORES = """ts ets ets_c bias d chance_hits chance_hits_c observed_rate forecast_rate pod far success_ratio pofd
accuracy hss pss sedi bias_adjusted_ets"""
OTHER_RESULTS = """fss hits false_alarms misses correct_negatives model_events model_points domain_points points
observed_events forecast_events useful_level useful_window useful_scale_km mean_of_cases_ts mean_of_cases_ets
mean_of_cases_ets_c mean_of_cases_bias mean_of_cases_fss"""
INPUTS = """lang output forecast obs valid hours lead thresholds focus windows edge event domain box climatology
regrid target-grid gauge-method gauge-radius-km calibrate intervals seed save scheduler obs-units forecast-units"""
FLAGS = {
    "score": f"{INPUTS} format",
    "report": f"{INPUTS} model colours area reference",
    "figures": f"{INPUTS} model colours area format",
    "inspect": "lang valid hours units run-total format",
    "download": "lang",
}


def flags_in_help(command, arguments, capsys):
    with pytest.raises(SystemExit):
        command([*arguments, "--help"])
    return set(re.findall(r"--([a-z-]+)", capsys.readouterr().out))


def test_the_exported_names():
    assert sorted(verifcore.__all__) == sorted(SIGNATURES)


@pytest.mark.parametrize("name", SIGNATURES)
def test_signatures(name):
    exported = getattr(verifcore, name)
    parameters = inspect.signature(exported).parameters.values()
    plain = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    assert str(plain).replace("sizes={}, coords={}", "") == SIGNATURES[name]
    assert exported.__doc__


def test_the_names_in_results():
    rain = [[0, 5]]
    assert set(SCORES.split()) <= set(verifcore.contingency(rain, rain, 1).to_dataset())
    assert verifcore.fraction_sums(rain, rain, 1, 1).fss.dims == ("threshold", "window")
    result = verifcore.verify("sample:thunderstorms", thresholds=[10], windows=[1])
    assert {name for name in result if not name.startswith("case_")} == {
        *SCORES.split(),
        *OTHER_RESULTS.split(),
    }
    assert set(result.coords) == {
        "model",
        "threshold",
        "threshold_label",
        "climatology",
        "window",
        "scale_km",
        "valid",
        "lead",
    }
    assert (result.ts.dims, result.fss.dims) == (("model", "threshold"), ("model", "threshold", "window"))
    assert "notes" in result.attrs


@pytest.mark.parametrize("command", FLAGS)
def test_the_commands_flags(command, capsys):
    assert set(FLAGS[command].split()) <= flags_in_help(parse, [command], capsys)


def test_the_dashboards_flags(capsys):
    assert {"port", "host", "no-browser"} <= flags_in_help(launch.main, [], capsys)

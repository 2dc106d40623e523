"""The command line's flags. Light to import, so that --help is instant."""

import argparse
from typing import Any

import verifcore
from verifcore.case import settings
from verifcore.case.case import SOURCE_OPTIONS
from verifcore.case.thresholds import PRESETS
from verifcore.cli.words import take_case_from_sources, with_values_joined
from verifcore.i18n import LANGUAGES, closest_language
from verifcore.methods import all_options, optional_names
from verifcore.methods.family import EVENT_RULES
from verifcore.paper import FORMATS

SOURCE_HELP = "a path or a glob, optionally followed by ::variable"
_SETTING_FLAGS: dict[str, dict[str, Any]] = {
    "valid": {
        "metavar": "END",
        "help": "end of the period, UTC unless it names a zone (default: pool every period that all have)",
    },
    "hours": {"metavar": "N", "help": "length of the period, such as 24, 1d or 30min"},
    "lead": {"metavar": "HOURS", "help": "score this lead time only"},
    "thresholds": {
        "metavar": "1,10|PRESET",
        "help": f"mm, percentiles (p90), or one of {', '.join(PRESETS)}",
    },
    "focus": {"metavar": "MM", "help": "the threshold that maps and readings are about"},
    "event": {"choices": EVENT_RULES, "help": "whether a tie is an event (default: >=)"},
    "domain": {"metavar": "full|land|REGION|FILE", "help": "also an island's name, or landmass:LON,LAT"},
    "domains": {
        "metavar": "A,B",
        "help": "several domains in one run; FILE::FIELD gives one for each feature",
    },
    "box": {"metavar": "W,S,E,N", "help": "narrow the domain to this box, edges included"},
    "climatology": {"metavar": "MM=P,...", "help": "event frequencies for ETS with climatology"},
    "regrid": {"choices": settings.REGRID_METHODS, "help": "default: conservative"},
    "target_grid": {"choices": settings.TARGET_GRIDS, "help": "the grid to score on (default: coarser)"},
    "gauge_method": {"choices": settings.GAUGE_METHODS, "help": "the forecast at a gauge (default: nearest)"},
    "gauge_radius_km": {"metavar": "KM", "help": "grid the gauges within this radius, for FSS"},
    "calibrate": {
        "metavar": "METHODS",
        "help": f"add corrected forecasts: {', '.join(settings.CALIBRATIONS)}",
    },
}


def _method_flags() -> dict[str, dict[str, Any]]:
    flags: dict[str, dict[str, Any]] = {
        "methods": {"metavar": "A,B", "help": f"more families of statistics: {', '.join(optional_names())}"}
    }
    for name, option in all_options().items():
        default = "" if option.default is None else f" (default: {option.default})"
        flags[name] = {"choices": option.choices} if option.choices else {"metavar": option.example}
        flags[name]["help"] = f"{option.about}{default}".replace("%", "%%")
    return flags


def flag_name(setting: str, prefix: str = "") -> str:
    return f"--{prefix}{setting}".replace("_", "-")


def parse(arguments: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="verifcore", description="See how good a rain forecast was.")
    parser.add_argument("--version", action="version", version=f"verifcore {verifcore.__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, about: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=about, description=about, allow_abbrev=False)
        added.add_argument(
            "--lang",
            type=lambda tag: closest_language(tag) or tag,
            choices=LANGUAGES,
            default="en",
            help="of notes, errors, figures and reports (default: en)",
        )
        return added

    score = command("score", "Print the scores of a case.")
    score.add_argument(
        "--format",
        choices=("table", "csv", "json", "netcdf", "stat"),
        help="default: as the ending of -o says, or table",
    )
    score.add_argument("-o", "--output", metavar="FILE", help="write here instead of printing")
    score.add_argument(
        "--places", metavar="FILE", help="also write the scores at each gauge (.csv or .nc) or cell (.nc)"
    )
    _add_inputs(score)

    report = command("report", "Write one HTML file with the maps, curves, tables and inputs of a case.")
    report.add_argument("-o", "--output", metavar="FILE.html", required=True, help="the file to write")
    report.add_argument("--reference", metavar="NAME", help="compare with this forecast (default: the first)")
    _add_subject(report)

    figures = command("figures", "Write a case's maps, curves and performance diagram for print.")
    figures.add_argument("-o", "--output", metavar="FOLDER", required=True, help="made if it is not there")
    figures.add_argument("--format", choices=FORMATS, action="append", help="may be repeated (default: all)")
    figures.set_defaults(reference=None)
    _add_subject(figures)

    inspect = command("inspect", "Show what is understood from a source.")
    inspect.add_argument("source", nargs="+", metavar="SOURCE", help=SOURCE_HELP)
    inspect.add_argument("--valid", metavar="END", help="end of the period, UTC unless it names a zone")
    inspect.add_argument("--hours", **_SETTING_FLAGS["hours"])
    inspect.add_argument("--format", choices=("table", "json"), default="table")
    _add_source_options(inspect.add_argument_group("what the files do not say"), "")

    command("download", "Fetch the real case us-west-2010, to be used as sample:us-west-2010.")
    parsed = parser.parse_args(with_values_joined(arguments, _spaced_flags()))
    if hasattr(parsed, "case"):
        take_case_from_sources(parsed)
    return parsed


def _add_subject(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--model", metavar="NAME", help="show this forecast alone (default: compare all)")
    parser.add_argument(
        "--colours",
        metavar="SCALE",
        help="of rain: minutes, hourly, light, cwa, typhoon or safe (default: to suit the rain)",
    )
    parser.add_argument("--area", choices=("domain", "model"), default="domain", help="what the maps show")
    _add_inputs(parser)


def _add_inputs(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [CASE.toml] [--forecast|--ensemble [NAME=]SOURCE]... [--obs SOURCE] [options]"
    parser.add_argument(
        "case", nargs="?", metavar="CASE.toml", help="a case file, sample:NAME, or saved statistics"
    )
    parser.add_argument(
        "--forecast",
        nargs="+",
        action="append",
        metavar="SOURCE",
        help="one model, as [NAME=]SOURCE, or several, as A=a.nc B=b.nc",
    )
    parser.add_argument(
        "--ensemble",
        nargs="+",
        action="append",
        metavar="SOURCE",
        help="the members of one ensemble, as [NAME=]SOURCE: separate files, or files that hold several",
    )
    parser.add_argument("--obs", nargs="+", action="extend", metavar="SOURCE", help=SOURCE_HELP)
    group = parser.add_argument_group("settings, which override the case file's")
    for setting, about in (_SETTING_FLAGS | _method_flags()).items():
        group.add_argument(flag_name(setting), **about)
    group = parser.add_argument_group("many cases")
    group.add_argument(
        "--intervals", action="store_true", help="add bootstrap intervals and paired differences"
    )
    group.add_argument("--seed", type=int, default=0, help="of the bootstrap (default: 0)")
    group.add_argument(
        "--save", metavar="FILE.nc", help="keep the statistics here; resume or extend what is there"
    )
    group.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    _add_source_options(parser.add_argument_group("what the observations' files do not say"), "obs_")
    _add_source_options(parser.add_argument_group("the same for every forecast"), "forecast_", explain=False)


def _add_source_options(group: argparse._ArgumentGroup, prefix: str, explain: bool = True) -> None:
    for name, about in SOURCE_OPTIONS.items():
        words = str(about["about"]).replace("%", "%%") if explain else None
        if about["kind"] == "flag":
            group.add_argument(flag_name(name, prefix), action=argparse.BooleanOptionalAction, help=words)
        else:
            group.add_argument(flag_name(name, prefix), metavar="|".join(about["choices"]) or "…", help=words)


def _spaced_flags() -> set[str]:
    """Those whose values are numbers or times, which can be told from a file's name."""
    settings = (
        "valid",
        "hours",
        "lead",
        "thresholds",
        "focus",
        *(name for name, option in all_options().items() if not (option.choices or option.names)),
        "box",
        "climatology",
        "gauge_radius_km",
    )
    options = [name for name, about in SOURCE_OPTIONS.items() if about["kind"] in ("number", "numbers")]
    return {flag_name(name) for name in settings} | {
        flag_name(name, prefix) for name in (*options, "run_start") for prefix in ("", "obs_", "forecast_")
    }

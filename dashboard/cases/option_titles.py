"""What the page calls the options of a source. Their keys, as in a case file, are in the help."""

from verifcore.case.case import SOURCE_OPTIONS
from verifcore.i18n import Message, _

TITLES = {
    "variable": Message("Variable"),
    "select": Message("Member or level"),
    "units": Message("Units"),
    "run_total": Message("Totals since the run began"),
    "run_start": Message("Start of the run"),
    "record_hours": Message("Hours in a record"),
    "time_zone": Message("Time zone"),
    "time_marks": Message("What a time marks"),
    "missing": Message("Missing values"),
    "crs": Message("Projection"),
    "stations": Message("Station list"),
    "encoding": Message("Text encoding"),
    "columns": Message("Columns"),
    "codes": Message("Gauge codes"),
    "bucket_hours": Message("Hours between resets"),
    "points": Message("Gauges or cells"),
}


def help_of(option: str) -> str:
    return _("{about} In a case file, this is `{key}`.", about=SOURCE_OPTIONS[option]["about"], key=option)

"""Where a forecast or the observations are, and what the user says about them."""

from dataclasses import dataclass, field
from typing import Any

from verifcore.i18n import Message


def _option(kind: str, about: Message, default: Any = None, choices: tuple[str, ...] = ()) -> Any:
    """Case-file keys, flags and widgets are all made from this metadata.

    `kind` is one of: text, number, flag, numbers, pairs (KEY=VALUE items).
    """
    return field(default=default, metadata={"kind": kind, "about": about, "choices": choices})


@dataclass(frozen=True)
class SourceSpec:
    """Paths, globs or date templates, with options. An unset option is taken from the files."""

    paths: tuple[str, ...]
    variable: str | None = _option(
        "text", Message("The variable, GRIB parameter or column that holds the rain.")
    )
    select: tuple[tuple[str, str], ...] = _option(
        "pairs", Message("Which member, level, band or grid to read, such as member=3."), ()
    )
    units: str | None = _option("text", Message("Units of the values, such as mm, m, inch or mm/h."))
    run_total: bool | None = _option("flag", Message("Values are totals since the start of the run."))
    run_start: str | None = _option(
        "text", Message("When the run began: picks one of several runs, or dates files that do not say.")
    )
    record_hours: float | None = _option("number", Message("Hours that each record in the files covers."))
    time_zone: str | None = _option("text", Message("Zone of times that state none, such as UTC or +08:00."))
    time_marks: str | None = _option(
        "text",
        Message("Whether a record's time is the end or the start of its period."),
        choices=("end", "start"),
    )
    missing: tuple[float, ...] = _option("numbers", Message("Values that mean missing, such as -999."), ())
    crs: str | None = _option(
        "text", Message("Projection of x and y where the file has none, such as EPSG:3826.")
    )
    stations: str | None = _option("text", Message("A separate file with the stations' coordinates."))
    encoding: str | None = _option("text", Message("Text encoding, such as big5, gbk or utf-8."))
    columns: tuple[tuple[str, str], ...] = _option(
        "pairs", Message("Which column holds what, such as lat=Y, lon=X, station=ID, time=DATE."), ()
    )
    codes: tuple[tuple[str, str], ...] = _option(
        "pairs", Message("Gauge codes and their meaning (missing, dry or trace), such as -98=dry."), ()
    )
    bucket_hours: float | None = _option(
        "number", Message("Values are totals that start again after this many hours.")
    )
    points: str | None = _option(
        "text",
        Message("Whether the points of a table are gauges or the cells of a grid."),
        choices=("gauges", "grid"),
    )
    ensemble: bool = False
    """The files hold the members of one ensemble."""

    def selection(self, key: str) -> str | None:
        """What `select` asks for along that dimension, in whatever case its name was typed."""
        return {given.casefold(): str(value).strip() for given, value in self.select}.get(key.casefold())

"""One function per command. Each imports only what it needs."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from verifcore import results
from verifcore.base.files import write_bytes, writing
from verifcore.base.folder import Folder
from verifcore.base.values import one_of
from verifcore.case.case import source_spec
from verifcore.case.combinations import check_forecast
from verifcore.case.download import download_real_case
from verifcore.case.samples import DESCRIPTIONS, TITLES
from verifcore.case.settings import Settings
from verifcore.case.toml_file import SAMPLE_PREFIX
from verifcore.cli.inputs import evaluate, source_options
from verifcore.cli.inspection import as_table, inspected
from verifcore.cli.remedies import with_flag
from verifcore.errors import InputError
from verifcore.export.formats import WRITERS, format_for, misnamed
from verifcore.export.places import PLACE_WRITERS
from verifcore.fields.source import open_source
from verifcore.figures.colours import RAIN_SCALES
from verifcore.i18n import Caution, Message, _
from verifcore.paper import FORMATS
from verifcore.paper.files import figure_files, font_caution, require_libraries
from verifcore.paper.subject import Subject

PARTLY_SCORED = 3


def score(arguments: Namespace) -> int:
    if not arguments.format:
        arguments.format = format_for(Path(arguments.output)) if arguments.output else "table"
    if arguments.format == "netcdf" and not arguments.output:
        raise InputError("NetCDF cannot be printed. Name a file with -o.")
    places = Path(arguments.places) if arguments.places else None
    if places and places.suffix.lower() not in PLACE_WRITERS:
        raise InputError(
            "Score maps are written as .csv, for gauges, or as .nc. End the name in one of these."
        )
    result, _opened = evaluate(arguments, for_reading=arguments.format == "table")
    content = WRITERS[arguments.format](result)
    if arguments.output:
        write_bytes(Path(arguments.output), content)
        _print_notes(misnamed(Path(arguments.output), arguments.format), arguments)
    else:
        # Programs that read a pipe stumble over CSV's byte-order mark, so it stays only where Excel needs it.
        text = content.decode().replace("\r\n", "\n")
        print(text.removeprefix("\ufeff") if text[1:].isascii() else text, end="", flush=True)
    if places:
        write_bytes(places, PLACE_WRITERS[places.suffix.lower()](result))
    return _finish(result, arguments)


def report(arguments: Namespace) -> int:
    subject = _subject(arguments)
    from verifcore.report.document import report_html

    write_bytes(Path(arguments.output), report_html(subject).encode())
    print(arguments.output)
    _print_notes(misnamed(Path(arguments.output), "html"), arguments)
    return _finish(subject.result, arguments)


def figures(arguments: Namespace) -> int:
    subject, folder = _subject(arguments), Path(arguments.output)
    with writing(folder):
        folder.mkdir(exist_ok=True)
    for name, content in figure_files(subject, arguments.format or FORMATS).items():
        write_bytes(folder / name, content)
        print(folder / name)
    _print_notes(filter(None, [font_caution(subject)]), arguments)
    return _finish(subject.result, arguments)


def inspect(arguments: Namespace) -> int:
    asked = Settings().updated(valid=arguments.valid, hours=arguments.hours)
    source = open_source(source_spec(arguments.source, **source_options(arguments)), Folder())
    facts, notes = inspected(source, asked)
    if arguments.format == "json":
        facts["notes"] = [with_flag(note, arguments) for note in notes]
        print(json.dumps(facts, ensure_ascii=False, indent=1), flush=True)
    else:
        print(as_table(facts), flush=True)
    _print_notes(notes, arguments)
    return 0


def download(arguments: Namespace) -> int:
    print(download_real_case())
    return 0


def _subject(arguments: Namespace) -> Subject:
    require_libraries()
    colours = arguments.colours and one_of("colours", arguments.colours, tuple(RAIN_SCALES))
    result, opened = evaluate(arguments, for_reading=True)
    for setting in ("model", "reference"):
        check_forecast(getattr(arguments, setting), result.model.values.tolist(), setting)
    settings = opened.case.settings if opened else Settings().updated(focus=arguments.focus)
    sample = (
        arguments.case.removeprefix(SAMPLE_PREFIX) if str(arguments.case).startswith(SAMPLE_PREFIX) else ""
    )
    return Subject(
        result,
        opened,
        arguments.model,
        focus=settings.focus,
        reference=arguments.reference,
        title=TITLES.get(sample, ""),
        description=DESCRIPTIONS.get(sample, opened.case.description if opened else ""),
        colours=colours,
        whole=arguments.area == "model",
    )


def _finish(result: xr.Dataset, arguments: Namespace) -> int:
    _print_notes(results.notes(result), arguments)
    return PARTLY_SCORED if results.unreadable(result) else 0


def _print_notes(notes: Iterable[Message], arguments: Namespace) -> None:
    for note in notes:
        said = with_flag(note, arguments)
        text = _("Warning: {note}", note=said) if isinstance(note, Caution) else _("Note: {note}", note=said)
        print(text, file=sys.stderr)

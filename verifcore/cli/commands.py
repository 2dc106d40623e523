"""One function per command. Each imports only what it needs."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from verifcore import results
from verifcore.case.case import source_spec
from verifcore.case.settings import Settings
from verifcore.cli.inputs import evaluate, source_options
from verifcore.errors import InputError
from verifcore.export import tables
from verifcore.export.files import write_bytes
from verifcore.fields.source import open_source
from verifcore.fields.summary import summarise
from verifcore.folder import Folder
from verifcore.i18n import Caution, Message, _
from verifcore.season.store import save_statistics

PARTLY_SCORED = 3


def score(arguments: Namespace) -> int:
    if arguments.format == "netcdf" and not arguments.output:
        raise InputError("NetCDF cannot be printed. Name a file with -o.")
    result, _opened = evaluate(arguments)
    if arguments.format == "netcdf":
        save_statistics(result, Path(arguments.output))
        return _finish(result)
    writers = {"table": tables.to_text, "json": tables.to_json, "csv": tables.to_csv}
    text = writers[arguments.format](result).rstrip().replace("\r\n", "\n") + "\n"
    if arguments.output:
        write_bytes(
            Path(arguments.output), tables.csv_bytes(result) if arguments.format == "csv" else text.encode()
        )
    else:
        needs_mark = arguments.format == "csv" and not text.isascii()
        print("\ufeff" * needs_mark + text, end="", flush=True)
    return _finish(result)


def inspect(arguments: Namespace) -> int:
    asked = Settings().updated(valid=arguments.valid, hours=arguments.hours)
    source = open_source(source_spec(arguments.source, **source_options(arguments)), Folder())
    field = source.field(source.choose(asked.valid, asked.hours))
    notes = list(dict.fromkeys([*source.notes, *field.notes]))
    summary = summarise(source, field)
    if arguments.format == "json":
        print(json.dumps(summary | {"notes": list(map(str, notes))}, ensure_ascii=False, indent=1))
    else:
        for key, value in summary.items():
            shown = f"{value:.6g}" if isinstance(value, float) else "-" if value is None else value
            print(f"{key:<14}{shown}")
    _print_notes(notes)
    return 0


def download(arguments: Namespace) -> int:
    from verifcore.samples import download_real_case

    print(download_real_case())
    return 0


def _finish(result: xr.Dataset) -> int:
    _print_notes(results.notes(result))
    return PARTLY_SCORED if results.unreadable(result) else 0


def _print_notes(notes: Iterable[Message]) -> None:
    for note in notes:
        text = _("Warning: {note}", note=note) if isinstance(note, Caution) else _("Note: {note}", note=note)
        print(text, file=sys.stderr)

"""Excel workbooks as rows of text, so that they are read like any other table."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from itertools import islice
from typing import Any

from verifcore.base.limits import MAX_TABLE_COLUMNS, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_CELLS, MAX_WORKBOOK_ROWS
from verifcore.errors import InputError, require
from verifcore.read.text.body import too_long
from verifcore.read.text.sheet import HEAD_LINES, Rows


def worksheets(raw: bytes, name: str) -> dict[str, Rows]:
    """The visible sheets by title; none if the archive is no workbook."""
    try:
        with zipfile.ZipFile(io.BytesIO(raw)) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                return {}
            # zipfile stops at the declared size, so a false one cannot get past this check.
            if sum(member.file_size for member in archive.infolist()) > MAX_WORKBOOK_BYTES:
                raise too_long(name)
        with warnings.catch_warnings(action="ignore"):
            book = require("openpyxl", "formats").load_workbook(
                io.BytesIO(raw), read_only=True, data_only=True
            )
        return {sheet.title: partial(_rows, sheet, name) for sheet in book if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise.
        raise _damaged(name) from error


def _rows(sheet: Any, name: str) -> Iterator[list[str]]:
    try:
        sheet.reset_dimensions()  # The declared size is often wrong.
        width = min(max(map(len, islice(sheet.iter_rows(), HEAD_LINES)), default=0), MAX_TABLE_COLUMNS)
        for count, row in enumerate(sheet.iter_rows(max_col=width) if width else (), 1):
            if count > MAX_WORKBOOK_ROWS or count * width > MAX_WORKBOOK_CELLS:
                raise too_long(name)
            yield [_text(cell) for cell in row]
    except InputError:
        raise
    except Exception as error:
        raise _damaged(name) from error


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        value = (value + timedelta(seconds=0.5)).replace(microsecond=0)  # Excel counts in fractions of days.
        if value.year == 1900:  # How a clock time of 24:00 is stored.
            return f"{24 * value.day + value.hour}:{value:%M}"
        shows_clock = "h" in cell.number_format.lower() or value.time() != datetime.min.time()
        return value.isoformat(" ") if shows_clock else value.date().isoformat()
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)


def _damaged(name: str) -> InputError:
    return InputError("{name} is a damaged workbook or archive. Save it again as xlsx or CSV.", name=name)

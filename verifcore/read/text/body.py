"""Reads the rows below a header into columns, leaving out blank rows, remarks and footers."""

import csv
import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import islice
from operator import itemgetter

import numpy as np
import pandas as pd

from verifcore.base.limits import MAX_TABLE_CELLS
from verifcore.base.written_times import parse_stamp
from verifcore.errors import InputError
from verifcore.i18n import Message
from verifcore.read.text.column import Column, Reading, tidy
from verifcore.read.text.records import no_rows
from verifcore.read.text.sheet import NUMBER, Sheet, fit_to_headers

_CHUNK_ROWS = 2000
_SUMMARY = r"^(?:(?:grand |sub)?totals?|sum|mean|average|[合總总小][計计和]|平均值?):?$"


def read_columns(
    sheet: Sheet, wanted: Sequence[int], keys: Collection[int], reading: Reading
) -> dict[int, Column]:
    """The wanted columns, without rows that are not data. Data has digits in the `keys` columns."""
    wanted = sorted({0, *wanted})
    parts: dict[int, list[tuple[np.ndarray, np.ndarray]]] = {i: [] for i in wanted}
    skipped: list[int] = []
    numbered = []
    for rows, lines in _chunks(sheet, len(wanted), skipped, reading.name):
        numbered.append(lines)
        for i in wanted:
            index, texts = pd.factorize(np.fromiter(map(itemgetter(i), rows), object, len(rows)))
            parts[i].append((index.astype(np.int32), texts))
    if not numbered:
        raise no_rows(reading.name)
    lines, mark = np.concatenate(numbered), _decimal_mark(sheet.sample)
    columns = {
        i: replace(_joined(sheet.headers[i], parts.pop(i)), lines=lines, decimal_mark=mark) for i in wanted
    }
    is_data, is_blank = _data_rows(columns, keys)
    if skipped := sorted([*skipped, *lines[~is_data & ~is_blank].tolist()]):
        reading.notes.append(
            Message(
                "{name}: lines skipped as remarks, totals or repeated headers: {count:,} ({lines}).",
                name=reading.name,
                count=len(skipped),
                lines=skipped[:50],
            )
        )
    if not is_data.any():
        raise no_rows(reading.name)
    return columns if is_data.all() else {i: column.select(is_data) for i, column in columns.items()}


def _chunks(
    sheet: Sheet, kept_columns: int, skipped: list[int], name: str
) -> Iterator[tuple[list[list[str]], np.ndarray]]:
    """Rows of the right width with their line numbers. Lines of words are added to `skipped`."""
    source = islice(sheet.rows(), sheet.first_line, None)
    line, width = sheet.first_line + 1, len(sheet.headers)
    wordy = None
    try:
        while rows := list(islice(source, _CHUNK_ROWS)):
            if (line + len(rows)) * kept_columns > MAX_TABLE_CELLS:
                raise too_long(name)
            kept = np.fromiter(map(len, rows), int, len(rows)) == width
            for i in np.flatnonzero(~kept).tolist():
                filled = [text for cell in rows[i] if (text := tidy(cell).strip("\0\x1a"))]
                if fitted := fit_to_headers(rows[i], sheet.headers):
                    rows[i], kept[i] = fitted, True
                elif filled:
                    skipped.append(line + i)
                    share = sum(NUMBER.fullmatch(cell) is not None for cell in filled) / len(filled)
                    if filled[0].startswith(("#", "*", "//")) or re.search(_SUMMARY, filled[0].casefold()):
                        continue
                    if share >= 0.5:
                        raise _ragged(name, line + i, len(rows[i]), width)
                    if share and not wordy:
                        wordy = (line + i, len(rows[i]))
            lines = line + np.flatnonzero(kept)
            # Words with a few numbers make a footer at the end, but a damaged row further up.
            if wordy and (lines > wordy[0] + 5).any():
                raise _ragged(name, *wordy, width)
            yield (rows if kept.all() else [rows[i] for i in np.flatnonzero(kept)]), lines
            line += len(rows)
    except csv.Error:
        raise InputError(
            "{name} has a quotation mark that is never closed, or a broken cell, after line {line}. "
            "Correct it.",
            name=name,
            line=line - 1,
        ) from None


def too_long(name: str) -> InputError:
    return InputError("{name} is too large a table. Split it by time, or save it as NetCDF.", name=name)


def _ragged(name: str, line: int, found: int, width: int) -> InputError:
    return InputError(
        "{name}, line {line}: the row has {found} cells where {width} are expected. "
        "Fill in what is missing, and put quotes round text that contains the separator.",
        name=name,
        line=line,
        found=found,
        width=width,
    )


def _joined(header: str, parts: list[tuple[np.ndarray, np.ndarray]]) -> Column:
    merged = Column.of(header, np.concatenate([texts for _index, texts in parts]))
    offsets = np.cumsum([0, *(texts.size for _index, texts in parts)])
    index = [merged.index[offset + index] for offset, (index, _texts) in zip(offsets, parts, strict=False)]
    return replace(merged, index=np.concatenate(index))


def _decimal_mark(sample: list[list[str]]) -> str | None:
    pattern = re.compile(r"-?\d+([.,])(?:\d\d?|\d{4,})")
    marks = {match[1] for row in sample for cell in row if (match := pattern.fullmatch(cell))}
    return marks.pop() if len(marks) == 1 else None


def _data_rows(columns: dict[int, Column], keys: Collection[int]) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are data, and which are blank."""
    filled = sum((column.texts != "")[column.index].astype(int) for column in columns.values())
    first = columns[0]
    lone = np.equal(filled, (first.texts != "")[first.index])
    if 0 in keys:  # A time beside an empty cell is a missing reading.
        lone &= ~first.matches(r"^\d[\d :/.-]*$")
    headers = np.all(
        [
            (c.texts == c.header.partition(" (")[0])[c.index] | (c.texts == c.header)[c.index]
            for c in columns.values()
        ],
        axis=0,
    )
    is_data = ~(lone | headers | first.matches(rf"^(?:#|//|[-=]{{3}})|{_SUMMARY}"))
    if keys:
        for row in np.flatnonzero(is_data)[:-20:-1]:
            cells = [columns[i].cell(row) for i in keys]
            if any(re.match(r"[-+NSEW]?\d|民[國国]", cell) or parse_stamp(cell) for cell in cells) or not any(
                cells
            ):
                break
            is_data[row] = False
    return is_data, np.equal(filled, 0)

"""Finds a table's separator and its header, below any titles."""

import csv
import re
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

from verifcore.base.limits import MAX_TABLE_COLUMNS
from verifcore.base.units import units_in
from verifcore.base.written_times import parse_stamp
from verifcore.read.text.column import tidy
from verifcore.read.text.headers import role_named, role_of

Rows = Callable[[], Iterator[list[str]]]
"""Starts again from the first line, and yields one row for each line."""

HEAD_LINES = 300
NUMBER = re.compile(r"[-+]?[.,]?\d[\d.,:/ eETZ+-]*")


@dataclass(frozen=True, eq=False)
class Sheet:
    """One way to cut a file into rows and columns. `merit` ranks it against the other ways."""

    rows: Rows
    headers: list[str]
    titles: list[str]
    first_line: int
    sample: list[list[str]]
    merit: tuple[float, ...] = ()

    def has(self, *roles: str) -> bool:
        return any(role_named(header) in roles for header in self.headers)


def ways_to_split(text: str) -> list[Rows]:
    """`text` has plain line feeds."""
    head = text[:100_000]

    def delimited(mark: str) -> Rows:
        return lambda: csv_rows(lines_of(text), mark)

    def spaced(pattern: str) -> Rows:
        cells = re.compile(pattern).findall
        return lambda: map(cells, lines_of(text))

    ways = [delimited(mark) for mark in ",\t;|，；" if mark in head]
    if "，" in head and "," in head:
        ways.append(lambda: csv_rows((line.replace("，", ",") for line in lines_of(text)), ","))
    return [
        *ways,
        lambda: map(str.split, lines_of(text)),
        # A quoted text, a date with its time, or a header with its units is one cell despite the space.
        spaced(r'"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d\d?:\S+|\S+(?: [(\[][^)\]]{0,30}[)\]])?'),
        spaced(r"\S+(?: \S+)*"),
    ]


def lines_of(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + 100_000)
        end = len(text) if end < 0 else end
        yield from text[start:end].split("\n")
        start = end + 1


def csv_rows(lines: Iterator[str], mark: str) -> Iterator[list[str]]:
    reader, line = csv.reader(lines, delimiter=mark, skipinitialspace=True, strict=False), 0
    for row in reader:
        if reader.line_num > line + 1 and any(cell.count(mark) >= max(len(row), 2) for cell in row):
            raise csv.Error  # A stray quotation mark has swallowed the rows that follow it.
        yield row
        line += 1
        while line < reader.line_num:  # A quoted cell ran over several lines.
            yield []
            line += 1


def find_sheet(ways: Iterable[Rows], named: Collection[str]) -> Sheet | None:
    """The best reading of the file as a table. `named` are headers that the user mentioned."""
    sheets = [sheet for rows in ways for sheet in _candidates(rows, named)]
    return max(sheets, key=lambda sheet: sheet.merit, default=None)


def _candidates(rows: Rows, named: Collection[str]) -> Iterator[Sheet]:
    head = []
    with suppress(csv.Error):  # Reported when the body is read.
        for i, row in enumerate(islice(rows(), HEAD_LINES)):
            if len(row) > MAX_TABLE_COLUMNS:
                return
            head.append((i, [tidy(cell) for cell in row]))
    head = [(i, row) for i, row in head if re.search(r"[^\s=_+|:-]", "".join(row))]
    is_data = [not row[0].startswith(("#", "*")) and any(map(NUMBER.fullmatch, row)) for _i, row in head]
    to_beat = -1
    for at, (line, row) in enumerate(head):
        if at >= 3 and all(is_data[at - 3 : at + 1]) and len(head[at - 3][1]) == len(row) > 2:
            break
        titles = [" ".join(filter(None, title)) for _i, title in head[:at]]
        if is_data[at] and len(row) > 1 and not any(is_data[:at]):
            numbered = [str(i + 1) for i in range(len(row))]
            yield from _rated(Sheet(rows, numbered, titles, line, [row for _i, row in head[at:]]), 0, 0)
        headers, body = _headers(row, head[at + 1 :])
        roles = {found[0] for header in headers if (found := role_of(header))}
        known = len(roles) + sum(header.casefold() in named for header in headers if not header.isdigit())
        # Beside a time column, numbers in a header are the ids of stations.
        is_header = known > 1 or not is_data[at] or roles & {"time", "date"} or _has_dates(headers, roles)
        if is_header and len(headers) > 1 and known > to_beat:
            first_line = body[0][0] if body else HEAD_LINES
            yield from _rated(
                Sheet(rows, headers, titles, first_line, [row for _i, row in body]), known, at + 1
            )
            # A header that is repeated further down must not turn the rows above it into titles.
            if known and body and is_data[-len(body)] and fit_to_headers(body[0][1], headers):
                to_beat = known


def _has_dates(headers: list[str], roles: set[str]) -> bool:
    return bool(roles) and sum(parse_stamp(header) is not None for header in headers) > 1


def _headers(
    row: list[str], below: list[tuple[int, list[str]]]
) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The headers, with a second line of units or translations worked in, and the rows after them."""
    headers = [" ".join(cell.split()) for cell in [row[0].lstrip("#*% "), *row[1:]]]
    if row[0] and not headers[0] and below and len(below[0][1]) < len(row):
        headers = headers[1:]
    second = below[0][1] if below else []
    wordy = len(second) == len(headers) and not any(map(NUMBER.fullmatch, second))
    if wordy and (sum(map(bool, map(role_of, second))) > 1 or any(units_in(c) for c in second if len(c) > 1)):
        pairs = zip(headers, second, strict=True)
        return [f"{a} ({b.strip('()[]')})" if a and b and a != b else a or b for a, b in pairs], below[1:]
    return headers, below


def _rated(sheet: Sheet, known: int, lateness: int) -> Iterator[Sheet]:
    fitting = [row for row in sheet.sample if fit_to_headers(row, sheet.headers)]
    with_numbers = [row for row in fitting if any(map(NUMBER.fullmatch, row))]
    share = len(with_numbers) / max(len(sheet.sample), 1)
    numeric = sum(NUMBER.fullmatch(cell) is not None for row in with_numbers[:20] for cell in row)
    # Prose has a few numbers and words such as “rain” too, but far fewer than it has words.
    is_numeric = numeric >= max(len(with_numbers[:20]), 1) * len(sheet.headers) / 3
    is_known = known > 1 and known >= len(sheet.headers) / 2
    if is_known or (share >= 0.5 and (is_numeric or known > 2)) or (is_numeric and known > 2):
        filled = sum(map(bool, sheet.headers)) > len(sheet.headers) / 2
        merit = (bool(with_numbers), known, filled, share, len(sheet.headers), lateness)
        yield replace(sheet, sample=fitting, merit=merit)


def fit_to_headers(row: list[str], headers: list[str]) -> list[str] | None:
    """The row at the headers' width, if they differ only by empty cells at the end."""
    if any(cell.strip() for cell in row[len(headers) :]) or any(headers[len(row) :]):
        return None
    return (row + [""] * len(headers))[: len(headers)]

"""A column of cells. Each distinct text is kept and parsed once, which is what makes long tables quick."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pandas as pd

from verifcore.base.spelling import normalised
from verifcore.case.source_spec import SourceSpec
from verifcore.errors import InputError
from verifcore.i18n import Caution, Message

BLANKS = frozenset(
    {"", "na", "n/a", "#n/a", "<na>", "nan", "nat", "null", "none", "missing", "\\n"}
    | {"-", "--", "---", "—", "–", "?", ".", "...", "/", "//", "///"}
    | {"缺", "缺測", "缺测", "缺值", "無資料", "无数据"}
)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_SEXAGESIMAL = re.compile(
    r"([NSEW]?) ?(-?)(\d+(?:\.\d+)?) ?[°度:]? ?(?:(?<=[°度: ])([0-5]?\d(?:\.\d+)?) ?['′’分:]? ?"
    r"(?:(?<=['′’分: ])([0-5]?\d(?:\.\d+)?) ?(?:[\"”秒]|''|′′)?)?)? ?([NSEW]?)"
)


@dataclass(frozen=True)
class Reading:
    """The file being read, what the user said about it, and the notes gathered on the way."""

    name: str
    spec: SourceSpec
    notes: list[Message] = field(default_factory=list)
    files: list[Path] = field(default_factory=list)
    """Other files that were needed."""


def unless(is_supported: bool, caution: Caution) -> Message:
    """An assumption is a warning, unless something supports it."""
    return Message.from_json(caution.to_json() | {"caution": False}) if is_supported else caution


def tidy(text: str) -> str:
    """Without padding, invisible marks and full-width forms."""
    text = normalised(text).strip()
    # Spreadsheets guard leading zeros with ="007" or '007.
    return text.lstrip("=").strip("'\"") if text.startswith(("'", '="', '"')) else text


@dataclass(frozen=True, eq=False)
class Column:
    """Row `i` holds `texts[index[i]]`, and stands on line `lines[i]` in formats that have lines."""

    header: str
    texts: np.ndarray
    index: np.ndarray
    lines: np.ndarray | None = None
    decimal_mark: str | None = "."
    """What the rest of the file suggests, for cells such as 1,250 that could be read either way."""

    @classmethod
    def of(cls, header: str, cells: Sequence[str] | np.ndarray) -> "Column":
        index, distinct = pd.factorize(np.asarray(cells, object))
        merged, texts = pd.factorize(np.array([tidy(text) for text in distinct], object))
        return cls(header, texts, merged[index].astype(np.int32))

    def select(self, rows: np.ndarray) -> "Column":
        index, used = pd.factorize(self.index[rows])
        lines = None if self.lines is None else self.lines[rows]
        return Column(self.header, self.texts[used], index.astype(np.int32), lines, self.decimal_mark)

    def cell(self, row: int) -> str:
        return self.texts[self.index[row]]

    def matches(self, pattern: str) -> np.ndarray:
        """For each row, whether the pattern is found in it."""
        search = re.compile(pattern, re.IGNORECASE).search
        return np.array([search(text) is not None for text in self.texts], bool)[self.index]

    def place(self, text: str) -> Message:
        """Where `text` first stands."""
        row = int(np.argmax(self.index == list(self.texts).index(text)))
        if self.lines is None:
            return Message("record {number}", number=row + 1)
        return Message("line {number}", number=int(self.lines[row]))


def distinct_rows(indexes: Iterable[np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
    """A number for each row, shared by rows that agree in every index, and each number's first row."""
    first, *others = indexes
    numbers = pd.factorize(first, use_na_sentinel=False)[0]
    for index in others:
        codes, distinct = pd.factorize(index, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(distinct) + codes)[0]
    return numbers, np.flatnonzero(np.diff(np.maximum.accumulate(numbers), prepend=-1))


def to_float(text: str) -> float:
    """NaN for whatever is not a plain finite number."""
    try:
        number = float(text)
    except ValueError:
        return np.nan
    return number if "_" not in text and abs(number) < 1e300 else np.nan


def distinct_numbers(column: Column, name: str) -> np.ndarray:
    """The value of each of the column's texts, NaN where it is no number."""
    numbers = np.array([to_float(text) for text in column.texts], float)
    with_comma = [i for i in np.flatnonzero(np.isnan(numbers)) if re.search(r"\d,\d", column.texts[i])]
    if not with_comma:
        return numbers
    sure = {text[max(text.rfind("."), text.rfind(","))] for text in column.texts if _shows_mark(text)}
    mark = "," if "," in sure else "." if sure else column.decimal_mark
    for text in filter(_GROUPED.fullmatch, column.texts):
        if mark is None or (mark == "," and ("." in text or "." in sure)):
            raise InputError(
                "{name}, {place}: the mark in “{value}” could set off decimals or thousands. "
                "Save the numbers with a decimal point and no thousands separator.",
                name=name,
                place=column.place(text),
                value=text,
            )
    for i in with_comma:
        text = column.texts[i]
        decimal_comma = text.rfind(",") > text.rfind(".") if _shows_mark(text) else mark == ","
        plain = text.replace(".", "").replace(",", ".") if decimal_comma else text.replace(",", "")
        if re.fullmatch(r"[-+]?(\d+|\d{1,3}([., ']\d{3})+)([.,]\d+)?([eE][-+]?\d+)?", text):
            numbers[i] = to_float(re.sub("[ ']", "", plain))
    return numbers


def _shows_mark(text: str) -> bool:
    """Whether the last point or comma can only be a decimal mark."""
    grouped = re.fullmatch(r"[-+]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*", text)
    return not grouped and bool(re.search(r"\d[.,]\d", text))


def numbers(column: Column, name: str) -> np.ndarray:
    """One value for each row; blanks are NaN."""
    return _per_row(column, distinct_numbers(column, name), name)


def degrees(column: Column, name: str) -> np.ndarray:
    """Like `numbers`, with 121.5E and 25°02′15″N too. No angle has thousands, so a comma is decimal."""
    values = np.array([to_float(text) for text in column.texts], float)
    for i in np.flatnonzero(np.isnan(values)):
        text = column.texts[i].upper().replace(",", ".")
        if match := _SEXAGESIMAL.fullmatch(text):
            before, minus, whole, minutes, seconds, after = match.groups()
            size = float(whole) + float(minutes or 0) / 60 + float(seconds or 0) / 3600
            values[i] = -size if minus or {before, after} & {"S", "W"} else size
        else:
            values[i] = to_float(text)
    return _per_row(column, values, name)


def _per_row(column: Column, values: np.ndarray, name: str) -> np.ndarray:
    for text in column.texts[np.isnan(values)]:
        if text.casefold() not in BLANKS:
            raise InputError(
                "{name}, {place}: “{value}” in column “{column}” is not a number. "
                "Correct it or leave it empty.",
                name=name,
                place=column.place(text),
                value=text[:60],
                column=column.header,
            )
    return values[column.index]

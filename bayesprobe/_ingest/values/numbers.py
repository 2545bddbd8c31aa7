"""Columns of numbers. The decimal mark is decided once for each column, from all of its values."""

import re
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from bayesprobe._ingest.matching import distinct
from bayesprobe._ingest.options import DECIMAL_MARKS
from bayesprobe._ingest.reading import Sheet
from bayesprobe._ingest.text_columns import content_of, flags, holds_only, is_blank
from bayesprobe._ingest.values.currencies import currency_in_header
from bayesprobe._ingest.values.number_shapes import GROUP_MARKS, NOT_A_NUMBER, read_shape
from bayesprobe._network.graph import Flags, Floats

_DIGITS_TO_NINES = bytes.maketrans(b"012345678", b"9" * 9)
_MARK_NAMES = {mark: name for name, mark in DECIMAL_MARKS.items()}
_POINT_CURRENCIES = {"GBP", "USD", "INR", "JPY", "CNY", "¥", "AUD", "NZD", "CHF"}
_PLAINLY_DECIMAL = re.compile(r"\d*\.(\d\d?|\d{4,})|0\.\d+")
_RESPELLED = re.compile("[\uff01-\uff5e\uffe0-\uffe6]|^[$€£¥] *-+$")  # full-width digits, and the accountant's zero


class NumberColumn:
    """A column's values sorted by shape. Workbook cells that were numbers already are taken as they are."""

    def __init__(self, sheet: Sheet, header: str) -> None:
        self.header = header
        self.text = sheet.table.columns[header]
        self.typed = sheet.table.typed.get(header, np.zeros(len(self.text), bool))
        shapes, self._shape_of = distinct(_shapes(self.text))
        if any(map(_RESPELLED.search, shapes.to_pylist())):
            self.text = pc.replace_substring_regex(pc.utf8_normalize(self.text, "NFKC"), r"^([$€£¥]) *-+$", r"\1 0")
            shapes, self._shape_of = distinct(_shapes(self.text))
        self._characters = set("".join(shapes.to_pylist()))
        self._shapes = [read_shape(shape) for shape in shapes.to_pylist()] or [NOT_A_NUMBER]

    def where(self, field: str) -> Flags:
        """The rows whose Shape has this field set."""
        return np.array([getattr(shape, field) for shape in self._shapes], bool)[self._shape_of]

    def valid_under(self, mark: str) -> Flags:
        return np.array([mark in shape.marks for shape in self._shapes])[self._shape_of]

    def currencies(self) -> dict[str, Flags]:
        names = np.array([shape.currency for shape in self._shapes])
        return {name: (names == name)[self._shape_of] for name in map(str, np.unique(names)) if name}

    @cached_property
    def ambiguous(self) -> Flags:
        return self.where("ambiguous") & ~self.typed

    @cached_property
    def evident_mark(self) -> str | None:
        """The decimal mark that wins a vote among the values that can be read with only one."""
        point, comma = self.valid_under(".") & ~self.typed, self.valid_under(",") & ~self.typed
        votes = {".": int(np.sum(point & ~comma)), ",": int(np.sum(comma & ~point))}
        if not any(votes.values()) and self.ambiguous.any():
            doubtful = self.text.filter(self.ambiguous)
            for mark in votes:  # no group of thousands starts with a zero
                votes[mark] = int(flags(pc.match_substring_regex(doubtful, f"^\\D*0\\d*[{mark}]")).sum())
        return max(votes, key=votes.__getitem__) if any(votes.values()) else None

    def values(self, mark: str) -> Floats:
        """Signed values, and NaN for what is no number under this mark."""
        values = np.full(len(self.text), np.nan)
        margins = [(shape.before, shape.after) if mark in shape.marks else None for shape in self._shapes]
        for before, after in set(filter(None, margins)):
            rows = np.array([margin == (before, after) for margin in margins])[self._shape_of] & ~self.typed
            digits = (self.text if rows.all() else self.text.filter(rows)).view(pa.large_binary())
            if before or after:
                digits = pc.binary_replace_slice(digits, 0, before, b"")
                digits = pc.binary_replace_slice(digits, -after, 2**31, b"") if after else digits
            for group_mark in self._characters & set(GROUP_MARKS + ".,") - {mark}:
                digits = pc.replace_substring(digits, group_mark, "")
            if mark == ",":
                digits = pc.replace_substring(digits, ",", ".")
            values[rows] = pc.cast(digits, pa.float64()).to_numpy()
        values[self.where("negative")] *= -1
        values[self.typed] = pc.cast(self.text.filter(self.typed), pa.float64()).to_numpy()
        return values


def _shapes(text: pa.Array) -> pa.Array:
    _, offsets, content = text.buffers()
    nines = pa.py_buffer((content.to_pybytes() if content else b"").translate(_DIGITS_TO_NINES))
    return pa.Array.from_buffers(text.type, len(text), [None, offsets, nines], offset=text.offset)


def plain_numbers(text: pa.Array) -> Floats | None:
    """The fast path: nothing but digits, and points that an early value shows to be decimal points."""
    if not holds_only(text, ".", "9"):
        return None
    if ord(".") in content_of(text) and not any(map(_PLAINLY_DECIMAL.fullmatch, text[:200].to_pylist())):
        return None
    try:
        values = pc.cast(text, pa.float64()).to_numpy().copy()
    except pa.ArrowInvalid:
        return None
    return values if np.isfinite(values).all() else None


class Quantities(NamedTuple):
    values: Floats  # NaN where blank or rejected
    blank: Flags
    currencies: dict[str, Flags]


def read_quantities(sheet: Sheet, role: str) -> Quantities:
    """Amounts or costs. Whatever is not blank and not a finite number is rejected."""
    header = sheet.roles[role]
    typed = sheet.table.typed.get(header)
    may_be_plain = sheet.options.decimal != "comma" if typed is None else typed.all()
    plain = plain_numbers(sheet.column(role)) if may_be_plain else None
    if plain is not None:
        return Quantities(plain, np.zeros(len(plain), bool), {})
    column = NumberColumn(sheet, header)
    mark = _decimal_mark(sheet, column)
    settles_the_mark = role == "amount" and not sheet.options.decimal
    if settles_the_mark and (column.evident_mark or column.ambiguous.any()):
        sheet.reading.decided["decimal"] = _MARK_NAMES[mark]
    values = column.values(mark)
    other_style = np.isnan(values) & column.valid_under("," if mark == "." else ".")
    fault = f"{{value}} does not use a decimal {_MARK_NAMES[mark]}, as the rest of the column does."
    sheet.reject(other_style, header, fault, "Write every number in the column the same way.")
    blank = is_blank(column.text)
    percent = column.where("percent")
    unreadable = (~np.isfinite(values) | percent) & ~blank & ~other_style
    subject = f"The {role.replace('_', ' ')} {{value}}"
    sheet.reject(unreadable & ~percent, header, f"{subject} is not a finite number.", "Write a plain number.")
    sheet.reject(unreadable & percent, header, f"{subject} is a share, and not a sum.", "Write the sum itself.")
    values[unreadable] = np.nan
    return Quantities(values, blank, column.currencies())


def _decimal_mark(sheet: Sheet, column: NumberColumn) -> str:
    if not column.ambiguous.any():
        return column.evident_mark or "."
    if sheet.options.decimal:
        sheet.offer("decimal", DECIMAL_MARKS)
        return DECIMAL_MARKS[sheet.options.decimal]
    if column.evident_mark:
        return column.evident_mark
    sheet.offer("decimal", DECIMAL_MARKS)
    row = int(column.ambiguous.argmax())
    if (mark := _mark_from_context(sheet, column)) is None:
        fault = "{value} is ambiguous: its mark could be a decimal mark or could separate thousands."
        sheet.block(row, column.header, fault, "Choose the decimal mark (--decimal point or --decimal comma).")
        return "."
    example = sheet.table.cell(column.header, row)
    value = abs(column.values(mark)[row])
    sheet.notice(f'"{column.header}" was read with a decimal {_MARK_NAMES[mark]}, so {example} is {value:g}.')
    return mark


def _mark_from_context(sheet: Sheet, column: NumberColumn) -> str | None:
    numeric = ("amount", "cost", "source_prior", "target_prior")
    others = [header for role, header in sheet.roles.items() if role in numeric and header != column.header]
    marks = {NumberColumn(sheet, header).evident_mark for header in others} - {None}
    if currencies := {*column.currencies(), currency_in_header(column.header)} - {""}:
        # Money rarely has three decimals: 1,200 is then plain enough, but 1.200 is a question.
        english = currencies <= _POINT_CURRENCIES or sheet.table.detected.separator != "semicolon"
        return "." if english and ord(".") not in content_of(column.text.filter(column.ambiguous)) else None
    if len(marks) == 1:
        return marks.pop()
    return "." if sheet.table.detected.separator == "comma" else None

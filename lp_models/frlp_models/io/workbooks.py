"""The sheets of an .xlsx workbook as rows of text, with each number as its formula bar shows it.

This module loads openpyxl, which is slow, so it is imported only when a workbook is opened.
"""

import io
import re
import warnings
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any
from zipfile import ZipFile

import openpyxl
from openpyxl.cell.read_only import ReadOnlyCell

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.exact import quoted, short_fraction
from frlp_models.io.sheets import PADDING, TITLE_LINES, Row, check_extent

_SHOWN_DIGITS = 15
# openpyxl does not report these when it reads row by row, so they are looked up in the XML.
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+([0-9]+):[A-Z]+[0-9]+)""")
_HIDDEN = re.compile(rb"""<(?:\w+:)?(?:row|col)\s[^<>]*\bhidden=["'](?:1|true)""")
_NEVER_CALCULATED = re.compile(rb"""\bfullCalcOnLoad=["'](?:1|true)""")


def visible_sheets(path: str, data: bytearray, budget: Budget) -> list["WorkbookSheet"]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of styles and drawings that openpyxl does not keep
            book = _Workbook(path, data, budget)
            sheets = book.formulas.worksheets
            return [WorkbookSheet(book, s.title) for s in sheets if s.sheet_state == "visible"]
    except (InputError, OutOfTime, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        budget.check()
        raise InputError(f"{path} is damaged, or is an archive but no .xlsx workbook") from None


class _TimedFile(io.BytesIO):
    """Lets the time limit stop openpyxl while it loads."""

    def __init__(self, data: bytearray, budget: Budget) -> None:
        super().__init__(data)
        self._budget = budget

    def read(self, size: int | None = -1) -> bytes:
        self._budget.check()
        return super().read(size)


class _Workbook:
    """openpyxl gives either a cell's formula or its saved value, so the file is opened for each."""

    def __init__(self, path: str, data: bytearray, budget: Budget) -> None:
        self.path = path
        self.budget = budget
        self.file = _TimedFile(data, budget)
        self.archive = ZipFile(self.file)
        if sum(part.file_size for part in self.archive.infolist()) > limits.WORKBOOK_BYTES:
            most = limits.WORKBOOK_BYTES >> 20
            raise InputError(f"{path} unpacks to more than {most} MiB: save the sheet as CSV")
        if "content.xml" in self.archive.namelist():
            raise InputError(f"{path} is an OpenDocument file: save it as .xlsx or CSV")
        # Libraries that cannot calculate save 0 for every formula, and set this flag.
        self.is_calculated = not _NEVER_CALCULATED.search(self.archive.read("xl/workbook.xml"))
        self.formulas = openpyxl.load_workbook(self.file, read_only=True, keep_links=False)

    @cached_property
    def values(self) -> openpyxl.Workbook:
        return openpyxl.load_workbook(self.file, read_only=True, keep_links=False, data_only=True)


class WorkbookSheet:
    """The `Sheet` of one tab in a workbook."""

    line_word = "row"
    separators: Sequence[Sequence[str]] = [[""]]

    def __init__(self, book: _Workbook, title: str) -> None:
        self._title = title
        self.name = f"{book.path}, sheet {quoted(title)}"
        self._book = book
        self._rounded = ""
        xml = book.archive.read(book.formulas[title]._worksheet_path)  # type: ignore[attr-defined]
        merged = {int(found[2]): found[1].decode() for found in _MERGED.finditer(xml)}
        self._rows = list(self._read(merged))
        hidden = "its hidden rows and columns were read too" if _HIDDEN.search(xml) else ""
        notes = filter(None, [self._rounded, hidden])
        self.notes: Sequence[str] = [f"{self.name}: {note}" for note in notes]

    def first_lines(self) -> list[int]:
        return [row.line for row in self._rows[:TITLE_LINES]]

    def rows(self, line: int, separator: str, most: int | None = None) -> Iterator[Row]:
        start = bisect_left(self._rows, line, key=lambda row: row.line)
        return iter(self._rows[start : most and start + most])

    def _read(self, merged: dict[int, str]) -> Iterator[Row]:
        count = 0
        rows = _numbered_rows(self._book.formulas[self._title])
        for line, cells in self._book.budget.in_time(rows):
            count += len(cells)
            check_extent(self.name, lines=line, columns=len(cells), cells=count)
            fault = f"the cells {merged[line]} are merged: unmerge them" if line in merged else ""
            if formulas := [i for i, cell in enumerate(cells) if cell.data_type == "f"]:
                cells = next(saved for number, saved in self._saved_rows if number == line)
                fault = fault or self._uncalculated([cells[i] for i in formulas])
            texts = ["" if cell.value is None else self._text(cell) for cell in cells]
            if any(texts) or fault:
                yield Row(line, tuple(texts) or ("",), fault)

    @cached_property
    def _saved_rows(self) -> Iterator[tuple[int, Sequence[ReadOnlyCell]]]:
        return _numbered_rows(self._book.values[self._title])

    def _uncalculated(self, formulas: Sequence[ReadOnlyCell]) -> str:
        for cell in formulas:
            is_missing = cell.value is None and cell.data_type != "str"  # "str": it gave ""
            if is_missing or not self._book.is_calculated:
                return (
                    f"the formula in {cell.coordinate} has not been calculated:"
                    " recalculate the workbook in a spreadsheet program, and save it"
                )
        return ""

    def _text(self, cell: ReadOnlyCell) -> str:
        value = cell.value
        if isinstance(value, bool):
            return str(value).upper()
        if isinstance(value, datetime):
            return str(value).removesuffix(" 00:00:00")
        if not isinstance(value, float):
            return str(value).strip(PADDING)
        style = cell.number_format or ""
        if fraction := _shown_fraction(style, value):
            return str(fraction)
        text = f"{value:.{_SHOWN_DIGITS}g}"
        if not self._rounded and _hides_digits(style, Decimal(text)):
            self._rounded = (
                f"numbers were read with the digits that their format hides,"
                f" as {text} in {cell.coordinate}"
            )
        # A further zero keeps 1.234 from being taken for a thousand and more.
        return text + "0" if re.search(r"\.[0-9]{3}$", text) else text


def _numbered_rows(sheet: Any) -> Iterator[tuple[int, Sequence[ReadOnlyCell]]]:
    sheet.reset_dimensions()  # some programs state too few rows, and the rest would be lost
    return enumerate(sheet.iter_rows(), 1)


def _shown_fraction(style: str, value: float) -> Fraction | None:
    """1/3, for the float nearest to it in a cell whose format, such as ?/?, shows it so."""
    denominator = re.search(r"[?#]/([?#0-9]+)", style)
    if denominator is None or (fraction := short_fraction(value)) is None:
        return None
    return fraction if fraction.denominator < 10 ** len(denominator[1]) else None


def _hides_digits(style: str, number: Decimal) -> bool:
    """Whether a number format such as 0.00, 0% or 0.0E+00 rounds this number."""
    without_text = re.sub(r'"[^"]*"|\[[^]]*]', "", style.split(";")[0])
    found = re.search(r"[0#?][0#?,]*(?:\.([0#?]*))?(E[+-])?", without_text)
    if not found:
        return False
    places = len(found[1] or "")
    if "%" in without_text:
        places += 2
    if found[2]:
        places -= number.adjusted()
    return (Fraction(number) * Fraction(10) ** places).denominator != 1

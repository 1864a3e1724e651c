"""CSV and its relatives: cutting text into rows and cells, and writing rows as text."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from itertools import islice

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text
from frlp_models.io.sheets import PADDING, TITLE_LINES, Row, check_extent, error_at

Cell = str | int | float | Fraction | None

_NEGATIVE = re.compile(r"-[0-9]+(/[0-9]+|(\.[0-9]+)?([eE][+-]?[0-9]+)?)")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")


class TextSheet:
    """The `Sheet` of a text file."""

    line_word = "line"
    separators: Sequence[Sequence[str]] = ",;\t|", " "
    notes: Sequence[str] = ()

    def __init__(self, name: str, text: str, budget: Budget) -> None:
        check_extent(name, lines=text.count("\n") + 1)
        self.name = name
        self._lines = text.split("\n")
        self._budget = budget
        if max(map(len, self._lines)) > limits.ENTRY_LENGTH:
            raise InputError(f"{name} has a line longer than {limits.ENTRY_LENGTH >> 20} MiB")

    def first_lines(self) -> list[int]:
        filled = (number for number, line in enumerate(self._lines, 1) if line.strip())
        return list(islice(filled, TITLE_LINES))

    def rows(self, line: int, separator: str, most: int | None = None) -> Iterator[Row]:
        lines = self._lines[line - 1 : most and line - 1 + most]
        lines[0] = re.sub(r"^# *(?=\w)", "", lines[0])  # NumPy writes its header as a comment
        prepared = self._budget.in_time(self._prepared(lines, separator))
        reader = csv.reader(prepared, delimiter=separator, skipinitialspace=True, strict=True)
        first = line
        try:
            for record in reader:
                text = "".join(record)
                cells = [cell.strip(PADDING) for cell in record] if text else []
                if "'" in text:
                    cells = list(map(_unguarded, cells))
                if any(cells):
                    yield Row(line, tuple(cells))
                line = first + reader.line_num
        except csv.Error:
            cause = "a quote is not closed, or text follows it in its cell"
            raise error_at(self, line, cause) from None

    def _prepared(self, lines: Iterable[str], separator: str) -> Iterator[str]:
        # Padding after a closing quote is harmless, but strict parsing would refuse it.
        padding = re.compile(rf'(?<=") +(?={re.escape(separator)}|$)')
        cells = 0
        for line in lines:
            if separator == " ":
                line = line.replace("\t", " ").strip()
            elif '" ' in line:
                line = padding.sub("", line)
            # Cells are counted before they are made, since each takes far more room than its text.
            cells += _width(line, separator)
            if cells > limits.TABLE_CELLS or len(line) >= limits.TABLE_COLUMNS:
                unquoted = "q".join(line.split('"', 2 * limits.TABLE_COLUMNS)[::2])
                check_extent(self.name, columns=_width(unquoted, separator), cells=cells)
            yield line + "\n"


def _width(line: str, separator: str) -> int:
    return len(line.split()) if separator == " " else line.count(separator) + 1


@contextmanager
def long_cells() -> Iterator[None]:
    """The csv module's own limit on a cell is less than the neighbours of one large vertex."""
    usual = csv.field_size_limit(limits.ENTRY_LENGTH)
    try:
        yield
    finally:
        csv.field_size_limit(usual)


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> str:
    """CSV in which fractions are exact, and a spreadsheet takes no name for a formula."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_guarded, header))
    writer.writerows(map(_written, row) for row in rows)
    return text.getvalue()


def _written(cell: Cell) -> Cell:
    if isinstance(cell, Fraction):
        return exact_text(cell)
    return _guarded(cell) if isinstance(cell, str) and not _NEGATIVE.fullmatch(cell) else cell


def _guarded(name: str) -> str:
    """An apostrophe in front keeps a spreadsheet from running the cell."""
    return "'" + name if _FORMULA.match(name) else name


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell) else cell

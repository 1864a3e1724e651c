"""What CSV files and workbooks have in common: rows of text, in which to look for a table."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

from frlp_models.base import limits
from frlp_models.base.errors import InputError

PADDING = " \t\n\u00a0\u202f\u200b\ufeff"
TITLE_LINES = 100


class Row(NamedTuple):
    """`line` counts from 1. A `fault` is a reason to refuse the row, should it be in the table."""

    line: int
    cells: tuple[str, ...]
    fault: str = ""


class Sheet(Protocol):
    """A text file, or one sheet of a workbook."""

    name: str  # as a message gives it
    line_word: str  # "line" or "row"
    separators: Sequence[Sequence[str]]  # a later group is tried only if no earlier one fits
    notes: Sequence[str]  # how what is read differs from what is shown

    def first_lines(self) -> list[int]:
        """The lines on which the header may stand."""

    def rows(self, line: int, separator: str, most: int | None = None) -> Iterator[Row]:
        """The rows that are not empty, on at most so many lines from this one."""


class PastLimit(InputError):
    """The sheet is too large, wherever its header is."""


def error_at(sheet: Sheet, line: int, cause: str) -> InputError:
    return InputError(f"{sheet.name}, {sheet.line_word} {line}: {cause}")


def check_extent(name: str, *, lines: int = 0, columns: int = 0, cells: int = 0) -> None:
    if lines > limits.TABLE_LINES:
        raise PastLimit(f"{name} has more than {limits.TABLE_LINES:,} lines")
    if columns > limits.TABLE_COLUMNS:
        raise PastLimit(f"{name} has more than {limits.TABLE_COLUMNS:,} columns")
    if cells > limits.TABLE_CELLS:
        raise PastLimit(f"{name} has more than {limits.TABLE_CELLS:,} cells")

"""The exact numbers in a table, whether it has decimal points or decimal commas.

`1,234` may be a decimal or a thousand and more. The table's other numbers must settle which.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property

from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.sheets import Row
from frlp_models.io.tables import Table

_OTHER = {".": ",", ",": "."}
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_DECIMAL_COMMA = re.compile(r"[+-]?[0-9]*,[0-9]*([eE][+-]?[0-9]+)?")
_DATE = re.compile(r"[0-9]{1,4}([-./])[0-9]{1,2}\1[0-9]{1,4}( .*)?|[0-9]{1,2}(-|\. )[A-Z][a-z]{2}")
_PLAIN = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "’": "'"})


class Numbers:
    """The numbers in some columns of a table, row by row, with None for an empty cell."""

    def __init__(self, table: Table, columns: Sequence[int], budget: Budget) -> None:
        self._table = table
        self._columns = columns
        self._budget = budget

    def __iter__(self) -> Iterator[tuple[Row, list[Fraction | None]]]:
        for row in self._budget.in_time(self._table.rows):
            yield row, self.of_row(row)

    def of_row(self, row: Row) -> list[Fraction | None]:
        return [self._cell(row, column) for column in self._columns]

    def _cell(self, row: Row, column: int) -> Fraction | None:
        text = row.cells[column]
        try:
            return self._number(text.translate(_PLAIN)) if text else None
        except InputError as error:
            cause = str(error)
        if _DATE.fullmatch(text):
            cause = f"{quoted(text)} is a date, not a number; in a spreadsheet, type 1/2 as =1/2"
        heading = self._table.header.cells[column]
        raise self._table.error(row, f"in column {quoted(heading)}, {cause}")

    def _number(self, text: str) -> Fraction:
        if text.endswith("%") and text.count("%") == 1:
            return self._number(text[:-1].rstrip()) / 100
        if doubtful := _DOUBTFUL.fullmatch(text):
            mark = doubtful[1]
            decimal_marks, group_marks = self._marks_in_use
            if (mark in decimal_marks) == (mark in group_marks):
                whole = text.replace(mark, "")
                raise InputError(f"{quoted(text)} is ambiguous: write {whole} or {text}0")
            if mark in group_marks:
                text = text.replace(mark, "")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        if _DECIMAL_COMMA.fullmatch(text) and text != ",":
            text = text.replace(",", ".")
        return parse_number(text.replace(" / ", "/"))

    @cached_property
    def _marks_in_use(self) -> tuple[set[str], set[str]]:
        """The decimal marks and thousands marks of the numbers that can be read one way only."""
        decimal_marks: set[str] = set()
        group_marks: set[str] = set()
        for row in self._budget.in_time(self._table.rows):
            for column in self._columns:
                text = row.cells[column].translate(_PLAIN).rstrip("% ")
                if _DOUBTFUL.fullmatch(text):
                    continue
                if grouped := _GROUPED.fullmatch(text):
                    group_marks.add(grouped[1])
                    text = text.replace(grouped[1], "")
                decimal_marks.update(mark for mark in ".," if mark in text)
        group_marks &= _OTHER.keys()
        decimal_marks.update(_OTHER[mark] for mark in group_marks)
        # Only a file with semicolons is likely to come from where 1.234 means a thousand and more.
        if not decimal_marks and self._table.separator != ";":
            decimal_marks.add(".")
        return decimal_marks, group_marks

"""The exact numbers in a table, whether it has decimal points or decimal commas."""

import re
from collections.abc import Sequence
from fractions import Fraction

from frlp_models.base.errors import InputError
from frlp_models.base.exact import parse_number, quoted
from frlp_models.io.tables import Table

_OTHER = {".": ",", ",": "."}
_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]*)?")
_PLAIN = str.maketrans({"−": "-", "\u00a0": " ", "\u202f": " ", "’": "'"})


def read_numbers(table: Table, columns: Sequence[int]) -> list[list[Fraction | None]]:
    """For each row, its numbers in these columns, with None for an empty cell."""
    texts = [[row.cells[i].translate(_PLAIN) for i in columns] for row in table.rows]
    decimal_marks, group_marks = _marks_in_use(texts)
    # Only a file with semicolons is likely to come from where 1.234 means a thousand and more.
    if not decimal_marks and not group_marks and table.separator != ";":
        decimal_marks = {"."}

    def number(text: str) -> Fraction:
        if text.endswith("%"):
            return number(text[:-1].rstrip().replace("%", "?")) / 100
        if doubtful := _DOUBTFUL.fullmatch(text):
            mark = doubtful[1]
            if mark in group_marks and mark not in decimal_marks:
                return parse_number(text.replace(mark, ""))
            if mark in group_marks or mark not in decimal_marks:
                whole = text.replace(mark, "")
                raise InputError(f"{quoted(text)} is ambiguous: write {whole} or {text}0")
        elif grouped := _GROUPED.fullmatch(text):
            text = text.replace(grouped[1], "")
        if re.fullmatch(r"[+-]?[0-9]*,[0-9]*([eE][+-]?[0-9]+)?", text) and text != ",":
            text = text.replace(",", ".")
        return parse_number(text.replace(" / ", "/"))

    numbers = []
    for row, cells in zip(table.rows, texts, strict=True):
        values: list[Fraction | None] = []
        for column, text in zip(columns, cells, strict=True):
            try:
                values.append(number(text) if text else None)
            except InputError as error:
                name = quoted(table.header.cells[column])
                raise table.error(row, f"in column {name}, {error}") from None
        numbers.append(values)
    return numbers


def _marks_in_use(texts: list[list[str]]) -> tuple[set[str], set[str]]:
    """The decimal marks and the thousands marks of the numbers that can be read one way only."""
    decimal_marks: set[str] = set()
    group_marks: set[str] = set()
    for cells in texts:
        for cell in cells:
            text = cell.rstrip("% ")
            if _DOUBTFUL.fullmatch(text):
                continue
            if grouped := _GROUPED.fullmatch(text):
                group_marks.add(grouped[1])
                text = text.replace(grouped[1], "")
            decimal_marks.update(mark for mark in ".," if mark in text)
    decimal_marks.update(_OTHER[mark] for mark in group_marks & _OTHER.keys())
    return decimal_marks, group_marks & _OTHER.keys()

"""Sequences in a table: a column for each index, and one under each sequence's name.

docs/reference/tables.md describes the format.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.base.names import symbol_text
from frlp_models.functions.entries import ByIndex, Entries
from frlp_models.indexed.members import filling_a_box, index_letters
from frlp_models.io.csv_files import Cell, csv_text
from frlp_models.io.files import PathLike
from frlp_models.io.sheets import Row
from frlp_models.io.table_numbers import Numbers
from frlp_models.io.tables import HeaderTest, Layout, Note, Table, find_table, read_content

Listed = dict[tuple[int, ...], Fraction]

_WITH_INDICES = re.compile(r"(.+?) ?[\[(](.+)[\])]")  # as in r[j, i]
_USUAL_INDICES = "i", "j", "k"


class _Column(NamedTuple):
    """Places in the header: that of a sequence's values, and those of its indices, in order."""

    values: int
    indices: Sequence[int]


def read_sequences(
    path: PathLike, arities: Mapping[str, int], budget: Budget, note: Note
) -> dict[str, Listed]:
    """Those of the sequences that have a column. `arities` says how many indices each one takes."""

    def lacks_a_sequence(cells: Sequence[str]) -> list[str]:
        has_one = any(_name_in(cell, arities) for cell in cells)
        return [] if has_one else [" or ".join(map(symbol_text, arities))]

    table = _table(path, lacks_a_sequence, budget, note)
    return _values(table, _columns(table, arities), budget)


def sequences_in(path: PathLike, budget: Budget, note: Note) -> dict[str, Entries]:
    """For a reader with no model. It is empty unless the table's first column is i."""

    def lacks_i(cells: Sequence[str]) -> list[str]:
        return [] if list(cells[:1]) == ["i"] else ["i"]

    try:
        table = _table(path, lacks_i, budget, note)
    except InputError:  # it may be a table of functions, whose reader says what is wrong with it
        return {}
    headings = table.header.cells
    indices = range(max(count for count in (1, 2, 3) if headings[:count] == _USUAL_INDICES[:count]))
    others = [k for k in range(len(indices), len(headings)) if table.has_numbers(k)]
    listed = _values(table, {headings[k]: _Column(k, indices) for k in others}, budget)
    found = {name: filling_a_box(values) for name, values in listed.items()}
    if lacking := [name for name, sequence in found.items() if sequence is None]:
        cause = f"{quoted(lacking[0])} lacks a value at some of its indices"
        raise InputError(f"{table.sheet.name}: {cause}")
    return {name: sequence for name, sequence in found.items() if sequence}


def sequences_csv(sequences: Mapping[str, ByIndex[Fraction]]) -> str:
    """A table from which `read_sequences` gives the same values back."""
    count = max((len(sequence.ranges) for sequence in sequences.values()), default=1)
    columns = [sequence.by_tuple() for sequence in sequences.values()]
    keys = sorted({key for column in columns for key in column}, key=lambda key: (len(key), key))
    rows: list[list[Cell]] = [
        [*key, *[None] * (count - len(key)), *(column.get(key) for column in columns)]
        for key in keys
    ]
    return csv_text([*index_letters(count, sequences), *sequences], rows)


def _table(path: PathLike, lacks: HeaderTest, budget: Budget, note: Note) -> Table:
    too_many = f"the table has more than {limits.TABLE_LINES:,} rows"
    layout = Layout([lacks], lambda _: limits.TABLE_LINES, too_many)
    return find_table(path, read_content(path, budget), layout, budget, note)


def _name_in(heading: str, names: Collection[str]) -> str | None:
    """As typed, or else without its indices, or else in another case if only one name fits."""
    bare = found[1] if (found := _WITH_INDICES.fullmatch(heading)) else heading
    for spelling in heading, bare:
        if spelling in names:
            return spelling
    alike = [name for name in names if name.casefold() == bare.casefold()]
    return alike[0] if len(alike) == 1 else None


def _columns(table: Table, arities: Mapping[str, int]) -> dict[str, _Column]:
    """The columns of numbers that hold no sequence are the indices."""
    headings, own = table.header.cells, dict[str, int]()
    for place, heading in enumerate(headings):
        name = _name_in(heading, arities)
        if name is None or (name != heading and name in headings):  # as n is, beside N
            continue
        if own.setdefault(name, place) != place:
            raise table.error(table.header, f"there are two columns for {quoted(name)}")
    indices = [k for k in range(len(headings)) if k not in own.values() and table.has_numbers(k)]
    widest = max(own, key=arities.__getitem__)
    if len(indices) < arities[widest]:
        letters = ", ".join(index_letters(arities[widest], arities))
        cause = f"{quoted(widest)} needs a column of whole numbers for each index, headed {letters}"
        raise table.error(table.header, cause)
    # A usual letter may be left over from a sequence whose column was deleted.
    if any(headings[k].casefold() not in _USUAL_INDICES for k in indices[arities[widest] :]):
        listed = ", ".join(quoted(headings[k]) for k in indices[:9])
        cause = (
            f"the columns {listed} are too many for the indices of {quoted(widest)}, "
            f"and the sequences are: {', '.join(map(symbol_text, arities))}"
        )
        raise table.error(table.header, cause)
    return {
        name: _Column(place, _indices_of(table, name, place, indices, arities[name]))
        for name, place in own.items()
    }


def _indices_of(
    table: Table, name: str, place: int, indices: Sequence[int], arity: int
) -> Sequence[int]:
    """As its heading names them, or else in the order of their columns."""
    headings = table.header.cells
    by_letter = {headings[k].casefold(): k for k in indices}
    if len(by_letter) < len(indices):
        raise table.error(table.header, "two columns of indices have the same heading")
    if headings[place] != name and (found := _WITH_INDICES.fullmatch(headings[place])):
        letters = [letter.strip().casefold() for letter in found[2].split(",")]
        if len(letters) != arity or len(by_letter.keys() & letters) != arity:
            cause = f"{quoted(headings[place])} must name {arity} of the columns of indices"
            raise table.error(table.header, cause)
        return [by_letter[letter] for letter in letters]
    if list(by_letter) != sorted(by_letter) and set(by_letter) <= set(_USUAL_INDICES):
        first, second = (",".join(order[:arity]) for order in (sorted(by_letter), list(by_letter)))
        if first != second:
            cause = (
                f"the order of the indices is ambiguous: write {name}[{first}] or {name}[{second}]"
            )
            raise table.error(table.header, cause)
    return indices[:arity]


def _values(table: Table, columns: Mapping[str, _Column], budget: Budget) -> dict[str, Listed]:
    places = sorted({k for column in columns.values() for k in (column.values, *column.indices)})
    found: dict[str, Listed] = {name: {} for name in columns}
    for row, numbers in Numbers(table, places, budget):
        at = dict(zip(places, numbers, strict=True))
        for name, column in columns.items():
            if (value := at[column.values]) is not None:
                key = _key(table, row, [at[k] for k in column.indices])
                if found[name].setdefault(key, value) != value:
                    cause = f"{quoted(name)} has another value at {list(key)} in an earlier row"
                    raise table.error(row, cause)
    return found


def _key(table: Table, row: Row, indices: Sequence[Fraction | None]) -> tuple[int, ...]:
    """A sequence with fewer indices than the table leaves the last ones empty."""
    given = [index for index in takewhile(lambda i: i is not None, indices) if index is not None]
    if not given or any(index is not None for index in indices[len(given) :]):
        raise table.error(row, "an index is empty")
    if any(index.denominator != 1 for index in given):
        raise table.error(row, "each index must be a whole number")
    return tuple(map(int, given))

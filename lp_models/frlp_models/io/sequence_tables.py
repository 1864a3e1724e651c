"""Sequences in a table: a column for each index, and one under each sequence's name.

The indices are the other columns of numbers, in their order, whatever they are called.
A sequence with fewer indices stands in the rows that leave the last ones empty.
"""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.exact import quoted
from frlp_models.functions.entries import ByIndex
from frlp_models.io.csv_files import Cell, csv_text
from frlp_models.io.files import PathLike
from frlp_models.io.table_numbers import Numbers
from frlp_models.io.tables import Layout, Note, find_table, read_content
from frlp_models.syntax.trees import fresh_name

Listed = dict[tuple[int, ...], Fraction]


def read_sequences(
    path: PathLike, names: Collection[str], budget: Budget, note: Note
) -> dict[str, Listed]:
    """Those of the named sequences that have a column."""

    def lacks_a_sequence(cells: Sequence[str]) -> list[str]:
        return [] if any(cell in names for cell in cells) else [" or ".join(names)]

    too_many = f"the table has more than {limits.TABLE_LINES:,} rows"
    layout = Layout([lacks_a_sequence], lambda _: limits.TABLE_LINES, too_many)
    table = find_table(path, read_content(path, budget), layout, budget, note)
    headings = table.header.cells
    own = [k for k, heading in enumerate(headings) if heading in names]
    indices = [k for k in range(len(headings)) if k not in own and table.has_numbers(k)]
    if not 1 <= len(indices) <= limits.ARITY:
        cause = "beside the sequences, the table needs a column for each index, such as i and j"
        raise table.error(table.header, cause)
    found: dict[str, Listed] = {headings[k]: {} for k in own}
    for row, numbers in Numbers(table, [*indices, *own], budget):
        at = numbers[: len(indices)]
        while at and at[-1] is None:
            at.pop()
        key = tuple(int(index) for index in at if index is not None and index.denominator == 1)
        if not key or len(key) < len(at):
            raise table.error(row, "each index must be a whole number")
        for k, value in zip(own, numbers[len(indices) :], strict=True):
            if value is not None and found[headings[k]].setdefault(key, value) != value:
                cause = f"{quoted(headings[k])} has another value at {list(key)} in an earlier row"
                raise table.error(row, cause)
    return found


def sequences_csv(sequences: Mapping[str, ByIndex[Fraction]]) -> str:
    """A table from which `read_sequences` gives the same values back."""
    count = max((len(sequence.ranges) for sequence in sequences.values()), default=1)
    columns = [sequence.by_tuple() for sequence in sequences.values()]
    keys = sorted({key for column in columns for key in column}, key=lambda key: (len(key), key))
    rows: list[list[Cell]] = [
        [*map(Fraction, key), *[None] * (count - len(key)), *(c.get(key) for c in columns)]
        for key in keys
    ]
    return csv_text([*(fresh_name(index, sequences) for index in "ijk"[:count]), *sequences], rows)

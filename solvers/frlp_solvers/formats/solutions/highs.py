"""The solution files of HiGHS: its default style, the sparse one, and the one for reading."""

import re

from frlp_solvers.formats.solutions.listing import (
    Entries,
    Lines,
    Listing,
    cut_short,
    next_line,
    no_solution,
    number_on,
    unexpected,
)

_HOW = "HiGHS saves them in its default style, by writeSolution(path, 0) or --solution_file"
_HEADING = re.compile(r"# (?:Columns|Rows) (-?[0-9]{1,12})( sparse)?")
_STATUS_END = 16  # the characters of a table's line that hold an index and a status


def read_highs(lines: Lines) -> Listing:
    if not _has_part(lines, "# Primal solution values"):
        raise no_solution("HiGHS")
    next_line(lines)  # the objective's value
    values = _section(lines)
    if values.omits_zeros or not _has_part(lines, "# Dual solution values"):
        return Listing(values, None, _HOW)
    _skip_section(lines)  # the reduced costs, which the duals of the rows imply
    return Listing(values, _section(lines), _HOW)


def _has_part(lines: Lines, heading: str) -> bool:
    for _, line in lines:
        if "#" in line and line.split() == heading.split():
            return next_line(lines)[1].strip() != "None"
    raise cut_short()


def _heading(lines: Lines) -> tuple[int, bool]:
    """How many lines follow, and whether they leave out the zeros."""
    number, line = next_line(lines)
    heading = _HEADING.fullmatch(" ".join(line.split()))
    if not heading:
        raise unexpected(number, line, "# Columns or # Rows, and a count")
    return abs(int(heading[1])), heading[1].startswith("-") or bool(heading[2])


def _skip_section(lines: Lines) -> None:
    for _ in range(_heading(lines)[0]):
        next_line(lines)


def _section(lines: Lines) -> Entries:
    count, is_sparse = _heading(lines)
    width = 3 if is_sparse else 2  # a sparse line ends in the column's index
    names, numbers = [], []
    for _ in range(count):
        number, line = next_line(lines)
        fields = line.strip().rsplit(maxsplit=width - 1)
        if len(fields) != width or line.startswith("# "):
            raise unexpected(number, line, "a name and a number")
        names.append(fields[0])
        numbers.append(number_on(number, fields[1]))
    return Entries(numbers, names, omits_zeros=is_sparse)


def read_highs_tables(lines: Lines) -> Listing:
    next_line(lines)
    columns, rows = _table(lines, until="Rows"), _table(lines, until="Model status")
    return Listing(_field(columns, 0), _field(rows, 1), _HOW)


_Line = tuple[
    int, list[str], str
]  # its number, its value and its dual if it has them, and its name


def _table(lines: Lines, until: str) -> list[_Line]:
    next_line(lines)  # the headings
    table: list[_Line] = []
    for number, line in lines:
        if line.startswith(until):
            return table
        fields = line[_STATUS_END:].split()
        if len(fields) == 3:
            raise no_solution("HiGHS")
        if len(fields) not in (4, 5):
            raise unexpected(number, line, "two ends, a value, a dual and a name")
        table.append((number, fields[2:-1], fields[-1]))
    raise cut_short()


def _field(table: list[_Line], position: int) -> Entries | None:
    if not all(position < len(fields) for _, fields, _ in table):
        return None
    numbers = [number_on(number, fields[position]) for number, fields, _ in table]
    return Entries(numbers, [name for _, _, name in table])

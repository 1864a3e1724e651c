"""The vertices and edges in an instance's table, which has one row for each vertex."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence

from frlp_matching.instance import Edge, Vertex, check_listed_edges, simplest
from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.io.table_numbers import Numbers
from frlp_models.io.tables import Layout, Table

COLUMNS = "vertex", "arrival", "deadline", "neighbours"
NEIGHBOURS = "neighbours", "neighbors", "neighbour", "neighbor"
_ALIASES = {"name": "vertex"} | dict.fromkeys(NEIGHBOURS, "neighbours")
_TOTALS = "total", "sum"


def _column(heading: str) -> str:
    return _ALIASES.get(heading.casefold(), heading.casefold())


def _lacking(headings: Sequence[str]) -> list[str]:
    return [column for column in COLUMNS if column not in map(_column, headings)]


LAYOUT = Layout(
    header_tests=[_lacking],
    most_rows=lambda columns: limits.VERTICES + 1,  # the last may be a row of totals
    too_many_rows=f"the instance has more than {limits.VERTICES:,} vertices, which is the limit",
    is_optional=lambda heading: _column(heading) == "neighbours",
)


def from_table(table: Table, budget: Budget) -> tuple[list[Vertex], Iterable[Edge]]:
    columns = [_column(heading) for heading in table.header.cells]
    for column in COLUMNS:
        if columns.count(column) > 1:
            raise table.error(table.header, f"there are two columns for {column!r}")
    name_at, arrival_at, deadline_at, neighbours_at = map(columns.index, COLUMNS)
    last = table.rows[-1]
    if len(table.rows) > limits.VERTICES and last.cells[name_at].casefold() not in _TOTALS:
        raise table.error(last, LAYOUT.too_many_rows)
    # Each name maps to itself, so that millions of edges share a few strings.
    names = {row.cells[name_at]: row.cells[name_at] for row in table.rows}
    vertices: list[Vertex] = []
    starts: list[str] = []
    ends: list[str] = []
    for row, (arrival, deadline) in Numbers(table, [arrival_at, deadline_at], budget):
        name = row.cells[name_at]
        if not name:
            raise table.error(row, "the vertex has no name")
        if arrival is None or deadline is None:
            missing = "arrival" if arrival is None else "deadline"
            raise table.error(row, f"the vertex {quoted(name)} has no {missing}")
        vertices.append(Vertex(name, simplest(arrival), simplest(deadline)))
        try:
            others = listed_neighbours(name, row.cells[neighbours_at], names)
            check_listed_edges(len(ends) + len(others))
        except InputError as error:
            raise table.error(row, str(error)) from None
        starts += [name] * len(others)
        ends += others
    if _is_total(vertices[-1], vertices[:-1]) and name not in starts and name not in ends:
        vertices.pop()
    return vertices, zip(starts, ends, strict=True)


def listed_neighbours(vertex: str, text: str, names: Mapping[str, str]) -> list[str]:
    """The vertices that one text lists, as "a b", "a, b" or "['a', 'b']"."""
    others = _split(text, names)
    if text in names and len(others) > 1:
        raise InputError(f"{quoted(text)} could be one vertex or several: rename it")
    try:
        return [names[other] for other in others]
    except KeyError as unknown:
        cause = f"has the unknown vertex {quoted(unknown.args[0])} as a neighbour"
        raise InputError(f"{quoted(vertex)} {cause}") from None


def _split(text: str, names: Collection[str]) -> list[str]:
    words = text.split()
    if all(word in names for word in words):
        return words
    if text in names:
        return [text]
    listed = [part.strip() for part in re.split("[,;]", text) if part.strip()]
    if all(part in names for part in listed):
        return listed
    # pandas saves a column of lists as Python prints them.
    if text.startswith("[") and text.endswith("]"):
        return [part.strip(" '\"") for part in text[1:-1].split(",") if part.strip()]
    # It saves a column of single numbers with gaps as 1.0, 2.0 and so on.
    return [text[:-2]] if re.fullmatch(r"[0-9]+\.0", text) else re.findall(r"[^\s,;]+", text)


def _is_total(last: Vertex, others: list[Vertex]) -> bool:
    """Whether the last row is one in which a spreadsheet has added up the others."""
    if str(last.name).casefold() not in _TOTALS or len(others) < 2:
        return False
    return last[1:] == (sum(v.arrival for v in others), sum(v.deadline for v in others))

"""Exact functions to and from tables. docs/reference/tables.md describes the format."""

from collections.abc import Container, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import product
from types import MappingProxyType
from typing import NamedTuple

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, naming
from frlp_models.base.exact import exact_text, quoted
from frlp_models.base.names import symbol_text
from frlp_models.functions.axes import UNIT_AXIS, Axis
from frlp_models.functions.fitting import Outside, Uncovered, check_covered, fitted, own_axis
from frlp_models.functions.on_domain import UserFunction, with_axes
from frlp_models.io.csv_files import Cell, csv_text
from frlp_models.io.files import PathLike
from frlp_models.io.function_columns import ARGUMENTS, Names, columns_of, heading_for, layout_for
from frlp_models.io.sheets import Row
from frlp_models.io.table_numbers import Numbers
from frlp_models.io.tables import Note, Table, find_table, no_note, read_content

Point = tuple[Fraction, ...]
Axes = tuple[Axis, ...]
# Those of each function, or [0, 1] if it is left out. With None, each lives where its knots are.
Domains = Mapping[str, Axes] | None

LAST_SLOPE = "last slope"  # in the place of x, for functions on a half-line
_INFINITY = "inf", "+inf", "infinity", "∞"  # there, the values are limits


class _Entry(NamedTuple):
    value: Fraction
    row: Row


class _Ending(NamedTuple):
    """What a table says of a function beyond its last knot."""

    slope: _Entry | None
    limit: _Entry | None


def read_functions(
    path: PathLike,
    names: Names = None,
    budget: Budget | None = None,
    note: Note = no_note,
    domains: Domains = MappingProxyType({}),
) -> dict[str, UserFunction]:
    """The functions in a table. Given `names`, each column of numbers must be one of them.

    A name that has no column is left out, for the caller to refuse or to fill in.
    """
    budget = budget or Budget()
    table = find_table(path, read_content(path, budget), layout_for(names), budget, note)
    arguments, columns = columns_of(table, names, note)
    table, slopes = _taken_out(table, arguments[0], [LAST_SLOPE], columns, budget)
    table, limits_at_inf = _taken_out(table, arguments[0], _INFINITY, columns, budget)
    entries: dict[str, dict[Point, _Entry]] = {name: {} for name in columns}
    for row, numbers in Numbers(table, [*arguments, *columns.values()], budget):
        if numbers[0] is None:
            raise table.error(row, f"{table.header.cells[arguments[0]]} is empty")
        if len(arguments) == 3 and numbers[1] is None and numbers[2] is not None:
            raise table.error(row, "z has a value, but y is empty")
        point = tuple(knot for knot in numbers[: len(arguments)] if knot is not None)
        for name, value in zip(columns, numbers[len(arguments) :], strict=True):
            if value is not None:
                _add(table, name, entries[name], point, _Entry(value, row))
    endings = {name: _Ending(slopes.get(name), limits_at_inf.get(name)) for name in columns}
    return {
        name: _function(table, name, entries[name], endings[name], domains, budget, note)
        for name in columns
    }


def functions_csv(functions: Mapping[str, UserFunction]) -> str:
    """A table from which `read_functions` gives the same functions back."""
    arity = max((function.arity for function in functions.values()), default=1)
    columns = [dict(function.items()) for function in functions.values()]
    points = sorted({point for column in columns for point in column}, key=lambda p: (len(p), p))
    rows: list[list[Cell]] = [
        [*point, *[None] * (arity - len(point)), *(column.get(point) for column in columns)]
        for point in points
    ]
    placed = map(with_axes, functions.values())
    slopes = [f.last_slope if f.is_endless and f.arity == 1 else None for f in placed]
    if any(slope is not None for slope in slopes):
        rows.append([LAST_SLOPE, *[None] * (arity - 1), *slopes])
    headings = [heading_for(name, function.arity, arity) for name, function in functions.items()]
    return csv_text([*ARGUMENTS[:arity], *headings], rows)


def _taken_out(
    table: Table, x: int, words: Container[str], columns: Mapping[str, int], budget: Budget
) -> tuple[Table, dict[str, _Entry]]:
    """The table without the rows that have one of these words for x, and what those hold."""
    rows = {
        row.line: row for row in table.rows if " ".join(row.cells[x].casefold().split()) in words
    }
    numbers = Numbers(table, list(columns.values()), budget)
    found: dict[str, _Entry] = {}
    for row in rows.values():
        for name, value in zip(columns, numbers.of_row(row), strict=True):
            if value is not None and found.setdefault(name, _Entry(value, row)).value != value:
                raise table.error(row, f"{quoted(name)} has another value in an earlier such row")
    return replace(table, rows=[row for row in table.rows if row.line not in rows]), found


def _add(table: Table, name: str, entries: dict[Point, _Entry], point: Point, new: _Entry) -> None:
    old = entries.setdefault(point, new)
    if old is not new and old.value != new.value:
        where = f"{_shown(point)} on {table.sheet.line_word} {old.row.line}"
        raise table.error(new.row, f"{quoted(name)} has another value at {where}")
    cells = limits.most_cells(len(point))
    if len(entries) > (cells + 1) ** len(point):
        raise table.error(new.row, f"{quoted(name)} has too many cells: the limit is {cells:,}")


def _function(
    table: Table,
    name: str,
    entries: Mapping[Point, _Entry],
    ending: _Ending,
    domains: Domains,
    budget: Budget,
    note: Note,
) -> UserFunction:
    if not entries:
        raise table.error(table.header, f"the column {quoted(name)} has no values")
    arity = len(next(iter(entries)))
    for point, entry in entries.items():
        if len(point) != arity:
            last = ARGUMENTS[max(len(point), arity) - 1]
            raise table.error(entry.row, f"{quoted(name)} has values both with and without {last}")
    if domains is None:
        with naming(table.sheet.name):
            axes = tuple(own_axis(_knots_of(entries, [axis])) for axis in range(arity))
        axes = (replace(axes[0], is_endless=True),) if arity == 1 and any(ending) else axes
    elif len(axes := domains.get(name, (UNIT_AXIS,) * arity)) != arity:
        raise InputError(
            f"{symbol_text(name)} takes {len(axes)} argument(s), and its table does not"
        )
    # Arguments with the same domain have the same knots.
    knots = [_knots_of(entries, (k for k in range(arity) if axes[k] == axis)) for axis in axes]
    try:
        check_covered(name, knots, axes)
    except Uncovered as error:
        point = next(point for point in entries if error.knot in point)
        outside = f"the knot {_shown(point)} is outside {axes[error.axis]}"
        cause = outside if isinstance(error, Outside) else str(error)
        raise table.error(entries[point].row, cause) from None
    values = []
    for point in budget.in_time(product(*knots)):
        if (found := entries.get(point)) is None:
            letters, kind = ("x and y", "pair") if arity == 2 else ("x, y and z", "triple")
            alike = f"{letters} take the same knots, and " * (len(set(axes)) == 1)
            raise InputError(
                f"{table.sheet.name}: {quoted(name)} has no value at {_shown(point)};"
                f" {alike}every {kind} needs a row"
            )
        values.append(found.value)
    slope = ending.slope and ending.slope.value
    if limit := ending.limit:
        if arity > 1 or not axes[0].is_endless:
            raise table.error(limit.row, f"{quoted(name)} can have no value at inf")
        if slope or limit.value != values[-1]:
            cause = "is straight beyond its last knot, so a value at inf must equal the last one"
            raise table.error(limit.row, f"{quoted(name)} {cause}")
        slope = Fraction(0)
    with naming(table.sheet.name):
        return fitted(
            name, knots, values, axes, lambda text: note(f"{table.sheet.name}: {text}"), slope
        )


def _knots_of(entries: Mapping[Point, _Entry], axes: Iterable[int]) -> list[Fraction]:
    return sorted({point[axis] for axis in axes for point in entries})


def _shown(point: Point) -> str:
    return ", ".join(
        f"{axis} = {exact_text(knot)}" for axis, knot in zip(ARGUMENTS, point, strict=False)
    )

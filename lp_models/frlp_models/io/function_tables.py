"""Exact functions to and from tables. docs/tables.md describes the format."""

import re
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import product

from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, quoted
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear, from_flat_values
from frlp_models.io.files import PathLike
from frlp_models.io.table_numbers import read_numbers
from frlp_models.io.tables import Cell, Row, Table, csv_text, read_table

Point = tuple[Fraction, ...]

_ELL = {"l": "ell", "ℓ": "ell"}
_ARGUMENTS = re.compile(r" ?\(x(, ?y)?\)$", re.IGNORECASE)


def read_functions(
    path: PathLike, names: Collection[str] | None = None
) -> dict[str, PiecewiseLinear]:
    """The functions in a table. Given `names`, each column of numbers must be one of them.

    A name that has no column is left out, for the caller to refuse or to fill in.
    """
    table = read_table(path, ["x"])
    arguments = _argument_columns(table, names)
    columns = _function_columns(table, arguments, names)
    values: dict[str, dict[Point, tuple[Fraction, Row]]] = {name: {} for name in columns}
    numbers = read_numbers(table, [*arguments, *columns.values()])
    for row, cells in zip(table.rows, numbers, strict=True):
        if cells[0] is None:
            raise table.error(row, "x is empty")
        point = tuple(knot for knot in cells[: len(arguments)] if knot is not None)
        if not all(0 <= knot <= 1 for knot in point):
            raise table.error(row, f"the knot {_shown(point)} is outside [0, 1]")
        for name, value in zip(columns, cells[len(arguments) :], strict=True):
            if value is None:
                continue
            before, where = values[name].setdefault(point, (value, row))
            if before != value:
                cause = f"{quoted(name)} has another value at {_shown(point)} on line {where.line}"
                raise table.error(row, cause)
    return {name: _function(table, name, values[name]) for name in columns}


def functions_csv(functions: Mapping[str, PiecewiseLinear]) -> str:
    """A table from which `read_functions` gives the same functions back."""
    arity = max((function.arity for function in functions.values()), default=1)
    columns = [dict(function.items()) for function in functions.values()]
    points = sorted({point for column in columns for point in column}, key=lambda p: (len(p), p))
    rows: list[list[Cell]] = [
        [*point, *[None] * (arity - len(point)), *(column.get(point) for column in columns)]
        for point in points
    ]
    headings = [_heading(name, function) for name, function in functions.items()]
    return csv_text([*"xy"[:arity], *headings], rows)


def _heading(name: str, function: PiecewiseLinear) -> str:
    """The name, with its arguments where it would otherwise be read as something else."""
    key = name.casefold()
    if key in ("x", "y", *_ELL) or key.startswith("unnamed:") or _ARGUMENTS.search(name):
        return name + ("(x)" if function.arity == 1 else "(x,y)")
    return name


def _argument_columns(table: Table, names: Collection[str] | None) -> list[int]:
    header = table.header.cells

    def find(name: str) -> int | None:
        return next((header.index(n) for n in (name, name.upper()) if n in header), None)

    x, y = find("x"), find("y")
    assert x is not None
    if y is None or len(header) == 2:
        return [x]
    # A function of two arguments has each x more than once; otherwise y may be a function's name.
    may_be_function = names is None or "y" in {name.casefold() for name in names}
    if may_be_function and len({row.cells[x] for row in table.rows}) == len(table.rows):
        return [x]
    return [x, y]


def _function_columns(
    table: Table, arguments: Sequence[int], names: Collection[str] | None
) -> dict[str, int]:
    header = table.header.cells
    columns: dict[str, int] = {}
    for index, heading in enumerate(header):
        if index in arguments or _is_remarks(table, index, names):
            continue
        if names is None:
            # A capital X shows that the whole header was put in capitals.
            typed = heading.lower() if header[arguments[0]] == "X" else heading
            name = _ELL.get(typed.casefold()) or _ARGUMENTS.sub("", typed) or typed
        else:
            name = _known_name(table, heading, names)
        if name in columns:
            raise table.error(table.header, f"there are two columns for {quoted(name)}")
        columns[name] = index
    if not columns:
        raise table.error(table.header, "no column holds the values of a function, as in x,h")
    return columns


def _is_remarks(table: Table, column: int, names: Collection[str] | None) -> bool:
    return not table.has_numbers(column) and not _matches(table.header.cells[column], names or ())


def _matches(heading: str, names: Collection[str]) -> list[str]:
    """The names nearest to a heading: as typed, or else in another case, or else as ell."""
    bare = _ARGUMENTS.sub("", heading)
    for spelling in bare, heading:
        if spelling in names:
            return [spelling]
    key = bare.casefold()
    return [name for name in names if name.casefold() == key] or [
        name for name in names if _ELL.get(name.casefold(), name.casefold()) == _ELL.get(key, key)
    ]


def _known_name(table: Table, heading: str, names: Collection[str]) -> str:
    matches = _matches(heading, names)
    if len(matches) == 1:
        return matches[0]
    if matches:
        cause = f"could be {' or '.join(map(quoted, matches))}: spell it as one of them"
    else:
        cause = f"is not one of the functions, which are: {', '.join(names) or 'none'}"
    raise table.error(table.header, f"the column {quoted(heading)} {cause}")


def _function(
    table: Table, name: str, found: Mapping[Point, tuple[Fraction, Row]]
) -> PiecewiseLinear:
    if not found:
        raise table.error(table.header, f"the column {quoted(name)} has no values")
    arity = len(next(iter(found)))
    for point, (_, row) in found.items():
        if len(point) != arity:
            raise table.error(row, f"{quoted(name)} has values both with and without y")
    knots = tuple(sorted({knot for point in found for knot in point}))
    if len(found) < len(knots) ** arity:
        missing = next(point for point in product(knots, repeat=arity) if point not in found)
        raise InputError(
            f"{table.path}: {quoted(name)} has no value at {_shown(missing)};"
            " x and y take the same knots, and every pair needs a row"
        )
    for end, knot in (0, knots[0]), (1, knots[-1]):
        if knot != end:
            cause = f"{quoted(name)} stops at {exact_text(knot)}, and needs a value at {end}"
            raise table.error(found[(knot,) * arity][1], cause)
    values = (found[point][0] for point in product(knots, repeat=arity))
    try:
        return from_flat_values(Grid(knots), arity, values)
    except InputError as error:
        raise InputError(f"{table.path}: for {quoted(name)}, {error}") from None


def _shown(point: Point) -> str:
    return ", ".join(
        f"{axis} = {exact_text(knot)}" for axis, knot in zip("xy", point, strict=False)
    )

"""Functions that are short enough to print in full, laid out as tables."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from frlp_models.base.exact import exact_text
from frlp_models.base.names import symbol_text
from frlp_models.functions.on_domain import OnDomain, UserFunction, with_axes
from frlp_models.io.function_tables import LAST_SLOPE

LONGEST_NUMBER = 12  # characters
_MOST_KNOTS, _MOST_VALUES = 41, 216  # of one function
_MOST_COLUMNS = 6  # beside the knots


Entry = Fraction | str  # an irrational knot is a formula, as text


class WitnessTable(NamedTuple):
    """Each row holds a knot x, and then a value for each column."""

    columns: Sequence[tuple[str, Sequence[Entry]]]  # a function's name, and its arguments after x
    rows: Sequence[Sequence[Entry]]


def is_short(function: UserFunction) -> bool:
    if len(function.values) > _MOST_KNOTS or len(function.flat_values) > _MOST_VALUES:
        return False
    placed, numbers = with_axes(function), list(function.flat_values)
    numbers.append(placed.last_slope)
    for number, axis in enumerate(placed.axes):
        knots = placed.knots_along(number) if axis.is_rational else placed.shares
        numbers += [Fraction(knot) for knot in knots]
    return all(len(exact_text(number)) <= LONGEST_NUMBER for number in numbers)


def witness_tables(functions: Mapping[str, UserFunction]) -> list[WitnessTable]:
    """Of those functions that are short."""
    short = {name: with_axes(f) for name, f in functions.items() if is_short(f)}
    curves = {name: function for name, function in short.items() if function.arity == 1}
    tables = []
    for knots in dict.fromkeys(_knots(curve, 0) for curve in curves.values()):
        alike = [name for name, curve in curves.items() if _knots(curve, 0) == knots]
        for start in range(0, len(alike), _MOST_COLUMNS):
            names = alike[start : start + _MOST_COLUMNS]
            rows = list(zip(knots, *(curves[name].flat_values for name in names), strict=True))
            if any(curves[name].is_endless for name in names):
                slopes = (curves[n].last_slope if curves[n].is_endless else "" for n in names)
                rows.append((LAST_SLOPE, *slopes))
            tables.append(WitnessTable([(name, ()) for name in names], rows))
    for name, function in short.items():
        if function.arity > 1:
            tables += _by_later_arguments(name, function)
    return tables


def text_tables(
    functions: Mapping[str, UserFunction],
) -> Iterator[tuple[list[str], list[list[str]]]]:
    """The header and the rows of each table, in plain text."""
    for table in witness_tables(functions):
        columns = [
            f"{symbol_text(name)}({', '.join(['x', *map(_text, later)])})"
            for name, later in table.columns
        ]
        yield ["x", *columns], [list(map(_text, row)) for row in table.rows]


def _text(entry: Entry) -> str:
    return entry if isinstance(entry, str) else exact_text(entry)


def _knots(function: OnDomain, axis: int) -> tuple[Entry, ...]:
    return tuple(map(function.axes[axis].exact_place, function.shares))


def _by_later_arguments(name: str, function: OnDomain) -> list[WitnessTable]:
    first, *others = (_knots(function, axis) for axis in range(function.arity))
    values = dict(zip(product(first, *others), function.flat_values, strict=True))
    places = list(product(*others))
    tables = []
    for start in range(0, len(places), _MOST_COLUMNS):
        columns = places[start : start + _MOST_COLUMNS]
        rows = [[x, *(values[x, *place] for place in columns)] for x in first]
        tables.append(WitnessTable([(name, place) for place in columns], rows))
    return tables

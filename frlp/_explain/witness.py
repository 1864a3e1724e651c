"""Functions that are short enough to print in full, laid out as tables."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from frlp_models.base.exact import exact_text
from frlp_models.base.names import symbol_text
from frlp_models.functions.piecewise import PiecewiseLinear

LONGEST_NUMBER = 12  # characters
_MOST_KNOTS, _MOST_VALUES = 41, 216  # of one function
_MOST_COLUMNS = 6  # beside the knots


class WitnessTable(NamedTuple):
    """Each row holds a knot x, and then a value for each column."""

    columns: Sequence[tuple[str, str]]  # a function's name, and its arguments, as in "x, 0.5"
    rows: Sequence[Sequence[Fraction]]


def is_short(function: PiecewiseLinear) -> bool:
    if len(function.knots) > _MOST_KNOTS or len(function.flat_values) > _MOST_VALUES:
        return False
    numbers = *function.knots, *function.flat_values
    return all(len(exact_text(number)) <= LONGEST_NUMBER for number in numbers)


def witness_tables(functions: Mapping[str, PiecewiseLinear]) -> list[WitnessTable]:
    """Of those functions that are short."""
    short = {name: function for name, function in functions.items() if is_short(function)}
    curves = {name: function for name, function in short.items() if function.arity == 1}
    tables = []
    for knots in dict.fromkeys(curve.knots for curve in curves.values()):
        alike = [name for name, curve in curves.items() if curve.knots == knots]
        for start in range(0, len(alike), _MOST_COLUMNS):
            names = alike[start : start + _MOST_COLUMNS]
            rows = [[x, *(curves[name](x) for name in names)] for x in knots]
            tables.append(WitnessTable([(name, "x") for name in names], rows))
    for name, function in short.items():
        if function.arity > 1:
            tables += _by_later_arguments(name, function)
    return tables


def text_tables(
    functions: Mapping[str, PiecewiseLinear],
) -> Iterator[tuple[list[str], list[list[str]]]]:
    """The header and the rows of each table, in plain text."""
    for table in witness_tables(functions):
        columns = [f"{symbol_text(name)}({arguments})" for name, arguments in table.columns]
        yield ["x", *columns], [list(map(exact_text, row)) for row in table.rows]


def _by_later_arguments(name: str, function: PiecewiseLinear) -> list[WitnessTable]:
    values = dict(function.items())
    places = list(dict.fromkeys(point[1:] for point in values))
    tables = []
    for start in range(0, len(places), _MOST_COLUMNS):
        columns = places[start : start + _MOST_COLUMNS]
        rows = [[x, *(values[x, *place] for place in columns)] for x in function.knots]
        arguments = (", ".join(["x", *map(exact_text, place)]) for place in columns)
        tables.append(WitnessTable([(name, text) for text in arguments], rows))
    return tables

"""Functions of one argument

A function is given by its values at knots, and is linear between them (format.md, Proof by
functions). So it has one formula on each cell, and so has each of its integrals.
"""

from bisect import bisect_right
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from ..algebra.arguments import Location, Point, value_at
from ..algebra.terms import Operation, Power, Slot, Terms, constant_terms, shape_terms
from ..basics.bernstein import Span
from ..basics.files import entry, list_of, typed
from ..basics.numbers import read_number
from ..statement.domains import read_shares
from ..statement.reading import read_knots
from ..statement.statements import Domain

X = Point("x", is_ours=True)  # The variable in which the formulas are written.


class Polyline:
    def __init__(self, knots: Sequence[Fraction], values: Sequence[Fraction]) -> None:
        self.knots = knots
        self.values = values
        self.known_pieces: dict[Sequence[Operation], list[Terms]] = {}

    def lines_along(self, axis: int) -> Sequence[Sequence[Fraction]]:
        """The values at the knots, as lines along an argument. Here there is only one."""
        return [self.values]

    def formula(self, slots: Sequence[Slot], location: Location) -> Terms:
        """Equals the unknown with this slot, while its argument is in the cell of the location."""
        (slot,) = slots
        cell = cell_holding(value_at(slot.argument, location), self.knots)
        return self.pieces(slot.operations)[cell].substituted({X: slot.argument})

    def pieces(self, operations: Sequence[Operation]) -> list[Terms]:
        if operations not in self.known_pieces:
            values = [constant_terms(value) for value in self.values]
            self.known_pieces[operations] = pieces_through(values, self.knots, operations, X)
        return self.known_pieces[operations]


def pieces_through(
    values: Sequence[Terms], knots: Sequence[Fraction], operations: Sequence[Operation], x: Point
) -> list[Terms]:
    """Joins the values by lines, and applies the operations. Gives a formula in x for each cell."""
    cells = [Span(lo, hi) for lo, hi in pairwise(knots)]
    variable = shape_terms(x, Power(1))
    pieces = []
    for cell, (start, end) in zip(cells, pairwise(values), strict=True):
        slope = (end - start).scaled(1 / (cell.hi - cell.lo))
        pieces.append(start + slope * (variable - constant_terms(cell.lo)))
    for operation in operations:
        pieces = operation.applied(pieces, cells, x)
    return pieces


def cell_holding(x: Fraction, knots: Sequence[Fraction]) -> int:
    """An i with knots[i] <= x <= knots[i + 1]."""
    last_cell = len(knots) - 2
    return min(bisect_right(knots, x) - 1, last_cell)


def read_polyline(table: object, title: str, domain: Sequence[Domain] = ()) -> Polyline:
    knots = knots_in_shares(table, domain, 100_000, title)
    return Polyline(knots, read_values(entry(table, "values", title), len(knots), title))


def knots_in_shares(
    table: object, domain: Sequence[Domain], most_cells: int, title: str
) -> list[Fraction]:
    if domain:
        return read_shares(typed(table, dict, title), domain, most_cells, title)
    return read_knots(entry(table, "knots", title), most_cells, f"the knots of {title}")


def read_values(value: object, length: int, title: str) -> list[Fraction]:
    texts = list_of(value, length, f"a list of values of {title}")
    return [read_number(text, f"each value of {title}") for text in texts]

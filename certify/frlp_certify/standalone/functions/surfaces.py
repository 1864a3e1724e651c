"""Functions of several arguments

values[i][j] is the value at (knots[i], knots[j]), and likewise with three arguments. The function
is linear in each argument on each cell (format.md, Proof by functions). So along any one argument
it is a polyline, whatever the others are.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import product

from ..algebra.arguments import Location, Point, value_at
from ..algebra.terms import Operation, Slot, Terms, constant_terms
from ..basics.bernstein import Index
from ..basics.files import entry, list_of
from ..statement.statements import Domain
from .polylines import cell_holding, knots_in_shares, pieces_through, read_values

VARIABLES = [Point(name, is_ours=True) for name in "xyz"]  # in which the formulas are written
MOST_CELLS_BY_ARITY = {2: 500, 3: 62}

OperationsByAxis = tuple[Sequence[Operation], ...]


class Surface:
    def __init__(self, knots: Sequence[Fraction], values: Mapping[Index, Fraction]) -> None:
        self.knots = knots
        self.values = values
        self.known_lines: dict[tuple[OperationsByAxis, Index], list[Terms]] = {}

    def lines_along(self, axis: int) -> Sequence[Sequence[Fraction]]:
        """The values at the knots, as lines along an argument.

        Any other line along that argument is a mean of these.
        """
        starts = (index for index in self.values if index[axis] == 0)
        return [
            [self.values[*start[:axis], i, *start[axis + 1 :]] for i in range(len(self.knots))]
            for start in starts
        ]

    def formula(self, slots: Sequence[Slot], location: Location) -> Terms:
        """Equals the unknown with these slots, while its arguments are in the location's cell."""
        cells = tuple(cell_holding(value_at(x, location), self.knots) for x, _ in slots)
        piece = self.piece(tuple(operations for _, operations in slots), cells)
        arguments = (x for x, _ in slots)
        return piece.substituted(dict(zip(VARIABLES, arguments, strict=False)))

    def piece(self, operations: OperationsByAxis, index: Index) -> Terms:
        """A formula in the first arguments, which have these operations and lie in these cells.

        Each later argument is at the knot that its index gives. Operations are linear, so such
        formulas at all knots of the next argument are the values of a polyline in that one.
        """
        if not operations:
            return constant_terms(self.values[index])
        axis = len(operations) - 1
        before, after = index[:axis], index[axis + 1 :]
        key = operations, (*before, *after)
        if key not in self.known_lines:
            at_knots = [
                self.piece(operations[:axis], (*before, i, *after)) for i in range(len(self.knots))
            ]
            line = pieces_through(at_knots, self.knots, operations[axis], VARIABLES[axis])
            self.known_lines[key] = line
        return self.known_lines[key][index[axis]]


def read_surface(table: object, arity: int, title: str, domain: Sequence[Domain] = ()) -> Surface:
    knots = knots_in_shares(table, domain, MOST_CELLS_BY_ARITY[arity], title)
    size = len(knots)
    rows = [entry(table, "values", title)]
    for _ in range(arity - 1):
        rows = [row for outer in rows for row in list_of(outer, size, f"the rows of {title}")]
    values = [value for row in rows for value in read_values(row, size, title)]
    return Surface(knots, dict(zip(product(range(size), repeat=arity), values, strict=True)))

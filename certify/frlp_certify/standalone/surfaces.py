"""Functions of two arguments

values[i][j] is the value at (knots[i], knots[j]), and the function is bilinear on each cell
(format.md, Proof by functions). So along either argument it is a polyline, whatever the other is.
"""

from collections.abc import Sequence
from fractions import Fraction

from .arguments import Location, Point, value_at
from .files import entry, list_of
from .polylines import X, cell_holding, pieces_through, read_values
from .reading import read_knots
from .terms import Operation, Slot, Terms, constant_terms

Y = Point("y", is_ours=True)  # The second variable of the formulas.

Operations = Sequence[Operation]


class Surface:
    def __init__(self, knots: Sequence[Fraction], values: Sequence[Sequence[Fraction]]) -> None:
        self.knots = knots
        self.values = values
        self.known_pieces: dict[tuple[Operations, Operations], list[list[Terms]]] = {}

    def lines_along(self, axis: int) -> Sequence[Sequence[Fraction]]:
        """The values at the knots, as lines along an argument.

        Any other line along that argument is a mean of two of these.
        """
        return self.values if axis == 1 else list(zip(*self.values, strict=True))

    def formula(self, slots: Sequence[Slot], location: Location) -> Terms:
        """Equals the unknown with these slots, while its arguments are in the location's cell."""
        first, second = slots
        i = cell_holding(value_at(first.argument, location), self.knots)
        j = cell_holding(value_at(second.argument, location), self.knots)
        piece = self.pieces(first.operations, second.operations)[i][j]
        return piece.substituted({X: first.argument, Y: second.argument})

    def pieces(self, along_x: Operations, along_y: Operations) -> list[list[Terms]]:
        """The formula on each cell [i][j], after these operations.

        First x is dealt with, at each knot of y. Operations are linear, so the result is still
        a polyline in y, whose values at the knots are formulas in x.
        """
        if (along_x, along_y) not in self.known_pieces:
            at_knots_of_y = []
            for line in self.lines_along(0):
                values = [constant_terms(value) for value in line]
                at_knots_of_y.append(pieces_through(values, self.knots, along_x, X))
            self.known_pieces[along_x, along_y] = [
                pieces_through(on_one_cell_of_x, self.knots, along_y, Y)
                for on_one_cell_of_x in zip(*at_knots_of_y, strict=True)
            ]
        return self.known_pieces[along_x, along_y]


def read_surface(table: object, title: str) -> Surface:
    knots = read_knots(entry(table, "knots", title), 500, f"the knots of {title}")
    rows = list_of(entry(table, "values", title), len(knots), f"the rows of {title}")
    return Surface(knots, [read_values(row, len(knots), title) for row in rows])

"""Derivatives

A function that is linear on each cell has a constant derivative there, and none at a knot. So a
constraint with a derivative is claimed only away from the knots (format.md, Constraints).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..basics.bernstein import Span
from ..basics.outcomes import need
from .arguments import Argument, Point
from .terms import Slot, Terms, Unknown, unknown_terms


@dataclass(frozen=True)
class Differentiation:
    """The operation that turns a function that is linear on each cell into its derivative."""

    added_degree = 0
    gives_continuous = False

    def applied(self, pieces: Sequence[Terms], cells: Sequence[Span], x: Point) -> list[Terms]:
        slopes = []
        for line, cell in zip(pieces, cells, strict=True):
            rise = line.substituted({x: cell.hi}) - line.substituted({x: cell.lo})
            slopes.append(rise.scaled(1 / (cell.hi - cell.lo)))
        return slopes


def derivative_terms(name: str, axis: int, arguments: Sequence[Argument]) -> Terms:
    """Differentiation is its slot's first operation, so it meets the function's own lines."""
    x = arguments[axis]
    # Any other constant might be a knot. At 0 and 1 there is only one cell to take.
    is_allowed = not isinstance(x, Fraction) or x in (0, 1)
    need(is_allowed, "a derivative is taken at a constant other than 0 or 1")
    slots = [Slot(argument) for argument in arguments]
    slots[axis] = Slot(x, (Differentiation(),))
    return unknown_terms(Unknown(name, tuple(slots)))

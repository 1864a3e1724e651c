"""Integrals

An integral is the difference of an antiderivative at its two limits. The antiderivative of a term
with an unknown function is a new unknown: the integral of that function from 0.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from ..basics.bernstein import Span
from ..basics.intervals import shortened, times
from ..basics.outcomes import need
from .arguments import Argument, AtPoint, Point, points_in, slopes_in, solved_for
from .terms import (
    Monomial,
    Shape,
    Slot,
    Terms,
    Unknown,
    monomial_terms,
    shape_terms,
    sum_of,
    unknown_terms,
    without_shape,
)


@dataclass(frozen=True)
class Integration:
    """The operation that turns f into F(x) = the integral of multiplier(z) f(z) from 0 to x."""

    multiplier: Shape
    gives_continuous = True

    @property
    def added_degree(self) -> int:
        return self.multiplier.degree + 1

    def applied(self, pieces: Sequence[Terms], cells: Sequence[Span], x: Point) -> list[Terms]:
        """On each cell, F is an antiderivative, moved to start where F ended on the cell before."""
        multiplier = shape_terms(x, self.multiplier)
        area_so_far = Terms()
        results = []
        for piece, cell in zip(pieces, cells, strict=True):
            primitive = antiderivative(multiplier * piece, x)
            result = primitive + (area_so_far - primitive.substituted({x: cell.lo}))
            results.append(result)
            at_end = result.substituted({x: cell.hi})
            # Unrelated denominators would pile up from cell to cell.
            area_so_far = Terms((monomial, shortened(number)) for monomial, number in at_end)
        return results


def integrate(terms: Terms, y: Point, lo: Argument, hi: Argument) -> Terms:
    """The signed integral over y from lo to hi."""
    primitive = antiderivative(terms, y)
    return primitive.substituted({y: hi}) - primitive.substituted({y: lo})


def antiderivative(terms: Terms, y: Point) -> Terms:
    return Terms(
        (part, times(number, factor))
        for monomial, number in terms
        for part, factor in monomial_antiderivative(monomial, y)
    )


@lru_cache(2**14)
def monomial_antiderivative(monomial: Monomial, y: Point) -> Terms:
    shape, rest = without_shape(monomial, y)
    primitive = shape.antiderivative(y)  # A shape with none is refused, whatever it multiplies.
    if rest.unknown is None or y not in rest.unknown.points():
        return primitive * monomial_terms(rest)
    other_shapes = Monomial(rest.shapes, unknown=None)
    return unknown_antiderivative(shape, rest.unknown, y) * monomial_terms(other_shapes)


def unknown_antiderivative(shape: Shape, unknown: Unknown, y: Point) -> Terms:
    """An antiderivative of shape(y) f(z), where the argument z is affine in y.

    In terms of z, the shape is a sum of multipliers m(z), each times terms that are free of y. The
    integral F(z) of m f from 0 has the derivative m(z) f(z) in y, times the slope of z.
    """
    places = [i for i, slot in enumerate(unknown.slots) if y in points_in([slot.argument])]
    need(len(places) == 1, "an integral is over two arguments of a function")
    place = places[0]
    argument, operations = unknown.slots[place]
    z = Point("z", is_ours=True)
    summands = []
    for multiplier, number in shape.at(solved_for(y, argument, AtPoint(z))).by_shape(z).items():
        slots = list(unknown.slots)
        slots[place] = Slot(argument, (*operations, Integration(multiplier)))
        summands.append(number * unknown_terms(Unknown(unknown.name, tuple(slots))))
    return sum_of(summands).scaled(1 / slopes_in(argument)[y])

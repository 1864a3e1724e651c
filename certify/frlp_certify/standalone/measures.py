"""Measures

A weighted sum of rows holds a function f only as the integral of f against a signed measure. That
measure has an atom at each knot, and a polynomial density on each cell.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from .arguments import AtPoint, Point
from .bernstein import Span
from .integrals import integrate
from .intervals import Interval, Number
from .numbers import ZERO, size_checked
from .outcomes import Malformed
from .terms import Axis, Terms, coefficients_on, constant_terms, degrees_in

U = Point("u", is_ours=True)  # The variable in which densities are written.
PARTS_OF_A_CELL = 8


def rational(x: Number) -> Fraction:
    if isinstance(x, Interval):
        raise Malformed("a ceiling allows no irrational number")
    return x


class Measure(NamedTuple):
    knots: Sequence[Fraction]
    atoms: Sequence[Fraction]  # one for each knot
    densities: Sequence[Terms]  # one for each cell

    def plus(self, other: Measure) -> Measure:
        atoms = [size_checked(a + b) for a, b in zip(self.atoms, other.atoms, strict=True)]
        densities = [a + b for a, b in zip(self.densities, other.densities, strict=True)]
        return Measure(self.knots, atoms, densities)

    def negated(self) -> Measure:
        return Measure(self.knots, [-a for a in self.atoms], [-each for each in self.densities])

    def mirrored(self) -> Measure:
        """Integrates f(1 - u) to what this one integrates f(u) to."""
        knots = [1 - knot for knot in reversed(self.knots)]
        one_minus_u = {U: AtPoint(U, is_mirrored=True)}
        densities = [density.substituted(one_minus_u) for density in reversed(self.densities)]
        return Measure(knots, self.atoms[::-1], densities)

    def tails(self) -> list[Terms]:
        """For each cell, the mass of (u, 1] as a polynomial in u.

        At the cell's right end, the polynomial gives the mass of [u, 1] instead.
        """
        tails = []
        beyond_the_cell = ZERO
        for i in reversed(range(len(self.densities))):
            lo, hi = self.knots[i], self.knots[i + 1]
            within_the_cell = integrate(self.densities[i], U, AtPoint(U), hi)
            tail = within_the_cell + constant_terms(beyond_the_cell + self.atoms[i + 1])
            tails.append(tail)
            beyond_the_cell = value_of(tail, lo)
        return tails[::-1]

    def total(self) -> Fraction:
        return self.atoms[0] + value_of(self.tails()[0], ZERO)

    def through_integral(self, multiplier: Terms) -> Measure:
        """Integrates f to what this one integrates F to, where F(x) is the integral of
        multiplier(u) f(u) from 0 to x. For f(u) counts once in F(x) for each x beyond u."""
        densities = [multiplier * tail for tail in self.tails()]
        return Measure(self.knots, [ZERO] * len(self.knots), densities)


def measure_of_atoms(knots: Sequence[Fraction], atoms: dict[Fraction, Fraction]) -> Measure:
    if not atoms.keys() <= set(knots):
        raise ArithmeticError("an atom is at no knot")
    return Measure(knots, [atoms.get(knot, ZERO) for knot in knots], [Terms()] * (len(knots) - 1))


def value_of(polynomial: Terms, u: Fraction) -> Fraction:
    return rational(polynomial.substituted({U: u}).as_number())


class Part(NamedTuple):
    """A polynomial on a part of a cell, by its Bernstein coefficients."""

    span: Span
    coefficients: Sequence[Fraction]


def parts_of(
    pieces: Sequence[Terms], knots: Sequence[Fraction], least_degree: int
) -> Iterator[Part]:
    """Parts that cover [0, 1], for a function that is given by a polynomial on each cell."""
    for piece, (lo, hi) in zip(pieces, pairwise(knots), strict=True):
        degree = degrees_in(piece, [U], least_degree)[U]
        count = PARTS_OF_A_CELL if piece.points() else 1  # A constant gains nothing by cuts.
        cuts = [lo + (hi - lo) * i / count for i in range(count + 1)]
        for start, end in pairwise(cuts):
            span = Span(start, end)
            coefficients = coefficients_on(piece, [Axis(U, span, degree)])
            yield Part(span, [rational(b) for b in coefficients])

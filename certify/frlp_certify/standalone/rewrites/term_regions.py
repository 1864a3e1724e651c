"""The region of a term

Rewrites come before any change of variables, so a region is in the author's own coordinates. It may
be endless, and have irrational corners (format-rewrites.md, The term and its place).
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import NamedTuple

from ..algebra.arguments import Point
from ..algebra.terms import NO_SHAPE, Power, Terms, shape_terms
from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import ONE
from ..basics.outcomes import BUDGET, Malformed, need
from ..formulas.extents import Extended, extent_of
from ..statement.domains import ChangeOfVariables
from ..statement.expressions import (
    Envelope,
    Expression,
    Infinity,
    Integral,
    Known,
    KnownDivisor,
    Negation,
    Sum,
    Variable,
    expand_known,
    free_points,
    operands_of,
    with_operands,
)
from ..statement.statements import Declaration, Domain
from ..statement.two_readings import read_alone

Comparison = tuple[Expression, Expression]  # The first is at most the second.
LEVEL = Point("level", is_ours=True)


def linear_terms(node: Expression) -> Terms:
    """A constant plus multiples of points, which equals the node for all real values of those."""
    terms = expand_known(with_constants_read(node))
    for monomial, _ in terms:
        shapes = [shape for _, shape in monomial.shapes]
        need(shapes in ([], [Power(1)]), "a limit or a condition is not affine")
    return terms


def with_constants_read(node: Expression) -> Expression:
    """A formula in a point is not read, as that would hold only on [0, 1]."""
    if not free_points(node):
        return read_alone(node)
    need(not isinstance(node, Known | KnownDivisor), "a limit or a condition is not affine")
    return with_operands(node, [with_constants_read(each) for each in operands_of(node)])


def excess_over(lesser: Expression, greater: Expression) -> Terms:
    return linear_terms(Sum((greater, Negation(lesser))))


def are_one_place(a: Expression, b: Expression) -> bool:
    """Whether the two are finite, and equal for all values of their points."""
    is_finite = not isinstance(a, Infinity) and not isinstance(b, Infinity)
    return is_finite and not excess_over(a, b).numbers


def slope_and_rest(line: Terms, point: Point) -> tuple[Number, Terms]:
    parts = line.by_shape(point)
    return parts.get(Power(1), Terms()).as_number(), parts.get(NO_SHAPE, Terms())


def gaps_without(point: Point, gaps: Iterable[Terms]) -> list[Terms]:
    """Lines that lack the point, and are >= 0 wherever all the gaps are (Fourier and Motzkin)."""
    parts = [slope_and_rest(gap, point) for gap in gaps]
    rising = [(slope, rest) for slope, rest in parts if lower_end(slope) > 0]
    falling = [(-slope, rest) for slope, rest in parts if upper_end(slope) < 0]
    BUDGET.spend(1000 * len(rising) * len(falling))
    left = [rest for slope, rest in parts if slope == 0]
    left += [a.scaled(fall) + b.scaled(rise) for rise, a in rising for fall, b in falling]
    return list({frozenset(gap): gap for gap in left if gap.points()}.values())


class TermRegion(NamedTuple):
    """On it, each point lies in its domain, if it has one, and each gap is >= 0."""

    unknowns: Mapping[str, Declaration]
    domains: Mapping[Point, Domain] = {}
    gaps: tuple[Terms, ...] = ()

    def where(self, conditions: Iterable[Comparison]) -> TermRegion:
        gaps = [excess_over(a, b) for a, b in conditions if not isinstance(b, Infinity)]
        return self._replace(gaps=(*self.gaps, *gaps))

    def with_points(self, domains: Mapping[Point, Domain]) -> TermRegion:
        ends = [pair for p, domain in domains.items() for pair in in_domain(Variable(p), domain)]
        return self._replace(domains={**self.domains, **domains}).where(ends)

    def own_domains(self) -> dict[Point, Domain]:
        """Those other than [0, 1]."""
        return {point: domain for point, domain in self.domains.items() if not domain.is_unit()}

    def least(self, line: Terms) -> Extended:
        """A lower bound on the line. A level that is at least the line keeps every later gap."""
        gaps = [*self.gaps, shape_terms(LEVEL, Power(1)) - line]
        for point in sorted({point for gap in gaps for point in gap.points()} - {LEVEL}):
            gaps = gaps_without(point, gaps)
        bounds = [Extended(-1)]
        for slope, rest in (slope_and_rest(gap, LEVEL) for gap in gaps):
            if lower_end(slope) > 0:
                bounds.append(extent_of(-rest.as_number()).times(extent_of(slope).power(-ONE)).lo)
        return max(bounds)

    def implies(self, conditions: Iterable[Comparison]) -> bool:
        """True only if they all hold throughout the region."""
        return all(
            isinstance(b, Infinity)
            or (not isinstance(a, Infinity) and self.least(excess_over(a, b)).sign >= 0)
            for a, b in conditions
        )

    def inside(self, binder: Integral | Envelope) -> TermRegion:
        """It holds each place of this one, with each value of the variable between its limits."""
        y, lo, hi = binder.variable, binder.lo, binder.hi
        region = self
        with suppress(Malformed):
            change = ChangeOfVariables(self.unknowns)
            domain = change.domain_of_variable(Integral(y, lo, hi, binder.body), self.own_domains())
            if self.implies([*in_domain(lo, domain), *in_domain(hi, domain)]):
                region = self.with_points({y: domain})
        for start, end in (lo, hi), (hi, lo):
            if self.implies([(start, end)]):
                return region.where([(start, Variable(y)), (Variable(y), end)])
        return region


def in_domain(place: Expression, domain: Domain) -> list[Comparison]:
    return [(domain.lo.written, place), (place, domain.hi.written)]

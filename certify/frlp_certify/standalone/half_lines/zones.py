"""Zones

A zone says where each point lies, relative to the cutoff (format-half-lines.md). A point in the
tail is a constant plus distances. Each distance is >= 0, and goes by the name of a point.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Point
from ..algebra.terms import Power
from ..basics.intervals import Interval, Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import Malformed, need
from ..statement.expressions import (
    Call,
    Derivative,
    Expression,
    Infinity,
    Integral,
    Literal,
    Negation,
    Sum,
    Variable,
    as_constant,
    contains,
    expand_known,
    free_points,
    operands_of,
)
from ..statement.statements import UNIT, Constraint, Declaration, Domain, End, Statement
from ..statement.two_readings import read_alone

# It compares with a Fraction exactly, and Python refuses to add or multiply the two.
ENDLESS = Decimal("Infinity")
Limits = tuple[Fraction | Decimal, Fraction | Decimal]


def minus(a: Expression, b: Expression) -> Expression:
    return Sum((a, Negation(b)))


def rational_end(x: Fraction) -> End:
    return End(Literal(x), x)


def has_unknown(node: Expression) -> bool:
    return contains(node, Call, Derivative)


def value_if_constant(node: Expression) -> Number | None:
    """An integral is not looked into."""
    is_constant = not free_points(node) and not contains(node, Call, Derivative, Integral)
    return as_constant(read_alone(node)) if is_constant else None


def offset_and_slopes(node: Expression) -> tuple[Number, dict[Point, Fraction]]:
    offset: Number = ZERO
    slopes = {}
    for monomial, number in expand_known(read_alone(node)):
        match list(monomial.shapes):
            case []:
                offset = number
            case [(point, Power(1))] if not isinstance(number, Interval):
                slopes[point] = number
            case _:
                raise Malformed("a place or a condition is not affine, with rational slopes")
    return offset, slopes


def scaled_limits(limits: Limits, slope: Fraction) -> Limits:
    """The slope is not 0."""
    a, b = (slope * x if isinstance(x, Fraction) else x if slope > 0 else -x for x in limits)
    return min(a, b), max(a, b)


def limits_of_domain(domain: Domain) -> Limits:
    return lower_end(domain.lo.value), ENDLESS if domain.is_endless() else upper_end(
        domain.hi.value
    )


def cut_off(domain: Domain, at: Fraction) -> Domain:
    if not domain.is_endless():
        return domain
    need(upper_end(domain.lo.value) < at, "a half-line does not start before the cutoff")
    return Domain(domain.lo, rational_end(at))


def cut_declaration(unknown: Declaration, cutoff: Fraction) -> Declaration:
    return unknown._replace(domain=[cut_off(domain, cutoff) for domain in unknown.domain])


def endless_points_of(constraint: Constraint) -> list[Point]:
    return sorted(point for point, domain in constraint.domains.items() if domain.is_endless())


def with_own_domains(constraint: Constraint, domains: Mapping[Point, Domain]) -> Constraint:
    """With those of these domains whose points it has."""
    own = constraint.points()
    kept = {point: each for point, each in domains.items() if point in own and not each.is_unit()}
    return constraint._replace(domains=kept)


class Zone(NamedTuple):
    statement: Statement
    cutoff: Fraction
    limits: Mapping[Point, Limits]  # of each point and variable that is not in the tail
    tail: Mapping[Point, tuple[Fraction, tuple[Point, ...]]] = {}  # a constant, and distances
    beyond: frozenset[Expression] = frozenset()  # places with no point in the tail, yet >= cutoff

    def limits_of(self, node: Expression) -> Limits:
        """They hold all its values in the zone."""
        if isinstance(node, Infinity):
            return ENDLESS, ENDLESS
        offset, slopes = offset_and_slopes(node)
        ranges = []
        of_distances: dict[Point, Fraction] = {}
        for point, slope in slopes.items():
            if point not in self.tail:
                ranges.append(scaled_limits(self.limits[point], slope))
                continue
            start, distances = self.tail[point]
            offset += slope * start
            for distance in distances:
                of_distances[distance] = of_distances.get(distance, ZERO) + slope
        ranges += [scaled_limits((ZERO, ENDLESS), x) for x in of_distances.values() if x != 0]
        lows, highs = zip((lower_end(offset), upper_end(offset)), *ranges, strict=True)
        lowest = -ENDLESS if -ENDLESS in lows else sum(lows, ZERO)
        highest = ENDLESS if ENDLESS in highs else sum(highs, ZERO)
        return lowest, highest

    def within(self, integral: Integral) -> Zone:
        """For its body."""
        ends = [*self.limits_of(integral.lo), *self.limits_of(integral.hi)]
        return self._replace(limits={**self.limits, integral.variable: (min(ends), max(ends))})

    def with_in_tail(self, point: Point) -> Zone:
        return self._replace(tail={**self.tail, point: (self.cutoff, (point,))})

    def reaches_tail(self, node: Expression) -> bool:
        return not free_points(node).isdisjoint(self.tail)

    def is_beyond(self, place: Expression) -> bool:
        """If not, the place stays as it is, and must lie in the domain that was cut off."""
        if self.reaches_tail(place):
            need(self.limits_of(place)[0] >= self.cutoff, "a place in the tail may be before it")
            return True
        return isinstance(place, Infinity) or place in self.beyond

    def leaves_alone(self, node: Expression) -> bool:
        if self.reaches_tail(node) or contains(node, Infinity):
            return False
        return not self.beyond or self.beyond.isdisjoint(self.places_in(node))

    def own_places(self, node: Expression) -> list[Expression]:
        if isinstance(node, Integral):
            return [node.lo, node.hi]
        if isinstance(node, Call | Derivative):
            along = self.statement.unknowns[node.name].domain_along
            return [x for axis, x in enumerate(node.arguments) if along(axis).is_endless()]
        return []

    def places_in(self, node: Expression) -> Iterator[Expression]:
        """From left to right."""
        yield from self.own_places(node)
        for operand in operands_of(node):
            yield from self.places_in(operand)

    def endless_places(self, constraint: Constraint) -> list[Expression]:
        endless = endless_points_of(constraint)
        places = dict.fromkeys(self.places_in(constraint.slack()))
        return [place for place in places if not free_points(place).isdisjoint(endless)]

    def conditions_left(self, constraint: Constraint) -> list[tuple[Expression, Expression]] | None:
        """Those with no point in the tail. None if another fails in all of the zone's interior."""
        kept, doubtful = [], []
        for lesser, greater in constraint.where:
            gap = minus(greater, lesser)
            if not self.reaches_tail(gap):
                kept.append((lesser, greater))
            elif not self.limits_of(gap)[0] >= 0:
                doubtful.append(gap)
        if any(self.limits_of(gap)[1] <= 0 for gap in doubtful):
            return None
        need(not doubtful, f"a condition of {constraint.title()} holds on only some of the tail")
        return kept


def whole_zone(statement: Statement, constraint: Constraint, cutoff: Fraction) -> Zone:
    """With each point on all of its domain."""
    domains = {point: constraint.domains.get(point, UNIT) for point in constraint.points()}
    return Zone(statement, cutoff, {point: limits_of_domain(d) for point, d in domains.items()})


def check_places(node: Expression, zone: Zone, variables: frozenset[Point] = frozenset()) -> None:
    """The rules at the top of format-half-lines.md. The zone is a whole one."""
    for place in zone.own_places(node):
        highest = zone.limits_of(place)[1]
        need(highest <= zone.cutoff or highest == ENDLESS, "a bounded place lies beyond the cutoff")
        is_simple = isinstance(place, Variable) or free_points(place).isdisjoint(variables)
        ends = [highest, *(zone.limits[point][1] for point in free_points(place) - variables)]
        need(
            ENDLESS not in ends or is_simple,
            "an endless place has a variable, and is not just that",
        )
    if isinstance(node, Derivative):
        is_endless = zone.statement.unknowns[node.name].domain_along(node.axis).is_endless()
        if is_endless:
            offset, slopes = offset_and_slopes(node.arguments[node.axis])
            need(bool(slopes) or upper_end(offset) < zone.cutoff, "a derivative is at the cutoff")
    if isinstance(node, Integral):
        need(not isinstance(node.lo, Infinity), "the lower limit of an integral is infinity")
        check_places(node.body, zone.within(node), variables | {node.variable})
        return
    for operand in operands_of(node):
        check_places(operand, zone, variables)


def one_minus(node: Expression) -> Expression:
    return minus(Literal(ONE), node)

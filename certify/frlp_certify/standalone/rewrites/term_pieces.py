"""The pieces of a term

A concave term is the least of its pieces, and a convex one the greatest (format-rewrites.md,
Rules). They will be required on a region, their *home*: that of an auxiliary, or the term's own.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ZERO
from ..basics.outcomes import Malformed, need
from ..formulas.extents import Extended, Extent
from ..statement.domains import with_points_at
from ..statement.expressions import (
    Call,
    Derivative,
    Envelope,
    Expression,
    Extremum,
    Infinity,
    Literal,
    Negation,
    Product,
    Sum,
    Variable,
    contains,
    free_points,
)
from ..statement.statements import UNIT, Domain, End
from .term_ranges import range_on
from .term_regions import (
    Comparison,
    TermRegion,
    are_one_place,
    in_domain,
    linear_terms,
    slope_and_rest,
)
from .term_sites import TermSite
from .term_tangents import tangent_of

HALF_LINE = Domain(UNIT.lo, End(Infinity(), ZERO))


class TermPieces(NamedTuple):
    is_concave: bool
    pieces: Sequence[Expression]
    values: Extent  # holds the best of the pieces, all over their home
    new_point: Mapping[Point, Domain] = {}  # There is a piece for each value that meets `where`.
    where: Sequence[Comparison] = ()
    factor: Expression | None = None  # It multiplies the term, where that is compared with a piece.
    monotone: Mapping[Point, str] = {}  # The term moves so, and that gives the other pieces.


def lies_within(inner: Extent, outer: Extent) -> bool:
    return outer.lo <= inner.lo and inner.hi <= outer.hi


def pieces_of_options(site: TermSite, home: TermRegion) -> TermPieces:
    if not isinstance(term := site.term, Extremum):
        raise Malformed("its term has no options")
    return TermPieces(term.is_minimum, term.options, range_on(term, home))


def envelope_at(site: TermSite) -> Envelope:
    """Its limits are in order."""
    if not isinstance(term := site.term, Envelope):
        raise Malformed("its term is no inf or sup")
    need(site.region.implies([(term.lo, term.hi)]), "its limits are not shown to be in order")
    return term


def is_limit(at: Expression, limit: Expression) -> bool:
    return free_points(at) <= free_points(limit) and are_one_place(at, limit)


def only_value(site: TermSite, at: Expression) -> Expression:
    """It equals the term."""
    term = envelope_at(site)
    is_steady = term.variable not in free_points(term.body)
    need(is_steady or are_one_place(term.lo, term.hi), "its term may have several values")
    need(is_limit(at, term.lo), "`at` is not the lower limit")
    return with_points_at(term.body, {term.variable: at})


def offset_taken_out(site: TermSite, at: Expression) -> Expression:
    """It equals the term: what lacks the variable may be taken out of an inf or a sup."""
    term = envelope_at(site)
    need(not contains(term, Call, Derivative), "its term has an unknown")
    is_constant = not contains(at, Variable, Call, Derivative, Infinity)
    is_an_end = is_constant and (is_limit(at, term.lo) or is_limit(at, term.hi))
    need(is_an_end, "`at` is no constant limit")
    offset = with_points_at(term.body, {term.variable: at})
    return Sum((offset, replace(term, body=Sum((term.body, Negation(offset))))))


def pieces_of_values(
    site: TermSite, home: TermRegion, point: Point, domain: Domain, where: Sequence[Comparison]
) -> TermPieces:
    term, z = envelope_at(site), Variable(point)
    need(point not in site.constraint.points() | site.variables, "its point is in the region")
    between_limits, given = [(term.lo, z), (z, term.hi)], [*in_domain(z, domain), *where]
    need(site.region.where(between_limits).implies(given), "its point misses some values")
    need(site.region.where(given).implies(between_limits), "its point passes a limit")
    piece = with_points_at(term.body, {term.variable: z})
    values = range_on(piece, home.with_points({point: domain}).where(where))
    return TermPieces(term.is_infimum, [piece], values, {point: domain}, where)


def pieces_of_limit(site: TermSite, home: TermRegion, at: Expression) -> TermPieces:
    """Each value between the limits is `at` for some earlier y, at which the range was smaller."""
    term, line = envelope_at(site), linear_terms(at)
    is_upper = is_limit(at, term.hi)
    need(is_upper or is_limit(at, term.lo), "`at` is not a limit")
    need(len(line.points()) == 1, "its limit must have one point")
    (y,) = line.points()
    need(y not in free_points(term.body), "its body has the point of its limit")
    slope, _ = slope_and_rest(line, y)
    need(lower_end(slope) > 0 or upper_end(slope) < 0, "its limit may not move")
    grows_with_y = is_upper == (lower_end(slope) > 0)
    start = (home.domains[y].lo if grows_with_y else home.domains[y].hi).written
    other = term.lo if is_upper else term.hi
    if isinstance(start, Infinity):
        meet = isinstance(other, Infinity)
    else:
        meet = are_one_place(with_points_at(at, {y: start}), other)
    need(meet, "its limits do not meet at an end of the domain")
    direction = "nonincreasing" if grows_with_y == term.is_infimum else "nondecreasing"
    piece = with_points_at(term.body, {term.variable: at})
    return TermPieces(term.is_infimum, [piece], range_on(term, home), monotone={y: direction})


def pieces_of_tangents(
    site: TermSite, home: TermRegion, point: Point, a: Fraction | None, b: Fraction
) -> TermPieces:
    """Each tangent is on the safe side of the term, and one with a <= s <= b touches it.

    With no a, they may only come arbitrarily near to it, which serves as well.
    """
    s: Expression = Variable(point)
    if a is None:
        s, domain, least = Sum((Literal(b), Negation(s))), HALF_LINE, Extended(-1)
    else:
        s = s if b - a == 1 else Product(Literal(b - a), s)
        s, domain, least = Sum((Literal(a), s)) if a else s, UNIT, Extended(0, a)
    tangent = tangent_of(site.term, s, home)
    is_covered = lies_within(tangent.touching, Extent(least, Extended(0, b)))
    need(is_covered, "its tangents are not shown to cover the range")
    need(tangent.takes_negative_s or least.sign >= 0, "its power has no tangent below 0")
    need(tangent.factor is None or b > 0, "all its tangents are upright")
    return TermPieces(
        tangent.is_concave, [tangent.line], tangent.values, {point: domain}, (), tangent.factor
    )

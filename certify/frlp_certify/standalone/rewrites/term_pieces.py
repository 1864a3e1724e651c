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
from ..basics.numbers import HALF, ONE
from ..basics.outcomes import Malformed, need
from ..formulas.extents import Extent, between
from ..statement.domains import with_points_at
from ..statement.expressions import (
    MOST_DEGREE,
    Call,
    Derivative,
    Envelope,
    Exp,
    Expression,
    Extremum,
    Infinity,
    Literal,
    Log,
    Negation,
    Product,
    Quotient,
    Raised,
    Root,
    Sum,
    Variable,
    as_constant,
    contains,
    free_points,
)
from ..statement.statements import UNIT, Domain
from ..statement.two_readings import read_alone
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
    site: TermSite, home: TermRegion, point: Point, a: Fraction, b: Fraction
) -> TermPieces:
    """Each tangent is on the safe side of the term, and one with a <= s <= b touches it."""
    u, k = operand_and_power(site.term)
    need(contains(u, Call, Derivative), "its term has no unknown")
    ends = range_on(u, home)
    need(k not in (None, -1) or ends.lo.sign > 0, "its operand is not shown to stay above 0")
    need(k != HALF or ends.lo.sign >= 0, "its operand is not shown to be >= 0")
    values = ends.log() if k is None else ends.power(k)
    is_power = k is not None and k > 1
    touching = ends if is_power else values
    need(lies_within(touching, between(a, b)), "its tangents are not shown to cover the range")
    need(k is None or not is_power or k % 2 == 0 or a >= 0, "an odd power is not convex below 0")
    need(k != HALF or b > 0, "all its tangents are upright")
    s: Expression = Variable(point) if b - a == 1 else Product(Literal(b - a), Variable(point))
    s = Sum((Literal(a), s)) if a else s
    factor = Product(Literal(2 * ONE), s) if k == HALF else None
    return TermPieces(k in (None, HALF), [tangent_at(s, u, k)], values, {point: UNIT}, (), factor)


def operand_and_power(term: Expression) -> tuple[Expression, Fraction | None]:
    """The power of a logarithm is None. A quotient has the dividend 1."""
    match term:
        case Log(u):
            return u, None
        case Quotient(_, u):
            return u, -ONE
        case Root(u):
            return u, HALF
        case Raised(u, exponent):
            k = as_constant(read_alone(exponent))
            if isinstance(k, Fraction) and k in (-1, HALF, *range(2, MOST_DEGREE + 1)):
                return u, k
    raise Malformed("its term has no tangents")


def tangent_at(s: Expression, u: Expression, k: Fraction | None) -> Expression:
    two = Literal(2 * ONE)
    if k is None:  # log u <= u e^(-s) + s - 1, with equality at s = log u
        return Sum((Product(Exp(Negation(s)), u), s, Negation(Literal(ONE))))
    if k == -1:  # 1/u >= 2 s - s^2 u, with equality at s = 1/u
        return Sum((Product(two, s), Negation(Product(Raised(s, two), u))))
    if k == HALF:  # 2 s sqrt(u) <= u + s^2, with equality at s = sqrt(u), or as s falls to 0
        return Sum((u, Raised(s, two)))
    # u^k >= k s^(k - 1) u - (k - 1) s^k, with equality at s = u
    slope = Product(Literal(k), s if k == 2 else Raised(s, Literal(k - 1)))
    drop = Raised(s, two) if k == 2 else Product(Literal(k - 1), Raised(s, Literal(k)))
    return Sum((Product(slope, u), Negation(drop)))

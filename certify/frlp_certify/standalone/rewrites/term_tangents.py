"""Tangents

A convex function f lies above its tangent f(x) + f'(x) (u - x) at each x, and a concave one below.
Each function names x by a number s of its own choice (format-rewrites.md, tangents).
"""

from fractions import Fraction
from typing import NamedTuple

from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Malformed, need
from ..formulas.extents import Extended, Extent, extent_of
from ..statement.expressions import (
    MOST_DEGREE,
    Exp,
    Expression,
    Literal,
    Log,
    Negation,
    Product,
    Quotient,
    Raised,
    Root,
    Sum,
    as_constant,
)
from ..statement.two_readings import read_alone
from .term_products import holds_unknown
from .term_ranges import range_on
from .term_regions import TermRegion


class Tangent(NamedTuple):
    is_concave: bool
    line: Expression  # in the operand u
    touching: Extent  # holds the s whose tangent touches, for each value of u
    values: Extent  # of the term
    takes_negative_s: bool = True
    factor: Expression | None = None  # The line is this times the tangent.


def tangent_of(term: Expression, s: Expression, home: TermRegion) -> Tangent:
    """A quotient has the dividend 1."""
    need(holds_unknown(term), "its term has no unknown")
    match term:
        case Exp(u):
            return tangent_of_exp(u, range_on(u, home), s)
        case Raised(base, exponent) if not holds_unknown(base):
            need(range_on(base, home).lo.sign > 0, "its base is not shown to be positive")
            u = Product(Log(base), exponent)
            return tangent_of_exp(u, range_on(u, home), s)
        case Log(u):
            return tangent_of_log(u, range_on(u, home), s)
        case Product(u, Log(v)) if u == v:
            return tangent_of_entropy(u, range_on(u, home), s)
        case Product(u, v) if u == v:
            return tangent_of_power(u, range_on(u, home), s, 2 * ONE)
        case Quotient(_, Root(u)):
            return tangent_of_power(u, range_on(u, home), s, -HALF)
        case Quotient(_, Raised(u, exponent)) if (k := read_exponent(exponent)) > 0:
            return tangent_of_power(u, range_on(u, home), s, -k)
        case Quotient(_, u):
            return tangent_of_power(u, range_on(u, home), s, -ONE)
        case Root(u):
            return tangent_of_power(u, range_on(u, home), s, HALF)
        case Raised(u, exponent):
            return tangent_of_power(u, range_on(u, home), s, read_exponent(exponent))
    raise Malformed("its term has no tangents")


def read_exponent(exponent: Expression) -> Fraction:
    k = as_constant(read_alone(exponent))
    if not isinstance(k, Fraction) or k in (0, 1) or abs(k) > MOST_DEGREE:
        raise Malformed("its term has no tangents")
    return k


def tangent_of_exp(u: Expression, ends: Extent, s: Expression) -> Tangent:
    """e^u >= e^s (u + 1 - s), with equality at s = u."""
    line = Product(Exp(s), Sum((u, Literal(ONE), Negation(s))))
    return Tangent(False, line, touching=ends, values=ends.exp())


def tangent_of_log(u: Expression, ends: Extent, s: Expression) -> Tangent:
    """log u <= e^(-s) u + s - 1, with equality at s = log u."""
    need(ends.lo.sign > 0, "its operand is not shown to stay above 0")
    line = Sum((Product(Exp(Negation(s)), u), s, Negation(Literal(ONE))))
    return Tangent(True, line, touching=ends.log(), values=ends.log())


def tangent_of_entropy(u: Expression, ends: Extent, s: Expression) -> Tangent:
    """u log u >= (1 + s) u - e^s, with equality at s = log u, or for u = 0 as s falls."""
    need(ends.lo.sign >= 0, "its operand is not shown to be >= 0")
    line = Sum((Product(Sum((Literal(ONE), s)), u), Negation(Exp(s))))
    # It is least at 1/e. It is positive only beyond 1, where it rises.
    least = extent_of(-ONE).exp().scaled(-ONE).lo
    greatest = max(Extended(0, ZERO), ends.hi.times(ends.log().hi))
    return Tangent(False, line, touching=ends.log(), values=Extent(least, greatest))


def tangent_of_power(u: Expression, ends: Extent, s: Expression, k: Fraction) -> Tangent:
    def of_s(multiple: Fraction, exponent: Fraction) -> Expression:
        power = s if exponent == 1 else Raised(s, Literal(exponent))
        return power if multiple == 1 else Product(Literal(multiple), power)

    is_even = k > 0 and k % 2 == 0
    need(k > 0 or ends.lo.sign > 0, "its operand is not shown to stay above 0")
    need(k < 0 or is_even or ends.lo.sign >= 0, "its operand is not shown to be >= 0")
    values = ends.power(k)
    if k > 1:  # It touches at s = u.
        line = Sum((Product(of_s(k, k - 1), u), Negation(of_s(k - 1, k))))
        return Tangent(False, line, ends, values, takes_negative_s=is_even)
    if k < 0:  # It touches at s = 1/u.
        line = Sum((of_s(1 - k, -k), Negation(Product(of_s(-k, 1 - k), u))))
        return Tangent(False, line, ends.power(-ONE), values, takes_negative_s=False)
    # It touches at s = u^k, or for u = 0 as s falls to 0. There it is upright, but for the factor.
    line, factor = Sum((u, of_s(1 / k - 1, 1 / k))), of_s(1 / k, 1 / k - 1)
    return Tangent(True, line, values, values, takes_negative_s=False, factor=factor)

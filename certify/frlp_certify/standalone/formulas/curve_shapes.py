"""Curves among the terms

A shape is >= 0, and a curve need not be. So a curve is written as a shape, less the whole number
that was added to make it so. Products, mirror images and integrals from 0 of shapes are >= 0 too.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import ceil, comb
from operator import add, mul

from ..algebra.arguments import Argument, AtPoint, Point, is_always_inside, offset_of, slopes_in
from ..algebra.exponentials import (
    MOST_EXPONENT,
    ExpShape,
    Symbol,
    Unit,
    coefficients_of_powers,
    formula_of,
    power_of_e,
    times_power,
)
from ..algebra.terms import Power, Shape, Terms, constant_terms, shape_terms
from ..basics.bernstein import Span
from ..basics.intervals import Interval, Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import NoSlope, PastLimit, need
from .curves import Curve, Kind, composed, curve_product, curve_slope, curve_sum, polynomial_curve
from .extents import Extent, between
from .identities import EULER, base_and_exponent, simplified_constant
from .series import NoSeries, Series, bracket_scaled, extent_of_bracket
from .surveys import finite_values, is_defined_throughout, possible_winners, survey, taylor_terms

CURVE_DEGREE = 4
MOST_SYMBOL_POWER = 4


@dataclass(frozen=True)
class CurveShape:
    """x^power, times a curve that is defined, finite and >= 0 on [0, 1].

    The power is kept apart, since it is exactly 0 at 0 however the curve is enclosed there.
    """

    curve: Curve
    power: int = 0

    @property
    def degree(self) -> int:
        return self.power + CURVE_DEGREE

    def without_power(self) -> Shape:
        return CurveShape(self.curve)

    def direction(self) -> int:
        return 0

    def times(self, other: Shape) -> Shape:
        curve = curve_product([self.curve, curve_without_power(other)])
        return CurveShape(curve, self.power + other.power)

    def at(self, x: Argument) -> Terms:
        power = Power(self.power).at(x)
        if isinstance(x, Fraction):
            need(0 <= x <= 1, "a known formula is taken outside its domain")
            return power.scaled(curve_value(self.curve, x))
        (point, slope), *others = slopes_in(x).items()
        if others:
            raise PastLimit("a known formula is taken at an argument with several points")
        line = polynomial_curve(offset_of(x), slope)
        if is_always_inside(x):
            curve = self.curve if x == AtPoint(point) else composed(self.curve, line)
            return power * shape_terms(point, CurveShape(curve))
        return power * curve_terms(stretched(self.curve, line), point)

    def antiderivative(self, point: Point) -> Terms:
        area = Curve(Kind.AREA, (curve_of_shape(self), polynomial_curve(ZERO, ONE)))
        return shape_terms(point, CurveShape(area))

    def coefficients(self, span: Span, degree: int) -> Sequence[Number]:
        of_curve = curve_coefficients(self.curve, span, degree - self.power)
        return times_power(of_curve, self.power, span, degree) if self.power else of_curve


def curve_of_shape(shape: Shape) -> Curve:
    return curve_product([polynomial_curve(*[ZERO] * shape.power, ONE), curve_without_power(shape)])


def curve_without_power(shape: Shape) -> Curve:
    if isinstance(shape, CurveShape):
        return shape.curve
    if isinstance(shape, Power):
        return polynomial_curve(ONE)
    if not isinstance(shape, ExpShape):
        raise TypeError("a shape of an unknown kind")
    rates = dict(shape.exponent)
    exponent = polynomial_curve(*(rates.get(j, ZERO) for j in range(max(rates) + 1)))
    return Curve(Kind.PLAIN_EXP, (exponent,))


def stretched(curve: Curve, line: Curve) -> Curve:
    """Equals the curve at the line, wherever that is in [0, 1]. It is defined on all of [0, 1]."""
    result = with_areas_inside(composed(curve, line))
    if not is_defined_throughout(result):
        raise PastLimit("an argument or a limit takes a known formula to where it is not defined")
    return result


def with_areas_inside(curve: Curve) -> Curve:
    """The area under f up to a line L(x) is that up to L(x0), plus that under L' f(L(x)) from x0
    to x. With an x0 for which L(x0) is in [0, 1], no end of an area then leaves [0, 1].
    """
    if curve.kind is not Kind.AREA:
        return Curve(curve.kind, tuple(map(with_areas_inside, curve.operands)), curve.numbers)
    integrand, line = curve.operands
    first, last = line.numbers[0], sum(line.numbers, ZERO)
    if 0 <= first <= 1 and 0 <= last <= 1:
        return curve
    need(max(first, last) >= 0 and min(first, last) <= 1, "a limit is outside its domain")
    entry = min(max(first, ZERO), ONE)
    x0 = (entry - first) / (last - first)
    inner = curve_product([curve_slope(line), stretched(integrand, line)])
    areas = [Curve(Kind.AREA, (inner, polynomial_curve(ZERO, ONE)))]
    if entry:
        areas.append(Curve(Kind.AREA, (integrand, polynomial_curve(entry))))
    if x0:
        skipped = Curve(Kind.AREA, (inner, polynomial_curve(x0)))
        areas.append(curve_product([polynomial_curve(-ONE), skipped]))
    return curve_sum(areas)


def curve_terms(curve: Curve, point: Point) -> Terms:
    """A curve that is defined and finite on [0, 1], at this point."""
    if curve.is_constant:
        return constant_terms(constant_value(curve))
    sixteenths = [Span(Fraction(i, 16), Fraction(i + 1, 16)) for i in range(16)]
    least = min(finite_values(curve, span).lo.number for span in sixteenths)
    lift = Fraction(max(0, ceil(-least)))
    shape = CurveShape(curve_sum([curve, polynomial_curve(lift)]))
    return shape_terms(point, shape) - constant_terms(lift)


@lru_cache(2**8)
def curve_shape_slope(shape: Shape, point: Point) -> Terms:
    slope = curve_slope(curve_of_shape(shape))
    if not is_defined_throughout(slope):
        raise NoSlope
    return curve_terms(slope, point)


@lru_cache(2**14)
def curve_value(curve: Curve, x: Fraction) -> Number:
    return constant_value(composed(curve, polynomial_curve(x)))


def constant_value(curve: Curve) -> Number:
    """Of a curve that is constant and finite. An irrational one is a symbol, so that it cancels."""
    return simplified_value(simplified_constant(curve))


def simplified_value(curve: Curve) -> Number:
    if curve.kind in (Kind.SUM, Kind.PRODUCT):
        return reduce(add if curve.kind is Kind.SUM else mul, map(simplified_value, curve.operands))
    value = number_within(finite_values(curve, Span(ZERO, ZERO)))
    if not isinstance(value, Interval):
        return value
    base, k = base_and_exponent(curve)
    if base == EULER and abs(k) <= MOST_EXPONENT:
        return power_of_e(k)
    symbol, power = Symbol("curve", curve, value), 1
    if curve.kind is Kind.POWER and k.denominator == 1 and abs(k) <= MOST_SYMBOL_POWER:
        of_base = number_within(finite_values(base, Span(ZERO, ZERO)))
        symbol, power = Symbol("curve", base, of_base), k.numerator
    return formula_of([(Unit(ZERO, frozenset([(symbol, power)])), ONE)])


def number_within(finite: Extent) -> Number:
    lo, hi = finite.lo.number, finite.hi.number
    return lo if lo == hi else Interval(lo, hi)


@lru_cache(2**14)
def curve_coefficients(curve: Curve, span: Span, degree: int) -> list[Number]:
    """Their lower ends give a polynomial below the curve, and their upper ends one above it.

    Either end of the span may be the start. The curve's value there is kept as it is, so an end
    is chosen where that is rational, or else the outer one. A slack may be zero at such an end.
    """

    if (polynomial := as_polynomial_on(curve, span)) and len(polynomial.numbers) <= degree + 1:
        in_t = composed(polynomial, polynomial_curve(span.lo, span.hi - span.lo)).numbers
        return coefficients_of_powers([*in_t, *[ZERO] * (degree + 1 - len(in_t))])

    def merit(x: Fraction) -> tuple[bool, Fraction]:
        return isinstance(curve_value(curve, x), Fraction), abs(2 * x - 1)

    end, start = sorted(span, key=merit)
    value = curve_value(curve, start)
    try:
        _, *higher = taylor_terms(curve, start, end, CURVE_DEGREE)
        rises = [rise_by_taylor(higher, j, degree) for j in range(degree + 1)]
    except NoSeries:
        rises = [rise_by_slopes(curve, start, end, Fraction(j, degree)) for j in range(degree + 1)]
    coefficients = [value + number_within(rise) for rise in rises]
    return coefficients if start == span.lo else coefficients[::-1]


def as_polynomial_on(curve: Curve, span: Span) -> Curve | None:
    """The polynomial that it equals on the span, if each maximum is one such option there."""
    if curve.kind is Kind.GREATEST:
        winner, *others = possible_winners([survey(option, span) for option in curve.operands])
        return None if others else as_polynomial_on(curve.operands[winner], span)
    if curve.kind in (Kind.SUM, Kind.PRODUCT):
        operands = [as_polynomial_on(operand, span) or operand for operand in curve.operands]
        curve = curve_sum(operands) if curve.kind is Kind.SUM else curve_product(operands)
    return curve if curve.kind is Kind.POLYNOMIAL else None


def rise_by_taylor(terms: Series, j: int, degree: int) -> Extent:
    """Coefficient j of the sum of terms[n - 1] t^n. That of t^n is C(j, n) / C(degree, n)."""
    weighted = [
        bracket_scaled(term, Fraction(comb(j, n), comb(degree, n)))
        for n, term in enumerate(terms, 1)
    ]
    return extent_of_bracket((sum(lo for lo, _ in weighted), sum(hi for _, hi in weighted)))


def rise_by_slopes(curve: Curve, start: Fraction, end: Fraction, t: Fraction) -> Extent:
    """Two lines in t, between which the curve's rise from the start lies.

    A line's coefficients are its values at t = j / degree. On a side where the slopes have no
    bound, the line is level, at the bound of the curve's values.
    """
    span = Span(*sorted([start, end]))
    slopes = survey(curve, span).slopes.scaled(end - start)
    values, first = finite_values(curve, span), curve_value(curve, start)
    lo = values.lo.number - upper_end(first) if slopes.lo.infinity else slopes.lo.number * t
    hi = values.hi.number - lower_end(first) if slopes.hi.infinity else slopes.hi.number * t
    return between(lo, hi)

"""Multiplying out in a zone

Each rule gives a sum that equals the expression, for some values of its dampers
(format-half-lines.md, Tails). The two sides differ in what a function is beyond the cutoff.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, comb
from typing import NamedTuple

from ..algebra.arguments import Point
from ..basics.intervals import Number, lower_end, upper_end
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import Malformed, need
from ..statement.expressions import (
    Call,
    Cos,
    Derivative,
    Exp,
    Expression,
    Extremum,
    Integral,
    Literal,
    Log,
    Negation,
    Product,
    Quotient,
    Raised,
    Root,
    Sin,
    Sum,
    Variable,
)
from .tail_sums import (
    TAIL_ONE,
    TailCurve,
    TailSum,
    TailTerm,
    damper_from,
    is_seen_nonnegative,
    single,
    tail_curve,
    tail_factor,
    tail_total,
)
from .zones import Zone, has_unknown, value_if_constant

LOWEST_START = Fraction(-90)
RATE_STEP = Fraction(1, 2**20)


def start_and_coefficients(polynomial: TailSum) -> tuple[Expression, dict[TailTerm, Number]]:
    """Its value where the distances are 0, and its other coefficients."""
    coefficients = polynomial.coefficients()
    start = coefficients.pop(TailTerm(), TailSum()).expression()
    numbers = {}
    for shape, coefficient in coefficients.items():
        number = value_if_constant(coefficient.expression())
        if number is None or not shape.is_polynomial():
            raise Malformed("in the tail, a formula is not one of a polynomial")
        numbers[shape] = number
    return start, numbers


def tail_exp(exponent: TailSum) -> TailSum:
    """The damper is exp of all that is left out, and that is <= 0."""
    start, numbers = start_and_coefficients(exponent)
    value = value_if_constant(start)
    is_damped = value is not None and upper_end(value) <= LOWEST_START
    result = tail_factor(Exp(Literal(LOWEST_START) if is_damped else start))
    for shape, number in numbers.items():
        if shape.degree() > 1:
            need(upper_end(number) <= 0, "an exponent is not seen to be concave in the tail")
            is_damped = True
            continue
        ((w, _),) = shape.curves
        if not isinstance(number, Fraction):
            number, is_damped = ceil(upper_end(number) / RATE_STEP) * RATE_STEP, True
        result *= tail_curve(w, TailCurve(rate=number))
    return result * damper_from("exp", exponent) if is_damped else result


class PowerOfLine(NamedTuple):
    """start * (1 + w/m)^d, where the start is positive."""

    start: Expression
    w: Point = Point("")
    m: Fraction = ONE
    d: int = 0


def power_of_line_below(polynomial: TailSum) -> tuple[PowerOfLine, bool]:
    """One that is at most the polynomial, and whether the two are equal."""
    start, numbers = start_and_coefficients(polynomial)
    first = value_if_constant(start) or ZERO
    is_positive = all(lower_end(number) > 0 for number in [first, *numbers.values()])
    need(is_positive, "a divisor, a root or a logarithm is not seen to be positive in the tail")
    by_power = {shape.degree(): number for shape, number in numbers.items()}
    d = max(by_power)
    if len(polynomial.distances()) > 1 or len(by_power) < d:
        return PowerOfLine(start), False
    m = d * upper_end(first) / lower_end(by_power[1])
    is_rational = isinstance(first, Fraction) and isinstance(by_power[1], Fraction)
    m = m if is_rational else Fraction(ceil(m))
    for _ in range(64):
        own = {k: upper_end(first) * comb(d, k) / m**k for k in by_power}
        if all(own[k] <= lower_end(by_power[k]) for k in own):
            (w,) = polynomial.distances()
            return PowerOfLine(start, w, m, d), is_rational and own == by_power
        m *= 2
    return PowerOfLine(start), False


def tail_power(base: TailSum, r: Fraction) -> TailSum:
    if r >= 0 and r.denominator == 1:
        return base**r.numerator
    if base.is_fixed():
        return fixed_power(base.expression(), r)
    (start, w, m, d), is_equal = power_of_line_below(base)
    need(is_equal or r < 0, "in the tail, a root is not that of a line")
    result = fixed_power(start, r) * tail_curve(w, TailCurve(m=m, r=d * r))
    return result if is_equal else result * damper_from("power", base, r)


def fixed_power(base: Expression, r: Fraction) -> TailSum:
    value = value_if_constant(base)
    if isinstance(value, Fraction) and value != 0 and (r.denominator == 1 or value == 1):
        need(abs(r) <= 10_000, "a power passes 10,000")
        return TAIL_ONE.scaled(value**r.numerator)
    return tail_factor(Raised(base, Literal(r)))


def tail_log(operand: TailSum) -> TailSum:
    """log(1 + w/m) lies between 0 and w/m."""
    if operand.is_fixed():
        return tail_factor(Log(operand.expression()))
    (start, w, m, d), is_equal = power_of_line_below(operand)
    need(is_equal, "in the tail, a logarithm is not that of a line")
    rise = tail_curve(w, TailCurve(1)).scaled(d / m) * damper_from("log", operand)
    return tail_factor(Log(start)) + rise


@dataclass(frozen=True)
class InZone(ABC):
    zone: Zone

    @abstractmethod
    def far_value(self, call: Call | Derivative, axes: list[int]) -> TailSum:
        """The arguments along these axes lie beyond the cutoff."""

    @abstractmethod
    def far_integral(self, integral: Integral) -> TailSum:
        """Neither limit lies before the cutoff."""

    def tail(self, node: Expression) -> TailSum:
        if self.zone.leaves_alone(node):
            return tail_factor(node)
        match node:
            case Variable(point):
                start, distances = self.zone.tail[point]
                moving = tail_total(tail_curve(w, TailCurve(1)) for w in distances)
                return TAIL_ONE.scaled(start) + moving
            case Sum(summands):
                return tail_total(map(self.tail, summands))
            case Negation(a):
                return self.tail(a).scaled(-ONE)
            case Product(a, b):
                return self.tail(a) * self.tail(b)
            case Quotient(a, b) if self.zone.leaves_alone(b):
                return self.tail(a) * tail_factor(Quotient(Literal(ONE), b))
            case Quotient(a, Exp(c)):
                return self.tail(Product(a, Exp(Negation(c))))
            case Quotient(a, b):
                return self.tail(a) * tail_power(self.known(b), -ONE)
            case Raised(a, b):
                r = value_if_constant(b) if self.zone.leaves_alone(b) else None
                if isinstance(r, Fraction):
                    return tail_power(self.known(a), r)
                return self.tail(Exp(Product(b, Log(a))))
            case Root(a):
                return tail_power(self.known(a), HALF)
            case Exp(a):
                return tail_exp(self.known(a))
            case Log(a):
                return tail_log(self.known(a))
            case Sin() | Cos():
                raise Malformed("a sin or cos runs along a half-line")
            case Call() | Derivative():
                return self.far_value(node, self.axes_beyond(node))
            case Integral():
                return self.integral(node)
            case Extremum():
                return self.extremum(node)
        raise Malformed("infinity stands where it may not")

    def known(self, node: Expression) -> TailSum:
        need(not has_unknown(node), "a formula has an unknown")
        return self.tail(node)

    def axes_beyond(self, call: Call | Derivative) -> list[int]:
        along = self.zone.statement.unknowns[call.name].domain_along
        axes = []
        for axis, x in enumerate(call.arguments):
            if along(axis).is_endless() and self.zone.is_beyond(x):
                axes.append(axis)
            else:
                need(self.zone.leaves_alone(x), "an argument leaves its domain")
        return axes

    def integral(self, node: Integral) -> TailSum:
        """From lo to hi is from min(lo, T) to min(hi, T), plus from max(lo, T) to max(hi, T)."""
        cutoff = Literal(self.zone.cutoff)
        is_lo_far, is_hi_far = self.zone.is_beyond(node.lo), self.zone.is_beyond(node.hi)
        near_lo, far_lo = (cutoff, node.lo) if is_lo_far else (node.lo, cutoff)
        near_hi, far_hi = (cutoff, node.hi) if is_hi_far else (node.hi, cutoff)
        total = TailSum()
        if not (is_lo_far and is_hi_far):
            near = Integral(node.variable, near_lo, near_hi, node.body)
            body = replace(self, zone=self.zone.within(near)).tail(node.body)
            # Term by term: a moment can stand for a far value only if nothing is added to that.
            for term, number in body.terms:
                product = single(TailTerm(factors=term.factors)).expression()
                shape = single(TailTerm(term.curves, term.dampers)).scaled(number)
                total += shape * tail_factor(replace(near, body=product))
        if is_lo_far or is_hi_far:
            total += self.far_integral(Integral(node.variable, far_lo, far_hi, node.body))
        return total

    def extremum(self, node: Extremum) -> TailSum:
        options = [self.tail(option) for option in node.options]
        if all(option.is_fixed() for option in options):
            return tail_factor(Extremum(node.is_minimum, tuple(x.expression() for x in options)))
        for own in options:
            gaps = (other - own if node.is_minimum else own - other for other in options)
            if all(map(is_seen_nonnegative, gaps)):
                return own
        raise Malformed("no option of a min or max is seen to be the one in all of the tail")

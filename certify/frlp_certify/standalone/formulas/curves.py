"""Curves

A known formula is held as a curve: a function of one variable x, built from polynomials by a few
operations (format-formulas.md, Nodes). Each function here gives a curve equal to what it names.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from fractions import Fraction
from functools import cached_property, reduce
from itertools import zip_longest
from typing import assert_never

from ..basics.numbers import HALF, MOST_BITS, ONE, ZERO, size_checked
from ..basics.outcomes import NoSlope, PastLimit, need

MOST_POLYNOMIAL_DEGREE = 24


class Kind(IntEnum):
    POLYNOMIAL = auto()  # The numbers multiply 1, x, x^2, ...
    SUM = auto()
    PRODUCT = auto()
    GREATEST = auto()
    POWER = auto()  # The one number is the exponent.
    EXP = auto()
    PLAIN_EXP = auto()  # The same, but it was no formula until it was multiplied by one.
    LOG = auto()
    AREA = auto()  # The integral of a bounded curve, from 0 to x, 1 - x or a constant.
    SINE = auto()
    PI = auto()


@dataclass(frozen=True, order=True)
class Curve:
    kind: Kind
    operands: tuple[Curve, ...] = ()
    numbers: tuple[Fraction, ...] = ()

    @cached_property
    def digest(self) -> int:
        return hash((self.kind, self.operands, self.numbers))

    def __hash__(self) -> int:
        return self.digest

    @cached_property
    def is_constant(self) -> bool:
        if self.kind is Kind.POLYNOMIAL:
            return len(self.numbers) == 1
        if self.kind is Kind.AREA:
            return self.operands[1].is_constant
        return all(operand.is_constant for operand in self.operands)


def polynomial_curve(*numbers: Fraction) -> Curve:
    kept = [size_checked(number) for number in numbers or [ZERO]]
    while len(kept) > 1 and kept[-1] == 0:
        kept.pop()
    return Curve(Kind.POLYNOMIAL, numbers=tuple(kept))


def polynomial_sum(a: Curve, b: Curve) -> Curve:
    return polynomial_curve(*(x + y for x, y in zip_longest(a.numbers, b.numbers, fillvalue=ZERO)))


def polynomial_product(a: Curve, b: Curve) -> Curve:
    numbers = [ZERO] * (len(a.numbers) + len(b.numbers) - 1)
    for i, x in enumerate(a.numbers):
        for j, y in enumerate(b.numbers):
            numbers[i + j] += x * y
    return polynomial_curve(*numbers)


def polynomial_slope(a: Curve) -> Curve:
    return polynomial_curve(*[k * number for k, number in enumerate(a.numbers)][1:])


def curve_sum(summands: Iterable[Curve]) -> Curve:
    """Its polynomials are added up, and the rest is sorted, so that like sums are equal."""
    polynomials, others = polynomials_and_others(summands, Kind.SUM)
    total = reduce(polynomial_sum, polynomials, polynomial_curve(ZERO))
    return joined_curve(Kind.SUM, total, others)


def curve_product(factors: Iterable[Curve]) -> Curve:
    """A zero leaves the other factors in place, since they must be defined all the same."""
    polynomials, others = polynomials_and_others(factors, Kind.PRODUCT)
    total = polynomial_curve(ONE)
    for factor in polynomials:
        if len(total.numbers) + len(factor.numbers) - 2 <= MOST_POLYNOMIAL_DEGREE:
            total = polynomial_product(total, factor)
        else:
            others.append(factor)
    return joined_curve(Kind.PRODUCT, total, others)


def polynomials_and_others(curves: Iterable[Curve], kind: Kind) -> tuple[list[Curve], list[Curve]]:
    """A curve of this kind is opened into its operands."""
    opened = [each for c in curves for each in (c.operands if c.kind is kind else [c])]
    polynomials = [each for each in opened if each.kind is Kind.POLYNOMIAL]
    return polynomials, [each for each in opened if each.kind is not Kind.POLYNOMIAL]


def joined_curve(kind: Kind, polynomial: Curve, others: Sequence[Curve]) -> Curve:
    changes_nothing = polynomial.numbers == ((ZERO,) if kind is Kind.SUM else (ONE,))
    operands = others if others and changes_nothing else [polynomial, *others]
    return operands[0] if len(operands) == 1 else Curve(kind, tuple(sorted(operands)))


def curve_negative(curve: Curve) -> Curve:
    return curve_product([polynomial_curve(-ONE), curve])


def curve_power(base: Curve, exponent: Fraction) -> Curve:
    if base.kind is Kind.POLYNOMIAL and exponent.denominator == 1:
        if base.is_constant:
            return polynomial_curve(exact_power(base.numbers[0], exponent.numerator))
        if 0 <= exponent * (len(base.numbers) - 1) <= MOST_POLYNOMIAL_DEGREE:
            return curve_product([base] * exponent.numerator)
    return Curve(Kind.POWER, (base,), (exponent,))


def exact_power(base: Fraction, exponent: int) -> Fraction:
    need(base != 0 or exponent >= 0, "an expression divides by zero")
    if (max(abs(base.numerator), base.denominator).bit_length() - 1) * abs(exponent) > MOST_BITS:
        raise PastLimit("a computed number has over 20,000 digits")
    return base**exponent


PI_CURVE = Curve(Kind.PI)


def curve_cosine(angle: Curve) -> Curve:
    quarter_turn = curve_product([polynomial_curve(HALF), PI_CURVE])
    return Curve(Kind.SINE, (curve_sum([angle, quarter_turn]),))


def in_half_turns(angle: Curve) -> Curve:
    """The angle over pi. Where pi is a factor, it is struck out."""
    if angle == PI_CURVE:
        return polynomial_curve(ONE)
    if angle == polynomial_curve(ZERO):
        return angle
    if angle.kind is Kind.SUM:
        return curve_sum(map(in_half_turns, angle.operands))
    if is_made_with_pi(angle):
        first, *others = sorted(angle.operands, key=is_made_with_pi, reverse=True)
        return curve_product([in_half_turns(first), *others])
    return curve_product([angle, curve_power(PI_CURVE, -ONE)])


def is_made_with_pi(curve: Curve) -> bool:
    """By sums and products alone."""
    if curve.kind in (Kind.SUM, Kind.PRODUCT):
        return any(map(is_made_with_pi, curve.operands))
    return curve == PI_CURVE


def composed(curve: Curve, line: Curve) -> Curve:
    """The curve, with a polynomial of degree at most 1 put for x."""
    if curve.kind is Kind.POLYNOMIAL:
        result = polynomial_curve(ZERO)
        for number in reversed(curve.numbers):
            result = polynomial_sum(polynomial_product(result, line), polynomial_curve(number))
        return result
    if curve.kind is Kind.AREA:
        integrand, end = curve.operands
        return Curve(Kind.AREA, (integrand, composed(end, line)))
    operands = tuple(composed(operand, line) for operand in curve.operands)
    if curve.kind in (Kind.SUM, Kind.PRODUCT):
        return curve_sum(operands) if curve.kind is Kind.SUM else curve_product(operands)
    return Curve(curve.kind, operands, curve.numbers)


def curve_slope(curve: Curve) -> Curve:
    """The derivative, if the result is defined."""
    operands = curve.operands
    if curve.kind is Kind.PI or curve.is_constant:
        return polynomial_curve(ZERO)
    match curve.kind:
        case Kind.POLYNOMIAL:
            return polynomial_slope(curve)
        case Kind.SUM:
            return curve_sum(map(curve_slope, operands))
        case Kind.PRODUCT:
            return curve_sum(
                curve_product([*operands[:i], curve_slope(factor), *operands[i + 1 :]])
                for i, factor in enumerate(operands)
                if not factor.is_constant
            )
        case Kind.GREATEST:
            raise NoSlope
        case Kind.POWER:
            (k,) = curve.numbers
            outer = curve_product([polynomial_curve(k), curve_power(operands[0], k - 1)])
        case Kind.EXP | Kind.PLAIN_EXP:
            outer = curve
        case Kind.LOG:
            outer = curve_power(operands[0], -ONE)
        case Kind.SINE:
            outer = curve_cosine(operands[0])
        case Kind.AREA:
            outer = composed(*operands)
        case _:
            assert_never(curve.kind)
    return curve_product([outer, curve_slope(operands[-1])])

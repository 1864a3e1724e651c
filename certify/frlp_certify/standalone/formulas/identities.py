"""Constants that cancel

No interval shows that e - exp(1) is 0. So a constant curve is rewritten from its leaves up, by the
identities of format-formulas.md, Exact values. Each keeps the value of a curve that is defined.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import prod

from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET
from .curves import Curve, Kind, curve_product, curve_sum, in_half_turns, polynomial_curve
from .extents import Extent, extent_of
from .sines import sine_extent

EULER = Curve(Kind.EXP, (polynomial_curve(ONE),))
MOST_MULTIPLIED_OUT = 64  # terms


@lru_cache(2**14)
def simplified_constant(curve: Curve) -> Curve:
    BUDGET.spend(200)
    if curve.kind in (Kind.POLYNOMIAL, Kind.PI, Kind.AREA):
        return curve
    inner, *_ = operands = [simplified_constant(operand) for operand in curve.operands]
    unchanged = Curve(curve.kind, tuple(operands), curve.numbers)
    match curve.kind:
        case Kind.SUM:
            return like_terms_added(operands)
        case Kind.PRODUCT:
            sums = [operands_if(Kind.SUM, operand) for operand in operands]
            if prod(map(len, sums)) > MOST_MULTIPLIED_OUT:
                return unchanged
            return like_terms_added(powers_of_factors(factors, ONE) for factors in product(*sums))
        case Kind.POWER:
            return simplified_power(inner, curve.numbers[0])
        case Kind.EXP | Kind.PLAIN_EXP:
            multiple, rest = multiple_and_rest(inner)
            if rest.kind is Kind.LOG:
                return simplified_power(rest.operands[0], multiple)
            return polynomial_curve(ONE) if multiple == 0 else Curve(Kind.EXP, (inner,))
        case Kind.LOG if inner == polynomial_curve(ONE):
            return polynomial_curve(ZERO)
        case Kind.LOG if base_and_exponent(inner)[0] == EULER:
            return inner.operands[0]
        case Kind.SINE if (half_turns := in_half_turns(inner)).kind is Kind.POLYNOMIAL:
            return exact_or(sine_extent(extent_of(half_turns.numbers[0])), unchanged)
        case Kind.GREATEST if all(operand.kind is Kind.POLYNOMIAL for operand in operands):
            return polynomial_curve(max(operand.numbers[0] for operand in operands))
    return unchanged


def operands_if(kind: Kind, curve: Curve) -> Sequence[Curve]:
    return curve.operands if curve.kind is kind else [curve]


def exact_or(value: Extent, otherwise: Curve) -> Curve:
    return polynomial_curve(value.lo.number) if value.lo == value.hi else otherwise


def multiple_and_rest(term: Curve) -> tuple[Fraction, Curve]:
    factors = operands_if(Kind.PRODUCT, term)
    multiple = prod((f.numbers[0] for f in factors if f.kind is Kind.POLYNOMIAL), start=ONE)
    return multiple, curve_product(f for f in factors if f.kind is not Kind.POLYNOMIAL)


def like_terms_added(summands: Iterable[Curve]) -> Curve:
    multiples: dict[Curve, Fraction] = defaultdict(Fraction)
    for summand in summands:
        for multiple, rest in map(multiple_and_rest, operands_if(Kind.SUM, summand)):
            multiples[rest] += multiple
    return curve_sum(curve_product([polynomial_curve(c), x]) for x, c in multiples.items() if c)


def base_and_exponent(factor: Curve) -> tuple[Curve, Fraction]:
    if factor.kind is Kind.EXP and factor.operands[0].kind is Kind.POLYNOMIAL:
        return EULER, factor.operands[0].numbers[0]
    return (factor.operands[0], factor.numbers[0]) if factor.kind is Kind.POWER else (factor, ONE)


def powers_of_factors(factors: Iterable[Curve], k: Fraction) -> Curve:
    """Their product, to the power k. That is whole, or else they are powers of e."""
    exponents: dict[Curve, Fraction] = defaultdict(Fraction)
    for factor in factors:
        for base, exponent in map(base_and_exponent, operands_if(Kind.PRODUCT, factor)):
            exponents[base] += exponent * k
    return curve_product(one_power(base, exponent) for base, exponent in exponents.items())


def simplified_power(base: Curve, k: Fraction) -> Curve:
    if k.denominator == 1 or base_and_exponent(base)[0] == EULER:
        return powers_of_factors([base], k)
    return one_power(base, k)


def one_power(base: Curve, k: Fraction) -> Curve:
    if k in (0, 1):
        return base if k else polynomial_curve(ONE)
    if base == EULER:
        return Curve(Kind.EXP, (polynomial_curve(k),))
    power = Curve(Kind.POWER, (base,), (k,))
    if base.kind is not Kind.POLYNOMIAL:
        return power
    if k % 1 and k // 1:  # 2^(3/2) is 2 times the root of 2.
        return curve_product([one_power(base, k - k % 1), one_power(base, k % 1)])
    return exact_or(extent_of(base.numbers[0]).power(k), power)

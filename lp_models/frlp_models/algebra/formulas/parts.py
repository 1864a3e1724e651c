"""What a known formula in the variable x is made of, and the algebra that keeps it exact.

Rational polynomials are multiplied out, and sums and products are sorted. So formulas that differ
only in such ways are equal, and cancel.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from typing import assert_never

from frlp_models.base import limits
from frlp_models.base.errors import NotLinear
from frlp_models.base.exact import check_fits, whole_power


@dataclass(frozen=True)
class Polynomial:
    multiples: tuple[Fraction, ...]  # of 1, x, x², …; the last is not zero, unless it is the first

    @property
    def degree(self) -> int:
        return len(self.multiples) - 1

    def plus(self, other: "Polynomial") -> "Polynomial":
        pairs = zip_longest(self.multiples, other.multiples, fillvalue=0)
        return polynomial(*(a + b for a, b in pairs))

    def times(self, other: "Polynomial") -> "Polynomial":
        multiples = [Fraction(0)] * (self.degree + other.degree + 1)
        for i, a in enumerate(self.multiples):
            for j, b in enumerate(other.multiples):
                multiples[i + j] += a * b
        return polynomial(*multiples)

    def of(self, inner: "Polynomial") -> "Polynomial":
        result = polynomial(self.multiples[-1])
        for multiple in reversed(self.multiples[:-1]):
            result = result.times(inner).plus(polynomial(multiple))
        return result

    def derivative(self) -> "Polynomial":
        return polynomial(*[k * multiple for k, multiple in enumerate(self.multiples)][1:])


@dataclass(frozen=True)
class Sum:
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Product:
    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Raised:
    """A root is a power, and so is a reciprocal."""

    operand: "Formula"
    exponent: Fraction


@dataclass(frozen=True)
class Exp:
    operand: "Formula"


@dataclass(frozen=True)
class Log:
    operand: "Formula"


@dataclass(frozen=True)
class Sine:
    """A cosine is one of these, a quarter turn ahead."""

    angle: "Formula"


@dataclass(frozen=True)
class Pi:
    pass


@dataclass(frozen=True)
class Greatest:
    """A minimum is the negative of one of these."""

    operands: tuple["Formula", ...]


@dataclass(frozen=True)
class Area:
    """The integral of a bounded formula from 0 to `end`, which is a line that stays in [0, 1]."""

    integrand: "Formula"
    end: Polynomial


Formula = Polynomial | Sum | Product | Raised | Exp | Log | Sine | Pi | Greatest | Area


def polynomial(*multiples: Fraction | int) -> Polynomial:
    kept = [check_fits(Fraction(multiple)) for multiple in multiples or [0]]
    while len(kept) > 1 and not kept[-1]:
        kept.pop()
    return Polynomial(tuple(kept))


ZERO, ONE, X = polynomial(0), polynomial(1), polynomial(0, 1)


def sum_of(summands: Iterable[Formula]) -> Formula:
    total = ZERO
    others: list[Formula] = []
    for summand in _flattened(summands, Sum):
        if isinstance(summand, Polynomial):
            total = total.plus(summand)
        else:
            others.append(summand)
    return _joined(Sum, others if others and total == ZERO else [total, *others])


def product_of(factors: Iterable[Formula]) -> Formula:
    """A zero does not swallow the other factors, as they may be undefined."""
    total = ONE
    others: list[Formula] = []
    for factor in _flattened(factors, Product):
        if isinstance(factor, Polynomial) and total.degree + factor.degree <= limits.FORMULA_DEGREE:
            total = total.times(factor)
        else:
            others.append(factor)
    return _joined(Product, others if others and total == ONE else [total, *others])


def negative(formula: Formula) -> Formula:
    return product_of([polynomial(-1), formula])


def raised(base: Formula, exponent: Fraction) -> Formula:
    if isinstance(base, Polynomial) and exponent.denominator == 1:
        if base.degree == 0:
            return polynomial(whole_power(base.multiples[0], int(exponent)))
        if 0 <= exponent * base.degree <= limits.FORMULA_DEGREE:
            return product_of([base] * int(exponent))
    return base if exponent == 1 else Raised(base, exponent)


def inverse(formula: Formula) -> Formula:
    match formula:
        case Raised(base, -1):
            return base
    return raised(formula, Fraction(-1))


def cosine(angle: Formula) -> Formula:
    return Sine(sum_of([angle, product_of([polynomial(Fraction(1, 2)), Pi()])]))


def over_pi(angle: Formula) -> Formula:
    """The angle in half turns. A factor π cancels, so that a rational multiple of it is exact."""
    if isinstance(angle, Sum):
        return sum_of(map(over_pi, angle.operands))
    factors = list(_flattened([angle], Product))
    for k, factor in enumerate(factors):
        if _has_factor_pi(factor):
            quotient = ONE if factor == Pi() else over_pi(factor)
            return product_of([*factors[:k], quotient, *factors[k + 1 :]])
    return ZERO if angle == ZERO else product_of([angle, inverse(Pi())])


def _has_factor_pi(formula: Formula) -> bool:
    """In some term."""
    if isinstance(formula, Sum | Product):
        return any(map(_has_factor_pi, formula.operands))
    return formula == Pi()


def substituted(formula: Formula, x: Polynomial) -> Formula:
    """With this put for its variable."""
    match formula:
        case Polynomial():
            return formula.of(x)
        case Sum(operands):
            return sum_of(substituted(operand, x) for operand in operands)
        case Product(operands):
            return product_of(substituted(operand, x) for operand in operands)
        case Raised(base, exponent):
            return Raised(substituted(base, x), exponent)
        case Pi():
            return formula
        case Exp(operand) | Log(operand) | Sine(operand):
            return type(formula)(substituted(operand, x))
        case Greatest(options):
            return Greatest(tuple(substituted(option, x) for option in options))
        case Area(integrand, end):
            return _area(integrand, end.of(x))
    assert_never(formula)


def _area(integrand: Formula, end: Polynomial) -> Formula:
    """The integral from 0 to `end`, which is a line, wherever that lies in [0, 1].

    If it can leave [0, 1], the variable is changed: the integral is that up to end(x₀), for some x₀
    at which the line is inside, plus the slope times that of integrand(end(x)) from x₀ to x.
    """
    first, last = end.multiples[0], sum(end.multiples, Fraction(0))
    if 0 <= first <= 1 and 0 <= last <= 1:
        return Area(integrand, end)
    if max(first, last) < 0 or min(first, last) > 1:
        raise NotLinear("an integral of a known formula has a limit outside its domain")
    entry = min(max(first, Fraction(0)), Fraction(1))
    start = polynomial((entry - first) / (last - first))
    stretched = product_of([end.derivative(), substituted(integrand, end)])
    before = [Area(integrand, polynomial(entry))] if entry else []
    skipped = [negative(Area(stretched, start))] if start != ZERO else []
    return sum_of([*before, Area(stretched, X), *skipped])


def integrands(formula: Formula) -> list[Formula]:
    """Those of all the integrals in it, from the innermost."""
    match formula:
        case Polynomial() | Pi():
            return []
        case Sum(operands) | Product(operands) | Greatest(operands):
            return [inner for operand in operands for inner in integrands(operand)]
        case Raised(operand) | Exp(operand) | Log(operand) | Sine(operand):
            return integrands(operand)
        case Area(integrand):
            return [*integrands(integrand), integrand]
    assert_never(formula)


def is_constant(formula: Formula) -> bool:
    match formula:
        case Polynomial():
            return formula.degree == 0
        case Sum(operands) | Product(operands) | Greatest(operands):
            return all(map(is_constant, operands))
        case Pi():
            return True
        case Raised(operand) | Exp(operand) | Log(operand) | Sine(operand) | Area(_, operand):
            return is_constant(operand)
    assert_never(formula)


def slope_of(formula: Formula) -> Formula:
    """Its derivative, provided that the result is defined and bounded."""
    if is_constant(formula):
        return ZERO
    match formula:
        case Polynomial():
            return formula.derivative()
        case Sum(operands):
            return sum_of(map(slope_of, operands))
        case Product(factors):
            return sum_of(
                product_of([*factors[:k], slope_of(factor), *factors[k + 1 :]])
                for k, factor in enumerate(factors)
                if not is_constant(factor)
            )
        case Raised(base, k):
            return product_of([polynomial(k), raised(base, k - 1), slope_of(base)])
        case Exp(operand):
            return product_of([formula, slope_of(operand)])
        case Log(operand):
            return product_of([raised(operand, Fraction(-1)), slope_of(operand)])
        case Sine(angle):
            return product_of([cosine(angle), slope_of(angle)])
        case Pi():
            return ZERO
        case Greatest():
            raise NotLinear("a minimum or maximum has no derivative at its corner")
        case Area(integrand, end):
            return product_of([substituted(integrand, end), end.derivative()])
    assert_never(formula)


def _flattened(operands: Iterable[Formula], kind: type[Sum | Product]) -> Iterator[Formula]:
    for operand in operands:
        yield from operand.operands if isinstance(operand, kind) else [operand]


def _joined(kind: type[Sum | Product], operands: list[Formula]) -> Formula:
    return operands[0] if len(operands) == 1 else kind(tuple(sorted(operands, key=repr)))

"""exp

exp brings irrational numbers, and shapes of the form x^k e^P(x). Both are kept as formulas, so
that equal things cancel. Only to compare them are they enclosed in intervals.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, lru_cache, reduce
from math import comb, perm, prod
from operator import add
from typing import NamedTuple

from ..basics.bernstein import Span, power_coefficients
from ..basics.intervals import Interval, Number, lower_end, upper_end
from ..basics.numbers import ONE, ZERO, size_checked
from ..basics.outcomes import BUDGET, Malformed, PastLimit, need
from .arguments import Argument, Point, offset_of, slopes_in
from .exp_series import SERIES_DEGREE, enclose_exp, enclose_exp_of, exp_on_cell
from .terms import MOST_TERMS, Power, Shape, Terms, constant_terms, product_of, shape_terms, sum_of

MOST_EXPONENT = 100


@dataclass(frozen=True)
class Symbol:
    """The reciprocal or the exp of a formula, or a constant curve. Equal symbols are one number."""

    function: str
    operand: Hashable
    enclosure: Number = field(compare=False)


class Unit(NamedTuple):
    """e^exponent, times some symbols, each to a whole power that is not 0."""

    exponent: Fraction
    symbols: frozenset[tuple[Symbol, int]] = frozenset()

    def times(self, other: Unit) -> Unit:
        powers = Counter(dict(self.symbols))
        powers.update(dict(other.symbols))
        return Unit(self.exponent + other.exponent, frozenset(x for x in powers.items() if x[1]))

    def inverse(self) -> Unit:
        return Unit(-self.exponent, frozenset((symbol, -power) for symbol, power in self.symbols))

    def enclosure(self) -> Number:
        result = enclose_exp(self.exponent)
        for symbol, power in self.symbols:
            factor = symbol.enclosure
            if power < 0:
                factor = Interval(lower_end(factor), upper_end(factor)).reciprocal()
            for _ in range(abs(power)):
                result = result * factor
        return result


RATIONAL_UNIT = Unit(ZERO)


class Formula(Interval):
    """A sum of rational multiples of units. With a fraction or another formula it adds and
    multiplies exactly. With a mere interval it acts as the interval that encloses it."""

    def __init__(self, multiples: dict[Unit, Fraction]) -> None:
        self.multiples = multiples

    @cached_property
    def ends(self) -> tuple[Fraction, Fraction]:  # type: ignore[override]
        total: Number = ZERO
        for unit, multiple in self.multiples.items():
            total = total + unit.enclosure() * multiple
        return lower_end(total), upper_end(total)

    def __add__(self, other: Number) -> Number:
        theirs = multiples_of(other)
        if theirs is None:
            return super().__add__(other)
        return formula_of([*self.multiples.items(), *theirs.items()])

    def __mul__(self, other: Number) -> Number:
        theirs = multiples_of(other)
        if theirs is None:
            return super().__mul__(other)
        ours = self.multiples
        return formula_of((u.times(v), a * b) for u, a in ours.items() for v, b in theirs.items())

    def reciprocal(self) -> Number:
        (unit, multiple), *others = self.multiples.items()
        if not others and not unit.symbols:
            return formula_of([(unit.inverse(), 1 / multiple)])
        enclosure = super().reciprocal()  # It gives up unless the number is clear of zero.
        if not others:
            return formula_of([(unit.inverse(), 1 / multiple)])
        return self.as_symbol("reciprocal", enclosure)

    def exp(self) -> Number:
        check_exponent(max(-lower_end(self), upper_end(self)))
        return self.as_symbol("exp", enclose_exp_of(self))

    def as_symbol(self, function: str, enclosure: Number) -> Number:
        symbol = Symbol(function, frozenset(self.multiples.items()), enclosure)
        return formula_of([(Unit(ZERO, frozenset([(symbol, 1)])), ONE)])


def multiples_of(x: Number) -> dict[Unit, Fraction] | None:
    """None for a mere interval."""
    if isinstance(x, Formula):
        return x.multiples
    return None if isinstance(x, Interval) else {RATIONAL_UNIT: x}


def formula_of(summands: Iterable[tuple[Unit, Fraction]]) -> Number:
    """The sum, as a plain fraction if nothing irrational is left in it."""
    sums: dict[Unit, Fraction] = defaultdict(Fraction)
    for unit, multiple in summands:
        BUDGET.spend(100)
        sums[unit] = size_checked(sums[unit] + multiple)
        if len(sums) > MOST_TERMS:
            raise PastLimit("an expression has over 10,000 terms")
    multiples = {unit: multiple for unit, multiple in sums.items() if multiple != 0}
    if multiples.keys() <= {RATIONAL_UNIT}:
        return multiples.get(RATIONAL_UNIT, ZERO)
    return Formula(multiples)


def power_of_e(exponent: Fraction) -> Number:
    return formula_of([(Unit(exponent), ONE)])


@dataclass(frozen=True)
class ExpShape:
    """The shape x^power e^P(x). P is the sum of c x^j over the pairs (j, c), in which j >= 1."""

    power: int
    exponent: frozenset[tuple[int, Fraction]]

    @property
    def degree(self) -> int:
        return self.power + 2

    def without_power(self) -> Shape:
        return ExpShape(0, self.exponent)

    def times(self, other: Shape) -> Shape:
        exponent = defaultdict(Fraction, self.exponent)
        if isinstance(other, ExpShape):
            for j, c in other.exponent:
                exponent[j] += c
        elif not isinstance(other, Power):
            return other.times(self)
        return exp_shape(self.power + other.power, exponent)

    def at(self, x: Argument) -> Terms:
        rate, slopes = self.rate(), slopes_in(x)
        if rate is not None and len(slopes) > 1:  # exp of a sum is a product
            factors = [shape_terms(p, exp_shape(0, {1: rate * c})) for p, c in slopes.items()]
            product = product_of([Power(self.power).at(x), *factors])
            return product.scaled(power_of_e(rate * offset_of(x)))
        exponent = sum_of(Power(j).at(x).scaled(c) for j, c in self.exponent)
        return Power(self.power).at(x) * exp_of_polynomial(exponent)

    def rate(self) -> Fraction | None:
        """r, if P(x) is r x."""
        exponent = dict(self.exponent)
        return exponent[1] if exponent.keys() == {1} else None

    def direction(self) -> int:
        """x^k e^(rx) rises if r > 0, and e^(rx) falls if r < 0."""
        rate = self.rate()
        if rate is None:
            return 0
        if rate > 0:
            return 1
        return -1 if self.power == 0 else 0

    def antiderivative(self, point: Point) -> Terms:
        """By parts: x^k e^(rx) / r, less k/r times the antiderivative of x^(k - 1) e^(rx)."""
        rate = self.rate()
        if rate is None:
            raise Malformed("exp is not linear in the variable of an integral")
        result = shape_terms(point, self).scaled(1 / rate)
        if self.power == 0:
            return result
        lower = ExpShape(self.power - 1, self.exponent)
        return result - lower.antiderivative(point).scaled(self.power / rate)

    def coefficients(self, span: Span, degree: int) -> Sequence[Number]:
        return exp_shape_coefficients(self, span, degree)

    def exponent_at(self, x: Fraction) -> Fraction:
        return sum((c * x**j for j, c in self.exponent), ZERO)

    def enclose_exponent(self, span: Span, order: int) -> Number:
        """Holds all values on the span of P's derivative of this order."""
        x = Interval(span.lo, span.hi)
        total: Number = ZERO
        for j, c in sorted(self.exponent):
            if j >= order:
                total = total + prod([x] * (j - order), start=c * perm(j, order))
        return total


def exp_shape(power: int, exponent: dict[int, Fraction]) -> Shape:
    pairs = frozenset((j, c) for j, c in exponent.items() if c != 0)
    return ExpShape(power, pairs) if pairs else Power(power)


def slope_of_exp_shape(shape: Power | ExpShape, point: Point) -> Terms:
    """That of x^k e^P is (k x^(k - 1) + x^k P') e^P."""
    k = shape.power
    exponent = dict(shape.exponent) if isinstance(shape, ExpShape) else {}
    multiples = [(k - 1, k * ONE)] if k > 0 else []
    multiples += [(k + j - 1, j * c) for j, c in exponent.items()]
    return sum_of(shape_terms(point, exp_shape(n, exponent)).scaled(c) for n, c in multiples)


@lru_cache(2**14)
def exp_shape_coefficients(shape: ExpShape, span: Span, degree: int) -> list[Number]:
    """At each x of the span, some choice from these intervals gives the shape's exact value.

    That is all that is asked of coefficients: their lower ends give a polynomial below the shape.
    Beside 0 and in a high degree, they are those of its series. Otherwise,
    F = e^P is its chord, minus t (1 - t) (hi - lo)^2 F''(z) / 2 for some z in the span. In degree
    2, t (1 - t) has the coefficients 0, 1/2, 0. And F'' is (P'' + P'^2) e^P.
    """
    if span.lo == 0 and degree - shape.power >= SERIES_DEGREE:
        series = coefficients_of_powers(exp_on_cell(shape.exponent, span))
        return times_power(series, shape.power, span, degree)
    first = power_of_e(shape.exponent_at(span.lo))
    last = power_of_e(shape.exponent_at(span.hi))
    slope = shape.enclose_exponent(span, order=1)
    bend = shape.enclose_exponent(span, order=2)
    second_derivative = (bend + slope * slope) * enclose_exp_of(shape.enclose_exponent(span, 0))
    width = span.hi - span.lo
    middle = (first + last) * Fraction(1, 2) + second_derivative * (-width * width / 4)
    return times_power([first, middle, last], shape.power, span, degree)


def coefficients_of_powers(numbers: Sequence[Number]) -> list[Number]:
    """The coefficients of the sum of numbers[k] t^k. That of t^k is C(j, k) / C(degree, k)."""
    degree = len(numbers) - 1
    return [
        reduce(add, (c * Fraction(comb(j, k), comb(degree, k)) for k, c in enumerate(numbers)))
        for j in range(degree + 1)
    ]


def times_power(given: Sequence[Number], power: int, span: Span, degree: int) -> list[Number]:
    """From the coefficients of one polynomial, those of x^power times it, in the degree asked for.

    With the binomials taken into the coefficients, they multiply as those of any polynomials do.
    """
    m = len(given) - 1
    n = degree - m
    BUDGET.spend(100 * degree * degree)
    result: list[Number] = [ZERO] * (degree + 1)
    for i, a in enumerate(given):
        for j, b in enumerate(power_coefficients(power, span, n)):
            weight = Fraction(comb(m, i) * comb(n, j), comb(degree, i + j))
            result[i + j] = result[i + j] + a * (b * weight)
    return result


def exponential(exponent: Terms) -> Terms:
    """e to the power of a constant, or of a polynomial in one point (format.md, Expressions)."""
    if not exponent.points():
        constant = exponent.as_number()
        if isinstance(constant, Formula):
            return constant_terms(constant.exp())
    _, coefficients = as_polynomial(exponent)
    check_exponent(sum(map(abs, coefficients.values()), ZERO))
    return exp_of_polynomial(exponent)


def exp_of_polynomial(exponent: Terms) -> Terms:
    point, coefficients = as_polynomial(exponent)
    constant = power_of_e(coefficients.pop(0, ZERO))
    if point is None:
        return constant_terms(constant)
    return shape_terms(point, exp_shape(0, coefficients)).scaled(constant)


def as_polynomial(terms: Terms) -> tuple[Point | None, dict[int, Fraction]]:
    """The one point, if there is one, and the coefficient of each of its powers."""
    need(len(terms.points()) <= 1, "exp has more than one point")
    point = min(terms.points(), default=None)
    groups = {Power(0): terms} if point is None else terms.by_shape(point)
    coefficients = {}
    for shape, rest in groups.items():
        number = rest.as_number()
        if not isinstance(shape, Power) or isinstance(number, Interval):
            raise Malformed("exp needs a constant, or a polynomial with rational coefficients")
        coefficients[shape.power] = number
    return point, coefficients


def check_exponent(size: Fraction) -> None:
    if size > MOST_EXPONENT:
        raise PastLimit("an exponent of exp passes 100")

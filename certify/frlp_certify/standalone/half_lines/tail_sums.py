"""Tails

Beyond the cutoff, an expression is a sum of products of powers of atoms (format-half-lines.md,
Tails). The atoms w, e^w and 1 + w/m of one distance make up its curve. The others are dampers, and
expressions that do not depend on the distances.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache, reduce
from math import factorial, floor, prod
from typing import NamedTuple

from ..algebra.arguments import Point
from ..algebra.terms import MOST_TERMS
from ..basics.intervals import lower_end, upper_end
from ..basics.numbers import ONE, ZERO, size_checked
from ..basics.outcomes import BUDGET, PastLimit, need
from ..statement.expressions import MOST_DEGREE, Expression, Extremum, Literal, Product, Sum
from .zones import value_if_constant


class TailCurve(NamedTuple):
    """w^k * e^(rate * w) * (1 + w/m)^r."""

    k: int = 0
    rate: Fraction = ZERO
    m: Fraction = ONE
    r: Fraction = ZERO

    def falls_faster_than(self, power: int) -> bool:
        """Than that power of w."""
        return self.rate < 0 or (self.rate == 0 and self.k + self.r < power)

    def primitive(self) -> dict[TailCurve, Fraction]:
        """Multiples of curves. If r is not 0, then k and the rate are 0, and r is not -1."""
        k, rate, m, r = self
        if r != 0:
            return {TailCurve(m=m, r=r + 1): m / (r + 1)}
        if rate == 0:
            return {TailCurve(k + 1): ONE / (k + 1)}
        multiples = {self: 1 / rate}
        if k > 0:  # by parts
            lower = TailCurve(k - 1, rate).primitive()
            multiples |= {curve: -k / rate * number for curve, number in lower.items()}
        return multiples


@dataclass(frozen=True)
class Damper:
    """Some function of the distances, with values in [0, 1]. Its origin determines it."""

    origin: Hashable


Powers = frozenset[tuple[Damper | Expression, int]]


class TailTerm(NamedTuple):
    curves: frozenset[tuple[Point, TailCurve]] = frozenset()
    dampers: Powers = frozenset()
    factors: Powers = frozenset()

    def curve(self, w: Point) -> TailCurve:
        return dict(self.curves).get(w, TailCurve())

    def without(self, w: Point) -> TailTerm:
        return self._replace(curves=frozenset(pair for pair in self.curves if pair[0] != w))

    def is_polynomial(self) -> bool:
        return not self.dampers and all(curve.rate == curve.r == 0 for _, curve in self.curves)

    def degree(self) -> int:
        return sum(curve.k for _, curve in self.curves)


@dataclass(frozen=True)
class TailSum:
    """Like terms are collected, and none has the number 0."""

    terms: frozenset[tuple[TailTerm, Fraction]] = frozenset()

    def __add__(self, other: TailSum) -> TailSum:
        return tail_total([self, other])

    def __sub__(self, other: TailSum) -> TailSum:
        return self + other.scaled(-ONE)

    def __mul__(self, other: TailSum) -> TailSum:
        BUDGET.spend(200 * len(self.terms) * len(other.terms))
        pairs = ((s, t, a * b) for s, a in self.terms for t, b in other.terms)
        return tail_total(tail_term_product(s, t).scaled(number) for s, t, number in pairs)

    def __pow__(self, power: int) -> TailSum:
        if power > MOST_DEGREE:
            raise PastLimit("a power on a half-line passes 64")
        return prod([self] * power, start=TAIL_ONE)

    def scaled(self, number: Fraction) -> TailSum:
        return collected((term, number * own) for term, own in self.terms)

    def distances(self) -> list[Point]:
        return sorted({w for term, _ in self.terms for w, _ in term.curves})

    def is_fixed(self) -> bool:
        return all(not term.curves and not term.dampers for term, _ in self.terms)

    def coefficients(self) -> dict[TailTerm, TailSum]:
        """For each product of curves and dampers, what multiplies it."""
        groups: dict[TailTerm, list[tuple[TailTerm, Fraction]]] = {}
        for term, number in sorted(self.terms, key=lambda pair: sorted(pair[0].curves)):
            shape = TailTerm(term.curves, term.dampers)
            groups.setdefault(shape, []).append((TailTerm(factors=term.factors), number))
        return {shape: collected(group) for shape, group in groups.items()}

    def expression(self) -> Expression:
        need(self.is_fixed(), "something that must not depend on the tail does")
        summands = []
        for term, number in self.terms:
            factors = [x for x, k in term.factors if not isinstance(x, Damper) for _ in range(k)]
            first: Expression = Literal(number)
            summands.append(reduce(Product, sorted(factors, key=repr), first))
        return Sum(tuple(sorted(summands, key=repr))) if summands else Literal(ZERO)


def collected(terms: Iterable[tuple[TailTerm, Fraction]]) -> TailSum:
    numbers: dict[TailTerm, Fraction] = {}
    for term, number in terms:
        numbers[term] = size_checked(numbers.get(term, ZERO) + number)
    if len(numbers) > MOST_TERMS:
        raise PastLimit("an expression has over 10,000 terms")
    return TailSum(frozenset(pair for pair in numbers.items() if pair[1] != 0))


def tail_total(sums: Iterable[TailSum]) -> TailSum:
    return collected(pair for each in sums for pair in each.terms)


def single(term: TailTerm) -> TailSum:
    return TailSum(frozenset([(term, ONE)]))


TAIL_ONE = TailSum(frozenset([(TailTerm(), ONE)]))


def tail_factor(node: Expression) -> TailSum:
    """For a node that does not depend on the distances."""
    value = value_if_constant(node)
    if isinstance(value, Fraction):
        return TAIL_ONE.scaled(value)
    return single(TailTerm(factors=frozenset([(node, 1)])))


def damper_from(*origin: Hashable) -> TailSum:
    return single(TailTerm(dampers=frozenset([(Damper(origin), 1)])))


@lru_cache(2**12)
def tail_curve(w: Point, curve: TailCurve) -> TailSum:
    """The curve, in terms whose r is 0, or else is no natural number and has k = 0 beside it."""
    k, rate, m, r = curve
    if k + abs(r) > MOST_DEGREE:
        raise PastLimit("an expression has a degree over 64")
    if r == 0:
        return single(TailTerm(frozenset([(w, TailCurve(k, rate))]))) if k or rate else TAIL_ONE
    if r > 0 and r.denominator == 1:
        times_w = tail_curve(w, TailCurve(k + 1, rate, m, r - 1))
        return tail_curve(w, TailCurve(k, rate, m, r - 1)) + times_w.scaled(1 / m)
    if k == 0:
        return single(TailTerm(frozenset([(w, curve)])))
    times_base = tail_curve(w, TailCurve(k - 1, rate, m, r + 1))
    return (times_base - tail_curve(w, TailCurve(k - 1, rate, m, r))).scaled(m)


def joined_powers(a: Powers, b: Powers) -> Powers:
    powers = dict(a)
    for atom, power in b:
        powers[atom] = powers.get(atom, 0) + power
    return frozenset(powers.items())


def tail_term_product(s: TailTerm, t: TailTerm) -> TailSum:
    dampers, factors = joined_powers(s.dampers, t.dampers), joined_powers(s.factors, t.factors)
    terms = [(TailTerm(frozenset(), dampers, factors), ONE)]
    for w in {w for w, _ in s.curves | t.curves}:
        a, b = s.curve(w), t.curve(w)
        need(a.r == 0 or b.r == 0 or a.m == b.m, "a product has two different divisors or roots")
        curve = TailCurve(a.k + b.k, a.rate + b.rate, a.m if a.r else b.m, a.r + b.r)
        terms = [
            (term._replace(curves=term.curves | part.curves), x * y)
            for term, x in terms
            for part, y in tail_curve(w, curve).terms
        ]
    return collected(terms)


def exponents_dropped(tail: TailSum, w: Point, but_for_primitives: bool = False) -> TailSum:
    """An equal sum. For 0 < s < 1, (1 + w/m)^s is concave, and so between 1 and 1 + s*w/m."""
    results = []
    for term, number in tail.terms:
        _, rate, m, r = term.curve(w)
        if r == 0 or (but_for_primitives and rate == 0 and r != -1):
            results.append(single(term).scaled(number))
            continue
        factor = damper_from("exponent", w, m, r)
        if r > 0:
            tangent = tail_curve(w, TailCurve(1)).scaled((r - floor(r)) / m)
            factor = tail_curve(w, TailCurve(m=m, r=Fraction(floor(r)))) * (
                TAIL_ONE + factor * tangent
            )
        rest = single(term.without(w)) * tail_curve(w, TailCurve(rate=rate))
        results.append((rest * factor).scaled(number))
    return tail_total(results)


def lower_polynomial(tail: TailSum) -> Mapping[TailTerm, TailSum]:
    """Its coefficients. It is at most a positive multiple of the tail, which is 1 for no distance.

    As e^x >= x^k / k!, the curve w^k * e^(-a*w) is at most k! / a^k.
    """
    for w in tail.distances():
        tail = exponents_dropped(tail, w)
        fastest = max((term.curve(w).rate for term, _ in tail.terms), default=ZERO)
        tail *= tail_curve(w, TailCurve(rate=-fastest))
    bound = collected(pair for pair in tail.terms if pair[0].is_polynomial())
    rest = tail - bound
    if bound.terms and rest.terms and is_seen_nonnegative(rest):
        return bound.coefficients()
    for shape, coefficient in rest.coefficients().items():
        height = ONE
        for w, (k, rate, _, _) in shape.curves:
            if rate < 0:
                height *= factorial(k) / (-rate) ** k
                shape = shape.without(w)
        bound += single(TailTerm(shape.curves)) * negative_part(coefficient.scaled(height))
    return bound.coefficients()


def negative_part(fixed: TailSum) -> TailSum:
    value = value_if_constant(fixed.expression())
    if value is not None and lower_end(value) >= 0:
        return TailSum()
    if value is not None and upper_end(value) <= 0:
        return fixed
    return tail_factor(Extremum(True, (Literal(ZERO), fixed.expression())))


def is_seen_nonnegative(tail: TailSum) -> bool:
    values = (value_if_constant(each.expression()) for each in lower_polynomial(tail).values())
    return all(value is not None and lower_end(value) >= 0 for value in values)

"""Weak duality in exact arithmetic: what a point, dual weights and a ray prove about an LP.

Every verdict on a finite LP rests on this. `_cap` is the cap of docs/formats/format-finite.md.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain

from frlp_models.base import limits
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.base.exact import quoted
from frlp_models.finite.lp import Column, FiniteLP, Row, Vector

_LONGEST_SUM = 10**limits.SUM_DIGITS
_SPARE_BITS = 512
_ZERO = Fraction(0)

_Numbers = Mapping[int, Fraction | int]


class Flaw(Exception):
    """The evidence does not prove what it is offered for. The message says where it fails."""


def value_at(lp: FiniteLP, point: Vector, budget: Budget) -> Fraction:
    """The objective at a point that is shown to be feasible, so the optimum is no worse."""
    for item, value in _values(lp, point, budget):
        if not (item.lower is None or _is_at_most(item.lower, value)):
            raise Flaw(f"the point is below the lower end of {describe(item)}")
        if not (item.upper is None or _is_at_most(value, item.upper)):
            raise Flaw(f"the point is above the upper end of {describe(item)}")
    return _dot(lp.objective, point, budget) + lp.constant


def bound_from(lp: FiniteLP, weights: Vector, budget: Budget) -> Fraction:
    """A value that the objective passes at no feasible point."""
    return lp.sign * _cap(lp, lp.gain, weights, budget) + lp.constant


def show_infeasible(lp: FiniteLP, weights: Vector, budget: Budget) -> None:
    # A feasible point would have 0 = 0·x ≤ cap.
    if crossed(lp) is None and not _cap(lp, {}, weights, budget) < 0:
        raise Flaw("the weighted rows do not contradict each other")


def show_improving(lp: FiniteLP, ray: Vector, budget: Budget) -> None:
    """From a feasible point, such a ray stays feasible for ever, and gains at a steady rate."""
    for item, rate in _values(lp, ray, budget):
        if not ((item.lower is None or rate >= 0) and (item.upper is None or rate <= 0)):
            raise Flaw(f"the ray runs into an end of {describe(item)}")
    if not lp.sign * _dot(lp.objective, ray, budget) > 0:
        raise Flaw("the ray does not improve the objective")


def crossed(lp: FiniteLP) -> Column | Row | None:
    """A row or column whose own ends leave it no value."""
    for item in lp.columns_and_rows():
        if item.lower is not None and item.upper is not None and item.lower > item.upper:
            return item
    return None


def remainder(lp: FiniteLP, target: Vector, weights: Vector, budget: Budget) -> Vector:
    """The target less the weighted rows: what the columns' own bounds must answer for."""
    multiples, divisor = _with_one_divisor(weights, budget)
    rests: defaultdict[int, _Sum] = defaultdict(_Sum)
    for j, value in budget.in_time(target.items()):
        rests[j].add(value.numerator * divisor, value.denominator)
    for i, multiple in budget.in_time(multiples.items()):
        above, below = multiple.as_integer_ratio()
        for j, value in budget.in_time(lp.rows[i].terms.items()):
            numerator, denominator = value.as_integer_ratio()
            rests[j].add(-above * numerator, below * denominator)
    return {j: rest.divided_by(divisor) for j, rest in budget.in_time(rests.items())}


def describe(item: Column | Row) -> str:
    return f"{'row' if isinstance(item, Row) else 'column'} {quoted(item.name)}"


def _cap(lp: FiniteLP, target: Vector, weights: Vector, budget: Budget) -> Fraction:
    """At least target·x at every feasible x.

    target·x = Σ weight·(row at x) + remainder·x, and each term is at most its value at an end.
    """
    rests = remainder(lp, target, weights, budget)
    factors: Iterable[tuple[Fraction, Column | Row]] = chain(
        ((weight, lp.rows[i]) for i, weight in weights.items()),
        ((rest, lp.columns[j]) for j, rest in rests.items()),
    )
    at_best_ends = ((factor, _best_end(factor, item)) for factor, item in factors if factor)
    return _sum_of_products(at_best_ends, budget)


def _best_end(factor: Fraction, item: Column | Row) -> Fraction:
    """The value of the item at which factor·value is greatest. The factor is not 0."""
    side, end = ("upper", item.upper) if factor.numerator > 0 else ("lower", item.lower)
    if end is None:
        raise Flaw(f"the weights lean on the {side} end of {describe(item)}, which has none")
    return end


def _is_at_most(a: Fraction, b: Fraction) -> bool:
    """As a <= b, in a third of the time."""
    (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
    return p * s <= r * q


def _values(lp: FiniteLP, x: Vector, budget: Budget) -> Iterator[tuple[Column | Row, Fraction]]:
    for j, column in enumerate(budget.in_time(lp.columns)):
        yield column, x.get(j, _ZERO)
    multiples, divisor = _with_one_divisor(x, budget)
    for row in budget.in_time(lp.rows):
        yield row, _dot(row.terms, multiples, budget, divisor)


def _with_one_divisor(vector: Vector, budget: Budget) -> tuple[_Numbers, int]:
    """The vector is these numbers divided by the divisor.

    They are whole, which is far quicker to add, unless that would make them much longer.
    """
    denominators = [value.denominator for value in vector.values()]
    mean_bits = sum(map(int.bit_length, denominators)) // max(len(denominators), 1)
    divisor = 1
    for denominator in budget.in_time(set(denominators)):
        divisor = math.lcm(divisor, denominator)
        if divisor.bit_length() > _SPARE_BITS + 2 * mean_bits:
            return vector, 1
    pairs = zip(budget.in_time(vector.items()), denominators, strict=True)
    return {k: value.numerator * (divisor // below) for (k, value), below in pairs}, divisor


def _dot(terms: Vector, x: _Numbers, budget: Budget, divisor: int = 1) -> Fraction:
    """terms·x / divisor"""
    total = _Sum()
    for j, value in budget.in_time(terms.items()):
        if factor := x.get(j):
            (p, q), (r, s) = value.as_integer_ratio(), factor.as_integer_ratio()
            total.add(p * r, q * s)
    return total.divided_by(divisor)


def _sum_of_products(pairs: Iterable[tuple[Fraction, Fraction]], budget: Budget) -> Fraction:
    total = _Sum()
    for a, b in budget.in_time(pairs):
        (p, q), (r, s) = a.as_integer_ratio(), b.as_integer_ratio()
        total.add(p * r, q * s)
    return total.divided_by(1)


class _Sum:
    """In integers over a common denominator, since reducing at each step is ten times slower."""

    __slots__ = ("_denominator", "_numerator")

    def __init__(self) -> None:
        self._numerator, self._denominator = 0, 1

    def add(self, above: int, below: int) -> None:
        """Adds above/below, where below is positive."""
        if below == self._denominator:
            self._numerator += above
            return
        multiple, rest = divmod(self._denominator, below)
        if not rest:
            self._numerator += above * multiple
            return
        common = math.gcd(below, rest)
        numerator = self._numerator * (below // common) + above * (self._denominator // common)
        denominator = self._denominator * (below // common)
        if denominator >= _LONGEST_SUM:
            numerator, denominator = Fraction(numerator, denominator).as_integer_ratio()
        # Unrelated long denominators would make each addition slower than the last.
        if denominator >= _LONGEST_SUM:
            raise InputError(f"a sum has a denominator of more than {limits.SUM_DIGITS} digits")
        self._numerator, self._denominator = numerator, denominator

    def divided_by(self, divisor: int) -> Fraction:
        return Fraction(self._numerator, self._denominator * divisor)

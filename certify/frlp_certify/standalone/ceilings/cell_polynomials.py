"""Polynomials on a cell

On a cell from lo to hi, write x = lo + t (hi - lo), so that t runs from 0 to 1. A polynomial in t
is the list of its coefficients, from the constant up. If some are intervals, it encloses a
function: at each t, some choice from the intervals gives the exact value. Sums, products and
integrals of enclosures are enclosures.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import zip_longest
from math import comb

from ..algebra.exp_series import exp_on_cell
from ..algebra.exponentials import ExpShape
from ..algebra.terms import Power, Shape
from ..basics.bernstein import Span
from ..basics.intervals import Number, lower_end, times
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET
from ..formulas.curve_shapes import curve_without_power
from .curve_fits import curve_mean, curve_on_cell

Polynomial = Sequence[Number]


def total_of(numbers: Iterable[Number]) -> Number:
    total: Number = ZERO
    for number in numbers:
        total = total + number
    return total


def added(a: Polynomial, b: Polynomial) -> Polynomial:
    return [x + y for x, y in zip_longest(a, b, fillvalue=ZERO)]


def multiplied(a: Polynomial, b: Polynomial) -> Polynomial:
    BUDGET.spend(60 * len(a) * len(b))
    result: list[Number] = [ZERO] * (len(a) + len(b) - 1)
    for i, x in enumerate(a):
        for j, y in enumerate(b):
            result[i + j] = result[i + j] + times(x, y)
    return result


def backwards(polynomial: Polynomial) -> Polynomial:
    """With 1 - t in the place of t."""
    return [
        total_of(c * Fraction((-1) ** k * comb(n, k)) for n, c in enumerate(polynomial))
        for k in range(len(polynomial))
    ]


def area_of(polynomial: Polynomial) -> Number:
    """The integral from 0 to 1."""
    return total_of(c * Fraction(1, k + 1) for k, c in enumerate(polynomial))


def area_beyond(polynomial: Polynomial) -> Polynomial:
    """The integral from t to 1."""
    return [area_of(polynomial), *(c * Fraction(-1, k + 1) for k, c in enumerate(polynomial))]


def power_on_cell(power: int, cell: Span) -> list[Fraction]:
    lo, width = cell.lo, cell.hi - cell.lo
    return [comb(power, k) * lo ** (power - k) * width**k for k in range(power + 1)]


def is_curve(shape: Shape) -> bool:
    return not isinstance(shape, Power) and not isinstance(shape, ExpShape)


@lru_cache(2**16)
def shape_on_cell(shape: Shape, cell: Span) -> Polynomial:
    of_power = power_on_cell(shape.power, cell)
    if isinstance(shape, Power):
        return of_power
    if isinstance(shape, ExpShape):
        return multiplied(of_power, exp_on_cell(shape.exponent, cell))
    return multiplied(of_power, curve_on_cell(curve_without_power(shape), cell))


def shape_mean(shape: Shape, cell: Span, density: Polynomial) -> Number:
    """The density is exact, and >= 0."""
    if not is_curve(shape):
        return area_of(multiplied(density, shape_on_cell(shape, cell)))
    weight = multiplied(density, power_on_cell(shape.power, cell))
    return curve_mean(curve_without_power(shape), cell, list(map(lower_end, weight)))


@lru_cache(2**10)
def bernstein_density(rank: int, degree: int) -> Polynomial:
    """(degree + 1) C(degree, rank) t^rank (1 - t)^(degree - rank). It is >= 0, with the area 1."""
    rising = [ZERO] * rank + [(degree + 1) * comb(degree, rank) * ONE]
    return multiplied(rising, backwards([ZERO] * (degree - rank) + [ONE]))

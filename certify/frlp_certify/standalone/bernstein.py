"""Bernstein coefficients

Write x = (1 - t) lo + t hi, so that t runs from 0 to 1 as x runs from lo to hi. A polynomial of
degree at most d is the sum over j = 0, ..., d of

    b[j] * C(d, j) t^j (1 - t)^(d - j),

and the b[j] are its Bernstein coefficients on [lo, hi]. What multiplies them is >= 0 and adds up
to 1. So the polynomial lies between its least and greatest coefficient, and a polynomial with
smaller coefficients is smaller everywhere. At the two ends it equals b[0] and b[d].

With several variables, there is one coefficient for each index (j1, j2, ...), and it multiplies
the product of one such factor for each variable. The same facts hold.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from math import comb
from typing import NamedTuple

from .intervals import Number
from .numbers import ONE
from .outcomes import BUDGET

Index = tuple[int, ...]


class Span(NamedTuple):
    lo: Fraction
    hi: Fraction


@lru_cache(64)
def indices_of(degrees: tuple[int, ...]) -> list[Index]:
    """Every list of coefficients is in this order, in which the last index runs fastest."""
    return list(product(*(range(degree + 1) for degree in degrees)))


def times_power(given: Sequence[Number], power: int, span: Span, degree: int) -> list[Number]:
    """From the coefficients of a polynomial, those of x^power times it, in the degree asked for."""
    degrees_to_spare = degree - (len(given) - 1) - power
    if degrees_to_spare < 0:
        raise ArithmeticError("a polynomial has a higher degree than was allowed for")
    BUDGET.spend(100 * degree * degree)
    # In between, the binomials are taken into the coefficients.
    scaled = [b * Fraction(comb(len(given) - 1, j)) for j, b in enumerate(given)]
    for _ in range(power):
        scaled = times_line(scaled, span.lo, span.hi)  # x is (1 - t) lo + t hi.
    for _ in range(degrees_to_spare):
        scaled = times_line(scaled, ONE, ONE)  # 1 is (1 - t) + t.
    return [b * Fraction(1, comb(degree, j)) for j, b in enumerate(scaled)]


def times_line(scaled: Sequence[Number], start: Fraction, end: Fraction) -> list[Number]:
    """Multiplies the sum of scaled[j] t^j (1 - t)^(d - j) by (1 - t) start + t end."""
    middle = [scaled[j] * start + scaled[j - 1] * end for j in range(1, len(scaled))]
    return [scaled[0] * start, *middle, scaled[-1] * end]


@lru_cache(2**14)
def power_coefficients(power: int, span: Span, degree: int) -> list[Number]:
    """The coefficients of x^power."""
    return times_power([ONE], power, span, degree)

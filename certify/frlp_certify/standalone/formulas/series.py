"""Series

A series lists the first Taylor coefficients of a function of t. Each is known to lie in a bracket:
two integers that count multiples of 1 / INTERVAL_SCALE, which are quicker than fractions. The lower
one is always rounded down, and the upper one up.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import ceil, floor

from ..basics.intervals import INTERVAL_SCALE
from ..basics.numbers import ONE, ZERO
from ..basics.outcomes import BUDGET
from .extents import Extent, between

LONGEST_BRACKET = 4000  # bits

Bracket = tuple[int, int]
Series = Sequence[Bracket]


class NoSeries(Exception):
    """The function may not be smooth throughout the span, or its series is too large to keep."""


def bracket_of(extent: Extent) -> Bracket:
    if not extent.is_finite:
        raise NoSeries
    return floor(extent.lo.number * INTERVAL_SCALE), ceil(extent.hi.number * INTERVAL_SCALE)


def extent_of_bracket(bracket: Bracket) -> Extent:
    return between(Fraction(bracket[0], INTERVAL_SCALE), Fraction(bracket[1], INTERVAL_SCALE))


def bracket_scaled(bracket: Bracket, factor: Fraction) -> Bracket:
    lo, hi = sorted(end * factor.numerator for end in bracket)
    return lo // factor.denominator, -(-hi // factor.denominator)


def sum_of_products(pairs: Iterable[tuple[Bracket, Bracket]]) -> Bracket:
    lo = hi = 0
    for (a, b), (c, d) in pairs:
        BUDGET.spend(5)
        products = a * c, a * d, b * c, b * d
        lo += min(products)
        hi += max(products)
    if max(hi, -lo).bit_length() > LONGEST_BRACKET:
        raise NoSeries
    return lo // INTERVAL_SCALE, -(-hi // INTERVAL_SCALE)


def constant_series(value: Extent, length: int) -> Series:
    return [bracket_of(value), *[(0, 0)] * (length - 1)]


def series_sum(a: Series, b: Series) -> Series:
    return [(x[0] + y[0], x[1] + y[1]) for x, y in zip(a, b, strict=True)]


def series_product(a: Series, b: Series) -> Series:
    return [sum_of_products((a[j], b[n - j]) for j in range(n + 1)) for n in range(len(a))]


def series_exp(a: Series) -> Series:
    """u = e^a has u' = a' u. So n u[n] is the sum of j a[j] u[n - j]."""
    u = [bracket_of(extent_of_bracket(a[0]).exp())]
    for n in range(1, len(a)):
        weighted = (bracket_scaled(a[j], Fraction(j, n)) for j in range(1, n + 1))
        u.append(sum_of_products(zip(weighted, reversed(u), strict=True)))
    return u


def series_log(a: Series) -> Series:
    """u = log a has u' = a' / a."""
    if a[0][0] <= 0:
        raise NoSeries
    slope_of_a = [bracket_scaled(a[n], Fraction(n)) for n in range(1, len(a))]
    slope = series_product(slope_of_a, series_power(a, -ONE))
    value = bracket_of(extent_of_bracket(a[0]).log())
    return [value, *(bracket_scaled(each, Fraction(1, n)) for n, each in enumerate(slope, 1))]


def series_sine(a: Series, sine: Extent, cosine: Extent) -> Series:
    """s = sin a and c = cos a have s' = a' c and c' = -a' s. Their values at t = 0 are given."""
    s, c = [bracket_of(sine)], [bracket_of(cosine)]
    for n in range(1, len(a)):
        weighted = [bracket_scaled(a[j], Fraction(j, n)) for j in range(1, n + 1)]
        of_c, of_s = (sum_of_products(zip(weighted, reversed(u), strict=True)) for u in (c, s))
        s.append(of_c)
        c.append(bracket_scaled(of_s, -ONE))
    return s


@lru_cache(2**12)
def power_weight(k: Fraction, j: int, n: int) -> Fraction:
    return (k * j - (n - j)) / n


def series_power(a: Series, k: Fraction) -> Series:
    """u = a^k has a u' = k a' u. So n a[0] u[n] is the sum of (k j - (n - j)) a[j] u[n - j].

    That needs a[0] to be clear of 0. A whole power that is not negative is multiplied out instead.
    """
    if k == 0:
        return constant_series(between(ONE, ONE), len(a))
    if k.denominator == 1 and k > 0:
        half = series_power(a, ZERO + k // 2)
        square = series_product(half, half)
        return series_product(square, a) if k % 2 else square
    first = extent_of_bracket(a[0])
    if first.has_zero or (first.lo.sign < 0 and k.denominator != 1):
        raise NoSeries
    reciprocal = INTERVAL_SCALE**2 // a[0][1], -(-(INTERVAL_SCALE**2) // a[0][0])
    u = [bracket_of(first.power(k))]
    for n in range(1, len(a)):
        weighted = (bracket_scaled(a[j], power_weight(k, j, n)) for j in range(1, n + 1))
        total = sum_of_products(zip(weighted, reversed(u), strict=True))
        u.append(sum_of_products([(total, reciprocal)]))
    return u

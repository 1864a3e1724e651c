"""pi and the sine

An angle is taken in half turns, so the peaks and the rational values of the sine lie at rational
places (format-formulas.md, Exact values). Sums are in multiples of 1 / INTERVAL_SCALE: `lo` is
rounded down at each step, and `hi` up.
"""

from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor

from ..basics.intervals import INTERVAL_SCALE, Interval, Number, lower_end, upper_end
from ..basics.numbers import HALF, ONE, ZERO
from ..basics.outcomes import BUDGET
from .extents import Extent, between, extent_of

RATIONAL_SINES = {ZERO: ZERO, Fraction(1, 6): HALF, HALF: ONE}  # from 0 to a quarter turn


@cache
def enclose_pi() -> Interval:
    """Machin's formula. Each series alternates, so it is cut off by less than its next term."""
    total, error = ZERO, ZERO
    for multiple, n in (16, 5), (-4, 239):
        terms = [Fraction((-1) ** (odd // 2), odd * n**odd) for odd in range(1, 145, 2)]
        total += multiple * sum(terms[:-1])
        error += abs(multiple * terms[-1])
    return Interval(total - error, total + error)


def sine_extent(half_turns: Extent) -> Extent:
    """Of sin(pi t). It is monotone between its peaks, at t = 1/2 + 2k, and its troughs."""
    if not half_turns.is_finite:
        return between(-ONE, ONE)
    a, b = half_turns.lo.number, half_turns.hi.number
    values = extent_of(enclose_sine(a)).hull(extent_of(enclose_sine(b)))
    for place, height in (HALF, ONE), (-HALF, -ONE):
        if ceil((a - place) / 2) <= floor((b - place) / 2):
            values = values.hull(extent_of(height))
    return values


@lru_cache(2**14)
def enclose_sine(t: Fraction) -> Number:
    """sin(pi t). Its symmetries take t to between 0 and 1/2.

    With x = pi t, it is then x (1 - x^2/(2 3) (1 - x^2/(4 5) (1 - ...))). As x^2 < 6, each bracket
    lies between 0 and 1, and Horner's rule starts from that.
    """
    t %= 2
    if t > 1:
        return -enclose_sine(t - 1)
    t = min(t, 1 - t)
    if t in RATIONAL_SINES:
        return RATIONAL_SINES[t]
    BUDGET.spend(3000)
    x_lo, x_hi = lower_end(enclose_pi()) * t, upper_end(enclose_pi()) * t
    least, most = floor(x_lo * x_lo * INTERVAL_SCALE), ceil(x_hi * x_hi * INTERVAL_SCALE)
    lo, hi = 0, INTERVAL_SCALE
    for even in range(80, 0, -2):
        divisor = even * (even + 1) * INTERVAL_SCALE
        lo, hi = INTERVAL_SCALE - hi * most // divisor - 1, INTERVAL_SCALE - lo * least // divisor
    at_most = min(x_hi * Fraction(hi, INTERVAL_SCALE), ONE)
    return Interval(x_lo * Fraction(lo, INTERVAL_SCALE), at_most)

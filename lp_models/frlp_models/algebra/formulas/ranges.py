"""Ranges with exact rational ends, which may be infinite, and the elementary functions on them.

Unlike a ball, a range keeps an end at exactly 0, as the root of p and the logarithm of p need. The
only floats here are the two infinities, and no arithmetic is done on them.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from math import ceil, floor, inf, isqrt
from typing import Any, NamedTuple

PRECISION = 256  # bits
_HUGE = Fraction(2**2000)  # a result beyond this, or nearer to 0 than 1 over it, is rounded outward
_MOST_EXACT_BITS = 4000
# sin(kπ/6), wherever it is rational
_HALVES_BY_SIXTH = {0: 0, 1: 1, 3: 2, 5: 1, 6: 0, 7: -1, 9: -2, 11: -1}

End = Fraction | float


class Range(NamedTuple):
    """`lo` is never +∞, and `hi` is never −∞."""

    lo: End
    hi: End

    @staticmethod
    def at(value: Fraction | int) -> "Range":
        return Range(Fraction(value), Fraction(value))

    @property
    def is_bounded(self) -> bool:
        return self.lo != -inf and self.hi != inf

    @property
    def holds_zero(self) -> bool:
        return self.lo <= 0 <= self.hi

    def ends(self) -> tuple[Fraction, Fraction]:
        """Of a bounded range."""
        return Fraction(self.lo), Fraction(self.hi)

    def negated(self) -> "Range":
        return Range(-self.hi, -self.lo)

    def hull(self, other: "Range") -> "Range":
        return Range(min(self.lo, other.lo), max(self.hi, other.hi))

    def plus(self, other: "Range") -> "Range":
        lo = -inf if -inf in (self.lo, other.lo) else self.lo + other.lo
        hi = inf if inf in (self.hi, other.hi) else self.hi + other.hi
        return Range(lo, hi)

    def times(self, other: "Range") -> "Range":
        products = [_product(a, b) for a in self for b in other]
        return Range(min(products), max(products))

    def exp(self) -> "Range":
        return Range(_exp(self.lo).lo, _exp(self.hi).hi)

    def log(self) -> "Range":
        """Of its part that is not negative."""
        return Range(_log(self.lo).lo, _log(self.hi).hi)

    def sin_pi(self) -> "Range":
        """sin(πx). Between its ends, it can only turn where x is a whole number and a half."""
        if not self.is_bounded or self.hi - self.lo >= 2:
            return Range(Fraction(-1), Fraction(1))
        lo, hi = self.ends()
        turns = range(ceil(lo - Fraction(1, 2)), floor(hi - Fraction(1, 2)) + 1)
        values = [*_sin_pi(lo), *_sin_pi(hi), *(Fraction(-1 if k % 2 else 1) for k in turns)]
        return Range(max(min(values), Fraction(-1)), min(max(values), Fraction(1)))

    def raised(self, exponent: Fraction) -> "Range":
        """Unless the exponent is whole, of its part that is not negative."""
        if exponent == 0:
            return Range.at(1)
        if self.lo >= 0 or exponent.denominator != 1:
            return _power(self.lo, exponent).hull(_power(self.hi, exponent))
        size = Range(max(-self.hi, Fraction(0)), -self.lo).raised(exponent)
        below_zero = size.negated() if exponent % 2 else size
        if self.hi <= 0:
            return below_zero
        return below_zero.hull(Range(Fraction(0), self.hi).raised(exponent))


@cache
def range_of_pi() -> Range:
    return _by_arb(Fraction(1), lambda one: one.pi())


def flint_range(values: Range) -> Any:
    """A bounded range as an exact fmpq, or else as an Arb ball at the caller's precision."""
    from flint import arb

    from frlp_models.base.rationals import to_flint

    lo, hi = map(to_flint, values.ends())
    return lo if lo == hi else arb(lo).union(arb(hi))


def range_of_ball(ball: Any) -> Range:
    """Its ends are rounded outward at the caller's precision."""
    if not ball.is_finite():
        return Range(-inf, inf)
    return Range(_around(ball.lower()).lo, _around(ball.upper()).hi)


def _around(number: Any) -> Range:
    """An exact Arb number. One of extreme size has no fraction that fits in memory."""
    if number < 0:
        return _around(-number).negated()
    mantissa, exponent = map(int, number.man_exp())
    size = mantissa.bit_length() + exponent
    if size > _HUGE.numerator.bit_length():
        return Range(_HUGE, inf)
    if size < -_HUGE.numerator.bit_length():
        return Range(Fraction(0), 1 / _HUGE)
    return Range.at(mantissa * Fraction(2) ** exponent)


def _product(a: End, b: End) -> End:
    """An infinite end stands for ever larger numbers, and 0 times any of them is 0."""
    if not isinstance(a, float) and not isinstance(b, float):
        return a * b
    if a == 0 or b == 0:
        return Fraction(0)
    return inf if (a > 0) == (b > 0) else -inf


def _exp(x: End) -> Range:
    if x < -1000:
        return Range(Fraction(0), Fraction(1, 2**1000))
    if x > 1000:
        return Range(Fraction(2**1000), inf)
    return _by_arb(x, lambda ball: ball.exp())


def _log(x: End) -> Range:
    if x <= 0:
        return Range(-inf, -_HUGE)
    return Range(_HUGE, inf) if x == inf else _by_arb(x, lambda ball: ball.log())


def _sin_pi(x: Fraction) -> Range:
    sixths = 6 * (x % 2)
    if sixths in _HALVES_BY_SIXTH:
        return Range.at(Fraction(_HALVES_BY_SIXTH[int(sixths)], 2))
    nearest = round(x)  # measured from the nearest zero, a tiny value keeps its sign
    values = _by_arb(x - nearest, lambda ball: ball.sin_pi())
    return values.negated() if nearest % 2 else values


def _power(x: End, exponent: Fraction) -> Range:
    if x <= 0 or x == inf:
        return Range(_HUGE, inf) if (x > 0) == (exponent > 0) else Range.at(0)
    base, (power, root) = Fraction(x), exponent.as_integer_ratio()
    if root == 2 and all(isqrt(part) ** 2 == part for part in base.as_integer_ratio()):
        base, root = Fraction(isqrt(base.numerator), isqrt(base.denominator)), 1
    bits = max(base.numerator, base.denominator).bit_length()
    if root == 1 and bits * abs(power) <= _MOST_EXACT_BITS:
        return Range.at(base**power)
    return _by_arb(base, lambda ball: (ball.log() * power / root).exp())


def _by_arb(x: End, function: Callable[[Any], Any]) -> Range:
    """Arb gives e⁰ and log 1 exactly."""
    from flint import arb, ctx

    with ctx.workprec(PRECISION):
        return range_of_ball(function(arb(flint_range(Range(x, x)))))

"""Real numbers

A number is exact while it is rational and not too long. Otherwise it is held between two decimals
of 100 digits, so that 1e-900 is known as well as 1 is. Each operation on those names the direction
in which it rounds, and its result contains the true result (format-indices.md, Numbers).
"""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from ..basics.numbers import MOST_BITS
from ..basics.outcomes import BUDGET, PastLimit, Refuted, Undecided

DOWNWARD = Context(100, ROUND_FLOOR, Emin=-(10**8), Emax=10**8, clamp=0, traps=[])
UPWARD = Context(100, ROUND_CEILING, Emin=-(10**8), Emax=10**8, clamp=0, traps=[])


class NoValue(Refuted):
    """An expression is surely not defined."""


class Enclosure:
    """Some real number from `lo` to `hi`. It equals only itself, and has no order."""

    def __init__(self, lo: Decimal, hi: Decimal) -> None:
        if not (lo.is_finite() and hi.is_finite()):
            raise PastLimit("a computed number is above 10^100,000,000")
        self.lo, self.hi = lo, hi

    def __add__(self, other: Real) -> Enclosure:
        other = enclosure_of(other)
        return Enclosure(DOWNWARD.add(self.lo, other.lo), UPWARD.add(self.hi, other.hi))

    def __mul__(self, other: Real) -> Real:
        if other == 0:
            return 0
        other = enclosure_of(other)
        corners = [(a, b) for a in (self.lo, self.hi) for b in (other.lo, other.hi)]
        lo = min(DOWNWARD.multiply(a, b) for a, b in corners)
        hi = max(UPWARD.multiply(a, b) for a, b in corners)
        return Enclosure(lo, hi)

    def __neg__(self) -> Enclosure:
        return Enclosure(self.hi.copy_negate(), self.lo.copy_negate())

    def __sub__(self, other: Real) -> Enclosure:
        return self + -other

    def __radd__(self, other: Real) -> Enclosure:
        return self + other

    def __rmul__(self, other: Real) -> Real:
        return self * other

    def __rsub__(self, other: Real) -> Enclosure:
        return -self + other


Rational = int | Fraction
Real = Rational | Enclosure


def enclosure_of(x: Real) -> Enclosure:
    if isinstance(x, Enclosure):
        return x
    above, below = Decimal(x.numerator), Decimal(x.denominator)
    return Enclosure(DOWNWARD.divide(above, below), UPWARD.divide(above, below))


def simplest(x: Rational) -> Rational:
    """An int if it is whole, as those are much the quicker."""
    return x.numerator if x.denominator == 1 else x


def kept(x: Real) -> Real:
    """x itself, or an enclosure of it if it is too long to compute with."""
    if isinstance(x, Enclosure):
        BUDGET.spend(100)
        return x
    bits = max(x.numerator.bit_length(), x.denominator.bit_length())
    BUDGET.spend(30 + bits * bits // 30_000)
    return enclosure_of(x) if bits > MOST_BITS else simplest(x)


def at_least(x: Real) -> Rational | Decimal:
    """A number that is not above x. It is for comparing, and never for arithmetic."""
    return x.lo if isinstance(x, Enclosure) else x


def at_most(x: Real) -> Rational | Decimal:
    return x.hi if isinstance(x, Enclosure) else x


def inverse_of(x: Real) -> Real:
    if x == 0:
        raise NoValue("it divides by zero")
    if not isinstance(x, Enclosure):
        return kept(Fraction(x.denominator, x.numerator))
    if x.lo <= 0 <= x.hi:
        raise Undecided("a divisor cannot be told from zero")
    return Enclosure(DOWNWARD.divide(1, x.hi), UPWARD.divide(1, x.lo))


def hull_of(*numbers: Real) -> Enclosure:
    """It contains them all."""
    enclosures = [enclosure_of(x) for x in numbers]
    return Enclosure(min(x.lo for x in enclosures), max(x.hi for x in enclosures))


def lesser_of(a: Real, b: Real) -> Real:
    difference = b - a
    if at_least(difference) >= 0:
        return a
    if at_most(difference) <= 0:
        return b
    a, b = enclosure_of(a), enclosure_of(b)
    return Enclosure(min(a.lo, b.lo), min(a.hi, b.hi))


def greater_of(a: Real, b: Real) -> Real:
    return -lesser_of(-a, -b)


def check_nonnegative(x: Real, fault: str) -> None:
    """x >= 0."""
    if at_least(x) >= 0:
        return
    if at_most(x) < 0:
        raise Refuted(fault)
    raise Undecided(f"it is too near to tell whether {fault}")


def check_positive(x: Real, fault: str) -> None:
    """x > 0."""
    if at_least(x) > 0:
        return
    if at_most(x) <= 0:
        raise Refuted(fault)
    raise Undecided(f"it is too near to tell whether {fault}")

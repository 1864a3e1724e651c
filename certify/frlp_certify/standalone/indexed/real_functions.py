"""Functions of real numbers

Each gives the true value or an enclosure of it, and only if that value is surely defined
(format-general.md, Meaning). Python's `decimal` rounds exp and ln to the nearest decimal, whatever
direction it is asked for. So the true value lies between the two neighbours of its result.
"""

from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import comb, factorial, isqrt, prod

from ..basics.numbers import HALF
from ..basics.outcomes import BUDGET, PastLimit, Undecided, need
from .reals import (
    DOWNWARD,
    UPWARD,
    Enclosure,
    NoValue,
    Real,
    at_least,
    at_most,
    enclosure_of,
    hull_of,
    inverse_of,
    kept,
)

MOST_POWER_BITS = 16_000  # A power or a binomial coefficient that is surely longer is enclosed.
MOST_EXACT_FACTORIAL = 1500
MOST_FACTORIAL = 1_000_000


def real_exp(x: Real) -> Real:
    if x == 0:
        return 1
    BUDGET.spend(3000)
    x = enclosure_of(x)
    lo, hi = DOWNWARD.next_minus(DOWNWARD.exp(x.lo)), UPWARD.next_plus(UPWARD.exp(x.hi))
    return Enclosure(max(lo, Decimal(0)), hi)


def real_log(x: Real) -> Real:
    if x == 1:
        return 0
    if at_most(x) <= 0:
        raise NoValue("it takes the logarithm of a number that is not positive")
    BUDGET.spend(3000)
    x = enclosure_of(x)
    if x.lo <= 0:
        raise Undecided("the operand of a logarithm cannot be told from zero")
    return Enclosure(DOWNWARD.next_minus(DOWNWARD.ln(x.lo)), UPWARD.next_plus(UPWARD.ln(x.hi)))


def real_power(base: Real, exponent: Real) -> Real:
    if not isinstance(exponent, Enclosure) and exponent.denominator == 1:
        n = exponent.numerator
        return natural_power(base, n) if n >= 0 else natural_power(inverse_of(base), -n)
    if exponent == HALF and (root := rational_root(base)) is not None:
        return root
    if at_least(base) > 0:
        return real_exp(exponent * real_log(base))
    if at_least(base) == 0 and at_least(exponent) > 0:
        # The power is 0 at 0, and rises with the base.
        top = enclosure_of(base).hi
        return 0 if top == 0 else hull_of(0, real_power(Enclosure(top, top), exponent))
    if base == 0 and at_most(exponent) < 0:
        raise NoValue("it divides by zero")
    if at_most(base) < 0 and not isinstance(exponent, Enclosure):
        raise NoValue("it takes a root of a negative number")
    raise Undecided("a root or a power cannot be shown to be defined")


def rational_root(x: Real) -> Real | None:
    if isinstance(x, Enclosure) or x < 0:
        return None
    root = Fraction(isqrt(x.numerator), isqrt(x.denominator))
    return kept(root) if root * root == x else None


def natural_power(base: Real, n: int) -> Real:
    """For n >= 0. A power is monotone on each side of 0, so the ends and 0 give its range."""
    if n == 0:
        return 1
    if not isinstance(base, Enclosure):
        bits = max(base.numerator.bit_length(), base.denominator.bit_length())
        if (bits - 1) * n <= MOST_POWER_BITS:
            return kept(base**n)
    base = enclosure_of(base)
    powers = [power_by_squaring(Enclosure(end, end), n) for end in (base.lo, base.hi)]
    return hull_of(0, *powers) if base.lo < 0 < base.hi else hull_of(*powers)


def power_by_squaring(base: Real, n: int) -> Real:
    power: Real = 1
    for digit in f"{n:b}":
        power = kept(power * power * base if digit == "1" else power * power)
    return power


@cache
def real_pi() -> Real:
    """2 (1 + 1/3 (1 + 2/5 (1 + 3/7 (...)))), where each bracket lies between 1 and 2."""
    bracket: Real = hull_of(1, 2)
    for k in range(340, 0, -1):
        bracket = 1 + Fraction(k, 2 * k + 1) * bracket
    return 2 * bracket


def real_sin(x: Real) -> Real:
    """With r = x - n pi, it is (-1)^n r (1 - r^2/(2 3) (1 - r^2/(4 5) (1 - ...))), for any whole n.

    If r^2 < 6, each bracket lies between 0 and 1, and Horner's rule starts from that.
    """
    if x == 0:
        return 0
    BUDGET.spend(30_000)
    half_turns = enclosure_of(x * inverse_of(real_pi())).lo
    n = round(half_turns) if -(10**99) < half_turns < 10**99 else 0
    r = x - n * real_pi()
    if not -2 < at_least(r) <= at_most(r) < 2:
        return hull_of(-1, 1)
    square = natural_power(enclosure_of(r), 2)
    bracket: Real = hull_of(0, 1)
    for even in range(90, 0, -2):
        bracket = 1 - square * Fraction(1, even * (even + 1)) * bracket
    sine = enclosure_of((-r if n % 2 else r) * bracket)
    return Enclosure(max(sine.lo, Decimal(-1)), min(sine.hi, Decimal(1)))


def real_cos(x: Real) -> Real:
    return 1 if x == 0 else real_sin(x + HALF * real_pi())


def real_factorial(n: int) -> Real:
    need(n >= 0, "the operand of a factorial is negative")
    if n > MOST_FACTORIAL:
        raise PastLimit("a factorial, or a long binomial coefficient, is of over 1,000,000")
    if n <= MOST_EXACT_FACTORIAL:
        return kept(factorial(n))
    hundreds = n // 100
    while len(FACTORIALS_OF_HUNDREDS) <= hundreds:
        last = 100 * len(FACTORIALS_OF_HUNDREDS)
        FACTORIALS_OF_HUNDREDS.append(FACTORIALS_OF_HUNDREDS[-1] * prod(range(last - 99, last + 1)))
    return kept(FACTORIALS_OF_HUNDREDS[hundreds] * prod(range(100 * hundreds + 1, n + 1)))


FACTORIALS_OF_HUNDREDS: list[Real] = [enclosure_of(1)]  # 0!, 100!, 200! and so on, as far as needed


def real_binomial(n: int, k: int) -> Real:
    need(n >= 0, "the first operand of a binomial coefficient is negative")
    k = min(k, n - k)
    if k < 0:
        return 0
    if k == 0:
        return 1
    least_bits = k * ((n // k).bit_length() - 1)  # as it is at least (n/k)^k
    if least_bits <= MOST_POWER_BITS:
        return kept(comb(n, k))
    return real_factorial(n) * inverse_of(real_factorial(k) * real_factorial(n - k))

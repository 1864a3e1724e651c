"""Numbers that are exact where format-indices.md says so, and otherwise enclosed in a ball.

A comparison of a ball is true only if it holds for every number in the ball.
"""

import math
from fractions import Fraction

from flint import arb, fmpq

from frlp_models.base import limits
from frlp_models.base.rationals import to_fraction

Number = fmpq | arb

PRECISION = 128  # bits of a ball
KNOWN_BITS = (10**2000).bit_length()  # of a known value that is kept exact
PROOF_BITS = (10**limits.SUM_DIGITS).bit_length()  # of one that holds the numbers of a proof
ZERO, ONE = fmpq(0), fmpq(1)


class Flaw(Exception):
    """The evidence surely fails. The message says how."""


class Doubt(Exception):
    """An enclosure is too wide to decide. The message says what."""


def kept(value: Number, most_bits: int = PROOF_BITS) -> Number:
    """The result of an operation, enclosed if it has grown too long."""
    if isinstance(value, fmpq):
        return value if value.height_bits() <= most_bits else arb(value)
    if not value.is_finite():
        raise Doubt("a value cannot be enclosed")
    return ZERO if value.is_zero() else value


def require(holds: bool, fails: bool, flaw: str) -> None:
    """For a comparison of a ball, which may do neither."""
    if fails:
        raise Flaw(flaw)
    if not holds:
        raise Doubt(f"an enclosure does not rule out that {flaw}")


def larger(a: Number, b: Number) -> Number:
    excess = a - b
    if excess >= 0:
        return a
    return b if excess <= 0 else arb(a).max(arb(b))


def smaller(a: Number, b: Number) -> Number:
    return -larger(-a, -b)


def divided(a: Number, b: Number) -> Number:
    require(b > 0 or b < 0, b == 0, "a divisor is 0")
    return a / b


def power(base: Number, exponent: Number, most_bits: int) -> Number:
    if isinstance(exponent, fmpq) and exponent.q == 1:
        size = _whole_power(base, abs(int(exponent.p)), most_bits)
        return size if exponent >= 0 else divided(ONE, size)
    if base == 0:
        require(exponent > 0, exponent < 0, "0 has a negative power")
        return ZERO
    is_fractional = isinstance(exponent, fmpq) or not exponent.contains_integer()
    require(base > 0, base < 0 and is_fractional, "a negative number has a fractional power")
    return ONE if base == 1 else arb(base) ** arb(exponent)


def _whole_power(base: Number, exponent: int, most_bits: int) -> Number:
    if exponent == 0:
        return ONE
    if isinstance(base, arb):
        return base**exponent
    if base in (-1, 0, 1):
        return base if exponent % 2 else abs(base)
    is_too_long = (base.height_bits() - 1) * exponent > most_bits
    return arb(base) ** exponent if is_too_long else base**exponent


def exp(value: Number) -> Number:
    return ONE if value == 0 else arb(value).exp()


def log(value: Number) -> Number:
    require(value > 0, value <= 0, "the operand of a logarithm is not positive")
    return ZERO if value == 1 else arb(value).log()


def sqrt(value: Number) -> Number:
    require(value >= 0, value < 0, "the operand of a square root is negative")
    if isinstance(value, fmpq) and (root := fmpq(value.p.isqrt(), value.q.isqrt())) ** 2 == value:
        return root
    return arb(value).sqrt()


def sin(value: Number) -> Number:
    return ZERO if value == 0 else arb(value).sin()


def cos(value: Number) -> Number:
    return ONE if value == 0 else arb(value).cos()


def whole(value: Number, role: str) -> int:
    if not isinstance(value, fmpq) or value.q != 1:
        raise Flaw(f"{role} is not a whole number")
    return int(value.p)


def factorial(n: int, most_bits: int) -> Number:
    if n < 0:
        raise Flaw("a negative number has no factorial")
    return fmpq(math.factorial(n)) if n <= most_bits else arb(n + 1).gamma()


def binomial(n: int, k: int, most_bits: int) -> Number:
    if n < 0:
        raise Flaw("the upper number of a binomial coefficient is negative")
    k = min(k, n - k)
    if k <= 0:
        return ZERO if k < 0 else ONE
    least_bits = k * ((n // k).bit_length() - 1)  # since it is at least (n/k)^k
    if least_bits <= most_bits:
        return fmpq(math.comb(n, k))
    return arb(n - k + 1).rising(k) / arb(k + 1).gamma()


def middle(value: Number) -> Fraction | None:
    """To show to a reader. None if it is too large or too small to write out."""
    if isinstance(value, fmpq):
        return to_fraction(value)
    mantissa, exponent = value.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent) if abs(exponent) < KNOWN_BITS else None

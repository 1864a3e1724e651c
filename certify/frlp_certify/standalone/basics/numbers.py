"""Exact numbers and their limits

Arithmetic is on integers and fractions. Only a statement with indices needs decimals too, and each
of those is rounded in a stated direction. The machine's floating point is never used.
"""

import re
from fractions import Fraction

from .outcomes import BUDGET, Malformed, PastLimit

ZERO = Fraction(0)
HALF = Fraction(1, 2)
ONE = Fraction(1)

WRITTEN_NUMBER = re.compile("([+-]?[0-9]{1,4000})(?:/([0-9]{1,4000}))?")
MOST_BITS = 66_439  # 20,000 digits


def read_number(text: object, what: str) -> Fraction:
    """A string that holds an integer or p/q (format.md, The file)."""
    written = WRITTEN_NUMBER.fullmatch(text) if isinstance(text, str) else None
    if written is None:
        raise Malformed(
            f"{what} must be a number: a string with an integer or p/q of at most 4,000 digits"
        )
    numerator, denominator = map(int, written.groups(default="1"))
    if denominator == 0:
        raise Malformed(f"{what} has the denominator 0")
    return Fraction(numerator, denominator)


def size_checked(x: Fraction) -> Fraction:
    """x itself, unless it is too long to compute with."""
    bits = max(x.numerator.bit_length(), x.denominator.bit_length())
    if bits > MOST_BITS:
        raise PastLimit("a computed number has over 20,000 digits")
    BUDGET.spend(30 + bits * bits // 30_000)
    return x


def whole_number(x: Fraction) -> int:
    if x.denominator != 1:
        raise ArithmeticError("a number that must be whole is not")
    return x.numerator

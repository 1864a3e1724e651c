"""Between Python's fractions and FLINT's, which neither mix nor compare equal."""

from fractions import Fraction

from flint import fmpq


def to_flint(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def to_fraction(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))

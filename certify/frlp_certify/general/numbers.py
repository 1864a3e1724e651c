"""Exact numbers, and the ways between them and Arb's balls."""

from flint import arb, fmpq

from frlp_certify.general.doubts import NotShown
from frlp_models.algebra.formulas.ranges import Range
from frlp_models.base.rationals import to_flint, to_fraction

PRECISION = 96  # bits of a ball, and of a number that had to be rounded
MOST_EXACT_BITS = 4096
_HUGE = arb(2) ** MOST_EXACT_BITS
_TINY = arb(2) ** -MOST_EXACT_BITS
_LARGE_FLOAT = 1e300

Real = fmpq | arb


def range_between(lo: fmpq, hi: fmpq) -> Range:
    return Range(to_fraction(lo), to_fraction(hi))


def exact_value(values: Range) -> fmpq | None:
    return to_flint(values.ends()[0]) if values.lo == values.hi else None


def middle_and_radius(value: Real) -> tuple[fmpq, fmpq]:
    if isinstance(value, fmpq):
        return value, fmpq(0)
    if not abs(value) < _HUGE:
        raise NotShown("a value is too large")
    middle, radius = value.mid(), value.rad()
    # A number such as exp(-10^12) has no fraction that fits in memory.
    if middle != 0 and abs(middle) < _TINY:
        middle, radius = arb(0), (radius + _TINY).upper()
    if 0 < radius < _TINY:
        radius = _TINY
    return middle.fmpq(), radius.fmpq()


def at_least_size_of(value: Real) -> fmpq:
    middle, radius = middle_and_radius(value)
    return abs(middle) + radius


def rational_power(base: fmpq, exponent: fmpq) -> fmpq | None:
    """Of a base ≥ 0, if the power is rational, and not too long."""
    if base == 0:
        return fmpq(0) if exponent > 0 else None
    if max(abs(exponent.p), exponent.q) * base.height_bits() > MOST_EXACT_BITS:
        return None
    degree = int(exponent.q)
    root = fmpq(base.p.root(degree), base.q.root(degree))
    return root ** int(exponent.p) if root**degree == base else None


def simplest_between(lo: fmpq, hi: fmpq) -> fmpq:
    """The fraction with the least denominator in [lo, hi], by continued fractions."""
    wholes = []
    while lo.ceil() > hi:
        wholes.append(whole := lo.floor())
        lo, hi = 1 / (hi - whole), 1 / (lo - whole)
    simplest = fmpq(lo.ceil())
    for whole in reversed(wholes):
        simplest = whole + 1 / simplest
    return simplest


def rough(value: fmpq) -> float:
    """For steering only."""
    try:
        return float(value)
    except OverflowError:
        return _LARGE_FLOAT if value > 0 else -_LARGE_FLOAT

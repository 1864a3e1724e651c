"""The arithmetic of library/Intervals.v and Bands.v, so that the search sees what Coq will see.

It uses the same integers. Floats would not do: a steep cell magnifies the rounding of its ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import fmpq

BITS = 60
Interval = tuple[int, int]  # in units of 2^-BITS
_ZERO: Interval = (0, 0)
_QUARTER: Interval = (0, 2 ** (BITS - 2) + 1)


class Band(NamedTuple):
    """A function lies between the lines that join a value in the first to one in the second."""

    at_start: Interval
    at_end: Interval


def rounded(value: fmpq) -> Interval:
    lo = int((value * 2**BITS).floor())
    return lo, lo if value == 1 else lo + 1


def _add(i: Interval, j: Interval) -> Interval:
    return i[0] + j[0], i[1] + j[1]


def _sub(i: Interval, j: Interval) -> Interval:
    return i[0] - j[1], i[1] - j[0]


def _mul(i: Interval, j: Interval) -> Interval:
    products = i[0] * j[0], i[0] * j[1], i[1] * j[0], i[1] * j[1]
    return min(products) >> BITS, (max(products) >> BITS) + 1


def polynomial_value(coefficients: Sequence[Interval], x: Interval) -> Interval:
    value = _ZERO
    for coefficient in reversed(coefficients):
        value = _add(coefficient, _mul(value, x))
    return value


def polynomial_band(coefficients: Sequence[Interval], x: Band) -> Band:
    """Horner's rule, where `x` is the band of the variable itself."""
    *lower, highest = coefficients or [_ZERO]
    start = end = highest
    run = _sub(x.at_end, x.at_start)
    for coefficient in reversed(lower):
        sag = _mul(_mul(_sub(end, start), run), _QUARTER)
        start = _add(coefficient, _sub(_mul(start, x.at_start), sag))
        end = _add(coefficient, _sub(_mul(end, x.at_end), sag))
    return Band(start, end)


def merged(share: Interval, first: Band, second: Band) -> Band:
    """One band for two ranges, of which the first is this share."""
    start, end = (first.at_start[0], first.at_start[0]), (second.at_end[0], second.at_end[0])
    middle = _add(start, _mul(_sub(end, start), share))
    strays = [
        _sub(*pair) for pair in zip((*first, *second), (start, middle, middle, end), strict=True)
    ]
    deviation = min(lo for lo, _ in strays), max(hi for _, hi in strays)
    return Band(_add(deviation, start), _add(deviation, end))

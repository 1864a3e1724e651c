"""Arrays of intervals, rounded outward after every operation.

An overflow ends as NaN, which spreads and fails every test of the form "is it proved?".
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# A correctly rounded result is within one unit in its last place, at most 2^-52 of its size, of
# the truth. A step of twice that passes the neighbouring float even after its own rounding.
_RELATIVE_STEP = 2.0**-51
_ABSOLUTE_STEP = 2.0**-500  # covers underflow, and keeps products clear of slow subnormals


def down(x: Floats) -> Floats:
    return x - (np.abs(x) * _RELATIVE_STEP + _ABSOLUTE_STEP)


def up(x: Floats) -> Floats:
    return x + (np.abs(x) * _RELATIVE_STEP + _ABSOLUTE_STEP)


@dataclass(frozen=True)
class Interval:
    lo: Floats
    hi: Floats

    @staticmethod
    def exactly(x: Any) -> "Interval":
        """Floats, or small integers, that stand for themselves."""
        return Interval(np.asarray(x, float), np.asarray(x, float))

    @staticmethod
    def around(numbers: Any) -> "Interval":
        """An array of integers, Fractions, fmpqs or Arb balls."""
        numbers = np.asarray(numbers, object)
        nearest = np.array([_nearest_ends(x) for x in numbers.flat]).reshape(*numbers.shape, 2)
        return Interval(down(nearest[..., 0]), up(nearest[..., 1]))

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.lo[index], self.hi[index])

    def __neg__(self) -> "Interval":
        return Interval(-self.hi, -self.lo)

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(down(self.lo + other.lo), up(self.hi + other.hi))

    def __sub__(self, other: "Interval") -> "Interval":
        return self + -other

    def __mul__(self, other: "Interval") -> "Interval":
        products = self._end_products(other)
        return Interval(down(reduce(np.minimum, products)), up(reduce(np.maximum, products)))

    def least_product(self, other: "Interval") -> Floats:
        """The lower end of self * other, for half the work."""
        return down(reduce(np.minimum, self._end_products(other)))

    def scaled(self, factor: Any) -> "Interval":
        """Times floats that are exact and ≥ 0."""
        return Interval(down(self.lo * factor), up(self.hi * factor))

    def hull(self, other: "Interval") -> "Interval":
        return Interval(np.minimum(self.lo, other.lo), np.maximum(self.hi, other.hi))

    def minimum(self, other: "Interval") -> "Interval":
        return Interval(np.minimum(self.lo, other.lo), np.minimum(self.hi, other.hi))

    def rearranged(self, move: Any) -> "Interval":
        """The same numbers in other places: `move` may reshape or gather, but not compute."""
        return Interval(move(self.lo), move(self.hi))

    def _end_products(self, other: "Interval") -> list[Floats]:
        return [a * b for a in (self.lo, self.hi) for b in (other.lo, other.hi)]


def _nearest_ends(number: Any) -> tuple[float, float]:
    """Each end is within one unit in its last place; Python rounds a quotient of integers so."""
    if hasattr(number, "rad"):
        return float(number.lower()), float(number.upper())
    try:
        exact = number if isinstance(number, Fraction | int) else None
        nearest = int(number.p) / int(number.q) if exact is None else float(exact)
    except OverflowError:
        return np.nan, np.nan
    return nearest, nearest

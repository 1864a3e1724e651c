"""The floats of a modelling library as exact numbers, with notes on how each was read."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from frlp_models.base.errors import InputError
from frlp_models.base.exact import SHORT_DENOMINATOR, SHORT_DIGITS, quoted, short_fraction

_WHOLE_NUMBERS_END = 2**53  # from here on, floats skip some whole numbers
# A float this near a fraction this short is probably that fraction, after many roundings.
_NEAR, _VERY_SHORT_DENOMINATOR = 1e-12, 1000

_whole_number = lru_cache(maxsize=1024)(Fraction)


class FloatReader:
    """Reads numbers exactly, and remembers how, since the proof is about that reading."""

    def __init__(self, library: str) -> None:
        self._library = library
        self._known: dict[float, Fraction] = {}
        self._moved: list[float] = []
        self._binary: list[float] = []
        self._huge: list[float] = []
        self._nearly: dict[float, Fraction] = {}
        self.near_miss = ""  # words on the last float that just missed a short number

    def read(self, value: object) -> Fraction:
        """A refusal, like `near_miss`, is worded to follow the number's place."""
        if type(value) is int:
            return _whole_number(value)
        if type(value) is not float:
            if isinstance(value, numbers.Rational):
                return Fraction(int(value.numerator), int(value.denominator))
            if isinstance(value, Decimal) and value.is_finite():
                return Fraction(value)
            if not isinstance(value, numbers.Real):
                raise _not_finite(value)
            value = float(value)
        if value not in self._known:
            self._known[value] = self._first_reading(value)
        if value in self._nearly:
            self.near_miss = f"holds {abs(value)!r}, which is near {abs(self._nearly[value])}"
        return self._known[value]

    def notes(self) -> tuple[str, ...]:
        notes = []
        if self._moved:
            example = self._moved[0]
            notes.append(
                f"Floats next to a short fraction were read as that fraction ({len(self._moved)} "
                f"distinct, such as {abs(example)!r} as {abs(self._known[example])})."
            )
        if self._binary:
            notes.append(
                f"Floats next to no short fraction were read as their exact binary values "
                f"({len(self._binary)} distinct, such as {self._binary[0]!r}). "
                "The proof is about those values."
            )
        if self._huge:
            notes.append(
                f"Warning: {abs(self._huge[0]):.0f} is a float of 2^53 or more, so "
                f"{self._library} may have rounded it. The proof is about the value shown."
            )
        exact = f"Every number of the {self._library} problem was read at its exact value."
        return tuple(notes) or (exact,)

    def _first_reading(self, value: float) -> Fraction:
        if not math.isfinite(value):
            raise _not_finite(value)
        exact = Fraction(value)
        if value.is_integer():
            if abs(value) >= _WHOLE_NUMBERS_END:
                self._huge.append(value)
            return exact
        if _is_surely_long(value):
            self._binary.append(value)
            return exact
        if (short := short_fraction(value)) is not None:
            if short != exact:
                self._moved.append(value)
            return short
        self._binary.append(value)
        nearest = exact.limit_denominator(_VERY_SHORT_DENOMINATOR)
        if abs(value - nearest) <= _nearness(value):
            self._nearly[value] = nearest
        return exact


def _nearness(value: float) -> float:
    return _NEAR * min(max(abs(value), 0.01), 100)


def _is_surely_long(value: float) -> bool:
    """A quick way to see that a float is near no short number, for an LP may have a million.

    Below 1000, a short fraction that near would be a convergent of its continued fraction.
    """
    if abs(value) >= 1000 or abs(float(f"{value:.{SHORT_DIGITS}g}") - value) <= 8 * math.ulp(value):
        return False
    above, scale = value.as_integer_ratio()
    below, earlier, denominator = scale, 1, 0
    while below and (following := earlier + above // below * denominator) <= SHORT_DENOMINATOR:
        earlier, denominator = denominator, following
        above, below = below, above % below
    distance_to_last_convergent = below / (scale * denominator)
    return distance_to_last_convergent > 2 * _nearness(value)


def _not_finite(value: object) -> InputError:
    return InputError(f"holds {quoted(value)}, which is not a finite number")

"""A domain in numbers, to go between shares of it and the user's own coordinates."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from frlp_models.base.errors import InputError
from frlp_models.base.exact import exact_text, ratio_text

Place = Fraction | float  # a float only where it is irrational
_ROUNDING = 1e-15  # of a float that was meant to be an end, as a part of its size


@dataclass(frozen=True)
class End:
    """An irrational end has a rational `value` that agrees with it to some 70 digits."""

    value: Fraction
    formula: str = field(default="", compare=False)  # as it was written, if it is irrational

    def __str__(self) -> str:
        return self.formula or exact_text(self.value)


@dataclass(frozen=True)
class Axis:
    """On a half-line, `hi` is where the knots end, and shares are those of the part up to there."""

    lo: End
    hi: End
    is_endless: bool = False

    @staticmethod
    def between(lo: Fraction, hi: Fraction) -> "Axis":
        return Axis(End(lo), End(hi))

    def __str__(self) -> str:
        return f"[{self.lo}, inf)" if self.is_endless else f"[{self.lo}, {self.hi}]"

    def ending_at(self, place: Fraction) -> "Axis":
        """The same domain. Only a half-line changes."""
        return replace(self, hi=End(place)) if self.is_endless else self

    @property
    def is_rational(self) -> bool:
        return not (self.lo.formula or self.hi.formula)

    @property
    def width(self) -> Fraction:
        return self.hi.value - self.lo.value

    @property
    def float_ends(self) -> tuple[float, float]:
        return float(self.lo.value), float(self.hi.value)

    def place(self, share: Fraction) -> Place:
        value = self.lo.value + self.width * share
        is_irrational = (self.lo.formula and share != 1) or (self.hi.formula and share != 0)
        return float(value) if is_irrational else value

    def exact_place(self, share: Fraction) -> Fraction | str:
        """One that is irrational is a formula, as text."""
        if self.is_rational or share in (0, 1):
            end = self.hi if share else self.lo
            return end.formula or self.lo.value + self.width * share
        lo, hi = (f"({end})" if " " in str(end) else str(end) for end in (self.lo, self.hi))
        if not self.lo.value:
            return f"{exact_text(share)}*{hi}"
        return f"{self.lo} + {exact_text(share)}*({hi} - {f'({lo})' if lo[0] == '-' else lo})"

    def float_places(self, shares: Any) -> Any:
        """Of a float, or an array of them."""
        lo, hi = self.float_ends
        return lo * (1 - shares) + hi * shares

    def share(self, place: Place | int) -> Place:
        """Exact if both the place and the ends are."""
        if isinstance(place, Fraction | int) and self.is_rational:
            if not self.lo.value <= place <= self.hi.value:
                raise InputError(f"{place} is outside {self}")
            return (place - self.lo.value) / self.width
        lo, hi = self.float_ends
        if not lo - self._slop <= place <= hi + self._slop:
            raise InputError(f"{place} is outside {self}")
        return min(max((float(place) - lo) / (hi - lo), 0.0), 1.0)

    def float_shares(self, places: Any) -> Any:
        """Of an array of floats."""
        for extreme in (places.min(), places.max()) if places.size else ():
            self.share(float(extreme))
        lo, hi = self.float_ends
        return ((places - lo) / (hi - lo)).clip(0, 1)

    @property
    def _slop(self) -> float:
        return _ROUNDING * max(map(abs, self.float_ends))


UNIT_AXIS = Axis.between(Fraction(0), Fraction(1))


def place_text(place: Place, exactly: Callable[[Fraction], str] = ratio_text) -> str:
    return f"about {place:.9g}" if isinstance(place, float) else exactly(place)

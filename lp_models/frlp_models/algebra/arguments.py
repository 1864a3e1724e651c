"""What may stand as a function's argument, a limit of an integral, or a side of `where`."""

from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple


class Argument(NamedTuple):
    """offset + sign·point: a point, one minus a point, or a constant, whose `point` is empty."""

    point: str
    offset: Fraction = Fraction(0)
    sign: int = 1

    @staticmethod
    def constant(value: Fraction | int) -> "Argument":
        return Argument("", Fraction(value), 0)

    @property
    def is_constant(self) -> bool:
        return not self.point

    @property
    def is_mirrored(self) -> bool:
        """Whether it is one minus a point, and so falls as the point rises."""
        return self.sign < 0

    def at(self, place: Fraction) -> Fraction:
        """Its value when its point is at this place."""
        return self.offset + self.sign * place

    def mirrored(self) -> "Argument":
        """One minus the argument."""
        return Argument(self.point, 1 - self.offset, -self.sign)

    def substituted(self, changes: Mapping[str, "Argument"]) -> "Argument":
        if self.point not in changes:
            return self
        return changes[self.point].mirrored() if self.is_mirrored else changes[self.point]

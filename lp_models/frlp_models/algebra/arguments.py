"""What may stand as a function's argument, a limit of an integral, or a side of `where`."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from frlp_models.base.errors import NotLinear
from frlp_models.base.exact import check_fits

_ZERO, _ONE = Fraction(0), Fraction(1)
_PLAIN = (_ZERO, _ONE), (_ONE, -_ONE)  # the offsets and slopes of p and of 1 − p


@dataclass(frozen=True, order=True, init=False)
class Argument:
    """An offset, plus a rational slope times each of some points.

    It is *plain* if it is a point, one minus a point, or a constant in [0, 1]. Code that knows only
    plain arguments, or only those in one point, reads them through `sign`, `is_mirrored` or
    `point`. Those refuse any other argument, so that none is ever misread.

    Any other in one point is *moved*, as p/2 is. One in several points is *joint*.
    """

    points: tuple[str, ...]  # in order
    offset: Fraction
    slopes: tuple[Fraction, ...]  # one for each point; none is zero
    is_plain: bool = field(compare=False, repr=False)

    def __init__(self, point: str, offset: Fraction = _ZERO, slope: Fraction | int = _ONE) -> None:
        """offset + slope·point."""
        self._fill({point: slope}, offset)

    @staticmethod
    def constant(value: Fraction | int) -> "Argument":
        return Argument.of({}, Fraction(value))

    @staticmethod
    def of(slopes: Mapping[str, Fraction | int], offset: Fraction = _ZERO) -> "Argument":
        argument = object.__new__(Argument)
        argument._fill(slopes, offset)
        return argument

    def _fill(self, slopes: Mapping[str, Fraction | int], offset: Fraction) -> None:
        points = tuple(sorted(point for point, slope in slopes.items() if slope))
        kept = tuple(Fraction(slopes[point]) for point in points)
        is_plain = (offset, *kept) in _PLAIN if points else 0 <= offset <= 1
        vars(self).update(points=points, offset=offset, slopes=kept, is_plain=is_plain)

    def __hash__(self) -> int:
        """A fraction is slow to hash, and the slopes seldom tell two arguments apart."""
        return hash((self.points, self.offset.numerator, self.offset.denominator))

    @property
    def is_constant(self) -> bool:
        return not self.points

    @property
    def point(self) -> str:
        """Its one point. It is empty for a constant."""
        if len(self.points) > 1:
            raise NotLinear("here an argument may have only one point")
        return self.points[0] if self.points else ""

    @property
    def sign(self) -> int:
        """1 for a point, -1 for one minus a point, and 0 for a constant."""
        if not self.is_plain:
            raise NotLinear("here an argument must be a constant, a point, or one minus a point")
        return self.slopes[0].numerator if self.points else 0

    @property
    def is_mirrored(self) -> bool:
        """Of a plain argument: whether it is one minus a point."""
        return self.sign < 0

    @property
    def least(self) -> Fraction:
        """While each point ranges over all of [0, 1]."""
        return self.offset + sum(slope for slope in self.slopes if slope < 0)

    @property
    def greatest(self) -> Fraction:
        return self.offset + sum(slope for slope in self.slopes if slope > 0)

    def items(self) -> Iterator[tuple[str, Fraction]]:
        """Each point with its slope."""
        return zip(self.points, self.slopes, strict=True)

    def slope(self, point: str) -> Fraction:
        return self.slopes[self.points.index(point)] if point in self.points else _ZERO

    def at(self, place: Fraction) -> Fraction:
        """Its value when its one point is at this place."""
        return self.offset + self.slope(self.point) * place

    def value(self, place: Mapping[str, Fraction]) -> Fraction:
        return self.offset + sum(slope * place[point] for point, slope in self.items())

    def preimage(self, value: Fraction) -> Fraction:
        """The place of its one point at which it has this value. It may be outside [0, 1]."""
        return (value - self.offset) / self.slope(self.point)

    def solved_for(self, point: str, value: "Argument") -> "Argument":
        """What the point is, wherever this argument equals the value."""
        return Argument(point) + (value - self).scaled(1 / self.slope(point))

    def __add__(self, other: "Argument") -> "Argument":
        points = {*self.points, *other.points}
        slopes = {point: check_fits(self.slope(point) + other.slope(point)) for point in points}
        return Argument.of(slopes, check_fits(self.offset + other.offset))

    def __sub__(self, other: "Argument") -> "Argument":
        return self + other.scaled(-1)

    def scaled(self, factor: Fraction | int) -> "Argument":
        slopes = {point: factor * slope for point, slope in self.items()}
        return Argument.of(slopes, factor * self.offset)

    def mirrored(self) -> "Argument":
        """One minus the argument."""
        return Argument.of({point: -slope for point, slope in self.items()}, 1 - self.offset)

    def substituted(self, changes: Mapping[str, "Argument"]) -> "Argument":
        """Every listed point replaced, all at once."""
        if not any(point in changes for point in self.points):
            return self
        if self.is_plain:
            return changes[self.point].mirrored() if self.is_mirrored else changes[self.point]
        parts = (changes.get(p, Argument(p)).scaled(slope) for p, slope in self.items())
        return sum(parts, Argument.constant(self.offset))

"""A grid: the exact knots that cut [0, 1] into cells, evenly or not."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

from frlp_models.base.errors import InputError


@dataclass(frozen=True)
class Grid:
    """Knots that rise from 0 to 1. Cell i lies between knots i and i + 1."""

    knots: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        if len(self.knots) < 2 or self.knots[0] != 0 or self.knots[-1] != 1:
            raise InputError("the knots must start at 0 and end at 1")
        for left, right in pairwise(self.knots):
            if left >= right:
                raise InputError(f"the knots must increase, but {right} follows {left}")

    @staticmethod
    def even(cells: int) -> "Grid":
        return Grid(tuple(Fraction(i, cells) for i in range(cells + 1)))

    @staticmethod
    def through(places: Iterable[Fraction]) -> "Grid":
        """The grid whose knots are 0, 1 and these places, which may come in any order."""
        return Grid(tuple(sorted({Fraction(0), Fraction(1), *places})))

    @property
    def cells(self) -> int:
        return len(self.knots) - 1

    @property
    def widths(self) -> list[Fraction]:
        return [right - left for left, right in pairwise(self.knots)]

    @cached_property
    def is_even(self) -> bool:
        return all(knot * self.cells == i for i, knot in enumerate(self.knots))

    def locate(self, x: Fraction) -> tuple[int, Fraction]:
        """The cell that holds x, and how far along it x lies, from 0 to 1."""
        if not 0 <= x <= 1:
            raise InputError(f"{x} is outside [0, 1]")
        cell = min(bisect_right(self.knots, x), self.cells) - 1
        left, right = self.knots[cell : cell + 2]
        return cell, (x - left) / (right - left)

    def includes(self, other: "Grid") -> bool:
        """Whether each knot of the other is a knot of this one."""
        return all(self.knots[bisect_left(self.knots, knot)] == knot for knot in other.knots)

    def union(self, other: "Grid") -> "Grid":
        return self if other == self else Grid.through(self.knots + other.knots)

    def mirrored(self) -> "Grid":
        """The image under x -> 1 − x."""
        return Grid(tuple(1 - knot for knot in reversed(self.knots)))

    @cached_property
    def symmetric(self) -> "Grid":
        """Its knots together with their mirror images."""
        return self.union(self.mirrored())

    def refined(self, parts: int | Sequence[int] = 2) -> "Grid":
        """Each cell is cut into equal parts: so many for all, or so many for each."""
        counts = [parts] * self.cells if isinstance(parts, int) else parts
        knots = [self.knots[0]]
        for (left, right), count in zip(pairwise(self.knots), counts, strict=True):
            knots += [left + (right - left) * Fraction(k, count) for k in range(1, count)]
            knots.append(right)
        return Grid(tuple(knots))

    def pinned(self, required: "Grid") -> "Grid":
        """With the required knots, and without any of its own that would leave a sliver of a cell.

        A sliver is under a quarter as wide as either of the cells beside the knot.
        """
        if self.includes(required):
            return self
        kept = set(self.knots)
        for place in required.knots:
            cell, _ = self.locate(place)
            for i in {cell, cell + 1} - {0, self.cells}:
                before, knot, after = self.knots[i - 1 : i + 2]
                if 4 * abs(knot - place) < min(knot - before, after - knot):
                    kept.discard(knot)
        return Grid.through([*kept, *required.knots])

    def coarsened(self, cells: int) -> "Grid":
        """A grid of at most this many cells.

        It is even if this one is, or has those knots. Otherwise it keeps some of this one's knots.
        """
        if cells >= self.cells:
            return self
        if self.is_even or self.includes(Grid.even(cells)):
            return Grid.even(cells)
        kept = (round(Fraction(i * self.cells, cells)) for i in range(cells + 1))
        return Grid(tuple(self.knots[i] for i in kept))

"""A grid: the exact knots that cut [0, 1] into cells, evenly or not."""

from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable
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

    def refined(self, parts: int = 2, only: Container[int] | None = None) -> "Grid":
        """Each cell, or only those with these numbers, is cut into equal parts."""
        cuts = (
            self.knots[cell] + width * part / parts
            for cell, width in enumerate(self.widths)
            if only is None or cell in only
            for part in range(1, parts)
        )
        return Grid.through([*self.knots, *cuts])

    def coarsened(self, cells: int) -> "Grid":
        """A grid of at most this many cells, which is dense where this one is.

        An even grid stays even. Any other keeps some of its own knots.
        """
        if cells >= self.cells:
            return self
        if self.is_even:
            return Grid.even(cells)
        kept = (round(Fraction(i * self.cells, cells)) for i in range(cells + 1))
        return Grid(tuple(self.knots[i] for i in kept))

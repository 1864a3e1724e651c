"""Exact functions on [0, 1] and on the unit square, linear between their knots."""

from bisect import bisect_right
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import ClassVar

from frlp_models.base import limits
from frlp_models.base.errors import InputError


def uniform_knots(n: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(i, n) for i in range(n + 1))


@dataclass(frozen=True)
class Polyline:
    knots: tuple[Fraction, ...]
    values: tuple[Fraction, ...]
    arity: ClassVar[int] = 1

    def __post_init__(self) -> None:
        _check_knots(self.knots, limits.CELLS)
        if len(self.values) != len(self.knots):
            raise InputError(f"there are {len(self.knots)} knots but {len(self.values)} values")

    def __call__(self, x: Fraction) -> Fraction:
        cell, weight = locate(self.knots, x)
        return (1 - weight) * self.values[cell] + weight * self.values[cell + 1]

    def slopes(self) -> list[Fraction]:
        corners = pairwise(zip(self.knots, self.values, strict=True))
        return [(w - v) / (y - x) for (x, v), (y, w) in corners]


@dataclass(frozen=True)
class Surface:
    """values[i][j] is the value at (knots[i], knots[j]); each cell is bilinear."""

    knots: tuple[Fraction, ...]
    values: tuple[tuple[Fraction, ...], ...]
    arity: ClassVar[int] = 2

    def __post_init__(self) -> None:
        _check_knots(self.knots, limits.SURFACE_CELLS)
        size = len(self.knots)
        if len(self.values) != size or any(len(row) != size for row in self.values):
            raise InputError(f"there are {size} knots, so the values must be {size} by {size}")

    def __call__(self, x: Fraction, y: Fraction) -> Fraction:
        (i, u), (j, v) = locate(self.knots, x), locate(self.knots, y)
        near, far = ((1 - v) * row[j] + v * row[j + 1] for row in self.values[i : i + 2])
        return (1 - u) * near + u * far


ExactFunction = Polyline | Surface


def locate(knots: tuple[Fraction, ...], x: Fraction) -> tuple[int, Fraction]:
    """The cell that holds x, and how far along it x lies."""
    if not 0 <= x <= 1:
        raise InputError(f"{x} is outside [0, 1]")
    cell = min(bisect_right(knots, x), len(knots) - 1) - 1
    return cell, (x - knots[cell]) / (knots[cell + 1] - knots[cell])


def _check_knots(knots: tuple[Fraction, ...], most_cells: int) -> None:
    if len(knots) > most_cells + 1:
        raise InputError(f"there are {len(knots) - 1} cells, and the limit is {most_cells}")
    if len(knots) < 2 or knots[0] != 0 or knots[-1] != 1:
        raise InputError("the knots must start at 0 and end at 1")
    for left, right in pairwise(knots):
        if left >= right:
            raise InputError(f"the knots must increase, but {right} follows {left}")

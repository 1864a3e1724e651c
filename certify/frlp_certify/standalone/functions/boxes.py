"""Boxes

A box gives each point a side, which is a closed interval within [0, 1]. A proof by functions
starts from the whole cube, and cuts it into boxes on each of which the slack is plainly >= 0.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..algebra.arguments import Argument, AtPoint, Point, span_over
from ..basics.bernstein import Span


class Side:
    """An interval. `knots` holds its two ends, and all knots of a grid that lie between them."""

    def __init__(self, knots: Sequence[Fraction]) -> None:
        self.knots = knots
        self.span = Span(knots[0], knots[-1])
        self.mirrored_span = Span(1 - knots[-1], 1 - knots[0])
        self.width = knots[-1] - knots[0]
        self.known_cuts: dict[Fraction, tuple[Side, Side]] = {}

    def is_within_one_cell(self) -> bool:
        return len(self.knots) == 2

    def cut_at(self, x: Fraction) -> tuple[Side, Side]:
        """The two sides that meet at x, and together make up this one."""
        if x not in self.known_cuts:
            if not self.span.lo < x < self.span.hi:
                raise ArithmeticError("a cut misses its side")
            below = self.knots[: bisect_left(self.knots, x)]
            above = self.knots[bisect_right(self.knots, x) :]
            self.known_cuts[x] = Side([*below, x]), Side([x, *above])
        return self.known_cuts[x]


Box = Mapping[Point, Side]


class Cut(NamedTuple):
    point: Point
    at: Fraction


def cut_in_two(box: Box, cut: Cut) -> list[Box]:
    """Two boxes that cover this one."""
    return [{**box, cut.point: part} for part in box[cut.point].cut_at(cut.at)]


def span_in(box: Box, x: Argument) -> Span:
    """The values that the argument takes in the box."""
    if isinstance(x, Fraction):
        return Span(x, x)
    if not isinstance(x, AtPoint):
        return span_over(x, {point: side.span for point, side in box.items()})
    side = box[x.point]
    return side.mirrored_span if x.is_mirrored else side.span


# A lower bound is counted in units of 1 / UNITS. It is quick to keep to whole units, by rounding
# each quotient down with `floordiv`. Where that loses too much, `Fraction` divides exactly.
UNITS = 2**60
Units = int | Fraction
DivideDown = Callable[[Units, int], Units]


class Minorant(NamedTuple):
    """A polynomial that is nowhere above the slack, by its Bernstein coefficients in units."""

    degrees: Mapping[Point, int]
    coefficients: Sequence[Units]

    def is_nonnegative(self) -> bool:
        return min(self.coefficients) >= 0


class Diagonal(NamedTuple):
    """A condition lesser <= greater between two points, whose two sides span the same values."""

    lesser: AtPoint
    greater: AtPoint

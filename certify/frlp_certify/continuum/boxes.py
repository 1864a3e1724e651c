"""Boxes with exact integer corners, how they are halved, and how they meet the domain.

Each point of an inequality is an axis. Along it, the place a fraction z across the cell with
number k has the position (k + z)·CELL, so a cell can be halved DEPTH times.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
DEPTH = 30
CELL = 1 << DEPTH


class BoxArgument(NamedTuple):
    """An argument in positions: offset + sign·(the position on the axis)."""

    axis: int
    offset: int
    sign: int


BoxCondition = tuple[BoxArgument, BoxArgument]  # the first is at most the second


class Corner(NamedTuple):
    """A point, with the cells from which it is approached, as a derivative needs."""

    cells: list[int]
    positions: list[int]


def middle(lo: Ints, hi: Ints, cells: int) -> Ints:
    """Where an interval is cut: at a knot if it has one inside, and alike in its mirror image."""
    toward_end = lo + hi > cells * CELL
    at_knot = (((lo + hi) >> DEPTH) + toward_end) // 2 * CELL
    return np.where(hi - lo > CELL, at_knot, (lo + hi) // 2)


@dataclass(frozen=True)
class Boxes:
    """lo and hi have a row for each axis, and a column for each box."""

    lo: Ints
    hi: Ints

    @staticmethod
    def joined(parts: Sequence["Boxes"]) -> "Boxes":
        return Boxes(np.hstack([b.lo for b in parts]), np.hstack([b.hi for b in parts]))

    def __len__(self) -> int:
        return int(self.lo.shape[1])

    def __getitem__(self, index: Any) -> "Boxes":
        return Boxes(self.lo[:, index], self.hi[:, index])

    @property
    def widths(self) -> Ints:
        return self.hi - self.lo

    def halved(self, axes: Ints, cells: int) -> "Boxes":
        each = np.arange(len(self))
        cut = middle(self.lo[axes, each], self.hi[axes, each], cells)
        lo, hi = np.repeat(self.lo, 2, axis=1), np.repeat(self.hi, 2, axis=1)
        hi[axes, 2 * each] = lo[axes, 2 * each + 1] = cut
        return Boxes(lo, hi)

    def corner(self, box: int, ends: Ints) -> Corner:
        """`ends` is 0 or 1 for each axis."""
        positions = np.where(ends, self.hi[:, box], self.lo[:, box])
        return Corner(((positions - ends) >> DEPTH).tolist(), positions.tolist())

    def span(self, side: BoxArgument) -> tuple[Ints, Ints]:
        """The least and the greatest value of the argument on each box."""
        lo, hi = (side.offset + side.sign * end[side.axis] for end in (self.lo, self.hi))
        return (lo, hi) if side.sign > 0 else (hi, lo)

    def meeting(self, conditions: Sequence[BoxCondition]) -> "Boxes":
        """A box that only touches the domain can go: the domain is the closure of its interior."""
        keep = np.ones(len(self), bool)
        for low, high in conditions:
            keep &= self.span(low)[0] < self.span(high)[1]
        return self[keep]

    def straddling(self, condition: BoxCondition) -> Mask:
        """Whether the condition fails somewhere in the box."""
        return self.span(condition[0])[1] > self.span(condition[1])[0]

    def is_diagonal(self, condition: BoxCondition) -> Mask:
        """Whether both sides span the same interval, so that the condition is a diagonal."""
        (a_lo, a_hi), (b_lo, b_hi) = map(self.span, condition)
        return np.asarray(
            (a_lo == b_lo) & (a_hi == b_hi) & (condition[0].axis != condition[1].axis)
        )

    def corners_meeting(self, condition: BoxCondition) -> Mask:
        """Which corners meet it: an axis of length 2 or 1 for each point, and then the boxes."""
        low, high = (
            side.offset
            + side.sign
            * spread(np.stack([self.lo[side.axis], self.hi[side.axis]]), (side.axis,), len(self.lo))
            for side in condition
        )
        return np.asarray(low <= high)


def spread(values: NDArray[Any], axes: Sequence[int], dimensions: int) -> NDArray[Any]:
    """An array over some axes, in rising order, and the boxes; now over all axes and the boxes."""
    return np.expand_dims(values, [axis for axis in range(dimensions) if axis not in axes])

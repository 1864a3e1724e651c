"""The ties and gaps of a lifted claim, and what they make of each box."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import accumulate, permutations
from operator import add

import numpy as np
from flint import fmpq

from frlp_certify.continuum.boxes import Boxes, Ints, Mask, spread
from frlp_certify.continuum.chains import along, to_powers
from frlp_certify.continuum.exact_values import bernstein_below, in_integers
from frlp_certify.continuum.polynomials import ExactArray, exact
from frlp_certify.continuum.problem import Problem
from frlp_certify.continuum.slanted.lifting import Lifted
from frlp_certify.continuum.slanted.simplices import Simplex, clipped, is_nonnegative
from frlp_certify.continuum.slanted.vertices import Vertices
from frlp_certify.core.intervals import Floats, Interval, down
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.constants import ends

MOST_EXACT_POINTS = 5  # a box of k points is k! simplices


class Region:
    """Its *rows* are affine: the ties, which are 0 in the domain, then the gaps, which are ≥ 0.

    Conditions in one point are the problem's own affair.
    """

    def __init__(self, lifted: Lifted, problem: Problem) -> None:
        self._problem, self._ties = problem, len(lifted.ties)
        self.own_axes = len(problem.points) - self._ties
        rows = [*(tie - Argument(point) for point, tie in lifted.ties.items()), *lifted.gaps]
        slopes = np.array([[row.slope(p) for p in problem.points] for row in rows], object)
        self._exact_slopes = exact(slopes.reshape(len(rows), len(problem.points)))
        self._exact_offsets = exact(np.array([row.offset for row in rows], object))
        self._slopes = Interval.around(self._exact_slopes)
        self._offsets = Interval.around(self._exact_offsets)
        self.vertices = Vertices(_middle(self._slopes), _middle(self._offsets), self._ties)

    def meets(self, boxes: Boxes) -> Mask:
        """False only where a row shows that the box misses the domain."""
        sides = self._problem.places(boxes.lo).hull(self._problem.places(boxes.hi))
        parts = (self._slopes[:, axis, None] * sides[axis] for axis in range(len(boxes.lo)))
        rows = reduce(add, parts, self._offsets[:, None])
        return np.asarray(~((rows.hi < 0).any(axis=0) | (rows.lo[: self._ties] > 0).any(axis=0)))

    def bounds(self, boxes: Boxes, corners: Floats, multipliers: Floats) -> Floats:
        """A lower bound on each box's part of the domain, from those at its corners.

        In the domain, taking away any multiple of a tie, or a multiple ≥ 0 of a gap, does not raise
        the slack. The rows are affine, so the interpolant of the new corners is below what is left.
        """
        safe = np.vstack([multipliers[: self._ties], np.maximum(multipliers[self._ties :], 0)])
        factors = [Interval.exactly(-multiplier) for multiplier in safe]
        total = _weighted(self._offsets, factors).lo
        both_ends = self._problem.places(np.stack([boxes.lo, boxes.hi], axis=1))
        for axis in range(dimensions := len(boxes.lo)):
            slope = _weighted(self._slopes[:, axis], factors)
            total = down(total + spread(slope.least_product(both_ends[axis]), (axis,), dimensions))
        return np.asarray(down(total + corners).reshape(-1, len(boxes)).min(axis=0))

    def miss_exactly(self, boxes: Boxes) -> Mask:
        """True only where the box meets the domain in a set with no interior."""
        lo, hi = self._problem.exact_places(boxes.lo), self._problem.exact_places(boxes.hi)
        rising, falling = np.maximum(self._exact_slopes, 0), np.minimum(self._exact_slopes, 0)
        greatest = rising @ hi + falling @ lo + self._exact_offsets[:, None]
        least = rising @ lo + falling @ hi + self._exact_offsets[:, None]
        misses = (greatest <= 0).any(axis=0) | (least[: self._ties] >= 0).any(axis=0)
        for box in np.flatnonzero(~misses) if self.own_axes <= MOST_EXACT_POINTS else ():
            misses[box] = not any(self._simplices(lo[:, box], hi[:, box], self._orders()))
        return np.asarray(misses)

    def proved_exactly(self, boxes: Boxes) -> Mask:
        """For boxes within one cell. Lower ends of the coefficients give a lower polynomial."""
        problem = self._problem
        powers, _ = in_integers(bernstein_below(problem, boxes))
        for axis in range(len(boxes.lo)):
            powers = along(to_powers(powers.shape[axis] - 1), powers, axis, problem.budget)
        lo, hi = problem.exact_places(boxes.lo).T, problem.exact_places(boxes.hi).T
        parts = (self._simplices(*corners, self._orders()) for corners in zip(lo, hi, strict=True))
        proved = (
            is_nonnegative(powers[..., k], part, problem.budget) for k, part in enumerate(parts)
        )
        return np.fromiter(proved, bool)

    def places_near(
        self, lo: Ints, hi: Ints, vertex: Floats, inner: Floats, steps: Sequence[Fraction]
    ) -> Iterator[list[Fraction]]:
        """Exact places of one box's part of the domain, so far inward from about this vertex.

        Those with a step above 0 are in its interior. `inner` is a place beside the vertex.
        """
        start, end = self._problem.exact_places(lo), self._problem.exact_places(hi)
        z_vertex, z_inner = ((x - _floats(start)) / _floats(end - start) for x in (vertex, inner))
        order = np.argsort(-z_inner[: self.own_axes]).tolist()
        found = [(v, s) for s in self._simplices(start, end, [order]) for v in s]
        if not found:
            return
        nearest, simplex = min(found, key=lambda f: abs(_floats(f[0][: len(lo)]) - z_vertex).sum())
        inward = np.sum(simplex, axis=0) / len(simplex) - nearest
        for step in exact(steps):
            place = start + (end - start) * (nearest + inward * step)[: len(lo)]
            yield [ends(x)[0] for x in place[: self.own_axes]]

    def _orders(self) -> Iterable[Sequence[int]]:
        return permutations(range(self.own_axes))

    def _simplices(
        self, lo: ExactArray, hi: ExactArray, orders: Iterable[Sequence[int]]
    ) -> Iterator[Simplex]:
        """With all orders, they cover the box's part of the domain.

        Raise the untied points one by one, in some order, from one corner to the opposite one. The
        places on the way are the vertices of a simplex. A vertex holds z, which runs from 0 to 1
        along each side; then 1 − z for the tied points; and then the gaps.
        """
        own, width = self.own_axes, hi - lo
        untied = np.concatenate([lo[:own], np.full(self._ties, fmpq(0))])

        def vertex(own_z: ExactArray) -> ExactArray:
            place = untied.copy()
            place[:own] += own_z * width[:own]
            rows = (
                self._exact_slopes @ place + self._exact_offsets
            )  # a tie is then its point's value
            tied_z = (rows[: self._ties] - lo[own:]) / width[own:]
            return np.concatenate([own_z, tied_z, 1 - tied_z, rows[self._ties :]])

        unit = np.eye(own, dtype=int).astype(object) * fmpq(1)
        first = vertex(0 * unit[0])
        rises = [vertex(unit[axis]) - first for axis in range(own)]
        for order in orders:
            simplex = list(accumulate((rises[axis] for axis in order), initial=first))
            yield from clipped(simplex, range(own, len(first)), self._problem.budget)


def _weighted(numbers: Interval, factors: Sequence[Interval]) -> Interval:
    return reduce(add, (numbers[k] * f for k, f in enumerate(factors)), Interval.exactly([0]))


def _middle(numbers: Interval) -> Floats:
    return (numbers.lo + numbers.hi) / 2


def _floats(numbers: ExactArray) -> Floats:
    return _middle(Interval.around(numbers))

"""The vertices of a box's part of the domain, and the multipliers for a linear function there.

That is a tiny LP on each box. The slopes of the conditions are the same on all boxes, so its bases
are listed once and tried on all boxes together. This is in plain floats, and no proof rests on it.
"""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from frlp_certify.continuum.boxes import Mask
from frlp_certify.core.intervals import Floats

_MOST_VERTICES = 2000  # beyond them, bases with more conditions are left out
_ROUNDING_ERROR = 1e-14
_INSIDE = 1e-9  # of a box's width


class _Basis(NamedTuple):
    """These rows are 0, which fixes the `free` axes. Each other axis is at an end of the box."""

    rows: list[int]
    free: list[int]
    inverse: Floats
    ends: Floats  # 0 or 1 for each axis and each vertex; 0 for a free axis


class Sample(NamedTuple):
    """The last axis of each array is for the boxes."""

    places: Floats  # an axis for the coordinates, and one for the candidates for a vertex
    is_vertex: Mask  # for each candidate
    centre: Floats  # the mean of the vertices
    has_interior: Mask


class Vertices:
    """Each row, slopes·x + offset, is 0 if it is among the first `equations`, and otherwise ≥ 0."""

    def __init__(self, slopes: Floats, offsets: Floats, equations: int) -> None:
        self._slopes, self._offsets, self._equations = slopes, offsets, equations
        self._bases: list[_Basis] = []
        self.count = 0
        for inequalities in range(len(slopes) - equations + 1):
            if self.count < _MOST_VERTICES:
                self._bases += self._bases_with(inequalities)
                self.count = sum(basis.ends.shape[1] for basis in self._bases)

    def multipliers(self, lo: Floats, hi: Floats, gradient: Floats) -> Floats:
        """For each row and box. They raise the least of gradient·x − multipliers·rows the most."""
        at_lo = self._slopes @ lo + self._offsets[:, None]
        best, found = np.full(lo.shape[1], -np.inf), np.zeros(at_lo.shape)
        for rows, free, inverse, _ in self._bases:
            multipliers = np.zeros(at_lo.shape)
            multipliers[rows] = inverse.T @ gradient[free]
            multipliers[self._equations :] = np.maximum(multipliers[self._equations :], 0)
            falls = np.minimum(gradient - self._slopes.T @ multipliers, 0) * (hi - lo)
            least = falls.sum(axis=0) - (multipliers * at_lo).sum(axis=0)
            found = np.where(least > best, multipliers, found)
            best = np.fmax(best, least)
        return found

    def sample(self, lo: Floats, hi: Floats) -> Sample:
        places = np.concatenate([self._places(basis, lo, hi) for basis in self._bases], axis=1)
        margins = self._margins(places, lo[:, None], hi[:, None])
        is_vertex = margins.min(axis=0) > -_ROUNDING_ERROR
        centre = (places * is_vertex).sum(axis=1) / np.maximum(is_vertex.sum(axis=0), 1)
        depth = self._margins(centre, lo, hi).min(axis=0)
        is_inside = depth > _INSIDE * (hi - lo).min(axis=0) + _ROUNDING_ERROR
        return Sample(places, is_vertex, centre, is_inside & is_vertex.any(axis=0))

    def _places(self, basis: _Basis, lo: Floats, hi: Floats) -> Floats:
        """An axis for the coordinates, one for the vertices, and one for the boxes."""
        places = lo[:, None] + basis.ends[..., None] * (hi - lo)[:, None]
        places[basis.free] -= np.tensordot(basis.inverse, self._rows_at(places)[basis.rows], 1)
        return np.asarray(places)

    def _rows_at(self, places: Floats) -> Floats:
        return np.asarray((np.tensordot(self._slopes, places, 1).T + self._offsets).T)

    def _margins(self, places: Floats, lo: Floats, hi: Floats) -> Floats:
        """By how much each place keeps each side of its box, and each inequality."""
        return np.concatenate([places - lo, hi - places, self._rows_at(places)[self._equations :]])

    def _bases_with(self, inequalities: int) -> Iterator[_Basis]:
        count, axes = self._slopes.shape
        for chosen in combinations(range(self._equations, count), inequalities):
            rows = [*range(self._equations), *chosen]
            for free in map(list, combinations(range(axes), len(rows))):
                square = self._slopes[np.ix_(rows, free)]
                if not rows or np.linalg.matrix_rank(square) == len(rows):
                    ends = product(*((0,) if axis in free else (0, 1) for axis in range(axes)))
                    inverse = np.asarray(np.linalg.inv(square), float)
                    yield _Basis(rows, free, inverse, np.array(list(ends), float).T)

"""One factor on a box, as a chord and the most that it deviates from that chord."""

from typing import NamedTuple

import numpy as np

from frlp_certify.continuum.boxes import CELL, DEPTH, Ints, middle
from frlp_certify.continuum.polynomials import ExactArray, slices
from frlp_certify.core.intervals import Floats, Interval
from frlp_models.base.budget import Budget

_ZERO = Interval.exactly(0)


class Enclosure(NamedTuple):
    """The factor is the multilinear interpolant of its corners, plus a deviation for each axis."""

    corners: Interval  # an axis of length 2 for each of the factor's axes, and then the boxes
    deviations: list[Interval]


def enclosed(table: ExactArray, budget: Budget) -> Interval:
    result = Interval(np.empty(table.shape), np.empty(table.shape))
    for rows in slices(table, budget):
        part = Interval.around(table[rows])
        result.lo[rows], result.hi[rows] = part.lo, part.hi
    return result


class CellPolynomials:
    """Encloses a factor on boxes that lie within one cell."""

    def __init__(self, table: ExactArray, budget: Budget) -> None:
        self.points, self.cells = table.ndim // 2, len(table)
        powers_first = [*range(1, table.ndim, 2), *range(0, table.ndim, 2)]
        self._coefficients = enclosed(table, budget).rearranged(
            lambda a: np.ascontiguousarray(a.transpose(powers_first)).reshape(*a.shape[1::2], -1)
        )
        self._sags = [sag(self._coefficients, axis) for axis in range(self.points)]
        largest = np.maximum(-self._coefficients.lo, self._coefficients.hi)
        self.size = float(largest.reshape(-1, largest.shape[-1]).sum(axis=0).max())

    def estimates(self, cells: Ints, z: Floats) -> Floats:
        """Its values in plain floats, so far across these cells. Both have a row for each axis."""
        cell = np.ravel_multi_index(tuple(cells), (self.cells,) * self.points)
        values = self._coefficients.lo.take(cell, axis=-1)
        for along in z:
            values = np.polynomial.polynomial.polyval(along, values, tensor=False)
        return np.asarray(values)

    def on(self, lo: Ints, hi: Ints) -> Enclosure:
        """lo and hi have a row for each of the factor's axes."""
        own_cells = lo >> DEPTH
        cell = np.ravel_multi_index(tuple(own_cells), (self.cells,) * self.points)
        values = self._coefficients.rearranged(lambda a: a.take(cell, axis=-1))
        for start, end, first in zip(lo, hi, own_cells * CELL, strict=True):
            z = np.stack([start - first, end - first]) / CELL  # exact
            # Horner's rule uses up the first axis, and puts the two ends just before the boxes.
            terms = values[..., None, :]
            values = terms[-1] + Interval.exactly(0 * z)
            for power in range(len(terms.lo) - 2, -1, -1):
                values = values.scaled(z) + terms[power]
        widths = (hi - lo) / CELL  # powers of two, so their squares are exact
        return Enclosure(
            values, [s[cell].scaled(w * w) for s, w in zip(self._sags, widths, strict=True)]
        )


def sag(coefficients: Interval, axis: int) -> Interval:
    """How far each cell's polynomial φ can be from a chord along the axis, per squared width.

    On an interval of width w, φ minus its chord is −φ″·w²·t, for some t in [0, 1/8].
    """
    second_derivative = Interval.exactly(np.zeros(coefficients.lo.shape[-1]))
    for powers in np.ndindex(coefficients.lo.shape[:-1]):
        if (k := powers[axis]) >= 2:
            term = coefficients[powers].scaled(k * (k - 1))
            # A power of z that is left in φ″ runs from 0 to 1.
            second_derivative += term if sum(powers) == 2 else term.hull(_ZERO)
    return -second_derivative.hull(_ZERO).scaled(1 / 8)


class Chords:
    """Encloses a factor of one point on any interval of the halving, of many cells or of few."""

    def __init__(self, table: ExactArray, grid: Interval, budget: Budget) -> None:
        self._within = CellPolynomials(table, budget)
        self.size, self.estimates = self._within.size, self._within.estimates
        cells = self._cells = len(table)
        each = np.arange(cells, dtype=np.int64)
        on_cells = self._within.on(each[None] * CELL, (each[None] + 1) * CELL)
        # An interval of several cells is filed under the knot at which it is cut.
        self._ends_and_deviations = Interval(np.zeros((3, cells)), np.zeros((3, cells)))
        starts = np.zeros(1, np.int64)
        while len(starts) < cells:
            budget.check()
            stops = np.append(starts[1:], cells)
            several = stops - starts > 1
            cuts = middle(starts * CELL, stops * CELL, cells)[several] >> DEPTH
            for row, found in enumerate(chords(on_cells, grid, starts, stops)):
                self._ends_and_deviations.lo[row, cuts], self._ends_and_deviations.hi[row, cuts] = (
                    found.lo[several],
                    found.hi[several],
                )
            starts = np.union1d(starts, cuts)

    def on(self, lo: Ints, hi: Ints) -> Enclosure:
        rows = self._ends_and_deviations[:, middle(lo[0], hi[0], self._cells) >> DEPTH]
        if (small := hi[0] - lo[0] <= CELL).any():
            corners, (deviation,) = self._within.on(lo[:, small], hi[:, small])
            rows.lo[:2, small], rows.hi[:2, small] = corners.lo, corners.hi
            rows.lo[2, small], rows.hi[2, small] = deviation.lo, deviation.hi
        return Enclosure(rows[:2], [rows[2]])


def chords(
    on_cells: Enclosure, grid: Interval, starts: Ints, stops: Ints
) -> tuple[Interval, Interval, Interval]:
    """For runs of cells that cover the grid: a line's ends, and the factor's distance from it."""
    values, (sags,) = on_cells
    # Any line will do, so plain floats may choose it.
    height = Interval.exactly(values.lo[0, starts])
    rise, run = values.lo[1, stops - 1] - height.lo, grid.hi[stops] - grid.lo[starts]
    slope = Interval.exactly(rise / run)

    def line(runs: Ints, knots: Ints) -> Interval:
        return height[runs] + slope[runs] * (grid[knots] - grid[starts[runs]])

    runs = np.arange(len(starts))
    owner = np.repeat(runs, stops - starts)
    left, right = (values[end] - line(owner, np.arange(len(owner)) + end) for end in (0, 1))
    gap = left.hull(right) + sags
    deviation = Interval(np.minimum.reduceat(gap.lo, starts), np.maximum.reduceat(gap.hi, starts))
    return height, line(runs, stops), deviation

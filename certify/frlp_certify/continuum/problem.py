"""One inequality with its functions put in, ready to be bounded on boxes."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial, reduce
from math import prod
from operator import add, mul
from typing import NamedTuple

import numpy as np
from flint import fmpq

from frlp_certify.continuum.boxes import (
    CELL,
    BoxArgument,
    BoxCondition,
    Boxes,
    Corner,
    Ints,
    Mask,
    middle,
    spread,
)
from frlp_certify.continuum.diagonals import by_diagonals, on_triangles
from frlp_certify.continuum.enclosures import CellPolynomials, Chords, Enclosure, enclosed
from frlp_certify.continuum.factors import Factor, factorised, is_long
from frlp_certify.continuum.pieces import Pieces
from frlp_certify.continuum.polynomials import ExactArray, TooLarge
from frlp_certify.core.intervals import Floats, Interval, down
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition, Strip
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.base.names import symbol_text
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.linear_lemma import Inequality

_ROUNDING_NOISE = 2e-14  # relative to the size of the terms


class Claim(NamedTuple):
    """form ≥ 0, wherever the points meet the conditions and lie in the strips."""

    name: str
    form: Form  # with values for its scalars
    points: tuple[str, ...]
    conditions: tuple[Condition, ...]
    strips: tuple[Strip, ...] = ()

    @staticmethod
    def of(inequality: Inequality, form: Form) -> "Claim":
        return Claim(inequality.name, form, inequality.points, inequality.conditions)


@dataclass(frozen=True)
class Lowest:
    """The least slack is about `slack`, and at most `tolerance` below it."""

    slack: Fraction
    at: dict[str, Fraction]
    tolerance: float


class Problem:
    """The slack is a sum over `products`, each of which lists some of the `factors` by number."""

    def __init__(
        self, claim: Claim, functions: Mapping[str, PiecewiseLinear], budget: Budget
    ) -> None:
        form, self._strips = claim.form, claim.strips
        self.name, self.points = claim.name, claim.points
        self.budget, self.is_long = budget, is_long(form)
        self.pieces = Pieces(form, claim.conditions, functions, budget)
        self.cells = self.pieces.cells
        self._differentiated = form.differentiated_points
        self.conditions: list[BoxCondition] = [
            (self._in_positions(a), self._in_positions(b)) for a, b in claim.conditions
        ]
        products = factorised(form, self.points, budget)
        self.factors: list[Factor] = list(dict.fromkeys(f for factors in products for f in factors))
        numbers = {factor: k for k, factor in enumerate(self.factors)}
        self.products = [[numbers[f] for f in factors] for factors in products]
        self.tables = [
            self.pieces.table(factor.form, [self.points[axis] for axis in factor.axes])
            for factor in self.factors
        ]
        self.grid = enclosed(self.pieces.grid, budget)
        self._enclosers: list[Chords | CellPolynomials] = []
        for table in self.tables:
            budget.check()
            self._enclosers.append(
                Chords(table, self.grid, budget)
                if table.ndim == 2
                else CellPolynomials(table, budget)
            )
        size = sum(prod(self._enclosers[k].size for k in factors) for factors in self.products)
        if not size < 1e100:
            raise TooLarge("its numbers are too large for interval arithmetic")
        self.noise = _ROUNDING_NOISE * size
        # A factor of several points is enclosed only within a cell of each.
        self.fine_axes = sorted({a for f in self.factors if len(f.axes) > 1 for a in f.axes})

    def whole(self) -> Boxes:
        corner = np.zeros((len(self.points), 1), np.int64)
        return Boxes(corner, corner + self.cells * CELL)

    def enclosures(self, boxes: Boxes) -> list[Enclosure]:
        """One for each factor. Boxes share most of their intervals, so each is enclosed once."""
        # An interval is known by where it is cut, or by its start if it is too narrow to cut.
        cuts = middle(boxes.lo, boxes.hi, self.cells) * 2 + (boxes.widths == 1)
        distinct = [np.unique(row, return_index=True, return_inverse=True)[1:] for row in cuts]
        result = []
        for factor, encloser in zip(self.factors, self._enclosers, strict=True):
            lo, hi = boxes.lo[list(factor.axes)], boxes.hi[list(factor.axes)]
            if len(factor.axes) > 1:
                result.append(encloser.on(lo, hi))
                continue
            first, back = distinct[factor.axes[0]]
            corners, (deviation,) = encloser.on(lo[:, first], hi[:, first])
            corners = Interval(corners.lo.take(back, axis=1), corners.hi.take(back, axis=1))
            result.append(Enclosure(corners, [deviation[back]]))
        return result

    def corner_bounds(self, enclosures: list[Enclosure], count: int) -> Floats:
        """Values at the corners whose multilinear interpolant is below the slack on the box.

        At any point each factor is the interpolant of (corner + deviation), so a product of
        factors of different points is the interpolant of their products, cross terms and all.
        """
        dimensions = len(self.points)
        widened = [
            (corners + reduce(add, deviations)).rearranged(
                partial(spread, axes=factor.axes, dimensions=dimensions)
            )
            for factor, (corners, deviations) in zip(self.factors, enclosures, strict=True)
        ]
        # Products in the same points are added first, while their arrays are small.
        sums: dict[tuple[int, ...], Floats] = {}
        for *outer, main in self.products:
            least = widened[main].lo
            if outer:
                least = reduce(mul, (widened[k] for k in outer)).least_product(widened[main])
            sums[least.shape] = down(sums[least.shape] + least) if least.shape in sums else least
        total = reduce(lambda a, b: down(a + b), sorted(sums.values(), key=np.size), np.zeros(1))
        return np.broadcast_to(total, (2,) * dimensions + (count,))

    def estimates(self, cells: Ints, z: Floats) -> Floats:
        """The slack in plain floats, so far across these cells. No proof rests on it."""
        values = [
            encloser.estimates(cells[list(factor.axes)], z[list(factor.axes)])
            for factor, encloser in zip(self.factors, self._enclosers, strict=True)
        ]
        products = (prod(values[k] for k in factors) for factors in self.products)
        return np.asarray(sum(products, np.zeros(z.shape[1])))

    def bounds_in_domain(self, boxes: Boxes, corners: Floats) -> Floats:
        """A lower bound on each box that heeds the conditions that cross it diagonally."""
        result = np.empty(len(boxes))
        for chosen, diagonals in by_diagonals(boxes, self.conditions):
            values = corners[..., chosen]
            bernstein = {i: Interval.exactly(values[i]) for i in np.ndindex(values.shape[:-1])}
            bernstein = on_triangles(bernstein, diagonals, Interval.around, self.budget)
            result[chosen] = reduce(
                np.minimum, (coefficient.lo for coefficient in bernstein.values())
            )
        return result

    def meeting_domain(self, boxes: Boxes) -> Boxes:
        """Without the boxes that surely miss it."""
        boxes = boxes.meeting(self.conditions)
        for strip in self._strips:
            boxes = boxes[~(self._excess(strip, boxes).lo > 0)]
        return boxes

    def nearing_faces(self, boxes: Boxes) -> Mask:
        """Which boxes reach a face that a strip keeps away from. Only halving can settle them."""
        near = np.zeros(len(boxes), bool)
        for strip in (strip for strip in self._strips if strip.width < 0):
            near |= self._excess(strip, boxes).hi > -float(strip.width) / 2
        return near

    def contains(self, corner: Corner) -> bool:
        """Whether the point meets every condition, and lies in every strip."""
        if any(strip.excess(self.coordinates(corner)) > 0 for strip in self._strips):
            return False
        places = (
            [side.offset + side.sign * corner.positions[side.axis] for side in condition]
            for condition in self.conditions
        )
        return all(low <= high for low, high in places)

    def coordinates(self, corner: Corner) -> dict[str, Fraction]:
        return {
            point: self.pieces.place(cell, Fraction(position - cell * CELL, CELL))
            for point, cell, position in zip(self.points, *corner, strict=True)
        }

    def place(self, position: int) -> Fraction:
        cell = min(position // CELL, self.cells - 1)
        return self.pieces.place(cell, Fraction(position - cell * CELL, CELL))

    def places(self, positions: Ints) -> Interval:
        cells = np.minimum(positions // CELL, self.cells - 1)
        z = (positions - cells * CELL) / CELL  # exact
        return self.grid[cells] + (self.grid[cells + 1] - self.grid[cells]).scaled(z)

    def rough_places(self, positions: Ints) -> Floats:
        knots = (self.grid.lo + self.grid.hi) / 2
        return np.interp(positions / CELL, np.arange(self.cells + 1), knots)

    def exact_places(self, positions: Ints) -> ExactArray:
        cells, knots = np.minimum(positions // CELL, self.cells - 1), self.pieces.grid
        z = (positions - cells * CELL).astype(object) * fmpq(1, CELL)
        return np.asarray(knots[cells] + (knots[cells + 1] - knots[cells]) * z)

    def argument(self, side: BoxArgument) -> Argument:
        """Of a side that is a point, or one minus a point."""
        point = Argument(self.points[side.axis])
        return point if side.sign > 0 else point.mirrored()

    def approach(self, corner: Corner) -> str:
        """At a knot a slope has two values: this says which one is meant."""
        sides = [
            f"{symbol_text(point)} from {'above' if position == cell * CELL else 'below'}"
            for point, cell, position in zip(self.points, *corner, strict=True)
            if point in self._differentiated and position % CELL == 0
        ]
        return f"as a limit: {', '.join(sides)}" if sides else ""

    def _in_positions(self, argument: Argument) -> BoxArgument:
        axis = self.points.index(argument.point) if argument.point else 0
        return BoxArgument(axis, self.pieces.index(argument.offset) * CELL, argument.sign)

    def _excess(self, strip: Strip, boxes: Boxes) -> Interval:
        a, b = self._range(strip.a, boxes), self._range(strip.b, boxes)
        return a - b - Interval.around(strip.width)

    def _range(self, argument: Argument, boxes: Boxes) -> Interval:
        """All the values that the argument takes on each box."""
        if argument.is_constant:
            return Interval.around(argument.offset)
        least, greatest = map(self.places, boxes.span(self._in_positions(argument)))
        return least.hull(greatest)

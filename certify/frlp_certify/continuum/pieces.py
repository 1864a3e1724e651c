"""Forms as exact piecewise polynomials on one grid.

A table has the axes (cell, power of z) for each of its points, where z runs from 0 to 1 across
the cell. Its entries are fmpqs. With exp they are Arb balls, and then mean: at each z, the true
value is that of the polynomial for some coefficients within the balls.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any

import numpy as np
from flint import arb, ctx, fmpq
from numpy.typing import NDArray

from frlp_models.budget import Budget
from frlp_models.constants import PRECISION, ends, flint_number
from frlp_models.domain import Condition
from frlp_models.forms import Form, Slot, Use, Weight
from frlp_models.polyline import ExactFunction

Table = NDArray[np.object_]
_MOST_TAYLOR_TERMS = 24
_TAYLOR_ACCURACY = 2.0**-56
_exact = np.vectorize(lambda x: fmpq(x.numerator, x.denominator), otypes=[object])


class Pieces:
    """The grid holds every knot and constant of a form, with 1/2 and all their mirror images."""

    def __init__(
        self,
        form: Form,
        conditions: Sequence[Condition],
        functions: Mapping[str, ExactFunction],
        budget: Budget,
    ) -> None:
        self._functions, self._budget = functions, budget
        marks = {Fraction(0), Fraction(1, 2), *(a.offset for pair in conditions for a in pair)}
        marks.update(slot.argument.offset for use in form.uses for slot in use.slots)
        for name in {use.name for use in form.uses}:
            marks.update(functions[name].knots)
        if steepness := _steepness(form):
            cells = 16 << math.ceil(math.log2(max(steepness, 1)))
            marks.update(Fraction(i, cells) for i in range(cells))
        lower_half = sorted({min(x, 1 - x) for x in _exact(list(marks))})
        self.grid = np.array(lower_half + [1 - x for x in lower_half[-2::-1]], object)
        self.cells = len(self.grid) - 1
        self._widths = np.diff(self.grid)
        self._weights: dict[Weight, Table] = {}
        self._uses: dict[Use, Table] = {}

    def index(self, x: Fraction) -> int:
        return int(np.searchsorted(self.grid, _exact([x]))[0])

    def place(self, cell: int, z: Fraction) -> Fraction:
        return ends(self.grid[cell])[0] + z * ends(self._widths[cell])[0]

    def table(self, form: Form, points: Sequence[str]) -> Table:
        """The form, which has no scalars and no other points than these."""
        total = _zeros((self.cells, 1) * len(points))
        with ctx.workprec(PRECISION):
            for term, coefficient in form:
                self._budget.check()
                part = self._use(term.use) if term.use else np.array(fmpq(1), object)
                own = term.use.points if term.use else ()
                if len(own) == 2 and tuple(own) != tuple(points):
                    part = part.transpose(2, 3, 0, 1)
                shape = iter(part.shape)
                part = part.reshape([next(shape) if p in own else 1 for p in points for _ in "cz"])
                for weight in term.weights:
                    part = _times(part, self._weight(weight), 2 * points.index(weight.point))
                total = _sum(total, part * flint_number(coefficient, term.irrational))
        return _trimmed(total)

    def _use(self, use: Use) -> Table:
        """Its table, in the order of its own points."""
        if use not in self._uses:
            function = self._functions[use.name]
            knots, table = _exact(function.knots), _exact(function.values)
            for slot in use.slots:  # each slot takes the first axis, and puts its own last
                self._budget.check()
                done = self._along(self._on_grid(knots, table), slot)
                table = np.moveaxis(done, (0, 1), (-2, -1)) if slot.argument.point else done
            if len(use.points) == 1 and table.ndim == 4:
                table = _on_diagonal(table)
            self._uses[use] = table
        return self._uses[use]

    def _on_grid(self, knots: Table, values: Table) -> Table:
        if len(knots) == len(self.grid):
            return values
        cell = np.minimum(np.searchsorted(knots, self.grid, side="right"), len(knots) - 1) - 1
        z = _column((self.grid - knots[cell]) / (knots[cell + 1] - knots[cell]), values.ndim)
        return np.asarray(values[cell] + z * (values[cell + 1] - values[cell]))

    def _along(self, values: Table, slot: Slot) -> Table:
        """From values on the grid, along the first axis, to a table or a value at a constant."""
        rises = np.diff(values, axis=0)
        table = np.stack([values[:-1], rises], axis=1)
        if slot.operator == "derivative":
            table = (rises / _column(self._widths, rises.ndim))[:, None]
        elif slot.operator == "integral":
            weight = Weight("", slot.power, (slot.rate,) if slot.rate else ())
            table = _times(table, self._weight(weight), 0) * _column(self._widths, table.ndim)
            table = table / _column(np.arange(1, table.shape[1] + 1).astype(object), table.ndim - 1)
            totals = np.cumsum(table.sum(axis=1, keepdims=True), axis=0)
            starts = np.concatenate([_zeros(totals[:1].shape), totals[:-1]])
            table = np.concatenate([starts, table], axis=1)
        argument = slot.argument
        if not argument.point:
            cell = self.index(argument.offset)
            return np.asarray(
                table[cell, 0] if cell < self.cells else table[-1].sum(axis=0), object
            )
        if argument.sign < 0:  # the grid is its own mirror image, cell for cell
            one = np.full(self.cells, fmpq(1), object)
            return rescaled(table[::-1], one, -one)
        return table

    def _weight(self, weight: Weight) -> Table:
        weight = weight._replace(point="")
        if weight not in self._weights:
            table = self._polynomial([Fraction(0)] * weight.power + [Fraction(1)], self.grid[:-1])
            if weight.rates:
                table = _times(table, self._exponential([Fraction(0), *weight.rates]), 0)
            self._weights[weight] = table
        return self._weights[weight]

    def _polynomial(self, coefficients: Sequence[Fraction], start: Table) -> Table:
        return rescaled(np.tile(_exact(coefficients), (self.cells, 1)), start, self._widths)

    def _exponential(self, exponent: Sequence[Fraction]) -> Table:
        """Taylor's formula: the last coefficient is that of an expansion somewhere in the cell."""
        anywhere = self.grid[:-1] + self._widths * arb(0).union(arb(1))
        exponents = [self._polynomial(exponent, start) for start in (self.grid[:-1], anywhere)]
        at_start, in_cell = ([np.array([arb(x).exp() for x in q[:, 0]], object)] for q in exponents)
        for order in range(1, _MOST_TAYLOR_TERMS + 1):
            self._budget.check()
            for series, q in zip((at_start, in_cell), exponents, strict=True):
                # If u = exp(q) then u′ = q′·u; compare the coefficients.
                degrees = range(1, min(order + 1, q.shape[1]))
                series.append(sum(q[:, k] * series[-k] * k for k in degrees) / order)
            pairs = zip(in_cell[-1], at_start[0], strict=True)
            if all(last.rad() < first * _TAYLOR_ACCURACY for last, first in pairs):
                break
        return np.stack([*at_start[:-1], in_cell[-1]], axis=1)


def value_of(
    form: Form, functions: Mapping[str, ExactFunction], budget: Budget
) -> tuple[Fraction, Fraction]:
    """Both ends of a form with no points and no scalars. They are equal if it is rational."""
    return ends(Pieces(form, (), functions, budget).table(form, ()).item())


def rescaled(table: Table, start: Table, width: Table) -> Table:
    """Each row's polynomial in z, along axis 1, with start + width·z put for z."""
    line = np.stack([start, width], axis=1)
    result = table[:, -1:]
    for power in range(table.shape[1] - 2, -1, -1):
        result = _times(result, line, 0)
        result[:, 0] += table[:, power]
    return result


def _times(table: Table, factor: Table, axis: int) -> Table:
    """The product with a table of one point, whose cells lie along `axis`."""
    table = np.moveaxis(table, (axis, axis + 1), (0, 1))
    size = table.shape[1]
    result = _zeros((len(factor), size + factor.shape[1] - 1, *table.shape[2:]))
    for power in range(factor.shape[1]):
        result[:, power : power + size] += table * _column(factor[:, power], table.ndim)
    return np.moveaxis(result, (0, 1), (axis, axis + 1))


def _on_diagonal(table: Table) -> Table:
    cells = np.arange(len(table))
    blocks = table[cells, :, cells]
    size = blocks.shape[2]
    result = _zeros((len(table), blocks.shape[1] + size - 1))
    for power in range(blocks.shape[1]):
        result[:, power : power + size] += blocks[:, power]
    return result


def _sum(total: Table, part: Any) -> Table:
    part = np.asarray(part, object)
    result = _zeros(tuple(map(max, total.shape, part.shape)))
    for table in total, part:
        powers = (slice(size if axis % 2 else None) for axis, size in enumerate(table.shape))
        result[tuple(powers)] += table
    return result


def _trimmed(table: Table) -> Table:
    """Without highest powers that cancel."""
    for axis in range(1, table.ndim, 2):
        while table.shape[axis] > 1 and all(x == 0 for x in table.take(-1, axis).flat):
            table = np.delete(table, -1, axis)
    return table


def _steepness(form: Form) -> Fraction:
    """A bound on the slope of every exponent."""
    exponents: Iterable[Sequence[Fraction]] = [
        *(weight.rates for term in form.terms for weight in term.weights),
        *((slot.rate,) for use in form.uses for slot in use.slots),
    ]
    slopes = (sum(k * abs(c) for k, c in enumerate(rates, 1)) for rates in exponents)
    return Fraction(reduce(max, slopes, 0))


def _zeros(shape: tuple[int, ...]) -> Table:
    return np.full(shape, fmpq(0), object)


def _column(vector: Table, dimensions: int) -> Table:
    return vector.reshape(-1, *[1] * (dimensions - 1))

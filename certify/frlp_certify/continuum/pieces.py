"""Forms as tables of piecewise polynomials, all on one grid."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import groupby

import numpy as np
from flint import arb, ctx, fmpq

from frlp_certify.continuum import tables
from frlp_certify.continuum.tables import Table, TooLarge, column, rescaled, slices, times
from frlp_models.algebra.constants import PRECISION, ends, flint_number
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import Form, Slot, Term, Use, Weight
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear

_MOST_TAYLOR_TERMS = 24
_USUAL_TAYLOR_TERMS = 8
_TAYLOR_ACCURACY = 2.0**-56
_STEEPEST_EXPONENT = 4096
_MOST_SURFACE_CELLS = 1100
_MOST_ENTRIES = 40_000_000  # of small numbers, in all the tables of one inequality
_exact = np.vectorize(lambda x: fmpq(x.numerator, x.denominator), otypes=[object])


class Pieces:
    """The grid holds every knot and constant of a form, with 1/2 and all their mirror images."""

    def __init__(
        self,
        form: Form,
        conditions: Sequence[Condition],
        functions: Mapping[str, PiecewiseLinear],
        budget: Budget,
    ) -> None:
        self._functions, self._budget = functions, budget
        marks = {Fraction(0), Fraction(1, 2), *(a.offset for pair in conditions for a in pair)}
        marks.update(slot.argument.offset for use in form.uses for slot in use.slots)
        runs = [functions[name].knots for name in {use.name for use in form.uses}]
        if steepness := _steepness(form):
            if steepness > _STEEPEST_EXPONENT:
                raise TooLarge("an exponent in it is too steep")
            cells = 16 << (math.ceil(steepness) - 1).bit_length()
            runs.append(Grid.even(cells).knots)
        folded = []
        for run in sorted(marks), *runs:
            budget.check()
            folded += [min(x, 1 - x) for x in _exact(run)]
        budget.check()
        lower_half = [x for x, _ in groupby(sorted(folded))]  # quick, as it only merges runs
        budget.check()
        self.grid = np.array(lower_half + [1 - x for x in lower_half[-2::-1]], object)
        self.cells = len(self.grid) - 1
        self._widths = np.diff(self.grid)
        self._weights: dict[Weight, Table] = {}
        self._uses: dict[Use, Table] = {}
        self._grid_bits, self._entries = tables.longest(self.grid), 0

    def index(self, x: Fraction) -> int:
        return int(np.searchsorted(self.grid, _exact([x])).item())

    def place(self, cell: int, z: Fraction) -> Fraction:
        return ends(self.grid[cell])[0] + z * ends(self._widths[cell])[0]

    def table(self, form: Form, points: Sequence[str]) -> Table:
        """The form, which has no scalars and no other points than these."""
        self._reserve(form, points)
        total = tables.zeros((self.cells, 1) * len(points))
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
                    part = times(
                        part, self._weight(weight), 2 * points.index(weight.point), self._budget
                    )
                multiple = flint_number(coefficient, term.irrational)
                total = tables.plus_multiple(total, part, multiple, self._budget)
        return tables.trimmed(total)

    def _reserve(self, form: Form, points: Sequence[str]) -> None:
        """Give up before memory runs out, which FLINT answers by ending the process."""
        powers = [max(_powers(term, point) for term in form.terms) for point in points]
        heft = tables.heft(self._grid_bits * sum(powers))
        if any(not term.is_rational for term in form.terms):
            heft = max(heft, 3)  # a ball
        entries = math.prod(self.cells * count for count in powers) * heft
        for use in (use for use in form.uses if use not in self._uses):
            if len(use.slots) > 1 and self.cells > _MOST_SURFACE_CELLS:
                raise TooLarge(
                    f"its functions have more than {_MOST_SURFACE_CELLS} knots between them"
                )
            own = (_powers(Term(use=use), point) for point in use.points)
            self._entries += math.prod(self.cells * count for count in own) * heft
        self._entries += entries
        if self._entries + 2 * entries > _MOST_ENTRIES:  # with room for two copies in the making
            raise TooLarge("its tables would not fit in memory: use fewer knots or a lower degree")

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
                table = tables.on_diagonal(table)
            self._uses[use] = table
        return self._uses[use]

    def _on_grid(self, knots: Table, values: Table) -> Table:
        if len(knots) == len(self.grid):
            return values
        result = tables.zeros((len(self.grid), *values.shape[1:]))
        places = np.broadcast_to(column(self.grid, values.ndim), result.shape)
        for rows in slices(places, self._budget):
            i = np.searchsorted(knots[:-1], self.grid[rows], side="right") - 1
            z = column((self.grid[rows] - knots[i]) / (knots[i + 1] - knots[i]), values.ndim)
            result[rows] = values[i] + z * (values[i + 1] - values[i])
        return result

    def _along(self, values: Table, slot: Slot) -> Table:
        """From values on the grid, along the first axis, to a table or a value at a constant."""
        budget = self._budget
        table = np.stack([values[:-1], values[1:]], axis=1)
        for rows in slices(table, budget):
            table[rows, 1] -= table[rows, 0]
        if slot.operator == "derivative":
            table = times(
                table[:, 1:], np.divide(1, self._widths[:, None], dtype=object), 0, budget
            )
        elif slot.operator == "integral":
            if slot.power or slot.rate:
                weight = Weight("", slot.power, (slot.rate,) if slot.rate else ())
                table = times(table, self._weight(weight), 0, budget)
            table = tables.primitive(table, self._widths, budget)
        argument = slot.argument
        if not argument.point:
            cell = self.index(argument.offset)
            return np.asarray(
                table[cell, 0] if cell < self.cells else table[-1].sum(axis=0), object
            ).copy()  # a view would keep the whole table alive
        if argument.sign < 0:  # the grid is its own mirror image, cell for cell
            one = np.full(self.cells, fmpq(1), object)
            return rescaled(table[::-1], one, -one, budget)
        return table

    def _weight(self, weight: Weight) -> Table:
        weight = weight._replace(point="")
        if weight not in self._weights:
            table = self._polynomial([Fraction(0)] * weight.power + [Fraction(1)], self.grid[:-1])
            if weight.rates:
                series = self._exponential([Fraction(0), *weight.rates])
                table = times(table, series, 0, self._budget)
            self._weights[weight] = table
        return self._weights[weight]

    def _polynomial(self, coefficients: Sequence[Fraction], start: Table) -> Table:
        table = np.tile(_exact(coefficients), (self.cells, 1))
        return rescaled(table, start, self._widths, self._budget)

    def _exponential(self, exponent: Sequence[Fraction]) -> Table:
        """Taylor's formula: the last coefficient is that of an expansion somewhere in the cell."""
        anywhere = self.grid[:-1] + self._widths * arb(0).union(arb(1))
        exponents = [self._polynomial(exponent, start) for start in (self.grid[:-1], anywhere)]
        at_start, in_cell = ([np.array([arb(x).exp() for x in q[:, 0]], object)] for q in exponents)
        for order in range(1, _MOST_TAYLOR_TERMS + 1):
            for series, q in zip((at_start, in_cell), exponents, strict=True):
                # If u = exp(q) then u′ = q′·u; compare the coefficients.
                total = tables.zeros((self.cells,))
                for k in range(1, min(order + 1, q.shape[1])):
                    self._budget.check()
                    total += q[:, k] * series[-k] * fmpq(k, order)
                series.append(total)
            pairs = zip(in_cell[-1], at_start[0], strict=True)
            if all(last.rad() < first * _TAYLOR_ACCURACY for last, first in pairs):
                break
        return np.stack([*at_start[:-1], in_cell[-1]], axis=1)


def value_of(
    form: Form, functions: Mapping[str, PiecewiseLinear], budget: Budget
) -> tuple[Fraction, Fraction]:
    """Both ends of a form with no points and no scalars. They are equal if it is rational."""
    # Each function has its own grid, so that a fine one does not refine one of two arguments.
    parts: dict[str, list[tuple[Term, Fraction]]] = {}
    for term, coefficient in form:
        parts.setdefault(term.use.name if term.use else "", []).append((term, coefficient))
    found = [
        ends(Pieces(part, (), functions, budget).table(part, ()).item())
        for part in map(Form, parts.values())
    ]
    return sum((lo for lo, _ in found), Fraction(0)), sum((hi for _, hi in found), Fraction(0))


def _powers(term: Term, point: str) -> int:
    """About how many powers of z the term's table has along the point."""
    weight = term.weight(point)
    count = 1 + weight.power + _USUAL_TAYLOR_TERMS * bool(weight.rates)
    for slot in term.use.slots if term.use else ():
        if slot.argument.point == point:
            count += 1 + (slot.operator == "integral") + slot.power
            count += _USUAL_TAYLOR_TERMS * bool(slot.rate)
    return count


def _steepness(form: Form) -> Fraction:
    """A bound on the slope of every exponent."""
    exponents = [
        *(weight.rates for term in form.terms for weight in term.weights),
        *((slot.rate,) for use in form.uses for slot in use.slots),
    ]
    slopes = (Fraction(sum(k * abs(c) for k, c in enumerate(rates, 1))) for rates in exponents)
    return max(slopes, default=Fraction(0))

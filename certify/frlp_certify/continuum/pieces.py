"""Forms as tables of piecewise polynomials, all on one grid."""

import math
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import groupby
from typing import Any, NamedTuple, assert_never

import numpy as np
from flint import ctx, fmpq

from frlp_certify.continuum import polynomials, series
from frlp_certify.continuum.polynomials import (
    ExactArray,
    TooLarge,
    column,
    exact,
    rescaled,
    slices,
    times,
)
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient, Power
from frlp_models.algebra.constants import PRECISION, enclose, ends, flint_number
from frlp_models.algebra.domain import Condition
from frlp_models.algebra.forms import Form, Operator, Term, Unknown
from frlp_models.algebra.formulas.taylor import ACCURACY
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear

_STEEPEST_EXPONENT = 4096
_MOST_CELLS = {2: 1100, 3: 130}  # with a function of so many arguments
# Each knot of a formula costs a surface a row of cells, and a cube a whole layer.
_FORMULA_ACCURACY = {2: 2.0**-22, 3: 2.0**-14}
_MOST_ENTRIES = 40_000_000  # of small numbers, in all the tables of one inequality
_KEPT_TABLES = 4  # for each polyline


class Pieces:
    """The grid holds every knot and constant of a form, with 1/2 and all their mirror images.

    An argument such as p/2 is *moved*. Its operator is taken on a grid of its own, and this grid
    also has each place at which the argument passes a knot of that one.
    """

    def __init__(
        self,
        form: Form,
        conditions: Sequence[Condition],
        functions: Mapping[str, PiecewiseLinear],
        budget: Budget,
    ) -> None:
        self._functions, self._budget = functions, budget
        marks = {Fraction(0), Fraction(1, 2), *(a.offset for pair in conditions for a in pair)}
        marks.update(o.argument.offset for o in form.operators if o.argument.is_constant)
        runs: list[Sequence[Fraction]] = [
            functions[name].knots for name in {unknown.name for unknown in form.unknowns}
        ]
        if steepness := _steepness(form):
            if steepness > _STEEPEST_EXPONENT:
                raise TooLarge("an exponent in it is too steep")
            cells = 16 << (math.ceil(steepness) - 1).bit_length()
            runs.append(Grid.even(cells).knots)
        most_arguments = max((len(unknown.operators) for unknown in form.unknowns), default=0)
        self._accuracy = _FORMULA_ACCURACY.get(most_arguments, ACCURACY)
        runs += filter(None, (series.own_knots(c, self._accuracy) for c in _coefficients(form)))
        self._unmoved: Pieces | None = None
        if moved := {o.argument for o in form.operators if not o.argument.is_plain}:
            self._unmoved = Pieces(_unmoved(form), (), functions, budget)
            runs += (_preimages(argument, self._unmoved.grid) for argument in moved)
        in_lower_half = []
        for run in sorted(marks), *runs:
            budget.check()
            in_lower_half += [min(x, 1 - x) for x in exact(run)]
        budget.check()
        lower_half = [x for x, _ in groupby(sorted(in_lower_half))]  # quick, as it only merges runs
        budget.check()
        self.grid: ExactArray = np.array(lower_half + [1 - x for x in lower_half[-2::-1]], object)
        self.cells = len(self.grid) - 1
        self._widths = np.diff(self.grid)
        self._coefficients: dict[Coefficient, ExactArray] = {}
        self._unknowns: dict[Unknown, ExactArray] = {}
        self._grid_bits, self._entries = polynomials.longest(self.grid), 0

    def index(self, x: Fraction) -> int:
        return int(np.searchsorted(self.grid, exact([x])).item())

    def place(self, cell: int, z: Fraction) -> Fraction:
        return ends(self.grid[cell])[0] + z * ends(self._widths[cell])[0]

    def table(self, form: Form, points: Sequence[str]) -> ExactArray:
        """The form, which has no scalars and no other points than these."""
        self._reserve(form, points)
        total = polynomials.zeros((self.cells, 1) * len(points))
        with ctx.workprec(PRECISION):
            for term, rational in form:
                self._budget.check()
                part = self._unknown(term.unknown) if term.unknown else np.array(fmpq(1), object)
                own = term.unknown.points if term.unknown else ()
                part = polynomials.in_order(part, [own.index(p) for p in points if p in own])
                shape = iter(part.shape)
                part = part.reshape([next(shape) if p in own else 1 for p in points for _ in "cz"])
                for coefficient in term.coefficients:
                    axis = 2 * points.index(coefficient.point)
                    part = times(part, self._series(coefficient), axis, self._budget)
                multiple = flint_number(rational, term.irrational)
                total = polynomials.plus_multiple(total, part, multiple, self._budget)
        return polynomials.trimmed(total)

    def _reserve(self, form: Form, points: Sequence[str]) -> None:
        """Give up before memory runs out, which FLINT answers by ending the process."""
        powers = [max(_powers(term, point) for term in form.terms) for point in points]
        number_cost = polynomials.number_cost(self._grid_bits * sum(powers))
        if any(not term.is_rational for term in form.terms):
            number_cost = max(number_cost, 3)  # a ball
        entries = math.prod(self.cells * count for count in powers) * number_cost
        for unknown in (unknown for unknown in form.unknowns if unknown not in self._unknowns):
            most_cells = _MOST_CELLS.get(len(unknown.operators), self.cells)
            if self.cells > most_cells:
                raise TooLarge(
                    f"its functions have more than {most_cells} knots between them, "
                    "with those that a steep coefficient needs"
                )
            own = (_powers(Term(unknown=unknown), point) for point in unknown.points)
            self._entries += math.prod(self.cells * count for count in own) * number_cost
        self._entries += entries
        if self._entries + 2 * entries > _MOST_ENTRIES:  # with room for two copies in the making
            raise TooLarge("its tables would not fit in memory: use fewer knots or a lower degree")

    def _unknown(self, unknown: Unknown) -> ExactArray:
        """Its table, in the order of its own points."""
        if _needs_no_grid(unknown):
            return np.array(_at_constants(unknown, self._functions, self._budget), object)
        if unknown not in self._unknowns:
            function = self._functions[unknown.name]
            knots, table = exact(function.knots), exact(function.values)
            for operator in unknown.operators:  # each takes the first axis, and puts its own last
                self._budget.check()
                if operator.argument.is_plain:
                    done = self._along(self._on_grid(knots, table), operator)
                else:
                    done = self._along_moved(knots, table, operator)
                table = np.moveaxis(done, (0, 1), (-2, -1)) if operator.argument.point else done
            points = [x.point for x in unknown.arguments if x.point]
            for later in reversed(range(len(points))):
                if (first := points.index(points[later])) < later:
                    table = polynomials.on_diagonal(table, first, later)
            self._unknowns[unknown] = table
        return self._unknowns[unknown]

    def _on_grid(self, knots: ExactArray, values: ExactArray) -> ExactArray:
        if len(knots) == len(self.grid):
            return values
        result = polynomials.zeros((len(self.grid), *values.shape[1:]))
        places = np.broadcast_to(column(self.grid, values.ndim), result.shape)
        for rows in slices(places, self._budget):
            i = np.searchsorted(knots[:-1], self.grid[rows], side="right") - 1
            z = column((self.grid[rows] - knots[i]) / (knots[i + 1] - knots[i]), values.ndim)
            result[rows] = values[i] + z * (values[i + 1] - values[i])
        return result

    def _along(self, values: ExactArray, operator: Operator) -> ExactArray:
        """From values on the grid, along the first axis, to a table or a value at a constant."""
        budget = self._budget
        table = np.stack([values[:-1], values[1:]], axis=1)
        for rows in slices(table, budget):
            table[rows, 1] -= table[rows, 0]
        if operator.kind == "derivative":
            reciprocals = np.divide(1, self._widths[:, None], dtype=object)
            table = times(table[:, 1:], reciprocals, 0, budget)
        elif operator.kind == "integral":
            if operator.kernel != Power(""):
                table = times(table, self._series(operator.kernel), 0, budget)
            table = polynomials.primitive(table, self._widths, budget)
        elif operator.kind != "value":
            assert_never(operator.kind)
        argument = operator.argument
        if argument.is_constant:
            cell = self.index(argument.offset)
            return np.asarray(
                table[cell, 0] if cell < self.cells else table[-1].sum(axis=0), object
            ).copy()  # a view would keep the whole table alive
        if argument.is_mirrored:  # the grid is its own mirror image, cell for cell
            one = np.full(self.cells, fmpq(1), object)
            return rescaled(table[::-1], one, -one, budget)
        return table

    def _along_moved(self, knots: ExactArray, values: ExactArray, operator: Operator) -> ExactArray:
        """Each cell maps into one of the other grid. No claim is made where the argument is outside
        [0, 1], and there it is taken to stay at the end.
        """
        other, x = self._unmoved or self, operator.argument
        table = other._along(
            other._on_grid(knots, values), operator._replace(argument=Argument("x"))
        )
        images = self.grid * flint_number(x.slope(x.point)) + flint_number(x.offset)
        images[images < 0], images[images > 1] = fmpq(0), fmpq(1)
        start, end = images[:-1], images[1:]
        cells = np.searchsorted(other.grid[:-1], np.minimum(start, end), side="right") - 1
        first, width = other.grid[cells], other._widths[cells]
        return rescaled(table[cells], (start - first) / width, (end - start) / width, self._budget)

    def _series(self, coefficient: Coefficient) -> ExactArray:
        unnamed = replace(coefficient, point="")  # every point has the same grid
        if unnamed not in self._coefficients:
            self._coefficients[unnamed] = series.on_cells(
                unnamed, self.grid, self._budget, self._accuracy
            )
        return self._coefficients[unnamed]


def _unmoved(form: Form) -> Form:
    """The unknowns that have a moved argument, with a point for each argument."""
    moved = (u for u in form.unknowns if not all(x.is_plain for x in u.arguments))
    return Form.sum(
        Form.of(
            Term(unknown=u).with_operators(o._replace(argument=Argument("x")) for o in u.operators)
        )
        for u in moved
    )


def _preimages(argument: Argument, knots: ExactArray) -> list[Any]:
    """The places in [0, 1] of the argument's one point, at which it is one of the knots."""
    slope = flint_number(argument.slope(argument.point))
    return [x for x in (knots - flint_number(argument.offset)) / slope if 0 <= x <= 1]


def bends_of(form: Form, functions: Mapping[str, PiecewiseLinear]) -> set[Fraction]:
    """Its functions' knots, and the places at which a moved argument in one point passes them."""
    places = {knot for name in {u.name for u in form.unknowns} for knot in functions[name].knots}
    for name, x in {(u.name, x) for u in form.unknowns for x in u.arguments}:
        if len(x.points) == 1 and not x.is_plain:
            places.update(p for p in map(x.preimage, functions[name].knots) if 0 <= p <= 1)
    return places


def value_of(
    form: Form, functions: Mapping[str, PiecewiseLinear], budget: Budget
) -> tuple[Fraction, Fraction]:
    """Both ends of a form with no points and no scalars. They are equal if it is rational."""
    if not all(operator.argument.is_plain for operator in form.operators):
        raise InputError("a function is taken outside its domain")
    lo = hi = Fraction(0)
    # What multiplies one irrational number is added up first, so that e·f(1) − e can be exactly 0.
    for irrational, part in form.by_irrational().items():
        factor = enclose(Form.of(Term(irrational=irrational)))
        products = [a * b for a in _sum_by_function(part, functions, budget) for b in factor]
        lo, hi = lo + min(products), hi + max(products)
    return lo, hi


def _sum_by_function(
    form: Form, functions: Mapping[str, PiecewiseLinear], budget: Budget
) -> tuple[Fraction, Fraction]:
    total: Any = fmpq(0)
    # Each surface has its own grid, so that a fine function does not refine it.
    surfaces: dict[str, list[tuple[Term, Fraction]]] = {}
    with ctx.workprec(PRECISION):
        for term, multiple in budget.in_time(form):
            if not term.unknown:
                total += flint_number(multiple)
            elif _needs_no_grid(term.unknown):
                total += flint_number(multiple) * _at_constants(term.unknown, functions, budget)
            else:
                surfaces.setdefault(term.unknown.name, []).append((term, multiple))
        for part in map(Form, surfaces.values()):
            total += Pieces(part, (), functions, budget).table(part, ()).item()
        return ends(total)


def _needs_no_grid(unknown: Unknown) -> bool:
    """Whether it is a number that `_at_constants` gives."""
    return not unknown.points and (len(unknown.operators) == 1 or _is_a_value(unknown))


def _is_a_value(unknown: Unknown) -> bool:
    return all(operator.kind == "value" for operator in unknown.operators)


def _at_constants(
    unknown: Unknown, functions: Mapping[str, PiecewiseLinear], budget: Budget
) -> Any:
    """An fmpq or a ball. At a knot, a derivative is that of the next cell, if there is one."""
    function = functions[unknown.name]
    if _is_a_value(unknown):
        return flint_number(function(*(argument.offset for argument in unknown.arguments)))
    (operator,) = unknown.operators
    grid, table = _tabulated(function, operator._replace(argument=Argument("x")), budget)
    place = flint_number(operator.argument.offset)
    cell = min(int(np.searchsorted(grid, place, side="right")), len(table)) - 1
    z = (place - grid[cell]) / (grid[cell + 1] - grid[cell])
    if z == 0:
        return table[cell, 0]
    return sum(coefficient * z**power for power, coefficient in enumerate(table[cell]))


class _Tabulated(NamedTuple):
    grid: ExactArray
    table: ExactArray


_TABULATED: dict[int, dict[Operator, _Tabulated]] = {}  # by id, as a polyline is slow to hash


def _tabulated(polyline: PiecewiseLinear, operator: Operator, budget: Budget) -> _Tabulated:
    """It is kept while the polyline lives, since a lemma may ask for it at thousands of places."""
    if id(polyline) not in _TABULATED:
        weakref.finalize(polyline, _TABULATED.pop, id(polyline), None)
    kept = _TABULATED.setdefault(id(polyline), {})
    if found := kept.get(operator):
        return found
    unknown = Unknown("f", (operator,))
    pieces = Pieces(Form.of(Term(unknown=unknown)), (), {"f": polyline}, budget)
    with ctx.workprec(PRECISION):
        found = _Tabulated(pieces.grid, pieces._unknown(unknown))
    if len(kept) >= _KEPT_TABLES:
        kept.clear()
    kept[operator] = found
    return found


def _powers(term: Term, point: str) -> int:
    """About how many powers of z the term's table has along the point."""
    count = 1 + series.usual_degree(term.coefficient(point))
    for operator in term.operators:
        if operator.argument.point == point:
            count += 1 + (operator.kind == "integral") + series.usual_degree(operator.kernel)
    return count


def _coefficients(form: Form) -> set[Coefficient]:
    """The kernels of its integrals too."""
    known = {c for term in form.terms for c in term.coefficients}
    return known.union(operator.kernel for operator in form.operators)


def _steepness(form: Form) -> Fraction:
    return max(map(series.steepness, _coefficients(form)), default=Fraction(0))

"""The `tight` LP of any model: polylines, with every inequality at and between their knots."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.statement import FunctionSpec, Inequality, Range, Statement
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.lp.families import Order, Product, TableFamily, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program

_FEWEST_SITES = 16
_FINE_GRID = 1000  # beyond it, rows between the knots gain under 1e-6 and triple the work
_SIDE = 1e-13  # how far inside its cell a site is taken to be, when a derivative needs a side


def tight_program(
    statement: Statement,
    grid: Grid,
    parts: int | None = None,
    given: Mapping[str, PiecewiseLinear] | None = None,
) -> Program:
    """Rows stand where each cell is cut into `parts`. The objective must be a scalar."""
    parts = parts or usual_parts(statement, grid)
    program = Program(statement.objective_name, statement.sense == "maximize")
    polylines = Polylines(program)
    for scalar in statement.scalars:
        program.add_block(scalar.name, None, 0, *float_range(statement, scalar.bounds))
    for spec in statement.functions:
        if given and spec.name in given:
            knots, values = (
                np.array(v, float) for v in (given[spec.name].knots, given[spec.name].values)
            )
            program.add_block(spec.name, knots, spec.arity, values, values)
        else:
            add_function(program, polylines, statement, spec, grid)
    for inequality in statement.inequalities:
        if inequality.is_equality:
            add_equality(program, polylines, inequality, grid)
        else:
            lattice = Lattice.for_inequality(program, inequality, grid, parts)
            program.families.append(family(program, polylines, inequality, lattice))
    return program


def usual_parts(statement: Statement, grid: Grid) -> int:
    """With two arguments a finer grid costs far more than finer rows do."""
    fewest = 4 if statement.has_surfaces else 2 if grid.cells <= _FINE_GRID else 1
    return max(fewest, math.ceil(_FEWEST_SITES * max(grid.widths)))


def float_range(statement: Statement, ends: Range) -> tuple[float, float]:
    lo, hi = statement.range_forms(ends)
    return (
        -np.inf if lo is None else constants.approximate(lo),
        np.inf if hi is None else constants.approximate(hi),
    )


def add_function(
    program: Program, polylines: Polylines, statement: Statement, spec: FunctionSpec, grid: Grid
) -> None:
    """Columns for the values at the knots, and rows for the declared shape, with ≤ for <."""
    program.add_block(
        spec.name, np.array(grid.knots, float), spec.arity, *float_range(statement, spec.bounds)
    )
    for axis, direction in enumerate(statement.directions(spec)):
        lo, hi = float_range(statement, spec.slope[axis])
        lo, hi = max(lo, 0) if direction > 0 else lo, min(hi, 0) if direction < 0 else hi
        if (lo, hi) != (-np.inf, np.inf):
            program.add_rows(
                f"slope of {spec.name}", polylines.differences(spec.name, axis), lo, hi
            )
    if spec.convex or spec.concave:
        lo, hi = 0 if spec.convex else -np.inf, 0 if spec.concave else np.inf
        program.add_rows(f"bend of {spec.name}", polylines.differences(spec.name, 0, 2), lo, hi)


def add_equality(program: Program, polylines: Polylines, equality: Inequality, grid: Grid) -> None:
    rows = family(program, polylines, equality, Lattice.for_inequality(program, equality, grid, 1))
    matrix, constant = rows.rows(np.arange(rows.shape[0])[:, None], program.width)
    program.add_rows(equality.name, matrix, -constant, -constant)


@dataclass(frozen=True)
class Lattice:
    """The sites of each point. `sides` is -1 or 1 where a site is a one-sided limit, else 0."""

    places: Floats
    sides: Floats
    sites_per_cell: int

    @staticmethod
    def for_inequality(
        program: Program, inequality: Inequality, grid: Grid, parts: int
    ) -> "Lattice":
        if not inequality.points:
            return Lattice(np.zeros(1), np.zeros(1), 1)
        unknowns = inequality.form.unknowns
        marks = [
            np.array(grid.knots, float),
            *(program.blocks[unknown.name].knots for unknown in unknowns),
        ]
        marks += [np.array([float(a.offset)]) for pair in inequality.conditions for a in pair]
        knots = np.concatenate([*marks, *(1 - mark for mark in marks)])
        knots = knots[np.unique(knots.round(11), return_index=True)[1]]
        places = knots[:-1, None] + np.diff(knots)[:, None] * np.arange(parts + 1) / parts
        if any(operator.kind == "derivative" for operator in inequality.form.operators):
            sides = np.tile(np.r_[1.0, np.zeros(parts - 1), -1.0], len(places))
            return Lattice(places.ravel(), sides, parts + 1)
        sites = np.append(places[:, :-1], 1.0)
        return Lattice(sites, np.zeros(len(sites)), parts)

    def of(self, argument: Argument, sided: bool = False) -> Floats:
        if argument.is_constant:
            return np.array([float(argument.offset)])
        places = self.places + _SIDE * self.sides if sided else self.places
        return np.asarray(float(argument.offset) + argument.sign * places)


def family(
    program: Program, polylines: Polylines, inequality: Inequality, lattice: Lattice
) -> TableFamily:
    points, size = inequality.points or ("",), len(lattice.places)
    groups: dict[tuple[tuple[str, ...], tuple[Coefficient, ...]], list[tuple[Term, float]]] = {}
    for term, c in inequality.form:
        home = (
            (term.unknown and term.unknown.points)
            or tuple(w.point for w in term.coefficients[:1])
            or points[:1]
        )
        others = tuple(weight for weight in term.coefficients if weight.point not in home)
        scale = constants.approximate(Form([(Term(irrational=term.irrational), c)]))
        groups.setdefault((home, others), []).append((term, scale))
    lookups = {
        unknown: _lookup(program, polylines, unknown, lattice)
        for unknown in inequality.form.unknowns
    }
    products = []
    for (home, others), terms in groups.items():
        count = size ** len(home)
        matrix, constant = sparse.csr_array((count, program.width)), np.zeros(count)
        for term, scale in terms:
            weight = np.full(1, scale)
            for point in home:
                weight = np.outer(weight, term.coefficient(point).floats(lattice.places)).ravel()
            if term.unknown:
                matrix += widened(sparse.diags_array(weight) @ lookups[term.unknown], program.width)
            else:
                constant += weight
        weights = tuple((points.index(c.point), c.floats(lattice.places)) for c in others)
        products.append(Product(tuple(map(points.index, home)), matrix, constant, weights))
    orders = [_order(points, lattice, a, b) for a, b in inequality.conditions]
    return TableFamily(
        inequality.name, (size,) * len(points), products, orders, lattice.sites_per_cell
    )


def _lookup(
    program: Program, polylines: Polylines, unknown: Unknown, lattice: Lattice
) -> sparse.csr_array:
    """The unknown at each site of its points, or at each site of one axis if it has no point."""
    if unknown.operators:
        places = [
            lattice.of(operator.argument, operator.kind == "derivative")
            for operator in unknown.operators
        ]
        paired = len(unknown.points) == 1 and all(
            operator.argument.point for operator in unknown.operators
        )
        matrix = polylines.rows(unknown.name, unknown.operators, places, paired)
    else:
        matrix = program.placed(program.blocks[unknown.name], sparse.csr_array([[1.0]]))
    return matrix if unknown.points else matrix[np.zeros(len(lattice.places), np.intp)]


def _order(points: tuple[str, ...], lattice: Lattice, a: Argument, b: Argument) -> Order:
    low, high = (
        np.broadcast_to(lattice.of(side, sided=True), lattice.places.shape) for side in (a, b)
    )
    low_axis, high_axis = points.index(a.point or b.point), points.index(b.point or a.point)
    return Order(low_axis, low, high_axis, high + _SIDE / 10)

"""Piecewise linear functions as LP columns, and inequalities on them at a lattice of places.

A function's columns are its values at the knots. Each running integral of it has columns of its
own, so that a row with an integral has as few entries as one with a value.
"""

from collections.abc import Sequence
from functools import reduce
from itertools import product
from typing import assert_never

import numpy as np
from scipy import sparse

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient, Exponential, KnownFormula, Power
from frlp_models.algebra.domain import constants_of
from frlp_models.algebra.forms import Form, Operator, Unknown
from frlp_models.base.errors import Undecided
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.functions.corners import corners_of, smooth_stretches
from frlp_solvers.lp.families import Ints, rows_times, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, Program, every_pair
from frlp_solvers.lp.steady_basis import in_steady_basis

Kernel = Coefficient | None  # of a running integral; None for a value
_GAUSS_NODES, _GAUSS_FACTORS = np.polynomial.legendre.leggauss(16)
_SIDE = 1e-13  # how far inside its cell a site is taken to be, when a derivative needs a side
_ROUNDING_ERROR = 5e-11  # of a cell's width
_MOST_JOINT_ROWS = 6_000_000  # about 1 GB


class Polylines:
    """The basis in which functions are found. Rows stand where each cell is cut into `parts`."""

    def __init__(self, program: Program, parts: int = 1) -> None:
        self.program, self._parts = program, parts

    def sites(self, inequality: Inequality, grid: Grid) -> "Lattice":
        if not inequality.points:
            return Lattice(self, np.zeros(1), np.zeros(1), 1)
        one_sided = any(operator.kind == "derivative" for operator in inequality.form.operators)
        return self.lattice(self._breaks(inequality, grid), one_sided)

    def evaluable(self, form: Form) -> Form:
        return in_steady_basis(form)

    def lattice(self, knots: Floats, one_sided: bool) -> "Lattice":
        """With one-sided limits, each inner knot is a site twice: once for each of its cells."""
        parts = self._parts
        places = knots[:-1, None] + np.diff(knots)[:, None] * np.arange(parts + 1) / parts
        if one_sided:
            sides = np.tile(np.r_[1.0, np.zeros(parts - 1), -1.0], len(places))
            return Lattice(self, places.ravel(), sides, parts + 1)
        distinct = np.append(places[:, :-1], 1.0)
        return Lattice(self, distinct, np.zeros(len(distinct)), parts)

    def rows(self, unknown: Unknown, places: Sequence[Floats]) -> sparse.csr_array:
        """Given each argument's places, a row for each choice of a place for each point.

        If an argument has several points, the places are given for each of those choices.
        """
        name, operators = unknown
        knots = self.program.blocks[name].knots
        along = [
            _along_axis(knots, operator, x) for operator, x in zip(operators, places, strict=True)
        ]
        is_joint = _is_joint(unknown)
        kept = None if is_joint else _rows_that_agree(unknown, [len(x) for x in places])
        parts = []
        for choice in product(*(axis.items() for axis in along)):
            kernels, matrices = zip(*choice, strict=True)
            if kept:
                matrices = tuple(matrix[some] for matrix, some in zip(matrices, kept, strict=True))
            rows = reduce(_row_by_row if is_joint or kept else every_pair, matrices)
            block = self._block(name, kernels)
            parts.append(self.program.placed(block, rows))
        return reduce(lambda a, b: a + b, (widened(part, self.program.width) for part in parts))

    def _breaks(self, inequality: Inequality, grid: Grid) -> Floats:
        """Each place where the slack may bend or its domain may end, with its mirror image."""
        names = sorted({unknown.name for unknown in inequality.form.unknowns})
        moved = [
            (self.program.blocks[name].knots - float(x.offset)) / float(x.slopes[0])
            for name, x in moved_arguments(inequality.form)
        ]
        places = np.concatenate(
            [
                np.array(grid.knots, float),
                *(self.program.blocks[name].knots for name in names),
                *(preimages[(preimages > 0) & (preimages < 1)] for preimages in moved),
                [float(constant) for constant in constants_of(inequality.conditions)],
                [float(corner) for corner in corners_of(inequality)],
            ]
        )
        places = np.r_[places, 1 - places]
        _, distinct = np.unique(places.round(11), return_index=True)
        return np.asarray(places[distinct])

    def _block(self, name: str, kernels: tuple[Kernel, ...]) -> ColumnBlock:
        """The function, integrated along each axis that has a kernel."""
        program = self.program
        if not any(kernels):
            return program.blocks[name]
        if (name, kernels) not in program.integrals:
            axis, kernel = next((i, k) for i, k in enumerate(kernels) if k)
            integrand = self._block(name, (*kernels[:axis], None, *kernels[axis + 1 :]))
            knots = integrand.knots
            over_cells = _part_of_cell(knots, np.arange(len(knots) - 1), knots[1:], kernel)
            gains = program.placed(integrand, integrand.along(axis, over_cells))
            block = program.add_running_integral(name, knots, gains, integrand.arity, axis)
            program.integrals[name, kernels] = block
        return program.integrals[name, kernels]


class Lattice:
    """Sites that are single places. `sides` is -1 or 1 where one is a one-sided limit, else 0."""

    def __init__(self, basis: Polylines, places: Floats, sides: Floats, per_cell: int) -> None:
        self.places, self.count, self.per_cell = places, len(places), per_cell
        self._basis, self._sides, self._sided_places = basis, sides, places + _SIDE * sides
        self._unknown_rows: dict[Unknown, sparse.csr_array] = {}

    def known(self, coefficient: Coefficient) -> Floats:
        return _smooth_values(coefficient, self.places)

    def rows(self, unknown: Unknown, coefficients: Sequence[Coefficient]) -> sparse.csr_array:
        if unknown not in self._unknown_rows:
            places = [
                self._jointly(o, unknown.points)
                if _is_joint(unknown)
                else self._values(o.argument, o.kind == "derivative")
                for o in unknown.operators
            ]
            self._unknown_rows[unknown] = self._basis.rows(unknown, places)
        factors: Floats = np.ones(1)
        for coefficient in coefficients:
            factors = np.outer(factors, self.known(coefficient)).ravel()
        return rows_times(self._unknown_rows[unknown], factors)

    def extent(self, argument: Argument) -> tuple[Floats, Floats]:
        values = np.broadcast_to(self._values(argument, sided=True), self.count)
        return values, values

    def ends(self) -> tuple[Floats, Floats]:
        return self._sided_places, self._sided_places

    def _values(self, argument: Argument, sided: bool) -> Floats:
        """Where it is outside [0, 1] there is no row, and any value will do."""
        if argument.is_constant:
            return np.array([float(argument.offset)])
        if argument.is_plain:
            places = self._sided_places if sided else self.places
            return 1 - places if argument.is_mirrored else places
        slope = float(argument.slope(argument.point))
        inward = sided * _SIDE * np.sign(slope) * self._sides
        return np.asarray(np.clip(float(argument.offset) + slope * self.places + inward, 0, 1))

    def _jointly(self, operator: Operator, points: Sequence[str]) -> Floats:
        """Its argument, for each choice of a site for each of these points."""
        if self.count ** len(points) > _MOST_JOINT_ROWS:
            raise Undecided(
                f"an argument in {len(points)} points needs too many rows: use a smaller n"
            )
        places = self._sided_places if operator.kind == "derivative" else self.places
        values = np.array([float(operator.argument.offset)])
        for point in points:
            values = np.add.outer(values, float(operator.argument.slope(point)) * places).ravel()
        return np.asarray(np.clip(values, 0, 1))


def moved_arguments(form: Form) -> list[tuple[str, Argument]]:
    """Those in one point that are not plain, such as p/2, each with the name of its function."""
    uses = {(unknown.name, x) for unknown in form.unknowns for x in unknown.arguments}
    return sorted((name, x) for name, x in uses if len(x.points) == 1 and not x.is_plain)


def _is_joint(unknown: Unknown) -> bool:
    return any(len(x.points) > 1 for x in unknown.arguments)


def _row_by_row(a: sparse.csr_array, b: sparse.csr_array) -> sparse.csr_array:
    """As `every_pair`, but each row of a meets only the same row of b."""
    first = a.tocoo()
    partners = b[first.row].tocoo()
    columns = first.col[partners.row].astype(np.intp) * b.shape[1] + partners.col
    entries = first.data[partners.row] * partners.data, (first.row[partners.row], columns)
    return sparse.csr_array(entries, shape=(a.shape[0], a.shape[1] * b.shape[1]))


def _smooth_values(coefficient: Coefficient, places: Floats) -> Floats:
    """Sampling and Gauss's rule suit these kinds."""
    if isinstance(coefficient, Power | Exponential | KnownFormula):
        return coefficient.floats(places)
    assert_never(coefficient)


def _along_axis(knots: Floats, operator: Operator, x: Floats) -> dict[Kernel, sparse.csr_array]:
    """The operator at each x, as a matrix on the values, plus one on a running integral."""
    last = len(knots) - 1
    cell = np.clip(np.searchsorted(knots, x, side="right") - 1, 0, last - 1)
    width = knots[cell + 1] - knots[cell]
    along = _snapped((x - knots[cell]) / width)
    match operator.kind:
        case "value":
            return {None: _two_columns(cell, 1 - along, along, last)}
        case "derivative":
            return {None: _two_columns(cell, -1 / width, 1 / width, last)}
        case "integral":
            at_end = np.floor(along)
            up_to_knot = _two_columns(cell, 1 - at_end, at_end, last)
            end = np.where(along == at_end, knots[cell], x)
            rest = _part_of_cell(knots, cell, end, operator.kernel)
            return {operator.kernel: up_to_knot, None: rest}
    assert_never(operator.kind)


def _snapped(along: Floats) -> Floats:
    """What is nearly a number of sixteenths becomes so, and a place on a knot has one entry.

    Rounding the others would make the rows of an equality contradict each other.
    """
    simple = np.round(16 * along) / 16
    return np.where(np.abs(along - simple) < _ROUNDING_ERROR, simple, along)


def _part_of_cell(knots: Floats, cell: Ints, end: Floats, kernel: Coefficient) -> sparse.csr_array:
    """The integral of the kernel times the function, from the start of each cell to `end`."""
    row, lo, hi = smooth_stretches(kernel, knots[cell], end)
    start, width = knots[cell[row], None], np.diff(knots)[cell[row], None]
    length = (hi - lo)[:, None]
    offset = (lo[:, None] - start) + length * (_GAUSS_NODES + 1) / 2
    mass = length * _GAUSS_FACTORS / 2 * _smooth_values(kernel, start + offset)
    total, right = (
        np.bincount(row, part.sum(axis=1), len(cell)).astype(float)
        for part in (mass, mass * offset / width)
    )
    return _two_columns(cell, total - right, right, len(knots) - 1)


def _two_columns(cell: Ints, left: Floats, right: Floats, last: int) -> sparse.csr_array:
    entries = (
        np.c_[left, right].ravel(),
        np.c_[cell, cell + 1].ravel(),
        2 * np.arange(len(cell) + 1),
    )
    matrix = sparse.csr_array(entries, shape=(len(cell), last + 1))
    matrix.eliminate_zeros()
    return matrix


def _rows_that_agree(unknown: Unknown, counts: Sequence[int]) -> list[Ints] | None:
    """For each argument, its place in each choice of one place for each point.

    None if no two arguments share a point.
    """
    points = [x.point for x in unknown.arguments]
    if sum(map(bool, points)) == len(unknown.points):
        return None
    shape = [counts[points.index(point)] for point in unknown.points]
    chosen = dict(zip(unknown.points, np.indices(shape).reshape(len(shape), -1), strict=True))
    return [chosen.get(point, np.zeros(np.prod(shape), np.intp)) for point in points]

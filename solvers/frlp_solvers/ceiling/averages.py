"""Every function at once as LP columns: its values at the knots, and its averages on each cell.

The averages are against the Bernstein polynomials of one degree. They fix the integral of the
function against any polynomial of that degree. Spread evenly over their cell, they have the
function's bounds, direction and convexity. The LP over them is thus a relaxation of the lemma.
"""

from collections.abc import Mapping, Sequence
from math import comb

import numpy as np
from scipy import sparse

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.bernstein import bernstein_coefficients
from frlp_models.algebra.coefficients import Coefficient, as_power
from frlp_models.algebra.forms import Operator, Unknown
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.statement.statement import Inequality
from frlp_solvers.lp.discretise import known_argument
from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, Program

_ROUNDING_ERROR = 1e-13
_MOST_COVERING = 32  # sites for one coarse site


def needed_degree(operator: Operator, power: int) -> int:
    """Of the density that the mean of x^power times the operator puts on a cell."""
    kernel_degree = _kernel_degree(operator)
    if kernel_degree is None:
        return power
    return kernel_degree + (power + 1 if operator.argument.point else 0)


class Averages:
    """The basis in which a ceiling is found. `degrees` gives that of each function's averages."""

    def __init__(self, program: Program, degrees: Mapping[str, int]) -> None:
        self.program, self._degrees = program, degrees

    def add_function(self, name: str, grid: Grid, lower: float, upper: float) -> None:
        """Each knot has a column, which is followed by the averages on the next cell."""
        knots, per_cell = np.array(grid.knots, float), self._degrees[name] + 2
        inside = np.outer(np.diff(knots), np.arange(per_cell) / per_cell)
        self.program.add_block(name, np.append(knots[:-1, None] + inside, 1.0), 1, lower, upper)

    def sites(self, inequality: Inequality, grid: Grid) -> "KnotsAndCells":
        """The grid is that of the functions. It is symmetric, and has each constant as a knot."""
        return KnotsAndCells(self, grid, 2 * grid.cells + 1 if inequality.points else 1)

    def rows(self, name: str, operator: Operator, power: int, knots: Floats) -> sparse.csr_array:
        """The mean of x^power times the operator, for each site of x. A constant is read as x."""
        mirrored = operator.argument.is_mirrored
        order = slice(None, None, -1 if mirrored else 1)
        # From here on, sites are those of the argument.
        means = _site_means(knots, power)[order]
        density = _on_cells(1 - knots if mirrored else knots, power)
        sites = np.arange(len(means))
        kernel_degree = _kernel_degree(operator)
        if kernel_degree is None:
            columns = self.program.blocks[name].start + sites[::2] // 2 * (self._degrees[name] + 2)
            at_knots = means[::2], (sites[::2], columns)
        else:
            columns = self._integral(name, kernel_degree, knots).start + sites // 2
            at_knots = means, (sites, columns)
            density = _product(_remainder(density), _kernel(knots, kernel_degree))
        matrix = sparse.csr_array(at_knots, shape=(len(sites), self.program.width))
        if operator.argument.point:
            cell_sites = sparse.eye_array(len(sites), format="csr")[:, 1::2]
            matrix += cell_sites @ self._cell_means(name, density)
        return matrix[sites[order]]

    def _integral(self, name: str, power: int, knots: Floats) -> ColumnBlock:
        """Columns for the integral of y^power·f(y) from 0 to each knot."""
        integrals = self.program.integrals
        if (name, power) not in integrals:
            gains = self._cell_means(name, _kernel(knots, power))
            integrals[name, power] = self.program.add_running_integral(name, knots, gains)
        return integrals[name, power]

    def _cell_means(self, name: str, polynomials: Floats) -> sparse.csr_array:
        """For each cell, the mean of the function times that cell's polynomial."""
        degree, (cells, terms) = self._degrees[name], polynomials.shape
        to_bernstein = np.array([bernstein_coefficients(k, degree) for k in range(terms)], float)
        entries = polynomials @ to_bernstein / (degree + 1)
        averages = np.arange(cells * (degree + 2)).reshape(cells, -1)[:, 1:]
        columns = self.program.blocks[name].start + averages
        layout = entries.ravel(), columns.ravel(), np.arange(cells + 1) * (degree + 1)
        return widened(sparse.csr_array(layout), self.program.width)


class KnotsAndCells:
    """Sites over which a row takes the mean: site 2i is knot i, and 2i + 1 is the cell after it."""

    per_cell = 2

    def __init__(self, basis: Averages, grid: Grid, count: int) -> None:
        self._basis, self._grid, self.count = basis, grid, count
        self._knots = np.array(grid.knots, float)

    def known(self, coefficient: Coefficient) -> Floats:
        return _site_means(self._knots, as_power(coefficient).degree)[: self.count]

    def rows(self, unknown: Unknown, coefficients: Sequence[Coefficient]) -> sparse.csr_array:
        (operator,) = unknown.operators
        power = sum(as_power(coefficient).degree for coefficient in coefficients)
        rows = self._basis.rows(unknown.name, operator, power, self._knots)
        if known_argument(operator.argument).is_constant:
            return rows[[2 * self._grid.knots.index(operator.argument.offset)]]
        return rows

    def extent(self, argument: Argument) -> tuple[Floats, Floats]:
        """As numbers of knots, so that they compare exactly."""
        sites = np.arange(self.count, dtype=float)
        start = self._grid.knots.index(known_argument(argument).offset)
        ends = start + argument.sign * np.array([sites // 2, (sites + 1) // 2])
        return ends.min(axis=0), ends.max(axis=0)


def finer_sites(sites: Ints, coarse: Floats, fine: Floats) -> Ints:
    """For each row of sites on the coarse knots, those that cover it on the fine ones."""
    knot_near = np.minimum(np.searchsorted(fine, coarse - _ROUNDING_ERROR), len(fine) - 1)
    start, end = knot_near[sites // 2], knot_near[(sites + 1) // 2]
    first, counts = 2 * start + (end > start), np.maximum(end - start, 1)
    covering = [sites[:0]]
    for corner, shape in zip(first, counts, strict=True):
        picks = np.linspace(0, shape.prod() - 1, min(shape.prod(), _MOST_COVERING)).round()
        covering.append(corner + 2 * np.transpose(np.unravel_index(picks.astype(int), shape)))
    return np.concatenate(covering)


def _kernel_degree(operator: Operator) -> int | None:
    """None for a value. Averages say nothing of any operator but these two."""
    if operator.kind == "value":
        return None
    if operator.kind == "integral":
        return as_power(operator.kernel).degree
    raise InputError(f"a ceiling takes values and integrals, and no {operator.kind}")


def _site_means(knots: Floats, power: int) -> Floats:
    """The mean of x^power at each site."""
    means = np.empty(2 * len(knots) - 1)
    means[::2] = knots**power
    means[1::2] = _on_cells(knots, power) @ (1 / np.arange(1, power + 2))
    return means


# A polynomial on each cell is a row of coefficients, in a variable t that runs from 0 to 1 there.


def _on_cells(ends: Floats, power: int) -> Floats:
    """x^power, as x runs from each end to the next."""
    start, width, k = ends[:-1, None], np.diff(ends)[:, None], np.arange(power + 1)
    return np.asarray([comb(power, i) for i in k] * start ** (power - k) * width**k)


def _kernel(knots: Floats, power: int) -> Floats:
    """y^power·dy/dt."""
    return np.diff(knots)[:, None] * _on_cells(knots, power)


def _remainder(polynomials: Floats) -> Floats:
    """The integral from t to 1."""
    primitive = polynomials / np.arange(1, polynomials.shape[1] + 1)
    return np.column_stack([primitive.sum(axis=1), -primitive])


def _product(a: Floats, b: Floats) -> Floats:
    result = np.zeros((len(a), a.shape[1] + b.shape[1] - 1))
    for k in range(b.shape[1]):
        result[:, k : k + a.shape[1]] += a * b[:, [k]]
    return result

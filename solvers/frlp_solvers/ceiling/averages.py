"""Every function at once as LP columns: its values at the knots, and its averages on each cell.

The averages are against the Bernstein polynomials of one degree. They fix the integral of the
function against any polynomial of that degree, and, placed evenly between the knots, they have the
function's bounds, direction and convexity. The LP over them is thus a relaxation of the lemma.
"""

from math import comb

import numpy as np
from scipy import sparse

from frlp_models.algebra.coefficients import as_power
from frlp_models.algebra.forms import Operator
from frlp_models.syntax.trees import fresh_name
from frlp_solvers.lp.families import widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Block, Program


def needed_degree(operator: Operator, power: int) -> int:
    """Of the density that the mean of x^power times this slot puts on a cell."""
    if operator.kind == "value":
        return power
    return as_power(operator.kernel).degree + (power + 1 if operator.argument.point else 0)


def site_means(knots: Floats, power: int) -> Floats:
    """The mean of x^power at each site."""
    means = np.empty(2 * len(knots) - 1)
    means[::2] = knots**power
    means[1::2] = _on_cells(knots, power) @ (1 / np.arange(1, power + 2))
    return means


class Averages:
    def __init__(
        self, program: Program, name: str, knots: Floats, degree: int, bounds: tuple[float, float]
    ) -> None:
        self._program, self._name, self._knots, self._degree = program, name, knots, degree
        inside = np.outer(np.diff(knots), np.arange(degree + 2) / (degree + 2))
        self.block = program.add_block(name, np.append(knots[:-1, None] + inside, 1.0), 1, *bounds)
        self._integrals: dict[int, Block] = {}

    def rows(self, operator: Operator, power: int) -> sparse.csr_array:
        """The mean of x^power times the slot, for each site of x. A constant is read as x."""
        knots, program = self._knots, self._program
        mirrored = operator.argument.is_mirrored
        order = slice(None, None, -1 if mirrored else 1)
        # From here on, sites are those of the argument.
        means = site_means(knots, power)[order]
        weight = _on_cells(1 - knots if mirrored else knots, power)
        sites = np.arange(len(means))
        if operator.kind == "value":
            columns = self.block.start + sites[::2] // 2 * (self._degree + 2)
            at_knots = means[::2], (sites[::2], columns)
        else:
            at_knots = (
                means,
                (sites, self._integral(as_power(operator.kernel).degree).start + sites // 2),
            )
            weight = _product(_remainder(weight), self._kernel(as_power(operator.kernel).degree))
        matrix = sparse.csr_array(at_knots, shape=(len(sites), program.width))
        if operator.argument.point:
            cells = len(knots) - 1
            spread = np.ones(cells), (sites[1::2], np.arange(cells))
            matrix += sparse.csr_array(spread, shape=(len(sites), cells)) @ self._cell_means(weight)
        return matrix[sites[order]]

    def steps(self) -> sparse.csr_array:
        return self._program.placed(self.block, _differences(len(self.block.knots)))

    def bends(self) -> sparse.csr_array:
        slopes = sparse.diags_array(1 / np.diff(self.block.knots)) @ self.steps()
        return sparse.csr_array(_differences(slopes.shape[0]) @ slopes)

    def _kernel(self, power: int) -> Floats:
        return np.diff(self._knots)[:, None] * _on_cells(self._knots, power)

    def _integral(self, power: int) -> Block:
        """Columns for the integral of y^power·f(y) from 0 to each knot."""
        if power not in self._integrals:
            program, size = self._program, len(self._knots)
            label = fresh_name(f"integral of {self._name}", set(program.blocks))
            reach = np.r_[0, np.full(size - 1, np.inf)]
            block = self._integrals[power] = program.add_block(label, self._knots, 1, -reach, reach)
            growth = program.placed(block, _differences(size))
            program.add_rows(label, (growth - self._cell_means(self._kernel(power))) * size, 0, 0)
        return self._integrals[power]

    def _cell_means(self, polynomials: Floats) -> sparse.csr_array:
        """For each cell, the mean of f times that cell's polynomial."""
        degree, (cells, terms) = self._degree, polynomials.shape
        bernstein = [
            [comb(j, k) / comb(degree, k) for j in range(degree + 1)] for k in range(terms)
        ]
        entries = polynomials @ np.array(bernstein) / (degree + 1)
        columns = self.block.start + np.arange(cells * (degree + 2)).reshape(cells, -1)[:, 1:]
        layout = entries.ravel(), columns.ravel(), np.arange(cells + 1) * (degree + 1)
        return widened(sparse.csr_array(layout), self._program.width)


# A polynomial on each cell is a row of coefficients, in a variable t that runs from 0 to 1 there.


def _on_cells(ends: Floats, power: int) -> Floats:
    start, width, k = ends[:-1, None], np.diff(ends)[:, None], np.arange(power + 1)
    return np.asarray([comb(power, i) for i in k] * start ** (power - k) * width**k)


def _remainder(polynomials: Floats) -> Floats:
    """The integral from t to 1."""
    primitive = polynomials / np.arange(1, polynomials.shape[1] + 1)
    return np.column_stack([primitive.sum(axis=1), -primitive])


def _product(a: Floats, b: Floats) -> Floats:
    result = np.zeros((len(a), a.shape[1] + b.shape[1] - 1))
    for k in range(b.shape[1]):
        result[:, k : k + a.shape[1]] += a * b[:, [k]]
    return result


def _differences(size: int) -> sparse.csr_array:
    return sparse.csr_array(
        sparse.eye_array(size - 1, size, k=1) - sparse.eye_array(size - 1, size)
    )

"""Polylines as LP columns, with their running integrals as further columns."""

from collections.abc import Sequence
from functools import reduce
from itertools import product

import numpy as np
from scipy import sparse

from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.forms import Operator
from frlp_models.syntax.trees import fresh_name
from frlp_solvers.lp.families import widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Block, Program

Kernel = Coefficient | None  # of a running integral; None for a value
_NODES, _NODE_WEIGHTS = np.polynomial.legendre.leggauss(16)


class Polylines:
    """Gives the values, slopes and integrals of a program's functions as sparse rows."""

    def __init__(self, program: Program) -> None:
        self._program = program

    def rows(
        self,
        name: str,
        operators: Sequence[Operator],
        places: Sequence[Floats],
        paired: bool = False,
    ) -> sparse.csr_array:
        """A row for each combination of the operators' places; or, if paired, for each position."""
        knots = self._program.blocks[name].knots
        along = [
            _along_axis(knots, operator, x) for operator, x in zip(operators, places, strict=True)
        ]
        combine = _row_by_row if paired else _every_pair
        parts = []
        for choice in product(*(axis.items() for axis in along)):
            block = self._block(name, tuple(kernel for kernel, _ in choice))
            parts.append(self._program.placed(block, reduce(combine, (m for _, m in choice))))
        return reduce(lambda a, b: a + b, (widened(part, self._program.width) for part in parts))

    def differences(self, name: str, axis: int, order: int = 1) -> sparse.csr_array:
        """Rows for each cell's slope along the axis, or for each change in slope."""
        block = self._program.blocks[name]
        matrix = sparse.diags_array(1 / np.diff(block.knots)) @ _steps(len(block.knots))
        if order == 2:
            matrix = _steps(len(block.knots) - 1) @ matrix
        return self._program.placed(block, _on_axis(block, axis, matrix))

    def _block(self, name: str, kernels: tuple[Kernel, ...]) -> Block:
        program = self._program
        if not any(kernels):
            return program.blocks[name]
        if (name, kernels) not in program.integrals:
            axis, kernel = next((i, k) for i, k in enumerate(kernels) if k)
            source = self._block(name, (*kernels[:axis], None, *kernels[axis + 1 :]))
            label = fresh_name(f"integral_of_{name}", set(program.blocks))
            reach = np.full(source.shape, np.inf)
            np.moveaxis(reach, axis, 0)[0] = 0  # it starts at 0, and is free from there
            block = program.add_block(label, source.knots, source.arity, -reach, reach)
            knots, cells = source.knots, np.arange(len(source.knots) - 1)
            gains = _on_axis(source, axis, _part_of_cell(knots, cells, knots[1:], kernel))
            growth = program.placed(block, _on_axis(block, axis, _steps(len(knots))))
            program.add_rows(label, (growth - program.placed(source, gains)) * len(cells), 0, 0)
            program.integrals[name, kernels] = block
        return program.integrals[name, kernels]


def _along_axis(knots: Floats, operator: Operator, x: Floats) -> dict[Kernel, sparse.csr_array]:
    last = len(knots) - 1
    cell = np.clip(np.searchsorted(knots, x, side="right") - 1, 0, last - 1)
    width = knots[cell + 1] - knots[cell]
    if operator.kind == "derivative":
        return {None: _two_columns(cell, -1 / width, 1 / width, last)}
    z = (x - knots[cell]) / width
    z = np.where(np.abs(z - z.round()) < 5e-11, z.round(), z)  # a place on a knot has one entry
    if operator.kind == "value":
        return {None: _two_columns(cell, 1 - z, z, last)}
    kernel = operator.kernel
    end = np.where(z % 1 == 0, knots[cell], x)
    return {
        kernel: _two_columns(cell, (z < 1).astype(float), (z >= 1).astype(float), last),
        None: _part_of_cell(knots, cell, end, kernel),
    }


def _part_of_cell(
    knots: Floats, cell: np.ndarray, end: Floats, kernel: Coefficient
) -> sparse.csr_array:
    """The weighted integral from the start of each cell to `end`, by Gauss's rule."""
    start, width = knots[cell, None], (knots[cell + 1] - knots[cell])[:, None]
    length = end[:, None] - start
    offset = length * (_NODES + 1) / 2
    y = start + offset
    mass = length * _NODE_WEIGHTS / 2 * kernel.floats(y)
    right = (mass * offset / width).sum(axis=1)
    return _two_columns(cell, mass.sum(axis=1) - right, right, len(knots) - 1)


def _two_columns(cell: np.ndarray, left: Floats, right: Floats, last: int) -> sparse.csr_array:
    entries = (
        np.c_[left, right].ravel(),
        np.c_[cell, cell + 1].ravel(),
        2 * np.arange(len(cell) + 1),
    )
    matrix = sparse.csr_array(entries, shape=(len(cell), last + 1))
    matrix.eliminate_zeros()
    return matrix


def _steps(size: int) -> sparse.csr_array:
    return _two_columns(np.arange(size - 1), -np.ones(size - 1), np.ones(size - 1), size - 1)


def _on_axis(block: Block, axis: int, matrix: sparse.csr_array) -> sparse.csr_array:
    same = sparse.eye_array(len(block.knots), format="csr")
    return reduce(_every_pair, (matrix if i == axis else same for i in range(block.arity)))


def _every_pair(a: sparse.csr_array, b: sparse.csr_array) -> sparse.csr_array:
    return sparse.csr_array(sparse.kron(a, b, format="csr"))


def _row_by_row(a: sparse.csr_array, b: sparse.csr_array) -> sparse.csr_array:
    size = a.shape[0]
    return _every_pair(a, b)[np.arange(size) * (size + 1)]

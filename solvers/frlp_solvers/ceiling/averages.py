"""Every function at once as LP columns: its values at the knots, and its averages on each cell.

The averages are against the Bernstein polynomials of one degree. They fix the integral of the
function against any polynomial of that degree. Spread evenly over their cell, they have the
function's bounds, direction and convexity. The LP over them is thus a relaxation of the lemma.

A function of two arguments has a column for each pair of these. Where a row sees only part of a
cell on a diagonal, each triangle of that cell has averages of its own, and so has the line.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache, reduce
from math import comb

import numpy as np
from flint import fmpq, fmpq_mat
from scipy import sparse

from frlp_certify.ceiling.means import Means, Part, Piece, Region
from frlp_certify.ceiling.surfaces import triangle_areas
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.functions.grid import Grid
from frlp_solvers.lp.families import Ints, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import ColumnBlock, Program, every_pair

Degrees = tuple[int, ...]  # of a function's averages, along each argument
Kernels = tuple[Coefficient | None, ...]  # along each argument; None where it is not integrated
ByKernel = dict[Coefficient | None, sparse.csr_array]

_TRIANGLES: tuple[Region, ...] = ("under", "over")


class Averages:
    """The columns of a ceiling's LP, and what each piece of a measure is in terms of them."""

    def __init__(self, program: Program, grid: Grid, degrees: Mapping[str, Degrees]) -> None:
        self.program, self.grid, self.degrees = program, grid, degrees
        self.means = Means(grid.knots)
        self.blocks: dict[str, list[ColumnBlock]] = {}  # all that have a function's bounds
        self._knots = np.array(grid.knots, float)
        self._bounds: dict[str, tuple[float, float]] = {}
        self._on_diagonals: dict[tuple[str, Region, bool], ColumnBlock] = {}

    def add_function(self, name: str, lower: float, upper: float) -> None:
        """Along each argument, a knot's column is followed by the averages on the next cell."""
        axes = [self._places(degree) for degree in self.degrees[name]]
        self.blocks[name] = [self.program.add_block_on(name, axes, lower, upper)]
        self._bounds[name] = lower, upper

    def masses(self, name: str, density: Floats) -> Floats:
        """What each of the function's columns gets of a density that is given on each cell.

        With two arguments, the density is the sum of one along each. A knot counts as an average.
        """
        masses, heights = [], []
        for degree in self.degrees[name]:
            masses.append(np.append(np.repeat(np.diff(self._knots) / (degree + 1), degree + 2), 0))
            heights.append(np.append(np.repeat(density, degree + 2), 0))
        return np.ravel(reduce(np.multiply.outer, masses) * reduce(np.add.outer, heights))

    def along_axis(
        self, name: str, axis: int, rows: Sequence[Iterable[tuple[Part, float]]]
    ) -> ByKernel:
        """Rows of parts, as rows on one axis of the function and of each of its integrals."""
        degree = self.degrees[name][axis]
        entries: dict[Coefficient | None, list[tuple[int, int, float]]] = defaultdict(list)
        for row, parts in enumerate(rows):
            for part, number in parts:
                for column, multiple in _columns_of(part, degree):
                    entries[part.kernel].append((row, column, number * multiple))
        widths = {k: len(self._knots if k else self._places(degree)) for k in entries}
        return {k: _matrix(entries[k], (len(rows), widths[k])) for k in entries}

    def product(self, name: str, by_axis: Sequence[ByKernel], count: int) -> sparse.csr_array:
        """A row for each way to take one row from every axis. There are `count` ways."""
        placed = []
        for kernels in itertools.product(*by_axis):
            matrices = (matrices[kernel] for matrices, kernel in zip(by_axis, kernels, strict=True))
            placed.append(
                self.program.placed(self._block(name, kernels), reduce(every_pair, matrices))
            )
        width = self.program.width
        return sum((widened(matrix, width) for matrix in placed), sparse.csr_array((count, width)))

    def of_pieces(
        self, name: str, rows: Sequence[Iterable[tuple[Piece, float]]]
    ) -> sparse.csr_array:
        """Rows of pieces, for a function of two arguments."""
        entries = [
            (row, column, number * multiple)
            for row, pieces in enumerate(rows)
            for piece, number in pieces
            for column, multiple in self._columns_of_piece(name, piece)
        ]
        return _matrix(entries, (len(rows), self.program.width))

    def _places(self, degree: int) -> Floats:
        inside = np.outer(np.diff(self._knots), np.arange(degree + 2) / (degree + 2))
        return np.append(self._knots[:-1, None] + inside, 1.0)

    def _block(self, name: str, kernels: Kernels) -> ColumnBlock:
        """The function, integrated from 0 to each knot along each axis that has a kernel."""
        integrated = [(axis, kernel) for axis, kernel in enumerate(kernels) if kernel]
        if not integrated:
            return self.program.blocks[name]
        if (name, kernels) not in self.program.integrals:
            axis, kernel = integrated[-1]
            inner = self._block(name, (*kernels[:axis], None, *kernels[axis + 1 :]))
            on_cells = [
                [
                    (Part("cell", cell, k), float(c))
                    for k, c in enumerate(self.means.kernel_on(kernel, cell))
                ]
                for cell in range(self.grid.cells)
            ]
            of_cells = self.along_axis(name, axis, on_cells)[None]
            gains = self.program.placed(inner, inner.along(axis, of_cells))
            axes = [*inner.axes[:axis], self._knots, *inner.axes[axis + 1 :]]
            self.program.integrals[name, kernels] = self.program.add_running_sum(
                name, axes, gains, axis
            )
        return self.program.integrals[name, kernels]

    def _columns_of_piece(self, name: str, piece: Piece) -> Iterator[tuple[int, float]]:
        (first, second), (d, e) = piece.parts, self.degrees[name]
        if piece.region == "whole":
            block = self._block(name, (first.kernel, second.kernel))
            for i, a in _columns_of(first, d):
                for j, b in _columns_of(second, e):
                    yield block.start + i * block.shape[1] + j, a * b
            return
        is_rising = first.knot == second.knot
        if piece.region == "line":
            multiples = _nearest_in_degree(first.power, d) / (d + 1)
        else:
            both = np.outer(_nearest_in_degree(first.power, d), _nearest_in_degree(second.power, e))
            multiples = both.ravel() * np.array(
                triangle_areas(piece.region, is_rising, d, e), float
            )
        start = self._on_diagonal(name, piece.region, is_rising).start + first.knot * len(multiples)
        yield from enumerate(multiples.tolist(), start)

    def _on_diagonal(self, name: str, region: Region, is_rising: bool) -> ColumnBlock:
        """The averages on this region of each cell of one diagonal, cell after cell."""
        if (name, region, is_rising) not in self._on_diagonals:
            d, e = self.degrees[name]
            count = self.grid.cells * (d + 1) * (1 if region == "line" else e + 1)
            for new in (region,) if region == "line" else _TRIANGLES:
                label = self.program.unused_name(
                    f"{name}, {new}, {'rising' if is_rising else 'falling'}"
                )
                block = self.program.add_block(
                    label, np.linspace(0, 1, count), 1, *self._bounds[name]
                )
                self._on_diagonals[name, new, is_rising] = block
                self.blocks[name].append(block)
            if region != "line":
                self._tie_triangles(name, is_rising)
        return self._on_diagonals[name, region, is_rising]

    def _tie_triangles(self, name: str, is_rising: bool) -> None:
        """Each average on a cell is a mixture of those on its two triangles."""
        (d, e), block = self.degrees[name], self.program.blocks[name]
        cell, i, j = np.indices((self.grid.cells, d + 1, e + 1)).reshape(3, -1)
        other_cell = cell if is_rising else self.grid.cells - 1 - cell
        whole = np.ravel_multi_index(
            (cell * (d + 2) + 1 + i, other_cell * (e + 2) + 1 + j), block.shape
        )
        identity = sparse.eye_array(self.program.width, format="csr")
        mismatch = -identity[block.start + whole]
        for region in _TRIANGLES:
            areas = np.array(triangle_areas(region, is_rising, d, e), float)
            multiples = sparse.diags_array(np.tile(areas * (d + 1) * (e + 1), self.grid.cells))
            mismatch += self.program.placed(self._on_diagonals[name, region, is_rising], multiples)
        self.program.add_rows(f"triangles of {name}", mismatch, 0, 0)


def _columns_of(part: Part, degree: int) -> Iterable[tuple[int, float]]:
    """The integral of the function against the part, in the columns of one axis."""
    if part.kind == "before":
        return [(part.knot, 1.0)]
    at_knot = part.knot * (degree + 2)
    if part.kind == "atom":
        return [(at_knot, 1.0)]
    return enumerate(_multiples_of_averages(part.power, degree), at_knot + 1)


@cache
def _multiples_of_averages(power: int, degree: int) -> list[float]:
    return list((_nearest_in_degree(power, degree) / (degree + 1)).tolist())


@cache
def _nearest_in_degree(power: int, degree: int) -> Floats:
    """The Bernstein coefficients of t^power. If its degree is too high, those of the best fit.

    Only the series of exp has such powers, and their coefficients are tiny.
    """
    basis = range(degree + 1)

    def overlap(i: int, other: int, other_degree: int) -> fmpq:
        total = degree + other_degree
        return fmpq(
            comb(degree, i) * comb(other_degree, other), comb(total, i + other) * (total + 1)
        )

    overlaps = fmpq_mat([[overlap(i, j, degree) for j in basis] for i in basis])
    with_power = fmpq_mat([[overlap(i, power, power)] for i in basis])
    return np.array([float(c) for c in overlaps.solve(with_power).entries()])


def _matrix(entries: Sequence[tuple[int, int, float]], shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns, numbers = np.array(entries, float).reshape(-1, 3).T
    places: tuple[Ints, Ints] = rows.astype(np.intp), columns.astype(np.intp)
    matrix = sparse.csr_array((numbers, places), shape=shape)
    matrix.eliminate_zeros()
    return matrix

"""Rows that are the Bernstein coefficients of a slack.

Rows at sampled places let a solution dip below zero between them. A polynomial is at least its
least Bernstein coefficient, so these rows do not. They are linear in the unknowns, as the slack is.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import ceil, comb, factorial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import at_edge, differentiate
from frlp_models.algebra.coefficients import Coefficient, KnownFormula, Power
from frlp_models.algebra.domain import constants_of
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.base.errors import InputError
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.functions.charts import charts_of
from frlp_solvers.functions.corners import corners_of, slope_at
from frlp_solvers.functions.face_rows import on_faces
from frlp_solvers.functions.faint_terms import faintness, is_faint, without_faint_terms
from frlp_solvers.functions.polylines import Polylines, moved_arguments
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import RowFamily
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.origins import Bernstein
from frlp_solvers.lp.program import Program, every_pair
from frlp_solvers.lp.steady_basis import in_steady_basis

_DEGREE_OF_EXP = 5  # more than the powers beside it have, which makes it a polynomial in floats
_DEGREE_OF = {"derivative": 0, "value": 1, "integral": 2}  # of a polyline, on a cell
_FEWEST_CELLS = 24
_MOST_DEGREE = 10  # beyond it, going from samples to coefficients loses too many digits
_ROUNDING_ERROR = 1e-13
_MOST_ENTRIES = 30_000_000  # on the way from samples to coefficients
_MOST_IN_A_ROW = 125  # of those, as that way is taken along one point at a time


class BernsteinRows(NamedTuple):
    """An inequality that gets these rows."""

    inequality: Inequality
    touches_zero: bool = False  # whether every solution meets it with equality somewhere
    cuts: tuple[Fraction, ...] = ()  # the inner places where it does, which must end a cell
    # Where it has zeros that depend on the knots of its functions, for any of its points.
    zero_places: tuple[float, ...] = ()
    is_zero_throughout: bool = False  # whether no solution seems to have slack at any place

    def origins(self, grid: Grid, own_grids: Mapping[str, Grid]) -> list[Bernstein]:
        """One for each family. Each chart has its own, as do some faces beside diagonals."""
        parts = [self.inequality, *on_faces(self.inequality), *charts_of(self.inequality)]
        return [
            Bernstein(part, self._breaks(part, grid, own_grids), self.touches_zero)
            for part in parts
        ]

    def _breaks(self, part: Inequality, grid: Grid, own_grids: Mapping[str, Grid]) -> Grid:
        """The slack is smooth on each cell of this grid."""
        places = [*grid.knots, *self.cuts, *corners_of(part)]
        places += constants_of(part.conditions)
        for name, x in moved_arguments(part.form):
            preimages = map(x.preimage, own_grids.get(name, grid).knots)
            places += [place for place in preimages if 0 < place < 1]
        for name in {unknown.name for unknown in part.form.unknowns} & own_grids.keys():
            places += own_grids[name].knots
        breaks = Grid.through(places).symmetric
        if is_multilinear(part):  # the coefficients are values
            return breaks
        # On narrower cells the coefficients ask for less beyond the slack, and exp is more exact.
        is_joint = bool(part.form.joint_arguments)
        fewest = 1 if self.touches_zero and len(part.points) > 1 and not is_joint else 2
        cells = max(grid.cells, _FEWEST_CELLS) if _most_arguments(part) < 3 else 1
        finer = breaks.refined([max(fewest, ceil(width * cells)) for width in breaks.widths])
        fits = fits_in_memory(Bernstein(part, finer, self.touches_zero))
        return breaks if _most_arguments(part) > 2 and not fits else finer


def bernstein_family(origin: Bernstein, program: Program, cells: int) -> RowFamily:
    """Beside a zero, each coefficient says something of its own. Elsewhere, those in one of the
    `cells` say much the same.
    """
    family = discretise(origin.inequality, BernsteinBasis(program), origin.breaks)
    blocks = (program.blocks[unknown.name] for unknown in origin.inequality.form.unknowns)
    cells = max([cells, *(len(block.knots) - 1 for block in blocks)])
    per_cell = 1 if origin.touches_zero else max(1, family.shape[0] // cells)
    return replace(family, origin=origin, sites_per_cell=per_cell)


def fits_in_memory(origin: Bernstein) -> bool:
    """Each argument of a function multiplies the size of its rows."""
    degree, arguments = _degree(origin.inequality), _most_arguments(origin.inequality)
    entries_of_a_row = min((degree + 1) ** arguments, _MOST_IN_A_ROW)
    return bool((origin.breaks.cells * degree) ** arguments * entries_of_a_row <= _MOST_ENTRIES)


def exact_coefficient(origin: Bernstein, sites: Sequence[int]) -> Form:
    """The row with these sites. It is empty if a formula lacks the derivatives."""
    inequality, breaks = origin.inequality, origin.breaks
    form, degree = inequality.form, _degree(inequality)
    per_cell = degree + bool(form.differentiated_points)
    for point, site in zip(inequality.points, sites, strict=True):
        cell = min(site // per_cell, breaks.cells - 1)
        start, end = breaks.knots[cell : cell + 2]
        samples = np.linspace(float(start), float(end), degree + 1)
        form = without_faint_terms(form, point, samples, faintness(inequality))
        index = site - cell * per_cell
        if 2 * index > degree:  # fewer derivatives are needed from the nearer end
            start, end, index = end, start, degree - index
        try:
            form = _by_taylor(form, point, start, end, index, degree)
        except InputError:
            return Form()
    return form


def is_multilinear(inequality: Inequality) -> bool:
    """Whether, on a cell, its slack is linear in each point."""
    form = inequality.form
    if form.joint_arguments:  # its pieces are no boxes, so it must be linear outright
        return form.is_rational and all(map(_is_linear, form.terms))
    return form.is_rational and _degree(inequality) == 1


def _is_linear(term: Term) -> bool:
    of_operators = (_DEGREE_OF[o.kind] for o in term.operators if not o.argument.is_constant)
    return sum(of_operators) + sum(c.split_power()[0] for c in term.coefficients) <= 1


def _most_arguments(inequality: Inequality) -> int:
    """Of any one unknown. A constant counts as none, and p + q as two."""
    uses = inequality.form.unknowns
    return max((sum(len(x.points) for x in use.arguments) for use in uses), default=0)


class BernsteinBasis:
    """Polylines, on sites that are coefficients. `sites` is given an origin's breaks."""

    def __init__(self, program: Program) -> None:
        self.program = program

    def evaluable(self, form: Form) -> Form:
        return in_steady_basis(form)

    def sites(self, inequality: Inequality, grid: Grid) -> "BernsteinSites":
        return BernsteinSites(self.program, inequality, grid)


class BernsteinSites:
    """On each cell, the samples at degree + 1 even places are turned into the coefficients."""

    per_cell = 1

    def __init__(self, program: Program, inequality: Inequality, breaks: Grid) -> None:
        degree, knots = _degree(inequality), np.array(breaks.knots, float)
        one_sided = bool(inequality.form.differentiated_points)
        self._samples = Polylines(program, degree).lattice(knots, one_sided)
        self.count = self._samples.count
        starts = np.arange(breaks.cells)[:, None] * self._samples.per_cell
        self._in_cells = starts + np.arange(degree + 1)  # the sites of each cell
        self._faintness = faintness(inequality)
        self._from_samples = _from_samples(self._in_cells, self.count)

    def known(self, coefficient: Coefficient) -> Floats:
        values = np.asarray(self._from_samples @ self._samples.known(coefficient))
        # Samples would give p^(3/2) a slope at 0, and a solution would use it.
        places = self._samples.places
        for end, inner in (0, 1), (-1, -2):
            if (slope := slope_at(coefficient, round(places[end]))) is not None:
                values[inner] = values[end] + slope * (places[inner] - places[end])
        if self._faintness:
            faint = is_faint(coefficient, places[self._in_cells], self._faintness)
            values[self._in_cells[faint]] = 0
        # They would give p^(5/2) a negative coefficient there, which no solution could meet.
        is_never_negative = isinstance(coefficient, KnownFormula) and coefficient.sign == 1
        return np.maximum(values, 0) if is_never_negative else values

    def rows(self, unknown: Unknown, coefficients: Sequence[Coefficient]) -> sparse.csr_array:
        rows = self._samples.rows(unknown, coefficients)
        if not unknown.points:
            return rows
        same = sparse.eye_array(self.count, format="csr")
        for point in unknown.points:  # all at once would take a far larger matrix
            factors = [self._from_samples if p == point else same for p in unknown.points]
            rows = reduce(every_pair, factors) @ rows
        rows.data[np.abs(rows.data) < _ROUNDING_ERROR] = 0  # left by samples that cancel
        rows.eliminate_zeros()
        return rows

    def extent(self, argument: Argument) -> tuple[Floats, Floats]:
        return self._over_cells(self._samples.extent(argument)[0])

    def ends(self) -> tuple[Floats, Floats]:
        return self._over_cells(self._samples.ends()[0])

    def _over_cells(self, values: Floats) -> tuple[Floats, Floats]:
        """The first and last coefficients of a cell are values. The others speak of all of it."""
        least, greatest, inner = values.copy(), values.copy(), self._in_cells[:, 1:-1]
        least[inner] = values[self._in_cells].min(axis=1, keepdims=True)
        greatest[inner] = values[self._in_cells].max(axis=1, keepdims=True)
        return least, greatest


def _degree(inequality: Inequality) -> int:
    """With an argument such as p + q the slack bends within a cell, so the rows are values."""
    if inequality.form.joint_arguments:
        return 1
    degrees = (_degree_in(term, p) for term in inequality.form.terms for p in inequality.points)
    return min(max(1, *degrees), _MOST_DEGREE)


def _degree_in(term: Term, point: str) -> int:
    """Of the term on one cell."""
    known, degree = [term.coefficient(point)], 0
    for operator in term.operators:
        if operator.argument.point == point:
            degree += _DEGREE_OF[operator.kind]
            known.append(operator.kernel)
    for power, rest in (coefficient.split_power() for coefficient in known):
        degree += power if isinstance(rest, Power) else power + _DEGREE_OF_EXP
    return degree


def _from_samples(in_cells: np.ndarray, count: int) -> sparse.csr_array:
    degree = in_cells.shape[1] - 1
    z, i = np.linspace(0, 1, degree + 1)[:, None], np.arange(degree + 1)
    basis = np.array([comb(degree, k) for k in i]) * z**i * (1 - z) ** (degree - i)
    inner = np.linalg.inv(basis)[1:-1]
    rows, columns, entries = np.broadcast_arrays(in_cells[:, 1:-1, None], in_cells[:, None], inner)
    mixing = sparse.csr_array((entries.ravel(), (rows.ravel(), columns.ravel())), (count, count))
    is_end = np.ones(count)
    is_end[in_cells[:, 1:-1]] = 0
    return sparse.csr_array(mixing + sparse.diags_array(is_end))


def _by_taylor(
    form: Form, point: str, start: Fraction, end: Fraction, index: int, degree: int
) -> Form:
    """The Bernstein coefficient with this index on a cell, from the derivatives at its start."""
    parts = []
    for order in range(index + 1):
        factor = Fraction(comb(index, order), comb(degree, order) * factorial(order))
        at_start = at_edge(form, point, start, (start + end) / 2)
        parts.append(at_start.scaled(factor * (end - start) ** order))
        if order < index:
            form = differentiate(form, point)
    return Form.sum(parts)

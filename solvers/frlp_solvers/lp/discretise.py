"""From an inequality that holds at all points of [0, 1] to a family of LP rows.

Each point is given one of finitely many *sites*, and there is a row for each way to do so. The
*basis* says what a site is, and how the LP's columns describe a function there:

- To find functions, a site is a place, and a row is the inequality at those places.
- To find a ceiling, a site is a knot or a cell, and a row is the inequality's mean over them.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Protocol

import numpy as np
from scipy import sparse

from frlp_models.algebra import constants
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.coefficients import Coefficient
from frlp_models.algebra.domain import are_plain
from frlp_models.algebra.forms import Form, Term, Unknown
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality
from frlp_solvers.lp.families import Order, Product, RowFamily, Slant, widened
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.program import Program

_ROUNDING_ERROR = 1e-14  # by which a site may seem to miss a condition that it meets
_Row = dict[int, float]  # the entries, by their columns


class Sites(Protocol):
    """The sites that each point of one inequality may have, and the parts of a term at them.

    Each method names the kinds of coefficient, argument or operator that it knows, and refuses
    any other.
    """

    count: int
    per_cell: int

    def known(self, coefficient: Coefficient) -> Floats:
        """The coefficient at each site."""

    def rows(self, unknown: Unknown, coefficients: Sequence[Coefficient]) -> sparse.csr_array:
        """A function times a coefficient in each of its points, at each choice of their sites.

        If all of its arguments are constants, that is one row.
        """

    def extent(self, argument: Argument) -> tuple[Floats, Floats]:
        """The least and the greatest of a plain argument on each site, on any rising scale."""

    def ends(self) -> tuple[Floats, Floats]:
        """The least and the greatest place of a point on each site."""


class Basis(Protocol):
    """A way to describe functions by the columns of a program."""

    program: Program

    def sites(self, inequality: Inequality, grid: Grid) -> Sites: ...

    def evaluable(self, form: Form) -> Form:
        """An equal form, as its sites take it best."""


def discretise(inequality: Inequality, basis: Basis, grid: Grid) -> RowFamily:
    """The inequality's rows. The basis may add columns to its program for them."""
    sites = basis.sites(inequality, grid)
    points = inequality.points or ("",)  # a family has at least one axis

    # Terms that differ only in their inner points are added up, as that makes a search quicker.
    alike = defaultdict(list)
    for term, multiple in basis.evaluable(inequality.form):
        inner = _inner_points(term) or points[:1]
        outer_factors = tuple(c for c in term.coefficients if c.point not in inner)
        alike[inner, outer_factors].append((term, multiple))

    products = []
    for (inner, outer_factors), terms in alike.items():
        matrix, constant = _sum_at_sites(Form(terms), inner, sites, basis.program)
        factors = tuple((points.index(c.point), sites.known(c)) for c in outer_factors)
        arguments = max(len(term.operators) for term, _ in terms)
        arity = arguments if 0 < arguments < len(inner) else None
        products.append(Product(tuple(map(points.index, inner)), matrix, constant, factors, arity))

    orders = [
        _order(a, b, points, sites) if are_plain([(a, b)]) else _slant(b - a, points, sites)
        for a, b in inequality.conditions
    ]
    shape = (sites.count,) * len(points)
    return RowFamily(inequality.name, shape, products, orders, sites.per_cell)


def _inner_points(term: Term) -> tuple[str, ...]:
    """The points of its unknown, or failing those, the point of its first coefficient."""
    if term.unknown and term.unknown.points:
        return term.unknown.points
    return tuple(c.point for c in term.coefficients[:1])


def _sum_at_sites(
    form: Form, points: tuple[str, ...], sites: Sites, program: Program
) -> tuple[sparse.csr_array, Floats]:
    """The form as matrix·x + constant, leaving out its coefficients in any other points."""
    count = sites.count ** len(points)
    matrices, constant = [], np.zeros(count)
    # An unknown with no point is the same row at every site. Those with one factor are added first.
    rows_by_factor: dict[Coefficient, _Row] = defaultdict(lambda: defaultdict(float))
    for term, scale in constants.with_float_multiples(form):
        coefficients = [term.coefficient(point) for point in points]
        if not term.unknown:
            constant += scale * sites.known(*coefficients)
        elif term.unknown.points:
            matrices.append(scale * sites.rows(term.unknown, coefficients))
        else:
            (factor,) = coefficients
            for column, entry in _one_row(term.unknown, sites, program).items():
                rows_by_factor[factor][column] += scale * entry
    for factor, row in rows_by_factor.items():
        matrices.append(_at_each_site(row, sites.known(factor), program.width))
    if not matrices:
        return sparse.csr_array((count, program.width)), constant
    matrix = _total([widened(matrix, program.width) for matrix in matrices])
    matrix.eliminate_zeros()
    return matrix, constant


def _one_row(unknown: Unknown, sites: Sites, program: Program) -> _Row:
    """A scalar, or a function at constant arguments."""
    if not unknown.operators:
        return {program.blocks[unknown.name].start: 1}
    row = sites.rows(unknown, [])
    row.sum_duplicates()
    return dict(zip(row.indices.tolist(), row.data.tolist(), strict=True))


def _at_each_site(row: _Row, factors: Floats, width: int) -> sparse.csr_array:
    columns = sorted(row)
    entries = np.outer(factors, [row[column] for column in columns]).ravel()
    starts = np.arange(len(factors) + 1) * len(columns)
    every_column = np.tile(np.array(columns, np.intp), len(factors))
    return sparse.csr_array((entries, every_column, starts), shape=(len(factors), width))


def _total(matrices: Sequence[sparse.csr_array]) -> sparse.csr_array:
    """By halves, as a running total would be copied for each of them."""
    middle = len(matrices) // 2
    return _total(matrices[:middle]) + _total(matrices[middle:]) if middle else matrices[0]


def _order(a: Argument, b: Argument, points: tuple[str, ...], sites: Sites) -> Order:
    """The condition a ≤ b must hold all over the sites. A constant takes the other's axis."""
    _, greatest_a = sites.extent(a)
    least_b, _ = sites.extent(b)
    axis_a, axis_b = points.index(a.point or b.point), points.index(b.point or a.point)
    return Order(axis_a, greatest_a, axis_b, least_b + _ROUNDING_ERROR)


def _slant(gap: Argument, points: tuple[str, ...], sites: Sites) -> Slant:
    """The gap must be ≥ 0 all over the sites."""
    least, greatest = sites.ends()
    parts = [float(slope) * (least if slope > 0 else greatest) for slope in gap.slopes]
    return Slant(float(gap.offset) + _ROUNDING_ERROR, tuple(map(points.index, gap.points)), parts)

"""The finitely many places at which an equality must hold, for polylines to meet it everywhere.

On a product of cells its slack is a polynomial, which is zero if it is so at a few places. The LP
has a row at each of those, and the repair an exact equation.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.calculus import differentiate
from frlp_models.algebra.forms import Form
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.equalities import cell_degrees
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_solvers.functions.polylines import Lattice, Polylines
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints
from frlp_solvers.lp.origins import Equality
from frlp_solvers.lp.program import Program

Flags = NDArray[np.bool_]

# By the degree: where a polynomial is made zero, in halves of its cell.
_HALVES = {0: [1], 1: [0, 2], 2: [0, 1, 2]}


class _Places(NamedTuple):
    grid: Grid
    sites: Ints  # a row for each place, with the number of a knot of the grid for each point


def add_equality(program: Program, equality: Inequality, grids: Mapping[str, Grid]) -> None:
    """`grids` are those of the functions."""
    grid, sites = _places(equality, grids)
    family = discretise(replace(equality, conditions=()), _AtKnots(program), grid)
    matrix, constant = family.rows(sites, program.width)
    places = np.array(grid.knots, float)[sites[:, : len(equality.points)]]
    program.add_rows(equality.name, matrix, -constant, -constant, Equality(equality, places))


def knots_to_follow(statement: LinearLemma, given: Mapping[str, PiecewiseLinear]) -> set[Fraction]:
    """Where a given function bends, another in the same equality must be able to."""
    knots: set[Fraction] = set()
    for equality in (i for i in statement.inequalities if i.is_equality):
        names = {unknown.name for unknown in equality.form.unknowns if unknown.points}
        if not names <= given.keys():
            knots.update(*(given[name].knots for name in names & given.keys()))
    return knots


def has_mirror(statement: LinearLemma) -> bool:
    """Whether an equality ties each knot of a function to the knot's mirror image."""
    equalities = (i for i in statement.inequalities if i.is_equality)
    return any(o.argument.is_mirrored for i in equalities for o in i.form.operators)


def exact_forms(equality: Inequality, grids: Mapping[str, Grid]) -> Iterator[Form]:
    """They have no points, and are all zero just if the equality holds.

    An integral has a term for each knot, so it is kept to one of them where that can be done.
    """
    grid, sites = _places(equality, grids)
    places = ([Argument.constant(grid.knots[k]) for k in row] for row in sites.tolist())
    forms = (equality.form.substituted(dict(zip(equality.points, x, strict=False))) for x in places)
    first = next(forms)
    integrals = [o.argument for o in equality.form.operators if o.kind == "integral"]
    if not all(limit.is_constant for limit in integrals):
        slope = differentiate(equality.form, *equality.points)
        yield from exact_forms(replace(equality, form=slope), grids)
    else:
        yield from (form - first if integrals else form for form in forms)
    yield first


class _AtKnots(Polylines):
    def sites(self, inequality: Inequality, grid: Grid) -> Lattice:
        return Lattice(self, np.array(grid.knots, float), np.zeros(len(grid.knots)), 1)


def _places(equality: Inequality, grids: Mapping[str, Grid]) -> _Places:
    degrees = cell_degrees(equality)
    if not equality.form.points:
        return _Places(Grid.even(1), np.zeros((1, max(len(degrees), 1)), np.intp))
    cells = _cells(equality, grids)
    boxes = np.argwhere(_without_implied(equality, _meeting_domain(equality, cells)))
    in_a_box = np.array(list(product(*(_HALVES[degree] for degree in degrees))))
    sites = np.unique((2 * boxes[:, None] + in_a_box).reshape(-1, len(degrees)), axis=0)
    # A surface has a row for each pair of knots, so the middles are added only if they are needed.
    return _Places(cells.refined(2), sites) if (sites % 2).any() else _Places(cells, sites // 2)


def _cells(equality: Inequality, grids: Mapping[str, Grid]) -> Grid:
    """No function bends within one, and no constant of `where` lies there."""
    ends = (side.offset for pair in equality.conditions for side in pair)
    names = {unknown.name for unknown in equality.form.unknowns if unknown.points}
    knots = (knot for name in names for knot in grids[name].knots)
    return Grid.through([*ends, *knots]).symmetric


def _meeting_domain(equality: Inequality, cells: Grid) -> Flags:
    """For each product of cells, whether every condition holds strictly somewhere in it."""
    dimensions = len(equality.points)

    def ends(side: Argument) -> NDArray[np.float64]:
        at_knots = np.array([side.at(knot) for knot in cells.knots], float)
        shape = [-1 if point == side.point else 1 for point in equality.points]
        both = np.array([at_knots[:-1], at_knots[1:]])[:, : 1 if side.is_constant else None]
        return both.reshape(2, *shape)

    meets = np.ones((cells.cells,) * dimensions, bool)
    for lesser, greater in equality.conditions:
        meets &= ends(lesser).min(axis=0) < ends(greater).max(axis=0)
    return meets


def _without_implied(equality: Inequality, boxes: Flags) -> Flags:
    """If no function has both p and q, the polynomials on three boxes of a square give the fourth.

    So g(p) = f(q) needs about as many rows as there are cells, and not their square.
    """
    kept = boxes.copy()
    for (i, p), (j, q) in combinations(enumerate(equality.points), 2):
        if not any({p, q} <= set(unknown.points) for unknown in equality.form.unknowns):
            given, needed = (np.moveaxis(flags, (i, j), (0, 1)) for flags in (boxes, kept))
            needed[1:, 1:] &= ~(given[:-1, :-1] & given[:-1, 1:] & given[1:, :-1])
    return kept

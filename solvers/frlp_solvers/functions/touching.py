"""Finding the inequalities that touch zero: every solution meets them with equality somewhere.

An interior point has slack wherever any solution has. So they are those in which the interior point
of a small LP has none, when its rows stand at all the simple fractions.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.domain import Condition, has_interior
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.statement.linear_lemma import Inequality, LinearLemma
from frlp_solvers.functions.bernstein_rows import BernsteinRows, is_multilinear
from frlp_solvers.functions.best_claim import needing_slack
from frlp_solvers.functions.grid_search import Given
from frlp_solvers.functions.interior import NOISE, find_interior_point, is_zero_throughout
from frlp_solvers.functions.polylines import Polylines
from frlp_solvers.functions.tight import tight_program
from frlp_solvers.lp.discretise import discretise
from frlp_solvers.lp.families import Ints, RowFamily
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.row_generation import solve_by_refining

Flags = NDArray[np.bool_]

_CELLS = {1: 12, 2: 6, 3: 3}  # by the most arguments of a function
_TOLERANCE = 1e-6  # the optimum only sets the scale
_CLEAR_OF_ZERO = 2e-3  # of the slack that an interior point seeks
_MOST_CUTS = 8
_ON_A_DIAGONAL = 3  # so many zeros there are no accident


def find_touching(
    statement: LinearLemma, grid: Grid, given: Given, budget: Budget, most_steps: int | None = None
) -> list[BernsteinRows]:
    """On a coarser grid than this one, unless that has no solution."""
    inequalities = [i for i in statement.inequalities if not i.is_equality]
    needy = {inequality.branch for inequality in needing_slack(statement)}
    suspects = [k for k, i in enumerate(inequalities) if i.points and i.branch in needy]
    if not suspects:
        return []
    budget.check("looking for slacks that must be zero")
    build = partial(tight_program, statement, given=given)
    for trial in grid.coarsened(_CELLS[statement.most_arguments]), grid:
        if (optimum := solve_by_refining(build, trial, budget, _TOLERANCE)).status == "optimal":
            break
    else:
        return []
    program, places = optimum.program, {}
    basis = Polylines(program)
    for k in suspects:
        parts = 4 if len(inequalities[k].points) <= 2 else 1
        sites = trial.refined(parts).union(_simple_fractions(inequalities[k]))
        program.families[k] = discretise(inequalities[k], basis, sites)
        places[k] = basis.sites(inequalities[k], sites).places
    names = {inequalities[k].name for k in suspects}
    interior = find_interior_point(program, optimum.x, budget, names, most_steps, _CLEAR_OF_ZERO)
    if not interior:
        return []
    touching = []
    for k in (k for k in suspects if len(interior.active[k])):
        active = interior.active[k]
        # A multilinear slack that is zero only where it reads 0 ≥ 0 is so on every grid.
        has_unknown = program.families[k].has_unknown(active, program.width).any()
        depends_on_knots = has_unknown or not is_multilinear(inequalities[k])
        reached = _reached_by_arguments(inequalities[k], places[k][active])
        everywhere = np.concatenate([places[k][active].ravel(), *reached])
        zero_places = tuple(np.unique(everywhere)) if depends_on_knots else ()
        cuts = _cuts(places[k], active, reached)
        slides = _slides(program.families[k], interior.x, active)
        is_flat = is_zero_throughout(program.families[k], interior.x)
        touching += [
            BernsteinRows(part, True, cuts, zero_places, is_flat)
            for part in _split_at_diagonals(inequalities[k], places[k][active], slides)
        ]
    return touching


def _simple_fractions(inequality: Inequality) -> Grid:
    """The more points there are, the fewer places each can afford."""
    denominators = [*range(2, 31), 100] if len(inequality.points) == 1 else [3, 4, 5, 7, 10]
    return Grid.through(Fraction(i, d) for d in denominators for i in range(d))


def _reached_by_arguments(inequality: Inequality, zeros: Floats) -> list[Floats]:
    """For each argument that is not plain, its distinct values at the zeros."""
    moved = sorted({o.argument for o in inequality.form.operators if not o.argument.is_plain})
    slopes = (np.array([x.slope(p) for p in inequality.points], float) for x in moved)
    values = (float(x.offset) + zeros @ row for x, row in zip(moved, slopes, strict=True))
    return [each[np.unique(each.round(12), return_index=True)[1]] for each in values]


def _cuts(places: Floats, active: Ints, reached: Sequence[Floats]) -> tuple[Fraction, ...]:
    """The inner places at which a point has a zero, though not at the places beside it.

    Also the value of an argument such as p + q, if it is the same at all the zeros.
    """
    cuts = {float(values[0]) for values in reached if len(values) == 1 and 0 < values[0] < 1}
    for along in active.T:
        at_zero = np.isin(places, places[along])
        _, distinct = np.unique(places, return_index=True)
        before, here, after = (at_zero[distinct][k : len(distinct) - 2 + k] for k in range(3))
        cuts.update(places[distinct][1:-1][here & ~before & ~after].tolist())
    # One that is no short fraction is a knot or a constant, and ends a cell already.
    short = ((Fraction(place).limit_denominator(10**6), place) for place in sorted(cuts))
    exact = [fraction for fraction, place in short if math.isclose(fraction, place, rel_tol=1e-14)]
    return tuple(exact) if len(exact) <= _MOST_CUTS else ()


def _slides(family: RowFamily, x: Floats, active: Ints) -> Flags:
    """For each zero and each point, whether moving that point a step either way gains no slack."""
    slack, last = family.slack(x), np.array(family.shape) - 1
    slides = np.ones(active.shape, bool)
    for axis, step in enumerate(np.eye(len(last), dtype=np.intp)):
        for moved in active - step, active + step:
            there = slack(list(np.clip(moved, 0, last).T))
            slides[:, axis] &= (there < NOISE) | np.isinf(there)
    return slides


def _split_at_diagonals(
    inequality: Inequality, zeros: Floats, slides: Flags
) -> Sequence[Inequality]:
    """A diagonal of zeros must be an edge of the domain, as no cell's corner can follow it."""
    parts = [inequality]
    for a, b in _diagonals_through(inequality.points, zeros, slides):
        halves = (
            replace(part, conditions=tuple(dict.fromkeys([*part.conditions, side])))
            for part in parts
            for side in ((a, b), (b, a))
        )
        parts = [half for half in halves if has_interior(half.conditions)]
    return parts


def _diagonals_through(points: Sequence[str], zeros: Floats, slides: Flags) -> Iterator[Condition]:
    """`zeros` has a row for each zero, and a column for each point.

    A sheet of zeros crosses every diagonal, so those that slide off a diagonal do not count.
    """
    for i, j in combinations(range(len(points)), 2):
        x, y = zeros[~slides[:, i] & ~slides[:, j]][:, [i, j]].T
        q = Argument(points[j])
        for other, places in (q, y), (q.mirrored(), 1 - y):
            if len(set(x[np.isclose(x, places)])) > _ON_A_DIAGONAL:
                yield Argument(points[i]), other

"""From the LP's optimum to exact functions: one convex combination with an interior point.

The constraints are linear, so the combination has slack wherever the interior point has enough to
make up for what the optimum lacks. Where neither has any, `repair.py` holds the slack at zero.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import compress

import numpy as np

from frlp_certify.continuum.pieces import value_of
from frlp_certify.continuum.problem import Claim
from frlp_certify.continuum.prover import lowest
from frlp_models.algebra.arguments import Argument
from frlp_models.algebra.forms import Form
from frlp_models.base.budget import Budget
from frlp_models.base.exact import round_up
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.bernstein_rows import exact_coefficient, is_multilinear
from frlp_solvers.functions.best_claim import needing_slack
from frlp_solvers.functions.grid_lp import GridLP
from frlp_solvers.functions.interior import NOISE, InteriorPoint, find_interior_point
from frlp_solvers.functions.repair import Values, restored, zero_slacks
from frlp_solvers.functions.tight import tight_program, usual_parts
from frlp_solvers.lp.highs import Floats
from frlp_solvers.lp.origins import Bernstein, Sampled
from frlp_solvers.lp.program import Program
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.lp.row_search import RowSearch
from frlp_solvers.units.scaled import LEAST_SIZE

_SAFETY = 2  # times the weight that the rows need, for what lies between them
_PART_OF_MARGIN = 0.1  # of the claim's margin: so much of the objective is spent in any case
_LEAST_WEIGHT, _MOST_UNNEEDED_WEIGHT = 1e-7, 1e-2
_NEAR_A_ZERO = 1 / 40  # more than the places at which zeros are sought lie apart
_STRIP_COST = 5e-5  # of the objective
_MOST_MEASUREMENTS = 6
_COARSE_CUBE = 4  # cells. On a finer one, finding a centre would take longer than it saves
_MOST_STEPS_TO_CENTRE = 20_000


def feasible_mixture(
    lp: GridLP, grid: Grid, optimum: Optimum, margin: float, budget: Budget
) -> Values | None:
    """`margin` is what the claim will give up to make its proof quick."""
    if not (found := _interior_point(lp, grid, optimum, budget)):
        return None
    interior, inner = found
    if lp.statement.most_arguments > 2 and grid.cells <= _COARSE_CUBE:
        optimum = _centred(optimum, _PART_OF_MARGIN * margin, budget)
    budget.check("making the solution exact")
    best = _rounded(lp, optimum.program, optimum.x, {f.name: grid for f in lp.statement.functions})
    middle = best.mixed_with(inner, Fraction(1, 2))  # it has no slack just where neither has
    zeros = zero_slacks(lp.statement, middle, _active_rows(interior, budget), lp.given, budget)
    # Restoring a zero takes slack from the rows beside it, which the weight must make up too.
    best = restored(best, zeros, lp.given, budget).without(lp.given)
    weight = max(
        _SAFETY * _weight_needed(lp, grid, optimum.program, best, interior, budget),
        _weight_to_spare(lp, optimum, interior, margin),
    )
    weight = _weight_for_joint_arguments(lp, best, inner, weight, margin, budget)
    mixed = best.mixed_with(inner, as_share(weight))
    return restored(mixed, zeros, lp.given, budget)


def _centred(optimum: Optimum, loss: float, budget: Budget) -> Optimum:
    """One that is nearly as good, with slack in each row that does not hold the objective back.

    An optimum may leave none on whole faces of a cube, and those take millions of boxes to prove.
    """
    program = optimum.program
    column = program.blocks[program.objective].start
    lower, upper = program.lower.copy(), program.upper.copy()
    if program.maximize:
        lower[column] = max(lower[column], optimum.objective - loss)
    else:
        upper[column] = min(upper[column], optimum.objective + loss)
    as_good = replace(program, lower=lower, upper=upper)
    centre = find_interior_point(as_good, optimum.x, budget, most_steps=_MOST_STEPS_TO_CENTRE)
    return replace(optimum, x=(optimum.x + centre.x) / 2) if centre else optimum


def exact_interior_point(lp: GridLP, grid: Grid, optimum: Optimum, budget: Budget) -> Values | None:
    """With the objective fixed, it is as good as the optimum."""
    if not (found := _interior_point(lp, grid, optimum, budget)):
        return None
    interior, inner = found
    zeros = zero_slacks(lp.statement, inner, _active_rows(interior, budget), lp.given, budget)
    return restored(inner, zeros, lp.given, budget)


def _interior_point(
    lp: GridLP, grid: Grid, optimum: Optimum, budget: Budget
) -> tuple[InteriorPoint, Values] | None:
    """On the coarsest subgrid that leaves ample slack, in floats and rounded.

    The zeros of a slack may depend on the knots beside them, so its functions keep those too.
    """
    pinning = [rows for rows in lp.touching if rows.zero_places]
    names = {rows.inequality.name for rows in pinning}
    functions = {unknown.name for rows in pinning for unknown in rows.inequality.form.unknowns}
    beside_zeros = _knots_near(grid, [place for rows in pinning for place in rows.zero_places])
    for subgrid in lp.subgrids(grid):
        own_grids = dict.fromkeys(functions, subgrid.union(beside_zeros))
        program = lp.program(subgrid, own_grids)
        near = program.interpolated(optimum.program, optimum.x)
        interior = find_interior_point(program, near, budget, names)
        if interior and (interior.is_ample or subgrid == grid):
            grids = {f.name: own_grids.get(f.name, subgrid) for f in lp.statement.functions}
            return interior, _rounded(lp, program, interior.x, grids)
    return None


def _knots_near(grid: Grid, places: Sequence[float]) -> Grid:
    """Those of every cell that comes near one of the places, or near its mirror image."""
    knots, kept = np.array(grid.knots, float), np.zeros(len(grid.knots), bool)
    for place in [*places, *(1 - place for place in places)]:
        is_near = (knots[:-1] <= place + _NEAR_A_ZERO) & (knots[1:] >= place - _NEAR_A_ZERO)
        kept |= np.r_[is_near, False] | np.r_[False, is_near]
    return Grid.through(compress(grid.knots, kept))


def _rounded(lp: GridLP, program: Program, x: Floats, grids: Mapping[str, Grid]) -> Values:
    unknown = {name: grid for name, grid in grids.items() if name not in lp.given}
    return Values.from_floats(lp.statement, unknown, program.by_block(x))


def _weight_needed(
    lp: GridLP, grid: Grid, solved: Program, best: Values, interior: InteriorPoint, budget: Budget
) -> float:
    """For the LP's own rows, and for sampled ones between them.

    Those show what Bernstein rows let through: a formula is not quite a polynomial, and a
    cell that a diagonal cuts has rows only on its edges.
    """
    names = {inequality.name for inequality in needing_slack(lp.statement)}
    joint = {i.name for i in lp.statement.inequalities if i.form.joint_arguments}
    constraints = tuple(c for c in lp.statement.constraints if c.name in names - joint)
    parts = usual_parts(lp.statement, grid) * (1 if lp.statement.has_surfaces else 4)
    between = tight_program(replace(lp.statement, constraints=constraints), grid, parts, lp.given)
    weights = [0.0]
    for program in solved, between:
        x, inner = best.as_columns(program), program.interpolated(interior.program, interior.x)
        for rows in program.fixed_rows_and_bounds():
            for matrix, constant in rows.inequalities():
                weights.append(_weight_to_lift(matrix @ x + constant, matrix @ inner + constant))
        for family in (family for family in program.families if family.name in names):
            sites, slacks = RowSearch(family).worst(x, budget)
            weights.append(_weight_to_lift(slacks, family.slack(inner)(list(sites.T))))
    return max(weights)


def _weight_for_joint_arguments(
    lp: GridLP, best: Values, inner: Values, weight: float, margin: float, budget: Budget
) -> float:
    """At least this weight. A curved slack with an argument such as p + q has no Bernstein rows,
    and too many places to sample. So the prover's search finds where the mixture is lowest.
    """
    for inequality in needing_slack(lp.statement):
        is_curved = inequality.form.joint_arguments and not is_multilinear(inequality)
        tolerance = _PART_OF_MARGIN * margin
        for _ in range(_MOST_MEASUREMENTS if is_curved else 0):
            mixed = best.mixed_with(inner, as_share(weight))
            claim = Claim.of(inequality, inequality.form.with_scalars(mixed.scalars))
            worst = lowest(claim, {**mixed.functions, **lp.given}, tolerance, budget)
            at = {point: Argument.constant(x) for point, x in worst.at.items()}
            there = inequality.form.with_scalars(inner.scalars).substituted(at)
            room, _ = value_of(there, {**inner.functions, **lp.given}, budget)
            # The search asks for less if it takes long. A proof with that much slack is as quick.
            tolerance = worst.tolerance
            lacking = 2 * tolerance - float(worst.slack)
            if lacking <= tolerance or room <= max(lacking, NOISE):
                break
            weight += lacking / (lacking + float(room))
    return weight


def as_share(weight: float) -> Fraction:
    return min(round_up(Fraction(weight), 8), Fraction(1))


def _weight_to_lift(slacks: Floats, inner_slacks: Floats) -> float:
    """The least at which no slack is negative, of those that the interior point can lift."""
    liftable = (slacks < 0) & (inner_slacks > np.maximum(-slacks, NOISE))
    lacking = -slacks[liftable]
    return float((lacking / (lacking + inner_slacks[liftable])).max(initial=0))


def _weight_to_spare(lp: GridLP, optimum: Optimum, interior: InteriorPoint, margin: float) -> float:
    """One that costs next to nothing. It covers rounding, and the slack shortens the proof."""
    if not needing_slack(lp.statement):
        return _LEAST_WEIGHT
    allowed = _PART_OF_MARGIN * margin
    # With exp, a proof covers a strip beside the zeros, which is as narrow as the slack is small.
    touching = (rows.inequality for rows in lp.touching)
    if any(len(i.points) > 1 and not i.form.is_rational for i in touching):
        allowed = _STRIP_COST * max(abs(optimum.objective), LEAST_SIZE)
    whole_cost = abs(optimum.objective - interior.objective)
    return max(allowed / max(whole_cost, allowed / _MOST_UNNEEDED_WEIGHT), _LEAST_WEIGHT)


def _active_rows(interior: InteriorPoint, budget: Budget) -> Iterator[Form]:
    """Exactly, the rows in which not even the interior point has slack."""
    program = interior.program
    for family, sites in zip(program.families, interior.active, strict=True):
        assert isinstance(family.origin, Sampled | Bernstein)
        for row in budget.in_time(sites[family.has_unknown(sites, program.width)].tolist()):
            form = _exact_row(family.origin, row)
            if all(x.is_plain for use in form.unknowns for x in use.arguments):  # all in [0, 1]
                yield form


def _exact_row(origin: Sampled | Bernstein, sites: list[int]) -> Form:
    if isinstance(origin, Bernstein):
        return exact_coefficient(origin, sites)
    places = (Fraction(origin.places[site]).limit_denominator(10**6) for site in sites)
    at = zip(origin.inequality.points, map(Argument.constant, places), strict=False)
    return origin.inequality.form.substituted(dict(at))

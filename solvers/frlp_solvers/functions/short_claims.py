"""Exact answers: where the optimum is a short fraction, functions that attain it.

An ordinary claim stops a little short of the solver's value. With the objective fixed at the
fraction, the constraints that bind there touch zero, and are held exactly like any others that do.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.failure import Failure
from frlp_certify.verification import Bound
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_solvers.functions.attempt import Attempt
from frlp_solvers.functions.best_claim import SOLVER_ERROR, short_claim_between
from frlp_solvers.functions.candidates import Candidates
from frlp_solvers.functions.repair import Values
from frlp_solvers.functions.touching import find_touching
from frlp_solvers.lp.row_generation import Optimum

_COARSE_CELLS = 12, 10, 8, 6, 4, 2  # the first whose knots are among the grid's is used
_MOST_CELLS = {1: 60, 2: 12, 3: 4}  # by the most arguments of a function
_FARTHEST = Fraction(1, 10**4)  # from the solver's value: a wider range would hide a short fraction
# If whole regions touch zero, the simplex method can stall, and an exact answer is only a bonus.
_MOST_STEPS = 10_000


def with_short_claim(
    attempt: Attempt,
    grid: Grid,
    optimum: Optimum,
    side: Bound | Failure,
    ratio: Fraction | None,
    budget: Budget,
) -> Bound | None:
    """A better bound than `side`: a short fraction near the optimum, or else the user's ratio."""
    sign, hoped = attempt.statement.sign, Fraction(optimum.objective)
    proved = side.value if isinstance(side, Bound) else None
    start = hoped if proved is None else min(max(proved, hoped - _FARTHEST), hoped + _FARTHEST)
    short = short_claim_between(start, hoped)
    for claim in dict.fromkeys(claim for claim in (short, ratio) if claim is not None):
        is_better = proved is None or sign * (claim - proved) > 0
        if is_better and sign * (claim - hoped) <= SOLVER_ERROR + abs(hoped - (proved or hoped)):
            for trial in _trials(attempt, grid, side, claim, budget):
                if isinstance(trial, Bound):
                    return trial
    return None


def _trials(
    attempt: Attempt, grid: Grid, side: Bound | Failure, claim: Fraction, budget: Budget
) -> Iterator[Bound | Failure]:
    """The functions at hand, if the objective is a scalar; then new ones that are held to it."""
    if isinstance(side, Bound) and attempt.statement == attempt.subject.statement:
        yield attempt.checked(
            Values(side.certificate.scalars, side.certificate.functions), claim, budget
        )
    statement, name = attempt.statement, attempt.statement.objective_name
    fixed = (replace(s, bounds=(claim, claim)) if s.name == name else s for s in statement.scalars)
    attempt = replace(attempt, statement=replace(statement, scalars=tuple(fixed)), touching=())
    for few in _small_grids(grid, _MOST_CELLS[statement.most_arguments]):
        if not attempt.optimum_if_any(few, budget):
            continue
        touching = find_touching(attempt.statement, few, attempt.given, budget, _MOST_STEPS)
        exact = replace(attempt, touching=touching)
        if optimum := exact.optimum_if_any(few, budget):
            candidates = Candidates(exact.statement, few, exact.given, exact.touching, budget)
            if values := next(candidates.near(optimum, least_share=1), None):
                yield exact.checked(values.on_grid(grid, but=exact.given), claim, budget)


def _small_grids(grid: Grid, most: int) -> list[Grid]:
    """An exact solution has few pieces, if it has any. Each of these has only knots of the grid."""
    coarse = (Grid.even(cells) for cells in (*_COARSE_CELLS, 1) if cells <= most)
    found = [next(few for few in coarse if grid.includes(few))]
    return found + [grid] * (found[0].cells < grid.cells <= most)

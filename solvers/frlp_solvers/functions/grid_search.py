"""Solving a model's grid LP, and explaining in the user's terms when it has no optimum."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import islice

from frlp_certify.core.failure import Failure
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.names import in_quotes, symbol_text
from frlp_models.functions.grid import Grid
from frlp_models.functions.piecewise import PiecewiseLinear
from frlp_models.statement.bound_text import at_n, unknowns_word
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.grid_lp import GridLP
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE, Optimum

Given = Mapping[str, PiecewiseLinear]
_QUICK_N = 12  # enough to see which constraints clash
_MOST_NAMED = 5  # of those. Each takes some solves to find


def grid_optimum(
    subject: Subject,
    lp: GridLP,
    grid: Grid,
    budget: Budget,
    tolerance: float = FINEST_TOLERANCE,
    coarse: Optimum | None = None,
) -> Optimum:
    """Raises Undecided, with the reason, if there is none."""
    optimum = lp.optimum(grid, budget, tolerance, coarse)
    if optimum.status == "optimal":
        return optimum
    if optimum.status == "unbounded":
        raise seems_unbounded(subject.statement, optimum)
    if optimum.status == "infeasible":
        few = grid.coarsened(_QUICK_N)
        trial = few if few is grid or _is_infeasible(lp, few, budget) else grid
        raise seems_infeasible(lp.statement, grid, _needed_for_a_clash(lp, trial, budget))
    raise solver_gave_up(subject.statement, grid)


def seems_unbounded(statement: LinearLemma, optimum: Optimum) -> Undecided:
    names = [f.name for f in statement.functions] + [s.name for s in statement.scalars]
    huge = [name for name in names if abs(optimum.values(name)).max() > 1e6]
    free = ", ".join(map(symbol_text, huge))
    return Undecided(
        "the objective seems unbounded: no constraint or bound holds "
        + (f"back {free}" if free else "it back")
    )


def solver_gave_up(statement: LinearLemma, grid: Grid) -> Undecided:
    advice = ": try another n" if statement.functions else ""
    return Undecided(f"the solver found no optimum{at_n(statement, grid.cells)}{advice}")


def of_our_functions(statement: LinearLemma, failure: Failure) -> Failure:
    """Functions that we found ourselves refute nothing."""
    opening = f"for the {unknowns_word(statement)} found, " if failure.checks else ""
    return replace(failure, reason=opening + failure.reason).refuting_nothing()


def seems_infeasible(
    statement: LinearLemma, grid: Grid, clashing: Iterator[Constraint]
) -> Undecided:
    needed = islice(clashing, _MOST_NAMED + 1)
    names = [in_quotes(constraint.name) for constraint in needed]
    if len(names) > _MOST_NAMED:
        names[-1] = "others"
    cause = f"{' and '.join(names)} cannot be met within" if names else "nothing can meet"
    advice = " and shapes; check the signs, and whether a function must be steeper than n allows"
    if not statement.functions:
        advice = "; check the signs"
    seeming = f"the model seems infeasible{at_n(statement, grid.cells)}"
    return Undecided(f"{seeming}: {cause} the declared bounds{advice}")


def _needed_for_a_clash(lp: GridLP, grid: Grid, budget: Budget) -> Iterator[Constraint]:
    """Drop each constraint that the infeasibility does not need, and many at once if possible."""
    pending = [lp.statement.constraints]
    while pending:
        group = pending.pop()
        if _is_infeasible(fewer := lp.without(group), grid, budget):
            lp = fewer
        elif len(group) > 1:
            pending += group[len(group) // 2 :], group[: len(group) // 2]
        else:
            yield from group


def _is_infeasible(lp: GridLP, grid: Grid, budget: Budget) -> bool:
    return lp.optimum(grid, budget).status == "infeasible"

"""The start of each side's refinement. On half-lines, it is the best of the trials of cutoffs."""

from fractions import Fraction

from frlp_models.approximations.half_lines.cutoff import Cutoff
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject
from frlp_solvers.approximating import Tables, for_ceiling, for_functions
from frlp_solvers.knots.cutoffs import best_trial
from frlp_solvers.knots.refinement import CeilingRefinement, FunctionRefinement


def start_for_functions(
    subject: Subject,
    formulation: str,
    tables: Tables,
    ratio: Fraction | None,
    grid: Grid | None,
    budget: Budget,
) -> FunctionRefinement:
    """Cutoffs are compared on this grid, or if it is None, on a first one with placed knots."""

    def trial_at(cutoff: Cutoff | None, budget: Budget) -> FunctionRefinement:
        restricted, given = for_functions(subject, tables, cutoff)
        refinement = FunctionRefinement(restricted, formulation, given, ratio)
        if cutoff:
            refinement.start(grid, budget)
        return refinement

    statement = subject.statement
    return best_trial(statement, trial_at, statement.sign, budget, tables.values(), grid is None)


def start_for_ceiling(subject: Subject, grid: Grid | None, budget: Budget) -> CeilingRefinement:
    def trial_at(cutoff: Cutoff | None, own_budget: Budget) -> CeilingRefinement:
        refinement = CeilingRefinement(for_ceiling(subject, cutoff), budget)  # which it keeps
        if cutoff:
            refinement.start(grid, own_budget)
        return refinement

    return best_trial(
        subject.statement, trial_at, -subject.statement.sign, budget, (), grid is None
    )


def restricted_for(subject: Subject, grid: Grid, budget: Budget) -> Subject:
    """For a command that solves on this one grid."""
    if not Cutoff.first_for(subject.statement):
        return for_functions(subject, {}, None).subject
    return start_for_functions(subject, TIGHT, {}, None, grid, budget).subject

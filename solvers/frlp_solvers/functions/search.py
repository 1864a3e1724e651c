"""The side of a bound that functions prove: the solver proposes them, and the certifier decides."""

from dataclasses import replace

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.appendix_repair import appendix_certificate
from frlp_solvers.functions.best_claim import best_claim, is_adjustable
from frlp_solvers.functions.candidates import Candidates
from frlp_solvers.functions.given import certificate_for, with_free_objective
from frlp_solvers.functions.grid_search import Given, grid_optimum
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE, Optimum

_SLACK = 0.01  # over n²: small beside what polylines lose, and enough for a quick proof


def proposal(
    subject: Subject, grid: Grid, formulation: str, given: Given, budget: Budget
) -> Optimum:
    statement = with_free_objective(subject.statement)
    tolerance = _slack(grid) / 2 if formulation == TIGHT else 0
    return grid_optimum(
        subject, statement, grid, formulation, budget, given, max(tolerance, FINEST_TOLERANCE)
    )


def proof(
    subject: Subject, grid: Grid, formulation: str, given: Given, optimum: Optimum, budget: Budget
) -> Bound | Failure:
    if formulation == TIGHT:
        return _on_the_continuum(subject, grid, given, optimum, budget)
    floats = optimum.program.by_block(optimum.x)
    certificate = appendix_certificate(
        subject.name, subject.statement, formulation, grid.cells, floats, budget
    )
    return _as_our_attempt(check_primal(certificate, budget), grid.cells)


def _slack(grid: Grid) -> float:
    return min(max(_SLACK / grid.cells**2, FINEST_TOLERANCE), 1e-5)


def _on_the_continuum(
    subject: Subject, grid: Grid, given: Given, optimum: Optimum, budget: Budget
) -> Bound | Failure:
    statement = with_free_objective(subject.statement)
    slack = _slack(grid) * max(abs(optimum.objective), 0.1)
    for values in Candidates(statement, grid, given, budget).near(optimum):
        claim = None
        if is_adjustable(statement):
            claim = best_claim(statement, values.scalars, values.functions, slack, budget)
        claim = values.scalars[statement.objective_name] if claim is None else claim
        certificate = certificate_for(subject, values.scalars, values.functions, claim)
        side = check_primal(certificate, budget)
        if isinstance(side, Bound) or budget.remaining() <= 0:
            break
    return _as_our_attempt(side, grid.cells)


def _as_our_attempt(side: Bound | Failure, n: int) -> Bound | Failure:
    """Functions that we found ourselves refute nothing."""
    if isinstance(side, Bound):
        return side
    reason = f"for the functions found at n = {n}, {side.reason}"
    if side.cause is not Cause.OUT_OF_TIME:
        reason += "; try another n, or loosen a constraint that leaves no room"
    return replace(side, reason=reason).refuting_nothing()

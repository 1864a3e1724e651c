"""The side of a bound that functions prove: the solver proposes them, and the certifier decides."""

from collections.abc import Sequence
from dataclasses import replace

from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime, Undecided
from frlp_models.functions.grid import Grid
from frlp_models.lemmas.formulations import TIGHT
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.appendix_repair import appendix_certificate
from frlp_solvers.functions.bernstein_rows import Touching
from frlp_solvers.functions.best_claim import best_claim, is_adjustable
from frlp_solvers.functions.candidates import Candidates
from frlp_solvers.functions.given import certificate_for, with_free_objective
from frlp_solvers.functions.grid_search import Given, grid_optimum
from frlp_solvers.functions.touching import find_touching
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE, Optimum

_SLACK = 0.01  # over n²: small beside what polylines lose, and enough for a quick proof


class FunctionSearch:
    """For one model, on any number of grids."""

    def __init__(self, subject: Subject, formulation: str, given: Given) -> None:
        self._subject, self._formulation, self._given = subject, formulation, given
        self._statement = with_free_objective(subject.statement)
        self._touching: Sequence[Touching] | None = None if formulation == TIGHT else ()

    def proposal(self, grid: Grid, budget: Budget) -> Optimum:
        """The best functions on the grid, in floats."""
        if self._touching is None:
            self._touching = find_touching(self._statement, grid, self._given, budget)
        if self._touching:
            try:
                return self._optimum(grid, FINEST_TOLERANCE, budget)
            except OutOfTime:
                raise
            except Undecided:  # Bernstein's rows ask for a little more than the model does
                self._touching = ()
        tolerance = _slack(grid) / 2 if self._formulation == TIGHT else 0
        return self._optimum(grid, max(tolerance, FINEST_TOLERANCE), budget)

    def proof(self, grid: Grid, optimum: Optimum, budget: Budget) -> Bound | Failure:
        """From the latest proposal, which was on this grid."""
        subject = self._subject
        if self._formulation == TIGHT:
            return _as_our_attempt(self._on_the_continuum(grid, optimum, budget), grid.cells)
        floats = optimum.program.by_block(optimum.x)
        certificate = appendix_certificate(
            subject.name, subject.statement, self._formulation, grid.cells, floats, budget
        )
        return _as_our_attempt(check_primal(certificate, budget), grid.cells)

    def _optimum(self, grid: Grid, tolerance: float, budget: Budget) -> Optimum:
        return grid_optimum(
            self._subject,
            self._statement,
            grid,
            self._formulation,
            budget,
            self._given,
            tolerance,
            self._touching or (),
        )

    def _on_the_continuum(self, grid: Grid, optimum: Optimum, budget: Budget) -> Bound | Failure:
        statement, touching = self._statement, self._touching or ()
        slack = _slack(grid) * max(abs(optimum.objective), 0.1)
        settled = [touch.inequality.constraint for touch in touching]
        for values in Candidates(statement, grid, self._given, touching, budget).near(optimum):
            scalars, functions, claim = values.scalars, values.functions, None
            if is_adjustable(statement):
                claim = best_claim(statement, scalars, functions, slack, budget, settled)
            claim = scalars[statement.objective_name] if claim is None else claim
            side = check_primal(certificate_for(self._subject, scalars, functions, claim), budget)
            if isinstance(side, Bound) or budget.remaining() <= 0:
                break
        return side


def _slack(grid: Grid) -> float:
    return min(max(_SLACK / grid.cells**2, FINEST_TOLERANCE), 1e-5)


def _as_our_attempt(side: Bound | Failure, n: int) -> Bound | Failure:
    """Functions that we found ourselves refute nothing."""
    if isinstance(side, Bound):
        return side
    reason = f"for the functions found at n = {n}, {side.reason}"
    if side.cause is not Cause.OUT_OF_TIME:
        reason += "; try another n, or loosen a constraint that leaves no room"
    return replace(side, reason=reason).refuting_nothing()

"""The search for a certificate of a finite LP: floats propose, and exact arithmetic repairs."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from frlp_certify.finite.certificate import Certificate
from frlp_models.base.budget import Budget
from frlp_models.base.errors import InputError, OutOfTime
from frlp_models.base.exact import fits
from frlp_models.finite.lp import FiniteLP
from frlp_solvers.finite import auxiliary
from frlp_solvers.finite.answers import Answer
from frlp_solvers.finite.findings import Findings, Side
from frlp_solvers.finite.floating import (
    coefficient_count,
    find_interior_optimum,
    find_vertex,
    is_large,
)
from frlp_solvers.finite.guesses import foreign_guess
from frlp_solvers.finite.repair import QUICK_TO_SOLVE, Wanted, mend, move_to_the_face, repair_vertex
from frlp_solvers.finite.row_bounds import RowsAsBounds
from frlp_solvers.finite.scaling import scaled
from frlp_solvers.finite.simplex import Evidence
from frlp_solvers.finite.systems import Kind
from frlp_solvers.lp.highs import SolverFailure

# How near its floating-point value a side must come, relative to that value.
_NEAR_FROM_INSIDE = Fraction(1, 10**7)
_NEAR_AN_ANSWER = Fraction(1, 10**6)


class Search:
    """What it has found stays valid however it is stopped."""

    def __init__(
        self, lp: FiniteLP, wanted: Wanted, budget: Budget, is_rounded: bool = False
    ) -> None:
        self._given_lp, self._wanted, self._is_rounded = lp, wanted, is_rounded
        self._bounds = RowsAsBounds(lp, budget)
        self._findings = Findings(self._bounds.smaller)
        self.has_finished = False
        self.has_solved = False  # with a solver of its own
        self.value_of_answer: Fraction | None = None
        self.is_far_from_answer = False

    def run(self, budget: Budget, answer: Answer, from_a_vertex: bool = False) -> None:
        """Until time is up. Weights `from_a_vertex` are mostly 0."""
        with suppress(OutOfTime):
            if not self._findings.has_no_optimum and not self._settles(answer, budget):
                self.has_solved = True
                self._solve(from_a_vertex, budget)
            self.has_finished = True

    def certificate(self) -> Certificate | None:
        findings = self._findings
        if not findings.has_no_optimum:
            findings.point = findings.point if "point" in self._wanted else None
            findings.weights = findings.weights if "weights" in self._wanted else None
        found = findings.certificate()
        return found and _about_given_rows(found, self._given_lp, self._bounds)

    def _settles(self, answer: Answer, budget: Budget) -> bool:
        """Whether another solver's answer makes a solve of our own needless."""
        findings, wanted, lp = self._findings, self._wanted, self._findings.lp
        if not answer.is_given and (answer.values is None or answer.duals is None):
            return False
        budget.check("comparing the solution with the LP")
        duals = None if answer.duals is None else answer.duals[self._bounds.kept]
        try:
            guess = foreign_guess(scaled(lp, budget), answer.values, duals)
        except SolverFailure:
            return False
        if not guess or not (answer.is_given or guess.looks_optimal):
            return False
        self.value_of_answer = lp.sign * guess.gain + lp.constant
        is_quick = coefficient_count(lp) < QUICK_TO_SOLVE
        # Having been solved must not cost a model its exact optimum, where that is cheap.
        must_be_exact = is_quick and not answer.is_given
        if must_be_exact:
            wanted = "weights", "point"

        is_near = mend(findings, guess, wanted, _NEAR_AN_ANSWER, budget)
        if not is_near or len(wanted) == 2 or not is_large(lp):
            move_to_the_face(findings, guess, wanted, budget)
        if must_be_exact:
            return findings.sides_meet
        is_near = all(findings.is_near(kind, guess.gain, _NEAR_AN_ANSWER) for kind in wanted)
        self.is_far_from_answer = not (is_near or findings.sides_meet)
        if answer.is_given and not is_quick:  # a solve may take hours, which the user came to save
            return all(map(findings.side, wanted))
        return not self.is_far_from_answer

    def _solve(self, from_a_vertex: bool, budget: Budget) -> None:
        findings, lp = self._findings, self._findings.lp
        inside_may_do = self._wanted == ("weights",) and not from_a_vertex and is_large(lp)
        if inside_may_do and _settles_from_inside(findings, budget):
            return
        with budget.stage(findings.summary()):
            solution = find_vertex(lp, budget)
        if solution.status != "optimal":
            _find_rays(findings, budget)
            if findings.has_no_optimum:
                return
            if is_large(lp):  # the interior-point method may have been wrong
                solution = find_vertex(lp, budget, simplex_only=True)
        repair_vertex(findings, solution, self._wanted, budget, self._is_rounded)


def _about_given_rows(found: Certificate, lp: FiniteLP, bounds: RowsAsBounds) -> Certificate | None:
    if found.weights is None:
        return replace(found, lp=lp)
    with suppress(InputError):  # a sum may be too long
        weights = bounds.given_weights(found.weights, {} if found.verdict else lp.gain, Budget())
        if weights is found.weights or all(map(fits, weights.values())):
            return replace(found, lp=lp, weights=weights)
    if found.primal_bound is None:
        return None
    lower, upper = (found.lower, None) if lp.sign > 0 else (None, found.upper)
    return Certificate(lp, None, lower, upper, found.point)


def _settles_from_inside(findings: Findings, budget: Budget) -> bool:
    with suppress(SolverFailure):
        if guess := find_interior_optimum(findings.lp, budget):
            return mend(findings, guess, ("weights",), _NEAR_FROM_INSIDE, budget)
    return False


def _find_rays(findings: Findings, budget: Budget) -> None:
    """Look for a proof that the LP is infeasible, and then that it is unbounded."""
    lp = findings.lp
    if weights := _one_side(auxiliary.least_violation(lp), "weights", budget):
        findings.offer(Evidence("contradiction", weights.vector), budget)
    if findings.has_no_optimum or not (ray := _one_side(auxiliary.best_ray(lp), "point", budget)):
        return
    if findings.offer(Evidence("ray", ray.vector), budget) and (
        point := _one_side(auxiliary.any_point(lp), "point", budget)
    ):
        findings.offer(Evidence("point", point.vector), budget)


def _one_side(lp: FiniteLP, kind: Kind, budget: Budget) -> Side | None:
    findings = Findings(lp, is_auxiliary=True)
    repair_vertex(findings, find_vertex(lp, budget), (kind,), budget)
    return findings.side(kind)

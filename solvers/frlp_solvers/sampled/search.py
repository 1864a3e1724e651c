"""The side of a general lemma's bound that functions prove, if more than the objective is left.

An LP finds the optimum on a grid, or if some slack is not concave, a local search finds a solution.
That is mixed with an interior point, which gives room to the constraints that the objective cannot
mend. The objective then gives up what is missing, and the checker decides.
"""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause, Failure
from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.base.errors import Undecided
from frlp_models.base.names import in_quotes
from frlp_models.base.time_limit import budget_in_force
from frlp_models.functions.grid import Grid
from frlp_models.general.left_over import local_note, needs_local_search
from frlp_models.statement.bound_text import at_n, unknowns_word
from frlp_models.statement.lemma import Constraint
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.best_claim import objective_range
from frlp_solvers.functions.given import unscaled_certificate, with_free_objective
from frlp_solvers.functions.grid_search import (
    Given,
    of_our_functions,
    seems_infeasible,
    seems_unbounded,
    solver_gave_up,
)
from frlp_solvers.functions.repair import Values
from frlp_solvers.functions.search import notes_on
from frlp_solvers.lp.row_generation import Optimum
from frlp_solvers.sampled.evaluator import Evaluator
from frlp_solvers.sampled.given import failure_without
from frlp_solvers.sampled.grid_lp import SampledLP
from frlp_solvers.sampled.level import LEAST_MARGIN, MARGIN_FACTORS, Objective, Suspects
from frlp_solvers.sampled.local.descent import LocalOptimum
from frlp_solvers.sampled.local.equalities import definitions_in
from frlp_solvers.sampled.local.problem import LocalProblem
from frlp_solvers.sampled.local.starts import best_start
from frlp_solvers.sampled.natural_knots import natural_knots
from frlp_solvers.sampled.problem import GridProblem
from frlp_solvers.sampled.tables import exact_tables
from frlp_solvers.sampled.units import sampled_units

_MARGIN, _MOST_MARGIN = 0.01, 1e-5  # the first is over n²: small beside what polylines lose
_WHILE_PROVISIONAL = 8  # times the margin, for a bound that a finer grid will replace
_PART_FOR_ROWS = 0.25  # of the margin: by so much the LP may miss a row
_LEAST_SIZE = 0.1  # of the objective, in its unit
_ROUGH = 1e-4  # a tolerance that is enough to see which constraints clash


class SampledSearch:
    """For one model, on any number of grids. `ratio` is all that need be proved.

    Its LPs and their optima are in its `units`, and its bounds are in the user's.
    """

    needs_even_grid = touches_zero = False

    def __init__(self, subject: Subject, given: Given, ratio: Fraction | None = None) -> None:
        self._subject, self._given = subject, given
        statement = with_free_objective(subject.statement)
        self.is_local = needs_local_search(subject.statement, given)
        if self.is_local:
            definitions_in(statement)  # which refuses an equality that cannot be met
        self.units = sampled_units(statement, given, self.is_local, budget_in_force())
        self._statement = self.units.scaled(statement)
        self._ratio = None if ratio is None else ratio / self.units.objective
        self._suspects = Suspects()
        self.natural_knots = natural_knots(statement, given)
        self.notes: tuple[str, ...] = ()  # about the latest proof

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        """The best functions on the grid, in floats. Raises Undecided if there are none."""
        if self.is_local and not coarse:
            guess = self._subject.guess
            coarse = best_start(self._statement, self._given, guess, self.units, grid, budget)
        problem = self._problem(grid, budget, coarse)
        optimum = problem.optimum(_PART_FOR_ROWS * self._margin(grid), self._suspects)
        if optimum.status == "optimal":
            return optimum
        if optimum.status == "unbounded":
            raise seems_unbounded(self._subject.statement, optimum)
        if isinstance(optimum, LocalOptimum):
            raise _none_found(self._subject.statement, grid, optimum.most_missed)
        if optimum.status == "infeasible":
            raise seems_infeasible(self._statement, grid, self._clashing(grid, budget))
        raise solver_gave_up(self._statement, grid)

    def sampled_optimum(self, grid: Grid, budget: Budget) -> Optimum:
        return self.proposal(grid, budget)

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound | Failure:
        """From a proposal on this grid. The places where it fails become rows."""
        margin = self._margin(grid) * (_WHILE_PROVISIONAL if is_provisional else 1)
        for factor in MARGIN_FACTORS:
            if factor > 1:
                optimum = self.proposal(grid, budget, optimum)
            found = self._candidate(grid, optimum, factor * margin, budget)
            if isinstance(found, Failure):
                return found
            side = check_primal(found, budget)
            if isinstance(side, Bound):
                is_as_asked = side.value / self.units.objective == self._ratio
                self.notes = () if is_as_asked else notes_on(side, optimum, self.units.objective)
                if self.is_local and self._ratio is None:
                    self.notes += (local_note(self._statement),)
                return side
            left = set(self._statement.names) - set(self._given)
            if failure := failure_without(self._subject.statement, left, side):
                return failure
            self._suspects.add(side)
            failure = of_our_functions(self._statement, side)
            if side.cause is Cause.OUT_OF_TIME:
                break
        assert failure
        return failure

    def _problem(self, grid: Grid, budget: Budget, coarse: Optimum | None) -> GridProblem:
        kind = LocalProblem if self.is_local else SampledLP
        return kind(self._statement, self._given, grid, budget, coarse)

    def _candidate(
        self, grid: Grid, optimum: Optimum, margin: float, budget: Budget
    ) -> Certificate | Failure:
        """Exact functions, with a claim short of the optimum. It is not yet checked."""
        statement = self._statement
        spare = margin * max(abs(optimum.objective), _LEAST_SIZE)
        if self._ratio is not None:  # all that it leaves over may go to make the proof quick
            surplus = statement.sign * (optimum.objective - float(self._ratio))
            spare = surplus / 2 if surplus > 0 else spare
        problem = self._problem(grid, budget, optimum)
        if not (values := problem.exact_values(optimum, spare, self._suspects)):
            unknowns = unknowns_word(statement)
            return Failure(Cause.NOT_FOUND, f"no strictly feasible {unknowns} were found")
        claim = values.scalars[statement.objective_name]
        if not any(requirement.may_break for requirement in problem.requirements):
            claim = self._claim(values, margin, budget)
        return unscaled_certificate(
            self._subject, self.units, values.scalars, values.functions, claim
        )

    def _claim(self, values: Values, margin: float, budget: Budget) -> Fraction:
        statement = self._statement
        tables = exact_tables(statement, values.scalars, values.functions)
        objective = Objective(statement, Evaluator(statement.parameters, tables, budget))
        level = objective.best_level(self._suspects)
        worst_allowed, _ = objective_range(statement)[:: statement.sign]
        if self._ratio is None or statement.sign * (level.value - self._ratio) < 0:
            return level.claim(margin)
        is_allowed = worst_allowed is None or statement.sign * (self._ratio - worst_allowed) >= 0
        return self._ratio if is_allowed else level.claim(margin)

    def _margin(self, grid: Grid) -> float:
        """As a part of the objective."""
        has_polylines = len(self._statement.functions) > len(self._given)
        return min(max(has_polylines * _MARGIN / grid.cells**2, LEAST_MARGIN), _MOST_MARGIN)

    def _clashing(self, grid: Grid, budget: Budget) -> Iterator[Constraint]:
        """Drop each constraint that the infeasibility does not need."""
        statement = self._statement
        for constraint in statement.constraints:
            others = tuple(c for c in statement.constraints if c is not constraint)
            fewer = replace(statement, constraints=others)
            lp = SampledLP(fewer, self._given, grid, budget)
            if lp.optimum(_ROUGH, Suspects()).status == "infeasible":
                statement = fewer
            else:
                yield constraint


def _none_found(statement: LinearLemma, grid: Grid, most_missed: str | None) -> Undecided:
    """A local search shows nothing about the solutions that it did not reach."""
    is_stated = most_missed in statement.constraint_names
    missed = in_quotes(most_missed) if most_missed and is_stated else "every constraint and shape"
    return Undecided(
        f"the search found no {unknowns_word(statement)} that meet {missed}"
        f"{at_n(statement, grid.cells)}; it is local, so some may exist: "
        "give `certify` a guess with --start"
    )

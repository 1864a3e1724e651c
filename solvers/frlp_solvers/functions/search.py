"""The side of a bound that functions prove: the solver proposes them, and the certifier decides.

The LP's rows leave its optimum feasible but for rounding (`grid_lp.py`). A convex combination with
an interior point absorbs the rounding (`mixture.py`). The objective then gives up what the sampled
rows let through (`best_claim.py`), and the checker has the last word.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

from frlp_certify.core.certificate import Certificate
from frlp_certify.core.failure import Cause, Failure, worst_check
from frlp_certify.verification import Bound, check_primal
from frlp_models.base.budget import Budget
from frlp_models.base.errors import OutOfTime
from frlp_models.base.exact import rough
from frlp_models.base.names import in_quotes
from frlp_models.base.time_limit import budget_in_force
from frlp_models.functions.grid import Grid
from frlp_models.statement.bound_text import unknowns_word
from frlp_models.statement.linear_lemma import LinearLemma
from frlp_models.statement.subject import Subject
from frlp_solvers.functions.best_claim import best_claim, is_adjustable
from frlp_solvers.functions.exact_optimum import exact_claim, proof_of_exactly
from frlp_solvers.functions.given import unscaled_certificate, with_free_objective
from frlp_solvers.functions.grid_lp import GridLP
from frlp_solvers.functions.grid_search import Given, grid_optimum, of_our_functions
from frlp_solvers.functions.mixture import feasible_mixture
from frlp_solvers.functions.repair import Values
from frlp_solvers.functions.touching import find_touching
from frlp_solvers.lp.row_generation import FINEST_TOLERANCE, Optimum
from frlp_solvers.units.choice import units_for

_MARGIN = 0.01  # over n²: small beside what polylines lose, and enough for a quick proof
_MOST_MARGIN = 1e-5
_SURFACE_TOLERANCE = 0.05  # over n²: on a surface, each round of the LP is dear
_COST_OF_MIXING = 8  # about so many times what a row is missed by
_JUMP = Fraction(1, 4096)  # the width of one, as a part of the stretch between two places
_WELL_SHORT = 2e-4  # of the solver's value, or of its unit if that is more


class FunctionSearch:
    """For one model, on any number of grids. `ratio` is a bound that the user hopes for.

    Its LPs and their optima are in its `units`, and its bounds are in the user's.
    """

    needs_even_grid = False

    def __init__(self, subject: Subject, given: Given, ratio: Fraction | None = None) -> None:
        self._subject = subject
        self.units = units = units_for(subject.statement, given, budget_in_force())
        self._scaled = units.scaled(subject.statement)
        self._ratio = None if ratio is None else ratio / units.objective
        self._lp = GridLP(with_free_objective(self._scaled), units.scaled_functions(given))
        self._knows_zeros = False
        self._surveyed: dict[Grid, GridLP] = {}
        self.notes: tuple[str, ...] = ()  # about the latest proof

    @property
    def touches_zero(self) -> bool:
        """Whether a slack is known to."""
        return bool(self._lp.touching)

    def has_hidden_equation(self, grid: Grid, budget: Budget) -> bool:
        return bool(self._lp_for_proof(grid, budget).hidden_equations)

    def _lp_for_proof(self, grid: Grid, budget: Budget) -> GridLP:
        """Its zeros are sought on each grid, until one has an optimum."""
        if self._knows_zeros:
            return self._lp
        if grid not in self._surveyed:
            touching = find_touching(self._lp.statement, grid, self._lp.given, budget)
            self._surveyed[grid] = self._lp.for_proof(touching)
        return self._surveyed[grid]

    @property
    def natural_knots(self) -> Grid:
        """With no point to hold them, the best functions jump beside the places that are named."""
        knots, statement = self._lp.natural_knots, self._lp.statement
        if not statement.functions or any(i.points for i in statement.inequalities):
            return knots
        return knots if statement.has_surfaces else _with_room_to_jump(knots)

    def proposal(self, grid: Grid, budget: Budget, coarse: Optimum | None = None) -> Optimum:
        """The best functions on the grid, in floats. `coarse` is an earlier proposal.

        Raises Undecided, with the reason, if there are none.
        """
        lp = self._lp_for_proof(grid, budget)
        optimum = grid_optimum(self._subject, lp, grid, budget, _tolerance(lp, grid), coarse)
        self._lp, self._knows_zeros = lp, True
        return optimum

    def sampled_optimum(self, grid: Grid, budget: Budget) -> Optimum:
        """Of the LP that `solve` and `export` show, whose rows all stand at single places."""
        lp = GridLP(self._scaled.with_scalar_objective(), {})
        return grid_optimum(self._subject, lp, grid, budget)

    def proof(
        self, grid: Grid, optimum: Optimum, budget: Budget, is_provisional: bool = False
    ) -> Bound | Failure:
        """From a proposal on this grid."""
        found = self.candidate(grid, optimum, budget)
        side = found if isinstance(found, Failure) else check_primal(found, budget)
        lp, units = self._lp, self.units
        claim = exact_claim(lp.statement, units, optimum, side, self._ratio)
        # A short fraction is not worth its search on a grid that a finer one will follow.
        if claim is not None and (claim == self._ratio or not is_provisional):
            try:
                side = self.attaining(claim * units.objective, grid, budget) or side
            except OutOfTime:  # a bound that is already proved stands
                if isinstance(side, Failure):
                    raise
        self.notes = notes_on(side, optimum, units.objective)
        self.notes += tuple(map(_note_on_hidden_equation, lp.hidden_equations))
        if isinstance(side, Bound):
            return side
        return of_our_functions(lp.statement, _with_advice(lp.statement, side))

    def attaining(self, claim: Fraction, grid: Grid, budget: Budget) -> Bound | None:
        """A proof of just this claim, by functions with few of the grid's knots."""
        units = self.units
        return proof_of_exactly(
            claim / units.objective, self._subject, units, self._lp, grid, budget
        )

    def candidate(self, grid: Grid, optimum: Optimum, budget: Budget) -> Certificate | Failure:
        """Exact functions, with a claim just short of the optimum. It is not yet checked."""
        margin = _over_n_squared(_MARGIN, self._lp, grid) * max(abs(optimum.objective), 0.1)
        if self._ratio is not None:  # the margin must not be what misses the user's ratio
            surplus = self._lp.statement.sign * (optimum.objective - float(self._ratio))
            if surplus > FINEST_TOLERANCE:
                margin = min(margin, surplus / 4)
        values = feasible_mixture(self._lp, grid, optimum, margin, budget)
        if values is None:
            unknowns = unknowns_word(self._lp.statement)
            return Failure(Cause.NOT_FOUND, f"no strictly feasible {unknowns} were found")
        claim = self._claim(values, margin, budget)
        return unscaled_certificate(
            self._subject, self.units, values.scalars, values.functions, claim
        )

    def _claim(self, values: Values, margin: float, budget: Budget) -> Fraction:
        statement, claim = self._lp.statement, None
        if is_adjustable(statement):
            settled = [rows.inequality.constraint for rows in self._lp.touching]
            claim = best_claim(
                statement,
                values.scalars,
                values.functions,
                margin,
                self.units.objective,
                budget,
                settled,
            )
        return values.scalars[statement.objective_name] if claim is None else claim


def _with_room_to_jump(grid: Grid) -> Grid:
    """With a narrow cell on each side of each knot."""
    places = list(grid.knots)
    for a, b in pairwise(grid.knots):
        if b - a > _JUMP**2:  # or else floats could not tell the new knots apart
            places += a + (b - a) * _JUMP, b - (b - a) * _JUMP
    return Grid.through(places)


def _tolerance(lp: GridLP, grid: Grid) -> float:
    """By how much a row may be missed."""
    if lp.has_fading_room:
        return FINEST_TOLERANCE
    if not lp.statement.has_surfaces:
        return max(_over_n_squared(_MARGIN, lp, grid) / 2, FINEST_TOLERANCE)
    tolerance = _over_n_squared(_SURFACE_TOLERANCE, lp, grid)
    return tolerance / _COST_OF_MIXING if lp.bernstein else tolerance


def _over_n_squared(amount: float, lp: GridLP, grid: Grid) -> float:
    if not lp.statement.needs_grid:
        return FINEST_TOLERANCE
    return min(max(amount / grid.cells**2, FINEST_TOLERANCE), _MOST_MARGIN)


def notes_on(side: Bound | Failure, optimum: Optimum, unit: Fraction) -> tuple[str, ...]:
    if isinstance(side, Failure):
        return ()
    hoped = Fraction(optimum.objective) * unit
    loss = abs(side.value - hoped)
    if loss <= _WELL_SHORT * max(abs(hoped), unit):
        return ()
    return (
        f"The proved bound is {rough(loss)} short of the solver's value, {float(hoped):.6g}: "
        "that much was given up to make the constraints hold between the solver's rows.",
    )


def _note_on_hidden_equation(name: str) -> str:
    return (
        f"Piecewise linear functions seem to meet {in_quotes(name)} only as an equation, "
        "so functions that curve or jump may do far better. "
        "Loosen it a little, or use it to eliminate a function."
    )


def _with_advice(statement: LinearLemma, failure: Failure) -> Failure:
    if failure.cause is Cause.OUT_OF_TIME or not failure.checks:
        return failure
    if not (check := worst_check(failure.checks)).is_constraint:
        return failure
    advice = (
        f"{in_quotes(check.name)} leaves piecewise linear functions too little slack: "
        "loosen it a little, or use it to eliminate a function"
    )
    if not statement.functions:
        advice = f"{in_quotes(check.name)} leaves too little slack: loosen it a little"
    return replace(failure, reason=f"{failure.reason}; {advice}")
